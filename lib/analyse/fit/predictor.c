#include "analyse/fit/predictor.h"

#include "base/decimal.h"
#include "numeric/sort.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct fdi_fit_predictor_part {
    const fdi_experiment *experiment;
    size_t end; /* of its observations */
    fdi_varying varying;
    double *times;
    size_t time_count;
    fdi_names outputs;
    fdde_options options; /* a shallow copy */
    fdi_runner *runner, *sensitivity_runner;
} part;

static void gather_times(const fdde_fitter *fitter, part *p)
{
    for (size_t i = p->experiment->first; i < p->end; i++) {
        p->times[p->time_count++] = fitter->observations[i].time;
        if (!isnan(fitter->observations[i].since))
            p->times[p->time_count++] = fitter->observations[i].since;
    }
    p->time_count = fdi_sort_distinct(p->times, p->time_count);
}

/* A state has its column already; anything else that is observed becomes an output. */
static fdde_status claim_column(part *p, char *name, size_t *column)
{
    const fdde_model *model = p->experiment->model;
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_quantity(model, name, &node));
    for (*column = 0; *column < model->visible_state_count; ++*column)
        if (model->states[*column].node == node)
            return FDDE_OK;
    *column += p->outputs.count;
    p->outputs.items[p->outputs.count++] = name;
    return FDDE_OK;
}

static size_t cell_of(const part *p, double time, size_t column)
{
    if (isnan(time))
        return SIZE_MAX;
    const double *found = bsearch(&time, p->times, p->time_count, sizeof time, fdi_compare_doubles);
    size_t width = p->experiment->model->visible_state_count + p->outputs.count;
    return (size_t)(found - p->times) * width + column;
}

static fdde_status place_observations(fdi_fit_predictor *predictor, part *p)
{
    const fdde_fitter *fitter = predictor->fitter;
    fdi_arena *arena = &predictor->arena;
    size_t first = p->experiment->first;
    size_t *columns = fdi_arena_allocate(arena, fitter->series_count, sizeof *columns);
    p->outputs.items = fdi_arena_allocate(arena, fitter->series_count, sizeof(char *));
    p->times = fdi_arena_allocate(arena, p->end - first, 2 * sizeof *p->times);
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    memset(columns, 0xff, fitter->series_count * sizeof *columns);
    for (size_t i = first; i < p->end; i++) {
        size_t series = fitter->observations[i].series;
        if (columns[series] == SIZE_MAX)
            FDI_TRY(claim_column(p, fitter->series[series].name, &columns[series]));
    }
    gather_times(fitter, p);
    for (size_t i = first; i < p->end; i++) {
        const fdi_observation *seen = &fitter->observations[i];
        predictor->cells[i] = cell_of(p, seen->time, columns[seen->series]);
        predictor->earlier_cells[i] = cell_of(p, seen->since, columns[seen->series]);
    }
    return FDDE_OK;
}

fdde_status fdi_fit_predictor_open(fdi_fit_predictor *predictor, const fdde_fitter *fitter)
{
    *predictor = (fdi_fit_predictor){.fitter = fitter};
    fdi_arena *arena = &predictor->arena;
    predictor->parts = fdi_arena_allocate(arena, fitter->experiment_count, sizeof(part));
    predictor->cells = fdi_arena_allocate(arena, fitter->observation_count, sizeof(size_t));
    predictor->earlier_cells = fdi_arena_allocate(arena, fitter->observation_count, sizeof(size_t));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    for (size_t e = 0; e < fitter->experiment_count; e++) {
        const fdi_experiment *experiment = &fitter->experiments[e];
        if (fdi_fitter_experiment_end(fitter, e) == experiment->first)
            continue;
        part *p = &predictor->parts[predictor->part_count++];
        *p = (part){.experiment = experiment, .end = fdi_fitter_experiment_end(fitter, e)};
        FDI_TRY(fdi_fitter_find_varying(fitter, e, experiment->model, &p->varying));
        FDI_TRY(place_observations(predictor, p));
    }
    return FDDE_OK;
}

static void free_runners(fdi_fit_predictor *predictor)
{
    for (part *p = predictor->parts; p && p < predictor->parts + predictor->part_count; p++) {
        fdi_runner_free(p->runner);
        fdi_runner_free(p->sensitivity_runner);
        p->runner = p->sensitivity_runner = NULL;
    }
    predictor->sensitivity_rtol = 0;
}

void fdi_fit_predictor_close(fdi_fit_predictor *predictor)
{
    free_runners(predictor);
    free(predictor->inputs);
    free(predictor->rows);
    free(predictor->reports);
    fdi_arena_release(&predictor->arena);
}

