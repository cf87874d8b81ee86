/* The linearisation at a converged point, with all that is uncertain in it. */
#include "analyse/stability/steady_state.h"
#include "base/decimal.h"

#include <float.h>
#include <string.h>

/* Enough to see both sides of a kink at 0, and so little that even its 100th root is small. */
static const double TINY = 1e-280;
/* An error that TINY alone puts on an entry of 0 would close loops whose roots are slow to find. */
static const double NO_ERROR = 1e-200;
/* A callback's hidden rounding blurs a double root by about the square root of the precision. */
static const double CALLBACK_ERROR = 3e-8;
/* Of a state's size: more than the blur of a root of multiplicity 4. */
static const double LARGEST_ERROR = 1e-3;
/* By how many of its error bounds an equation may differ under the rough rule for integrals. */
static const double ROUGH_ERRORS = 1e5;
/* An equation that changes this many times more than its slopes allow has a jump. */
static const double JUMP_SLOPES = 1e6;
/* Of a state's size: points of a cycle that are closer are the same. */
static const double SAME_POINT = 1e-10, SAME_DEGENERATE_POINT = 1e-4;

/* For a converged x: how far each state may be from the true equilibrium. */
static fdde_status bound_errors(fdi_steady *steady, const double *x)
{
    size_t n = steady->order;
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_JACOBIANS, x, NULL));
    /* The signs of the rounding errors are unknown, so two patterns are tried. */
    for (size_t i = 0; i < n; i++) {
        steady->sides[i] = 2 * (steady->noise[i] + fabs(steady->residual[i]));
        steady->sides[n + i] = i % 2 ? -steady->sides[i] : steady->sides[i];
    }
    fdde_status status = fdi_steady_solve(steady, steady->sides, 2);
    if (status == FDDE_ERROR_NOT_FINITE)
        memset(steady->sides, 0, 2 * n * sizeof(double));
    else
        FDI_TRY(status);
    for (size_t i = 0; i < n; i++)
        steady->state_errors[i] =
            fmin(fmax(fabs(steady->sides[i]), fabs(steady->sides[n + i])),
                 LARGEST_ERROR * fdi_steady_size(steady, x, i)) +
            TINY + (steady->field->is_opaque ? CALLBACK_ERROR : DBL_EPSILON) * fabs(x[i]);
    return FDDE_OK;
}

static bool are_finite(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

/* A derivative that is a limit, as that of x^1.01 at 0, is as uncertain as it is just beside. */
static fdde_status bound_from_beside(fdi_steady *steady, const double *x, size_t entries)
{
    for (size_t i = 0; i < steady->order; i++)
        steady->trial[i] = x[i] + steady->state_errors[i];
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_JACOBIANS, steady->trial, NULL));
    for (size_t at = 0; at < entries; at++)
        steady->linear.errors[at] =
            fabs(steady->terms[at] - steady->linear.matrices[at]) + steady->term_errors[at];
    return FDDE_OK;
}

/* The slopes beside a jump say nothing of the jump itself, as that of sign(x) - x at 0. */
static void bound_jumps(fdi_steady *steady, size_t entries)
{
    size_t n = steady->order;
    fdi_linear_system *linear = &steady->linear;
    double steepest = 0;
    for (size_t at = 0; at < entries; at++)
        steepest = fmax(steepest, fabs(linear->matrices[at]));
    for (size_t i = 0; i < n; i++) {
        double change = NO_ERROR;
        for (size_t row = i * n; row < entries; row += n * n)
            for (size_t k = 0; k < n; k++)
                change += (fabs(linear->matrices[row + k]) + linear->errors[row + k]) *
                          steady->state_errors[k];
        if (steady->field->value_errors[i] > JUMP_SLOPES * change)
            linear->errors[i * n + i] += 4 * (double)n * steepest;
    }
}

static fdde_status freeze_delays(fdi_steady *steady)
{
    const fdi_field *field = steady->field;
    for (size_t k = 0; k < field->delay_count; k++) {
        double delay = field->values[steady->order + k];
        if (!(delay >= -field->value_errors[steady->order + k] && isfinite(delay)))
            return FDI_FAIL(FDDE_ERROR_DELAY, "a delay must be finite and not negative, but is %s",
                            fdi_decimal_of(delay).text);
        steady->linear.delays[1 + k] = fmax(delay, 0);
    }
    return FDDE_OK;
}

