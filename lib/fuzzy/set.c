#include "fuzzy/set.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "fuzzy/number.h"
#include "numeric/sort.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

fdde_status fdi_set_adopt(fdde_status status, fdi_curve *grades, bool is_discrete, fdde_set **out)
{
    if (status == FDDE_OK)
        *out = fdi_duplicate(&(fdde_set){*grades, is_discrete}, 1, sizeof(fdde_set));
    if (*out)
        return FDDE_OK;
    fdi_curve_release(grades);
    return status == FDDE_OK ? FDDE_ERROR_MEMORY : status;
}

void fdde_set_free(fdde_set *set)
{
    if (set)
        fdi_curve_release(&set->grades);
    free(set);
}

static fdde_status check_table(const double *points, const double *grades, size_t count)
{
    if (count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a set needs at least one point");
    FDI_TRY(fdi_check_table_rows(count));
    FDI_TRY(fdi_check_all_finite("points", points, count));
    FDI_TRY(fdi_check_all_finite("grades", grades, count));
    for (size_t i = 0; i < count; i++) {
        FDI_TRY(fdi_check_magnitude("a point", points[i]));
        FDI_TRY(fdi_check_within("a grade", grades[i], 0, 1));
    }
    return FDDE_OK;
}

static fdde_status add_points(const double *points, const double *grades, size_t count,
                              fdi_curve *curve)
{
    for (size_t i = 0; i < count; i++)
        FDI_TRY(fdi_curve_add_knot(curve, points[i], grades[i], 0));
    if (count > 1)
        qsort(curve->knots, count, sizeof(fdi_knot), fdi_compare_doubles);
    for (size_t i = 1; i < count; i++)
        if (curve->knots[i].at == curve->knots[i - 1].at)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the point %s is given twice",
                            fdi_decimal_of(curve->knots[i].at).text);
    return FDDE_OK;
}

fdde_status fdde_set_discrete(const double *points, const double *grades, size_t count,
                              fdde_set **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(points);
    FDI_REQUIRE(grades);
    FDI_TRY(check_table(points, grades, count));
    fdi_curve curve = {0};
    return fdi_set_adopt(add_points(points, grades, count, &curve), &curve, true, out);
}

/* The lower grades at a repeated point go to the doubles next to it. */
static fdde_status add_vertices(const double *points, const double *grades, size_t count,
                                fdi_curve *curve)
{
    for (size_t first = 0, last = 0; first < count; first = ++last) {
        double x = points[first], top = grades[first];
        while (last + 1 < count && points[last + 1] == x)
            top = fmax(top, grades[++last]);
        if (first > 0 && grades[first] < top && !fdi_adjacent(curve->knots[curve->count - 1].at, x))
            FDI_TRY(fdi_curve_add_knot(curve, nextafter(x, -INFINITY), grades[first], 0));
        FDI_TRY(fdi_curve_add_knot(curve, x, top, 0));
        if (last + 1 < count && grades[last] < top && !fdi_adjacent(x, points[last + 1]))
            FDI_TRY(fdi_curve_add_knot(curve, nextafter(x, INFINITY), grades[last], 0));
    }
    return FDDE_OK;
}

fdde_status fdde_set_piecewise_linear(const double *points, const double *grades, size_t count,
                                      fdde_set **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(points);
    FDI_REQUIRE(grades);
    FDI_TRY(check_table(points, grades, count));
    FDI_TRY(fdi_check_sorted("points", points, count));
    fdi_curve curve = {0};
    return fdi_set_adopt(add_vertices(points, grades, count, &curve), &curve, false, out);
}

static fdde_status sample_number(void *context, double x, fdi_side_values *sample)
{
    const fdde_number *const *number = context;
    double grade = fdi_number_grade(*number, x);
    /* A long tail carries weight at tiny grades, so they keep their digits as far as exp lets them.
     */
    double scale = grade > 0 ? grade * (4 - 4 * log(grade)) : 0;
    *sample = (fdi_side_values){.value[FDI_GRADE] = grade, .scale[FDI_GRADE] = scale};
    return FDDE_OK;
}

static fdde_status add_corners(const fdde_number *number, fdi_breaks *breaks)
{
    const fdi_knot *knots = number->cuts.knots;
    for (size_t i = 0; i < number->cuts.count; i++) {
        for (int side = 0; side < FDI_SIDES; side++) {
            double x = knots[i].value[side], outermost = knots[0].value[side];
            FDI_TRY(fdi_breaks_add(breaks, x));
            /* An end that stays put over some levels is a jump in the grade. */
            if (i > 0 && x == knots[i - 1].value[side])
                FDI_TRY(fdi_breaks_add(breaks, nextafter(x, outermost)));
        }
    }
    fdi_breaks_sort(breaks);
    return FDDE_OK;
}

