/*
 * Following a branch takes many thousands of linear solves, and for a few states LAPACK's overhead
 * would be nearly all their cost.
 */
#include "numeric/linear_algebra.h"

#include <math.h>

enum {
    SMALL_ORDER = 8
};

static const double LEAST_DETERMINANT = 1e-7;

typedef double small_system[SMALL_ORDER][SMALL_ORDER + 2];

/* Makes the largest entry of each row 1, and gives that of each column then. */
static void scale(size_t n, small_system a, size_t width, double *columns)
{
    for (size_t i = 0; i < n; i++) {
        double largest = 0;
        for (size_t j = 0; j < n; j++)
            largest = fabs(a[i][j]) > largest ? fabs(a[i][j]) : largest;
        for (size_t j = 0; j < width; j++)
            a[i][j] /= largest;
        for (size_t j = 0; j < n; j++)
            columns[j] = fabs(a[i][j]) > columns[j] ? fabs(a[i][j]) : columns[j];
    }
}

/* Gauss and Jordan's elimination. It gives the scaled determinant's size. */
static double eliminate(size_t n, small_system a, size_t width, const double *columns)
{
    double determinant = 1;
    for (size_t k = 0; k < n; k++) {
        size_t best = k;
        for (size_t i = k + 1; i < n; i++)
            best = fabs(a[i][k]) > fabs(a[best][k]) ? i : best;
        double pivot = a[best][k];
        determinant *= fabs(pivot) / columns[k];
        for (size_t j = k; j < width; j++) {
            double entry = a[best][j] / pivot;
            a[best][j] = a[k][j];
            a[k][j] = entry;
        }
        for (size_t i = 0; i < n; i++)
            for (size_t j = width; i != k && j-- > k;)
                a[i][j] -= a[i][k] * a[k][j];
    }
    return determinant;
}

bool fdi_solve_small(size_t n, const double *matrix, double *sides, size_t count)
{
    if (n > SMALL_ORDER)
        return false;
    small_system a = {{0}};
    double columns[SMALL_ORDER] = {0};
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n + count; j++)
            a[i][j] = j < n ? matrix[i * n + j] : sides[(j - n) * n + i];
    scale(n, a, n + count, columns);
    bool is_regular = eliminate(n, a, n + count, columns) > LEAST_DETERMINANT;
    for (size_t at = 0; at < n * count; at++)
        is_regular &= isfinite(a[at % n][n + at / n]) != 0;
    for (size_t at = 0; is_regular && at < n * count; at++)
        sides[at] = a[at % n][n + at / n];
    return is_regular;
}
