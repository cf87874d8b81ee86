/*
 * A quasi-Newton method within a box. The symmetric rank-one update learns the curvature across a
 * ridge from one step, and leaves the model straight along it until a step shows otherwise.
 */
#include "propagate/search/local_search.h"

#include <math.h>
#include <string.h>

enum {
    STEPS_PER_AXIS = 20,
    KINK_FAILURES = 4
};

/* Off the top of an oblique ridge, the slope across it leaks into every axis: up to this much. */
static const double RIDGE_SLANT = 4;

/* The model is trusted this many radii out, to tell whether anything is left to gain. */
static const double OUTLOOK = 8;

/* A search that cannot beat the end even by this many times the predicted gain gives up. */
static const double OPTIMISM = 3;

/* Of the way to the best point: a search whose model aims this near to it will end there. */
static const double AIM = 0.3;

/* Of the scale, and of a side. */
static const double NARROW_CURVATURE = 300, RESET_RADIUS = 0.02;

/* Towards a smooth optimum the gradient vanishes. At a kink it keeps at least this share. */
static const double KINK_GRADIENT = 0.1, KINK_RADIUS = 1e-4;

static bool is_held(const fdi_local_search *s, size_t axis)
{
    return (s->at[axis] <= 0 && s->gradient[axis] <= 0) ||
           (s->at[axis] >= 1 && s->gradient[axis] >= 0);
}

static double free_gradient_norm(const fdi_local_search *s, size_t d)
{
    double norm = 0;
    for (size_t axis = 0; axis < d; axis++)
        fdi_raise(&norm, is_held(s, axis) ? 0 : fabs(s->gradient[axis]));
    return norm;
}

/* True if the point is on an edge, and no step off it would gain. */
static bool stays_on_edge(const fdi_local_search *s, size_t d, fdi_axes axes)
{
    fdi_axes free = fdi_free_axes(s->at, d);
    if (fdi_axis_count(free) > 1)
        return false;
    double leak = free && s->kind != FDI_START_CORNER
                      ? RIDGE_SLANT * fabs(s->gradient[fdi_nth_axis(free, 0)])
                      : 0;
    for (size_t axis = 0; axis < d; axis++) {
        double inward = s->at[axis] > 0 ? -s->gradient[axis] : s->gradient[axis];
        bool is_idle = fabs(inward) < FDI_NEGLIGIBLE * s->allowed;
        if (axes & ~free & fdi_axis(axis) && !is_idle && inward + leak > 0)
            return false;
    }
    return true;
}

static void update_hessian(fdi_local_search *s, size_t d, const double *gradient)
{
    double residual[FDI_SEARCH_MAX_DIMENSION], along = 0, step_norm = 0, residual_norm = 0,
                                               change_norm = 0;
    for (size_t i = 0; i < d; i++) {
        residual[i] = gradient[i] - s->gradient[i];
        change_norm += s->trial[i] != s->at[i] ? residual[i] * residual[i] : 0;
        for (size_t j = 0; j < d; j++)
            residual[i] -= s->hessian[i * d + j] * (s->trial[j] - s->at[j]);
        double step = s->trial[i] - s->at[i];
        along += residual[i] * step;
        step_norm += step * step;
        residual_norm += step != 0 ? residual[i] * residual[i] : 0;
    }
    fdi_raise(&s->sharpest, sqrt(change_norm / step_norm));
    /* A residual at right angles to the step would blow the update up, so Powell's serves. */
    bool is_safe = along * along > 1e-4 * step_norm * residual_norm;
    for (size_t i = 0; i < d && step_norm > 0; i++)
        for (size_t j = 0; j < d; j++) {
            double a = (s->trial[i] - s->at[i]) / step_norm,
                   b = (s->trial[j] - s->at[j]) / step_norm;
            s->hessian[i * d + j] += is_safe ? residual[i] * residual[j] / along
                                             : residual[i] * b + a * residual[j] - along * a * b;
        }
}

static void read_trial(fdi_local_search *s, size_t d, double score, const double *gradient)
{
    if (s->steps++ > 0) {
        double ratio = (score - s->score) / s->predicted;
        double length = fdi_unit_distance(s->at, s->trial, d);
        update_hessian(s, d, gradient);
        s->radius = ratio < 0.1   ? length / 2
                    : ratio > 0.6 ? fdi_smaller(fdi_larger(s->radius, 3 * length), 1)
                                  : s->radius;
        s->failures += ratio < 0.1;
        if (!(score > s->score))
            return;
    }
    s->score = score;
    memcpy(s->at, s->trial, d * sizeof *s->at);
    memcpy(s->gradient, gradient, d * sizeof *gradient);
}

/* Sets the trial point to the model's best within a radius, and returns the predicted gain. */
static double plan_step(fdi_local_searches *all, fdi_local_search *s, fdi_axes axes, double radius)
{
    size_t d = all->sampler->envelope->ranges->dimension;
    double lows[FDI_SEARCH_MAX_DIMENSION] = {0}, highs[FDI_SEARCH_MAX_DIMENSION] = {0};
    double step[FDI_SEARCH_MAX_DIMENSION];
    for (size_t axis = 0; axis < d; axis++) {
        /* An axis that does not matter stays put, so that searches go on sharing their points. */
        bool is_idle = fabs(s->gradient[axis]) + fabs(s->hessian[axis * d + axis]) <
                       FDI_NEGLIGIBLE * s->allowed / (double)d;
        double reach = axes & fdi_axis(axis) && !is_idle ? radius : 0;
        lows[axis] = -fdi_smaller(reach, s->at[axis]);
        highs[axis] = fdi_smaller(reach, 1 - s->at[axis]);
    }
    fdi_quadratic model = {d, s->gradient, s->hessian};
    double gain = fdi_quadratic_maximise(&model, lows, highs, step, all->scratch);
    for (size_t axis = 0; axis < d; axis++)
        s->trial[axis] = step[axis] >= 1 - s->at[axis] ? 1 : s->at[axis] + step[axis];
    return gain;
}

