#include "base/decimal.h"
#include "model/size_limits.h"
#include "model/text/assembly.h"

static size_t find(const fdi_table *names, fdi_span name)
{
    size_t i = fdi_index_first(&names->index, fdi_span_hash(name));
    while (i != FDI_NO_ITEM && !fdi_span_equals(((fdi_entry *)names->items[i])->name, name))
        i = fdi_index_next(&names->index, i);
    return i;
}

fdi_entry *fdi_scope_find(const fdi_assembly *assembly, fdi_span name)
{
    size_t i = find(&assembly->names, name);
    return i == FDI_NO_ITEM ? NULL : assembly->names.items[i];
}

static bool declares_name(const fdi_entry *entry)
{
    return fdi_entry_is_equation(entry) || fdi_entry_is_definition(entry) ||
           entry->kind == FDI_FUNCTION || entry->kind == FDI_BINDING;
}

fdde_status fdi_scope_refuse_twice(const fdi_entry *first, const fdi_entry *second,
                                   const char *what)
{
    if (first->number > second->number)
        return fdi_scope_refuse_twice(second, first, what);
    char where[48] = "";
    if (first->statement->place.line > 0)
        fdi_format(where, sizeof where, ", on line %u", first->statement->place.line);
    return FDI_MISTAKE(second->statement->place, "'%.*s' already has %s%s", FDI_SPAN(second->name),
                       what, where);
}

fdde_status fdi_scope_refuse_unknown(fdi_assembly *assembly, const fdi_item *item)
{
    assembly->is_waiting = assembly->may_wait;
    if (assembly->is_waiting)
        return FDDE_ERROR_PARSE;
    if (assembly->model->is_discrete && fdi_span_is(item->name, "t"))
        return FDI_MISTAKE(item->place, "unknown name 't'; a difference equation counts in n");
    fdi_suggestion suggestion = {.wanted = item->name};

    /* The neighbours of a missing element are no likelier than any other name. */
    for (size_t i = 0; i < assembly->names.index.count && item->subscript_count == 0; i++)
        fdi_suggestion_consider(&suggestion, ((fdi_entry *)assembly->names.items[i])->name);
    bool is_function = item->kind == FDI_ITEM_CALL && item->subscript_count == 0;
    if (is_function)
        fdi_builtin_suggest(&suggestion);
    const char *advice = suggestion.text;
    if (is_function && fdi_span_is(item->name, "sum"))
        advice = "; a sum is written sum(j in 1..n: x{j})";
    else if (is_function && fdi_span_is(item->name, "integral"))
        advice = "; an integral is written integral(s in 0..1: x(t - s))";
    else if (item->kind == FDI_ITEM_INDEX && !assembly->model->is_discrete)
        advice = "; the index of an array goes in braces, as in x{i}";
    return FDI_MISTAKE(item->place, "unknown %s '%.*s'%s", is_function ? "function" : "name",
                       FDI_SPAN(item->name), advice);
}

static bool is_discrete(const fdde_model *model, const fdi_entry *equation)
{
    return equation->kind == FDI_CALLBACK_STATE ? model->recipe.is_discrete
                                                : equation->kind == FDI_RECURRENCE;
}

static fdde_status number_state(fdi_assembly *assembly, fdi_entry *entry)
{
    if (!fdi_entry_is_equation(entry))
        return FDDE_OK;
    fdde_model *model = assembly->model;
    fdi_text_place place = entry->statement->place;
    if (model->is_discrete != is_discrete(model, entry))
        return FDI_MISTAKE(place,
                           "a model cannot mix differential and difference equations, and that of "
                           "'%.*s' is not of the same kind as the first",
                           FDI_SPAN(entry->name));
    if (model->state_count == FDI_MAX_STATES)
        return FDI_FAIL_AT(place, FDDE_ERROR_LIMIT, "the model has more than %d states",
                           FDI_MAX_STATES);
    entry->state = (uint32_t)model->state_count++;
    model->visible_state_count++;
    return FDDE_OK;
}

/* `x(t0) = ...` is a function until x turns out to have an equation. */
static bool is_initial_of(const fdi_entry *function, const fdi_entry *equation)
{
    return function->kind == FDI_FUNCTION && function->statement->argument_count == 1 &&
           fdi_entry_is_equation(equation);
}

