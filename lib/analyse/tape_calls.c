/*
 * Outside functions on a tape. Nothing is known of their scale, so a derivative comes from
 * differences over ever shorter steps, extrapolated to a step of 0 on each side. The two sides and
 * successive steps must agree, and what they differ by is the error.
 */
#include "analyse/tape.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    DEPTH = 5
};

/* No power of 2, so that rounding does not repeat itself from one step to the next. */
static const double STEP_RATIO = 3.3;
static const double FIRST_STEP = 0.02, LAST_STEP = 1e-9;
static const double EXACT_ENOUGH = 1e-11, NEAR_NOISE = 1e-6;

typedef struct fdi_call_derivative {
    double tables[2][DEPTH]; /* the latest row of Neville's table, ahead and behind */
    size_t depths[2];
    double latest;
    double best, error, share, curvature;
    bool has_converged;
} fdi_call_derivative;

void fdi_tape_prepare_calls(fdi_tape *tape, fdi_arena *arena)
{
    size_t inputs = 0, outputs = 0, scratch = 0, derivatives = 0;
    tape->results = fdi_arena_allocate(arena, tape->graph.count, sizeof *tape->results);
    for (size_t at = 0; tape->results && at < tape->graph.count; at++) {
        const fdi_node *node = &tape->graph.nodes[at];
        bool is_partial = node->op == FDI_OP_PARTIAL;
        if (!is_partial && node->op != FDI_OP_CALL)
            continue;
        const fdi_function *function =
            &tape->functions[is_partial ? tape->graph.nodes[node->operands[0]].index : node->index];
        tape->results[at] = fdi_arena_allocate(arena, function->output_count, 2 * sizeof(double));
        inputs = fdi_size_max(inputs, function->input_count);
        outputs = fdi_size_max(outputs, function->output_count);
        scratch = fdi_size_max(scratch, function->scratch_length);
        derivatives = fdi_size_max(derivatives, is_partial ? function->output_count : 0);
    }
    tape->arguments = fdi_arena_allocate(arena, inputs, 2 * sizeof(double));
    tape->outputs = fdi_arena_allocate(arena, outputs, 2 * sizeof(double));
    tape->scratch = fdi_arena_allocate(arena, scratch, sizeof(double));
    tape->derivatives = fdi_arena_allocate(arena, derivatives, sizeof *tape->derivatives);
}

/* The arguments, followed by the errors of those that depend on a state. */
static const fdi_function *gather(fdi_tape *tape, fdi_ref call)
{
    const fdi_node *nodes = tape->graph.nodes;
    const fdi_function *function = &tape->functions[nodes[call].index];
    fdi_ref list = nodes[call].operands[0];
    for (size_t i = function->input_count; i-- > 0; list = nodes[list].operands[1]) {
        fdi_ref argument = nodes[list].operands[0];
        bool moves = nodes[argument].uses & (FDI_USES_STATE | FDI_USES_VARIABLE);
        tape->arguments[i] = tape->values[argument];
        tape->arguments[function->input_count + i] = moves ? tape->errors[argument] : 0;
    }
    return function;
}

/* What a function fails or forgets to give is NaN. */
static int evaluate(fdi_tape *tape, const fdi_function *function, double *outputs)
{
    for (size_t i = 0; i < function->output_count; i++)
        outputs[i] = NAN;
    int result = function->evaluate(function->context, 1, tape->arguments, outputs, tape->scratch);
    fdi_float_mode_reset();
    for (size_t i = 0; result != FDDE_CALLBACK_OK && i < function->output_count; i++)
        outputs[i] = NAN;
    return result;
}

/* We chose this point, so a failure there is not the user's. */
static fdde_status evaluate_moved(fdi_tape *tape, const fdi_function *function, size_t argument,
                                  double value, double *outputs)
{
    double kept = tape->arguments[argument];
    tape->arguments[argument] = value;
    int result = evaluate(tape, function, outputs);
    tape->arguments[argument] = kept;
    return result == FDDE_CALLBACK_CANCEL ? fdi_check_callback(function->name, result) : FDDE_OK;
}

