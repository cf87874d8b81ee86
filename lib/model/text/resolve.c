/*
 * A stack machine over postfix items. When an item needs a statement that is yet to be read, that
 * statement gets a frame on top, so a chain of definitions may be as long as memory allows.
 */
#include "base/decimal.h"
#include "model/size_limits.h"
#include "model/text/assembly.h"

enum {
    ITEMS_PER_INSTANCE = 16, /* which takes memory, and is likely to miss the cache */
    MAX_CYCLE_SHOWN = 8
};

fdde_status fdi_resolve_push(fdi_assembly *assembly, fdi_ref node)
{
    FDI_TRY(assembly->model->graph.status);
    FDI_TRY(fdi_reserve(&assembly->stack, &assembly->stack_capacity, assembly->stack_count + 1,
                        sizeof node));
    assembly->stack[assembly->stack_count++] = node;
    return FDDE_OK;
}

fdde_status fdi_resolve_foresee(double items, fdi_text_place place)
{
    if (items <= FDI_MAX_ITEMS_READ)
        return FDDE_OK;
    return FDI_FAIL_AT(place, FDDE_ERROR_LIMIT, "the model expands to more than %d operations",
                       FDI_MAX_ITEMS_READ);
}

/* An expression may be read many times, so the text's size alone bounds nothing. */
fdde_status fdi_resolve_count(fdi_assembly *assembly, size_t items)
{
    assembly->items_read += items;
    return fdi_resolve_foresee((double)assembly->items_read, (fdi_text_place){0});
}

static fdde_status begin_frame(fdi_assembly *assembly, fdi_assembly_frame frame)
{
    FDI_TRY(fdi_resolve_count(assembly, frame.expression->count));
    FDI_TRY(fdi_reserve(&assembly->frames, &assembly->frame_capacity, assembly->frame_count + 1,
                        sizeof frame));
    frame.first_variable = assembly->variable_count - (frame.call ? frame.call->count : 0);
    assembly->frames[assembly->frame_count++] = frame;
    if (frame.instance) {
        frame.instance->is_being_read = true;
        frame.entry->open_count++;
    }
    return FDDE_OK;
}

static void end_frame(fdi_assembly *assembly)
{
    const fdi_assembly_frame *frame = &assembly->frames[--assembly->frame_count];
    assembly->variable_count = frame->first_variable;
    if (frame->instance) {
        frame->instance->is_being_read = false;
        frame->entry->open_count--;
    }
}

void fdi_resolve_abandon(fdi_assembly *assembly)
{
    while (assembly->frame_count > 0)
        end_frame(assembly);
    assembly->stack_count = 0;
}

fdde_status fdi_resolve_refuse_cycle(const fdi_assembly *assembly, size_t first_frame)
{
    char path[FDI_MESSAGE_SIZE / 2] = "";
    size_t used = 0, end = fdi_size_min(assembly->frame_count, first_frame + MAX_CYCLE_SHOWN);
    for (size_t i = first_frame; i < end; i++) {
        fdi_span name = assembly->frames[i].entry->name;
        if (name.length > 0)
            used += fdi_format(path + used, sizeof path - used, "%.*s -> ", FDI_SPAN(name));
    }
    const fdi_entry *entry = assembly->frames[first_frame].entry;
    return FDI_MISTAKE(entry->statement->place, "'%.*s' is defined in terms of itself: %s%s%.*s",
                       FDI_SPAN(entry->name), path, end < assembly->frame_count ? "... -> " : "",
                       FDI_SPAN(entry->name));
}

static fdde_status find_instance(fdi_assembly *assembly, fdi_entry *entry, fdi_instant at,
                                 fdi_instance **instance)
{
    const fdi_table *table = &assembly->instances;
    const uint32_t key[] = {entry->number, entry->copy, (uint32_t)at.shift, at.time};
    size_t hash = fdi_hash_bytes((const char *)key, sizeof key);
    for (size_t i = fdi_index_first(&table->index, hash); i != FDI_NO_ITEM;
         i = fdi_index_next(&table->index, i)) {
        const fdi_instance *known = *instance = table->items[i];
        if (known->entry == entry && known->at.shift == at.shift && known->at.time == at.time)
            return FDDE_OK;
    }
    FDI_TRY(fdi_resolve_count(assembly, entry->has_other_instances ? ITEMS_PER_INSTANCE : 0));
    *instance = fdi_arena_allocate(&assembly->scratch, 1, sizeof **instance);
    if (!*instance)
        return FDDE_ERROR_MEMORY;
    **instance = (fdi_instance){entry, at, FDI_NONE, false};
    entry->has_other_instances = true;
    return fdi_table_add(&assembly->instances, hash, *instance);
}

