#include "integrate/sliding/surfaces.h"

#include "integrate/events/triggers.h"
#include "model/compile/algebra.h"
#include "model/compile/derivative.h"
#include "model/compile/rewrite.h"

#include <stdlib.h>
#include <string.h>

/* How far off its corner an armed kink is, so that abs(v) > 0 holds on both sides of v = 0. */
static const double OFF_CORNER = 1e-150;

#define NUM(value) fdi_graph_constant(graph, value)
#define OP(op, a, b) fdi_build_binary(graph, FDI_OP_##op, a, b)
#define IF(condition, a, b) fdi_build(graph, FDI_OP_IF, condition, a, b)
#define ROW(surface, which) fdi_graph_leaf(graph, FDI_OP_VARIABLE, (surface)->row + FDI_ROW_##which)

typedef struct splitter {
    fdi_problem *problem;
    fdi_graph *graph;
    double side;
    /* By node of the model as written. */
    uint32_t *surface_of; /* 1 more than its index, or 0 */
    bool *is_opaque;      /* it has a callback, whose derivatives are not known */
    bool *is_delayed_time;
} splitter;

static bool has_surface(fdi_op op)
{
    fdi_smoothness smoothness = fdi_operations[op].smoothness;
    return smoothness == FDI_JUMPS || smoothness == FDI_KINKS || fdi_op_has(op, FDI_COMPARISON);
}

/* Whether its rate of change follows from the equations. */
static bool is_of_the_present(const fdi_graph *graph, fdi_ref node)
{
    const unsigned allowed = FDI_USES_TIME | FDI_USES_INPUT | FDI_USES_CALL;
    return (fdi_uses(graph, node) & ~allowed) == FDI_USES_STATE;
}

static fdi_ref gap_of(fdi_graph *graph, const fdi_surface *surface)
{
    return OP(SUBTRACT, OP(SUBTRACT, surface->above, surface->below), ROW(surface, LEVEL));
}

/* Gives 1 more than its index, or 0 after a failure. */
static uint32_t add_surface(fdi_problem *problem, const fdi_node *node, fdi_surface_kind kind)
{
    fdi_graph *graph = &problem->graph;
    fdi_ref a = node->operands[0], b = node->operands[1];
    fdi_surface surface = {.op = node->op, .kind = kind, .row = (uint32_t)problem->row_count};
    problem->row_count += FDI_SURFACE_ROWS;
    surface.above = node->op == FDI_OP_MOD ? OP(DIVIDE, a, b) : a;
    surface.below = node->op == FDI_OP_MOD || b == FDI_NONE ? NUM(0) : b;
    /* Unlike < and abs, this test of nearness is not watched. */
    fdi_ref reach = ROW(&surface, REACH), armed = ROW(&surface, ARMED);
    fdi_ref is_near = OP(EQUAL, OP(ADD, reach, gap_of(graph, &surface)), reach);
    surface.armed = fdi_graph_add(graph, FDI_OP_HELD, 0, ROW(&surface, KEPT),
                                  IF(armed, OP(MULTIPLY, armed, is_near), NUM(0)), FDI_NONE);
    uint32_t index = FDI_APPEND(graph, problem->sliding->surfaces, surface);
    return graph->status == FDDE_OK ? index + 1 : 0;
}

/* The value of an operation that jumps, where its gap has the sign `side`. */
static fdi_ref value_beside(fdi_graph *graph, const fdi_surface *surface, const fdi_node *node,
                            fdi_ref side)
{
    fdi_ref half = OP(MULTIPLY, side, NUM(0.5)), middle = OP(ADD, ROW(surface, LEVEL), half);
    switch (node->op) {
    case FDI_OP_EQUAL: return NUM(0);
    case FDI_OP_NOT_EQUAL: return NUM(1);
    case FDI_OP_SIGN: return side;
    case FDI_OP_ROUND: return middle;
    case FDI_OP_CEIL: return OP(ADD, middle, NUM(0.5));
    case FDI_OP_FLOOR: return OP(SUBTRACT, middle, NUM(0.5));
    case FDI_OP_MOD: return OP(MULTIPLY, node->operands[1], OP(SUBTRACT, NUM(0.5), half));
    default: return OP(SUBTRACT, NUM(0.5), half);
    }
}

