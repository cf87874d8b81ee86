/*
 * Every few steps: the step limit, and whether the other stepper would do better. An attempt with
 * the stiff one slows a whole block, so it waits for clear signs, and ends soon if it does not pay.
 */
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/stepping/workspace.h"
#include "integrate/kernel/stiff/stiff.h"

enum {
    FIRST_REVIEW = 8,
    SHORTEST_WAIT = 2,
    CALM_WAIT = 6,
    USUAL_WAIT = 12,
    LONGEST_WAIT = 64,
    SIGNS_TO_TURN = 4,
    SIGNS_TO_REFUSE = 48,
    /* Deriving the Jacobian is quadratic in the states, so a large system needs more signs. */
    STATES_PER_SIGN = 16,
    MOST_BACKOFF = 12,
    MANY_STATES = 8,
    EARLY_STEPS = 40,
    LATE_STEPS = 256
};

/* The longer a member has done well with explicit steps, the less a late change can lose. */
static const double WAIT_SHARE = 0.1;
/* Accuracy alone keeps the steps of a mode that is still alive below this share of stability. */
static const double STIFF_SHARE = 0.3;
/* And that mode must be some twenty times faster than the solution. */
static const double SHARE_PER_CHANGE = 5;
/* Lanes of both kinds in a block slow each other, so the stiff method must win clearly. */
static const double MARGIN = 1.5;
/* A stiff phase that has paid may lose this many steps: enough for an oscillator's jump. */
static const double MOST_SAVINGS = 100;

typedef struct signs {
    double most_change; /* of a state in a step: more leaves no room for much longer ones */
    double weak_part;   /* of the stiff share, which will do if it is so many times the change: */
    double share_per_change;
    double savings; /* the steps that a stiff phase may fall behind at its start */
} signs;

static bool has_many_states(const fdi_block *block)
{
    return block->problem->own_states >= MANY_STATES;
}

static double steps_since_paid(const fdi_block *block, size_t lane)
{
    return block->steps[lane] - block->stepping->lanes[lane].switching.last_paid;
}

/*
 * Among many states, as in diffusion, some always change fast. And at the start their modes die one
 * after another, each of which holds the steps back.
 */
static const signs *signs_for(const fdi_block *block, size_t lane)
{
    static const signs FEW = {0.04, 0.5, 10, 2}, MANY = {0.25, 0.5, 10, 4},
                       MANY_AT_START = {0.15, 0.2, 1.3, 6};
    if (!has_many_states(block))
        return &FEW;
    return steps_since_paid(block, lane) < EARLY_STEPS ? &MANY_AT_START : &MANY;
}

/* The largest share of its size by which a state changes in a step, until that passes `enough`. */
static double fastest_change(const fdi_block *block, size_t lane, double enough)
{
    const fdde_options *options = &block->problem->options;
    double least_size = fdi_larger(options->atol / options->rtol, DBL_MIN), fastest = 0;
    double noise = 4 * options->rtol;
    size_t stride = block->frame.stride, end = block->problem->own_states * stride;
    for (size_t place = lane; place < end && fastest <= enough; place += stride) {
        double size = fabs(block->state[place]) + block->floor[place] + least_size;
        fastest = fdi_larger(fabs(block->step[lane] * block->rhs[place]) / size - noise, fastest);
    }
    return fastest;
}

static double stiffness_of(const fdi_block *block, size_t lane)
{
    return fdi_has_lane(block->by_series, lane) ? fdi_taylor_stiffness(block, lane)
                                                : fdi_explicit_stiffness(block, lane);
}

static double next_explicit_step(const fdi_block *block, size_t lane)
{
    return block->stepping->wanted_step[lane] /
           (fdi_has_lane(block->by_series, lane) ? FDI_SERIES_GROWTH : 1);
}

static bool looks_stiff(const fdi_block *block, size_t lane)
{
    const signs *wanted = signs_for(block, lane);
    double change = fastest_change(block, lane, wanted->most_change);
    if (change > wanted->most_change)
        return false;
    double share = stiffness_of(block, lane);
    /* At a tight tolerance a fast mode shortens the steps long before they are unstable. */
    double stiff = fdi_smaller(2 * pow(block->problem->options.rtol, 0.1), STIFF_SHARE);
    /* Ever weaker signs will do, so that a run cannot miss its chance for good. */
    double weak =
        wanted->weak_part * stiff * fdi_smaller(1, LATE_STEPS / steps_since_paid(block, lane));
    return share > fdi_larger(stiff, SHARE_PER_CHANGE * change) ||
           share > fdi_larger(weak, wanted->share_per_change * change);
}

static bool has_stiff_workspace(fdi_block *block)
{
    if (block->stiff)
        return true;
    if (!succeeds(block, fdi_stiff_new(block)))
        return false;
    block->frame.active = block->active;
    fdi_run_preludes(block);
    return true;
}

