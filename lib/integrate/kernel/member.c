/* Members entering and leaving lanes. */
#include "integrate/kernel/kernel.h"

/* The size of states that all start at 0, until one of them moves. */
static const double SMALLEST_SIZE = 1e-30;

/* Keeps the time scale, and with it the slack, above 0 at t = 0. */
static const double SMALLEST_TIME_SCALE = 1e-280;

/* What the explicit steps of a stiff member cost, roughly. */
enum {
    PASSES_TO_TURN_STIFF = 8
};

/* The last part of the run, in which idle lanes wait for the others. */
static const double FINAL_SHARE = 0.15;

void fdi_run_preludes(fdi_block *block)
{
    const fdi_problem *problem = block->problem;
    fdi_frame *frame = &block->frame;
    const fdi_stiff_workspace *stiff = block->stiff_workspace;
    const fdi_program *programs[] = {&block->constants,   &block->equations, &block->stage_rhs,
                                     &block->step_values, &block->watches,   &block->outputs,
                                     &block->peaks};
    for (size_t i = 0; i < FDI_COUNT(programs); i++)
        fdi_evaluate(&programs[i]->prelude, frame);
    for (size_t i = 0; i < problem->model->jump_count; i++)
        fdi_evaluate(&block->jumps[i].prelude, frame);
    for (size_t i = 0; i < problem->remembered.count; i++) {
        fdi_evaluate(&block->histories[i].prelude, frame);
        if (stiff)
            fdi_evaluate(&stiff->history_derivatives[i].prelude, frame);
    }
    if (stiff)
        fdi_evaluate(&stiff->linearised.prelude, frame);
}

void fdi_set_floors(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    /* A state at 0 has no size of its own yet, and borrows the smallest other. */
    double smallest = INFINITY;
    for (size_t i = 0; i < problem->own_states; i++) {
        double size = fabs(row_of(block, block->state, i)[lane]);
        smallest = size > 0 && size < smallest ? size : smallest;
    }
    block->unsized &= ~fdi_lane(lane);
    if (isinf(smallest) && problem->options.atol < 0 && !problem->may_cancel) {
        block->unsized |= fdi_lane(lane);
        smallest = SMALLEST_SIZE;
    }
    for (size_t i = 0; i < problem->own_states; i++) {
        double size = fabs(row_of(block, block->state, i)[lane]);
        row_of(block, block->floor_share, i)[lane] = FDI_FLOOR_FRACTION;
        row_of(block, block->highest_floor, i)[lane] = row_of(block, block->floor, i)[lane] =
            problem->options.atol < 0
                ? FDI_FLOOR_FRACTION * (size > 0 ? size : fdi_smaller(smallest, 1))
                : 0;
    }
}

static void set_initial_state(fdi_block *block, size_t lane)
{
    for (size_t i = 0; i < block->states; i++) {
        double value = member_constant(block, i, lane);
        if (!isfinite(value)) {
            fdi_retire_not_finite(block, lane, FDI_CAUSE_INITIAL_VALUE, state_name(block, i),
                                  value);
            return;
        }
        row_of(block, block->state, i)[lane] = value;
    }
    fdi_set_floors(block, lane);
}

static void start_member(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_member *member = &block->members[lane];
    member->observed = 0;
    block->outlets.time[lane] = problem->times;
    block->outlets.values[lane] = member->row;
    member->ahead.count = member->behind.count = 0;
    member->grid_steps = 0;
    member->chatter = 0;
    member->switching = (fdi_switching){0};
    member->event_order = FDI_ORDER_LANDING;
    member->stall = (fdi_stall){.window_time = problem->model->start_time};
    block->time[lane] = problem->model->start_time;
    block->time_scale[lane] = fabs(problem->model->start_time) + SMALLEST_TIME_SCALE;
    block->next_output[lane] = problem->times[0];
    block->steps[lane] = block->next_review[lane] = 0;
    block->trusted_step[lane] = INFINITY;
    variable_row(block, FDI_ROW_UNHELD)[lane] = 0;
    for (size_t i = 0; i < problem->peak_count; i++)
        row_of(block, block->peak_values, i)[lane] = -INFINITY;
    if (has_written_all(block, lane))
        fdi_retire(block, lane, FDI_CAUSE_NONE, NULL, 0);
    else
        set_initial_state(block, lane);
    if (problem->delays.count && fdi_has_lane(block->active, lane))
        fdi_start_past(block, lane);
    if (fdi_has_lane(block->active, lane))
        fdi_schedule_start(block, lane);
}

void fdi_start_members(fdi_block *block, fdi_lanes lanes)
{
    fdi_lanes *cleared[] = {&block->stiff,        &block->unheld,
                            &block->rejected,     &block->badly_rejected,
                            &block->repeating,    &block->guessed,
                            &block->clipped,      &block->relaxed,
                            &block->maybe_noisy,  &block->unsized,
                            &block->asked_future, &block->forgot,
                            &block->frame.failed, &block->frame.out_of_domain};
    for (size_t i = 0; i < FDI_COUNT(cleared); i++)
        *cleared[i] &= ~lanes;
    block->fresh |= lanes;
    block->stale |= lanes;
    if (fdi_method_is_stiff(block->problem->method))
        block->stiff |= lanes;
    block->frame.active = lanes;
    fdi_run_preludes(block);
    if (block->problem->tangents)
        fdi_start_tangents(block, lanes);
    FDI_EACH_LANE (lane, lanes)
        start_member(block, lane);
    if (block->status == FDDE_OK)
        fdi_write_present(block, lanes & block->active);
}

