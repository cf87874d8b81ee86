/*
 * Where the right-hand side jumps at a time that moves with an input, the tangent jumps by the
 * right-hand side before, less the right-hand side after, times that move. Causes that fall
 * together are crossed one by one, each with the others held on their side.
 */
#include "integrate/kernel/events/events.h"
#include "integrate/kernel/history/history.h"
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/tangents/tangents.h"
#include "integrate/kernel/tangents/workspace.h"

/* Jumps that commute give the same state in any order, but for rounding. */
static const double ORDER_TOLERANCE = 1e-12;
/* A watch that changes at once by more than this share of its last step has itself jumped. */
static const double WATCH_JUMP = 1e-6;

typedef struct saltation {
    fdi_block *block;
    const fdi_tangents *tangents;
    size_t lane;
    uint32_t *due;  /* jumps */
    double *shifts; /* by direction: of the time of the cause that is being crossed */
    double *before; /* by state: the right-hand sides before it */
    double *saved;  /* room for two sets of states, or a value for each watch */
} saltation;

/* The time up to which conditions on the time have been crossed; from 1 on, each delay's. */
static double *passed(const saltation *self, size_t index)
{
    return &row_of(self->block, self->block->tangents->passed, index)[self->lane];
}

static double constant(const saltation *self, size_t place)
{
    return member_constant(self->block, place, self->lane);
}

static double result(const saltation *self, size_t index)
{
    return row_of(self->block, self->block->tangents->crossing.outputs, index)[self->lane];
}

static double *state_of(const saltation *self, size_t state)
{
    return &row_of(self->block, self->block->state, state)[self->lane];
}

static bool goes_on(const saltation *self)
{
    return fdi_has_lane(self->block->active, self->lane);
}

/* A switch that seems only grazed may be the start of a slide. */
static void give_up(const saltation *self)
{
    const fdi_problem *problem = self->block->problem;
    bool may_slide = self->tangents->has_moving_watch && !problem->sliding &&
                     !fdi_method_is_fixed(problem->method);
    if (goes_on(self))
        fdi_retire(self->block, self->lane,
                   may_slide ? FDI_CAUSE_HAND_OVER : FDI_CAUSE_NO_DERIVATIVE, NULL, 0);
}

/* Puts the frame at the present, on the near side of all that has not been crossed. */
static void probe(const saltation *self)
{
    fdi_block *block = self->block;
    fdi_probe_present(block);
    variable_row(block, FDI_ROW_STEP_FROM)[self->lane] = *passed(self, 0);
    variable_row(block, FDI_ROW_STEP_TO)[self->lane] = *passed(self, 0);
    for (size_t i = 0; i < block->problem->delays.count; i++)
        if (block->problem->delays.items[i].is_constant)
            fdi_bound_lookups(block, i, self->lane, *passed(self, 1 + i), *passed(self, 1 + i));
}

static void evaluate(const saltation *self)
{
    probe(self);
    run_program(self->block, &self->block->tangents->crossing, fdi_lane(self->lane));
}

static void take_rhs_before(const saltation *self)
{
    evaluate(self);
    for (size_t i = 0; i < self->block->problem->own_states; i++)
        self->before[i] = result(self, i);
}

static void shift_tangents(const saltation *self, size_t state, double rhs)
{
    for (size_t j = 0; j < self->tangents->directions && rhs != 0; j++) {
        double *tangent = state_of(self, fdi_tangent_state(self->block->problem, j, state));
        *tangent += self->shifts[j] != 0 ? rhs * self->shifts[j] : 0;
        if (!isfinite(*tangent))
            give_up(self);
    }
}

static void finish_crossing(const saltation *self)
{
    evaluate(self);
    for (size_t i = 0; i < self->block->problem->own_states; i++)
        shift_tangents(self, i, self->before[i] - result(self, i));
}

static void set_shifts(const saltation *self, const fdi_moving_time *moment)
{
    for (size_t j = 0; j < self->tangents->directions; j++)
        self->shifts[j] = moment ? constant(self, moment->shifts + j) : 0;
}

static bool has_shifts(const saltation *self, const fdi_moving_time *moment)
{
    for (size_t j = 0; j < self->tangents->directions; j++)
        if (self->shifts[j] != constant(self, moment->shifts + j))
            return false;
    return true;
}

/* Whether a state may have jumped in (from, to]. If so, this sets the shifts of that time. */
static bool find_origin(const saltation *self, double from, double to)
{
    bool is_found = false;
    for (size_t i = 0; i < self->tangents->origins.count; i++) {
        const fdi_moving_time *origin = &self->tangents->origins.items[i];
        if (!(constant(self, origin->time) > from && constant(self, origin->time) <= to))
            continue;
        if (is_found && !has_shifts(self, origin))
            give_up(self);
        set_shifts(self, origin);
        is_found = true;
    }
    return is_found;
}

