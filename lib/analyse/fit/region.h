/* The likelihood regions of a fit: the values whose deviance is at most so far above the least. */
#ifndef FDI_ANALYSE_FIT_REGION_H
#define FDI_ANALYSE_FIT_REGION_H

#include "analyse/fit/descent.h"
#include "analyse/fit/fit.h"

typedef struct fdi_region {
    const fdde_fit *fit;
    double confidence;
    double freedom; /* infinite if the dispersion is known */
    fdi_objective objective;
    fdi_descent descent;
    fdi_point point; /* the latest */
    double least;    /* deviance */
    double noise;    /* of a deviance */
} fdi_region;

/* Lowers rtol, unless the options set it, until the noise is what is allowed. Always close it. */
fdde_status fdi_region_open(fdi_region *region, const fdde_fit *fit, double confidence,
                            double allowed_noise, const fdde_options *options);
void fdi_region_close(fdi_region *region);

/* How far the deviance may rise at a possibility level. */
double fdi_region_rise(const fdi_region *region, double alpha);

/* The confidence of the region that reaches up to a rise. */
double fdi_region_confidence(const fdi_region *region, double rise);

/* Fails if this rise, at `x`, shows that the fit is not the best, and names a better one. */
fdde_status fdi_region_check_optimum(fdi_region *region, const double *x, double rise);

#endif
