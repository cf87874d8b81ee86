/* A model as solvers read it: expressions as they were written, and what each one stands for. */
#ifndef FDI_MODEL_MODEL_H
#define FDI_MODEL_MODEL_H

#include "base/index.h"
#include "base/memory.h"
#include "model/function.h"
#include "model/graph.h"
#include "model/recipe.h"

#include <fuzzydde/model.h>
#include <stdatomic.h>

typedef struct fdi_state {
    const char *name;
    fdi_ref equation; /* the derivative, or the next value in a difference equation */
    fdi_ref initial;  /* a NAMED node that does not change in time */
    fdi_ref history;  /* may use the time but no state; FDI_NONE: the initial value */
    fdi_ref noise;    /* the factor of dW, or FDI_NONE */
    fdi_ref node;     /* its STATE node */
} fdi_state;

typedef enum fdi_role {
    FDI_ROLE_PARAMETER,
    FDI_ROLE_EXPRESSION, /* it changes in time */
    FDI_ROLE_INITIAL,
    FDI_ROLE_COUNT
} fdi_role;

/* A parameter, a named subexpression, or an initial value (named like "P(0)"). */
typedef struct fdi_symbol {
    const char *name;
    fdi_ref node;  /* its NAMED node */
    bool is_fixed; /* it shaped the model (as a start time does), so members cannot vary it */
    fdi_role role;
    double value; /* with fuzzy inputs at the middle of their cores; NaN if it changes in time */
    double time;  /* of an initial value */
    const fdi_statement *statement;
} fdi_symbol;

typedef struct fdi_fuzzy_input {
    const char *name; /* the symbol that it defines, or else its text */
    fdi_ref node;     /* its FUZZY node */
    fdde_number *number;
} fdi_fuzzy_input;

typedef struct fdi_jump {
    fdi_ref time; /* does not change in time */
    uint32_t state;
    fdi_ref value;
} fdi_jump;

/* Stands in for the right side of a statement. */
typedef struct fdi_replacement {
    uint32_t statement;
    double value;
    fdde_number *number; /* NULL: the crisp `value` */
} fdi_replacement;

struct fdde_model {
    atomic_size_t references;
    fdi_arena arena;
    fdi_graph graph;

    bool is_discrete;
    double start_time;

    /* A difference equation of higher order has hidden states, after those that the user named. */
    fdi_state *states;
    size_t state_count, visible_state_count;
    fdi_symbol *symbols;
    size_t symbol_count;
    fdi_fuzzy_input *fuzzy_inputs;
    size_t fuzzy_input_count;
    fdi_jump *jumps; /* in the order written */
    size_t jump_count;
    fdi_function *functions;
    size_t function_count;

    fdde_equation_kind kind;
    struct {
        const char **names; /* in the order written */
        size_t count;
    } roles[FDI_ROLE_COUNT];

    /* What the model was made from, so that it can be made again with other values. */
    fdi_recipe recipe;
    fdi_replacement *replacements;
    size_t replacement_count;

    fdi_index names; /* of the visible states, and then of the symbols' statements */
};

/* The model of a recipe. The replacements are copied, and must be of different statements. */
fdde_status fdi_model_make(const fdi_recipe *recipe, const fdi_replacement *replacements,
                           size_t replacement_count, fdde_model **out);

/* Another reference, for fdde_model_free. Models are immutable, so this serves as a copy. */
fdde_model *fdi_model_retain(const fdde_model *model);

/* Readies the three calls below. */
fdde_status fdi_model_index_names(fdde_model *model);

/* The symbol of a parameter or initial value ("P(0)" or "P"), fixed or not. */
fdde_status fdi_model_find_symbol(const fdde_model *model, const char *name,
                                  const fdi_symbol **symbol);

/* The NAMED node of a parameter or initial value ("P(0)" or "P") that members may vary. */
fdde_status fdi_model_find_parameter(const fdde_model *model, const char *name, fdi_ref *node);

/* The node of a state, a named subexpression or a parameter. */
fdde_status fdi_model_find_quantity(const fdde_model *model, const char *name, fdi_ref *node);

/* Marks the nodes of the initial values, the histories and the jumps. */
void fdi_model_mark_start(const fdde_model *model, bool *marks);

#endif
