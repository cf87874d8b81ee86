#include "analyse/fit/objective.h"

#include "base/decimal.h"
#include "numeric/sort.h"

#include <cminpack.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A sum of squares is flat at its minimum, and so places it to only half of its own digits. */
static const double DEFAULT_RTOL = 1e-10, LOOSEST_RTOL = 1e-8;
/* The search needs the error of integration to be only this share of the misfit. */
static const double ROUGH_SHARE = 1e-4, ROUGHEST_RTOL = 1e-6;
/* What rounding alone leaves of a trajectory, after many steps. */
static const double ROUNDING_PRECISION = 1e-13;
/* Errors of fewer times the noise than this cannot be told from the integrator's. */
static const double LEAST_SCALE = 100;
/* Beyond this a point counts as failed, so that squares and derivatives stay finite. */
static const double LARGEST_NORM = 1e100;

enum {
    LARGEST_BATCH = 64,
    BATCH_VALUES = 1 << 22,
    MAX_DERIVATIVES = 200000000,
    SPARE_STEPS = 20000,
    ROUGH_SPARE_STEPS = 2000,
    STEP_GROWTH = 20,
    WINDOW_STEP_GROWTH = 4, /* with an integral, the cost may grow as the square of the steps */
    TYPICAL_SOLVES_PER_UNKNOWN = 300
};

double fdi_fit_norm(const double *values, size_t count)
{
    return enorm((int)count, values);
}

double *fdi_objective_doubles(fdi_objective *objective, size_t rows, size_t columns)
{
    return fdi_arena_allocate(&objective->arena, fdi_size_product(rows, columns), sizeof(double));
}

fdi_point fdi_point_make(fdi_objective *objective)
{
    return (fdi_point){fdi_objective_doubles(objective, 1, objective->unknown_count),
                       fdi_objective_doubles(objective, 1, objective->observation_count), INFINITY,
                       0};
}

void fdi_point_copy(const fdi_objective *objective, fdi_point *to, const fdi_point *from)
{
    memcpy(to->x, from->x, objective->unknown_count * sizeof *to->x);
    memcpy(to->residuals, from->residuals, objective->observation_count * sizeof *to->residuals);
    to->norm = from->norm;
    to->steps = from->steps;
}

double fdi_objective_clamp(const fdi_objective *objective, size_t unknown, double value)
{
    return fmin(fmax(value, objective->bounds[unknown].low), objective->bounds[unknown].high);
}

double fdi_objective_start(const fdi_objective *objective, size_t unknown)
{
    return fdi_objective_clamp(objective, unknown,
                               objective->fitter->unknowns[unknown].symbol->value);
}

static bool is_adaptive(const fdi_objective *objective)
{
    return !objective->fitter->model->is_discrete && objective->options.step == 0;
}

static void gather_times(fdi_objective *objective)
{
    for (size_t i = 0; i < objective->observation_count; i++)
        objective->times[i] = objective->fitter->observations[i].time;
    objective->time_count = fdi_sort_distinct(objective->times, objective->observation_count);
}

/* How fast a residual grows as the model leaves an observation. No count is taken as a single one.
 */
static double slope_at_data(const fdi_objective *objective, size_t i)
{
    double value = objective->fitter->observations[i].value;
    bool is_count = fdi_errors_are_of_counts(&objective->errors);
    return fdi_errors_expected_slope(&objective->errors, i, is_count ? fmax(value, 1) : value);
}

static fdde_status choose_unit(fdi_objective *objective)
{
    size_t count = objective->observation_count;
    double total = 0;
    for (size_t i = 0; i < count; i++)
        objective->scratch[i] = slope_at_data(objective, i);
    double slopes = fdi_fit_norm(objective->scratch, count);
    for (size_t i = 0; i < count; i++) {
        const fdi_observation *seen = &objective->fitter->observations[i];
        /* An increment is a difference of totals, and has their errors. */
        bool goes_on = i > 0 && seen->since >= seen[-1].time && seen->series == seen[-1].series;
        total = (goes_on ? total : 0) + fabs(seen->value);
        objective->scratch[i] *= total;
    }
    double norm = fdi_fit_norm(objective->scratch, count);
    objective->unit = norm > 0 ? norm : slopes;
    if (!isnormal(objective->unit * objective->unit))
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "the weighted data are too large or too small to square: change units");
    if (is_adaptive(objective))
        objective->absolute_noise = fmax(objective->options.atol, 0) * slopes / objective->unit;
    return FDDE_OK;
}

