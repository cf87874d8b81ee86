/* Decides when a slide starts, which surfaces take part in it, and when and how it ends. */
#include "integrate/kernel/events/events.h"
#include "integrate/kernel/sliding/sliding.h"
#include "integrate/kernel/sliding/survey.h"

enum {
    MOST_PROJECTIONS = 4,
    RECENT_STEPS = 20
};
/* A state is set down this far off the surface that it leaves, so that its side is not in doubt. */
static const double RELATIVE_CLEARANCE = 16 * DBL_EPSILON, LEAST_CLEARANCE = 1e-290;
/* Surfaces that are this many reaches apart only touched, or have parted. */
static const double PARTED = 1e3;

static size_t surface_count(const fdi_block *block)
{
    return block->problem->sliding->surfaces.count;
}

static bool is_armed(const fdi_block *block, size_t surface, size_t lane)
{
    return *surface_value(block, surface, FDI_ROW_ARMED, lane) != 0;
}

static void arm(fdi_block *block, size_t surface, size_t lane, double orientation,
                fdi_surface_gap gap)
{
    *surface_value(block, surface, FDI_ROW_ARMED, lane) = orientation;
    *surface_value(block, surface, FDI_ROW_KEPT, lane) = orientation;
    *surface_value(block, surface, FDI_ROW_LEVEL, lane) = gap.level;
    *surface_value(block, surface, FDI_ROW_REACH, lane) =
        4 / DBL_EPSILON * (gap.reach + fabs(gap.value));
}

static void disarm_all(fdi_block *block, size_t lane)
{
    for (size_t i = 0; i < surface_count(block); i++)
        arm(block, i, lane, 0, (fdi_surface_gap){0});
    block->slides->lanes &= ~fdi_lane(lane);
}

void fdi_start_slides(fdi_block *block, fdi_lanes lanes)
{
    block->slides->deferred &= ~lanes;
    FDI_EACH_LANE (lane, lanes) {
        disarm_all(block, lane);
        block->slides->latest[lane] = -INFINITY;
    }
}

/* For an armed surface this is the test that the equations make between steps. */
static bool touches(const fdi_block *block, size_t surface, size_t lane, fdi_surface_gap gap)
{
    double reach = *surface_value(block, surface, FDI_ROW_REACH, lane);
    return is_armed(block, surface, lane) ? reach + gap.value == reach
                                          : fabs(gap.value) <= gap.reach;
}

/* Arms just the surfaces that coincide with the leader. One may change the gaps of later ones. */
static void arm_followers(fdi_block *block, size_t lane)
{
    fdi_take_normal(block, lane);
    for (size_t i = 0; i < surface_count(block); i++) {
        fdi_surface_gap gap = fdi_measure_gap(block, i, lane);
        double orientation = touches(block, i, lane, gap) ? fdi_orientation(block, i, lane) : 0;
        if (orientation != *surface_value(block, i, FDI_ROW_ARMED, lane)) {
            arm(block, i, lane, orientation, gap);
            survey(block);
        }
    }
}

static bool attracts(const fdi_block *block, size_t lane)
{
    return surveyed(block, FDI_SURVEY_RATE_BELOW, lane) > 0 &&
           surveyed(block, FDI_SURVEY_RATE_ABOVE, lane) < 0;
}

/* The row in which a condition is held, or NULL for any other watch. */
static double *held_by(const fdi_block *block, size_t watch, size_t lane)
{
    const fdi_watch *entry = &block->problem->watches.items[watch];
    bool is_held = entry->condition != FDI_NONE && !entry->bounds_row;
    return is_held ? &variable_row(block, entry->index)[lane] : NULL;
}

static void note_watches(fdi_block *block, size_t lane)
{
    fdi_run_watches(block, fdi_lane(lane));
    for (size_t i = 0; i < block->problem->watches.count; i++) {
        const double *held = held_by(block, i, lane);
        block->slides->held[i] = held ? *held : NAN;
        block->slides->values[i] = fdi_watch_value(block, i, lane);
    }
}

/* What depends on the armed surfaces is taken as it comes. The rest has yet to be crossed. */
static void free_changed_watches(fdi_block *block, size_t lane)
{
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        fdi_run_watches(block, fdi_lane(lane));
        for (size_t i = 0; i < block->problem->watches.count; i++) {
            double *held = held_by(block, i, lane);
            if (held && !isnan(*held) &&
                fdi_watch_value(block, i, lane) != block->slides->values[i]) {
                *held = NAN;
                has_changed = true;
            }
        }
    }
}

static void set_down(fdi_block *block, size_t lane, fdi_surface_gap gap, double side)
{
    double clearance = RELATIVE_CLEARANCE * gap.size + LEAST_CLEARANCE;
    fdi_shift_gap(block, lane, copysign(clearance, side) - gap.value);
}

