/* Takes the integrals out of a program, and compiles their integrands. */
#include "integrate/kernel/integrals/workspace.h"
#include "model/compile/algebra.h"
#include "model/compile/derivative.h"
#include "model/compile/rewrite.h"

#include <stdlib.h>

typedef struct extraction {
    fdi_block *block;
    fdi_graph outer, inner;
    FDI_LIST(fdi_ref) roots;   /* of the integrand's outer program */
    FDI_LIST(fdi_ref) results; /* of its inner programs */
    fdi_ref history_time;
    size_t first_term;
    bool *is_inside, *is_term;
} extraction;

static double *node_rows(fdi_block *block, size_t count)
{
    return fdi_arena_allocate(&block->arena, count, FDI_MAX_LANES * sizeof(double));
}

static fdde_status new_workspace(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    fdi_quadrature *self = block->quadrature = fdi_arena_allocate(&block->arena, 1, sizeof *self);
    if (!self)
        return FDDE_ERROR_MEMORY;
    self->block = block;
    self->frame = (fdi_frame){.stride = FDI_MAX_LANES,
                              .time = node_rows(block, 1),
                              .inputs = node_rows(block, problem->varying_count),
                              .variables = node_rows(block, FDI_FIXED_ROWS),
                              .functions = block->frame.functions};
    self->sides = node_rows(block, 1);
    self->histories =
        fdi_arena_allocate(&block->arena, problem->remembered.count, sizeof *self->histories);
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < problem->remembered.count; i++) {
        const fdi_ref *root = &problem->remembered.items[i].history;
        FDI_TRY(fdi_program_compile(&problem->graph, root, *root != FDI_NONE, &self->frame,
                                    &block->arena, &self->histories[i]));
    }
    return FDDE_OK;
}

void fdi_quadrature_release(fdi_block *block)
{
    if (!block->quadrature)
        return;
    free(block->quadrature->integrands.items);
    free(block->quadrature->edges.items);
    free(block->quadrature->panels.items);
}

static fdi_ref move_inside(void *context, fdi_ref source, const fdi_node *node)
{
    extraction *self = context;
    if (self->is_inside[source])
        return node->op == FDI_OP_INTEGRATION_VARIABLE
                   ? fdi_graph_leaf(&self->inner, FDI_OP_TIME, 0)
                   : FDI_NONE;
    if (node->op == FDI_OP_CONSTANT)
        return FDI_NONE;
    if (!self->is_term[source])
        return fdi_graph_constant(&self->inner, 0);
    uint32_t place = FDI_APPEND(&self->inner, self->roots, source);
    return fdi_graph_leaf(&self->inner, FDI_OP_STATE, place - (uint32_t)self->first_term);
}

/* Copies the integrand to the inner graph, and adds its terms to the outer roots. */
static fdde_status separate(extraction *self, fdi_ref *integrand)
{
    const fdi_node *nodes = self->outer.nodes;
    self->first_term = self->roots.count;
    self->is_inside = fdi_integrand_nodes(&self->outer, *integrand);
    self->is_term = fdi_allocate((size_t)*integrand + 1, sizeof(bool));
    fdde_status status = FDDE_ERROR_MEMORY;
    if (self->is_inside && self->is_term) {
        self->is_term[*integrand] = true;
        for (size_t i = 0; i <= *integrand; i++)
            for (size_t k = 0; self->is_inside[i] && k < FDI_COUNT(nodes[i].operands); k++)
                if (nodes[i].operands[k] != FDI_NONE)
                    self->is_term[nodes[i].operands[k]] = true;
        status = fdi_rewrite(&self->outer, &self->inner, integrand, 1, move_inside, self);
    }
    free(self->is_inside);
    free(self->is_term);
    return status;
}

static fdi_ref partial_by(fdi_graph *graph, const fdi_function *functions, fdi_ref at, size_t k)
{
    fdi_node node = graph->nodes[at];
    if (node.op == FDI_OP_ADD || node.op == FDI_OP_SUBTRACT)
        return fdi_graph_constant(graph, 1);
    if (node.op == FDI_OP_MULTIPLY)
        return node.operands[1 - k];
    fdi_differentiation by = {.graph = graph, .functions = functions, .variable = node.operands[k]};
    fdi_ref partial = FDI_NONE;
    (void)fdi_differentiate(&by, &at, 1, &partial);
    return partial;
}

