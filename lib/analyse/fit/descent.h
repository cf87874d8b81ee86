/* Going downhill within bounds: MINPACK's Levenberg-Marquardt on the unknowns that may move. */
#ifndef FDI_ANALYSE_FIT_DESCENT_H
#define FDI_ANALYSE_FIT_DESCENT_H

#include "analyse/fit/jacobian.h"

enum {
    FDI_FULL_DESCENT = 60 /* rounds */
};

typedef struct fdi_descent {
    fdi_objective *objective;
    fdi_jacobian jacobian;
    bool *is_pinned; /* the caller may keep unknowns from moving */

    /* The state of one round. MINPACK's variables are the moves from `origin`, in scales. */
    fdi_point *best, trial;
    size_t *moving, moving_count;
    double *origin, *scales;
    bool *was_clamped; /* by the latest trial */
    bool *is_held;     /* for this round, because the last one ran into its bound */
    int iterations;
    bool has_tried;
    fdde_status status;

    double *moves, *ones, *residuals, *scaled_jacobian, *work[4], *long_work;
    int *pivots;
} fdi_descent;

/* Its memory is the objective's. There must be no more unknowns than observations. */
fdde_status fdi_descent_init(fdi_descent *descent, fdi_objective *objective);

/*
 * Moves an evaluated point downhill, for at most so many rounds of a few iterations. It does not
 * judge whether it has reached a minimum.
 */
fdde_status fdi_descend(fdi_descent *descent, fdi_point *point, int rounds);

/*
 * Descends from any point, and in turn moves the dispersion if the error model needs one, until
 * neither gains. The deviance is infinite where the model fails.
 */
fdde_status fdi_descend_with_dispersion(fdi_descent *descent, fdi_point *point, double *deviance);

#endif
