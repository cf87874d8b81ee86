/*
 * A local maximum of a function where the deviance's rise is within a limit, and within a box: by
 * sequential quadratic programming with a trust region. The caller evaluates, many at a time.
 */
#ifndef FDI_ANALYSE_FIT_FORECAST_ASCENT_H
#define FDI_ANALYSE_FIT_FORECAST_ASCENT_H

#include "base/memory.h"

/* The rise is infinite where the model fails. Its Hessian is Gauss and Newton's. */
typedef struct fdi_region_sample {
    double value, rise;
    double *x, *gradient, *rise_gradient, *rise_hessian;
} fdi_region_sample;

typedef struct fdi_ascent_domain {
    size_t size;
    double *lows, *highs;
    double *least_metric; /* by axis: 1 over the square of a long move */
    double noise;         /* of a rise */
    double *work;         /* fdi_ascent_work_size doubles */
    size_t *loose;        /* work too, by axis */
} fdi_ascent_domain;

typedef struct fdi_ascent {
    /* The caller sets these, and `trial.x`, before fdi_ascent_begin. */
    double limit, tolerance;
    double spread;     /* about how much the function varies over the region; may be 0 */
    double *fallback;  /* a point inside the region, in case the start is far outside */
    double *curvature; /* what the Lagrangian's Hessian has beyond the rise's; it is learned */

    fdi_region_sample at, trial;
    double multiplier, radius, penalty;
    double promise, length; /* of the step to the trial */
    double value_at_reset;
    int steps, stalls;
    size_t held; /* an axis that stays where it is for now, or SIZE_MAX */

    /* Once it is done, the maximum is at `trial.x`. A failed ascent has a value of -infinity. */
    bool is_done;
    double value, error;
} fdi_ascent;

static inline size_t fdi_ascent_work_size(size_t size)
{
    return 3 * size * size + 7 * size;
}

/* Check the arena afterwards. */
fdi_ascent fdi_ascent_make(fdi_arena *arena, size_t size);

void fdi_ascent_begin(fdi_ascent *ascent);

/* Takes in the trial, which has been evaluated, and chooses the next or ends. */
void fdi_ascent_advance(fdi_ascent *ascent, const fdi_ascent_domain *domain);

#endif
