#include "analyse/tape.h"

#include "model/compile/rewrite.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Relative errors up to this go through the derivative, which is cheaper than trying them. */
static const double SMALL = 1e-6;

fdde_status fdi_tape_prepare(fdi_tape *tape, fdi_arena *arena)
{
    tape->values = fdi_arena_allocate(arena, tape->graph.count, sizeof *tape->values);
    tape->errors = fdi_arena_allocate(arena, tape->graph.count, sizeof *tape->errors);
    fdi_tape_prepare_calls(tape, arena);
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

fdde_status fdi_tape_list(const fdi_tape *tape, const fdi_ref *roots, size_t count,
                          fdi_arena *arena, fdi_node_list *list)
{
    *list = (fdi_node_list){fdi_arena_allocate(arena, tape->graph.count, sizeof(fdi_ref)), 0};
    FDI_AUTO_FREE bool *needed = fdi_reachable(&tape->graph, roots, count);
    if (!needed || arena->failed)
        return FDDE_ERROR_MEMORY;
    for (fdi_ref at = 0; at < tape->graph.count; at++)
        if (needed[at])
            list->nodes[list->count++] = at;
    return FDDE_OK;
}

static double operand(const double *by_node, const fdi_node *node, size_t which)
{
    return node->operands[which] == FDI_NONE ? 0 : by_node[node->operands[which]];
}

static double arithmetic(fdi_tape *tape, fdi_ref at)
{
    const fdi_node *node = &tape->graph.nodes[at];
    double a = operand(tape->values, node, 0), b = operand(tape->values, node, 1);
    switch (node->op) {
    case FDI_OP_ADD: return a + b;
    case FDI_OP_SUBTRACT: return a - b;
    case FDI_OP_DIVIDE: return a / b;
    case FDI_OP_MULTIPLY:
        /* The derivative of x * x^0.5 at 0. */
        if (isnan(a * b) && at >= tape->first_derivative && !isnan(a) && !isnan(b)) {
            tape->took_limit = true;
            return 0;
        }
        return a * b;
    default: return fdi_op_apply(node->op, a, b, operand(tape->values, node, 2));
    }
}

/* How far the value moves when one operand does. A step out of the domain counts for nothing. */
static double spread(fdi_op op, double value, double a, double b, double by_a, double by_b)
{
    if (by_a == 0 && by_b == 0)
        return 0;
    return fmax(fmax(0, fabs(fdi_op_apply(op, a + by_a, b + by_b, 0) - value)),
                fabs(fdi_op_apply(op, a - by_a, b - by_b, 0) - value));
}

static double inherited_error(const fdi_tape *tape, fdi_ref at, bool may_switch)
{
    const fdi_node *node = &tape->graph.nodes[at];
    double a = operand(tape->values, node, 0), b = operand(tape->values, node, 1);
    double by_a = operand(tape->errors, node, 0), by_b = operand(tape->errors, node, 1);
    if (fdi_op_has(node->op, FDI_COMPARISON))
        return may_switch && (node->uses & FDI_CHANGES_IN_TIME) && fabs(a - b) <= by_a + by_b;
    if (fdi_operations[node->op].smoothness == FDI_JUMPS &&
        !(may_switch && (node->uses & FDI_CHANGES_IN_TIME)))
        return node->op == FDI_OP_MOD ? by_a + fabs(a / b) * by_b : 0;
    switch (node->op) {
    case FDI_OP_NEGATE:
    case FDI_OP_ADD:
    case FDI_OP_SUBTRACT: return by_a + by_b;
    case FDI_OP_MULTIPLY: return fabs(a) * by_b + by_a * fabs(b) + by_a * by_b;
    case FDI_OP_IF:
        return operand(tape->errors, node, a != 0 ? 1 : 2) +
               (by_a >= 1 ? fmax(0, fabs(b - operand(tape->values, node, 2))) : 0);
    default:
        if (node->op == FDI_OP_DIVIDE && by_b < SMALL * fabs(b))
            return (by_a + fabs(tape->values[at]) * by_b) / fabs(b);
        if (node->op == FDI_OP_POWER && by_a * (1 + fabs(b)) < SMALL * a && by_b < SMALL)
            return tape->values[at] * (fabs(b) * by_a / a + (abs(ilogb(a)) + 1) * M_LN2 * by_b);
        return spread(node->op, tape->values[at], a, b, by_a, 0) +
               spread(node->op, tape->values[at], a, b, 0, by_b);
    }
}

static fdde_status run_other(fdi_tape *tape, fdi_ref at, const fdi_tape_point *point)
{
    const fdi_node *node = &tape->graph.nodes[at];
    double *value = &tape->values[at], error_bound = 0;
    switch (node->op) {
    case FDI_OP_CONSTANT: *value = node->value; break;
    case FDI_OP_TIME: *value = point->time; break;
    case FDI_OP_INPUT: *value = point->inputs[node->index]; break;
    case FDI_OP_STATE:
    case FDI_OP_VARIABLE: {
        size_t state = node->op == FDI_OP_STATE ? node->index : node->index % tape->order;
        *value = node->op == FDI_OP_VARIABLE && point->past ? point->past[node->index]
                                                            : point->states[state];
        error_bound = point->state_errors ? point->state_errors[state] : 0;
        break;
    }
    case FDI_OP_RESULT: {
        const fdi_node *call = &tape->graph.nodes[node->operands[0]];
        if (call->op == FDI_OP_PARTIAL)
            call = &tape->graph.nodes[call->operands[0]];
        const double *results = tape->results[node->operands[0]] + node->index;
        *value = results[0];
        error_bound = results[tape->functions[call->index].output_count];
        break;
    }
    case FDI_OP_CALL: return fdi_tape_call(tape, at, point->is_bounded);
    case FDI_OP_PARTIAL: return fdi_tape_partial(tape, at);
    default: break;
    }
    tape->errors[at] = error_bound + DBL_EPSILON * fabs(*value);
    return FDDE_OK;
}

fdde_status fdi_tape_run(fdi_tape *tape, fdi_node_list list, const fdi_tape_point *point)
{
    tape->took_limit = tape->is_on_jump = false;
    for (size_t i = 0; i < list.count; i++) {
        fdi_ref at = list.nodes[i];
        if (!fdi_op_is_arithmetic(tape->graph.nodes[at].op)) {
            FDI_TRY(run_other(tape, at, point));
            continue;
        }
        tape->values[at] = arithmetic(tape, at);
        tape->errors[at] = DBL_EPSILON * fabs(tape->values[at]);
        if (point->is_bounded)
            tape->errors[at] += inherited_error(tape, at, point->state_errors != NULL);
        if (point->state_errors && fdi_operations[tape->graph.nodes[at].op].smoothness == FDI_JUMPS)
            tape->is_on_jump |= tape->errors[at] > SMALL * fmin(fabs(tape->values[at]), 1);
    }
    return FDDE_OK;
}