static fdi_lanes take_members(fdi_block *block, size_t wanted)
{
    const fdi_problem *problem = block->problem;
    fdi_batch *batch = block->batch;
    size_t turn = atomic_fetch_add(&batch->next, wanted),
           end = fdi_size_min(turn + wanted, batch->count);
    fdi_lanes taken = 0;
    for (; turn < end; turn++) {
        size_t index = batch->order ? batch->order[turn] : turn;
        size_t lane = (size_t)__builtin_ctzll(~(block->active | taken));
        taken |= fdi_lane(lane);
        block->members[lane].index = index;
        block->members[lane].row = batch->rows + index * problem->row_length;
        block->outlets.end[lane] =
            block->members[lane].row +
            fdi_batch_time_count(batch, index, problem->time_count) * problem->column_count;
        block->members[lane].memory = 0;
        for (size_t ahead = 0; ahead < FDI_PREFETCH_VALUES; ahead += FDI_CACHE_LINE_VALUES)
            __builtin_prefetch(block->members[lane].row + ahead, 1);
        for (size_t i = 0; i < problem->varying_count; i++)
            row_of(block, block->frame.inputs, i)[lane] =
                batch->inputs[index * problem->varying_count + i];
    }
    return taken;
}

/*
 * What starting members costs, in steps of one lane. It takes the whole block an evaluation, and
 * beside stiff members it takes passes with both methods.
 */
static size_t cost_of_starting(const fdi_block *block, size_t room)
{
    bool would_mix = (block->active & block->stiff) && !fdi_method_is_stiff(block->problem->method);
    return would_mix ? PASSES_TO_TURN_STIFF * room : (room + 3) / 4;
}

/*
 * Similar members that start together stay in step: their outputs, look-ups and branches agree,
 * which is worth some idling. The steps so far bound the wait, as the rest of a run may be slow.
 */
static bool is_about_to_empty(const fdi_block *block, size_t room)
{
    if (!block->active)
        return false;
    double start = block->problem->model->start_time, end = fdi_problem_end_time(block->problem);
    fdi_lanes behind = 0;
    FDI_EACH_VECTOR (at, block->frame.width)
        behind |= vec_lanes(VEC(block->time, at) < end - FINAL_SHARE * (end - start), at);
    double steps = block->steps[__builtin_ctzll(block->active)];
    return !(behind & block->active) &&
           (double)block->idle_steps < FINAL_SHARE * steps * (double)room;
}

void fdi_load_members(fdi_block *block)
{
    fdi_batch *batch = block->batch;
    size_t room = fdi_size_min(block->frame.stride, batch->share);
    size_t idle = room - fdi_lane_count(block->active);
    /* Starting waits until idling has cost as much. */
    fdi_lanes taken = 0;
    block->idle_steps += idle;
    if (idle > 0 && block->idle_steps >= cost_of_starting(block, room) &&
        atomic_load_explicit(&batch->next, memory_order_relaxed) < batch->count &&
        !is_about_to_empty(block, room)) {
        taken = take_members(block, idle);
        block->idle_steps = 0;
    }
    if (block->retired)
        atomic_fetch_add_explicit(&batch->finished, block->retired, memory_order_relaxed);
    block->retired = 0;
    block->active |= taken;
    size_t used = block->active ? FDI_MAX_LANES - (size_t)__builtin_clzll(block->active) : 0;
    block->frame.width = (used + FDI_WIDTH - 1) / FDI_WIDTH * FDI_WIDTH;
    if (taken)
        fdi_start_members(block, taken);
}

static void finish_row(fdi_block *block, size_t lane, bool has_failed)
{
    const fdi_problem *problem = block->problem;
    const fdi_member *member = &block->members[lane];
    double *peaks = member->row + problem->time_count * problem->column_count;
    for (size_t i = 0; i < problem->peak_count; i++) {
        peaks[2 * i] = row_of(block, block->peak_values, i)[lane];
        peaks[2 * i + 1] = row_of(block, block->peak_times, i)[lane];
    }
    const double *end = block->outlets.end[lane] + 2 * problem->peak_count;
    for (double *value = block->outlets.values[lane]; has_failed && value < end; value++)
        *value = NAN;
}

void fdi_retire(fdi_block *block, size_t lane, fdi_cause cause, const char *subject, double value)
{
    /* What went wrong may be due to the forgotten past, and the member is about to start again. */
    if (fdi_has_lane(block->forgot, lane))
        return;
    size_t index = block->members[lane].index;
    fdi_report report = {.time = fdi_problem_end_time(block->problem),
                         .steps = (size_t)block->steps[lane]};
    if (cause != FDI_CAUSE_NONE)
        report = fdi_report_of(cause, block->time[lane], report.steps, subject, value,
                               &block->frame.blame[lane]);
    fdi_batch_report(block->batch, index, &report);
    finish_row(block, lane, cause != FDI_CAUSE_NONE);
    block->active &= ~fdi_lane(lane);
    block->retired++;
}

void fdi_retire_not_finite(fdi_block *block, size_t lane, fdi_cause cause, const char *subject,
                           double value)
{
    if (fdi_has_lane(block->frame.failed, lane))
        fdi_retire(block, lane, FDI_CAUSE_CALLBACK, subject, value);
    else if (fdi_has_lane(block->asked_future, lane))
        fdi_retire(block, lane, FDI_CAUSE_FUTURE, block->members[lane].future_state, value);
    else if (fdi_has_lane(block->frame.out_of_domain, lane))
        fdi_retire(block, lane, FDI_CAUSE_DOMAIN, subject, value);
    else
        fdi_retire(block, lane, cause, subject, value);
}
