/* The residuals along the axis of a single unknown, sampled more finely where it matters. */
#ifndef FDI_ANALYSE_FIT_PROFILE_H
#define FDI_ANALYSE_FIT_PROFILE_H

#include "analyse/fit/objective.h"

typedef struct fdi_profile_sample {
    double x, norm;    /* sorted by the first; the norm is infinite where the model fails */
    double *residuals; /* exactly 0 where the trajectory meets an observation within its noise */
    double spacing;    /* of the even grid that it came from */
    bool is_marked;    /* the gap after it is to be halved */
} fdi_profile_sample;

/* {.objective = ...} is an empty profile. */
typedef struct fdi_profile {
    fdi_objective *objective;
    fdi_profile_sample *samples; /* rising */
    size_t count, capacity;
} fdi_profile;

void fdi_profile_release(fdi_profile *profile);

/* Adds `count` evenly spaced samples after `from`, the last of them at `to`. */
fdde_status fdi_profile_extend(fdi_profile *profile, double from, double to, size_t count);

/* Marks the gap after a sample, unless it is narrower than `finest` or than rounding allows. */
void fdi_profile_mark(fdi_profile *profile, size_t gap, double finest);

/* Marks the gaps that may hide a meeting with an observation. */
void fdi_profile_mark_hidden(fdi_profile *profile);

/* Halves the marked gaps, and tells how many there were. */
fdde_status fdi_profile_refine(fdi_profile *profile, size_t *added);

#endif
