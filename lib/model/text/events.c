#include "base/decimal.h"
#include "model/size_limits.h"
#include "model/text/assembly.h"

static size_t events_in(const fdi_entry *entry)
{
    if (entry->kind == FDI_AT)
        return entry->statement->list_count;
    return entry->kind == FDI_EVERY || entry->kind == FDI_WHEN;
}

static fdde_status read_time(fdi_assembly *assembly, fdi_entry *entry, size_t position,
                             const char *what, fdi_ref *node)
{
    const fdi_expression *expression = &entry->statement->list[position];
    FDI_TRY(fdi_resolve_other(assembly, entry, expression, node));
    return fdi_node_require_constant(assembly, *node, 0, expression->place, what);
}

static fdde_status read_schedule(fdi_assembly *assembly, fdi_entry *entry, fdi_event *event)
{
    event->trigger = FDI_TRIGGER_SCHEDULE;
    FDI_TRY(read_time(assembly, entry, 1, "the time between jumps", &event->period));
    double period = assembly->notes[event->period].value;
    if (period <= 0)
        return FDI_MISTAKE(entry->statement->list[1].place,
                           "the time between jumps must be positive, but is %s",
                           fdi_decimal_of(period).text);
    if (entry->statement->list_count > 2)
        return read_time(assembly, entry, 2, "the time after 'until'", &event->last);
    return FDDE_OK;
}

static fdde_status read_condition(fdi_assembly *assembly, fdi_entry *entry, fdi_event *event)
{
    const fdi_expression *expression = entry->statement->list;
    event->trigger = FDI_TRIGGER_CONDITION;
    FDI_TRY(fdi_resolve_other(assembly, entry, expression, &event->condition));
    if (!assembly->notes[event->condition].is_condition)
        return FDI_MISTAKE(expression->place, "'when' needs a comparison, as in when x < 0: ...");
    return FDDE_OK;
}

static fdde_status read_trigger(fdi_assembly *assembly, fdi_entry *entry, size_t position,
                                fdi_event *event)
{
    if (entry->kind == FDI_WHEN)
        return read_condition(assembly, entry, event);
    FDI_TRY(read_time(assembly, entry, position, "the time of a jump", &event->time));
    return entry->kind == FDI_EVERY ? read_schedule(assembly, entry, event) : FDDE_OK;
}

/* The entries of the jumps follow that of their event. */
static fdde_status read_jumps(fdi_assembly *assembly, const fdi_entry *event)
{
    fdde_model *model = assembly->model;
    size_t first = model->jump_count;
    for (fdi_entry *entry = event->next; entry && entry->kind == FDI_JUMP; entry = entry->next) {
        for (size_t i = first; i < model->jump_count; i++)
            if (model->jumps[i].state == entry->state)
                return FDI_MISTAKE(entry->statement->place, "'%.*s' jumps twice in one event",
                                   FDI_SPAN(entry->name));
        fdi_jump *jump = &model->jumps[model->jump_count++];
        *jump = (fdi_jump){.state = entry->state};
        FDI_TRY(fdi_resolve_value(assembly, entry, 0, &jump->value));
    }
    return FDDE_OK;
}

static fdde_status read_events(fdi_assembly *assembly, fdi_entry *entry)
{
    fdde_model *model = assembly->model;
    const fdi_statement *statement = entry->statement;
    size_t count = events_in(entry);
    if (count == 0)
        return FDDE_OK;
    fdi_event blank = {.trigger = FDI_TRIGGER_TIME,
                       .time = FDI_NONE,
                       .period = FDI_NONE,
                       .last = FDI_NONE,
                       .condition = FDI_NONE,
                       .first_jump = (uint32_t)model->jump_count,
                       .jump_count = statement->part_count};
    FDI_TRY(fdi_excerpt_make(assembly, statement->place, statement->text, &blank.excerpt));
    fdi_event *events = &model->events[model->event_count];
    model->event_count += count;
    for (size_t i = 0; i < count; i++) {
        events[i] = blank;
        FDI_TRY(read_trigger(assembly, entry, i, &events[i]));
    }
    return read_jumps(assembly, entry);
}

fdde_status fdi_events_read(fdi_assembly *assembly)
{
    fdde_model *model = assembly->model;
    size_t jump_count = fdi_count_entries(assembly, FDI_JUMP), event_count = 0;
    if (jump_count > FDI_MAX_JUMPS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the model has %zu jumps, more than %d", jump_count,
                        FDI_MAX_JUMPS);
    for (const fdi_entry *entry = assembly->entries; entry; entry = entry->next)
        event_count = fdi_size_sum(event_count, events_in(entry));
    if (event_count > FDI_MAX_EVENTS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the model lists %zu times of jumps, more than %d",
                        event_count, FDI_MAX_EVENTS);
    model->jumps = fdi_arena_allocate(&model->arena, jump_count, sizeof(fdi_jump));
    model->events = fdi_arena_allocate(&model->arena, event_count, sizeof(fdi_event));
    return model->arena.failed ? FDDE_ERROR_MEMORY : fdi_for_each_entry(assembly, read_events);
}
