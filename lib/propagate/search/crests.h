/*
 * Crests of lines that nearly match an end somewhere else in the box. Where ridges have summits off
 * the edges, such a crest's ridge may pass the end between the lines.
 */
#ifndef FDI_PROPAGATE_SEARCH_CRESTS_H
#define FDI_PROPAGATE_SEARCH_CRESTS_H

#include "propagate/search/gap.h"
#include "propagate/search/polish.h"

typedef struct fdi_crests {
    fdi_runners_up wanted; /* for lines; its context is this struct, which must stay in place */
    fdi_polish *polish;
    double *margins;
    double widening; /* of the margins, for lines that lie far apart; set it before them */
    fdi_index known; /* hashes alone, of an end and a cell of its box */
    struct fdi_crest *items;
    double *units;
    size_t count, capacity, unit_capacity;
} fdi_crests;

/* Release them whatever this returns. */
fdde_status fdi_crests_open(fdi_crests *crests, fdi_polish *polish);
void fdi_crests_release(fdi_crests *crests);

/* Follows the bands' widths, and once the ends are polished, the bulges that they showed. */
void fdi_crests_set_margins(fdi_crests *crests, bool are_ends_polished);

/* Starts local searches from those that are still near enough. */
fdde_status fdi_crests_climb(fdi_crests *crests);

#endif
