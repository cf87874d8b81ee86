#include "integrate/events/triggers.h"

#include "model/compile/algebra.h"
#include "model/compile/derivative.h"
#include "model/compile/rewrite.h"

#include <math.h>
#include <stdlib.h>

/* The nodes of an event, in this order. */
enum {
    TIME,
    PERIOD,
    LAST,
    CONDITION,
    EVENT_ROOTS
};

static uint32_t place_of(fdi_problem *problem, fdi_ref node)
{
    return node == FDI_NONE ? FDI_NONE : FDI_APPEND(&problem->graph, problem->constants, node);
}

static fdi_ref add_comparison(fdi_problem *problem, fdi_op op, fdi_ref below, fdi_ref above)
{
    fdi_graph *graph = &problem->graph;
    fdi_comparison entry = {.above = above,
                            .below = below,
                            .slope = FDI_NONE,
                            .row = (uint32_t)problem->row_count,
                            .holds_at_zero = op == FDI_OP_LESS_EQUAL};
    problem->row_count += FDI_COMPARISON_ROWS;
    (void)FDI_APPEND(graph, problem->triggers->comparisons, entry);
    fdi_ref gap = fdi_graph_leaf(graph, FDI_OP_VARIABLE, entry.row + FDI_ROW_GAP);
    return fdi_build_binary(graph, op, fdi_graph_constant(graph, 0), gap);
}

/* An equality may be left on either side, so it takes two comparisons. */
static fdi_ref add_pair(fdi_problem *problem, bool is_equal, fdi_ref a, fdi_ref b)
{
    fdi_op op = is_equal ? FDI_OP_LESS_EQUAL : FDI_OP_LESS;
    fdi_ref first = add_comparison(problem, op, a, b), second = add_comparison(problem, op, b, a);
    return fdi_build_binary(&problem->graph, is_equal ? FDI_OP_MULTIPLY : FDI_OP_ADD, first,
                            second);
}

static bool joins_conditions(const fdi_node *node)
{
    return (node->op == FDI_OP_IF || node->op == FDI_OP_MULTIPLY) &&
           (node->uses & FDI_CHANGES_IN_TIME);
}

/* Whether a node is not 0. `logic` has the same for the operands that it joins. */
static fdi_ref logic_of(fdi_problem *problem, fdi_ref at, const fdi_ref *logic)
{
    fdi_graph *graph = &problem->graph;
    fdi_node node = graph->nodes[at];
    fdi_ref a = node.operands[0], b = node.operands[1], zero = fdi_graph_constant(graph, 0);
    if (!(node.uses & FDI_CHANGES_IN_TIME))
        return fdi_build_binary(graph, FDI_OP_NOT_EQUAL, at, zero);
    switch (node.op) {
    case FDI_OP_IF: return fdi_build(graph, node.op, logic[a], logic[b], logic[node.operands[2]]);
    case FDI_OP_MULTIPLY: return fdi_build_binary(graph, node.op, logic[a], logic[b]);
    case FDI_OP_LESS:
    case FDI_OP_LESS_EQUAL: return add_comparison(problem, node.op, a, b);
    case FDI_OP_EQUAL:
    case FDI_OP_NOT_EQUAL: return add_pair(problem, node.op == FDI_OP_EQUAL, a, b);
    default: return add_pair(problem, false, at, zero);
    }
}

/* Flags the nodes down to the comparisons, and gives the lowest. */
static fdi_ref mark_logic(const fdi_graph *graph, fdi_ref root, bool *marks)
{
    fdi_ref lowest = root;
    marks[root] = true;
    for (fdi_ref at = root + 1; at-- > lowest;) {
        const fdi_node *node = &graph->nodes[at];
        for (size_t k = 0; marks[at] && k < FDI_COUNT(node->operands); k++) {
            if (node->operands[k] == FDI_NONE || !joins_conditions(node))
                continue;
            marks[node->operands[k]] = true;
            lowest = node->operands[k] < lowest ? node->operands[k] : lowest;
        }
    }
    return lowest;
}

static void split_condition(fdi_problem *problem, size_t index, bool *marks, fdi_ref *logic)
{
    fdi_triggers *self = problem->triggers;
    fdi_ref root = self->logic[index];
    size_t first = self->comparisons.count;
    for (fdi_ref at = mark_logic(&problem->graph, root, marks); at <= root; at++) {
        if (marks[at])
            logic[at] = logic_of(problem, at, logic);
        marks[at] = false;
    }
    self->logic[index] = logic[root];
    self->conditions[index].first_comparison = (uint32_t)first;
    self->conditions[index].comparison_count = (uint32_t)(self->comparisons.count - first);
}

static fdde_status split_conditions(fdi_problem *problem)
{
    size_t count = problem->triggers->condition_count, nodes = count ? problem->graph.count : 0;
    bool *marks = fdi_arena_allocate(&problem->arena, nodes, sizeof *marks);
    fdi_ref *logic = fdi_arena_allocate(&problem->arena, nodes, sizeof *logic);
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count && problem->graph.status == FDDE_OK; i++)
        split_condition(problem, i, marks, logic);
    return problem->graph.status;
}

