#include "analyse/stability/fold.h"

#include <string.h>

enum {
    TERMS = 2 * FDI_TRAIL_LENGTH,
    ITERATIONS = 8
};

/*
 * In sizes of the states: the tip of the square root is made straight, since it would magnify the
 * little that is uncertain in the fold's place into noise.
 */
static const double STRAIGHT_TIP = 1e-4;

/* In Newton's form, with each node twice. */
typedef struct polynomial {
    double nodes[TERMS], coefficients[TERMS];
    size_t terms;
} polynomial;

void fdi_trail_add(fdi_trail *trail, size_t order, double share, const double *x,
                   const double *tangent)
{
    size_t kept = fdi_size_min(trail->count, FDI_TRAIL_LENGTH - 1);
    memmove(trail->shares + 1, trail->shares, kept * sizeof share);
    memmove(trail->points + order, trail->points, kept * order * sizeof *x);
    memmove(trail->tangents + order, trail->tangents, kept * order * sizeof *x);
    trail->shares[0] = share;
    memcpy(trail->points, x, order * sizeof *x);
    memcpy(trail->tangents, tangent, order * sizeof *x);
    trail->count = kept + 1;
}

/* Hermite's polynomial of a state, or for `order` of the share, in the move of the leading state.
 */
static polynomial fit(const fdi_trail *trail, size_t order, size_t state)
{
    size_t leader = trail->leader;
    polynomial p = {.terms = 2 * trail->count};
    double *c = p.coefficients;
    for (size_t j = 0; j < p.terms; j++) {
        p.nodes[j] = trail->points[j / 2 * order + leader] - trail->points[leader];
        c[j] = state == order ? trail->shares[j / 2] : trail->points[j / 2 * order + state];
    }
    for (size_t degree = 1; degree < p.terms; degree++)
        for (size_t j = p.terms - 1; j >= degree; j--) {
            const double *tangent = trail->tangents + j / 2 * order;
            c[j] = degree == 1 && j % 2 ? (state == order ? 1 : tangent[state]) / tangent[leader]
                                        : (c[j] - c[j - 1]) / (p.nodes[j] - p.nodes[j - degree]);
        }
    return p;
}

typedef struct jet {
    double value, slope, curvature;
} jet;

static jet evaluate(const polynomial *p, size_t terms, double move)
{
    jet at = {0};
    for (size_t j = terms; j-- > 0;) {
        double factor = move - p->nodes[j];
        at = (jet){at.value * factor + p->coefficients[j], at.slope * factor + at.value,
                   at.curvature * factor + 2 * at.slope};
    }
    return at;
}

/* NaN unless the share has a maximum ahead. */
static double find_turn(const polynomial *share, size_t terms)
{
    double move = 0, change = 0;
    jet at = {0};
    for (int i = 0; i < ITERATIONS; i++) {
        at = evaluate(share, terms, move);
        change = at.slope / at.curvature;
        move -= change;
        if (fabs(change) <= 1e-9 * fabs(move))
            break;
    }
    bool is_ahead = move * share->coefficients[1] > 0;
    return is_ahead && at.curvature < 0 && fabs(change) <= 1e-9 * fabs(move) ? move : NAN;
}

/* How far before the turn the share is `goal`. Its distance from the top goes as the square of
 * that. */
static double find_arrival(const fdi_trail *trail, size_t order, double goal)
{
    polynomial share = fit(trail, order, order);
    double before = trail->turn, factor = 0;
    for (int i = 0;
         i < ITERATIONS && fabs(before) > 1e-3 * fabs(trail->turn) && fabs(factor - 1) > 1e-7;
         i++) {
        double there = evaluate(&share, share.terms, trail->turn - before).value;
        factor = sqrt((trail->fold - goal) / (trail->fold - there));
        before *= factor;
    }
    return before;
}

static size_t find_leader(const fdi_trail *trail, const fdi_rest *rest)
{
    size_t leader = 0;
    for (size_t i = 1; i < rest->order; i++)
        if (fabs(trail->tangents[i]) / fdi_rest_size(rest, trail->points, i) >
            fabs(trail->tangents[leader]) / fdi_rest_size(rest, trail->points, leader))
            leader = i;
    return leader;
}

bool fdi_trail_find_fold(fdi_trail *trail, const fdi_rest *rest)
{
    trail->leader = find_leader(trail, rest);
    polynomial share = fit(trail, rest->order, rest->order);
    trail->turn = find_turn(&share, share.terms);
    trail->fold = evaluate(&share, share.terms, trail->turn).value;
    return isfinite(trail->fold);
}

double fdi_trail_advance(const fdi_trail *trail, size_t order, double move, double *x)
{
    for (size_t i = 0; i < order; i++) {
        polynomial state = fit(trail, order, i);
        x[i] = evaluate(&state, state.terms, move).value;
    }
    polynomial share = fit(trail, order, order);
    return evaluate(&share, share.terms, move).value;
}

void fdi_trail_extrapolate(const fdi_trail *trail, const fdi_rest *rest, double share, double *x)
{
    size_t n = rest->order;
    double before = share < trail->fold ? find_arrival(trail, n, share) : 0;
    double tip = STRAIGHT_TIP * fdi_rest_size(rest, trail->points, trail->leader);
    before *= fmin(fabs(before) / fmin(tip, 0.1 * fabs(trail->turn)), 1);
    (void)fdi_trail_advance(trail, n, trail->turn - before, x);
}

double fdi_trail_error(const fdi_trail *trail, const fdi_rest *rest)
{
    if (trail->count < FDI_TRAIL_LENGTH)
        return INFINITY;
    size_t n = rest->order;
    polynomial share = fit(trail, n, n);
    /* Points that are close together would magnify their rounding. */
    for (size_t j = 2; j < TERMS; j += 2)
        if (!((share.nodes[j - 2] - share.nodes[j]) / trail->turn > 0.5))
            return INFINITY;
    double rough_turn = find_turn(&share, TERMS - 2), error = 0;
    for (size_t i = 0; i < n; i++) {
        polynomial state = fit(trail, n, i);
        double gap = evaluate(&state, TERMS, trail->turn).value -
                     evaluate(&state, TERMS - 2, rough_turn).value;
        error =
            isnan(gap) ? INFINITY : fmax(error, fabs(gap) / fdi_rest_size(rest, trail->points, i));
    }
    return error;
}
