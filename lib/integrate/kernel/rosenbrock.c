/*
 * One step of a stiffly accurate Rosenbrock method of order 4, in the form of Hairer and Wanner's
 * RODAS, with Steinebach's coefficients (RODASP, 1995), which keep the order under stiff forcing.
 * It writes only the frame's active lanes, because the others may hold an explicit step.
 */
#include "integrate/kernel/kernel.h"

enum {
    STAGES = 6
};

static const double GAMMA = 0.25;
static const double TIMES[STAGES] = {0, 0.75, 0.21, 0.63, 1, 1};
static const double TIME_WEIGHTS[STAGES] = {0.25, -0.5, -0.023504, -0.0362, 0, 0};
/* The last row gives the new state, and the last stage alone its error. */
static const double STATE_WEIGHTS[STAGES + 1][STAGES] = {
    {0},
    {3},
    {1.831036793486759, 0.4955183967433795},
    {2.304376582692669, -0.05249275245743001, -1.176798761832782},
    {-7.170454962423024, -4.741636671481785, -16.31002631330971, -1.062004044111401},
    {-7.170454962423024, -4.741636671481785, -16.31002631330971, -1.062004044111401, 1},
    {-7.170454962423024, -4.741636671481785, -16.31002631330971, -1.062004044111401, 1, 1},
};
static const double SLOPE_WEIGHTS[STAGES][STAGES] = {
    {0},
    {-12},
    {-8.791795173947035, -2.207865586973518},
    {10.81793056857153, 6.780270611428266, 19.53485944642410},
    {34.19095006749676, 15.49671153725963, 54.74760875964130, 14.16005392148534},
    {34.62605830930532, 15.30084976114473, 56.99955578662667, 18.40807009793095,
     -5.714285714285717},
};
/* x(theta) = (1 - theta) x + theta (new x + (1 - theta) (first sum + theta second sum)) */
static const double DENSE_WEIGHTS[2][STAGES] = {
    {25.09876703708589, 11.62013104361867, 28.49148307714626, -5.664021568594133},
    {1.638054557396973, -0.7373619806678748, 8.477918219238990, 15.99253148779520,
     -1.882352941176471},
};
static const double DEFECT_POINTS[] = {0.3, 0.7};

/* Visits every state in the vectors that hold an active lane. */
#define EACH_PLACE(block, at, place)                                                  \
    FDI_EACH_VECTOR (at, (block)->frame.width)                                        \
        for (size_t(place) = (at); vec_any_of((block)->frame.active, at) &&           \
                                   (place) < (block)->states * (block)->frame.stride; \
             (place) += (block)->frame.stride)

/* Stage j is kept where an explicit method keeps its stage j + 1. */
FDI_INLINE double *stage_at(const fdi_block *block, size_t stage, size_t place)
{
    return (double *)(stages_at(block, place) + stage + 1);
}

FDI_INLINE vec combined(const fdi_block *block, const double *weights, size_t count, size_t place)
{
    vec sum = vec_all(0);
    for (size_t j = 0; j < count; j++)
        sum = vec_fma(vec_all(weights[j]), VEC(stage_at(block, j, place), 0), sum);
    return sum;
}

FDI_INLINE void store_active(const fdi_block *block, double *target, size_t at, vec value)
{
    VEC(target, 0) = vec_select(vec_mask_of(block->frame.active, at), value, VEC(target, 0));
}

/* An infinite derivative, as of a root at 0, is left for the error control to make up for. */
FDI_INLINE vec finite_or_zero(vec value)
{
    return vec_select(vec_is_finite(value), value, vec_all(0));
}

static void linearise(fdi_block *block)
{
    const fdi_stiff_workspace *workspace = block->stiff_workspace;
    fdi_frame *frame = &block->frame;
    size_t states = block->states, size = block->problem->own_states;
    memcpy(frame->time, block->time, frame->stride * sizeof(double));
    memcpy(frame->states, block->state, states * frame->stride * sizeof(double));
    fdi_evaluate(&workspace->linearised.body, frame);
    vec_copy_lanes(block->slope, workspace->linearised.outputs, states, frame->stride, frame->width,
                   frame->active);
    FDI_EACH_VECTOR (at, frame->width) {
        for (size_t i = 0; i < size && vec_any_of(frame->active, at); i++) {
            for (size_t j = 0; j < size; j++)
                VEC(row_of(block, workspace->matrix, i * size + j), at) = -finite_or_zero(VEC(
                    row_of(block, workspace->linearised.outputs, 2 * states + j * size + i), at));
            VEC(row_of(block, workspace->matrix, i * size + i), at) += VEC(block->rate, at) / GAMMA;
        }
    }
    fdi_factorise(block);
}

