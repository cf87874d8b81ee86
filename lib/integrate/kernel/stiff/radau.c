/*
 * One step of Radau IIA collocation. As in Hairer and Wanner's RADAU, Newton's iteration keeps one
 * Jacobian, and works in a basis that parts the stages into one real and a few complex systems.
 * The error that is controlled is that of the polynomial, which is far larger than at its end.
 */
#include "integrate/kernel/history/history.h"
#include "integrate/kernel/stiff/steppers.h"
#include "numeric/radau_tableaus.h"

enum {
    MOST_STAGES = FDI_MAX_DEGREE,
    MOST_ITERATIONS = 10,
    /* A chain of states at 0 wakes up link by link, which looks like divergence for a while. */
    FEWEST_FAILED_ITERATIONS = 4
};
/* The part of the tolerance that an unfinished iteration may take. Its errors tend to add up. */
static const double ITERATION_TOLERANCE = 0.01;
/* Beyond the first of these, shorter steps cost less than their iterations. The second diverges. */
static const double SLOW_CONTRACTION = 0.15, NO_CONTRACTION = 0.95;
/* Small corrections that no longer shrink are the rounding noise of the right-hand sides. */
static const double STALLED_CONTRACTION = 0.5, NOISE_TOLERANCE = 0.25;

/* Newton's iteration in each lane. */
typedef struct iteration {
    int count;
    double tolerance;
    fdi_lanes failed;
    vec last_size[FDI_MAX_LANES / FDI_WIDTH];
} iteration;

FDI_INLINE void transform(const double (*matrix)[MOST_STAGES], const vec *from, size_t count,
                          vec *to)
{
    FDI_UNROLL
    for (size_t i = 0; i < count; i++) {
        vec sum = matrix[i][0] * from[0];
        FDI_UNROLL
        for (size_t j = 1; j < count; j++)
            if (matrix[i][j] != 0)
                sum = vec_fma(vec_all(matrix[i][j]), from[j], sum);
        to[i] = sum;
    }
}

/* The stages start on the last polynomial, or else at the present state. */
FDI_INLINE void predict(const fdi_collocation *method, fdi_block *block, size_t at)
{
    const fdi_stiff *workspace = block->stiff;
    size_t count = method->stages;
    vec_mask is_predicted = vec_mask_of(block->stiff->predicted, at);
    vec rate = VEC(workspace->last_rate, at), length = VEC(block->step, at) * rate;
    vec start = (VEC(block->time, at) - VEC(workspace->last_start, at)) * rate;
    FDI_EACH_STATE (place, block, at) {
        const vec *powers = bundle_at(workspace->last_powers, place, count);
        /* Dividing by theta - start leaves what has changed since the start. */
        vec quotient[MOST_STAGES], stages[MOST_STAGES];
        quotient[count - 1] = powers[count - 1];
        FDI_UNROLL
        for (size_t k = count - 1; k-- > 0;)
            quotient[k] = vec_fma(quotient[k + 1], start, powers[k]);
        FDI_UNROLL
        for (size_t i = 0; i < count; i++) {
            vec distance = method->times[i + 1] * length, sum = quotient[count - 1];
            FDI_UNROLL
            for (size_t k = count - 1; k-- > 0;)
                sum = vec_fma(sum, start + distance, quotient[k]);
            bundle_at(workspace->stages, place, count)[i] = stages[i] =
                vec_select(is_predicted, sum * distance, vec_all(0));
        }
        transform(method->to_modes, stages, count, bundle_at(workspace->modes, place, count));
    }
}

/* The first iteration solves a linear model, so it needs no guess. */
FDI_INLINE void start_at_present(const fdi_collocation *method, fdi_block *block, size_t at)
{
    FDI_EACH_STATE (place, block, at)
        FDI_EACH_OF (i, method->stages)
            bundle_at(block->stiff->stages, place, method->stages)[i] =
                bundle_at(block->stiff->modes, place, method->stages)[i] = vec_all(0);
}

