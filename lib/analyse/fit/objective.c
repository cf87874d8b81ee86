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
/* Beyond this a point counts as failed, so that squares and derivatives stay finite. */
static const double LARGEST_NORM = 1e100;

enum {
    LARGEST_BATCH = 64,
    BATCH_VALUES = 1 << 22,
    MAX_DERIVATIVES = 200000000,
    SPARE_STEPS = 20000,
    ROUGH_SPARE_STEPS = 2000,
    STEP_GROWTH = 20,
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
    double *times = objective->times;
    for (size_t i = 0; i < objective->observation_count; i++)
        times[i] = objective->fitter->observations[i].time;
    qsort(times, objective->observation_count, sizeof *times, fdi_compare_doubles);
    for (size_t i = 0; i < objective->observation_count; i++)
        if (i == 0 || times[i] != times[objective->time_count - 1])
            times[objective->time_count++] = times[i];
}

/* A state has its column already; anything else that is observed becomes an output. */
static size_t claim_column(fdi_objective *objective, const fdi_series *series)
{
    const fdde_model *model = objective->fitter->model;
    for (size_t i = 0; i < model->visible_state_count; i++)
        if (model->states[i].node == series->node)
            return i;
    fdi_names *outputs = &objective->options.outputs;
    outputs->items[outputs->count] = series->name;
    return model->visible_state_count + outputs->count++;
}

static fdde_status place_observations(fdi_objective *objective)
{
    const fdde_fitter *fitter = objective->fitter;
    size_t *columns = fdi_arena_allocate(&objective->arena, fitter->series_count, sizeof *columns);
    char **names = fdi_arena_allocate(&objective->arena, fitter->series_count, sizeof *names);
    if (objective->arena.failed)
        return FDDE_ERROR_MEMORY;
    objective->options.outputs = (fdi_names){.items = names};
    objective->options.peaks = (fdi_names){0};
    for (size_t i = 0; i < fitter->series_count; i++)
        columns[i] = claim_column(objective, &fitter->series[i]);
    size_t width = fitter->model->visible_state_count + objective->options.outputs.count;
    gather_times(objective);
    for (size_t i = 0; i < objective->observation_count; i++) {
        const fdi_observation *observation = &fitter->observations[i];
        const double *time = bsearch(&observation->time, objective->times, objective->time_count,
                                     sizeof *time, fdi_compare_doubles);
        objective->cells[i] =
            (size_t)(time - objective->times) * width + columns[observation->series];
    }
    return FDDE_OK;
}

static fdde_status weigh_observations(fdi_objective *objective)
{
    size_t count = objective->observation_count;
    for (size_t i = 0; i < count; i++) {
        objective->factors[i] = sqrt(objective->fitter->observations[i].weight);
        objective->scratch[i] = objective->factors[i] * objective->fitter->observations[i].value;
    }
    double norm = fdi_fit_norm(objective->scratch, count);
    objective->unit = norm > 0 ? norm : fdi_fit_norm(objective->factors, count);
    if (!isnormal(objective->unit * objective->unit))
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "the weighted data are too large or too small to square: change units");
    fdi_objective_set_horizon(objective, INFINITY);
    return FDDE_OK;
}

void fdi_objective_set_horizon(fdi_objective *objective, double time)
{
    for (size_t i = 0; i < objective->observation_count; i++) {
        const fdi_observation *observation = &objective->fitter->observations[i];
        objective->factors[i] =
            observation->time <= time ? sqrt(observation->weight) / objective->unit : 0;
    }
}

static void choose_precision(fdi_objective *objective)
{
    fdde_options *options = &objective->options;
    options->rtol = options->rtol_is_set ? fmin(options->rtol, LOOSEST_RTOL) : DEFAULT_RTOL;
    objective->final_rtol = options->rtol;
    objective->precision = ROUNDING_PRECISION;
    if (!is_adaptive(objective))
        return;
    objective->precision = fmax(options->rtol, ROUNDING_PRECISION);
    objective->absolute_noise =
        fmax(options->atol, 0) * fdi_fit_norm(objective->factors, objective->observation_count);
}