/* Pushes an entry's value, or begins a frame that will. */
static fdde_status request(fdi_assembly *assembly, fdi_entry *entry, fdi_instant at)
{
    if (entry->constant != FDI_NONE)
        return fdi_resolve_push(assembly, entry->constant);

    /* Only its present value shows whether it is a parameter, since c(0) is constant for any c. */
    fdi_ref wanted_time = entry->present.node == FDI_NONE ? at.time : FDI_NONE;
    if (wanted_time != FDI_NONE)
        at = FDI_NOW;
    fdi_instance *instance = &entry->present;
    if (at.shift != 0 || at.time != FDI_NONE)
        FDI_TRY(find_instance(assembly, entry, at, &instance));
    if (instance->node != FDI_NONE)
        return fdi_resolve_push(assembly, instance->node);
    for (size_t i = 0; instance->is_being_read; i++)
        if (assembly->frames[i].instance == instance)
            return fdi_resolve_refuse_cycle(assembly, i);
    return begin_frame(assembly,
                       (fdi_assembly_frame){.entry = entry,
                                            .instance = instance,
                                            .expression = fdi_entry_value(assembly, entry),
                                            .at = at,
                                            .wanted_time = wanted_time,
                                            .repeats = entry->repeats});
}

static fdde_status follow(fdi_assembly *assembly, const fdi_assembly_frame *frame,
                          const fdi_item *item, fdi_meaning meaning)
{
    if (!meaning.entry)
        return fdi_resolve_push(assembly, meaning.node);
    if (meaning.entry->kind != FDI_FUNCTION)
        return request(assembly, meaning.entry, meaning.at);
    return begin_frame(assembly, (fdi_assembly_frame){.entry = meaning.entry,
                                                      .call = item,
                                                      .expression = meaning.entry->value,
                                                      .at = meaning.at,
                                                      .wanted_time = FDI_NONE,
                                                      .repeats = frame->repeats});
}

static fdde_status apply_operator(fdi_assembly *assembly, const fdi_item *item,
                                  const fdi_ref *operands)
{
    fdi_ref a = operands[0], b = item->count > 1 ? operands[1] : FDI_NONE;
    FDI_TRY(fdi_resolve_push(assembly, item->is_reversed
                                           ? fdi_node_binary(assembly, item->op, b, a)
                                           : fdi_node_binary(assembly, item->op, a, b)));
    return item->keeps_operand ? fdi_resolve_push(assembly, b) : FDDE_OK;
}

static fdi_ref apply_logic(fdi_assembly *assembly, const fdi_item *item, const fdi_ref *operands)
{
    if (item->may_be_not && fdi_scope_find(assembly, fdi_span_of("not")))
        return operands[0];
    return fdi_node_logic(assembly, item->kind, operands);
}

static fdde_status read_item(fdi_assembly *assembly, fdi_assembly_frame *frame,
                             const fdi_item *item)
{
    assembly->stack_count -= item->count + item->subscript_count;
    const fdi_ref *operands = assembly->stack + assembly->stack_count;
    fdi_meaning meaning = {.node = FDI_NONE, .at = frame->at};
    switch (item->kind) {
    case FDI_ITEM_OPERATOR: return apply_operator(assembly, item, operands);
    case FDI_ITEM_SUM:
    case FDI_ITEM_INTEGRAL: return fdi_body_begin(assembly, frame, item, operands);
    case FDI_ITEM_END: return fdi_body_end(assembly, frame);
    case FDI_ITEM_AND:
    case FDI_ITEM_OR:
    case FDI_ITEM_NOT: meaning.node = apply_logic(assembly, item, operands); break;
    case FDI_ITEM_NUMBER: meaning.node = fdi_node_constant(assembly, item->value); break;
    case FDI_ITEM_NAME:
    case FDI_ITEM_CALL:
    case FDI_ITEM_INDEX:
    case FDI_ITEM_DERIVATIVE:
        FDI_TRY(fdi_reference_read(assembly, frame, item, operands, &meaning));
        break;
    case FDI_ITEM_FUZZY:
        FDI_TRY(fdi_given_number_read(assembly, frame, item, &meaning.node));
        break;
    case FDI_ITEM_STATEMENT: meaning.entry = assembly->by_number[item->index]; break;
    case FDI_ITEM_LAST_STATEMENT:
        meaning.entry = assembly->by_number[assembly->model->recipe.statement_count - 1];
        break;
    case FDI_ITEM_CALLBACK:
        meaning.node = fdi_node_call(assembly, item->index, operands, item->count);
        break;
    case FDI_ITEM_RESULT:
        meaning.node =
            fdi_node_add(assembly, FDI_OP_RESULT, item->index, operands[0], FDI_NONE, FDI_NONE);
        break;
    }
    return follow(assembly, frame, item, meaning);
}

