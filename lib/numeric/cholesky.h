/* Cholesky's factors of small matrices, for inner loops where a call of LAPACK costs far more. */
#ifndef FDI_NUMERIC_CHOLESKY_H
#define FDI_NUMERIC_CHOLESKY_H

#include <stdbool.h>
#include <stddef.h>

/* Puts L, with matrix = L L', in the lower triangle. False unless it is positive definite. */
bool fdi_cholesky(size_t order, double *matrix);

/* Replaces `side` by the x for which L L' x = side. */
void fdi_cholesky_solve(size_t order, const double *factor, double *side);

#endif
