/* What a delayed derivative needs: a recorded derivative that is right, and echoes that last. */
#include "integrate/kernel/history/records.h"

/* Near the peaks of the error in a dense output's derivative, for the degrees 4 and 7 alike. */
static const double DEFECT_POINTS[] = {0.2, 0.85};
/* An error in the derivative comes back with every echo. */
static const double DEFECT_WEIGHT = 3;
/* Up to this many steps, every echo is stepped on, however faint. */
static const double CAREFREE_STEPS = 300;
/* A jump is faint if a step across it would err by less than this share of the tolerance. */
static const double FAINT_SHARE = 0.1;
/* Echoes may make fixed steps this many times as dense as they were set. */
static const double MOST_CROWDING = 8;
/* A delay is stuck on a jump if it crosses it so often within this share of the time. */
static const double STUCK_SHARE = 1e-9;
enum {
    STUCK_CROSSINGS = 20,
    MOST_SETTLINGS = 1000,
    RECENT_RECORDS = 16
};

void fdi_check_derivatives(fdi_block *block, fdi_lanes lanes)
{
    const fdi_problem *problem = block->problem;
    /* The stiff methods bound their own defect, which the fast modes would inflate here. */
    if (fdi_method_is_fixed(problem->method) || !(lanes &= ~block->implicit))
        return;
    block->evaluations += FDI_COUNT(DEFECT_POINTS) * fdi_lane_count(lanes);
    for (size_t k = 0; k < FDI_COUNT(DEFECT_POINTS); k++) {
        FDI_EACH_VECTOR (at, block->frame.width)
            VEC(block->theta, at) = vec_all(DEFECT_POINTS[k]);
        fdi_probe(block, &block->equations, lanes);
        for (size_t i = 0; i < problem->neutral_states.count; i++) {
            size_t state = problem->neutral_states.items[i];
            const double *dense = row_of(block, block->dense, state * block->degree);
            FDI_EACH_VECTOR (at, block->frame.width) {
                size_t place = state * block->frame.stride + at;
                vec change = vec_all(0), error = VEC(block->error, at);
                for (size_t power = block->degree; power > 0; power--)
                    change = change * DEFECT_POINTS[k] +
                             (double)power * VEC(dense, (power - 1) * block->frame.stride + at);
                vec defect = change - VEC(block->step, at) * VEC(block->equations.outputs, place);
                vec share = DEFECT_WEIGHT * vec_abs(defect) /
                            allowed_error(block, VEC(block->new_state, place), place);
                VEC(block->error, at) =
                    vec_select(vec_mask_of(lanes, at) & (share > error), share, error);
            }
        }
    }
}

static fdi_lanes unsettled(const fdi_block *block, fdi_lanes lanes)
{
    fdi_lanes moving = 0;
    for (size_t i = 0; i < block->states; i++) {
        FDI_EACH_VECTOR (at, block->frame.width) {
            vec rhs = VEC(row_of(block, block->equations.outputs, i), at);
            vec change = rhs - VEC(row_of(block, block->rhs, i), at);
            moving |= vec_lanes(vec_abs(change) > FDI_TIME_SLACK * vec_abs(rhs), at);
        }
    }
    return moving & lanes;
}

void fdi_settle_derivatives(fdi_block *block, fdi_lanes lanes)
{
    fdi_history *self = block->history;
    for (int done = 0; (lanes &= self->instant) && done < MOST_SETTLINGS; done++) {
        self->settling = lanes;
        self->instant = 0;
        run_program(block, &block->equations, lanes);
        fdi_lanes moving = unsettled(block, lanes);
        vec_copy_lanes(block->rhs, block->equations.outputs, block->states, block->frame.stride,
                       block->frame.width, lanes);
        lanes = moving;
    }
    self->settling = 0;
}

static double recent_step(const fdi_block *block, size_t lane)
{
    const fdi_past *past = &block->history->lanes[lane].past;
    size_t count = fdi_size_min(past->count - 1, RECENT_RECORDS);
    const double *record = past->records + (past->count - count) * past->record_length;
    return count ? (block->time[lane] - record[FDI_RECORD_START]) / (double)count : INFINITY;
}

