/*
 * One step of a stiffly accurate Rosenbrock method of order 4, in the form of Hairer and Wanner's
 * RODAS, with Steinebach's coefficients (RODASP, 1995), which keep the order under stiff forcing.
 */
#include "integrate/kernel/stiff/steppers.h"

enum {
    STAGES = 6,
    DEGREE = 3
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
static const double RHS_WEIGHTS[STAGES][STAGES] = {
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

FDI_INLINE double *stage_rows(const fdi_block *block, size_t stage)
{
    return row_of(block, block->stiff->stages, stage * block->states);
}

FDI_INLINE vec combined(const fdi_block *block, const double *weights, size_t count, size_t place)
{
    vec sum = vec_all(0);
    for (size_t j = 0; j < count; j++)
        sum = vec_fma(vec_all(weights[j]), VEC(stage_rows(block, j), place), sum);
    return sum;
}

static void linearise(fdi_block *block)
{
    const fdi_stiff *workspace = block->stiff;
    fdi_frame *frame = &block->frame;
    memcpy(frame->time, block->time, frame->stride * sizeof(double));
    memcpy(frame->states, block->state, block->states * frame->stride * sizeof(double));
    fdi_evaluate(&workspace->linearised.body, frame);
    vec_copy_lanes(block->rhs, workspace->linearised.outputs, block->states, frame->stride,
                   frame->width, frame->active);
    fdi_factorise(block, (const double[]){1 / GAMMA}, 1);
}

static void take_stage(fdi_block *block, size_t stage)
{
    const double *time_derivatives = block->stiff->time_derivatives;
    double *right_side = stage_rows(block, stage);
    FDI_EACH_LANE (at, active_vectors(block)) {
        VEC(block->frame.time, at) = time_in_step(block, TIMES[stage], at);
        vec step = VEC(block->step, at);
        FDI_EACH_STATE (place, block, at) {
            VEC(block->frame.states, place) =
                VEC(block->state, place) + combined(block, STATE_WEIGHTS[stage], stage, place);
            vec sum = combined(block, RHS_WEIGHTS[stage], stage, place);
            if (time_derivatives)
                sum += TIME_WEIGHTS[stage] * step *
                       (step * finite_or_zero(VEC(time_derivatives, place)));
            VEC(right_side, place) = sum;
        }
    }
    const double *rhs = stage ? block->equations.outputs : block->rhs;
    if (stage > 0)
        fdi_evaluate(&block->equations.body, &block->frame);
    block->evaluations += fdi_lane_count(block->frame.active);
    fdi_keep_bad_rhs(block, rhs);
    fdi_solve_rows(block, right_side, rhs);
}

static void conclude(fdi_block *block, size_t at)
{
    vec_mask is_active = vec_mask_of(block->frame.active, at);
    store_where(is_active, block->error + at, vec_all(0));
    FDI_EACH_STATE (place, block, at) {
        vec change = combined(block, STATE_WEIGHTS[STAGES], STAGES, place);
        vec first = combined(block, DENSE_WEIGHTS[0], STAGES, place),
            second = combined(block, DENSE_WEIGHTS[1], STAGES, place);
        vec powers[DEGREE] = {change + first, second - first, -second};
        store_end(block, is_active, place, at, change, powers, DEGREE);
        store_dense(block, is_active, place, at, powers, DEGREE);
        VEC(block->stiff->weights, place) = error_weight(block, change, place);
    }
}

static void check_defect(fdi_block *block, double theta)
{
    double *rows = block->stiff->solution;
    FDI_EACH_LANE (at, active_vectors(block)) {
        VEC(block->frame.time, at) = time_in_step(block, theta, at);
        FDI_EACH_STATE (place, block, at) {
            vec powers[DEGREE], slope;
            for (size_t k = 0; k < DEGREE; k++)
                powers[k] = VEC(dense_at(block, place, at, k), 0);
            VEC(block->frame.states, place) =
                VEC(block->state, place) + polynomial_at(powers, DEGREE, theta, &slope);
            VEC(rows, place) = -slope;
        }
    }
    fdi_check_defect(block, rows);
}

void fdi_rosenbrock_step(fdi_block *block)
{
    linearise(block);
    for (size_t stage = 0; stage < STAGES; stage++)
        take_stage(block, stage);
    FDI_EACH_LANE (at, active_vectors(block))
        conclude(block, at);
    fdi_raise_error(block, stage_rows(block, STAGES - 1), 1);
    for (size_t i = 0; i < FDI_COUNT(DEFECT_POINTS); i++)
        check_defect(block, DEFECT_POINTS[i]);
}
