/*
 * The equations as the stages of an explicit step need them: whatever is known before the step
 * becomes a row that they read.
 */
#include "integrate/problem.h"
#include "model/compile/algebra.h"
#include "model/compile/rewrite.h"

#include <stdlib.h>

typedef struct planner {
    fdi_problem *problem;
    fdi_graph *graph;
    fdi_ref held_sum; /* FDI_NONE while no condition is taken as held */
    bool *is_read_by_stages;
} planner;

static bool lasts_for_a_step(const fdi_graph *graph, fdi_ref node)
{
    return (fdi_uses(graph, node) & ~(unsigned)FDI_USES_INPUT) == FDI_USES_VARIABLE;
}

/* A call or a lookup may mark its lane, which must not depend on whether it is skipped. */
static fdi_ref take_as_held(void *context, fdi_ref source, const fdi_node *node)
{
    planner *self = context;
    fdi_ref held = node->operands[0];
    if (node->op != FDI_OP_HELD || !lasts_for_a_step(self->graph, held) ||
        (fdi_uses(self->graph, source) & (FDI_USES_CALL | FDI_USES_PAST)))
        return FDI_NONE;
    self->held_sum = self->held_sum == FDI_NONE
                         ? held
                         : fdi_build_binary(self->graph, FDI_OP_ADD, self->held_sum, held);
    return held;
}

static fdi_ref use_row(void *context, fdi_ref source, const fdi_node *node)
{
    planner *self = context;
    fdi_problem *problem = self->problem;
    if (node->op == FDI_OP_LOOKUP) {
        const fdi_lookup *lookup = &problem->lookups.items[node->index / FDI_ASPECTS];
        return lookup->is_prefetched ? fdi_graph_leaf(self->graph, FDI_OP_VARIABLE, lookup->row)
                                     : FDI_NONE;
    }
    if (!self->is_read_by_stages[source] || !fdi_op_is_arithmetic(node->op) ||
        !lasts_for_a_step(self->graph, source))
        return FDI_NONE;
    problem->step_values[problem->step_value_count++] = source;
    return fdi_graph_leaf(self->graph, FDI_OP_VARIABLE, (uint32_t)problem->row_count++);
}

static fdde_status put_in_rows(planner *self)
{
    fdi_problem *problem = self->problem;
    const fdi_graph *graph = self->graph;
    size_t states = problem->model->state_count;
    bool *is_read = fdi_arena_allocate(&problem->arena, graph->count, sizeof *is_read);
    problem->step_values = fdi_arena_allocate(&problem->arena, graph->count + 1, sizeof(fdi_ref));
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < states; i++)
        is_read[problem->stage_rhs[i]] = true;
    for (fdi_ref i = (fdi_ref)graph->count; i-- > 0;) {
        const fdi_node *node = &graph->nodes[i];
        if (!is_read[i] || (fdi_op_is_arithmetic(node->op) && lasts_for_a_step(graph, i)))
            continue;
        for (size_t k = 0; k < FDI_COUNT(node->operands); k++)
            if (node->operands[k] != FDI_NONE)
                is_read[node->operands[k]] = true;
    }
    self->is_read_by_stages = is_read;
    problem->first_step_row = problem->row_count;
    FDI_TRY(fdi_rewrite(graph, self->graph, problem->stage_rhs, states, use_row, self));
    problem->step_values[problem->step_value_count] =
        self->held_sum == FDI_NONE ? fdi_graph_constant(self->graph, 0) : self->held_sum;
    return graph->status;
}

static fdde_status note_states_read(fdi_problem *problem)
{
    const fdi_graph *graph = &problem->graph;
    bool *is_used = fdi_reachable(graph, problem->rhs, problem->model->state_count);
    if (!is_used)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < graph->count; i++)
        if (is_used[i] && graph->nodes[i].op == FDI_OP_STATE)
            problem->is_read[graph->nodes[i].index] = true;
    free(is_used);
    /* A short delay reads the present too. */
    for (size_t i = 0; i < problem->remembered.count; i++)
        problem->is_read[problem->remembered.items[i].state] = true;
    return FDDE_OK;
}

static fdde_status rewrite_rhs(fdi_problem *problem)
{
    size_t states = problem->model->state_count;
    problem->stage_rhs =
        fdi_arena_duplicate(&problem->arena, problem->rhs, states, sizeof(fdi_ref));
    if (!problem->stage_rhs)
        return FDDE_ERROR_MEMORY;
    planner self = {problem, &problem->graph, FDI_NONE, NULL};
    FDI_TRY(fdi_rewrite(self.graph, self.graph, problem->stage_rhs, states, take_as_held, &self));
    problem->takes_as_held = self.held_sum != FDI_NONE;
    return put_in_rows(&self);
}

/* Watches are sampled, and the past is recorded, to suit Runge-Kutta steps. */
static bool may_take_taylor_steps(const fdi_problem *problem)
{
    return problem->options.method == FDDE_METHOD_AUTO && problem->watches.count == 0 &&
           problem->delays.count == 0 && problem->own_states > 0;
}

fdde_status fdi_problem_plan_stages(fdi_problem *problem)
{
    size_t states = problem->model->state_count;
    bool may_gain = problem->holds_conditions;
    problem->first_prefetched_row = (uint32_t)problem->row_count;
    for (size_t i = 0; i < problem->lookups.count; i++) {
        if (problem->lookups.items[i].is_prefetched) {
            problem->lookups.items[i].row = (uint32_t)problem->row_count++;
            may_gain = true;
        }
    }
    problem->prefetched_count = (uint32_t)problem->row_count - problem->first_prefetched_row;
    problem->stage_rhs = problem->rhs;
    problem->step_value_count = 0;
    problem->stages_use_time = problem->takes_as_held = false;
    problem->is_read = fdi_arena_allocate(&problem->arena, states, sizeof(bool));
    if (!problem->is_read)
        return FDDE_ERROR_MEMORY;
    if (may_gain)
        FDI_TRY(rewrite_rhs(problem));
    for (size_t i = 0; i < states; i++)
        problem->stages_use_time |=
            fdi_uses(&problem->graph, problem->stage_rhs[i]) & (FDI_USES_TIME | FDI_USES_PAST);
    problem->series = NULL;
    if (may_take_taylor_steps(problem))
        FDI_TRY(fdi_series_plan(&problem->graph, problem->stage_rhs, states, problem->own_states,
                                problem->options.rtol, &problem->arena, &problem->series));
    return note_states_read(problem);
}
