#include "model/graph.h"

#include "base/hash.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_NODES = 1 << 23,
    FIRST_TABLE_SIZE = 128
};

/* Constants are compared by their bits, which tells 0 from -0 and lets NaN equal itself. */
static uint64_t bits_of(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static size_t hash_of(const fdi_node *node)
{
    const uint64_t words[] = {bits_of(node->value), (uint64_t)node->op << 32 | node->index,
                              (uint64_t)node->operands[0] << 32 | node->operands[1],
                              node->operands[2]};
    uint64_t hash = 0;
    for (size_t i = 0; i < FDI_COUNT(words); i++)
        hash = fdi_hash_mix(hash, words[i]);
    return (size_t)hash;
}

static bool same_node(const fdi_node *a, const fdi_node *b)
{
    return a->op == b->op && a->index == b->index && bits_of(a->value) == bits_of(b->value) &&
           memcmp(a->operands, b->operands, sizeof a->operands) == 0;
}

static fdi_ref *slot_for(const fdi_graph *graph, const fdi_node *node)
{
    size_t last = graph->table_size - 1;
    size_t slot = hash_of(node) & last;
    while (graph->table[slot] != FDI_NONE && !same_node(&graph->nodes[graph->table[slot]], node))
        slot = (slot + 1) & last;
    return &graph->table[slot];
}

static fdde_status make_room(fdi_graph *graph)
{
    if (graph->count >= MAX_NODES)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the model needs more than %d operations", MAX_NODES);
    if (2 * graph->count < graph->table_size)
        return FDDE_OK;
    size_t size = fdi_size_max(2 * graph->table_size, FIRST_TABLE_SIZE);
    FDI_TRY(fdi_reserve(&graph->nodes, &graph->capacity, size / 2, sizeof *graph->nodes));
    fdi_ref *table = fdi_allocate(size, sizeof *table);
    if (!table)
        return FDDE_ERROR_MEMORY;
    memset(table, 0xFF, size * sizeof *table);
    free(graph->table);
    graph->table = table;
    graph->table_size = size;
    for (fdi_ref i = 0; i < graph->count; i++)
        *slot_for(graph, &graph->nodes[i]) = i;
    return FDDE_OK;
}

static unsigned own_uses(fdi_op op)
{
    switch (op) {
    case FDI_OP_TIME: return FDI_USES_TIME;
    case FDI_OP_STATE: return FDI_USES_STATE;
    case FDI_OP_PAST:
    case FDI_OP_LOOKUP: return FDI_USES_PAST;
    case FDI_OP_PAST_DERIVATIVE: return FDI_USES_PAST | FDI_USES_PAST_DERIVATIVE;
    case FDI_OP_INTEGRAL: return FDI_USES_INTEGRAL;
    case FDI_OP_INTEGRATION_VARIABLE: return FDI_USES_INTEGRATION_VARIABLE;
    case FDI_OP_VARIABLE: return FDI_USES_VARIABLE;
    case FDI_OP_FUZZY: return FDI_USES_FUZZY;
    case FDI_OP_INPUT: return FDI_USES_INPUT;
    case FDI_OP_CALL: return FDI_USES_CALL;
    default: return 0;
    }
}

static fdi_ref intern(fdi_graph *graph, fdi_node node)
{
    if (graph->status == FDDE_OK)
        graph->status = make_room(graph);
    if (graph->status != FDDE_OK)
        return FDI_NONE;
    fdi_ref *slot = slot_for(graph, &node);
    if (*slot != FDI_NONE)
        return *slot;
    node.uses = own_uses(node.op);
    for (size_t i = 0; i < FDI_COUNT(node.operands); i++)
        if (node.operands[i] != FDI_NONE)
            node.uses |= graph->nodes[node.operands[i]].uses;
    if (node.op == FDI_OP_INTEGRAL)
        node.uses &= ~(unsigned)FDI_USES_INTEGRATION_VARIABLE;
    graph->nodes[graph->count] = node;
    *slot = (fdi_ref)graph->count++;
    return *slot;
}

fdi_ref fdi_graph_add(fdi_graph *graph, fdi_op op, uint32_t index, fdi_ref a, fdi_ref b, fdi_ref c)
{
    return intern(graph, (fdi_node){.op = op, .index = index, .operands = {a, b, c}});
}

fdi_ref fdi_graph_constant(fdi_graph *graph, double value)
{
    return intern(graph, (fdi_node){.op = FDI_OP_CONSTANT,
                                    .operands = {FDI_NONE, FDI_NONE, FDI_NONE},
                                    .value = value});
}

fdi_ref fdi_graph_leaf(fdi_graph *graph, fdi_op op, uint32_t index)
{
    return fdi_graph_add(graph, op, index, FDI_NONE, FDI_NONE, FDI_NONE);
}

void fdi_graph_mark_operands(const fdi_graph *graph, bool *marks)
{
    for (size_t i = graph->count; i-- > 0;) {
        const fdi_node *node = &graph->nodes[i];
        for (size_t k = 0; marks[i] && k < FDI_COUNT(node->operands); k++)
            if (node->operands[k] != FDI_NONE)
                marks[node->operands[k]] = true;
    }
}

void fdi_graph_release(fdi_graph *graph)
{
    free(graph->nodes);
    free(graph->table);
    *graph = (fdi_graph){0};
}
