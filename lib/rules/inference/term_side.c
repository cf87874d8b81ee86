#include "rules/inference/term_side.h"

#include "numeric/roots.h"

#include <float.h>
#include <math.h>

static const double ROOT_OF_HALF_PI = 1.2533141373155003;

/* The closed form of a Gaussian that is much wider than the range would lose digits. */
static const double MAX_GAUSSIAN_SIZE = 10;

static bool is_gaussian(fdi_term_side *side, double extent)
{
    const fdi_membership *term = side->membership;
    bool on_left = side->a<term->p[1], on_right = side->b> term->p[3];
    if ((term->shape != FDI_GAUSSMF && term->shape != FDI_GAUSS2MF) || term->is_negated ||
        on_left == on_right)
        return false;
    side->sigma = fabs(term->p[on_left ? 0 : 2]);
    side->centre = term->p[on_left ? 1 : 3];
    return side->sigma <= MAX_GAUSSIAN_SIZE * extent;
}

static double gaussian_tail(const fdi_term_side *side, double x)
{
    return erfc(fabs(x - side->centre) / side->sigma * M_SQRT1_2);
}

/* From the differences of erfc and of the grade between two points. */
static fdi_mass gaussian_mass(const fdi_term_side *side, double tail, double drop)
{
    double area = ROOT_OF_HALF_PI * side->sigma * tail;
    return (fdi_mass){area, (side->centre - side->origin) * area +
                                side->direction * side->sigma * side->sigma * drop};
}

fdi_term_side fdi_term_side_make(const fdi_membership *membership, double a, double b,
                                 double origin, double extent)
{
    double first = fdi_membership_limit(membership, a, b);
    double last = fdi_membership_limit(membership, b, a);
    fdi_term_side side = {.membership = membership,
                          .a = a,
                          .b = b,
                          .origin = origin,
                          .low = fmin(first, last),
                          .high = fmax(first, last),
                          .top = first > last ? a : b,
                          .direction = first > last ? 1 : -1};
    if (first == last || fdi_is_straight(membership)) {
        side.kind = FDI_TERM_SIDE_STRAIGHT;
        side.run = first == last ? 0 : fmin((b - a) / (side.high - side.low), DBL_MAX);
    } else if (is_gaussian(&side, extent)) {
        side.kind = FDI_TERM_SIDE_GAUSSIAN;
        side.far_tail = gaussian_tail(&side, first > last ? b : a);
    } else {
        side.kind = FDI_TERM_SIDE_CURVED;
    }
    side.mass = fdi_term_side_part(&side, a, b);
    return side;
}

double fdi_term_side_grade(const fdi_term_side *side, double x)
{
    double from_foot = side->direction > 0 ? side->b - x : x - side->a;
    double share = from_foot / (side->b - side->a);
    if (x <= side->a || x >= side->b)
        return share > 0.5 ? side->high : side->low;
    if (side->kind == FDI_TERM_SIDE_STRAIGHT)
        return side->low + (side->high - side->low) * share;
    return fdi_membership_grade(side->membership, x);
}

static double grade_at(const void *side, double x)
{
    return fdi_term_side_grade(side, x);
}

double fdi_term_side_position(const fdi_term_side *side, double grade)
{
    double x = 0;
    if (side->kind == FDI_TERM_SIDE_STRAIGHT)
        x = side->top + side->direction * (side->high - grade) * side->run;
    else if (side->kind == FDI_TERM_SIDE_GAUSSIAN)
        x = side->centre + side->direction * side->sigma * sqrt(-2 * log(grade));
    else
        x = fdi_find_root((fdi_real_function){grade_at, side}, grade, side->a,
                          fdi_term_side_grade(side, side->a), side->b,
                          fdi_term_side_grade(side, side->b));
    return fdi_within(x, side->a, side->b);
}

double fdi_term_side_noise(const fdi_term_side *side)
{
    bool cancels = side->membership->is_negated || side->membership->shape == FDI_DSIGMF;
    if (side->kind != FDI_TERM_SIDE_CURVED || !cancels)
        return 0;
    return 4 * DBL_EPSILON * (side->membership->is_negated ? 1 : side->high);
}

fdi_mass fdi_term_side_part(const fdi_term_side *side, double from, double to)
{
    if (side->kind == FDI_TERM_SIDE_CURVED)
        return fdi_integrate_mass((fdi_real_function){grade_at, side}, from, to, side->origin,
                                  fdi_term_side_noise(side));
    double first = fdi_term_side_grade(side, from), last = fdi_term_side_grade(side, to);
    if (side->kind == FDI_TERM_SIDE_GAUSSIAN)
        return gaussian_mass(side, fabs(gaussian_tail(side, from) - gaussian_tail(side, to)),
                             fabs(first - last));
    return fdi_trapezium_mass(from, first, to, last, side->origin);
}

static fdi_mass flat_mass(const fdi_term_side *side, double length, double grade)
{
    double area = length * grade;
    return (fdi_mass){area, area * (side->top - side->origin + side->direction * length / 2)};
}

fdi_mass fdi_term_side_clipped(const fdi_term_side *side, double grade, fdi_gaussian_cut *cut)
{
    if (grade >= side->high)
        return side->mass;
    if (grade <= side->low)
        return flat_mass(side, side->b - side->a, grade);
    if (side->kind != FDI_TERM_SIDE_GAUSSIAN) {
        double x = fdi_term_side_position(side, grade);
        return fdi_mass_add(flat_mass(side, fabs(x - side->top), grade), 1,
                            side->direction > 0 ? fdi_term_side_part(side, x, side->b)
                                                : fdi_term_side_part(side, side->a, x));
    }
    if (cut->grade != grade) {
        double reduced = sqrt(-log(grade));
        *cut = (fdi_gaussian_cut){grade, M_SQRT2 * reduced, erfc(reduced)};
    }
    double length = side->sigma * cut->distance - fabs(side->top - side->centre);
    return fdi_mass_add(flat_mass(side, length, grade), 1,
                        gaussian_mass(side, cut->tail - side->far_tail, grade - side->low));
}
