/*
 * Rewrites a model's expressions so that each step sees a smooth right-hand side: conditions are
 * held for the length of a step, and every place where smoothness may end is listed.
 */
#include "integrate/events/triggers.h"
#include "integrate/lowering.h"
#include "integrate/sliding/surfaces.h"
#include "model/compile/affine.h"
#include "model/compile/algebra.h"
#include "model/compile/rewrite.h"
#include "model/compile/structure.h"

#include <string.h>

enum {
    MAX_VISITS = 500
};

fdi_listing *fdi_listing_of(fdi_lowering *self, fdi_ref node)
{
    fdi_problem *problem = self->problem;
    while (self->graph->status == FDDE_OK && problem->listings.count <= node)
        (void)FDI_APPEND(self->graph, problem->listings, (fdi_listing){0});
    return self->graph->status == FDDE_OK ? &problem->listings.items[node] : NULL;
}

static fdi_ref row_node(fdi_lowering *self, uint32_t row)
{
    return fdi_graph_leaf(self->graph, FDI_OP_VARIABLE, row);
}

uint32_t fdi_add_member_constant(fdi_lowering *self, fdi_ref node)
{
    return FDI_APPEND(self->graph, self->problem->constants, node);
}

/* `order` is what the discontinuity would be in an equation; a history is one integral short. */
static void add_mark(fdi_lowering *self, fdi_affine line, const double *values, size_t count,
                     int order)
{
    static const double ROOT = 0;
    bool is_in_history = self->role == FDI_LOWER_HISTORY;
    fdi_mark mark = {.values = values ? values : &ROOT,
                     .value_count = values ? count : 1,
                     .order = order - is_in_history,
                     .is_in_history = is_in_history};
    mark.slope = fdi_add_member_constant(self, line.slope);
    mark.offset = fdi_add_member_constant(self, line.offset);
    (void)FDI_APPEND(self->graph, self->problem->marks, mark);
}

/* Whether it has a sine or cosine of a state. An expression too large to search may have. */
static bool has_phase(const fdi_graph *graph, fdi_ref node, int *visits_left)
{
    if (!(fdi_uses(graph, node) & FDI_CHANGES_IN_TIME))
        return false;
    const fdi_node *top = &graph->nodes[node];
    bool found = --*visits_left < 0 || fdi_op_has(top->op, FDI_SINUSOID);
    for (size_t i = 0; i < FDI_COUNT(top->operands) && !found; i++)
        found = top->operands[i] != FDI_NONE && has_phase(graph, top->operands[i], visits_left);
    return found;
}

void fdi_add_watch(fdi_lowering *self, fdi_watch watch)
{
    unsigned uses = fdi_uses(self->graph, watch.above) | fdi_uses(self->graph, watch.below);
    int visits_left = MAX_VISITS;
    watch.may_swing = (uses & FDI_USES_TIME) || has_phase(self->graph, watch.above, &visits_left) ||
                      has_phase(self->graph, watch.below, &visits_left);
    (void)FDI_APPEND(self->graph, self->problem->watches, watch);
}

/* Writes p - q against 0 as p against q. The gap is the same, and the sides show its rounding. */
static void balance_sides(const fdi_graph *graph, fdi_ref *side, fdi_ref *other)
{
    if (graph->status != FDDE_OK || graph->nodes[*side].op != FDI_OP_SUBTRACT ||
        !fdi_is_constant(graph, *other, 0))
        return;
    *other = graph->nodes[*side].operands[1];
    *side = graph->nodes[*side].operands[0];
}

