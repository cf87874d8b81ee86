/* Whether equations keep their relative accuracy while all states are near 0. */
#ifndef FDI_MODEL_COMPILE_CANCELLATION_H
#define FDI_MODEL_COMPILE_CANCELLATION_H

#include "model/graph.h"

/*
 * A small right-hand side may be a source in small units, or the rounding error of 1 + tanh(t -
 * 50), which no step can follow. `may_cancel` is false only where the form of the equations rules
 * the second out.
 */
fdde_status fdi_find_cancellation(const fdi_graph *graph, const fdi_ref *rhs, size_t count,
                                  bool *may_cancel);

#endif
