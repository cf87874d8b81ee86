#include "integrate/kernel/stepping/workspace.h"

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
    self->stages = fdi_block_rows(block, problem->method->stages * block->states);
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    self->stage_rhs = block->equations;
    if (problem->stage_rhs != problem->rhs)
        FDI_TRY(fdi_block_compile(block, &problem->graph, problem->stage_rhs, block->states,
                                  &self->stage_rhs));
    if (!problem->step_value_count && !problem->takes_as_held)
        return FDDE_OK;
    return fdi_block_compile(block, &problem->graph, problem->step_values,
                             problem->step_value_count + 1, &self->step_values);
}
