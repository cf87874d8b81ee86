/* Interval type-2 numbers and Karnik and Mendel's centroid. */
#include "base/decimal.h"
#include "base/memory.h"
#include "fuzzy/measure/moments.h"
#include "fuzzy/number.h"
#include "fuzzy/set.h"

#include <math.h>
#include <stdlib.h>

static const double LEAST_HEIGHT = 1e-9;

/* A dozen are usual. Each sheds a share of the upper grades' mass, so tiny lower ones need more. */
enum {
    MOST_ITERATIONS = 10000
};

typedef struct footprint {
    const fdde_set *upper, *lower;
    bool has_area;
    double support[FDI_SIDES];
} footprint;

static fdi_moments moments_between(const footprint *f, const fdde_set *set, double from, double to)
{
    return f->has_area ? fdi_set_integrate(set, from, to) : fdi_set_sum(set, from, to);
}

/*
 * The centroid of the grades that are the upper ones on one side of a point and the lower ones on
 * the other, less that point. A lone point at the switch has no lever, so it may go to either side.
 */
static double shift_from(const footprint *f, int side, double point)
{
    const fdde_set *before = side == FDI_LOW ? f->upper : f->lower;
    const fdde_set *after = side == FDI_LOW ? f->lower : f->upper;
    double back = point - f->support[FDI_LOW], forth = f->support[FDI_HIGH] - point;
    fdi_moments left = moments_between(f, before, f->support[FDI_LOW], point);
    fdi_moments right = moments_between(f, after, point, f->support[FDI_HIGH]);
    double mass = left.of[0] + right.of[0];
    if (!f->has_area)
        mass -= fdi_set_sum(f->upper, point, point).of[0];
    if (!(mass > 0))
        return 0;
    return right.of[1] / mass * forth - (left.of[0] - left.of[1]) / mass * back;
}

/* The iteration is Newton's method on a concave or convex function, so it moves one way only. */
static fdde_status find_end(const footprint *f, int side, double *end)
{
    double point = f->support[1 - side];
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        double next = fdi_clamp(point + shift_from(f, side, point), point, f->support[side]);
        if (next == point) {
            *end = point;
            return FDDE_OK;
        }
        point = next;
    }
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "the type-2 centroid had not settled at %s after %d iterations",
                    fdi_decimal_of(point).text, MOST_ITERATIONS);
}

/* The outermost points that carry any weight: in a set with an area, lone points do not. */
static void find_support(footprint *f)
{
    const fdi_knot *knots = f->upper->grades.knots;
    for (size_t i = f->has_area; i < f->upper->grades.count; i++) {
        double from = knots[i - f->has_area].at;
        if (moments_between(f, f->upper, from, knots[i].at).of[0] > 0) {
            f->support[FDI_LOW] = fmin(f->support[FDI_LOW], from);
            f->support[FDI_HIGH] = knots[i].at;
        }
    }
}

fdde_status fdi_karnik_mendel(const fdde_set *upper, const fdde_set *lower, double *left,
                              double *right)
{
    footprint f = {upper, lower, fdi_set_has_area(upper), {INFINITY, -INFINITY}};
    find_support(&f);
    if (f.support[FDI_LOW] > f.support[FDI_HIGH])
        return FDI_FAIL(FDDE_ERROR_DOMAIN, "the upper set is empty, so there is no centroid");
    *left = f.support[FDI_LOW];
    *right = f.support[FDI_HIGH];
    /* With no lower weight, all the weight may lie at either end. */
    if (moments_between(&f, lower, *left, *right).of[0] == 0)
        return FDDE_OK;
    FDI_TRY(find_end(&f, FDI_LOW, left));
    FDI_TRY(find_end(&f, FDI_HIGH, right));
    if (*left > *right)
        *left = *right = *left + (*right - *left) / 2;
    return FDDE_OK;
}

