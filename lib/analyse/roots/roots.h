/* The characteristic roots of x'(t) = sum of A_k x(t - delay_k), or of x[n+1] = A_0 x[n]. */
#ifndef FDI_ANALYSE_ROOTS_ROOTS_H
#define FDI_ANALYSE_ROOTS_ROOTS_H

#include "base/progress.h"

#include <complex.h>
#include <stdbool.h>

enum {
    FDI_MAX_ROOTS = 1000,        /* of a delay equation, in one call */
    FDI_MAX_COUPLED_STATES = 200 /* in one feedback loop with a delay */
};

typedef struct fdi_linear_system {
    bool is_discrete;
    size_t order, term_count;
    double *delays;       /* the first is 0, and none is negative */
    double *matrices;     /* [term][equation][state] */
    double *errors;       /* a bound on the error of each entry */
    size_t neutral_count; /* roots that conserved quantities put on the boundary, to be left out */
    const struct fdi_linear_system *rough; /* with integrals: the same by a rougher rule */
    double
        depth; /* if above 0: no root is wanted that lies this far left of both 0 and the first */
} fdi_linear_system;

/*
 * Gives up to `wanted` roots, and at least one, dominant first. No root that is left out dominates
 * one that is given. `progress`, which may be NULL, is only asked whether to go on.
 */
fdde_status fdi_dominant_roots(const fdi_linear_system *system, size_t wanted,
                               double complex *roots, size_t *count, fdi_progress *progress);

/* The part of that for a system with a neutral count. */
fdde_status fdi_roots_within(const fdi_linear_system *system, size_t wanted, double complex *roots,
                             size_t *count, fdi_progress *progress);

/* And for one with integrals. It leaves out the roots on which the two rules disagree. */
fdde_status fdi_resolved_roots(const fdi_linear_system *system, size_t wanted,
                               double complex *roots, size_t *count, fdi_progress *progress);
fdde_status fdi_refuse_unresolved(void);

/* The size of the largest entries, in a measure that the states' units do not change. */
double fdi_fastest_rate(const fdi_linear_system *system);

/* How far a root is on the unstable side: its real part, or for a map its modulus less 1. */
static inline double fdi_growth(const fdi_linear_system *system, double complex root)
{
    return system->is_discrete ? cabs(root) - 1 : creal(root);
}

/* By how much the growth of the dominant root may be wrong; 0 if its sign is plainly right. */
fdde_status fdi_growth_error(const fdi_linear_system *system, double complex dominant,
                             double *error_bound, fdi_progress *progress);

void fdi_sort_roots(bool is_discrete, double complex *roots, size_t count);

/* The real roots of z = a + b exp(-z delay), falling, and their number: 0, 1 or 2. */
size_t fdi_scalar_real_roots(double a, double b, double delay, double roots[2]);

#endif
