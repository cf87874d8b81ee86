#include "analyse/fit/forecast/outputs.h"

#include "base/decimal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BATCH = 64
};
/* Of the band tolerance. It is lowered if the model magnifies it. */
static const double FIRST_RTOL_SHARE = 3e-3, FINEST_RTOL = 1e-13;

static void add_increments(fdi_outputs *o, char *name)
{
    size_t size = strlen(name) + sizeof "new ";
    char *whole = fdi_arena_allocate(&o->space->arena, size, 1);
    if (whole)
        fdi_format(whole, size, "new %s", name);
    o->names[o->quantity_count++] = whole;
    o->options.outputs.items[o->options.outputs.count++] = name;
}

static fdde_status name_quantities(fdi_outputs *o, const fdi_names *given)
{
    const fdde_model *model = o->space->model;
    const fdde_fitter *fitter = o->space->region.fit->fitter;
    fdi_arena *arena = &o->space->arena;
    size_t states = model->visible_state_count, most = given->count + fitter->series_count;
    o->names = fdi_arena_allocate(arena, states + most, sizeof *o->names);
    o->options.outputs.items = fdi_arena_allocate(arena, most, sizeof(char *));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < states; i++)
        o->names[i] = model->states[i].name;
    for (size_t i = 0; i < given->count; i++)
        o->names[states + i] = o->options.outputs.items[i] = given->items[i];
    o->quantity_count = o->plain_count = states + given->count;
    for (size_t i = 0; i < fitter->series_count; i++)
        if (fitter->series[i].has_increments)
            add_increments(o, fitter->series[i].name);
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

fdde_status fdi_outputs_open(fdi_outputs *o, fdi_space *space, const double *times, size_t count,
                             const fdde_options *options)
{
    *o = (fdi_outputs){.space = space, .time_count = count, .options = *options};
    FDI_TRY(name_quantities(o, &options->outputs));
    if (o->quantity_count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the model has no state: name an output to forecast");
    FDI_TRY(fdi_check_sorted("times", times, count));
    o->count = fdi_size_sum(fdi_size_product(count, o->quantity_count), 2 * options->peaks.count);
    o->group_count = o->quantity_count + 2 * options->peaks.count;
    o->skipped = o->quantity_count > o->plain_count;
    o->times = fdi_arena_allocate(&space->arena, count + 1, sizeof *times);
    if (!o->times)
        return FDDE_ERROR_MEMORY;
    o->times[0] = fmin(fdi_interval_start(space->model, times, count, 0), times[0]);
    memcpy(o->times + o->skipped, times, count * sizeof *times);
    if (o->skipped && options->peaks.count > 0 && o->times[0] < times[0])
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "peaks of a fit to increments need times that begin at the model's start");
    return fdi_outputs_set_rtol(
        o, options->rtol_is_set ? options->rtol
                                : fmax(FIRST_RTOL_SHARE * options->band_tolerance, FINEST_RTOL));
}

static void free_runners(fdi_outputs *o)
{
    fdi_runner_free(o->runner);
    fdi_runner_free(o->sensitivity_runner);
    o->runner = o->sensitivity_runner = NULL;
}

void fdi_outputs_close(fdi_outputs *o)
{
    free_runners(o);
    free(o->inputs);
    free(o->rows);
    free(o->time_counts);
    free(o->reports);
}

fdde_status fdi_outputs_set_rtol(fdi_outputs *o, double rtol)
{
    const fdi_space *space = o->space;
    size_t count = o->time_count + o->skipped;
    free_runners(o);
    o->options.rtol = rtol;
    FDI_TRY(fdi_runner_new(space->model, space->nodes, space->varying_count, o->times, count,
                           &o->options, &o->runner));
    if (space->varying_count == 0)
        return FDDE_OK;
    fdde_status status =
        fdi_runner_new_with_sensitivities(space->model, space->nodes, space->varying_count,
                                          o->times, count, &o->options, &o->sensitivity_runner);
    return status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status;
}

