/* The model's events on a block of paths. Conditions are looked at after each step. */
#include "integrate/events/kernel.h"
#include "integrate/stochastic/kernel.h"

static double present_slack(const fdi_sde *sde)
{
    return fdi_sde_slack(sde->block.problem, sde->now.time);
}

static void schedule(fdi_sde *sde, double time, uint32_t event)
{
    if (time < INFINITY)
        sde_succeeds(sde, fdi_ahead_push(&sde->doses, (fdi_breakpoint){time, 0, event}));
}

/* The trial run has no rows to fail, and just loses the paths. */
static void fail(fdi_sde *sde, fdi_lanes lanes, fdi_cause cause, const char *subject,
                 const double *values)
{
    if (sde->is_trial)
        sde->block.frame.active &= ~lanes;
    else if (lanes)
        fdi_lockstep_fail(&sde->block, lanes, cause, subject, values);
}

static void check_conditions(fdi_sde *sde)
{
    const fdi_problem *problem = sde->block.problem;
    const fdi_frame *frame = &sde->block.frame;
    for (size_t i = 0; i < problem->triggers->condition_count; i++) {
        const double *row = frame_row(frame, sde->agenda.logic.outputs, i);
        fail(sde, lanes_not_finite(frame, row, 1), FDI_CAUSE_CONDITION,
             fdi_condition_name(problem, i), row);
    }
}

static void fail_for_events(fdi_sde *sde, fdi_lanes lanes, fdi_cause cause)
{
    fail(sde, lanes, cause, sde->block.problem->model->events[sde->agenda.latest].excerpt.text,
         sde->state);
}

void fdi_sde_start_events(fdi_sde *sde)
{
    const fdi_problem *problem = sde->block.problem;
    sde->doses.count = 0;
    for (uint32_t i = 0; i < problem->model->event_count; i++)
        schedule(sde, fdi_agenda_first_time(&sde->agenda, i, 0), i);
    if (problem->triggers->condition_count == 0)
        return;
    fdi_sde_observe(sde, sde->now.time);
    fdi_agenda_start(&sde->agenda, sde->block.frame.active, present_slack(sde));
}

/* A dose returns one delay later, and steps end there too. */
static void pass_doses(fdi_sde *sde)
{
    const fdi_problem *problem = sde->block.problem;
    while (fdi_ahead_time(&sde->doses) <= sde->now.time + present_slack(sde)) {
        fdi_breakpoint due = fdi_ahead_pop(&sde->doses);
        if (due.jump == FDI_NO_JUMP)
            continue;
        fdi_agenda_add(&sde->agenda, due.jump, sde->block.frame.active);
        schedule(sde, fdi_agenda_next_time(&sde->agenda, due.jump, 0, due.time), due.jump);
        for (size_t i = 0; i < problem->delays.count; i++)
            if (problem->delays.items[i].drives)
                schedule(sde, due.time + sde->plan.lags[i], FDI_NO_JUMP);
    }
}

static void look_at_conditions(fdi_sde *sde)
{
    fdi_lanes lanes = sde->block.frame.active;
    fdi_lanes sunk = fdi_agenda_measure(&sde->agenda, lanes, present_slack(sde));
    fdi_agenda_judge(&sde->agenda, lanes);
    check_conditions(sde);
    if (sde->agenda.due_count > 0)
        fail_for_events(sde, sunk, FDI_CAUSE_PILE_UP);
}

bool fdi_sde_pass_events(fdi_sde *sde)
{
    fdi_agenda *agenda = &sde->agenda;
    bool has_conditions = sde->block.problem->triggers->condition_count > 0;
    pass_doses(sde);
    if (has_conditions || agenda->due_count > 0)
        fdi_sde_observe(sde, sde->now.time);
    if (has_conditions)
        look_at_conditions(sde);
    if (agenda->due_count == 0)
        return false;
    fdi_lanes broken = 0;
    for (size_t waves = 0; agenda->due_count > 0; waves++) {
        if (waves >= FDI_MOST_WAVES)
            fail_for_events(sde, agenda->waiting[agenda->latest], FDI_CAUSE_CASCADE);
        broken |= fdi_agenda_act(agenda, sde->state);
        if (has_conditions) {
            fdi_agenda_review(agenda, sde->block.frame.active & ~broken, present_slack(sde));
            check_conditions(sde);
        }
    }
    fdi_sde_remember(sde, sde->now.time);
    return true;
}
