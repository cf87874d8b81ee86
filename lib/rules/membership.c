#include "rules/membership.h"

#include "base/decimal.h"
#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const struct {
    const char *name;
    size_t parameter_count;
} SHAPES[] = {
    [FDI_TRIMF] = {"trimf", 3},       [FDI_TRAPMF] = {"trapmf", 4},
    [FDI_LINSMF] = {"linsmf", 2},     [FDI_LINZMF] = {"linzmf", 2},
    [FDI_SMF] = {"smf", 2},           [FDI_ZMF] = {"zmf", 2},
    [FDI_PIMF] = {"pimf", 4},         [FDI_GAUSSMF] = {"gaussmf", 2},
    [FDI_GAUSS2MF] = {"gauss2mf", 4}, [FDI_GBELLMF] = {"gbellmf", 3},
    [FDI_SIGMF] = {"sigmf", 2},       [FDI_DSIGMF] = {"dsigmf", 4},
    [FDI_PSIGMF] = {"psigmf", 4},     [FDI_CONSTANT] = {"constant", 1},
    [FDI_LINEAR] = {"linear", 1},     [FDI_RAMPMF] = {"rampmf", 2},
};

const char *fdi_shape_name(fdi_shape shape)
{
    return SHAPES[shape].name;
}

size_t fdi_shape_parameter_count(fdi_shape shape)
{
    return SHAPES[shape].parameter_count;
}

fdde_status fdi_shape_find(const char *name, fdi_shape *shape)
{
    for (size_t i = 0; i < FDI_COUNT(SHAPES); i++) {
        if (strcmp(name, SHAPES[i].name) == 0) {
            *shape = (fdi_shape)i;
            return FDDE_OK;
        }
    }
    fdi_set_message("the membership function '%s' is not supported; use %s", name, SHAPES[0].name);
    for (size_t i = 1; i < FDI_COUNT(SHAPES); i++)
        fdi_set_message("%s, %s", fdde_last_error(), SHAPES[i].name);
    return FDDE_ERROR_UNSUPPORTED;
}

static bool is_open_shoulder(fdi_shape shape, const double *p, size_t index)
{
    size_t pair = index & 2;
    return shape == FDI_TRAPMF && p[pair] == p[pair + 1] &&
           p[pair] == (pair ? INFINITY : -INFINITY);
}

static fdde_status check_values(fdi_shape shape, const double *p, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(p[i]) <= FDI_MAX_PARAMETER) && !is_open_shoulder(shape, p, i))
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "parameter %zu of %s is %s, but must be finite and at most %g in size",
                            i + 1, SHAPES[shape].name, fdi_decimal_of(p[i]).text,
                            FDI_MAX_PARAMETER);
        if (shape <= FDI_LINZMF && i > 0 && p[i] < p[i - 1])
            return FDI_FAIL(
                FDDE_ERROR_ARGUMENT, "the parameters of %s must not fall, but %s follows %s",
                SHAPES[shape].name, fdi_decimal_of(p[i]).text, fdi_decimal_of(p[i - 1]).text);
    }
    if (shape == FDI_RAMPMF && p[0] == p[1])
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "rampmf starts where it ends, so it neither rises nor falls; a step is "
                        "linsmf or linzmf");
    bool starts_with_width = shape == FDI_GAUSSMF || shape == FDI_GAUSS2MF || shape == FDI_GBELLMF;
    if (starts_with_width && (p[0] == 0 || (shape == FDI_GAUSS2MF && p[2] == 0)))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the width of %s is 0; a single point c is trimf [c c c]",
                        SHAPES[shape].name);
    return FDDE_OK;
}