/* The terms are the same at every node, so their own errors make no noise. */
static fdi_ref rounding_of(fdi_graph *graph, const fdi_function *functions, fdi_ref at,
                           const fdi_ref *known)
{
    fdi_node node = graph->nodes[at];
    if (node.op == FDI_OP_LOOKUP)
        return fdi_graph_add(graph, FDI_OP_LOOKUP, node.index + FDI_ASPECT_ROUNDING,
                             node.operands[0], FDI_NONE, FDI_NONE);
    bool is_arithmetic = fdi_op_is_arithmetic(node.op);
    if (!is_arithmetic && node.op != FDI_OP_TIME && node.op != FDI_OP_RESULT)
        return FDI_NONE;
    fdi_ref sum = fdi_build_unary(graph, FDI_OP_ABS, at);
    for (size_t k = 0; is_arithmetic && k < FDI_COUNT(node.operands); k++) {
        if (node.operands[k] == FDI_NONE || known[node.operands[k]] == FDI_NONE)
            continue;
        fdi_ref gain = fdi_build_unary(graph, FDI_OP_ABS, partial_by(graph, functions, at, k));
        sum = fdi_sparse_sum(graph, sum, fdi_sparse_product(graph, gain, known[node.operands[k]]));
    }
    return sum;
}

/* Wilkinson's running error bound. It tells an integrand that is all rounding from a rough one. */
static fdde_status bound_rounding(extraction *self)
{
    fdi_graph *graph = &self->inner;
    size_t count = self->results.count, nodes = graph->count;
    FDI_AUTO_FREE bool *is_used = fdi_reachable(graph, self->results.items, count);
    FDI_AUTO_FREE fdi_ref *known = fdi_allocate(nodes, sizeof *known);
    if (!is_used || !known)
        return FDDE_ERROR_MEMORY;
    for (fdi_ref i = 0; i < nodes && graph->status == FDDE_OK; i++)
        known[i] =
            is_used[i] ? rounding_of(graph, self->block->frame.functions, i, known) : FDI_NONE;
    for (size_t i = 0; i < count && graph->status == FDDE_OK; i++) {
        fdi_ref bound = known[self->results.items[i]];
        (void)FDI_APPEND(graph, self->results,
                         bound == FDI_NONE ? fdi_graph_constant(graph, 0) : bound);
    }
    return graph->status;
}

static fdi_ref read_at_history_time(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    const extraction *self = context;
    return node->op == FDI_OP_HELD       ? node->operands[1]
           : node->op == FDI_OP_VARIABLE ? self->history_time
                                         : FDI_NONE;
}

/* Puts the switches of a history in the inner graph, as one of its lookups meets them. */
static fdde_status copy_history(extraction *self, fdi_node lookup)
{
    const fdi_problem *problem = self->block->problem;
    fdi_graph *inner = &self->inner;
    uint32_t slot = problem->lookups.items[lookup.index / FDI_ASPECTS].slot;
    fdi_remembered past = problem->remembered.items[slot];
    if (!past.has_curved_gap)
        return FDDE_OK;
    self->history_time = fdi_build_binary(inner, FDI_OP_MIN, lookup.operands[0],
                                          fdi_graph_constant(inner, problem->model->start_time));
    return fdi_rewrite(&problem->graph, inner, &past.history, 1, read_at_history_time, self);
}

static fdde_status list_results(extraction *self, fdi_ref integrand)
{
    fdi_graph *inner = &self->inner;
    for (size_t i = 0, count = inner->count; i < count; i++)
        if (inner->nodes[i].op == FDI_OP_LOOKUP)
            FDI_TRY(copy_history(self, inner->nodes[i]));
    self->results.count = 0;
    (void)FDI_APPEND(inner, self->results, integrand);
    for (fdi_ref i = 0, count = (fdi_ref)inner->count; i < count; i++) {
        fdi_ref gap = fdi_curved_gap(inner, i);
        if (gap != FDI_NONE)
            (void)FDI_APPEND(inner, self->results, gap);
    }
    FDI_TRY(inner->status);
    return bound_rounding(self);
}