/* The knot of either set at which the lower grade is furthest above the upper. */
static double worst_knot(const fdde_set *upper, const fdde_set *lower)
{
    const fdi_curve *curves[] = {&lower->grades, &upper->grades};
    double worst = 0, most = -INFINITY;
    for (size_t k = 0; k < FDI_COUNT(curves); k++)
        for (size_t i = 0; i < curves[k]->count; i++) {
            double x = curves[k]->knots[i].at;
            double excess = fdi_set_sample(lower, x).value[FDI_GRADE] -
                            fdi_set_sample(upper, x).value[FDI_GRADE];
            worst = excess > most ? x : worst;
            most = fmax(most, excess);
        }
    return worst;
}

static fdde_status check_inside(const fdde_set *upper, const fdde_set *lower)
{
    int is_subset = 0;
    FDI_TRY(fdde_set_is_subset(lower, upper, &is_subset));
    if (is_subset)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the lower grades exceed the upper ones near %s",
                    fdi_decimal_of(worst_knot(upper, lower)).text);
}

fdde_status fdde_set_type2_centroid(const fdde_set *upper, const fdde_set *lower, double *left,
                                    double *right)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(upper);
    FDI_REQUIRE(lower);
    FDI_REQUIRE(left);
    FDI_REQUIRE(right);
    if (upper->is_discrete != lower->is_discrete)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "only the %s set is discrete; both or neither must be",
                        upper->is_discrete ? "upper" : "lower");
    FDI_TRY(check_inside(upper, lower));
    return fdi_karnik_mendel(upper, lower, left, right);
}

static void scale_grades(fdde_set *set, double factor)
{
    fdi_curve *curve = &set->grades;
    for (size_t i = 0; i < curve->count; i++)
        curve->knots[i].value[FDI_GRADE] *= factor;
    for (size_t i = 0; i < curve->bend_count; i++)
        curve->bends[i] *= factor;
}

static fdde_status fill(fdde_type2 *number, const fdde_number *upper, const fdde_number *lower)
{
    FDI_TRY(fdde_number_copy(upper, &number->upper));
    FDI_TRY(fdde_number_copy(lower, &number->lower));
    FDI_TRY(fdde_set_from_number(upper, &number->upper_grades));
    FDI_TRY(fdde_set_from_number(lower, &number->lower_grades));
    scale_grades(number->lower_grades, number->height);
    return check_inside(number->upper_grades, number->lower_grades);
}

fdde_status fdde_type2_new(const fdde_number *upper, const fdde_number *lower, double height,
                           fdde_type2 **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(upper);
    FDI_REQUIRE(lower);
    FDI_TRY(fdi_check_within("the height", height, LEAST_HEIGHT, 1));
    fdde_type2 *number = fdi_duplicate(&(fdde_type2){.height = height}, 1, sizeof *number);
    fdde_status status = number ? fill(number, upper, lower) : FDDE_ERROR_MEMORY;
    return FDI_HAND_OVER(status, number, fdde_type2_free, out);
}

void fdde_type2_free(fdde_type2 *number)
{
    if (!number)
        return;
    fdde_number_free(number->upper);
    fdde_number_free(number->lower);
    fdde_set_free(number->upper_grades);
    fdde_set_free(number->lower_grades);
    free(number);
}

fdde_status fdde_type2_membership(const fdde_type2 *number, double x, double *upper, double *lower)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    FDI_REQUIRE(lower);
    FDI_REQUIRE(upper);
    FDI_TRY(fdde_number_membership(number->upper, x, upper));
    *lower = fmin(number->height * fdi_number_grade(number->lower, x), *upper);
    return FDDE_OK;
}

fdde_status fdde_type2_centroid(const fdde_type2 *number, double *left, double *right)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    FDI_REQUIRE(left);
    FDI_REQUIRE(right);
    return fdi_karnik_mendel(number->upper_grades, number->lower_grades, left, right);
}