size_t fdi_outputs_group(const fdi_outputs *o, size_t output)
{
    size_t timed = o->time_count * o->quantity_count;
    return output < timed ? output % o->quantity_count : o->quantity_count + output - timed;
}

static double read_output(const fdi_outputs *o, const double *row, size_t output)
{
    size_t group = fdi_outputs_group(o, output);
    const double *cell = row + output + o->skipped * o->quantity_count;
    return group >= o->plain_count && group < o->quantity_count
               ? *cell - *(cell - o->quantity_count)
               : *cell;
}

static fdde_status make_room(fdi_outputs *o, const fdi_runner *runner, size_t count)
{
    FDI_TRY(fdi_reserve(&o->inputs, &o->input_capacity, count * o->space->varying_count + 1,
                        sizeof(double)));
    FDI_TRY(fdi_reserve(&o->rows, &o->row_capacity,
                        fdi_size_product(count, fdi_runner_row_length(runner)), sizeof(double)));
    FDI_TRY(fdi_reserve(&o->time_counts, &o->time_count_capacity, count, sizeof(uint32_t)));
    return fdi_reserve(&o->reports, &o->report_capacity, count, sizeof(fdi_report));
}

fdde_status fdi_outputs_evaluate(fdi_outputs *o, const double *points, size_t count, double *rows)
{
    fdi_space *space = o->space;
    size_t width = space->varying_count, length = fdi_runner_row_length(o->runner);
    for (size_t first = 0; first < count; first += BATCH) {
        size_t members = fdi_size_min(BATCH, count - first);
        FDI_TRY(make_room(o, o->runner, members));
        for (size_t i = 0; i < members * width; i++) {
            size_t j = space->varying[i % width];
            o->inputs[i] =
                fdi_space_value(&space->axes[j], points[(first + i / width) * space->size + j]);
        }
        FDI_TRY(fdi_objective_spend(&space->region.objective, members));
        FDI_TRY(fdi_runner_run(o->runner, o->inputs, members, o->rows, NULL,
                               &space->region.objective.progress));
        for (size_t i = 0; i < members; i++)
            for (size_t output = 0; output < o->count; output++)
                rows[(first + i) * o->count + output] =
                    read_output(o, o->rows + i * length, output);
    }
    return FDDE_OK;
}

fdde_status fdi_outputs_pick(fdi_outputs *o, const double *values, const size_t *wanted,
                             size_t count, bool with_derivatives, double *results)
{
    fdi_space *space = o->space;
    fdi_runner *runner = with_derivatives ? o->sensitivity_runner : o->runner;
    size_t width = space->varying_count, length = fdi_runner_row_length(o->runner);
    size_t stride = with_derivatives ? space->size + 1 : 1;
    FDI_TRY(make_room(o, runner, count));
    for (size_t i = 0; i < count * width; i++)
        o->inputs[i] = values[i / width * space->size + space->varying[i % width]];
    for (size_t i = 0; i < count; i++)
        o->time_counts[i] =
            (uint32_t)(o->skipped + fdi_size_min(wanted[i] / o->quantity_count + 1, o->time_count));
    FDI_TRY(
        fdi_objective_spend(&space->region.objective, count * (with_derivatives ? width + 1 : 1)));
    fdde_status status = fdi_runner_run_until(runner, o->inputs, o->time_counts, count, o->rows,
                                              o->reports, &space->region.objective.progress);
    if (!fdi_runner_completed(runner))
        return status;
    memset(results, 0, count * stride * sizeof *results);
    for (size_t i = 0; i < count; i++) {
        const double *row = o->rows + i * fdi_runner_row_length(runner);
        results[i * stride] =
            o->reports[i].status == FDDE_OK ? read_output(o, row, wanted[i]) : NAN;
        for (size_t k = 0; with_derivatives && k < width; k++)
            results[i * stride + 1 + space->varying[k]] =
                read_output(o, row + (k + 1) * length, wanted[i]);
    }
    return FDDE_OK;
}
