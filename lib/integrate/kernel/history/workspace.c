#include "integrate/kernel/history/workspace.h"

#include <math.h>
#include <stdlib.h>

static fdde_status allocate_delays(fdi_block *block, fdi_history *self)
{
    size_t count = block->problem->delays.count, length = record_length(block->degree, block);
    /* Vectors also read the lanes that have never held a member. */
    double *blank = fdi_arena_allocate(&block->arena, length, sizeof *blank);
    self->discarded = fdi_arena_allocate(&block->arena, length, sizeof *blank);
    self->delays = fdi_arena_allocate(&block->arena, count, sizeof *self->delays);
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    blank[FDI_RECORD_START] = -INFINITY;
    blank[FDI_RECORD_END] = INFINITY;
    for (fdi_delay_rows *rows = self->delays; rows < self->delays + count; rows++) {
        rows->side_from = fdi_block_rows(block, 1);
        rows->side_to = fdi_block_rows(block, 1);
        rows->lag = fdi_block_rows(block, 1);
        for (size_t lane = 0; lane < FDI_MAX_LANES; lane++)
            rows->cursor[lane] = blank;
    }
    return block->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

fdde_status fdi_history_new(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    size_t size = sizeof(fdi_history) + block->frame.stride * sizeof(fdi_lane_history);
    fdi_history *self = block->history = fdi_arena_allocate(&block->arena, 1, size);
    if (!self)
        return FDDE_ERROR_MEMORY;
    double **by_lane[] = {&self->shortest_lag, &self->longest_lag, &self->forgotten_before,
                          &self->side,         &self->horizon,     &self->horizon_expiry,
                          &self->guess_start,  &self->guess_rate};
    for (size_t i = 0; i < FDI_COUNT(by_lane); i++)
        *by_lane[i] = fdi_block_rows(block, 1);
    self->guess = fdi_block_rows(block, (block->degree + 1) * problem->remembered.count);
    self->prefetched = fdi_block_rows(block, FDI_MAX_STAGES * problem->lookups.count);
    self->initial =
        fdi_arena_allocate(&block->arena, problem->remembered.count, sizeof(fdi_program));
    FDI_TRY(allocate_delays(block, self));
    for (size_t i = 0; i < problem->remembered.count; i++) {
        const fdi_ref *root = &problem->remembered.items[i].history;
        FDI_TRY(
            fdi_block_compile(block, &problem->graph, root, *root != FDI_NONE, &self->initial[i]));
    }
    return FDDE_OK;
}

void fdi_history_release(fdi_block *block)
{
    for (size_t lane = 0; block->history && lane < block->frame.stride; lane++)
        free(block->history->lanes[lane].past.records);
}
