/* Makes room for the tangents: their states, jumps and outputs, and their names in messages. */
#include "base/decimal.h"
#include "integrate/sensitivity/deriving.h"
#include "integrate/sensitivity/growth.h"

#include <stdlib.h>
#include <string.h>

static const char *tangent_name(fdi_problem *problem, const char *name)
{
    char text[FDI_MESSAGE_SIZE / 4];
    fdi_format(text, sizeof text, "a sensitivity of %s", name);
    return fdi_arena_text(&problem->arena, text, strlen(text));
}

/* The copies of a jump follow it, so that those of an event stay together. */
static void fill_model(fdi_problem *problem, const fdde_model *plain, fdde_model *augmented)
{
    size_t states = plain->state_count, copies = problem->tangents->directions + 1;
    for (size_t i = 0; i < augmented->state_count; i++) {
        augmented->states[i] = i < states ? plain->states[i] : augmented->states[i - states];
        if (i >= states && i < 2 * states)
            augmented->states[i].name = tangent_name(problem, augmented->states[i].name);
    }
    for (size_t i = 0; i < augmented->jump_count; i++) {
        augmented->jumps[i] = plain->jumps[i / copies];
        augmented->jumps[i].state += (uint32_t)(i % copies * states);
    }
}

static fdde_status augment_model(fdi_problem *problem)
{
    const fdde_model *plain = problem->model;
    fdde_model *augmented = &problem->tangents->augmented;
    /* Other threads may be counting references to the model, so it cannot be copied whole. */
    size_t shared = offsetof(fdde_model, arena);
    memcpy((char *)augmented + shared, (const char *)plain + shared, sizeof *plain - shared);
    augmented->state_count *= problem->tangents->directions + 1;
    augmented->jump_count *= problem->tangents->directions + 1;
    if (!plain->is_discrete)
        augmented->visible_state_count = augmented->state_count;
    augmented->states =
        fdi_arena_allocate(&problem->arena, augmented->state_count, sizeof(fdi_state));
    augmented->jumps = fdi_arena_allocate(&problem->arena, augmented->jump_count, sizeof(fdi_jump));
    if (!problem->arena.failed)
        fill_model(problem, plain, augmented);
    problem->model = augmented;
    return problem->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

/* A copy with room for `count` items. */
static void *lengthened(fdi_problem *problem, const void *items, size_t old_count, size_t count,
                        size_t size)
{
    void *longer = fdi_arena_allocate(&problem->arena, count, size);
    return longer && items ? memcpy(longer, items, old_count * size) : longer;
}

static fdde_status augment_equations(fdi_problem *problem)
{
    const fdi_tangents *tangents = problem->tangents;
    size_t own = problem->own_states, states = problem->model->state_count;
    size_t outputs = problem->output_count;
    const fdi_ref *jump_values = problem->jump_values;
    problem->rhs = lengthened(problem, problem->rhs, own, states, sizeof(fdi_ref));
    problem->outputs = lengthened(problem, problem->outputs, outputs, outputs, sizeof(fdi_ref));
    problem->next_in_group =
        lengthened(problem, problem->next_in_group, own, states, sizeof(uint32_t));
    problem->jump_values =
        fdi_arena_allocate(&problem->arena, problem->model->jump_count, sizeof(fdi_ref));
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = own; i < states; i++)
        problem->next_in_group[i] = FDI_NONE;
    for (size_t i = 0; i < problem->model->jump_count; i++)
        problem->jump_values[i] = jump_values[i / (tangents->directions + 1)];
    return FDDE_OK;
}

static void move_up(uint32_t *place, uint32_t added)
{
    *place += *place == FDI_NONE ? 0 : added;
}

/* The constants start with the initial values. The others move up. */
static fdde_status augment_constants(fdi_problem *problem)
{
    size_t own = problem->own_states, states = problem->model->state_count;
    uint32_t added = (uint32_t)(states - own);
    size_t count = problem->constants.count + added;
    fdi_ref *old = problem->constants.items, *items = fdi_allocate(count, sizeof *items);
    if (!items)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        items[i] = old[i < states ? i % own : i - added];
    free(old);
    problem->constants.items = items;
    problem->constants.count = problem->constants.capacity = count;
    for (size_t i = 0; i < problem->delays.count; i++)
        problem->delays.items[i].lag += added;
    for (size_t i = 0; i < problem->marks.count; i++) {
        problem->marks.items[i].slope += added;
        problem->marks.items[i].offset += added;
    }
    for (size_t i = 0; i < problem->model->event_count; i++) {
        move_up(&problem->triggers->timings[i].time, added);
        move_up(&problem->triggers->timings[i].period, added);
        move_up(&problem->triggers->timings[i].last, added);
    }
    return FDDE_OK;
}

fdde_status fdi_augment(fdi_problem *problem, bool are_controlled)
{
    fdi_tangents *tangents = problem->tangents =
        fdi_arena_allocate(&problem->arena, 1, sizeof *tangents);
    if (!tangents)
        return FDDE_ERROR_MEMORY;
    tangents->plain = problem->model;
    tangents->are_controlled = are_controlled;
    tangents->input_count = problem->varying_count;
    tangents->directions =
        are_controlled ? fdi_size_max(problem->perturbation_count, 1) : problem->varying_count;
    if (problem->triggers)
        problem->triggers->copies = tangents->directions + 1;
    tangents->plain_outputs = problem->output_count;
    tangents->plain_columns = problem->column_count;
    problem->varying_count *= are_controlled && !problem->perturbation_count ? 2 : 1;
    FDI_TRY(augment_model(problem));
    FDI_TRY(augment_equations(problem));
    return augment_constants(problem);
}

/* A map's tangents come after its hidden states, so they are written as outputs. */
fdde_status fdi_add_output_tangents(fdi_deriving *self)
{
    fdi_problem *problem = self->problem;
    const fdi_tangents *tangents = problem->tangents;
    size_t plain = tangents->plain_outputs;
    size_t states = tangents->plain->is_discrete ? tangents->plain->visible_state_count : 0;
    size_t count = plain + tangents->directions * (states + plain);
    fdi_ref *outputs = lengthened(problem, problem->outputs, plain, count, sizeof *outputs);
    const char **names = lengthened(problem, problem->names, plain, count, sizeof *names);
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t j = 0, at = plain; j < tangents->directions; j++) {
        for (size_t i = 0; i < states; i++, at++) {
            size_t state = fdi_tangent_state(problem, j, i);
            outputs[at] = fdi_graph_leaf(&problem->graph, FDI_OP_STATE, (uint32_t)state);
            names[at] = problem->model->states[state].name;
        }
        FDI_TRY(fdi_derive(self, j, FDI_NONE, outputs, plain, outputs + at));
        for (size_t i = 0; i < plain; i++)
            names[at++] = tangent_name(problem, names[i]);
    }
    problem->outputs = outputs;
    problem->names = names;
    problem->output_count = count;
    problem->column_count = problem->model->visible_state_count + count;
    problem->row_length = fdi_size_product(problem->time_count, problem->column_count);
    if (problem->perturbation_count)
        problem->row_length += fdi_growth_length(problem->perturbation_count);
    return problem->arena.failed ? FDDE_ERROR_MEMORY : problem->graph.status;
}
