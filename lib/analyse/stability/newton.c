/* Damped Newton steps, until the equations hold as well as their rounding allows. */
#include "analyse/stability/steady_state.h"

#include <float.h>
#include <string.h>

enum {
    QUICK_ITERATIONS = 8,
    MOST_ITERATIONS = 250,
    MOST_HALVINGS = 30,
    RUNAWAY_STEPS = 12
};

/* Shares of a state's size. */
static const double NEGLIGIBLE = 1e-14, NEGLIGIBLE_WHEN_STUCK = 1e-8, LARGE_STEP = 0.01;
static const double MOST_NOISE = 1e-7;
static const double CONTRACTION = 0.9;

/* What may be left of an equation where no step helps, as a share of its terms. */
static const double STUCK_TEXT = 1e-12, STUCK_CALLBACK = 3e-8;

bool fdi_steady_has_converged(const fdi_steady *steady, const double *x)
{
    for (size_t i = 0; i < steady->order; i++) {
        double allowed = 2 * steady->noise[i];
        /* A long unstable cycle magnifies rounding until any point would pass. */
        if (steady->period > 1)
            allowed = fmin(allowed, MOST_NOISE * fdi_steady_size(steady, x, i));
        if (!(fabs(steady->residual[i]) <= allowed))
            return false;
    }
    return true;
}

/* No iteration reaches 0 itself, so states that have all but vanished are tried at 0. */
static fdde_status try_zeros(fdi_steady *steady, double *x, double share, bool *has_converged)
{
    bool differs = false;
    for (size_t i = 0; i < steady->order; i++) {
        steady->trial[i] = fabs(x[i]) <= share * steady->typical[i] ? 0 : x[i];
        differs |= steady->trial[i] != x[i];
    }
    if (!differs)
        return FDDE_OK;
    fdde_status status = fdi_steady_evaluate(steady, FDI_STAGE_VALUES, steady->trial, NULL);
    if (status == FDDE_OK && fdi_steady_has_converged(steady, steady->trial)) {
        memcpy(x, steady->trial, steady->order * sizeof *x);
        *has_converged = true;
    }
    return fdi_is_miss(status) ? FDDE_OK : status;
}

/* Weighs each equation by its terms, so that units do not matter. */
static void weigh(fdi_steady *steady, const double *x)
{
    size_t n = steady->order;
    for (size_t i = 0; i < n; i++) {
        double terms = fabs(steady->residual[i]);
        for (size_t j = 0; j < n; j++)
            terms += fabs(steady->matrix[i * n + j]) * fdi_steady_size(steady, x, j);
        steady->weights[i] = terms > 0 ? terms : INFINITY;
    }
}

static double merit(const fdi_steady *steady)
{
    double sum = 0;
    for (size_t i = 0; i < steady->order; i++)
        sum = hypot(sum, steady->residual[i] / steady->weights[i]);
    return sum;
}

/* Moves x by a share of the step, from `*share` down, which is 0 if none helps. */
static fdde_status search_line(fdi_steady *steady, double *x, double before, double *share)
{
    for (int k = 0; k <= MOST_HALVINGS; k++, *share /= 2) {
        bool moves = false;
        for (size_t i = 0; i < steady->order; i++) {
            steady->trial[i] = x[i] + *share * steady->step[i];
            moves |= steady->trial[i] != x[i];
        }
        if (!moves)
            break;
        fdde_status status = fdi_steady_evaluate(steady, FDI_STAGE_VALUES, steady->trial, NULL);
        if (status != FDDE_OK && !fdi_is_miss(status))
            return status;
        if (status == FDDE_OK && (merit(steady) < (1 - 1e-4 * *share) * before ||
                                  fdi_steady_has_converged(steady, steady->trial))) {
            memcpy(x, steady->trial, steady->order * sizeof *x);
            return FDDE_OK;
        }
    }
    *share = 0;
    return FDDE_OK;
}

