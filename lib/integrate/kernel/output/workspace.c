#include "integrate/kernel/output/workspace.h"

fdde_status fdi_output_new(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    fdi_output *self = block->output = fdi_arena_allocate(&block->arena, 1, sizeof *self);
    if (!self)
        return FDDE_ERROR_MEMORY;
    for (size_t lane = 0; lane < FDI_MAX_LANES; lane++)
        self->time[lane] = problem->times;
    self->next_output = fdi_block_rows(block, 1);
    self->samples = fdi_block_rows(block, FDI_SAMPLES * problem->peak_count);
    self->peak_values = fdi_block_rows(block, problem->peak_count);
    self->peak_times = fdi_block_rows(block, problem->peak_count);
    self->discarded =
        fdi_arena_allocate(&block->arena, FDI_TIMES_AHEAD * problem->column_count, sizeof(double));
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_block_compile(block, &problem->graph, problem->outputs, problem->output_count,
                              &self->named));
    return fdi_block_compile(block, &problem->graph, problem->peaks, problem->peak_count,
                             &self->peaks);
}
