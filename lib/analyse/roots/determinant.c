/*
 * The determinant of a characteristic matrix, and its derivative. Gaussian elimination on values
 * and derivatives together. It needs no inverse for the derivative, and it skips zeros, which most
 * entries of a large model are.
 */
#include "analyse/roots/delay_group.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

/* Two numbers of a size between this and its inverse have a product in range. */
static const double SAFE_SIZE = 1e100;

static double size_of(double complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

static bool is_zero(const fdi_dual *entry)
{
    return size_of(entry->value) + size_of(entry->derivative) == 0;
}

/* C's own product looks for infinities, which keeps it from being vectorised. */
static double complex times(double complex a, double complex b)
{
    return __builtin_complex(creal(a) * creal(b) + -cimag(a) * cimag(b),
                             creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* Brings the row with the largest entry in column k to row k, and tells whether it had to move. */
static bool raise_pivot(size_t order, fdi_dual *matrix, size_t k)
{
    size_t best = k;
    double largest = size_of(matrix[k * order + k].value);
    for (size_t row = k + 1; row < order; row++) {
        double size = size_of(matrix[row * order + k].value);
        if (size > largest || isnan(size)) {
            largest = size;
            best = row;
        }
    }
    for (size_t column = k; best != k && column < order; column++) {
        fdi_dual moved = matrix[best * order + column];
        matrix[best * order + column] = matrix[k * order + column];
        matrix[k * order + column] = moved;
    }
    return best != k;
}

static void subtract_row(fdi_dual *restrict row, fdi_dual factor, const fdi_dual *restrict top,
                         const size_t *columns, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t at = columns[i];
        row[at].value -= times(factor.value, top[at].value);
        row[at].derivative -=
            times(factor.value, top[at].derivative) + times(factor.derivative, top[at].value);
    }
}

/* Returns the number of entries rewritten. */
static size_t eliminate(size_t order, fdi_dual *matrix, size_t k, double complex inverse,
                        size_t *columns)
{
    const fdi_dual *top = matrix + k * order;
    size_t count = 0, rows = 0;
    for (size_t column = k + 1; column < order; column++)
        if (!is_zero(&top[column]))
            columns[count++] = column;
    for (size_t below = k + 1; below < order; below++) {
        fdi_dual *row = matrix + below * order;
        if (is_zero(&row[k]))
            continue;
        double complex ratio = times(row[k].value, inverse);
        fdi_dual factor = {ratio,
                           times(row[k].derivative - times(ratio, top[k].derivative), inverse)};
        subtract_row(row, factor, top, columns, count);
        rows++;
    }
    return rows * count;
}

/* Logarithms are slow, so one is taken only of a factor that has grown too large or too small. */
static double complex kept_in_range(double complex factor, double complex *logarithm)
{
    if (size_of(factor) < SAFE_SIZE && size_of(factor) > 1 / SAFE_SIZE)
        return factor;
    *logarithm += clog(factor);
    return 1;
}

fdi_dual fdi_log_determinant(size_t order, fdi_dual *matrix, size_t *columns, size_t *updates)
{
    double complex product = 1, logarithm = 0, derivative = 0;
    for (size_t k = 0; k < order; k++) {
        if (raise_pivot(order, matrix, k))
            product = -product;
        fdi_dual pivot = matrix[k * order + k];
        if (!isfinite(size_of(pivot.value)))
            return (fdi_dual){NAN, NAN};
        if (size_of(pivot.value) < DBL_MIN)
            return (fdi_dual){-INFINITY, NAN};
        double complex inverse = 1 / pivot.value;
        derivative += times(pivot.derivative, inverse);
        product = kept_in_range(times(product, kept_in_range(pivot.value, &logarithm)), &logarithm);
        *updates += eliminate(order, matrix, k, inverse, columns);
    }
    return (fdi_dual){logarithm + log(cabs(product)) + I * carg(product), derivative};
}
