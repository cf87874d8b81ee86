/* One step of an explicit Runge-Kutta method, with its error and its dense output. */
#include "integrate/kernel/kernel.h"
#include "integrate/kernel/tableaus.h"

/* Loads the first `count` slopes, and files the latest, which is in a row as yet. */
FDI_INLINE void gather_slopes(vec *filed, int count, vec latest, vec *slopes)
{
    FDI_UNROLL
    for (int j = 0; j < count - 1; j++)
        slopes[j] = filed[j];
    filed[count - 1] = slopes[count - 1] = latest;
}

/* A long sum is taken in two halves, as a single trajectory waits for every addition. */
FDI_INLINE vec weighted(const double *weights, const vec *slopes, int count)
{
    int terms = 0, done = 0;
    FDI_UNROLL
    for (int j = 0; j < count; j++)
        terms += weights[j] != 0;
    int chains = terms > 4 ? 2 : 1;
    vec sums[2] = {0};
    FDI_UNROLL
    for (int j = 0; j < count; j++) {
        if (weights[j] != 0) {
            vec *sum = &sums[done % chains];
            *sum = done++ < chains ? weights[j] * slopes[j]
                                   : vec_fma(vec_all(weights[j]), slopes[j], *sum);
        }
    }
    return chains == 2 ? sums[0] + sums[1] : sums[0];
}

/* A copy on the stack need not be read again after each evaluation. */
typedef struct step_rows {
    size_t stride, width, end;
    const double *state, *slope, *latest, *steps;
    double *trial, *new_state, *stages;
    bool has_time;
} step_rows;

FDI_INLINE void take_stage(fdi_block *block, const step_rows *rows, const fdi_tableau *tableau,
                           int stage)
{
    const double *latest = stage == 1 ? rows->slope : rows->latest;
    if (rows->has_time && tableau->c[stage] != tableau->c[stage - 1]) {
        FDI_EACH_VECTOR (at, rows->width)
            VEC(block->frame.time, at) = time_in_step(block, tableau->c[stage], at);
        block->foreseen_time = stage == 1 ? 0 : block->foreseen_time + 1;
    }
    for (size_t row = 0; row < rows->end; row += rows->stride) {
        FDI_EACH_VECTOR (at, rows->width) {
            size_t place = row + at;
            vec slopes[FDI_MAX_STAGES];
            gather_slopes((vec *)(rows->stages + place * (size_t)tableau->stages), stage,
                          VEC(latest, place), slopes);
            vec value = vec_fma(weighted(tableau->a[stage], slopes, stage), VEC(rows->steps, at),
                                VEC(rows->state, place));
            VEC(rows->trial, place) = value;
            if (stage == tableau->result_stage)
                VEC(rows->new_state, place) = value;
        }
    }
    fdi_evaluate(&block->slopes.body, &block->frame);
}

typedef struct step_sums {
    vec error, coarse_error, dense[FDI_MAX_DEGREE - 1];
} step_sums;

FDI_INLINE void accumulate(vec *sum, double weight, vec term)
{
    if (weight != 0)
        *sum = vec_fma(vec_all(weight), term, *sum);
}

/* All sums advance together, stage by stage, so that none waits on its own last addition. */
FDI_INLINE step_sums sum_stages(const fdi_tableau *tableau, const vec *slopes)
{
    step_sums sums = {0};
    FDI_UNROLL
    for (int j = 1; j < tableau->stages; j++) {
        vec change = slopes[j] - slopes[0];
        accumulate(&sums.error, tableau->error[j], change);
        accumulate(&sums.coarse_error, tableau->coarse_error[j], change);
        FDI_UNROLL
        for (int power = 2; power <= tableau->degree; power++)
            accumulate(&sums.dense[power - 2], tableau->dense[power - 2][j], change);
    }
    return sums;
}

/*
 * DOP853's own estimate extrapolates from two of low order, and knows nothing of the dense output.
 * Alone it lets errors of 1e5 tolerances into Mackey and Glass's equation. So the dense output's
 * last Chebyshev term, which is 2^-13 of its highest coefficient, must be within half a tolerance.
 */
FDI_INLINE vec high_order_error(vec fifth, vec third, vec highest_coefficient)
{
    vec extrapolated = fifth * fifth / vec_sqrt(fifth * fifth + 0.01 * third * third + DBL_MIN);
    return vec_max(0x1p-12 * highest_coefficient, extrapolated);
}

