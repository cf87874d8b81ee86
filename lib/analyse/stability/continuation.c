/*
 * Continuation. A step is taken only if the tangents at its two ends account for it, which a leap
 * to another branch does not satisfy, even where the two cross.
 */
#include "analyse/stability/continuation.h"

#include <string.h>

enum {
    STATE_STEP_ITERATIONS = 7
};

/* Shares of the way. */
static const double LONG_STEP = 1e-4, SHORT_STEP = 1e-6;
/* In sizes of the states: moves, and a slope over the whole way. */
static const double BLUR = 1e-7, LONGEST_VERTICAL_MOVE = 0.02, FIRST_STATE_STEP = 0.25,
                    MODEST_SLOPE = 30;
/* The share of the move to a fold that a state step may take. */
static const double TOWARDS_FOLD = 0.7;

static fdde_status find_tangent(const fdi_continuation *self, double share, const double *x,
                                double *tangent)
{
    fdi_steady *steady = &self->branch->steady;
    size_t inputs = steady->field->input_count;
    const double *way = self->branch->way;
    bool moves = false;
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_SENSITIVITIES, x, NULL));
    for (size_t i = 0; i < steady->order; i++) {
        tangent[i] = 0;
        for (size_t k = 0; k < inputs; k++)
            if (way[k] != 0)
                tangent[i] -= steady->sensitivities[i * inputs + k] * way[k];
    }
    if (steady->level)
        FDI_TRY(fdi_level_derivative(steady->level, x, way, share > 0.5, tangent));
    for (size_t i = 0; i < steady->order; i++)
        moves |= tangent[i] != 0;
    return moves ? fdi_steady_solve(steady, tangent, 1) : FDDE_OK;
}

/* The length of what is left of the move after these multiples of the two tangents. */
static double unexplained(const fdi_branch *branch, double move, double first, double second)
{
    for (size_t i = 0; i < branch->steady.order; i++)
        branch->change[i] = move * (branch->next[i] - branch->x[i]) - first * branch->tangent[i] -
                            second * branch->next_tangent[i];
    return length_of(branch, branch->change);
}

static void revise(fdi_predicted_end *end, double at)
{
    *end = (fdi_predicted_end){at, end->at};
}

static void predict_zero(fdi_continuation *self)
{
    const fdi_branch *branch = self->branch;
    double way = INFINITY;
    for (size_t i = 0; i < branch->steady.order; i++)
        if (is_negative(&branch->steady, i, branch->x[i] + (1 - self->done) * branch->tangent[i]))
            way = fmin(way, fmax(branch->x[i], 0) / -branch->tangent[i]);
    revise(&self->zero, self->done + way);
}

static bool is_on_branch(const fdi_continuation *self, double step)
{
    const fdi_branch *branch = self->branch;
    double slope = length_of(branch, branch->tangent);
    /*
     * Tangents say nothing across a kink or at a singular point, but a very short step is safe,
     * unless it could pass over to the branch on which a vanishing state stays 0.
     */
    bool nears_zero = branch->is_nonnegative && self->zero.at - self->done < 2 * step;
    if (step <= SHORT_STEP && !has_steepened(self, 1.5) && !nears_zero &&
        unexplained(branch, 1, 0, 0) <= (MODEST_SLOPE + slope) * step + BLUR)
        return true;
    double next_slope = length_of(branch, branch->next_tangent), ratio = next_slope / slope;
    /* Towards a pole, the mean slope is the geometric mean of the two. */
    if (is_nearing_pole(self) && ratio > 1.2 &&
        unexplained(branch, 0, ratio, -1) <= 0.3 * next_slope &&
        unexplained(branch, 1, step * sqrt(ratio) / 2, step / sqrt(ratio) / 2) <=
            0.02 * step * slope * sqrt(ratio))
        return true;
    slope = fmax(slope, next_slope);
    return unexplained(branch, 0, 1, -1) <= 0.3 * slope + FLAT_SLOPE &&
           unexplained(branch, 1, step / 2, step / 2) <= step * (0.01 * slope + 1e-4) + 1e-10;
}

