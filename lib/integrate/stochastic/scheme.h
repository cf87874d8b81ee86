/* Which method may solve which noise. */
#ifndef FDI_INTEGRATE_STOCHASTIC_SCHEME_H
#define FDI_INTEGRATE_STOCHASTIC_SCHEME_H

#include "integrate/stochastic/sde.h"

/* Euler, Milstein, Heun or RK4. Fails if the method asked for would not converge as it claims. */
fdde_status fdi_scheme_choose(const fdde_model *model, const fdde_options *options,
                              fdde_method *method, bool *holds_terms);

/* NULL unless each stage starts from the one before it alone, as the steps assume. */
const fdi_tableau *fdi_scheme_of(fdde_method method);

#endif