static void cross_watch(const saltation *self, size_t index, double bound)
{
    fdi_block *block = self->block;
    const fdi_watch *watch = &block->problem->watches.items[index];
    double slack = lane_slack(block, bound, self->lane);
    set_shifts(self, NULL);
    if (watch->condition == FDI_NONE && !find_origin(self, bound - slack, bound + slack))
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
        finish_crossing(self);
    }
}

static const fdi_moving_time *moment_of(const saltation *self, uint32_t jump)
{
    return &self->tangents->jumps[jump / (self->tangents->directions + 1)];
}

/* Applies those of the waiting jumps that move as the last one written, and counts the rest. */
static size_t cross_jumps_alike(const saltation *self, uint32_t *waiting, size_t count)
{
    fdi_block *block = self->block;
    size_t due = 0, left = 0, last = 0;
    for (size_t i = 1; i < count; i++)
        last = waiting[i] > waiting[last] ? i : last;
    set_shifts(self, moment_of(self, waiting[last]));
    for (size_t i = 0; i < count; i++) {
        bool is_alike = i == last || has_shifts(self, moment_of(self, waiting[i]));
        *(is_alike ? &self->due[due++] : &waiting[left++]) = waiting[i];
    }
    take_rhs_before(self);
    for (size_t i = 0; i < block->problem->own_states; i++) {
        shift_tangents(self, i, self->before[i]);
        self->before[i] = 0;
    }
    if (goes_on(self))
        fdi_apply_jumps(block, self->lane, self->due, due);
    finish_crossing(self);
    return goes_on(self) ? left : 0;
}

/* If jumps that move apart give another state in reverse order, it jumps with the input. */
static void cross_jumps_apart(const saltation *self, uint32_t *waiting, size_t count)
{
    fdi_block *block = self->block;
    double *start = self->saved, *together = start + block->states;
    for (size_t i = 0; i < block->states; i++)
        start[i] = *state_of(self, i);
    fdi_apply_jumps(block, self->lane, self->due, count);
    if (!goes_on(self))
        return;
    for (size_t i = 0; i < block->states; i++) {
        together[i] = *state_of(self, i);
        *state_of(self, i) = start[i];
    }
    while (count > 0)
        count = cross_jumps_alike(self, waiting, count);
    for (size_t i = 0; i < block->problem->own_states; i++)
        if (fabs(*state_of(self, i) - together[i]) >
            ORDER_TOLERANCE * (fabs(together[i]) + fabs(start[i])))
            give_up(self);
}

static void cross_jumps(const saltation *self, size_t count)
{
    fdi_block *block = self->block;
    uint32_t *waiting = memcpy(block->tangents->waiting, self->due, count * sizeof *waiting);
    bool moves = false, are_alike = true;
    set_shifts(self, moment_of(self, waiting[0]));
    for (size_t i = 0; i < count; i++) {
        moves |= moment_of(self, waiting[i])->moves;
        are_alike &= has_shifts(self, moment_of(self, waiting[i]));
    }
    if (!moves)
        fdi_apply_jumps(block, self->lane, self->due, count);
    else if (are_alike)
        cross_jumps_alike(self, waiting, count);
    else
        cross_jumps_apart(self, waiting, count);
}

/* A jump of a state returns as a jump of a right-hand side, one constant delay later. */
static void cross_delay(const saltation *self, size_t delay, double until)
{
    const fdi_moving_time *lag = &self->tangents->lags[delay];
    double to = until - constant(self, lag->time);
    bool matters = self->block->problem->delays.items[delay].drives &&
                   find_origin(self, *passed(self, 1 + delay), to);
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

void fdi_cross(fdi_block *block, size_t lane, uint32_t *jumps, size_t count)
{
    const fdi_problem *problem = block->problem;
    const saltation self = saltation_of(block, lane, jumps);
    double now = block->time[lane], slack = lane_slack(block, now, lane);
    for (size_t i = 0; i <= problem->delays.count; i++) {
        double from = now - slack - (i > 0 ? fdi_lags(block, i - 1)[lane] : 0);
        *passed(&self, i) = fdi_larger(*passed(&self, i), from);
    }
    variable_row(block, FDI_ROW_UNHELD)[lane] = 0;
    cross_watches(&self);
    cross_time_switches(&self, now + slack);
    if (count > 0 && goes_on(&self))
        cross_jumps(&self, count);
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
                 ? find_origin(&self, fmin(first, last), fmax(first, last))
                 : has_switched(&block->problem->watches.items[i], first, last)))
            give_up(&self);
    }
}
