/*
 * Perturbations are tangents that belong to no input. They start in arbitrary directions, are kept
 * orthonormal, and leave a record of how their lengths would have grown.
 */
#ifndef FDI_INTEGRATE_SENSITIVITY_GROWTH_H
#define FDI_INTEGRATE_SENSITIVITY_GROWTH_H

#include <stddef.h>

/* The time between the two output times has this many spans, and one to spare at the end. */
enum {
    FDI_GROWTH_SPANS = 32
};

typedef struct fdi_perturbation {
    double log_length;
    /* Of that around each border of the spans, with weights that fall to 0 at the next ones. */
    double means[FDI_GROWTH_SPANS + 1];
    double collapses; /* onto the perturbations before it */
} fdi_perturbation;

/* This ends a member's row, so it holds nothing but doubles. */
typedef struct fdi_growth {
    double time, steps;     /* at the latest measurement */
    double transient_steps; /* before the first output time */
    double longest_lag;
    double range_errors; /* a perturbation was beyond what doubles can hold */
    fdi_perturbation perturbations[];
} fdi_growth;

static inline double fdi_growth_span(const double *times)
{
    return (times[1] - times[0]) / (FDI_GROWTH_SPANS + 1);
}

static inline size_t fdi_growth_length(size_t count)
{
    return (sizeof(fdi_growth) + count * sizeof(fdi_perturbation)) / sizeof(double);
}

static inline fdi_growth *fdi_growth_of(double *rows, size_t row_length, size_t member,
                                        size_t count)
{
    return (fdi_growth *)(rows + (member + 1) * row_length - fdi_growth_length(count));
}

#endif
