/* Notices a switch that goes back and forth, and hands its member over to slide, or refuses it. */
#include "integrate/kernel/events/events.h"
#include "integrate/kernel/events/workspace.h"
#include "integrate/kernel/sliding/sliding.h"

/* This many events in a row, each within this part of a step, mean that a switch is stuck. */
enum {
    MOST_CHATTER = 50
};
static const double CHATTER_SHARE = 1e-6;
/* A weak side may take much longer to undo what a strong one did, up to this part of a step. */
static const double RETURN_SHARE = 0.01;
/* An early hand-over costs only time. */
enum {
    REBOUNDS_TO_HAND_OVER = 6,
    MOST_REBOUNDS = 200
};
/* Where a step is short, the rounding of the time makes up a large share of it. */
static const double BRIEF_SLACKS = 4;

static bool is_switch_on_states(const fdi_block *block, size_t watch)
{
    const fdi_watch *entry = &block->problem->watches.items[watch];
    return entry->condition != FDI_NONE && !entry->bounds_row && entry->order == FDI_ORDER_SWITCH &&
           (block->problem->graph.nodes[entry->condition].uses & FDI_USES_STATE);
}

static bool has_switched(const fdi_block *block, size_t watch, size_t lane)
{
    return is_switch_on_states(block, watch) &&
           !isnan(fdi_passed_bound(block, watch, lane, fdi_watch_value(block, watch, lane)));
}

/* Notes an event that has ended on the very bound of two switches. */
static void note_landing(fdi_block *block, size_t lane)
{
    size_t at_zero = 0, landed_on = 0;
    for (size_t watch = 0; watch < block->problem->watches.count; watch++) {
        if (fdi_watch_value(block, watch, lane) != 0)
            continue;
        at_zero += is_switch_on_states(block, watch);
        landed_on = has_switched(block, watch, lane) ? watch + 1 : landed_on;
    }
    block->events->lanes[lane].landed_on = (uint32_t)landed_on;
    if (landed_on > 0 && at_zero > 1)
        block->events->landed |= fdi_lane(lane);
}

/* Counts the brief events of switches on the states. */
static void count_rebounds(fdi_block *block, size_t lane)
{
    int *rebounds = &block->events->lanes[lane].rebounds;
    double now = block->time[lane], theta = block->theta[lane];
    if (theta >= CHATTER_SHARE &&
        block->end[lane] - now >= BRIEF_SLACKS * lane_slack(block, now, lane)) {
        *rebounds = theta > RETURN_SHARE ? 0 : *rebounds;
        return;
    }
    bool is_switch = false;
    for (size_t watch = 0; watch < block->problem->watches.count && !is_switch; watch++)
        is_switch = has_switched(block, watch, lane);
    *rebounds += is_switch;
}

void fdi_check_chatter(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_lane_events *member = &block->events->lanes[lane];
    bool is_fixed = fdi_method_is_fixed(problem->method);
    member->chatter += block->theta[lane] < CHATTER_SHARE ? 1 : -member->chatter;
    if (!is_fixed)
        count_rebounds(block, lane);
    if (!is_fixed && problem->watches.count > 1 && !problem->sliding)
        note_landing(block, lane);
    bool is_stuck = member->chatter >= MOST_CHATTER;
    /* At a mere kink the two sides agree, so the next step can go on without holding it. */
    if (is_stuck && (member->event_order > FDI_ORDER_SWITCH || is_fixed))
        block->unheld |= fdi_lane(lane);
    else if (!problem->sliding && member->rebounds >= REBOUNDS_TO_HAND_OVER)
        fdi_retire(block, lane, FDI_CAUSE_HAND_OVER, NULL, 0);
    else if (is_stuck || member->rebounds >= MOST_REBOUNDS)
        fdi_retire(block, lane,
                   problem->sliding ? fdi_cause_of_chatter(block, lane) : FDI_CAUSE_CHATTER, NULL,
                   0);
}

/*
 * An event may end exactly on a surface, where both x > h and x < h are false. If the state then
 * rests there, what the other equations do must not depend on such luck.
 */
void fdi_check_landings(fdi_block *block, fdi_lanes lanes)
{
    fdi_events *self = block->events;
    FDI_EACH_LANE (lane, lanes & self->landed) {
        uint32_t watch = self->lanes[lane].landed_on;
        if (watch > 0 && fdi_watch_samples(block, watch - 1, FDI_SAMPLES - 1)[lane] == 0)
            fdi_retire(block, lane, FDI_CAUSE_HAND_OVER, NULL, 0);
    }
    self->landed &= ~lanes;
}
