#include "analyse/fit/minimise.h"

#include "base/decimal.h"

#include <math.h>
#include <string.h>

enum {
    MAX_POLLS = 8,
    TRIAL_DESCENT = 4, /* rounds */
    SCATTER_PER_START = 16,
    MOST_HORIZONS = 6,
    RESCALINGS = 8 /* powers of ten, each way */
};

/* Moves along an axis, in scales and both ways, which check a minimum without using derivatives. */
static const double NEAR_MOVES[] = {1e-4, 1e-2, 0.1};
/* Factors and divisors, which lead off a plateau. */
static const double FAR_FACTORS[] = {1.5, 3, 10, 30, 100, 1e4};
/* Scattered points lie within one of these factors of the start, in turn. */
static const double SPREADS[] = {3, 10, 30, 300};
/* An unknown has lost its effect if doubling it moves the residuals by less than this share. */
static const double LOST_SHARE = 0.01;

typedef struct minimiser {
    fdi_descent *descent;
    fdi_objective *objective;
    fdi_point *best, candidate;
    double *points, *norms;
    size_t count;
    double factor; /* that suits the start best, for all the parameters together */
    bool is_rough;
} minimiser;

static fdde_status anchor(minimiser *s)
{
    double rtol = s->objective->options.rtol;
    FDI_TRY(fdi_objective_anchor(s->objective, s->best, s->is_rough));
    s->descent->jacobian.is_current &= rtol == s->objective->options.rtol;
    return FDDE_OK;
}

static bool is_clearly_better(const minimiser *s, double norm, double share)
{
    double best = s->best->norm;
    return isinf(best) ? norm < best
                       : norm < best * (1 - share) - 10 * fdi_objective_noise(s->objective, best);
}

static size_t lowest_point(const minimiser *s)
{
    size_t lowest = 0;
    for (size_t i = 1; i < s->count; i++)
        if (s->norms[i] < s->norms[lowest])
            lowest = i;
    return lowest;
}

static fdde_status take_point(minimiser *s, size_t index, fdi_point *point)
{
    size_t n = s->objective->unknown_count;
    memcpy(point->x, s->points + index * n, n * sizeof *point->x);
    return fdi_point_evaluate(s->objective, point);
}

static void add_move(minimiser *s, size_t unknown, double value)
{
    size_t n = s->objective->unknown_count;
    value = fdi_objective_clamp(s->objective, unknown, value);
    if (value == s->best->x[unknown] || !isfinite(value))
        return;
    double *point = memcpy(s->points + s->count++ * n, s->best->x, n * sizeof *point);
    point[unknown] = value;
}

static void add_moves(minimiser *s, size_t unknown)
{
    double x = s->best->x[unknown], scale = fdi_jacobian_scale(&s->descent->jacobian, unknown);
    for (size_t i = 0; i < FDI_COUNT(NEAR_MOVES); i++) {
        add_move(s, unknown, x + NEAR_MOVES[i] * scale);
        add_move(s, unknown, x - NEAR_MOVES[i] * scale);
    }
    bool goes_far = s->is_rough && s->objective->fitter->restarts > 0;
    for (size_t i = 0; goes_far && i < FDI_COUNT(FAR_FACTORS); i++) {
        add_move(s, unknown, x * FAR_FACTORS[i]);
        add_move(s, unknown, x / FAR_FACTORS[i]);
    }
}

/* Tries moves along each axis, and takes the best one if it gains. */
static fdde_status poll(minimiser *s, bool *has_moved)
{
    FDI_TRY(fdi_jacobian_update(&s->descent->jacobian, s->objective, s->best));
    s->count = 0;
    for (size_t j = 0; j < s->objective->unknown_count; j++)
        add_moves(s, j);
    FDI_TRY(fdi_objective_evaluate(s->objective, s->points, s->count, NULL, s->norms));
    *has_moved = s->count > 0 && is_clearly_better(s, s->norms[lowest_point(s)], 0);
    return *has_moved ? take_point(s, lowest_point(s), s->best) : FDDE_OK;
}

