/*
 * Makes the entries. The ranges and subscripts of a statement may use names that another array
 * gives, so a statement that meets an unknown name waits until the others have had their turn.
 */
#include "base/decimal.h"
#include "model/size_limits.h"
#include "model/text/assembly.h"

#include <string.h>

enum {
    ITEMS_PER_ATTEMPT = 64,
    ITEMS_PER_RANGE = 16,
    MAX_DIGITS = 16
};

typedef struct expansion {
    fdi_assembly *assembly;
    const fdi_statement *statement;
    fdi_entry *first, **end;
    uint32_t count, repeats;
    fdi_entry reader; /* for the bounds and subscripts, with the indices so far */
    fdi_ref indices[FDI_MAX_VARIABLES];

    /* The subscripts on the left. They are here to keep the stack small under many loops. */
    double firsts[FDI_MAX_SUBSCRIPTS], counts[FDI_MAX_SUBSCRIPTS], at[FDI_MAX_SUBSCRIPTS];
    fdi_written_name room;
} expansion;

static char *append_digits(char *end, uint64_t number)
{
    char digits[MAX_DIGITS];
    size_t count = 0;
    do
        digits[count++] = (char)('0' + number % 10);
    while ((number /= 10) > 0);
    while (count > 0)
        *end++ = digits[--count];
    return end;
}

fdde_status fdi_name_add_subscripts(fdi_span *name, const double *indices, size_t count,
                                    fdi_text_place place, fdi_written_name *room)
{
    size_t characters = 0;
    for (size_t i = 0; i < name->length; i++)
        characters += ((unsigned char)name->text[i] & 0xC0) != 0x80;
    char *added = (char *)memcpy(room->text, name->text, name->length) + name->length, *end = added;
    for (size_t i = 0; i < count; i++) {
        if (indices[i] < 0)
            return FDI_MISTAKE(place, "an index of '%.*s' is %s, but cannot be negative",
                               FDI_SPAN(*name), fdi_decimal_of(indices[i]).text);
        if (i > 0)
            *end++ = '_';
        end = append_digits(end, (uint64_t)indices[i]);
        if (characters + (size_t)(end - added) > FDI_MAX_NAME_LENGTH)
            return fdi_refuse_long_name(place);
    }
    *end = '\0';
    *name = (fdi_span){room->text, (size_t)(end - room->text)};
    return FDDE_OK;
}

static fdde_status check_count(const expansion *self, double more)
{
    if (more <= (double)(FDI_MAX_STATEMENTS - self->assembly->entry_count))
        return FDDE_OK;
    return FDI_FAIL_AT(self->statement->place, FDDE_ERROR_LIMIT,
                       "the model expands to more than %d statements", FDI_MAX_STATEMENTS);
}

static fdde_status read_whole(expansion *self, const fdi_expression *expression, const char *what,
                              double *value)
{
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_resolve_other(self->assembly, &self->reader, expression, &node));
    return fdi_node_read_whole(self->assembly, node, expression->place, what, value);
}

static fdde_status read_range(expansion *self, const fdi_range *range, double *first, double *count)
{
    *count = 1;
    if (range->last.count == 0)
        return read_whole(self, &range->first, "an index", first);
    double last = 0;
    FDI_TRY(read_whole(self, &range->first, "the start of a range", first));
    FDI_TRY(read_whole(self, &range->last, "the end of a range", &last));
    *count = last < *first ? 0 : last - *first + 1;
    return FDDE_OK;
}

static fdde_status add_entry(expansion *self, const fdi_statement *statement,
                             const fdi_expression *value)
{
    fdi_assembly *assembly = self->assembly;
    FDI_TRY(check_count(self, self->count + 1));
    fdi_span name = statement->name;
    if (statement->subscript_count > 0) {
        FDI_TRY(fdi_name_add_subscripts(&name, self->at, statement->subscript_count,
                                        statement->place, &self->room));
        name.text = fdi_arena_text(&assembly->scratch, name.text, name.length);
    }
    fdi_entry *entry = fdi_arena_allocate(&assembly->scratch, 1, sizeof *entry);
    const fdi_ref *indices = statement->loop_count == 0
                                 ? NULL
                                 : fdi_arena_duplicate(&assembly->scratch, self->indices,
                                                       statement->loop_count, sizeof *indices);
    if (assembly->scratch.failed)
        return FDDE_ERROR_MEMORY;
    *entry = (fdi_entry){.statement = statement,
                         .value = value,
                         .name = name,
                         .kind = statement->kind,
                         .number = self->statement->number,
                         .copy = self->count++,
                         .indices = indices,
                         .index_count = statement->loop_count,
                         .present = {entry, FDI_NOW, FDI_NONE, false},
                         .constant = FDI_NONE,
                         .symbol = FDI_NONE,
                         .when = FDI_NONE};
    *self->end = entry;
    self->end = &entry->next;
    return FDDE_OK;
}

/* An entry for each name on the left, row by row. */
static fdde_status add_names(expansion *self, const fdi_statement *statement)
{
    double *firsts = self->firsts, *counts = self->counts, *at = self->at, total = 1;
    for (size_t i = 0; i < statement->subscript_count; i++) {
        FDI_TRY(read_range(self, &statement->subscripts[i], &firsts[i], &counts[i]));
        at[i] = firsts[i];
        total *= counts[i];
    }
    if (!statement->list || statement->parts)
        return add_entry(self, statement, &statement->value);
    if (total != statement->list_count)
        return FDI_MISTAKE(statement->place,
                           "the ranges give '%.*s' %.0f name%s, but the list has %u value%s",
                           FDI_SPAN(statement->name), total, total == 1 ? "" : "s",
                           statement->list_count, statement->list_count == 1 ? "" : "s");
    for (size_t k = 0; k < statement->list_count; k++) {
        FDI_TRY(add_entry(self, statement, &statement->list[k]));
        for (size_t i = statement->subscript_count; i-- > 0 && ++at[i] == firsts[i] + counts[i];)
            at[i] = firsts[i];
    }
    return FDDE_OK;
}

