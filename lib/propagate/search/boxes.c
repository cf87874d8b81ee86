#include "propagate/search/boxes.h"

#include "propagate/search/envelope.h"

#include <math.h>

size_t fdi_nth_axis(fdi_axes axes, size_t index)
{
    while (index-- > 0)
        axes &= axes - 1;
    return (size_t)__builtin_ctzll(axes);
}

fdi_axes fdi_box_axes(const fdi_search_problem *problem, size_t level)
{
    fdi_axes axes = 0;
    for (size_t axis = 0; axis < problem->dimension; axis++)
        if (fdi_box_width(problem, level, axis) > 0)
            axes |= fdi_axis(axis);
    return axes;
}

static bool holds(const fdi_search_problem *problem, size_t level, const double *point)
{
    const double *lows = problem->lows + level * problem->dimension;
    const double *highs = problem->highs + level * problem->dimension;
    for (size_t axis = 0; axis < problem->dimension; axis++)
        if (point[axis] < lows[axis] || point[axis] > highs[axis])
            return false;
    return true;
}

size_t fdi_box_of(const fdi_search_problem *problem, const double *point)
{
    size_t inside = 0, outside = problem->level_count;
    while (outside - inside > 1) {
        size_t middle = inside + (outside - inside) / 2;
        if (holds(problem, middle, point))
            inside = middle;
        else
            outside = middle;
    }
    return inside;
}

bool fdi_box_repeats(const fdi_search_problem *problem, size_t level)
{
    return level + 1 < problem->level_count &&
           holds(problem, level + 1, problem->lows + level * problem->dimension) &&
           holds(problem, level + 1, problem->highs + level * problem->dimension);
}

void fdi_box_from_unit(const fdi_search_problem *problem, size_t level, const double *unit,
                       double *point)
{
    const double *lows = problem->lows + level * problem->dimension;
    const double *highs = problem->highs + level * problem->dimension;
    for (size_t axis = 0; axis < problem->dimension; axis++) {
        double low = lows[axis], high = highs[axis];
        point[axis] =
            unit[axis] >= 1 ? high : fdi_within(low + unit[axis] * (high - low), low, high);
    }
}

void fdi_box_to_unit(const fdi_search_problem *problem, size_t level, const double *point,
                     double *unit)
{
    const double *lows = problem->lows + level * problem->dimension;
    for (size_t axis = 0; axis < problem->dimension; axis++) {
        double width = fdi_box_width(problem, level, axis);
        unit[axis] = width > 0 ? fdi_within((point[axis] - lows[axis]) / width, 0, 1) : 0;
    }
}

void fdi_box_centre(const fdi_search_problem *problem, double *point)
{
    double unit[FDI_SEARCH_MAX_DIMENSION];
    for (size_t axis = 0; axis < FDI_SEARCH_MAX_DIMENSION; axis++)
        unit[axis] = 0.5;
    fdi_box_from_unit(problem, problem->level_count - 1, unit, point);
}

fdi_axes fdi_free_axes(const double *unit, size_t dimension)
{
    fdi_axes axes = 0;
    for (size_t axis = 0; axis < dimension; axis++)
        if (unit[axis] > 0 && unit[axis] < 1)
            axes |= fdi_axis(axis);
    return axes;
}

double fdi_unit_distance(const double *a, const double *b, size_t dimension)
{
    double distance = 0;
    for (size_t axis = 0; axis < dimension; axis++)
        distance = fdi_larger(distance, fabs(a[axis] - b[axis]));
    return distance;
}
