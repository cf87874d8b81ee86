/* A .fis file as sections of lines, before any key has a meaning. */
#ifndef FDI_RULES_FILES_FIS_FILE_H
#define FDI_RULES_FILES_FIS_FILE_H

#include "rules/files/fis.h"

typedef struct fdi_fis_line {
    const char *text;
    size_t number;
    bool is_read;
} fdi_fis_line;

typedef struct fdi_fis_lines {
    fdi_fis_line *lines;
    size_t count, capacity;
    size_t heading; /* the number of its line; 0 if the file lacks the section */
} fdi_fis_lines;

typedef struct fdi_fis_file {
    char *text;
    fdi_fis_lines system, variables[2][FDI_MAX_RULE_VARIABLES], rules, settings;
    size_t line; /* the one that a failure is blamed on */
} fdi_fis_file;

/* `file` starts as {0}, and is released also after a failure. */
fdde_status fdi_fis_split(const char *text, fdi_fis_file *file);
void fdi_fis_release(fdi_fis_file *file);

/* Fails, and names the format, if the text is FLL or FCL. */
fdde_status fdi_fis_refuse_other_formats(const char *text);

/* Fails if a line shows that the system is of type 2. */
fdde_status fdi_fis_refuse_type2(fdi_fis_file *file);

/* Gives what follows "key=" in a section, or NULL, and marks that line as read and to blame. */
fdde_status fdi_fis_find(fdi_fis_file *file, fdi_fis_lines *section, const char *key,
                         const char **value);
fdde_status fdi_fis_require(fdi_fis_file *file, fdi_fis_lines *section, const char *key,
                            const char **value);

/* Refuses the first line of a section that nothing has read. */
fdde_status fdi_fis_check_all_read(fdi_fis_file *file, const fdi_fis_lines *section);

#endif
