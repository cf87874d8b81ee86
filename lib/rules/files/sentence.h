/* Rules as sentences. */
#ifndef FDI_RULES_FILES_SENTENCE_H
#define FDI_RULES_FILES_SENTENCE_H

#include "rules/system.h"

#include <stdio.h>

/* `draft` starts as {0}. */
fdde_status fdi_read_sentence(const fdde_rules *rules, const char *at, fdi_rule_draft *draft);

/* Whether the text begins as a sentence does: with "if", perhaps after the rule's number. */
bool fdi_is_sentence(const char *at);

/* Puts the sentence before the message of a failure, and passes the status on. */
fdde_status fdi_blame_sentence(fdde_status status, const char *sentence);

/* Names are in quotes where they need to be, or else all of them. */
void fdi_write_sentence(FILE *stream, const fdde_rules *rules, const fdi_rule *rule,
                        bool quotes_all);

#endif
