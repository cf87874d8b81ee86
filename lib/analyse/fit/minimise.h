/* The search for the least squares: descents, with ways off plateaus and out of poor minima. */
#ifndef FDI_ANALYSE_FIT_MINIMISE_H
#define FDI_ANALYSE_FIT_MINIMISE_H

#include "analyse/fit/descent.h"

/* Finds the best point that it can. It fails if the model fails wherever it was tried. */
fdde_status fdi_minimise(fdi_descent *descent, fdi_point *best);

/* Goes on from the best point with differences, which see the kinks that sensitivities do not. */
fdde_status fdi_minimise_by_differences(fdi_descent *descent, fdi_point *best);

#endif
