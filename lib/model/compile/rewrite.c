#include "model/compile/rewrite.h"

#include "base/memory.h"
#include "model/compile/algebra.h"

#include <stdlib.h>

bool *fdi_reachable(const fdi_graph *graph, const fdi_ref *roots, size_t count)
{
    bool *marks = fdi_allocate(graph->count, sizeof *marks);
    if (!marks)
        return NULL;
    for (size_t i = 0; i < count; i++)
        if (roots[i] != FDI_NONE)
            marks[roots[i]] = true;
    fdi_graph_mark_operands(graph, marks);
    return marks;
}

static fdi_ref copy_of(fdi_graph *graph, const fdi_node *node)
{
    const fdi_ref *operand = node->operands;
    if (node->op == FDI_OP_CONSTANT)
        return fdi_graph_constant(graph, node->value);
    if (fdi_op_is_arithmetic(node->op))
        return fdi_build(graph, node->op, operand[0], operand[1], operand[2]);
    return fdi_graph_add(graph, node->op, node->index, operand[0], operand[1], operand[2]);
}

static void translate(const fdi_ref *copies, fdi_ref *nodes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (nodes[i] != FDI_NONE)
            nodes[i] = copies[nodes[i]];
}

fdde_status fdi_rewrite(const fdi_graph *from, fdi_graph *to, fdi_ref *roots, size_t count,
                        fdi_rewrite_fn rule, void *context)
{
    FDI_TRY(to->status);
    size_t node_count = from->count;
    FDI_AUTO_FREE bool *needed = fdi_reachable(from, roots, count);
    FDI_AUTO_FREE fdi_ref *copies = fdi_allocate(node_count, sizeof *copies);
    if (!needed || !copies)
        to->status = FDDE_ERROR_MEMORY;
    for (fdi_ref i = 0; i < node_count && to->status == FDDE_OK; i++) {
        if (!needed[i])
            continue;
        fdi_node node = from->nodes[i];
        translate(copies, node.operands, FDI_COUNT(node.operands));
        copies[i] = rule ? rule(context, i, &node) : FDI_NONE;
        if (copies[i] == FDI_NONE)
            copies[i] = copy_of(to, &node);
    }
    if (to->status == FDDE_OK)
        translate(copies, roots, count);
    return to->status;
}

typedef struct specialisation {
    fdi_graph *graph;
    const fdi_ref *varying;
    size_t varying_count;
} specialisation;

static fdi_ref input_or_definition(void *context, fdi_ref source, const fdi_node *node)
{
    const specialisation *self = context;
    if (node->op != FDI_OP_NAMED && node->op != FDI_OP_FUZZY)
        return FDI_NONE;
    for (uint32_t k = 0; k < self->varying_count; k++)
        if (self->varying[k] == source)
            return fdi_graph_leaf(self->graph, FDI_OP_INPUT, k);
    return node->operands[0];
}

fdde_status fdi_specialise(const fdi_graph *from, fdi_graph *to, fdi_ref *roots, size_t count,
                           const fdi_ref *varying, size_t varying_count)
{
    specialisation self = {to, varying, varying_count};
    return fdi_rewrite(from, to, roots, count, input_or_definition, &self);
}
