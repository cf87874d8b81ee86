/* Sensitivities during a run: see sensitivity/tangents.h. */
#ifndef FDI_INTEGRATE_KERNEL_TANGENTS_TANGENTS_H
#define FDI_INTEGRATE_KERNEL_TANGENTS_TANGENTS_H

#include "integrate/kernel/kernel.h"

FDI_INLINE vec fdi_size_of_state(const fdi_block *block, size_t state, size_t at)
{
    const fdde_options *options = &block->problem->options;
    vec least = vec_max(VEC(row_of(block, block->floor, state), at) * (1 / FDI_FLOOR_FRACTION),
                        vec_all(fdi_larger(options->atol / options->rtol, DBL_MIN)));
    return vec_max(vec_abs(VEC(row_of(block, block->state, state), at)), least);
}

/* growth.c: perturbations at the start, and before a new step */
void fdi_start_growth(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_start_growth);
void fdi_follow_growth(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_follow_growth);

/* tangents.c: at the start, before each pass, after a step, and at a kink */
void fdi_start_tangents(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_start_tangents);
void fdi_prepare_tangents(fdi_block *block) FDI_PER_CPU(fdi_prepare_tangents);
void fdi_check_tangents(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_check_tangents);
void fdi_note_kink(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_note_kink);

/* saltation.c: takes a stale lane through all that happens at its time, these events included */
void fdi_cross(fdi_block *block, size_t lane, uint32_t *events, size_t count)
    FDI_PER_CPU(fdi_cross);
/* Ends a member that has passed a switch without stopping there. */
void fdi_check_unheld_step(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_check_unheld_step);

#endif