static fdde_status list_seams(extraction *self, fdi_ref body, fdi_seams *seams)
{
    fdi_block *block = self->block;
    fdde_status status = fdi_find_seams(&self->outer, block->frame.functions, body, seams);
    fdi_seam *found = seams->items;
    for (size_t i = 0; i < seams->count; i++) {
        bool is_point = found[i].kind == FDI_SEAM_POINT || found[i].kind == FDI_SEAM_ROOT;
        (void)FDI_APPEND(&self->outer, self->roots,
                         is_point ? found[i].point : found[i].line.offset);
        (void)FDI_APPEND(&self->outer, self->roots,
                         is_point ? found[i].point : found[i].line.slope);
    }
    seams->items =
        found ? fdi_arena_duplicate(&block->arena, found, seams->count, sizeof *found) : NULL;
    free(found);
    return status == FDDE_OK ? self->outer.status : status;
}

static fdde_status compile_integrand(extraction *self, const fdi_node *integral,
                                     fdi_window_integrand *out)
{
    fdi_block *block = self->block;
    fdi_frame *frame = &block->quadrature->frame;
    fdi_ref body = integral->operands[2];
    self->roots.count = 0;
    for (size_t k = 0; k < 2; k++)
        (void)FDI_APPEND(&self->outer, self->roots, integral->operands[k]);
    FDI_TRY(list_seams(self, body, &out->seams));
    FDI_TRY(separate(self, &body));
    FDI_TRY(list_results(self, body));
    const fdi_ref *results = self->results.items;
    size_t count = self->results.count / 2;
    out->gap_count = count - 1;
    out->first_term = self->first_term;
    out->term_count = self->roots.count - self->first_term;
    out->terms = frame->states = node_rows(block, out->term_count);
    out->last_outer = fdi_block_rows(block, self->roots.count);
    out->last_value = fdi_block_rows(block, 1);
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_program_compile(&self->inner, results, count, frame, &block->arena, &out->values));
    FDI_TRY(
        fdi_program_compile(&self->inner, results, 2 * count, frame, &block->arena, &out->bounded));
    return fdi_block_compile(block, &self->outer, self->roots.items, self->roots.count,
                             &out->outer);
}

static fdi_ref extract(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    extraction *self = context;
    if (node->op != FDI_OP_INTEGRAL)
        return FDI_NONE;
    fdi_graph *outer = &self->outer;
    fdi_window_integrand integrand = {0};
    self->inner = (fdi_graph){.fold = outer->fold};
    outer->status = compile_integrand(self, node, &integrand);
    fdi_graph_release(&self->inner);
    uint32_t index = FDI_APPEND(outer, self->block->quadrature->integrands, integrand);
    return fdi_graph_add(outer, FDI_OP_LOOKUP, FDI_FIRST_INTEGRAL + index,
                         fdi_graph_leaf(outer, FDI_OP_TIME, 0), FDI_NONE, FDI_NONE);
}

fdde_status fdi_compile_with_integrals(fdi_block *block, const fdi_graph *graph,
                                       const fdi_ref *roots, size_t count, fdi_program *program)
{
    if (!block->quadrature)
        FDI_TRY(new_workspace(block));
    fdi_ref *copies = fdi_arena_duplicate(&block->arena, roots, count, sizeof *roots);
    if (!copies)
        return FDDE_ERROR_MEMORY;
    extraction self = {.block = block, .outer.fold = graph->fold};
    fdde_status status = fdi_rewrite(graph, &self.outer, copies, count, extract, &self);
    if (status == FDDE_OK)
        status = fdi_block_compile(block, &self.outer, copies, count, program);
    fdi_graph_release(&self.outer);
    free(self.roots.items);
    free(self.results.items);
    return status;
}