static fdde_status add_copy(expansion *self)
{
    self->repeats++;
    FDI_TRY(add_names(self, self->statement));
    for (size_t i = 0; i < self->statement->part_count; i++)
        FDI_TRY(add_names(self, &self->statement->parts[i]));
    return FDDE_OK;
}

/* The loop at `depth` will run at least `repeats` times, so a vast nest is refused at its start. */
static fdde_status run_loops(expansion *self, uint32_t depth, double repeats)
{
    const fdi_statement *statement = self->statement;
    self->reader.index_count = depth;
    if (depth == statement->loop_count)
        return add_copy(self);
    const fdi_range *range = &statement->loops[depth];
    double first = 0, count = 0;
    FDI_TRY(fdi_local_check_name(self->assembly, range->variable, range->first.place));
    FDI_TRY(fdi_resolve_count(self->assembly, ITEMS_PER_RANGE));
    FDI_TRY(read_range(self, range, &first, &count));
    repeats = range->is_uniform ? repeats * count : count;
    FDI_TRY(check_count(self, repeats));
    for (uint32_t i = 0; i < count; i++) {
        self->indices[depth] = fdi_node_constant(self->assembly, first + i);
        FDI_TRY(self->assembly->model->graph.status);
        FDI_TRY(run_loops(self, depth + 1, repeats));
    }
    return FDDE_OK;
}

static fdde_status expand(expansion *self, const fdi_statement *statement)
{
    fdi_assembly *assembly = self->assembly;
    self->statement = statement;
    self->first = NULL;
    self->end = &self->first;
    self->count = self->repeats = 0;
    self->reader = (fdi_entry){.statement = statement,
                               .kind = FDI_TERM,
                               .number = statement->number,
                               .repeats = 1,
                               .indices = self->indices};
    assembly->current = &self->reader;
    FDI_TRY(run_loops(self, 0, 1));
    assembly->by_number[statement->number] = self->first;
    assembly->entry_count += self->count;
    for (fdi_entry *entry = self->first; entry; entry = entry->next) {
        entry->repeats = self->repeats;
        assembly->current = entry;
        FDI_TRY(fdi_scope_declare(assembly, entry));
    }
    return FDDE_OK;
}

static bool is_plain(const fdi_statement *statement)
{
    for (size_t i = 0; i < statement->part_count; i++)
        if (statement->parts[i].subscript_count > 0)
            return false;
    return statement->loop_count == 0 && statement->subscript_count == 0;
}

/* Leaves in the list those that must wait. */
static fdde_status take_turns(expansion *self, const fdi_statement **list, size_t *count)
{
    fdi_assembly *assembly = self->assembly;
    size_t waiting = 0;
    for (size_t i = 0; i < *count; i++) {
        assembly->is_waiting = false;
        fdde_status status = expand(self, list[i]);
        if (!assembly->is_waiting) {
            FDI_TRY(status);
            continue;
        }
        fdi_resolve_abandon(assembly);
        FDI_TRY(fdi_resolve_count(assembly, ITEMS_PER_ATTEMPT * ((size_t)self->count + 1)));
        list[waiting++] = list[i];
    }
    assembly->may_wait = waiting < *count;
    *count = waiting;
    return FDDE_OK;
}

static void link_entries(fdi_assembly *assembly)
{
    fdi_entry **end = &assembly->entries;
    for (size_t i = 0; i < assembly->model->recipe.statement_count; i++)
        for (*end = assembly->by_number[i]; *end;)
            end = &(*end)->next;
}

/* Lists the statements in order, and lets the first equation say what kind the model is. */
static void list_statements(fdde_model *model, const fdi_statement **list)
{
    for (const fdi_statement *it = model->recipe.statements; it; it = it->previous) {
        list[it->number] = it;
        if (it->kind == FDI_CALLBACK_STATE)
            model->is_discrete = model->recipe.is_discrete;
        else if (it->kind == FDI_DERIVATIVE || it->kind == FDI_RECURRENCE)
            model->is_discrete = it->kind == FDI_RECURRENCE;
    }
}

fdde_status fdi_expand(fdi_assembly *assembly)
{
    size_t count = assembly->model->recipe.statement_count, waiting = 0;
    const fdi_statement **list = fdi_arena_allocate(&assembly->scratch, count, sizeof(void *));
    assembly->by_number = fdi_arena_allocate(&assembly->scratch, count, sizeof(fdi_entry *));
    expansion *self = fdi_arena_allocate(&assembly->scratch, 1, sizeof *self);
    if (assembly->scratch.failed)
        return FDDE_ERROR_MEMORY;
    self->assembly = assembly;
    list_statements(assembly->model, list);
    for (size_t i = 0; i < count; i++) {
        if (is_plain(list[i]))
            FDI_TRY(expand(self, list[i]));
        else
            list[waiting++] = list[i];
    }
    for (assembly->may_wait = true; waiting > 0;)
        FDI_TRY(take_turns(self, list, &waiting));
    assembly->may_wait = false;
    assembly->is_expanded = true;
    assembly->current = NULL;
    link_entries(assembly);
    return FDDE_OK;
}
