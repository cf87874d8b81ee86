/* The equations of an equilibrium, f(x) = 0 or F^period(x) = x: a workspace for one thread. */
#ifndef FDI_ANALYSE_STABILITY_STEADY_STATE_H
#define FDI_ANALYSE_STABILITY_STEADY_STATE_H

#include "analyse/field.h"
#include "analyse/roots/roots.h"
#include "analyse/stability/level.h"

#include <math.h>

enum {
    FDI_MAX_PERIOD = 1024
};

typedef struct fdi_steady {
    fdi_field *field;
    size_t order, period;
    double *typical;     /* a size for each state that is not 0; the caller sets it */
    fdi_level *level;    /* NULL, or one whose equations replace those that follow from others */
    const bool *is_held; /* NULL, or a flag for each state that no solve may move */

    /* From fdi_steady_evaluate. The terms are the Jacobians, or their product over a cycle. */
    double *residual, *noise;
    double *matrix, *matrix_errors;
    double *sensitivities; /* [equation][input] */
    double *terms, *term_errors;
    bool took_limit;

    bool is_singular;                /* from fdi_steady_solve */
    double *state_errors;            /* from fdi_steady_trace or fdi_steady_linearise */
    fdi_linear_system linear, rough; /* from fdi_steady_linearise */

    fdi_arena arena;
    double *orbit, *orbit_errors, *orbit_shift, *product, *cleaned;
    double *step, *trial, *weights, *sides;
} fdi_steady;

/* Refuses models that have no equilibria to speak of. Close it after a failure too. */
fdde_status fdi_steady_open(fdi_steady *steady, const fdde_model *model, size_t period,
                            const fdi_ref *varying, size_t varying_count);
void fdi_steady_close(fdi_steady *steady);

static inline double fdi_steady_size(const fdi_steady *steady, const double *x, size_t state)
{
    return fmax(fabs(x[state]), steady->typical[state]);
}

/* The largest component of `change`, relative to that state's size at x; infinite for NaN. */
double fdi_steady_length(const fdi_steady *steady, const double *x, const double *change);

/* Refuses a callback whose values near x change with the time. */
fdde_status fdi_steady_check_time(fdi_steady *steady, const double *x);

/* `state_errors` is as for fdi_field_bound. */
fdde_status fdi_steady_evaluate(fdi_steady *steady, fdi_stage stage, const double *x,
                                const double *state_errors);

/*
 * Solves the latest matrix for one or two `sides`, in place. If it is singular the solution is the
 * shortest that fits best and keeps the quantities that the equations conserve.
 */
fdde_status fdi_steady_solve(fdi_steady *steady, double *sides, size_t count);

/* Gives vectors that span the null space of the latest matrix: `basis` is [vector][state]. */
fdde_status fdi_steady_null_space(fdi_steady *steady, double *basis, size_t *nullity);

/* Whether the latest residual, which was at x, is only rounding. */
bool fdi_steady_has_converged(const fdi_steady *steady, const double *x);

typedef enum fdi_effort {
    FDI_EFFORT_QUICK, /* for a good guess: gives up unless it converges at once */
    FDI_EFFORT_FULL
} fdi_effort;

/* Newton's method from x, in place. `bounds` is NULL, or the lows and highs that x must stay in. */
fdde_status fdi_steady_newton(fdi_steady *steady, double *x, fdi_effort effort,
                              const double *bounds);

/* Whether a failure says only that this try came to nothing. */
static inline bool fdi_is_miss(fdde_status status)
{
    return status == FDDE_ERROR_NOT_CONVERGED || status == FDDE_ERROR_NOT_FINITE ||
           status == FDDE_ERROR_CALLBACK;
}

fdde_status fdi_steady_linearise(fdi_steady *steady, const double *x);

/* For a converged x: fills in `points`, [step][order], and tells if a shorter period fits them. */
fdde_status fdi_steady_trace(fdi_steady *steady, const double *x, double *points,
                             size_t *least_period);

/* The visible state whose value a state holds, and by how many steps it is ahead. */
size_t fdi_state_owner(const fdde_model *model, size_t state, long *offset);

/* Adds " at x = 1, y = 2" to the latest message. */
void fdi_steady_blame_point(const fdi_steady *steady, const double *x);

#endif
