#include "integrate/kernel/events/workspace.h"

#include <stdlib.h>

fdde_status fdi_events_new(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    size_t size = sizeof(fdi_events) + block->frame.stride * sizeof(fdi_lane_events);
    fdi_events *self = block->events = fdi_arena_allocate(&block->arena, 1, size);
    if (!self)
        return FDDE_ERROR_MEMORY;
    size_t jumps = problem->model->jump_count, watches = problem->watches.count;
    self->watch_low = fdi_block_rows(block, watches);
    self->watch_high = fdi_block_rows(block, watches);
    self->samples = fdi_block_rows(block, FDI_SAMPLES * watches);
    self->jumps = fdi_arena_allocate(&block->arena, jumps, sizeof *self->jumps);
    self->due_jumps = fdi_arena_allocate(&block->arena, jumps, sizeof *self->due_jumps);
    fdi_ref *sides = fdi_arena_allocate(&block->arena, watches, 2 * sizeof *sides);
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < jumps; i++)
        FDI_TRY(fdi_block_compile(block, &problem->graph, &problem->jump_values[i], 1,
                                  &self->jumps[i]));
    for (size_t i = 0; i < watches; i++) {
        sides[2 * i] = problem->watches.items[i].above;
        sides[2 * i + 1] = problem->watches.items[i].below;
    }
    return fdi_block_compile(block, &problem->graph, sides, 2 * watches, &self->watches);
}

void fdi_events_release(fdi_block *block)
{
    for (size_t lane = 0; block->events && lane < block->frame.stride; lane++) {
        free(block->events->lanes[lane].ahead.items);
        free(block->events->lanes[lane].behind.items);
    }
}
