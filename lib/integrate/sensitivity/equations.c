/* The variational equations of a lowered problem, with their initial values and histories. */
#include "integrate/sensitivity/deriving.h"
#include "integrate/sliding/surfaces.h"
#include "model/compile/algebra.h"
#include "model/compile/derivative.h"
#include "model/compile/rewrite.h"

/* A delay below this share of the time is lost in rounding. */
static const double NO_LAG = 1e-13;

typedef struct heading {
    fdi_deriving *deriving;
    size_t direction;
    fdi_ref shift;
} heading;

static fdi_ref seed(fdi_problem *problem, size_t direction, uint32_t input)
{
    const fdi_tangents *tangents = problem->tangents;
    if (problem->perturbation_count)
        return FDI_NONE;
    if (tangents->are_controlled)
        return fdi_graph_leaf(&problem->graph, FDI_OP_INPUT,
                              (uint32_t)tangents->input_count + input);
    return input == direction ? fdi_graph_constant(&problem->graph, 1) : FDI_NONE;
}

static fdi_ref leaf_rule(const fdi_differentiation *by, const fdi_node *leaf)
{
    const heading *self = by->context;
    fdi_problem *problem = self->deriving->problem;
    bool is_in_time = self->direction == fdi_along_time(problem);
    switch (leaf->op) {
    case FDI_OP_INPUT: return is_in_time ? FDI_NONE : seed(problem, self->direction, leaf->index);
    case FDI_OP_STATE:
        if (is_in_time)
            return problem->rhs[leaf->index];
        return fdi_graph_leaf(by->graph, FDI_OP_STATE,
                              (uint32_t)fdi_tangent_state(problem, self->direction, leaf->index));
    case FDI_OP_TIME: return is_in_time ? fdi_graph_constant(by->graph, 1) : self->shift;
    case FDI_OP_VARIABLE:
        return is_in_time && leaf->index == FDI_ROW_HISTORY_TIME ? fdi_graph_constant(by->graph, 1)
                                                                 : FDI_NONE;
    default: return FDI_NONE;
    }
}

static fdi_ref keep_off_knots(void *context, fdi_ref source, const fdi_node *node)
{
    fdi_graph *graph = context;
    if (node->op == FDI_OP_VARIABLE && node->index == FDI_ROW_HISTORY_TIME)
        return fdi_graph_leaf(graph, FDI_OP_VARIABLE, FDI_ROW_HISTORY_SIDE);
    if (node->op != FDI_OP_TIME)
        return FDI_NONE;
    fdi_ref time = fdi_build_binary(graph, FDI_OP_MIN, source,
                                    fdi_graph_leaf(graph, FDI_OP_VARIABLE, FDI_ROW_STEP_TO));
    return fdi_build_binary(graph, FDI_OP_MAX, time,
                            fdi_graph_leaf(graph, FDI_OP_VARIABLE, FDI_ROW_STEP_FROM));
}

/*
 * Only a table of samples has exact derivatives and known corners, and a step of it may not move.
 * At a corner its derivative is read on the side of the step. Differences will do for
 * perturbations.
 */
static fdi_ref argument_rule(const fdi_differentiation *by, const fdi_function *function,
                             fdi_ref list)
{
    const heading *self = by->context;
    const fdi_problem *problem = self->deriving->problem;
    bool is_in_time = self->direction == fdi_along_time(problem);
    if (function->knot_count ? function->knot_order == 0 && !is_in_time
                             : !problem->perturbation_count)
        self->deriving->inexact = function;
    /* A failure is kept in the graph. */
    if (function->knot_order == 1 && !problem->model->is_discrete &&
        !(fdi_uses(by->graph, list) & (FDI_USES_STATE | FDI_USES_PAST)))
        (void)fdi_rewrite(by->graph, by->graph, &list, 1, keep_off_knots, by->graph);
    return list;
}

