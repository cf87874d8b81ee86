/*
 * The last stretch of a branch before a fold or a pitchfork. Newton's method is of no use there:
 * rounding blurs the branch into any other that meets it. But the way travelled and every state are
 * smooth functions of the state that moves most, so polynomials through earlier points lead on.
 */
#ifndef FDI_ANALYSE_STABILITY_PREDICTOR_H
#define FDI_ANALYSE_STABILITY_PREDICTOR_H

#include "analyse/stability/steady_state.h"

enum {
    FDI_PREDICTOR_LENGTH = 3
};

/* The latest points of a branch, newest first. */
typedef struct fdi_predictor {
    size_t count;
    double shares[FDI_PREDICTOR_LENGTH]; /* of the way */
    double *points, *tangents;           /* [point][state] */

    size_t lead_state; /* the state that moves most */
    double turn, fold; /* its move from the newest point to the fold, and the share there */
} fdi_predictor;

void fdi_predictor_add(fdi_predictor *predictor, size_t order, double share, const double *x,
                       const double *tangent);

/* Sets the lead state and the fold, and tells whether the polynomials turn back at all. */
bool fdi_predictor_find_fold(fdi_predictor *predictor, const fdi_steady *steady);

/* The point at a share of the way, or at the fold if that comes first. */
void fdi_predictor_extrapolate(const fdi_predictor *predictor, const fdi_steady *steady,
                               double share, double *x);

/* The point at which the lead state has moved so far, and the share of the way there. */
double fdi_predictor_advance(const fdi_predictor *predictor, size_t order, double move, double *x);

/* How far lower degrees would move the fold, in sizes of the states. */
double fdi_predictor_error(const fdi_predictor *predictor, const fdi_steady *steady);

#endif
