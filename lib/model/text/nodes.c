#include "base/decimal.h"
#include "model/text/assembly.h"

#include <math.h>
#include <stdlib.h>

/* Beyond this, doubles do not count in ones. */
static const double MAX_INDEX = 1e15;

/* A function of constants is called now, since a parameter's value may depend on it. */
static fdde_status evaluate_result(const fdi_assembly *assembly, const fdi_node *result,
                                   double *value)
{
    const fdi_node *nodes = assembly->model->graph.nodes, *call = &nodes[result->operands[0]];
    const fdi_function *function = &assembly->model->functions[call->index];
    size_t count = function->input_count;
    double *inputs =
        fdi_allocate(count + function->output_count + function->scratch_length, sizeof *inputs);
    if (!inputs)
        return FDDE_ERROR_MEMORY;
    double *outputs = inputs + count;
    for (fdi_ref list = call->operands[0]; list != FDI_NONE; list = nodes[list].operands[1])
        inputs[--count] = assembly->notes[nodes[list].operands[0]].value;
    outputs[result->index] = NAN; /* in case the function does not write it */
    int outcome =
        function->evaluate(function->context, 1, inputs, outputs, outputs + function->output_count);
    *value = outputs[result->index];
    free(inputs);
    return fdi_check_callback(function->name, outcome);
}

static bool is_constant(const fdi_assembly *assembly, fdi_ref node)
{
    return !fdi_node_uses(assembly, node, FDI_CHANGES_IN_TIME);
}

static bool is_time_plus(const fdi_assembly *assembly, const fdi_node *node)
{
    fdi_ref a = node->operands[0], b = node->operands[1];
    const fdi_note *notes = assembly->notes;
    switch (node->op) {
    case FDI_OP_TIME: return true;
    case FDI_OP_NAMED: return notes[a].is_time_plus;
    case FDI_OP_SUBTRACT: return notes[a].is_time_plus && is_constant(assembly, b);
    case FDI_OP_ADD:
        return (notes[a].is_time_plus && is_constant(assembly, b)) ||
               (notes[b].is_time_plus && is_constant(assembly, a));
    default: return false;
    }
}

static bool is_condition(const fdi_assembly *assembly, const fdi_node *node)
{
    const fdi_ref *operands = node->operands;
    const fdi_note *notes = assembly->notes;
    switch (node->op) {
    case FDI_OP_CONSTANT: return node->value == 0 || node->value == 1;
    /* A parameter may take any value in an ensemble. */
    case FDI_OP_NAMED:
        return notes[operands[0]].is_condition && !is_constant(assembly, operands[0]);
    case FDI_OP_MULTIPLY: return notes[operands[0]].is_condition && notes[operands[1]].is_condition;
    case FDI_OP_IF: return notes[operands[1]].is_condition && notes[operands[2]].is_condition;
    default: return fdi_op_has(node->op, FDI_COMPARISON);
    }
}

static fdde_status take_note(fdi_assembly *assembly, fdi_ref ref)
{
    FDI_TRY(
        fdi_reserve(&assembly->notes, &assembly->note_capacity, ref + 1, sizeof *assembly->notes));
    const fdi_node *node = &assembly->model->graph.nodes[ref];
    fdi_note note = {.value = NAN,
                     .is_time_plus = is_time_plus(assembly, node),
                     .is_condition = is_condition(assembly, node)};
    double values[3] = {0};
    for (size_t i = 0; i < FDI_COUNT(values); i++)
        if (node->operands[i] != FDI_NONE) {
            values[i] = assembly->notes[node->operands[i]].value;
            note.is_out_of_reach |= assembly->notes[node->operands[i]].is_out_of_reach;
        }
    if (note.is_time_plus || is_constant(assembly, ref)) {
        if (node->op == FDI_OP_RESULT)
            FDI_TRY(evaluate_result(assembly, node, &note.value));
        else if (fdi_op_is_arithmetic(node->op))
            note.value = fdi_op_apply(node->op, values[0], values[1], values[2]);
        else
            note.value = node->op == FDI_OP_CONSTANT ? node->value : values[0];
    }
    assembly->delay_count += node->op == FDI_OP_PAST || node->op == FDI_OP_PAST_DERIVATIVE;
    assembly->notes[assembly->note_count++] = note;
    return FDDE_OK;
}

