/*
 * Writes the states at the output times within a step. A vector holds the next time of each of its
 * lanes, or, where a step spans many times, several of one lane. The bits are the same either way.
 */
#include "integrate/kernel/output/output.h"
#include "integrate/kernel/output/workspace.h"

/* This many sums advance together, so that none waits on its own last product. */
enum {
    TOGETHER = 4
};

/* A copy on the stack need not be read again after each store. */
typedef struct layout {
    size_t degree, states, columns, stride;
    const double *starts, *dense;
    bool is_one_lane;
} layout;

FDI_INLINE vec term_at(const layout *l, const double *rows, size_t row)
{
    return l->is_one_lane ? vec_all(rows[row * l->stride]) : VEC(rows, row * l->stride);
}

FDI_INLINE void find_states(const layout *l, size_t first, size_t count, vec theta, vec *sums)
{
    const double *dense = l->dense + first * l->degree * l->stride;
    FDI_EACH_OF (k, count)
        sums[k] = term_at(l, dense, (k + 1) * l->degree - 1);
    FDI_EACH_OF (lower, l->degree - 1)
        FDI_EACH_OF (k, count)
            sums[k] = vec_fma(sums[k], theta, term_at(l, dense, (k + 1) * l->degree - 2 - lower));
    FDI_EACH_OF (k, count)
        sums[k] = vec_fma(sums[k], theta, term_at(l, l->starts, first + k));
}

FDI_INLINE void write_group(const layout *l, size_t first, size_t count, vec theta,
                            double *const *rows, size_t place)
{
    vec sums[TOGETHER];
    find_states(l, first, count, theta, sums);
    FDI_EACH_OF (k, count / 2)
        vec_scatter_pair(sums[2 * k], sums[2 * k + 1], rows, place + first + 2 * k);
    if (count % 2)
        vec_scatter(sums[count - 1], rows, place + first + count - 1);
}

/* Each element of `theta` has its own row. */
FDI_INLINE void write_vector(const layout *l, vec theta, double *const *rows, size_t place)
{
    size_t first = 0;
    for (; first + TOGETHER <= l->states; first += TOGETHER)
        write_group(l, first, TOGETHER, theta, rows, place);
    switch (l->states - first) {
    case 1: write_group(l, first, 1, theta, rows, place); break;
    case 2: write_group(l, first, 2, theta, rows, place); break;
    case 3: write_group(l, first, 3, theta, rows, place); break;
    default: break;
    }
}

FDI_INLINE layout from_lane(layout l, size_t lane, bool is_one_lane)
{
    l.starts += lane;
    l.dense += lane;
    l.is_one_lane = is_one_lane;
    return l;
}

/*
 * Writes whole vectors of one lane's times: what lands beyond the step is written again later.
 * Returns false if it had to leave the end of the row.
 */
FDI_INLINE bool write_along(layout l, fdi_block *block, size_t lane, double limit)
{
    fdi_output *output = block->output;
    const double *times = output->time[lane];
    double *values = output->values[lane], *end = output->end[lane];
    double start = block->time[lane], rate = block->rate[lane];
    size_t length = FDI_WIDTH * l.columns;
    /* A copy of a lone state's terms stays in registers. */
    double terms[FDI_HIGH_SERIES_ORDER + 1];
    if (__builtin_constant_p(l.states) && l.states == 1) {
        FDI_EACH_OF (power, l.degree + 1)
            terms[power] = power ? l.dense[(power - 1) * l.stride] : *l.starts;
        l = (layout){l.degree, 1, l.columns, 1, terms, terms + 1, true};
    }
    bool is_done = false;
    while ((size_t)(end - values) >= length) {
        vec some = vec_load_unaligned(times), theta = (some - start) * rate, sum;
        double *rows[FDI_WIDTH];
        FDI_EACH_OF (k, FDI_WIDTH)
            rows[k] = values + k * l.columns;
        __builtin_prefetch(values + FDI_PREFETCH_VALUES, 1);
        if (l.columns == 1) {
            find_states(&l, 0, 1, theta, &sum);
            *(vec_unaligned *)values = sum;
        } else {
            write_vector(&l, theta, rows, 0);
        }
        if (!(times[FDI_WIDTH] < limit)) {
            size_t due = fdi_lane_count(vec_lanes(some < limit, 0));
            times += due;
            values += due * l.columns;
            is_done = true;
            break;
        }
        times += FDI_WIDTH;
        values += length;
    }
    output->time[lane] = times;
    output->values[lane] = values;
    output->next_output[lane] = values < end ? *times : INFINITY;
    return is_done;
}

#if FDI_WIDTH > 1
/*
 * Writes while any lane has a time due, which saves masks: what a lane gets too early is written
 * again later. Returns true if it had to stop at the end of a row. No lane may have more than
 * FDI_TIMES_AHEAD times due.
 */