/* The slot of a tangent; along time, a second slot of the state, for its derivative. */
static uint32_t derived_slot(fdi_deriving *self, uint32_t slot, size_t direction)
{
    fdi_problem *problem = self->problem;
    uint32_t *known = &self->slots[slot * (fdi_along_time(problem) + 1) + direction];
    if (*known)
        return *known;
    fdi_remembered plain = problem->remembered.items[slot], derived = plain;
    if (direction != fdi_along_time(problem))
        derived.state = (uint32_t)fdi_tangent_state(problem, direction, plain.state);
    else if (plain.history == FDI_NONE)
        return slot;
    /* A perturbation's history is a record, which can be rescaled. A failure stays in the graph. */
    if (problem->perturbation_count && direction != fdi_along_time(problem))
        derived.history = FDI_NONE;
    else if (plain.history != FDI_NONE)
        (void)fdi_derive(self, direction, FDI_NONE, &plain.history, 1, &derived.history);
    return *known = FDI_APPEND(&problem->graph, problem->remembered, derived);
}

static fdi_ref derived_lookup(fdi_deriving *self, const fdi_node *node, size_t direction)
{
    fdi_problem *problem = self->problem;
    size_t index = node->index / FDI_ASPECTS;
    bool is_derivative = direction == fdi_along_time(problem);
    uint32_t *known = &self->lookups[index * (fdi_along_time(problem) + 1) + direction];
    if (!*known) {
        fdi_lookup lookup = problem->lookups.items[index];
        lookup.slot = derived_slot(self, lookup.slot, direction);
        lookup.is_derivative |= is_derivative;
        lookup.is_prefetched &= !is_derivative || fdi_problem_is_network(problem);
        *known = FDI_APPEND(&problem->graph, problem->lookups, lookup);
    }
    return fdi_graph_add(&problem->graph, FDI_OP_LOOKUP, *known * FDI_ASPECTS, node->operands[0],
                         FDI_NONE, FDI_NONE);
}

/* With no delay there is no past to read a derivative from, but the equation gives it. */
static fdi_ref delayed_derivative(fdi_deriving *self, const fdi_node *node)
{
    fdi_problem *problem = self->problem;
    fdi_graph *graph = &problem->graph;
    uint32_t slot = problem->lookups.items[node->index / FDI_ASPECTS].slot;
    fdi_ref now = fdi_graph_leaf(graph, FDI_OP_TIME, 0);
    fdi_ref least = fdi_build_binary(graph, FDI_OP_MULTIPLY, fdi_graph_constant(graph, NO_LAG),
                                     fdi_build_unary(graph, FDI_OP_ABS, now));
    fdi_ref lag = fdi_build_binary(graph, FDI_OP_SUBTRACT, now, node->operands[0]);
    fdi_ref has_lag = fdi_build_binary(graph, FDI_OP_LESS, least, lag);
    fdi_ref recorded = derived_lookup(self, node, fdi_along_time(problem));
    return fdi_build(graph, FDI_OP_IF, has_lag, recorded,
                     problem->rhs[problem->remembered.items[slot].state]);
}

/* The tangent of x(u) is the tangent of x at u, plus x'(u) times that of u. */
static fdi_ref lookup_rule(const fdi_differentiation *by, const fdi_node *node, fdi_ref shift)
{
    const heading *self = by->context;
    fdi_deriving *deriving = self->deriving;
    const fdi_lookup *lookup = &deriving->problem->lookups.items[node->index / FDI_ASPECTS];
    deriving->has_moving_window |= lookup->is_in_window && shift != FDI_NONE;
    deriving->has_moving_derivative |= lookup->is_neutral && shift != FDI_NONE;
    fdi_ref moved = shift == FDI_NONE
                        ? FDI_NONE
                        : fdi_sparse_product(by->graph, delayed_derivative(deriving, node), shift);
    if (self->direction == fdi_along_time(deriving->problem))
        return moved;
    deriving->has_moving_delay |= shift != FDI_NONE;
    return fdi_sparse_sum(by->graph, derived_lookup(deriving, node, self->direction), moved);
}

