/* One step of an explicit Runge-Kutta method, with its error and its dense output. */
#include "integrate/kernel/history/history.h"
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/stepping/workspace.h"
#include "numeric/tableaus.h"

/* The stages of one vector of one state lie side by side, so that one pointer reaches them all. */
FDI_INLINE vec *stages_at(const fdi_block *block, size_t place)
{
    return (vec *)(block->stepping->stages + place * block->problem->method->stages);
}

double fdi_explicit_stage(const fdi_block *block, size_t stage, size_t state, size_t lane)
{
    size_t within = lane % FDI_WIDTH;
    return VEC_LANE(stages_at(block, state * block->frame.stride + lane - within)[stage], within);
}

/* Loads the first `count` right-hand sides, and files the latest, which is in a row as yet. */
FDI_INLINE void gather_stages(vec *filed, int count, vec latest, vec *rhs)
{
    FDI_UNROLL
    for (int j = 0; j < count - 1; j++)
        rhs[j] = filed[j];
    filed[count - 1] = rhs[count - 1] = latest;
}

/* A long sum is taken in two halves, as a single trajectory waits for every addition. */
FDI_INLINE vec weighted(const double *weights, const vec *rhs, int count)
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
            *sum =
                done++ < chains ? weights[j] * rhs[j] : vec_fma(vec_all(weights[j]), rhs[j], *sum);
        }
    }
    return chains == 2 ? sums[0] + sums[1] : sums[0];
}

/* A copy on the stack need not be read again after each evaluation. */
typedef struct step_rows {
    size_t stride, width, end;
    const double *state, *rhs, *latest, *steps;
    double *trial, *new_state, *stages;
    const bool *is_read;
    const fdi_instructions *equations;
    bool has_time, has_lookups;
} step_rows;

FDI_INLINE void sum_vector(const step_rows *rows, const fdi_tableau *tableau, int stage,
                           size_t place, size_t at, bool is_needed)
{
    vec rhs[FDI_MAX_STAGES];
    gather_stages(VECS(rows->stages, place * (size_t)tableau->stages), stage,
                  VEC(stage == 1 ? rows->rhs : rows->latest, place), rhs);
    if (!is_needed)
        return;
    vec value = vec_fma(weighted(tableau->a[stage], rhs, stage), VEC(rows->steps, at),
                        VEC(rows->state, place));
    VEC(rows->trial, place) = value;
    if (stage == tableau->result_stage)
        VEC(rows->new_state, place) = value;
}

/* A state that no equation reads, such as the recovered of an epidemic, needs only its last sum. */
FDI_INLINE void sum_rows(step_rows rows, const fdi_tableau *tableau, int stage)
{
    const bool *is_read = rows.is_read;
    for (size_t row = 0; row < rows.end; row += rows.stride) {
        if (__builtin_expect(stage == tableau->result_stage || *is_read++, 1)) {
            FDI_EACH_VECTOR (at, rows.width)
                sum_vector(&rows, tableau, stage, row + at, at, true);
        } else {
            FDI_EACH_VECTOR (at, rows.width)
                sum_vector(&rows, tableau, stage, row + at, at, false);
        }
    }
}

/*
 * The adaptive methods have a function for each stage. Inside one long function the compiler runs
 * out of registers.
 */
typedef void stage_sum_fn(const step_rows *rows);

#define STAGE_SUM(tableau, stage)                                                      \
    static __attribute__((noinline)) void tableau##_sum_##stage(const step_rows *rows) \
    {                                                                                  \
        sum_rows(*rows, &(tableau), stage);                                            \
    }
#define STAGE_SUM_ENTRY(tableau, stage) [stage] = tableau##_sum_##stage,
// clang-format off
#define TSIT5_STAGES(X, T) X(T, 1) X(T, 2) X(T, 3) X(T, 4) X(T, 5) X(T, 6)
#define DOP853_STAGES(X, T) \
    TSIT5_STAGES(X, T) X(T, 7) X(T, 8) X(T, 9) X(T, 10) X(T, 11) X(T, 12) X(T, 13) X(T, 14) X(T, 15)
// clang-format on

