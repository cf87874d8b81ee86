/*
 * What a model is made from: statements, and the functions that they may call.
 *
 * Its lists only grow, newest first, in a store that lives while anything refers to it. So a copy
 * of the struct is a snapshot: models keep one while their builder goes on adding, and a failed
 * addition is undone by going back to one.
 */
#ifndef FDI_MODEL_RECIPE_H
#define FDI_MODEL_RECIPE_H

#include "base/memory.h"
#include "model/function.h"
#include "model/text/syntax.h"

typedef struct fdi_listed_function {
    const struct fdi_listed_function *previous;
    fdi_function function;
} fdi_listed_function;

/* The copy of a text that its statements point into. */
typedef struct fdi_listed_text {
    const struct fdi_listed_text *previous;
    const char *text;
    size_t first_statement, end_statement;
} fdi_listed_text;

typedef struct fdi_recipe {
    struct fdi_store *store;
    const fdi_statement *statements;
    const fdi_listed_function *functions;
    const fdi_listed_text *texts;
    size_t statement_count, function_count;
    size_t text_size, text_count, term_count;
    const char *whole_text; /* if one text is all that there is, or NULL */

    const char *folder; /* from which text may read files ("" is the current one), or NULL */

    /* What a builder says of its callbacks. */
    bool is_discrete, is_thread_safe, has_start_time;
    unsigned rules_statement_count;
    double start_time;

    const struct fdi_catalogue_entry *catalogue_entry; /* where the text is from, or NULL */
} fdi_recipe;

fdde_status fdi_recipe_begin(fdi_recipe *recipe);
fdi_recipe fdi_recipe_retain(const fdi_recipe *recipe);
void fdi_recipe_release(fdi_recipe *recipe);

/* Memory that lives as long as the store. Only the one who began the recipe may add to it. */
fdi_arena *fdi_recipe_arena(const fdi_recipe *recipe);

/* The store calls `release` on `object` when it goes, or at once if this fails. */
fdde_status fdi_recipe_own(const fdi_recipe *recipe, void *object, void (*release)(void *));

/* Keeps the first `length` bytes of `folder`, which may be NULL. */
fdde_status fdi_recipe_set_folder(fdi_recipe *recipe, const char *folder, size_t length);

fdde_status fdi_recipe_add_statement(fdi_recipe *recipe, fdi_statement statement);

/* The function's number is the count before the call. What it points to must be in the store. */
fdde_status fdi_recipe_add_function(fdi_recipe *recipe, fdi_function function);

/*
 * Lets text call output number `output` of a function as `name`. A function with several outputs
 * gets a name for each, and names called on the same arguments share one evaluation.
 */
fdde_status fdi_recipe_bind(fdi_recipe *recipe, const char *name, size_t function, size_t output);

#endif
