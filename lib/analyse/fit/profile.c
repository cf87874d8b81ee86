#include "analyse/fit/profile.h"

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

void fdi_profile_release(fdi_profile *profile)
{
    free(profile->samples);
}

static fdde_status make_room(fdi_profile *profile, size_t added)
{
    size_t total = profile->count + added;
    if (total > MAX_SAMPLES || total > MAX_VALUES / profile->objective->observation_count)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "%zu trajectories do not resolve how the model depends on %s: give it "
                        "narrower bounds",
                        profile->count, profile->objective->fitter->unknowns[0].name);
    return fdi_reserve(&profile->samples, &profile->capacity, total, sizeof *profile->samples);
}

static void round_to_meetings(const fdi_objective *objective, double *residuals)
{
    for (size_t i = 0; i < objective->observation_count; i++) {
        double noise = objective->precision * fabs(objective->fitter->observations[i].value);
        if (fabs(residuals[i]) <= 10 * noise * objective->factors[i])
            residuals[i] = 0;
    }
}

/* Evaluates the samples that have been placed after the counted ones, and sorts them in. */
static fdde_status admit(fdi_profile *profile, size_t added)
{
    fdi_objective *objective = profile->objective;
    fdi_profile_sample *fresh = profile->samples + profile->count;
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
    profile->count += added;
    qsort(profile->samples, profile->count, sizeof *profile->samples, fdi_compare_doubles);
    return FDDE_OK;
}

fdde_status fdi_profile_extend(fdi_profile *profile, double from, double to, size_t count)
{
    FDI_TRY(make_room(profile, count));
    double step = to / (double)count - from / (double)count;
    for (size_t k = 0; k < count; k++)
        profile->samples[profile->count + k] = (fdi_profile_sample){
            .x = k + 1 < count ? from + (double)(k + 1) * step : to, .spacing = fabs(step)};
    return admit(profile, count);
}

void fdi_profile_mark(fdi_profile *profile, size_t gap, double finest)
{
    fdi_profile_sample *pair = &profile->samples[gap];
    double size = fmax(fabs(pair[0].x), fabs(pair[1].x));
    if (pair[1].x - pair[0].x > fmax(fmax(finest, DBL_MIN), 16 * DBL_EPSILON * size))
        pair->is_marked = true;
}

static double spacing_at(const fdi_profile *profile, size_t gap)
{
    return fmax(profile->samples[gap].spacing, profile->samples[gap + 1].spacing);
}

static double range_of(const fdi_profile *profile, size_t observation)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < profile->count; k++)
        if (isfinite(profile->samples[k].norm)) {
            low = fmin(low, profile->samples[k].residuals[observation]);
            high = fmax(high, profile->samples[k].residuals[observation]);
        }
    return high - low;
}

/* How finely the two gaps about a sample must be cut, for one observation: 1 if not at all. */
static double share_needed(const fdi_profile_sample *middle, size_t observation, double range,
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

void fdi_profile_mark_hidden(fdi_profile *profile)
{
    const fdi_profile_sample *samples = profile->samples;
    const fdi_objective *objective = profile->objective;
    for (size_t k = 0; k + 1 < profile->count; k++)
        if (isinf(samples[k].norm) != isinf(samples[k + 1].norm))
            fdi_profile_mark(profile, k, FINEST_DIP * spacing_at(profile, k));
    for (size_t i = 0; i < objective->observation_count; i++) {
        double range = range_of(profile, i);
        double noise = 100 * objective->precision * objective->factors[i] *
                       fabs(objective->fitter->observations[i].value);
        for (size_t k = 1; k + 1 < profile->count; k++) {
            if (isinf(samples[k - 1].norm + samples[k].norm + samples[k + 1].norm))
                continue;
            double share = share_needed(&samples[k], i, range, noise);
            for (size_t gap = k - 1; share < 1 && gap <= k; gap++)
                fdi_profile_mark(profile, gap, share * spacing_at(profile, gap));
        }
    }
}

fdde_status fdi_profile_refine(fdi_profile *profile, size_t *added)
{
    *added = 0;
    for (size_t k = 0; k < profile->count; k++)
        *added += profile->samples[k].is_marked;
    if (*added == 0)
        return FDDE_OK;
    FDI_TRY(make_room(profile, *added));
    fdi_profile_sample *samples = profile->samples, *fresh = samples + profile->count;
    for (size_t k = 0; k < profile->count; k++) {
        if (samples[k].is_marked)
            *fresh++ = (fdi_profile_sample){.x = samples[k].x / 2 + samples[k + 1].x / 2,
                                            .spacing = spacing_at(profile, k)};
        samples[k].is_marked = false;
    }
    return admit(profile, *added);
}