static void take_stage(fdi_block *block, size_t stage)
{
    const fdi_stiff_workspace *workspace = block->stiff_workspace;
    fdi_frame *frame = &block->frame;
    const double *slopes = stage ? block->slopes.outputs : block->slope;
    const double *drift = row_of(block, workspace->linearised.outputs, block->states);
    if (stage > 0) {
        FDI_EACH_VECTOR (at, frame->width)
            VEC(frame->time, at) = TIMES[stage] == 1
                                       ? VEC(block->end, at)
                                       : VEC(block->time, at) + TIMES[stage] * VEC(block->step, at);
        EACH_PLACE (block, at, place)
            VEC(frame->states, place) =
                VEC(block->state, place) + combined(block, STATE_WEIGHTS[stage], stage, place);
        fdi_evaluate(&block->slopes.body, frame);
    }
    EACH_PLACE (block, at, place)
        VEC(workspace->solution, place) =
            VEC(slopes, place) +
            VEC(block->rate, at) * combined(block, SLOPE_WEIGHTS[stage], stage, place) +
            TIME_WEIGHTS[stage] * VEC(block->step, at) * finite_or_zero(VEC(drift, place));

    fdi_lanes spoiled = 0;
    EACH_PLACE (block, at, place)
        spoiled |= vec_lanes(vec_is_nan(0 * VEC(slopes, place)), at);
    fdi_back_substitute(block);
    /* Solving spreads a NaN to every state, so the slopes are kept instead, to name the culprit. */
    EACH_PLACE (block, at, place)
        store_active(block, stage_at(block, stage, place), at,
                     vec_select(vec_mask_of(spoiled, at), VEC(slopes, place),
                                VEC(workspace->solution, place)));
}

static void conclude(fdi_block *block)
{
    size_t stride = block->frame.stride;
    EACH_PLACE (block, at, place) {
        vec change = combined(block, STATE_WEIGHTS[STAGES], STAGES, place);
        vec first = combined(block, DENSE_WEIGHTS[0], STAGES, place),
            second = combined(block, DENSE_WEIGHTS[1], STAGES, place);
        vec powers[FDI_MAX_DEGREE] = {change + first, second - first, -second};
        for (size_t k = 0; k < block->degree; k++)
            store_active(block, block->dense + (place - at) * block->degree + k * stride + at, at,
                         powers[k]);
        store_active(block, block->new_state + place, at, VEC(block->state, place) + change);
        store_active(block, block->new_slope + place, at,
                     (change - first - second) * VEC(block->rate, at));
    }
}

static void raise_error_to_solution(fdi_block *block)
{
    EACH_PLACE (block, at, place) {
        vec new_state = VEC(block->new_state, place);
        vec error = vec_abs(VEC(block->stiff_workspace->solution, place)) /
                    allowed_error(block, new_state, place);
        store_active(block, block->error + at, at,
                     vec_max(error, VEC(block->error, at)) + 0 * (error + new_state));
    }
}

/*
 * On a stiff problem the end of a long step can be right while the polynomial inside it is far off.
 * Its defect, damped by the step's own matrix, measures that error.
 */
static void solve_for_defect(fdi_block *block, double theta)
{
    size_t stride = block->frame.stride;
    FDI_EACH_VECTOR (at, block->frame.width)
        VEC(block->theta, at) = vec_all(theta);
    fdi_probe(block, &block->slopes, block->frame.active);
    EACH_PLACE (block, at, place) {
        const double *dense = block->dense + (place - at) * block->degree + at;
        vec slope =
            VEC(dense, 0) + theta * (2 * VEC(dense, stride) + 3 * theta * VEC(dense, 2 * stride));
        VEC(block->stiff_workspace->solution, place) =
            VEC(block->slopes.outputs, place) - slope * VEC(block->rate, at);
    }
    fdi_back_substitute(block);
}

void fdi_rosenbrock_step(fdi_block *block)
{
    linearise(block);
    for (size_t stage = 0; stage < STAGES; stage++)
        take_stage(block, stage);
    conclude(block);
    FDI_EACH_VECTOR (at, block->frame.width)
        store_active(block, block->error + at, at, vec_all(0));
    raise_error_to_solution(block);
    for (size_t i = 0; i < FDI_COUNT(DEFECT_POINTS); i++) {
        solve_for_defect(block, DEFECT_POINTS[i]);
        raise_error_to_solution(block);
    }
}
