/* One estimate for each root, repeated ones too, as good as the polynomial or LAPACK can give. */
#ifndef FDI_ANALYSE_LINEAR_ESTIMATES_H
#define FDI_ANALYSE_LINEAR_ESTIMATES_H

#include "analyse/linear/polynomial.h"

typedef struct fdi_estimate {
    fdi_dd_complex value; /* exactly 0 for the root 0 */
    double scatter;       /* how far the nearest eigenvalue of a slightly different matrix is */
} fdi_estimate;

fdde_status fdi_estimate_roots(const fdde_recurrence *recurrence,
                               const fdi_characteristic *polynomial, fdi_arena *arena,
                               fdi_estimate *estimates);

#endif
