#include "integrate/series.h"

#include "model/compile/algebra.h"

#include <string.h>

enum {
    MOST_NODES = 20000 /* the coefficients of more would leave the caches */
};

static const double HIGH_ORDER_RTOL = 1e-7;

/* A node that changes within a step, as a constant times another node. */
typedef struct multiple {
    fdi_ref base, weight;
} multiple;

typedef struct planner {
    fdi_graph *graph;
    fdi_series *series;
    fdi_ref one;
    multiple *multiples; /* by node of the equations */
    uint32_t *users;     /* likewise */
    bool *is_planned;
    multiple *stack;
    uint32_t *series_of, *place_of; /* by node, counted from 1 */
    bool *is_started;               /* by series */
    size_t node_room;
    bool is_declined;
} planner;

static bool changes(const planner *p, fdi_ref node)
{
    return fdi_uses(p->graph, node) & (FDI_USES_TIME | FDI_USES_STATE | FDI_USES_PAST);
}

static fdi_ref build(planner *p, fdi_op op, fdi_ref a, fdi_ref b)
{
    fdi_ref node = fdi_build_binary(p->graph, op, a, b);
    p->is_declined |= node >= p->node_room;
    return p->is_declined ? p->one : node;
}

static uint32_t place_of(planner *p, fdi_ref node)
{
    if (!p->place_of[node]) {
        p->series->values[p->series->value_count++] = node;
        p->place_of[node] = (uint32_t)p->series->value_count;
    }
    return p->place_of[node] - 1;
}

static uint32_t new_series(planner *p, fdi_ref base)
{
    return (p->series_of[base] = (uint32_t)++p->series->series_count) - 1;
}

static void add_term(planner *p, fdi_ref base, fdi_ref weight)
{
    p->series->terms[p->series->term_count++] =
        (fdi_series_term){p->series_of[base] - 1, place_of(p, weight)};
}

/* The factor of an operand in a sum, a difference, or a choice as it falls at the step's start. */
static fdi_ref weight_of_operand(planner *p, fdi_node sum, size_t operand, fdi_ref weight)
{
    if (sum.op == FDI_OP_IF) {
        fdi_ref zero = fdi_graph_constant(p->graph, 0);
        fdi_ref is_taken = fdi_build(p->graph, FDI_OP_IF, sum.operands[0],
                                     operand == 1 ? p->one : zero, operand == 1 ? zero : p->one);
        return build(p, FDI_OP_MULTIPLY, is_taken, weight);
    }
    return sum.op == FDI_OP_SUBTRACT && operand == 1 ? build(p, FDI_OP_NEGATE, weight, FDI_NONE)
                                                     : weight;
}

/* Opens up sums until only series are left. A sum with several users is a series already. */
static uint32_t add_terms(planner *p, multiple whole)
{
    size_t first = p->series->term_count, depth = 0;
    for (p->stack[depth++] = whole; depth > 0 && !p->is_declined;) {
        multiple top = p->stack[--depth];
        if (p->series_of[top.base]) {
            add_term(p, top.base, top.weight);
            continue;
        }
        fdi_node sum = p->graph->nodes[top.base];
        for (size_t i = 0; i < FDI_COUNT(sum.operands); i++)
            if (changes(p, sum.operands[i]) && (i > 0 || sum.op != FDI_OP_IF)) {
                multiple part = p->multiples[sum.operands[i]];
                fdi_ref weight = weight_of_operand(p, sum, i, top.weight);
                p->stack[depth++] =
                    (multiple){part.base, build(p, FDI_OP_MULTIPLY, weight, part.weight)};
            }
    }
    return (uint32_t)(p->series->term_count - first);
}

static void add_rule(planner *p, fdi_series_rule rule)
{
    p->series->rules[p->series->rule_count++] = rule;
}

static void make_series(planner *p, fdi_ref base)
{
    if (p->series_of[base])
        return;
    uint32_t count = add_terms(p, (multiple){base, p->one});
    add_rule(p, (fdi_series_rule){FDI_SERIES_SUM, new_series(p, base), 0, 0, count});
}

/* The series of a base, for a convolution, which reads its order 0 too. */
static uint32_t factor(planner *p, fdi_ref base)
{
    make_series(p, base);
    uint32_t series = p->series_of[base] - 1;
    if (!p->is_started[series])
        p->series->starts[p->series->start_count++] = (fdi_series_term){series, place_of(p, base)};
    p->is_started[series] = true;
    return series;
}

/* Takes the place of a node that is made up here, unless the equations have it as a series. */
static bool is_new(const planner *p, fdi_ref base)
{
    return !p->is_declined && !p->series_of[base];
}

