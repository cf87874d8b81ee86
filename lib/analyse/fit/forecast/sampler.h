/* Evaluates the trials of many ascents: the rise, one output each, and their derivatives. */
#ifndef FDI_ANALYSE_FIT_FORECAST_SAMPLER_H
#define FDI_ANALYSE_FIT_FORECAST_SAMPLER_H

#include "analyse/fit/forecast/ascent.h"
#include "analyse/fit/forecast/outputs.h"

typedef struct fdi_region_request {
    fdi_region_sample *sample; /* whose `x` is set */
    size_t output;             /* SIZE_MAX: none, and the caller gives the value and the gradient */
    double limit;              /* a failure of the forecast at a lower rise is an error */
} fdi_region_request;

typedef struct fdi_region_sampler {
    fdi_outputs *outputs;
    size_t capacity; /* the most requests in a call */
    bool has_data_derivatives;

    double *values, *results, *probes, *probe_results, *column, *row;
    size_t *wanted, *probe_wanted, *asked;
} fdi_region_sampler;

/* Its memory is the space's. */
fdde_status fdi_region_sampler_open(fdi_region_sampler *sampler, fdi_outputs *outputs);

/* Without `with_data`, the unknowns are at their estimates, and every rise is 0. */
fdde_status fdi_region_sample_all(fdi_region_sampler *sampler, const fdi_region_request *requests,
                                  size_t count, bool with_data);

/* The rises alone, at no more points than the capacity. */
fdde_status fdi_region_rises(fdi_region_sampler *sampler, const double *points, size_t count,
                             double *rises);

#endif
