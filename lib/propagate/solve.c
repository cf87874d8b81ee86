/* Zadeh's extension of a model's solution. */
#include "base/cpu.h"
#include "base/decimal.h"
#include "propagate/accuracy.h"
#include "propagate/band_size.h"
#include "propagate/cut_boxes.h"
#include "propagate/smoothness.h"
#include "propagate/solution.h"

#include <math.h>
#include <stdlib.h>

enum {
    CHEAP_ENDS = 4000000, /* default levels are coarser where they would need more band ends */
    CHEAP_SOLVES = 50000,
    FEWEST_STEPS = 10,
    MOST_STEPS = 2000,
    CENTROID_SAMPLES = 32
};

static const double CENTROID_TOLERANCE = 1e-5;

/* This only chooses between two messages. */
static const double NEAR_ZERO = 1e-9;

/* Of the band tolerance: what the integrator aims at, and the most that it may take. */
static const double INTEGRATOR_AIM = 0.05, INTEGRATOR_SHARE = 0.4;

typedef struct job {
    fdi_response response;
    fdi_accuracy accuracy;
    fdi_progress progress;
    fdi_search_problem problem;
    fdi_ranges ranges;
    const double *levels;
    size_t steps; /* between the even ones of the default levels */
} job;

static size_t solves_left(const job *j)
{
    size_t budget = j->response.options.budget;
    return budget ? budget - j->response.solves : SIZE_MAX;
}

static bool can_measure(const job *j)
{
    return j->problem.method == FDDE_SEARCH_ADAPTIVE && solves_left(j) > 4 * j->accuracy.probes;
}

static fdde_status use_levels(job *j, const double *levels, size_t count)
{
    j->levels = levels;
    if (!levels)
        return FDDE_ERROR_MEMORY;
    return fdi_cut_boxes(&j->problem, &j->response.arena, j->response.numbers,
                         j->response.dimension, levels, count);
}

static fdde_status use_default_levels(job *j, size_t steps)
{
    const fdi_response *response = &j->response;
    /* The axes of a chart only stand in for the inputs. */
    double lowest = response->chart ? fdi_lowest_input_level(response->model) : 1;
    for (size_t i = 0; !response->chart && i < response->dimension; i++)
        lowest = fmin(lowest, fdi_lowest_level(response->numbers[i]));
    size_t count = 0;
    const double *levels = fdi_default_levels(&j->response.arena, steps, lowest, &count);
    j->steps = steps;
    return use_levels(j, levels, count);
}

static bool is_cheap(const job *j, size_t steps)
{
    return fdi_size_product(j->response.output_count, 2 * steps) <= CHEAP_ENDS;
}

static fdde_status choose_levels(job *j)
{
    const fdde_options *options = &j->response.options;
    if (options->levels)
        return use_levels(j, options->levels, options->level_count);
    size_t steps = j->response.dimension == 1   ? 100
                   : j->response.dimension == 2 ? 20
                                                : FEWEST_STEPS;
    while (steps > FEWEST_STEPS && !is_cheap(j, steps))
        steps -= FEWEST_STEPS;
    return use_default_levels(j, steps);
}

/* Tightens rtol until the measured error is at most this share of the band tolerance. */
static fdde_status tighten_to(job *j, double share)
{
    for (;;) {
        double error = fdi_accuracy_worst(&j->accuracy) / j->problem.tolerance;
        if (error <= share || !fdi_response_can_tighten(&j->response) || !can_measure(j))
            return FDDE_OK;
        FDI_TRY(fdi_response_tighten(&j->response, fmin(4 * error / INTEGRATOR_AIM, 1000)));
        FDI_TRY(fdi_accuracy_survey(&j->accuracy, &j->problem));
        share = INTEGRATOR_AIM;
    }
}

static fdde_status search_once(job *j)
{
    bool is_measured = j->problem.method == FDDE_SEARCH_ADAPTIVE &&
                       solves_left(j) > 2 * j->accuracy.probes && j->response.solves > 0;
    if (j->response.options.budget)
        j->problem.budget = solves_left(j) - (is_measured ? 2 * j->accuracy.probes : 0);
    j->progress.from = j->progress.to;
    j->progress.to += 0.9 * (1 - j->progress.to);
    fdi_ranges_release(&j->ranges);
    FDI_TRY(fdi_search_ranges(&j->problem, &j->ranges));
    for (size_t group = 0; group < j->ranges.group_count; group++)
        j->accuracy.scales[group] = fmax(j->accuracy.scales[group], j->ranges.scales[group]);
    return is_measured ? fdi_accuracy_confirm(&j->accuracy, &j->ranges, &j->progress) : FDDE_OK;
}

