#include "integrate/kernel/sliding/workspace.h"

#include "integrate/sensitivity/tangents.h"

fdde_status fdi_slides_new(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    const fdi_sliding *sliding = problem->sliding;
    fdi_slides *self = block->slides = fdi_arena_allocate(&block->arena, 1, sizeof *self);
    if (!self)
        return FDDE_ERROR_MEMORY;
    self->normal = fdi_arena_allocate(&block->arena, problem->own_states + 1, sizeof(double));
    self->other = fdi_arena_allocate(&block->arena, problem->own_states + 1, sizeof(double));
    self->held = fdi_arena_allocate(&block->arena, problem->watches.count, sizeof(double));
    self->values = fdi_arena_allocate(&block->arena, problem->watches.count, sizeof(double));
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    if (problem->tangents)
        FDI_TRY(fdi_block_compile(block, &problem->graph, sliding->gap_tangents,
                                  problem->tangents->directions, &self->gap_tangents));
    return fdi_block_compile(block, &problem->graph, sliding->survey, sliding->survey_count,
                             &self->survey);
}
