#include "integrate/cohort.h"

#include <math.h>

enum {
    NODES_PER_POLL = 20000
};

double *fdi_cohort_rows(fdi_cohort *cohort, size_t count)
{
    return fdi_arena_allocate(&cohort->arena, count, cohort->frame.stride * sizeof(double));
}

fdde_status fdi_cohort_compile(fdi_cohort *cohort, const fdi_ref *roots, size_t count,
                               fdi_program *program)
{
    return fdi_program_compile(&cohort->problem->graph, roots, count, &cohort->frame,
                               &cohort->arena, program);
}

fdde_status fdi_cohort_open(fdi_cohort *cohort, const fdi_problem *problem, size_t stride)
{
    const fdde_model *model = problem->model;
    fdi_frame *frame = &cohort->frame;
    cohort->problem = problem;
    cohort->states = model->state_count;
    /* A callback may be slow, so with one every step is polled. */
    cohort->poll_interval = model->function_count ? 0 : NODES_PER_POLL / problem->graph.count;
    frame->stride = stride;
    frame->functions = model->functions;
    frame->time = fdi_cohort_rows(cohort, 1);
    frame->states = fdi_cohort_rows(cohort, model->state_count);
    frame->inputs = fdi_cohort_rows(cohort, problem->varying_count);
    frame->variables = fdi_cohort_rows(cohort, problem->row_count);
    if (cohort->arena.failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_cohort_compile(cohort, problem->constants.items, problem->constants.count,
                               &cohort->constants));
    return fdi_cohort_compile(cohort, problem->outputs, problem->output_count, &cohort->outputs);
}

void fdi_cohort_join(fdi_cohort *cohort, fdi_batch *batch, size_t worker, fdi_team *team)
{
    cohort->batch = batch;
    cohort->worker = worker;
    cohort->team = team;
    cohort->frame.active = 0;
    cohort->frame.cancelled = false;
    fdi_cohort_poll(cohort);
}

void fdi_cohort_poll(fdi_cohort *cohort)
{
    double start = cohort->problem->model->start_time;
    double done = (double)atomic_load(&cohort->batch->finished);
    if (cohort->frame.active && cohort->time > start)
        done += (double)fdi_lane_count(cohort->frame.active) * (cohort->time - start) /
                (fdi_problem_end_time(cohort->problem) - start);
    double fraction = fmin(done / (double)cohort->batch->count, 1 - 1e-9);
    cohort->until_poll = cohort->poll_interval;
    cohort->is_stopped =
        cohort->frame.cancelled || !fdi_team_continues(cohort->team, cohort->worker, fraction);
}

fdde_status fdi_cohort_status(const fdi_cohort *cohort)
{
    if (cohort->frame.cancelled)
        return FDI_FAIL(FDDE_ERROR_CANCELLED, "cancelled by a callback of the model");
    return FDDE_OK;
}

static void retire(fdi_cohort *cohort, fdi_lanes lanes)
{
    cohort->frame.active &= ~lanes;
    atomic_fetch_add_explicit(&cohort->batch->finished, fdi_lane_count(lanes),
                              memory_order_relaxed);
    atomic_fetch_add_explicit(&cohort->batch->evaluations, fdi_lane_count(lanes) * cohort->steps,
                              memory_order_relaxed);
}

void fdi_cohort_fail(fdi_cohort *cohort, fdi_lanes lanes, fdi_cause cause, const char *subject,
                     const double *values)
{
    const fdi_problem *problem = cohort->problem;
    const fdi_frame *frame = &cohort->frame;
    fdi_paths paths = cohort->batch->paths;
    lanes &= frame->active;
    FDI_EACH_LANE (lane, lanes) {
        fdi_cause blamed = fdi_has_lane(frame->failed, lane)          ? FDI_CAUSE_CALLBACK
                           : fdi_has_lane(frame->out_of_domain, lane) ? FDI_CAUSE_DOMAIN
                                                                      : cause;
        fdi_report report = fdi_report_of(blamed, cohort->time, cohort->steps, subject,
                                          values[lane], &frame->blame[lane]);
        report.path = paths.first + (cohort->first_row + lane) % paths.count;
        fdi_batch_report(cohort->batch, cohort->first_row + lane, &report);
        double *row = fdi_cohort_row(cohort, lane);
        size_t unwanted = problem->time_count - fdi_cohort_time_count(cohort, lane);
        size_t end = problem->row_length - unwanted * problem->column_count;
        for (size_t i = cohort->written * problem->column_count; i < end; i++)
            row[i] = NAN;
    }
    retire(cohort, lanes);
}

void fdi_cohort_finish(fdi_cohort *cohort, fdi_lanes lanes)
{
    fdi_report report = {.time = fdi_problem_end_time(cohort->problem), .steps = cohort->steps};
    FDI_EACH_LANE (lane, cohort->batch->reports ? lanes : 0)
        fdi_batch_report(cohort->batch, cohort->first_row + lane, &report);
    retire(cohort, lanes);
}
