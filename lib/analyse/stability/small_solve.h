/*
 * Following a branch takes many thousands of linear solves, and for a few states LAPACK's overhead
 * would be nearly all their cost.
 */
#ifndef FDI_ANALYSE_STABILITY_SMALL_SOLVE_H
#define FDI_ANALYSE_STABILITY_SMALL_SOLVE_H

#include <stdbool.h>
#include <stddef.h>

/* Solves for one or two `sides` in place, if the matrix is small and plainly regular. */
bool fdi_solve_small(size_t n, const double *matrix, double *sides, size_t count);

#endif
