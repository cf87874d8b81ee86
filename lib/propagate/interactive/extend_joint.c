/* The sup-J extension of a function: the union of its extensions over the joint's mappings. */
#include "fuzzy/joint/trace.h"
#include "propagate/interactive/covering.h"

#include <fuzzydde/interactive.h>
#include <math.h>

static const double NUDGE = 2e-14;

typedef struct mapped_function {
    fdde_multivariate_fn function;
    void *data;
    const fdi_mapping *mapping;
} mapped_function;

static int call_on_mapping(const double *point, size_t count, double *value, void *data)
{
    (void)count;
    const mapped_function *mapped = data;
    double pair[2];
    mapped->mapping->place(mapped->mapping->context, point, pair);
    return mapped->function(pair, 2, value, mapped->data);
}

static size_t ends_of_both(const void *context, double level, const fdi_box *box,
                           double values[FDI_MAX_PAIRS])
{
    (void)context;
    (void)level;
    size_t count = 0;
    for (int i = 0; i < 2; i++)
        for (int side = 0; side < FDI_SIDES; side++)
            values[count++] = box->cuts[i][side];
    return count;
}

/* Frees `part`, and widens `whole` to hold it. */
static fdde_status unite(fdde_number **whole, fdde_number *part)
{
    if (!*whole) {
        *whole = part;
        return FDDE_OK;
    }
    const double *support = fdi_number_support(*whole);
    fdi_tracing tracing = {.numbers = {*whole, part},
                           .values = ends_of_both,
                           .extent = {support[FDI_LOW], support[FDI_HIGH]}};
    for (int side = 0; side < FDI_SIDES; side++)
        fdi_range_include(tracing.extent, fdi_number_support(part)[side]);
    fdde_number *united = NULL;
    fdde_status status = fdi_trace(&tracing, &(fdi_resolution){.tolerance = 1e-13}, &united);
    fdde_number_free(*whole);
    fdde_number_free(part);
    *whole = united;
    return status;
}

/* How far the function moves when each value is nudged, where the mapping reaches furthest. */
static fdde_status measure_change(const fdi_covering *covering, const mapped_function *mapped,
                                  double share, double *change)
{
    double pair[2], values[3];
    for (size_t i = 0; i < FDI_COUNT(values); i++) {
        fdi_covering_scale_point(covering, pair);
        if (i < 2) {
            const double *support = fdi_number_support(covering->inputs[i].number);
            double nudge = share * fmax(fabs(support[FDI_LOW]), fabs(support[FDI_HIGH]));
            double middle = (support[FDI_LOW] + support[FDI_HIGH]) / 2;
            pair[i] = fdi_clamp(middle, pair[i] - nudge, pair[i] + nudge);
        }
        values[i] = NAN;
        FDI_TRY(fdi_check_callback("the function",
                                   mapped->function(pair, 2, &values[i], mapped->data)));
    }
    *change = fabs(values[0] - values[2]) + fabs(values[1] - values[2]);
    return FDDE_OK;
}

/*
 * A joint can make a function cancel to nothing but rounding errors, which must not be resolved.
 * A change that does not grow with the nudge is a jump or a pole, and tells nothing of them.
 */
static fdde_status measure_noise(const fdi_covering *covering, const mapped_function *mapped,
                                 double *noise)
{
    double larger = 0;
    FDI_TRY(measure_change(covering, mapped, NUDGE, noise));
    FDI_TRY(measure_change(covering, mapped, 1000 * NUDGE, &larger));
    *noise = isfinite(larger) && larger > 100 * *noise ? *noise : 0;
    return FDDE_OK;
}

static fdde_status extend_over(fdi_covering *covering, mapped_function *mapped, fdde_number **whole)
{
    double scale = 0, noise = 0;
    for (size_t index = 0; index < covering->mapping_count; index++) {
        FDI_TRY(fdi_covering_select(covering, index));
        FDI_TRY(measure_noise(covering, mapped, &noise));
        scale = fmax(scale, noise / covering->options.band_tolerance);
        fdde_number *part = NULL;
        FDI_TRY(fdi_extend(call_on_mapping, mapped, covering->mapping.axes,
                           covering->mapping.dimension, &covering->options, scale, &part));
        FDI_TRY(unite(whole, part));
        FDI_TRY(fdde_number_norm(*whole, &scale));
    }
    return FDDE_OK;
}

fdde_status fdde_extend_joint(fdde_multivariate_fn function, void *data, const fdde_joint *joint,
                              const fdde_number *a, const fdde_number *b,
                              const fdde_options *options, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(function);
    FDI_REQUIRE(joint);
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    fdi_covering_input inputs[] = {{.name = "a", .number = a, .is_used = true},
                                   {.name = "b", .number = b, .is_used = true}};
    fdi_covering covering;
    mapped_function mapped = {function, data, &covering.mapping};
    fdde_number *whole = NULL;
    fdde_status status = fdi_covering_open(&covering, inputs, 2, &(fdi_link){joint, {0, 1}}, 1,
                                           fdi_options_or_defaults(options));
    if (status == FDDE_OK)
        status = extend_over(&covering, &mapped, &whole);
    fdi_covering_close(&covering);
    return FDI_HAND_OVER(status, whole, fdde_number_free, out);
}
