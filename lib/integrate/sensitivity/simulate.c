/* The public call: one trajectory's derivatives by named parameters. */
#include "integrate/runner.h"
#include "model/compile/rewrite.h"

#include <fuzzydde/simulate.h>
#include <math.h>
#include <stdlib.h>

typedef struct sensitivity_job {
    const fdde_model *model;
    const double *times;
    size_t time_count, count;
    const fdde_options *options;
    double *values;
    size_t length;
    fdi_progress progress;

    fdi_arena arena;
    /* By parameter. The first `together` are those that depend on no other one. */
    fdi_ref *nodes;
    double *inputs;
    size_t *places, together;
} sensitivity_job;

static fdde_status find_nodes(const sensitivity_job *self, const char *const *names, fdi_ref *nodes)
{
    for (size_t i = 0; i < self->count; i++) {
        FDI_REQUIRE(names[i]);
        FDI_TRY(fdi_model_find_parameter(self->model, names[i], &nodes[i]));
        for (size_t k = 0; k < i; k++)
            if (nodes[k] == nodes[i])
                return FDI_FAIL(FDDE_ERROR_ARGUMENT, "sensitivities to %s are asked for twice",
                                names[i]);
    }
    return FDDE_OK;
}

/* A parameter that varies no longer follows its definition, so b = 2*a cannot vary beside a. */
static fdde_status sort_nodes(sensitivity_job *self, const fdi_ref *nodes)
{
    const fdi_graph *graph = &self->model->graph;
    for (size_t i = 0, last = self->count; i < self->count; i++) {
        bool *is_used = fdi_reachable(graph, &nodes[i], 1), depends = false;
        if (!is_used)
            return FDDE_ERROR_MEMORY;
        for (size_t k = 0; k < self->count; k++)
            depends |= k != i && is_used[nodes[k]];
        free(is_used);
        size_t at = depends ? --last : self->together++;
        self->nodes[at] = nodes[i];
        self->inputs[at] = self->model->symbols[graph->nodes[nodes[i]].index].value;
        self->places[at] = i;
    }
    return FDDE_OK;
}

static fdde_status run(sensitivity_job *self, fdi_runner *runner, size_t first, size_t count)
{
    size_t cells = fdi_size_product(self->time_count, fdi_runner_column_count(runner));
    FDI_TRY(fdi_check_buffer("values", self->length, fdi_size_product(cells, self->count)));
    for (size_t i = 0; first == 0 && i < cells * self->count; i++)
        self->values[i] = NAN;
    double *row = fdi_allocate(fdi_runner_row_length(runner), sizeof *row);
    if (!row)
        return FDDE_ERROR_MEMORY;
    self->progress.from = (double)first / (double)self->count;
    self->progress.to = (double)(first + count) / (double)self->count;
    fdde_status status =
        fdi_runner_run(runner, self->inputs + first, 1, row, NULL, &self->progress);
    for (size_t j = 0; j < count && fdi_runner_completed(runner); j++)
        for (size_t i = 0; i < cells; i++)
            self->values[i * self->count + self->places[first + j]] = row[(j + 1) * cells + i];
    free(row);
    return status;
}

static fdde_status solve_group(sensitivity_job *self, size_t first, size_t count)
{
    fdi_runner *runner = NULL;
    FDI_TRY(fdi_runner_new_with_controlled_sensitivities(self->model, self->nodes + first, count,
                                                         self->times, self->time_count,
                                                         self->options, &runner));
    fdde_status status = run(self, runner, first, count);
    fdi_runner_free(runner);
    return status;
}

static fdde_status solve(sensitivity_job *self, const char *const *names)
{
    fdi_ref *nodes = fdi_arena_allocate(&self->arena, self->count, sizeof *nodes);
    self->nodes = fdi_arena_allocate(&self->arena, self->count, sizeof *self->nodes);
    self->inputs = fdi_arena_allocate(&self->arena, self->count, sizeof *self->inputs);
    self->places = fdi_arena_allocate(&self->arena, self->count, sizeof *self->places);
    if (self->arena.failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(find_nodes(self, names, nodes));
    FDI_TRY(sort_nodes(self, nodes));
    FDI_TRY(solve_group(self, 0, self->together));
    for (size_t i = self->together; i < self->count; i++)
        FDI_TRY(solve_group(self, i, 1));
    return FDDE_OK;
}

fdde_status fdde_simulate_sensitivities(const fdde_model *model, const double *times,
                                        size_t time_count, const char *const *names,
                                        size_t name_count, const fdde_options *options,
                                        double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(times);
    if (name_count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "names is empty: give at least one parameter or initial value");
    FDI_REQUIRE(names);
    FDI_REQUIRE(values);
    if (model->kind == FDDE_EQUATION_STOCHASTIC)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the model has noise, so it has no single solution to differentiate");
    sensitivity_job self = {.model = model,
                            .times = times,
                            .time_count = time_count,
                            .count = name_count,
                            .options = options,
                            .values = values,
                            .length = length,
                            .progress = fdi_progress_begin(options)};
    fdde_status status = solve(&self, names);
    fdi_arena_release(&self.arena);
    return status;
}
