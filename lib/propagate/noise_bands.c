/* Zadeh's extension of statistics over paths. All values of the inputs meet the same paths. */
#include "base/decimal.h"
#include "base/options.h"
#include "integrate/stochastic/statistics.h"
#include "propagate/cut_boxes.h"
#include "propagate/search/search.h"
#include "propagate/solution.h"

#include <fuzzydde/noise.h>
#include <math.h>
#include <string.h>

enum {
    DEFAULT_STEPS = 10,
    PROBES = 3
};

/* The search may err by this share of a mean's standard error. */
static const double SAMPLING_SHARE = 0.25;
/* With next to no spread, the steps' error is about this share of the mean, times their tolerance.
 */
static const double MAGNITUDE_SHARE = 0.02;

typedef struct noise_job {
    const fdde_model *model;
    const fdde_options *options;
    fdi_arena arena;
    fdi_runner *runner;
    fdi_statistics statistics;
    fdi_progress progress;
    fdi_search_problem problem;
    fdi_ranges ranges;
    fdi_solution_layout layout;
    size_t probes;
} noise_job;

static size_t statistic_count(const noise_job *j)
{
    return FDI_FIRST_QUANTILE + j->statistics.probability_count;
}

static fdde_status evaluate(void *context, const double *points, size_t count, double *rows,
                            fdi_progress *progress)
{
    noise_job *j = context;
    fdi_progress silent = {0}, *part = progress ? progress : &silent;
    const fdi_progress whole = *part;
    for (size_t i = 0; i < count; i++) {
        fdi_progress_narrow(part, &whole, (double)i / (double)count,
                            (double)(i + 1) / (double)count);
        FDI_TRY(fdi_statistics_compute(
            &j->statistics, j->problem.dimension ? points + i * j->problem.dimension : NULL,
            rows + i * j->statistics.length, part));
    }
    fdi_progress_narrow(part, &whole, 0, 1);
    return FDDE_OK;
}

static const char *statistic_name(noise_job *j, size_t column, size_t statistic)
{
    size_t states = j->model->visible_state_count;
    const char *of = column < states ? j->model->states[column].name
                                     : j->options->outputs.items[column - states];
    size_t size = strlen(of) + 64;
    char *name = fdi_arena_allocate(&j->arena, size, 1);
    if (name && statistic < FDI_FIRST_QUANTILE)
        fdi_format(name, size, "%s(%s)", statistic == FDI_MEAN ? "mean" : "variance", of);
    else if (name)
        fdi_format(
            name, size, "quantile(%s, %s)", of,
            fdi_decimal_of(j->statistics.probabilities[statistic - FDI_FIRST_QUANTILE]).text);
    return name;
}

