#include "integrate/lockstep.h"

#include <math.h>

enum {
    NODES_PER_POLL = 20000
};

double *fdi_lockstep_rows(fdi_lockstep *block, size_t count)
{
    return fdi_arena_allocate(&block->arena, count, block->frame.stride * sizeof(double));
}

fdde_status fdi_lockstep_compile(fdi_lockstep *block, const fdi_ref *roots, size_t count,
                                 fdi_program *program)
{
    return fdi_program_compile(&block->problem->graph, roots, count, &block->frame, &block->arena,
                               program);
}

fdde_status fdi_lockstep_open(fdi_lockstep *block, const fdi_problem *problem, size_t stride)
{
    const fdde_model *model = problem->model;
    fdi_frame *frame = &block->frame;
    block->problem = problem;
    block->states = model->state_count;
    /* A callback may be slow, so with one every step is polled. */
    block->poll_interval = model->function_count ? 0 : NODES_PER_POLL / problem->graph.count;
    frame->stride = stride;
    frame->functions = model->functions;
    frame->time = fdi_lockstep_rows(block, 1);
    frame->states = fdi_lockstep_rows(block, model->state_count);
    frame->inputs = fdi_lockstep_rows(block, problem->varying_count);
    frame->variables = fdi_lockstep_rows(block, problem->row_count);
    if (block->arena.failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_lockstep_compile(block, problem->constants.items, problem->constants.count,
                                 &block->constants));
    return fdi_lockstep_compile(block, problem->outputs, problem->output_count, &block->outputs);
}

void fdi_lockstep_join(fdi_lockstep *block, fdi_batch *batch, size_t worker, fdi_team *team)
{
    block->batch = batch;
    block->worker = worker;
    block->team = team;
    block->frame.active = 0;
    block->frame.cancelled = false;
    fdi_lockstep_poll(block);
}

void fdi_lockstep_poll(fdi_lockstep *block)
{
    double start = block->problem->model->start_time;
    double done = (double)atomic_load(&block->batch->finished);
    if (block->frame.active && block->time > start)
        done += (double)fdi_lane_count(block->frame.active) * (block->time - start) /
                (fdi_problem_end_time(block->problem) - start);
    double fraction = fmin(done / (double)block->batch->count, 1 - 1e-9);
    block->until_poll = block->poll_interval;
    block->is_stopped =
        block->frame.cancelled || !fdi_team_continues(block->team, block->worker, fraction);
}

fdde_status fdi_lockstep_status(const fdi_lockstep *block)
{
    if (block->frame.cancelled)
        return FDI_FAIL(FDDE_ERROR_CANCELLED, "cancelled by a callback of the model");
    return FDDE_OK;
}

static void retire(fdi_lockstep *block, fdi_lanes lanes)
{
    block->frame.active &= ~lanes;
    atomic_fetch_add_explicit(&block->batch->finished, fdi_lane_count(lanes), memory_order_relaxed);
    atomic_fetch_add_explicit(&block->batch->evaluations, fdi_lane_count(lanes) * block->steps,
                              memory_order_relaxed);
}

void fdi_lockstep_fail(fdi_lockstep *block, fdi_lanes lanes, fdi_cause cause, const char *subject,
                       const double *values)
{
    const fdi_problem *problem = block->problem;
    const fdi_frame *frame = &block->frame;
    fdi_paths paths = block->batch->paths;
    lanes &= frame->active;
    FDI_EACH_LANE (lane, lanes) {
        fdi_cause blamed = fdi_has_lane(frame->failed, lane)          ? FDI_CAUSE_CALLBACK
                           : fdi_has_lane(frame->out_of_domain, lane) ? FDI_CAUSE_DOMAIN
                                                                      : cause;
        fdi_report report = fdi_report_of(blamed, block->time, block->steps, subject, values[lane],
                                          &frame->blame[lane]);
        report.path = paths.first + (block->first_row + lane) % paths.count;
        fdi_batch_report(block->batch, block->first_row + lane, &report);
        double *row = fdi_lockstep_row(block, lane);
        size_t unwanted = problem->time_count - fdi_lockstep_time_count(block, lane);
        size_t end = problem->row_length - unwanted * problem->column_count;
        for (size_t i = block->written * problem->column_count; i < end; i++)
            row[i] = NAN;
    }
    retire(block, lanes);
}

void fdi_lockstep_finish(fdi_lockstep *block, fdi_lanes lanes)
{
    fdi_report report = {.time = fdi_problem_end_time(block->problem), .steps = block->steps};
    FDI_EACH_LANE (lane, block->batch->reports ? lanes : 0)
        fdi_batch_report(block->batch, block->first_row + lane, &report);
    retire(block, lanes);
}
