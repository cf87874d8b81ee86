/*
 * A model's right-hand side and its derivatives at one point, where as a rule every earlier value
 * equals the present one. Each result can come with a bound on its error, which is what tells a
 * root that is 0 from one that is small. A field is a workspace for one thread.
 */
#ifndef FDI_ANALYSE_FIELD_H
#define FDI_ANALYSE_FIELD_H

#include "analyse/tape.h"
#include "base/options.h"

enum {
    FDI_MAX_FIELD_STATES = 1000,
    FDI_MAX_FIELD_ENTRIES = 10000000 /* of all its Jacobians */
};

/* Each stage gives what those before it give. */
typedef enum fdi_stage {
    FDI_STAGE_VALUES,
    FDI_STAGE_JACOBIANS,
    FDI_STAGE_SENSITIVITIES,
    FDI_FIELD_STAGE_COUNT
} fdi_stage;

typedef struct fdi_stage_plan {
    fdi_node_list nodes;    /* to compute */
    const uint32_t *places; /* the results that are not always 0, counted from `values`, */
    const fdi_ref *sources; /* and their nodes */
    size_t place_count;
} fdi_stage_plan;

typedef struct fdi_field {
    const fdde_model *model;
    size_t order;       /* the states, hidden ones included */
    size_t delay_count; /* the distinct times at which the past is read */
    size_t input_count;
    const fdi_ref *varying;
    const char *timed_state; /* a state whose equation or delay is written with the time, or NULL */
    bool passes_time;        /* a callback is given the time, and may or may not use it */
    bool is_opaque;          /* it calls a function whose rounding cannot be seen */

    /* The caller may change these. They start as the model's start time and its own values. */
    double time, *inputs;
    const double *past; /* [delay][state]; NULL: as the present */

    /* Results, which may be NaN or infinite. The three arrays follow each other. */
    double *values;        /* [state], then each delay, frozen at the point */
    double *jacobians;     /* [0 for the present, or 1 + delay][equation][state] */
    double *sensitivities; /* [equation][input] */
    double *value_errors, *jacobian_errors;

    int panels;              /* of the sums that stand for integrals */
    struct fdi_field *rough; /* the same with fewer; NULL without integrals */

    fdi_arena arena;
    fdi_tape tape;
    fdi_stage_plan stages[FDI_FIELD_STAGE_COUNT];
} fdi_field;

/* `varying` lists the NAMED or FUZZY nodes that become inputs. The model must outlive the field. */
fdde_status fdi_field_new(const fdde_model *model, const fdi_ref *varying, size_t varying_count,
                          fdi_field **out);
void fdi_field_free(fdi_field *field);

/* Fails only if a callback does. */
fdde_status fdi_field_evaluate(fdi_field *field, fdi_stage stage, const double *states);

/*
 * Also bounds the errors: those of rounding, and if `state_errors` is not NULL, those of not
 * knowing each state better than that, which may then lie on either side of a kink.
 */
fdde_status fdi_field_bound(fdi_field *field, fdi_stage stage, const double *states,
                            const double *state_errors);

/* Takes the states of a map one step on. */
fdde_status fdi_field_advance(fdi_field *field, double *states);

/* Refuses a model that is written with the time, by the name of the equation. */
fdde_status fdi_field_check_autonomous(const fdi_field *field);

/* Refuses a callback whose values at `states` change with the time. `scratch` is as long. */
fdde_status fdi_field_probe_time(fdi_field *field, const double *states, double *scratch);

/* Whether a delay depends on the states. */
bool fdi_field_delay_moves(const fdi_field *field, size_t delay);

/* The initial value of a state, with the model's own values. */
double fdi_field_initial(const fdi_field *field, size_t state);

/* Adds "; with a = 1, b = 2" to the latest message. */
void fdi_field_blame_inputs(const fdi_field *field);

/* Refuses all but a difference equation, and more steps in all than the options' step limit. */
fdde_status fdi_check_orbit(const fdde_model *model, size_t transient, size_t steps,
                            const fdde_options *options);

#endif
