#include "model/size_limits.h"
#include "model/text/assembly.h"

#include <math.h>

static fdi_ref time_node(fdi_assembly *assembly, fdi_instant at)
{
    if (at.time != FDI_NONE)
        return at.time;
    fdi_ref time = fdi_node_leaf(assembly, FDI_OP_TIME, 0);
    if (at.shift == 0)
        return time;
    return fdi_node_binary(assembly, FDI_OP_ADD, time, fdi_node_constant(assembly, at.shift));
}

static bool is_now(const fdi_assembly *assembly, fdi_ref time)
{
    return assembly->model->graph.nodes[time].op == FDI_OP_TIME;
}

/* x(0), or x(t0) with the same expression as in its statement: never a time that could vary. */
static bool is_start(const fdi_assembly *assembly, const fdi_entry *state, fdi_ref time)
{
    const fdi_node *node = &assembly->model->graph.nodes[time];
    return assembly->has_start_time &&
           (time == state->initials->when ||
            (node->op == FDI_OP_CONSTANT && node->value == assembly->model->start_time));
}

/* P(1 - P/K) has the form of a delay, but is the logistic term as books print it. */
static bool is_likely_a_product(const fdi_assembly *assembly, fdi_ref time)
{
    const fdi_node *node = &assembly->model->graph.nodes[time];
    return node->op == FDI_OP_SUBTRACT &&
           !fdi_node_uses(assembly, node->operands[0], FDI_CHANGES_IN_TIME) &&
           fdi_node_uses(assembly, node->operands[1], FDI_USES_STATE | FDI_USES_PAST);
}

static fdde_status refuse_product(const fdi_item *item)
{
    return FDI_MISTAKE(item->place,
                       "a product needs '*' after '%.*s'; if the bracket is really a time, give it "
                       "a name, as in s = ... and %.*s(s)",
                       FDI_SPAN(item->name), FDI_SPAN(item->name));
}

static fdde_status read_past(fdi_assembly *assembly, fdi_op op, const fdi_entry *state,
                             const fdi_item *item, fdi_ref time, fdi_ref *node)
{
    *node = fdi_node_add(assembly, op, state->state, time, FDI_NONE, FDI_NONE);
    if (assembly->delay_count > FDI_MAX_DELAYS)
        return FDI_FAIL_AT(item->place, FDDE_ERROR_LIMIT,
                           "the model has more than %d different delayed terms", FDI_MAX_DELAYS);
    return FDDE_OK;
}

static fdde_status read_state_at(fdi_assembly *assembly, fdi_entry *state, const fdi_item *item,
                                 fdi_ref time, fdi_meaning *meaning)
{
    if (item->kind == FDI_ITEM_CALL && is_likely_a_product(assembly, time))
        return refuse_product(item);
    if (is_now(assembly, time))
        meaning->node = fdi_node_leaf(assembly, FDI_OP_STATE, state->state);
    else if (is_start(assembly, state, time))
        *meaning = (fdi_meaning){.entry = state->initials, .at = FDI_NOW};
    else
        return read_past(assembly, FDI_OP_PAST, state, item, time, &meaning->node);
    return FDDE_OK;
}

static fdde_status read_derivative(fdi_assembly *assembly, const fdi_entry *state,
                                   const fdi_item *item, const fdi_ref *operands, fdi_ref *node)
{
    fdde_model *model = assembly->model;
    if (!state || !fdi_entry_is_equation(state) || model->is_discrete)
        return FDI_MISTAKE(item->place, "'%.*s' has no differential equation, and so no derivative",
                           FDI_SPAN(item->name));
    FDI_TRY(fdi_item_check_arity(item, 1));
    if (is_now(assembly, operands[0]))
        return FDI_MISTAKE(item->place,
                           "a derivative can stand only on the left of '=', or at an earlier time, "
                           "as in %.*s'(t - 1)",
                           FDI_SPAN(item->name));
    if (!model->first_past_derivative.text)
        FDI_TRY(fdi_excerpt_make(assembly, item->place, item->text, &model->first_past_derivative));
    return read_past(assembly, FDI_OP_PAST_DERIVATIVE, state, item, operands[0], node);
}

static fdde_status check_brackets(const fdi_assembly *assembly, const fdi_item *item)
{
    bool is_discrete = assembly->model->is_discrete;
    if (item->kind == (is_discrete ? FDI_ITEM_CALL : FDI_ITEM_INDEX))
        return FDI_MISTAKE(item->place, "in a %s equation, an earlier value is written %.*s%s",
                           is_discrete ? "difference" : "differential", FDI_SPAN(item->name),
                           is_discrete ? "[n-1], and a product needs '*'" : "(t - 1)");
    return item->kind == FDI_ITEM_CALL ? fdi_item_check_arity(item, 1) : FDDE_OK;
}

