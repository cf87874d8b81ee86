#include "base/decimal.h"
#include "model/text/assembly.h"

#include <string.h>

enum {
    MAX_EXCERPT_LENGTH = 80
};

fdde_status fdi_local_add(fdi_assembly *assembly, fdi_local variable)
{
    FDI_TRY(assembly->model->graph.status);
    FDI_TRY(fdi_reserve(&assembly->variables, &assembly->variable_capacity,
                        assembly->variable_count + 1, sizeof variable));
    assembly->variables[assembly->variable_count++] = variable;
    return FDDE_OK;
}

fdde_status fdi_local_check_name(const fdi_assembly *assembly, fdi_span name, fdi_text_place place)
{
    bool is_discrete = assembly->model->is_discrete;
    if (!fdi_span_is(name, is_discrete ? "n" : "t"))
        return FDDE_OK;
    return FDI_MISTAKE(place, "'%.*s' is the %s, so it cannot be defined; choose another name",
                       FDI_SPAN(name), is_discrete ? "index of a difference equation" : "time");
}

static bool is_integral(const fdi_local *variable)
{
    return variable->head && variable->head->kind == FDI_ITEM_INTEGRAL;
}

static bool is_under_integral(const fdi_assembly *assembly, fdi_ref node)
{
    return node != FDI_NONE && fdi_node_uses(assembly, node, FDI_USES_INTEGRATION_VARIABLE);
}

static fdde_status refuse_double_integral(fdi_text_place place)
{
    return FDI_FAIL_AT(place, FDDE_ERROR_UNSUPPORTED,
                       "an integral cannot depend on the variable of another integral");
}

fdde_status fdi_local_read(const fdi_assembly *assembly, const fdi_assembly_frame *frame,
                           const fdi_item *item, fdi_ref *node)
{
    bool is_in_later_integral = false;
    for (size_t i = assembly->variable_count; i-- > frame->first_variable;) {
        const fdi_local *variable = &assembly->variables[i];
        if (fdi_span_equals(variable->name, item->name)) {
            *node = variable->node;
            return is_in_later_integral && is_under_integral(assembly, *node)
                       ? refuse_double_integral(item->place)
                       : FDDE_OK;
        }
        is_in_later_integral |= is_integral(variable);
    }
    const fdi_entry *entry = frame->entry;
    for (size_t i = 0; i < entry->index_count; i++)
        if (fdi_span_equals(entry->statement->loops[i].variable, item->name))
            *node = entry->indices[i];
    return FDDE_OK;
}

static fdde_status begin_integral(fdi_assembly *assembly, const fdi_assembly_frame *frame,
                                  fdi_local variable)
{
    const fdi_item *head = variable.head;
    fdde_model *model = assembly->model;
    if (model->is_discrete)
        return FDI_MISTAKE(head->place, "a difference equation cannot have an integral; write a "
                                        "sum, as in sum(k in 1..3: x[n-k])");
    const fdi_ref around[] = {variable.first, variable.last, frame->at.time};
    for (size_t i = 0; i < FDI_COUNT(around); i++)
        if (is_under_integral(assembly, around[i]))
            return refuse_double_integral(head->place);
    for (size_t i = 0; i < 2; i++)
        if (!fdi_node_uses(assembly, around[i], FDI_CHANGES_IN_TIME))
            FDI_TRY(fdi_node_require_constant(assembly, around[i], 0, head->place,
                                              "a bound of an integral"));
    if (!model->first_integral.text)
        FDI_TRY(fdi_excerpt_make(assembly, head->place, head->text, &model->first_integral));
    variable.node = fdi_node_leaf(assembly, FDI_OP_INTEGRATION_VARIABLE, 0);
    return fdi_local_add(assembly, variable);
}

static fdde_status begin_sum(fdi_assembly *assembly, fdi_assembly_frame *frame, fdi_local variable)
{
    const fdi_item *head = variable.head;
    double first = 0, last = 0;
    FDI_TRY(
        fdi_node_read_whole(assembly, variable.first, head->place, "the start of a sum", &first));
    FDI_TRY(fdi_node_read_whole(assembly, variable.last, head->place, "the end of a sum", &last));
    if (last < first) {
        frame->position += head->index;
        return fdi_resolve_push(assembly, fdi_node_constant(assembly, 0));
    }
    frame->repeats = (head->is_uniform ? frame->repeats : 1) * (last - first + 1);
    FDI_TRY(fdi_resolve_foresee(frame->repeats * head->index, head->place));
    variable.node = variable.first = fdi_node_constant(assembly, first);
    return fdi_local_add(assembly, variable);
}

