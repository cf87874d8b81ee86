/* One run of an interactive Runge-Kutta scheme. */
#ifndef FDI_PROPAGATE_INTERACTIVE_SCHEME_H
#define FDI_PROPAGATE_INTERACTIVE_SCHEME_H

#include "propagate/interactive/plan.h"
#include "propagate/interactive/value.h"

/* Hears of each of the plan's quantities, after each number of steps from 0 on. */
typedef fdde_status (*fdi_record_fn)(void *context, size_t steps, size_t quantity,
                                     const fdi_value *value);

fdde_status fdi_scheme_run(const fdi_scheme_plan *plan, const fdi_calculator *calculator,
                           fdi_record_fn record, void *context);

#endif