static fdde_status descend_and_poll(minimiser *s)
{
    bool has_moved = true;
    for (int polls = 0; has_moved && polls <= MAX_POLLS; polls++) {
        FDI_TRY(fdi_descend(s->descent, s->best, FDI_FULL_DESCENT));
        if (polls == MAX_POLLS)
            break;
        size_t allowed = s->objective->options.step_limit;
        double rtol = s->objective->options.rtol;
        FDI_TRY(poll(s, &has_moved));
        /* The descent may have been stopped by the limit on steps, or by the rough tolerance. */
        FDI_TRY(anchor(s));
        has_moved = has_moved || s->objective->options.step_limit / 2 > allowed ||
                    s->objective->options.rtol < rtol;
    }
    return FDDE_OK;
}

/* A fixed stream in [0, 1), so that a fit repeats, in any release: Knuth's 64-bit congruence. */
static double next_fraction(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-53;
}

/* Initial values and delays are no rates, so they stay. */
static double rescaled_start(const fdi_objective *objective, size_t unknown, double factor)
{
    double start = fdi_objective_start(objective, unknown);
    if (objective->fitter->unknowns[unknown].symbol->role == FDI_ROLE_INITIAL ||
        objective->bounds[unknown].is_delay)
        return start;
    return fdi_objective_clamp(objective, unknown, start * factor);
}

static size_t scatter_size(const fdi_objective *objective)
{
    return SCATTER_PER_START * (objective->fitter->restarts + objective->unknown_count);
}

static double scattered_value(const minimiser *s, size_t unknown, size_t index, double fraction)
{
    const fdi_objective *objective = s->objective;
    const fdi_bounds *bounds = &objective->bounds[unknown];
    double centre =
        rescaled_start(objective, unknown, index < scatter_size(objective) ? 1 : s->factor);
    double width = bounds->high - bounds->low;
    if (isfinite(width) && (centre == 0 || index / FDI_COUNT(SPREADS) % 2))
        return bounds->low + fraction * width;

    /* A start at 0 tells no scale, but a delay is some part of the time that the data span. */
    double span =
        objective->times[objective->time_count - 1] - objective->fitter->model->start_time;
    if (centre == 0 && bounds->is_delay)
        centre = span / 30;
    if (centre == 0)
        centre = s->best->x[unknown] != 0 ? s->best->x[unknown] : bounds->high > 0 ? 1 : -1;
    double value = centre * pow(SPREADS[index % FDI_COUNT(SPREADS)], 2 * fraction - 1);
    return isfinite(value) ? value : centre;
}

static fdde_status scatter(minimiser *s, bool flips_signs)
{
    size_t n = s->objective->unknown_count;
    uint64_t state = 1;
    s->count = scatter_size(s->objective) * (s->factor == 1 ? 1 : 2);
    for (size_t i = 0; i < s->count; i++)
        for (size_t j = 0; j < n; j++) {
            double value = scattered_value(s, j, i, next_fraction(&state));
            if (flips_signs && next_fraction(&state) < 0.5 && -value > s->objective->bounds[j].low)
                value = -value;
            s->points[i * n + j] = fdi_objective_clamp(s->objective, j, value);
        }
    return fdi_objective_evaluate(s->objective, s->points, s->count, NULL, s->norms);
}

/* A minimum that is only as good, such as a mirror image, does not displace the user's own. */
static bool adopt_candidate(minimiser *s)
{
    bool is_better = is_clearly_better(s, s->candidate.norm, 1e-6);
    if (is_better)
        fdi_point_copy(s->objective, s->best, &s->candidate);
    return is_better;
}

static fdde_status try_point(minimiser *s, size_t index, bool *has_moved)
{
    FDI_TRY(take_point(s, index, &s->candidate));
    if (isfinite(s->candidate.norm))
        FDI_TRY(fdi_descend(s->descent, &s->candidate, TRIAL_DESCENT));
    *has_moved |= adopt_candidate(s);
    return FDDE_OK;
}

static double rescaling(size_t index)
{
    size_t decades = (index + 1) / 2;
    return pow(10, (double)decades * (index % 2 ? -1 : 1));
}

/*
 * If all rates are far too fast or too slow, the data see a system at rest, and no single rate can
 * change that. So all are scaled together.
 */
