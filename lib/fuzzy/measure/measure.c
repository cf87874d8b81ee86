/* Makes fuzzy measures, and measures unions of intervals. */
#include "fuzzy/measure/measure.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "base/status.h"
#include "fuzzy/set.h"
#include "numeric/sort.h"

#include <math.h>
#include <stdlib.h>

/* How far rounding may take a user's measure beyond [0, 1], or from 1 for the universe. */
static const double CALLBACK_ROUNDING = 1e-12;

static double highest_grade(const fdde_set *set, double from, double to)
{
    double highest =
        fmax(fdi_set_sample(set, from).value[FDI_GRADE], fdi_set_sample(set, to).value[FDI_GRADE]);
    const fdi_knot *knots = set->grades.knots;
    for (size_t i = fdi_curve_find(&set->grades, from); i < set->grades.count && knots[i].at <= to;
         i++)
        if (knots[i].at >= from)
            highest = fmax(highest, knots[i].value[FDI_GRADE]);
    return highest;
}

fdi_moments fdi_measure_moments(const fdde_measure *measure, double from, double to)
{
    fdi_moments sums = measure->kind == FDI_MEASURE_DENSITY
                           ? fdi_set_integrate(measure->grades, from, to)
                           : fdi_set_sum(measure->grades, from, to);
    for (size_t k = 0; k < FDI_COUNT(sums.of); k++)
        sums.of[k] /= measure->total;
    return sums;
}

static fdde_status ask_callback(const fdde_measure *measure, const double *ends, size_t count,
                                double *value)
{
    *value = NAN;
    FDI_TRY(
        fdi_check_callback("the measure", measure->callback(ends, count, value, measure->data)));
    if (!(*value >= -CALLBACK_ROUNDING && *value <= 1 + CALLBACK_ROUNDING))
        return FDI_FAIL(FDDE_ERROR_DOMAIN,
                        "the measure gave %s, which is not from 0 to 1, for a set from %s to %s",
                        fdi_decimal_of(*value).text, fdi_decimal_of(ends[0]).text,
                        fdi_decimal_of(ends[2 * count - 1]).text);
    return FDDE_OK;
}

fdde_status fdi_measure_of(const fdde_measure *measure, const double *ends, size_t count,
                           double *value)
{
    double found = 0;
    if (measure->kind == FDI_MEASURE_CALLBACK && count > 0)
        FDI_TRY(ask_callback(measure, ends, count, &found));
    for (size_t i = 0; i < count && measure->kind != FDI_MEASURE_CALLBACK; i++) {
        double from = ends[2 * i], to = ends[2 * i + 1];
        if (measure->kind == FDI_MEASURE_POSSIBILITY)
            found = fmax(found, highest_grade(measure->grades, from, to));
        else if (measure->kind == FDI_MEASURE_DENSITY)
            found += fdi_set_integrate(measure->grades, from, to).of[0];
        else
            found += fdi_set_sum(measure->grades, from, to).of[0];
    }
    *value = fdi_clamp(found / measure->total, 0, 1);
    return FDDE_OK;
}

fdde_status fdde_measure_of(const fdde_measure *measure, const double *ends, size_t count,
                            double *value)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(measure);
    FDI_REQUIRE(value);
    if (count > 0)
        FDI_REQUIRE(ends);
    FDI_TRY(fdi_check_count("ends", fdi_size_product(count, 2)));
    for (size_t i = 0; i < count; i++)
        if (!(ends[2 * i] <= ends[2 * i + 1]) || (i > 0 && ends[2 * i] <= ends[2 * i - 1]))
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "intervals must be disjoint and rise, but interval %zu is [%s, %s]", i,
                            fdi_decimal_of(ends[2 * i]).text, fdi_decimal_of(ends[2 * i + 1]).text);
    return fdi_measure_of(measure, ends, count, value);
}

void fdde_measure_free(fdde_measure *measure)
{
    if (!measure)
        return;
    fdde_set_free(measure->grades);
    free(measure->universe);
    free(measure);
}

