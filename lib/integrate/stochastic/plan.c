/* A member's lags, and the times at which its steps must end. */
#include "integrate/stochastic/sde.h"
#include "numeric/sort.h"

#include <stdlib.h>

static double constant_of(const fdi_sde *sde, size_t index)
{
    return sde->block.constants.outputs[index * FDI_SDE_LANES];
}

static void find_fault(fdi_sde *sde, fdi_cause cause, size_t state, double value)
{
    sde->plan.fault = cause;
    sde->plan.subject = sde->block.problem->model->states[state].name;
    sde->plan.value = value;
}

static void read_lags(fdi_sde *sde)
{
    const fdi_problem *problem = sde->block.problem;
    fdi_step_plan *plan = &sde->plan;
    plan->longest_lag = 0;
    plan->shortest_noise_lag = INFINITY;
    for (size_t i = 0; i < problem->lookups.count; i++) {
        fdi_lookup lookup = problem->lookups.items[i];
        size_t state = problem->remembered.items[lookup.slot].state;
        double lag = plan->lags[lookup.delay] =
            constant_of(sde, problem->delays.items[lookup.delay].lag);
        plan->longest_lag = fmax(plan->longest_lag, lag);
        if (sde->noises->delays_noise[lookup.delay])
            plan->shortest_noise_lag = fmin(plan->shortest_noise_lag, lag);
        if (!(lag >= 0 && lag < INFINITY))
            find_fault(sde, FDI_CAUSE_LAG, state, lag);
        else if (sde->noises->delays_noise[lookup.delay] &&
                 (lag == 0 || lag < problem->options.step))
            find_fault(sde, FDI_CAUSE_NOISE_LAG, state, lag);
    }
}

static void sort_links(fdi_sde *sde)
{
    const fdi_problem *problem = sde->block.problem;
    fdi_step_plan *plan = &sde->plan;
    plan->link_count = 0;
    for (uint32_t i = 0; i < problem->lookups.count; i++) {
        const fdi_lookup *lookup = &problem->lookups.items[i];
        if (lookup->is_prefetched)
            plan->links[plan->link_count++] =
                (fdi_noisy_link){plan->lags[lookup->delay], i, lookup->slot};
    }
    qsort(plan->links, plan->link_count, sizeof *plan->links, fdi_compare_doubles);
}

static fdde_status add_break(fdi_sde *sde, double time)
{
    fdi_breakpoints *breaks = &sde->plan.breaks;
    if (!isfinite(time) || time < sde->block.problem->model->start_time)
        return FDDE_OK;
    FDI_TRY(
        fdi_reserve(&breaks->items, &breaks->capacity, breaks->count + 1, sizeof *breaks->items));
    breaks->items[breaks->count++] = (fdi_breakpoint){.time = time};
    return FDDE_OK;
}

/*
 * A discontinuity returns one delay later. By the second return it is smoother than the noise. In a
 * large network even the first are stepped over, which leaves the strong order at 1.
 */
static fdde_status add_echoes(fdi_sde *sde, double time)
{
    if (sde->block.problem->driving_delays > FDI_MOST_ECHOES)
        return FDDE_OK;
    for (size_t i = 0; i < sde->block.problem->delays.count; i++)
        if (sde->block.problem->delays.items[i].drives)
            FDI_TRY(add_break(sde, time + sde->plan.lags[i]));
    return FDDE_OK;
}

static fdde_status add_mark(fdi_sde *sde, const fdi_mark *mark)
{
    double start = sde->block.problem->model->start_time;
    for (size_t i = 0; i < mark->value_count; i++) {
        double time =
            (mark->values[i] - constant_of(sde, mark->offset)) / constant_of(sde, mark->slope);
        if (mark->is_in_history ? time > start : time < start)
            continue;
        FDI_TRY(add_break(sde, time));
        FDI_TRY(add_echoes(sde, time));
    }
    return FDDE_OK;
}

fdde_status fdi_sde_read_plan(fdi_sde *sde)
{
    const fdi_problem *problem = sde->block.problem;
    const fdde_model *model = problem->model;
    fdi_step_plan *plan = &sde->plan;
    plan->fault = FDI_CAUSE_NONE;
    plan->fault_time = model->start_time;
    plan->breaks.count = plan->levels.count = 0;
    read_lags(sde);
    if (plan->links && plan->fault == FDI_CAUSE_NONE)
        sort_links(sde);
    FDI_TRY(add_break(sde, problem->options.stop_time));
    FDI_TRY(add_echoes(sde, model->start_time));
    for (size_t i = 0; i < problem->marks.count; i++)
        FDI_TRY(add_mark(sde, &problem->marks.items[i]));
    fdi_fault fault = fdi_agenda_check_times(&sde->agenda, 0,
                                             fdi_sde_slack(problem, fdi_problem_end_time(problem)));
    if (fault.cause != FDI_CAUSE_NONE) {
        plan->fault = fault.cause;
        plan->subject = fault.subject;
        plan->value = fault.value;
    }
    if (plan->breaks.count > 1)
        qsort(plan->breaks.items, plan->breaks.count, sizeof *plan->breaks.items,
              fdi_compare_doubles);
    return FDDE_OK;
}

fdi_moment fdi_sde_next_stop(const fdi_sde *sde, double size)
{
    const fdi_problem *problem = sde->block.problem;
    const fdi_breakpoints *breaks = &sde->plan.breaks;
    double clock = (floor(sde->now.clock / size) + 1) * size;
    double time = problem->model->start_time + clock * sde->noises->unit;
    double stop = fdi_ahead_time(&sde->doses);
    if (sde->next_break < breaks->count && breaks->items[sde->next_break].time < stop)
        stop = breaks->items[sde->next_break].time;
    if (stop < time - fdi_sde_slack(problem, time))
        return fdi_sde_moment(sde, stop);
    return (fdi_moment){time, clock};
}
