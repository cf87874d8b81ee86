#include "analyse/stability/start.h"

#include "base/options.h"
#include "integrate/runner.h"
#include "model/compile/rewrite.h"

#include <math.h>

/* Far below the default band tolerance, so that a search sees no noise. */
static const double RUN_TOLERANCE = 1e-11;

fdde_status fdi_start_open(fdi_start *start, const fdi_field *field)
{
    const fdde_model *model = field->model;
    size_t n = field->order, count = 2 * n + model->event_count;
    *start = (fdi_start){.field = field, .tape = {.functions = model->functions, .order = n}};
    fdi_ref *roots = start->roots = fdi_arena_allocate(&start->arena, count, sizeof *roots);
    if (!roots)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < n; i++) {
        const fdi_state *state = &model->states[i];
        roots[i] = state->history == FDI_NONE ? state->initial : state->history;
        roots[n + i] = state->initial;
    }
    for (size_t k = 0; k < model->event_count; k++)
        roots[2 * n + k] = fdi_event_end(&model->events[k]);
    FDI_TRY(fdi_specialise(&model->graph, &start->tape.graph, roots, count, field->varying,
                           field->input_count));
    start->tape.first_derivative = (fdi_ref)start->tape.graph.count;
    FDI_TRY(fdi_tape_list(&start->tape, roots, n, &start->arena, &start->nodes[0]));
    FDI_TRY(fdi_tape_list(&start->tape, roots + n, count - n, &start->arena, &start->nodes[1]));
    return fdi_tape_prepare(&start->tape, &start->arena);
}

void fdi_start_close(fdi_start *start)
{
    fdi_graph_release(&start->tape.graph);
    fdi_arena_release(&start->arena);
}

static fdde_status read_states(fdi_start *start, size_t which, double age, double *x)
{
    const fdi_field *field = start->field;
    fdi_tape_point point = {.time = field->model->start_time - age, .inputs = field->inputs};
    FDI_TRY(fdi_tape_run(&start->tape, start->nodes[which], &point));
    for (size_t i = 0; i < field->order; i++)
        x[i] = start->tape.values[start->roots[which * field->order + i]];
    return FDDE_OK;
}

fdde_status fdi_start_values(fdi_start *start, double *x)
{
    const fdde_model *model = start->field->model;
    FDI_TRY(read_states(start, 1, 0, x));
    start->last_jump = model->start_time;
    for (size_t k = 0; k < model->event_count; k++)
        start->last_jump =
            fmax(start->last_jump, start->tape.values[start->roots[2 * model->state_count + k]]);
    return FDDE_OK;
}

fdde_status fdi_start_history(fdi_start *start, double age, double *x)
{
    return read_states(start, 0, age, x);
}

fdde_status fdi_start_run(const fdi_start *start, const double *times, size_t count, double *rows)
{
    const fdi_field *field = start->field;
    fdde_options options = *fdi_options_or_defaults(NULL);
    options.rtol = RUN_TOLERANCE;
    options.rtol_is_set = true;
    options.threads = 1;
    fdi_runner *runner = NULL;
    FDI_TRY(fdi_runner_new(field->model, field->varying, field->input_count, times, count, &options,
                           &runner));
    fdde_status status = fdi_runner_run(runner, field->inputs, 1, rows, NULL, NULL);
    fdi_runner_free(runner);
    return status;
}
