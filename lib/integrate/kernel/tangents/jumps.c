/*
 * Tangents through events. While the jumps act, each tangent holds its state's total change, which
 * includes the move of the event's time. An event that another sets off moves with that one.
 */
#include "integrate/kernel/events/events.h"
#include "integrate/kernel/tangents/saltation.h"
#include "numeric/sort.h"

/* Jumps that commute give the same state in any order, but for rounding. */
static const double ORDER_TOLERANCE = 1e-12;

static size_t directions(const saltation *self)
{
    return self->tangents->directions;
}

static double *shifts_of(const saltation *self, uint32_t event)
{
    return self->block->tangents->event_shifts + event * directions(self);
}

static void use_shifts(const saltation *self, const double *shifts)
{
    memcpy(self->shifts, shifts, directions(self) * sizeof *shifts);
}

static bool has_shifts(const saltation *self, const double *shifts)
{
    for (size_t j = 0; j < directions(self); j++)
        if (self->shifts[j] != shifts[j])
            return false;
    return true;
}

/* Origins that fall together must move together. */
static void take_origin(const saltation *self, size_t direction, double shift, bool is_further)
{
    if (is_further && self->shifts[direction] != shift)
        give_up(self);
    self->shifts[direction] = shift;
}

bool fdi_find_origin(const saltation *self, double from, double to)
{
    bool is_found = false;
    for (size_t i = 0; i < self->tangents->origins.count; i++) {
        const fdi_moving_time *origin = &self->tangents->origins.items[i];
        if (!(constant(self, origin->time) > from && constant(self, origin->time) <= to))
            continue;
        for (size_t j = 0; j < directions(self); j++)
            take_origin(self, j, constant(self, origin->shifts + j), is_found);
        is_found = true;
    }
    const fdi_origins *past = &self->block->tangents->origins[self->lane];
    size_t length = 1 + directions(self);
    for (size_t i = fdi_lower_bound(past->items, past->count, length * sizeof(double),
                                    nextafter(from, INFINITY));
         i < past->count && past->items[i * length] <= to; i++) {
        for (size_t j = 0; j < directions(self); j++)
            take_origin(self, j, past->items[i * length + 1 + j], is_found);
        is_found = true;
    }
    return is_found;
}

static void add_origin(const saltation *self)
{
    fdi_block *block = self->block;
    fdi_origins *past = &block->tangents->origins[self->lane];
    size_t length = 1 + directions(self), size = length * sizeof(double);
    if (past->count == past->capacity) {
        double *items = fdi_arena_allocate(&block->arena, 2 * past->capacity + 4, size);
        if (!items) {
            block->status = FDDE_ERROR_MEMORY;
            return;
        }
        if (past->count > 0)
            memcpy(items, past->items, past->count * size);
        *past = (fdi_origins){items, past->count, 2 * past->capacity + 4};
    }
    double *record = past->items + past->count++ * length;
    record[0] = block->time[self->lane];
    memcpy(record + 1, self->shifts, size - sizeof(double));
}

static bool has_condition(const saltation *self, uint32_t event)
{
    return self->block->problem->triggers->timings[event].condition != FDI_NONE;
}

static bool is_thrown(const saltation *self, uint32_t event)
{
    return has_condition(self, event) &&
           fdi_crossed_comparison(self->block, self->lane, event) == FDI_NONE;
}

static void time_by_schedule(const saltation *self, uint32_t event)
{
    double repeats = fdi_repeats_so_far(self->block, self->lane, event);
    for (size_t j = 0; j < directions(self); j++)
        shifts_of(self, event)[j] =
            constant(self, self->tangents->event_times[event].shifts + j) +
            repeats * constant(self, self->tangents->periods[event].shifts + j);
}

/* The gap stays 0 at the event, however an input moves. */
static void time_by_gap(const saltation *self, uint32_t event)
{
    const fdi_problem *problem = self->block->problem;
    size_t place = problem->watches.count + fdi_crossed_comparison(self->block, self->lane, event);
    size_t rate = problem->own_states + place * (directions(self) + 1);
    for (size_t j = 0; j < directions(self); j++) {
        double change = result(self, rate + 1 + j);
        shifts_of(self, event)[j] = change != 0 ? -change / result(self, rate) : 0;
        if (!isfinite(shifts_of(self, event)[j]))
            give_up(self);
    }
}

void fdi_time_events(const saltation *self, size_t count)
{
    bool is_evaluated = false;
    self->block->tangents->has_cause = false;
    for (size_t i = 0; i < count; i++) {
        if (!has_condition(self, self->due[i])) {
            time_by_schedule(self, self->due[i]);
        } else if (!is_thrown(self, self->due[i])) {
            if (!is_evaluated)
                evaluate(self);
            is_evaluated = true;
            time_by_gap(self, self->due[i]);
        }
    }
}

