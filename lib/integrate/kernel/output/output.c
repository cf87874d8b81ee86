/*
 * Writes members' rows from the dense output. An output time at the very end of a step is left for
 * the state after any jump there.
 */
#include "integrate/kernel/kernel.h"

FDI_INLINE double *values_at(const fdi_block *block, size_t lane, size_t time_index)
{
    return block->members[lane].row + time_index * block->problem->column_count;
}

/* Stores what the outputs' program has just given. False if the member failed. */
static bool store_named_outputs(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_member *member = &block->members[lane];
    double *values = values_at(block, lane, member->observed) + block->states;
    for (size_t i = 0; i < problem->output_count; i++) {
        values[i] = row_of(block, block->outputs.outputs, i)[lane];
        if (!isfinite(values[i])) {
            block->outlets.values[lane] = values - block->states;
            block->time[lane] = problem->times[member->observed];
            fdi_retire_not_finite(block, lane, FDI_CAUSE_OUTPUT, problem->names[i], values[i]);
            return false;
        }
    }
    member->observed++;
    return true;
}

static void write_named_outputs(fdi_block *block, fdi_lanes lanes)
{
    const double *times = block->problem->times;
    fdi_frame *frame = &block->frame;
    while (lanes) {
        FDI_EACH_LANE (lane, lanes)
            block->theta[lane] =
                (times[block->members[lane].observed] - block->time[lane]) * block->rate[lane];
        fdi_probe_states(block, lanes);
        /* A condition such as t >= 3 must see the output time itself. */
        FDI_EACH_LANE (lane, lanes)
            frame->time[lane] = times[block->members[lane].observed];
        run_program(block, &block->outputs, lanes);
        FDI_EACH_LANE (lane, lanes)
            if (!store_named_outputs(block, lane) ||
                times + block->members[lane].observed == block->outlets.time[lane])
                lanes &= ~fdi_lane(lane);
    }
}

static void retire_finished(fdi_block *block, fdi_lanes lanes)
{
    FDI_EACH_LANE (lane, lanes & block->active)
        if (has_written_all(block, lane))
            fdi_retire(block, lane, FDI_CAUSE_NONE, NULL, 0);
}

void fdi_write_step(fdi_block *block, fdi_lanes lanes)
{
    double *limits = block->theta;
    fdi_lanes due = 0;
    FDI_EACH_VECTOR (at, block->frame.width) {
        vec end = VEC(block->end, at), limit = VEC(limits, at) = end - slack_at(block, end, at) / 2;
        due |= vec_lanes(VEC(block->next_output, at) < limit, at);
    }
    due &= lanes;
    fdi_write_states(block, due, limits);
    if (block->problem->output_count)
        write_named_outputs(block, due);
    fdi_lanes finished = 0;
    FDI_EACH_VECTOR (at, block->frame.width)
        finished |= vec_lanes(VEC(block->next_output, at) == INFINITY, at);
    retire_finished(block, due & finished);
}

static fdi_lanes due_now(const fdi_block *block, fdi_lanes lanes)
{
    fdi_lanes due = 0;
    FDI_EACH_VECTOR (at, block->frame.width) {
        vec time = VEC(block->time, at);
        due |= vec_lanes(VEC(block->next_output, at) <= time + slack_at(block, time, at) / 2, at);
    }
    return due & lanes & block->active & ~block->forgot;
}

void fdi_write_present(fdi_block *block, fdi_lanes lanes)
{
    const fdi_problem *problem = block->problem;
    while ((lanes = due_now(block, lanes))) {
        if (problem->output_count || problem->peak_count) {
            fdi_probe_present(block);
            FDI_EACH_LANE (lane, lanes)
                block->frame.time[lane] = block->next_output[lane];
            if (problem->peak_count)
                fdi_track_present_peaks(block, lanes);
            run_program(block, &block->outputs, lanes &= block->active);
        }
        FDI_EACH_LANE (lane, lanes) {
            fdi_outlets *outlets = &block->outlets;
            for (size_t i = 0; i < block->states; i++)
                outlets->values[lane][i] = row_of(block, block->state, i)[lane];
            outlets->values[lane] += problem->column_count;
            block->next_output[lane] = *++outlets->time[lane];
            if (problem->output_count)
                store_named_outputs(block, lane);
        }
        retire_finished(block, lanes);
    }
}
