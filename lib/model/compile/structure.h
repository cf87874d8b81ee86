/* What the form of the equations shows about the accuracy that they allow. */
#ifndef FDI_MODEL_COMPILE_STRUCTURE_H
#define FDI_MODEL_COMPILE_STRUCTURE_H

#include "model/graph.h"

/*
 * A small right-hand side may be a source in small units, or the rounding error of 1 + tanh(t -
 * 50), which no step can follow. `may_cancel` is false only where the form of the equations rules
 * the second out.
 */
fdde_status fdi_find_cancellation(const fdi_graph *graph, const fdi_ref *rhs, size_t count,
                                  bool *may_cancel);

/*
 * Links each state to the next of its group, in a ring; FDI_NONE for a state in no group. The
 * equations must be specialised. In a large model only groups of one are looked for.
 */
fdde_status fdi_find_proportional_groups(const fdi_graph *graph, const fdi_ref *equations,
                                         size_t count, uint32_t *next);

/*
 * Whether the state starts at 0, and the form of the equations shows that its first move, however
 * small, is no rounding error and grows as a low power of the time. The graph must be specialised.
 */
bool fdi_leaves_zero_cleanly(const fdi_graph *graph, const fdi_ref *rhs, const fdi_ref *initials,
                             uint32_t state);

#endif
