/* The largest value of a quantity between the first and the last output time, and its time. */
#include "integrate/kernel/output/output.h"
#include "integrate/kernel/output/workspace.h"

/* A step that an event has cut ends just past a switch, where a slide never really is. */
static const double SHORT_OF_SWITCH = 1e-9;

static double peak_quantity(const fdi_block *block, size_t peak, size_t lane)
{
    return row_of(block, block->output->peaks.outputs, peak)[lane];
}

static void offer(fdi_block *block, size_t peak, size_t lane, double value, double time)
{
    double *best = &row_of(block, block->output->peak_values, peak)[lane];
    if (!isfinite(value) && fdi_has_lane(block->active, lane)) {
        const char *name = block->problem->names[block->problem->output_count + peak];
        block->time[lane] = time;
        fdi_retire_not_finite(block, lane, FDI_CAUSE_OUTPUT, name, value);
    } else if (value > *best) {
        *best = value;
        row_of(block, block->output->peak_times, peak)[lane] = time;
    }
}

void fdi_track_present_peaks(fdi_block *block, fdi_lanes lanes)
{
    run_program(block, &block->output->peaks, lanes);
    for (size_t peak = 0; peak < block->problem->peak_count; peak++)
        FDI_EACH_LANE (lane, lanes)
            offer(block, peak, lane, peak_quantity(block, peak, lane), block->frame.time[lane]);
}

bool fdi_note_first_time(fdi_block *block, size_t lane, size_t peak, bool holds)
{
    if (holds)
        offer(block, peak, lane, 1, fmin(block->time[lane], fdi_problem_end_time(block->problem)));
    return row_of(block, block->output->peak_values, peak)[lane] == 1;
}

/* The part of a lane's step that counts, as fractions of it. */
typedef struct window {
    double from, length;
} window;

static double sample_point(window part, size_t sample)
{
    return part.from + part.length * FDI_SAMPLE_POINTS[sample];
}

static double time_at(const fdi_block *block, size_t lane, double theta)
{
    double time = fmin(block->time[lane] + theta * block->step[lane], block->end[lane]);
    return fmax(fmin(time, fdi_problem_end_time(block->problem)), block->problem->times[0]);
}

/* Offers the samples, and brackets the highest hump among them if it could set a record. */
static bool find_hump(fdi_block *block, size_t peak, size_t lane, window part,
                      fdi_peak_bracket *hump)
{
    const double *samples = row_of(block, block->output->samples, peak * FDI_SAMPLES) + lane;
    size_t stride = block->frame.stride;
    double lowest = INFINITY;
    *hump = (fdi_peak_bracket){.value = -INFINITY};
    for (size_t k = 0; k < FDI_SAMPLES; k++) {
        double value = samples[k * stride];
        offer(block, peak, lane, value, time_at(block, lane, sample_point(part, k)));
        lowest = fmin(lowest, value);
        if (k > 0 && k + 1 < FDI_SAMPLES && value > hump->value &&
            value > samples[(k - 1) * stride] && value >= samples[(k + 1) * stride])
            *hump = (fdi_peak_bracket){sample_point(part, k - 1), sample_point(part, k),
                                       sample_point(part, k + 1), value};
    }
    return fdi_has_lane(block->active, lane) &&
           2 * hump->value - lowest > row_of(block, block->output->peak_values, peak)[lane];
}

void fdi_track_step_peaks(fdi_block *block, fdi_lanes lanes)
{
    fdi_output *self = block->output;
    const fdi_problem *problem = block->problem;
    window parts[FDI_MAX_LANES];
    FDI_EACH_LANE (lane, lanes) {
        double from = fmax(block->time[lane], problem->times[0]),
               to = fmin(block->end[lane], fdi_problem_end_time(problem));
        double end = block->end[lane], slack = lane_slack(block, end, lane);
        if (block->slides && fdi_has_lane(block->stale, lane)) {
            end -= SHORT_OF_SWITCH * block->step[lane] + slack;
            to = fmin(to, end);
        }
        parts[lane] = (window){(from - block->time[lane]) * block->rate[lane],
                               (to - from) * block->rate[lane]};
        /* The very end of a step belongs to the state after any jump there. */
        if (from >= end - slack / 2)
            lanes &= ~fdi_lane(lane);
    }
    for (size_t k = 0; k < FDI_SAMPLES && lanes; k++) {
        FDI_EACH_LANE (lane, lanes)
            block->theta[lane] = sample_point(parts[lane], k);
        fdi_probe(block, &self->peaks, lanes);
        for (size_t peak = 0; peak < problem->peak_count; peak++)
            memcpy(row_of(block, self->samples, peak * FDI_SAMPLES + k),
                   row_of(block, self->peaks.outputs, peak), block->frame.width * sizeof(double));
    }
    for (size_t peak = 0; peak < problem->peak_count; peak++) {
        fdi_peak_bracket humps[FDI_MAX_LANES];
        fdi_lanes humped = 0;
        FDI_EACH_LANE (lane, lanes & block->active)
            if (find_hump(block, peak, lane, parts[lane], &humps[lane]))
                humped |= fdi_lane(lane);
        fdi_maximise_in_step(block, &self->peaks, peak_quantity, peak, humped, humps);
        FDI_EACH_LANE (lane, humped)
            offer(block, peak, lane, humps[lane].value, time_at(block, lane, humps[lane].best));
    }
}
