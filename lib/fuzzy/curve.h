/*
 * Pieces joined end to end; {0} is an empty curve. Arguments are doubles, so a jump needs no case
 * of its own: it is a straight piece between two adjacent doubles.
 */
#ifndef FDI_FUZZY_CURVE_H
#define FDI_FUZZY_CURVE_H

#include "base/memory.h"
#include "base/status.h"
#include "fuzzy/piece.h"

#include <stdint.h>

enum {
    FDI_MAX_TABLE_ROWS = 1000000,
    FDI_MAX_KNOTS = 4 * FDI_MAX_TABLE_ROWS
};

/* Leaves room below DBL_MAX for differences and polynomials of the values. */
#define FDI_MAX_MAGNITUDE 1e300

/* A knot also describes the piece that ends at it. */
typedef struct fdi_knot {
    double at;
    double value[FDI_SIDES];
    uint32_t first_bend;
    uint8_t bend_count[FDI_SIDES];
    bool by_depth;
} fdi_knot;

typedef struct fdi_curve {
    fdi_knot *knots; /* `at` rises strictly */
    size_t count, capacity;
    double *bends;
    size_t bend_count, bend_capacity;
} fdi_curve;

/* Refuses what is not finite or exceeds FDI_MAX_MAGNITUDE. */
fdde_status fdi_check_magnitude(const char *what, double value);
fdde_status fdi_check_table_rows(size_t count);

/* Starts the curve, or adds a straight piece. */
fdde_status fdi_curve_add_knot(fdi_curve *curve, double at, double low, double high);

/* Adds a piece that starts at the last knot. */
fdde_status fdi_curve_add_piece(fdi_curve *curve, const fdi_piece *piece);
void fdi_curve_drop_piece(fdi_curve *curve);

/* After a failure `copy` still needs releasing. */
fdde_status fdi_curve_copy(const fdi_curve *curve, fdi_curve *copy);
void fdi_curve_release(fdi_curve *curve);

/* The piece that ends at knot `index`, from 1. It points into the curve. */
fdi_piece fdi_curve_piece(const fdi_curve *curve, size_t index);

/* The first knot at or after `at`; the last if there is none. */
size_t fdi_curve_find(const fdi_curve *curve, double at);

static inline fdi_piece fdi_curve_piece_at(const fdi_curve *curve, double at)
{
    return fdi_curve_piece(curve, fdi_size_max(fdi_curve_find(curve, at), 1));
}

/* Of nested cuts, the first knot after knot 0 whose `side` lies inside x; the last if none does. */
size_t fdi_curve_find_inside(const fdi_curve *cuts, int side, double x);

/* For monotone pieces, and an argument from the first knot to the last. */
fdi_side_values fdi_curve_sample(const fdi_curve *curve, double at);

#endif
