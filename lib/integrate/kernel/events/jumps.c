/* The model's events in one lane: their times, their conditions, and the jumps that they make. */
#include "integrate/events/kernel.h"
#include "integrate/kernel/events/events.h"
#include "integrate/kernel/events/workspace.h"
#include "integrate/kernel/output/output.h"
#include "integrate/kernel/stepping/stepping.h"

/* This many events in a row, each within this part of the run, are piling up. */
static const double CROWDED_SHARE = 1e-7;
enum {
    MOST_CROWDED = 1000
};

static double present_slack(const fdi_block *block, size_t lane)
{
    return lane_slack(block, block->time[lane], lane);
}

static void schedule_event(fdi_block *block, size_t lane, uint32_t event, double time)
{
    if (time < INFINITY)
        succeeds(block, fdi_ahead_push(&block->events->lanes[lane].ahead,
                                       (fdi_breakpoint){time, FDI_ORDER_JUMP, event}));
}

/* A rebounding gap may stay where it is, but go no deeper. */
static void set_bounds(fdi_block *block, size_t lane, size_t index, bool is_watched)
{
    const fdi_comparison *entry = &block->problem->triggers->comparisons.items[index];
    const fdi_standing *gap = &block->events->agenda.gaps[index];
    double value = variable_row(block, entry->row + FDI_ROW_GAP)[lane];
    bool is_above = fdi_comparison_holds(entry, value);
    double bound = is_above == entry->holds_at_zero ? 0 : is_above ? DBL_TRUE_MIN : -DBL_TRUE_MIN;
    if (fdi_has_lane(gap->rebounding, lane))
        bound = gap->depth[lane];
    is_watched &= !isnan(value);
    double low = is_watched && is_above ? bound : -INFINITY,
           high = is_watched && !is_above ? bound : INFINITY;
    double *old_low = &variable_row(block, entry->row + FDI_ROW_LOW)[lane],
           *old_high = &variable_row(block, entry->row + FDI_ROW_HIGH)[lane];
    if (low != *old_low || high != *old_high)
        block->stale |= fdi_lane(lane);
    *old_low = low;
    *old_high = high;
}

/* Acts on the latest look at the conditions. False if the member has failed. */
static bool heed_conditions(fdi_block *block, size_t lane)
{
    const fdi_triggers *triggers = block->problem->triggers;
    const fdi_agenda *agenda = &block->events->agenda;
    for (size_t i = 0; i < triggers->condition_count; i++) {
        const fdi_condition *entry = &triggers->conditions[i];
        bool is_watched = entry->event != FDI_NONE ||
                          !fdi_note_first_time(block, lane, entry->peak, agenda->rose[i] != 0);
        if (is_watched && isnan(row_of(block, agenda->logic.outputs, i)[lane])) {
            fdi_retire_not_finite(block, lane, FDI_CAUSE_CONDITION,
                                  fdi_condition_name(block->problem, i), NAN);
            return false;
        }
        for (size_t k = 0; k < entry->comparison_count; k++)
            set_bounds(block, lane, entry->first_comparison + k, is_watched);
    }
    fdi_find_resting_gaps(block, lane);
    return true;
}

bool fdi_start_events(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_agenda *agenda = &block->events->agenda;
    fdi_fault fault = fdi_agenda_check_times(
        agenda, lane, lane_slack(block, fdi_problem_end_time(problem), lane));
    if (fault.cause != FDI_CAUSE_NONE) {
        fdi_retire(block, lane, fault.cause, fault.subject, fault.value);
        return false;
    }
    for (uint32_t i = 0; i < problem->model->event_count; i++)
        schedule_event(block, lane, i, fdi_agenda_first_time(agenda, i, lane));
    if (problem->options.event_log)
        problem->options.event_log->count = 0;
    if (problem->triggers->condition_count == 0)
        return true;
    fdi_probe_present(block);
    fdi_agenda_start(agenda, fdi_lane(lane), present_slack(block, lane));
    return heed_conditions(block, lane);
}

static bool is_piling_up(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_lane_events *member = &block->events->lanes[lane];
    double span = fdi_problem_end_time(problem) - problem->model->start_time;
    bool is_crowded = block->time[lane] - member->last_event <= CROWDED_SHARE * span;
    member->last_event = block->time[lane];
    member->crowded = is_crowded ? member->crowded + 1 : 0;
    return member->crowded > MOST_CROWDED;
}

static void retire_for_events(fdi_block *block, size_t lane, fdi_cause cause)
{
    fdi_retire(block, lane, cause,
               block->problem->model->events[block->events->agenda.latest].excerpt.text, 0);
}

