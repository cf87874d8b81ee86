#include "model/text/assembly.h"

#include "base/decimal.h"

#include <math.h>
#include <stdlib.h>

fdde_status fdi_for_each_entry(fdi_assembly *assembly, fdi_entry_step step)
{
    for (fdi_entry *entry = assembly->entries; entry; entry = entry->next) {
        assembly->current = entry;
        FDI_TRY(step(assembly, entry));
    }
    assembly->current = NULL;
    return assembly->model->graph.status;
}

size_t fdi_count_entries(const fdi_assembly *assembly, fdi_statement_kind kind)
{
    size_t count = 0;
    for (const fdi_entry *entry = assembly->entries; entry; entry = entry->next)
        count += entry->kind == kind;
    return count;
}

fdde_status fdi_table_add(fdi_table *table, size_t hash, void *item)
{
    size_t count = table->index.count;
    FDI_TRY(fdi_reserve((void *)&table->items, &table->capacity, count + 1, sizeof item));
    table->items[count] = item;
    return fdi_index_add(&table->index, hash);
}

static void release_table(fdi_table *table)
{
    free((void *)table->items);
    fdi_index_release(&table->index);
}

static fdde_status list_functions(fdde_model *model)
{
    size_t number = model->recipe.function_count;
    model->functions = fdi_arena_allocate(&model->arena, number, sizeof(fdi_function));
    if (!model->functions)
        return FDDE_ERROR_MEMORY;
    model->function_count = number;
    for (const fdi_listed_function *it = model->recipe.functions; it; it = it->previous) {
        model->functions[--number] = it->function;
        model->functions[number].thread_safe |= model->recipe.is_thread_safe;
    }
    return FDDE_OK;
}

static fdde_status read_initial_time(fdi_assembly *assembly, fdi_entry *entry)
{
    const fdde_model *model = assembly->model;
    fdi_text_place place = entry->statement->place;
    if (fdi_entry_is_equation(entry) && !entry->initials)
        return FDI_MISTAKE(place, "'%.*s' has no initial value; add %.*s%s = ...",
                           FDI_SPAN(entry->name), FDI_SPAN(entry->name),
                           model->is_discrete ? "[0]" : "(0)");
    if (!fdi_entry_is_initial(entry))
        return FDDE_OK;
    entry->time = model->recipe.start_time;
    if (entry->kind == FDI_CALLBACK_INITIAL)
        return model->is_discrete ? fdi_check_whole(entry->time, place, "an index") : FDDE_OK;
    FDI_TRY(fdi_resolve_other(assembly, entry, &entry->statement->when, &entry->when));
    FDI_TRY(
        fdi_node_require_constant(assembly, entry->when, FDI_USES_FUZZY, place, "the start time"));
    if (model->is_discrete)
        return fdi_node_read_whole(assembly, entry->when, place, "an index", &entry->time);
    assembly->notes[entry->when].sets_start = true;
    entry->time = assembly->notes[entry->when].value + 0.0; /* never -0 */
    return FDDE_OK;
}

static fdde_status agree_on_start(fdi_assembly *assembly, fdi_entry *entry)
{
    fdde_model *model = assembly->model;
    if (!fdi_entry_is_initial(entry))
        return FDDE_OK;
    if (isnan(model->start_time))
        model->start_time = entry->time;
    if (entry->time == model->start_time)
        return FDDE_OK;
    return FDI_MISTAKE(entry->statement->place,
                       "all states must start together, but the start time is %s and '%.*s' starts "
                       "at %s",
                       fdi_decimal_of(model->start_time).text, FDI_SPAN(entry->name),
                       fdi_decimal_of(entry->time).text);
}

static fdde_status find_start(fdi_assembly *assembly)
{
    fdde_model *model = assembly->model;
    FDI_TRY(fdi_for_each_entry(assembly, read_initial_time));
    model->start_time = model->recipe.has_start_time ? model->recipe.start_time : NAN;
    FDI_TRY(model->is_discrete ? fdi_difference_lay_out(assembly)
                               : fdi_for_each_entry(assembly, agree_on_start));
    if (model->state_count == 0)
        model->start_time = 0;
    assembly->has_start_time = true;
    model->states = fdi_arena_allocate(&model->arena, model->state_count, sizeof(fdi_state));
    if (!model->states)
        return FDDE_ERROR_MEMORY;
    for (uint32_t i = 0; i < model->state_count; i++)
        model->states[i] = (fdi_state){.history = FDI_NONE,
                                       .noise = FDI_NONE,
                                       .node = fdi_node_leaf(assembly, FDI_OP_STATE, i)};
    return model->graph.status;
}

static fdde_status read_history(fdi_assembly *assembly, fdi_entry *history, fdi_ref *node)
{
    FDI_TRY(fdi_resolve_value(assembly, history, 0, node));
    if (fdi_node_uses(assembly, *node, FDI_USES_STATE | FDI_USES_PAST))
        return FDI_MISTAKE(history->statement->place,
                           "a history may depend on t, but not on a state");
    return FDDE_OK;
}

