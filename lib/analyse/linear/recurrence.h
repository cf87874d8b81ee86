/* The system x[k+1] = matrix x[k] + forcing(k), where k = n - start. */
#ifndef FDI_ANALYSE_LINEAR_RECURRENCE_H
#define FDI_ANALYSE_LINEAR_RECURRENCE_H

#include "analyse/linear/forcing.h"

#include <fuzzydde/recurrence.h>

enum {
    FDI_MAX_RECURRENCE_SIZE = 1000
};

struct fdde_recurrence {
    fdi_forcing_store store; /* its arena holds all the arrays */
    size_t size;
    double start;
    fdi_dd *matrix, *initial;
    fdi_forcing *forcings;
    const char **names;
    fdi_dd leading; /* the first coefficient of a single equation; 0 for a system */
};

/* All zeros, with no names. */
fdde_status fdi_recurrence_new(size_t size, double start, fdde_recurrence **out);

/* Hands over a recurrence that was filled with this status and is finite; frees any other. */
fdde_status fdi_recurrence_finish(fdde_recurrence *recurrence, fdde_status status,
                                  fdde_recurrence **out);

/* A whole number, small enough that its neighbours are doubles too. */
fdde_status fdi_check_index(const char *what, double index);

typedef struct fdi_iterate {
    fdi_dd value;
    double size;  /* of the terms that were summed to give it */
    double noise; /* a generous estimate of its error, which unstable roots amplify */
} fdi_iterate;

/* Fills the first `*count` steps, and lowers that count if the values overflow before. */
fdde_status fdi_recurrence_iterate(const fdde_recurrence *recurrence, size_t state,
                                   fdi_arena *arena, fdi_iterate *iterates, size_t *count);

#endif