static fdi_ref watched_condition(fdi_lowering *self, fdi_ref condition, fdi_op op, fdi_ref a,
                                 fdi_ref b, int order)
{
    fdi_problem *problem = self->problem;
    fdi_listing *listing = fdi_listing_of(self, condition);
    if (!listing)
        return FDI_NONE;
    if (listing->watch) {
        fdi_watch *watch = &problem->watches.items[listing->watch - 1];
        watch->order = order < watch->order ? order : watch->order;
        return row_node(self, watch->index);
    }
    listing->watch = (uint32_t)problem->watches.count + 1;
    uint32_t row = (uint32_t)problem->row_count++;
    if (order == FDI_ORDER_KINK) {
        balance_sides(self->graph, &a, &b);
        balance_sides(self->graph, &b, &a);
    }
    fdi_add_watch(self, (fdi_watch){.above = b,
                                    .below = a,
                                    .condition = condition,
                                    .index = row,
                                    .order = order,
                                    .rounding = fdi_op_has(op, FDI_COMPARISON) ? 0 : op,
                                    .holds_at_zero = op == FDI_OP_LESS_EQUAL});
    return row_node(self, row);
}

/* The comparison a < b or a <= b, with the value that it has at the start of the step. */
static fdi_ref held_condition(fdi_lowering *self, fdi_op op, fdi_ref a, fdi_ref b, int order)
{
    fdi_graph *graph = self->graph;
    fdi_ref condition = fdi_build_binary(graph, op, a, b), held = FDI_NONE;
    fdi_affine line;
    if (fdi_as_affine(graph, fdi_build_binary(graph, FDI_OP_SUBTRACT, a, b), &line)) {
        add_mark(self, line, NULL, 0, order);
        fdi_ref side = row_node(self, self->role == FDI_LOWER_HISTORY ? FDI_ROW_HISTORY_SIDE
                                                                      : FDI_ROW_STEP_FROM);
        held = fdi_build_binary(graph, op, fdi_affine_at(graph, line, side),
                                fdi_graph_constant(graph, 0));
        held = fdi_build_binary(graph, FDI_OP_ADD, held, row_node(self, FDI_ROW_UNHELD));
    } else if (self->role == FDI_LOWER_DRIVING) {
        held = watched_condition(self, condition, op, a, b, order);
    } else {
        return condition;
    }
    self->problem->holds_conditions = true;
    return fdi_graph_add(graph, FDI_OP_HELD, 0, held, condition, FDI_NONE);
}

static fdi_ref kink(fdi_lowering *self, fdi_ref a, fdi_ref b, fdi_ref if_less, fdi_ref otherwise)
{
    fdi_ref is_less = held_condition(self, FDI_OP_LESS, a, b, FDI_ORDER_KINK);
    return fdi_build(self->graph, FDI_OP_IF, is_less, if_less, otherwise);
}

static fdi_ref held_sign(fdi_lowering *self, fdi_ref a)
{
    fdi_ref zero = fdi_graph_constant(self->graph, 0);
    fdi_ref is_positive = held_condition(self, FDI_OP_LESS, zero, a, FDI_ORDER_SWITCH);
    fdi_ref is_negative = held_condition(self, FDI_OP_LESS, a, zero, FDI_ORDER_SWITCH);
    return fdi_build_binary(self->graph, FDI_OP_SUBTRACT, is_positive, is_negative);
}

/* floor, ceil or round, with the value that it has at the start of the step. */
static fdi_ref held_whole(fdi_lowering *self, fdi_op op, fdi_ref a)
{
    fdi_graph *graph = self->graph;
    if (self->role != FDI_LOWER_DRIVING)
        return FDI_NONE;
    fdi_ref whole = fdi_build_unary(graph, op, a), zero = fdi_graph_constant(graph, 0);
    fdi_ref held = watched_condition(self, whole, op, zero, a, FDI_ORDER_SWITCH);
    self->problem->holds_conditions = true;
    return fdi_graph_add(graph, FDI_OP_HELD, 0, held, whole, FDI_NONE);
}

static fdi_ref held_modulo(fdi_lowering *self, fdi_ref a, fdi_ref b)
{
    fdi_graph *graph = self->graph;
    if (self->role != FDI_LOWER_DRIVING)
        return FDI_NONE;
    fdi_ref ratio = fdi_build_binary(graph, FDI_OP_DIVIDE, a, b);
    fdi_ref turns = held_whole(self, FDI_OP_FLOOR, ratio);
    fdi_ref fraction = fdi_build_binary(graph, FDI_OP_SUBTRACT, ratio, turns);
    fdi_ref rest = fdi_build_binary(graph, FDI_OP_SUBTRACT, a,
                                    fdi_build_binary(graph, FDI_OP_MULTIPLY, b, turns));
    /* The rest is exact for whole numbers, but may have the wrong sign where the ratio is whole. */
    return fdi_build(graph, FDI_OP_IF, fraction, rest,
                     fdi_build_binary(graph, FDI_OP_MULTIPLY, b, fraction));
}