/* Without the time in it, all its stages then have one right-hand side. */
FDI_INLINE void evaluate_once(const fdi_collocation *method, fdi_block *block)
{
    const fdi_stiff *workspace = block->stiff;
    memcpy(block->frame.states, block->state, block->states * block->frame.stride * sizeof(double));
    fdi_evaluate(&workspace->linearised.body, &block->frame);
    block->evaluations += fdi_lane_count(block->frame.active);
    fdi_keep_bad_rhs(block, workspace->linearised.outputs);
    FDI_EACH_LANE (at, active_vectors(block))
        FDI_EACH_STATE (place, block, at)
            FDI_EACH_OF (i, method->stages)
                bundle_at(workspace->solution, place, method->stages)[i] =
                    VEC(workspace->linearised.outputs, place);
}

/* The Jacobian is best taken in the middle of the step, where it is never far from the truth. */
FDI_INLINE void evaluate_stages(const fdi_collocation *method, fdi_block *block, bool linearises)
{
    const fdi_stiff *workspace = block->stiff;
    size_t count = method->stages;
    fdi_lanes vectors = active_vectors(block);
    for (size_t i = 0; i < count; i++) {
        const fdi_program *program =
            linearises && i == count / 2 ? &workspace->linearised : &block->equations;
        FDI_EACH_LANE (at, vectors) {
            if (block->problem->rhs_uses_time)
                VEC(block->frame.time, at) = time_in_step(block, method->times[i + 1], at);
            FDI_EACH_STATE (place, block, at)
                VEC(block->frame.states, place) =
                    VEC(block->state, place) + bundle_at(workspace->stages, place, count)[i];
        }
        block->stage_time = program == &block->equations ? (uint32_t)i : FDI_NONE;
        fdi_evaluate(&program->body, &block->frame);
        vec sum = vec_all(0);
        FDI_EACH_LANE (at, vectors)
            FDI_EACH_STATE (place, block, at)
                sum += bundle_at(workspace->solution, place, count)[i] =
                    VEC(program->outputs, place);
        if (vec_lanes(vec_is_nan(0 * sum), 0))
            fdi_keep_bad_rhs(block, program->outputs);
    }
    block->stage_time = FDI_NONE;
    block->evaluations += count * fdi_lane_count(block->frame.active);
}

FDI_INLINE void form_residuals(const fdi_collocation *method, fdi_block *block, size_t at)
{
    size_t count = method->stages;
    const double *shifts = method->shifts;
    vec step = VEC(block->step, at), rhs[MOST_STAGES];
    FDI_EACH_STATE (place, block, at) {
        vec *residual = bundle_at(block->stiff->solution, place, count);
        const vec *modes = bundle_at(block->stiff->modes, place, count);
        transform(method->to_modes, residual, count, rhs);
        residual[0] = vec_fma(step, rhs[0], -shifts[0] * modes[0]);
        FDI_UNROLL
        for (size_t re = 1, im = 2; im < count; re += 2, im += 2) {
            residual[re] = vec_fma(
                step, rhs[re], vec_fma(vec_all(shifts[im]), modes[im], -shifts[re] * modes[re]));
            residual[im] = vec_fma(
                step, rhs[im], vec_fma(vec_all(-shifts[im]), modes[re], -shifts[re] * modes[im]));
        }
    }
}

/* Returns the size of the correction, in tolerances. Lanes that have converged do not move. */
FDI_INLINE vec correct(const fdi_collocation *method, fdi_block *block, size_t at)
{
    const fdi_stiff *workspace = block->stiff;
    size_t count = method->stages;
    vec_mask is_active = vec_mask_of(block->frame.active, at);
    vec size = vec_all(0), sum = vec_all(0);
    FDI_EACH_STATE (place, block, at) {
        vec *stages = bundle_at(workspace->stages, place, count);
        vec change[MOST_STAGES], moves[MOST_STAGES], largest = vec_all(0);
        FDI_UNROLL
        for (size_t i = 0; i < count; i++) {
            change[i] =
                vec_select(is_active, bundle_at(workspace->solution, place, count)[i], vec_all(0));
            bundle_at(workspace->modes, place, count)[i] += change[i];
        }
        transform(method->to_stages, change, count, moves);
        FDI_UNROLL
        for (size_t i = 0; i < count; i++) {
            stages[i] += moves[i];
            if ((count - i) % 2)
                largest = vec_max(vec_abs(moves[i]), largest);
        }
        vec weight = VEC(workspace->weights, place) = error_weight(block, stages[count - 1], place);
        size = vec_max(largest * weight, size);
        sum += moves[0];
    }
    return size + 0 * sum;
}

