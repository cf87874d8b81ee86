/* Where on its box an end is attained, and what the ends beside it tell about it. */
#ifndef FDI_PROPAGATE_SEARCH_PLACES_H
#define FDI_PROPAGATE_SEARCH_PLACES_H

#include "propagate/search/boxes.h"
#include "propagate/search/envelope.h"

/* Of a side: the points of neighbouring ends are on one optimum if they are this near. */
#define FDI_SAME_OPTIMUM 0.25

/* A vertex, an edge, a face or the inside. */
typedef struct fdi_box_face {
    fdi_axes free, high;
} fdi_box_face;

/* Opposite directions differ in their last bit. */
typedef enum fdi_direction {
    FDI_OUTER,
    FDI_INNER,
    FDI_EARLIER,
    FDI_LATER,
    FDI_DIRECTIONS
} fdi_direction;

/* The ends as a lattice of levels and of the outputs of each group. */
typedef struct fdi_lattice {
    fdi_envelope *envelope;
    uint32_t *before, *after, *rank; /* by output; one with no neighbour has itself */
} fdi_lattice;

/* Its memory belongs to the envelope's arena. */
fdde_status fdi_lattice_open(fdi_lattice *lattice, fdi_envelope *envelope);

/* False if there is none. */
bool fdi_lattice_neighbour(const fdi_lattice *lattice, fdi_end end, fdi_direction direction,
                           fdi_end *found);

/* Also gives the end's point in the unit cube. */
fdi_box_face fdi_place_of(const fdi_envelope *envelope, fdi_end end, double *unit);

static inline bool fdi_is_same_place(fdi_box_face a, fdi_box_face b)
{
    return a.free == b.free && a.high == b.high;
}

/* For an end on a vertex or an edge: true if its neighbours show that it belongs there. */
bool fdi_neighbours_confirm(const fdi_lattice *lattice, fdi_end end);

/* Where an end's optimum would lie in a level's unit cube, if it moves on as it did from `behind`.
 */
void fdi_predict_optimum(const fdi_lattice *lattice, fdi_end source, fdi_direction behind,
                         size_t level, double *unit);

#endif
