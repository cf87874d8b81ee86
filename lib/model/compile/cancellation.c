/* Whether equations keep their relative accuracy while all states are near 0. */
#include "model/compile/structure.h"

#include "base/memory.h"

typedef struct traits {
    bool is_small; /* while the states are */
    bool may_cancel;
} traits;

static traits traits_of(const fdi_graph *graph, const traits *known, const fdi_node *node)
{
    traits of[3] = {{0}};
    if (!(node->uses & FDI_CHANGES_IN_TIME))
        return (traits){node->op == FDI_OP_CONSTANT && node->value == 0, false};
    bool shifts_time = false;
    for (size_t i = 0; i < FDI_COUNT(of); i++) {
        if (node->operands[i] != FDI_NONE) {
            of[i] = known[node->operands[i]];
            shifts_time |= graph->nodes[node->operands[i]].op == FDI_OP_TIME;
        }
    }
    traits a = of[0], b = of[1], c = of[2];
    bool inherited = a.may_cancel || b.may_cancel;
    switch (node->op) {
    case FDI_OP_STATE:
    case FDI_OP_PAST: return (traits){true, false};
    case FDI_OP_INTEGRAL: return c;
    case FDI_OP_LESS:
    case FDI_OP_LESS_EQUAL: return (traits){false, false};
    case FDI_OP_IF: return (traits){b.is_small && c.is_small, b.may_cancel || c.may_cancel};
    case FDI_OP_ADD:
    case FDI_OP_SUBTRACT:
        return (traits){a.is_small && b.is_small,
                        inherited || !(a.is_small || b.is_small || shifts_time)};
    case FDI_OP_MULTIPLY: return (traits){a.is_small || b.is_small, inherited};
    case FDI_OP_NEGATE:
    case FDI_OP_DIVIDE:
    case FDI_OP_POWER: return (traits){a.is_small, inherited};
    case FDI_OP_CALL: return (traits){false, true};
    default: return (traits){false, inherited || fdi_op_has(node->op, FDI_CANCELS)};
    }
}

fdde_status fdi_find_cancellation(const fdi_graph *graph, const fdi_ref *rhs, size_t count,
                                  bool *may_cancel)
{
    FDI_AUTO_FREE traits *known = fdi_allocate(graph->count, sizeof *known);
    if (!known)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < graph->count; i++)
        known[i] = traits_of(graph, known, &graph->nodes[i]);
    *may_cancel = false;
    for (size_t i = 0; i < count; i++)
        *may_cancel |= known[rhs[i]].may_cancel;
    return FDDE_OK;
}
