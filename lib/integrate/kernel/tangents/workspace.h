/* Private to this folder. */
#ifndef FDI_INTEGRATE_KERNEL_TANGENTS_WORKSPACE_H
#define FDI_INTEGRATE_KERNEL_TANGENTS_WORKSPACE_H

#include "integrate/kernel/block.h"
#include "integrate/sensitivity/tangents.h"

/* The times at which remembered states have jumped in one lane, each followed by its shifts. */
typedef struct fdi_origins {
    double *items;
    size_t count, capacity;
} fdi_origins;

typedef struct fdi_tangent_workspace {
    fdi_program crossing;
    double *peaks, *weights; /* of the states and tangents so far; of the states in this step */
    double *passed;          /* how far the time, and then each delayed time, has been crossed */
    double *scratch;
    uint32_t *waiting;    /* events */
    double *event_shifts; /* by event, and then by direction */
    double *cause_shifts; /* by direction; NaN where the present causes differ */
    bool has_cause;
    double *remembered; /* by slot: the values before the present jumps */
    fdi_origins origins[FDI_MAX_LANES];
    fdi_lanes kinked; /* the right-hand sides of their tangents must be taken anew */
} fdi_own_part;

#endif
