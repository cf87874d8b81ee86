/*
 * Events that fall together act in rounds. In each, all see the same values. An event waits for a
 * later round if one written before it sets one of the same states, so the order of statements
 * matters only among those.
 */
#include "integrate/events/kernel.h"
#include "numeric/sort.h"

#include <stdlib.h>

/* Returns the lanes in which an earlier event of this round has claimed one of the states. */
static fdi_lanes claim(fdi_agenda *agenda, const fdi_event *event, fdi_lanes lanes)
{
    const fdi_problem *problem = agenda->problem;
    fdi_lanes taken = 0;
    for (size_t i = event->first_jump; i < event->first_jump + event->jump_count; i++) {
        fdi_lanes *claimed =
            &agenda->claimed[problem->model->jumps[i * problem->triggers->copies].state];
        taken |= *claimed;
        *claimed |= lanes;
    }
    return taken & lanes;
}

static fdi_lanes jump(fdi_agenda *agenda, const fdi_event *event, fdi_lanes lanes, double *states)
{
    size_t copies = agenda->problem->triggers->copies, stride = agenda->frame->stride;
    const fdi_jump *jumps = agenda->problem->model->jumps + event->first_jump * copies;
    const fdi_program *program = &agenda->values[event->first_jump];
    fdi_lanes broken = 0;
    fdi_agenda_run(agenda, program, lanes);
    for (size_t i = 0; i < event->jump_count * copies; i++) {
        FDI_EACH_LANE (lane, lanes) {
            double value = program->outputs[i * stride + lane];
            states[jumps[i].state * stride + lane] = value;
            broken |= isfinite(value) ? 0 : fdi_lane(lane);
        }
    }
    return broken;
}

fdi_lanes fdi_agenda_act(fdi_agenda *agenda, double *states)
{
    const fdde_model *model = agenda->problem->model;
    fdi_lanes broken = 0;
    if (agenda->due_count > 1)
        qsort(agenda->due, agenda->due_count, sizeof *agenda->due, fdi_compare_indices);
    while (agenda->due_count > 0) {
        size_t count = agenda->due_count;
        agenda->due_count = 0;
        memset(agenda->claimed, 0, model->state_count * sizeof *agenda->claimed);
        for (size_t i = 0; i < count; i++) {
            uint32_t index = agenda->due[i];
            fdi_lanes lanes = agenda->waiting[index] & ~broken;
            fdi_lanes later = claim(agenda, &model->events[index], lanes);
            agenda->waiting[index] = 0;
            fdi_agenda_add(agenda, index, later);
            if (lanes & ~later)
                broken |= jump(agenda, &model->events[index], lanes & ~later, states);
        }
        memcpy(agenda->frame->states, states,
               model->state_count * agenda->frame->stride * sizeof *states);
    }
    return broken;
}