static void choose_precision(fdi_objective *objective)
{
    fdde_options *options = &objective->options;
    options->rtol = options->rtol_is_set ? fmin(options->rtol, LOOSEST_RTOL) : DEFAULT_RTOL;
    objective->final_rtol = options->rtol;
    objective->precision = ROUNDING_PRECISION;
    if (is_adaptive(objective))
        objective->precision = fmax(options->rtol, ROUNDING_PRECISION);
    objective->errors.least_scale =
        LEAST_SCALE * fdi_objective_noise(objective, 0) * objective->unit;
}

static fdde_status make_runner(fdi_objective *objective, size_t step_limit)
{
    objective->options.step_limit = step_limit;
    return fdi_fit_predictor_configure(&objective->predictor, &objective->options);
}

static fdde_status make_batch(fdi_objective *objective)
{
    size_t m = objective->observation_count, n = objective->unknown_count;
    size_t length = fdi_size_max(objective->predictor.longest_row, m);
    objective->batch = fdi_size_max(1, fdi_size_min(LARGEST_BATCH, BATCH_VALUES / length));
    objective->means = fdi_objective_doubles(objective, objective->batch, m);
    objective->is_differentiable = length <= MAX_DERIVATIVES / 3 / (n + 1);
    objective->derivatives =
        fdi_objective_doubles(objective, objective->is_differentiable ? n + 1 : 0, m);
    return objective->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

fdde_status fdi_objective_init(fdi_objective *objective, const fdde_fitter *fitter,
                               const fdde_options *options)
{
    size_t m = fitter->observation_count, n = fitter->unknown_count;
    options = fdi_options_or_defaults(options);
    *objective = (fdi_objective){.fitter = fitter,
                                 .observation_count = m,
                                 .unknown_count = n,
                                 .errors = fdi_errors_of(fitter),
                                 .horizon = INFINITY,
                                 .options = *options,
                                 .step_limit = options->step_limit,
                                 .progress = fdi_progress_begin(options)};
    if (m == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "too few data: there is no observation with a value");
    if (m * n > MAX_DERIVATIVES)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "%zu observations times %zu free quantities exceed the limit of %d", m, n,
                        MAX_DERIVATIVES);
    objective->bounds = fdi_arena_allocate(&objective->arena, n, sizeof *objective->bounds);
    objective->times = fdi_objective_doubles(objective, 1, m);
    objective->scratch = fdi_objective_doubles(objective, 1, m);
    if (objective->arena.failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_errors_check_data(&objective->errors));
    FDI_TRY(fdi_fit_predictor_open(&objective->predictor, fitter));
    gather_times(objective);
    FDI_TRY(choose_unit(objective));
    choose_precision(objective);
    for (size_t j = 0; j < n; j++)
        FDI_TRY(fdi_fitter_bounds(fitter, j, &objective->bounds[j]));
    FDI_TRY(make_runner(objective, objective->step_limit));
    return make_batch(objective);
}

void fdi_objective_release(fdi_objective *objective)
{
    fdi_fit_predictor_close(&objective->predictor);
    fdi_arena_release(&objective->arena);
}

fdde_status fdi_objective_spend(fdi_objective *objective, size_t count)
{
    size_t budget = objective->options.budget;
    if (budget > 0 && objective->solves + count > budget)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "the fit needs more than its budget of %zu solves", budget);
    /* The work left is not known, so the fraction only tends to 1. */
    double typical = TYPICAL_SOLVES_PER_UNKNOWN * (double)(objective->unknown_count + 1);
    objective->solves += count;
    objective->progress.from = objective->progress.to =
        objective->fraction > 0 ? objective->fraction
                                : (double)objective->solves / ((double)objective->solves + typical);
    return FDDE_OK;
}

/* Also gives its derivative by the mean. */
static double residual_of(const fdi_objective *objective, size_t i, double mean, double *slope)
{
    double residual = fdi_errors_residual(&objective->errors, i, mean, slope);
    double factor =
        objective->fitter->observations[i].time <= objective->horizon ? 1 / objective->unit : 0;
    *slope *= factor;
    return residual * factor;
}

static double find_residuals(fdi_objective *objective, const double *means, double *residuals)
{
    if (isnan(means[0]))
        return INFINITY;
    double slope = 0;
    for (size_t i = 0; i < objective->observation_count; i++)
        residuals[i] = residual_of(objective, i, means[i], &slope);
    double norm = fdi_fit_norm(residuals, objective->observation_count);
    if (norm <= LARGEST_NORM)
        return norm;
    fdi_fit_predictor_note_failure(&objective->predictor,
                                   FDI_FAIL(FDDE_ERROR_BLOW_UP,
                                            "the trajectory is over %g times the size of the data",
                                            LARGEST_NORM));
    return INFINITY;
}

