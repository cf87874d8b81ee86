/*
 * The driver. In each pass every lane tries one step of its own length, and then accepts it,
 * rejects it or repeats it. No lane waits for another, and an idle lane takes the next member.
 */
#include "integrate/kernel/events/events.h"
#include "integrate/kernel/history/history.h"
#include "integrate/kernel/integrals/integrals.h"
#include "integrate/kernel/output/output.h"
#include "integrate/kernel/sliding/sliding.h"
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/stiff/stiff.h"
#include "integrate/kernel/tangents/tangents.h"

enum {
    PASSES_PER_POLL = 16
};

fdde_status fdi_drive(fdi_block *block, size_t worker, fdi_team *team) FDI_PER_CPU(fdi_drive);

static void try_steps(fdi_block *block)
{
    fdi_lanes explicit = block->active & ~block->implicit, by_stages = explicit & ~block->by_series;
    block->evaluations += fdi_lane_count(by_stages) * (block->problem->method->stages - 1) +
                          fdi_lane_count(explicit & block->by_series) * block->degree;
    block->frame.active = by_stages;
    if (block->frame.active)
        fdi_explicit_step(block);
    block->frame.active = explicit & block->by_series;
    if (block->frame.active)
        fdi_taylor_step(block, by_stages != 0);
    block->frame.active = block->active & block->implicit;
    if (block->frame.active)
        fdi_stiff_step(block);
}

static fdi_lanes at_their_stops(const fdi_block *block)
{
    fdi_lanes lanes = 0;
    FDI_EACH_VECTOR (at, block->frame.width)
        lanes |= vec_lanes(VEC(block->time, at) >= VEC(block->stop, at), at);
    return lanes;
}

static void advance(fdi_block *block, fdi_lanes accepted)
{
    const fdi_problem *problem = block->problem;
    fdi_lanes events = problem->watches.count ? fdi_cut_steps(block, accepted) : 0;
    if (problem->peak_count)
        fdi_track_step_peaks(block, accepted & block->active);
    fdi_write_step(block, accepted & block->active);
    accepted &= block->active;
    if (problem->delays.count)
        fdi_remember_steps(block, accepted);
    fdi_commit_steps(block, accepted);
    accepted &= block->active;
    if (block->slides) {
        fdi_follow_slides(block, accepted, events);
        accepted &= block->active;
    }
    FDI_EACH_LANE (lane, accepted & (events | at_their_stops(block)))
        fdi_pass_breakpoints(block, lane);
    fdi_write_present(block, accepted & block->active & ~block->restarting);
}

static void run_pass(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    block->asked_future = block->frame.failed = block->frame.out_of_domain = 0;
    if (problem->tangents)
        fdi_prepare_tangents(block);
    fdi_choose_steps(block);
    if (problem->delays.count)
        fdi_aim_delays(block, false);
    try_steps(block);
    fdi_lanes decided = block->active & ~block->restarting;
    if (problem->delays.count)
        decided &= ~fdi_iterate_overlap(block, decided);
    if (problem->neutral_states.count)
        fdi_check_derivatives(block, decided);
    if (problem->watches.count)
        fdi_sample_watches(block, decided);
    fdi_lanes rejected = fdi_judge_steps(block, decided), accepted = decided & ~rejected;
    FDI_EACH_LANE (lane, rejected)
        fdi_recover(block, lane);
    if (problem->tangents)
        fdi_check_tangents(block, accepted);
    if (accepted &= block->active)
        advance(block, accepted);
    if (problem->neutral_states.count)
        fdi_retire_ceased(block);
    fdi_review_steps(block, accepted);
    /* A varying delay has reached further back than was kept. The same steps follow, with more. */
    if (block->restarting &= block->active)
        fdi_start_members(block, block->restarting);
}

static double fraction_done(const fdi_block *block)
{
    double start = block->problem->model->start_time;
    double span = fdi_problem_end_time(block->problem) - start;
    double done = (double)(atomic_load(&block->batch->finished) + block->retired);
    /* One lane stands for all, which is enough to show a single long run moving. */
    if (block->active)
        done += (double)fdi_lane_count(block->active) *
                (block->time[__builtin_ctzll(block->active)] - start) / span;
    return fmin(done / (double)block->batch->count, 1 - 1e-9);
}

fdde_status fdi_drive(fdi_block *block, size_t worker, fdi_team *team)
{
    /* A callback may be slow, so with one every pass is polled. */
    size_t poll_interval = block->problem->model->function_count ? 1 : PASSES_PER_POLL;
    block->active = block->retired = 0;
    block->frame.cancelled = false;
    block->frame.look_up = block->problem->integrals.count ? fdi_look_up_or_integrate : fdi_look_up;
    block->frame.supply = fdi_supply_lookups;
    for (size_t until_poll = 0;; until_poll--) {
        if (until_poll == 0) {
            if (!fdi_team_continues(team, worker, fraction_done(block)))
                return FDDE_OK;
            until_poll = poll_interval;
        }
        fdi_load_members(block);
        if (block->active && block->status == FDDE_OK)
            run_pass(block);
        if (block->frame.cancelled)
            return FDI_FAIL(FDDE_ERROR_CANCELLED, "cancelled by a callback of the model");
        FDI_TRY(block->status);
        if (!block->active && atomic_load(&block->batch->next) >= block->batch->count)
            return FDDE_OK;
    }
}
