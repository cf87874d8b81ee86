/*
 * Dense linear algebra through LAPACK. Matrices are [row][column] and are left as they are.
 *
 * LAPACK answers a bad size or a NaN by printing and stopping the program, so every call checks
 * both first: FDDE_ERROR_ARGUMENT for an empty matrix, FDDE_ERROR_LIMIT for one too large, and
 * FDDE_ERROR_NOT_FINITE for NaN or infinity in the input or the result. Nor may a NaN arise inside:
 * dgeev and dgesvd scale their input into a safe range, and dgesvx gets it scaled.
 */
#ifndef FDI_NUMERIC_LINEAR_ALGEBRA_H
#define FDI_NUMERIC_LINEAR_ALGEBRA_H

#include <complex.h>
#include <fuzzydde/status.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

enum {
    FDI_MAX_MATRIX_ORDER = 4000, /* the shorter side */
    FDI_MAX_MATRIX_ENTRIES = 200000000
};

static inline double fdi_dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* The length of a vector that is not empty. No square overflows or underflows on the way. */
static inline double fdi_norm(const double *vector, size_t count)
{
    double length = fabs(vector[0]);
    for (size_t i = 1; i < count; i++)
        length = hypot(length, vector[i]);
    return length;
}

static inline void fdi_add_multiple(double *to, double factor, const double *vector, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] += factor * vector[i];
}

/*
 * In no particular order, but a real value has an imaginary part of exactly 0, and one with a
 * positive imaginary part is followed by its exact conjugate.
 */
fdde_status fdi_eigenvalues(size_t order, const double *matrix, double complex *values);

/*
 * Replaces each right side in `sides`, [side][order], by its solution. Rows and columns are scaled
 * first; a matrix that is then singular to working precision gives FDDE_ERROR_DOMAIN.
 * `inverse_condition` is NULL, or gets an estimate of 1 / the scaled matrix's condition number.
 */
fdde_status fdi_solve_real(size_t order, const double *matrix, double *sides, size_t side_count,
                           double *inverse_condition);

/*
 * matrix = left * diag(values) * right. With k = min(rows, columns) there are k values, falling;
 * `left` is [rows][k] and `right` is [k][columns]. Either of these two may be NULL.
 */
fdde_status fdi_singular_values(size_t rows, size_t columns, const double *matrix, double *values,
                                double *left, double *right);

/*
 * The shortest `solution` that brings matrix * solution closest to `side`. Singular values up to
 * `cutoff` times the largest count as 0, so scale the columns first. `rank` may be NULL.
 */
fdde_status fdi_least_squares(size_t rows, size_t columns, const double *matrix, const double *side,
                              double cutoff, double *solution, size_t *rank);

/* Solves for one or two `sides` in place, if the matrix is small and plainly regular. */
bool fdi_solve_small(size_t n, const double *matrix, double *sides, size_t count);

#endif