FDI_INLINE void conclude(fdi_block *block, const fdi_tableau *tableau)
{
    size_t stride = block->frame.stride, end = block->states * stride;
    size_t judged_end = block->judged_states * stride;
    FDI_EACH_VECTOR (at, block->frame.width) {
        vec step = VEC(block->step, at), zero = vec_all(0);
        vec error = zero, coarse = zero, highest = zero, spoiled = zero;
        double *dense = block->dense + at;
        for (size_t place = at; place < end; place += stride) {
            vec *slopes = stages_at(block, place), new_state = VEC(block->new_state, place);
            slopes[tableau->stages - 1] = VEC(block->slopes.outputs, place);
            VEC(block->new_slope, place) = slopes[tableau->result_stage];
            step_sums sums = sum_stages(tableau, slopes);
            vec coefficient = VEC(dense, 0) = step * slopes[0];
            dense += stride;
            FDI_UNROLL
            for (int power = 2; power <= tableau->degree; power++, dense += stride)
                VEC(dense, 0) = coefficient = step * sums.dense[power - 2];
            spoiled = vec_fma(new_state + coefficient, zero, spoiled);
            if (place >= judged_end)
                continue;
            vec weight = 1 / allowed_error(block, new_state, place);
            error = vec_max(vec_abs(sums.error) * weight, error);
            coarse = vec_max(vec_abs(sums.coarse_error) * weight, coarse);
            highest = vec_max(vec_abs(coefficient) * weight, highest);
        }
        error *= step;
        if (tableau->coarse_error[0] != 0)
            error = high_order_error(error, coarse * step, highest);
        VEC(block->error, at) = error + spoiled;
    }
}

FDI_INLINE void take_stages(fdi_block *block, const fdi_tableau *tableau, size_t stride,
                            size_t width)
{
    const step_rows rows = {.stride = stride,
                            .width = width,
                            .end = block->states * stride,
                            .state = block->state,
                            .slope = block->slope,
                            .latest = block->slopes.outputs,
                            .steps = block->step,
                            .trial = block->frame.states,
                            .new_state = block->new_state,
                            .stages = block->stages,
                            .has_time = block->problem->slopes_use_time};
    FDI_UNROLL
    for (int stage = 1; stage < tableau->stages; stage++)
        take_stage(block, &rows, tableau, stage);
}

FDI_INLINE void take_step(fdi_block *block, const fdi_tableau *tableau)
{
    if (block->problem->lookups.count)
        fdi_foresee(block, tableau->c, (size_t)tableau->stages);
    /* For a single trajectory the loops over lanes would cost more than the arithmetic. */
    if (block->frame.stride == FDI_WIDTH)
        take_stages(block, tableau, FDI_WIDTH, FDI_WIDTH);
    else
        take_stages(block, tableau, block->frame.stride, block->frame.width);
    block->foreseen_time = FDI_NONE;
    conclude(block, tableau);
}

void fdi_explicit_step(fdi_block *block)
{
    switch (block->problem->method->id) {
    case FDDE_METHOD_EULER: take_step(block, &FDI_EULER); break;
    case FDDE_METHOD_HEUN: take_step(block, &FDI_HEUN); break;
    case FDDE_METHOD_RK3: take_step(block, &FDI_RK3); break;
    case FDDE_METHOD_RALSTON3: take_step(block, &FDI_RALSTON3); break;
    case FDDE_METHOD_RK4: take_step(block, &FDI_RK4); break;
    case FDDE_METHOD_DOP853: take_step(block, &FDI_DOP853); break;
    default: take_step(block, &FDI_TSIT5); break;
    }
}

/* Both pairs have two stages at the end of the step, whose difference is mostly the fastest mode.
 */
double fdi_explicit_stiffness(const fdi_block *block, size_t lane)
{
    bool is_high_order = block->problem->method->id == FDDE_METHOD_DOP853;
    const fdi_tableau *tableau = is_high_order ? &FDI_DOP853 : &FDI_TSIT5;
    double stable_limit = is_high_order ? 6.1 : 3.5;
    size_t last = (size_t)tableau->result_stage, within = lane % FDI_WIDTH;
    const fdde_options *options = &block->problem->options;
    double least_scale = (options->atol > 0 ? options->atol : DBL_MIN) / options->rtol;
    vec slope_change = vec_all(0), state_change = vec_all(DBL_MIN);
    for (size_t i = 0, place = lane - within; i < block->judged_states;
         i++, place += block->frame.stride) {
        const vec *slopes = stages_at(block, place);
        vec change = vec_all(0), weight = 1 / (vec_abs(VEC(block->state, place)) +
                                               VEC(block->floor, place) + least_scale);
        for (size_t j = 1; j < last; j++)
            change += (tableau->a[last][j] - tableau->a[last - 1][j]) * (slopes[j] - slopes[0]);
        state_change = vec_max(vec_abs(change) * weight, state_change);
        slope_change = vec_max(vec_abs(slopes[last] - slopes[last - 1]) * weight, slope_change);
    }
    return VEC_LANE(slope_change / state_change, within) / stable_limit;
}
