/*
 * What a forecast ranges over: the fit's unknowns, and then the fuzzy inputs in use. Each has an
 * axis on which its widest range is about -1 to 1.
 */
#ifndef FDI_ANALYSE_FIT_FORECAST_SPACE_H
#define FDI_ANALYSE_FIT_FORECAST_SPACE_H

#include "analyse/fit/region.h"

/* A value is centre + unit (exp(skew x) - 1) / skew. The skew straightens a product's region. */
typedef struct fdi_space_axis {
    double centre, unit, skew;
    double low, high; /* bounds of the value */
} fdi_space_axis;

typedef struct fdi_space {
    fdi_region region;
    fdi_arena arena;
    fdde_model *model; /* with the estimates */
    size_t size, unknown_count;
    fdi_space_axis *axes;
    size_t *inputs; /* the model's number for each fuzzy axis */

    /* The axes that the model depends on, and their nodes. */
    size_t *varying, varying_count;
    fdi_ref *nodes;

    double *landmarks; /* [landmark][axis]: the estimates, and the ends of their profiles */
    size_t landmark_count;
} fdi_space;

/* Close it after a failure too. Fails if the data do not bound the region. */
fdde_status fdi_space_open(fdi_space *space, const fdde_fit *fit, size_t experiment,
                           const fdde_model *model, double confidence, const fdde_options *options);
void fdi_space_close(fdi_space *space);

double fdi_space_value(const fdi_space_axis *axis, double x);

/* The inverse, which is infinite beyond the values that an axis reaches. */
double fdi_space_coordinate(const fdi_space_axis *axis, double value);

/* The value's derivative by x. */
static inline double fdi_space_slope(const fdi_space_axis *axis, double value)
{
    return axis->unit + axis->skew * (value - axis->centre);
}

#endif