/* The same test as for a step, but with slopes by the lead state. */
static bool is_state_step_on_branch(const fdi_continuation *self, double to)
{
    const fdi_branch *branch = self->branch;
    double move =
        branch->next[branch->predictor.lead_state] - branch->x[branch->predictor.lead_state];
    double first = move / branch->tangent[branch->predictor.lead_state];
    double second = move / branch->next_tangent[branch->predictor.lead_state];
    double length = unexplained(branch, 1, 0, 0);
    for (size_t i = 0; branch->is_nonnegative && i < branch->steady.order; i++)
        if (is_negative(&branch->steady, i, branch->next[i]))
            return false;
    return second > 0.1 * first && second < 1.5 * first &&
           fabs(to - self->done - (first + second) / 2) <= 0.04 * first &&
           unexplained(branch, 0, first, -second) <= 0.3 * length &&
           unexplained(branch, 1, first / 2, second / 2) <= 0.02 * length;
}

static void accept(fdi_continuation *self, double to)
{
    fdi_branch *branch = self->branch;
    double step = to - self->done, slope = length_of(branch, branch->next_tangent);
    double steepening = slope / length_of(branch, branch->tangent);
    /* Before a fold, 1 / slope^2 falls along a straight line. */
    revise(&self->fold, steepening > 1 ? to + step / (steepening * steepening - 1) : INFINITY);
    /* Before a pole, so does a state over its slope. */
    double pole_ratio = fdi_steady_length(&branch->steady, branch->next, branch->next_tangent) /
                        length_of(branch, branch->tangent);
    revise(&self->pole, pole_ratio > 1 ? to + step / (pole_ratio - 1) : INFINITY);
    self->done = to;
    self->latest_move = unexplained(branch, 1, 0, 0);
    if (step >= LONG_STEP)
        self->usual_slope = slope;
    memcpy(branch->x, branch->next, branch->steady.order * sizeof(double));
    memcpy(branch->tangent, branch->next_tangent, branch->steady.order * sizeof(double));
    fdi_predictor_add(&branch->predictor, branch->steady.order, to, branch->x, branch->tangent);
    self->has_turn = steepening > 1 && fdi_predictor_find_fold(&branch->predictor, &branch->steady);
    predict_zero(self);
}

static void predict(const fdi_continuation *self, double to)
{
    fdi_branch *branch = self->branch;
    double reach = to - self->done;
    if (is_nearing_pole(self) && to < self->pole.at) {
        reach /= 1 - reach / (self->pole.at - self->done);
    } else if (self->has_turn && to < branch->predictor.fold) {
        fdi_predictor_extrapolate(&branch->predictor, &branch->steady, to, branch->next);
        return;
    }
    for (size_t i = 0; i < branch->steady.order; i++)
        branch->next[i] = branch->x[i] + reach * branch->tangent[i];
}

fdde_status fdi_continuation_step(fdi_continuation *self, double to)
{
    fdi_branch *branch = self->branch;
    size_t n = branch->steady.order;
    double step = to - self->done;
    set_inputs(self, to);
    predict(self, to);
    FDI_TRY(fdi_steady_newton(&branch->steady, branch->next,
                              step <= SHORT_STEP && !has_steepened(self, 1.5) ? FDI_EFFORT_FULL
                                                                              : FDI_EFFORT_QUICK,
                              NULL));
    for (size_t i = 0; branch->is_nonnegative && i < n; i++)
        if (is_negative(&branch->steady, i, branch->next[i]))
            return FDDE_ERROR_NOT_CONVERGED;
    FDI_TRY(find_tangent(self, to, branch->next, branch->next_tangent));
    if (!is_on_branch(self, step) && !(self->has_turn && is_state_step_on_branch(self, to)))
        return FDDE_ERROR_NOT_CONVERGED;
    accept(self, to);
    return FDDE_OK;
}

