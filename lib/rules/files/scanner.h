/* Reads the words, names and numbers of one line of a .fis file, or of a rule. */
#ifndef FDI_RULES_FILES_SCANNER_H
#define FDI_RULES_FILES_SCANNER_H

#include "rules/system.h"

/* Not tolower(), whose answer depends on the locale. */
static inline int fdi_lower_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* A line ends with NUL. Each call skips spaces first, and moves `*at` past what it reads. */
void fdi_skip_spaces(const char **at);

/* Whether nothing but a comment is left. */
bool fdi_at_line_end(const char *at);

/* MATLAB runs each line as a statement, so a semicolon may come before the end. */
bool fdi_at_statement_end(const char *at);
fdde_status fdi_expect_line_end(const char *at);

bool fdi_take_mark(const char **at, char mark);
fdde_status fdi_expect_mark(const char **at, char mark);

/* An ASCII word in any case, if no letter follows it. */
bool fdi_take_word(const char **at, const char *word);

/* Also inf and nan. */
bool fdi_take_number(const char **at, double *value);
fdde_status fdi_expect_number(const char **at, double *value);
fdde_status fdi_expect_count(const char **at, size_t *count);

typedef struct fdi_rule_name {
    char text[FDI_MAX_RULE_NAME + 1];
} fdi_rule_name;

/* Text in quotes or without, up to the mark `follower` or, if that is NUL, the end of the line. */
fdde_status fdi_expect_name(const char **at, char follower, fdi_rule_name *name);

/* The message "expected `what`, but found ...". */
void fdi_describe_unexpected(const char *at, const char *what);

static inline fdde_status fdi_refuse_text(const char *at, const char *what)
{
    fdi_describe_unexpected(at, what);
    return FDDE_ERROR_PARSE;
}

#endif
