/* Chooses the steps along a branch, and tells how it ends if it does. */
#include "analyse/stability/continuation.h"
#include "numeric/linear_algebra.h"

#include <float.h>
#include <string.h>

enum {
    MOST_STEPS = 20000
};

/* Shares of the way. Within the last, a pole or a zero is known to about the square of it. */
static const double SHORTEST_STEP = 1e-14, AT_END = 1e-12, NEAR_END = 1e-6;
/* The shares of what is left of the way to an end that a step may take. */
static const double TOWARDS_POLE = 0.8, TOWARDS_ZERO = 0.999;
/* In sizes of the states: the longest extrapolation to a fold, and the errors that it may show. */
static const double NEAR_FOLD = 0.02, FOLD_ERROR = 3e-6, MISFIT = 1e-5;
/* In sizes of the states: a longer first step is mostly refused. */
static const double FIRST_MOVE = 0.15;
/* In sizes of the states: where the roots are taken that stand for those at a pole. */
static const double FAR_OUT = 1e4;

/* The linearisation at the latest point tells on which side the branch comes to a fold. */
static fdde_status find_side(fdi_branch *branch, int *side)
{
    const fdi_linear_system *linear = &branch->steady.linear;
    double complex root = 0;
    double error_bound = 0;
    size_t count = 0;
    FDI_TRY(fdi_steady_linearise(&branch->steady, branch->x));
    FDI_TRY(fdi_dominant_roots(linear, 1, &root, &count, branch->progress));
    FDI_TRY(fdi_growth_error(linear, root, &error_bound, branch->progress));
    *side = (fdi_growth(linear, root) > error_bound) - (fdi_growth(linear, root) < -error_bound);
    return FDDE_OK;
}

/* A switch in the equations may lie between the latest point and the one extrapolated. */
static fdde_status check_extrapolation(const fdi_continuation *self, double to)
{
    fdi_branch *branch = self->branch;
    fdi_steady *steady = &branch->steady;
    size_t n = steady->order;
    set_inputs(self, to);
    fdde_status status = fdi_steady_evaluate(steady, FDI_STAGE_VALUES, branch->next, NULL);
    set_inputs(self, self->done);
    for (size_t i = 0; status == FDDE_OK && i < n; i++) {
        double allowed = 100 * steady->noise[i];
        for (size_t j = 0; j < n; j++)
            allowed +=
                MISFIT * fabs(steady->matrix[i * n + j]) * fdi_steady_size(steady, branch->x, j);
        if (!(fabs(steady->residual[i]) <= allowed) ||
            (branch->is_nonnegative && is_negative(steady, i, branch->next[i])))
            status = FDDE_ERROR_NOT_CONVERGED;
    }
    return status;
}

static fdde_status try_fold(fdi_continuation *self)
{
    fdi_branch *branch = self->branch;
    double fold = branch->predictor.fold,
           move = fabs(branch->predictor.turn) / lead_state_size(branch);
    if (!(self->has_turn && move <= NEAR_FOLD &&
          fdi_predictor_error(&branch->predictor, &branch->steady) <=
              (move > SHORTEST_STATE_STEP ? FOLD_ERROR : 0.02 * move)))
        return FDDE_OK;
    fdi_predictor_extrapolate(&branch->predictor, &branch->steady, 1, branch->next);
    fdde_status status = check_extrapolation(self, fmin(fold, 1));
    if (status != FDDE_OK)
        return fdi_is_miss(status) ? FDDE_OK : status;
    if (fold > 1)
        FDI_TRY(find_side(branch, &self->visit->side));
    memcpy(branch->x, branch->next, branch->steady.order * sizeof(double));
    self->end = fold > 1 ? FDI_END_NONE : FDI_END_FOLD;
    self->done = fmin(fold, 1);
    set_inputs(self, self->done);
    return FDDE_OK;
}

static fdde_status look_for_end(fdi_continuation *self)
{
    fdi_branch *branch = self->branch;
    double to_zero = self->zero.at - self->done;
    if (branch->is_nonnegative &&
        (to_zero <= AT_END || (to_zero <= NEAR_END && is_predicted(self, &self->zero, CLOSELY)))) {
        fdi_add_multiple(branch->x, to_zero, branch->tangent, branch->steady.order);
        self->done = self->zero.at;
        self->end = FDI_END_ZERO;
        set_inputs(self, self->done);
    } else if (self->pole.at < 1 && self->pole.at - self->done <= NEAR_END &&
               is_predicted(self, &self->pole, CLOSELY) && is_far_out(branch, FAR_OUT) &&
               self->latest_move > 1) {
        self->done = self->pole.at;
        self->end = FDI_END_POLE;
    }
    return self->end == FDI_END_NONE ? try_fold(self) : FDDE_OK;
}

