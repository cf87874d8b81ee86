/* The determinant of a characteristic matrix, and its derivative. */
#ifndef FDI_ANALYSE_ROOTS_DETERMINANT_H
#define FDI_ANALYSE_ROOTS_DETERMINANT_H

#include <complex.h>
#include <stddef.h>

typedef struct fdi_dual {
    double complex value, derivative;
} fdi_dual;

/*
 * The logarithm of the determinant, on any branch, and that's derivative. It destroys the matrix,
 * [row][column], and needs room for `order` columns. The logarithm is -infinity for a singular
 * matrix, and NaN after an overflow. `updates` grows by the number of entries that were rewritten.
 */
fdi_dual fdi_log_determinant(size_t order, fdi_dual *matrix, size_t *columns, size_t *updates);

#endif