static fdde_status find_total(fdde_measure *measure)
{
    const double *ends = measure->universe;
    double from = ends[0], to = ends[2 * measure->interval_count - 1], whole = 0;
    measure->height = highest_grade(measure->grades, from, to);
    measure->total = 1;
    if (measure->kind == FDI_MEASURE_CALLBACK) {
        FDI_TRY(fdi_measure_of(measure, ends, measure->interval_count, &whole));
        if (whole < 1 - CALLBACK_ROUNDING)
            return FDI_FAIL(FDDE_ERROR_DOMAIN, "a measure must give its universe 1, but gave %s",
                            fdi_decimal_of(whole).text);
        return FDDE_OK;
    }
    measure->total = measure->kind == FDI_MEASURE_POSSIBILITY
                         ? measure->height
                         : fdi_measure_moments(measure, from, to).of[0];
    return fdi_check_positive("the area under the grades", measure->total);
}

static fdde_status fill(fdde_measure *measure, const fdde_set *grades)
{
    fdi_curve copy = {0};
    FDI_TRY(fdi_set_adopt(fdi_curve_copy(&grades->grades, &copy), &copy, grades->is_discrete,
                          &measure->grades));
    size_t *count = &measure->interval_count;
    FDI_TRY(fdde_set_cut(grades, 0, NULL, 0, count));
    if (*count == 0)
        return FDI_FAIL(FDDE_ERROR_DOMAIN, "the set is empty, so it makes no measure");
    measure->universe = fdi_allocate(*count, 2 * sizeof(double));
    if (!measure->universe)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdde_set_cut(grades, 0, measure->universe, 2 * *count, count));
    return find_total(measure);
}

static fdde_status make(fdde_measure model, const fdde_set *grades, fdde_measure **out)
{
    fdde_measure *measure = fdi_duplicate(&model, 1, sizeof model);
    fdde_status status = measure ? fill(measure, grades) : FDDE_ERROR_MEMORY;
    return FDI_HAND_OVER(status, measure, fdde_measure_free, out);
}

fdde_status fdde_measure_possibility(const fdde_set *grades, fdde_measure **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(grades);
    return make((fdde_measure){.kind = FDI_MEASURE_POSSIBILITY}, grades, out);
}

fdde_status fdde_measure_density(const fdde_set *grades, fdde_measure **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(grades);
    fdi_measure_kind kind = fdi_set_has_area(grades) ? FDI_MEASURE_DENSITY : FDI_MEASURE_WEIGHTS;
    return make((fdde_measure){.kind = kind}, grades, out);
}

fdde_status fdde_measure_from_callback(fdde_measure_fn callback, void *data,
                                       const fdde_set *universe, fdde_measure **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(callback);
    FDI_REQUIRE(universe);
    return make((fdde_measure){.kind = FDI_MEASURE_CALLBACK, .callback = callback, .data = data},
                universe, out);
}

fdde_status fdde_measure_counting(const double *points, size_t count, fdde_measure **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(points);
    if (count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a counting measure needs at least one point");
    FDI_TRY(fdi_check_table_rows(count));
    FDI_TRY(fdi_check_all_finite("points", points, count));
    FDI_AUTO_FREE double *sorted = fdi_duplicate(points, count, sizeof *points);
    if (!sorted)
        return FDDE_ERROR_MEMORY;
    qsort(sorted, count, sizeof *sorted, fdi_compare_doubles);
    /* A power of two keeps the sums exact and the grades below 1. */
    static const double one = 0x1p-20;
    FDI_AUTO(fdi_curve) tallies = {0};
    for (size_t i = 0; i < count; i++) {
        FDI_TRY(fdi_check_magnitude("a point", sorted[i]));
        if (i > 0 && sorted[i] == sorted[i - 1])
            tallies.knots[tallies.count - 1].value[FDI_GRADE] += one;
        else
            FDI_TRY(fdi_curve_add_knot(&tallies, sorted[i], one, 0));
    }
    return fdde_measure_density(&(fdde_set){tallies, true}, out);
}