/* Whether the node is a divisor, or one of a divisor's two factors. */
static bool divides(const fdi_graph *graph, fdi_ref node)
{
    for (size_t i = node + 1; i < graph->count; i++) {
        if (graph->nodes[i].op != FDI_OP_DIVIDE)
            continue;
        fdi_ref divisor = graph->nodes[i].operands[1];
        const fdi_node *top = &graph->nodes[divisor];
        if (divisor == node ||
            (top->op == FDI_OP_MULTIPLY && (top->operands[0] == node || top->operands[1] == node)))
            return true;
    }
    return false;
}

/*
 * A pulse made of exp(-(t - 50)^2), or of smooth switches such as tanh(t - 50), is invisible from
 * afar, so a step ends at each centre. A fixed step keeps to its grid. A quotient such as
 * sin(t - 50)^2 / (t - 50)^2 has no value at the centre itself, so there the step ends beside it.
 */
static void mark_centre(fdi_lowering *self, fdi_ref pulse, fdi_ref argument)
{
    static const double BESIDE = 1e-6;
    fdi_affine line;
    if (self->problem->options.step != 0 || !fdi_as_affine(self->graph, argument, &line))
        return;
    bool is_pole = self->graph->nodes[pulse].op == FDI_OP_MULTIPLY && divides(self->graph, pulse);
    add_mark(self, line, is_pole ? &BESIDE : NULL, 1, FDI_ORDER_LANDING);
}

static fdi_ref time_inside_step(fdi_lowering *self)
{
    if (self->role == FDI_LOWER_HISTORY)
        return row_node(self, FDI_ROW_HISTORY_SIDE);
    fdi_ref time = fdi_graph_leaf(self->graph, FDI_OP_TIME, 0);
    time = fdi_build_binary(self->graph, FDI_OP_MIN, time, row_node(self, FDI_ROW_STEP_TO));
    return fdi_build_binary(self->graph, FDI_OP_MAX, time, row_node(self, FDI_ROW_STEP_FROM));
}

static fdi_ref call_between_knots(fdi_lowering *self, const fdi_node *call)
{
    fdi_graph *graph = self->graph;
    const fdi_function *function = &self->problem->model->functions[call->index];
    fdi_affine line;
    if (function->knot_count == 0 || function->input_count != 1 ||
        !fdi_as_affine(graph, graph->nodes[call->operands[0]].operands[0], &line))
        return FDI_NONE;
    add_mark(self, line, function->knots, function->knot_count, function->knot_order + 1);
    if (function->knot_order > 0)
        return FDI_NONE;
    fdi_ref argument = fdi_affine_at(graph, line, time_inside_step(self));
    fdi_ref list = fdi_graph_add(graph, FDI_OP_ARGUMENT, 0, argument, FDI_NONE, FDI_NONE);
    return fdi_graph_add(graph, FDI_OP_CALL, call->index, list, FDI_NONE, FDI_NONE);
}

