/*
 * The narrowest support whose band holds the data. A run of samples covers an observation when one
 * trajectory in it is not below the observation and one is not above, wherever in the run they lie.
 */
#include "analyse/fit/axis.h"
#include "analyse/fit/descent.h"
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
    fdi_axis axis;
    double peak; /* NaN: free */
    double centre, radius;
    size_t *ends, capacity; /* for each sample, where the shortest run from it that covers ends */
    double low, high;       /* the narrowest so far; NaN before one is found */
} cover;

/*
 * Takes in one more sample, from the right. `ends` then gets, for each observation, where the
 * shortest run from that sample that covers it ends: at the count of samples if there is none.
 */
static void take_in(const cover *c, size_t k, size_t *above, size_t *below, size_t *ends)
{
    const fdi_axis_sample *sample = &c->axis.samples[k];
    for (size_t i = 0; i < c->axis.objective->observation_count; i++) {
        if (isinf(sample->norm) || k + 1 == c->axis.count)
            above[i] = below[i] = c->axis.count;
        if (isfinite(sample->norm)) {
            above[i] = sample->residuals[i] >= 0 ? k : above[i];
            below[i] = sample->residuals[i] <= 0 ? k : below[i];
        }
        ends[i] = fdi_size_max(above[i], below[i]);
    }
}

/* The first end, from `low` on, that leaves out no more observations than may stray. */
static size_t first_good_end(const cover *c, const size_t *ends, size_t low)
{
    const fdde_fitter *fitter = c->axis.objective->fitter;
    size_t high = low;
    for (size_t i = 0; i < fitter->observation_count; i++)
        high = fdi_size_max(high, ends[i]);
    while (fitter->allowance.strays > 0 && low < high) {
        size_t middle = (low + high) / 2, missed = 0;
        for (size_t i = 0; i < fitter->observation_count; i++)
            missed += ends[i] > middle;
        if (missed > fitter->allowance.strays)
            low = middle + 1;
        else
            high = middle;
    }
    return high;
}

static fdde_status find_runs(cover *c)
{
    size_t count = c->axis.count, at_peak = count, m = c->axis.objective->observation_count;
    FDI_TRY(fdi_reserve(&c->ends, &c->capacity, count + 3 * m, sizeof *c->ends));
    size_t *work = c->ends + count;
    for (size_t k = count; k-- > 0;) {
        const fdi_axis_sample *sample = &c->axis.samples[k];
        if (isinf(sample->norm))
            at_peak = count;
        else if (isnan(c->peak) || sample->x == c->peak)
            at_peak = k;
        take_in(c, k, work + m, work + 2 * m, work);
        c->ends[k] = first_good_end(c, work, at_peak);
    }
    return FDDE_OK;
}

/* Whether a run from this sample covers, and would not without that sample. */
static bool starts_tight_run(const cover *c, size_t k)
{
    return c->ends[k] < c->axis.count && (c->ends[k] == k || c->ends[k + 1] > c->ends[k]);
}

/* Of runs that are as narrow, such as mirror images, the one nearer the centre is better. */
static double cost_of(const cover *c, double low, double high)
{
    return high - low + 8 * END_TOLERANCE * fabs(low / 2 + high / 2 - c->centre);
}

static void choose_run(cover *c)
{
    const fdi_axis_sample *samples = c->axis.samples;
    c->low = c->high = NAN;
    for (size_t k = 0; k < c->axis.count; k++)
        if (starts_tight_run(c, k) &&
            !(cost_of(c, samples[k].x, samples[c->ends[k]].x) >= cost_of(c, c->low, c->high))) {
            c->low = samples[k].x;
            c->high = samples[c->ends[k]].x;
        }
}

static bool has_allowance(const fdde_fitter *fitter)
{
    return fitter->allowance.absolute > 0 || fitter->allowance.relative > 0 ||
           fitter->allowance.strays > 0;
}

