/* Finds the extremes of all outputs on many lines, which share their batches of evaluations. */
#ifndef FDI_PROPAGATE_SEARCH_LINES_H
#define FDI_PROPAGATE_SEARCH_LINES_H

#include "propagate/search/gap.h"

/* A line from face to face of one box. */
typedef struct fdi_segment {
    size_t level, axis;
    size_t length;                         /* of the outputs that matter, or 0 for all */
    double unit[FDI_SEARCH_MAX_DIMENSION]; /* any of its points, in the box's unit cube */
} fdi_segment;

typedef struct fdi_segments {
    size_t count;
    void (*describe)(void *context, size_t index, fdi_segment *segment);
    void *context;
    bool *is_resolved; /* by segment, or NULL. Those that are resolved already are left out. */
    const fdi_runners_up *runners_up; /* may be NULL */
    bool has_pilot;                   /* those of level 0 come first, and finish alone */
    size_t budget;                    /* shared fairly, so some may stay unresolved */
} fdi_segments;

/* How many samples a segment starts with. */
size_t fdi_segment_first_samples(const fdi_search_problem *problem);

/* Raises `pending`, by group, to what unresolved segments may hide, unless it is NULL. */
fdde_status fdi_search_segments(fdi_sampler *sampler, const fdi_segments *segments,
                                double *pending);

/* The whole search, if only one axis has width: one line serves every level. Sets the errors. */
fdde_status fdi_search_one_axis(fdi_sampler *sampler, size_t axis);

#endif
