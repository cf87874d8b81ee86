/*
 * Continuation. A step is taken only if the tangents at its two ends account for it, which a leap
 * to another branch does not satisfy, even where the two cross.
 */
#include "analyse/stability/journey.h"

#include <string.h>

enum {
    STRIDE_ITERATIONS = 7
};

/* Shares of the way. */
static const double LONG_STEP = 1e-4, SHORT_STEP = 1e-6;
/* In sizes of the states: moves, and a slope over the whole way. */
static const double BLUR = 1e-7, LONGEST_HOP = 0.02, FIRST_STRIDE = 0.25, MODEST_SLOPE = 30;
/* The share of the move to a fold that a stride may take. */
static const double TOWARDS_FOLD = 0.7;

static fdde_status find_tangent(const fdi_journey *self, double share, const double *x,
                                double *tangent)
{
    fdi_rest *rest = &self->branch->rest;
    size_t inputs = rest->field->input_count;
    const double *way = self->branch->way;
    bool moves = false;
    FDI_TRY(fdi_rest_evaluate(rest, FDI_STAGE_SENSITIVITIES, x, NULL));
    for (size_t i = 0; i < rest->order; i++) {
        tangent[i] = 0;
        for (size_t k = 0; k < inputs; k++)
            if (way[k] != 0)
                tangent[i] -= rest->drift[i * inputs + k] * way[k];
    }
    if (rest->level)
        FDI_TRY(fdi_level_drift(rest->level, x, way, share > 0.5, tangent));
    for (size_t i = 0; i < rest->order; i++)
        moves |= tangent[i] != 0;
    return moves ? fdi_rest_solve(rest, tangent, 1) : FDDE_OK;
}

/* The length of what is left of the move after these multiples of the two tangents. */
static double unexplained(const fdi_branch *branch, double move, double first, double second)
{
    for (size_t i = 0; i < branch->rest.order; i++)
        branch->change[i] = move * (branch->next[i] - branch->x[i]) - first * branch->tangent[i] -
                            second * branch->next_tangent[i];
    return length_of(branch, branch->change);
}

static void revise(fdi_forecast *end, double at)
{
    *end = (fdi_forecast){at, end->at};
}

static void foresee_zero(fdi_journey *self)
{
    const fdi_branch *branch = self->branch;
    double way = INFINITY;
    for (size_t i = 0; i < branch->rest.order; i++)
        if (is_negative(&branch->rest, i, branch->x[i] + (1 - self->done) * branch->tangent[i]))
            way = fmin(way, fmax(branch->x[i], 0) / -branch->tangent[i]);
    revise(&self->zero, self->done + way);
}

static bool is_on_branch(const fdi_journey *self, double step)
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

/* The same test as for a step, but with slopes by the leader. */
static bool is_stride_on_branch(const fdi_journey *self, double to)
{
    const fdi_branch *branch = self->branch;
    double move = branch->next[branch->trail.leader] - branch->x[branch->trail.leader];
    double first = move / branch->tangent[branch->trail.leader];
    double second = move / branch->next_tangent[branch->trail.leader];
    double length = unexplained(branch, 1, 0, 0);
    for (size_t i = 0; branch->is_nonnegative && i < branch->rest.order; i++)
        if (is_negative(&branch->rest, i, branch->next[i]))
            return false;
    return second > 0.1 * first && second < 1.5 * first &&
           fabs(to - self->done - (first + second) / 2) <= 0.04 * first &&
           unexplained(branch, 0, first, -second) <= 0.3 * length &&
           unexplained(branch, 1, first / 2, second / 2) <= 0.02 * length;
}

static void accept(fdi_journey *self, double to)
{
    fdi_branch *branch = self->branch;
    double step = to - self->done, slope = length_of(branch, branch->next_tangent);
    double steepening = slope / length_of(branch, branch->tangent);
    /* Before a fold, 1 / slope^2 falls along a straight line. */
    revise(&self->fold, steepening > 1 ? to + step / (steepening * steepening - 1) : INFINITY);
    /* Before a pole, so does a state over its slope. */
    double outrun = fdi_rest_length(&branch->rest, branch->next, branch->next_tangent) /
                    length_of(branch, branch->tangent);
    revise(&self->pole, outrun > 1 ? to + step / (outrun - 1) : INFINITY);
    self->done = to;
    self->latest_move = unexplained(branch, 1, 0, 0);
    if (step >= LONG_STEP)
        self->usual_slope = slope;
    memcpy(branch->x, branch->next, branch->rest.order * sizeof(double));
    memcpy(branch->tangent, branch->next_tangent, branch->rest.order * sizeof(double));
    fdi_trail_add(&branch->trail, branch->rest.order, to, branch->x, branch->tangent);
    self->has_turn = steepening > 1 && fdi_trail_find_fold(&branch->trail, &branch->rest);
    foresee_zero(self);
}

static void predict(const fdi_journey *self, double to)
{
    fdi_branch *branch = self->branch;
    double reach = to - self->done;
    if (is_nearing_pole(self) && to < self->pole.at) {
        reach /= 1 - reach / (self->pole.at - self->done);
    } else if (self->has_turn && to < branch->trail.fold) {
        fdi_trail_extrapolate(&branch->trail, &branch->rest, to, branch->next);
        return;
    }
    for (size_t i = 0; i < branch->rest.order; i++)
        branch->next[i] = branch->x[i] + reach * branch->tangent[i];
}

