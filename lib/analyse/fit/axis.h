/* The residuals along the axis of a single unknown, sampled more finely where it matters. */
#ifndef FDI_ANALYSE_FIT_AXIS_H
#define FDI_ANALYSE_FIT_AXIS_H

#include "analyse/fit/objective.h"

typedef struct fdi_axis_sample {
    double x, norm;    /* sorted by the first; the norm is infinite where the model fails */
    double *residuals; /* beyond the allowance: exactly 0 where a trajectory meets an observation */
    double spacing;    /* of the even grid that it came from */
    bool is_marked;    /* the gap after it is to be halved */
} fdi_axis_sample;

/* {.objective = ...} is an empty axis. */
typedef struct fdi_axis {
    fdi_objective *objective;
    fdi_axis_sample *samples; /* rising */
    size_t count, capacity;
} fdi_axis;

/* From an error to its residual. */
double fdi_axis_factor(const fdi_objective *objective, size_t observation);

void fdi_axis_release(fdi_axis *axis);

/* Adds `count` evenly spaced samples after `from`, the last of them at `to`. */
fdde_status fdi_axis_extend(fdi_axis *axis, double from, double to, size_t count);

/* Marks the gap after a sample, unless it is narrower than `finest` or than rounding allows. */
void fdi_axis_mark(fdi_axis *axis, size_t gap, double finest);

/* Marks the gaps that may hide a meeting with an observation. */
void fdi_axis_mark_hidden(fdi_axis *axis);

/* Halves the marked gaps, and tells how many there were. */
fdde_status fdi_axis_refine(fdi_axis *axis, size_t *added);

#endif