/* The gap of an armed trigger as its event has last read it; NaN for any other surface. */
static double trigger_gap(const fdi_block *block, size_t surface, size_t lane)
{
    const fdi_surface *entry = &block->problem->sliding->surfaces.items[surface];
    bool is_frozen = entry->kind == FDI_SURFACE_TRIGGER && is_armed(block, surface, lane);
    return is_frozen ? variable_row(block, entry->trigger_row)[lane] : NAN;
}

/* An event on the surface happens as the state crosses. The slide starts when that turns back. */
static bool has_event_to_come(const fdi_block *block, size_t lane)
{
    for (size_t i = 0; i < surface_count(block); i++) {
        double known = trigger_gap(block, i, lane);
        if (!isnan(known) && (!fdi_has_lane(block->slides->deferred, lane) ||
                              fabs(known) > PARTED * fdi_measure_gap(block, i, lane).reach))
            return true;
    }
    return false;
}

static void let_across(fdi_block *block, size_t lane)
{
    fdi_slides *self = block->slides;
    size_t states = block->problem->own_states;
    fdi_take_normal(block, lane);
    double rate = self->normal[states];
    for (size_t i = 0; i < states; i++)
        rate += self->normal[i] * surveyed(block, block->problem->sliding->first_below + i, lane);
    set_down(block, lane, fdi_measure_gap(block, self->leader[lane], lane), rate);
    self->deferred |= fdi_lane(lane);
}

/* The tangents do not know how the start of a slide moves, which an event there would need. */
static void check_triggers(fdi_block *block, size_t lane)
{
    for (size_t i = 0; i < block->problem->watches.count && block->problem->tangents; i++) {
        if (block->problem->watches.items[i].bounds_row && fdi_has_lane(block->active, lane) &&
            !isnan(fdi_passed_bound(block, i, lane, fdi_watch_value(block, i, lane))))
            fdi_retire(block, lane, FDI_CAUSE_NO_DERIVATIVE, NULL, 0);
    }
}

typedef enum outcome {
    CROSSES,
    WAITS,
    SLIDES
} outcome;

static outcome try_surface(fdi_block *block, size_t surface, size_t lane)
{
    fdi_slides *self = block->slides;
    self->leader[lane] = surface;
    note_watches(block, lane);
    arm_followers(block, lane);
    free_changed_watches(block, lane);
    survey(block);
    bool holds = is_armed(block, surface, lane) && attracts(block, lane);
    bool slides = holds && !has_event_to_come(block, lane);
    for (size_t i = 0; i < block->problem->watches.count; i++) {
        double *held = held_by(block, i, lane);
        if (held && !slides)
            *held = self->held[i];
        else if (held && isnan(*held))
            fdi_release_watch(block, i, lane);
    }
    if (slides) {
        check_triggers(block, lane);
        return SLIDES;
    }
    disarm_all(block, lane);
    survey(block);
    if (holds)
        let_across(block, lane);
    return holds ? WAITS : CROSSES;
}

static bool try_to_enter(fdi_block *block, size_t lane)
{
    outcome found = CROSSES;
    for (size_t i = 0; i < surface_count(block) && found == CROSSES; i++) {
        const fdi_surface *surface = &block->problem->sliding->surfaces.items[i];
        if (surface->kind == FDI_SURFACE_OPERATION &&
            fdi_operations[surface->op].smoothness == FDI_JUMPS &&
            touches(block, i, lane, fdi_measure_gap(block, i, lane)))
            found = try_surface(block, i, lane);
    }
    return found == SLIDES;
}

static void project_states(fdi_block *block, fdi_lanes lanes)
{
    for (int round = 0; lanes && round < MOST_PROJECTIONS; round++) {
        fdi_lanes moved = 0;
        FDI_EACH_LANE (lane, lanes) {
            fdi_surface_gap gap = fdi_measure_gap(block, block->slides->leader[lane], lane);
            if ((round == 0 || fabs(gap.value) > RELATIVE_CLEARANCE * gap.size) &&
                fdi_project_state(block, lane))
                moved |= fdi_lane(lane);
        }
        if ((lanes = moved))
            survey(block);
    }
}

