/* The eigenvalues of a recurrence's matrix, with their multiplicities. */
#ifndef FDI_ANALYSE_LINEAR_ROOTS_H
#define FDI_ANALYSE_LINEAR_ROOTS_H

#include "analyse/linear/polynomial.h"

/* The relative accuracy promised for a closed form. */
#define FDI_CLOSED_FORM_ACCURACY 1e-9

typedef struct fdi_root {
    fdi_dd_complex value;
    size_t multiplicity;
    double valid_steps; /* the steps for which it may stand for the exact roots, to that accuracy */
} fdi_root;

typedef struct fdi_spectrum {
    fdi_characteristic polynomial;
    fdi_root *roots; /* sorted; a real one is exactly real, and a pair exactly conjugate */
    size_t count;
} fdi_spectrum;

/* With `is_tolerant`, roots also count as one if rounding the matrix to doubles could join them. */
fdde_status fdi_spectrum_find(const fdde_recurrence *recurrence, bool is_tolerant, fdi_arena *arena,
                              fdi_spectrum *spectrum);

/* By falling modulus, then by falling real and imaginary part. */
void fdi_roots_sort(fdi_root *roots, size_t count);

typedef struct fdi_estimate {
    fdi_dd_complex value; /* exactly 0 for the root 0 */
    double scatter;       /* how far the nearest eigenvalue of a slightly different matrix is */
} fdi_estimate;

fdde_status fdi_estimate_roots(const fdde_recurrence *recurrence,
                               const fdi_characteristic *polynomial, fdi_arena *arena,
                               fdi_estimate *estimates);

#endif
