#include "integrate/kernel/block.h"

#include "integrate/sensitivity/tangents.h"

#include <stdlib.h>

double *fdi_block_rows(fdi_block *block, size_t count)
{
    return fdi_arena_allocate(&block->arena, count, block->frame.stride * sizeof(double));
}

fdde_status fdi_block_compile(fdi_block *block, const fdi_graph *graph, const fdi_ref *roots,
                              size_t count, fdi_program *program)
{
    return fdi_program_compile(graph, roots, count, &block->frame, &block->arena, program);
}

static void allocate_rows(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    size_t states = block->states, watches = problem->watches.count;
    const struct {
        double **rows;
        size_t count;
    } layout[] = {
        {&block->frame.time, 1},
        {&block->frame.states, states},
        {&block->frame.inputs, problem->varying_count},
        {&block->frame.variables, problem->row_count},
        {&block->time, 1},
        {&block->step, 1},
        {&block->rate, 1},
        {&block->end, 1},
        {&block->wanted_step, 1},
        {&block->trusted_step, 1},
        {&block->stop, 1},
        {&block->next_output, 1},
        {&block->error, 1},
        {&block->steps, 1},
        {&block->next_review, 1},
        {&block->time_scale, 1},
        {&block->state, states},
        {&block->new_state, states},
        {&block->floor, states},
        {&block->highest_floor, states},
        {&block->floor_share, states},
        {&block->new_rhs, states},
        {&block->stages, problem->method->stages * states},
        {&block->rhs, states},
        {&block->dense, block->degree * states},
        {&block->shortest_lag, 1},
        {&block->longest_lag, 1},
        {&block->forgotten_before, 1},
        {&block->side, 1},
        {&block->horizon, 1},
        {&block->horizon_expiry, 1},
        {&block->guess, (block->degree + 1) * problem->remembered.count},
        {&block->guess_start, 1},
        {&block->guess_rate, 1},
        {&block->prefetched, FDI_MAX_STAGES * problem->lookups.count},
        {&block->watch_low, watches},
        {&block->watch_high, watches},
        {&block->samples, FDI_SAMPLES * fdi_size_max(watches, problem->peak_count)},
        {&block->theta, 1},
        {&block->peak_values, problem->peak_count},
        {&block->peak_times, problem->peak_count},
    };
    size_t total = 0;
    for (size_t i = 0; i < FDI_COUNT(layout); i++)
        total += layout[i].count;
    double *next = fdi_block_rows(block, total);
    for (size_t i = 0; next && i < FDI_COUNT(layout); i++) {
        *layout[i].rows = next;
        next += layout[i].count * block->frame.stride;
    }
}

static size_t record_length(const fdi_block *block)
{
    return FDI_RECORD_COEFFICIENTS + (block->degree + 1) * block->problem->remembered.count;
}

static void allocate_delays(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    /* Vectors also read the lanes that have never held a member. */
    double *blank = fdi_arena_allocate(&block->arena, record_length(block), sizeof *blank);
    block->delays = fdi_arena_allocate(&block->arena, problem->delays.count, sizeof *block->delays);
    if (block->arena.failed)
        return;
    blank[FDI_RECORD_START] = -INFINITY;
    blank[FDI_RECORD_END] = INFINITY;
    for (size_t i = 0; i < problem->delays.count; i++) {
        fdi_delay_rows *rows = &block->delays[i];
        rows->side_from = fdi_block_rows(block, 1);
        rows->side_to = fdi_block_rows(block, 1);
        rows->lag = fdi_block_rows(block, 1);
        for (size_t lane = 0; lane < FDI_MAX_LANES; lane++)
            rows->cursor[lane] = blank;
    }
}

static fdde_status compile_watches(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    fdi_ref *sides = fdi_arena_allocate(&block->arena, problem->watches.count, 2 * sizeof *sides);
    if (!sides)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < problem->watches.count; i++) {
        sides[2 * i] = problem->watches.items[i].above;
        sides[2 * i + 1] = problem->watches.items[i].below;
    }
    return fdi_block_compile(block, &problem->graph, sides, 2 * problem->watches.count,
                             &block->watches);
}

