/* The part of lowering that gives delayed derivatives their histories. */
#include "integrate/problem.h"
#include "model/compile/algebra.h"
#include "model/compile/derivative.h"
#include "model/compile/rewrite.h"

static fdi_ref use_side(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    return node->op == FDI_OP_VARIABLE && node->index == FDI_ROW_HISTORY_TIME
               ? fdi_graph_leaf(context, FDI_OP_VARIABLE, FDI_ROW_HISTORY_SIDE)
               : FDI_NONE;
}

/* A table's derivative jumps at its knots, so it is read on the side of the step. */
static fdi_ref beside_knots(const fdi_differentiation *by, const fdi_function *function,
                            fdi_ref list)
{
    if (function->knot_count && function->knot_order == 1)
        (void)fdi_rewrite(by->graph, by->graph, &list, 1, use_side, by->graph);
    return list;
}

/* A failure is kept in the graph. */
static uint32_t add_derivative_slot(fdi_problem *problem, uint32_t slot)
{
    fdi_graph *graph = &problem->graph;
    fdi_remembered plain = problem->remembered.items[slot], derived = plain;
    (void)FDI_APPEND(graph, problem->neutral_states, plain.state);
    if (plain.history == FDI_NONE)
        return slot;
    fdi_differentiation by = {.graph = graph,
                              .functions = problem->model->functions,
                              .variable =
                                  fdi_graph_leaf(graph, FDI_OP_VARIABLE, FDI_ROW_HISTORY_TIME),
                              .argument_rule = beside_knots};
    (void)fdi_differentiate(&by, &plain.history, 1, &derived.history);
    return FDI_APPEND(graph, problem->remembered, derived);
}

fdde_status fdi_problem_add_derivative_slots(fdi_problem *problem)
{
    /* By slot: the new one plus 1. */
    uint32_t *known = fdi_arena_allocate(&problem->arena, problem->remembered.count, sizeof *known);
    if (!known)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < problem->lookups.count; i++) {
        fdi_lookup *lookup = &problem->lookups.items[i];
        if (!lookup->is_neutral)
            continue;
        if (!known[lookup->slot])
            known[lookup->slot] = add_derivative_slot(problem, lookup->slot) + 1;
        lookup->slot = known[lookup->slot] - 1;
    }
    return problem->graph.status;
}
