/* The words of a sentence. Names may hold spaces, so the longest known name that fits is taken. */
#ifndef FDI_RULES_FILES_WORDS_H
#define FDI_RULES_FILES_WORDS_H

#include "rules/system.h"

/* The names of a role's variables, or of one variable's terms. */
typedef struct fdi_name_list {
    const fdi_variable *variables;
    const fdi_rule_term *terms;
    const fdi_index *index;
} fdi_name_list;

typedef struct fdi_name_match {
    const char *end; /* NULL if no name fits */
    unsigned index;
    bool is_ambiguous;
} fdi_name_match;

/* A final stop may come first. */
bool fdi_at_sentence_end(const char *at);

/* In any case, and as a whole word. */
bool fdi_take_keyword(const char **at, const char *word);

/* Multiplies the power by that of a word such as "very". */
bool fdi_take_hedge(const char **at, double *power);

/* The words for a power, each with a space after it; NULL if it has none. */
const char *fdi_hedge_words(double power);

fdi_name_match fdi_longest_match(const char *at, fdi_name_list list);

/* Moves past a match, or fails with the names that there are. */
fdde_status fdi_take_match(const char **at, fdi_name_list list, fdi_name_match found,
                           const char *what);

#endif