void fdi_note_cause(const saltation *self)
{
    fdi_tangent_workspace *space = self->block->tangents;
    for (size_t j = 0; j < directions(self); j++)
        space->cause_shifts[j] =
            !space->has_cause || space->cause_shifts[j] == self->shifts[j] ? self->shifts[j] : NAN;
    space->has_cause = true;
}

/* A condition that a switch or the echo of a jump has made true moves with that. */
static void time_by_cause(const saltation *self, uint32_t event, double until)
{
    const fdi_problem *problem = self->block->problem;
    const fdi_tangent_workspace *space = self->block->tangents;
    for (size_t i = 0; i < problem->delays.count; i++) {
        const fdi_moving_time *lag = &self->tangents->lags[i];
        if (!problem->delays.items[i].is_constant || !problem->delays.items[i].drives ||
            !fdi_find_origin(self, *passed(self, 1 + i), until - constant(self, lag->time)))
            continue;
        for (size_t j = 0; j < directions(self); j++)
            self->shifts[j] += constant(self, lag->shifts + j);
        fdi_note_cause(self);
    }
    for (size_t j = 0; j < directions(self); j++) {
        double unknown = problem->has_varying_delay ? NAN : 0;
        shifts_of(self, event)[j] = space->has_cause ? space->cause_shifts[j] : unknown;
        if (isnan(shifts_of(self, event)[j]))
            give_up(self);
    }
}

static double remembered_value(const saltation *self, size_t slot)
{
    size_t state = self->block->problem->remembered.items[slot].state;
    return state < self->block->problem->own_states ? *state_of(self, state) : 0;
}

/* Of events that all have the present shifts. */
static void cross_alike(const saltation *self, const uint32_t *events, size_t count, bool follows)
{
    fdi_block *block = self->block;
    size_t slots = block->problem->remembered.count;
    for (size_t i = 0; i < slots; i++)
        block->tangents->remembered[i] = remembered_value(self, i);
    for (size_t j = 0; j < directions(self); j++)
        variable_row(block, self->tangents->shift_row + j)[self->lane] = self->shifts[j];
    take_rhs_before(self);
    for (size_t i = 0; i < block->problem->own_states; i++) {
        shift_tangents(self, i, self->before[i]);
        self->before[i] = 0;
    }
    if (goes_on(self) && fdi_apply_jumps(block, self->lane, events, count) && follows)
        fdi_follow_jumps(block, self->lane);
    finish_crossing(self);
    bool is_origin = false;
    for (size_t i = 0; i < slots; i++)
        is_origin |= block->tangents->remembered[i] != remembered_value(self, i);
    if (is_origin)
        add_origin(self);
}

/* Crosses those of the waiting events that move as the last one written, and counts the rest. */
static size_t cross_last_group(const saltation *self, uint32_t *waiting, size_t count)
{
    size_t due = 0, left = 0;
    use_shifts(self, shifts_of(self, waiting[count - 1]));
    for (size_t i = 0; i < count; i++) {
        bool is_alike = i + 1 == count || has_shifts(self, shifts_of(self, waiting[i]));
        *(is_alike ? &self->due[due++] : &waiting[left++]) = waiting[i];
    }
    cross_alike(self, self->due, due, false);
    return goes_on(self) ? left : 0;
}

/* If events that move apart give another state in reverse order, it jumps with the input. */
static void cross_apart(const saltation *self, size_t count)
{
    fdi_block *block = self->block;
    uint32_t *waiting = memcpy(block->tangents->waiting, self->due, count * sizeof *waiting);
    double *start = self->saved, *together = start + block->states;
    for (size_t i = 0; i < block->states; i++)
        start[i] = *state_of(self, i);
    if (!fdi_apply_jumps(block, self->lane, self->due, count))
        return;
    for (size_t i = 0; i < block->states; i++) {
        together[i] = *state_of(self, i);
        *state_of(self, i) = start[i];
    }
    while (count > 0)
        count = cross_last_group(self, waiting, count);
    for (size_t i = 0; i < block->problem->own_states; i++)
        if (fabs(*state_of(self, i) - together[i]) >
            ORDER_TOLERANCE * (fabs(together[i]) + fabs(start[i])))
            give_up(self);
    if (goes_on(self) && fdi_follow_jumps(block, self->lane))
        give_up(self);
}

void fdi_cross_events(const saltation *self, size_t count, double until)
{
    for (size_t i = 0; i < count; i++)
        if (is_thrown(self, self->due[i]))
            time_by_cause(self, self->due[i], until);
    bool are_alike = true;
    use_shifts(self, shifts_of(self, self->due[0]));
    for (size_t i = 1; i < count; i++)
        are_alike &= has_shifts(self, shifts_of(self, self->due[i]));
    if (!goes_on(self))
        return;
    if (are_alike)
        cross_alike(self, self->due, count, true);
    else
        cross_apart(self, count);
}
