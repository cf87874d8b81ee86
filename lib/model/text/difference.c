/*
 * A state's initial values, which have consecutive indices, say which of its values are kept. The
 * model starts at the first index that every state has. The kept value at that index is the visible
 * state, the others are hidden states, and the equation gives the one after the last.
 */
#include "base/decimal.h"
#include "model/size_limits.h"
#include "model/text/assembly.h"

#include <math.h>
#include <stdlib.h>

static uint32_t state_at(const fdi_entry *equation, int offset)
{
    if (offset == 0)
        return equation->state;
    return equation->first_hidden + (uint32_t)(offset - equation->low - (offset > 0));
}

static double first_index_of(const fdi_entry *equation)
{
    double first = INFINITY;
    for (const fdi_entry *initial = equation->initials; initial; initial = initial->next_initial)
        first = fmin(first, initial->time);
    return first;
}

/* The k of an index that is n + k. */
fdde_status fdi_difference_read_offset(fdi_assembly *assembly, fdi_ref index, fdi_text_place place,
                                       int *offset)
{
    fdi_note *note = &assembly->notes[index];
    if (fdi_node_uses(assembly, index, FDI_USES_FUZZY))
        return FDI_MISTAKE(place, "an index cannot be fuzzy");
    if (!note->is_time_plus || note->value != floor(note->value))
        return FDI_MISTAKE(place, "an index must be n plus or minus a whole number");
    if (fabs(note->value) > 3 * FDI_MAX_ORDER)
        return FDI_FAIL_AT(place, FDDE_ERROR_LIMIT, "the order of the equation is more than %d",
                           FDI_MAX_ORDER);
    note->sets_index = true;
    *offset = (int)note->value;
    return FDDE_OK;
}

static fdde_status fill_window(fdi_entry *equation, double first, size_t count)
{
    for (fdi_entry *initial = equation->initials; initial; initial = initial->next_initial) {
        if (initial->time - first >= (double)count)
            continue;
        fdi_entry **slot = &equation->window[(size_t)(initial->time - first)];
        if (*slot)
            return fdi_scope_refuse_twice(*slot, initial, "an initial value at this index");
        *slot = initial;
    }
    for (size_t i = 0; i < count; i++)
        if (!equation->window[i])
            return FDI_MISTAKE(equation->initials->statement->place,
                               "initial values must be consecutive, but %.*s[%s] is missing",
                               FDI_SPAN(equation->name), fdi_decimal_of(first + (double)i).text);
    return FDDE_OK;
}

static fdde_status lay_out_state(fdi_assembly *assembly, fdi_entry *equation)
{
    if (!fdi_entry_is_equation(equation))
        return FDDE_OK;
    fdde_model *model = assembly->model;
    const fdi_statement *statement = equation->statement;
    size_t count = 0;
    for (const fdi_entry *initial = equation->initials; initial; initial = initial->next_initial)
        count++;
    if (count > FDI_MAX_ORDER || model->state_count + count - 1 > FDI_MAX_STATES)
        return FDI_FAIL_AT(statement->place, FDDE_ERROR_LIMIT,
                           "a state may have %d initial values, and a model %d", FDI_MAX_ORDER,
                           FDI_MAX_STATES);
    equation->window = fdi_arena_allocate(&assembly->scratch, count, sizeof(fdi_entry *));
    if (!equation->window)
        return FDDE_ERROR_MEMORY;
    double first = first_index_of(equation);
    FDI_TRY(fill_window(equation, first, count));
    if (model->start_time - first >= (double)count)
        return FDI_MISTAKE(statement->place,
                           "all states must start together, but another starts at %s and '%.*s' "
                           "has no value there",
                           fdi_decimal_of(model->start_time).text, FDI_SPAN(equation->name));
    equation->low = (int)(first - model->start_time);
    equation->high = equation->low + (int)count - 1;
    equation->first_hidden = (uint32_t)model->state_count;
    model->state_count += count - 1;

    fdi_ref index = FDI_NONE;
    equation->lead = 1;
    if (statement->kind == FDI_RECURRENCE) {
        FDI_TRY(fdi_resolve_other(assembly, equation, &statement->when, &index));
        FDI_TRY(fdi_difference_read_offset(assembly, index, statement->place, &equation->lead));
    }
    equation->shift = equation->high + 1 - equation->lead;
    return FDDE_OK;
}

fdde_status fdi_difference_lay_out(fdi_assembly *assembly)
{
    fdde_model *model = assembly->model;
    model->start_time = -INFINITY;
    for (const fdi_entry *entry = assembly->entries; entry; entry = entry->next)
        if (fdi_entry_is_equation(entry))
            model->start_time = fmax(model->start_time, first_index_of(entry));
    return fdi_for_each_entry(assembly, lay_out_state);
}