fdde_status fdi_tape_call(fdi_tape *tape, fdi_ref call, bool is_bounded)
{
    const fdi_function *function = gather(tape, call);
    double *values = tape->results[call], *errors = values + function->output_count;
    memset(errors, 0, function->output_count * sizeof *errors);
    FDI_TRY(fdi_check_callback(function->name, evaluate(tape, function, values)));
    for (size_t k = 0; is_bounded && k < function->input_count; k++) {
        double error_bound = tape->arguments[function->input_count + k];
        if (!(error_bound > 0 && error_bound < INFINITY))
            continue;
        FDI_TRY(evaluate_moved(tape, function, k, tape->arguments[k] + error_bound, tape->outputs));
        for (size_t i = 0; i < function->output_count; i++)
            errors[i] += fmax(0, fabs(tape->outputs[i] - values[i]));
    }
    return FDDE_OK;
}

static double extrapolate(fdi_call_derivative *derivative, size_t side, double quotient)
{
    size_t *depth = &derivative->depths[side];
    if (isnan(quotient)) {
        *depth = 0;
        return NAN;
    }
    double *row = derivative->tables[side], factor = 1;
    *depth = fdi_size_min(*depth + 1, DEPTH);
    for (size_t k = 0; k + 1 < *depth; k++) {
        double older = row[k];
        row[k] = quotient;
        factor *= STEP_RATIO;
        quotient += (quotient - older) / (factor - 1);
    }
    return row[*depth - 1] = quotient;
}

static void refine(fdi_call_derivative *derivative, double value, double ahead, double behind,
                   double step)
{
    ahead = isfinite(ahead) ? ahead : NAN;
    behind = isfinite(behind) ? behind : NAN;
    double forward = extrapolate(derivative, 0, ahead),
           backward = extrapolate(derivative, 1, behind);
    /* At the edge of the domain, one side has to do. */
    double estimate = (fmin(forward, backward) + fmax(forward, backward)) / 2;
    double error = fabs(estimate - derivative->latest) + fmax(0, fabs(forward - backward) / 2);
    /* A step that is too long gives small quotients, so errors are compared as shares of them. */
    double share = error == 0 ? 0 : error / fmax(fabs(ahead), fabs(behind));
    derivative->latest = estimate;
    if (isfinite(error) && share <= derivative->share) {
        derivative->best = estimate;
        derivative->share = share;
        derivative->error = error + 4 * DBL_EPSILON * fabs(value) / step;
        derivative->curvature = fmax(0, fabs(ahead - behind) / step);
        derivative->has_converged = share <= EXACT_ENOUGH;
    } else {
        derivative->has_converged = derivative->share <= NEAR_NOISE;
    }
}

fdde_status fdi_tape_partial(fdi_tape *tape, fdi_ref partial)
{
    const fdi_node *node = &tape->graph.nodes[partial];
    const fdi_function *function = gather(tape, node->operands[0]);
    size_t count = function->output_count, pending = count;
    const double *values = tape->results[node->operands[0]];
    double x = tape->arguments[node->index], *ahead = tape->outputs, *behind = ahead + count;
    for (size_t i = 0; i < count; i++)
        tape->derivatives[i] = (fdi_call_derivative){.latest = NAN, .best = NAN, .share = INFINITY};
    double step = FIRST_STEP * fmax(fabs(x), 1);
    while (pending > 0 && step > LAST_STEP * fmax(fabs(x), LAST_STEP)) {
        double above = x + step, below = x - step;
        FDI_TRY(evaluate_moved(tape, function, node->index, above, ahead));
        FDI_TRY(evaluate_moved(tape, function, node->index, below, behind));
        for (size_t i = 0; i < count; i++) {
            if (tape->derivatives[i].has_converged)
                continue;
            refine(&tape->derivatives[i], values[i], (ahead[i] - values[i]) / (above - x),
                   (behind[i] - values[i]) / (below - x), step);
            pending -= tape->derivatives[i].has_converged;
        }
        step /= STEP_RATIO;
    }
    double error_bound = tape->arguments[function->input_count + node->index];
    for (size_t i = 0; i < count; i++) {
        const fdi_call_derivative *derivative = &tape->derivatives[i];
        tape->results[partial][i] = derivative->best;
        tape->results[partial][count + i] = derivative->error + derivative->curvature * error_bound;
    }
    return FDDE_OK;
}
