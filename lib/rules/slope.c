#include "rules/slope.h"

#include <float.h>
#include <math.h>

static const double ROOT_OF_HALF_PI = 1.2533141373155003;

/* The closed form of a Gaussian that is much wider than the range would lose digits. */
static const double MAX_GAUSSIAN_SIZE = 10;

static bool is_gaussian(fdi_slope *slope, double extent)
{
    const fdi_membership *term = slope->membership;
    bool on_left = slope->a<term->p[1], on_right = slope->b> term->p[3];
    if ((term->shape != FDI_GAUSSMF && term->shape != FDI_GAUSS2MF) || term->is_negated ||
        on_left == on_right)
        return false;
    slope->sigma = fabs(term->p[on_left ? 0 : 2]);
    slope->centre = term->p[on_left ? 1 : 3];
    return slope->sigma <= MAX_GAUSSIAN_SIZE * extent;
}

static double gaussian_tail(const fdi_slope *slope, double x)
{
    return erfc(fabs(x - slope->centre) / slope->sigma * M_SQRT1_2);
}

/* From the differences of erfc and of the grade between two points. */
static fdi_mass gaussian_mass(const fdi_slope *slope, double tail, double drop)
{
    double area = ROOT_OF_HALF_PI * slope->sigma * tail;
    return (fdi_mass){area, (slope->centre - slope->origin) * area +
                                slope->direction * slope->sigma * slope->sigma * drop};
}

fdi_slope fdi_slope_make(const fdi_membership *membership, double a, double b, double origin,
                         double extent)
{
    double first = fdi_membership_limit(membership, a, b);
    double last = fdi_membership_limit(membership, b, a);
    fdi_slope slope = {.membership = membership,
                       .a = a,
                       .b = b,
                       .origin = origin,
                       .low = fmin(first, last),
                       .high = fmax(first, last),
                       .top = first > last ? a : b,
                       .direction = first > last ? 1 : -1};
    if (first == last || fdi_is_straight(membership)) {
        slope.kind = FDI_SLOPE_STRAIGHT;
        slope.run = first == last ? 0 : fmin((b - a) / (slope.high - slope.low), DBL_MAX);
    } else if (is_gaussian(&slope, extent)) {
        slope.kind = FDI_SLOPE_GAUSSIAN;
        slope.far_tail = gaussian_tail(&slope, first > last ? b : a);
    } else {
        slope.kind = FDI_SLOPE_CURVED;
    }
    slope.mass = fdi_slope_part(&slope, a, b);
    return slope;
}

double fdi_slope_grade(const fdi_slope *slope, double x)
{
    double from_foot = slope->direction > 0 ? slope->b - x : x - slope->a;
    double share = from_foot / (slope->b - slope->a);
    if (x <= slope->a || x >= slope->b)
        return share > 0.5 ? slope->high : slope->low;
    if (slope->kind == FDI_SLOPE_STRAIGHT)
        return slope->low + (slope->high - slope->low) * share;
    return fdi_membership_grade(slope->membership, x);
}

static double grade_at(const void *slope, double x)
{
    return fdi_slope_grade(slope, x);
}

double fdi_slope_position(const fdi_slope *slope, double grade)
{
    double x = 0;
    if (slope->kind == FDI_SLOPE_STRAIGHT)
        x = slope->top + slope->direction * (slope->high - grade) * slope->run;
    else if (slope->kind == FDI_SLOPE_GAUSSIAN)
        x = slope->centre + slope->direction * slope->sigma * sqrt(-2 * log(grade));
    else
        x = fdi_find_root((fdi_real_function){grade_at, slope}, grade, slope->a,
                          fdi_slope_grade(slope, slope->a), slope->b,
                          fdi_slope_grade(slope, slope->b));
    return fdi_smaller(fdi_larger(x, slope->a), slope->b);
}

double fdi_slope_noise(const fdi_slope *slope)
{
    bool cancels = slope->membership->is_negated || slope->membership->shape == FDI_DSIGMF;
    if (slope->kind != FDI_SLOPE_CURVED || !cancels)
        return 0;
    return 4 * DBL_EPSILON * (slope->membership->is_negated ? 1 : slope->high);
}

fdi_mass fdi_slope_part(const fdi_slope *slope, double from, double to)
{
    if (slope->kind == FDI_SLOPE_CURVED)
        return fdi_integrate_mass((fdi_real_function){grade_at, slope}, from, to, slope->origin,
                                  fdi_slope_noise(slope));
    double first = fdi_slope_grade(slope, from), last = fdi_slope_grade(slope, to);
    if (slope->kind == FDI_SLOPE_GAUSSIAN)
        return gaussian_mass(slope, fabs(gaussian_tail(slope, from) - gaussian_tail(slope, to)),
                             fabs(first - last));
    return fdi_trapezium_mass(from, first, to, last, slope->origin);
}

static fdi_mass flat_mass(const fdi_slope *slope, double length, double grade)
{
    double area = length * grade;
    return (fdi_mass){area, area * (slope->top - slope->origin + slope->direction * length / 2)};
}

fdi_mass fdi_slope_clipped(const fdi_slope *slope, double grade, fdi_gaussian_cut *cut)
{
    if (grade >= slope->high)
        return slope->mass;
    if (grade <= slope->low)
        return flat_mass(slope, slope->b - slope->a, grade);
    if (slope->kind != FDI_SLOPE_GAUSSIAN) {
        double x = fdi_slope_position(slope, grade);
        return fdi_mass_add(flat_mass(slope, fabs(x - slope->top), grade), 1,
                            slope->direction > 0 ? fdi_slope_part(slope, x, slope->b)
                                                 : fdi_slope_part(slope, slope->a, x));
    }
    if (cut->grade != grade) {
        double reduced = sqrt(-log(grade));
        *cut = (fdi_gaussian_cut){grade, M_SQRT2 * reduced, erfc(reduced)};
    }
    double length = slope->sigma * cut->distance - fabs(slope->top - slope->centre);
    return fdi_mass_add(flat_mass(slope, length, grade), 1,
                        gaussian_mass(slope, cut->tail - slope->far_tail, grade - slope->low));
}