/* Until the next step, the equations themselves tell whether the state is still on the surface. */
static void end_step(fdi_block *block, size_t lane)
{
    block->slides->latest[lane] = block->steps[lane];
    for (size_t i = 0; i < surface_count(block) && fdi_has_lane(block->active, lane); i++) {
        if (!is_armed(block, i, lane))
            continue;
        fdi_surface_gap gap = fdi_measure_gap(block, i, lane);
        arm(block, i, lane, *surface_value(block, i, FDI_ROW_ARMED, lane), gap);
        *surface_value(block, i, FDI_ROW_KEPT, lane) = NAN;
        if (block->problem->sliding->surfaces.items[i].kind == FDI_SURFACE_ECHO)
            fdi_retire(block, lane, FDI_CAUSE_SLIDE_ECHO, NULL, 0);
        else if (i != block->slides->leader[lane] && fabs(gap.value) > PARTED * gap.reach)
            fdi_retire(block, lane, FDI_CAUSE_TWO_SURFACES, NULL, 0);
    }
}

void fdi_follow_slides(fdi_block *block, fdi_lanes accepted, fdi_lanes events)
{
    fdi_slides *self = block->slides;
    fdi_lanes lanes = self->surveyed = accepted & block->active & (self->lanes | events);
    self->deferred &= ~(accepted & ~events);
    if (!lanes)
        return;
    /* The rest of the frame stays as in the step, on the near side of what changes at its end. */
    size_t row_size = block->frame.stride * sizeof(double);
    memcpy(block->frame.states, block->state, block->states * row_size);
    memcpy(block->frame.time, block->time, row_size);
    survey(block);
    fdi_lanes entering = 0;
    FDI_EACH_LANE (lane, lanes) {
        if (!fdi_has_lane(self->lanes, lane))
            entering |= try_to_enter(block, lane) ? fdi_lane(lane) : 0;
        else if (isnan(variable_row(block, FDI_ROW_UNHELD)[lane]) && !attracts(block, lane))
            disarm_all(block, lane); /* it has left in a step that watched nothing */
    }
    block->stale |= lanes;
    self->lanes |= entering;
    self->deferred &= ~entering;
    project_states(block, lanes & self->lanes);
    fdi_project_tangents(block, entering);
    FDI_EACH_LANE (lane, lanes & self->lanes)
        end_step(block, lane);
}

static bool fields_differ(const fdi_block *block, size_t lane)
{
    bool differ = false;
    for (size_t i = 0; i < block->problem->own_states; i++)
        differ |= field_jump(block, i, lane) != 0;
    return differ;
}

/* Nor do the tangents know how its end moves. */
static void leave(fdi_block *block, size_t lane, double side)
{
    bool sets_off_event = false;
    for (size_t i = 0; i < surface_count(block); i++)
        sets_off_event |= trigger_gap(block, i, lane) < 0 &&
                          side * *surface_value(block, i, FDI_ROW_ARMED, lane) > 0;
    set_down(block, lane, fdi_measure_gap(block, block->slides->leader[lane], lane), side);
    disarm_all(block, lane);
    if (sets_off_event && block->problem->tangents)
        fdi_retire(block, lane, FDI_CAUSE_NO_DERIVATIVE, NULL, 0);
}

static void review(fdi_block *block, size_t lane)
{
    size_t leader = block->slides->leader[lane];
    if (touches(block, leader, lane, fdi_measure_gap(block, leader, lane)))
        arm_followers(block, lane);
    else
        disarm_all(block, lane);
    double below = surveyed(block, FDI_SURVEY_RATE_BELOW, lane);
    double above = surveyed(block, FDI_SURVEY_RATE_ABOVE, lane);
    bool is_idle = below == 0 && above == 0;
    if (!is_armed(block, leader, lane) || isnan(below + above)) {
        disarm_all(block, lane);
    } else if (is_idle ? fields_differ(block, lane) : below < 0 && above > 0) {
        fdi_retire(block, lane, FDI_CAUSE_SLIDE_FORKS, NULL, 0);
    } else if (!is_idle && !attracts(block, lane)) {
        leave(block, lane, below + above);
    }
}

void fdi_review_slides(fdi_block *block, fdi_lanes lanes)
{
    fdi_slides *self = block->slides;
    if (!(self->surveyed = lanes &= self->lanes))
        return;
    FDI_EACH_LANE (lane, lanes) {
        for (size_t i = 0; i < block->problem->watches.count; i++)
            fdi_release_watch(block, i, lane);
        for (size_t i = 0; i < surface_count(block); i++)
            *surface_value(block, i, FDI_ROW_KEPT, lane) =
                *surface_value(block, i, FDI_ROW_ARMED, lane);
    }
    survey(block);
    FDI_EACH_LANE (lane, lanes)
        review(block, lane);
    fdi_project_tangents(block, lanes & self->lanes & block->active);
}

fdi_cause fdi_cause_of_chatter(const fdi_block *block, size_t lane)
{
    bool has_slid = block->steps[lane] - block->slides->latest[lane] < RECENT_STEPS;
    return has_slid ? FDI_CAUSE_TWO_SURFACES : FDI_CAUSE_CHATTER;
}
