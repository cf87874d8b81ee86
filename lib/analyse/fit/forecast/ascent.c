#include "analyse/fit/forecast/ascent.h"

#include "analyse/fit/forecast/step.h"
#include "numeric/linear_algebra.h"

#include <math.h>
#include <string.h>

enum {
    MAX_STEPS = 1500,
    MAX_STALLS = 4,
    MAX_SHRINKS = 12
};
static const double FIRST_RADIUS = 1.2, LARGEST_RADIUS = 2, RESET_RADIUS = 0.05, LAST_LENGTH = 0.01;
/* Of the tolerance: what a step may leave in doubt, and what it may promise without curvature. */
static const double DOUBT_SHARE = 0.2, IMBALANCE_SHARE = 2;
/* A start is given up if its rise is above so many times the limit. */
static const double FAR_OUTSIDE = 9;

static fdi_region_sample make_sample(fdi_arena *arena, size_t n)
{
    double *values = fdi_arena_allocate(arena, n + 3, n * sizeof *values);
    return values ? (fdi_region_sample){0, 0, values, values + n, values + 2 * n, values + 3 * n}
                  : (fdi_region_sample){0};
}

fdi_ascent fdi_ascent_make(fdi_arena *arena, size_t size)
{
    return (fdi_ascent){.fallback = fdi_arena_allocate(arena, size, sizeof(double)),
                        .curvature = fdi_arena_allocate(arena, size, size * sizeof(double)),
                        .at = make_sample(arena, size),
                        .trial = make_sample(arena, size)};
}

void fdi_ascent_begin(fdi_ascent *ascent)
{
    ascent->at.rise = INFINITY;
    ascent->multiplier = NAN;
    ascent->radius = FIRST_RADIUS;
    ascent->value = ascent->value_at_reset = -INFINITY;
    ascent->error = INFINITY;
    ascent->steps = ascent->stalls = 0;
    ascent->held = SIZE_MAX;
    ascent->is_done = false;
}

static void add_square(double *matrix, double factor, const double *vector, size_t n)
{
    for (size_t i = 0; i < n; i++)
        fdi_add_multiple(matrix + i * n, factor * vector[i], vector, n);
}

/* The BFGS update, which copes with kinks, or the symmetric rank-one where that does not apply. */
static void learn_curvature(fdi_ascent *a, const fdi_ascent_domain *domain)
{
    size_t n = domain->size;
    double *move = domain->work, *change = move + n, *foreseen = change + n;
    for (size_t j = 0; j < n; j++) {
        move[j] = a->trial.x[j] - a->at.x[j];
        change[j] = a->multiplier * (a->trial.rise_gradient[j] - a->at.rise_gradient[j]) -
                    (a->trial.gradient[j] - a->at.gradient[j]);
    }
    for (size_t j = 0; j < n; j++)
        foreseen[j] = a->multiplier * fdi_dot(a->at.rise_hessian + j * n, move, n) +
                      fdi_dot(a->curvature + j * n, move, n);
    double seen = fdi_dot(change, move, n), expected = fdi_dot(foreseen, move, n);
    if (seen > 4 * expected && expected > 0 && a->multiplier > 0) {
        add_square(a->curvature, 1 / seen, change, n);
        add_square(a->curvature, -1 / expected, foreseen, n);
        return;
    }
    fdi_add_multiple(change, -1, foreseen, n);
    double miss = seen - expected, sizes = fdi_dot(change, change, n) * fdi_dot(move, move, n);
    if (miss * miss > 1e-4 * sizes && sizes > 0)
        add_square(a->curvature, 1 / miss, change, n);
}

static double excess_of(const fdi_ascent *a, double rise)
{
    return fmax(rise - a->limit, 0);
}

static void accept_trial(fdi_ascent *a)
{
    fdi_region_sample spare = a->at;
    a->at = a->trial;
    a->trial = spare;
}

static void judge_trial(fdi_ascent *a, const fdi_ascent_domain *domain)
{
    double gain = a->trial.value - a->at.value -
                  a->penalty * (excess_of(a, a->trial.rise) - excess_of(a, a->at.rise));
    /* An overshoot of the edge is mended by the next step, at the price of the multiplier. */
    double mended = a->trial.value - a->at.value - a->multiplier * (a->trial.rise - a->at.rise);
    bool is_near = a->multiplier > 0 &&
                   fabs(a->trial.rise - a->limit) < 0.2 * a->limit * a->length &&
                   fabs(a->at.rise - a->limit) < 0.2 * a->limit * a->length;
    if (a->trial.rise < FAR_OUTSIDE * a->limit && a->length > 1e-7)
        learn_curvature(a, domain);
    if (isinf(a->trial.rise) || !(gain > 0.05 * a->promise || (is_near && mended > 0))) {
        a->radius = fmin(a->radius, a->length) / 4;
        return;
    }
    if (gain > 0.5 * a->promise)
        a->radius = fmin(fmax(a->radius, 2 * a->length), LARGEST_RADIUS);
    accept_trial(a);
}