TSIT5_STAGES(STAGE_SUM, FDI_TSIT5)
DOP853_STAGES(STAGE_SUM, FDI_DOP853)
static stage_sum_fn *const TSIT5_SUMS[] = {TSIT5_STAGES(STAGE_SUM_ENTRY, FDI_TSIT5)};
static stage_sum_fn *const DOP853_SUMS[] = {DOP853_STAGES(STAGE_SUM_ENTRY, FDI_DOP853)};

/* `sums` may be NULL. `time` counts the distinct times of the stages. */
FDI_INLINE void take_stage(fdi_block *block, const step_rows *rows, const fdi_tableau *tableau,
                           stage_sum_fn *const *sums, int stage, size_t *time)
{
    if (tableau->c[stage] != tableau->c[stage - 1]) {
        ++*time;
        if (rows->has_time) {
            block->stage_time = (uint32_t)*time - 1;
            FDI_EACH_VECTOR (at, rows->width)
                VEC(block->frame.time, at) = time_in_step(block, tableau->c[stage], at);
        }
    }
    if (sums)
        sums[stage](rows);
    else
        sum_rows(*rows, tableau, stage);
    if (rows->has_lookups)
        fdi_read_all_prefetched(block, *time - 1);
    fdi_evaluate(rows->equations, &block->frame);
}

typedef struct step_sums {
    vec error, coarse_error, dense[FDI_MAX_DEGREE - 1];
} step_sums;

FDI_INLINE void accumulate(vec *sum, const double *weights, int stage, vec term)
{
    bool is_first = true;
    FDI_UNROLL
    for (int j = 1; j < stage; j++)
        is_first &= weights[j] == 0;
    if (weights[stage] != 0)
        *sum = is_first ? weights[stage] * term : vec_fma(vec_all(weights[stage]), term, *sum);
}

