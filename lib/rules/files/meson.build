sources += files('fis_file.c', 'fis_foreign.c', 'fis_lines.c', 'fis_read.c', 'fis_vector.c',
                 'fis_write.c', 'scanner.c', 'sentence_read.c', 'sentence_write.c', 'words.c')