fdde_status fdi_objective_evaluate(fdi_objective *objective, const double *points, size_t count,
                                   double *residuals, double *norms)
{
    size_t m = objective->observation_count;
    for (size_t first = 0; first < count; first += objective->batch) {
        size_t members = fdi_size_min(objective->batch, count - first);
        FDI_TRY(fdi_objective_spend(objective, members));
        FDI_TRY(fdi_fit_predictor_run(&objective->predictor,
                                      points + first * objective->unknown_count, members, false,
                                      objective->means, &objective->steps, &objective->progress));
        for (size_t i = first; i < first + members; i++)
            norms[i] = find_residuals(objective, objective->means + (i - first) * m,
                                      residuals ? residuals + i * m : objective->scratch);
    }
    return FDDE_OK;
}

fdde_status fdi_objective_settle(fdi_objective *objective, fdi_point *point, double *deviance)
{
    fdi_errors *errors = &objective->errors;
    *deviance = INFINITY;
    FDI_TRY(fdi_point_evaluate(objective, point));
    if (isinf(point->norm))
        return FDDE_OK;
    if (isinf(fdi_errors_scale(errors)))
        errors->dispersion = fmax(point->norm * objective->unit, errors->least_scale);
    *deviance = fdi_errors_settle(errors, objective->means);
    point->norm = find_residuals(objective, objective->means, point->residuals);
    return FDDE_OK;
}

fdde_status fdi_objective_differentiate(fdi_objective *objective, const double *x, double looseness,
                                        bool *has_derivatives)
{
    *has_derivatives = false;
    if (!objective->is_differentiable)
        return FDDE_OK;
    fdde_status status = fdi_fit_predictor_prepare_derivatives(
        &objective->predictor, looseness * objective->options.rtol, true);
    objective->is_differentiable = status == FDDE_OK;
    if (status != FDDE_OK)
        return status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status;
    FDI_TRY(fdi_objective_spend(objective, objective->unknown_count));
    FDI_TRY(fdi_fit_predictor_run(&objective->predictor, x, 1, true, objective->derivatives, NULL,
                                  &objective->progress));
    *has_derivatives = !isnan(objective->derivatives[0]);
    /* From here on, the first row holds the residuals' slopes. */
    for (size_t i = 0; i < objective->observation_count; i++)
        residual_of(objective, i, objective->derivatives[i], &objective->derivatives[i]);
    return FDDE_OK;
}

void fdi_objective_derivatives(const fdi_objective *objective, size_t unknown, double *derivatives)
{
    const double *slopes = objective->derivatives;
    for (size_t i = 0; i < objective->observation_count; i++)
        derivatives[i] = slopes[i] * slopes[(unknown + 1) * objective->observation_count + i];
}

static fdde_status use_rtol(fdi_objective *objective, double rtol)
{
    objective->options.rtol = rtol;
    objective->precision = fmax(rtol, ROUNDING_PRECISION);
    return make_runner(objective, objective->step_limit);
}

fdde_status fdi_objective_set_rtol(fdi_objective *objective, double rtol)
{
    objective->final_rtol = rtol;
    return is_adaptive(objective) ? use_rtol(objective, rtol) : FDDE_OK;
}

static fdde_status limit_steps(fdi_objective *objective, const fdi_point *point, size_t spare)
{
    /* A point that failed may have used up every step, and says little about the others. */
    size_t steps = isfinite(point->norm) ? point->steps : spare / 4;
    size_t limit = fdi_size_sum(spare, fdi_size_product(STEP_GROWTH, steps));
    if (objective->fitter->model->first_integral.text && isfinite(point->norm))
        limit = fdi_size_min(
            limit, fdi_size_sum(spare / STEP_GROWTH, fdi_size_product(WINDOW_STEP_GROWTH, steps)));
    limit = fdi_size_min(limit, objective->step_limit);
    /* A new runner is worth making only for a large change. */
    size_t present = objective->options.step_limit;
    return limit / 2 > present || limit < present / 2 ? make_runner(objective, limit) : FDDE_OK;
}

fdde_status fdi_objective_anchor(fdi_objective *objective, fdi_point *point, bool is_rough)
{
    if (!is_adaptive(objective))
        return fdi_point_evaluate(objective, point);
    double rtol = is_rough ? fmin(ROUGH_SHARE * point->norm, ROUGHEST_RTOL) : 0;
    rtol = fmax(rtol, objective->final_rtol);
    double change = rtol / objective->options.rtol;
    if (change > 10 || change < (is_rough ? 0.1 : 1))
        FDI_TRY(use_rtol(objective, rtol));
    FDI_TRY(fdi_point_evaluate(objective, point));
    return limit_steps(objective, point, is_rough ? ROUGH_SPARE_STEPS : SPARE_STEPS);
}

fdde_status fdi_objective_finish(fdi_objective *objective)
{
    objective->progress.to = 1;
    return fdi_progress_report(&objective->progress, 1);
}
