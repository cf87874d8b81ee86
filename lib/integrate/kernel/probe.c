/* Puts the frame at the present, or at a point within the step, and searches along the step. */
#include "integrate/kernel/history/history.h"

/* Seven Chebyshev points, and one just inside each end to tell which way the ends lean. */
const double FDI_SAMPLE_POINTS[FDI_SAMPLES] = {
    0, 1e-7, 0.066987298107780677, 0.25, 0.5, 0.75, 0.93301270189221932, 1 - 1e-7, 1};

/* A smooth peak is flat to rounding within about 1e-8 of the step. */
static const double NARROWEST_BRACKET = 1e-10;

void fdi_probe_present(fdi_block *block)
{
    fdi_frame *frame = &block->frame;
    memcpy(frame->states, block->state, block->states * frame->stride * sizeof(double));
    FDI_EACH_VECTOR (at, frame->width) {
        vec time = VEC(frame->time, at) = VEC(block->time, at);
        VEC(variable_row(block, FDI_ROW_STEP_TO), at) =
            VEC(variable_row(block, FDI_ROW_STEP_FROM), at) = time + slack_at(block, time, at);
    }
    fdi_aim_delays(block, true);
}

void fdi_probe_states(fdi_block *block, fdi_lanes lanes)
{
    fdi_frame *frame = &block->frame;
    FDI_EACH_VECTOR (at, frame->width) {
        if (!vec_any_of(lanes, at))
            continue;
        vec theta = VEC(block->theta, at);
        VEC(frame->time, at) = vec_min(vec_fma(theta, VEC(block->step, at), VEC(block->time, at)),
                                       VEC(block->end, at));
        for (size_t i = 0; i < block->states; i++)
            VEC(row_of(block, frame->states, i), at) = dense_value(block, i, theta, at);
    }
}

/* Golden-section search, which also finds a peak at a kink or at a jump. */
void fdi_maximise_in_step(fdi_block *block, const fdi_program *program, fdi_objective_fn *objective,
                          size_t item, fdi_lanes lanes, fdi_peak_bracket *brackets)
{
    while (lanes) {
        FDI_EACH_LANE (lane, lanes)
            block->theta[lane] = fdi_golden_trial(&brackets[lane]);
        fdi_probe(block, program, lanes);
        FDI_EACH_LANE (lane, lanes) {
            fdi_golden_narrow(&brackets[lane], block->theta[lane], objective(block, item, lane));
            if (!(brackets[lane].high - brackets[lane].low > NARROWEST_BRACKET))
                lanes &= ~fdi_lane(lane);
        }
    }
}
