/* Judges whether the gap between two samples on a line can hide a better extreme. */
#ifndef FDI_PROPAGATE_SEARCH_GAP_H
#define FDI_PROPAGATE_SEARCH_GAP_H

#include "propagate/search/sampler.h"
#include "propagate/search/stencil.h"

/* Asks for the peaks that fall short of an end by less than a margin: their ridges may pass it. */
typedef struct fdi_runners_up {
    const double *margins; /* by output */
    fdde_status (*report)(void *context, fdi_end end, const double *point, double spacing,
                          double score);
    void *context;
} fdi_runners_up;

typedef struct fdi_gap {
    const double *origin; /* any point of the line */
    size_t axis, level, length;

    /* Rising samples around the gap, which follows the one at `first`. */
    size_t count, first;
    double x[FDI_STENCIL_NODES];
    const double *rows[FDI_STENCIL_NODES];

    const fdi_runners_up *runners_up; /* may be NULL */
    bool is_thorough;                 /* every ripple is followed, also far from the extremes */
    bool is_last_try; /* there will be no more samples, so a bound for every output is wanted */
} fdi_gap;

typedef struct fdi_gap_verdict {
    uint32_t last_suspect; /* the latest suspect to need a sample, in this gap or one before it */
    bool needs_sample;
    bool is_coarse; /* the samples are far from resolving some output here */
} fdi_gap_verdict;

/*
 * Peaks that the samples resolve go to the envelope, or are requested from the sampler. `pending`
 * is raised to what each group may be missing if the gap needs another sample. `suspects` has room
 * for both ends of every output.
 */
fdde_status fdi_gap_judge(fdi_sampler *sampler, const fdi_gap *gap, double *pending,
                          uint32_t *suspects, fdi_gap_verdict *verdict);

/* The tag of the requests that fdi_gap_judge makes. */
#define FDI_NO_TAG SIZE_MAX

/* True if every output is monotone around the gap, and some output is caught in mid-step. */
bool fdi_is_plain_front(const fdi_envelope *envelope, const fdi_gap *gap);

#endif
