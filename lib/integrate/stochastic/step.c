/* One step of a block of paths. */
#include "integrate/stochastic/kernel.h"

void fdi_sde_start(fdi_sde *sde, fdi_lanes lanes, fdi_stream stream)
{
    fdi_lockstep *block = &sde->block;
    fdi_lockstep_start(block, lanes);
    fdi_brownian_restart(&sde->brownian, stream, block->frame.width);
    fdi_brownian_at(&sde->brownian, 0, 1, sde->w_next);
    sde->is_trial = stream.noise != 0;
    sde->next_break = sde->past.first = sde->past.end = 0;
    sde->past.stride = block->frame.width;
    sde->now = (fdi_moment){block->time, 0};
    fdi_sde_commit(sde, sde->now);
}

static void set_time(fdi_sde *sde, double time)
{
    sde->stage_time = time;
    if (sde->noises->uses_time)
        fill_row(&sde->block.frame, sde->block.frame.time, time);
}

static void set_changes(fdi_sde *sde, double step, const double *w_from, const double *w_to)
{
    fdi_frame *frame = &sde->block.frame;
    double *rows = frame_row(frame, frame->variables, sde->noises->step_row);
    fill_row(frame, rows, step);
    for (size_t row = 0; row < sde->noises->count * FDI_SDE_LANES; row += FDI_SDE_LANES)
        FDI_EACH_VECTOR (at, frame->width)
            VEC(rows, FDI_SDE_LANES + row + at) = VEC(w_to, row + at) - VEC(w_from, row + at);
}

static void hold_terms(fdi_sde *sde)
{
    fdi_frame *frame = &sde->block.frame;
    const fdi_noises *noises = sde->noises;
    const fdi_noise_term *terms = sde->block.problem->model->noise_terms;
    fdi_evaluate(&sde->held_terms.body, frame);
    for (size_t i = 0; i < noises->term_count; i++) {
        const double *factor = frame_row(frame, sde->held_terms.outputs, i);
        const double *change =
            frame_row(frame, frame->variables, noises->step_row + 1 + terms[i].process);
        double *held = frame_row(frame, frame->variables, noises->held_row + i);
        FDI_EACH_VECTOR (at, frame->width)
            VEC(held, at) = VEC(change, at) * VEC(factor, at);
    }
}

/* Adds a stage's increments to the sum, and puts the frame at the next stage or at the result. */
static void combine(fdi_sde *sde, const double *states, const double *increments, int stage)
{
    const fdi_tableau *scheme = sde->noises->scheme;
    const double *so_far = stage ? sde->sum : states;
    double *next = sde->block.frame.states, *sum = sde->sum;
    size_t width = sde->block.frame.width, end = sde->block.states * FDI_SDE_LANES;
    bool is_last = stage + 1 == scheme->result_stage;
    vec weight = vec_all(scheme->a[scheme->result_stage][stage]),
        node = vec_all(scheme->c[stage + 1]);
    for (size_t row = 0; row < end; row += FDI_SDE_LANES)
        FDI_EACH_VECTOR (at, width) {
            vec increment = VEC(increments, row + at),
                total = vec_fma(increment, weight, VEC(so_far, row + at));
            if (!is_last)
                VEC(sum, row + at) = total;
            VEC(next, row + at) = is_last ? total : vec_fma(increment, node, VEC(states, row + at));
        }
}

/* Within a step, a state is its chord plus theta (1 - theta) times its curvature. */
static void update_curvatures(fdi_sde *sde, double *increments, int stage)
{
    const fdi_problem *problem = sde->block.problem;
    const fdi_frame *frame = &sde->block.frame;
    for (size_t slot = 0; slot < problem->remembered.count; slot++) {
        const double *increment =
            frame_row(frame, increments, problem->remembered.items[slot].state);
        double *curvature = frame_row(frame, sde->curvature, slot);
        if (stage == 0)
            copy_rows(frame, curvature, increment, 1);
        if (stage + 1 == sde->noises->scheme->result_stage)
            FDI_EACH_VECTOR (at, frame->width)
                VEC(curvature, at) = (VEC(curvature, at) - VEC(increment, at)) / 2;
    }
}

void fdi_sde_step(fdi_sde *sde, const double *states, fdi_moment from, fdi_moment to,
                  const double *w_from, const double *w_to)
{
    const fdi_tableau *scheme = sde->noises->scheme;
    fdi_frame *frame = &sde->block.frame;
    /* Stages keep just inside the step, on the right side of a switch at either end. */
    double length = to.time - from.time, margin = 2 * fdi_sde_slack(sde->block.problem, to.time);
    margin = margin < length / 2 ? margin : length / 2;
    const fdi_program *increments = fdi_prefers_packed(&sde->packed_increments, frame->active)
                                        ? &sde->packed_increments
                                        : &sde->increments;
    frame->failed = frame->out_of_domain = 0;
    set_changes(sde, (to.clock - from.clock) * sde->noises->unit, w_from, w_to);
    copy_rows(frame, frame->states, states, sde->block.states);
    for (int stage = 0; stage < scheme->result_stage; stage++) {
        set_time(sde, from.time + margin + scheme->c[stage] * (length - 2 * margin));
        if (stage == 0 && sde->noises->holds_terms)
            hold_terms(sde);
        fdi_evaluate(&increments->body, frame);
        combine(sde, states, increments->outputs, stage);
        update_curvatures(sde, increments->outputs, stage);
    }
}

void fdi_sde_commit(fdi_sde *sde, fdi_moment to)
{
    double *w_old = sde->w_now;
    sde->w_now = sde->w_next;
    sde->w_next = w_old;
    copy_rows(&sde->block.frame, sde->state, sde->block.frame.states, sde->block.states);
    fdi_sde_remember(sde, to.time);
    sde->now = to;
}

void fdi_sde_observe(fdi_sde *sde, double time)
{
    fill_row(&sde->block.frame, sde->block.frame.time, time);
    sde->stage_time = time + 2 * fdi_sde_slack(sde->block.problem, time);
}

bool fdi_sde_pass_breakpoints(fdi_sde *sde)
{
    const fdi_breakpoints *breaks = &sde->plan.breaks;
    double until = sde->now.time + fdi_sde_slack(sde->block.problem, sde->now.time);
    while (sde->next_break < breaks->count && breaks->items[sde->next_break].time <= until)
        sde->next_break++;
    return sde->block.problem->model->event_count > 0 && fdi_sde_pass_events(sde);
}
