#include "model/compile/call.h"

#include <math.h>
#include <string.h>

/* Short for a central difference, because the argument may be a late time in a fast forcing. */
static const double RELATIVE_STEP = 2e-7;
/* An argument near 0 has no scale of its own, so it borrows this much of its neighbours'. */
static const double BORROWED_SCALE = 1e-4;
/* A difference that is this many times the other side's is taken to span a jump. */
static const double JUMP_RATIO = 10;

fdi_call *fdi_call_new(fdi_arena *arena, const fdi_function *function, size_t stride)
{
    size_t row = (function->batched ? stride : 1) * sizeof(double);
    fdi_call call = {
        .function = function,
        .arguments = fdi_arena_allocate(arena, function->input_count, sizeof(double *)),
        .inputs = fdi_arena_allocate(arena, function->input_count, row),
        .outputs = fdi_arena_allocate(arena, function->output_count, row),
        .scratch = fdi_arena_allocate(arena, function->scratch_length, sizeof(double)),
    };
    return arena->failed ? NULL : fdi_arena_duplicate(arena, &call, 1, sizeof call);
}

static void pack(const fdi_call *call, fdi_lanes lanes, size_t count)
{
    double *packed = call->inputs;
    for (size_t i = 0; i < call->function->input_count; i++, packed += count) {
        size_t k = 0;
        if (lanes == fdi_first_lanes(count))
            memcpy(packed, call->arguments[i], count * sizeof *packed);
        else
            FDI_EACH_LANE (lane, lanes)
                packed[k++] = call->arguments[i][lane];
    }
}

static void unpack(const fdi_call *call, fdi_lanes lanes, size_t count, size_t stride, double *rows)
{
    const double *packed = call->outputs;
    for (size_t i = 0; i < call->function->output_count; i++, packed += count, rows += stride) {
        size_t k = 0;
        if (lanes == fdi_first_lanes(count))
            memcpy(rows, packed, count * sizeof *packed);
        else
            FDI_EACH_LANE (lane, lanes)
                rows[lane] = packed[k++];
    }
}

static void fill_outputs_with_nan(const fdi_call *call, size_t count)
{
    for (size_t i = 0; i < call->function->output_count * count; i++)
        call->outputs[i] = NAN;
}

static int evaluate(const fdi_call *call, fdi_frame *frame, size_t count)
{
    const fdi_function *function = call->function;
    /* An output that a callback forgets must not pass for a value. */
    fill_outputs_with_nan(call, count);
    if (frame->cancelled)
        return FDDE_CALLBACK_CANCEL;
    int result =
        function->evaluate(function->context, count, call->inputs, call->outputs, call->scratch);
    if (result != FDDE_CALLBACK_OK)
        fill_outputs_with_nan(call, count);
    frame->cancelled = result == FDDE_CALLBACK_CANCEL;
    return result;
}

static void blame(const fdi_call *call, fdi_frame *frame, size_t lane, int result)
{
    fdi_blame *entry = &frame->blame[lane];
    const fdi_function *function = call->function;
    *entry = (fdi_blame){.function = function, .result = result};
    for (size_t i = function->input_count; function->arguments && i-- > 0;)
        if (!fdi_argument_admits(&function->arguments[i], call->arguments[i][lane]))
            entry->first = (uint32_t)i;
    for (size_t i = 0; entry->first + i < function->input_count && i < FDI_COUNT(entry->arguments);
         i++)
        entry->arguments[i] = call->arguments[entry->first + i][lane];
}

static bool has_finite_arguments(const fdi_call *call, size_t lane)
{
    for (size_t i = 0; i < call->function->input_count; i++)
        if (!isfinite(call->arguments[i][lane]))
            return false;
    return true;
}

static void run_lanes(const fdi_call *call, fdi_frame *frame, fdi_lanes lanes, double *results)
{
    size_t count = fdi_lane_count(lanes);
    pack(call, lanes, count);
    int result = evaluate(call, frame, count);
    unpack(call, lanes, count, frame->stride, results);
    if (result == FDDE_CALLBACK_OK || frame->cancelled)
        return;
    FDI_EACH_LANE (lane, lanes) {
        if (count > 1) {
            /* Which member a failed batch is due to shows only when they run alone. */
            run_lanes(call, frame, fdi_lane(lane), results);
        } else if (has_finite_arguments(call, lane)) {
            frame->failed |= lanes;
            blame(call, frame, lane, result);
        }
    }
}

static void note_domain_faults(const fdi_call *call, fdi_frame *frame, const double *results)
{
    FDI_EACH_LANE (lane, frame->active & ~frame->failed) {
        if (isnan(results[lane]) && has_finite_arguments(call, lane)) {
            frame->out_of_domain |= fdi_lane(lane);
            blame(call, frame, lane, FDDE_CALLBACK_OK);
        }
    }
}

void fdi_call_run(const fdi_call *call, fdi_frame *frame, double *results)
{
    if (call->function->batched && frame->active)
        run_lanes(call, frame, frame->active, results);
    else
        FDI_EACH_LANE (lane, frame->active)
            run_lanes(call, frame, fdi_lane(lane), results);
    fdi_float_mode_reset();
    if (call->function->domain)
        note_domain_faults(call, frame, results);
}

static double difference_step(const fdi_call *call, size_t argument, size_t lane)
{
    double largest = 0;
    for (size_t i = 0; i < call->function->input_count; i++)
        largest = fmax(largest, fabs(call->arguments[i][lane]));
    double borrowed = BORROWED_SCALE * (largest > 0 ? fmin(largest, 1) : 1);
    return RELATIVE_STEP * fmax(fabs(call->arguments[argument][lane]), borrowed);
}

/* Leaves the outputs in the call, and returns the step as it was rounded. */
static double evaluate_shifted(const fdi_call *call, fdi_frame *frame, size_t argument, size_t lane,
                               double step)
{
    pack(call, fdi_lane(lane), 1);
    call->inputs[argument] += step;
    evaluate(call, frame, 1);
    return call->inputs[argument] - call->arguments[argument][lane];
}

/* At the edge of the function's domain, or beside a jump, one side has to do. */
static double derivative_from(double forward, double backward)
{
    if (isnan(forward) || fabs(forward) > JUMP_RATIO * fabs(backward))
        return backward;
    if (isnan(backward) || fabs(backward) > JUMP_RATIO * fabs(forward))
        return forward;
    return (forward + backward) / 2;
}

void fdi_call_partial(const fdi_call *call, fdi_frame *frame, size_t argument, const double *values,
                      double *results)
{
    FDI_EACH_LANE (lane, frame->active) {
        double step = difference_step(call, argument, lane);
        double ahead = evaluate_shifted(call, frame, argument, lane, step);
        unpack(call, fdi_lane(lane), 1, frame->stride, results);
        double behind = evaluate_shifted(call, frame, argument, lane, -step);
        for (size_t i = 0, at = lane; i < call->function->output_count; i++, at += frame->stride) {
            double forward = (results[at] - values[at]) / ahead;
            double backward = (call->outputs[i] - values[at]) / behind;
            results[at] = derivative_from(forward, backward);
        }
    }
    fdi_float_mode_reset();
}
