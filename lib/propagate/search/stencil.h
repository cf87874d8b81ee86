/*
 * A polynomial for one output across the gap between two samples, with u from 0 to 1. Its nodes are
 * chosen one by one from the smoother side, as in ENO schemes, so a nearby kink does not spoil it.
 */
#ifndef FDI_PROPAGATE_SEARCH_STENCIL_H
#define FDI_PROPAGATE_SEARCH_STENCIL_H

#include "base/compare.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* A cusp like that of a square root rises this much further than its chords suggest. */
#define FDI_CUSP_FACTOR 4

enum {
    FDI_STENCIL_NODES = 12
};

/* Rising samples around a gap, which follows the node `gap`. */
typedef struct fdi_stencil {
    size_t count, gap;
    bool may_be_smooth;
    double u[FDI_STENCIL_NODES];
    double by_distance[FDI_STENCIL_NODES][FDI_STENCIL_NODES]; /* [k][i]: 1 / (u[i + k] - u[i]) */
} fdi_stencil;

typedef struct fdi_local_polynomial {
    double coefficients[FDI_STENCIL_NODES]; /* of the powers of u */
    size_t degree;
    double error; /* the most that it may be off, also if the gap holds a kink */
} fdi_local_polynomial;

/*
 * A node much further off than the k-th of an even stencil would be makes a term small, whether
 * or not the gap is smooth. This factor makes up for that.
 */
static inline double fdi_remoteness(double u, size_t k)
{
    return fdi_larger(fabs(u - 0.5) / (double)(k + 1), 1);
}

/* Fills in `by_distance`. */
void fdi_stencil_prepare(fdi_stencil *stencil);

/*
 * Raises the degree until the error is below `enough`, or the nodes run out. Terms may look smooth
 * by chance, so they are believed only if they give an error below `accepted`.
 */
void fdi_stencil_interpolate(const fdi_stencil *stencil, const double *values, double enough,
                             double accepted, fdi_local_polynomial *polynomial);

/* The highest local maximum in the gap of sign p(u) + 4 margin u (1 - u), or -infinity. */
double fdi_local_polynomial_peak(const fdi_local_polynomial *polynomial, double sign, double margin,
                                 double *at);

#endif
