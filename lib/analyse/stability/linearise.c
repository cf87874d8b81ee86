/* The linearisation at a settled point, with all that is uncertain in it. */
#include "analyse/stability/rest.h"
#include "base/decimal.h"

#include <float.h>
#include <string.h>

/* Enough to see both sides of a kink at 0, and so little that even its 100th root is small. */
static const double TINY = 1e-280;
/* An error that TINY alone puts on an entry of 0 would close loops whose roots are slow to find. */
static const double NO_ERROR = 1e-200;
/* A callback's hidden rounding blurs a double root by about the square root of the precision. */
static const double CALLBACK_DOUBT = 3e-8;
/* Of a state's size: more than the blur of a root of multiplicity 4. */
static const double MOST_DOUBT = 1e-3;
/* Of a state's size: points of a cycle that are closer are the same. */
static const double SAME_POINT = 1e-10, SAME_DEGENERATE_POINT = 1e-4;

fdde_status fdi_rest_doubt(fdi_rest *rest, const double *x)
{
    size_t n = rest->order;
    FDI_TRY(fdi_rest_evaluate(rest, FDI_STAGE_JACOBIANS, x, NULL));
    /* The signs of the rounding errors are unknown, so two patterns are tried. */
    for (size_t i = 0; i < n; i++) {
        rest->sides[i] = 2 * (rest->noise[i] + fabs(rest->residual[i]));
        rest->sides[n + i] = i % 2 ? -rest->sides[i] : rest->sides[i];
    }
    fdde_status status = fdi_rest_solve(rest, rest->sides, 2);
    if (status == FDDE_ERROR_NOT_FINITE)
        memset(rest->sides, 0, 2 * n * sizeof(double));
    else
        FDI_TRY(status);
    for (size_t i = 0; i < n; i++)
        rest->doubts[i] = fmin(fmax(fabs(rest->sides[i]), fabs(rest->sides[n + i])),
                               MOST_DOUBT * fdi_rest_size(rest, x, i)) +
                          TINY +
                          (rest->field->is_opaque ? CALLBACK_DOUBT : DBL_EPSILON) * fabs(x[i]);
    return FDDE_OK;
}

static bool are_finite(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

/* Where a slope is a limit, as that of x^1.01 at 0, its error is what it changes by just beside. */
static fdde_status bound_from_beside(fdi_rest *rest, const double *x, size_t entries)
{
    for (size_t i = 0; i < rest->order; i++)
        rest->trial[i] = x[i] + rest->doubts[i];
    FDI_TRY(fdi_rest_evaluate(rest, FDI_STAGE_JACOBIANS, rest->trial, NULL));
    for (size_t at = 0; at < entries; at++)
        rest->linear.errors[at] =
            fabs(rest->terms[at] - rest->linear.matrices[at]) + rest->term_errors[at];
    return FDDE_OK;
}

static fdde_status freeze_delays(fdi_rest *rest)
{
    const fdi_field *field = rest->field;
    for (size_t k = 0; k < field->delay_count; k++) {
        double delay = field->values[rest->order + k];
        if (!(delay >= -field->value_errors[rest->order + k] && isfinite(delay)))
            return FDI_FAIL(FDDE_ERROR_DELAY, "a delay must be finite and not negative, but is %s",
                            fdi_decimal_of(delay).text);
        rest->linear.delays[1 + k] = fmax(delay, 0);
    }
    return FDDE_OK;
}

static fdde_status linearise(fdi_rest *rest, const double *x)
{
    fdi_linear_system *linear = &rest->linear;
    size_t n = rest->order, entries = linear->term_count * n * n;
    FDI_TRY(fdi_rest_doubt(rest, x));
    if (rest->level)
        FDI_TRY(fdi_invariants_check(&rest->level->invariants, x));
    FDI_TRY(fdi_rest_evaluate(rest, FDI_STAGE_JACOBIANS, x, rest->doubts));
    FDI_TRY(freeze_delays(rest));
    memcpy(linear->matrices, rest->terms, entries * sizeof(double));
    memcpy(linear->errors, rest->term_errors, entries * sizeof(double));
    if (rest->took_limit || !are_finite(linear->errors, entries))
        FDI_TRY(bound_from_beside(rest, x, entries));
    for (size_t at = 0; at < entries; at++) {
        if (!isfinite(linear->matrices[at] + linear->errors[at]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE,
                            "the equation of '%s' has no finite derivative by '%s'",
                            rest->field->model->states[at / n % n].name,
                            rest->field->model->states[at % n].name);
        if (linear->matrices[at] == 0 && linear->errors[at] < NO_ERROR)
            linear->errors[at] = 0;
    }
    return FDDE_OK;
}

fdde_status fdi_rest_linearise(fdi_rest *rest, const double *x)
{
    fdde_status status = linearise(rest, x);
    if (status != FDDE_OK)
        fdi_rest_blame_point(rest, x);
    return status;
}

static bool has_returned(const fdi_rest *rest, const double *x, const double *later)
{
    double share = rest->is_singular ? SAME_DEGENERATE_POINT : SAME_POINT;
    for (size_t i = 0; i < rest->order; i++)
        if (fabs(later[i] - x[i]) > 16 * rest->doubts[i] + share * fdi_rest_size(rest, x, i))
            return false;
    return true;
}

fdde_status fdi_rest_trace(fdi_rest *rest, const double *x, double *points, size_t *least_period)
{
    size_t n = rest->order;
    FDI_TRY(fdi_rest_doubt(rest, x));
    memcpy(points, x, n * sizeof *x);
    *least_period = rest->period;
    for (size_t step = 1; step < rest->period; step++) {
        double *point = points + step * n;
        memcpy(point, point - n, n * sizeof *x);
        FDI_TRY(fdi_rest_advance(rest, point));
        if (step < *least_period && rest->period % step == 0 && has_returned(rest, x, point))
            *least_period = step;
    }
    return FDDE_OK;
}
