/*
 * Where the right-hand side jumps at a time that moves with an input, the tangent jumps by the
 * right-hand side before, less the right-hand side after, times that move. Causes that fall
 * together are crossed one by one, each with the others held on their side.
 */
#include "integrate/kernel/tangents/saltation.h"
#include "integrate/kernel/events/events.h"
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/tangents/tangents.h"

/* A watch that changes at once by more than this share of its last step has itself jumped. */
static const double WATCH_JUMP = 1e-6;

static void cross_watch(const saltation *self, size_t index, double bound)
{
    fdi_block *block = self->block;
    const fdi_watch *watch = &block->problem->watches.items[index];
    double slack = lane_slack(block, bound, self->lane);
    set_shifts(self, NULL);
    if (watch->condition == FDI_NONE && !fdi_find_origin(self, bound - slack, bound + slack))
        return;
    take_rhs_before(self);
    size_t rate = block->problem->own_states + index * (self->tangents->directions + 1);
    for (size_t j = 0; j < self->tangents->directions; j++) {
        double gap = self->shifts[j] - result(self, rate + 1 + j);
        self->shifts[j] = gap != 0 ? gap / result(self, rate) : 0;
    }
    if (watch->condition == FDI_NONE) {
        fdi_release_watch(block, index, self->lane);
    } else {
        double *held = &variable_row(block, watch->index)[self->lane];
        *held =
            watch->rounding ? *held + fdi_whole_step(block, index, self->lane, bound) : 1 - *held;
        fdi_note_cause(self);
    }
    finish_crossing(self);
}

static double sampled(const saltation *self, size_t watch, size_t sample)
{
    return fdi_watch_samples(self->block, watch, sample)[self->lane];
}

/*
 * For each watch, the bound that it has run into, or NaN. One that is thrown over its bound by
 * another cause has no time of its own. The others are judged as the next step will see them.
 */
static void find_bounds(const saltation *self, double *bounds)
{
    fdi_block *block = self->block;
    size_t count = block->problem->watches.count;
    probe(self);
    fdi_run_watches(block, fdi_lane(self->lane));
    for (size_t i = 0; i < count; i++)
        bounds[i] = fdi_watch_value(block, i, self->lane);
    fdi_probe_present(block);
    fdi_run_watches(block, fdi_lane(self->lane));
    for (size_t i = 0; i < count; i++) {
        double before = bounds[i], after = fdi_watch_value(block, i, self->lane);
        double travel = fabs(sampled(self, i, 0) - before);
        double value = fabs(after - before) <= WATCH_JUMP * travel ? after : before;
        bounds[i] =
            self->tangents->watch_moves[i] ? fdi_passed_bound(block, i, self->lane, value) : NAN;
    }
}

/* The watches that have no time of their own are let go first, to follow the others. */
static void cross_watches(const saltation *self)
{
    fdi_block *block = self->block;
    size_t count = block->problem->watches.count;
    double *bounds = self->saved;
    bool looks = self->tangents->has_moving_watch && !fdi_is_starting(block, self->lane);
    if (looks)
        find_bounds(self, bounds);
    for (size_t i = 0; i < count; i++)
        if (!looks || isnan(bounds[i]))
            fdi_release_watch(block, i, self->lane);
    for (size_t i = 0; i < count && looks; i++)
        if (!isnan(bounds[i]))
            cross_watch(self, i, bounds[i]);
    for (size_t i = 0; i < count; i++)
        fdi_release_watch(block, i, self->lane);
}

static void cross_time_switches(const saltation *self, double until)
{
    const fdi_time_switch *switches = self->tangents->switches.items;
    for (size_t i = 0; i < self->tangents->switches.count; i++) {
        double time = constant(self, switches[i].moment.time);
        if (time > *passed(self, 0) && time <= until)
            variable_row(self->block, switches[i].row)[self->lane] =
                constant(self, switches[i].value_before);
    }
    *passed(self, 0) = until;
    for (size_t i = 0; i < self->tangents->switches.count; i++) {
        double *held = &variable_row(self->block, switches[i].row)[self->lane];
        if (isnan(*held))
            continue;
        take_rhs_before(self);
        *held = NAN;
        set_shifts(self, &switches[i].moment);
        fdi_note_cause(self);
        finish_crossing(self);
    }
}

/* A jump of a state returns as a jump of a right-hand side, one constant delay later. */
static void cross_delay(const saltation *self, size_t delay, double until)
{
    const fdi_moving_time *lag = &self->tangents->lags[delay];
    double to = until - constant(self, lag->time);
    bool matters = self->block->problem->delays.items[delay].drives &&
                   fdi_find_origin(self, *passed(self, 1 + delay), to);
    if (matters)
        take_rhs_before(self);
    *passed(self, 1 + delay) = to;
    for (size_t j = 0; j < self->tangents->directions; j++)
        self->shifts[j] += constant(self, lag->shifts + j);
    if (matters)
        finish_crossing(self);
}

static saltation saltation_of(fdi_block *block, size_t lane, uint32_t *due)
{
    const fdi_problem *problem = block->problem;
    double *shifts = block->tangents->scratch, *before = shifts + problem->tangents->directions;
    return (saltation){block,  problem->tangents,           lane, due, shifts,
                       before, before + problem->own_states};
}

void fdi_cross(fdi_block *block, size_t lane, uint32_t *events, size_t count)
{
    const fdi_problem *problem = block->problem;
    const saltation self = saltation_of(block, lane, events);
    double now = block->time[lane], slack = lane_slack(block, now, lane);
    for (size_t i = 0; i <= problem->delays.count; i++) {
        double from = now - slack - (i > 0 ? fdi_lags(block, i - 1)[lane] : 0);
        *passed(&self, i) = fdi_larger(*passed(&self, i), from);
    }
    variable_row(block, FDI_ROW_UNHELD)[lane] = 0;
    fdi_time_events(&self, count);
    cross_watches(&self);
    cross_time_switches(&self, now + slack);
    if (count > 0 && goes_on(&self))
        fdi_cross_events(&self, count, now + slack);
    for (size_t i = 0; i < problem->delays.count; i++)
        if (problem->delays.items[i].is_constant)
            cross_delay(&self, i, now + slack);
}

static bool has_switched(const fdi_watch *watch, double first, double last)
{
    if (!watch->rounding)
        return (first > 0) != (last > 0);
    return fdi_op_apply(watch->rounding, first, 0, 0) != fdi_op_apply(watch->rounding, last, 0, 0);
}

void fdi_check_unheld_step(fdi_block *block, size_t lane)
{
    const saltation self = saltation_of(block, lane, NULL);
    for (size_t i = 0; i < block->problem->watches.count; i++) {
        double first = sampled(&self, i, 0), last = sampled(&self, i, FDI_SAMPLES - 1);
        if (self.tangents->watch_moves[i] &&
            (block->problem->watches.items[i].condition == FDI_NONE
                 ? fdi_find_origin(&self, fmin(first, last), fmax(first, last))
                 : has_switched(&block->problem->watches.items[i], first, last)))
            give_up(&self);
    }
}
