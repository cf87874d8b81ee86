/* Every few steps: the step limit, and whether the other stepper would do better. */
#include "integrate/kernel/kernel.h"

enum {
    FIRST_REVIEW = 40,
    STEPS_PER_REVIEW = 8,
    REVIEWS_TO_DECIDE = 4,
    MOST_PATIENCE = 10
};

/* Accuracy alone keeps the steps of a mode that is still alive well below this. */
static const double STIFF_SHARE = 0.3;
/* The stiff method costs more for each step, and must make up for it with their length. */
static const double WORTHWHILE_GAIN = 2;

/* Factorising is cubic in the states, so a large system needs more evidence. */
static int evidence_needed(const fdi_block *block, const fdi_member *member)
{
    return (REVIEWS_TO_DECIDE + (int)(block->problem->own_states / 8)) << member->patience;
}

static void turn_stiff(fdi_block *block, size_t lane)
{
    if (!block->stiff_workspace) {
        if (!succeeds(block, fdi_block_add_stiff_workspace(block)))
            return;
        block->frame.active = block->active;
        fdi_run_preludes(block);
    }
    fdi_member *member = &block->members[lane];
    member->stiff_score = 0;
    member->explicit_step = member->best_stiff_step = block->wanted_step[lane];
    block->stiff |= fdi_lane(lane);
}

static void refuse_if_hopeless(fdi_block *block, size_t lane)
{
    double step = block->wanted_step[lane];
    double needed = (fdi_problem_end_time(block->problem) - block->time[lane]) / step;
    if (needed > (double)block->problem->options.step_limit)
        fdi_retire(block, lane, FDI_CAUSE_STIFF, NULL, step);
}

static void review_explicit(fdi_block *block, size_t lane)
{
    fdi_member *member = &block->members[lane];
    if (fdi_explicit_stiffness(block, lane) > STIFF_SHARE)
        member->stiff_score++;
    else if (member->stiff_score > 0)
        member->stiff_score--;
    if (member->stiff_score < evidence_needed(block, member))
        return;
    if (block->problem->may_turn_stiff)
        turn_stiff(block, lane);
    else if (member->stiff_score > 16 * REVIEWS_TO_DECIDE)
        refuse_if_hopeless(block, lane);
}

static void review_stiff(fdi_block *block, size_t lane)
{
    fdi_member *member = &block->members[lane];
    double step = fmin(block->wanted_step[lane], block->problem->options.max_step);
    double worthwhile = WORTHWHILE_GAIN * member->explicit_step;
    member->best_stiff_step = fmax(member->best_stiff_step, step);
    member->stiff_score = step < worthwhile ? member->stiff_score + 1 : 0;
    if (member->stiff_score < REVIEWS_TO_DECIDE)
        return;
    /* A spell that never paid makes the next one wait longer. */
    if (member->best_stiff_step > 4 * worthwhile)
        member->patience = 0;
    else if (member->patience < MOST_PATIENCE)
        member->patience++;
    member->stiff_score = 0;
    block->stiff &= ~fdi_lane(lane);
    block->stale |= fdi_lane(lane);
}

void fdi_review(fdi_block *block, size_t lane, bool was_accepted)
{
    const fdi_problem *problem = block->problem;
    double steps = block->steps[lane], limit = (double)problem->options.step_limit;
    if (steps >= limit) {
        fdi_retire(block, lane, FDI_CAUSE_STEP_LIMIT, NULL, 0);
        return;
    }
    if (!fdi_method_is_fixed(problem->method))
        limit = fmin(fdi_check_headway(block, lane), limit);
    if (!fdi_has_lane(block->active, lane))
        return;
    if (fdi_method_is_fixed(problem->method) || problem->method->id == FDDE_METHOD_RODAS4) {
        block->next_review[lane] = limit;
    } else if (steps < FIRST_REVIEW) {
        block->next_review[lane] = fmin(FIRST_REVIEW, limit);
    } else if (was_accepted) {
        block->next_review[lane] = fmin(steps + STEPS_PER_REVIEW, limit);
        if (fdi_has_lane(block->stiff, lane))
            review_stiff(block, lane);
        else
            review_explicit(block, lane);
    }
}
