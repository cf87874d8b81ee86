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

/* Counts the brief events of switches on the states, and notes a landing between two of them. */
static void count_rebounds(fdi_block *block, size_t lane)
{
    fdi_lane_events *member = &block->events->lanes[lane];
    size_t at_zero = 0;
    bool has_switched = false, has_landed = false;
    for (size_t watch = 0; watch < block->problem->watches.count; watch++) {
        if (!is_switch_on_states(block, watch))
            continue;
        double value = fdi_watch_value(block, watch, lane);
        bool has_passed = !isnan(fdi_passed_bound(block, watch, lane, value));
        has_switched |= has_passed;
        at_zero += value == 0;
        if (has_passed && value == 0) {
            has_landed = true;
            member->landed_on = (uint32_t)watch + 1;
        }
    }
    if (has_landed && at_zero > 1 && !block->problem->sliding)
        block->events->landed |= fdi_lane(lane);
    double now = block->time[lane], theta = block->theta[lane];
    if (theta < CHATTER_SHARE ||
        block->end[lane] - now < BRIEF_SLACKS * lane_slack(block, now, lane))
        member->rebounds += has_switched;
    else if (theta > RETURN_SHARE)
        member->rebounds = 0;
}

void fdi_check_chatter(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_lane_events *member = &block->events->lanes[lane];
    bool is_fixed = fdi_method_is_fixed(problem->method);
    member->chatter += block->theta[lane] < CHATTER_SHARE ? 1 : -member->chatter;
    if (!is_fixed)
        count_rebounds(block, lane);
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
