/* One try at fitting one piece, by interpolation at Chebyshev's points. */
#include "fuzzy/fit.h"

#include <float.h>
#include <math.h>

/* The coefficients between FDI_MAX_PIECE_DEGREE and ORDER must vanish, which is the test of a fit.
 */
enum {
    ORDER = 24,
    NODES = ORDER + 1
};

/* cos(j pi / ORDER) */
static const double COSINES[NODES] = {1.0,
                                      0.9914448613738104,
                                      0.9659258262890683,
                                      0.9238795325112867,
                                      0.8660254037844387,
                                      0.7933533402912352,
                                      0.7071067811865476,
                                      0.6087614290087207,
                                      0.5,
                                      0.3826834323650898,
                                      0.25881904510252074,
                                      0.13052619222005157,
                                      0.0,
                                      -0.13052619222005157,
                                      -0.25881904510252074,
                                      -0.3826834323650898,
                                      -0.5,
                                      -0.6087614290087207,
                                      -0.7071067811865476,
                                      -0.7933533402912352,
                                      -0.8660254037844387,
                                      -0.9238795325112867,
                                      -0.9659258262890683,
                                      -0.9914448613738104,
                                      -1.0};

typedef struct nodes {
    fdi_piece_point places[NODES]; /* of the rounded arguments, where the samples really lie */
    fdi_side_values samples[NODES];
} nodes;

static double node_argument(const fdi_piece *piece, size_t j)
{
    return fdi_piece_argument(piece, (1 - COSINES[j]) / 2);
}

static fdde_status take_samples(const fdi_source *source, const fdi_piece *piece, nodes *taken)
{
    for (size_t j = 0; j < NODES; j++) {
        double at = node_argument(piece, j);
        taken->places[j] = fdi_piece_place(piece, at);
        FDI_TRY(source->sample(source->context, at, &taken->samples[j]));
    }
    return FDDE_OK;
}

/* What the rounding of the argument does to the values. The calmer half gives the slope, so that a
 * jump does not excuse itself. */
static double jitter(const fdi_source *source, const fdi_piece *piece, const nodes *taken, int side)
{
    double middle = taken->samples[ORDER / 2].value[side];
    double calmer = fmin(fabs(middle - piece->start[side]), fabs(piece->end[side] - middle));
    double size = fmax(fmax(fabs(piece->from), fabs(piece->to)), DBL_MIN);
    double slip = DBL_EPSILON * size + source->at_noise;
    return 2 * calmer * fmin(slip / (piece->to - piece->from), 16);
}

static double tolerance_of(const fdi_source *source, const nodes *taken, int side)
{
    double scale = source->least_scale[side];
    for (size_t j = 1; j < ORDER; j++)
        scale = taken->samples[j].scale[side] > scale ? taken->samples[j].scale[side] : scale;
    double tolerance = source->tolerance > 0 ? source->tolerance : 2e-15;
    double size = source->most_scale[side] > 0 ? fmin(scale, source->most_scale[side]) : scale;
    return tolerance * size + 2 * DBL_EPSILON * scale + 16 * DBL_TRUE_MIN;
}

/* The noise beside a vertical tangent would set the tolerance for all of a long piece. */
static bool is_unevenly_noisy(const fdi_source *source, const nodes *taken, int side)
{
    double range[FDI_SIDES] = {INFINITY, 0};
    for (size_t j = 1; j < ORDER; j++)
        fdi_range_include(range, taken->samples[j].scale[side]);
    return range[FDI_HIGH] > 64 * fmax(range[FDI_LOW], source->most_scale[side]);
}

/* Chebyshev's coefficients from the second on, of values that vanish at both ends. */
static void transform(const double values[NODES], double terms[NODES + 1])
{
    for (size_t k = 2; k <= ORDER; k++) {
        double sum = 0;
        for (size_t j = 1, angle = k; j < ORDER; j++) {
            size_t mirrored = (size_t)2 * ORDER - angle;
            sum += values[ORDER - j] * COSINES[angle < mirrored ? angle : mirrored];
            angle = k < mirrored ? angle + k : k - mirrored;
        }
        terms[k] = sum / (k == ORDER ? ORDER : ORDER / 2.0);
    }
}

static bool fit_side(const fdi_source *source, const nodes *taken, int side,
                     fdi_interpolant *result)
{
    fdi_piece *piece = &result->piece;
    piece->start[side] = taken->samples[0].value[side];
    piece->end[side] = taken->samples[ORDER].value[side];
    piece->bends[side] = result->bends[side];
    double tolerance = tolerance_of(source, taken, side) + jitter(source, piece, taken, side);
    result->tolerance[side] = tolerance;

    double bulges[NODES] = {0}, terms[NODES + 1] = {0};
    bool straight = true;
    for (size_t j = 1; j < ORDER; j++) {
        const fdi_side_values *sample = &taken->samples[j];
        bulges[j] = sample->value[side] - fdi_piece_value(piece, side, taken->places[j]);
        straight = straight && fabs(bulges[j]) <= 4 * DBL_EPSILON * sample->scale[side];
    }
    if (straight)
        return true;
    /* A polynomial's errors go with its largest value, and would swamp a far smaller one. */
    double start = fabs(piece->start[side]), end = fabs(piece->end[side]);
    if (source->relative[side] && fmax(start, end) > 64 * fmin(start, end))
        return false;
    if (source->may_be_steep && is_unevenly_noisy(source, taken, side))
        return false;
    transform(bulges, terms);
    size_t degree = ORDER;
    while (degree > 1 && fabs(terms[degree]) <= tolerance)
        terms[degree--] = 0;
    if (degree > FDI_MAX_PIECE_DEGREE)
        return false;
    /* T_k - T_(k-2) = -8 t (1 - t) U_(k-2) */
    for (size_t k = degree; k >= 2; k--) {
        terms[k] += terms[k + 2];
        result->bends[side][k - 2] = -8 * terms[k];
    }
    piece->bend_count[side] = degree - 1;
    return true;
}

static fdde_status try_piece(const fdi_source *source, fdi_piece empty, fdi_interpolant *result)
{
    nodes taken;
    FDI_TRY(take_samples(source, &empty, &taken));
    result->piece = empty;
    result->fits =
        fit_side(source, &taken, FDI_LOW, result) && fit_side(source, &taken, FDI_HIGH, result);
    return FDDE_OK;
}

fdde_status fdi_interpolate(const fdi_source *source, double from, double to,
                            fdi_interpolant *result)
{
    FDI_TRY(try_piece(source, (fdi_piece){.from = from, .to = to}, result));
    /* Over a short piece far from 0 and 1 the depth is as good as linear in the level. */
    bool depth_differs = source->over_levels && from > 0 && 4 * (to - from) > fmin(from, 1 - to);
    if (result->fits || !depth_differs)
        return FDDE_OK;
    return try_piece(source, (fdi_piece){.from = from, .to = to, .by_depth = true}, result);
}

bool fdi_interpolant_follows(const fdi_interpolant *whole, const fdi_piece *part)
{
    for (size_t j = 0; j < NODES; j++) {
        double at = node_argument(part, j);
        fdi_piece_point in_whole = fdi_piece_place(&whole->piece, at),
                        in_part = fdi_piece_place(part, at);
        for (int side = 0; side < FDI_SIDES; side++) {
            double gap = fdi_piece_value(&whole->piece, side, in_whole) -
                         fdi_piece_value(part, side, in_part);
            if (!(fabs(gap) <= 8 * whole->tolerance[side]))
                return false;
        }
    }
    return true;
}
