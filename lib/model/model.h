/*
 * A model as solvers read it: expressions as they were written, and what each one stands for.
 * Ranges, sums, functions and delayed subexpressions are written out, and logic is made of IF.
 *
 * u'(t - 1) is a PAST_DERIVATIVE node. Its time may vary in any way. Plain t is refused, but t - 0
 * is not.
 *
 * integral(s in a..b: c) is an INTEGRAL node, and in c the one INTEGRATION_VARIABLE leaf stands for
 * s. The bounds may be fuzzy, change in time or be in falling order. An integral may hold another,
 * but the inner one never uses the outer one's s. So a node with FDI_USES_INTEGRATION_VARIABLE has
 * a value only within a body, and several bodies may share it. Only solvers evaluate integrals:
 * even one of constants counts as changing in time.
 */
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
    fdi_ref noise;    /* the factor in `noise x = ...`, or FDI_NONE; `noise_terms` has it too */
    fdi_ref node;     /* its STATE node */
} fdi_state;

typedef enum fdi_role {
    FDI_ROLE_PARAMETER,
    FDI_ROLE_EXPRESSION, /* it changes in time */
    FDI_ROLE_INITIAL,
    FDI_ROLE_COUNT
} fdi_role;

/* Finds a symbol again when the model is made with other values, which may change its arrays. */
typedef struct fdi_symbol_key {
    fdi_span name; /* "P" for "P(0)" */
    bool is_initial;

    /* These tell the initial values of a difference equation apart, and are 0 otherwise. */
    uint32_t statement;
    double index; /* only under `for` */
} fdi_symbol_key;

static inline bool fdi_symbol_key_equals(const fdi_symbol_key *a, const fdi_symbol_key *b)
{
    return a->is_initial == b->is_initial && a->statement == b->statement && a->index == b->index &&
           fdi_span_equals(a->name, b->name);
}

/* Where the value stands that a replacement hides. */
typedef struct fdi_replaced {
    const fdi_expression *value;
    uint32_t copy;         /* among the names that its statement gives */
    const double *indices; /* for the statement's loops */
} fdi_replaced;

/* A parameter, a named subexpression, or an initial value (named like "P(0)"). */
typedef struct fdi_symbol {
    const char *name;
    fdi_ref node;     /* its NAMED node */
    const char *sets; /* NULL, or why members cannot vary it: "the start time", "an index" */
    fdi_role role;
    double value; /* with fuzzy inputs at the middle of their cores; NaN if it changes in time */
    double time;  /* of an initial value */
    fdi_symbol_key key;
    const fdi_statement *statement; /* as written, so the names of an array share one */
    const fdi_replaced *replaced;   /* or NULL */
} fdi_symbol;

typedef struct fdi_fuzzy_input {
    const char *name; /* the symbol that it defines, or else its text */
    fdi_ref node;     /* its FUZZY node */
    fdde_number *number;
} fdi_fuzzy_input;

/* A piece of the text, for messages: FDI_FAIL_AT(place, status, "'%s' ...", text). */
typedef struct fdi_excerpt {
    fdi_text_place place;
    const char *text; /* shortened, and with any indices: "when v{i} > 30 (i = 2)" */
} fdi_excerpt;

/* One assignment of an event. */
typedef struct fdi_jump {
    uint32_t state;
    fdi_ref value;
} fdi_jump;

typedef enum fdi_trigger {
    FDI_TRIGGER_TIME,     /* at `time` */
    FDI_TRIGGER_SCHEDULE, /* at `time` + k `period` for k = 0, 1, ..., up to and including `last` */
    FDI_TRIGGER_CONDITION /* whenever `condition` turns from 0 to 1 */
} fdi_trigger;

/*
 * An event's jumps are of different states, and all see the state before it. `at 0, 8, 20: ...` is
 * three events in a row that share their jumps.
 */
typedef struct fdi_event {
    fdi_trigger trigger;

    /*
     * FDI_NONE where the trigger has none, as `last` is without `until`. They do not change in
     * time, but may differ between members. They are finite, and the period is positive, for the
     * model's own values; a member's are not checked.
     */
    fdi_ref time, period, last;

    /* 0 or 1: comparisons, also == and !=, joined by IF and MULTIPLY, and perhaps NAMED. */
    fdi_ref condition;

    uint32_t first_jump, jump_count;
    fdi_excerpt excerpt; /* up to the ':' */
} fdi_event;

/* The time after which an event happens no more, or FDI_NONE. */
static inline fdi_ref fdi_event_end(const fdi_event *event)
{
    return event->trigger == FDI_TRIGGER_TIME ? event->time : event->last;
}

/*
 * A Wiener process. Those of `noise x = ...` come first, one for each such state in the order of
 * the states, which seeded paths rely on. Named ones follow as they are first written, and
 * statements that give the same name share the process.
 */
typedef struct fdi_process {
    const char *name; /* NULL for `noise x = ...` */
    uint32_t first_term, term_count;
    fdi_excerpt excerpt; /* of its first statement */
} fdi_process;

/* Adds `factor` dW to a state's equation. A process has at most one term for each state. */
typedef struct fdi_noise_term {
    uint32_t process, state;
    fdi_ref factor;
} fdi_noise_term;

/* Stands in for the value of a symbol. It waits unused while the model has no such symbol. */
typedef struct fdi_replacement {
    fdi_symbol_key key;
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
    fdi_event *events; /* in the order written */
    size_t event_count;
    fdi_jump *jumps; /* likewise */
    size_t jump_count;
    fdi_process *processes;
    size_t process_count;
    fdi_noise_term *noise_terms; /* by process, and then in the order written */
    size_t noise_term_count;
    fdi_excerpt first_past_derivative, first_integral; /* `text` is NULL if there is none */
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

    fdi_index names; /* of the visible states, and then of the symbols' keys */
};

/* The model of a recipe. The replacements are copied, and must have different keys. */
fdde_status fdi_model_make(const fdi_recipe *recipe, const fdi_replacement *replacements,
                           size_t replacement_count, fdde_model **out);

/* Another reference, for fdde_model_free. Models are immutable, so this serves as a copy. */
fdde_model *fdi_model_retain(const fdde_model *model);

/* Refuse the first delayed derivative, or integral, as something that `solver` cannot take. */
fdde_status fdi_model_refuse_neutral(const fdde_model *model, const char *solver);
fdde_status fdi_model_refuse_integral(const fdde_model *model, const char *solver);

/* Refuses a model that has definitions alone. */
fdde_status fdi_model_require_equation(const fdde_model *model);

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
