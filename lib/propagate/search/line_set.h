/* Gathers lines that several ends may ask for, and searches each once. */
#ifndef FDI_PROPAGATE_SEARCH_LINE_SET_H
#define FDI_PROPAGATE_SEARCH_LINE_SET_H

#include "propagate/search/lines.h"

/* Set the first two, and leave the rest 0. */
typedef struct fdi_line_set {
    fdi_sampler *sampler;
    bool are_edges_known;
    fdi_index known;      /* hashes alone, of all lines so far */
    size_t *lengths;      /* of those */
    fdi_segment *waiting; /* the last `count` of them */
    size_t count, capacity, length_capacity;
} fdi_line_set;

void fdi_line_set_release(fdi_line_set *set);

/* Passes over a line that is known for as many outputs. Its length must not be 0. */
fdde_status fdi_line_set_add(fdi_line_set *set, const fdi_segment *segment);

/* Searches those that wait, within a budget. `runners_up` may be NULL. */
fdde_status fdi_line_set_search(fdi_line_set *set, size_t budget, const fdi_runners_up *runners_up);

#endif
