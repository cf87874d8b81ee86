/*
 * Expressions as one graph in which equal subexpressions are the same node. Operands always come
 * before their users, so a pass over an expression is a loop and needs no recursion.
 */
#ifndef FDI_MODEL_GRAPH_H
#define FDI_MODEL_GRAPH_H

#include "model/operation.h"

#include <fuzzydde/status.h>
#include <stddef.h>
#include <stdint.h>

typedef uint32_t fdi_ref;
#define FDI_NONE UINT32_MAX

/* What a node's value depends on, through any of its operands. */
enum {
    FDI_USES_TIME = 1,
    FDI_USES_STATE = 2,
    FDI_USES_PAST = 4,
    FDI_USES_VARIABLE = 8,
    FDI_USES_FUZZY = 16,
    FDI_USES_INPUT = 32,
    FDI_USES_CALL = 64,
    FDI_USES_PAST_DERIVATIVE = 128, /* always with FDI_USES_PAST */
    FDI_USES_INTEGRAL = 256,
    FDI_USES_INTEGRATION_VARIABLE = 512, /* not passed on by its integral */
    FDI_CHANGES_IN_TIME = FDI_USES_TIME | FDI_USES_STATE | FDI_USES_PAST | FDI_USES_VARIABLE |
                          FDI_USES_INTEGRAL | FDI_USES_INTEGRATION_VARIABLE
};

typedef struct fdi_node {
    fdi_op op;
    uint32_t index;
    fdi_ref operands[3]; /* a, b and c; FDI_NONE where there is none */
    unsigned uses;
    double value;
} fdi_node;

/*
 * {0} is an empty graph. After a failure every addition gives FDI_NONE and `status` tells why,
 * so a run of additions needs one check at its end.
 */
typedef struct fdi_graph {
    fdi_node *nodes;
    size_t count, capacity;
    fdi_ref *table;
    size_t table_size;
    fdde_status status;
    fdi_apply_fn *fold; /* rounds constants as the lanes that will run this do; NULL: as libm */
} fdi_graph;

/* Adds a node as it is written, with no simplification. `nodes` may move. */
fdi_ref fdi_graph_add(fdi_graph *graph, fdi_op op, uint32_t index, fdi_ref a, fdi_ref b, fdi_ref c);
fdi_ref fdi_graph_constant(fdi_graph *graph, double value);
fdi_ref fdi_graph_leaf(fdi_graph *graph, fdi_op op, uint32_t index);

/* Extends `marks`, which has a flag for each node, to all that the marked nodes depend on. */
void fdi_graph_mark_operands(const fdi_graph *graph, bool *marks);

void fdi_graph_release(fdi_graph *graph);

#endif
