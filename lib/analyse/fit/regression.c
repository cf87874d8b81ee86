/* Straight lines by least squares, and the growth laws that can be read from them. */
#include "base/decimal.h"
#include "base/memory.h"
#include "numeric/sort.h"

#include <float.h>
#include <fuzzydde/regression.h>
#include <math.h>
#include <stdlib.h>

enum {
    ITEM_COUNT = FDDE_REGRESSION_EXPONENT + 1,
    MAX_POINTS = 10000000,
    MAX_EXPONENTS = 100000
};

struct fdde_regression {
    double items[ITEM_COUNT]; /* not finite where the data leave one undefined */
    bool has_law;
    size_t scan_count;
    double scan[];
};

typedef struct data_point {
    double x, y;
} data_point;

typedef struct points {
    data_point *items;
    size_t count;
} points;

static fdde_status check_points(const double *times, const double *values, size_t count,
                                size_t needed, bool are_sizes)
{
    if (count > MAX_POINTS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a regression takes up to %d points, not %zu", MAX_POINTS,
                        count);
    size_t present = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        present++;
        if (fdi_check_finite("the time", times[i]) != FDDE_OK ||
            (are_sizes ? fdi_check_positive : fdi_check_finite)("the value", values[i]) != FDDE_OK)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "point %zu: %s", i, fdde_last_error());
    }
    if (present < needed)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "too few data: %zu values are needed, but %zu given",
                        needed, present);
    return FDDE_OK;
}

/* The points that are not missing, with room for as many again. */
static points gather(const double *times, const double *values, size_t count)
{
    points data = {fdi_allocate(count, 2 * sizeof(data_point)), 0};
    for (size_t i = 0; data.items && i < count; i++)
        if (!isnan(values[i]))
            data.items[data.count++] = (data_point){times[i], values[i]};
    return data;
}

/* Sums are taken from the first point, so that equal values have exactly their own mean. */
static data_point mean_of(points data)
{
    data_point first = data.items[0], sum = {0, 0};
    for (size_t i = 0; i < data.count; i++) {
        sum.x += (data.items[i].x - first.x) / (double)data.count;
        sum.y += (data.items[i].y - first.y) / (double)data.count;
    }
    return (data_point){first.x + sum.x, first.y + sum.y};
}

/* Centres the points and scales them to at most 1, so that their squares keep every digit. */
static data_point standardise(points data, data_point mean)
{
    data_point reach = {0, 0};
    for (size_t i = 0; i < data.count; i++) {
        reach.x = fmax(reach.x, fabs(data.items[i].x - mean.x));
        reach.y = fmax(reach.y, fabs(data.items[i].y - mean.y));
    }
    for (size_t i = 0; i < data.count; i++)
        data.items[i] = (data_point){(data.items[i].x - mean.x) / reach.x,
                                     reach.y > 0 ? (data.items[i].y - mean.y) / reach.y : 0};
    return reach;
}

/* Fills in the items of the line. The points are spoilt. `abscissa` is for messages. */
static fdde_status fit_line(points data, const char *abscissa, double *items)
{
    const data_point mean = mean_of(data), reach = standardise(data, mean);
    if (reach.x <= 4 * DBL_EPSILON * fabs(mean.x) && isfinite(mean.x))
        return FDI_FAIL(FDDE_ERROR_DOMAIN, "the line has no slope, because %s is %s at every point",
                        abscissa, fdi_decimal_of(mean.x).text);
    double xx = 0, xy = 0, yy = 0, misfit = 0, count = (double)data.count;
    for (size_t i = 0; i < data.count; i++) {
        xx += data.items[i].x * data.items[i].x;
        xy += data.items[i].x * data.items[i].y;
        yy += data.items[i].y * data.items[i].y;
    }
    for (size_t i = 0; i < data.count; i++) {
        double residual = data.items[i].y - xy / xx * data.items[i].x;
        misfit += residual * residual;
    }
    double scatter = data.count > 2 ? reach.y * sqrt(misfit / (count - 2)) : NAN;
    items[FDDE_REGRESSION_SLOPE] = xy / xx * reach.y / reach.x;
    items[FDDE_REGRESSION_INTERCEPT] = mean.y - items[FDDE_REGRESSION_SLOPE] * mean.x;
    items[FDDE_REGRESSION_SLOPE_ERROR] = scatter / sqrt(xx) / reach.x;
    items[FDDE_REGRESSION_INTERCEPT_ERROR] =
        hypot(scatter / sqrt(count), mean.x * items[FDDE_REGRESSION_SLOPE_ERROR]);
    items[FDDE_REGRESSION_R_SQUARED] = yy > 0 ? 1 - misfit / yy : NAN;
    if (!isfinite(items[FDDE_REGRESSION_INTERCEPT]))
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "the line against %s overflows: change units",
                        abscissa);
    return FDDE_OK;
}

