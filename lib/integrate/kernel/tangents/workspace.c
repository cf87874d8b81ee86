#include "integrate/kernel/tangents/workspace.h"

fdde_status fdi_tangent_workspace_new(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    fdi_arena *arena = &block->arena;
    fdi_tangent_workspace *self = block->tangents = fdi_arena_allocate(arena, 1, sizeof *self);
    if (!self)
        return FDDE_ERROR_MEMORY;
    self->peaks = fdi_block_rows(block, block->states);
    self->weights = fdi_block_rows(block, problem->own_states);
    self->passed = fdi_block_rows(block, 1 + problem->delays.count);
    self->scratch =
        fdi_arena_allocate(arena, 3 * block->states + problem->watches.count, sizeof(double));
    self->waiting = fdi_arena_allocate(arena, problem->model->jump_count, sizeof(uint32_t));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    size_t count = problem->tangents->may_jump ? problem->tangents->crossing_count : 0;
    return fdi_block_compile(block, &problem->graph, problem->tangents->crossing, count,
                             &self->crossing);
}
