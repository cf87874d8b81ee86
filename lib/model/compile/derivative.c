#include "model/compile/derivative.h"

#include "base/memory.h"
#include "model/compile/algebra.h"
#include "model/compile/rewrite.h"

#include <math.h>
#include <stdlib.h>

fdi_ref fdi_sparse_sum(fdi_graph *graph, fdi_ref a, fdi_ref b)
{
    return a == FDI_NONE ? b : b == FDI_NONE ? a : fdi_build_binary(graph, FDI_OP_ADD, a, b);
}

fdi_ref fdi_sparse_product(fdi_graph *graph, fdi_ref a, fdi_ref b)
{
    return a == FDI_NONE || b == FDI_NONE ? FDI_NONE
                                          : fdi_build_binary(graph, FDI_OP_MULTIPLY, a, b);
}

/* Shorthand for rules, which build in a graph named `graph`. From ADD on, operands may be ZERO. */
#define ZERO FDI_NONE
#define NUM(value) fdi_graph_constant(graph, value)
#define OP(op, a) fdi_build_unary(graph, FDI_OP_##op, a)
#define OP2(op, a, b) fdi_build_binary(graph, FDI_OP_##op, a, b)
#define ADD(a, b) fdi_sparse_sum(graph, a, b)
#define SUB(a, b) ADD(a, NEG(b))
#define NEG(a) sparse_negation(graph, a)
#define MUL(a, b) fdi_sparse_product(graph, a, b)
#define DIV(a, b) sparse_quotient(graph, a, b)
#define IF(condition, a, b) sparse_choice(graph, condition, a, b)
#define CHAIN(derivative_by_a) MUL(derivative_by_a, da)

static fdi_ref sparse_negation(fdi_graph *graph, fdi_ref a)
{
    return a == ZERO ? ZERO : OP(NEGATE, a);
}

static fdi_ref sparse_quotient(fdi_graph *graph, fdi_ref a, fdi_ref divisor)
{
    return a == ZERO ? ZERO : OP2(DIVIDE, a, divisor);
}

static fdi_ref sparse_choice(fdi_graph *graph, fdi_ref condition, fdi_ref a, fdi_ref b)
{
    if (a == FDI_NONE && b == FDI_NONE)
        return FDI_NONE;
    fdi_ref zero = NUM(0);
    return fdi_build(graph, FDI_OP_IF, condition, a == FDI_NONE ? zero : a,
                     b == FDI_NONE ? zero : b);
}

static fdi_ref power_rule(fdi_graph *graph, fdi_ref y, fdi_ref a, fdi_ref b, fdi_ref da, fdi_ref db)
{
    if (da != ZERO)
        da = MUL(MUL(b, OP2(POWER, a, OP2(SUBTRACT, b, NUM(1)))), da);
    if (db != ZERO) /* 0^b does not change with b, though log 0 is infinite */
        db = MUL(IF(y, MUL(y, OP(LOG, a)), ZERO), db);
    return ADD(da, db);
}

static fdi_ref arithmetic_rule(fdi_graph *graph, fdi_ref y, const fdi_node *node, const fdi_ref *d)
{
    fdi_ref a = node->operands[0], b = node->operands[1], da = d[0], db = d[1], dc = d[2];
    switch (node->op) {
#define AS_CASE(op, name, arity, value, derivative, ...) \
    case FDI_OP_##op: return derivative;
        FDI_OPERATIONS(AS_CASE) // NOLINT(bugprone-branch-clone)
    default: return ZERO;
    }
}

static fdi_ref partial_of(const fdi_differentiation *self, fdi_ref call, uint32_t output,
                          size_t input)
{
    fdi_graph *graph = self->graph;
    fdi_node node = graph->nodes[call];
    const fdi_function *function = &self->functions[node.index];
    fdi_ref list = node.operands[0];
    if (self->argument_rule)
        list = self->argument_rule(self, function, list);
    if (input >= function->jacobian_first &&
        input - function->jacobian_first < function->jacobian_count) {
        call = fdi_graph_add(graph, FDI_OP_CALL, function->jacobian, list, FDI_NONE, FDI_NONE);
        output = (uint32_t)(output * function->jacobian_count + input - function->jacobian_first);
    } else {
        call = fdi_graph_add(graph, FDI_OP_PARTIAL, (uint32_t)input, call, FDI_NONE, FDI_NONE);
    }
    return fdi_graph_add(graph, FDI_OP_RESULT, output, call, FDI_NONE, FDI_NONE);
}

