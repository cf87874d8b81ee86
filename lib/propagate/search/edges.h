/* The edges of all the boxes. Between them they hold most ends of most models. */
#ifndef FDI_PROPAGATE_SEARCH_EDGES_H
#define FDI_PROPAGATE_SEARCH_EDGES_H

#include "propagate/search/lines.h"

typedef struct fdi_edges {
    fdi_segments segments; /* whose context is this struct, so it must stay in place */
    const fdi_search_problem *problem;
    size_t *firsts; /* by level: the number of its first edge */
} fdi_edges;

/* Its memory belongs to the envelope's arena. */
fdde_status fdi_edges_open(fdi_edges *edges, fdi_envelope *envelope);

size_t fdi_edges_unresolved(const fdi_edges *edges);

/* Spreads samples over the unresolved edges, as evenly as the boxes' sizes ask. `shift` is in
 * spacings. */
fdde_status fdi_edges_sample(fdi_edges *edges, fdi_sampler *sampler, size_t count, double shift);

#endif
