#include "model/compile/algebra.h"

#include <math.h>

bool fdi_is_constant(const fdi_graph *graph, fdi_ref node, double value)
{
    return node != FDI_NONE && graph->nodes[node].op == FDI_OP_CONSTANT &&
           graph->nodes[node].value == value;
}

static bool read_constant(const fdi_graph *graph, fdi_ref node, double *value)
{
    *value = node == FDI_NONE ? 0 : graph->nodes[node].value;
    return node == FDI_NONE || graph->nodes[node].op == FDI_OP_CONSTANT;
}

/* The products of fdi_power(). */
static fdi_ref whole_power(fdi_graph *graph, fdi_ref base, int exponent)
{
    if (exponent < 0)
        return fdi_build_binary(graph, FDI_OP_DIVIDE, fdi_graph_constant(graph, 1),
                                whole_power(graph, base, -exponent));
    if (exponent <= 1)
        return exponent ? base : fdi_graph_constant(graph, 1);
    fdi_ref half = whole_power(graph, base, exponent / 2);
    fdi_ref square = fdi_build_binary(graph, FDI_OP_MULTIPLY, half, half);
    return exponent % 2 ? fdi_build_binary(graph, FDI_OP_MULTIPLY, square, base) : square;
}

static fdi_ref simpler_power(fdi_graph *graph, fdi_ref base, fdi_ref power)
{
    double exponent = 0;
    if (!read_constant(graph, power, &exponent))
        return FDI_NONE;
    if (exponent == 0.5)
        return fdi_build_unary(graph, FDI_OP_SQRT, base);
    if (exponent == floor(exponent) && fabs(exponent) <= FDI_MAX_PRODUCT_POWER)
        return whole_power(graph, base, (int)exponent);
    return FDI_NONE;
}

static fdi_ref without_neutral(const fdi_graph *graph, fdi_ref a, fdi_ref b, double neutral)
{
    return fdi_is_constant(graph, a, neutral)   ? b
           : fdi_is_constant(graph, b, neutral) ? a
                                                : FDI_NONE;
}

/* An equal node that costs less, or FDI_NONE. */
static fdi_ref simpler(fdi_graph *graph, fdi_op op, fdi_ref a, fdi_ref b, fdi_ref c)
{
    double condition = 0;
    switch (op) {
    case FDI_OP_NEGATE: return graph->nodes[a].op == op ? graph->nodes[a].operands[0] : FDI_NONE;
    case FDI_OP_ADD:
        if (graph->nodes[a].op == FDI_OP_NEGATE)
            return fdi_build_binary(graph, FDI_OP_SUBTRACT, b, graph->nodes[a].operands[0]);
        return without_neutral(graph, a, b, 0);
    case FDI_OP_SUBTRACT: return fdi_is_constant(graph, b, 0) ? a : FDI_NONE;
    case FDI_OP_MULTIPLY: return without_neutral(graph, a, b, 1);
    case FDI_OP_DIVIDE: return fdi_is_constant(graph, b, 1) ? a : FDI_NONE;
    case FDI_OP_POWER: return simpler_power(graph, a, b);
    case FDI_OP_IF:
        if (!read_constant(graph, a, &condition) || isnan(condition))
            return FDI_NONE;
        return condition != 0 ? b : c;
    default: return FDI_NONE;
    }
}

fdi_ref fdi_build(fdi_graph *graph, fdi_op op, fdi_ref a, fdi_ref b, fdi_ref c)
{
    if (graph->status != FDDE_OK)
        return FDI_NONE;
    double x = 0, y = 0, z = 0;
    if (read_constant(graph, a, &x) && read_constant(graph, b, &y) && read_constant(graph, c, &z))
        return fdi_graph_constant(graph, (graph->fold ? graph->fold : fdi_op_apply)(op, x, y, z));
    fdi_ref node = simpler(graph, op, a, b, c);
    return node != FDI_NONE ? node : fdi_graph_add(graph, op, 0, a, b, c);
}