static fdde_status rescale(minimiser *s)
{
    size_t n = s->objective->unknown_count;
    s->count = 2 * RESCALINGS + 1;
    for (size_t i = 0; i < s->count * n; i++)
        s->points[i] = rescaled_start(s->objective, i % n, rescaling(i / n));
    FDI_TRY(fdi_objective_evaluate(s->objective, s->points, s->count, NULL, s->norms));
    size_t lowest = lowest_point(s);
    s->factor = rescaling(lowest);
    bool has_moved = false;
    if (lowest > 0)
        FDI_TRY(try_point(s, lowest, &has_moved));
    return has_moved ? anchor(s) : FDDE_OK;
}

static fdde_status restart(minimiser *s, bool flips_signs)
{
    if (!is_clearly_better(s, 0, 0))
        return FDDE_OK;
    bool has_moved = false;
    FDI_TRY(scatter(s, flips_signs));
    for (size_t i = 0; i < s->objective->fitter->restarts && is_clearly_better(s, 0, 0); i++) {
        size_t lowest = lowest_point(s);
        if (isinf(s->norms[lowest]))
            break;
        s->norms[lowest] = INFINITY;
        FDI_TRY(try_point(s, lowest, &has_moved));
    }
    return has_moved ? descend_and_poll(s) : FDDE_OK;
}

static void fit_first_times(minimiser *s, size_t count)
{
    s->objective->horizon = s->objective->times[count - 1];
    s->descent->jacobian.is_current = false;
}

/* Moves the candidate through fits to ever more of the data, and ends with all of them. */
static fdde_status lengthen_from(minimiser *s, const double *start, int halvings, bool *has_moved)
{
    memcpy(s->candidate.x, start, s->objective->unknown_count * sizeof *start);
    for (; halvings >= 0; halvings--) {
        fit_first_times(s, s->objective->time_count >> halvings);
        FDI_TRY(fdi_point_evaluate(s->objective, &s->candidate));
        if (isfinite(s->candidate.norm))
            FDI_TRY(fdi_descend(s->descent, &s->candidate, TRIAL_DESCENT));
    }
    *has_moved |= adopt_candidate(s);
    return FDDE_OK;
}

/*
 * A curve that is out of phase with the data is in a false minimum, but over a short time it cannot
 * be. So the earliest data are fitted first, and each fit starts one of twice as many.
 */
static fdde_status lengthen(minimiser *s)
{
    fdi_objective *objective = s->objective;
    size_t times = objective->time_count, n = objective->unknown_count;
    /* The first time may be the start, which tells nothing. */
    size_t fewest = 2 + n / objective->fitter->series_count;
    int halvings = 0;
    while (halvings < MOST_HORIZONS && times >> (halvings + 1) >= fewest)
        halvings++;
    if (halvings == 0 || !is_clearly_better(s, 0, 0))
        return FDDE_OK;
    bool has_moved = false;
    fit_first_times(s, times >> halvings);
    FDI_TRY(scatter(s, false));
    FDI_TRY(lengthen_from(s, s->points + lowest_point(s) * n, halvings, &has_moved));
    for (size_t j = 0; j < n; j++)
        s->points[j] = fdi_objective_start(objective, j);
    FDI_TRY(lengthen_from(s, s->points, halvings, &has_moved));
    return has_moved ? descend_and_poll(s) : FDDE_OK;
}

/* An unknown that ran off to infinity, as K in 1 - x/K can, may come back from the other side. */
static fdde_status mirror_lost(minimiser *s, bool *is_lost)
{
    size_t n = s->objective->unknown_count;
    const fdi_jacobian *jacobian = &s->descent->jacobian;
    FDI_TRY(fdi_jacobian_update(&s->descent->jacobian, s->objective, s->best));
    s->count = 0;
    for (size_t j = 0; j < n; j++) {
        if (jacobian->columns[j].norm * fdi_jacobian_scale(jacobian, j) >
            LOST_SHARE * s->best->norm)
            continue;
        *is_lost = true;
        add_move(s, j, -s->best->x[j] / 100);
    }
    bool has_moved = false;
    for (size_t i = 0; i < fdi_size_min(s->count, s->objective->fitter->restarts); i++)
        FDI_TRY(try_point(s, i, &has_moved));
    return has_moved ? descend_and_poll(s) : FDDE_OK;
}

