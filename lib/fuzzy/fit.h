/* Turning a function into a curve, and finding the places where it may not be smooth. */
#ifndef FDI_FUZZY_FIT_H
#define FDI_FUZZY_FIT_H

#include "base/memory.h"
#include "fuzzy/curve.h"

/* A function to fit. All but `sample` may be left 0. */
typedef struct fdi_source {
    fdde_status (*sample)(void *context, double at, fdi_side_values *sample);
    void *context;
    bool over_levels;  /* pieces may go by depth */
    bool merge;        /* neighbours that one polynomial fits become one piece */
    bool may_be_steep; /* so that its rounding errors are far larger in some places */
    double tolerance;  /* on a dropped coefficient, against the scale; by default 2e-15 */
    double at_noise;   /* by how much the function may mistake its argument */
    double least_scale[FDI_SIDES]; /* the tolerance applies to at least this size, */
    double most_scale[FDI_SIDES];  /* and to at most this one */
    bool relative[FDI_SIDES];      /* small values must keep their digits beside large ones */
} fdi_source;

/* Arguments at which pieces must end; {0} is an empty list. */
typedef struct fdi_breaks {
    double *items;
    size_t count, capacity;
} fdi_breaks;

void fdi_breaks_release(fdi_breaks *breaks);
fdde_status fdi_breaks_add(fdi_breaks *breaks, double at);
fdde_status fdi_breaks_add_knots(fdi_breaks *breaks, const fdi_curve *curve);

/* Also drops repeats. The functions below need sorted breaks, and leave them sorted. */
void fdi_breaks_sort(fdi_breaks *breaks);

/* Adds the knots of two curves. */
fdde_status fdi_breaks_add_both(fdi_breaks *breaks, const fdi_curve *a, const fdi_curve *b);

/* Adds breaks until both sides of the source are monotone between any two neighbours. */
fdde_status fdi_breaks_add_turns(fdi_breaks *breaks, const fdi_source *source);

/* For a source that is monotone between the breaks: adds the doubles round each change of sign. */
fdde_status fdi_breaks_add_crossings(fdi_breaks *breaks, const fdi_source *source);

/*
 * Fits from the first break to the last, exactly at each knot. A kink or jump that is no break is
 * found by bisection, at the cost of a few thousand samples, unless a second one undoes it before
 * the next sample. `curve` starts empty, and needs releasing after a failure too.
 */
fdde_status fdi_curve_fit(const fdi_source *source, const fdi_breaks *breaks, fdi_curve *curve);

/* `piece` points into `bends`, so this is never copied. */
typedef struct fdi_interpolant {
    fdi_piece piece;
    double bends[FDI_SIDES][FDI_MAX_BENDS];
    double tolerance[FDI_SIDES]; /* what a dropped coefficient could be */
    bool fits;
} fdi_interpolant;

fdde_status fdi_interpolate(const fdi_source *source, double from, double to,
                            fdi_interpolant *result);

/* Whether `whole` follows a piece that covers a part of it. */
bool fdi_interpolant_follows(const fdi_interpolant *whole, const fdi_piece *part);

#endif