static fdi_ref result_rule(const fdi_differentiation *self, const fdi_node *result,
                           const fdi_ref *known)
{
    fdi_graph *graph = self->graph;
    fdi_ref call = result->operands[0], sum = FDI_NONE;
    fdi_ref list = graph->nodes[call].operands[0];
    for (size_t input = self->functions[graph->nodes[call].index].input_count; input-- > 0;) {
        fdi_ref change = known[graph->nodes[list].operands[0]];
        if (change != FDI_NONE)
            change =
                fdi_sparse_product(graph, partial_of(self, call, result->index, input), change);
        sum = fdi_sparse_sum(graph, sum, change);
        list = graph->nodes[list].operands[1];
    }
    return sum;
}

/* A root is infinitely steep at 0, but an argument that does not move there leaves it alone. */
static fdi_ref directional_rule(fdi_graph *graph, fdi_ref y, const fdi_node *node, const fdi_ref *d)
{
    if ((node->op != FDI_OP_SQRT && node->op != FDI_OP_POWER) || d[0] == FDI_NONE)
        return arithmetic_rule(graph, y, node, d);
    fdi_ref by_base = arithmetic_rule(graph, y, node, (fdi_ref[]){d[0], FDI_NONE, FDI_NONE});
    fdi_ref by_power = arithmetic_rule(graph, y, node, (fdi_ref[]){FDI_NONE, d[1], FDI_NONE});
    return fdi_sparse_sum(graph, sparse_choice(graph, d[0], by_base, FDI_NONE), by_power);
}

/* Leibniz's rule. */
static fdi_ref integral_rule(const fdi_differentiation *self, const fdi_node *node,
                             const fdi_ref *d)
{
    fdi_graph *graph = self->graph;
    fdi_ref inside = d[2] == ZERO ? ZERO
                                  : fdi_graph_add(graph, FDI_OP_INTEGRAL, node->index,
                                                  node->operands[0], node->operands[1], d[2]);
    return ADD(inside, self->bounds_rule ? self->bounds_rule(self, node, d) : ZERO);
}

static fdi_ref derivative_of(const fdi_differentiation *self, fdi_ref at, const fdi_ref *known)
{
    fdi_graph *graph = self->graph;
    fdi_node node = graph->nodes[at];
    if (at == self->variable)
        return NUM(1);
    if (self->leaf_rule && node.operands[0] == FDI_NONE)
        return self->leaf_rule(self, &node);
    fdi_ref d[FDI_COUNT(node.operands)];
    bool changes = false;
    for (size_t k = 0; k < FDI_COUNT(d); k++) {
        d[k] = node.operands[k] == FDI_NONE ? FDI_NONE : known[node.operands[k]];
        changes |= d[k] != FDI_NONE;
    }
    if (node.op == FDI_OP_LOOKUP && self->lookup_rule)
        return self->lookup_rule(self, &node, d[0]);
    if (node.op == FDI_OP_INTEGRAL)
        return integral_rule(self, &node, d);
    if (node.op == FDI_OP_RESULT)
        return result_rule(self, &node, known);
    if (!changes || !fdi_op_is_arithmetic(node.op))
        return FDI_NONE;
    return (self->leaf_rule ? directional_rule : arithmetic_rule)(graph, at, &node, d);
}

fdde_status fdi_differentiate(const fdi_differentiation *self, const fdi_ref *roots, size_t count,
                              fdi_ref *derivatives)
{
    fdi_graph *graph = self->graph;
    FDI_TRY(graph->status);
    /* The nodes that earlier derivatives added are not looked at. */
    fdi_graph original = {.nodes = graph->nodes};
    for (size_t i = 0; i < count; i++)
        original.count = fdi_size_max(original.count, (size_t)roots[i] + 1);
    bool *needed = fdi_reachable(&original, roots, count);
    fdi_ref *known = fdi_allocate(original.count, sizeof *known);
    if (!needed || !known)
        graph->status = FDDE_ERROR_MEMORY;
    for (fdi_ref i = 0; i < original.count && graph->status == FDDE_OK; i++)
        known[i] = needed[i] ? derivative_of(self, i, known) : FDI_NONE;
    for (size_t i = 0; i < count && graph->status == FDDE_OK; i++)
        derivatives[i] = known[roots[i]] == FDI_NONE ? NUM(0) : known[roots[i]];
    free(needed);
    free(known);
    return graph->status;
}