static uint32_t add_condition(fdi_triggers *self, fdi_ref node, fdi_condition condition)
{
    if (node == FDI_NONE)
        return FDI_NONE;
    self->logic[self->condition_count] = node;
    self->conditions[self->condition_count] = condition;
    return (uint32_t)self->condition_count++;
}

static fdde_status read_events(fdi_problem *problem)
{
    const fdde_model *model = problem->model;
    fdi_ref(*roots)[EVENT_ROOTS] =
        fdi_arena_allocate(&problem->arena, model->event_count, sizeof *roots);
    if (!roots)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < model->event_count; i++) {
        roots[i][TIME] = model->events[i].time;
        roots[i][PERIOD] = model->events[i].period;
        roots[i][LAST] = model->events[i].last;
        roots[i][CONDITION] = model->events[i].condition;
    }
    FDI_TRY(fdi_specialise(&model->graph, &problem->graph, (fdi_ref *)roots,
                           model->event_count * EVENT_ROOTS, problem->varying,
                           problem->varying_count));
    for (uint32_t i = 0; i < model->event_count; i++) {
        fdi_timing *timing = &problem->triggers->timings[i];
        timing->time = place_of(problem, roots[i][TIME]);
        timing->period = place_of(problem, roots[i][PERIOD]);
        timing->last = place_of(problem, roots[i][LAST]);
        timing->condition =
            add_condition(problem->triggers, roots[i][CONDITION], (fdi_condition){.event = i});
    }
    return problem->graph.status;
}

fdde_status fdi_triggers_make(fdi_problem *problem)
{
    fdi_arena *arena = &problem->arena;
    size_t events = problem->model->event_count, most = events + problem->peak_count;
    fdi_triggers *self = problem->triggers = fdi_arena_allocate(arena, 1, sizeof *self);
    if (!self)
        return FDDE_ERROR_MEMORY;
    self->copies = 1;
    self->timings = fdi_arena_allocate(arena, events, sizeof *self->timings);
    self->conditions = fdi_arena_allocate(arena, most, sizeof *self->conditions);
    self->logic = fdi_arena_allocate(arena, most, sizeof *self->logic);
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    if (events > 0)
        FDI_TRY(read_events(problem));
    for (uint32_t i = 0; i < problem->peak_count; i++) {
        if (!fdi_problem_asks_first_time(problem, i))
            continue;
        add_condition(self, problem->peaks[i], (fdi_condition){.event = FDI_NONE, .peak = i});
        problem->peaks[i] = fdi_graph_constant(&problem->graph, 0);
    }
    return split_conditions(problem);
}

/* Gaps are read between steps, when what a watch held through the last one is out of date. */
static fdi_ref without_watches(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    const fdi_graph *graph = context;
    bool is_watched =
        node->op == FDI_OP_HELD && graph->nodes[node->operands[0]].op == FDI_OP_VARIABLE;
    return is_watched ? node->operands[1] : FDI_NONE;
}

static fdi_ref rate_of_leaf(const fdi_differentiation *by, const fdi_node *leaf)
{
    const fdi_problem *problem = by->context;
    if (leaf->op != FDI_OP_STATE)
        return leaf->op == FDI_OP_TIME ? fdi_graph_constant(by->graph, 1) : FDI_NONE;
    for (size_t i = 0; i < problem->model->noise_term_count; i++)
        if (problem->model->noise_terms[i].state == leaf->index)
            return fdi_graph_constant(by->graph, NAN);
    return problem->rhs[leaf->index];
}

fdde_status fdi_triggers_finish(fdi_problem *problem)
{
    fdi_triggers *self = problem->triggers;
    fdi_graph *graph = &problem->graph;
    size_t count = self->comparisons.count;
    self->gaps = fdi_arena_allocate(&problem->arena, 3 * count, sizeof *self->gaps);
    if (!self->gaps)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        fdi_comparison *entry = &self->comparisons.items[i];
        self->gaps[i] = fdi_build_binary(graph, FDI_OP_SUBTRACT, entry->above, entry->below);
        self->gaps[count + i] =
            entry->slope == FDI_NONE ? fdi_graph_constant(graph, 0) : entry->slope;
        entry->may_jump =
            entry->slope == FDI_NONE &&
            fdi_uses(graph, self->gaps[i]) & (FDI_USES_PAST | FDI_USES_VARIABLE | FDI_USES_CALL);
    }
    FDI_TRY(graph->status);
    const fdi_differentiation along_time = {.graph = graph,
                                            .functions = problem->model->functions,
                                            .variable = FDI_NONE,

                                            .context = problem,
                                            .leaf_rule = rate_of_leaf};
    fdi_ref *rates = self->gaps + 2 * count;
    FDI_TRY(fdi_differentiate(&along_time, self->gaps, count, rates));
    for (size_t i = 0; i < count; i++)
        if (fdi_uses(graph, self->gaps[i]) & (FDI_USES_PAST | FDI_USES_INTEGRAL))
            rates[i] = fdi_graph_constant(graph, NAN);
    return fdi_rewrite(graph, graph, self->gaps, 3 * count, without_watches, graph);
}