/* With integrals. The point must be an equilibrium by the rough rule too. */
static fdde_status linearise_roughly(fdi_steady *steady, const double *x)
{
    fdi_field *field = steady->field, *rough = field->rough;
    size_t n = steady->order, terms = 1 + rough->delay_count;
    double *delays = steady->rough.delays;
    if (!delays && !(delays = fdi_arena_allocate(&steady->arena, terms, sizeof *delays)))
        return FDDE_ERROR_MEMORY;
    memcpy(rough->inputs, field->inputs, field->input_count * sizeof(double));
    FDI_TRY(fdi_field_evaluate(rough, FDI_STAGE_JACOBIANS, x));
    for (size_t i = 0; i < n; i++)
        if (!(fabs(rough->values[i] - field->values[i]) <= ROUGH_ERRORS * field->value_errors[i]))
            return fdi_refuse_unresolved();
    memcpy(delays + 1, rough->values + n, rough->delay_count * sizeof *delays);
    steady->rough = (fdi_linear_system){
        .order = n, .term_count = terms, .delays = delays, .matrices = rough->jacobians};
    steady->linear.rough = &steady->rough;
    return FDDE_OK;
}

static fdde_status linearise(fdi_steady *steady, const double *x)
{
    fdi_linear_system *linear = &steady->linear;
    size_t n = steady->order, entries = linear->term_count * n * n;
    FDI_TRY(bound_errors(steady, x));
    if (steady->level)
        FDI_TRY(fdi_invariants_check(&steady->level->invariants, x));
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_JACOBIANS, x, steady->state_errors));
    FDI_TRY(freeze_delays(steady));
    if (steady->field->rough)
        FDI_TRY(linearise_roughly(steady, x));
    memcpy(linear->matrices, steady->terms, entries * sizeof(double));
    memcpy(linear->errors, steady->term_errors, entries * sizeof(double));
    if (steady->field->tape.is_on_jump && !linear->is_discrete)
        bound_jumps(steady, entries);
    if (steady->took_limit || !are_finite(linear->errors, entries))
        FDI_TRY(bound_from_beside(steady, x, entries));
    for (size_t at = 0; at < entries; at++) {
        if (!isfinite(linear->matrices[at] + linear->errors[at]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE,
                            "the equation of '%s' has no finite derivative by '%s'",
                            steady->field->model->states[at / n % n].name,
                            steady->field->model->states[at % n].name);
        if (linear->matrices[at] == 0 && linear->errors[at] < NO_ERROR)
            linear->errors[at] = 0;
    }
    return FDDE_OK;
}

fdde_status fdi_steady_linearise(fdi_steady *steady, const double *x)
{
    fdde_status status = linearise(steady, x);
    if (status != FDDE_OK)
        fdi_steady_blame_point(steady, x);
    return status;
}

static bool has_returned(const fdi_steady *steady, const double *x, const double *later)
{
    double share = steady->is_singular ? SAME_DEGENERATE_POINT : SAME_POINT;
    for (size_t i = 0; i < steady->order; i++)
        if (fabs(later[i] - x[i]) >
            16 * steady->state_errors[i] + share * fdi_steady_size(steady, x, i))
            return false;
    return true;
}

fdde_status fdi_steady_trace(fdi_steady *steady, const double *x, double *points,
                             size_t *least_period)
{
    size_t n = steady->order;
    FDI_TRY(bound_errors(steady, x));
    memcpy(points, x, n * sizeof *x);
    *least_period = steady->period;
    for (size_t step = 1; step < steady->period; step++) {
        double *point = points + step * n;
        memcpy(point, point - n, n * sizeof *x);
        FDI_TRY(fdi_field_advance(steady->field, point));
        if (step < *least_period && steady->period % step == 0 && has_returned(steady, x, point))
            *least_period = step;
    }
    return FDDE_OK;
}
