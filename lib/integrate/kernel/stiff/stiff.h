/* The implicit methods, with their Jacobian and its factors. */
#ifndef FDI_INTEGRATE_KERNEL_STIFF_STIFF_H
#define FDI_INTEGRATE_KERNEL_STIFF_STIFF_H

#include "integrate/kernel/kernel.h"
#include "integrate/kernel/tangents/mixing.h"

/* A stepper, like fdi_explicit_step. */
void fdi_stiff_step(fdi_block *block) FDI_PER_CPU(fdi_stiff_step);
/* The latest step's first right-hand side that was not finite in some state, or else 0. */
double fdi_stiff_bad_rhs(const fdi_block *block, size_t state, size_t lane)
    FDI_PER_CPU(fdi_stiff_bad_rhs);
/* Of a step, in explicit steps. */
double fdi_stiff_cost(const fdi_block *block) FDI_PER_CPU(fdi_stiff_cost);
/* The row of the latest Jacobian's entry for a state on itself. */
const double *fdi_stiff_diagonal(const fdi_block *block, size_t state)
    FDI_PER_CPU(fdi_stiff_diagonal);
/* The next step will not start from the last one's polynomial. */
void fdi_discard_prediction(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_discard_prediction);
void fdi_mix_prediction(fdi_block *block, size_t lane, fdi_mixing mixing)
    FDI_PER_CPU(fdi_mix_prediction);
const fdi_program *fdi_history_derivative(const fdi_block *block, size_t slot)
    FDI_PER_CPU(fdi_history_derivative);

#endif