static fdi_ref product(planner *p, fdi_ref a, fdi_ref b)
{
    fdi_ref base = build(p, FDI_OP_MULTIPLY, a < b ? a : b, a < b ? b : a);
    if (is_new(p, base)) {
        uint32_t left = factor(p, a), right = factor(p, b);
        add_rule(p, (fdi_series_rule){a == b ? FDI_SERIES_SQUARE : FDI_SERIES_PRODUCT,
                                      new_series(p, base), left, right, 0});
    }
    return base;
}

static fdi_ref quotient(planner *p, fdi_ref a, fdi_ref b)
{
    fdi_ref base = build(p, FDI_OP_DIVIDE, a, b);
    if (is_new(p, base)) {
        uint32_t above = a == p->one ? 0 : factor(p, a), below = factor(p, b);
        add_rule(p, (fdi_series_rule){a == p->one ? FDI_SERIES_RECIPROCAL : FDI_SERIES_QUOTIENT,
                                      new_series(p, base), above, below, 0});
        factor(p, base);
    }
    return base;
}

/* `other` needs only lower orders, so it may be made later. */
static void add_chain(planner *p, fdi_ref node, fdi_ref argument, fdi_ref weight, uint32_t other)
{
    add_term(p, argument, weight);
    add_rule(p, (fdi_series_rule){FDI_SERIES_CHAIN, new_series(p, node), 0, other, 1});
    factor(p, node);
}

static void add_sine_and_cosine(planner *p, fdi_ref argument)
{
    multiple angle = p->multiples[argument];
    fdi_ref sine = build(p, FDI_OP_SIN, argument, FDI_NONE),
            cosine = build(p, FDI_OP_COS, argument, FDI_NONE);
    fdi_ref backward = build(p, FDI_OP_NEGATE, angle.weight, FDI_NONE);
    if (!is_new(p, sine))
        return;
    make_series(p, angle.base);
    uint32_t first = (uint32_t)p->series->series_count;
    add_chain(p, sine, angle.base, angle.weight, first + 1);
    add_chain(p, cosine, angle.base, backward, first);
}

/*
 * (a^n)' = n a' a^n / a. The tail of a steep power hides what is coming, as that of exp does, so a
 * NaN leaves such a member to Runge-Kutta steps, whose stages look inside the step.
 */
static void add_power(planner *p, fdi_ref node, fdi_ref argument, fdi_ref exponent)
{
    fdi_ref base = p->multiples[argument].base;
    fdi_ref is_mild = build(p, FDI_OP_LESS_EQUAL, build(p, FDI_OP_ABS, exponent, FDI_NONE),
                            fdi_graph_constant(p->graph, FDI_MAX_PRODUCT_POWER));
    fdi_ref weight = build(p, FDI_OP_DIVIDE, build(p, FDI_OP_MULTIPLY, exponent, is_mild), is_mild);
    if (p->is_declined)
        return;
    make_series(p, base);
    size_t chain = p->series->rule_count;
    add_chain(p, node, base, weight, 0);
    p->series->rules[chain].b = p->series_of[quotient(p, node, base)] - 1;
}

static void add_logarithm(planner *p, fdi_ref node, fdi_ref argument)
{
    fdi_ref base = p->multiples[argument].base, reciprocal = quotient(p, p->one, base);
    if (!p->is_declined)
        add_chain(p, node, base, p->one, p->series_of[reciprocal] - 1);
}

static multiple as_multiple(const planner *p, fdi_ref node)
{
    return changes(p, node) ? p->multiples[node] : (multiple){p->one, node};
}

static multiple plan_factors(planner *p, fdi_node node)
{
    multiple a = as_multiple(p, node.operands[0]), b = as_multiple(p, node.operands[1]);
    fdi_ref base = b.base == p->one           ? a.base
                   : node.op == FDI_OP_DIVIDE ? quotient(p, a.base, b.base)
                   : a.base == p->one         ? b.base
                                              : product(p, a.base, b.base);
    return (multiple){base, build(p, node.op, a.weight, b.weight)};
}

