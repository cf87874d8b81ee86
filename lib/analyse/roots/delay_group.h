/* The search for the rightmost roots of one balanced group of states with delays. */
#ifndef FDI_ANALYSE_ROOTS_DELAY_GROUP_H
#define FDI_ANALYSE_ROOTS_DELAY_GROUP_H

#include "analyse/roots/roots.h"
#include "base/memory.h"

typedef struct fdi_dual {
    double complex value, derivative;
} fdi_dual;

/*
 * The logarithm of the determinant, on any branch, and that's derivative. It destroys the matrix,
 * [row][column], and needs room for `order` columns. The logarithm is -infinity for a singular
 * matrix, and NaN after an overflow. `updates` grows by the number of entries that were rewritten.
 */
fdi_dual fdi_log_determinant(size_t order, fdi_dual *matrix, size_t *columns, size_t *updates);

/* An entry of a term's matrix that is not 0. */
typedef struct fdi_delay_entry {
    size_t term, place;
    double value;
} fdi_delay_entry;

typedef struct fdi_delay_group {
    const fdi_linear_system *system;
    fdi_delay_entry *entries; /* by rising term */
    size_t entry_count;
    double longest_delay, norm;
    double longest_stride; /* up a vertical line, so that no turn of the determinant is missed */

    double complex *roots; /* those found so far, sorted, each as often as its multiplicity */
    size_t count, capacity;
    double complex latest;

    size_t evaluations;       /* in this try */
    double work, latest_work; /* in multiplications: of this try, and of its latest evaluation */
    fdi_progress *progress;
    fdi_arena arena;
    fdi_dual *matrix;
    double *comparison;
    size_t *columns;
} fdi_delay_group;

/* The determinant divided by z - root for each root found: its logarithm, and that's derivative. */
typedef struct fdi_deflated {
    double complex logarithm, derivative;
} fdi_deflated;

typedef struct fdi_rectangle {
    double left, right, bottom, top;
} fdi_rectangle;

fdde_status fdi_delay_group_roots(const fdi_linear_system *system, size_t wanted,
                                  double complex *roots, size_t *count, fdi_progress *progress);

/* How many more this try may make, if they cost as much as the latest. */
double fdi_group_evaluations_left(const fdi_delay_group *group);

/* Fails with FDDE_ERROR_LIMIT when the evaluations are used up. */
fdde_status fdi_deflated_at(fdi_delay_group *group, double complex z, fdi_deflated *deflated);

/* The distance over which the determinant changes, near z. */
double fdi_group_unit(const fdi_delay_group *group, double complex z);

/* Adds the new root, if any, that Newton's method reaches from `seed` to the right of `left`. */
fdde_status fdi_group_polish(fdi_delay_group *group, double complex seed, double left);

/* Polishes the rightmost eigenvalues of a spectral discretisation. */
fdde_status fdi_group_seed(fdi_delay_group *group, size_t wanted);

/* No root is further right; and none to the right of `left` has a larger imaginary part. */
double fdi_group_right_bound(fdi_delay_group *group);
double fdi_group_height_bound(fdi_delay_group *group, double left);

/* How many roots inside are not yet found. FDDE_ERROR_NOT_CONVERGED: one is on an edge. */
fdde_status fdi_group_count_missing(fdi_delay_group *group, fdi_rectangle box, long *missing);

/* Finds one more root to the right of the box's left edge, given that some are missing in it. */
fdde_status fdi_group_find_missing(fdi_delay_group *group, fdi_rectangle box, long missing);

#endif
