/* The best ends so far, and the points that attain them. Every sample widens those that it can. */
#ifndef FDI_PROPAGATE_SEARCH_ENVELOPE_H
#define FDI_PROPAGATE_SEARCH_ENVELOPE_H

#include "base/compare.h"
#include "base/hash.h"
#include "base/memory.h"
#include "propagate/search/rows.h"

/* Of a point that no line has placed. */
#define FDI_BLUNT ((fdi_sharpness){1, 0})

/* One end of one output's range in one box. */
typedef struct fdi_end {
    uint32_t level, output;
    fdi_side side;
} fdi_end;

typedef struct fdi_envelope {
    const fdi_search_problem *problem;
    fdi_ranges *ranges;
    fdi_arena arena; /* for the whole search */
    const fdi_row_kernels *kernels;
    const uint32_t *groups;
    double *allowed;    /* by output: the error allowed, as of the latest fdi_envelope_nest */
    double *by_allowed; /* its reciprocal */
    double *missed;     /* by group: what finished searches may have left */
    size_t budget, point_capacity, sharpness_capacity;
    size_t nested_from; /* no level from this one inward has to take in the next */
    uint64_t random;
} fdi_envelope;

/* Whatever this returns, release the envelope's arena and the ranges afterwards. */
fdde_status fdi_envelope_open(fdi_envelope *envelope, const fdi_search_problem *problem,
                              fdi_ranges *ranges);

/* Offers the first `length` outputs at a point to the innermost box that holds it. */
fdde_status fdi_envelope_add_row(fdi_envelope *envelope, const double *point,
                                 fdi_sharpness sharpness, const double *row, size_t length);

/* Replaces an end by a better value. */
fdde_status fdi_envelope_set_end(fdi_envelope *envelope, fdi_end end, const double *point,
                                 fdi_sharpness sharpness, double value);

/* Carries the extremes of inner boxes outward, and brings the scales up to date. */
void fdi_envelope_nest(fdi_envelope *envelope);

/* Drops the points that attain nothing, and renumbers the rest. */
fdde_status fdi_envelope_compact(fdi_envelope *envelope);

/* True if these errors, by group, are within the tolerance. */
bool fdi_envelope_allows(const fdi_envelope *envelope, const double *errors);

/* In [0, 1), from a stream that is the same in every search. */
double fdi_envelope_random(fdi_envelope *envelope);

static inline size_t fdi_envelope_budget_left(const fdi_envelope *envelope)
{
    return envelope->budget - envelope->ranges->evaluations;
}

/* Notes that the budget has ended, and gives the status that unwinds the search. */
static inline fdde_status fdi_envelope_give_up(fdi_envelope *envelope)
{
    envelope->ranges->is_budget_spent = true;
    return FDDE_ERROR_NOT_CONVERGED;
}

/* At a fine tolerance, near ties and brief excursions matter that else would not. */
static inline bool fdi_is_fine(const fdi_search_problem *problem)
{
    return problem->tolerance < 3e-5;
}

/* Searches maximise a score, which is the value times this. */
static inline double fdi_side_sign(fdi_side side)
{
    return side == FDI_HIGH ? 1 : -1;
}

static inline size_t fdi_end_index(const fdi_envelope *envelope, fdi_end end)
{
    return fdi_ranges_index(envelope->ranges, end.level, end.side, end.output);
}

static inline fdi_end fdi_end_at(const fdi_ranges *ranges, size_t index)
{
    size_t row = index / ranges->output_count;
    return (fdi_end){(uint32_t)(row / 2), (uint32_t)(index % ranges->output_count), row % 2};
}

static inline double fdi_end_score(const fdi_envelope *envelope, fdi_end end)
{
    return fdi_side_sign(end.side) * envelope->ranges->ends[fdi_end_index(envelope, end)];
}

static inline size_t fdi_end_point_number(const fdi_envelope *envelope, fdi_end end)
{
    return envelope->ranges->attained_at[fdi_end_index(envelope, end)];
}

static inline const double *fdi_end_point(const fdi_envelope *envelope, fdi_end end)
{
    const fdi_ranges *ranges = envelope->ranges;
    return ranges->points + fdi_end_point_number(envelope, end) * ranges->dimension;
}

static inline fdi_sharpness fdi_end_sharpness(const fdi_envelope *envelope, fdi_end end)
{
    return envelope->ranges->sharpness[fdi_end_point_number(envelope, end)];
}

static inline void fdi_raise(double *largest, double value)
{
    *largest = fdi_larger(value, *largest);
}

static inline size_t fdi_envelope_random_below(fdi_envelope *envelope, size_t count)
{
    return (size_t)(fdi_envelope_random(envelope) * (double)count);
}

#endif
