/* Private to this folder. */
#ifndef FDI_INTEGRATE_KERNEL_TANGENTS_WORKSPACE_H
#define FDI_INTEGRATE_KERNEL_TANGENTS_WORKSPACE_H

#include "integrate/kernel/block.h"
#include "integrate/sensitivity/tangents.h"

typedef struct fdi_tangent_workspace {
    fdi_program crossing;
    double *peaks, *weights; /* of the states and tangents so far; of the states in this step */
    double *passed;          /* how far the time, and then each delayed time, has been crossed */
    double *scratch;
    uint32_t *waiting; /* jumps */
    fdi_lanes kinked;  /* the right-hand sides of their tangents must be taken anew */
} fdi_own_part;

#endif
