/* Ends a member whose steps stay far too short, long before it would reach the step limit. */
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/stepping/workspace.h"

static const double WINDOW_STEPS = 4000, RECENT_STEPS = 250;
/* Stiff steps damp noise as a rule, so there only this share of rejections is a sign of it. */
static const double NOISY_SHARE = 0.05;
/* At a singularity, steps are a few hundred roundings of the time, and `rhs` is out of all scale.
 */
static const double SINGULAR_STEP = 1000 * DBL_EPSILON, SINGULAR_RHS = 1e4;

/*
 * Short steps may be a passing phase, such as a ringing that dies away. So the less they would
 * overrun the step limit, the more windows it takes to give up. Many rejections show a hidden
 * switch or rounding noise, which do not pass.
 */
static const struct {
    int windows;
    bool needs_noise;
    double overrun, rejected_share;
} STALLS[] = {{3, false, 10, 0.2},
              {5, false, 1e8, 0},
              {50, false, 1, 0.2},
              {50, true, 1, 0},
              {75, false, 1e4, 0}};

static bool is_stalled(const fdi_stall *stall, double overrun, double rejected_share)
{
    for (size_t i = 0; i < FDI_COUNT(STALLS); i++)
        if (stall->slow_windows >= STALLS[i].windows && overrun > STALLS[i].overrun &&
            rejected_share >= STALLS[i].rejected_share &&
            (stall->is_noisy || !STALLS[i].needs_noise))
            return true;
    return false;
}

static bool is_singular(const fdi_block *block, size_t lane, double mean_step)
{
    double now = fabs(block->time[lane]);
    for (size_t i = 0; i < block->problem->own_states; i++) {
        double initial = fabs(member_constant(block, i, lane));
        if (initial > 0 && fabs(row_of(block, block->rhs, i)[lane]) * now > SINGULAR_RHS * initial)
            return mean_step < SINGULAR_STEP * now;
    }
    return false;
}

static double check_window(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_stall *stall = &block->stepping->lanes[lane].stall;
    double now = block->time[lane], steps = block->steps[lane] - stall->window_steps;
    if (steps < WINDOW_STEPS)
        return stall->window_steps + WINDOW_STEPS;
    double mean_step = (now - stall->window_time) / steps;
    double overrun =
        (fdi_problem_end_time(problem) - now) / mean_step / (double)problem->options.step_limit;
    if (overrun <= 1 || mean_step > 2 * stall->slow_step) {
        stall->slow_step = mean_step;
        stall->slow_windows = 0;
    }
    stall->slow_windows++;
    if (is_stalled(stall, overrun, stall->window_rejections / steps))
        fdi_retire(block, lane,
                   is_singular(block, lane, mean_step) ? FDI_CAUSE_STEP_SIZE : FDI_CAUSE_STALLED,
                   NULL, mean_step);
    stall->window_time = now;
    stall->window_steps = block->steps[lane];
    stall->window_rejections = 0;
    stall->is_noisy = false;
    return stall->window_steps + WINDOW_STEPS;
}

static double check_recent(fdi_block *block, size_t lane)
{
    fdi_stall *stall = &block->stepping->lanes[lane].stall;
    double steps = block->steps[lane] - stall->recent_steps;
    if (steps < RECENT_STEPS)
        return stall->recent_steps + RECENT_STEPS;
    if (!fdi_has_lane(block->implicit, lane) || stall->recent_rejections > NOISY_SHARE * steps)
        block->stepping->maybe_noisy |= fdi_lane(lane);
    stall->recent_steps = block->steps[lane];
    stall->recent_rejections = 0;
    return stall->recent_steps + RECENT_STEPS;
}

double fdi_check_stall(fdi_block *block, size_t lane)
{
    return fdi_smaller(check_recent(block, lane), check_window(block, lane));
}
