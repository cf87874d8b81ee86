/*
 * Reads a model's equations as matrix * states + forcing. A pass up the graph finds each node's
 * forcing and its constant weights on its operands; a pass down from an equation gathers its row.
 */
#include "analyse/linear/forcing.h"
#include "analyse/linear/recurrence.h"
#include "model/compile/affine.h"
#include "model/model.h"

#include <string.h>

static const char not_a_forcing[] =
    "has a forcing other than sums and products of polynomials, powers r^n, sines and cosines";

static const char *const not_linear[] = {
    [FDI_NONLINEAR_PRODUCT] = "is not linear: it multiplies a state by a state",
    [FDI_NONLINEAR_DIVISOR] = "is not linear: it divides by a state",
    [FDI_NONLINEAR_POWER] = "is not linear: it has a state in a power",
    [FDI_NONLINEAR_FUNCTION] = "is not linear: it has a state in a function or a test"};

typedef struct reading {
    const char *obstacle; /* why the node is not of this form; NULL if it is */
    bool has_state;
    fdi_forcing forcing; /* its value where all states are 0 */
    fdi_dd weights[3];   /* of its operands */
    fdi_dd in_equation;  /* its own weight in the row being gathered */
} reading;

static reading weighted(fdi_forcing_store *store, const reading *operands, size_t which,
                        fdi_dd weight)
{
    reading result = {.has_state = operands[which].has_state};
    result.forcing = fdi_forcing_add(store, result.forcing, weight, operands[which].forcing);
    result.weights[which] = weight;
    return result;
}

static reading read_sum(fdi_forcing_store *store, const reading *operands, double sign)
{
    return (reading){
        .has_state = operands[0].has_state || operands[1].has_state,
        .forcing = fdi_forcing_add(store, operands[0].forcing, dd_of(sign), operands[1].forcing),
        .weights = {dd_of(1), dd_of(sign)}};
}

static bool is_constant(const reading *operand, fdi_dd *value)
{
    return !operand->obstacle && !operand->has_state &&
           fdi_forcing_is_constant(operand->forcing, value);
}

static reading read_product(fdi_forcing_store *store, const reading *operands)
{
    fdi_dd factor;
    for (size_t i = 0; i < 2; i++)
        if (is_constant(&operands[i], &factor))
            return weighted(store, operands, 1 - i, factor);
    if (operands[0].has_state || operands[1].has_state)
        return (reading){.obstacle = "has a coefficient that changes with n"};
    return (reading){.forcing =
                         fdi_forcing_multiply(store, operands[0].forcing, operands[1].forcing)};
}

static reading read_quotient(fdi_forcing_store *store, reading *operands)
{
    fdi_dd divisor;
    if (is_constant(&operands[1], &divisor))
        return weighted(store, operands, 0, dd_divide(dd_of(1), divisor));
    if (!fdi_forcing_apply(store, FDI_OP_POWER, operands[1].forcing,
                           fdi_forcing_constant(store, dd_of(-1)), &operands[1].forcing) &&
        !operands[0].has_state)
        return (reading){.obstacle = not_a_forcing};
    return read_product(store, operands);
}

static reading read_arithmetic(fdi_forcing_store *store, fdi_op op, reading *operands)
{
    fdi_dd exponent;
    if (op == FDI_OP_POWER && is_constant(&operands[1], &exponent) && exponent.high == 1)
        return weighted(store, operands, 0, dd_of(1));
    fdi_linearity linearity = fdi_linearity_of(op, operands[0].has_state, operands[1].has_state);
    if (linearity != FDI_LINEAR)
        return (reading){.obstacle = not_linear[linearity]};
    reading result = {0};
    switch (op) {
    case FDI_OP_NEGATE: return weighted(store, operands, 0, dd_of(-1));
    case FDI_OP_ADD: return read_sum(store, operands, 1);
    case FDI_OP_SUBTRACT: return read_sum(store, operands, -1);
    case FDI_OP_MULTIPLY: return read_product(store, operands);
    case FDI_OP_DIVIDE: return read_quotient(store, operands);
    default:
        if (!fdi_forcing_apply(store, op, operands[0].forcing, operands[1].forcing,
                               &result.forcing))
            result.obstacle = not_a_forcing;
        return result;
    }
}

static reading read_branch(fdi_forcing_store *store, const reading *operands, size_t branch)
{
    if (operands[branch].obstacle)
        return (reading){.obstacle = operands[branch].obstacle};
    return weighted(store, operands, branch, dd_of(1));
}

static reading read_choice(fdi_forcing_store *store, const reading *operands)
{
    fdi_dd condition;
    if (!is_constant(&operands[0], &condition))
        return (reading){.obstacle = "has an 'if' whose condition is not constant"};
    if (isnan(condition.high))
        return operands[0];
    return read_branch(store, operands, condition.high != 0 ? 1 : 2);
}