/* Searches again if the extremes prove to be where the integrator is less accurate. */
static fdde_status search(job *j)
{
    for (;;) {
        FDI_TRY(search_once(j));
        double rtol = j->response.options.rtol;
        if (j->ranges.converged && solves_left(j) > 2 * j->response.solves)
            FDI_TRY(tighten_to(j, INTEGRATOR_SHARE));
        if (j->response.options.rtol == rtol)
            return FDDE_OK;
    }
}

/* How far centroids move, as a fraction of their scale, when every other level is left out. */
static double centroid_shift(const job *j, const double *coarse_levels)
{
    const fdi_response *response = &j->response;
    size_t quantities = response->quantity_count,
           stride = response->time_count / CENTROID_SAMPLES + 1;
    double worst = 0;
    for (size_t back = 0; back < response->time_count; back += stride)
        for (size_t quantity = 0; quantity < quantities; quantity++) {
            fdi_cuts fine = fdi_ranges_cuts(
                &j->ranges, j->levels, (response->time_count - 1 - back) * quantities + quantity);
            fdi_cuts coarse = {coarse_levels, fine.lows, fine.highs, fine.count / 2 + 1,
                               2 * fine.stride};
            double shift = fabs(fdi_cuts_defuzzify(&fine, FDDE_DEFUZZIFIER_CENTROID) -
                                fdi_cuts_defuzzify(&coarse, FDDE_DEFUZZIFIER_CENTROID));
            if (shift > 0 && j->accuracy.errors[quantity] < shift)
                worst = fmax(worst, shift / fdi_accuracy_scale(&j->accuracy, quantity));
        }
    return worst;
}

/* With one input more levels cost little, so the default ones are as fine as centroids need. */
static fdde_status refine_levels(job *j)
{
    const fdi_response *response = &j->response;
    if (response->options.levels || response->dimension != 1 || !j->ranges.converged ||
        response->solves > CHEAP_SOLVES)
        return FDDE_OK;
    size_t steps = j->steps, coarse_count = j->ranges.level_count / 2 + 1;
    double *coarse_levels = fdi_arena_allocate(&j->response.arena, coarse_count, sizeof(double));
    if (!coarse_levels)
        return FDDE_ERROR_MEMORY;
    for (size_t k = 0; k < coarse_count; k++)
        coarse_levels[k] = j->levels[2 * k];
    double excess =
        centroid_shift(j, coarse_levels) / fmax(CENTROID_TOLERANCE, j->problem.tolerance);
    size_t finer = steps * (size_t)fmin(ceil(pow(excess, 0.7)), MOST_STEPS / (double)steps);
    while (finer > steps && !is_cheap(j, finer))
        finer -= steps;
    if (finer <= steps || solves_left(j) < 4 * (response->solves + 4 * finer))
        return FDDE_OK;
    FDI_TRY(use_default_levels(j, finer));
    return search(j);
}

/* A user who sets rtol, atol or a step has accepted the error that usually comes with it. */
static double accepted_error(const job *j, size_t group)
{
    const fdde_options *options = &j->response.options;
    double share = options->band_tolerance;
    if (options->rtol_is_set)
        share = fmax(share, fmin(1000 * options->rtol, 0.1));
    return options->step > 0
               ? INFINITY
               : share * fdi_accuracy_scale(&j->accuracy, group) + 1000 * fmax(options->atol, 0);
}

typedef struct outcome {
    double error;
    bool is_integrator_short;
} outcome;

static outcome judge(const job *j)
{
    if (j->problem.method != FDDE_SEARCH_ADAPTIVE)
        return (outcome){NAN, false};
    outcome found = {0, false};
    for (size_t group = 0; group < j->ranges.group_count; group++) {
        if (fdi_accuracy_is_indefinite(&j->accuracy, group))
            continue;
        double error = j->accuracy.errors[group];
        error += fdi_accuracy_is_noise(&j->accuracy, group) ? 0 : j->ranges.errors[group];
        if (error > 0)
            found.error = fmax(found.error, error / fdi_accuracy_scale(&j->accuracy, group));
        found.is_integrator_short |=
            (j->ranges.converged ? error : j->accuracy.errors[group]) > accepted_error(j, group);
    }
    return found;
}

