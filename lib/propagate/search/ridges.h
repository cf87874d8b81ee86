/*
 * Follows ridges that are too sharp for a local search, such as those beside a separatrix. Lines
 * cross them at places that halve their distance, and each line serves all the outputs.
 */
#ifndef FDI_PROPAGATE_SEARCH_RIDGES_H
#define FDI_PROPAGATE_SEARCH_RIDGES_H

#include "propagate/search/line_set.h"
#include "propagate/search/polish.h"

/* For ends that are polished, and leaves them so. */
fdde_status fdi_follow_ridges(fdi_polish *polish, fdi_line_set *lines);

#endif
