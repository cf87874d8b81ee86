/* The equations as the stages of an explicit step need them. */
#include "integrate/problem.h"
#include "model/compile/rewrite.h"

#include <stdlib.h>

static fdi_ref use_foreseen_row(void *context, fdi_ref source, const fdi_node *node)
{
    fdi_problem *problem = context;
    (void)source;
    if (node->op != FDI_OP_LOOKUP)
        return FDI_NONE;
    const fdi_lookup *lookup = &problem->lookups.items[node->index / FDI_ASPECTS];
    return lookup->is_foreseen ? fdi_graph_leaf(&problem->graph, FDI_OP_VARIABLE, lookup->row)
                               : FDI_NONE;
}

static fdde_status note_what_is_read(fdi_problem *problem)
{
    const fdi_graph *graph = &problem->graph;
    bool *is_used = fdi_reachable(graph, problem->stage_slopes, problem->model->state_count);
    if (!is_used)
        return FDDE_ERROR_MEMORY;
    problem->stages_use_time = false;
    for (size_t i = 0; i < graph->count; i++) {
        const fdi_node *node = &graph->nodes[i];
        if (is_used[i] && node->op == FDI_OP_STATE)
            problem->is_read[node->index] = true;
        problem->stages_use_time |=
            is_used[i] && (node->op == FDI_OP_TIME || node->op == FDI_OP_LOOKUP);
    }
    free(is_used);
    /* A short delay reads the present too. */
    for (size_t i = 0; i < problem->remembered.count; i++)
        problem->is_read[problem->remembered.items[i].state] = true;
    return FDDE_OK;
}

fdde_status fdi_problem_plan_stages(fdi_problem *problem)
{
    size_t states = problem->model->state_count, rows = problem->row_count;
    for (size_t i = 0; i < problem->lookups.count; i++)
        if (problem->lookups.items[i].is_foreseen)
            problem->lookups.items[i].row = (uint32_t)problem->row_count++;
    bool foresees = problem->row_count > rows;
    problem->is_read = fdi_arena_allocate(&problem->arena, states, sizeof(bool));
    problem->stage_slopes =
        foresees ? fdi_arena_duplicate(&problem->arena, problem->slopes, states, sizeof(fdi_ref))
                 : problem->slopes;
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    if (foresees)
        FDI_TRY(fdi_rewrite(&problem->graph, &problem->graph, problem->stage_slopes, states,
                            use_foreseen_row, problem));
    return note_what_is_read(problem);
}