/*
 * An update can leave the model far more curved than anything seen, and so blind to a gradient. A
 * step up that gradient mends it. This plans one, if it should gain, and then returns the predicted
 * gain.
 */
static double plan_steepest_step(fdi_local_search *s, size_t d)
{
    double trial[FDI_SEARCH_MAX_DIMENSION], gain = 0;
    if (s->sharpest == 0)
        return 0;
    for (size_t axis = 0; axis < d; axis++) {
        double step = fdi_within(s->gradient[axis] / s->sharpest, -s->radius, s->radius);
        trial[axis] = fdi_within(s->at[axis] + step, 0, 1);
        gain += s->gradient[axis] * (trial[axis] - s->at[axis]) / 2;
    }
    if (gain <= FDI_UNSETTLING * s->allowed)
        return 0;
    memcpy(s->trial, trial, d * sizeof *trial);
    return s->predicted = gain;
}

/* True if the best point is near, or near the trial point while that is at the model's optimum. */
static bool leads_to_best(const fdi_local_searches *all, const fdi_local_search *s)
{
    const fdi_envelope *envelope = all->sampler->envelope;
    size_t d = envelope->ranges->dimension;
    double best[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_to_unit(envelope->problem, s->end.level, fdi_end_point(envelope, s->end), best);
    return fdi_local_search_has_merged(all, s, s->at) ||
           (s->steps > 1 &&
            fdi_unit_distance(s->trial, best, d) < AIM * fdi_unit_distance(s->at, best, d));
}

/* A narrow ridge that bends looks curved along its top too, so a model of it stops short. */
static bool forgets_curvature(const fdi_local_searches *all, fdi_local_search *s)
{
    const fdi_envelope *envelope = all->sampler->envelope;
    size_t d = envelope->ranges->dimension;
    if (s->sharpest <
            NARROW_CURVATURE * envelope->ranges->scales[envelope->groups[s->end.output]] ||
        s->score <= s->score_at_reset + FDI_UNSETTLING * s->allowed)
        return false;
    s->score_at_reset = s->score;
    s->radius = RESET_RADIUS;
    memset(s->hessian, 0, d * d * sizeof *s->hessian);
    return true;
}

static void choose_trial(fdi_local_searches *all, fdi_local_search *s)
{
    size_t d = all->sampler->envelope->ranges->dimension;
    fdi_axes axes = fdi_box_axes(all->sampler->envelope->problem, s->end.level);
    double deficit = fdi_local_search_deficit(all, s), norm = free_gradient_norm(s, d);
    fdi_raise(&s->steepest, norm);
    if (all->are_edges_known && stays_on_edge(s, d, axes)) {
        fdi_local_search_finish(all, s, 0);
        return;
    }
    double outlook = plan_step(all, s, axes, fdi_larger(OUTLOOK * s->radius, deficit > 0));
    bool is_in_vain = fdi_local_search_is_behind(all, s) &&
                      (OPTIMISM * outlook < deficit || leads_to_best(all, s));
    bool is_kink = s->failures >= KINK_FAILURES && norm > KINK_GRADIENT * s->steepest;
    s->predicted = plan_step(all, s, axes, s->radius);
    if (outlook <= FDI_NEGLIGIBLE * s->allowed)
        fdi_raise(&outlook, plan_steepest_step(s, d));
    if (outlook <= FDI_NEGLIGIBLE * s->allowed && forgets_curvature(all, s))
        outlook = s->predicted = plan_step(all, s, axes, s->radius);
    bool is_level = outlook <= FDI_NEGLIGIBLE * s->allowed;
    bool is_stuck = is_level || (is_kink && s->radius < KINK_RADIUS) ||
                    s->steps > STEPS_PER_AXIS * fdi_axis_count(axes) || !(s->predicted > 0);
    bool is_smooth = all->sampler->envelope->problem->is_smooth;
    is_in_vain |= is_smooth && fdi_local_search_is_behind(all, s) &&
                  (is_stuck || s->radius < FDI_SHARP_SPACING);
    /* A recheck that is stuck level with a settled end is not worth the simplex method. */
    is_in_vain |=
        is_stuck && s->kind == FDI_START_RECHECK && s->score < s->end_at_start + s->allowed;
    bool has_converged = is_level && !is_kink;
    if (is_in_vain || has_converged)
        fdi_local_search_finish(all, s, has_converged ? outlook : 0);
    else if (is_stuck)
        fdi_simplex_begin(all, s);
}

void fdi_trust_region_step(fdi_local_searches *all, fdi_local_search *search,
                           const fdi_search_sample *sample)
{
    const fdi_search_problem *problem = all->sampler->envelope->problem;
    fdi_end end = search->end;
    double gradient[FDI_SEARCH_MAX_DIMENSION], sign = fdi_side_sign(end.side), sum = 0;
    for (size_t axis = 0; axis < problem->dimension; axis++) {
        gradient[axis] = sign * fdi_sample_derivative(sample, axis, end.output) *
                         fdi_box_width(problem, end.level, axis);
        sum += gradient[axis];
    }
    if (!isfinite(sum) && !sample->steps) {
        search->takes_differences = true;
        return;
    }
    read_trial(search, problem->dimension, sign * sample->row[end.output], gradient);
    if (isfinite(sum))
        choose_trial(all, search);
    else
        fdi_simplex_begin(all, search);
}