static fdi_membership normal_form(fdi_shape shape, const double *p)
{
    /* With an upright side, linzmf is already 0 at the side itself. */
    double before = nextafter(p[0], -INFINITY);
    switch (shape) {
    case FDI_TRIMF: return (fdi_membership){.p = {p[0], p[1], p[1], p[2]}};
    case FDI_LINSMF: return (fdi_membership){.p = {p[0], p[1], INFINITY, INFINITY}};
    case FDI_LINZMF:
        return (fdi_membership){.p = {-INFINITY, -INFINITY, p[0] < p[1] ? p[0] : before, p[1]}};
    case FDI_RAMPMF:
        return p[0] < p[1] ? (fdi_membership){.p = {p[0], p[1], INFINITY, INFINITY}}
                           : (fdi_membership){.p = {-INFINITY, -INFINITY, p[1], p[0]}};
    case FDI_GAUSSMF: return (fdi_membership){.p = {p[0], p[1], p[0], p[1]}};
    default: return (fdi_membership){.p = {p[0], p[1], p[2], p[3]}};
    }
}

fdde_status fdi_membership_make(fdi_shape shape, const double *parameters, size_t count,
                                size_t input_count, fdi_membership *membership)
{
    size_t wanted = SHAPES[shape].parameter_count + (shape == FDI_LINEAR ? input_count : 0);
    if (count != wanted)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s takes %zu parameter%s, not %zu",
                        SHAPES[shape].name, wanted, wanted == 1 ? "" : "s", count);
    FDI_TRY(check_values(shape, parameters, count));
    /* Adding 0 turns -0 into 0, so that an upright side has a width of +0. */
    double p[4] = {0};
    for (size_t i = 0; i < count && i < 4; i++)
        p[i] = parameters[i] + 0.0;
    *membership = normal_form(shape, p);
    membership->shape = shape;
    membership->is_straight = shape <= FDI_RAMPMF;
    return FDDE_OK;
}

fdi_membership fdi_membership_hedged(const fdi_membership *term, double power)
{
    fdi_membership hedged = *term;
    if (term->shape == FDI_GAUSSMF || term->shape == FDI_GAUSS2MF) {
        /* It stays a Gaussian, and so keeps its closed forms and its far tails. */
        hedged.p[0] = fmax(fabs(term->p[0]) / sqrt(power), DBL_TRUE_MIN);
        hedged.p[2] = fmax(fabs(term->p[2]) / sqrt(power), DBL_TRUE_MIN);
        return hedged;
    }
    hedged.is_hedged = true;
    hedged.is_straight = false;
    hedged.power = power;
    return hedged;
}

static double s_curve(double foot, double shoulder, double x)
{
    if (foot >= shoulder)
        return x >= (foot + shoulder) / 2;
    if (x <= foot || x >= shoulder)
        return x >= shoulder;
    double from_foot = (x - foot) / (shoulder - foot),
           to_shoulder = (shoulder - x) / (shoulder - foot);
    return from_foot <= 0.5 ? 2 * from_foot * from_foot : 1 - 2 * to_shoulder * to_shoulder;
}

static double z_curve(double shoulder, double foot, double x)
{
    return s_curve(-foot, -shoulder, -x);
}

static double two_sided_gaussian(const double *p, double x)
{
    double left = x < p[1] ? (x - p[1]) / p[0] : 0, right = x > p[3] ? (x - p[3]) / p[2] : 0;
    return exp(-(left * left + right * right) / 2);
}

static double logistic(double z)
{
    return 1 / (1 + exp(-z));
}

/* As a product, which keeps its digits where the two sigmoids nearly cancel. */
static double sigmoid_difference(const double *p, double x)
{
    double one = p[0] * (x - p[1]), other = p[2] * (x - p[3]);
    bool are_alike = fabs(p[0] - p[2]) < fabs(p[0]) / 2 && isfinite(one) && isfinite(other);
    double gap = are_alike ? (p[0] - p[2]) * (x - p[1]) + p[2] * (p[3] - p[1]) : one - other;
    if (isnan(gap))
        return 0;
    return logistic(fmax(one, other)) * logistic(-fmin(one, other)) * -expm1(-fabs(gap));
}

