/* One member's past at all the nodes of some panels. */
#include "integrate/kernel/history/history.h"
#include "integrate/kernel/integrals/panels.h"

/* Detail in the past below this share of the tolerance is the steps' own error. */
static const double NOISE_SHARE = 2e-3;

typedef struct extent {
    double low, high;
} extent;

static extent extent_of(const double *values)
{
    extent seen = {values[0], values[0]};
    for (size_t k = 1; k < FDI_PANEL_NODES; k++)
        seen = (extent){fdi_smaller(values[k], seen.low), fdi_larger(values[k], seen.high)};
    return seen;
}

/* A panel may end on a jump, and is then read on its own side of that. Gives the sides' extent. */
static extent find_sides(fdi_quadrature *self, const double *times)
{
    const fdi_block *block = self->block;
    double slack = lane_slack(block, block->frame.time[self->lane], self->lane);
    double latest = fdi_latest_side(block, self->lane);
    extent all = {INFINITY, -INFINITY};
    for (size_t first = 0; first < self->frame.width; first += FDI_PANEL_NODES) {
        extent seen = extent_of(times + first);
        double margin =
            fdi_smaller(slack + FDI_TIME_SLACK * fabs(seen.low) / 16, (seen.high - seen.low) / 2);
        double low = fmin(fmax(seen.low + margin, -DBL_MAX), latest),
               high = fmin(fmax(seen.high - margin, -DBL_MAX), latest);
        FDI_EACH_VECTOR (at, FDI_PANEL_NODES)
            VEC(self->sides, first + at) =
                vec_min(vec_max(VEC(times, first + at), vec_all(low)), vec_all(high));
        all = (extent){fdi_smaller(all.low, low), fdi_larger(all.high, seen.high)};
    }
    return all;
}

static void read_history(fdi_quadrature *self, const fdi_program *history, const double *times,
                         double *values)
{
    const fdi_block *block = self->block;
    fdi_frame *frame = &self->frame;
    vec start = vec_all(block->problem->model->start_time);
    fdi_lanes active = frame->active, before = 0;
    FDI_EACH_VECTOR (at, frame->width) {
        vec side = VEC(self->sides, at);
        VEC(frame->variables + FDI_ROW_HISTORY_TIME * frame->stride, at) =
            vec_min(start, VEC(times, at));
        VEC(frame->variables + FDI_ROW_HISTORY_SIDE * frame->stride, at) = side;
        before |= vec_lanes(side < start, at);
    }
    for (size_t i = 0; i < block->problem->varying_count; i++)
        fill_nodes(frame->inputs + i * frame->stride,
                   row_of(block, block->frame.inputs, i)[self->lane]);
    frame->active = before;
    fdi_evaluate(&history->prelude, frame);
    fdi_evaluate(&history->body, frame);
    frame->active = active;
    vec_copy_lanes(values, history->outputs, 1, frame->stride, frame->width, before);
}

/* Turns values into bounds on their noise: the rounding in them and in the time, and their error.
 */
static void bound_rounding(const fdi_quadrature *self, const double *times, double *values)
{
    double now = fabs(self->block->frame.time[self->lane]);
    double units = 1 + NOISE_SHARE * self->block->problem->options.rtol / DBL_EPSILON;
    for (size_t first = 0; first < self->frame.width; first += FDI_PANEL_NODES) {
        extent when = extent_of(times + first), what = extent_of(values + first);
        double blur = (now + fabs(when.low)) * (what.high - what.low) /
                      (when.high - when.low + DBL_EPSILON * now + DBL_MIN);
        FDI_EACH_VECTOR (at, FDI_PANEL_NODES)
            VEC(values, first + at) = units * vec_abs(VEC(values, first + at)) + blur;
    }
}

void fdi_look_up_nodes(fdi_frame *frame, uint32_t code, const double *times, double *values)
{
    fdi_quadrature *self = (fdi_quadrature *)frame;
    fdi_block *block = self->block;
    const fdi_lookup *lookup = &block->problem->lookups.items[code / FDI_ASPECTS];
    extent seen = find_sides(self, times);
    if (!fdi_may_read_between(block, lookup, self->lane, seen.low, seen.high)) {
        fill_nodes(values, NAN);
        return;
    }
    fdi_read_many(block, lookup, self->lane, frame->width, self->sides, times, values);
    if (self->histories[lookup->slot].outputs && seen.low < block->problem->model->start_time)
        read_history(self, &self->histories[lookup->slot], times, values);
    if (code % FDI_ASPECTS == FDI_ASPECT_ROUNDING)
        bound_rounding(self, times, values);
}