static fdi_ref lower_node(void *context, fdi_ref source, const fdi_node *node)
{
    fdi_lowering *self = context;
    fdi_graph *graph = self->graph;
    fdi_ref a = node->operands[0], b = node->operands[1];
    bool is_in_integrand = fdi_uses(graph, source) & FDI_USES_INTEGRATION_VARIABLE;
    if (node->op == FDI_OP_PAST_DERIVATIVE || (node->op == FDI_OP_PAST && is_in_integrand))
        return fdi_lower_special_lookup(self, node);
    if (node->op == FDI_OP_INTEGRAL)
        return fdi_lower_integral(self, graph->nodes[source], node);
    if (is_in_integrand) {
        self->problem->has_moving_seam |= fdi_operations[node->op].smoothness == FDI_JUMPS &&
                                          fdi_uses(graph, source) != FDI_USES_INTEGRATION_VARIABLE;
        return FDI_NONE;
    }
    if (node->op == FDI_OP_PAST)
        return fdi_lower_lookup(self, node->index, a);
    if (self->role == FDI_LOWER_OBSERVING || !(fdi_uses(graph, source) & FDI_CHANGES_IN_TIME))
        return FDI_NONE;
    switch (node->op) {
    case FDI_OP_LESS:
    case FDI_OP_LESS_EQUAL: return held_condition(self, node->op, a, b, FDI_ORDER_SWITCH);
    case FDI_OP_MIN: return kink(self, a, b, a, b);
    case FDI_OP_MAX: return kink(self, a, b, b, a);
    case FDI_OP_ABS:
        return kink(self, a, fdi_graph_constant(graph, 0), fdi_build_unary(graph, FDI_OP_NEGATE, a),
                    a);
    case FDI_OP_SIGN: return held_sign(self, a);
    case FDI_OP_FLOOR:
    case FDI_OP_CEIL:
    case FDI_OP_ROUND: return held_whole(self, node->op, a);
    case FDI_OP_MOD: return held_modulo(self, a, b);
    case FDI_OP_CALL: return call_between_knots(self, node);
    default:
        if (fdi_op_has(node->op, FDI_FLAT_TAILS) || (node->op == FDI_OP_MULTIPLY && a == b))
            mark_centre(self, source, a);
        return FDI_NONE;
    }
}

static fdi_ref use_history_time(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    return node->op == FDI_OP_TIME ? row_node(context, FDI_ROW_HISTORY_TIME) : FDI_NONE;
}

fdde_status fdi_lower(fdi_problem *problem, fdi_lowering_role as, fdi_ref *roots, size_t count)
{
    fdi_lowering self = {problem, &problem->graph, as};
    if (count == 0)
        return FDDE_OK;
    FDI_TRY(fdi_rewrite(self.graph, self.graph, roots, count, lower_node, &self));
    return as == FDI_LOWER_HISTORY
               ? fdi_rewrite(self.graph, self.graph, roots, count, use_history_time, &self)
               : FDDE_OK;
}

/* Only the states that something looks back on need their histories. */
static fdde_status lower_histories(fdi_problem *problem, fdi_ref *histories)
{
    size_t count = problem->remembered.count;
    fdi_ref *used = fdi_arena_allocate(&problem->arena, count, sizeof *used);
    if (!used)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        used[i] = histories[problem->remembered.items[i].state];
    for (size_t i = 0; i < count; i++)
        if (fdi_uses(&problem->graph, used[i]) & FDI_USES_INTEGRAL)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "the history of %s cannot have an integral",
                            problem->model->states[problem->remembered.items[i].state].name);
    if (count > 0)
        FDI_TRY(fdi_watch_histories(problem, used));
    FDI_TRY(fdi_lower(problem, FDI_LOWER_HISTORY, used, count));
    for (size_t i = 0; i < count; i++)
        problem->remembered.items[i].history = used[i];
    return fdi_problem_add_derivative_slots(problem);
}

/* Steps end where a comparison changes. That alone leaves the solution smooth. */
static void locate_comparison(fdi_lowering *self, fdi_comparison *entry)
{
    fdi_graph *graph = self->graph;
    fdi_ref gap = fdi_build_binary(graph, FDI_OP_SUBTRACT, entry->above, entry->below);
    fdi_affine line;
    if (fdi_as_affine(graph, gap, &line)) {
        add_mark(self, line, NULL, 0, FDI_ORDER_LANDING);
        entry->above = fdi_affine_at(graph, line, fdi_graph_leaf(graph, FDI_OP_TIME, 0));
        entry->below = fdi_graph_constant(graph, 0);
        entry->slope = line.slope;
        return;
    }
    entry->watch = (uint32_t)self->problem->watches.count;
    fdi_add_watch(self, (fdi_watch){.above = entry->above,
                                    .below = entry->below,
                                    .condition = gap,
                                    .index = entry->row + FDI_ROW_SIDE,
                                    .order = FDI_ORDER_LANDING,
                                    .bounds_row = entry->row + FDI_ROW_LOW});
}

