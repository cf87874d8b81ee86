/* Every few steps Gram-Schmidt takes out the growth of the perturbations (Benettin and others). */
#include "integrate/sensitivity/growth.h"

#include "integrate/kernel/history/history.h"
#include "integrate/kernel/stiff/stiff.h"
#include "integrate/kernel/tangents/tangents.h"
#include "integrate/kernel/tangents/workspace.h"
#include "numeric/sort.h"

/* Of a perturbation, in the units of the states. Beside this no absolute tolerance counts. */
static const double LENGTH = 0x1p64;
/* With less than this share left by the others, a perturbation is their rounding error. */
static const double COLLAPSE = 1e-12;
/* A present that is this far below its own past is about to underflow. */
static const double LEAST_PRESENT = 1e-200;
static const double SMALLEST_UNIT = 1e-100;
/* Each part of a perturbation is held to this share of the largest. */
static const double SHARE_OF_LARGEST = 0.1;

/* Steps between measurements. A long past makes them dear, but the lengths must not overflow. */
enum {
    LONE_INTERVAL = 8,
    LONGEST_INTERVAL = 64,
    MEASUREMENTS_PER_LAG = 4,
    MEASUREMENTS_PER_SPAN = 4
};

static fdi_growth *growth_of(const fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    return fdi_growth_of(block->batch->rows, problem->row_length, block->members[lane],
                         problem->perturbation_count);
}

static double *part_of(const fdi_block *block, double *rows, size_t lane, size_t direction)
{
    return row_of(block, rows, fdi_tangent_state(block->problem, direction, 0)) + lane;
}

/* A state's unit is its largest size in the transient. Later it is fixed, or growth would hide. */
static void update_units(fdi_block *block, size_t lane)
{
    const fdde_options *options = &block->problem->options;
    for (size_t i = 0; i < block->problem->own_states; i++) {
        double size = fdi_larger(fabs(row_of(block, block->state, i)[lane]),
                                 row_of(block, block->floor, i)[lane] / FDI_FLOOR_FRACTION);
        double *unit = &row_of(block, block->tangents->peaks, i)[lane];
        *unit = fdi_larger(fdi_larger(size, options->atol / options->rtol), *unit);
        *unit = *unit > 0 ? fdi_larger(*unit, SMALLEST_UNIT) : 1;
        row_of(block, block->tangents->weights, i)[lane] = 1 / (LENGTH * *unit);
    }
}

static double product(const fdi_block *block, size_t lane, size_t first, size_t second)
{
    const double *a = part_of(block, block->state, lane, first),
                 *b = part_of(block, block->state, lane, second);
    const double *weights = block->tangents->weights + lane;
    double sum = 0;
    for (size_t i = 0, at = 0; i < block->problem->own_states; i++, at += block->frame.stride)
        sum += (weights[at] * a[at]) * (weights[at] * b[at]);
    if (block->problem->delays.count)
        sum += fdi_past_product(block, lane, first, second, weights);
    return sum;
}

/* A perturbation has also moved the times of the jumps that the delays will bring back. */
static void mix_origins(fdi_block *block, size_t lane, fdi_mixing mixing)
{
    const fdi_origins *past = &block->tangents->origins[lane];
    size_t length = 1 + block->problem->perturbation_count;
    size_t first = fdi_lower_bound(past->items, past->count, length * sizeof(double),
                                   fdi_earliest_needed(block, lane));
    if (first == past->count)
        return;
    double *shifts = past->items + first * length + 1;
    fdi_mix(mixing, shifts + mixing.to, shifts + mixing.from, past->count - first, length);
}

static void mix(fdi_block *block, size_t lane, fdi_mixing mixing)
{
    double *rows[] = {block->state, block->rhs};
    for (size_t i = 0; i < FDI_COUNT(rows); i++)
        fdi_mix(mixing, part_of(block, rows[i], lane, mixing.to),
                part_of(block, rows[i], lane, mixing.from), block->problem->own_states,
                block->frame.stride);
    if (block->problem->delays.count) {
        fdi_mix_past(block, lane, mixing);
        mix_origins(block, lane, mixing);
    }
    if (block->stiff)
        fdi_mix_prediction(block, lane, mixing);
}

/* Gives the length that those before it leave of perturbation k, or 0 if it has collapsed. */
static double orthonormalise(fdi_block *block, size_t lane, size_t k)
{
    double whole = sqrt(product(block, lane, k, k)), length = whole;
    /* A second pass removes the rounding error of a first that took most of it away. */
    for (int pass = 0; pass < 2 && k > 0 && (pass == 0 || length < 0.01 * whole); pass++) {
        for (size_t j = 0; j < k; j++)
            mix(block, lane, (fdi_mixing){k, j, 1, -product(block, lane, k, j)});
        length = sqrt(product(block, lane, k, k));
    }
    /* Sliding projects a perturbation between measurements, when its length was 1. */
    bool is_projected = block->problem->sliding && !block->problem->delays.count;
    double kept = length > COLLAPSE * (is_projected ? fmax(whole, 1) : whole) ? 1 / length : 0;
    mix(block, lane, (fdi_mixing){k, k, kept, 0});
    return kept > 0 || !isfinite(whole) ? length : 0;
}

