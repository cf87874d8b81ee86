/* Rule systems as functions that model text can call. */
#ifndef FDI_MODEL_RULE_BINDING_H
#define FDI_MODEL_RULE_BINDING_H

#include "model/recipe.h"
#include "model/text/lexer.h"

#include <fuzzydde/rules.h>

/* Gives the recipe a copy of a system to keep. */
fdde_status fdi_recipe_copy_rules(const fdi_recipe *recipe, const fdde_rules *rules,
                                  const fdde_rules **kept);

/* The recipe keeps the system already. */
fdde_status fdi_recipe_bind_rules(fdi_recipe *recipe, const char *name, const fdde_rules *rules,
                                  size_t output);

/* A statement such as `rules dS, dI = "sir.fis"`, from its first name on. */
fdde_status fdi_read_rules_statement(fdi_recipe *recipe, const fdi_token *names);

/* Refuses a `path` for the model beside which its `rules` statements would read other rules. */
fdde_status fdi_check_rule_files(const fdi_recipe *recipe, const fdi_function *functions,
                                 const char *path);

#endif
