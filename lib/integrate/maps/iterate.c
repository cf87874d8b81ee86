/* Iterates difference equations, a block of members at a time. */
#include "integrate/lockstep_kernel.h"
#include "integrate/maps/map.h"

void fdi_iterate(fdi_map *map) FDI_PER_CPU(fdi_iterate);

/* Ends the members that want no more output times than they have. */
static void finish_early(fdi_lockstep *block)
{
    fdi_lanes done = 0;
    FDI_EACH_LANE (lane, block->batch->time_counts ? block->frame.active : 0)
        done |= (fdi_lanes)(fdi_lockstep_time_count(block, lane) == block->written) << lane;
    if (done)
        fdi_lockstep_finish(block, done);
}

static bool start_next_members(fdi_map *map)
{
    fdi_lockstep *block = &map->block;
    fdi_frame *frame = &block->frame;
    fdi_batch *batch = block->batch;
    size_t room = fdi_size_min(frame->stride, batch->share), inputs = block->problem->varying_count;
    size_t first = block->first_row = atomic_fetch_add(&batch->next, room);
    if (first >= batch->count)
        return false;
    size_t count = fdi_size_min(room, batch->count - first);
    for (size_t i = 0; i < inputs; i++)
        for (size_t lane = 0; lane < count; lane++)
            frame_row(frame, frame->inputs, i)[lane] = batch->inputs[(first + lane) * inputs + i];
    fdi_lockstep_start(block, fdi_first_lanes(count));
    finish_early(block);
    fdi_lockstep_check(block, block->states, FDI_CAUSE_INITIAL_VALUE);
    fdi_evaluate(&map->next.prelude, frame);
    fdi_evaluate(&map->peaks.prelude, frame);
    for (size_t i = 0; i < block->problem->peak_count; i++)
        fill_row(frame, frame_row(frame, map->peak_values, i), -INFINITY);
    return true;
}

static void track_peaks(fdi_map *map)
{
    const fdi_problem *problem = map->block.problem;
    fdi_frame *frame = &map->block.frame;
    fdi_evaluate(&map->peaks.body, frame);
    for (size_t i = 0; i < problem->peak_count; i++) {
        const double *values = frame_row(frame, map->peaks.outputs, i);
        double *best = frame_row(frame, map->peak_values, i),
               *when = frame_row(frame, map->peak_times, i);
        bool is_condition = fdi_problem_asks_first_time(problem, i);
        if (!is_condition && map->block.time < problem->times[0])
            continue;
        require_finite(&map->block, values, FDI_CAUSE_OUTPUT,
                       problem->names[problem->output_count + i]);
        FDI_EACH_VECTOR (at, frame->width) {
            vec value = VEC(values, at);
            vec_mask is_record = value > VEC(best, at);
            /* The time of a condition that has never held follows the present. */
            if (is_condition) {
                value = vec_select(value == 0, vec_all(0), vec_all(1));
                is_record = VEC(best, at) < 1;
            }
            VEC(when, at) = vec_select(is_record, VEC(frame->time, at), VEC(when, at));
            VEC(best, at) = vec_max(value, VEC(best, at));
        }
    }
}

static void write_peaks(fdi_map *map)
{
    const fdi_problem *problem = map->block.problem;
    const fdi_frame *frame = &map->block.frame;
    for (size_t i = 0; i < problem->peak_count; i++)
        FDI_EACH_LANE (lane, frame->active) {
            double *peak = fdi_lockstep_row(&map->block, lane) +
                           problem->time_count * problem->column_count + 2 * i;
            peak[0] = frame_row(frame, map->peak_values, i)[lane];
            peak[1] = frame_row(frame, map->peak_times, i)[lane];
        }
}

/*
 * A hidden state may hold a value beyond the last output time. So its fault counts only when it
 * becomes visible, and until then the blame for a failed call is kept.
 */
static void step(fdi_map *map)
{
    fdi_lockstep *block = &map->block;
    fdi_frame *frame = &block->frame;
    size_t visible = block->problem->model->visible_state_count;
    if ((frame->failed | frame->out_of_domain) &&
        !lanes_not_finite(frame, frame->states, block->states))
        frame->failed = frame->out_of_domain = 0;
    fdi_evaluate(&map->next.body, frame);
    copy_rows(frame, frame->states, map->next.outputs, block->states);
    block->time++;
    block->steps++;
    if (lanes_not_finite(frame, frame->states, visible))
        fdi_lockstep_check(block, visible, FDI_CAUSE_RHS);
}

static void iterate_members(fdi_map *map)
{
    fdi_lockstep *block = &map->block;
    const fdi_problem *problem = block->problem;
    for (; fdi_lockstep_continues(block); step(map)) {
        fill_row(&block->frame, block->frame.time, block->time);
        if (problem->peak_count && (block->time >= problem->times[0] || map->has_first_time))
            track_peaks(map);
        while (problem->times[block->written] == block->time) {
            fdi_lockstep_write(block);
            finish_early(block);
        }
        if (block->written == problem->time_count) {
            write_peaks(map);
            fdi_lockstep_finish(block, block->frame.active);
            return;
        }
    }
}

void fdi_iterate(fdi_map *map)
{
    while (!map->block.is_stopped && start_next_members(map))
        iterate_members(map);
}
