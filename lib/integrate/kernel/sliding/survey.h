/* What a lane's surfaces look like at the frame. Private to this folder. */
#ifndef FDI_INTEGRATE_KERNEL_SLIDING_SURVEY_H
#define FDI_INTEGRATE_KERNEL_SLIDING_SURVEY_H

#include "integrate/kernel/kernel.h"
#include "integrate/kernel/sliding/workspace.h"

FDI_INLINE void survey(fdi_block *block)
{
    run_program(block, &block->slides->survey, block->slides->surveyed);
}

FDI_INLINE double surveyed(const fdi_block *block, size_t index, size_t lane)
{
    return row_of(block, block->slides->survey.outputs, index)[lane];
}

/* How much faster a state moves above the armed surfaces than below. */
FDI_INLINE double field_jump(const fdi_block *block, size_t state, size_t lane)
{
    const fdi_sliding *sliding = block->problem->sliding;
    return surveyed(block, sliding->first_above + state, lane) -
           surveyed(block, sliding->first_below + state, lane);
}

FDI_INLINE double *surface_value(const fdi_block *block, size_t surface, size_t row, size_t lane)
{
    return &variable_row(block, block->problem->sliding->surfaces.items[surface].row + row)[lane];
}

typedef struct fdi_surface_gap {
    double value, level;
    double size;  /* of its terms */
    double reach; /* within which the state is on the surface, but for rounding */
} fdi_surface_gap;

fdi_surface_gap fdi_measure_gap(const fdi_block *block, size_t surface, size_t lane)
    FDI_PER_CPU(fdi_measure_gap);
/* Fills `normal` with the gradient of the lane's leader. */
void fdi_take_normal(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_take_normal);
/* 1 or -1 if the surface is parallel to `normal`, as its gap rises with it or against; else 0. */
double fdi_orientation(fdi_block *block, size_t surface, size_t lane) FDI_PER_CPU(fdi_orientation);
/* Changes the leader's gap by this much, moving the states that it reads by equal shares. */
void fdi_shift_gap(fdi_block *block, size_t lane, double change) FDI_PER_CPU(fdi_shift_gap);
/* Takes a step of Newton's method towards the armed surfaces. False if none was needed. */
bool fdi_project_state(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_project_state);
void fdi_project_tangents(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_project_tangents);

#endif