static fdde_status make_runner(fdi_objective *objective, size_t step_limit)
{
    fdi_runner_free(objective->runner);
    fdi_runner_free(objective->sensitivity_runner);
    objective->sensitivity_runner = NULL;
    objective->options.step_limit = step_limit;
    return fdi_runner_new(objective->fitter->model, objective->varying, objective->unknown_count,
                          objective->times, objective->time_count, &objective->options,
                          &objective->runner);
}

static fdde_status make_batch(fdi_objective *objective)
{
    size_t length = fdi_runner_row_length(objective->runner);
    objective->batch = fdi_size_max(1, fdi_size_min(LARGEST_BATCH, BATCH_VALUES / length));
    objective->rows = fdi_objective_doubles(objective, objective->batch, length);
    objective->is_differentiable = length <= MAX_DERIVATIVES / 3 / (objective->unknown_count + 1);
    objective->derivatives = fdi_objective_doubles(
        objective, objective->is_differentiable ? objective->unknown_count + 1 : 0, length);
    objective->reports =
        fdi_arena_allocate(&objective->arena, objective->batch, sizeof *objective->reports);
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
    objective->varying = fdi_arena_allocate(&objective->arena, n, sizeof *objective->varying);
    objective->cells = fdi_arena_allocate(&objective->arena, m, sizeof *objective->cells);
    objective->factors = fdi_objective_doubles(objective, 1, m);
    objective->times = fdi_objective_doubles(objective, 1, m);
    objective->scratch = fdi_objective_doubles(objective, 1, m);
    FDI_TRY(place_observations(objective));
    FDI_TRY(weigh_observations(objective));
    choose_precision(objective);
    for (size_t j = 0; j < n; j++) {
        objective->varying[j] = fitter->unknowns[j].symbol->node;
        FDI_TRY(fdi_fitter_bounds(fitter, j, &objective->bounds[j]));
    }
    FDI_TRY(make_runner(objective, objective->step_limit));
    return make_batch(objective);
}

void fdi_objective_release(fdi_objective *objective)
{
    fdi_runner_free(objective->runner);
    fdi_runner_free(objective->sensitivity_runner);
    fdi_arena_release(&objective->arena);
}

static void remember_failure(fdi_objective *objective, fdde_status status)
{
    objective->failure = status;
    fdi_format(objective->failure_message, sizeof objective->failure_message, "%s",
               fdde_last_error());
}

static fdde_status count_solves(fdi_objective *objective, size_t count)
{
    size_t budget = objective->options.budget;
    if (budget > 0 && objective->solves + count > budget)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "the fit needs more than its budget of %zu solves", budget);
    /* The work left is not known, so the fraction only tends to 1. */
    double typical = TYPICAL_SOLVES_PER_UNKNOWN * (double)(objective->unknown_count + 1);
    objective->solves += count;
    objective->progress.from = objective->progress.to =
        (double)objective->solves / ((double)objective->solves + typical);
    return FDDE_OK;
}

static fdde_status run(fdi_objective *objective, const double *points, size_t count)
{
    FDI_TRY(count_solves(objective, count));
    fdde_status status = fdi_runner_run(objective->runner, points, count, objective->rows,
                                        objective->reports, &objective->progress);
    if (!fdi_runner_completed(objective->runner))
        return status;
    if (status != FDDE_OK)
        remember_failure(objective, status);
    return FDDE_OK;
}

