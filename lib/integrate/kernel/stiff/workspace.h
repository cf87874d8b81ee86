/* Private to this folder. */
#ifndef FDI_INTEGRATE_KERNEL_STIFF_WORKSPACE_H
#define FDI_INTEGRATE_KERNEL_STIFF_WORKSPACE_H

#include "integrate/kernel/block.h"
#include "integrate/sparsity.h"

/* An entry of the Jacobian by which a state drives a tangent. */
typedef struct fdi_coupling {
    uint32_t tangent, state;
} fdi_coupling;

typedef struct fdi_stiff {
    fdi_program linearised;              /* gives `rhs`, then `time_derivatives`, then `jacobian` */
    double *time_derivatives, *jacobian; /* the derivatives by time, if needed, and by the states */
    bool is_linear;                      /* the Jacobian stays the same through a step */
    fdi_program *history_derivatives;
    fdi_coupling *couplings; /* their values follow the Jacobian */
    size_t coupling_count;

    fdi_sparsity sparsity;
    uint32_t *entry_of; /* by column, in the row that is being reduced */
    size_t parts;       /* of a bundle: see kernel/stiff/steppers.h */
    double *factors, *solution, *stages;
    double *weights; /* the inverse of the error allowed in each state */

    double cost; /* of a step, in explicit steps */

    fdi_lanes not_finite; /* have met right-hand sides that are not finite in this step */
    double *bad_rhs;

    /* For Radau's method: the stages in the basis that parts them, and the last polynomial. */
    double *modes, *last_powers, *last_start, *last_rate;
    fdi_lanes predicted; /* may continue that polynomial as a first guess at this step */
} fdi_own_part;

#endif
