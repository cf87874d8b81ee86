/* With t = sqrt(n) tan(u / sqrt(n)), the density is cos(u / sqrt(n))^(n - 1), on a short range. */
#include "numeric/student.h"

#include "numeric/quadrature.h"
#include "numeric/roots.h"

#include <math.h>

/* No density is above rounding beyond this. */
static const double FARTHEST = 10;

static double density(const void *context, double u)
{
    double freedom = *(const double *)context;
    if (isinf(freedom))
        return exp(-u * u / 2);
    double slope = tan(u / sqrt(freedom));
    return exp((1 - freedom) / 2 * log1p(slope * slope));
}

static double area_up_to(const void *freedom, double u)
{
    return u > 0 ? fdi_integrate_mass((fdi_real_function){density, freedom}, 0, u, 0, 1e-16).area
                 : 0;
}

static double range_end(double freedom)
{
    return fmin(sqrt(freedom) * acos(0), FARTHEST);
}

double fdi_student_coverage(double freedom, double t)
{
    double u = isinf(freedom) ? t : sqrt(freedom) * atan(t / sqrt(freedom));
    return area_up_to(&freedom, fmin(u, FARTHEST)) / area_up_to(&freedom, range_end(freedom));
}

double fdi_student_quantile(double freedom, double coverage)
{
    if (coverage <= 0)
        return 0;
    double end = range_end(freedom), whole = area_up_to(&freedom, end);
    double u = fdi_find_root((fdi_real_function){area_up_to, &freedom}, coverage * whole, 0, 0, end,
                             whole);
    return isinf(freedom) ? u : sqrt(freedom) * tan(u / sqrt(freedom));
}