/* The first stiff step is as long as it must be to pay, so that a vain attempt soon ends. */
static void turn_stiff(fdi_block *block, size_t lane)
{
    fdi_stepping *self = block->stepping;
    fdi_switching *switching = &self->lanes[lane].switching;
    switching->explicit_step =
        fdi_smaller(next_explicit_step(block, lane), block->problem->options.max_step);
    switching->savings = signs_for(block, lane)->savings;
    switching->time = block->time[lane];
    switching->steps = block->steps[lane];
    switching->signs = 0;
    switching->backoff += switching->backoff < MOST_BACKOFF;
    self->wanted_step[lane] = MARGIN * fdi_stiff_cost(block) * switching->explicit_step;
    self->trusted_step[lane] = INFINITY;
    block->implicit |= fdi_lane(lane);
    fdi_discard_prediction(block, fdi_lane(lane));
}

/* This review and those below return the steps to wait. */
static double review_explicit(fdi_block *block, size_t lane)
{
    fdi_switching *switching = &block->stepping->lanes[lane].switching;
    double wait = WAIT_SHARE * steps_since_paid(block, lane);
    wait = fdi_smaller(fdi_larger(wait, SHORTEST_WAIT), LONGEST_WAIT);
    if (!looks_stiff(block, lane)) {
        switching->signs = switching->signs > SIGNS_TO_TURN ? switching->signs - SIGNS_TO_TURN : 0;
        return wait + (has_many_states(block) ? SHORTEST_WAIT : CALM_WAIT);
    }
    int needed = SIGNS_TO_TURN + (int)(block->problem->own_states / STATES_PER_SIGN);
    if (++switching->signs < SIGNS_TO_TURN && !has_many_states(block))
        return wait;
    if (switching->signs >= needed && has_stiff_workspace(block) &&
        switching->signs * SHORTEST_WAIT >= fdi_stiff_cost(block))
        turn_stiff(block, lane);
    return SHORTEST_WAIT;
}

static double review_stiff(fdi_block *block, size_t lane)
{
    fdi_stepping *self = block->stepping;
    fdi_switching *switching = &self->lanes[lane].switching;
    double fair_step = MARGIN * fdi_stiff_cost(block) * switching->explicit_step;
    double saved =
        (block->time[lane] - switching->time) / fair_step - (block->steps[lane] - switching->steps);
    switching->savings = fdi_smaller(switching->savings + saved, MOST_SAVINGS);
    switching->time = block->time[lane];
    switching->steps = block->steps[lane];
    if (switching->savings == MOST_SAVINGS)
        switching->backoff = 0;
    if (switching->savings > 0)
        return fdi_smaller(switching->savings, USUAL_WAIT);
    if (switching->backoff == 0)
        switching->last_paid = block->steps[lane];
    self->wanted_step[lane] = fdi_smaller(self->wanted_step[lane], switching->explicit_step);
    block->implicit &= ~fdi_lane(lane);
    block->stale |= fdi_lane(lane);
    return USUAL_WAIT << switching->backoff;
}

static double review_without_stiff_method(fdi_block *block, size_t lane)
{
    fdi_switching *switching = &block->stepping->lanes[lane].switching;
    double step = next_explicit_step(block, lane);
    double needed = (fdi_problem_end_time(block->problem) - block->time[lane]) / step;
    /* Stiffness matters only to a member that would run into the step limit. */
    if (needed > (double)block->problem->options.step_limit &&
        stiffness_of(block, lane) > STIFF_SHARE)
        switching->signs++;
    else if (switching->signs > 0)
        switching->signs--;
    if (switching->signs > SIGNS_TO_REFUSE)
        fdi_retire(block, lane, FDI_CAUSE_STIFF, NULL, step);
    return USUAL_WAIT;
}

static double review_stepper(fdi_block *block, size_t lane, bool was_accepted)
{
    const fdi_problem *problem = block->problem;
    if (fdi_method_is_fixed(problem->method) || fdi_method_is_stiff(problem->method))
        return INFINITY;
    if (block->steps[lane] < FIRST_REVIEW)
        return FIRST_REVIEW - block->steps[lane];
    if (fdi_has_lane(block->implicit, lane))
        return fdi_has_lane(block->repeating, lane) ? 0 : review_stiff(block, lane);
    if (!was_accepted)
        return 0;
    double wait = problem->stiff_method ? review_explicit(block, lane)
                                        : review_without_stiff_method(block, lane);
    if (problem->series && block->steps[lane] >= block->stepping->lanes[lane].series_retry)
        block->by_series |= fdi_lane(lane);
    return wait;
}

static void review(fdi_block *block, size_t lane, bool was_accepted)
{
    double steps = block->steps[lane], limit = (double)block->problem->options.step_limit;
    if (steps >= limit) {
        fdi_retire(block, lane, FDI_CAUSE_STEP_LIMIT, NULL, 0);
        return;
    }
    if (!fdi_method_is_fixed(block->problem->method))
        limit = fdi_smaller(fdi_check_stall(block, lane), limit);
    if (fdi_has_lane(block->active, lane))
        block->stepping->next_review[lane] =
            fdi_smaller(steps + review_stepper(block, lane, was_accepted), limit);
}

void fdi_review_steps(fdi_block *block, fdi_lanes accepted)
{
    fdi_lanes due = 0;
    FDI_EACH_VECTOR (at, block->frame.width) {
        VEC(block->steps, at) += 1;
        due |= vec_lanes(VEC(block->steps, at) >= VEC(block->stepping->next_review, at), at);
    }
    FDI_EACH_LANE (lane, due & block->active)
        review(block, lane, fdi_has_lane(accepted, lane));
}
