/* One state of a recurrence, iterated in double-double arithmetic. */
#ifndef FDI_ANALYSE_LINEAR_ITERATION_H
#define FDI_ANALYSE_LINEAR_ITERATION_H

#include "analyse/linear/recurrence.h"

typedef struct fdi_iterate {
    fdi_dd value;
    double size;  /* of the terms that were summed to give it */
    double noise; /* a generous estimate of its error, which unstable roots amplify */
} fdi_iterate;

/* Fills the first `*count` steps, and lowers that count if the values overflow before. */
fdde_status fdi_recurrence_iterate(const fdde_recurrence *recurrence, size_t state,
                                   fdi_arena *arena, fdi_iterate *iterates, size_t *count);

#endif
