/* Adds text to a recipe. */
#ifndef FDI_MODEL_TEXT_PARSER_H
#define FDI_MODEL_TEXT_PARSER_H

#include "model/recipe.h"

/* Each leaves the recipe as it was if it fails. */
fdde_status fdi_parse_statements(fdi_recipe *recipe, const char *text);
fdde_status fdi_parse_term(fdi_recipe *recipe, const char *text);

#endif