static fdde_status give_up(fdi_steady *steady, double *x, double left)
{
    bool has_converged = left <= (steady->field->is_opaque ? STUCK_CALLBACK : STUCK_TEXT);
    if (has_converged)
        FDI_TRY(try_zeros(steady, x, NEGLIGIBLE_WHEN_STUCK, &has_converged));
    return has_converged ? FDDE_OK : FDDE_ERROR_NOT_CONVERGED;
}

static bool is_outside(const fdi_steady *steady, const double *x, const double *bounds)
{
    for (size_t i = 0; bounds && i < steady->order; i++)
        if (x[i] < bounds[i] || x[i] > bounds[steady->order + i])
            return true;
    return false;
}

static bool steps_outward(const fdi_steady *steady, const double *x)
{
    for (size_t i = 0; i < steady->order; i++)
        if (steady->step[i] * x[i] > 0 &&
            fabs(steady->step[i]) > LARGE_STEP * fdi_steady_size(steady, x, i))
            return true;
    return false;
}

static fdde_status find_step(fdi_steady *steady)
{
    for (size_t i = 0; i < steady->order; i++)
        steady->step[i] = -steady->residual[i];
    return fdi_steady_solve(steady, steady->step, 1);
}

/* Full steps, for as long as they shrink. Near a fold the residual may well rise on the way. */
static fdde_status correct(fdi_steady *steady, double *x)
{
    double longest = 1;
    for (size_t k = 0; k <= QUICK_ITERATIONS; k++) {
        FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_JACOBIANS, x, NULL));
        bool has_converged = fdi_steady_has_converged(steady, x);
        if (!has_converged)
            FDI_TRY(find_step(steady));
        double length = has_converged ? 0 : fdi_steady_length(steady, x, steady->step);
        if (length > longest || (length == 0 && !has_converged)) {
            weigh(steady, x);
            return give_up(steady, x, merit(steady));
        }
        FDI_TRY(try_zeros(steady, x, NEGLIGIBLE, &has_converged));
        if (has_converged)
            return FDDE_OK;
        for (size_t i = 0; i < steady->order; i++)
            x[i] += steady->step[i];
        /* Where the digits double with each step, the next one need not be tried. */
        if (k > 0 && length < 0.01 * longest &&
            length * length * length <= DBL_EPSILON * longest * longest)
            return try_zeros(steady, x, NEGLIGIBLE, &has_converged);
        longest = CONTRACTION * length;
    }
    return FDDE_ERROR_NOT_CONVERGED;
}

fdde_status fdi_steady_newton(fdi_steady *steady, double *x, fdi_effort effort,
                              const double *bounds)
{
    if (effort == FDI_EFFORT_QUICK)
        return correct(steady, x);
    double reach = 1; /* the longest step: short at first, so as to stay near the guess */
    size_t outward = 0;
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_VALUES, x, NULL));
    for (size_t k = 0; k <= MOST_ITERATIONS && !is_outside(steady, x, bounds); k++) {
        bool has_converged = fdi_steady_has_converged(steady, x);
        FDI_TRY(try_zeros(steady, x, NEGLIGIBLE, &has_converged));
        /* Steps that never shrank have followed an asymptote until it was lost in rounding. */
        if (has_converged)
            return outward < RUNAWAY_STEPS ? FDDE_OK : FDDE_ERROR_NOT_CONVERGED;
        FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_JACOBIANS, x, NULL));
        FDI_TRY(find_step(steady));
        weigh(steady, x);
        double before = merit(steady),
               longest = fmin(1, reach / fdi_steady_length(steady, x, steady->step));
        double share = longest;
        FDI_TRY(search_line(steady, x, before, &share));
        if (share == 0)
            return outward < RUNAWAY_STEPS ? give_up(steady, x, before) : FDDE_ERROR_NOT_CONVERGED;
        reach = share == longest ? fmin(2 * reach, 1e6) : 1;
        outward = share == 1 && steps_outward(steady, x) ? outward + 1 : 0;
    }
    return FDDE_ERROR_NOT_CONVERGED;
}
