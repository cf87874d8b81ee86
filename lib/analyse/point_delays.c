#include "analyse/point_delays.h"

#include "base/memory.h"
#include "model/compile/algebra.h"
#include "model/compile/derivative.h"
#include "model/compile/integrand.h"
#include "model/compile/rewrite.h"
#include "numeric/quadrature.h"

#include <math.h>
#include <stdlib.h>

/* Further seams are left for the comparison of the two rules to find. */
enum {
    MOST_SEAMS = 3
};
/* The rule's own error is allowed for as this many roundings of the sum. */
static const double ROUNDINGS = 100;

typedef struct summation {
    fdi_graph *graph;
    const fdi_function *functions;
    int panels;
    fdi_graph integrand; /* alone, so that each copy of it costs its own size */
    fdi_ref root, s;
} summation;

static double edge_of(int panel, int panels)
{
    return (1 - cos(M_PI * panel / panels)) / 2;
}

/* On [0, 1]. The panels crowd towards both ends, and so do the nodes of the two outermost. */
static fdi_quadrature_node node_of(int panel, int panels, size_t i)
{
    fdi_quadrature_node node = fdi_panel_node(&FDI_GAUSS_12, 1, 0, i);
    double from = edge_of(panel, panels), width = edge_of(panel + 1, panels) - from;
    if (panel > 0 && panel < panels - 1)
        return (fdi_quadrature_node){from + width * node.x, width * node.weight};
    double inset = width * pow(node.x, 4);
    return (fdi_quadrature_node){panel ? 1 - inset : inset,
                                 4 * width * pow(node.x, 3) * node.weight};
}

static fdi_ref put_s(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    return node->op == FDI_OP_INTEGRATION_VARIABLE ? ((summation *)context)->s : FDI_NONE;
}

/* A window that moves with the time has a width that does not. */
static fdi_ref width_between(fdi_graph *graph, fdi_ref from, fdi_ref to)
{
    fdi_ref width = fdi_build_binary(graph, FDI_OP_SUBTRACT, to, from);
    fdi_affine line;
    return fdi_as_affine(graph, width, &line) && fdi_is_constant(graph, line.slope, 0) ? line.offset
                                                                                       : width;
}

static fdi_ref sum_between(summation *self, fdi_ref from, fdi_ref to)
{
    fdi_graph *graph = self->graph;
    fdi_ref width = width_between(graph, from, to), total = FDI_NONE;
    for (int panel = 0; panel < self->panels; panel++) {
        fdi_ref sum = FDI_NONE;
        for (size_t i = 0; i < FDI_GAUSS_12.count; i++) {
            fdi_quadrature_node node = node_of(panel, self->panels, i);
            fdi_ref value = self->root;
            self->s = fdi_sparse_sum(
                graph, from, fdi_sparse_product(graph, width, fdi_graph_constant(graph, node.x)));
            (void)fdi_rewrite(&self->integrand, graph, &value, 1, put_s, self);
            value = fdi_sparse_product(graph, fdi_graph_constant(graph, node.weight), value);
            sum = fdi_sparse_sum(graph, sum, value);
        }
        total = fdi_sparse_sum(graph, total, sum);
    }
    return fdi_sparse_product(graph, width, total);
}

static bool is_constant(const fdi_graph *graph, fdi_ref node)
{
    return node != FDI_NONE && graph->nodes[node].op == FDI_OP_CONSTANT;
}

/* Lists the seams within the bounds in rising order, and counts them. */
static size_t list_edges(summation *self, const fdi_node *integral, fdi_ref *edges)
{
    fdi_graph *graph = self->graph;
    fdi_ref a = integral->operands[0], b = integral->operands[1];
    fdi_seams seams = {0};
    size_t count = 0;
    graph->status = fdi_find_seams(graph, self->functions, integral->operands[2], &seams);
    for (size_t i = 0; i < seams.count && count < MOST_SEAMS; i++) {
        fdi_ref s = seams.items[i].point;
        if (seams.items[i].kind != FDI_SEAM_POINT || s == a || s == b ||
            ((fdi_uses(graph, s) | fdi_uses(graph, a) | fdi_uses(graph, b)) & FDI_CHANGES_IN_TIME))
            continue;
        s = fdi_build_binary(graph, FDI_OP_MAX, s, fdi_build_binary(graph, FDI_OP_MIN, a, b));
        s = fdi_build_binary(graph, FDI_OP_MIN, s, fdi_build_binary(graph, FDI_OP_MAX, a, b));
        if (s == a || s == b || (is_constant(graph, s) && isnan(graph->nodes[s].value)))
            continue;
        for (size_t k = 0; k < count; k++) {
            fdi_ref later = fdi_build_binary(graph, FDI_OP_MAX, edges[k], s);
            edges[k] = fdi_build_binary(graph, FDI_OP_MIN, edges[k], s);
            s = later;
        }
        edges[count++] = s;
    }
    free(seams.items);
    return count;
}

/* Both rules could miss a brief pulse whose place is not known, and would then agree. */
static fdde_status check_kernel(summation *self)
{
    fdi_graph *graph = &self->integrand;
    fdi_ref root = self->root;
    self->s = fdi_graph_leaf(graph, FDI_OP_TIME, 0);
    fdi_ref first = (fdi_ref)graph->count;
    FDI_TRY(fdi_rewrite(graph, graph, &root, 1, put_s, self));
    for (fdi_ref at = first, end = (fdi_ref)graph->count; at < end; at++) {
        fdi_node node = graph->nodes[at];
        if (fdi_op_is_arithmetic(node.op) && fdi_operations[node.op].smoothness == FDI_JUMPS &&
            (node.uses & FDI_CHANGES_IN_TIME) == FDI_USES_TIME &&
            fdi_curved_gap(graph, at) != FDI_NONE)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "the analysis of equilibria cannot locate the jumps that '%s' makes in "
                            "an integral's kernel; write one integral for each piece",
                            fdi_operations[node.op].name);
    }
    return graph->status;
}

static fdi_ref sum_integral(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    summation *self = context;
    fdi_graph *graph = self->graph;
    if (node->op != FDI_OP_INTEGRAL)
        return FDI_NONE;
    fdi_ref edges[MOST_SEAMS + 2] = {node->operands[0]}, sum = FDI_NONE;
    size_t count = 1 + list_edges(self, node, edges + 1);
    edges[count] = node->operands[1];
    self->root = node->operands[2];
    if (graph->status == FDDE_OK)
        graph->status = fdi_rewrite(graph, &self->integrand, &self->root, 1, NULL, NULL);
    if (graph->status == FDDE_OK)
        graph->status = check_kernel(self);
    for (size_t k = 0; k < count && graph->status == FDDE_OK; k++)
        sum = fdi_sparse_sum(graph, sum, sum_between(self, edges[k], edges[k + 1]));
    fdi_graph_release(&self->integrand);
    /* This is 0, but its error bound lets a kernel of mass 1 conserve a total. */
    fdi_ref large = fdi_sparse_product(graph, fdi_graph_constant(graph, ROUNDINGS), sum);
    return fdi_sparse_sum(graph, sum,
                          fdi_graph_add(graph, FDI_OP_SUBTRACT, 0, large, large, FDI_NONE));
}

fdde_status fdi_sum_integrals(fdi_graph *graph, const fdi_function *functions, int panels,
                              fdi_ref *roots, size_t count)
{
    summation self = {.graph = graph, .functions = functions, .panels = panels};
    return fdi_rewrite(graph, graph, roots, count, sum_integral, &self);
}
