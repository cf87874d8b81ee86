/* Sampled data as a function that model text can call. */
#include "base/decimal.h"
#include "model/builder.h"
#include "model/size_limits.h"
#include "numeric/sort.h"
#include "numeric/spline.h"

#include <float.h>
#include <math.h>

/* t - tau is rounded, so it may miss the first sample by a few units in the last place. */
static const double RELATIVE_SLACK = 64 * DBL_EPSILON;

typedef struct samples {
    const double *times, *values, *slopes;
    size_t count;
    fdde_interpolation interpolation;
    double slack;
} samples;

typedef struct point {
    double value, slope;
} point;

/* The last piece that starts at or before the time. */
static size_t piece_holding(const samples *table, double time)
{
    size_t i = fdi_lower_bound(table->times + 1, table->count - 2, sizeof time, time);
    return i + (i + 2 < table->count && table->times[i + 1] == time);
}

static point point_at(const samples *table, double time)
{
    double first = table->times[0], last = table->times[table->count - 1];
    if (!(time >= first - table->slack && time <= last + table->slack))
        return (point){NAN, NAN};
    time = fmin(fmax(time, first), last);
    size_t i = piece_holding(table, time);
    const double *values = table->values + i;
    if (table->interpolation == FDDE_INTERPOLATION_STEP)
        return (point){values[time == last], 0};

    double width = table->times[i + 1] - table->times[i], s = (time - table->times[i]) / width;
    double secant = (values[1] - values[0]) / width;
    point line = {s < 1 ? values[0] + s * (values[1] - values[0]) : values[1], secant};
    if (table->interpolation == FDDE_INTERPOLATION_LINEAR)
        return line;
    double left = table->slopes[i] - secant, right = table->slopes[i + 1] - secant;
    return (point){line.value + width * s * (1 - s) * (left * (1 - s) - right * s),
                   secant + left * (1 - s) * (1 - 3 * s) + right * s * (3 * s - 2)};
}

static int evaluate_values(const void *context, size_t count, const double *inputs, double *outputs,
                           double *scratch)
{
    (void)scratch;
    for (size_t i = 0; i < count; i++)
        outputs[i] = point_at(context, inputs[i]).value;
    return FDDE_CALLBACK_OK;
}

static int evaluate_slopes(const void *context, size_t count, const double *inputs, double *outputs,
                           double *scratch)
{
    (void)scratch;
    for (size_t i = 0; i < count; i++)
        outputs[i] = point_at(context, inputs[i]).slope;
    return FDDE_CALLBACK_OK;
}

static fdde_status check_samples(const samples *table)
{
    if (table->count < 2)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "at least 2 samples are needed, but count is %zu",
                        table->count);
    if (table->count > FDI_MAX_SAMPLES)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "there may be %d samples, not %zu", FDI_MAX_SAMPLES,
                        table->count);
    if ((unsigned)table->interpolation > FDDE_INTERPOLATION_CUBIC)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is no interpolation", (int)table->interpolation);
    FDI_TRY(fdi_check_sorted("times", table->times, table->count));
    for (size_t i = 1; i < table->count; i++)
        if (table->times[i] == table->times[i - 1])
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "times[%zu] and times[%zu] are both %s", i - 1, i,
                            fdi_decimal_of(table->times[i]).text);
    FDI_TRY(
        fdi_check_finite("the span of times", table->times[table->count - 1] - table->times[0]));
    return fdi_check_all_finite("values", table->values, table->count);
}

static fdde_status keep_samples(fdi_arena *arena, samples table, const samples **out)
{
    size_t count = table.count;
    table.slack = RELATIVE_SLACK * fmax(fabs(table.times[0]), fabs(table.times[count - 1]));
    if (table.interpolation == FDDE_INTERPOLATION_CUBIC) {
        double *slopes = fdi_arena_allocate(arena, count, sizeof *slopes);
        if (!slopes)
            return FDDE_ERROR_MEMORY;
        FDI_TRY(fdi_spline_slopes(table.times, table.values, count, slopes));
        FDI_TRY(fdi_check_all_finite("the spline's slopes", slopes, count));
        table.slopes = slopes;
    }
    table.times = fdi_arena_duplicate(arena, table.times, count, sizeof(double));
    table.values = fdi_arena_duplicate(arena, table.values, count, sizeof(double));
    *out = fdi_arena_duplicate(arena, &table, 1, sizeof table);
    return table.times && table.values && *out ? FDDE_OK : FDDE_ERROR_MEMORY;
}

static const char *describe_domain(fdi_arena *arena, const samples *table)
{
    char text[2 * sizeof(fdi_decimal) + 32];
    size_t length = fdi_format(text, sizeof text, "its samples cover [%s, %s]",
                               fdi_decimal_of(table->times[0]).text,
                               fdi_decimal_of(table->times[table->count - 1]).text);
    return fdi_arena_text(arena, text, length);
}

static fdde_status bind(fdi_recipe *recipe, const char *name, const samples *table)
{
    fdi_function slopes = {.name = fdi_function_label(recipe, "the function", name),
                           .input_count = 1,
                           .output_count = 1,
                           .evaluate = evaluate_slopes,
                           .context = table,
                           .batched = true,
                           .thread_safe = true,
                           .domain = describe_domain(fdi_recipe_arena(recipe), table)};
    if (!slopes.name || !slopes.domain)
        return FDDE_ERROR_MEMORY;
    static const int knot_orders[] = {[FDDE_INTERPOLATION_STEP] = 0,
                                      [FDDE_INTERPOLATION_LINEAR] = 1,
                                      [FDDE_INTERPOLATION_CUBIC] = 3};
    fdi_function values = slopes;
    values.evaluate = evaluate_values;
    values.knots = table->times;
    values.knot_count = table->count;
    values.knot_order = knot_orders[table->interpolation];
    values.jacobian = (uint32_t)recipe->function_count;
    values.jacobian_count = 1;
    if (table->interpolation == FDDE_INTERPOLATION_LINEAR) {
        slopes.knots = table->times;
        slopes.knot_count = table->count;
    }
    FDI_TRY(fdi_recipe_add_function(recipe, slopes));
    FDI_TRY(fdi_recipe_bind(recipe, name, recipe->function_count, 0));
    return fdi_recipe_add_function(recipe, values);
}

fdde_status fdde_builder_bind_samples(fdde_builder *builder, const char *name, const double *times,
                                      const double *values, size_t count,
                                      fdde_interpolation interpolation)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_REQUIRE(name);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    samples given = {
        .times = times, .values = values, .count = count, .interpolation = interpolation};
    FDI_TRY(check_samples(&given));
    fdi_recipe grown = builder->recipe;
    const samples *table = NULL;
    FDI_TRY(keep_samples(fdi_recipe_arena(&grown), given, &table));
    FDI_TRY(bind(&grown, name, table));
    builder->recipe = grown;
    return FDDE_OK;
}
