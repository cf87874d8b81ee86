#include "model/compile/affine.h"

#include "model/compile/algebra.h"

#include <math.h>

/* A larger expression is treated as a general one, which is slower and just as right. */
enum {
    MAX_VISITS = 64
};

fdi_linearity fdi_linearity_of(fdi_op op, bool a_varies, bool b_varies)
{
    switch (op) {
    case FDI_OP_NEGATE:
    case FDI_OP_ADD:
    case FDI_OP_SUBTRACT: return FDI_LINEAR;
    case FDI_OP_MULTIPLY: return a_varies && b_varies ? FDI_NONLINEAR_PRODUCT : FDI_LINEAR;
    case FDI_OP_DIVIDE: return b_varies ? FDI_NONLINEAR_DIVISOR : FDI_LINEAR;
    case FDI_OP_POWER: return a_varies || b_varies ? FDI_NONLINEAR_POWER : FDI_LINEAR;
    default: return a_varies || b_varies ? FDI_NONLINEAR_FUNCTION : FDI_LINEAR;
    }
}

static fdi_ref or_zero(fdi_graph *graph, fdi_ref term)
{
    return term == FDI_NONE ? fdi_graph_constant(graph, 0) : term;
}

/* A linear operation on two slopes or offsets. Here and below, FDI_NONE stands for 0. */
static fdi_ref combine(fdi_graph *graph, fdi_op op, fdi_ref a, fdi_ref b)
{
    if ((op == FDI_OP_ADD || op == FDI_OP_SUBTRACT) && (a != FDI_NONE || b != FDI_NONE))
        return fdi_build_binary(graph, op, or_zero(graph, a), or_zero(graph, b));
    bool is_zero = a == FDI_NONE || (op == FDI_OP_MULTIPLY && b == FDI_NONE);
    return is_zero ? FDI_NONE : fdi_build_binary(graph, op, a, b);
}

static fdi_affine split(fdi_graph *graph, fdi_ref at, fdi_ref variable, int *visits_left)
{
    const fdi_affine constant = {FDI_NONE, at};
    if (at == FDI_NONE || --*visits_left < 0 || !(fdi_uses(graph, at) & fdi_uses(graph, variable)))
        return constant;
    if (at == variable)
        return (fdi_affine){fdi_graph_constant(graph, 1), FDI_NONE};
    fdi_node node = graph->nodes[at];
    fdi_affine a = split(graph, node.operands[0], variable, visits_left);
    fdi_affine b = split(graph, node.operands[1], variable, visits_left);
    bool a_varies = a.slope != FDI_NONE, b_varies = b.slope != FDI_NONE;
    if (!(a_varies || b_varies) || fdi_linearity_of(node.op, a_varies, b_varies) != FDI_LINEAR)
        return constant;
    /* A constant factor scales the slope too, where a constant term leaves it alone. */
    bool scales = node.op == FDI_OP_MULTIPLY || node.op == FDI_OP_DIVIDE;
    fdi_ref slope = combine(graph, node.op, scales && !a_varies ? a.offset : a.slope,
                            scales && !b_varies ? b.offset : b.slope);
    return (fdi_affine){slope, combine(graph, node.op, a.offset, b.offset)};
}

fdi_affine fdi_linear_part(fdi_graph *graph, fdi_ref node, fdi_ref variable)
{
    fdi_affine line = split(graph, node, variable, &(int){MAX_VISITS});
    line.slope = or_zero(graph, line.slope);
    line.offset = or_zero(graph, line.offset);
    return line;
}

bool fdi_as_affine(fdi_graph *graph, fdi_ref node, fdi_affine *line)
{
    if ((fdi_uses(graph, node) & FDI_CHANGES_IN_TIME) != FDI_USES_TIME)
        return false;
    *line = fdi_linear_part(graph, node, fdi_graph_leaf(graph, FDI_OP_TIME, 0));
    return !((fdi_uses(graph, line->slope) | fdi_uses(graph, line->offset)) & FDI_USES_TIME);
}

bool fdi_is_shifted_time(fdi_graph *graph, fdi_ref node)
{
    fdi_affine line = fdi_linear_part(graph, node, fdi_graph_leaf(graph, FDI_OP_TIME, 0));
    return fdi_is_constant(graph, line.slope, 1) && !(fdi_uses(graph, line.offset) & FDI_USES_TIME);
}

static fdi_ref gap_of(fdi_graph *graph, fdi_node node)
{
    fdi_ref a = node.operands[0], b = node.operands[1];
    switch (node.op) {
    case FDI_OP_MOD: a = fdi_build_binary(graph, FDI_OP_DIVIDE, a, b); break;
    case FDI_OP_FLOOR:
    case FDI_OP_CEIL:
    case FDI_OP_ROUND: break;
    default: return b == FDI_NONE ? a : fdi_build_binary(graph, FDI_OP_SUBTRACT, a, b);
    }
    fdi_ref angle = fdi_build_binary(graph, FDI_OP_MULTIPLY, fdi_graph_constant(graph, M_PI), a);
    return fdi_build_unary(graph, node.op == FDI_OP_ROUND ? FDI_OP_COS : FDI_OP_SIN, angle);
}

fdi_ref fdi_curved_gap(fdi_graph *graph, fdi_ref operation)
{
    fdi_node node = graph->nodes[operation];
    if (!fdi_op_is_arithmetic(node.op) || !(node.uses & FDI_USES_TIME))
        return FDI_NONE;
    fdi_smoothness smoothness = fdi_operations[node.op].smoothness;
    if (smoothness != FDI_JUMPS && smoothness != FDI_KINKS)
        return FDI_NONE;
    fdi_ref gap = gap_of(graph, node);
    if (graph->status != FDDE_OK)
        return FDI_NONE;
    fdi_affine line = fdi_linear_part(graph, gap, fdi_graph_leaf(graph, FDI_OP_TIME, 0));
    bool is_curved = (fdi_uses(graph, line.slope) | fdi_uses(graph, line.offset)) & FDI_USES_TIME;
    return is_curved && graph->status == FDDE_OK ? gap : FDI_NONE;
}

fdi_ref fdi_affine_at(fdi_graph *graph, fdi_affine line, fdi_ref time)
{
    fdi_ref rise = fdi_build_binary(graph, FDI_OP_MULTIPLY, line.slope, time);
    return fdi_build_binary(graph, FDI_OP_ADD, rise, line.offset);
}
