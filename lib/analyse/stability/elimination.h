/* Finds the combinations of some equations that are 0 in every row of a table, but for rounding. */
#ifndef FDI_ANALYSE_STABILITY_ELIMINATION_H
#define FDI_ANALYSE_STABILITY_ELIMINATION_H

#include "numeric/linear_algebra.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* Columns are combinations of equations, which lose their parts along each pivot in turn. */
typedef struct fdi_elimination {
    size_t order, rows;
    double *columns, *errors; /* [column][row] */
    double *combinations;     /* [column][equation] */
    double *norms, *noises;   /* of each equation alone */
    double margin;
} fdi_elimination;

static inline double fdi_weighted_error(const double *weights, const double *errors, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += fabs(weights[i]) * errors[i];
    return sum;
}

/*
 * Comes first, and gives every row errors of a like size, whatever the units of the equations.
 * `known` is `count` earlier results, as [combination][equation].
 */
void fdi_elimination_scale(fdi_elimination *e, const double *known, size_t count);

/*
 * Lists the equations, first those that follow from the others, and tells how many do. The clearest
 * are kept, so that no slow one must be had from a difference of fast ones.
 */
size_t fdi_elimination_choose(fdi_elimination *e, size_t *equations);

/* Whether the same ones follow again. A weight that a rate of 0 leaves open stays as known. */
bool fdi_elimination_repeat(fdi_elimination *e, const size_t *equations, const double *known,
                            size_t count);

void fdi_elimination_weights(const fdi_elimination *e, const size_t *equations, size_t count,
                             double *weights);

#endif
