/* Derives and compiles the Jacobian. Most problems never need it, so each block does so on demand.
 */
#include "integrate/block.h"
#include "model/compile/algebra.h"
#include "model/compile/derivative.h"
#include "model/compile/rewrite.h"

#include <stdlib.h>
#include <string.h>

static fdi_ref aspect_of(fdi_graph *graph, const fdi_node *lookup, uint32_t aspect)
{
    return fdi_graph_add(graph, FDI_OP_LOOKUP, lookup->index + aspect, lookup->operands[0],
                         FDI_NONE, FDI_NONE);
}

/* A lookup is past(time) + anchor * (state - guess(t)); see lookup.c. */
static fdi_ref lookup_rule(const fdi_differentiation *self, const fdi_node *node,
                           fdi_ref time_derivative)
{
    const fdi_problem *problem = self->context;
    fdi_graph *graph = self->graph;
    const fdi_lookup *lookup = &problem->lookups.items[node->index / FDI_ASPECTS];
    fdi_node variable = graph->nodes[self->variable];
    fdi_ref present = FDI_NONE;
    if (lookup->is_slope)
        present = FDI_NONE;
    else if (variable.op == FDI_OP_TIME)
        present =
            fdi_build_unary(graph, FDI_OP_NEGATE, aspect_of(graph, node, FDI_ASPECT_PRESENT_SLOPE));
    else if (variable.index == problem->remembered.items[lookup->slot].state)
        present = fdi_graph_constant(graph, 1);
    fdi_ref anchor =
        fdi_graph_leaf(graph, FDI_OP_VARIABLE, problem->delays.items[lookup->delay].anchor_row);
    fdi_ref earlier =
        fdi_sparse_product(graph, aspect_of(graph, node, FDI_ASPECT_SLOPE), time_derivative);
    return fdi_sparse_sum(graph, earlier, fdi_sparse_product(graph, anchor, present));
}

/*
 * The tangents have the Jacobian of the states, and the states drive them. These entries go to the
 * end of `roots`, if they are not 0.
 */
static void note_couplings(fdi_block *block, fdi_stiff_workspace *workspace, const fdi_graph *graph,
                           uint32_t state, const fdi_ref *column, fdi_ref *roots)
{
    for (uint32_t i = (uint32_t)block->problem->own_states; i < block->states; i++) {
        if (fdi_is_constant(graph, column[i], 0))
            continue;
        roots[workspace->coupling_count] = column[i];
        workspace->couplings[workspace->coupling_count++] = (fdi_coupling){i, state};
    }
}

/* `roots` has room for a spare column after the program's outputs. */
static fdde_status compile_linearised(fdi_block *block, fdi_graph *graph, fdi_ref *roots,
                                      fdi_stiff_workspace *workspace)
{
    const fdi_problem *problem = block->problem;
    size_t states = block->states, own = problem->own_states, dense = 2 * states + own * own;
    fdi_ref *column = roots + (own + 2) * states;
    memcpy(roots, problem->slopes, states * sizeof *roots);
    FDI_TRY(fdi_rewrite(&problem->graph, graph, roots, states, NULL, NULL));
    fdi_differentiation by = {.graph = graph,
                              .functions = problem->model->functions,
                              .variable = fdi_graph_leaf(graph, FDI_OP_TIME, 0),
                              .lookup_rule = lookup_rule,
                              .context = problem};
    FDI_TRY(fdi_differentiate(&by, roots, states, roots + states));
    for (uint32_t i = 0; i < own; i++) {
        by.variable = fdi_graph_leaf(graph, FDI_OP_STATE, i);
        FDI_TRY(fdi_differentiate(&by, roots, states, column));
        memcpy(roots + 2 * states + i * own, column, own * sizeof *roots);
        note_couplings(block, workspace, graph, i, column, roots + dense);
    }
    return fdi_block_compile(block, graph, roots, dense + workspace->coupling_count,
                             &workspace->linearised);
}

static fdde_status compile_history_slopes(fdi_block *block, fdi_graph *graph, fdi_program *programs)
{
    const fdi_problem *problem = block->problem;
    for (size_t i = 0; i < problem->remembered.count; i++) {
        fdi_ref history = problem->remembered.items[i].history, slope = FDI_NONE;
        if (history == FDI_NONE)
            continue;
        FDI_TRY(fdi_rewrite(&problem->graph, graph, &history, 1, NULL, NULL));
        fdi_differentiation by = {.graph = graph,
                                  .functions = problem->model->functions,
                                  .variable =
                                      fdi_graph_leaf(graph, FDI_OP_VARIABLE, FDI_ROW_HISTORY_TIME)};
        FDI_TRY(fdi_differentiate(&by, &history, 1, &slope));
        FDI_TRY(fdi_block_compile(block, graph, &slope, 1, &programs[i]));
    }
    return FDDE_OK;
}

fdde_status fdi_block_add_stiff_workspace(fdi_block *block)
{
    fdi_arena *arena = &block->arena;
    size_t states = block->states, own = block->problem->own_states;
    fdi_stiff_workspace *workspace = fdi_arena_allocate(arena, 1, sizeof *workspace);
    fdi_ref *roots = fdi_arena_allocate(arena, (own + 3) * states, sizeof *roots);
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    workspace->history_slopes =
        fdi_arena_allocate(arena, block->problem->remembered.count, sizeof(fdi_program));
    workspace->matrix = fdi_block_rows(block, own * own);
    workspace->solution = fdi_block_rows(block, states);
    workspace->reach = fdi_arena_allocate(arena, states, sizeof(size_t));
    workspace->swaps = fdi_arena_allocate(arena, own * own, sizeof(fdi_lanes));
    workspace->couplings = fdi_arena_allocate(arena, (states - own) * own, sizeof(fdi_coupling));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    fdi_graph graph = {.fold = block->problem->graph.fold};
    fdde_status status = compile_history_slopes(block, &graph, workspace->history_slopes);
    if (status == FDDE_OK)
        status = compile_linearised(block, &graph, roots, workspace);
    fdi_graph_release(&graph);
    if (status == FDDE_OK)
        block->stiff_workspace = workspace;
    return status;
}
