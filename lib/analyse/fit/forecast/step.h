/* The next step of an ascent: the best within its trust region, by its quadratic models. */
#ifndef FDI_ANALYSE_FIT_FORECAST_STEP_H
#define FDI_ANALYSE_FIT_FORECAST_STEP_H

#include "analyse/fit/forecast/ascent.h"

typedef struct fdi_ascent_step {
    const double *move; /* in the domain's work */
    double length;      /* 1 is about the region's radius */
    double gain, rise;  /* that the models foresee; the rise is the whole */
    double multiplier;
    double doubt;     /* the size of the second-order terms in the gain */
    double steepness; /* the function's change over a length of 1 */
    double imbalance; /* the same for the Lagrangian, which is 0 at a maximum */
} fdi_ascent_step;

fdi_ascent_step fdi_ascent_choose_step(const fdi_ascent *ascent, const fdi_ascent_domain *domain);

/* a' matrix b. */
double fdi_bilinear(size_t size, const double *a, const double *matrix, const double *b);

#endif
