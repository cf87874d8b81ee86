/* The equations of rest, f(x) = 0 or F^period(x) = x, and what is done with them on one thread. */
#ifndef FDI_ANALYSE_STABILITY_REST_H
#define FDI_ANALYSE_STABILITY_REST_H

#include "analyse/field.h"
#include "analyse/roots/roots.h"
#include "analyse/stability/level.h"

#include <math.h>

enum {
    FDI_MAX_PERIOD = 1024
};

typedef struct fdi_rest {
    fdi_field *field;
    size_t order, period;
    double *typical;     /* a size for each state that is not 0; the caller sets it */
    fdi_level *level;    /* NULL, or one whose equations replace those that follow from others */
    const bool *is_held; /* NULL, or a flag for each state that no solve may move */

    /* From fdi_rest_evaluate. The terms are the field's Jacobians, or their product over a cycle.
     */
    double *residual, *noise;
    double *matrix, *matrix_errors;
    double *drift; /* [equation][input] */
    double *terms, *term_errors;
    bool took_limit;

    bool is_singular;         /* from fdi_rest_solve */
    double *doubts;           /* from fdi_rest_doubt */
    fdi_linear_system linear; /* from fdi_rest_linearise */

    fdi_arena arena;
    double *orbit, *orbit_doubts, *wander, *product, *cleaned;
    double *step, *trial, *weights, *sides;
} fdi_rest;

/* Refuses models that have no equilibria to speak of. Close it after a failure too. */
fdde_status fdi_rest_open(fdi_rest *rest, const fdde_model *model, size_t period,
                          const fdi_ref *varying, size_t varying_count);
void fdi_rest_close(fdi_rest *rest);

static inline double fdi_rest_size(const fdi_rest *rest, const double *x, size_t state)
{
    return fmax(fabs(x[state]), rest->typical[state]);
}

/* The largest component of `change`, as a share of that state's size at x; NaN counts as infinite.
 */
double fdi_rest_length(const fdi_rest *rest, const double *x, const double *change);

/* Refuses a callback whose values near x change with the time. */
fdde_status fdi_rest_check_time(fdi_rest *rest, const double *x);

/* `doubts` is as for fdi_field_bound. */
fdde_status fdi_rest_evaluate(fdi_rest *rest, fdi_stage stage, const double *x,
                              const double *doubts);

/* Takes x one step on. */
fdde_status fdi_rest_advance(fdi_rest *rest, double *x);

/*
 * Solves the latest matrix for one or two `sides`, in place. If it is singular the solution is the
 * shortest that fits best and keeps the quantities that the equations conserve.
 */
fdde_status fdi_rest_solve(fdi_rest *rest, double *sides, size_t count);

/* Gives vectors that span the null space of the latest matrix: `basis` is [vector][state]. */
fdde_status fdi_rest_null_space(fdi_rest *rest, double *basis, size_t *nullity);

/* Whether the latest residual, which was at x, is only rounding. */
bool fdi_rest_is_settled(const fdi_rest *rest, const double *x);

typedef enum fdi_effort {
    FDI_EFFORT_QUICK, /* for a good guess: gives up unless it converges at once */
    FDI_EFFORT_FULL
} fdi_effort;

/* Newton's method from x, in place. `fence` is NULL, or the lows and highs that x must stay in. */
fdde_status fdi_rest_settle(fdi_rest *rest, double *x, fdi_effort effort, const double *fence);

/* Whether a failure says only that this try came to nothing. */
static inline bool fdi_is_miss(fdde_status status)
{
    return status == FDDE_ERROR_NOT_CONVERGED || status == FDDE_ERROR_NOT_FINITE ||
           status == FDDE_ERROR_CALLBACK;
}

/* For a settled x: how far each state may be from the true equilibrium. */
fdde_status fdi_rest_doubt(fdi_rest *rest, const double *x);
fdde_status fdi_rest_linearise(fdi_rest *rest, const double *x);

/* For a settled x: fills in `points`, [step][order], and tells if a shorter period fits them. */
fdde_status fdi_rest_trace(fdi_rest *rest, const double *x, double *points, size_t *least_period);

/* The visible state whose value a state holds, and by how many steps it is ahead. */
size_t fdi_state_owner(const fdde_model *model, size_t state, long *offset);

/* Adds " at x = 1, y = 2" to the latest message. */
void fdi_rest_blame_point(const fdi_rest *rest, const double *x);

#endif