fdde_status fdi_scope_declare(fdi_assembly *assembly, fdi_entry *entry)
{
    if (!declares_name(entry))
        return FDDE_OK;
    FDI_TRY(fdi_local_check_name(assembly, entry->name, entry->statement->place));
    size_t slot = find(&assembly->names, entry->name);
    if (slot == FDI_NO_ITEM)
        return fdi_table_add(&assembly->names, fdi_span_hash(entry->name), entry);
    fdi_entry *earlier = assembly->names.items[slot];
    if (is_initial_of(entry, earlier)) {
        entry->kind = FDI_INITIAL;
    } else if (is_initial_of(earlier, entry)) {
        if (earlier->called_by)
            return fdi_refuse_state_in_range(earlier->called_by->place);
        earlier->kind = FDI_INITIAL;
        assembly->names.items[slot] = entry;
    } else {
        const fdi_entry *first = earlier->number > entry->number ? entry : earlier;
        return fdi_scope_refuse_twice(
            earlier, entry, fdi_entry_is_equation(first) ? "an equation" : "a definition");
    }
    return FDDE_OK;
}

static const char *description_of(fdi_statement_kind kind)
{
    switch (kind) {
    case FDI_INITIAL:
    case FDI_INDEXED_INITIAL:
    case FDI_CALLBACK_INITIAL: return "an initial value";
    case FDI_HISTORY: return "a history";
    case FDI_NOISE:
    case FDI_NOISE_TERM: return "noise";
    case FDI_JUMP: return "a jump";
    default: return NULL;
    }
}

static fdde_status refuse_without_equation(const fdi_assembly *assembly, const fdi_entry *entry)
{
    fdi_suggestion suggestion = {.wanted = entry->name};
    for (const fdi_entry *other = assembly->entries; other; other = other->next)
        if (fdi_entry_is_equation(other) && entry->statement->subscript_count == 0)
            fdi_suggestion_consider(&suggestion, other->name);
    bool is_indexed = entry->kind == FDI_INDEXED_INITIAL || assembly->model->is_discrete;
    const char *advice = suggestion.text;
    if (is_indexed && !assembly->model->is_discrete && !*advice)
        advice = "; the index of an array goes in braces, as in x{1}";
    return FDI_MISTAKE(entry->statement->place,
                       "'%.*s' has %s but no equation, such as %.*s%s = ...%s",
                       FDI_SPAN(entry->name), description_of(entry->kind), FDI_SPAN(entry->name),
                       is_indexed ? "[n+1]" : "'", advice);
}

static fdde_status check_kind(const fdde_model *model, const fdi_entry *entry)
{
    fdi_statement_kind kind = entry->kind;
    fdi_text_place place = entry->statement->place;
    if (kind == FDI_CALLBACK_INITIAL || model->is_discrete == (kind == FDI_INDEXED_INITIAL))
        return FDDE_OK;
    if (kind == FDI_INITIAL || kind == FDI_INDEXED_INITIAL)
        return FDI_MISTAKE(place, "the initial value of a %s equation is written %.*s%s",
                           model->is_discrete ? "difference" : "differential",
                           FDI_SPAN(entry->name), model->is_discrete ? "[0]" : "(0)");
    return FDI_MISTAKE(place, "a difference equation cannot have %s%s", description_of(kind),
                       kind == FDI_JUMP      ? "; write if(n == 12, ...) in the equation"
                       : kind == FDI_HISTORY ? "; give each earlier value, as in x[-1] = 1"
                                             : "");
}

/* Joins an initial value, a history, noise or a jump to its equation. */
static fdde_status attach(fdi_assembly *assembly, fdi_entry *entry)
{
    if (!description_of(entry->kind))
        return FDDE_OK;
    fdi_entry *equation = fdi_scope_find(assembly, entry->name);
    if (!equation || !fdi_entry_is_equation(equation))
        return refuse_without_equation(assembly, entry);
    FDI_TRY(check_kind(assembly->model, entry));
    entry->state = equation->state;
    if (entry->kind == FDI_JUMP || entry->kind == FDI_NOISE_TERM)
        return FDDE_OK;
    fdi_entry **slot = entry->kind == FDI_HISTORY ? &equation->history
                       : entry->kind == FDI_NOISE ? &equation->noise
                                                  : &equation->initials;
    if (*slot && !assembly->model->is_discrete)
        return fdi_scope_refuse_twice(*slot, entry, description_of(entry->kind));
    entry->next_initial = *slot;
    *slot = entry;
    return FDDE_OK;
}

fdde_status fdi_scope_join_states(fdi_assembly *assembly)
{
    FDI_TRY(fdi_for_each_entry(assembly, number_state));
    FDI_TRY(fdi_for_each_entry(assembly, attach));
    for (const fdi_entry *entry = assembly->entries; entry; entry = entry->next)
        if (fdi_entry_is_equation(entry) || entry->kind == FDI_DEFINITION)
            return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_PARSE,
                    "the model has no equation, such as x' = ... or x[n+1] = ..., "
                    "and no definition, such as y = exp(-t)");
}
