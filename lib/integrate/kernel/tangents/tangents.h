/* Sensitivities during a run: see sensitivity/tangents.h. */
#ifndef FDI_INTEGRATE_KERNEL_TANGENTS_TANGENTS_H
#define FDI_INTEGRATE_KERNEL_TANGENTS_TANGENTS_H

#include "integrate/kernel/kernel.h"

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