static fdi_ref bounds_rule(const fdi_differentiation *by, const fdi_node *node,
                           const fdi_ref *rates)
{
    const heading *self = by->context;
    fdi_graph *graph = by->graph;
    fdi_integral integral = self->deriving->problem->integrals.items[node->index];
    fdi_ref lost = fdi_build_unary(graph, FDI_OP_NEGATE, integral.at_bounds[0]);
    lost = fdi_sparse_product(graph, lost, rates[0]);
    return fdi_sparse_sum(graph, lost, fdi_sparse_product(graph, integral.at_bounds[1], rates[1]));
}

fdde_status fdi_derive(fdi_deriving *self, size_t direction, fdi_ref shift, const fdi_ref *roots,
                       size_t count, fdi_ref *tangents)
{
    const heading context = {self, direction, shift};
    const fdi_differentiation by = {.graph = &self->problem->graph,
                                    .functions = self->problem->model->functions,
                                    .variable = FDI_NONE,
                                    .lookup_rule = lookup_rule,
                                    .context = &context,
                                    .bounds_rule = bounds_rule,
                                    .leaf_rule = leaf_rule,
                                    .argument_rule = argument_rule};
    return count ? fdi_differentiate(&by, roots, count, tangents) : FDDE_OK;
}

static fdde_status add_gap_tangents(fdi_deriving *self)
{
    fdi_problem *problem = self->problem;
    fdi_sliding *sliding = problem->sliding;
    size_t count = problem->tangents->directions;
    sliding->gap_tangents = fdi_arena_allocate(&problem->arena, count, sizeof(fdi_ref));
    if (!sliding->gap_tangents)
        return FDDE_ERROR_MEMORY;
    for (size_t j = 0; j < count; j++)
        FDI_TRY(fdi_derive(self, j, FDI_NONE, &sliding->survey[FDI_SURVEY_GAP], 1,
                           &sliding->gap_tangents[j]));
    return FDDE_OK;
}

static fdde_status add_equations(fdi_deriving *self)
{
    fdi_problem *problem = self->problem;
    size_t states = problem->own_states;
    for (size_t j = 0; j < problem->tangents->directions; j++) {
        size_t first = fdi_tangent_state(problem, j, 0);
        fdi_ref *initial = problem->constants.items;
        FDI_TRY(fdi_derive(self, j, FDI_NONE, initial, states, initial + first));
        FDI_TRY(fdi_derive(self, j, FDI_NONE, problem->rhs, states, problem->rhs + first));
    }
    if (problem->sliding)
        FDI_TRY(add_gap_tangents(self));
    return fdi_add_output_tangents(self);
}

fdde_status fdi_problem_add_tangents(fdi_problem *problem, bool are_controlled)
{
    if (problem->peak_count)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "there are no sensitivities of peaks or first times");
    FDI_TRY(fdi_augment(problem, are_controlled));
    size_t kinds = (problem->tangents->directions + 1) * sizeof(uint32_t);
    fdi_deriving self = {
        .problem = problem,
        .lookups = fdi_arena_allocate(&problem->arena, problem->lookups.count, kinds),
        .slots = fdi_arena_allocate(&problem->arena, problem->remembered.count, kinds),
        .plain_slots = problem->remembered.count};
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    problem->tangents->slots = self.slots;
    problem->tangents->plain_slots = self.plain_slots;
    FDI_TRY(add_equations(&self));
    if (!problem->model->is_discrete) {
        FDI_TRY(fdi_add_crossings(&self));
        FDI_TRY(fdi_check_impulses(&self));
        FDI_TRY(fdi_problem_plan_stages(problem));
        /* A tangent is one order less smooth than its state. */
        problem->tracked_order +=
            are_controlled && problem->tracked_order == problem->method->order;
        /* Where a delay moves, a tangent's right-hand side jumps at the echoes of the start. */
        problem->echoes_switches |= are_controlled && self.has_moving_delay;
    }
    if (self.inexact)
        return FDI_FAIL(
            FDDE_ERROR_UNSUPPORTED, "there are no exact sensitivities through %s, because %s",
            self.inexact->name,
            self.inexact->knot_count ? "its steps would move" : "its derivatives are not known");
    return problem->graph.status;
}