static fdde_status lay_out(noise_job *j)
{
    size_t each = statistic_count(j), quantities = fdi_runner_column_count(j->runner) * each;
    size_t inputs = j->model->fuzzy_input_count;
    FDI_TRY(fdi_check_band_size(j->layout.time_count, quantities, j->layout.level_count));
    const char **names = fdi_arena_allocate(&j->arena, quantities + inputs, sizeof *names);
    uint32_t *groups = fdi_arena_allocate(&j->arena, j->statistics.length, sizeof *groups);
    if (j->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < quantities; i++)
        names[i] = statistic_name(j, i / each, i % each);
    for (size_t i = 0; i < inputs; i++)
        names[quantities + i] = j->model->fuzzy_inputs[i].name;
    for (size_t time = 0; time < j->layout.time_count; time++)
        for (size_t i = 0; i < quantities; i++)
            groups[time * quantities + i] = (uint32_t)i;
    j->layout.quantities = names;
    j->layout.inputs = names + quantities;
    j->layout.quantity_count = j->problem.group_count = quantities;
    j->layout.input_count = inputs;
    j->problem.groups = groups;
    j->problem.output_count = j->statistics.length;
    return j->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

/* Statistics are rough in the inputs, through the order of the paths and the choice of steps. */
static void raise_floors(const noise_job *j, const double *row, double *floors)
{
    double rtol = fdi_noise_rtol(j->options), stepping = j->options->step > 0 ? 0 : rtol;
    double share = SAMPLING_SHARE / sqrt((double)j->statistics.path_count) + stepping;
    size_t each = statistic_count(j);
    for (size_t i = 0; i < j->statistics.length; i += each) {
        double *floor = floors + i % j->problem.group_count, variance = row[i + FDI_VARIANCE];
        double of_mean =
            share * sqrt(variance) + MAGNITUDE_SHARE * stepping * fabs(row[i + FDI_MEAN]);
        floor[FDI_MEAN] = fmax(floor[FDI_MEAN], of_mean);
        floor[FDI_VARIANCE] = fmax(floor[FDI_VARIANCE], 2 * share * variance);
        for (size_t k = FDI_FIRST_QUANTILE; k < each; k++) {
            double p = j->statistics.probabilities[k - FDI_FIRST_QUANTILE];
            double tail = fmax(fmin(p, 1 - p), 1 / (double)j->statistics.path_count);
            double reach = fmax(sqrt(variance), fabs(row[i + k] - row[i + FDI_MEAN]) / 2);
            floor[k] = fmax(floor[k], of_mean + share * reach / sqrt(tail));
        }
    }
}

/* From the lowest corner, the highest, and the middle of the widest box. */
static fdde_status measure_floors(noise_job *j)
{
    size_t dimension = j->problem.dimension;
    double *point = fdi_arena_allocate(&j->arena, dimension, sizeof *point);
    double *row = fdi_arena_allocate(&j->arena, j->statistics.length, sizeof *row);
    double *floors = fdi_arena_allocate(&j->arena, j->problem.group_count, sizeof *floors);
    if (j->arena.failed)
        return FDDE_ERROR_MEMORY;
    j->problem.floors = floors;
    j->progress.to = 0;
    for (size_t probe = 0; probe < j->probes; probe++) {
        double share = (double)probe / (PROBES - 1);
        for (size_t axis = 0; axis < dimension; axis++)
            point[axis] = (1 - share) * j->problem.lows[axis] + share * j->problem.highs[axis];
        FDI_TRY(evaluate(j, point, 1, row, &j->progress));
        raise_floors(j, row, floors);
    }
    return FDDE_OK;
}

static fdde_status search(noise_job *j, const fdde_number *const *numbers)
{
    const fdde_options *options = j->options;
    size_t dimension = j->model->fuzzy_input_count;
    bool can_probe = options->budget == 0 || options->budget > PROBES;
    j->probes = dimension > 0 && options->search == FDDE_SEARCH_ADAPTIVE && can_probe ? PROBES : 0;
    j->problem = (fdi_search_problem){.evaluate = evaluate,
                                      .context = j,
                                      .method = options->search,
                                      .grid_points = options->grid_points,
                                      .tolerance = options->band_tolerance,
                                      .budget = options->budget ? options->budget - j->probes : 0,
                                      .progress = &j->progress};
    j->layout.levels = options->levels;
    j->layout.level_count = options->level_count;
    if (!options->levels)
        j->layout.levels = fdi_default_levels(
            &j->arena, DEFAULT_STEPS, fdi_lowest_input_level(j->model), &j->layout.level_count);
    FDI_TRY(lay_out(j));
    FDI_TRY(fdi_cut_boxes(&j->problem, &j->arena, numbers, dimension, j->layout.levels,
                          j->layout.level_count));
    FDI_TRY(measure_floors(j));
    j->progress.to = 0.99;
    return fdi_search_ranges(&j->problem, &j->ranges);
}

static fdde_status finish(noise_job *j, fdde_solution **out)
{
    bool is_adaptive = j->options->search == FDDE_SEARCH_ADAPTIVE, converged = j->ranges.converged;
    size_t solves = j->ranges.evaluations + j->probes;
    double error = is_adaptive ? 0 : NAN;
    for (size_t group = 0; group < j->ranges.group_count; group++)
        if (j->ranges.errors[group] > 0)
            error = fmax(error, j->ranges.errors[group] / j->ranges.scales[group]);
    if (is_adaptive && !converged && !j->options->best_effort)
        return FDI_FAIL(
            FDDE_ERROR_NOT_CONVERGED,
            "the bands of the statistics had not settled after %zu sets of paths (the estimated "
            "error is %.2g): raise the budget or the band tolerance, or accept the best effort",
            solves, error);
    j->progress.to = 1;
    FDI_TRY(fdi_progress_report(&j->progress, 1));
    FDI_TRY(fdi_solution_new(&j->layout, &j->ranges, out));
    (*out)->error = error;
    (*out)->converged = converged;
    (*out)->solve_count = solves;
    return FDDE_OK;
}

static fdde_status solve(noise_job *j, size_t path_count, const double *probabilities,
                         size_t probability_count, fdde_solution **out)
{
    size_t dimension = j->model->fuzzy_input_count;
    FDI_TRY(fdi_search_check_dimension(dimension));
    fdi_ref nodes[FDI_SEARCH_MAX_DIMENSION] = {0};
    const fdde_number *numbers[FDI_SEARCH_MAX_DIMENSION] = {0};
    for (size_t i = 0; i < dimension; i++) {
        nodes[i] = j->model->fuzzy_inputs[i].node;
        numbers[i] = j->model->fuzzy_inputs[i].number;
    }
    FDI_TRY(fdi_runner_new_for_paths(j->model, nodes, dimension, j->layout.times,
                                     j->layout.time_count, j->options, &j->runner));
    FDI_TRY(fdi_statistics_open(&j->statistics, j->runner, j->options->threads, path_count,
                                probabilities, probability_count));
    FDI_TRY(search(j, numbers));
    return finish(j, out);
}

fdde_status fdde_solve_statistics(const fdde_model *model, const double *times, size_t time_count,
                                  size_t path_count, const double *probabilities,
                                  size_t probability_count, const fdde_options *options,
                                  fdde_solution **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    FDI_REQUIRE(times);
    noise_job j = {.model = model,
                   .options = fdi_options_or_defaults(options),
                   .progress = fdi_progress_begin(options),
                   .layout = {.times = times, .time_count = time_count}};
    fdde_status status = solve(&j, path_count, probabilities, probability_count, out);
    fdi_ranges_release(&j.ranges);
    fdi_arena_release(&j.statistics.arena);
    fdi_runner_free(j.runner);
    fdi_arena_release(&j.arena);
    return status;
}
