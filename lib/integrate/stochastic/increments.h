/* Turns equations with noise into each state's increment over a step. */
#ifndef FDI_INTEGRATE_STOCHASTIC_INCREMENTS_H
#define FDI_INTEGRATE_STOCHASTIC_INCREMENTS_H

#include "integrate/stochastic/sde.h"

/* The problem's right-hand sides are the drifts, followed by the factors of the noise terms. */
fdde_status fdi_build_increments(fdi_problem *problem, fdi_noises *noises, fdde_method method);

#endif