static inline __attribute__((always_inline)) double plain_grade(fdi_shape shape, const double *p,
                                                                double x)
{
    switch (shape) {
    case FDI_SMF: return s_curve(p[0], p[1], x);
    case FDI_ZMF: return z_curve(p[0], p[1], x);
    case FDI_PIMF: return s_curve(p[0], p[1], x) * z_curve(p[2], p[3], x);
    case FDI_GAUSSMF:
    case FDI_GAUSS2MF: return two_sided_gaussian(p, x);
    case FDI_GBELLMF: return 1 / (1 + pow(fabs((x - p[2]) / p[0]), 2 * p[1]));
    case FDI_SIGMF: return logistic(p[0] * (x - p[1]));
    case FDI_DSIGMF: return sigmoid_difference(p, x);
    case FDI_PSIGMF: return logistic(p[0] * (x - p[1])) * logistic(p[2] * (x - p[3]));
    default: return fdi_trapezoid_grade(p, x);
    }
}

static __attribute__((noinline)) double modified_grade(const fdi_membership *membership, double x)
{
    double grade = plain_grade(membership->shape, membership->p, x);
    if (membership->is_hedged)
        grade = membership->power == 2     ? grade * grade
                : membership->power == 0.5 ? sqrt(grade)
                                           : pow(grade, membership->power);
    return membership->is_negated ? 1 - grade : grade;
}

double fdi_membership_grade(const fdi_membership *membership, double x)
{
    if (membership->is_negated || membership->is_hedged)
        return modified_grade(membership, x);
    return plain_grade(membership->shape, membership->p, x);
}

double fdi_membership_limit(const fdi_membership *membership, double x, double inside)
{
    if (membership->shape > FDI_RAMPMF)
        return fdi_membership_grade(membership, nextafter(x, inside));
    const double *p = membership->p;
    bool is_outside = fmax(x, inside) <= p[0] || fmin(x, inside) >= p[3];
    return is_outside ? membership->is_negated : fdi_membership_grade(membership, x);
}

static size_t list_spline_knots(const double *p, double *knots)
{
    knots[0] = p[0];
    knots[1] = (p[0] + p[1]) / 2;
    knots[2] = p[1];
    return 3;
}

size_t fdi_membership_knots(const fdi_membership *membership, double knots[FDI_MAX_TERM_KNOTS])
{
    const double *p = membership->p;
    switch (membership->shape) {
    case FDI_SMF:
    case FDI_ZMF: return list_spline_knots(p, knots);
    case FDI_PIMF: return list_spline_knots(p, knots) + list_spline_knots(p + 2, knots + 3);
    case FDI_GBELLMF: knots[0] = p[2]; return 1;
    case FDI_SIGMF: knots[0] = p[1]; return 1;
    case FDI_GAUSSMF:
    case FDI_GAUSS2MF:
    case FDI_DSIGMF:
    case FDI_PSIGMF:
        knots[0] = p[1];
        knots[1] = p[3];
        return 2;
    default: memcpy(knots, p, sizeof membership->p); return 4;
    }
}

static size_t spread(double centre, double scale, double *marks)
{
    for (size_t k = 0; k < FDI_MAX_MARKS / 4; k++) {
        marks[2 * k] = centre - ldexp(scale, (int)k);
        marks[2 * k + 1] = centre + ldexp(scale, (int)k);
    }
    return FDI_MAX_MARKS / 2;
}

static size_t spread_sigmoid(const double *p, double *marks)
{
    return p[0] == 0 ? 0 : spread(p[1], 1 / p[0], marks);
}

size_t fdi_membership_marks(const fdi_membership *membership, double marks[FDI_MAX_MARKS])
{
    const double *p = membership->p;
    size_t count = 0;
    switch (membership->shape) {
    case FDI_GAUSSMF: return spread(p[1], p[0], marks);
    case FDI_GAUSS2MF:
        count = spread(p[1], p[0], marks);
        return count + spread(p[3], p[2], marks + count);
    case FDI_GBELLMF: return spread(p[2], p[0] / 4, marks);
    case FDI_SIGMF: return spread_sigmoid(p, marks);
    case FDI_DSIGMF:
    case FDI_PSIGMF:
        count = spread_sigmoid(p, marks);
        return count + spread_sigmoid(p + 2, marks + count);
    default: return 0;
    }
}
