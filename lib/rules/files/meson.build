sources += files('fis_file.c', 'fis_lines.c', 'fis_read.c', 'fis_write.c', 'scanner.c',
                 'sentence.c')
