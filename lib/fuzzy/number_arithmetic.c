#include "base/decimal.h"
#include "fuzzy/number.h"

#include <fuzzydde/arithmetic.h>
#include <math.h>

/* A value with the scale of its rounding error. */
typedef struct term {
    double value, scale;
} term;

typedef term (*operation_fn)(term a, term b);

typedef struct operands {
    const fdde_number *a, *b;
    operation_fn operation;
} operands;

static term sum(term a, term b)
{
    return (term){a.value + b.value, a.scale + b.scale};
}

static term difference(term a, term b)
{
    return (term){a.value - b.value, a.scale + b.scale};
}

static term product(term a, term b)
{
    return (term){a.value * b.value, a.scale * fabs(b.value) + b.scale * fabs(a.value)};
}

static term quotient(term a, term b)
{
    double value = a.value / b.value, divisor = fabs(b.value);
    return (term){value, a.scale / divisor + fabs(value) * (b.scale / divisor)};
}

/* corners[i][j] combines side i of the first cut with side j of the second. */
static void corners_at(const operands *pair, double level, term corners[FDI_SIDES][FDI_SIDES])
{
    fdi_side_values a = fdi_curve_sample(&pair->a->cuts, level);
    fdi_side_values b = fdi_curve_sample(&pair->b->cuts, level);
    for (int i = 0; i < FDI_SIDES; i++)
        for (int j = 0; j < FDI_SIDES; j++)
            corners[i][j] =
                pair->operation((term){a.value[i], a.scale[i]}, (term){b.value[j], b.scale[j]});
}

static fdi_side_values sample_of(term low, term high)
{
    return (fdi_side_values){{low.value, high.value}, {low.scale, high.scale}};
}

static fdde_status sample_range(void *context, double level, fdi_side_values *sample)
{
    term corners[FDI_SIDES][FDI_SIDES];
    corners_at(context, level, corners);
    term low = corners[0][0], high = low;
    for (int i = 1; i < FDI_SIDES * FDI_SIDES; i++) {
        term corner = corners[i / FDI_SIDES][i % FDI_SIDES];
        low = corner.value < low.value ? corner : low;
        high = corner.value > high.value ? corner : high;
    }
    *sample = sample_of(low, high);
    return FDDE_OK;
}

/* When both cuts hold 0, two corners compete for each end of their product. */
static fdde_status sample_corner_gaps(void *context, double level, fdi_side_values *sample)
{
    term corners[FDI_SIDES][FDI_SIDES];
    corners_at(context, level, corners);
    *sample = sample_of(difference(corners[FDI_LOW][FDI_HIGH], corners[FDI_HIGH][FDI_LOW]),
                        difference(corners[FDI_LOW][FDI_LOW], corners[FDI_HIGH][FDI_HIGH]));
    return FDDE_OK;
}

static fdde_status sample_like_sides(void *context, double level, fdi_side_values *sample)
{
    term corners[FDI_SIDES][FDI_SIDES];
    corners_at(context, level, corners);
    *sample = sample_of(corners[FDI_LOW][FDI_LOW], corners[FDI_HIGH][FDI_HIGH]);
    return FDDE_OK;
}

static fdde_status sample_number(void *context, double level, fdi_side_values *sample)
{
    const fdde_number *const *number = context;
    *sample = fdi_curve_sample(&(*number)->cuts, level);
    return FDDE_OK;
}

static bool straddles_zero(const fdde_number *number)
{
    return fdi_number_support(number)[FDI_LOW] < 0 && fdi_number_support(number)[FDI_HIGH] > 0;
}

/* The levels at which an end of a product or quotient passes from one corner to another. */
static fdde_status add_kinks(operands *pair, fdi_breaks *breaks)
{
    const fdde_number *numbers[] = {pair->a, pair->b};
    for (int i = 0; i < 2; i++)
        if (straddles_zero(numbers[i]))
            FDI_TRY(fdi_breaks_add_crossings(
                breaks, &(fdi_source){.sample = sample_number, .context = &numbers[i]}));
    if (!straddles_zero(pair->a) || !straddles_zero(pair->b))
        return FDDE_OK;
    fdi_source corner_gaps = {.sample = sample_corner_gaps, .context = pair, .over_levels = true};
    FDI_TRY(fdi_breaks_add_turns(breaks, &corner_gaps));
    return fdi_breaks_add_crossings(breaks, &corner_gaps);
}