/* The operands of an armed operation stand still, or rounding errors would set its watch off. */
static fdi_ref on_one_side(fdi_graph *graph, const fdi_surface *surface, const fdi_node *node,
                           double sign)
{
    fdi_ref a = node->operands[0], b = node->operands[1], armed = surface->armed;
    fdi_ref side = OP(MULTIPLY, armed, NUM(sign));
    if (fdi_operations[node->op].smoothness == FDI_KINKS) {
        fdi_ref off = OP(MULTIPLY, side, NUM(OFF_CORNER));
        if (b == FDI_NONE)
            a = IF(armed, off, a);
        else if (fdi_uses(graph, a) & FDI_USES_STATE)
            a = IF(armed, OP(ADD, b, off), a);
        else
            b = IF(armed, OP(SUBTRACT, a, off), b);
        return fdi_build_binary(graph, node->op, a, b);
    }
    if (fdi_op_has(node->op, FDI_COMPARISON))
        b = IF(armed, NUM(0), b);
    return IF(armed, value_beside(graph, surface, node, side),
              fdi_build_binary(graph, node->op, IF(armed, NUM(0), a), b));
}

static fdi_ref take_side(void *context, fdi_ref source, const fdi_node *node)
{
    splitter *self = context;
    if (!has_surface(node->op) || self->is_opaque[source] ||
        !is_of_the_present(self->graph, source))
        return FDI_NONE;
    uint32_t *known = &self->surface_of[source];
    if (!*known && !(*known = add_surface(self->problem, node, FDI_SURFACE_OPERATION)))
        return FDI_NONE;
    return on_one_side(self->graph, &self->problem->sliding->surfaces.items[*known - 1], node,
                       self->side);
}

static fdi_ref bring_to_present(void *context, fdi_ref source, const fdi_node *node)
{
    splitter *self = context;
    fdi_graph *graph = self->graph;
    if (self->is_delayed_time[source] && (fdi_uses(graph, source) & FDI_USES_TIME))
        return fdi_graph_leaf(graph, FDI_OP_TIME, 0);
    if (node->op == FDI_OP_PAST)
        return fdi_graph_leaf(graph, FDI_OP_STATE, node->index);
    if (!has_surface(node->op) || fdi_operations[node->op].smoothness == FDI_KINKS ||
        self->is_opaque[source] || !(fdi_uses(graph, source) & FDI_USES_PAST))
        return FDI_NONE;
    fdi_ref present = fdi_build_binary(graph, node->op, node->operands[0], node->operands[1]);
    if (graph->status == FDDE_OK && is_of_the_present(graph, present))
        add_surface(self->problem, node, FDI_SURFACE_ECHO);
    return present;
}

static void examine_nodes(splitter *self)
{
    const fdi_function *functions = self->problem->model->functions;
    for (size_t i = 0; i < self->graph->count; i++) {
        const fdi_node *node = &self->graph->nodes[i];
        self->is_opaque[i] = node->op == FDI_OP_CALL && (node->uses & FDI_CHANGES_IN_TIME) &&
                             functions[node->index].knot_count == 0;
        for (size_t k = 0; k < FDI_COUNT(node->operands); k++)
            self->is_opaque[i] |=
                node->operands[k] != FDI_NONE && self->is_opaque[node->operands[k]];
        if (node->op == FDI_OP_PAST)
            self->is_delayed_time[node->operands[0]] = true;
    }
}

/* Notes in `surfaces` 1 more than the index of each trigger's, if it has one. */
static void add_trigger_surfaces(splitter *self, const fdi_ref *below, uint32_t *surfaces)
{
    fdi_problem *problem = self->problem;
    fdi_graph *graph = self->graph;
    for (size_t i = 0; i < problem->triggers->comparisons.count; i++) {
        const fdi_comparison *entry = &problem->triggers->comparisons.items[i];
        fdi_ref gap = OP(SUBTRACT, entry->above, entry->below);
        if (graph->status != FDDE_OK || !is_of_the_present(graph, gap) ||
            self->is_opaque[entry->above] || self->is_opaque[entry->below])
            continue;
        const fdi_node node = {.op = FDI_OP_LESS, .operands = {below[2 * i], below[2 * i + 1]}};
        if ((surfaces[i] = add_surface(problem, &node, FDI_SURFACE_TRIGGER)))
            problem->sliding->surfaces.items[surfaces[i] - 1].trigger_row =
                entry->row + FDI_ROW_GAP;
    }
}

