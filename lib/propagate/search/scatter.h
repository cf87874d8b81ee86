/* Random samples, many of them on faces, edges and vertices, where extremes mostly lie. */
#ifndef FDI_PROPAGATE_SEARCH_SCATTER_H
#define FDI_PROPAGATE_SEARCH_SCATTER_H

#include "propagate/search/polish.h"

/* A level whose box has width, for a share from 0 to 1. The outer levels get more of the shares. */
size_t fdi_level_at(const fdi_search_problem *problem, double share);

static inline size_t fdi_random_level(fdi_envelope *envelope)
{
    return fdi_level_at(envelope->problem, fdi_envelope_random(envelope));
}

/* Samples all the boxes, for the envelope alone. */
fdde_status fdi_scatter(fdi_sampler *sampler, size_t count);

/*
 * Samples one box, and starts up to `starts` local searches from samples that beat all their
 * nearest neighbours, as in Törn and Viitanen's topographical method.
 */
fdde_status fdi_scatter_and_start(fdi_polish *polish, size_t level, size_t count, size_t starts);

#endif