static vec small_power(vec base, int exponent)
{
    vec power = vec_all(1);
    for (; exponent > 0; exponent /= 2, base *= base)
        power = exponent % 2 ? power * base : power;
    return power;
}

/*
 * The step's error starts at what keeps the next one within reach of the iteration. One that could
 * not be solved is cut to between a half and a quarter.
 */
FDI_INLINE vec error_by_effort(const fdi_collocation *method, int count, vec rate, vec_mask failed)
{
    vec effort = vec_all((double)count / MOST_ITERATIONS);
    if (count > 2)
        effort = vec_max(vec_min(rate * (1 / SLOW_CONTRACTION), vec_all(1)), effort);
    return small_power(vec_select(failed, 1.5 + 2 * rate * rate, effort), (int)method->stages + 1);
}

/* Returns the lanes that are done. */
FDI_INLINE fdi_lanes judge_correction(const fdi_collocation *method, fdi_block *block,
                                      iteration *state, vec size, size_t at)
{
    vec *last_size = &state->last_size[at / FDI_WIDTH];
    vec rate = vec_all(block->stiff->is_linear ? 0 : NO_CONTRACTION);
    if (state->count > 1)
        rate = vec_min(size / *last_size, rate);
    *last_size = size;
    vec left = size * vec_min(rate / (1 - rate), vec_all(1));
    if (state->count > 1) {
        vec_mask is_noise = (rate > STALLED_CONTRACTION) & (size < NOISE_TOLERANCE);
        left = vec_select(is_noise, vec_all(0), left);
        rate = vec_select(is_noise, vec_all(0), rate);
    }
    vec_mask is_active = vec_mask_of(block->frame.active, at), failed = vec_is_nan(size);
    if (state->count >= FEWEST_FAILED_ITERATIONS)
        failed |= left * small_power(rate, MOST_ITERATIONS - state->count) > state->tolerance;
    store_where(is_active, block->error + at, error_by_effort(method, state->count, rate, failed));
    state->failed |= vec_lanes(failed & is_active, at);
    return vec_lanes((left <= state->tolerance) | failed, at);
}

/* Returns the lanes in which it failed. */
FDI_INLINE fdi_lanes iterate(const fdi_collocation *method, fdi_block *block)
{
    fdi_lanes lanes = block->frame.active;
    double rounding =
        10 * DBL_EPSILON / (block->problem->steady_share * block->problem->options.rtol);
    iteration state = {.tolerance = fdi_larger(ITERATION_TOLERANCE, rounding)};
    while (block->frame.active) {
        state.count++;
        if (block->stiff->is_linear && !block->problem->rhs_uses_time)
            evaluate_once(method, block);
        else
            evaluate_stages(method, block, state.count == 1);
        if (state.count == 1)
            fdi_factorise(block, method->shifts, method->stages);
        FDI_EACH_LANE (at, active_vectors(block))
            form_residuals(method, block, at);
        fdi_solve_bundles(block, block->stiff->solution, method->stages);
        FDI_EACH_LANE (at, active_vectors(block))
            block->frame.active &=
                ~judge_correction(method, block, &state, correct(method, block, at), at);
    }
    block->frame.active = lanes;
    return state.failed;
}

FDI_INLINE void fit_polynomial(const fdi_collocation *method, const vec *stages, vec *powers)
{
    size_t count = method->stages;
    powers[0] = stages[count - 1];
    FDI_UNROLL
    for (size_t i = 0; i < count - 1; i++) {
        vec off_chord = vec_fma(vec_all(-method->times[i + 1]), stages[count - 1], stages[i]);
        FDI_UNROLL
        for (size_t k = 1; k < count; k++) {
            vec weight = vec_all(method->dense[k - 1][i]);
            powers[k] = i == 0 ? weight * off_chord : vec_fma(weight, off_chord, powers[k]);
        }
    }
    FDI_UNROLL
    for (size_t k = 1; k < count; k++)
        powers[0] -= powers[k];
}

