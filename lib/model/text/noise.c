#include "model/text/assembly.h"

/* Processes have names of their own, which no expression can use. */
static fdde_status find_process(fdi_assembly *assembly, fdi_index *names, fdi_entry *entry)
{
    fdde_model *model = assembly->model;
    size_t hash = fdi_span_hash(entry->name), first_named = model->process_count - names->count;
    for (size_t i = fdi_index_first(names, hash); i != FDI_NO_ITEM; i = fdi_index_next(names, i))
        if (fdi_span_is(entry->name, model->processes[first_named + i].name)) {
            entry->process = (uint32_t)(first_named + i);
            return FDDE_OK;
        }
    entry->process = (uint32_t)model->process_count++;
    fdi_process *process = &model->processes[entry->process];
    process->name = fdi_arena_text(&model->arena, entry->name.text, entry->name.length);
    if (!process->name)
        return FDDE_ERROR_MEMORY;
    assembly->current = entry;
    FDI_TRY(fdi_excerpt_make(assembly, entry->statement->place, entry->statement->text,
                             &process->excerpt));
    return fdi_index_add(names, hash);
}

/* The entries of the terms follow that of their process. */
static fdde_status number_shared_processes(fdi_assembly *assembly, fdi_index *names)
{
    uint32_t process = 0;
    for (fdi_entry *entry = assembly->entries; entry; entry = entry->next)
        if (entry->kind == FDI_SHARED_NOISE) {
            FDI_TRY(find_process(assembly, names, entry));
            process = entry->process;
        } else if (entry->kind == FDI_NOISE_TERM) {
            entry->process = process;
            assembly->model->processes[process].term_count++;
        }
    return FDDE_OK;
}

static fdde_status add_own_process(fdi_assembly *assembly, fdi_entry *equation)
{
    fdde_model *model = assembly->model;
    fdi_entry *entry = equation->noise;
    if (!entry)
        return FDDE_OK;
    assembly->current = entry;
    entry->process = (uint32_t)model->process_count++;
    fdi_process *process = &model->processes[entry->process];
    process->term_count = 1;
    return fdi_excerpt_make(assembly, entry->statement->place, entry->statement->text,
                            &process->excerpt);
}

/* Lists the entries of the terms by process, and counts each process's terms anew on the way. */
static void sort_terms(fdi_assembly *assembly, fdi_entry **terms)
{
    fdi_process *processes = assembly->model->processes;
    for (uint32_t i = 0, first = 0; i < assembly->model->process_count; i++) {
        processes[i].first_term = first;
        first += processes[i].term_count;
        processes[i].term_count = 0;
    }
    for (fdi_entry *entry = assembly->entries; entry; entry = entry->next)
        if (entry->kind == FDI_NOISE || entry->kind == FDI_NOISE_TERM) {
            fdi_process *process = &processes[entry->process];
            terms[process->first_term + process->term_count++] = entry;
        }
}

static fdde_status read_terms(fdi_assembly *assembly)
{
    fdde_model *model = assembly->model;
    fdi_entry **terms =
        fdi_arena_allocate(&assembly->scratch, model->noise_term_count, sizeof(void *));
    fdi_entry **latest = fdi_arena_allocate(&assembly->scratch, model->state_count, sizeof(void *));
    if (assembly->scratch.failed)
        return FDDE_ERROR_MEMORY;
    sort_terms(assembly, terms);
    for (size_t i = 0; i < model->noise_term_count; i++) {
        fdi_entry *entry = terms[i], *before = latest[entry->state];
        assembly->current = latest[entry->state] = entry;
        if (before && before->process == entry->process)
            return fdi_scope_refuse_twice(before, entry, "a term of this noise");
        model->noise_terms[i] = (fdi_noise_term){.process = entry->process, .state = entry->state};
        FDI_TRY(fdi_resolve_value(assembly, entry, 0, &model->noise_terms[i].factor));
    }
    return FDDE_OK;
}

fdde_status fdi_noise_read(fdi_assembly *assembly)
{
    fdde_model *model = assembly->model;
    size_t own = fdi_count_entries(assembly, FDI_NOISE);
    model->noise_term_count = own + fdi_count_entries(assembly, FDI_NOISE_TERM);
    if (model->noise_term_count == 0)
        return FDDE_OK;
    model->noise_terms =
        fdi_arena_allocate(&model->arena, model->noise_term_count, sizeof(fdi_noise_term));
    model->processes = fdi_arena_allocate(
        &model->arena, own + fdi_count_entries(assembly, FDI_SHARED_NOISE), sizeof(fdi_process));
    if (model->arena.failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_for_each_entry(assembly, add_own_process));
    fdi_index names = {0};
    fdde_status status = number_shared_processes(assembly, &names);
    fdi_index_release(&names);
    return status == FDDE_OK ? read_terms(assembly) : status;
}
