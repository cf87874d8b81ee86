/* Runs local searches for the ends that need one, and hands each new optimum to the ends nearby. */
#ifndef FDI_PROPAGATE_SEARCH_POLISH_H
#define FDI_PROPAGATE_SEARCH_POLISH_H

#include "propagate/search/optima.h"
#include "propagate/search/places.h"

typedef struct fdi_polish {
    fdi_local_searches searches;
    fdi_optima optima;
    double *gains; /* by group: the most that an end has gained, since the caller cleared it */
    double largest_gain; /* likewise in any group, in errors allowed */

    fdi_lattice lattice;
    double *settled; /* by end: its score when it last needed no search */
    uint8_t *flags;  /* by end */
    fdi_end *queue;
    size_t queued, queue_capacity;
} fdi_polish;

/* Release it whatever this returns. If the edges are to be known, the vertices must be in. */
fdde_status fdi_polish_open(fdi_polish *polish, fdi_sampler *sampler, bool are_edges_known);
void fdi_polish_release(fdi_polish *polish);

/* Starts a search from another point than the best. It may run some that are under way. */
fdde_status fdi_polish_try(fdi_polish *polish, fdi_end end, const double *unit, double radius);

/* Goes on until every end is settled. */
fdde_status fdi_polish_all(fdi_polish *polish);

/* An end cannot pass that of a box around it, so the search for that one may serve both. */
bool fdi_polish_matches_outer(const fdi_polish *p, fdi_end end);

/* Raises `gains` by what unsettled ends have gained. */
void fdi_polish_count_gains(fdi_polish *polish);

#endif