fdde_status fdi_journey_step(fdi_journey *self, double to)
{
    fdi_branch *branch = self->branch;
    size_t n = branch->rest.order;
    double step = to - self->done;
    set_inputs(self, to);
    predict(self, to);
    FDI_TRY(fdi_rest_settle(&branch->rest, branch->next,
                            step <= SHORT_STEP && !has_steepened(self, 1.5) ? FDI_EFFORT_FULL
                                                                            : FDI_EFFORT_QUICK,
                            NULL));
    for (size_t i = 0; branch->is_nonnegative && i < n; i++)
        if (is_negative(&branch->rest, i, branch->next[i]))
            return FDDE_ERROR_NOT_CONVERGED;
    FDI_TRY(find_tangent(self, to, branch->next, branch->next_tangent));
    if (!is_on_branch(self, step) && !(self->has_turn && is_stride_on_branch(self, to)))
        return FDDE_ERROR_NOT_CONVERGED;
    accept(self, to);
    return FDDE_OK;
}

/* Newton's method with the leader held and the share free, to which a fold is no obstacle. */
static fdde_status settle_stride(const fdi_journey *self, double *share)
{
    fdi_branch *branch = self->branch;
    fdi_rest *rest = &branch->rest;
    size_t leader = branch->trail.leader;
    for (int k = 0; k<STRIDE_ITERATIONS && * share> self->done && *share < 1; k++) {
        set_inputs(self, *share);
        FDI_TRY(find_tangent(self, *share, branch->next, branch->next_tangent));
        if (fdi_rest_is_settled(rest, branch->next))
            return FDDE_OK;
        memcpy(branch->change, rest->residual, rest->order * sizeof(double));
        FDI_TRY(fdi_rest_solve(rest, branch->change, 1));
        double shift = branch->change[leader] / branch->next_tangent[leader];
        for (size_t i = 0; i < rest->order; i++)
            branch->next[i] += shift * branch->next_tangent[i] - branch->change[i];
        *share += shift;
    }
    return FDDE_ERROR_NOT_CONVERGED;
}

/*
 * Towards a fold, steps in the inputs must be ever shorter, while the state that moves most can
 * stride on. FDDE_ERROR_NOT_CONVERGED leaves it to a step.
 */
fdde_status fdi_journey_stride(fdi_journey *self)
{
    fdi_branch *branch = self->branch;
    const fdi_trail *trail = &branch->trail;
    if (!isfinite(self->fold.at) || is_nearing_pole(self))
        return FDDE_ERROR_NOT_CONVERGED;
    double size = leader_size(branch), slope = branch->tangent[trail->leader];
    double ahead = self->has_turn ? trail->turn : 2 * (self->fold.at - self->done) * slope;
    double length = fmin(self->stride, TOWARDS_FOLD * fabs(ahead) / size);
    double move = copysign(length * size, slope);
    double to = fdi_trail_advance(trail, branch->rest.order, move, branch->next);
    if (length < SHORTEST_STRIDE / 4 || !(to < 1))
        return FDDE_ERROR_NOT_CONVERGED;
    fdde_status status = settle_stride(self, &to);
    if (status == FDDE_OK && !is_stride_on_branch(self, to))
        status = FDDE_ERROR_NOT_CONVERGED;
    self->stride = status == FDDE_OK ? fmin(1.5 * self->stride, LONGEST_MOVE) : length / 2;
    if (status == FDDE_OK)
        accept(self, to);
    set_inputs(self, self->done);
    return status;
}

/* A branch such as a cube root stands vertical, and yet goes on in the same direction. */
fdde_status fdi_journey_hop(fdi_journey *self)
{
    fdi_branch *branch = self->branch;
    double to = fmin(self->done + HOP, 1), slope = length_of(branch, branch->tangent);
    if (!has_steepened(self, 10))
        return FDDE_ERROR_NOT_CONVERGED;
    set_inputs(self, to);
    for (size_t i = 0; i < branch->rest.order; i++)
        branch->next[i] = branch->x[i] + LONGEST_HOP / 2 * branch->tangent[i] / slope;
    FDI_TRY(fdi_rest_settle(&branch->rest, branch->next, FDI_EFFORT_FULL, NULL));
    FDI_TRY(find_tangent(self, to, branch->next, branch->next_tangent));
    double next_slope = length_of(branch, branch->next_tangent);
    if (!(unexplained(branch, 1, 0, 0) <= LONGEST_HOP && next_slope > 10 * self->usual_slope &&
          unexplained(branch, 0, 1 / slope, -1 / next_slope) <= 0.1))
        return FDDE_ERROR_NOT_CONVERGED;
    accept(self, to);
    return FDDE_OK;
}

fdde_status fdi_journey_set_out(fdi_journey *self)
{
    fdi_branch *branch = self->branch;
    memcpy(branch->x, branch->equilibrium->points, branch->rest.order * sizeof(double));
    set_inputs(self, 0);
    FDI_TRY(find_tangent(self, 0, branch->x, branch->tangent));
    self->usual_slope = length_of(branch, branch->tangent);
    self->stride = FIRST_STRIDE;
    self->fold = self->pole = self->zero = (fdi_forecast){INFINITY, INFINITY};
    branch->trail.count = 0;
    fdi_trail_add(&branch->trail, branch->rest.order, 0, branch->x, branch->tangent);
    foresee_zero(self);
    return FDDE_OK;
}
