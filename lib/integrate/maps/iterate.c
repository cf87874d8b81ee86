/* Iterates difference equations, a cohort of members at a time. */
#include "integrate/cohort_kernel.h"
#include "integrate/maps/map.h"

void fdi_iterate(fdi_map *map) FDI_PER_CPU(fdi_iterate);

/* Ends the members that want no more output times than they have. */
static void finish_early(fdi_cohort *cohort)
{
    fdi_lanes done = 0;
    FDI_EACH_LANE (lane, cohort->batch->time_counts ? cohort->frame.active : 0)
        done |= (fdi_lanes)(fdi_cohort_time_count(cohort, lane) == cohort->written) << lane;
    if (done)
        fdi_cohort_finish(cohort, done);
}

static bool start_next_members(fdi_map *map)
{
    fdi_cohort *cohort = &map->cohort;
    fdi_frame *frame = &cohort->frame;
    fdi_batch *batch = cohort->batch;
    size_t room = fdi_size_min(frame->stride, batch->share),
           inputs = cohort->problem->varying_count;
    size_t first = cohort->first_row = atomic_fetch_add(&batch->next, room);
    if (first >= batch->count)
        return false;
    size_t count = fdi_size_min(room, batch->count - first);
    for (size_t i = 0; i < inputs; i++)
        for (size_t lane = 0; lane < count; lane++)
            frame_row(frame, frame->inputs, i)[lane] = batch->inputs[(first + lane) * inputs + i];
    fdi_cohort_start(cohort, fdi_first_lanes(count));
    finish_early(cohort);
    fdi_cohort_check(cohort, cohort->states, FDI_CAUSE_INITIAL_VALUE);
    fdi_evaluate(&map->next.prelude, frame);
    fdi_evaluate(&map->peaks.prelude, frame);
    for (size_t i = 0; i < cohort->problem->peak_count; i++)
        fill_row(frame, frame_row(frame, map->peak_values, i), -INFINITY);
    return true;
}

static void track_peaks(fdi_map *map)
{
    const fdi_problem *problem = map->cohort.problem;
    fdi_frame *frame = &map->cohort.frame;
    fdi_evaluate(&map->peaks.body, frame);
    for (size_t i = 0; i < problem->peak_count; i++) {
        const double *values = frame_row(frame, map->peaks.outputs, i);
        double *best = frame_row(frame, map->peak_values, i),
               *when = frame_row(frame, map->peak_times, i);
        require_finite(&map->cohort, values, FDI_CAUSE_OUTPUT,
                       problem->names[problem->output_count + i]);
        FDI_EACH_VECTOR (at, frame->width) {
            VEC(when, at) =
                vec_select(VEC(values, at) > VEC(best, at), VEC(frame->time, at), VEC(when, at));
            VEC(best, at) = vec_max(VEC(values, at), VEC(best, at));
        }
    }
}

static void write_peaks(fdi_map *map)
{
    const fdi_problem *problem = map->cohort.problem;
    const fdi_frame *frame = &map->cohort.frame;
    for (size_t i = 0; i < problem->peak_count; i++)
        FDI_EACH_LANE (lane, frame->active) {
            double *peak = fdi_cohort_row(&map->cohort, lane) +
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
    fdi_cohort *cohort = &map->cohort;
    fdi_frame *frame = &cohort->frame;
    size_t visible = cohort->problem->model->visible_state_count;
    if ((frame->failed | frame->out_of_domain) &&
        !lanes_not_finite(frame, frame->states, cohort->states))
        frame->failed = frame->out_of_domain = 0;
    fdi_evaluate(&map->next.body, frame);
    copy_rows(frame, frame->states, map->next.outputs, cohort->states);
    cohort->time++;
    cohort->steps++;
    if (lanes_not_finite(frame, frame->states, visible))
        fdi_cohort_check(cohort, visible, FDI_CAUSE_SLOPE);
}

static void iterate_members(fdi_map *map)
{
    fdi_cohort *cohort = &map->cohort;
    const fdi_problem *problem = cohort->problem;
    for (; fdi_cohort_continues(cohort); step(map)) {
        fill_row(&cohort->frame, cohort->frame.time, cohort->time);
        if (problem->peak_count && cohort->time >= problem->times[0])
            track_peaks(map);
        while (problem->times[cohort->written] == cohort->time) {
            fdi_cohort_write(cohort);
            finish_early(cohort);
        }
        if (cohort->written == problem->time_count) {
            write_peaks(map);
            fdi_cohort_finish(cohort, cohort->frame.active);
            return;
        }
    }
}

void fdi_iterate(fdi_map *map)
{
    while (!map->cohort.is_stopped && start_next_members(map))
        iterate_members(map);
}
