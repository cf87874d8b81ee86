/* Characteristic polynomials. Coefficients are held lowest first. */
#ifndef FDI_ANALYSE_LINEAR_POLYNOMIAL_H
#define FDI_ANALYSE_LINEAR_POLYNOMIAL_H

#include "analyse/linear/recurrence.h"

enum {
    FDI_ROUNDING_TRIALS = 3
};

typedef struct fdi_characteristic {
    size_t degree;
    bool is_in_range; /* false: some coefficient overflowed or underflowed, so none is of use */
    fdi_dd *coefficients;
    fdi_dd *noise; /* the error that double-double arithmetic may have left in each */

    /* How the coefficients move when the matrix is rounded in other ways; NULL unless asked for. */
    fdi_dd *shifts[FDI_ROUNDING_TRIALS];
} fdi_characteristic;

fdde_status fdi_characteristic_find(const fdde_recurrence *recurrence, bool with_shifts,
                                    fdi_arena *arena, fdi_characteristic *polynomial);

/* Fails unless the polynomial is in range. */
fdde_status fdi_characteristic_check_range(const fdi_characteristic *polynomial);

/* The first `count` Taylor coefficients of a polynomial about z. */
void fdi_polynomial_expand(const fdi_dd *coefficients, size_t degree, fdi_dd_complex z,
                           fdi_dd_complex *taylor, size_t count);

/* Multiplies by (x + constant), keeping the lowest `count` coefficients. */
void fdi_polynomial_times_factor(fdi_dd_complex *coefficients, size_t count,
                                 fdi_dd_complex constant);

#endif