/* Frees the points, and hands over the result if all went well. */
static fdde_status conclude(fdde_status status, points data, fdde_regression *result,
                            fdde_regression **out)
{
    free(data.items);
    if (status == FDDE_OK)
        *out = result;
    else
        free(result);
    return status;
}

fdde_status fdde_regression_linear(const double *times, const double *values, size_t count,
                                   fdde_regression **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    FDI_TRY(check_points(times, values, count, 2, false));
    points data = gather(times, values, count);
    fdde_regression *result = fdi_allocate(1, sizeof *result);
    return conclude(data.items && result ? fit_line(data, "the time", result->items)
                                         : FDDE_ERROR_MEMORY,
                    data, result, out);
}

static fdde_status fit_logits(points data, double capacity, fdde_regression *result)
{
    bool is_below = data.items[0].y < capacity;
    for (size_t i = 0; i < data.count; i++) {
        double size = data.items[i].y;
        if (size == capacity || (size < capacity) != is_below)
            return FDI_FAIL(FDDE_ERROR_DOMAIN,
                            "a logistic curve never reaches or crosses its capacity, %s, but the "
                            "value at time %s is %s",
                            fdi_decimal_of(capacity).text, fdi_decimal_of(data.items[i].x).text,
                            fdi_decimal_of(size).text);
        data.items[i].y = log(size) - log(fabs(capacity - size) / capacity);
    }
    FDI_TRY(fit_line(data, "the time", result->items));
    result->has_law = true;
    result->items[FDDE_REGRESSION_RATE] = result->items[FDDE_REGRESSION_SLOPE];
    result->items[FDDE_REGRESSION_CAPACITY] = capacity;
    result->items[FDDE_REGRESSION_EXPONENT] = 1;
    return FDDE_OK;
}

fdde_status fdde_regression_logit(const double *times, const double *values, size_t count,
                                  double capacity, fdde_regression **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    FDI_TRY(fdi_check_positive("the capacity", capacity));
    FDI_TRY(check_points(times, values, count, 2, true));
    points data = gather(times, values, count);
    fdde_regression *result = fdi_allocate(1, sizeof *result);
    return conclude(data.items && result ? fit_logits(data, capacity, result) : FDDE_ERROR_MEMORY,
                    data, result, out);
}

static fdde_status fit_rates(points sizes, double exponent, double *items)
{
    points rates = {sizes.items + sizes.count, sizes.count};
    for (size_t i = 0; i < sizes.count; i++) {
        const data_point *pair = &sizes.items[i + 1 < sizes.count ? i : i - 1];
        double size = sizes.items[i].y;
        rates.items[i] = (data_point){exponent == 0 ? log(size) : pow(size, exponent),
                                      (pair[1].y - pair[0].y) / (pair[1].x - pair[0].x) / size};
    }
    char abscissa[48];
    fdi_format(abscissa, sizeof abscissa, "P^%s", fdi_decimal_of(exponent).text);
    FDI_TRY(fit_line(rates, exponent == 0 ? "log P" : abscissa, items));

    /* The capacity is where the rate falls through 0. */
    double slope = items[FDDE_REGRESSION_SLOPE], root = -items[FDDE_REGRESSION_INTERCEPT] / slope;
    double capacity = exponent == 0 ? exp(root) : root > 0 ? pow(root, 1 / exponent) : NAN;
    bool falls = exponent < 0 ? slope > 0 : slope < 0;
    items[FDDE_REGRESSION_RATE] = exponent == 0 ? -slope : items[FDDE_REGRESSION_INTERCEPT];
    items[FDDE_REGRESSION_EXPONENT] = exponent;
    items[FDDE_REGRESSION_CAPACITY] = falls ? capacity : NAN;
    return FDDE_OK;
}

