/* The geometry of a problem's nested boxes. */
#ifndef FDI_PROPAGATE_SEARCH_BOXES_H
#define FDI_PROPAGATE_SEARCH_BOXES_H

#include "propagate/search/search.h"

/* A set of axes, one bit each. */
typedef uint64_t fdi_axes;

static inline fdi_axes fdi_axis(size_t axis)
{
    return (fdi_axes)1 << axis;
}

static inline size_t fdi_axis_count(fdi_axes axes)
{
    return (size_t)__builtin_popcountll(axes);
}

/* The axis that has `index` others of the set before it. */
size_t fdi_nth_axis(fdi_axes axes, size_t index);

static inline double fdi_box_width(const fdi_search_problem *problem, size_t level, size_t axis)
{
    size_t at = level * problem->dimension + axis;
    return problem->highs[at] - problem->lows[at];
}

/* Those along which a box has width. */
fdi_axes fdi_box_axes(const fdi_search_problem *problem, size_t level);

/* The innermost box that holds a point. */
size_t fdi_box_of(const fdi_search_problem *problem, const double *point);

/* True if the next level has the same box, which then stands for both. */
bool fdi_box_repeats(const fdi_search_problem *problem, size_t level);

/* Between a level's box and the unit cube. Faces map to faces exactly. */
void fdi_box_from_unit(const fdi_search_problem *problem, size_t level, const double *unit,
                       double *point);
void fdi_box_to_unit(const fdi_search_problem *problem, size_t level, const double *point,
                     double *unit);

/* The middle of the innermost box. */
void fdi_box_centre(const fdi_search_problem *problem, double *point);

/* The axes along which a point of the unit cube lies on no face. */
fdi_axes fdi_free_axes(const double *unit, size_t dimension);

/* Along the axis where it is largest. */
double fdi_unit_distance(const double *a, const double *b, size_t dimension);

#endif
