/* The grammar of statements. */
#ifndef FDI_MODEL_TEXT_STATEMENT_H
#define FDI_MODEL_TEXT_STATEMENT_H

#include "model/text/expression.h"

/* Reads all the parser's tokens into a statement that starts as an empty FDI_DEFINITION. */
fdde_status fdi_parse_statement(fdi_parser *parser, fdi_statement *statement);

#endif
