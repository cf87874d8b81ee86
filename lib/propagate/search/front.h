/*
 * Beside a separatrix, each time repeats the front of an earlier time, only steeper. If the fronts
 * that the samples resolve are plain steps, the steeper ones hide no ridge either.
 */
#ifndef FDI_PROPAGATE_SEARCH_FRONT_H
#define FDI_PROPAGATE_SEARCH_FRONT_H

#include "propagate/search/gap.h"

/* True if every output is monotone around the gap, and some output is caught in mid-step. */
bool fdi_is_plain_front(const fdi_envelope *envelope, const fdi_gap *gap);

#endif
