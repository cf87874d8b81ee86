/* With w = (z - a) delay the equation is w exp(w) = b delay exp(-a delay), Lambert's. */
#include "analyse/roots/roots.h"
#include "numeric/roots.h"

#include <float.h>
#include <math.h>

/* Solves u + sign exp(u) = target for u = log |w|, where the left side rises or falls. */
static double solve_for_log(double sign, double target, double below, double above)
{
    double u = 0;
    while (fdi_bisect(below, above, DBL_EPSILON / 4, &u))
        *(u + sign * exp(u) < target ? &below : &above) = u;
    return u;
}

/* Where a and w / delay cancel, the other form of the root keeps its digits. */
static double root_of(double a, double b, double delay, double sign, double u)
{
    return u > 0 ? (log(fabs(b)) + log(delay) - u) / delay : a + sign * exp(u) / delay;
}

size_t fdi_scalar_real_roots(double a, double b, double delay, double roots[2])
{
    if (b == 0 || delay == 0) {
        roots[0] = a + b;
        return 1;
    }
    double target = log(fabs(b)) + log(delay) - a * delay, reach = log(fabs(target) + 2) + 1;
    if (!isfinite(target))
        return 0;
    double lowest = fmin(target, 0) - 1;
    if (b > 0) {
        roots[0] = root_of(a, b, delay, 1, solve_for_log(1, target, lowest, reach));
        return 1;
    }
    double rounding = 4 * DBL_EPSILON * (fabs(log(-b)) + fabs(log(delay)) + fabs(a * delay));
    if (target > -1 + rounding)
        return 0;
    roots[0] = root_of(a, b, delay, -1, solve_for_log(-1, target, lowest, 0));
    roots[1] = root_of(a, b, delay, -1, solve_for_log(-1, target, reach, 0));
    return 2;
}