static fdde_status read_equation(fdi_assembly *assembly, fdi_entry *entry)
{
    if (!fdi_entry_is_equation(entry))
        return FDDE_OK;
    fdde_model *model = assembly->model;
    fdi_state *state = &model->states[entry->state];
    fdi_span name = entry->name;
    state->name = fdi_arena_text(&model->arena, name.text, name.length);
    if (model->is_discrete)
        return fdi_difference_fill(assembly, entry);
    FDI_TRY(fdi_resolve_value(assembly, entry, 0, &state->equation));
    FDI_TRY(fdi_resolve_value(assembly, entry->initials, 0, &state->initial));
    if (entry->history)
        FDI_TRY(read_history(assembly, entry->history, &state->history));
    return entry->noise ? fdi_resolve_value(assembly, entry->noise, 0, &state->noise) : FDDE_OK;
}

/* R0 = beta / gamma must not forbid gamma = 0, so only what is surely used has to be finite. */
static fdde_status check_used_parameters(fdi_assembly *assembly)
{
    const fdde_model *model = assembly->model;
    bool *used = fdi_arena_allocate(&assembly->scratch, model->graph.count, sizeof *used);
    if (!used || model->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < model->state_count; i++)
        used[model->states[i].equation] = true;
    for (size_t i = model->graph.count; i-- > 0;) {
        const fdi_node *node = &model->graph.nodes[i];
        for (size_t k = 0; used[i] && k < (node->op == FDI_OP_IF ? 1 : 3); k++)
            if (node->operands[k] != FDI_NONE)
                used[node->operands[k]] = true;
    }
    for (size_t i = 0; i < model->symbol_count; i++) {
        const fdi_symbol *symbol = &model->symbols[i];
        if (symbol->role == FDI_ROLE_PARAMETER && used[symbol->node] && !isfinite(symbol->value))
            return FDI_MISTAKE(symbol->statement->place, "'%s' must be finite, but is %s",
                               symbol->name, fdi_decimal_of(symbol->value).text);
    }
    return FDDE_OK;
}

static fdde_equation_kind kind_of(const fdde_model *model)
{
    if (model->is_discrete)
        return FDDE_EQUATION_DIFFERENCE;
    if (model->noise_term_count > 0)
        return FDDE_EQUATION_STOCHASTIC;
    unsigned uses = 0;
    for (size_t i = 0; i < model->state_count; i++)
        uses |= model->graph.nodes[model->states[i].equation].uses;
    for (size_t i = 0; i < model->jump_count; i++)
        uses |= model->graph.nodes[model->jumps[i].value].uses;
    for (size_t i = 0; i < model->event_count; i++)
        if (model->events[i].trigger == FDI_TRIGGER_CONDITION)
            uses |= model->graph.nodes[model->events[i].condition].uses;
    return uses & FDI_USES_PAST ? FDDE_EQUATION_DELAY : FDDE_EQUATION_ORDINARY;
}

static fdde_status assemble(fdi_assembly *assembly)
{
    fdde_model *model = assembly->model;
    FDI_TRY(fdi_reserve(&assembly->stack, &assembly->stack_capacity, 1, sizeof *assembly->stack));
    FDI_TRY(list_functions(model));
    FDI_TRY(fdi_replacements_list(assembly));
    FDI_TRY(fdi_expand(assembly));
    FDI_TRY(fdi_scope_join_states(assembly));
    FDI_TRY(fdi_for_each_entry(assembly, fdi_function_check));
    FDI_TRY(find_start(assembly));
    FDI_TRY(fdi_for_each_entry(assembly, read_equation));
    FDI_TRY(fdi_events_read(assembly));
    FDI_TRY(fdi_noise_read(assembly));
    FDI_TRY(fdi_symbols_finish(assembly));
    if (model->is_discrete)
        FDI_TRY(fdi_difference_check_surplus(assembly));
    model->kind = kind_of(model);
    return check_used_parameters(assembly);
}

/* A failure leaves the frames as they were, so they tell what was being read. */
static void blame_reading(const fdi_assembly *assembly)
{
    const fdi_item *call = NULL;
    for (size_t i = assembly->frame_count; i-- > 0 && assembly->frames[i].call;)
        call = assembly->frames[i].call;
    char indices[FDI_MESSAGE_SIZE / 4];
    fdi_describe_indices(assembly, indices, sizeof indices);
    if (call)
        fdi_set_message("%s, in the call of '%.*s' on line %u", fdde_last_error(),
                        FDI_SPAN(call->name), call->place.line);
    fdi_set_message("%s%s", fdde_last_error(), indices);
}

fdde_status fdi_assemble(fdde_model *model)
{
    fdi_assembly assembly = {.model = model};
    fdde_status status = assemble(&assembly);
    if (status != FDDE_OK && status != FDDE_ERROR_MEMORY)
        blame_reading(&assembly);
    release_table(&assembly.names);
    release_table(&assembly.instances);
    release_table(&assembly.replacements);
    release_table(&assembly.literals);
    free(assembly.notes);
    free(assembly.frames);
    free(assembly.variables);
    free(assembly.stack);
    fdi_arena_release(&assembly.scratch);
    return status;
}
