/* Powers and elementary functions of fuzzy numbers. Their ranges over a cut have closed forms. */
#include "base/decimal.h"
#include "fuzzy/number.h"

#include <fuzzydde/arithmetic.h>
#include <math.h>

typedef enum course {
    MONOTONE,
    TURNS_AT_ZERO,
    SINE,
    COSINE,
    TANGENT
} course;

typedef struct elementary {
    const char *name;
    double (*value)(double);
    course course;
} elementary;

static const elementary functions[] = {
    {"abs", fabs, TURNS_AT_ZERO}, {"sqrt", sqrt, MONOTONE},      {"cbrt", cbrt, MONOTONE},
    {"exp", exp, MONOTONE},       {"expm1", expm1, MONOTONE},    {"log", log, MONOTONE},
    {"log10", log10, MONOTONE},   {"log2", log2, MONOTONE},      {"log1p", log1p, MONOTONE},
    {"sin", sin, SINE},           {"cos", cos, COSINE},          {"tan", tan, TANGENT},
    {"asin", asin, MONOTONE},     {"acos", acos, MONOTONE},      {"atan", atan, MONOTONE},
    {"sinh", sinh, MONOTONE},     {"cosh", cosh, TURNS_AT_ZERO}, {"tanh", tanh, MONOTONE},
    {"asinh", asinh, MONOTONE},   {"acosh", acosh, MONOTONE},    {"atanh", atanh, MONOTONE},
    {"erf", erf, MONOTONE}};

/* A function of `number`, or its power if `function` is NULL. */
typedef struct image {
    const elementary *function;
    const fdde_number *number, *exponent;
} image;

/* Beyond this, a rounding error of the argument spoils half the digits of a sine. */
static const double LARGEST_ANGLE = 1e8;

static double value_at(const image *self, double x, double y)
{
    return (self->function ? self->function->value(x) : pow(x, y)) + 0.0; /* never -0 */
}

/* Whether the cut holds `phase` plus a multiple of `period`. */
static bool holds_phase(const double cut[FDI_SIDES], double phase, double period)
{
    return ceil((cut[FDI_LOW] - phase) / period) <= floor((cut[FDI_HIGH] - phase) / period);
}

static void include(fdi_side_values *range, double value, double scale)
{
    for (int side = 0; side < FDI_SIDES; side++)
        if (side == FDI_LOW ? value < range->value[side] : value > range->value[side]) {
            range->value[side] = value;
            range->scale[side] = scale;
        }
}

/* An end of a cut, moved by a multiple of its rounding error but not out of the support. */
static double nudged(const fdde_number *number, const fdi_side_values *cut, int side, double by)
{
    const double *support = fdi_number_support(number);
    return fdi_clamp(cut->value[side] + (side == FDI_LOW ? by : -by) * cut->scale[side],
                     support[FDI_LOW], support[FDI_HIGH]);
}

static void include_corners(const image *self, const fdi_side_values *x, const fdi_side_values *y,
                            fdi_side_values *range)
{
    const double step = 0x1p-44;
    for (int i = 0; i < FDI_SIDES; i++)
        for (int j = 0; j < (self->function ? 1 : FDI_SIDES); j++) {
            double value = value_at(self, x->value[i], y->value[j]);
            double by_x = value_at(self, nudged(self->number, x, i, step), y->value[j]);
            double by_y = value_at(self, x->value[i], nudged(self->exponent, y, j, step));
            include(range, value, fabs(value) + (fabs(by_x - value) + fabs(by_y - value)) / step);
        }
}

static fdde_status sample_range(void *context, double level, fdi_side_values *range)
{
    const image *self = context;
    fdi_side_values x = fdi_curve_sample(&self->number->cuts, level);
    fdi_side_values y = fdi_curve_sample(&self->exponent->cuts, level);
    *range = (fdi_side_values){.value = {INFINITY, -INFINITY}};
    include_corners(self, &x, &y, range);
    course kind = self->function ? self->function->course : TURNS_AT_ZERO;
    if (kind == TURNS_AT_ZERO && x.value[FDI_LOW] < 0 && x.value[FDI_HIGH] > 0) {
        double value = value_at(self, 0, y.value[FDI_LOW]);
        include(range, value, value);
    }
    for (int sign = -1; (kind == SINE || kind == COSINE) && sign <= 1; sign += 2)
        if (holds_phase(x.value, kind == SINE ? sign * M_PI_2 : (1 - sign) * M_PI_2, 2 * M_PI))
            include(range, sign, 1);
    return FDDE_OK;
}

/* The ends are monotone in the level, so the fit finds every kink that the turns leave in them. */
static fdde_status make_image(image self, fdde_number **out)
{
    FDI_AUTO(fdi_breaks) breaks = {0};
    FDI_TRY(fdi_breaks_add_both(&breaks, &self.number->cuts, &self.exponent->cuts));
    fdi_source source = {.sample = sample_range, .context = &self, .may_be_steep = true};
    return fdi_number_fit(source, &breaks, out);
}

static fdde_status refuse(const char *what, const fdde_number *number, const char *cause)
{
    const double *support = fdi_number_support(number);
    return FDI_FAIL(FDDE_ERROR_DOMAIN, "%s of a number whose support is [%s, %s]: %s", what,
                    fdi_decimal_of(support[FDI_LOW]).text, fdi_decimal_of(support[FDI_HIGH]).text,
                    cause);
}

static fdde_status check_domain(const elementary *function, const fdde_number *number)
{
    const double *support = fdi_number_support(number);
    for (int side = 0; side < FDI_SIDES; side++) {
        if (!isfinite(function->value(support[side])))
            return refuse(function->name, number, "it has no finite value at an end");
        if (function->course >= SINE && fabs(support[side]) > LARGEST_ANGLE)
            return refuse(function->name, number, "angles beyond 1e8 have too few digits");
    }
    if (function->course == TANGENT && holds_phase(support, M_PI_2, M_PI))
        return refuse(function->name, number, "it has a pole there");
    return FDDE_OK;
}

fdde_status fdde_number_apply(const fdde_number *number, const char *function, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(number);
    FDI_REQUIRE(function);
    for (const elementary *it = functions; it < functions + FDI_COUNT(functions); it++)
        if (strcmp(it->name, function) == 0) {
            FDI_TRY(check_domain(it, number));
            return make_image((image){it, number, number}, out);
        }
    return FDI_FAIL(FDDE_ERROR_NAME, "'%s' is no elementary function; fdde_extend takes any other",
                    function);
}

fdde_status fdde_number_power(const fdde_number *base, const fdde_number *exponent,
                              fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(base);
    FDI_REQUIRE(exponent);
    const double *x = fdi_number_support(base), *y = fdi_number_support(exponent);
    bool is_whole = y[FDI_LOW] == y[FDI_HIGH] && y[FDI_LOW] == floor(y[FDI_LOW]);
    if (x[FDI_LOW] < 0 && !is_whole)
        return refuse("a power", base, "a negative base needs a crisp, whole exponent");
    if (x[FDI_LOW] <= 0 && x[FDI_HIGH] >= 0 && (is_whole ? y[FDI_LOW] < 0 : y[FDI_LOW] <= 0))
        return refuse("a power", base, "a base that may be 0 needs a positive exponent");
    return make_image((image){NULL, base, exponent}, out);
}