/* A state that is tiny, and all error: a balance that cancels, for instance. */
static const char *state_lost_in_error(const job *j)
{
    const fdde_model *model = j->response.model;
    for (size_t i = 0; i < model->visible_state_count && !model->is_discrete; i++) {
        double error = j->accuracy.errors[i], scale = j->accuracy.scales[i];
        if (error > 0.01 * scale && error > accepted_error(j, i) && scale < NEAR_ZERO)
            return model->states[i].name;
    }
    return NULL;
}

static fdde_status blame_integrator(const job *j)
{
    const fdde_options *options = &j->response.options;
    const char *lost = state_lost_in_error(j);
    if (lost)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "%s cannot be told from 0 at the output times, so it has no size for the "
                        "band tolerance to be a fraction of: set atol to an error that is "
                        "negligible for it, or accept the best effort",
                        lost);
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "the band tolerance %s was not met, because the integrator's error at rtol "
                    "%.2g is about %.2g (is the model chaotic?): %s, raise the band tolerance, "
                    "or accept the best effort",
                    fdi_decimal_of(j->problem.tolerance).text, options->rtol,
                    fdi_accuracy_worst(&j->accuracy),
                    options->rtol_is_set ? "lower rtol" : "end sooner");
}

/* A search cannot mend this, and might take long. The margin is for scales that it would raise. */
static bool is_hopeless(const job *j)
{
    for (size_t group = 0; group < j->response.group_count; group++)
        if (j->accuracy.errors[group] > 10 * accepted_error(j, group) &&
            !fdi_accuracy_is_indefinite(&j->accuracy, group))
            return !j->response.options.best_effort;
    return false;
}

static fdde_status refuse(const job *j, outcome found)
{
    fdi_decimal tolerance = fdi_decimal_of(j->problem.tolerance);
    if (found.is_integrator_short && isfinite(fdi_accuracy_worst(&j->accuracy)))
        return blame_integrator(j);
    if (j->ranges.converged || j->ranges.is_budget_spent)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "the budget ended after %zu crisp solves, before the band tolerance %s was "
                        "met (the estimated error is %.2g): raise the budget or the tolerance, or "
                        "accept the best effort",
                        j->response.solves, tolerance.text, found.error);
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "the band tolerance %s was not met, because a result changes too sharply with "
                    "the inputs and may be unbounded (the estimated error is %.2g): narrow the "
                    "inputs, or accept the best effort",
                    tolerance.text, found.error);
}

/* Gives each point a value for the inputs that nothing uses, too: the middles of their cores. */
static fdde_status widen_points(job *j)
{
    const fdi_response *response = &j->response;
    fdi_ranges *ranges = &j->ranges;
    size_t width = response->model->fuzzy_input_count;
    double *points = response->chart
                         ? fdi_response_place(response, ranges->points, ranges->point_count)
                         : fdi_allocate(ranges->point_count, width * sizeof *points);
    if (!points)
        return FDDE_ERROR_MEMORY;
    fdde_status status = FDDE_OK;
    for (size_t input = 0, axis = 0; !response->chart && input < width && status == FDDE_OK;
         input++) {
        bool is_used = axis < response->dimension && response->inputs[axis] == input;
        double middle = 0;
        if (!is_used)
            status = fdde_number_defuzzify(response->model->fuzzy_inputs[input].number,
                                           FDDE_DEFUZZIFIER_MEAN_OF_MAXIMUM, &middle);
        for (size_t i = 0; i < ranges->point_count; i++)
            points[i * width + input] =
                is_used ? ranges->points[i * ranges->dimension + axis] : middle;
        axis += is_used;
    }
    free(ranges->points);
    ranges->points = points;
    ranges->dimension = width;
    return status;
}

