/* Ends a member whose steps stay far too short, long before it would reach the step limit. */
#include "integrate/kernel/kernel.h"

static const double STEPS_PER_LAP = 4000, STEPS_PER_LEG = 250;
/* Stiff steps damp noise as a rule, so there only this share of rejections is a sign of it. */
static const double NOISY_SHARE = 0.05;
/* At a singularity, steps are a few hundred roundings of the time, and a slope is out of all scale.
 */
static const double SINGULAR_PACE = 1000 * DBL_EPSILON, SINGULAR_SLOPE = 1e4;

/*
 * Short steps may be a passing phase, such as a ringing that dies away. So the less the pace would
 * overrun the step limit, the more laps it takes to give up. Many rejections show a hidden switch
 * or rounding noise, which do not pass.
 */
static const struct {
    int laps;
    bool needs_noise;
    double overrun, rejected_share;
} STALLS[] = {{3, false, 10, 0.2},
              {5, false, 1e8, 0},
              {50, false, 1, 0.2},
              {50, true, 1, 0},
              {75, false, 1e4, 0}};

static bool is_stalled(const fdi_headway *headway, double overrun, double rejected_share)
{
    for (size_t i = 0; i < FDI_COUNT(STALLS); i++)
        if (headway->slow_laps >= STALLS[i].laps && overrun > STALLS[i].overrun &&
            rejected_share >= STALLS[i].rejected_share &&
            (headway->is_noisy || !STALLS[i].needs_noise))
            return true;
    return false;
}

static bool is_singular(const fdi_block *block, size_t lane, double pace)
{
    double now = fabs(block->time[lane]);
    for (size_t i = 0; i < block->problem->own_states; i++) {
        double initial = fabs(member_constant(block, i, lane));
        if (initial > 0 &&
            fabs(row_of(block, block->slope, i)[lane]) * now > SINGULAR_SLOPE * initial)
            return pace < SINGULAR_PACE * now;
    }
    return false;
}

static double check_lap(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_headway *headway = &block->members[lane].headway;
    double now = block->time[lane], steps = block->steps[lane] - headway->lap_steps;
    if (steps < STEPS_PER_LAP)
        return headway->lap_steps + STEPS_PER_LAP;
    double pace = (now - headway->lap_time) / steps;
    double overrun =
        (fdi_problem_end_time(problem) - now) / pace / (double)problem->options.step_limit;
    if (overrun <= 1 || pace > 2 * headway->slow_pace) {
        headway->slow_pace = pace;
        headway->slow_laps = 0;
    }
    headway->slow_laps++;
    if (is_stalled(headway, overrun, headway->lap_rejections / steps))
        fdi_retire(block, lane,
                   is_singular(block, lane, pace) ? FDI_CAUSE_STEP_SIZE : FDI_CAUSE_NO_HEADWAY,
                   NULL, pace);
    headway->lap_time = now;
    headway->lap_steps = block->steps[lane];
    headway->lap_rejections = 0;
    headway->is_noisy = false;
    return headway->lap_steps + STEPS_PER_LAP;
}

static double check_leg(fdi_block *block, size_t lane)
{
    fdi_headway *headway = &block->members[lane].headway;
    double steps = block->steps[lane] - headway->leg_steps;
    if (steps < STEPS_PER_LEG)
        return headway->leg_steps + STEPS_PER_LEG;
    if (!fdi_has_lane(block->stiff, lane) || headway->leg_rejections > NOISY_SHARE * steps)
        block->laboured |= fdi_lane(lane);
    headway->leg_steps = block->steps[lane];
    headway->leg_rejections = 0;
    return headway->leg_steps + STEPS_PER_LEG;
}

double fdi_check_headway(fdi_block *block, size_t lane)
{
    return fdi_smaller(check_leg(block, lane), check_lap(block, lane));
}