/* Marks the end gaps of every run that could yet turn out to be the narrowest. */
static void mark_ends(cover *c)
{
    const fdi_axis_sample *samples = c->axis.samples;
    for (size_t k = 0; k < c->axis.count; k++) {
        size_t end = c->ends[k];
        if (k > 0 && (end == k) != (c->ends[k - 1] == k - 1) && isnan(c->peak) &&
            has_allowance(c->axis.objective->fitter))
            fdi_axis_mark(&c->axis, k - 1,
                          END_TOLERANCE * fmax(fabs(samples[k].x), END_TOLERANCE * c->radius));
        if (!starts_tight_run(c, k) || end == k ||
            samples[end - 1].x - samples[k + 1].x > c->high - c->low)
            continue;
        double size = fmax(fabs(samples[k].x), fabs(samples[end].x));
        double finest = END_TOLERANCE * fmax(size, END_TOLERANCE * c->radius);
        if (samples[k].x != c->peak)
            fdi_axis_mark(&c->axis, k, finest);
        if (samples[end].x != c->peak)
            fdi_axis_mark(&c->axis, end - 1, finest);
    }
}

static fdde_status resolve(cover *c)
{
    for (size_t added = 1; added > 0;) {
        FDI_TRY(find_runs(c));
        choose_run(c);
        mark_ends(c);
        fdi_axis_mark_hidden(&c->axis);
        FDI_TRY(fdi_axis_refine(&c->axis, &added));
    }
    return FDDE_OK;
}

/* Samples out to a distance from the centre, but not past a bound or where the model fails. */
static fdde_status widen(cover *c, double distance, size_t count)
{
    fdi_axis *axis = &c->axis;
    for (int side = -1; side <= 1; side += 2) {
        const fdi_axis_sample edge = axis->samples[side < 0 ? 0 : axis->count - 1];
        double to = fdi_objective_clamp(axis->objective, 0, c->centre + side * distance);
        bool is_dead_end = isinf(edge.norm) && fabs(edge.x - c->centre) > 2 * c->radius;
        if (side * (to - edge.x) > END_TOLERANCE * fabs(to) && isfinite(to) && !is_dead_end)
            FDI_TRY(fdi_axis_extend(axis, edge.x, to, count));
    }
    return resolve(c);
}

static fdde_status explore(cover *c)
{
    const fdi_bounds *bounds = c->axis.objective->bounds;
    FDI_TRY(fdi_axis_extend(&c->axis, c->centre, c->centre, 1));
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
        if (isfinite(c->axis.samples[k].norm)) {
            low = fmin(low, c->axis.samples[k].residuals[observation]);
            high = fmax(high, c->axis.samples[k].residuals[observation]);
        }
    return low > 0 ? low : fmin(high, 0);
}

/* The samples that a support could hold: with a peak, those on its side of any failure. */
static void find_usable(const cover *c, size_t *first, size_t *end)
{
    *first = 0;
    *end = c->axis.count;
    for (size_t k = 0; k < *end; k++) {
        const fdi_axis_sample *sample = &c->axis.samples[k];
        if (isinf(sample->norm) && sample->x < c->peak)
            *first = k + 1;
        if (isinf(sample->norm) && sample->x > c->peak)
            *end = k;
    }
}

static fdde_status refuse_misses(const cover *c, size_t observation, double miss, size_t count)
{
    const fdde_fitter *fitter = c->axis.objective->fitter;
    double value = fitter->observations[observation].value;
    double allowed = fitter->allowance.absolute + fitter->allowance.relative * fabs(value);
    return FDI_FAIL(FDDE_ERROR_DOMAIN,
                    "%s: %s, but the model gives at %s %.10g. Allow for more noise, or for %zu "
                    "stray observation%s",
                    fdde_last_error(), fdi_fitter_describe(fitter, observation).text,
                    miss > 0 ? "least" : "most", value + miss + copysign(allowed, miss), count,
                    count > 1 ? "s" : "");
}