fdde_status fdi_body_begin(fdi_assembly *assembly, fdi_assembly_frame *frame, const fdi_item *head,
                           const fdi_ref *bounds)
{
    FDI_TRY(fdi_local_check_name(assembly, head->name, head->place));
    fdi_local variable = {head->name, FDI_NONE, head, bounds[0], bounds[1], frame->repeats};
    return head->kind == FDI_ITEM_SUM ? begin_sum(assembly, frame, variable)
                                      : begin_integral(assembly, frame, variable);
}

/* A sum keeps its total on the stack, under the latest term. */
fdde_status fdi_body_end(fdi_assembly *assembly, fdi_assembly_frame *frame)
{
    fdi_local *variable = &assembly->variables[assembly->variable_count - 1];
    fdi_ref value = assembly->stack[--assembly->stack_count];
    double index = assembly->notes[variable->node].value;
    if (is_integral(variable))
        value = fdi_node_add(assembly, FDI_OP_INTEGRAL, 0, variable->first, variable->last, value);
    else if (variable->node != variable->first)
        value =
            fdi_node_binary(assembly, FDI_OP_ADD, assembly->stack[--assembly->stack_count], value);
    if (!is_integral(variable) && index < assembly->notes[variable->last].value) {
        FDI_TRY(fdi_resolve_count(assembly, variable->head->index));
        fdi_ref next = fdi_node_constant(assembly, index + 1);
        variable->node = next == FDI_NONE ? variable->node : next;
        frame->position -= variable->head->index;
    } else {
        frame->repeats = variable->outer_repeats;
        assembly->variable_count--;
    }
    return fdi_resolve_push(assembly, value);
}

static size_t describe(const fdi_assembly *assembly, fdi_span name, fdi_ref node, char *text,
                       size_t size, size_t used)
{
    return used + fdi_format(text + used, size - used, "%s%.*s = %.0f", used ? ", " : " (",
                             FDI_SPAN(name), assembly->notes[node].value);
}

void fdi_describe_indices(const fdi_assembly *assembly, char *text, size_t size)
{
    const fdi_entry *entry = assembly->current;
    size_t first_variable = assembly->variable_count, used = 0;
    for (size_t i = assembly->frame_count; i-- > 0;) {
        entry = assembly->frames[i].entry;
        first_variable = assembly->frames[i].first_variable;
        if (!assembly->frames[i].call)
            break;
    }
    *text = '\0';
    for (size_t i = 0; entry && i < entry->index_count; i++)
        used = describe(assembly, entry->statement->loops[i].variable, entry->indices[i], text,
                        size, used);
    for (size_t i = first_variable; i < assembly->variable_count; i++) {
        const fdi_local *variable = &assembly->variables[i];
        if (variable->head && !is_integral(variable))
            used = describe(assembly, variable->name, variable->node, text, size, used);
    }
    if (used > 0)
        fdi_format(text + used, size - used, ")");
}

const char *fdi_text_with_indices(fdi_assembly *assembly, fdi_span text, const char *gap)
{
    char indices[FDI_MESSAGE_SIZE / 8];
    fdi_describe_indices(assembly, indices, sizeof indices);
    size_t size = text.length + strlen(gap) + strlen(indices) + 1;
    char *kept = fdi_arena_allocate(&assembly->model->arena, size, 1);
    if (kept)
        fdi_format(kept, size, "%.*s%s%s", FDI_SPAN(text), gap, indices);
    return kept;
}

fdde_status fdi_excerpt_make(fdi_assembly *assembly, fdi_text_place place, fdi_span text,
                             fdi_excerpt *excerpt)
{
    fdi_span shown = {text.text, fdi_size_min(text.length, MAX_EXCERPT_LENGTH)};
    while (shown.length < text.length && ((unsigned char)text.text[shown.length] & 0xC0) == 0x80)
        shown.length--;
    const char *gap = shown.length < text.length ? "..." : "";
    *excerpt = (fdi_excerpt){place, fdi_text_with_indices(assembly, shown, gap)};
    return excerpt->text ? FDDE_OK : FDDE_ERROR_MEMORY;
}