static fdde_status make_solution(job *j, fdde_solution **out)
{
    const fdi_response *response = &j->response;
    const fdde_model *model = response->model;
    const fdde_options *options = &response->options;
    size_t quantities = response->quantity_count, states = model->visible_state_count;
    const char **names = fdi_arena_allocate(&j->response.arena,
                                            quantities + model->fuzzy_input_count, sizeof *names);
    if (!names)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < quantities; i++)
        names[i] = i < states ? model->states[i].name : options->outputs.items[i - states];
    for (size_t i = 0; i < model->fuzzy_input_count; i++)
        names[quantities + i] = model->fuzzy_inputs[i].name;
    fdi_solution_layout layout = {.quantities = names,
                                  .peaks = (const char *const *)options->peaks.items,
                                  .inputs = names + quantities,
                                  .quantity_count = quantities,
                                  .peak_count = options->peaks.count,
                                  .input_count = model->fuzzy_input_count,
                                  .times = response->times,
                                  .levels = j->levels,
                                  .time_count = response->time_count,
                                  .level_count = j->ranges.level_count};
    FDI_TRY(widen_points(j));
    return fdi_solution_new(&layout, &j->ranges, out);
}

static fdde_status finish(job *j, fdde_solution **out)
{
    const fdi_response *response = &j->response;
    outcome found = judge(j);
    bool converged = j->ranges.converged && !found.is_integrator_short && isfinite(found.error);
    if (!converged && j->problem.method == FDDE_SEARCH_ADAPTIVE && !response->options.best_effort)
        return refuse(j, found);
    j->progress.to = 1;
    FDI_TRY(fdi_progress_report(&j->progress, 1));
    FDI_TRY(make_solution(j, out));
    fdde_solution *solution = *out;
    solution->error = found.error;
    solution->converged = converged;
    solution->solve_count = response->solves;
    solution->evaluation_count = response->evaluations;
    for (size_t peak = 0; peak < solution->layout.peak_count; peak++)
        solution->is_peak_time_unknown[peak] =
            fdi_accuracy_is_indefinite(&j->accuracy, response->quantity_count + 2 * peak + 1);
    return FDDE_OK;
}

static fdde_status solve(job *j, fdde_solution **out)
{
    fdi_response *response = &j->response;
    FDI_TRY(fdi_accuracy_open(&j->accuracy, response));
    j->problem = (fdi_search_problem){.evaluate = fdi_response_evaluate,
                                      .context = response,
                                      .output_count = response->output_count,
                                      .group_count = response->group_count,
                                      .groups = response->groups,
                                      .method = response->options.search,
                                      .grid_points = response->options.grid_points,
                                      .tolerance = response->options.band_tolerance,
                                      .floors = j->accuracy.floors,
                                      .progress = &j->progress};
    j->problem.is_smooth = fdi_response_is_smooth(response);
    FDI_TRY(fdi_cpu_choose(response->options.cpu, &j->problem.cpu));
    FDI_TRY(choose_levels(j));
    if (response->chart &&
        solves_left(j) / 2 > response->chart->landmark_count + 4 * j->accuracy.probes)
        FDI_TRY(fdi_accuracy_visit_landmarks(&j->accuracy));
    if (can_measure(j)) {
        FDI_TRY(fdi_accuracy_survey(&j->accuracy, &j->problem));
        FDI_TRY(tighten_to(j, 2 * INTEGRATOR_AIM));
        if (is_hopeless(j))
            return blame_integrator(j);
    }
    FDI_TRY(search(j));
    FDI_TRY(refine_levels(j));
    return finish(j, out);
}

fdde_status fdi_solve(const fdde_model *model, const double *times, size_t count,
                      const fdde_options *options, const fdi_chart *chart, fdde_solution **out)
{
    if (count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a solution needs at least one time, but has 0");
    options = fdi_options_or_defaults(options);
    FDI_TRY(fdi_check_band_size(count, model->visible_state_count + options->outputs.count,
                                options->levels ? options->level_count : FEWEST_STEPS + 1));
    job j = {.progress = fdi_progress_begin(options)};
    j.progress.to = 0;
    fdde_status status = fdi_response_open_chart(&j.response, model, times, count, options, chart);
    if (status == FDDE_OK)
        status = solve(&j, out);
    fdi_ranges_release(&j.ranges);
    fdi_response_close(&j.response);
    return status;
}

fdde_status fdde_solve(const fdde_model *model, const double *times, size_t time_count,
                       const fdde_options *options, fdde_solution **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    FDI_REQUIRE(times);
    return fdi_solve(model, times, time_count, options, NULL, out);
}
