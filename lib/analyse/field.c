#include "analyse/field.h"

#include "analyse/point_delays.h"
#include "model/compile/affine.h"
#include "model/compile/algebra.h"
#include "model/compile/derivative.h"
#include "model/compile/rewrite.h"

#include <stdlib.h>
#include <string.h>

typedef struct assembly {
    fdi_field *field;
    fdi_graph *graph;
    fdi_ref *roots;   /* the equations, then the times at which the past is read */
    fdi_ref *results; /* the node of each result, or FDI_NONE for 0 */
} assembly;

static fdi_ref name_the_past(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    assembly *self = context;
    size_t order = self->field->order, delay = 0, *count = &self->field->delay_count;
    if (node->op != FDI_OP_PAST)
        return FDI_NONE;
    while (delay < *count && self->roots[order + delay] != node->operands[0])
        delay++;
    if (delay == *count)
        self->roots[order + (*count)++] = node->operands[0];
    return fdi_graph_leaf(self->graph, FDI_OP_VARIABLE, (uint32_t)(delay * order + node->index));
}

static fdi_ref stop_the_clock(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    return node->op == FDI_OP_TIME ? fdi_graph_constant(context, 0) : FDI_NONE;
}

/* A right-hand side callback always gets the time, as the first of several arguments. */
static bool hides_time(const fdi_graph *graph, const fdi_node *node, const bool *is_timed)
{
    return node->op == FDI_OP_ARGUMENT && node->operands[1] != FDI_NONE &&
           !is_timed[node->operands[0]] &&
           graph->nodes[node->operands[1]].operands[1] == FDI_NONE &&
           graph->nodes[graph->nodes[node->operands[1]].operands[0]].op == FDI_OP_TIME;
}

static fdde_status find_time(assembly *self)
{
    fdi_field *field = self->field;
    fdi_graph *graph = self->graph;
    size_t count = graph->count;
    FDI_AUTO_FREE bool *is_timed = fdi_allocate(count, sizeof *is_timed);
    if (!is_timed)
        return FDDE_ERROR_MEMORY;
    for (size_t at = 0; at < count; at++) {
        const fdi_node *node = &graph->nodes[at];
        if (node->op == FDI_OP_VARIABLE) {
            fdi_ref when = self->roots[field->order + node->index / field->order];
            is_timed[at] = !fdi_is_shifted_time(graph, when);
        } else if (!hides_time(graph, node, is_timed)) {
            is_timed[at] = node->op == FDI_OP_TIME;
            for (size_t k = 0; k < FDI_COUNT(node->operands); k++)
                is_timed[at] |= node->operands[k] != FDI_NONE && is_timed[node->operands[k]];
        }
    }
    for (size_t i = field->order; i-- > 0;) {
        if (is_timed[self->roots[i]])
            field->timed_state = field->model->states[i].name;
        field->passes_time |= (fdi_uses(graph, self->roots[i]) & FDI_USES_TIME) != 0;
        field->is_opaque |= (fdi_uses(graph, self->roots[i]) & FDI_USES_CALL) != 0;
    }
    return FDDE_OK;
}

static fdde_status sum_integrals(assembly *self)
{
    const fdi_field *field = self->field;
    size_t capacity = field->order;
    FDI_TRY(fdi_sum_integrals(self->graph, field->model->functions, field->panels, self->roots,
                              field->order));
    return fdi_reserve(&self->roots, &capacity, field->order + self->graph->count,
                       sizeof *self->roots);
}

static fdde_status lower(assembly *self)
{
    fdi_field *field = self->field;
    size_t order = field->order;
    self->roots = fdi_allocate(order + field->model->graph.count, sizeof *self->roots);
    if (!self->roots)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < order; i++)
        self->roots[i] = field->model->states[i].equation;
    FDI_TRY(fdi_specialise(&field->model->graph, self->graph, self->roots, order, field->varying,
                           field->input_count));
    if (field->model->first_integral.text)
        FDI_TRY(sum_integrals(self));
    FDI_TRY(fdi_rewrite(self->graph, self->graph, self->roots, order, name_the_past, self));
    FDI_TRY(find_time(self));
    fdi_ref *delays = self->roots + order;
    FDI_TRY(fdi_rewrite(self->graph, self->graph, delays, field->delay_count, stop_the_clock,
                        self->graph));
    for (size_t k = 0; k < field->delay_count; k++)
        delays[k] = fdi_build_binary(self->graph, FDI_OP_SUBTRACT,
                                     fdi_graph_constant(self->graph, 0), delays[k]);
    return self->graph->status;
}

