/* Private to this folder. */
#ifndef FDI_INTEGRATE_KERNEL_SLIDING_WORKSPACE_H
#define FDI_INTEGRATE_KERNEL_SLIDING_WORKSPACE_H

#include "integrate/kernel/block.h"
#include "integrate/sliding/surfaces.h"

typedef struct fdi_slides {
    fdi_program survey, gap_tangents;
    fdi_lanes lanes;              /* that slide */
    fdi_lanes deferred;           /* that have just been let across, for an event to happen */
    fdi_lanes surveyed;           /* that are being looked at */
    size_t leader[FDI_MAX_LANES]; /* the surface that the others must coincide with */
    double latest[FDI_MAX_LANES]; /* the last step in which the lane slid */
    double *normal, *other;       /* two gradients, by state and then the time */
    double *held, *values;        /* by watch: how it stood before a surface was tried */
} fdi_own_part;

#endif
