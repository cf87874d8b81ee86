/*
 * The narrowest support whose band holds the data. A run of samples covers an observation when one
 * trajectory in it is not below the observation and one is not above, wherever in the run they lie.
 */
#include "analyse/fit/descent.h"
#include "analyse/fit/profile.h"
#include "base/decimal.h"

#include <math.h>
#include <stdlib.h>

enum {
    BOUNDED_SAMPLES = 128, /* on each side of the centre */
    SHELL_SAMPLES = 32,
    SHELL_GROWTH = 8,
    MAX_SHELLS = 12
};
/* How closely the ends are found, as a share of their size. */
static const double END_TOLERANCE = 1e-9;

typedef struct cover {
    fdi_profile profile;
    double peak; /* NaN: free */
    double centre, radius;
    size_t *ends, capacity; /* for each sample, where the shortest run from it that covers ends */
    double low, high;       /* the narrowest so far; NaN before one is found */
} cover;

/* A run's end is the count of samples if it has none. */
static void require_observation(cover *c, size_t observation)
{
    size_t none = c->profile.count, above = none, below = none;
    for (size_t k = none; k-- > 0;) {
        const fdi_profile_sample *sample = &c->profile.samples[k];
        if (isinf(sample->norm)) {
            above = below = none;
        } else {
            above = sample->residuals[observation] >= 0 ? k : above;
            below = sample->residuals[observation] <= 0 ? k : below;
        }
        c->ends[k] = fdi_size_max(c->ends[k], fdi_size_max(above, below));
    }
}

static fdde_status find_runs(cover *c)
{
    size_t count = c->profile.count, at_peak = count;
    FDI_TRY(fdi_reserve(&c->ends, &c->capacity, count, sizeof *c->ends));
    for (size_t k = count; k-- > 0;) {
        const fdi_profile_sample *sample = &c->profile.samples[k];
        if (isinf(sample->norm))
            at_peak = count;
        else if (isnan(c->peak) || sample->x == c->peak)
            at_peak = k;
        c->ends[k] = at_peak;
    }
    for (size_t i = 0; i < c->profile.objective->observation_count; i++)
        require_observation(c, i);
    return FDDE_OK;
}

/* Whether a run from this sample covers, and would not without that sample. */
static bool starts_tight_run(const cover *c, size_t k)
{
    return c->ends[k] < c->profile.count && (c->ends[k] == k || c->ends[k + 1] > c->ends[k]);
}

/* Of runs that are as narrow, such as mirror images, the one nearer the centre is better. */
static double cost_of(const cover *c, double low, double high)
{
    return high - low + 8 * END_TOLERANCE * fabs(low / 2 + high / 2 - c->centre);
}

static void choose_run(cover *c)
{
    const fdi_profile_sample *samples = c->profile.samples;
    c->low = c->high = NAN;
    for (size_t k = 0; k < c->profile.count; k++)
        if (starts_tight_run(c, k) &&
            !(cost_of(c, samples[k].x, samples[c->ends[k]].x) >= cost_of(c, c->low, c->high))) {
            c->low = samples[k].x;
            c->high = samples[c->ends[k]].x;
        }
}

/* Marks the end gaps of every run that could yet turn out to be the narrowest. */
static void mark_ends(cover *c)
{
    const fdi_profile_sample *samples = c->profile.samples;
    for (size_t k = 0; k < c->profile.count; k++) {
        size_t end = c->ends[k];
        if (!starts_tight_run(c, k) || end == k ||
            samples[end - 1].x - samples[k + 1].x > c->high - c->low)
            continue;
        double size = fmax(fabs(samples[k].x), fabs(samples[end].x));
        double finest = END_TOLERANCE * fmax(size, END_TOLERANCE * c->radius);
        if (samples[k].x != c->peak)
            fdi_profile_mark(&c->profile, k, finest);
        if (samples[end].x != c->peak)
            fdi_profile_mark(&c->profile, end - 1, finest);
    }
}

static fdde_status resolve(cover *c)
{
    for (size_t added = 1; added > 0;) {
        FDI_TRY(find_runs(c));
        choose_run(c);
        mark_ends(c);
        fdi_profile_mark_hidden(&c->profile);
        FDI_TRY(fdi_profile_refine(&c->profile, &added));
    }
    return FDDE_OK;
}

/* Samples out to a distance from the centre, but not past a bound or where the model fails. */
static fdde_status widen(cover *c, double distance, size_t count)
{
    fdi_profile *profile = &c->profile;
    for (int side = -1; side <= 1; side += 2) {
        const fdi_profile_sample edge = profile->samples[side < 0 ? 0 : profile->count - 1];
        double to = fdi_objective_clamp(profile->objective, 0, c->centre + side * distance);
        bool is_dead_end = isinf(edge.norm) && fabs(edge.x - c->centre) > 2 * c->radius;
        if (side * (to - edge.x) > END_TOLERANCE * fabs(to) && isfinite(to) && !is_dead_end)
            FDI_TRY(fdi_profile_extend(profile, edge.x, to, count));
    }
    return resolve(c);
}

static fdde_status explore(cover *c)
{
    const fdi_bounds *bounds = c->profile.objective->bounds;
    FDI_TRY(fdi_profile_extend(&c->profile, c->centre, c->centre, 1));
    if (isfinite(bounds->low) && isfinite(bounds->high)) {
        c->radius = bounds->high / 2 - bounds->low / 2;
        return widen(c, INFINITY, BOUNDED_SAMPLES);
    }
    c->radius = c->centre != 0 ? fabs(c->centre) : 1;
    double distance = c->radius;
    for (int shell = 0; shell < MAX_SHELLS && isnan(c->low); shell++) {
        FDI_TRY(widen(c, distance, SHELL_SAMPLES));
        distance *= SHELL_GROWTH;
    }
    /* No narrower support that holds the peak can reach further out than this. */
    if (!isnan(c->low))
        FDI_TRY(widen(c, fmax(c->high - c->centre, c->centre - c->low) + (c->high - c->low),
                      SHELL_SAMPLES));
    return FDDE_OK;
}

