/* Integrals as Gauss's sums, which turns a distributed delay into many point delays. */
#ifndef FDI_ANALYSE_POINT_DELAYS_H
#define FDI_ANALYSE_POINT_DELAYS_H

#include "model/function.h"
#include "model/graph.h"

/* Between two seams. Whatever comes of the fine rule is checked against the rough one. */
enum {
    FDI_FINE_PANELS = 24,
    FDI_ROUGH_PANELS = 16
};

/* Rewrites the roots of a specialised graph in place. */
fdde_status fdi_sum_integrals(fdi_graph *graph, const fdi_function *functions, int panels,
                              fdi_ref *roots, size_t count);

#endif
