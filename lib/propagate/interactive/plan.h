/* What an interactive scheme needs to know of a model before it starts, and what it must refuse. */
#ifndef FDI_PROPAGATE_INTERACTIVE_PLAN_H
#define FDI_PROPAGATE_INTERACTIVE_PLAN_H

#include "base/options.h"
#include "model/model.h"
#include "numeric/tableaus.h"
#include "propagate/interactive/value.h"

typedef struct fdi_scheme_plan {
    const fdde_model *model;
    const fdi_tableau *tableau;
    size_t stages; /* without the one at the new state */
    double step;
    size_t steps;

    double *lags; /* in steps, by PAST node */
    double longest_lag;
    double *jump_steps; /* by jump: the steps before it, a whole number if it is within the run */

    fdi_ref *quantities; /* the visible states, then the outputs */
    const char **names;
    size_t quantity_count;
} fdi_scheme_plan;

/* Its lists belong to the arena. */
fdde_status fdi_scheme_plan_make(fdi_scheme_plan *plan, const fdde_model *model, double step,
                                 size_t steps, const fdde_options *options, fdi_arena *arena);

static inline double fdi_scheme_plan_time(const fdi_scheme_plan *plan, double steps)
{
    return plan->model->start_time + steps * plan->step;
}

/* Hears of each of the plan's quantities, after each number of steps from 0 on. */
typedef fdde_status (*fdi_record_fn)(void *context, size_t steps, size_t quantity,
                                     const fdi_value *value);

fdde_status fdi_scheme_run(const fdi_scheme_plan *plan, const fdi_calculator *calculator,
                           fdi_record_fn record, void *context);

#endif