/* The residual nearest to 0 among samples from `first` up to `end`; 0 if they cover. */
static double shortfall(const cover *c, size_t observation, size_t first, size_t end)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t k = first; k < end; k++)
        if (isfinite(c->profile.samples[k].norm)) {
            low = fmin(low, c->profile.samples[k].residuals[observation]);
            high = fmax(high, c->profile.samples[k].residuals[observation]);
        }
    return low > 0 ? low : fmin(high, 0);
}

/* The samples that a support could hold: with a peak, those on its side of any failure. */
static void find_usable(const cover *c, size_t *first, size_t *end)
{
    *first = 0;
    *end = c->profile.count;
    for (size_t k = 0; k < *end; k++) {
        const fdi_profile_sample *sample = &c->profile.samples[k];
        if (isinf(sample->norm) && sample->x < c->peak)
            *first = k + 1;
        if (isinf(sample->norm) && sample->x > c->peak)
            *end = k;
    }
}

static fdde_status refuse(const cover *c)
{
    const fdi_objective *objective = c->profile.objective;
    const fdde_fitter *fitter = objective->fitter;
    size_t first = 0, end = 0;
    find_usable(c, &first, &end);
    fdi_set_message("no support of %s between %.7g and %.7g covers the data",
                    fitter->unknowns[0].name, c->profile.samples[first].x,
                    c->profile.samples[end - 1].x);
    for (size_t i = 0; i < objective->observation_count; i++) {
        const fdi_observation *seen = &fitter->observations[i];
        double miss = shortfall(c, i, first, end) / objective->factors[i];
        if (miss != 0 && isfinite(miss))
            return FDI_FAIL(FDDE_ERROR_DOMAIN,
                            "%s: %s is %s at time %s, but the model gives at %s %.10g",
                            fdde_last_error(), fitter->series[seen->series].name,
                            fdi_decimal_of(seen->value).text, fdi_decimal_of(seen->time).text,
                            miss > 0 ? "least" : "most", seen->value + miss);
    }
    return FDI_FAIL(FDDE_ERROR_DOMAIN, "%s without holding a value where the model fails: %s",
                    fdde_last_error(), objective->failure_message);
}

static fdde_status refuse_unresolved(const cover *c)
{
    (void)refuse(c);
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "as far as %zu trajectories show, %s; narrower bounds would settle it",
                    c->profile.count, fdde_last_error());
}

static fdde_status find_best_peak(cover *c, fdi_point *point)
{
    fdi_objective *objective = c->profile.objective;
    double least = INFINITY;
    for (size_t k = 0; k < c->profile.count; k++) {
        const fdi_profile_sample *sample = &c->profile.samples[k];
        if (sample->x >= c->low && sample->x <= c->high && sample->norm < least) {
            least = sample->norm;
            point->x[0] = sample->x;
        }
    }
    if (c->low < c->high) {
        fdi_descent descent;
        objective->bounds->low = c->low;
        objective->bounds->high = c->high;
        FDI_TRY(fdi_descent_init(&descent, objective));
        FDI_TRY(fdi_point_evaluate(objective, point));
        FDI_TRY(fdi_descend(&descent, point, FDI_FULL_DESCENT));
    }
    c->peak = point->x[0];
    return FDDE_OK;
}

static fdde_status find_support(cover *c)
{
    fdi_objective *objective = c->profile.objective;
    fdi_point point = fdi_point_make(objective);
    if (objective->arena.failed)
        return FDDE_ERROR_MEMORY;
    if (!isnan(c->peak)) {
        FDI_TRY(fdi_check_finite("the peak", c->peak));
        FDI_TRY(
            fdi_check_within("the peak", c->peak, objective->bounds->low, objective->bounds->high));
    }
    point.x[0] = c->centre = isnan(c->peak) ? fdi_objective_start(objective, 0) : c->peak;
    FDI_TRY(fdi_objective_anchor(objective, &point, false));
    if (isinf(point.norm) && !isnan(c->peak))
        return FDI_FAIL(objective->failure, "the model fails at the peak: %s",
                        objective->failure_message);
    fdde_status status = explore(c);
    if (status == FDDE_ERROR_NOT_CONVERGED && isnan(c->low) && c->profile.count > 1 &&
        objective->options.budget == 0)
        return refuse_unresolved(c);
    FDI_TRY(status);
    if (isnan(c->low))
        return refuse(c);
    if (isnan(c->peak))
        FDI_TRY(find_best_peak(c, &point));
    return fdi_objective_finish(objective);
}

fdde_status fdde_fitter_cover(const fdde_fitter *fitter, double peak, const fdde_options *options,
                              fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(fitter);
    if (fitter->unknown_count != 1)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "a support is found for exactly one free quantity, but there are %zu",
                        fitter->unknown_count);
    fdi_objective objective;
    cover c = {.profile = {.objective = &objective}, .peak = peak, .low = NAN, .high = NAN};
    fdde_status status = fdi_objective_init(&objective, fitter, options);
    if (status == FDDE_OK)
        status = find_support(&c);
    free(c.ends);
    fdi_profile_release(&c.profile);
    fdi_objective_release(&objective);
    return status == FDDE_OK ? fdde_number_triangular(c.low, c.peak, c.high, out) : status;
}