static fdde_status fail_here(const fdi_continuation *self, fdde_status status, const char *what)
{
    fdi_set_message("the equilibrium %s", what);
    fdi_steady_blame_point(&self->branch->steady, self->branch->x);
    return status;
}

/* A branch may end at a fold, a switch or a pole. Any other reason to be stuck is an error. */
static fdde_status check_end(fdi_continuation *self)
{
    self->end = self->latest_move > 1e-3  ? FDI_END_POLE
                : has_steepened(self, 10) ? FDI_END_FOLD
                                          : FDI_END_SWITCH;
    self->visit->is_blurred = self->end == FDI_END_FOLD;
    if (self->end == FDI_END_POLE || self->done >= 1 - AT_END ||
        self->latest_miss == FDDE_ERROR_NOT_CONVERGED)
        return FDDE_OK;
    return fail_here(self, self->latest_miss,
                     self->latest_miss == FDDE_ERROR_CALLBACK
                         ? "cannot be followed, because a callback fails beyond it"
                     : self->latest_miss == FDDE_ERROR_UNSUPPORTED
                         ? "cannot be followed, because a quantity stops being conserved beyond it"
                         : "cannot be followed, because the equations are not finite beyond it");
}

/* Where an end is in sight, it sets the length of a step. */
static double next_step(const fdi_continuation *self, double step, bool has_missed)
{
    const fdi_branch *branch = self->branch;
    double to_fold = self->fold.at - self->done;
    if (has_steepened(self, 2))
        step = fmin(step, 0.4 * to_fold);
    /* No state step fits into what is left of the way. */
    if (!has_missed && self->has_turn &&
        1 - self->done < 0.9 * (branch->predictor.fold - self->done))
        step = 1 - self->done;
    step = fmin(step, LONGEST_MOVE / length_of(branch, branch->tangent));
    if (!has_missed && is_nearing_pole(self))
        step = TOWARDS_POLE * (self->pole.at - self->done);
    return branch->is_nonnegative ? fmin(step, TOWARDS_ZERO * (self->zero.at - self->done)) : step;
}

/* The level gives the second where a quantity stops being conserved. */
static bool is_rejection(fdde_status status)
{
    return fdi_is_miss(status) || status == FDDE_ERROR_UNSUPPORTED;
}

static fdde_status follow(fdi_continuation *self)
{
    fdde_status status = fdi_continuation_start(self);
    if (fdi_is_miss(status))
        return fail_here(self, status, "has no finite derivative by the parameters");
    if (status == FDDE_ERROR_UNSUPPORTED)
        fdi_field_blame_inputs(self->branch->steady.field);
    FDI_TRY(status);
    double step = fmin(1, FIRST_MOVE / self->usual_slope);
    for (int count = 0; self->done < 1; count++) {
        FDI_TRY(look_for_end(self));
        if (self->end != FDI_END_NONE || self->done == 1)
            break;
        double before = self->done;
        fdde_status stepped = fdi_continuation_state_step(self);
        FDI_TRY(is_rejection(stepped) ? FDDE_OK : stepped);
        if (stepped == FDDE_OK) {
            step = self->done - before;
            continue;
        }
        step = next_step(self, step, status != FDDE_OK);
        bool is_stuck = step < SHORTEST_STEP;
        double to = fmin(self->done + step, 1),
               tried = is_stuck ? VERTICAL_STEP / 10 : to - self->done;
        status = is_stuck ? fdi_continuation_vertical_step(self) : fdi_continuation_step(self, to);
        FDI_TRY(is_rejection(status) ? FDDE_OK : status);
        set_inputs(self, self->done);
        if (is_stuck && status != FDDE_OK)
            return check_end(self);
        if (count >= MOST_STEPS)
            return fail_here(self, FDDE_ERROR_NOT_CONVERGED,
                             "takes too many steps to follow: it was last seen");
        self->latest_miss = status == FDDE_OK ? self->latest_miss : status;
        step = tried * (status == FDDE_OK ? 1.3 : 0.45);
    }
    return FDDE_OK;
}

fdde_status fdi_branch_follow(fdi_branch *branch, const double *inputs, fdi_visit *visit)
{
    fdi_continuation self = {.branch = branch,
                             .target = inputs,
                             .visit = visit,
                             .latest_miss = FDDE_ERROR_NOT_CONVERGED};
    for (size_t k = 0; k < branch->steady.field->input_count; k++)
        branch->way[k] = inputs[k] - branch->origin[k];
    FDI_TRY(follow(&self));
    visit->end = self.end;
    visit->shortfall =
        self.done < 1 - AT_END || self.end == FDI_END_POLE ? fmax(1 - self.done, DBL_EPSILON) : 0;
    return FDDE_OK;
}
