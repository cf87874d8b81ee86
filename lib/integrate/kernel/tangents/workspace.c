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
    size_t events = problem->model->event_count, directions = problem->tangents->directions;
    self->waiting = fdi_arena_allocate(arena, events, sizeof(uint32_t));
    self->event_shifts = fdi_arena_allocate(arena, events, directions * sizeof(double));
    self->cause_shifts = fdi_arena_allocate(arena, directions, sizeof(double));
    self->remembered = fdi_arena_allocate(arena, problem->remembered.count, sizeof(double));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    size_t count = problem->tangents->may_jump ? problem->tangents->crossing_count : 0;
    return fdi_block_compile(block, &problem->graph, problem->tangents->crossing, count,
                             &self->crossing);
}