static fdde_status lower_triggers(fdi_problem *problem)
{
    fdi_comparison *entries = problem->triggers->comparisons.items;
    size_t count = problem->triggers->comparisons.count;
    if (count == 0)
        return FDDE_OK;
    fdi_ref *sides = fdi_arena_allocate(&problem->arena, count, 2 * sizeof *sides);
    if (!sides)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        sides[2 * i] = entries[i].above;
        sides[2 * i + 1] = entries[i].below;
    }
    FDI_TRY(fdi_lower(problem, FDI_LOWER_DRIVING, sides, 2 * count));
    for (size_t i = 0; i < count && problem->graph.status == FDDE_OK; i++) {
        entries[i].above = sides[2 * i];
        entries[i].below = sides[2 * i + 1];
        locate_comparison(&(fdi_lowering){problem, &problem->graph, FDI_LOWER_DRIVING},
                          &entries[i]);
    }
    FDI_TRY(problem->graph.status);
    return fdi_triggers_finish(problem);
}

fdde_status fdi_problem_lower(fdi_problem *problem, const fdi_ref *observed)
{
    const fdde_model *model = problem->model;
    size_t states = model->state_count, jumps = model->jump_count;
    size_t observed_count = problem->output_count + problem->peak_count;
    size_t count = 3 * states + jumps + observed_count;
    fdi_ref *roots = fdi_arena_allocate(&problem->arena, count, sizeof *roots);
    problem->next_in_group = fdi_arena_allocate(&problem->arena, states, sizeof(uint32_t));
    problem->is_self_sized = fdi_arena_allocate(&problem->arena, states, sizeof(bool));
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    fdi_ref *constants = roots, *histories = constants + states;
    problem->rhs = histories + states;
    problem->jump_values = problem->rhs + states;
    problem->outputs = problem->jump_values + jumps;
    problem->peaks = problem->outputs + problem->output_count;
    for (size_t i = 0; i < states; i++) {
        constants[i] = model->states[i].initial;
        histories[i] = model->states[i].history;
        problem->rhs[i] = model->states[i].equation;
    }
    for (size_t i = 0; i < jumps; i++)
        problem->jump_values[i] = model->jumps[i].value;
    memcpy(problem->outputs, observed, observed_count * sizeof *observed);
    FDI_TRY(fdi_specialise(&model->graph, &problem->graph, roots, count, problem->varying,
                           problem->varying_count));

    FDI_TRY(fdi_find_proportional_groups(&problem->graph, problem->rhs, states,
                                         problem->next_in_group));
    FDI_TRY(fdi_find_cancellation(&problem->graph, problem->rhs, states, &problem->may_cancel));
    for (uint32_t i = 0; i < states && problem->options.atol < 0 && problem->options.step == 0; i++)
        problem->is_self_sized[i] =
            fdi_leaves_zero_cleanly(&problem->graph, problem->rhs, constants, i);
    problem->row_count = FDI_FIXED_ROWS;
    for (size_t i = 0; i < states; i++)
        fdi_add_member_constant(&(fdi_lowering){problem, &problem->graph, FDI_LOWER_OBSERVING},
                                constants[i]);
    FDI_TRY(fdi_triggers_make(problem));
    if (problem->sliding)
        FDI_TRY(fdi_problem_add_sliding(problem, problem->jump_values, jumps + observed_count));
    FDI_TRY(fdi_lower(problem, FDI_LOWER_DRIVING, problem->rhs,
                      states + (problem->sliding ? problem->sliding->survey_count : 0)));
    FDI_TRY(lower_triggers(problem));
    FDI_TRY(fdi_lower(problem, FDI_LOWER_OBSERVING, problem->jump_values, jumps + observed_count));
    FDI_TRY(lower_histories(problem, histories));
    problem->own_slots = problem->remembered.count;
    return fdi_problem_note_time_use(problem);
}
