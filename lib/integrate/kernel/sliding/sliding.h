/* Members that slide along a switching surface: see sliding/surfaces.h. */
#ifndef FDI_INTEGRATE_KERNEL_SLIDING_SLIDING_H
#define FDI_INTEGRATE_KERNEL_SLIDING_SLIDING_H

#include "integrate/kernel/kernel.h"

void fdi_start_slides(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_start_slides);
/*
 * After a step, and before its breakpoints: puts the sliding lanes back on their surfaces, and lets
 * those with an event start to slide.
 */
void fdi_follow_slides(fdi_block *block, fdi_lanes accepted, fdi_lanes events)
    FDI_PER_CPU(fdi_follow_slides);
/* Before a step, with the frame at the present: ends the slides that no longer hold. */
void fdi_review_slides(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_review_slides);
/* Why a switch goes back and forth although the member may slide. */
fdi_cause fdi_cause_of_chatter(const fdi_block *block, size_t lane)
    FDI_PER_CPU(fdi_cause_of_chatter);

#endif
