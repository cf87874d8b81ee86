/*
 * One piece of a curve: two polynomials over a range of one argument. For a number they are the
 * ends of the cut against the level; for a set the first is the grade against x.
 *
 * As t runs from 0 to 1, a side is  start + t (end - start) + t (1 - t) sum bends[k] U_k(2t - 1),
 * with Chebyshev's polynomials of the second kind. So it is exact at both ends, and a straight
 * side has no bends.
 */
#ifndef FDI_FUZZY_PIECE_H
#define FDI_FUZZY_PIECE_H

#include "base/compare.h"
#include "fuzzy/side.h"
#include "numeric/roots.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    FDI_MAX_PIECE_DEGREE = 20,
    FDI_MAX_BENDS = FDI_MAX_PIECE_DEGREE - 1
};

typedef struct fdi_piece {
    double from, to;
    /*
     * Whether t is linear in the depth sqrt(-log(level)) and not in the argument itself. That
     * makes a Gaussian straight, and takes away its singularities at levels 0 and 1.
     */
    bool by_depth;
    double start[FDI_SIDES], end[FDI_SIDES];
    const double *bends[FDI_SIDES];
    size_t bend_count[FDI_SIDES];
} fdi_piece;

/* A place in a piece, measured from the nearer end so that it keeps its digits near both. */
typedef struct fdi_piece_point {
    double distance; /* t, or 1 - t */
    bool from_end;
} fdi_piece_point;

/* `scale` is the size of the terms behind each value: its rounding error over DBL_EPSILON. */
typedef struct fdi_side_values {
    double value[FDI_SIDES], scale[FDI_SIDES];
} fdi_side_values;

/* Integrals over the argument of a side's rise from its start. */
typedef struct fdi_rise_sums {
    double plain, squared;
    double times_t; /* of t times the rise */
} fdi_rise_sums;

double fdi_depth_of(double level);

static inline double fdi_piece_share(fdi_piece_point place)
{
    return place.from_end ? 1 - place.distance : place.distance;
}

fdi_piece_point fdi_piece_place(const fdi_piece *piece, double at);
double fdi_piece_argument(const fdi_piece *piece, double t);
double fdi_piece_argument_at(const fdi_piece *piece, fdi_piece_point place);
double fdi_piece_value(const fdi_piece *piece, int side, fdi_piece_point place);

/* The side at t, less its start. */
double fdi_piece_rise(const fdi_piece *piece, int side, double t);

/* The side's slope at one end, times `run`. */
double fdi_piece_tangent(const fdi_piece *piece, int side, bool at_end, double run);

/* From t = 0 to `t_end`, with the rise measured in `unit`. */
fdi_rise_sums fdi_piece_integrate(const fdi_piece *piece, int side, double t_end, double unit);

/* The values of t, rising, where the side turns. Returns their number. */
size_t fdi_piece_turns(const fdi_piece *piece, int side, double turns[FDI_MAX_PIECE_DEGREE]);

/* The rest is for monotone sides. */

fdi_side_values fdi_piece_sample(const fdi_piece *piece, double at);

/* Slower than fdi_piece_value, but monotone to the last bit. */
double fdi_piece_monotone_value(const fdi_piece *piece, int side, fdi_piece_point place);

/* Where the side takes a value between its start and its end, which differ. */
fdi_piece_point fdi_piece_solve(const fdi_piece *piece, int side, double value);

#endif