/* All sums advance together, stage by stage, so that none waits on its own last addition. */
FDI_INLINE step_sums sum_stages(const fdi_tableau *tableau, const vec *rhs)
{
    step_sums sums = {0};
    FDI_UNROLL
    for (int j = 1; j < tableau->stages; j++) {
        vec change = rhs[j] - rhs[0];
        accumulate(&sums.error, tableau->error, j, change);
        accumulate(&sums.coarse_error, tableau->coarse_error, j, change);
        FDI_UNROLL
        for (int power = 2; power <= tableau->degree; power++)
            accumulate(&sums.dense[power - 2], tableau->dense[power - 2], j, change);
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
    vec extrapolated =
        fifth * fifth * vec_rough_inverse_root(fifth * fifth + 0.01 * third * third + DBL_MIN);
    return vec_max(0x1p-12 * highest_coefficient, extrapolated);
}

/* The largest of each over a lane's states, in tolerances. `not_finite` is NaN or 0. */
typedef struct step_errors {
    vec error, coarse, highest, not_finite;
} step_errors;

/* `tolerance` is NULL for a state whose error does not count. */
FDI_INLINE void conclude_state(const fdi_tableau *tableau, const fdi_block *block,
                               const double *latest, const vec_tolerance *tolerance, size_t place,
                               size_t at, step_errors *errors)
{
    vec *rhs = VECS(block->stepping->stages, place * (size_t)tableau->stages);
    vec new_state = VEC(block->new_state, place), step = VEC(block->step, at);
    vec weight =
        tolerance ? vec_rough_inverse(allowed_by(tolerance, block, new_state, place)) : vec_all(0);
    rhs[tableau->stages - 1] = VEC(latest, place);
    VEC(block->new_rhs, place) = rhs[tableau->result_stage];
    step_sums sums = sum_stages(tableau, rhs);
    double *dense = block->dense + (place - at) * block->degree + at;
    vec coefficient = VEC(dense, 0) = step * rhs[0];
    FDI_EACH_OF (k, (size_t)tableau->degree - 1)
        VEC(dense += block->frame.stride, 0) = coefficient = step * sums.dense[k];
    errors->not_finite = vec_fma(new_state + coefficient, vec_all(0), errors->not_finite);
    if (!tolerance)
        return;
    errors->error = vec_max(vec_abs(sums.error) * weight, errors->error);
    errors->coarse = vec_max(vec_abs(sums.coarse_error) * weight, errors->coarse);
    errors->highest = vec_max(vec_abs(coefficient) * weight, errors->highest);
}

FDI_INLINE void conclude(const fdi_tableau *tableau, fdi_block *block, const double *latest)
{
    size_t stride = block->frame.stride;
    const vec_tolerance tolerance = tolerance_of(block->problem);
    FDI_EACH_VECTOR (at, block->frame.width) {
        step_errors errors = {0};
        size_t place = at;
        /* With a test first, GCC copies the whole tableau to the stack for each vector. */
        do
            conclude_state(tableau, block, latest, &tolerance, place, at, &errors);
        while ((place += stride) < block->judged_states * stride);
        for (; __builtin_expect(place < block->states * stride, 0); place += stride)
            conclude_state(tableau, block, latest, NULL, place, at, &errors);
        vec step = VEC(block->step, at), error = errors.error * step;
        if (tableau->coarse_error[0] != 0)
            error = high_order_error(error, errors.coarse * step, errors.highest);
        VEC(block->error, at) = error + errors.not_finite;
    }
}

FDI_INLINE void take_stages(const fdi_tableau *tableau, fdi_block *block, step_rows rows)
{
    if (block->problem->lookups.count)
        fdi_prefetch_lookups(block, tableau->c, (size_t)tableau->stages);
    stage_sum_fn *const *sums = tableau == &FDI_DOP853  ? DOP853_SUMS
                                : tableau == &FDI_TSIT5 ? TSIT5_SUMS
                                                        : NULL;
    size_t time = 0;
    /* For one vector the loops over lanes would cost more than the arithmetic. */
    if (sums && rows.width == FDI_WIDTH) {
        rows.width = FDI_WIDTH;
        FDI_EACH_OF (before, (size_t)tableau->stages - 1)
            take_stage(block, &rows, tableau, NULL, (int)before + 1, &time);
    } else {
        const step_rows shared = rows;
        FDI_EACH_OF (before, (size_t)tableau->stages - 1)
            take_stage(block, &shared, tableau, sums, (int)before + 1, &time);
    }
    block->stage_time = FDI_NONE;
}

/* Calls an inline function with the method's tableau as a constant, so that its loops unroll. */
#define WITH_TABLEAU(block, function, ...)                                  \
    switch ((block)->problem->method->id) {                                 \
    case FDDE_METHOD_EULER: function(&FDI_EULER, __VA_ARGS__); break;       \
    case FDDE_METHOD_HEUN: function(&FDI_HEUN, __VA_ARGS__); break;         \
    case FDDE_METHOD_RK3: function(&FDI_RK3, __VA_ARGS__); break;           \
    case FDDE_METHOD_RALSTON3: function(&FDI_RALSTON3, __VA_ARGS__); break; \
    case FDDE_METHOD_RK4: function(&FDI_RK4, __VA_ARGS__); break;           \
    case FDDE_METHOD_DOP853: function(&FDI_DOP853, __VA_ARGS__); break;     \
    default: function(&FDI_TSIT5, __VA_ARGS__); break;                      \
    }

static __attribute__((noinline)) void conclude_step(fdi_block *block, const double *latest)
{
    if (block->states == 0) {
        memset(block->error, 0, block->frame.stride * sizeof(double));
        return;
    }
    WITH_TABLEAU(block, conclude, block, latest)
}

bool fdi_fill_step_rows(fdi_block *block)
{
    const fdi_program *values = &block->stepping->step_values;
    if (!values->outputs)
        return true;
    size_t count = block->problem->step_value_count;
    fdi_evaluate(&values->body, &block->frame);
    memcpy(variable_row(block, block->problem->first_step_row), values->outputs,
           count * block->frame.stride * sizeof(double));
    fdi_lanes unheld = 0;
    FDI_EACH_VECTOR (at, block->frame.width)
        unheld |= vec_lanes(vec_is_nan(VEC(row_of(block, values->outputs, count), at)), at);
    return !(unheld & block->frame.active);
}

/* All three give the same bits in the lanes that hold their conditions. */
FDI_INLINE const fdi_program *choose_equations(const fdi_block *block, bool is_held)
{
    const fdi_stepping *self = block->stepping;
    if (!is_held)
        return &block->equations;
    return fdi_prefers_packed(&self->packed_rhs, block->frame.active) ? &self->packed_rhs
                                                                      : &self->stage_rhs;
}

/* A network comes here after each of its echoes, so it reads its past as in a step of no length. */
const double *fdi_present_rhs(fdi_block *block, fdi_lanes lanes)
{
    if (!block->stepping->packed_rhs.outputs) {
        run_program(block, &block->equations, lanes);
        return block->equations.outputs;
    }
    vec no_steps[FDI_MAX_LANES / FDI_WIDTH] = {0};
    double *steps = block->step, *ends = block->end;
    block->step = (double *)no_steps;
    block->end = block->time;
    block->frame.active = lanes;
    fdi_prefetch_lookups(block, (const double[]){0, 1}, 2);
    block->step = steps;
    block->end = ends;
    const fdi_program *equations = choose_equations(block, fdi_fill_step_rows(block));
    if (equations == &block->stepping->stage_rhs)
        fdi_read_all_prefetched(block, 0);
    block->stage_time = 0;
    run_program(block, equations, lanes);
    block->stage_time = FDI_NONE;
    return equations->outputs;
}

/* One member of a large network fills the vectors, and the past of several overflows the cache. */
bool fdi_prefers_one_lane(const fdi_block *block)
{
    return block->stepping->packed_rhs.outputs && !(block->implicit & block->active) &&
           block->problem->driving_delays > FDI_MOST_ECHOES;
}

void fdi_explicit_step(fdi_block *block)
{
    bool is_held = fdi_fill_step_rows(block);
    const fdi_program *equations = choose_equations(block, is_held);
    bool is_packed = equations == &block->stepping->packed_rhs;
    const step_rows rows = {.stride = block->frame.stride,
                            .width = block->frame.width,
                            .end = block->states * block->frame.stride,
                            .state = block->state,
                            .rhs = block->rhs,
                            .latest = equations->outputs,
                            .steps = block->step,
                            .trial = block->frame.states,
                            .new_state = block->new_state,
                            .stages = block->stepping->stages,
                            .is_read = block->problem->is_read,
                            .equations = &equations->body,
                            .has_time = block->problem->stages_use_time || !is_held || is_packed,
                            .has_lookups =
                                block->problem->lookups.count > 0 && is_held && !is_packed};
    WITH_TABLEAU(block, take_stages, block, rows)
    conclude_step(block, equations->outputs);
    size_t degree = block->problem->method->degree;
    for (size_t i = 0; block->degree > degree && i < block->states; i++)
        memset(row_of(block, block->dense, i * block->degree + degree), 0,
               (block->degree - degree) * block->frame.stride * sizeof(double));
}

/* Both pairs have two stages at the step's end, whose difference is mostly the fastest mode. */
FDI_INLINE double fastest_mode(const fdi_block *block, const fdi_tableau *tableau, size_t lane)
{
    size_t last = (size_t)tableau->result_stage, within = lane % FDI_WIDTH;
    const fdde_options *options = &block->problem->options;
    double least_scale = (options->atol > 0 ? options->atol : DBL_MIN) / options->rtol;
    vec rhs_change = vec_all(0), state_change = vec_all(DBL_MIN);
    for (size_t i = 0, place = lane - within; i < block->judged_states;
         i++, place += block->frame.stride) {
        const vec *rhs = stages_at(block, place);
        vec change = vec_all(0), weight = vec_rough_inverse(vec_abs(VEC(block->state, place)) +
                                                            VEC(block->floor, place) + least_scale);
        FDI_UNROLL
        for (size_t j = 1; j < last; j++)
            if (tableau->a[last][j] != tableau->a[last - 1][j])
                change = vec_fma(vec_all(tableau->a[last][j] - tableau->a[last - 1][j]),
                                 rhs[j] - rhs[0], change);
        state_change = vec_max(vec_abs(change) * weight, state_change);
        rhs_change = vec_max(vec_abs(rhs[last] - rhs[last - 1]) * weight, rhs_change);
    }
    return VEC_LANE(rhs_change / state_change, within);
}

/* The divisors are where each method's region of stability ends. */
double fdi_explicit_stiffness(const fdi_block *block, size_t lane)
{
    return block->problem->method->id == FDDE_METHOD_DOP853
               ? fastest_mode(block, &FDI_DOP853, lane) / 6.1
               : fastest_mode(block, &FDI_TSIT5, lane) / 3.5;
}
