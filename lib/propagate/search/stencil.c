#include "propagate/search/stencil.h"

#include "base/compare.h"

#include <math.h>
#include <stdbool.h>

/* A centred stencil is the more accurate, so it is kept unless the other is this much smoother. */
static const double CENTRAL_BIAS = 3;

/*
 * A kink in the gap displaces one of its samples from the course of the others, and each term of
 * Newton's form implies such a displacement. With a kink it stays the same from term to term. If it
 * falls to this share, a function that may be smooth is, and the terms themselves give the error.
 */
static const double SMOOTH_DECAY = 0.05, SMOOTH_MARGIN = 8;

/* A kink in the middle displaces both samples, and hides more. Terms this low rule one out. */
static const double KINK_MARGIN = 8, KINK_DECAY = 0.01;

enum {
    PIECES = 4, /* a gap that is worth trusting has no two turning points in one of these */
    NEWTON_STEPS = 3
};

void fdi_stencil_prepare(fdi_stencil *stencil)
{
    for (size_t k = 1; k < stencil->count; k++)
        for (size_t i = 0; i + k < stencil->count; i++)
            stencil->by_distance[k][i] = 1 / (stencil->u[i + k] - stencil->u[i]);
}

/* The height of the tent that the chords beside the gap would form: no kink rises above it. */
static double tent_height(const fdi_stencil *s, const double *chords)
{
    double before = s->gap > 0 ? fabs(chords[s->gap - 1] - chords[s->gap]) : INFINITY;
    double after = s->gap + 2 < s->count ? fabs(chords[s->gap + 1] - chords[s->gap]) : INFINITY;
    return isinf(before + after) ? 2 * fdi_smaller(before, after) : fdi_larger(before, after) / 2;
}

/* Turns Newton's form into powers of u. */
static void expand(const double *terms, const double *nodes, fdi_local_polynomial *p)
{
    double *c = p->coefficients;
    for (size_t k = 0; k <= p->degree; k++)
        c[k] = terms[k];
    for (size_t k = p->degree; k-- > 0;)
        for (size_t i = k; i < p->degree; i++)
            c[i] -= nodes[k] * c[i + 1];
}

/* `row` holds the divided differences of order k, and the stencil so far starts at `first`. */
static bool extends_downward(const fdi_stencil *s, const double *row, size_t first, size_t k)
{
    if (first == 0 || first + k == s->count)
        return first > 0;
    double below = fabs(row[first - 1]), above = fabs(row[first]);
    bool is_below_nearer = 0.5 - s->u[first - 1] < s->u[first + k] - 0.5;
    return is_below_nearer ? below <= CENTRAL_BIAS * above : CENTRAL_BIAS * below < above;
}

/* How the newest term of Newton's form bears on the gap. */
typedef struct term_bounds {
    double size, displacement;
} term_bounds;

void fdi_stencil_interpolate(const fdi_stencil *stencil, const double *values, double enough,
                             double accepted, fdi_local_polynomial *polynomial)
{
    const fdi_stencil *s = stencil;
    double row[FDI_STENCIL_NODES], terms[FDI_STENCIL_NODES], nodes[FDI_STENCIL_NODES];
    for (size_t i = 0; i + 1 < FDI_STENCIL_NODES; i++)
        row[i] = i + 1 < s->count ? (values[i + 1] - values[i]) * s->by_distance[1][i] : 0;
    terms[0] = values[s->gap];
    terms[1] = row[s->gap];
    nodes[0] = 0;
    nodes[1] = 1;
    double tent = FDI_CUSP_FACTOR * tent_height(s, row), at_middle = 0.25, at_ends[] = {1, 1};
    double least = INFINITY, quadratic = 0, earlier = 0;
    term_bounds previous = {INFINITY, INFINITY};
    polynomial->degree = 1;
    polynomial->error = tent;
    for (size_t k = 2, first = s->gap; k < s->count && polynomial->error > enough; k++) {
        for (size_t i = 0; i + k < s->count; i++)
            row[i] = (row[i + 1] - row[i]) * s->by_distance[k][i];
        bool is_downward = extends_downward(s, row, first, k);
        first -= is_downward;
        terms[k] = row[first];
        nodes[k] = s->u[is_downward ? first : first + k];
        at_ends[0] *= fabs(nodes[k]);
        at_ends[1] *= fabs(nodes[k] - 1);
        term_bounds term = {fabs(terms[k]) * at_middle * fdi_remoteness(nodes[k], k),
                            fabs(terms[k]) * fdi_larger(at_ends[0], at_ends[1])};
        quadratic = k == 2 ? term.displacement : quadratic;
        /* A term can vanish by chance, so two in a row measure the error, and three a kink. */
        double size = fdi_larger(term.size, previous.size);
        double displacement = fdi_larger(term.displacement, previous.displacement);
        bool is_smooth = s->may_be_smooth && displacement < SMOOTH_DECAY * quadratic &&
                         SMOOTH_MARGIN * size <= accepted;
        displacement = fdi_larger(displacement, earlier);
        double margin = displacement > KINK_DECAY * quadratic ? KINK_MARGIN : FDI_CUSP_FACTOR;
        double error =
            is_smooth ? SMOOTH_MARGIN * size : fdi_smaller(tent + size, margin * displacement);
        if (error < least) {
            polynomial->error = least = error;
            polynomial->degree = k;
        }
        earlier = k > 3 ? previous.displacement : 0;
        previous = term;
        at_middle *= fabs(0.5 - nodes[k]);
    }
    expand(terms, nodes, polynomial);
}

typedef struct jet {
    double value, slope, half_curvature;
} jet;

static jet jet_at(const double *c, size_t degree, double u)
{
    jet j = {c[degree], 0, 0};
    for (size_t k = degree; k-- > 0;)
        j = (jet){j.value * u + c[k], j.slope * u + j.value, j.half_curvature * u + j.slope};
    return j;
}

double fdi_local_polynomial_peak(const fdi_local_polynomial *polynomial, double sign, double margin,
                                 double *at)
{
    double c[FDI_STENCIL_NODES] = {0}, slopes[PIECES + 1] = {0}, peak = -INFINITY;
    size_t degree = polynomial->degree > 2 ? polynomial->degree : 2;
    for (size_t k = 0; k <= polynomial->degree; k++)
        c[k] = sign * polynomial->coefficients[k];
    c[1] += 4 * margin;
    c[2] -= 4 * margin;
    for (size_t k = degree; k > 0; k--)
        for (size_t i = 0; i <= PIECES; i++)
            slopes[i] = slopes[i] * ((double)i / PIECES) + (double)k * c[k];
    for (size_t i = 0; i < PIECES; i++) {
        if (!(slopes[i] > 0 && slopes[i + 1] <= 0))
            continue;
        double from = (double)i / PIECES, to = from + 1.0 / PIECES;
        double u = from + slopes[i] / (slopes[i] - slopes[i + 1]) / PIECES;
        jet j = jet_at(c, degree, u);
        for (size_t step = 1; step < NEWTON_STEPS && j.half_curvature < 0; step++) {
            u = fdi_smaller(fdi_larger(u - j.slope / (2 * j.half_curvature), from), to);
            j = jet_at(c, degree, u);
        }
        if (j.value > peak) {
            peak = j.value;
            *at = u;
        }
    }
    return peak;
}
