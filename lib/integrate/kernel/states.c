/*
 * Writes the states at the output times within a step, a vector of one member's times at once.
 * Whole vectors save branches: what lands beyond the step is written again later.
 */
#include "integrate/kernel/kernel.h"

enum {
    GROUP = FDI_WIDTH == 1 ? 1 : 4 /* the states that are stored together */
};

/* What is the same for all lanes. A copy on the stack need not be read again after each store. */
typedef struct layout {
    size_t degree, states, columns, stride;
    const double *times, *starts, *dense;
} layout;

FDI_INLINE vec state_at(const layout *l, size_t state, size_t lane, vec theta)
{
    const double *terms = l->dense + state * l->degree * l->stride + lane;
    vec sum = vec_all(terms[(l->degree - 1) * l->stride]);
    FDI_UNROLL
    for (size_t power = l->degree - 1; power-- > 0;)
        sum = vec_fma(sum, theta, vec_all(terms[power * l->stride]));
    return vec_fma(sum, theta, vec_all(l->starts[state * l->stride + lane]));
}

/* Stores the first `count` states from `first` on, and rubbish for the rest of the group. */
FDI_INLINE void write_group(const layout *l, size_t first, size_t count, size_t lane, vec theta,
                            double *values)
{
    vec group[GROUP];
    FDI_UNROLL
    for (size_t k = 0; k < GROUP; k++)
        group[k] = k < count ? state_at(l, first + k, lane, theta) : theta;
#if FDI_WIDTH == 1
    values[first] = group[0];
#else
    vec_scatter_fours(group, values + first, l->columns);
#endif
}

/* May spoil the time after the last one. The rubbish of each group is covered by the one before. */
FDI_INLINE void write_vector(const layout *l, size_t lane, vec theta, double *values)
{
    for (size_t ahead = 0; ahead < FDI_WIDTH * l->columns; ahead += FDI_CACHE_LINE_VALUES)
        __builtin_prefetch(values + FDI_PREFETCH_VALUES + ahead, 1);
    if (l->columns == 1) {
        *(vec_unaligned *)values = state_at(l, 0, lane, theta);
        return;
    }
    size_t first = l->states / GROUP * GROUP;
    if (first < l->states)
        write_group(l, first, l->states - first, lane, theta, values);
    for (; first > 0; first -= GROUP)
        write_group(l, first - GROUP, GROUP, lane, theta, values);
}

static void write_last(layout l, size_t lane, vec theta, double *values, size_t count)
{
    for (size_t state = 0; state < l.states; state++) {
        vec sums = state_at(&l, state, lane, theta);
        for (size_t k = 0; k < count; k++)
            values[k * l.columns + state] = VEC_LANE(sums, k);
    }
}

FDI_INLINE layout with_sizes(layout l, size_t stride, size_t columns)
{
    l.stride = stride;
    l.columns = columns;
    return l;
}

FDI_INLINE void write_lanes(layout sizes, fdi_block *block, fdi_lanes lanes, const double *limits)
{
    const layout *l = &sizes;
    fdi_member *members = block->members;
    const double *starts = block->time, *rates = block->rate;
    double *next_output = block->next_output;
    FDI_EACH_LANE (lane, lanes) {
        size_t index = members[lane].written, count = members[lane].time_count;
        double *values = members[lane].row + index * l->columns;
        double start = starts[lane], rate = rates[lane], limit = limits[lane];
        vec times;
        for (;; index += FDI_WIDTH, values += FDI_WIDTH * l->columns) {
            times = vec_load_unaligned(l->times + index);
            if (index + FDI_WIDTH >= count) {
                write_last(*l, lane, (times - start) * rate, values, count - index);
                break;
            }
            write_vector(l, lane, (times - start) * rate, values);
            if (!(l->times[index + FDI_WIDTH] < limit))
                break;
        }
        index += fdi_lane_count(vec_lanes(times < limit, 0));
        members[lane].written = fdi_size_min(index, count);
        next_output[lane] = index < count ? l->times[index] : INFINITY;
    }
}

FDI_INLINE void write_states(size_t degree, fdi_block *block, fdi_lanes lanes, const double *limits)
{
    const fdi_problem *problem = block->problem;
    layout l = {.degree = degree,
                .states = block->states,
                .columns = problem->column_count,
                .stride = block->frame.stride,
                .times = problem->times,
                .starts = block->state,
                .dense = block->dense};
    /* The commonest layouts get copies with their sizes built in. */
    size_t usual = FDI_WIDTH == 8 ? FDI_MAX_LANES : FDI_USUAL_LANES;
    if (l.stride == usual && l.columns == 1)
        write_lanes(with_sizes(l, usual, 1), block, lanes, limits);
    else if (l.stride == usual)
        write_lanes(with_sizes(l, usual, l.columns), block, lanes, limits);
    else
        write_lanes(l, block, lanes, limits);
}

void fdi_write_states(fdi_block *block, fdi_lanes lanes, const double *limits)
{
    FDI_WITH_DEGREE(block, write_states, block, lanes, limits);
}