static fdde_status read_initial(fdi_assembly *assembly, const fdi_entry *state,
                                const fdi_item *item, fdi_ref index, fdi_meaning *meaning)
{
    FDI_TRY(fdi_node_require_constant(assembly, index, FDI_USES_FUZZY, item->place, "an index"));
    assembly->notes[index].sets_index = true;
    double time = assembly->notes[index].value, offset = time - assembly->model->start_time;
    if (time == floor(time) && offset >= state->low && offset <= state->high)
        *meaning = (fdi_meaning){.entry = state->window[(int)offset - state->low], .at = FDI_NOW};
    if (!meaning->entry)
        return FDI_MISTAKE(item->place, "%.*s is not one of the initial values",
                           FDI_SPAN(item->text));
    return FDDE_OK;
}

/*
 * `f = x[n-1]` may serve an equation for x[n] and yet have no value at the model's own n. It is
 * then no output. Equations are read first, so a definition that serves one has other instances.
 */
static bool may_be_out_of_reach(const fdi_assembly *assembly)
{
    const fdi_assembly_frame *root = &assembly->frames[0];
    return fdi_entry_is_definition(root->entry) && root->entry->has_other_instances;
}

static fdde_status read_out_of_reach(fdi_assembly *assembly, const fdi_entry *state,
                                     const fdi_item *item, int offset, fdi_meaning *meaning)
{
    if (may_be_out_of_reach(assembly)) {
        meaning->node = fdi_node_binary(assembly, FDI_OP_ADD, fdi_node_constant(assembly, NAN),
                                        fdi_node_leaf(assembly, FDI_OP_TIME, 0));
        FDI_TRY(assembly->model->graph.status);
        assembly->notes[meaning->node].is_out_of_reach = true;
        return FDDE_OK;
    }
    if (offset > state->high)
        return FDI_MISTAKE(item->place, "%.*s is not known yet when it is needed here",
                           FDI_SPAN(item->text));
    double start = assembly->model->start_time;
    return FDI_MISTAKE(item->place,
                       "an initial value is missing: %.*s reaches back %d step%s further than "
                       "those given; add %.*s[%s], or %.*s[%s]",
                       FDI_SPAN(item->text), state->low - offset,
                       state->low - offset > 1 ? "s" : "", FDI_SPAN(item->name),
                       fdi_decimal_of(start + state->high + 1).text, FDI_SPAN(item->name),
                       fdi_decimal_of(start + state->low - 1).text);
}

fdde_status fdi_difference_read(fdi_assembly *assembly, fdi_entry *state, const fdi_item *item,
                                fdi_ref index, fdi_meaning *meaning)
{
    if (!assembly->has_start_time)
        return FDI_MISTAKE(item->place, "the index of an equation or an initial value cannot "
                                        "depend on a state");
    if (!fdi_node_uses(assembly, index, FDI_CHANGES_IN_TIME))
        return read_initial(assembly, state, item, index, meaning);
    int offset = 0;
    FDI_TRY(fdi_difference_read_offset(assembly, index, item->place, &offset));
    if (offset < state->low || offset > state->high + 1)
        return read_out_of_reach(assembly, state, item, offset, meaning);
    state->lowest_is_read |= offset == state->low;
    if (offset <= state->high)
        meaning->node = fdi_node_leaf(assembly, FDI_OP_STATE, state_at(state, offset));
    else
        *meaning = (fdi_meaning){.entry = state, .at = {state->shift, FDI_NONE}};
    return FDDE_OK;
}

static const char *hidden_name(fdde_model *model, const fdi_entry *equation, int offset)
{
    char text[4 * FDI_MAX_NAME_LENGTH + 16];
    size_t length = fdi_format(text, sizeof text, "%.*s[n%+d]", FDI_SPAN(equation->name), offset);
    return fdi_arena_text(&model->arena, text, length);
}

fdde_status fdi_difference_fill(fdi_assembly *assembly, fdi_entry *equation)
{
    fdde_model *model = assembly->model;
    for (int offset = equation->low; offset <= equation->high; offset++) {
        fdi_state *state = &model->states[state_at(equation, offset)];
        if (offset != 0)
            state->name = hidden_name(model, equation, offset);
        FDI_TRY(fdi_resolve_value(assembly, equation->window[offset - equation->low], 0,
                                  &state->initial));
        if (offset < equation->high)
            state->equation = fdi_node_leaf(assembly, FDI_OP_STATE, state_at(equation, offset + 1));
        else
            FDI_TRY(fdi_resolve_value(assembly, equation, equation->shift, &state->equation));
    }
    return model->graph.status;
}

/* With more values than the order, one of them would silently overrule the equation. */
fdde_status fdi_difference_check_surplus(const fdi_assembly *assembly)
{
    const fdi_entry *longest = NULL;
    int order = 1;
    for (const fdi_entry *equation = assembly->entries; equation; equation = equation->next) {
        if (!fdi_entry_is_equation(equation))
            continue;
        int span = equation->high - equation->low;
        int needed = equation->lowest_is_read ? span + 1 : equation->lead;
        order = needed > order ? needed : order;
        if (!longest || span > longest->high - longest->low)
            longest = equation;
    }
    if (!longest || longest->high - longest->low < order)
        return FDDE_OK;
    return FDI_MISTAKE(longest->initials->statement->place,
                       "'%.*s' has %d initial values, but the equations are of order %d",
                       FDI_SPAN(longest->name), longest->high - longest->low + 1, order);
}