static multiple plan_node(planner *p, fdi_ref ref)
{
    fdi_node node = p->graph->nodes[ref];
    fdi_ref a = node.operands[0], b = node.operands[1];
    switch (node.op) {
    case FDI_OP_STATE: p->series_of[ref] = node.index + 1; break;
    case FDI_OP_TIME: p->series_of[ref] = (uint32_t)p->series->time + 1; break;
    case FDI_OP_ADD:
    case FDI_OP_SUBTRACT:
    case FDI_OP_IF: break;
    case FDI_OP_NEGATE:
        return (multiple){p->multiples[a].base,
                          build(p, FDI_OP_NEGATE, p->multiples[a].weight, FDI_NONE)};
    case FDI_OP_MULTIPLY:
    case FDI_OP_DIVIDE: return plan_factors(p, node);
    case FDI_OP_SIN:
    case FDI_OP_COS: add_sine_and_cosine(p, a); break;
    case FDI_OP_LOG: add_logarithm(p, ref, a); break;
    case FDI_OP_SQRT: add_power(p, ref, a, fdi_graph_constant(p->graph, 0.5)); break;
    case FDI_OP_POWER:
        p->is_declined |= changes(p, b);
        if (!p->is_declined)
            add_power(p, ref, a, b);
        break;
    default: p->is_declined = true; break;
    }
    return (multiple){ref, p->one};
}

static void count_users(const fdi_graph *graph, size_t count, uint32_t *users)
{
    for (size_t i = count; i-- > 0;)
        for (size_t k = 0; users[i] && k < FDI_COUNT(graph->nodes[i].operands); k++)
            if (graph->nodes[i].operands[k] != FDI_NONE)
                users[graph->nodes[i].operands[k]]++;
}

static void plan_states(planner *p, const fdi_ref *rhs, size_t first, size_t end, size_t nodes)
{
    memset(p->users, 0, nodes * sizeof *p->users);
    for (size_t i = first; i < end; i++)
        p->users[rhs[i]]++;
    count_users(p->graph, nodes, p->users);
    for (fdi_ref i = 0; i < nodes && !p->is_declined; i++) {
        if (!p->users[i] || !changes(p, i))
            continue;
        if (!p->is_planned[i])
            p->multiples[i] = plan_node(p, i);
        p->is_planned[i] = true;
        if (p->users[i] > 1 && !p->is_declined)
            make_series(p, p->multiples[i].base);
    }
    for (size_t i = first; i < end && !p->is_declined; i++) {
        uint32_t count = changes(p, rhs[i]) ? add_terms(p, p->multiples[rhs[i]]) : 0;
        add_rule(p, (fdi_series_rule){FDI_SERIES_STATE, (uint32_t)i, 0, 0, count});
    }
}

fdde_status fdi_series_plan(fdi_graph *graph, const fdi_ref *rhs, size_t states, size_t own_states,
                            double rtol, fdi_arena *arena, const fdi_series **out)
{
    *out = NULL;
    fdi_ref one = fdi_graph_constant(graph, 1);
    size_t nodes = graph->count, most = 3 * nodes + states + 1, room = 12 * nodes + 16;
    if (nodes > MOST_NODES || graph->status != FDDE_OK)
        return graph->status;
    fdi_series *series = fdi_arena_allocate(arena, 1, sizeof *series);
    if (!series)
        return FDDE_ERROR_MEMORY;
    *series =
        (fdi_series){.order = rtol < HIGH_ORDER_RTOL ? FDI_HIGH_SERIES_ORDER : FDI_LOW_SERIES_ORDER,
                     .time = states,
                     .series_count = states + 1,
                     .rules = fdi_arena_allocate(arena, most, sizeof(fdi_series_rule)),
                     .terms = fdi_arena_allocate(arena, 4 * most, sizeof(fdi_series_term)),
                     .starts = fdi_arena_allocate(arena, most, sizeof(fdi_series_term)),
                     .values = fdi_arena_allocate(arena, room, sizeof(fdi_ref))};
    fdi_arena scratch = {0};
    planner p = {.graph = graph,
                 .series = series,
                 .one = one,
                 .multiples = fdi_arena_allocate(&scratch, nodes, sizeof(multiple)),
                 .stack = fdi_arena_allocate(&scratch, most, sizeof(multiple)),
                 .series_of = fdi_arena_allocate(&scratch, room, sizeof(uint32_t)),
                 .place_of = fdi_arena_allocate(&scratch, room, sizeof(uint32_t)),
                 .users = fdi_arena_allocate(&scratch, nodes, sizeof(uint32_t)),
                 .is_planned = fdi_arena_allocate(&scratch, nodes, sizeof(bool)),
                 .is_started = fdi_arena_allocate(&scratch, most, sizeof(bool)),
                 .node_room = room};
    bool has_failed = arena->failed || scratch.failed;
    if (!has_failed)
        plan_states(&p, rhs, 0, own_states, nodes);
    if (!has_failed && states > own_states)
        plan_states(&p, rhs, own_states, states, nodes);
    fdi_arena_release(&scratch);
    *out = has_failed || p.is_declined ? NULL : series;
    return has_failed ? FDDE_ERROR_MEMORY : graph->status;
}