static void freeze_triggers(fdi_problem *problem, const uint32_t *surfaces)
{
    fdi_graph *graph = &problem->graph;
    for (size_t i = 0; i < problem->triggers->comparisons.count; i++) {
        if (!surfaces[i])
            continue;
        fdi_comparison *entry = &problem->triggers->comparisons.items[i];
        const fdi_surface *surface = &problem->sliding->surfaces.items[surfaces[i] - 1];
        fdi_ref known = fdi_graph_leaf(graph, FDI_OP_VARIABLE, surface->trigger_row);
        entry->above = IF(surface->armed, known, entry->above);
        entry->below = IF(surface->armed, NUM(0), entry->below);
    }
}

/*
 * `sides` has the expressions three times: for below, for above, and to find the echoes in. The
 * triggers come first.
 */
static fdde_status split(fdi_problem *problem, fdi_ref *sides, size_t count,
                         uint32_t *trigger_surfaces)
{
    fdi_graph *graph = &problem->graph;
    fdi_arena *arena = &problem->arena;
    splitter self = {problem,
                     graph,
                     -1,
                     fdi_arena_allocate(arena, graph->count, sizeof(uint32_t)),
                     fdi_arena_allocate(arena, graph->count, sizeof(bool)),
                     fdi_arena_allocate(arena, graph->count, sizeof(bool))};
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    examine_nodes(&self);
    FDI_TRY(fdi_rewrite(graph, graph, sides, count, take_side, &self));
    add_trigger_surfaces(&self, sides, trigger_surfaces);
    self.side = 1;
    FDI_TRY(fdi_rewrite(graph, graph, sides + count, count, take_side, &self));
    return fdi_rewrite(graph, graph, sides + 2 * count, count, bring_to_present, &self);
}

static fdde_status add_slopes(fdi_problem *problem, fdi_surface *surface)
{
    fdi_graph *graph = &problem->graph;
    fdi_sliding *self = problem->sliding;
    fdi_ref gap = OP(SUBTRACT, surface->above, surface->below);
    FDI_TRY(graph->status);
    bool *is_used = fdi_reachable(graph, &gap, 1);
    if (!is_used)
        return FDDE_ERROR_MEMORY;
    surface->first_slope = self->slopes.count;
    for (fdi_ref at = 0; at <= gap; at++) {
        fdi_node leaf = graph->nodes[at];
        if (!is_used[at] || (leaf.op != FDI_OP_STATE && leaf.op != FDI_OP_TIME))
            continue;
        fdi_slope slope = {leaf.op == FDI_OP_STATE ? leaf.index : (uint32_t)problem->own_states, 0};
        const fdi_differentiation by = {graph, problem->model->functions, .variable = at};
        /* A failure is kept in the graph. */
        (void)fdi_differentiate(&by, &gap, 1, &slope.node);
        (void)FDI_APPEND(graph, self->slopes, slope);
    }
    surface->slope_count = self->slopes.count - surface->first_slope;
    free(is_used);
    return graph->status;
}

static fdi_ref rate_along(fdi_problem *problem, const fdi_surface *surface, const fdi_ref *rhs)
{
    fdi_graph *graph = &problem->graph;
    fdi_ref rate = NUM(0);
    for (size_t i = 0; i < surface->slope_count; i++) {
        fdi_slope slope = problem->sliding->slopes.items[surface->first_slope + i];
        fdi_ref speed = slope.by < problem->own_states ? rhs[slope.by] : NUM(1);
        rate = OP(ADD, rate, OP(MULTIPLY, slope.node, speed));
    }
    return rate;
}