static fdde_status compile_programs(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    const fdi_graph *graph = &problem->graph;
    FDI_TRY(fdi_block_compile(block, graph, problem->constants.items, problem->constants.count,
                              &block->constants));
    FDI_TRY(fdi_block_compile(block, graph, problem->rhs, block->states, &block->equations));
    if (problem->stage_rhs == problem->rhs)
        block->stage_rhs =
            (fdi_program){.body = block->equations.body, .outputs = block->equations.outputs};
    else
        FDI_TRY(
            fdi_block_compile(block, graph, problem->stage_rhs, block->states, &block->stage_rhs));
    if (problem->step_value_count || problem->takes_as_held)
        FDI_TRY(fdi_block_compile(block, graph, problem->step_values, problem->step_value_count + 1,
                                  &block->step_values));
    FDI_TRY(
        fdi_block_compile(block, graph, problem->outputs, problem->output_count, &block->outputs));
    FDI_TRY(fdi_block_compile(block, graph, problem->peaks, problem->peak_count, &block->peaks));
    for (size_t i = 0; i < problem->model->jump_count; i++)
        FDI_TRY(fdi_block_compile(block, graph, &problem->jump_values[i], 1, &block->jumps[i]));
    for (size_t i = 0; i < problem->remembered.count; i++) {
        const fdi_ref *history = &problem->remembered.items[i].history;
        FDI_TRY(
            fdi_block_compile(block, graph, history, *history != FDI_NONE, &block->histories[i]));
    }
    return compile_watches(block);
}

static fdde_status add_tangent_workspace(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    fdi_tangent_workspace *workspace = &block->tangents;
    workspace->peaks = fdi_block_rows(block, block->states);
    workspace->weights = fdi_block_rows(block, problem->own_states);
    workspace->passed = fdi_block_rows(block, 1 + problem->delays.count);
    workspace->scratch = fdi_arena_allocate(
        &block->arena, 3 * block->states + problem->watches.count, sizeof(double));
    workspace->waiting =
        fdi_arena_allocate(&block->arena, problem->model->jump_count, sizeof(uint32_t));
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    const fdi_tangents *tangents = problem->tangents;
    return fdi_block_compile(block, &problem->graph, tangents->crossing,
                             tangents->may_jump ? tangents->crossing_count : 0,
                             &workspace->crossing);
}

static fdde_status fill(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    fdi_arena *arena = &block->arena;
    size_t jumps = problem->model->jump_count;
    block->members = fdi_arena_allocate(arena, block->frame.stride, sizeof *block->members);
    block->jumps = fdi_arena_allocate(arena, jumps, sizeof *block->jumps);
    block->due_jumps = fdi_arena_allocate(arena, jumps, sizeof *block->due_jumps);
    block->histories =
        fdi_arena_allocate(arena, problem->remembered.count, sizeof *block->histories);
    size_t unwanted = fdi_size_max(FDI_TIMES_AHEAD * problem->column_count, record_length(block));
    block->unwanted = fdi_arena_allocate(arena, unwanted, sizeof(double));
    for (size_t lane = 0; lane < FDI_MAX_LANES; lane++)
        block->outlets.time[lane] = problem->times;
    allocate_rows(block);
    allocate_delays(block);
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(compile_programs(block));
    if (problem->tangents)
        FDI_TRY(add_tangent_workspace(block));
    return fdi_method_is_stiff(problem->method) ? fdi_block_add_stiff_workspace(block) : FDDE_OK;
}

fdde_status fdi_block_new(const fdi_problem *problem, size_t stride, fdi_block **out)
{
    *out = NULL;
    fdi_block *block = fdi_allocate(1, sizeof *block);
    if (!block)
        return FDDE_ERROR_MEMORY;
    block->problem = problem;
    block->states = problem->model->state_count;
    bool rides = problem->tangents && !problem->tangents->are_controlled;
    block->judged_states = rides ? problem->own_states : block->states;
    block->degree = problem->method->degree;
    block->stage_time = FDI_NONE;
    block->frame.stride = stride;
    block->frame.functions = problem->model->functions;
    fdde_status status = fill(block);
    if (status == FDDE_OK)
        *out = block;
    else
        fdi_block_free(block);
    return status;
}

void fdi_block_free(fdi_block *block)
{
    if (!block)
        return;
    for (size_t lane = 0; block->members && lane < block->frame.stride; lane++) {
        free(block->members[lane].ahead.items);
        free(block->members[lane].behind.items);
        free(block->members[lane].past.records);
    }
    fdi_arena_release(&block->arena);
    free(block);
}
