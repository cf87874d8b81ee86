/* What the lowered equations do with the time, which decides how boldly a solve may start. */
#include "integrate/problem.h"
#include "model/compile/algebra.h"

/* A state may serve as a clock, and the tails of exp, tanh and the like give no warning. */
static bool may_hide_a_pulse(const fdi_graph *graph, const fdi_node *node)
{
    if (node->op == FDI_OP_TIME || node->op == FDI_OP_CALL)
        return true;
    if (!(node->uses & FDI_CHANGES_IN_TIME))
        return false;
    switch (node->op) {
    case FDI_OP_STATE:
    case FDI_OP_NEGATE:
    case FDI_OP_ADD:
    case FDI_OP_SUBTRACT:
    case FDI_OP_MULTIPLY:
    case FDI_OP_DIVIDE:
    case FDI_OP_SQRT:
    case FDI_OP_LOG:
    case FDI_OP_IF: return false;
    case FDI_OP_POWER: return fdi_uses(graph, node->operands[1]) & FDI_CHANGES_IN_TIME;
    default: return true;
    }
}

fdde_status fdi_problem_note_time_use(fdi_problem *problem)
{
    const fdi_graph *graph = &problem->graph;
    bool *marks = fdi_arena_allocate(&problem->arena, graph->count, sizeof *marks);
    if (!marks)
        return FDDE_ERROR_MEMORY;
    bool is_plain = problem->watches.count == 0;
    for (size_t i = 0; i < problem->remembered.count; i++)
        is_plain &= problem->remembered.items[i].history == FDI_NONE;
    for (size_t i = 0; i < problem->model->state_count; i++) {
        marks[problem->rhs[i]] = true;
        problem->rhs_uses_time |=
            fdi_uses(graph, problem->rhs[i]) & (FDI_USES_TIME | FDI_USES_PAST);
    }
    for (size_t i = graph->count; i-- > 0;) {
        const fdi_node *node = &graph->nodes[i];
        if (!marks[i] || node->op == FDI_OP_LOOKUP)
            continue;
        is_plain &= !may_hide_a_pulse(graph, node);
        for (size_t k = 0; k < FDI_COUNT(node->operands); k++)
            if (node->operands[k] != FDI_NONE)
                marks[node->operands[k]] = true;
    }
    problem->is_plain = is_plain;
    return FDDE_OK;
}
