/*
 * Unknowns that say when a model switches, as the day of a lockdown does. The deviance has a ridge
 * wherever the switch passes an observation, so a minimum may have a lower one close by.
 */
#ifndef FDI_ANALYSE_FIT_THRESHOLDS_H
#define FDI_ANALYSE_FIT_THRESHOLDS_H

#include "analyse/fit/descent.h"

/* Sets a flag for each unknown. */
fdde_status fdi_find_thresholds(const fdde_fitter *fitter, bool *is_threshold);

/*
 * Descends again from about a standard error to each side of every threshold that may move, and
 * keeps the lowest. The point is a minimum with this deviance.
 */
fdde_status fdi_cross_thresholds(fdi_descent *descent, const bool *is_threshold,
                                 const double *errors, fdi_point *point, double *deviance);

#endif