static fdde_status read_state(fdi_assembly *assembly, fdi_entry *state, const fdi_item *item,
                              const fdi_ref *operands, fdi_meaning *meaning)
{
    FDI_TRY(check_brackets(assembly, item));
    fdi_ref time = item->kind == FDI_ITEM_NAME ? time_node(assembly, meaning->at) : operands[0];
    FDI_TRY(assembly->model->graph.status);
    return assembly->model->is_discrete ? fdi_difference_read(assembly, state, item, time, meaning)
                                        : read_state_at(assembly, state, item, time, meaning);
}

/* In c(1 - p) a '*' is more likely to be missing, so a time uses t, or is one number or name. */
static bool looks_like_a_time(const fdi_assembly *assembly, fdi_ref time)
{
    const fdi_node *nodes = assembly->model->graph.nodes, *node = &nodes[time];
    if (node->op == FDI_OP_NEGATE)
        node = &nodes[node->operands[0]];
    return node->op == FDI_OP_CONSTANT || node->op == FDI_OP_NAMED ||
           ((node->uses & (FDI_USES_TIME | FDI_USES_INTEGRATION_VARIABLE)) &&
            !is_likely_a_product(assembly, time));
}

/* Reading it again at an earlier index would never end. */
static fdde_status check_not_within_itself(const fdi_assembly *assembly, const fdi_entry *entry)
{
    for (size_t i = 0; entry->open_count > 0 && i < assembly->frame_count; i++)
        if (assembly->frames[i].entry == entry)
            return fdi_resolve_refuse_cycle(assembly, i);
    return FDDE_OK;
}

static const fdi_item *item_being_read(const fdi_assembly *assembly)
{
    const fdi_assembly_frame *frame = &assembly->frames[assembly->frame_count - 1];
    return &frame->expression->items[frame->position - 1];
}

/* Whether the definition changes in time, as it must, is known only when it has been read. */
static fdde_status read_definition_at(fdi_assembly *assembly, fdi_entry *entry,
                                      const fdi_item *item, const fdi_ref *operands,
                                      fdi_instant *at)
{
    if (entry->constant != FDI_NONE || item->count > 1)
        return fdi_refuse_brackets(item->name, item->place);
    FDI_TRY(check_brackets(assembly, item));
    entry->called_by = item_being_read(assembly);
    *at = FDI_NOW;
    if (assembly->model->is_discrete) {
        FDI_TRY(check_not_within_itself(assembly, entry));
        return fdi_difference_read_offset(assembly, operands[0], item->place, &at->shift);
    }
    if (!looks_like_a_time(assembly, operands[0]))
        return refuse_product(item);
    at->time = is_now(assembly, operands[0]) ? FDI_NONE : operands[0];
    return FDDE_OK;
}

static fdde_status require_call(const fdi_item *item)
{
    if (item->kind == FDI_ITEM_CALL)
        return FDDE_OK;
    return FDI_MISTAKE(item->place, "'%.*s' is a function: write %.*s(...), or define the name",
                       FDI_SPAN(item->name), FDI_SPAN(item->name));
}

fdde_status fdi_refuse_brackets(fdi_span name, fdi_text_place place)
{
    return FDI_MISTAKE(place,
                       "'%.*s' is a value, not a state or a function, so it takes no brackets; a "
                       "product needs '*'",
                       FDI_SPAN(name));
}

fdde_status fdi_refuse_state_in_range(fdi_text_place place)
{
    return FDI_MISTAKE(place, "a range or an index of an array cannot depend on a state");
}

static fdde_status require_plain_name(const fdi_item *item)
{
    return item->kind == FDI_ITEM_NAME ? FDDE_OK : fdi_refuse_brackets(item->name, item->place);
}

static fdde_status read_binding(fdi_assembly *assembly, const fdi_statement *binding,
                                const fdi_item *item, const fdi_ref *operands, fdi_ref *node)
{
    FDI_TRY(require_call(item));
    FDI_TRY(fdi_item_check_arity(item, assembly->model->functions[binding->function].input_count));
    fdi_ref call = fdi_node_call(assembly, binding->function, operands, item->count);
    *node = fdi_node_add(assembly, FDI_OP_RESULT, binding->output, call, FDI_NONE, FDI_NONE);
    return FDDE_OK;
}

static bool is_time(const fdi_assembly *assembly, fdi_span name)
{
    return fdi_span_is(name, assembly->model->is_discrete ? "n" : "t");
}

/* NaN if there is no such constant. */
static double constant_named(fdi_span name)
{
    if (fdi_span_is(name, "pi") || fdi_span_is(name, "π"))
        return M_PI;
    return fdi_span_is(name, "e") ? M_E : NAN;
}

