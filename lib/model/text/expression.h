/* The grammar of expressions. */
#ifndef FDI_MODEL_TEXT_EXPRESSION_H
#define FDI_MODEL_TEXT_EXPRESSION_H

#include "base/memory.h"
#include "model/size_limits.h"
#include "model/text/lexer.h"

/* Free `items` afterwards. */
typedef struct fdi_parser {
    const fdi_token *token; /* the next one */
    fdi_arena *arena;       /* where finished expressions go */
    fdi_item *items;
    size_t count, capacity;
    size_t depth;
    fdi_span variables[FDI_MAX_VARIABLES]; /* of the ranges and the function around the token */
    size_t variable_count;
} fdi_parser;

/* Reads as much as makes an expression. */
fdde_status fdi_parse_expression(fdi_parser *parser, fdi_expression *out);

/* Reads `variable in first..last`, and adds the variable to the parser's. */
fdde_status fdi_parse_range(fdi_parser *parser, fdi_range *out);

/* Adds a name to the parser's variables. */
fdde_status fdi_parser_bind(fdi_parser *parser, const fdi_token *name);

/* Takes the token that must follow a whole expression, or says why another is there. */
fdde_status fdi_parser_close(fdi_parser *parser, uint32_t closer);

/* The text from `first` to the latest token taken. */
fdi_span fdi_parser_text_from(const fdi_parser *parser, const fdi_token *first);

/* "1,5", which may be meant as a decimal comma; and a comma that a space follows. */
bool fdi_is_tight_comma(const fdi_token *token);
bool fdi_is_loose_comma(const fdi_token *token);

#endif
