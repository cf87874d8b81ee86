/* The built-in functions of one fuzzy argument: the exact range over each cut. */
#include "propagate/interactive/value.h"

#include <math.h>

typedef struct function {
    fdi_op op;
    double exponent;
} function;

static bool holds_zero(const double cut[FDI_SIDES])
{
    return cut[FDI_LOW] <= 0 && cut[FDI_HIGH] >= 0;
}

/* Whether the cut holds `phase` plus a whole number of periods. */
static bool holds_phase(const double cut[FDI_SIDES], double phase, double period)
{
    return ceil((cut[FDI_LOW] - phase) / period) <= (cut[FDI_HIGH] - phase) / period;
}

/* The values at the ends of the cut, and at the turns inside it. */
static size_t values_over(const void *context, double level, const fdi_box *box,
                          double values[FDI_MAX_PAIRS])
{
    (void)level;
    const function *f = context;
    const double *cut = box->cuts[0];
    for (int side = 0; side < FDI_SIDES; side++)
        values[side] = fdi_op_apply(f->op, cut[side], f->exponent, 0);
    if (fdi_op_has(f->op, FDI_SINUSOID)) {
        double peak = f->op == FDI_OP_SIN ? M_PI_2 : 0;
        values[2] = holds_phase(cut, peak, 2 * M_PI) ? 1 : fmax(values[0], values[1]);
        values[3] = holds_phase(cut, peak + M_PI, 2 * M_PI) ? -1 : fmin(values[0], values[1]);
        return 4;
    }
    if (fdi_op_has(f->op, FDI_MONOTONE))
        return 2;
    values[2] = fdi_op_apply(f->op, fdi_clamp(0, cut[FDI_LOW], cut[FDI_HIGH]), f->exponent, 0);
    return 3;
}

static bool has_pole(const function *f, const double cut[FDI_SIDES])
{
    return (f->op == FDI_OP_TAN && holds_phase(cut, M_PI_2, M_PI)) ||
           (f->op == FDI_OP_POWER && f->exponent < 0 && holds_zero(cut));
}

fdde_status fdi_number_image(fdi_op op, const fdde_number *number, double exponent,
                             const fdi_resolution *resolution, fdde_number **out)
{
    const char *name = op == FDI_OP_POWER ? "a power" : fdi_operations[op].name;
    if (!fdi_op_has(op, FDI_MONOTONE | FDI_TURNS_AT_ZERO | FDI_SINUSOID))
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "%s takes no fuzzy value here", name);
    function f = {op, exponent};
    fdi_tracing tracing = {.numbers = {number, number},
                           .context = &f,
                           .values = values_over,
                           .extent = {INFINITY, -INFINITY}};
    const double *support = fdi_number_support(number);
    double values[FDI_MAX_PAIRS];
    size_t count =
        values_over(&f, 0, &(fdi_box){.cuts = {{support[FDI_LOW], support[FDI_HIGH]}}}, values);
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(values[i]) || has_pole(&f, support))
            return FDI_FAIL(FDDE_ERROR_DOMAIN, "%s has no finite value somewhere in [%.9g, %.9g]",
                            name, support[FDI_LOW], support[FDI_HIGH]);
        fdi_range_include(tracing.extent, values[i]);
    }
    for (int side = 0; side < FDI_SIDES; side++) {
        double moved = fdi_op_apply(op, (1 - FDI_TRACE_ROUNDING) * support[side], exponent, 0);
        tracing.noise = fmax(tracing.noise, fabs(moved - values[side]));
    }
    return fdi_trace(&tracing, resolution, out);
}
