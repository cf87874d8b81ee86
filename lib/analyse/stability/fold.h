/*
 * The last stretch of a branch before a fold or a pitchfork. Newton's method is of no use there:
 * rounding blurs the branch into any other that meets it. But the way travelled and every state are
 * smooth functions of the state that moves most, so polynomials through earlier points lead on.
 */
#ifndef FDI_ANALYSE_STABILITY_FOLD_H
#define FDI_ANALYSE_STABILITY_FOLD_H

#include "analyse/stability/rest.h"

enum {
    FDI_TRAIL_LENGTH = 3
};

/* The latest points of a branch, newest first. */
typedef struct fdi_trail {
    size_t count;
    double shares[FDI_TRAIL_LENGTH]; /* of the way */
    double *points, *tangents;       /* [point][state] */

    size_t leader;     /* the state that moves most */
    double turn, fold; /* its move from the newest point to the fold, and the share there */
} fdi_trail;

void fdi_trail_add(fdi_trail *trail, size_t order, double share, const double *x,
                   const double *tangent);

/* Sets the leader and the fold, and tells whether the polynomials turn back at all. */
bool fdi_trail_find_fold(fdi_trail *trail, const fdi_rest *rest);

/* The point at a share of the way, or at the fold if that comes first. */
void fdi_trail_extrapolate(const fdi_trail *trail, const fdi_rest *rest, double share, double *x);

/* The point at which the leader has moved so far, and the share of the way there. */
double fdi_trail_advance(const fdi_trail *trail, size_t order, double move, double *x);

/* How far lower degrees would move the fold, in sizes of the states. */
double fdi_trail_error(const fdi_trail *trail, const fdi_rest *rest);

#endif
