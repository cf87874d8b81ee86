#include "analyse/fit/axis.h"

#include "numeric/sort.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    MAX_SAMPLES = 20000,
    MAX_VALUES = 100000000
};
/* A curve is resolved when it strays from a chord by less than this share of its range. */
static const double SMOOTH_SHARE = 0.02;
/* The narrowest gaps, as shares of the even grid's: for a wiggle, and for a dip or an edge. */
static const double FINEST_WIGGLE = 1.0 / 32, FINEST_DIP = 1e-7;

double fdi_axis_factor(const fdi_objective *objective, size_t observation)
{
    return sqrt(objective->fitter->observations[observation].weight) / objective->unit;
}

void fdi_axis_release(fdi_axis *axis)
{
    free(axis->samples);
}

static fdde_status make_room(fdi_axis *axis, size_t added)
{
    size_t total = axis->count + added;
    if (total > MAX_SAMPLES || total > MAX_VALUES / axis->objective->observation_count)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "%zu trajectories do not resolve how the model depends on %s: give it "
                        "narrower bounds",
                        axis->count, axis->objective->fitter->unknowns[0].name);
    return fdi_reserve(&axis->samples, &axis->capacity, total, sizeof *axis->samples);
}

/* Takes the allowance off each residual, and leaves 0 where no more than noise is left. */
static void round_to_meetings(const fdi_objective *objective, double *residuals)
{
    const fdde_fitter *fitter = objective->fitter;
    for (size_t i = 0; i < objective->observation_count; i++) {
        double size = fabs(fitter->observations[i].value), factor = fdi_axis_factor(objective, i);
        double allowed = fitter->allowance.absolute + fitter->allowance.relative * size;
        double miss = fabs(residuals[i]) - allowed * factor;
        residuals[i] =
            miss <= 10 * objective->precision * size * factor ? 0 : copysign(miss, residuals[i]);
    }
}

/* Evaluates the samples that have been placed after the counted ones, and sorts them in. */
static fdde_status admit(fdi_axis *axis, size_t added)
{
    fdi_objective *objective = axis->objective;
    fdi_axis_sample *fresh = axis->samples + axis->count;
    double *points = fdi_objective_doubles(objective, added, 1);
    double *norms = fdi_objective_doubles(objective, added, 1);
    double *residuals = fdi_objective_doubles(objective, added, objective->observation_count);
    if (objective->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t k = 0; k < added; k++)
        points[k] = fresh[k].x;
    FDI_TRY(fdi_objective_evaluate(objective, points, added, residuals, norms));
    for (size_t k = 0; k < added; k++) {
        fresh[k].norm = norms[k];
        fresh[k].residuals = residuals + k * objective->observation_count;
        round_to_meetings(objective, fresh[k].residuals);
    }
    axis->count += added;
    qsort(axis->samples, axis->count, sizeof *axis->samples, fdi_compare_doubles);
    return FDDE_OK;
}

fdde_status fdi_axis_extend(fdi_axis *axis, double from, double to, size_t count)
{
    FDI_TRY(make_room(axis, count));
    double step = to / (double)count - from / (double)count;
    for (size_t k = 0; k < count; k++)
        axis->samples[axis->count + k] = (fdi_axis_sample){
            .x = k + 1 < count ? from + (double)(k + 1) * step : to, .spacing = fabs(step)};
    return admit(axis, count);
}

void fdi_axis_mark(fdi_axis *axis, size_t gap, double finest)
{
    fdi_axis_sample *pair = &axis->samples[gap];
    double size = fmax(fabs(pair[0].x), fabs(pair[1].x));
    if (pair[1].x - pair[0].x > fmax(fmax(finest, DBL_MIN), 16 * DBL_EPSILON * size))
        pair->is_marked = true;
}

static double spacing_at(const fdi_axis *axis, size_t gap)
{
    return fmax(axis->samples[gap].spacing, axis->samples[gap + 1].spacing);
}

static double range_of(const fdi_axis *axis, size_t observation)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < axis->count; k++)
        if (isfinite(axis->samples[k].norm)) {
            low = fmin(low, axis->samples[k].residuals[observation]);
            high = fmax(high, axis->samples[k].residuals[observation]);
        }
    return high - low;
}

/* How finely the two gaps about a sample must be cut, for one observation: 1 if not at all. */
static double share_needed(const fdi_axis_sample *middle, size_t observation, double range,
                           double noise)
{
    double before = middle[-1].residuals[observation], at = middle->residuals[observation];
    double after = middle[1].residuals[observation];
    double left = middle->x - middle[-1].x, right = middle[1].x - middle->x;
    double off_chord = fabs(at - (before * right + after * left) / (left + right));
    if (!(off_chord > noise))
        return 1;

    /* Four times the most that the parabola through the three can sag within a gap. */
    double sag = off_chord * fmax(left / right, right / left);
    bool turns_away = at > 0 ? at <= fmin(before, after) : at < 0 && at >= fmax(before, after);
    if (turns_away && fabs(at) < 2 * sag)
        return FINEST_DIP;
    /* A bend is of no interest where it is small beside the distance to the observation. */
    double nearest = fmin(fabs(at), fmin(fabs(before), fabs(after)));
    return off_chord > SMOOTH_SHARE * fmax(fmin(range, nearest * 1e3), nearest) ? FINEST_WIGGLE : 1;
}

void fdi_axis_mark_hidden(fdi_axis *axis)
{
    const fdi_axis_sample *samples = axis->samples;
    const fdi_objective *objective = axis->objective;
    for (size_t k = 0; k + 1 < axis->count; k++)
        if (isinf(samples[k].norm) != isinf(samples[k + 1].norm))
            fdi_axis_mark(axis, k, FINEST_DIP * spacing_at(axis, k));
    for (size_t i = 0; i < objective->observation_count; i++) {
        double range = range_of(axis, i);
        double noise = 100 * objective->precision * fdi_axis_factor(objective, i) *
                       fabs(objective->fitter->observations[i].value);
        for (size_t k = 1; k + 1 < axis->count; k++) {
            if (isinf(samples[k - 1].norm + samples[k].norm + samples[k + 1].norm))
                continue;
            double share = share_needed(&samples[k], i, range, noise);
            for (size_t gap = k - 1; share < 1 && gap <= k; gap++)
                fdi_axis_mark(axis, gap, share * spacing_at(axis, gap));
        }
    }
}

fdde_status fdi_axis_refine(fdi_axis *axis, size_t *added)
{
    *added = 0;
    for (size_t k = 0; k < axis->count; k++)
        *added += axis->samples[k].is_marked;
    if (*added == 0)
        return FDDE_OK;
    FDI_TRY(make_room(axis, *added));
    fdi_axis_sample *samples = axis->samples, *fresh = samples + axis->count;
    for (size_t k = 0; k < axis->count; k++) {
        if (samples[k].is_marked)
            *fresh++ = (fdi_axis_sample){.x = samples[k].x / 2 + samples[k + 1].x / 2,
                                         .spacing = spacing_at(axis, k)};
        samples[k].is_marked = false;
    }
    return admit(axis, *added);
}