/* Other signs are a last resort, for when the model fails or an unknown has lost its effect. */
static fdde_status search_elsewhere(minimiser *s)
{
    FDI_TRY(restart(s, false));
    FDI_TRY(lengthen(s));
    bool is_lost = isinf(s->best->norm);
    if (!is_lost)
        FDI_TRY(mirror_lost(s, &is_lost));
    return is_lost ? restart(s, true) : FDDE_OK;
}

/* An estimate that only noise keeps from its bound is put on it. */
static fdde_status snap_to_bounds(minimiser *s)
{
    FDI_TRY(fdi_jacobian_update(&s->descent->jacobian, s->objective, s->best));
    double noise = 10 * fdi_objective_noise(s->objective, s->best->norm);
    for (size_t j = 0; j < s->objective->unknown_count; j++) {
        const fdi_bounds *bounds = &s->objective->bounds[j];
        double x = s->best->x[j], derivative = s->descent->jacobian.columns[j].norm;
        double bound = x - bounds->low < bounds->high - x ? bounds->low : bounds->high;
        if (x == bound || derivative == 0 || !(fabs(x - bound) * derivative < noise))
            continue;
        fdi_point_copy(s->objective, &s->candidate, s->best);
        s->candidate.x[j] = bound;
        FDI_TRY(fdi_point_evaluate(s->objective, &s->candidate));
        if (s->candidate.norm <= s->best->norm + noise)
            fdi_point_copy(s->objective, s->best, &s->candidate);
    }
    return FDDE_OK;
}

static fdde_status explore(minimiser *s)
{
    bool is_global = s->objective->fitter->restarts > 0;
    if (isfinite(s->best->norm))
        FDI_TRY(fdi_descend(s->descent, s->best, 1));
    if (is_global)
        FDI_TRY(rescale(s));
    if (isfinite(s->best->norm))
        FDI_TRY(descend_and_poll(s));
    return is_global ? search_elsewhere(s) : FDDE_OK;
}

static fdde_status polish(minimiser *s)
{
    double rtol = s->objective->options.rtol;
    s->is_rough = false;
    FDI_TRY(anchor(s));
    return isfinite(s->best->norm) && rtol != s->objective->options.rtol ? descend_and_poll(s)
                                                                         : FDDE_OK;
}

static fdde_status begin_search(minimiser *s, fdi_descent *descent, fdi_point *best)
{
    fdi_objective *objective = descent->objective;
    size_t n = objective->unknown_count;
    size_t room = fdi_size_max(2 * scatter_size(objective),
                               2 * n * (FDI_COUNT(NEAR_MOVES) + FDI_COUNT(FAR_FACTORS)));
    *s = (minimiser){.descent = descent,
                     .objective = objective,
                     .best = best,
                     .candidate = fdi_point_make(objective),
                     .points = fdi_objective_doubles(objective, room, n),
                     .norms = fdi_objective_doubles(objective, room, 1),
                     .factor = 1};
    return objective->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

fdde_status fdi_minimise_by_differences(fdi_descent *descent, fdi_point *best)
{
    minimiser s;
    FDI_TRY(begin_search(&s, descent, best));
    descent->objective->is_differentiable = descent->jacobian.is_current = false;
    FDI_TRY(descend_and_poll(&s));
    return snap_to_bounds(&s);
}

fdde_status fdi_minimise(fdi_descent *descent, fdi_point *best)
{
    fdi_objective *objective = descent->objective;
    size_t n = objective->unknown_count;
    minimiser s;
    FDI_TRY(begin_search(&s, descent, best));
    s.is_rough = n > 0;
    descent->jacobian.is_current = false;
    for (size_t j = 0; j < n; j++)
        best->x[j] = fdi_objective_start(objective, j);
    FDI_TRY(anchor(&s));
    fdde_status first_failure = objective->predictor.failure;
    char first_message[FDI_MESSAGE_SIZE];
    fdi_format(first_message, sizeof first_message, "%s", objective->predictor.failure_message);

    if (n > 0)
        FDI_TRY(explore(&s));
    if (isinf(best->norm))
        return FDI_FAIL(first_failure, "the model fails at its starting values: %s", first_message);
    FDI_TRY(polish(&s));
    if (isinf(best->norm))
        return FDI_FAIL(objective->predictor.failure,
                        "the model fails at the best values found: %s",
                        objective->predictor.failure_message);
    return snap_to_bounds(&s);
}