static double read_member(fdi_objective *objective, size_t member, double *residuals)
{
    if (objective->reports[member].status != FDDE_OK)
        return INFINITY;
    const double *row = objective->rows + member * fdi_runner_row_length(objective->runner);
    for (size_t i = 0; i < objective->observation_count; i++)
        residuals[i] = objective->factors[i] *
                       (row[objective->cells[i]] - objective->fitter->observations[i].value);
    double norm = fdi_fit_norm(residuals, objective->observation_count);
    if (norm <= LARGEST_NORM)
        return norm;
    remember_failure(objective, FDI_FAIL(FDDE_ERROR_BLOW_UP,
                                         "the trajectory is over %g times the size of the data",
                                         LARGEST_NORM));
    return INFINITY;
}

fdde_status fdi_objective_evaluate(fdi_objective *objective, const double *points, size_t count,
                                   double *residuals, double *norms)
{
    for (size_t first = 0; first < count; first += objective->batch) {
        size_t members = fdi_size_min(objective->batch, count - first);
        FDI_TRY(run(objective, points + first * objective->unknown_count, members));
        for (size_t i = first; i < first + members; i++)
            norms[i] = read_member(objective, i - first,
                                   residuals ? residuals + i * objective->observation_count
                                             : objective->scratch);
    }
    return FDDE_OK;
}

static fdde_status make_sensitivity_runner(fdi_objective *objective, double rtol)
{
    if (!objective->is_differentiable ||
        (objective->sensitivity_runner && objective->sensitivity_rtol == rtol))
        return FDDE_OK;
    fdde_options options = objective->options;
    options.rtol = objective->sensitivity_rtol = rtol;
    fdi_runner_free(objective->sensitivity_runner);
    fdde_status status = fdi_runner_new_with_controlled_sensitivities(
        objective->fitter->model, objective->varying, objective->unknown_count, objective->times,
        objective->time_count, &options, &objective->sensitivity_runner);
    objective->is_differentiable = status == FDDE_OK;
    return status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status;
}

fdde_status fdi_objective_differentiate(fdi_objective *objective, const double *x, double looseness,
                                        bool *has_derivatives)
{
    *has_derivatives = false;
    FDI_TRY(make_sensitivity_runner(objective, looseness * objective->options.rtol));
    if (!objective->is_differentiable)
        return FDDE_OK;
    FDI_TRY(count_solves(objective, objective->unknown_count));
    fdde_status status = fdi_runner_run(objective->sensitivity_runner, x, 1, objective->derivatives,
                                        NULL, &objective->progress);
    *has_derivatives = status == FDDE_OK;
    return fdi_runner_completed(objective->sensitivity_runner) ? FDDE_OK : status;
}

void fdi_objective_derivatives(const fdi_objective *objective, size_t unknown, double *derivatives)
{
    const double *row =
        objective->derivatives + (unknown + 1) * fdi_runner_row_length(objective->runner);
    for (size_t i = 0; i < objective->observation_count; i++)
        derivatives[i] = objective->factors[i] * row[objective->cells[i]];
}

static fdde_status set_rtol(fdi_objective *objective, double rtol, fdi_point *point)
{
    objective->options.rtol = rtol;
    objective->precision = fmax(rtol, ROUNDING_PRECISION);
    FDI_TRY(make_runner(objective, objective->step_limit));
    return fdi_point_evaluate(objective, point);
}

static fdde_status limit_steps(fdi_objective *objective, const fdi_point *point, size_t spare)
{
    /* A point that failed may have used up every step, and says little about the others. */
    size_t steps = isfinite(point->norm) ? point->steps : spare / 4;
    size_t limit = fdi_size_sum(spare, fdi_size_product(STEP_GROWTH, steps));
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
        FDI_TRY(set_rtol(objective, rtol, point));
    else
        FDI_TRY(fdi_point_evaluate(objective, point));
    return limit_steps(objective, point, is_rough ? ROUGH_SPARE_STEPS : SPARE_STEPS);
}

fdde_status fdi_objective_finish(fdi_objective *objective)
{
    objective->progress.to = 1;
    return fdi_progress_report(&objective->progress, 1);
}
