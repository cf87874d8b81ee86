#include "integrate/kernel/block.h"

#include "integrate/sensitivity/tangents.h"

#include <stdlib.h>

double *fdi_block_rows(fdi_block *block, size_t count)
{
    return fdi_arena_allocate(&block->arena, count, block->frame.stride * sizeof(double));
}

static fdde_status add_prelude(fdi_block *block, const fdi_program *program)
{
    FDI_TRY(fdi_reserve(&block->preludes.items, &block->preludes.capacity,
                        block->preludes.count + 1, sizeof program->prelude));
    block->preludes.items[block->preludes.count] = program->prelude;
    block->preludes.count += program->prelude.count > 0;
    return FDDE_OK;
}

fdde_status fdi_block_compile(fdi_block *block, const fdi_graph *graph, const fdi_ref *roots,
                              size_t count, fdi_program *program)
{
    for (size_t i = 0; block->problem->integrals.count && i < count; i++)
        if (graph->nodes[roots[i]].uses & FDI_USES_INTEGRAL)
            return fdi_compile_with_integrals(block, graph, roots, count, program);
    FDI_TRY(fdi_program_compile(graph, roots, count, &block->frame, &block->arena, program));
    return add_prelude(block, program);
}

fdde_status fdi_block_pack_stages(fdi_block *block, fdi_program *program)
{
    const fdi_problem *problem = block->problem;
    fdi_supplied lookups = {problem->first_prefetched_row, problem->prefetched_count};
    FDI_TRY(fdi_program_pack(&problem->graph, problem->stage_rhs, block->states, lookups,
                             &block->frame, &block->arena, program));
    return add_prelude(block, program);
}

static fdde_status allocate_rows(fdi_block *block)
{
    double **by_lane[] = {&block->frame.time, &block->time,  &block->step,  &block->rate,
                          &block->end,        &block->error, &block->steps, &block->stop,
                          &block->time_scale, &block->theta};
    double **by_state[] = {&block->frame.states, &block->state,   &block->rhs,
                           &block->new_state,    &block->new_rhs, &block->floor};
    for (size_t i = 0; i < FDI_COUNT(by_lane); i++)
        *by_lane[i] = fdi_block_rows(block, 1);
    for (size_t i = 0; i < FDI_COUNT(by_state); i++)
        *by_state[i] = fdi_block_rows(block, block->states);
    block->frame.inputs = fdi_block_rows(block, block->problem->varying_count);
    block->frame.variables = fdi_block_rows(block, block->problem->row_count);
    block->dense = fdi_block_rows(block, block->degree * block->states);
    return block->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

fdde_status fdi_block_new(const fdi_problem *problem, size_t stride, fdi_block **out)
{
    fdi_block *block = *out = fdi_allocate(1, sizeof *block);
    if (!block)
        return FDDE_ERROR_MEMORY;
    block->problem = problem;
    block->states = problem->model->state_count;
    bool rides = problem->tangents && !problem->tangents->are_controlled;
    block->judged_states = rides ? problem->own_states : block->states;
    block->degree = problem->series ? problem->series->order : problem->method->degree;
    block->stage_time = FDI_NONE;
    block->frame.stride = stride;
    block->frame.functions = problem->model->functions;
    FDI_TRY(allocate_rows(block));
    FDI_TRY(fdi_block_compile(block, &problem->graph, problem->constants.items,
                              problem->constants.count, &block->constants));
    FDI_TRY(
        fdi_block_compile(block, &problem->graph, problem->rhs, block->states, &block->equations));
    FDI_TRY(fdi_stepping_new(block));
    FDI_TRY(fdi_output_new(block));
    FDI_TRY(fdi_events_new(block));
    FDI_TRY(fdi_history_new(block));
    if (problem->sliding)
        FDI_TRY(fdi_slides_new(block));
    if (problem->tangents)
        FDI_TRY(fdi_tangent_workspace_new(block));
    return fdi_method_is_stiff(problem->method) ? fdi_stiff_new(block) : FDDE_OK;
}

void fdi_block_free(fdi_block *block)
{
    fdi_history_release(block);
    fdi_quadrature_release(block);
    fdi_events_release(block);
    free(block->preludes.items);
    fdi_arena_release(&block->arena);
    free(block);
}
