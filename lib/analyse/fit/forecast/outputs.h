/*
 * The outputs of a forecast at points of its space: [time][quantity], and then the value and the
 * time of each peak. Its quantities are the states, the options' outputs, and the increments.
 */
#ifndef FDI_ANALYSE_FIT_FORECAST_OUTPUTS_H
#define FDI_ANALYSE_FIT_FORECAST_OUTPUTS_H

#include "analyse/fit/forecast/space.h"

typedef struct fdi_outputs {
    fdi_space *space;
    size_t time_count, quantity_count, plain_count; /* the last leaves out the increments */
    size_t count, group_count;
    const char **names;

    fdde_options options; /* a shallow copy, with the rtol in use */
    double *times;        /* after the start of the first increment, if there are any */
    size_t skipped;       /* 1 if that start is among them */
    fdi_runner *runner, *sensitivity_runner; /* the latter is NULL if the model has none */

    double *inputs, *rows;
    uint32_t *time_counts;
    fdi_report *reports;
    size_t input_capacity, row_capacity, time_count_capacity, report_capacity;
} fdi_outputs;

/* Close them after a failure too. */
fdde_status fdi_outputs_open(fdi_outputs *outputs, fdi_space *space, const double *times,
                             size_t count, const fdde_options *options);
void fdi_outputs_close(fdi_outputs *outputs);

fdde_status fdi_outputs_set_rtol(fdi_outputs *outputs, double rtol);

/* Its quantity, or else its place after those. */
size_t fdi_outputs_group(const fdi_outputs *outputs, size_t output);

/* Fills `rows`, [point][output], for points on the axes. It fails if the model does. */
fdde_status fdi_outputs_evaluate(fdi_outputs *outputs, const double *points, size_t count,
                                 double *rows);

/*
 * One output for each of some points, which are given as values. With derivatives, each result is
 * followed by those by each axis's value. It is NaN where the model fails.
 */
fdde_status fdi_outputs_pick(fdi_outputs *outputs, const double *values, const size_t *wanted,
                             size_t count, bool with_derivatives, double *results);

#endif
