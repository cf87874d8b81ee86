/*
 * Writes members' rows from the dense output. An output time at the very end of a step is left for
 * the state after any jump there.
 */
#include "integrate/kernel/output/output.h"
#include "integrate/kernel/output/workspace.h"

FDI_INLINE double *values_at(const fdi_block *block, size_t lane, size_t time_index)
{
    const fdi_problem *problem = block->problem;
    return block->batch->rows + block->members[lane] * problem->row_length +
           time_index * problem->column_count;
}

bool fdi_start_row(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_output *self = block->output;
    size_t times = fdi_batch_time_count(block->batch, block->members[lane], problem->time_count);
    self->time[lane] = problem->times;
    self->values[lane] = values_at(block, lane, 0);
    self->end[lane] = values_at(block, lane, times);
    self->observed[lane] = 0;
    self->next_output[lane] = problem->times[0];
    for (size_t ahead = 0; ahead < FDI_PREFETCH_VALUES; ahead += FDI_CACHE_LINE_VALUES)
        __builtin_prefetch(self->values[lane] + ahead, 1);
    for (size_t i = 0; i < problem->peak_count; i++)
        row_of(block, self->peak_values, i)[lane] = -INFINITY;
    return times > 0;
}

void fdi_finish_row(fdi_block *block, size_t lane, bool has_failed)
{
    fdi_output *self = block->output;
    const fdi_problem *problem = block->problem;
    double *peaks = values_at(block, lane, problem->time_count);
    for (size_t i = 0; i < problem->peak_count; i++) {
        peaks[2 * i] = row_of(block, self->peak_values, i)[lane];
        peaks[2 * i + 1] = row_of(block, self->peak_times, i)[lane];
        if (peaks[2 * i] == 0 && fdi_problem_asks_first_time(problem, i))
            peaks[2 * i + 1] = fdi_problem_end_time(problem);
    }
    const double *end = self->end[lane] + 2 * problem->peak_count;
    for (double *value = self->values[lane]; has_failed && value < end; value++)
        *value = NAN;
}

/* Stores what the outputs' program has just given. False if the member failed. */
static bool store_named_outputs(fdi_block *block, size_t lane)
{
    fdi_output *self = block->output;
    const fdi_problem *problem = block->problem;
    double *values = values_at(block, lane, self->observed[lane]) + block->states;
    for (size_t i = 0; i < problem->output_count; i++) {
        values[i] = row_of(block, self->named.outputs, i)[lane];
        if (!isfinite(values[i])) {
            self->values[lane] = values - block->states;
            block->time[lane] = problem->times[self->observed[lane]];
            fdi_retire_not_finite(block, lane, FDI_CAUSE_OUTPUT, problem->names[i], values[i]);
            return false;
        }
    }
    self->observed[lane]++;
    return true;
}

static void write_named_outputs(fdi_block *block, fdi_lanes lanes)
{
    const double *times = block->problem->times;
    fdi_frame *frame = &block->frame;
    while (lanes) {
        FDI_EACH_LANE (lane, lanes)
            block->theta[lane] =
                (times[block->output->observed[lane]] - block->time[lane]) * block->rate[lane];
        fdi_probe_states(block, lanes);
        /* A condition such as t >= 3 must see the output time itself. */
        FDI_EACH_LANE (lane, lanes)
            frame->time[lane] = times[block->output->observed[lane]];
        run_program(block, &block->output->named, lanes);
        FDI_EACH_LANE (lane, lanes)
            if (!store_named_outputs(block, lane) ||
                times + block->output->observed[lane] == block->output->time[lane])
                lanes &= ~fdi_lane(lane);
    }
}

static void retire_finished(fdi_block *block, fdi_lanes lanes)
{
    FDI_EACH_LANE (lane, lanes & block->active)
        if (block->output->values[lane] == block->output->end[lane])
            fdi_retire(block, lane, FDI_CAUSE_NONE, NULL, 0);
}

void fdi_write_step(fdi_block *block, fdi_lanes lanes)
{
    double *limits = block->theta;
    fdi_lanes due = 0;
    FDI_EACH_VECTOR (at, block->frame.width) {
        vec end = VEC(block->end, at), limit = VEC(limits, at) = end - slack_at(block, end, at) / 2;
        due |= vec_lanes(VEC(block->output->next_output, at) < limit, at);
    }
    due &= lanes;
    fdi_write_states(block, due, limits);
    if (block->problem->output_count)
        write_named_outputs(block, due);
    fdi_lanes finished = 0;
    FDI_EACH_VECTOR (at, block->frame.width)
        finished |= vec_lanes(VEC(block->output->next_output, at) == INFINITY, at);
    retire_finished(block, due & finished);
}

static fdi_lanes due_now(const fdi_block *block, fdi_lanes lanes)
{
    fdi_lanes due = 0;
    FDI_EACH_VECTOR (at, block->frame.width) {
        vec time = VEC(block->time, at);
        due |= vec_lanes(
            VEC(block->output->next_output, at) <= time + slack_at(block, time, at) / 2, at);
    }
    return due & lanes & block->active & ~block->restarting;
}

void fdi_write_present(fdi_block *block, fdi_lanes lanes)
{
    const fdi_problem *problem = block->problem;
    while ((lanes = due_now(block, lanes))) {
        if (problem->output_count || problem->peak_count) {
            fdi_probe_present(block);
            FDI_EACH_LANE (lane, lanes)
                block->frame.time[lane] = block->output->next_output[lane];
            if (problem->peak_count)
                fdi_track_present_peaks(block, lanes);
            run_program(block, &block->output->named, lanes &= block->active);
        }
        FDI_EACH_LANE (lane, lanes) {
            fdi_output *output = block->output;
            for (size_t i = 0; i < block->states; i++)
                output->values[lane][i] = row_of(block, block->state, i)[lane];
            output->values[lane] += problem->column_count;
            block->output->next_output[lane] = *++output->time[lane];
            if (problem->output_count)
                store_named_outputs(block, lane);
        }
        retire_finished(block, lanes);
    }
}