static fdi_ref noted(fdi_assembly *assembly, fdi_ref ref)
{
    fdi_graph *graph = &assembly->model->graph;
    if (ref == assembly->note_count)
        graph->status = take_note(assembly, ref);
    return graph->status == FDDE_OK ? ref : FDI_NONE;
}

fdi_ref fdi_node_add(fdi_assembly *assembly, fdi_op op, uint32_t index, fdi_ref a, fdi_ref b,
                     fdi_ref c)
{
    return noted(assembly, fdi_graph_add(&assembly->model->graph, op, index, a, b, c));
}

fdi_ref fdi_node_constant(fdi_assembly *assembly, double value)
{
    return noted(assembly, fdi_graph_constant(&assembly->model->graph, value));
}

fdi_ref fdi_node_leaf(fdi_assembly *assembly, fdi_op op, uint32_t index)
{
    return noted(assembly, fdi_graph_leaf(&assembly->model->graph, op, index));
}

fdi_ref fdi_node_binary(fdi_assembly *assembly, fdi_op op, fdi_ref a, fdi_ref b)
{
    return fdi_node_add(assembly, op, 0, a, b, FDI_NONE);
}

fdi_ref fdi_node_call(fdi_assembly *assembly, uint32_t function, const fdi_ref *arguments,
                      size_t count)
{
    fdi_ref list = FDI_NONE;
    for (size_t i = 0; i < count; i++)
        list = fdi_node_binary(assembly, FDI_OP_ARGUMENT, arguments[i], list);
    return fdi_node_add(assembly, FDI_OP_CALL, function, list, FDI_NONE, FDI_NONE);
}

static fdi_ref choice(fdi_assembly *assembly, fdi_ref condition, fdi_ref if_true, fdi_ref if_false)
{
    return fdi_node_add(assembly, FDI_OP_IF, 0, condition, if_true, if_false);
}

/* With IF, `x > 0 and log(x) < 1` is false, and not NaN, where x is negative. */
fdi_ref fdi_node_logic(fdi_assembly *assembly, fdi_item_kind kind, const fdi_ref *operands)
{
    fdi_ref no = fdi_node_constant(assembly, 0), yes = fdi_node_constant(assembly, 1);
    if (kind == FDI_ITEM_NOT)
        return choice(assembly, operands[0], no, yes);
    fdi_ref second = operands[1];
    if (!assembly->notes[second].is_condition)
        second = choice(assembly, second, yes, no);
    return kind == FDI_ITEM_AND ? choice(assembly, operands[0], second, no)
                                : choice(assembly, operands[0], yes, second);
}

static const char *what_varies(const fdi_assembly *assembly, fdi_ref node)
{
    if (fdi_node_uses(assembly, node, FDI_USES_STATE | FDI_USES_PAST))
        return "a state";
    if (fdi_node_uses(assembly, node, FDI_USES_INTEGRATION_VARIABLE))
        return "the variable of an integral";
    if (fdi_node_uses(assembly, node, FDI_USES_INTEGRAL))
        return "an integral, which is computed only while solving";
    return assembly->model->is_discrete ? "n, the index of the difference equation" : "t";
}

fdde_status fdi_node_require_constant(const fdi_assembly *assembly, fdi_ref node,
                                      unsigned forbidden, fdi_text_place place, const char *what)
{
    if (!is_constant(assembly, node))
        return FDI_MISTAKE(place, "%s must be constant, but depends on %s", what,
                           what_varies(assembly, node));
    if (fdi_node_uses(assembly, node, forbidden))
        return FDI_MISTAKE(place, "%s cannot be fuzzy", what);
    double value = assembly->notes[node].value;
    if (!isfinite(value))
        return FDI_MISTAKE(place, "%s must be finite, but is %s", what, fdi_decimal_of(value).text);
    return FDDE_OK;
}

fdde_status fdi_check_whole(double value, fdi_text_place place, const char *what)
{
    if (value == floor(value) && fabs(value) <= MAX_INDEX)
        return FDDE_OK;
    return FDI_MISTAKE(place, "%s must be a whole number up to %g, but is %s", what, MAX_INDEX,
                       fdi_decimal_of(value).text);
}

fdde_status fdi_node_read_whole(fdi_assembly *assembly, fdi_ref node, fdi_text_place place,
                                const char *what, double *value)
{
    FDI_TRY(fdi_node_require_constant(assembly, node, FDI_USES_FUZZY, place, what));
    assembly->notes[node].sets_index = true;
    *value = assembly->notes[node].value + 0.0; /* never -0 */
    return fdi_check_whole(*value, place, what);
}