/* Where the derivatives by a leaf go: the first equation's place, and the stride to the next. */
static bool find_column(const fdi_field *field, const fdi_node *leaf, size_t *place, size_t *stride)
{
    size_t order = field->order, first = (size_t)(field->jacobians - field->values);
    *stride = leaf->op == FDI_OP_INPUT ? field->input_count : order;
    if (leaf->op == FDI_OP_STATE)
        *place = first + leaf->index;
    else if (leaf->op == FDI_OP_VARIABLE && order > 0)
        *place = first + (1 + leaf->index / order) * order * order + leaf->index % order;
    else
        *place = (size_t)(field->sensitivities - field->values) + leaf->index;
    return leaf->op == FDI_OP_STATE || leaf->op == FDI_OP_VARIABLE || leaf->op == FDI_OP_INPUT;
}

static fdde_status differentiate(assembly *self)
{
    fdi_field *field = self->field;
    fdi_ref *column = fdi_arena_allocate(&field->arena, field->order, sizeof *column);
    if (!column)
        return FDDE_ERROR_MEMORY;
    field->tape.first_derivative = (fdi_ref)self->graph->count;
    for (fdi_ref leaf = 0; leaf < field->tape.first_derivative; leaf++) {
        size_t place = 0, stride = 0;
        if (!find_column(field, &self->graph->nodes[leaf], &place, &stride))
            continue;
        fdi_differentiation by = {
            .graph = self->graph, .functions = field->model->functions, .variable = leaf};
        FDI_TRY(fdi_differentiate(&by, self->roots, field->order, column));
        for (size_t i = 0; i < field->order; i++)
            if (!fdi_is_constant(self->graph, column[i], 0))
                self->results[place + i * stride] = column[i];
    }
    return FDDE_OK;
}

static fdde_status list_stage(assembly *self, fdi_stage stage, size_t result_count)
{
    fdi_field *field = self->field;
    size_t places = 0;
    for (size_t i = 0; i < result_count; i++)
        places += self->results[i] != FDI_NONE;
    fdi_ref *sources = fdi_arena_allocate(&field->arena, places, sizeof *sources);
    uint32_t *targets = fdi_arena_allocate(&field->arena, places, sizeof *targets);
    fdi_node_list list;
    FDI_TRY(fdi_tape_list(&field->tape, self->results, result_count, &field->arena, &list));
    for (uint32_t i = 0, k = 0; i < result_count; i++)
        if (self->results[i] != FDI_NONE) {
            sources[k] = self->results[i];
            targets[k++] = i;
        }
    field->stages[stage] = (fdi_stage_plan){list, targets, sources, places};
    return FDDE_OK;
}

static fdde_status assemble(assembly *self)
{
    fdi_field *field = self->field;
    FDI_TRY(lower(self));
    size_t order = field->order, values = order + field->delay_count;
    size_t entries = fdi_size_product(order * order, 1 + field->delay_count);
    if (entries > FDI_MAX_FIELD_ENTRIES)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "%zu states with %zu delays need more than %d entries to linearise", order,
                        field->delay_count, FDI_MAX_FIELD_ENTRIES);
    size_t total = values + entries + order * field->input_count;
    field->values = fdi_arena_allocate(&field->arena, total, sizeof(double));
    field->value_errors = fdi_arena_allocate(&field->arena, total, sizeof(double));
    self->results = field->arena.failed ? NULL : fdi_allocate(total, sizeof *self->results);
    if (!self->results)
        return FDDE_ERROR_MEMORY;
    field->jacobians = field->values + values;
    field->jacobian_errors = field->value_errors + values;
    field->sensitivities = field->jacobians + entries;
    for (size_t i = 0; i < total; i++)
        self->results[i] = i < values ? self->roots[i] : FDI_NONE;
    FDI_TRY(differentiate(self));
    FDI_TRY(list_stage(self, FDI_STAGE_VALUES, values));
    FDI_TRY(list_stage(self, FDI_STAGE_JACOBIANS, values + entries));
    FDI_TRY(list_stage(self, FDI_STAGE_SENSITIVITIES, total));
    return fdi_tape_prepare(&field->tape, &field->arena);
}

static double own_value(const fdde_model *model, fdi_ref at)
{
    const fdi_node *node = &model->graph.nodes[at];
    if (node->op != FDI_OP_FUZZY)
        return model->symbols[node->index].value;
    double low = 0, high = 0;
    (void)fdde_number_core(model->fuzzy_inputs[node->index].number, &low, &high);
    return low == high ? low : low / 2 + high / 2;
}

/* Events that come to an end only change where the solution sets out from. */
static fdde_status check_events(const fdde_model *model)
{
    for (size_t i = 0; i < model->event_count; i++)
        if (fdi_event_end(&model->events[i]) == FDI_NONE)
            return FDI_FAIL_AT(model->events[i].excerpt.place, FDDE_ERROR_UNSUPPORTED,
                               "'%s' may go on for ever, so the equations alone do not tell the "
                               "model's equilibria or their stability",
                               model->events[i].excerpt.text);
    return FDDE_OK;
}