fdde_status fdi_fit_predictor_configure(fdi_fit_predictor *predictor, const fdde_options *options)
{
    free_runners(predictor);
    for (part *p = predictor->parts; p < predictor->parts + predictor->part_count; p++) {
        p->options = *options;
        p->options.outputs = p->outputs;
        p->options.peaks = (fdi_names){0};
        FDI_TRY(fdi_runner_new(p->experiment->model, p->varying.nodes, p->varying.count, p->times,
                               p->time_count, &p->options, &p->runner));
        predictor->longest_row =
            fdi_size_max(predictor->longest_row, fdi_runner_row_length(p->runner));
    }
    return FDDE_OK;
}

fdde_status fdi_fit_predictor_prepare_derivatives(fdi_fit_predictor *predictor, double rtol,
                                                  bool are_controlled)
{
    if (predictor->sensitivity_rtol == rtol && predictor->are_controlled == are_controlled)
        return FDDE_OK;
    predictor->sensitivity_rtol = 0;
    for (part *p = predictor->parts; p < predictor->parts + predictor->part_count; p++) {
        fdde_options options = p->options;
        options.rtol = rtol;
        fdi_runner_free(p->sensitivity_runner);
        p->sensitivity_runner = NULL;
        if (p->varying.count > 0)
            FDI_TRY((are_controlled ? fdi_runner_new_with_controlled_sensitivities
                                    : fdi_runner_new_with_sensitivities)(
                p->experiment->model, p->varying.nodes, p->varying.count, p->times, p->time_count,
                &options, &p->sensitivity_runner));
    }
    predictor->sensitivity_rtol = rtol;
    predictor->are_controlled = are_controlled;
    return FDDE_OK;
}

void fdi_fit_predictor_note_failure(fdi_fit_predictor *predictor, fdde_status status)
{
    predictor->failure = status;
    fdi_format(predictor->failure_message, sizeof predictor->failure_message, "%s",
               fdde_last_error());
}

static fdde_status run_part(fdi_fit_predictor *predictor, const part *p, fdi_runner *runner,
                            const double *points, size_t count, fdi_progress *progress)
{
    size_t width = p->varying.count, n = predictor->fitter->unknown_count;
    FDI_TRY(fdi_reserve(&predictor->inputs, &predictor->input_capacity, count * width + 1,
                        sizeof(double)));
    FDI_TRY(fdi_reserve(&predictor->rows, &predictor->row_capacity,
                        fdi_size_product(count, fdi_runner_row_length(runner)), sizeof(double)));
    FDI_TRY(
        fdi_reserve(&predictor->reports, &predictor->report_capacity, count, sizeof(fdi_report)));
    for (size_t i = 0; i < count * width; i++)
        predictor->inputs[i] = points[i / width * n + p->varying.unknowns[i % width]];
    fdde_status status = fdi_runner_run(runner, predictor->inputs, count, predictor->rows,
                                        predictor->reports, progress);
    if (status == FDDE_OK || !fdi_runner_completed(runner))
        return status;
    if (p->experiment->name)
        fdi_set_message("in the experiment %s: %s", p->experiment->name, fdde_last_error());
    if (runner == p->runner)
        fdi_fit_predictor_note_failure(predictor, status);
    return FDDE_OK;
}

static void read_row(const fdi_fit_predictor *predictor, const part *p, const double *row,
                     double *means)
{
    for (size_t i = p->experiment->first; i < p->end; i++) {
        size_t earlier = predictor->earlier_cells[i];
        means[i] = row[predictor->cells[i]] - (earlier == SIZE_MAX ? 0 : row[earlier]);
    }
}

fdde_status fdi_fit_predictor_run(fdi_fit_predictor *predictor, const double *points, size_t count,
                                  bool with_derivatives, double *means, size_t *steps,
                                  fdi_progress *progress)
{
    size_t m = predictor->fitter->observation_count, most_steps = 0;
    size_t stride = m * (with_derivatives ? predictor->fitter->unknown_count + 1 : 1);
    memset(means, 0, count * stride * sizeof *means);
    for (const part *p = predictor->parts; p < predictor->parts + predictor->part_count; p++) {
        size_t columns = with_derivatives ? p->varying.count : 0;
        fdi_runner *runner = columns > 0 ? p->sensitivity_runner : p->runner;
        FDI_TRY(run_part(predictor, p, runner, points, count, progress));
        size_t length = fdi_runner_row_length(p->runner);
        for (size_t i = 0; i < count; i++) {
            const double *row = predictor->rows + i * fdi_runner_row_length(runner);
            double *own = means + i * stride;
            read_row(predictor, p, row, own);
            for (size_t k = 0; k < columns; k++)
                read_row(predictor, p, row + (k + 1) * length,
                         own + (p->varying.unknowns[k] + 1) * m);
            if (predictor->reports[i].status != FDDE_OK)
                own[0] = NAN;
        }
        most_steps = fdi_size_max(most_steps, predictor->reports[0].steps);
    }
    if (steps)
        *steps = most_steps;
    return FDDE_OK;
}