static reading read_constant(fdi_forcing_store *store, double value)
{
    fdi_dd written = fdi_dd_as_written(value, &store->is_rounded);
    return (reading){.forcing = fdi_forcing_constant(store, written)};
}

static reading read_node(const fdde_model *model, fdi_forcing_store *store, const fdi_node *node,
                         const reading *readings)
{
    reading operands[3] = {0};
    const char *obstacle = NULL;
    for (size_t i = 0; i < FDI_COUNT(operands) && node->operands[i] != FDI_NONE; i++) {
        operands[i] = readings[node->operands[i]];
        obstacle = obstacle ? obstacle : operands[i].obstacle;
    }
    if (node->op == FDI_OP_IF) /* equal branches are how a model holds a constant equation */
        return node->operands[1] == node->operands[2] ? read_branch(store, operands, 1)
                                                      : read_choice(store, operands);
    if (obstacle && node->op == FDI_OP_NAMED && !(node->uses & FDI_CHANGES_IN_TIME))
        return read_constant(store, model->symbols[node->index].value);
    if (obstacle)
        return (reading){.obstacle = obstacle};
    switch (node->op) {
    case FDI_OP_CONSTANT: return read_constant(store, node->value);
    case FDI_OP_TIME:
        return (reading){.forcing = fdi_forcing_line(store, dd_of(1), dd_of(model->start_time))};
    case FDI_OP_STATE: return (reading){.has_state = true};
    case FDI_OP_NAMED:
    case FDI_OP_FUZZY: return weighted(store, operands, 0, dd_of(1));
    default:
        if (fdi_op_is_arithmetic(node->op))
            return read_arithmetic(store, node->op, operands);
        return (reading){.obstacle = "uses a callback or samples, whose form cannot be seen"};
    }
}

/* Reads the nodes that the equations need, or those that the initial values need. */
static fdde_status read_nodes(const fdde_model *model, bool of_equations, fdi_forcing_store *store,
                              reading *readings, bool *marks)
{
    memset(marks, 0, model->graph.count * sizeof *marks);
    for (size_t i = 0; i < model->state_count; i++)
        marks[of_equations ? model->states[i].equation : model->states[i].initial] = true;
    fdi_graph_mark_operands(&model->graph, marks);
    for (size_t i = 0; i < model->graph.count; i++)
        if (marks[i])
            readings[i] = read_node(model, store, &model->graph.nodes[i], readings);
    return store->status;
}

static void gather_row(const fdi_graph *graph, fdi_ref equation, reading *readings, fdi_dd *row)
{
    readings[equation].in_equation = dd_of(1);
    for (size_t i = (size_t)equation + 1; i-- > 0;) {
        fdi_dd weight = readings[i].in_equation;
        if (weight.high == 0)
            continue;
        readings[i].in_equation = dd_of(0);
        const fdi_node *node = &graph->nodes[i];
        if (node->op == FDI_OP_STATE)
            row[node->index] = weight;
        for (size_t k = 0; k < FDI_COUNT(node->operands) && node->operands[k] != FDI_NONE; k++) {
            reading *operand = &readings[node->operands[k]];
            if (operand->has_state)
                operand->in_equation =
                    dd_add_product(operand->in_equation, readings[i].weights[k], weight);
        }
    }
}

static fdde_status fill(const fdde_model *model, fdde_recurrence *recurrence)
{
    FDI_AUTO_FREE reading *readings = fdi_allocate(model->graph.count, sizeof *readings);
    FDI_AUTO_FREE bool *marks = fdi_allocate(model->graph.count, sizeof *marks);
    if (!readings || !marks)
        return FDDE_ERROR_MEMORY;
    fdi_forcing_store *store = &recurrence->store;
    FDI_TRY(read_nodes(model, false, store, readings, marks));
    for (size_t i = 0; i < model->state_count; i++)
        if (!is_constant(&readings[model->states[i].initial], &recurrence->initial[i]))
            recurrence->initial[i] = dd_of(NAN);
    store->is_rounded = false; /* initial values move no root */

    FDI_TRY(read_nodes(model, true, store, readings, marks));
    for (size_t i = 0; i < model->state_count; i++) {
        const fdi_state *state = &model->states[i];
        const reading *equation = &readings[state->equation];
        if (equation->obstacle)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "the equation of '%.*s' %s",
                            (int)strcspn(state->name, "["), state->name, equation->obstacle);
        recurrence->names[i] = fdi_arena_text(&store->arena, state->name, strlen(state->name));
        recurrence->forcings[i] = equation->forcing;
        gather_row(&model->graph, state->equation, readings,
                   recurrence->matrix + i * recurrence->size);
    }
    return FDDE_OK;
}

fdde_status fdde_recurrence_from_model(const fdde_model *model, fdde_recurrence **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    if (!model->is_discrete)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the model has differential equations, not difference equations");
    fdde_recurrence *made = NULL;
    FDI_TRY(fdi_recurrence_new(model->state_count, model->start_time, &made));
    return fdi_recurrence_finish(made, fill(model, made), out);
}