/* Newton's method with the lead state held and the share free, to which a fold is no obstacle. */
static fdde_status correct_state_step(const fdi_continuation *self, double *share)
{
    fdi_branch *branch = self->branch;
    fdi_steady *steady = &branch->steady;
    size_t lead_state = branch->predictor.lead_state;
    for (int k = 0; *share > self->done && *share < 1 && k < STATE_STEP_ITERATIONS; k++) {
        set_inputs(self, *share);
        FDI_TRY(find_tangent(self, *share, branch->next, branch->next_tangent));
        if (fdi_steady_has_converged(steady, branch->next))
            return FDDE_OK;
        memcpy(branch->change, steady->residual, steady->order * sizeof(double));
        FDI_TRY(fdi_steady_solve(steady, branch->change, 1));
        double shift = branch->change[lead_state] / branch->next_tangent[lead_state];
        for (size_t i = 0; i < steady->order; i++)
            branch->next[i] += shift * branch->next_tangent[i] - branch->change[i];
        *share += shift;
    }
    return FDDE_ERROR_NOT_CONVERGED;
}

/*
 * Towards a fold, steps in the inputs must be ever shorter, while the state that moves most can
 * step on. FDDE_ERROR_NOT_CONVERGED leaves it to a step.
 */
fdde_status fdi_continuation_state_step(fdi_continuation *self)
{
    fdi_branch *branch = self->branch;
    const fdi_predictor *predictor = &branch->predictor;
    if (!isfinite(self->fold.at) || is_nearing_pole(self))
        return FDDE_ERROR_NOT_CONVERGED;
    double size = lead_state_size(branch), slope = branch->tangent[predictor->lead_state];
    double ahead = self->has_turn ? predictor->turn : 2 * (self->fold.at - self->done) * slope;
    double length = fmin(self->state_step, TOWARDS_FOLD * fabs(ahead) / size);
    double move = copysign(length * size, slope);
    double to = fdi_predictor_advance(predictor, branch->steady.order, move, branch->next);
    if (length < SHORTEST_STATE_STEP / 4 || !(to < 1))
        return FDDE_ERROR_NOT_CONVERGED;
    fdde_status status = correct_state_step(self, &to);
    if (status == FDDE_OK && !is_state_step_on_branch(self, to))
        status = FDDE_ERROR_NOT_CONVERGED;
    self->state_step = status == FDDE_OK ? fmin(1.5 * self->state_step, LONGEST_MOVE) : length / 2;
    if (status == FDDE_OK)
        accept(self, to);
    set_inputs(self, self->done);
    return status;
}

/* A branch such as a cube root stands vertical, and yet goes on in the same direction. */
fdde_status fdi_continuation_vertical_step(fdi_continuation *self)
{
    fdi_branch *branch = self->branch;
    double to = fmin(self->done + VERTICAL_STEP, 1), slope = length_of(branch, branch->tangent);
    if (!has_steepened(self, 10))
        return FDDE_ERROR_NOT_CONVERGED;
    set_inputs(self, to);
    for (size_t i = 0; i < branch->steady.order; i++)
        branch->next[i] = branch->x[i] + LONGEST_VERTICAL_MOVE / 2 * branch->tangent[i] / slope;
    FDI_TRY(fdi_steady_newton(&branch->steady, branch->next, FDI_EFFORT_FULL, NULL));
    FDI_TRY(find_tangent(self, to, branch->next, branch->next_tangent));
    double next_slope = length_of(branch, branch->next_tangent);
    if (!(unexplained(branch, 1, 0, 0) <= LONGEST_VERTICAL_MOVE &&
          next_slope > 10 * self->usual_slope &&
          unexplained(branch, 0, 1 / slope, -1 / next_slope) <= 0.1))
        return FDDE_ERROR_NOT_CONVERGED;
    accept(self, to);
    return FDDE_OK;
}

fdde_status fdi_continuation_start(fdi_continuation *self)
{
    fdi_branch *branch = self->branch;
    memcpy(branch->x, branch->equilibrium->points, branch->steady.order * sizeof(double));
    set_inputs(self, 0);
    FDI_TRY(find_tangent(self, 0, branch->x, branch->tangent));
    self->usual_slope = length_of(branch, branch->tangent);
    self->state_step = FIRST_STATE_STEP;
    self->fold = self->pole = self->zero = (fdi_predicted_end){INFINITY, INFINITY};
    branch->predictor.count = 0;
    fdi_predictor_add(&branch->predictor, branch->steady.order, 0, branch->x, branch->tangent);
    predict_zero(self);
    return FDDE_OK;
}