/*
 * Beside Tsitouras's method there is room for four powers only. The fifth gives way to the quartic
 * with the same ends that is nearest to it. Returns the largest change.
 */
FDI_INLINE vec drop_fifth_power(vec *powers)
{
    static const double QUARTIC[] = {-0.07725, 0.73175, -2.1545, 2.5}, DISTANCE = 0.00252;
    FDI_UNROLL
    for (size_t k = 0; k < FDI_COUNT(QUARTIC); k++)
        powers[k] = vec_fma(vec_all(QUARTIC[k]), powers[4], powers[k]);
    return DISTANCE * vec_abs(powers[4]);
}

/* Leaves the frame at the probe, and the solution's rows ready for the defects there and at 0. */
FDI_INLINE void conclude(const fdi_collocation *method, fdi_block *block, fdi_lanes solved,
                         size_t at)
{
    const fdi_stiff *workspace = block->stiff;
    size_t count = method->stages;
    vec_mask is_active = vec_mask_of(block->frame.active, at), is_solved = vec_mask_of(solved, at);
    store_where(is_solved, workspace->last_start + at, VEC(block->time, at));
    store_where(is_solved, workspace->last_rate + at, VEC(block->rate, at));
    VEC(block->frame.time, at) = time_in_step(block, method->probe, at);
    vec error = VEC(block->error, at);
    FDI_EACH_STATE (place, block, at) {
        const vec *stages = bundle_at(workspace->stages, place, count);
        vec powers[MOST_STAGES], slope, *last = bundle_at(workspace->last_powers, place, count);
        fit_polynomial(method, stages, powers);
        FDI_UNROLL
        for (size_t k = 0; k < count; k++)
            last[k] = vec_select(is_solved, powers[k], last[k]);
        VEC(block->frame.states, place) =
            VEC(block->state, place) + polynomial_at(powers, count, method->probe, &slope);
        VEC(workspace->solution, place) = -slope;
        VEC(row_of(block, workspace->solution, block->states), place) = -powers[0];
        store_end(block, is_active, place, at, stages[count - 1], powers, count);
        if (count == 5 && block->degree == 4) {
            error = vec_max(drop_fifth_power(powers) * VEC(workspace->weights, place), error);
            store_dense(block, is_active, place, at, powers, 4);
        } else {
            store_dense(block, is_active, place, at, powers, count);
        }
    }
    store_where(is_solved, block->error + at, error);
}

FDI_INLINE void take_step(const fdi_collocation *method, fdi_block *block)
{
    const fdi_stiff *workspace = block->stiff;
    fdi_lanes lanes = block->frame.active;
    if (block->problem->lookups.count)
        fdi_prefetch_lookups(block, method->times, method->stages + 1);
    FDI_EACH_LANE (at, active_vectors(block)) {
        if (workspace->is_linear)
            start_at_present(method, block, at);
        else
            predict(method, block, at);
    }
    fdi_lanes failed = iterate(method, block);
    FDI_EACH_LANE (at, active_vectors(block))
        conclude(method, block, lanes & ~failed, at);
    /* A guess that fails twice may itself be at fault. */
    block->stiff->predicted =
        (block->stiff->predicted | (lanes & ~failed)) & ~(failed & block->rejected);
    /* The defect of an unsolved step says nothing of the right length. */
    block->frame.active = lanes & (~failed | workspace->not_finite);
    fdi_check_defect(block, workspace->solution);
    double *start_defect = row_of(block, workspace->solution, block->states);
    fdi_solve_rows(block, start_defect, block->rhs);
    fdi_raise_error(block, start_defect, method->start_weight);
}

void fdi_radau_step(fdi_block *block)
{
    if (block->stiff->parts == FDI_RADAU9.stages)
        take_step(&FDI_RADAU9, block);
    else
        take_step(&FDI_RADAU13, block);
}
