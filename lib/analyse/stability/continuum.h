/*
 * Equilibria that form a line or a surface even on the level of the linear invariants, as SIR's do.
 * What tells them apart is a nonlinear invariant, which only a run of the model shows.
 */
#ifndef FDI_ANALYSE_STABILITY_CONTINUUM_H
#define FDI_ANALYSE_STABILITY_CONTINUUM_H

#include "analyse/stability/steady_state.h"

/*
 * The dimension of the equilibria around a converged x: 0 if it is isolated, however degenerate.
 * `is_held` gets a flag for each of as many states that tell them apart, by preference such as are
 * 0 in `guess`.
 */
fdde_status fdi_continuum_measure(fdi_steady *steady, const double *x, const double *guess,
                                  size_t *dimension, bool *is_held);

/*
 * Sets x to where the solution converges, or gives FDDE_ERROR_UNSUPPORTED. `like` is any
 * equilibrium of the continuum, which has `neutral_count` dimensions in all.
 */
fdde_status fdi_continuum_run(fdi_steady *steady, fdi_start *start, const double *like,
                              size_t neutral_count, double *x);

#endif