/* What the first two derivatives of a record add to a state over a step from `time`. */
static void taylor_terms(const fdi_block *block, const double *record, size_t slot, double time,
                         double step, double *terms)
{
    const double *coefficients = record + FDI_RECORD_COEFFICIENTS + slot * (block->degree + 1);
    double theta = (time - record[FDI_RECORD_START]) * record[FDI_RECORD_RATE];
    double value = 0, slope = 0, curvature = 0, length = step * record[FDI_RECORD_RATE];
    for (size_t power = block->degree + 1; power-- > 0;) {
        curvature = curvature * theta + slope;
        slope = slope * theta + value;
        value = value * theta + coefficients[power];
    }
    terms[0] = slope * length;
    terms[1] = curvature * length * length;
}

/* Whether the derivative that a lookup reads has no jump or corner to speak of at this time. */
static bool is_faint(const fdi_block *block, size_t lane, const fdi_lookup *lookup, double time,
                     double step)
{
    const fdi_past *past = &block->history->lanes[lane].past;
    double slack = lane_slack(block, block->time[lane], lane), before[2], after[2];
    const double *left = fdi_past_find(past, time - slack),
                 *right = fdi_past_find(past, time + slack);
    if (left == past->records || left == right)
        return left == right && left != past->records;
    taylor_terms(block, left, lookup->slot, time, step, before);
    taylor_terms(block, right, lookup->slot, time, step, after);
    size_t place =
        block->problem->remembered.items[lookup->slot].state * block->frame.stride + lane;
    const fdde_options *options = &block->problem->options;
    double allowed = options->rtol * fmax(fabs(block->state[place]), block->floor[place]) +
                     fmax(options->atol, 0);
    return fabs(after[0] - before[0]) + fabs(after[1] - before[1]) < FAINT_SHARE * allowed;
}

/*
 * With several delays the echoes multiply without end, and with a short one they hold the steps
 * back for ever. But they also fade, and a faint one grows smoother as if it were not neutral.
 */
bool fdi_echoes_fade(const fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    if (block->steps[lane] < CAREFREE_STEPS)
        return false;
    double step = recent_step(block, lane);
    if (MOST_CROWDING * step < problem->options.step)
        return true;
    for (size_t i = 0; i < problem->lookups.count; i++) {
        const fdi_lookup *lookup = &problem->lookups.items[i];
        if (lookup->is_neutral && problem->delays.items[lookup->delay].is_neutral &&
            problem->delays.items[lookup->delay].is_constant &&
            !is_faint(block, lane, lookup, block->time[lane] - fdi_lags(block, lookup->delay)[lane],
                      step))
            return false;
    }
    return true;
}

static void count_crossing(const fdi_block *block, size_t lane, double origin)
{
    fdi_lane_history *member = &block->history->lanes[lane];
    double now = block->time[lane];
    if (member->crossings == 0 || origin != member->crossed ||
        now - member->crossed_since > STUCK_SHARE * (fabs(now) + fabs(origin))) {
        member->crossed = origin;
        member->crossed_since = now;
        member->crossings = 0;
    }
    member->crossings++;
}

void fdi_retire_ceased(fdi_block *block)
{
    FDI_EACH_LANE (lane, block->active)
        if (block->history->lanes[lane].crossings >= STUCK_CROSSINGS)
            fdi_retire(block, lane, FDI_CAUSE_CEASED, NULL, block->history->lanes[lane].crossed);
}

int fdi_order_of_echo(const fdi_block *block, size_t delay, size_t lane, fdi_breakpoint origin)
{
    const fdi_problem *problem = block->problem;
    if (!problem->delays.items[delay].is_neutral)
        return origin.order + 1;
    if (origin.order <= FDI_ORDER_SWITCH)
        count_crossing(block, lane, origin.time);
    if (origin.order == FDI_ORDER_JUMP)
        return FDI_ORDER_SWITCH;
    bool fades = block->steps[lane] >= CAREFREE_STEPS;
    double step = fmax(recent_step(block, lane), block->step[lane]);
    for (size_t i = 0; fades && i < problem->lookups.count; i++) {
        const fdi_lookup *lookup = &problem->lookups.items[i];
        if (lookup->is_neutral && lookup->delay == delay)
            fades = is_faint(block, lane, lookup, origin.time, step);
    }
    return origin.order + fades;
}
