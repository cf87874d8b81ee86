/* How a state that starts at 0 gets under way. */
#ifndef FDI_MODEL_COMPILE_ZERO_START_H
#define FDI_MODEL_COMPILE_ZERO_START_H

#include "model/graph.h"

/*
 * Whether the state starts at 0, and the form of the equations shows that its first move, however
 * small, is no rounding error and grows as a low power of the time. The graph must be specialised.
 */
bool fdi_leaves_zero_cleanly(const fdi_graph *graph, const fdi_ref *rhs, const fdi_ref *initials,
                             uint32_t state);

#endif