static fdde_status new_field(const fdde_model *model, const fdi_ref *varying, size_t varying_count,
                             int panels, fdi_field **out)
{
    *out = NULL;
    FDI_TRY(fdi_model_require_equation(model));
    FDI_TRY(fdi_model_refuse_neutral(model, "the analysis of equilibria"));
    FDI_TRY(check_events(model));
    if (model->state_count > FDI_MAX_FIELD_STATES)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "%zu states are more than the %d that can be linearised",
                        model->state_count, FDI_MAX_FIELD_STATES);
    fdi_field *field = fdi_allocate(1, sizeof *field);
    if (!field)
        return FDDE_ERROR_MEMORY;
    *field = (fdi_field){.model = model,
                         .order = model->state_count,
                         .input_count = varying_count,
                         .panels = panels,
                         .time = model->start_time,
                         .tape = {.functions = model->functions, .order = model->state_count}};
    field->varying = fdi_arena_duplicate(&field->arena, varying, varying_count, sizeof *varying);
    field->inputs = fdi_arena_allocate(&field->arena, varying_count, sizeof(double));
    for (size_t k = 0; field->inputs && k < varying_count; k++)
        field->inputs[k] = own_value(model, varying[k]);
    assembly self = {.field = field, .graph = &field->tape.graph};
    fdde_status status = field->arena.failed ? FDDE_ERROR_MEMORY : assemble(&self);
    free(self.roots);
    free(self.results);
    return FDI_HAND_OVER(status, field, fdi_field_free, out);
}

fdde_status fdi_field_new(const fdde_model *model, const fdi_ref *varying, size_t varying_count,
                          fdi_field **out)
{
    FDI_TRY(new_field(model, varying, varying_count, FDI_FINE_PANELS, out));
    if (!model->first_integral.text)
        return FDDE_OK;
    fdde_status status = new_field(model, varying, varying_count, FDI_ROUGH_PANELS, &(*out)->rough);
    if (status != FDDE_OK) {
        fdi_field_free(*out);
        *out = NULL;
    }
    return status;
}

void fdi_field_free(fdi_field *field)
{
    if (!field)
        return;
    fdi_field_free(field->rough);
    fdi_graph_release(&field->tape.graph);
    fdi_arena_release(&field->arena);
    free(field);
}

static fdde_status run(fdi_field *field, fdi_stage stage, const double *states, bool is_bounded,
                       const double *state_errors)
{
    const fdi_stage_plan *plan = &field->stages[stage];
    fdi_tape_point point = {field->time, states,       field->inputs,
                            is_bounded,  state_errors, field->past};
    FDI_TRY(fdi_tape_run(&field->tape, plan->nodes, &point));
    for (size_t k = 0; k < plan->place_count; k++) {
        field->values[plan->places[k]] = field->tape.values[plan->sources[k]];
        field->value_errors[plan->places[k]] = field->tape.errors[plan->sources[k]];
    }
    return FDDE_OK;
}

fdde_status fdi_field_evaluate(fdi_field *field, fdi_stage stage, const double *states)
{
    return run(field, stage, states, false, NULL);
}

fdde_status fdi_field_bound(fdi_field *field, fdi_stage stage, const double *states,
                            const double *state_errors)
{
    return run(field, stage, states, true, state_errors);
}

fdde_status fdi_field_advance(fdi_field *field, double *states)
{
    FDI_TRY(fdi_field_evaluate(field, FDI_STAGE_VALUES, states));
    memcpy(states, field->values, field->order * sizeof *states);
    return FDDE_OK;
}

bool fdi_field_delay_moves(const fdi_field *field, size_t delay)
{
    fdi_ref node = field->stages[FDI_STAGE_VALUES].sources[field->order + delay];
    return fdi_uses(&field->tape.graph, node) & (FDI_USES_STATE | FDI_USES_VARIABLE);
}

double fdi_field_initial(const fdi_field *field, size_t state)
{
    return own_value(field->model, field->model->states[state].initial);
}

void fdi_field_blame_inputs(const fdi_field *field)
{
    const fdde_model *model = field->model;
    for (size_t k = 0; k < field->input_count; k++) {
        const fdi_node *node = &model->graph.nodes[field->varying[k]];
        fdi_set_message("%s%s%s = %.10g", fdde_last_error(), k == 0 ? "; with " : ", ",
                        node->op == FDI_OP_FUZZY ? model->fuzzy_inputs[node->index].name
                                                 : model->symbols[node->index].name,
                        field->inputs[k]);
    }
}