bool fdi_reference_is_known(const fdi_assembly *assembly, const fdi_item *item)
{
    return item->is_variable || item->may_be_not || fdi_scope_find(assembly, item->name) ||
           fdi_builtin_find(item->name) || is_time(assembly, item->name) ||
           !isnan(constant_named(item->name));
}

static fdde_status read_built_in(fdi_assembly *assembly, fdi_assembly_frame *frame,
                                 const fdi_item *item, const fdi_ref *operands, fdi_ref *node)
{
    if (item->may_be_not) {
        *node = item->kind == FDI_ITEM_CALL ? operands[0] : fdi_node_constant(assembly, 0);
        return item->kind == FDI_ITEM_CALL ? fdi_item_check_arity(item, 1) : FDDE_OK;
    }
    if (is_time(assembly, item->name)) {
        *node = time_node(assembly, frame->at);
        return require_plain_name(item);
    }
    const fdi_builtin *builtin = item->subscript_count > 0 ? NULL : fdi_builtin_find(item->name);
    if (builtin) {
        FDI_TRY(require_call(item));
        return fdi_builtin_call(assembly, frame, builtin, item, operands, node);
    }
    if (isnan(constant_named(item->name)))
        return fdi_scope_refuse_unknown(assembly, item);
    *node = fdi_node_constant(assembly, constant_named(item->name));
    return require_plain_name(item);
}

fdde_status fdi_refuse_unclear_time(fdi_span name, fdi_text_place place)
{
    return FDI_MISTAKE(place,
                       "'%.*s' may be meant now or at the function's own t; write %.*s(t), or call "
                       "the argument something else",
                       FDI_SPAN(name), FDI_SPAN(name));
}

/* With N(t) = S + I, N(t - 5) looks like an earlier total, but would be the present one. */
static bool is_time_hidden(fdi_assembly *assembly, const fdi_assembly_frame *frame)
{
    for (size_t i = 0; frame->call && !assembly->model->is_discrete && i < frame->call->count;
         i++) {
        const fdi_local *argument = &assembly->variables[frame->first_variable + i];
        if (is_time(assembly, argument->name))
            return argument->node != time_node(assembly, frame->at);
    }
    return false;
}

static fdde_status read_name(fdi_assembly *assembly, fdi_assembly_frame *frame,
                             const fdi_item *item, const fdi_ref *operands, fdi_meaning *meaning)
{
    if (item->is_variable)
        FDI_TRY(fdi_local_read(assembly, frame, item, &meaning->node));
    if (meaning->node != FDI_NONE)
        return require_plain_name(item);
    fdi_entry *entry = fdi_scope_find(assembly, item->name);
    if (entry && fdi_entry_is_equation(entry) && !assembly->is_expanded)
        return fdi_refuse_state_in_range(item->place);
    if (item->kind == FDI_ITEM_DERIVATIVE)
        return read_derivative(assembly, entry, item, operands, &meaning->node);
    if (!entry)
        return read_built_in(assembly, frame, item, operands, &meaning->node);
    if (item->kind == FDI_ITEM_NAME && is_time_hidden(assembly, frame)) {
        if (fdi_entry_is_equation(entry))
            return fdi_refuse_unclear_time(item->name, item->place);
        entry->read_at_unclear_time_by = item_being_read(assembly);
    }
    if (fdi_entry_is_equation(entry))
        return read_state(assembly, entry, item, operands, meaning);
    if (entry->kind == FDI_BINDING)
        return read_binding(assembly, entry->statement, item, operands, &meaning->node);
    meaning->entry = entry;
    if (entry->kind == FDI_FUNCTION) {
        FDI_TRY(require_call(item));
        entry->called_by = item_being_read(assembly);
        return fdi_function_prepare_call(assembly, entry, item, operands);
    }
    return item->kind == FDI_ITEM_NAME
               ? FDDE_OK
               : read_definition_at(assembly, entry, item, operands, &meaning->at);
}

fdde_status fdi_reference_read(fdi_assembly *assembly, fdi_assembly_frame *frame,
                               const fdi_item *item, const fdi_ref *operands, fdi_meaning *meaning)
{
    if (item->subscript_count == 0)
        return read_name(assembly, frame, item, operands, meaning);
    double indices[FDI_MAX_SUBSCRIPTS];
    for (size_t i = 0; i < item->subscript_count; i++)
        FDI_TRY(fdi_node_read_whole(assembly, operands[i], item->place, "an index", &indices[i]));
    fdi_item element = *item;
    fdi_written_name room;
    FDI_TRY(
        fdi_name_add_subscripts(&element.name, indices, item->subscript_count, item->place, &room));
    return read_name(assembly, frame, &element, operands + item->subscript_count, meaning);
}
