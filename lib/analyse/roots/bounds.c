/*
 * Where roots can be. A matrix is regular if its comparison matrix, with the moduli of the diagonal
 * and the negated moduli of the rest, has only positive pivots. That holds in any units, and in a
 * stiff system it sees that a fast state passes little on.
 */
#include "analyse/roots/delay_group.h"
#include "numeric/roots.h"

#include <math.h>

static const double BOUND_PRECISION = 0.02;

/* Whether no z with Re z >= left and |Im z| >= height is a root. */
static bool excludes(fdi_delay_group *group, double left, double height)
{
    const fdi_linear_system *system = group->system;
    size_t n = system->order;
    double *c = group->comparison;
    for (size_t at = 0; at < n * n; at++)
        c[at] = -fabs(system->matrices[at]);
    for (size_t i = 0; i < n; i++)
        c[i * n + i] = hypot(fmax(left - system->matrices[i * n + i], 0), height);
    for (size_t term = 1; term < system->term_count; term++) {
        double gain = exp(-left * system->delays[term]);
        for (size_t at = 0; at < n * n; at++)
            c[at] -= gain * fabs(system->matrices[term * n * n + at]);
    }
    for (size_t k = 0; k < n; k++) {
        if (!(c[k * n + k] > 0))
            return false;
        for (size_t i = k + 1; i < n; i++) {
            double factor = c[i * n + k] / c[k * n + k];
            for (size_t j = k + 1; factor != 0 && j < n; j++)
                c[i * n + j] -= factor * c[k * n + j];
        }
    }
    return true;
}

double fdi_group_right_bound(fdi_delay_group *group)
{
    double low = -2 * group->norm, high = 2 * group->norm;
    double width = fmax(BOUND_PRECISION / group->longest_delay, 1e-9 * group->norm);
    for (double x = 0; fdi_bisect(low, high, width, &x);)
        *(excludes(group, x, 0) ? &high : &low) = x;
    return high;
}

double fdi_group_height_bound(fdi_delay_group *group, double left)
{
    double high = 1 / group->longest_delay;
    if (excludes(group, left, high))
        return high;
    while (high < INFINITY && !excludes(group, left, high))
        high *= 4;
    for (double low = high / 4, y = 0; fdi_bisect(low, high, BOUND_PRECISION * high, &y);)
        *(excludes(group, left, y) ? &high : &low) = y;
    return high;
}
