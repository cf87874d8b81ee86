#include "propagate/interactive/evaluator.h"

#include "base/decimal.h"

#include <math.h>

fdde_status fdi_evaluator_open(fdi_evaluator *evaluator, const fdde_model *model,
                               const fdi_calculator *calculator, fdi_arena *arena)
{
    size_t count = model->graph.count;
    *evaluator = (fdi_evaluator){.model = model,
                                 .calculator = calculator,
                                 .time = model->start_time,
                                 .values = fdi_arena_allocate(arena, count, sizeof(fdi_value)),
                                 .moments = fdi_arena_allocate(arena, count, sizeof(uint64_t)),
                                 .moment = 1,
                                 .stack = fdi_arena_allocate(arena, count, sizeof(fdi_ref))};
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

void fdi_evaluator_close(fdi_evaluator *evaluator)
{
    for (size_t i = 0; evaluator->values && i < evaluator->model->graph.count; i++)
        fdi_value_release(&evaluator->values[i]);
}

void fdi_evaluator_move(fdi_evaluator *evaluator, double time, const fdi_value *states)
{
    evaluator->time = time;
    evaluator->states = states;
    evaluator->moment++;
}

static const fdi_node *node_of(const fdi_evaluator *evaluator, fdi_ref ref)
{
    return &evaluator->model->graph.nodes[ref];
}

static bool is_known(const fdi_evaluator *evaluator, fdi_ref ref)
{
    uint64_t moment = evaluator->moments[ref];
    return moment == evaluator->moment ||
           (moment > 0 && !(node_of(evaluator, ref)->uses & FDI_CHANGES_IN_TIME));
}

/* The nodes whose values this one is made from; of a choice, the condition and then its branch. */
static fdde_status find_sources(const fdi_evaluator *evaluator, const fdi_node *node,
                                fdi_ref sources[2])
{
    bool is_leaf = node->op == FDI_OP_FUZZY || node->op == FDI_OP_PAST;
    for (int i = 0; i < 2; i++)
        sources[i] = is_leaf ? FDI_NONE : node->operands[i];
    if (node->op != FDI_OP_IF || !is_known(evaluator, sources[0]))
        return FDDE_OK;
    bool is_true = false;
    FDI_TRY(fdi_value_truth(&evaluator->values[sources[0]], &is_true));
    sources[0] = node->operands[is_true ? 1 : 2];
    sources[1] = FDI_NONE;
    return FDDE_OK;
}

/* Only functions of crisp values are let through to here. */
static fdde_status call(const fdi_evaluator *evaluator, const fdi_node *result, fdi_value *out)
{
    const fdi_node *caller = node_of(evaluator, result->operands[0]);
    const fdi_function *function = &evaluator->model->functions[caller->index];
    FDI_AUTO_FREE double *inputs = fdi_allocate(
        function->input_count + function->output_count + function->scratch_length, sizeof *inputs);
    if (!inputs)
        return FDDE_ERROR_MEMORY;
    double *outputs = inputs + function->input_count;
    fdi_ref list = caller->operands[0];
    for (size_t i = function->input_count; i-- > 0; list = node_of(evaluator, list)->operands[1])
        inputs[i] = evaluator->values[node_of(evaluator, list)->operands[0]].real;
    int outcome =
        function->evaluate(function->context, 1, inputs, outputs, outputs + function->output_count);
    out->real = outputs[result->index];
    FDI_TRY(fdi_check_callback(function->name, outcome));
    if (isnan(out->real) && function->domain)
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "%s has no value: %s", function->name,
                        function->domain);
    return FDDE_OK;
}

static fdde_status compute(fdi_evaluator *evaluator, fdi_ref ref, const fdi_ref sources[2])
{
    const fdi_node *node = node_of(evaluator, ref);
    fdi_value *values = evaluator->values, *out = &values[ref];
    switch (node->op) {
    case FDI_OP_CONSTANT: out->real = node->value; return FDDE_OK;
    case FDI_OP_TIME: out->real = evaluator->time; return FDDE_OK;
    case FDI_OP_STATE: return fdi_value_copy(&evaluator->states[node->index], out);
    case FDI_OP_PAST: return evaluator->read_past(evaluator->context, ref, out);
    case FDI_OP_FUZZY:
        return fdi_value_of_number(evaluator->calculator,
                                   evaluator->model->fuzzy_inputs[node->index].number, out);
    case FDI_OP_NAMED:
    case FDI_OP_IF: return fdi_value_copy(&values[sources[0]], out);
    case FDI_OP_ARGUMENT:
    case FDI_OP_CALL: return FDDE_OK;
    case FDI_OP_RESULT: return call(evaluator, node, out);
    default:
        return fdi_value_apply(evaluator->calculator, node->op, &values[sources[0]],
                               sources[1] == FDI_NONE ? NULL : &values[sources[1]], out);
    }
}

/* Operands come before their users, so the stack never holds a node twice. */
fdde_status fdi_evaluate(fdi_evaluator *evaluator, fdi_ref node, fdi_value *out)
{
    size_t depth = 0;
    if (!is_known(evaluator, node))
        evaluator->stack[depth++] = node;
    while (depth > 0) {
        fdi_ref top = evaluator->stack[depth - 1], sources[2], missing = FDI_NONE;
        FDI_TRY(find_sources(evaluator, node_of(evaluator, top), sources));
        for (int i = 2; i-- > 0;)
            if (sources[i] != FDI_NONE && !is_known(evaluator, sources[i]))
                missing = sources[i];
        if (missing != FDI_NONE) {
            evaluator->stack[depth++] = missing;
            continue;
        }
        FDI_TRY(compute(evaluator, top, sources));
        evaluator->moments[top] = evaluator->moment;
        depth--;
    }
    const fdi_value *value = &evaluator->values[node];
    if (!isfinite(value->real))
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "the value is %s", fdi_decimal_of(value->real).text);
    return fdi_value_copy(value, out);
}