/* Shrinks the trust region until the models promise a gain, counting the way back inside as one. */
static fdi_ascent_step choose_step(fdi_ascent *a, const fdi_ascent_domain *domain)
{
    for (int shrinks = 0;; shrinks++) {
        fdi_ascent_step step = fdi_ascent_choose_step(a, domain);
        double return_gain = excess_of(a, a->at.rise) - excess_of(a, step.rise);
        a->multiplier = step.multiplier;
        a->penalty = fmax(2 * step.multiplier, 0.1 * step.steepness / a->limit);
        if (return_gain > 0.1 * excess_of(a, a->at.rise) && a->at.rise > a->limit * (1 + 1e-6))
            a->penalty = fmax(a->penalty, (a->tolerance - 2 * step.gain) / return_gain);
        a->promise = step.gain + a->penalty * return_gain;
        a->length = step.length;
        if (a->promise > 0 || step.doubt <= DOUBT_SHARE * a->tolerance || shrinks == MAX_SHRINKS)
            return step;
        a->radius = fmin(a->radius, step.length) / 4;
    }
}

/*
 * Steps also become small at a kink or a jump, as where a dose's time passes an output's. Those
 * mostly lie across one axis, so each is held in turn. Returns false once a round gains nothing.
 */
static bool hold_next_axis(fdi_ascent *a, size_t n)
{
    if (a->held == SIZE_MAX) {
        if (a->at.value <= a->value_at_reset + a->tolerance / 2)
            return false;
        a->value_at_reset = a->at.value;
    }
    a->held = a->held + 1 < n ? a->held + 1 : SIZE_MAX;
    a->stalls = 0;
    a->radius = RESET_RADIUS;
    memset(a->curvature, 0, n * n * sizeof *a->curvature);
    return true;
}

static bool is_inside(const fdi_ascent *a, const fdi_ascent_domain *domain, double rise)
{
    return rise <= a->limit * (1 + 1e-7) + 10 * domain->noise;
}

/* The last step is not evaluated, so a long one is not taken: it may end outside the region. */
static void finish(fdi_ascent *a, const fdi_ascent_domain *domain, const fdi_ascent_step *step)
{
    a->is_done = true;
    a->value = a->at.value + step->gain;
    a->error = step->doubt + step->multiplier * domain->noise;
    /* After a stall, even a short one may cross a jump. */
    if (isfinite(a->value_at_reset))
        memcpy(a->trial.x, a->at.x, domain->size * sizeof(double));
    if (step->length > LAST_LENGTH) {
        memcpy(a->trial.x, a->at.x, domain->size * sizeof(double));
        a->value = a->at.value;
        a->error += fabs(step->gain);
    }
}

/* Returns false if it must be called again. */
static bool propose(fdi_ascent *a, const fdi_ascent_domain *domain)
{
    fdi_ascent_step step = choose_step(a, domain);
    for (size_t j = 0; j < domain->size; j++) {
        double low = domain->lows[j], high = domain->highs[j], x = a->at.x[j], move = step.move[j];
        a->trial.x[j] = move <= low - x ? low : move >= high - x ? high : x + move;
    }
    double tolerance = a->tolerance + step.multiplier * domain->noise;
    double curvature = fmax(2 * step.multiplier * a->limit, a->spread);
    bool can_end =
        step.length <= LAST_LENGTH
            ? is_inside(a, domain, step.rise)
            : a->at.rise <= a->limit * (1 + LAST_LENGTH * LAST_LENGTH) + 10 * domain->noise &&
                  fabs(step.gain) <= DOUBT_SHARE * tolerance;
    bool is_small = can_end && step.doubt <= DOUBT_SHARE * tolerance;
    bool is_balanced = step.imbalance * step.imbalance <= IMBALANCE_SHARE * tolerance * curvature ||
                       step.imbalance <= DOUBT_SHARE * tolerance;
    a->stalls = is_small ? a->stalls + 1 : 0;
    if (is_small && (is_balanced || a->stalls >= MAX_STALLS)) {
        if ((!is_balanced || a->held != SIZE_MAX) && hold_next_axis(a, domain->size))
            return false;
        finish(a, domain, &step);
    } else if (a->steps >= MAX_STEPS) {
        memcpy(a->trial.x, a->at.x, domain->size * sizeof(double));
        a->value = is_inside(a, domain, a->at.rise) ? a->at.value : -INFINITY;
        a->is_done = true;
    }
    return true;
}

void fdi_ascent_advance(fdi_ascent *ascent, const fdi_ascent_domain *domain)
{
    bool has_point = isfinite(ascent->at.rise);
    ascent->steps++;
    if (has_point) {
        judge_trial(ascent, domain);
    } else if (ascent->trial.rise <= FAR_OUTSIDE * ascent->limit + 10 * domain->noise) {
        accept_trial(ascent);
    } else {
        memcpy(ascent->trial.x, ascent->fallback, domain->size * sizeof(double));
        ascent->is_done = ascent->steps > 1;
        return;
    }
    while (!propose(ascent, domain))
        continue;
}