static fdde_status combine(operands pair, fdde_number **out)
{
    fdi_source range = {.sample = sample_range, .context = &pair};
    FDI_TRY(fdi_check_no_overflow(&range));
    FDI_AUTO(fdi_breaks) breaks = {0};
    FDI_TRY(fdi_breaks_add_both(&breaks, &pair.a->cuts, &pair.b->cuts));
    if (pair.operation == product || pair.operation == quotient)
        FDI_TRY(add_kinks(&pair, &breaks));
    return fdi_number_fit(range, &breaks, out);
}

fdde_status fdde_number_add(const fdde_number *a, const fdde_number *b, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    return combine((operands){a, b, sum}, out);
}

fdde_status fdde_number_subtract(const fdde_number *a, const fdde_number *b, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    return combine((operands){a, b, difference}, out);
}

fdde_status fdde_number_multiply(const fdde_number *a, const fdde_number *b, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    return combine((operands){a, b, product}, out);
}

fdde_status fdi_check_divisor(const fdde_number *divisor)
{
    const double *support = fdi_number_support(divisor);
    if (support[FDI_LOW] <= 0 && support[FDI_HIGH] >= 0)
        return FDI_FAIL(FDDE_ERROR_DOMAIN, "division by a number whose support [%s, %s] holds 0",
                        fdi_decimal_of(support[FDI_LOW]).text,
                        fdi_decimal_of(support[FDI_HIGH]).text);
    return FDDE_OK;
}

fdde_status fdde_number_divide(const fdde_number *a, const fdde_number *b, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    FDI_TRY(fdi_check_divisor(b));
    return combine((operands){a, b, quotient}, out);
}

/* A negative factor makes the sides change places. */
static void map_knot(const fdi_curve *cuts, size_t index, double factor, double offset,
                     fdi_curve *image)
{
    const fdi_knot *knot = &cuts->knots[index];
    fdi_knot *mapped = &image->knots[index];
    size_t next = knot->first_bend;
    for (int side = 0; side < FDI_SIDES; side++) {
        int source = factor < 0 ? 1 - side : side;
        size_t first = knot->first_bend + (source == FDI_HIGH ? knot->bend_count[FDI_LOW] : 0);
        mapped->value[side] = factor * knot->value[source] + offset + 0.0;
        mapped->bend_count[side] = knot->bend_count[source];
        for (size_t k = 0; k < knot->bend_count[source]; k++)
            image->bends[next++] = factor * cuts->bends[first + k];
    }
}

fdde_status fdi_number_affine(const fdde_number *number, double factor, double offset,
                              fdde_number **out)
{
    const double *support = fdi_number_support(number);
    double ends[] = {factor * support[FDI_LOW] + offset, factor * support[FDI_HIGH] + offset};
    FDI_TRY(fdi_check_support(ends));
    if (ends[0] == ends[1])
        return fdde_number_crisp(ends[0], out);
    FDI_TRY(fdde_number_copy(&(fdde_number){.cuts = number->cuts}, out));
    for (size_t i = 0; i < number->cuts.count; i++)
        map_knot(&number->cuts, i, factor, offset, &(*out)->cuts);
    return FDDE_OK;
}

fdde_status fdde_number_scale(const fdde_number *number, double factor, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(number);
    FDI_TRY(fdi_check_magnitude("the factor", factor));
    return fdi_number_affine(number, factor, 0, out);
}

fdde_status fdde_number_translate(const fdde_number *number, double offset, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(number);
    FDI_TRY(fdi_check_magnitude("the offset", offset));
    return fdi_number_affine(number, 1, offset, out);
}

fdde_status fdde_number_distance(const fdde_number *a, const fdde_number *b, double *distance)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    FDI_REQUIRE(distance);
    operands pair = {a, b, difference};
    fdi_source gaps = {.sample = sample_like_sides, .context = &pair, .over_levels = true};
    FDI_AUTO(fdi_breaks) breaks = {0};
    FDI_TRY(fdi_breaks_add_both(&breaks, &a->cuts, &b->cuts));
    FDI_TRY(fdi_breaks_add_turns(&breaks, &gaps));
    *distance = 0;
    for (size_t i = 0; i < breaks.count; i++) {
        fdi_side_values gap;
        FDI_TRY(sample_like_sides(&pair, breaks.items[i], &gap));
        *distance = fmax(*distance, fmax(fabs(gap.value[FDI_LOW]), fabs(gap.value[FDI_HIGH])));
    }
    return FDDE_OK;
}