static fdde_status scan_exponents(points sizes, const double *exponents, size_t count,
                                  fdde_regression *result)
{
    qsort(sizes.items, sizes.count, sizeof *sizes.items, fdi_compare_doubles);
    for (size_t i = 1; i < sizes.count; i++)
        if (sizes.items[i].x == sizes.items[i - 1].x)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "the time %s comes twice, which gives no rate: average its values",
                            fdi_decimal_of(sizes.items[i].x).text);
    size_t best = 0;
    for (size_t i = 0; i < count; i++) {
        FDI_TRY(fit_rates(sizes, exponents[i], result->items));
        result->scan[i] = result->items[FDDE_REGRESSION_R_SQUARED];
        if (result->scan[i] > result->scan[best])
            best = i;
    }
    result->has_law = true;
    result->scan_count = count;
    return fit_rates(sizes, exponents[best], result->items);
}

fdde_status fdde_regression_per_capita(const double *times, const double *values, size_t count,
                                       const double *exponents, size_t exponent_count,
                                       fdde_regression **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    FDI_REQUIRE(exponents);
    if (exponent_count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "exponents is empty: give at least one, such as 1");
    if (exponent_count > MAX_EXPONENTS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a scan takes up to %d exponents, not %zu", MAX_EXPONENTS,
                        exponent_count);
    FDI_TRY(fdi_check_all_finite("exponents", exponents, exponent_count));
    FDI_TRY(check_points(times, values, count, 3, true));
    points data = gather(times, values, count);
    fdde_regression *result = fdi_allocate(1, sizeof *result + exponent_count * sizeof(double));
    return conclude(data.items && result ? scan_exponents(data, exponents, exponent_count, result)
                                         : FDDE_ERROR_MEMORY,
                    data, result, out);
}

void fdde_regression_free(fdde_regression *regression)
{
    free(regression);
}

static const char *why_undefined(fdde_regression_item item)
{
    switch (item) {
    case FDDE_REGRESSION_R_SQUARED: return "R^2 is undefined, because the line's data do not vary";
    case FDDE_REGRESSION_CAPACITY:
        return "there is no capacity: the per-capita rate does not fall to 0 as the size grows";
    default: return "too few data: a standard error needs at least three points";
    }
}

fdde_status fdde_regression_value(const fdde_regression *regression, fdde_regression_item item,
                                  double *value)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(regression);
    FDI_REQUIRE(value);
    if ((unsigned)item >= ITEM_COUNT)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is not an fdde_regression_item", (int)item);
    if (item >= FDDE_REGRESSION_RATE && !regression->has_law)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "a trend has no rate, capacity or exponent");
    if (!isfinite(regression->items[item]))
        return FDI_FAIL(FDDE_ERROR_DOMAIN, "%s", why_undefined(item));
    *value = regression->items[item];
    return FDDE_OK;
}

fdde_status fdde_regression_scan(const fdde_regression *regression, double *r_squared,
                                 size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(regression);
    FDI_REQUIRE(r_squared);
    if (regression->scan_count == 0)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "only a per-capita regression scans exponents");
    FDI_TRY(fdi_check_buffer("r_squared", length, regression->scan_count));
    for (size_t i = 0; i < regression->scan_count; i++)
        r_squared[i] = regression->scan[i];
    return FDDE_OK;
}
