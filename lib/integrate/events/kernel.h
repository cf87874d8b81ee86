/* The agenda's work on rows, which is compiled for each CPU level. It keeps the active lanes. */
#ifndef FDI_INTEGRATE_EVENTS_KERNEL_H
#define FDI_INTEGRATE_EVENTS_KERNEL_H

#include "integrate/events/agenda.h"
#include "model/compile/evaluate.h"

/*
 * rounds.c: makes the due jumps, in `states` and in the frame, which must agree. A lane stops at a
 * value that is not finite, and those lanes are returned.
 */
fdi_lanes fdi_agenda_act(fdi_agenda *agenda, double *states) FDI_PER_CPU(fdi_agenda_act);

/*
 * conditions.c. Conditions that come true put their events on the agenda. Times within `slack` of
 * the present count as the present.
 */

/* Notes how the conditions stand at the start. No event follows from that. */
void fdi_agenda_start(fdi_agenda *agenda, fdi_lanes lanes, double slack)
    FDI_PER_CPU(fdi_agenda_start);
/*
 * After a step: finds the gaps that have `crossed`, which the driver may then correct. Returns the
 * lanes in which a gap has gone deeper instead of rebounding.
 */
fdi_lanes fdi_agenda_measure(fdi_agenda *agenda, fdi_lanes lanes, double slack)
    FDI_PER_CPU(fdi_agenda_measure);
/* Follows on measuring. */
void fdi_agenda_judge(fdi_agenda *agenda, fdi_lanes lanes) FDI_PER_CPU(fdi_agenda_judge);
/* Measures and judges after jumps. */
void fdi_agenda_review(fdi_agenda *agenda, fdi_lanes lanes, double slack)
    FDI_PER_CPU(fdi_agenda_review);

FDI_INLINE void fdi_agenda_run(fdi_agenda *agenda, const fdi_program *program, fdi_lanes lanes)
{
    fdi_lanes active = agenda->frame->active;
    agenda->frame->active = lanes;
    fdi_evaluate(&program->body, agenda->frame);
    agenda->frame->active = active;
}

#endif
