/* A branch over the supports of its fuzzy inputs, and the best evidence so far for each event. */
#ifndef FDI_ANALYSE_STABILITY_STUDY_H
#define FDI_ANALYSE_STABILITY_STUDY_H

#include "analyse/stability/branch.h"
#include "propagate/search/search.h"

#define FDI_GRADE_TOLERANCE 1e-7

typedef enum fdi_stability_event {
    FDI_EVENT_STABLE,
    FDI_EVENT_NOT_STABLE,
    FDI_EVENT_UNSTABLE,
    FDI_EVENT_NOT_UNSTABLE,
    FDI_EVENT_ABSENT,
    FDI_EVENT_COUNT
} fdi_stability_event;

/* The outputs of a search. The states follow, if it has more. */
enum {
    FDI_OUTPUT_GROWTH,
    FDI_OUTPUT_SHORTFALL,
    FDI_OUTPUT_STATES
};

/* Points kept as seeds: one for each event, then those of the least and the greatest growth. */
enum {
    FDI_WITNESS_COUNT = FDI_EVENT_COUNT + 2
};

typedef struct fdi_study {
    fdi_branch branch;
    const fdde_options *options;
    fdi_progress progress;
    size_t dimension;
    const fdde_number *numbers[FDI_SEARCH_MAX_DIMENSION];

    /* For an event the highest grade at which it was seen; -infinity if it never was. */
    double merits[FDI_WITNESS_COUNT];
    double witnesses[FDI_WITNESS_COUNT][FDI_SEARCH_MAX_DIMENSION];
    double ceilings[FDI_EVENT_COUNT]; /* levels at which an event was not found, or 1 */
    double rate;                      /* the size of the roots at the core */
    char pole[FDI_MESSAGE_SIZE];      /* where the branch grows without bound, or empty */
    bool is_blurred;                  /* some visit was */
    bool converged;
} fdi_study;

/* Close its branch, after a failure too. */
fdde_status fdi_study_open(fdi_study *study, const fdde_equilibrium *equilibrium,
                           const fdde_options *options);

/* Visits a point, and keeps it if it is the best evidence for anything. */
fdde_status fdi_study_visit(fdi_study *study, const double *point, size_t wanted_roots,
                            fdi_visit *visit);

fdde_status fdi_study_search(fdi_study *study, const double *levels, size_t level_count,
                             size_t output_count, fdi_ranges *ranges);

/* Looks for each event along the axes and at the corners, which is cheap and mostly enough. */
fdde_status fdi_study_explore(fdi_study *study);

/* Raises the merit of each event to its possibility, with what searches are still needed. */
fdde_status fdi_study_raise(fdi_study *study);

#endif
