#include "numeric/cholesky.h"

#include "numeric/linear_algebra.h"

#include <float.h>
#include <math.h>

bool fdi_cholesky(size_t order, double *matrix)
{
    for (size_t i = 0; i < order; i++) {
        double *row = matrix + i * order;
        for (size_t j = 0; j < i; j++)
            row[j] = (row[j] - fdi_dot(row, matrix + j * order, j)) / matrix[j * order + j];
        double pivot = row[i] - fdi_dot(row, row, i);
        if (!(pivot > 16 * DBL_EPSILON * fabs(row[i])))
            return false;
        row[i] = sqrt(pivot);
    }
    return true;
}

void fdi_cholesky_solve(size_t order, const double *factor, double *side)
{
    for (size_t i = 0; i < order; i++)
        side[i] = (side[i] - fdi_dot(factor + i * order, side, i)) / factor[i * order + i];
    for (size_t i = order; i-- > 0;) {
        side[i] /= factor[i * order + i];
        for (size_t j = 0; j < i; j++)
            side[j] -= factor[i * order + j] * side[i];
    }
}