/* Wraps the value of a definition or an initial value in its NAMED node. */
static fdde_status name_value(fdi_assembly *assembly, const fdi_assembly_frame *frame,
                              fdi_ref *node)
{
    fdi_entry *entry = frame->entry;
    if (fdi_entry_is_initial(entry)) {
        FDI_TRY(fdi_node_require_constant(assembly, *node, 0, entry->statement->place,
                                          "an initial value"));
        return fdi_symbol_add(assembly, entry, FDI_ROLE_INITIAL, node);
    }
    bool is_constant = !fdi_node_uses(assembly, *node, FDI_CHANGES_IN_TIME);
    if (entry->kind == FDI_RECURRENCE && is_constant) {
        /* With x[n+1] = 3, `f = x[n+1]` is still no parameter: it reads a state at other shifts. */
        fdi_ref time = fdi_node_leaf(assembly, FDI_OP_TIME, 0);
        *node = fdi_node_add(assembly, FDI_OP_IF, 0, time, *node, *node);
    }
    if (!fdi_entry_is_definition(entry) || frame->at.time != FDI_NONE)
        return assembly->model->graph.status;
    if (is_constant)
        return fdi_symbol_add(assembly, entry, FDI_ROLE_PARAMETER, node);
    if (frame->at.shift == 0 && !assembly->notes[*node].is_out_of_reach)
        return fdi_symbol_add(assembly, entry, FDI_ROLE_EXPRESSION, node);
    return FDDE_OK;
}

static fdde_status finish_frame(fdi_assembly *assembly, const fdi_assembly_frame *frame)
{
    if (frame->instance) {
        fdi_ref *value = &assembly->stack[assembly->stack_count - 1];
        FDI_TRY(name_value(assembly, frame, value));
        frame->instance->node = *value;
    }
    end_frame(assembly);
    if (frame->wanted_time == FDI_NONE)
        return FDDE_OK;
    assembly->stack_count--;
    return request(assembly, frame->entry, (fdi_instant){0, frame->wanted_time});
}

static fdde_status run(fdi_assembly *assembly, fdi_ref *node)
{
    while (assembly->frame_count > 0) {
        fdi_assembly_frame *frame = &assembly->frames[assembly->frame_count - 1];
        FDI_TRY(frame->position < frame->expression->count
                    ? read_item(assembly, frame, &frame->expression->items[frame->position++])
                    : finish_frame(assembly, frame));
    }
    *node = assembly->stack[--assembly->stack_count];
    return FDDE_OK;
}

fdde_status fdi_resolve_value(fdi_assembly *assembly, fdi_entry *entry, int shift, fdi_ref *node)
{
    FDI_TRY(request(assembly, entry, (fdi_instant){shift, FDI_NONE}));
    return run(assembly, node);
}

fdde_status fdi_resolve_other(fdi_assembly *assembly, fdi_entry *entry,
                              const fdi_expression *expression, fdi_ref *node)
{
    FDI_TRY(begin_frame(assembly, (fdi_assembly_frame){.entry = entry,
                                                       .expression = expression,
                                                       .at = FDI_NOW,
                                                       .wanted_time = FDI_NONE,
                                                       .repeats = entry->repeats}));
    return run(assembly, node);
}