static bool look_at_conditions(fdi_block *block, size_t lane)
{
    fdi_agenda *agenda = &block->events->agenda;
    size_t timed = agenda->due_count;
    fdi_probe_present(block);
    fdi_agenda_measure(agenda, fdi_lane(lane), present_slack(block, lane));
    if (!fdi_is_starting(block, lane))
        fdi_find_thrown_gaps(block, lane);
    fdi_find_grazing_gaps(block, lane);
    fdi_agenda_judge(agenda, fdi_lane(lane));
    if (!heed_conditions(block, lane))
        return false;
    if (agenda->due_count == timed || !is_piling_up(block, lane))
        return true;
    retire_for_events(block, lane, FDI_CAUSE_PILE_UP);
    return false;
}

/* Empties the agenda into the list of due events. */
static size_t take_events(fdi_block *block, size_t lane)
{
    fdi_events *self = block->events;
    fdi_event_log *log = block->problem->options.event_log;
    size_t count = fdi_agenda_take(&self->agenda, self->due);
    for (size_t i = 0; log && i < count; i++, log->count++) {
        if (log->count < log->room) {
            log->times[log->count] = block->time[lane];
            log->events[log->count] = self->due[i];
        }
    }
    return count;
}

size_t fdi_find_due_events(fdi_block *block, size_t lane)
{
    fdi_agenda *agenda = &block->events->agenda;
    for (size_t i = 0; i < agenda->due_count; i++)
        schedule_event(block, lane, agenda->due[i],
                       fdi_agenda_next_time(agenda, agenda->due[i], lane, block->time[lane]));
    bool goes_on = !block->problem->triggers->condition_count || look_at_conditions(block, lane);
    size_t count = take_events(block, lane);
    return goes_on ? count : 0;
}

/* `new_state` has the values before the jumps. */
static void adjust_floors(fdi_block *block, size_t lane)
{
    bool was_empty = true;
    for (size_t i = 0; i < block->states; i++) {
        double before = row_of(block, block->new_state, i)[lane],
               after = row_of(block, block->state, i)[lane];
        /* A dose may be far below the size that a state at 0 has borrowed. */
        double *floor = &row_of(block, block->floor, i)[lane];
        if (before == 0 && after != 0 && isfinite(*floor))
            *floor = fmin(*floor, fabs(after));
        was_empty &= before == 0 || i >= block->problem->own_states;
    }
    /* A first dose tells the states' sizes, as initial values do. */
    if (was_empty)
        fdi_set_floors(block, lane);
}

bool fdi_apply_jumps(fdi_block *block, size_t lane, const uint32_t *events, size_t count)
{
    fdi_agenda *agenda = &block->events->agenda;
    for (size_t i = 0; i < block->states; i++)
        row_of(block, block->new_state, i)[lane] = row_of(block, block->state, i)[lane];
    for (size_t i = 0; i < count; i++)
        fdi_agenda_add(agenda, events[i], fdi_lane(lane));
    fdi_probe_present(block);
    if (!fdi_agenda_act(agenda, block->state)) {
        adjust_floors(block, lane);
        return true;
    }
    size_t state = 0;
    while (isfinite(row_of(block, block->state, state)[lane]))
        state++;
    fdi_retire_not_finite(block, lane, FDI_CAUSE_JUMP_VALUE, state_name(block, state),
                          row_of(block, block->state, state)[lane]);
    return false;
}

bool fdi_follow_jumps(fdi_block *block, size_t lane)
{
    size_t waves = 0;
    for (; block->problem->triggers->condition_count; waves++) {
        fdi_probe_present(block);
        fdi_agenda_review(&block->events->agenda, fdi_lane(lane), present_slack(block, lane));
        size_t count = take_events(block, lane);
        if (!heed_conditions(block, lane) || count == 0 ||
            !fdi_apply_jumps(block, lane, block->events->due, count))
            break;
        if (waves == FDI_MOST_WAVES) {
            retire_for_events(block, lane, FDI_CAUSE_CASCADE);
            break;
        }
    }
    return waves > 0;
}

uint32_t fdi_crossed_comparison(const fdi_block *block, size_t lane, uint32_t event)
{
    const fdi_triggers *triggers = block->problem->triggers;
    const fdi_condition *entry = &triggers->conditions[triggers->timings[event].condition];
    for (uint32_t k = 0; k < entry->comparison_count; k++)
        if (fdi_has_lane(block->events->agenda.gaps[entry->first_comparison + k].crossed, lane))
            return entry->first_comparison + k;
    return FDI_NONE;
}

double fdi_repeats_so_far(const fdi_block *block, size_t lane, uint32_t event)
{
    return fdi_agenda_repeats(&block->events->agenda, event, lane, block->time[lane]);
}
