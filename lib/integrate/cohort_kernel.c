#include "integrate/cohort_kernel.h"

void fdi_cohort_start(fdi_cohort *cohort, fdi_lanes lanes)
{
    fdi_frame *frame = &cohort->frame;
    size_t used = FDI_MAX_LANES - (size_t)__builtin_clzll(lanes);
    frame->width = (used + FDI_WIDTH - 1) / FDI_WIDTH * FDI_WIDTH;
    frame->active = lanes;
    frame->failed = frame->out_of_domain = 0;
    cohort->time = cohort->problem->model->start_time;
    cohort->steps = cohort->written = 0;
    fdi_evaluate(&cohort->constants.prelude, frame);
    fdi_evaluate(&cohort->outputs.prelude, frame);
    copy_rows(frame, frame->states, cohort->constants.outputs, cohort->states);
}

void fdi_cohort_check(fdi_cohort *cohort, size_t count, fdi_cause cause)
{
    for (size_t i = 0; i < count; i++)
        require_finite(cohort, frame_row(&cohort->frame, cohort->frame.states, i), cause,
                       cohort->problem->model->states[i].name);
}

static void write_columns(const fdi_cohort *cohort, size_t first, const double *rows, size_t count)
{
    const fdi_problem *problem = cohort->problem;
    double *values = fdi_cohort_row(cohort, 0) + cohort->written * problem->column_count + first;
    size_t stride = cohort->frame.stride, length = problem->row_length;
    fdi_lanes active = cohort->frame.active;
    if (count == 1) {
        FDI_EACH_LANE (lane, active)
            values[lane * length] = rows[lane];
        return;
    }
    FDI_EACH_LANE (lane, active)
        for (size_t i = 0; i < count; i++)
            values[lane * length + i] = rows[i * stride + lane];
}

void fdi_cohort_write(fdi_cohort *cohort)
{
    const fdi_problem *problem = cohort->problem;
    fdi_frame *frame = &cohort->frame;
    size_t visible = problem->model->visible_state_count;
    if (problem->output_count) {
        fill_row(frame, frame->time, problem->times[cohort->written]);
        fdi_evaluate(&cohort->outputs.body, frame);
        for (size_t i = 0; i < problem->output_count; i++)
            require_finite(cohort, frame_row(frame, cohort->outputs.outputs, i), FDI_CAUSE_OUTPUT,
                           problem->names[i]);
        write_columns(cohort, visible, cohort->outputs.outputs, problem->output_count);
    }
    write_columns(cohort, 0, frame->states, visible);
    cohort->written++;
}
