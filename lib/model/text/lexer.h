/* Splits model text into tokens, a statement at a time. */
#ifndef FDI_MODEL_TEXT_LEXER_H
#define FDI_MODEL_TEXT_LEXER_H

#include "model/text/syntax.h"

/* The kind of any other token is its plain character; "**" is '^', and "<=" is one sign. */
enum {
    FDI_TOKEN_END = 0, /* of a statement */
    FDI_TOKEN_NAME = 'a',
    FDI_TOKEN_NUMBER = '0',
    FDI_TOKEN_QUOTED = '"', /* with its quotes; only a `rules` statement has one */
    FDI_TOKEN_PIECES = 'p', /* all of pieces(1; ...) */
    FDI_TOKEN_EQUALS = 'q', /* == */
    FDI_TOKEN_RANGE = 'r'   /* .. */
};

typedef struct fdi_token {
    uint32_t kind;
    fdi_span text;
    fdi_text_place place;
    double value;
} fdi_token;

/* Start it with `next` and `place`, and free `tokens` afterwards. */
typedef struct fdi_lexer {
    const char *next;
    fdi_text_place place;
    fdi_token *tokens;
    size_t count, capacity;
    size_t list_depth; /* a list of values may go on over several lines */
} fdi_lexer;

static inline bool fdi_token_is(const fdi_token *token, const char *word)
{
    return token->kind == FDI_TOKEN_NAME && fdi_span_is(token->text, word);
}

/* Whether the first two tokens are the keyword `rules` and a name. */
bool fdi_starts_rules_statement(const fdi_token *tokens);

/* Replaces the tokens with those of the next statement, the last of which is FDI_TOKEN_END. */
fdde_status fdi_lexer_read_statement(fdi_lexer *lexer);

#endif