FDI_INLINE bool write_across(layout l, fdi_block *block, size_t at, vec limit)
{
    fdi_output *output = block->output;
    vec time = VEC(output->next_output, at), next = time;
    vec_mask is_due = time < limit, count = {0};
    if (!vec_lanes(is_due, 0))
        return false;
    vec_mask place = vec_addresses(output->values + at), end = vec_addresses(output->end + at);
    vec_mask length = (vec_mask){0} + (int64_t)(l.columns * sizeof(double));
    vec_mask room = (is_due & (end - place - length)) | (~is_due & INT64_MAX);
    vec_mask discarded = (vec_mask){0} + (intptr_t)output->discarded;
    double *rows[FDI_WIDTH];
    vec_set_addresses(rows, (is_due & place) | (~is_due & discarded));
    const double *times[FDI_WIDTH];
    FDI_EACH_OF (k, FDI_WIDTH)
        times[k] = output->time[at + k];
    vec start = VEC(block->time, at), rate = VEC(block->rate, at);
    size_t done = 0;
    do {
        if (l.columns > FDI_CACHE_LINE_VALUES / 2 || done % 2 == 0)
            FDI_EACH_OF (k, FDI_WIDTH)
                __builtin_prefetch(rows[k] + done * l.columns + FDI_PREFETCH_VALUES, 1);
        write_vector(&l, (time - start) * rate, rows, done * l.columns);
        count -= is_due;
        place += is_due & length;
        room -= length;
        time = vec_gather(times, ++done);
        next = vec_select(is_due, time, next);
        is_due &= time < limit;
    } while (vec_lanes(is_due, 0) && !vec_lanes(room < 0, 0));
    vec_set_addresses(output->values + at, place);
    vec_set_addresses(output->time + at,
                      vec_addresses(output->time + at) + count * (int64_t)sizeof(double));
    VEC(output->next_output, at) = vec_select(place == end, vec_all(INFINITY), next);
    return vec_lanes(is_due, 0);
}
#endif

FDI_INLINE void write_lanes(layout l, fdi_block *block, fdi_lanes lanes, const double *limits)
{
    fdi_lanes along = lanes;
    if (FDI_WIDTH > 1 && fdi_lane_count(lanes) > 1) {
        /* A single column needs no transposing, so its own vectors pay sooner. */
        size_t ahead = l.columns == 1 ? FDI_WIDTH / 2 : FDI_TIMES_AHEAD;
        fdi_lanes crowded = 0;
        FDI_EACH_VECTOR (at, block->frame.width)
            crowded |= vec_lanes(vec_gather(block->output->time + at, ahead) < VEC(limits, at), at);
        along &= crowded;
    }
    FDI_EACH_LANE (lane, along)
        if (write_along(from_lane(l, lane, true), block, lane, limits[lane]))
            lanes &= ~fdi_lane(lane);
#if FDI_WIDTH > 1
    FDI_EACH_LANE (at, vec_vectors_of(lanes)) {
        vec limit = vec_select(vec_mask_of(lanes, at), VEC(limits, at), vec_all(-INFINITY));
        while (write_across(from_lane(l, at, false), block, at, limit))
            continue;
    }
#endif
}

FDI_INLINE layout with_sizes(layout l, size_t stride, size_t states, size_t columns)
{
    return (layout){l.degree, states, columns, stride, l.starts, l.dense, false};
}

FDI_INLINE void write_states(size_t degree, fdi_block *block, fdi_lanes lanes, const double *limits)
{
    layout l = {.degree = degree,
                .states = block->states,
                .columns = block->problem->column_count,
                .stride = block->frame.stride,
                .starts = block->state,
                .dense = block->dense};
    /* The commonest layouts get copies with their sizes built in. */
    size_t usual = FDI_WIDTH == 8 ? FDI_MAX_LANES : FDI_USUAL_LANES;
    if (FDI_WIDTH == 1 || !__builtin_constant_p(degree) || l.stride != usual)
        write_lanes(l, block, lanes, limits);
    else if (l.columns == 1)
        write_lanes(with_sizes(l, usual, 1, 1), block, lanes, limits);
    else if (l.columns == 2 && l.states == 2)
        write_lanes(with_sizes(l, usual, 2, 2), block, lanes, limits);
    else if (l.columns == 3 && l.states == 3)
        write_lanes(with_sizes(l, usual, 3, 3), block, lanes, limits);
    else if (l.columns == 4 && l.states == 4)
        write_lanes(with_sizes(l, usual, 4, 4), block, lanes, limits);
    else
        write_lanes(with_sizes(l, usual, l.states, l.columns), block, lanes, limits);
}

void fdi_write_states(fdi_block *block, fdi_lanes lanes, const double *limits)
{
    if (block->degree == FDI_LOW_SERIES_ORDER)
        write_states(FDI_LOW_SERIES_ORDER, block, lanes, limits);
    else if (block->degree == FDI_HIGH_SERIES_ORDER)
        write_states(FDI_HIGH_SERIES_ORDER, block, lanes, limits);
    else
        FDI_WITH_DEGREE(block, write_states, block, lanes, limits);
}