static void fill_survey(fdi_problem *problem, const fdi_ref *below, const fdi_ref *above)
{
    fdi_graph *graph = &problem->graph;
    const fdi_sliding *self = problem->sliding;
    fdi_ref *survey = self->survey;
    for (size_t k = 0; k < FDI_SURVEY_SUMS; k++)
        survey[k] = NUM(0);
    for (size_t i = 0; i < self->surfaces.count; i++) {
        const fdi_surface *surface = &self->surfaces.items[i];
        const fdi_ref terms[FDI_SURVEY_SUMS] = {gap_of(graph, surface),
                                                rate_along(problem, surface, below),
                                                rate_along(problem, surface, above)};
        for (size_t k = 0; k < FDI_SURVEY_SUMS && surface->kind == FDI_SURFACE_OPERATION; k++)
            survey[k] = OP(ADD, survey[k],
                           IF(surface->armed, OP(MULTIPLY, surface->armed, terms[k]), NUM(0)));
        survey[self->first_side + 2 * i] = surface->above;
        survey[self->first_side + 2 * i + 1] = surface->below;
    }
    memcpy(survey + self->first_below, below, problem->own_states * sizeof *below);
    memcpy(survey + self->first_above, above, problem->own_states * sizeof *above);
    for (size_t i = 0; i < self->slopes.count; i++)
        survey[self->first_slope + i] = self->slopes.items[i].node;
}

/*
 * Each side counts as much as the other pushes. The corners of the pushes are watched like any
 * kink, which locates the end of a slide. In this form a state held at a constant gets exactly 0.
 */
static fdi_ref mixed(fdi_graph *graph, const fdi_ref *survey, fdi_ref below, fdi_ref above)
{
    if (below == above)
        return below;
    fdi_ref up = OP(MAX, survey[FDI_SURVEY_RATE_BELOW], NUM(0));
    fdi_ref down = OP(MAX, OP(NEGATE, survey[FDI_SURVEY_RATE_ABOVE], FDI_NONE), NUM(0));
    fdi_ref sum = OP(ADD, OP(MULTIPLY, down, below), OP(MULTIPLY, up, above));
    return IF(OP(ADD, up, down), OP(DIVIDE, sum, OP(ADD, up, down)), below);
}

static fdde_status make_room_for_survey(fdi_problem *problem)
{
    fdi_sliding *self = problem->sliding;
    size_t states = problem->own_states;
    self->first_below = FDI_SURVEY_SUMS;
    self->first_above = self->first_below + states;
    self->first_side = self->first_above + states;
    self->first_slope = self->first_side + 2 * self->surfaces.count;
    self->survey_count = self->first_slope + self->slopes.count;
    problem->rhs =
        fdi_arena_allocate(&problem->arena, states + self->survey_count, sizeof(fdi_ref));
    if (!problem->rhs)
        return FDDE_ERROR_MEMORY;
    self->survey = problem->rhs + states;
    return FDDE_OK;
}

/* Both sides of each trigger, then the equations, then what is observed. */
static fdi_ref *root_at(fdi_problem *problem, fdi_ref *observed, size_t index)
{
    fdi_comparison *triggers = problem->triggers->comparisons.items;
    size_t first = 2 * problem->triggers->comparisons.count;
    if (index < first)
        return index % 2 ? &triggers[index / 2].below : &triggers[index / 2].above;
    index -= first;
    return index < problem->own_states ? &problem->rhs[index]
                                       : &observed[index - problem->own_states];
}

fdde_status fdi_problem_add_sliding(fdi_problem *problem, fdi_ref *observed, size_t count)
{
    fdi_sliding *self = problem->sliding;
    size_t triggers = problem->triggers->comparisons.count;
    size_t all = 2 * triggers + problem->own_states + count;
    fdi_ref *sides = fdi_arena_allocate(&problem->arena, all, 3 * sizeof *sides);
    uint32_t *trigger_surfaces = fdi_arena_allocate(&problem->arena, triggers, sizeof(uint32_t));
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < all; i++)
        sides[i] = sides[all + i] = sides[2 * all + i] = *root_at(problem, observed, i);
    FDI_TRY(split(problem, sides, all, trigger_surfaces));
    for (size_t i = 0; i < self->surfaces.count; i++)
        FDI_TRY(add_slopes(problem, &self->surfaces.items[i]));
    FDI_TRY(make_room_for_survey(problem));
    fill_survey(problem, sides + 2 * triggers, sides + all + 2 * triggers);
    for (size_t i = 0; i < all; i++)
        *root_at(problem, observed, i) =
            mixed(&problem->graph, self->survey, sides[i], sides[all + i]);
    freeze_triggers(problem, trigger_surfaces);
    return problem->graph.status;
}
