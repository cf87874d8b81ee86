#include "integrate/kernel/stepping/workspace.h"

static fdde_status add_series(fdi_block *block, const fdi_series *series)
{
    fdi_stepping *self = block->stepping;
    size_t lanes = (size_t)FDI_SERIES_VECTORS * 8; /* of the widest vectors */
    self->coefficients = fdi_arena_allocate(
        &block->arena, series->series_count * (series->order + 1), lanes * sizeof(double));
    self->end_slopes = fdi_block_rows(block, block->states);
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    return fdi_block_compile(block, &block->problem->graph, series->values, series->value_count,
                             &self->series_values);
}

fdde_status fdi_stepping_new(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    size_t size = sizeof(fdi_stepping) + block->frame.stride * sizeof(fdi_lane_stepping);
    fdi_stepping *self = block->stepping = fdi_arena_allocate(&block->arena, 1, size);
    if (!self)
        return FDDE_ERROR_MEMORY;
    self->wanted_step = fdi_block_rows(block, 1);
    self->trusted_step = fdi_block_rows(block, 1);
    self->next_review = fdi_block_rows(block, 1);
    self->highest_floor = fdi_block_rows(block, block->states);
    self->floor_share = fdi_block_rows(block, block->states);
    self->sunk = fdi_arena_allocate(&block->arena, block->states, sizeof *self->sunk);
    self->stages = fdi_block_rows(block, problem->method->stages * block->states);
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    if (problem->series)
        FDI_TRY(add_series(block, problem->series));
    self->stage_rhs = block->equations;
    if (problem->stage_rhs != problem->rhs)
        FDI_TRY(fdi_block_compile(block, &problem->graph, problem->stage_rhs, block->states,
                                  &self->stage_rhs));
    if (fdi_problem_is_network(problem) && problem->prefetched_count > 0 &&
        !problem->integrals.count)
        FDI_TRY(fdi_block_pack_stages(block, &self->packed_rhs));
    if (!problem->step_value_count && !problem->takes_as_held)
        return FDDE_OK;
    return fdi_block_compile(block, &problem->graph, problem->step_values,
                             problem->step_value_count + 1, &self->step_values);
}
