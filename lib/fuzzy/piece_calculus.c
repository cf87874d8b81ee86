#include "fuzzy/piece.h"
#include "numeric/quadrature.h"

#include <math.h>

fdi_rise_sums fdi_piece_integrate(const fdi_piece *piece, int side, double t_end, double unit)
{
    double width = piece->to - piece->from;
    if (!piece->by_depth && piece->bend_count[side] == 0) {
        double rise = fdi_piece_rise(piece, side, t_end) / unit, area = width * t_end * rise;
        return (fdi_rise_sums){area / 2, area * rise / 3, area * t_end / 3};
    }
    double deepest = piece->by_depth ? fdi_depth_of(piece->from) : 0;
    double depths = piece->by_depth ? deepest - fdi_depth_of(piece->to) : 0;
    int panels = 4 + (int)(2 * depths);
    fdi_rise_sums sums = {0};
    for (int panel = 0; panel < panels; panel++) {
        for (size_t i = 0; i < FDI_GAUSS_12.count; i++) {
            fdi_quadrature_node node = fdi_panel_node(&FDI_GAUSS_12, t_end / panels, panel, i);
            double t = node.x, depth = deepest - t * depths;
            double speed = piece->by_depth ? 2 * depth * exp(-depth * depth) * depths : width;
            double rise = fdi_piece_rise(piece, side, t) / unit;
            double area = node.weight * speed * rise;
            sums.plain += area;
            sums.squared += area * rise;
            sums.times_t += area * t;
        }
    }
    return sums;
}

/* In Chebyshev's polynomials of the first kind, over [-1, 1]. */
typedef struct series {
    double terms[FDI_MAX_PIECE_DEGREE + 2];
    size_t degree;
} series;

/* Up to a constant, from 8 t (1 - t) U_k = T_k - T_(k+2). */
static series series_of(const fdi_piece *piece, int side)
{
    series sum = {.degree = piece->bend_count[side] + 1};
    sum.terms[1] = (piece->end[side] - piece->start[side]) / 2;
    for (size_t k = 0; k < piece->bend_count[side]; k++) {
        sum.terms[k] += piece->bends[side][k] / 8;
        sum.terms[k + 2] -= piece->bends[side][k] / 8;
    }
    return sum;
}

/* Up to a positive factor, which keeps repeated derivatives from overflowing. */
static series derivative_of(const series *sum)
{
    series derivative = {.degree = sum->degree - 1};
    for (size_t k = sum->degree; k > 0; k--)
        derivative.terms[k - 1] = derivative.terms[k + 1] + (double)k / 256 * sum->terms[k];
    derivative.terms[0] /= 2;
    return derivative;
}

static bool is_positive(const series *sum, double x)
{
    double value = 0, previous = 0;
    for (size_t k = sum->degree; k > 0; k--) {
        double next = sum->terms[k] + 2 * x * value - previous;
        previous = value;
        value = next;
    }
    return sum->terms[0] + x * value - previous > 0;
}

static bool keeps_sign(const series *sum)
{
    double swing = 0;
    for (size_t k = 1; k <= sum->degree; k++)
        swing += fabs(sum->terms[k]);
    return fabs(sum->terms[0]) >= swing;
}

/* A polynomial changes sign at most once between those places where its derivative does. */
static size_t sign_changes(const series *sum, double roots[FDI_MAX_PIECE_DEGREE])
{
    if (keeps_sign(sum))
        return 0;
    series derivative = derivative_of(sum);
    double turns[FDI_MAX_PIECE_DEGREE];
    size_t turn_count = sign_changes(&derivative, turns), count = 0;
    for (size_t i = 0; i <= turn_count; i++) {
        double left = i > 0 ? turns[i - 1] : -1, right = i < turn_count ? turns[i] : 1;
        bool rises = is_positive(sum, right);
        if (is_positive(sum, left) == rises)
            continue;
        double *root = &roots[count++];
        while (fdi_bisect(left, right, 0x1p-50, root))
            *(is_positive(sum, *root) == rises ? &right : &left) = *root;
    }
    return count;
}

size_t fdi_piece_turns(const fdi_piece *piece, int side, double turns[FDI_MAX_PIECE_DEGREE])
{
    series sum = series_of(piece, side), derivative = derivative_of(&sum);
    size_t count = sign_changes(&derivative, turns);
    for (size_t i = 0; i < count; i++)
        turns[i] = (turns[i] + 1) / 2;
    return count;
}