static fdde_status refuse(const cover *c)
{
    const fdi_objective *objective = c->axis.objective;
    const fdde_fitter *fitter = objective->fitter;
    size_t first = 0, end = 0, worst = 0, count = 0;
    double largest = 0;
    find_usable(c, &first, &end);
    fdi_set_message("no support of %s between %.7g and %.7g covers the data",
                    fitter->unknowns[0].name, c->axis.samples[first].x, c->axis.samples[end - 1].x);
    for (size_t i = 0; i < objective->observation_count; i++) {
        double miss = shortfall(c, i, first, end) / fdi_axis_factor(objective, i);
        count += miss != 0 && isfinite(miss);
        if (isfinite(miss) && fabs(miss) > fabs(largest)) {
            largest = miss;
            worst = i;
        }
    }
    if (count > fitter->allowance.strays)
        return refuse_misses(c, worst, largest, count);
    return FDI_FAIL(FDDE_ERROR_DOMAIN, "%s without holding a value where the model fails: %s",
                    fdde_last_error(), objective->predictor.failure_message);
}

static fdde_status refuse_unresolved(const cover *c)
{
    (void)refuse(c);
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "as far as %zu trajectories show, %s; narrower bounds would settle it",
                    c->axis.count, fdde_last_error());
}

/* With an allowance, many single values may cover. These are the ones beside the best of them. */
static void span_single_values(cover *c)
{
    const fdi_axis_sample *samples = c->axis.samples;
    size_t low = SIZE_MAX;
    for (size_t k = 0; k < c->axis.count; k++)
        if (c->ends[k] == k &&
            (low == SIZE_MAX || samples[k].norm < samples[low].norm * (1 - 1e-6)))
            low = k;
    size_t high = low;
    while (low > 0 && c->ends[low - 1] == low - 1)
        low--;
    while (high + 1 < c->axis.count && c->ends[high + 1] == high + 1)
        high++;
    c->low = samples[low].x;
    c->high = samples[high].x;
}

static fdde_status find_best_peak(cover *c, fdi_point *point)
{
    fdi_objective *objective = c->axis.objective;
    double least = INFINITY;
    for (size_t k = 0; k < c->axis.count; k++) {
        const fdi_axis_sample *sample = &c->axis.samples[k];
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
    fdi_objective *objective = c->axis.objective;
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
        return FDI_FAIL(objective->predictor.failure, "the model fails at the peak: %s",
                        objective->predictor.failure_message);
    fdde_status status = explore(c);
    if (status == FDDE_ERROR_NOT_CONVERGED && isnan(c->low) && c->axis.count > 1 &&
        objective->options.budget == 0)
        return refuse_unresolved(c);
    FDI_TRY(status);
    if (isnan(c->low))
        return refuse(c);
    bool is_single = isnan(c->peak) && c->low == c->high && has_allowance(objective->fitter);
    if (is_single)
        span_single_values(c);
    if (isnan(c->peak))
        FDI_TRY(find_best_peak(c, &point));
    if (is_single)
        c->low = c->high = c->peak;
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
    if (fitter->error_model != FDDE_ERRORS_NORMAL)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "a support that covers the data has no error model: set an allowance");
    if (fitter->allowance.strays > 0 && fitter->allowance.strays >= fitter->observation_count)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "with %zu strays among %zu observations, none is left to cover",
                        fitter->allowance.strays, fitter->observation_count);
    fdi_objective objective;
    cover c = {.axis = {.objective = &objective}, .peak = peak, .low = NAN, .high = NAN};
    fdde_status status = fdi_objective_init(&objective, fitter, options);
    if (status == FDDE_OK)
        status = find_support(&c);
    free(c.ends);
    fdi_axis_release(&c.axis);
    fdi_objective_release(&objective);
    return status == FDDE_OK ? fdde_number_triangular(c.low, c.peak, c.high, out) : status;
}
