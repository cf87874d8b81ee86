#include "integrate/kernel/events/workspace.h"

#include <stdlib.h>

static fdde_status compile(fdi_frame *frame, const fdi_graph *graph, const fdi_ref *roots,
                           size_t count, fdi_program *program)
{
    return fdi_block_compile((fdi_block *)frame, graph, roots, count, program);
}

fdde_status fdi_events_new(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    size_t size = sizeof(fdi_events) + block->frame.stride * sizeof(fdi_lane_events);
    fdi_events *self = block->events = fdi_arena_allocate(&block->arena, 1, size);
    if (!self)
        return FDDE_ERROR_MEMORY;
    size_t events = problem->model->event_count, watches = problem->watches.count;
    self->watch_low = fdi_block_rows(block, watches);
    self->watch_high = fdi_block_rows(block, watches);
    self->samples = fdi_block_rows(block, FDI_SAMPLES * watches);
    self->due = fdi_arena_allocate(&block->arena, events, sizeof *self->due);
    fdi_ref *sides = fdi_arena_allocate(&block->arena, watches, 2 * sizeof *sides);
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    if (events > 0 || problem->triggers->condition_count > 0)
        FDI_TRY(fdi_agenda_open(&self->agenda, problem, &block->frame, block->constants.outputs,
                                compile, &block->arena));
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
