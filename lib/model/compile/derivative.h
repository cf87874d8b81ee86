/* Exact derivatives, as more nodes of the graph, so that they run on lanes like any expression. */
#ifndef FDI_MODEL_COMPILE_DERIVATIVE_H
#define FDI_MODEL_COMPILE_DERIVATIVE_H

#include "model/function.h"
#include "model/graph.h"

typedef struct fdi_differentiation fdi_differentiation;

struct fdi_differentiation {
    fdi_graph *graph;
    const fdi_function *functions;
    fdi_ref variable; /* any node; every other leaf is held constant */

    /*
     * The derivative of a LOOKUP node, given that of its time; FDI_NONE stands for 0 in both.
     * If this is NULL, earlier values are held constant.
     */
    fdi_ref (*lookup_rule)(const fdi_differentiation *self, const fdi_node *lookup,
                           fdi_ref time_derivative);
    const void *context;
    /* What an INTEGRAL gains as its bounds move at these rates. If NULL, they are held constant. */
    fdi_ref (*bounds_rule)(const fdi_differentiation *self, const fdi_node *integral,
                           const fdi_ref *rates);

    /* In place of `variable`, for a derivative in any direction: that of each leaf. */
    fdi_ref (*leaf_rule)(const fdi_differentiation *self, const fdi_node *leaf);
    /* May be NULL. Sees each call that is differentiated, and gives its Jacobian's arguments. */
    fdi_ref (*argument_rule)(const fdi_differentiation *self, const fdi_function *function,
                             fdi_ref list);
};

/* A call without a Jacobian of its own is differentiated numerically. */
fdde_status fdi_differentiate(const fdi_differentiation *self, const fdi_ref *roots, size_t count,
                              fdi_ref *derivatives);

/* Sum and product in which FDI_NONE stands for 0. */
fdi_ref fdi_sparse_sum(fdi_graph *graph, fdi_ref a, fdi_ref b);
fdi_ref fdi_sparse_product(fdi_graph *graph, fdi_ref a, fdi_ref b);

#endif