/* A direction that lies in no subspace that a model is likely to keep. */
static void renew(fdi_block *block, size_t lane, size_t k)
{
    for (size_t i = 0; i < block->problem->own_states; i++) {
        size_t state = fdi_tangent_state(block->problem, k, i);
        double angle = (double)((i + 1) * (i + 1) * (k + 1) + k);
        row_of(block, block->state, state)[lane] =
            (0.5 + sin(angle)) / row_of(block, block->tangents->weights, i)[lane];
        if (block->problem->delays.count)
            fdi_straighten_past(block, lane, state, cos(angle + block->steps[lane]));
    }
    block->stale |= fdi_lane(lane);
    fdi_discard_prediction(block, fdi_lane(lane));
    orthonormalise(block, lane, k);
}

static bool nears_underflow(const fdi_block *block, size_t lane, size_t k)
{
    const double *part = part_of(block, block->state, lane, k);
    double largest = 0;
    for (size_t i = 0, at = 0; i < block->problem->own_states; i++, at += block->frame.stride)
        largest = fdi_larger(fabs(part[at]) * block->tangents->weights[at + lane], largest);
    return largest > 0 && largest < LEAST_PRESENT;
}

/* The logarithm of the length rises in a straight line from one measurement to the next. */
static void record_rise(const fdi_problem *problem, fdi_perturbation *record, double from,
                        double to, double rise)
{
    double span = fdi_growth_span(problem->times), start = problem->times[0];
    double first = fdi_smaller(fdi_larger((from - start) / span, 0), FDI_GROWTH_SPANS);
    for (size_t i = (size_t)first; i < FDI_GROWTH_SPANS; i++) {
        double low = fdi_larger(from, start + (double)i * span);
        double high = fdi_smaller(to, start + (double)(i + 1) * span);
        if (low >= to)
            break;
        double slope = rise / (to - from), length = high - low, middle = (low + high) / 2;
        double mean = record->log_length + slope * (middle - from);
        double place = (middle - start) / span - (double)i;
        double later = place * mean + slope * length * length / (12 * span);
        record->means[i] += length / span * (mean - later);
        record->means[i + 1] += length / span * later;
    }
    record->log_length += rise;
}

static void measure(fdi_block *block, size_t lane, fdi_growth *growth)
{
    const fdi_problem *problem = block->problem;
    double now = block->time[lane], steps = block->steps[lane];
    bool counts = now > problem->times[0];
    if (!counts) {
        update_units(block, lane);
        growth->transient_steps = steps;
    }
    growth->longest_lag = problem->delays.count ? fdi_longest_lag(block, lane) : 0;
    for (size_t k = 0; k < problem->perturbation_count; k++) {
        fdi_perturbation *record = &growth->perturbations[k];
        double length = orthonormalise(block, lane, k);
        if (length == 0)
            renew(block, lane, k);
        /* A short past has no room yet for many directions. */
        bool has_room = !problem->delays.count || steps > (double)(4 * k);
        record->collapses += counts && length == 0 && has_room;
        growth->range_errors += !isfinite(length) || nears_underflow(block, lane, k);
        if (counts)
            record_rise(problem, record, growth->time, now, length > 0 ? log(length) : 0);
    }
    growth->time = now;
    growth->steps = steps;
}

static bool is_due(const fdi_block *block, size_t lane, const fdi_growth *growth)
{
    const fdi_problem *problem = block->problem;
    double steps = block->steps[lane] - growth->steps, time = block->time[lane] - growth->time;
    if (block->steps[lane] == 0 || steps >= LONGEST_INTERVAL ||
        time * MEASUREMENTS_PER_SPAN >= fdi_growth_span(problem->times))
        return true;
    if (time == 0 || (problem->perturbation_count == 1 && steps < LONE_INTERVAL))
        return false;
    return !problem->delays.count || time * MEASUREMENTS_PER_LAG >= growth->longest_lag;
}

/* Parts are compared in their states' units and in their present sizes, and the stricter holds. */
static void set_floors(fdi_block *block, size_t direction, vec_mask mask, size_t at)
{
    size_t own = block->problem->own_states, stride = block->frame.stride;
    const double *parts = part_of(block, block->state, at, direction);
    double *floors = part_of(block, block->floor, at, direction);
    vec in_units = vec_all(0), in_sizes = vec_all(0);
    for (size_t i = 0; i < own; i++) {
        vec part = vec_abs(VEC(parts, i * stride));
        in_units = vec_max(part * VEC(block->tangents->weights, i * stride + at), in_units);
        in_sizes = vec_max(part / fdi_size_of_state(block, i, at), in_sizes);
    }
    for (size_t i = 0; i < own; i++) {
        vec unit = LENGTH * VEC(block->tangents->peaks, i * stride + at);
        vec floor =
            SHARE_OF_LARGEST * vec_min(in_units * unit, in_sizes * fdi_size_of_state(block, i, at));
        floor = vec_select(in_units > 0, vec_max(floor, SMALLEST_UNIT * in_units * unit),
                           FDI_FLOOR_FRACTION * unit);
        VEC(floors, i * stride) = vec_select(mask, floor, VEC(floors, i * stride));
    }
}

void fdi_follow_growth(fdi_block *block, fdi_lanes lanes)
{
    size_t count = block->problem->perturbation_count;
    FDI_EACH_LANE (lane, lanes) {
        fdi_growth *growth = growth_of(block, lane);
        if (is_due(block, lane, growth))
            measure(block, lane, growth);
    }
    FDI_EACH_LANE (at, vec_vectors_of(lanes))
        for (size_t k = 0; k < count; k++)
            set_floors(block, k, vec_mask_of(lanes, at), at);
}

void fdi_start_growth(fdi_block *block, size_t lane)
{
    size_t length = fdi_growth_length(block->problem->perturbation_count);
    fdi_growth *growth = memset(growth_of(block, lane), 0, length * sizeof(double));
    growth->time = block->problem->model->start_time;
}
