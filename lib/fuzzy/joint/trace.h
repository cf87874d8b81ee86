/*
 * Follows the range of some values, from level 1 down to 0, with straight pieces. Knots are added
 * where the tolerance needs them and dropped where it does not, so the size of a result follows its
 * shape and not its history. The cost is linear in the knots.
 */
#ifndef FDI_FUZZY_JOINT_TRACE_H
#define FDI_FUZZY_JOINT_TRACE_H

#include "fuzzy/joint/pairs.h"

/* How closely straight pieces must follow a result. */
typedef struct fdi_resolution {
    double tolerance; /* as a fraction of the width that interval arithmetic would give */
    double *pins;     /* NULL, or levels that stay knots, rising from 0 to 1 */
    size_t pin_count;
} fdi_resolution;

#define FDI_TRACE_ROUNDING 0x1p-50

typedef struct fdi_tracing {
    const fdde_number *numbers[2]; /* may be the same */
    const void *context;

    /* Gives finite values that the cut at this level must hold, and returns their number. */
    size_t (*values)(const void *context, double level, const fdi_box *box,
                     double values[FDI_MAX_PAIRS]);

    /* NULL, or like fdi_pairing_include_flats. */
    void (*include_flats)(const void *context, const fdi_box *outer, const fdi_box *inner,
                          double range[FDI_SIDES]);

    double extent[FDI_SIDES]; /* holds all the values */
    double noise;        /* how far the values move if the cuts are off by FDI_TRACE_ROUNDING */
    double lowest_level; /* between it and 0 the result need not be followed */
} fdi_tracing;

fdde_status fdi_trace(const fdi_tracing *tracing, const fdi_resolution *resolution,
                      fdde_number **out);

/* The result of an operation under any joint whose marginals fit. */
fdde_status fdi_trace_pairing(const fdi_pairing *pairing, const fdi_resolution *resolution,
                              fdde_number **out);

/* Starts as zeros but for the tolerance. */
typedef struct fdi_polyline {
    double tolerance;
    fdi_curve kept; /* in falling order */
    fdi_knot pending;
    bool is_pending;

    /* The slopes from the last kept knot that pass within the tolerance of all cuts since. */
    double least_slope[FDI_SIDES], most_slope[FDI_SIDES];
} fdi_polyline;

/* The first and the last cut must be pinned. */
fdde_status fdi_polyline_add(fdi_polyline *line, double level, const double cut[FDI_SIDES],
                             bool is_pinned);

/* Like fdi_number_adopt. */
fdde_status fdi_polyline_adopt(fdde_status status, fdi_polyline *line, fdde_number **out);

#endif