fdde_status fdde_set_from_number(const fdde_number *number, fdde_set **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(number);
    fdi_source source = {
        .sample = sample_number, .context = &number, .least_scale[FDI_GRADE] = 1e-20};
    /* Where a side is almost flat, the rounding of its values is much of the grade. */
    fdi_side_values middle = fdi_curve_sample(&number->cuts, 0.5);
    source.at_noise = 4 * DBL_EPSILON * fmax(middle.scale[FDI_LOW], middle.scale[FDI_HIGH]);
    FDI_AUTO(fdi_breaks) breaks = {0};
    FDI_TRY(add_corners(number, &breaks));
    fdi_curve grades = {0};
    return fdi_set_adopt(fdi_curve_fit(&source, &breaks, &grades), &grades, false, out);
}

fdi_side_values fdi_set_sample(const fdde_set *set, double x)
{
    const fdi_curve *grades = &set->grades;
    bool is_covered = set->is_discrete
                          ? grades->knots[fdi_curve_find(grades, x)].at == x
                          : x >= grades->knots[0].at && x <= grades->knots[grades->count - 1].at;
    return is_covered ? fdi_curve_sample(grades, x) : (fdi_side_values){0};
}

fdde_status fdde_set_membership(const fdde_set *set, double x, double *grade)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(set);
    FDI_REQUIRE(grade);
    FDI_TRY(fdi_check_finite("x", x));
    *grade = fdi_set_sample(set, x).value[FDI_GRADE];
    return FDDE_OK;
}

const fdi_knot *fdi_set_top(const fdde_set *set)
{
    const fdi_knot *top = set->grades.knots;
    for (size_t i = 1; i < set->grades.count; i++)
        if (set->grades.knots[i].value[FDI_GRADE] > top->value[FDI_GRADE])
            top = &set->grades.knots[i];
    return top;
}

fdde_status fdde_set_height(const fdde_set *set, double *height)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(set);
    FDI_REQUIRE(height);
    *height = fdi_set_top(set)->value[FDI_GRADE];
    return FDDE_OK;
}

static bool is_in_cut(const fdde_set *set, size_t knot, double alpha)
{
    double grade = set->grades.knots[knot].value[FDI_GRADE];
    return grade >= alpha && grade > 0;
}

/* Where the cut ends on the way from a knot inside it to a neighbour outside. */
static double edge_of_cut(const fdde_set *set, size_t inside, size_t outside, double alpha)
{
    const fdi_knot *knots = set->grades.knots;
    if (set->is_discrete || outside >= set->grades.count ||
        fdi_adjacent(knots[inside].at, knots[outside].at))
        return knots[inside].at;
    fdi_piece piece = fdi_curve_piece(&set->grades, fdi_size_max(inside, outside));
    return fdi_piece_argument_at(&piece, fdi_piece_solve(&piece, FDI_GRADE, alpha));
}

/* Writes the intervals that fit, and counts them all. */
static size_t list_cut(const fdde_set *set, double alpha, double *ends, size_t length)
{
    size_t count = 0;
    double high = -INFINITY;
    for (size_t first = 0, last = 0; first < set->grades.count; first = ++last) {
        if (!is_in_cut(set, first, alpha))
            continue;
        while (!set->is_discrete && last + 1 < set->grades.count && is_in_cut(set, last + 1, alpha))
            last++;
        double low = edge_of_cut(set, first, first > 0 ? first - 1 : SIZE_MAX, alpha);
        if (low > high && 2 * ++count <= length)
            ends[2 * count - 2] = low;
        high = edge_of_cut(set, last, last + 1, alpha);
        if (count > 0 && 2 * count <= length)
            ends[2 * count - 1] = high;
    }
    return count;
}

fdde_status fdde_set_cut(const fdde_set *set, double alpha, double *ends, size_t length,
                         size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(set);
    FDI_REQUIRE(count);
    if (length > 0)
        FDI_REQUIRE(ends);
    FDI_TRY(fdi_check_within("the level alpha", alpha, 0, 1));
    *count = list_cut(set, alpha, ends, length);
    return ends ? fdi_check_buffer("ends", length, 2 * *count) : FDDE_OK;
}
