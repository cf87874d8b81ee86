#include "analyse/stability/predictor.h"

#include <string.h>

enum {
    TERMS = 2 * FDI_PREDICTOR_LENGTH,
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

void fdi_predictor_add(fdi_predictor *predictor, size_t order, double share, const double *x,
                       const double *tangent)
{
    size_t kept = fdi_size_min(predictor->count, FDI_PREDICTOR_LENGTH - 1);
    memmove(predictor->shares + 1, predictor->shares, kept * sizeof share);
    memmove(predictor->points + order, predictor->points, kept * order * sizeof *x);
    memmove(predictor->tangents + order, predictor->tangents, kept * order * sizeof *x);
    predictor->shares[0] = share;
    memcpy(predictor->points, x, order * sizeof *x);
    memcpy(predictor->tangents, tangent, order * sizeof *x);
    predictor->count = kept + 1;
}

/* Hermite's polynomial of a state, or for `order` of the share, in the lead state's move. */
static polynomial fit(const fdi_predictor *predictor, size_t order, size_t state)
{
    size_t lead_state = predictor->lead_state;
    polynomial p = {.terms = 2 * predictor->count};
    double *c = p.coefficients;
    for (size_t j = 0; j < p.terms; j++) {
        p.nodes[j] = predictor->points[j / 2 * order + lead_state] - predictor->points[lead_state];
        c[j] = state == order ? predictor->shares[j / 2] : predictor->points[j / 2 * order + state];
    }
    for (size_t degree = 1; degree < p.terms; degree++)
        for (size_t j = p.terms - 1; j >= degree; j--) {
            const double *tangent = predictor->tangents + j / 2 * order;
            c[j] = degree == 1 && j % 2
                       ? (state == order ? 1 : tangent[state]) / tangent[lead_state]
                       : (c[j] - c[j - 1]) / (p.nodes[j] - p.nodes[j - degree]);
        }
    return p;
}

typedef struct taylor_terms {
    double value, slope, curvature;
} taylor_terms;

static taylor_terms evaluate(const polynomial *p, size_t terms, double move)
{
    taylor_terms at = {0};
    for (size_t j = terms; j-- > 0;) {
        double factor = move - p->nodes[j];
        at = (taylor_terms){at.value * factor + p->coefficients[j], at.slope * factor + at.value,
                            at.curvature * factor + 2 * at.slope};
    }
    return at;
}

/* NaN unless the share has a maximum ahead. */
static double find_turn(const polynomial *share, size_t terms)
{
    double move = 0, change = 0;
    taylor_terms at = {0};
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

/* How far before the turn the share is `goal`. Its gap to the top goes as that squared. */
static double find_distance_to_turn(const fdi_predictor *predictor, size_t order, double goal)
{
    polynomial share = fit(predictor, order, order);
    double before = predictor->turn, factor = 0;
    for (int i = 0;
         i < ITERATIONS && fabs(before) > 1e-3 * fabs(predictor->turn) && fabs(factor - 1) > 1e-7;
         i++) {
        double there = evaluate(&share, share.terms, predictor->turn - before).value;
        factor = sqrt((predictor->fold - goal) / (predictor->fold - there));
        before *= factor;
    }
    return before;
}

static size_t find_lead_state(const fdi_predictor *predictor, const fdi_steady *steady)
{
    size_t lead_state = 0;
    for (size_t i = 1; i < steady->order; i++)
        if (fabs(predictor->tangents[i]) / fdi_steady_size(steady, predictor->points, i) >
            fabs(predictor->tangents[lead_state]) /
                fdi_steady_size(steady, predictor->points, lead_state))
            lead_state = i;
    return lead_state;
}

bool fdi_predictor_find_fold(fdi_predictor *predictor, const fdi_steady *steady)
{
    predictor->lead_state = find_lead_state(predictor, steady);
    polynomial share = fit(predictor, steady->order, steady->order);
    predictor->turn = find_turn(&share, share.terms);
    predictor->fold = evaluate(&share, share.terms, predictor->turn).value;
    return isfinite(predictor->fold);
}

double fdi_predictor_advance(const fdi_predictor *predictor, size_t order, double move, double *x)
{
    for (size_t i = 0; i < order; i++) {
        polynomial state = fit(predictor, order, i);
        x[i] = evaluate(&state, state.terms, move).value;
    }
    polynomial share = fit(predictor, order, order);
    return evaluate(&share, share.terms, move).value;
}

void fdi_predictor_extrapolate(const fdi_predictor *predictor, const fdi_steady *steady,
                               double share, double *x)
{
    size_t n = steady->order;
    double before = share < predictor->fold ? find_distance_to_turn(predictor, n, share) : 0;
    double tip = STRAIGHT_TIP * fdi_steady_size(steady, predictor->points, predictor->lead_state);
    before *= fmin(fabs(before) / fmin(tip, 0.1 * fabs(predictor->turn)), 1);
    (void)fdi_predictor_advance(predictor, n, predictor->turn - before, x);
}

double fdi_predictor_error(const fdi_predictor *predictor, const fdi_steady *steady)
{
    if (predictor->count < FDI_PREDICTOR_LENGTH)
        return INFINITY;
    size_t n = steady->order;
    polynomial share = fit(predictor, n, n);
    /* Points that are close together would magnify their rounding. */
    for (size_t j = 2; j < TERMS; j += 2)
        if (!((share.nodes[j - 2] - share.nodes[j]) / predictor->turn > 0.5))
            return INFINITY;
    double rough_turn = find_turn(&share, TERMS - 2), error = 0;
    for (size_t i = 0; i < n; i++) {
        polynomial state = fit(predictor, n, i);
        double gap = evaluate(&state, TERMS, predictor->turn).value -
                     evaluate(&state, TERMS - 2, rough_turn).value;
        error = isnan(gap) ? INFINITY
                           : fmax(error, fabs(gap) / fdi_steady_size(steady, predictor->points, i));
    }
    return error;
}
