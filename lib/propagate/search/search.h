/* The ranges of many outputs of one function over nested boxes. It knows nothing of models. */
#ifndef FDI_PROPAGATE_SEARCH_SEARCH_H
#define FDI_PROPAGATE_SEARCH_SEARCH_H

#include "base/memory.h"
#include "base/progress.h"
#include "fuzzy/side.h"

#include <fuzzydde/library.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    FDI_SEARCH_MAX_DIMENSION = 64,
    FDI_REVIEWED_POINTS = 8
};

/* Of the support. A peak that needed samples this close is too sharp for gradients to tell much. */
#define FDI_SHARP_SPACING 1e-3

/* Where jumps can occur, an unresolved gap of a millionth of the support is taken to hold one. */
#define FDI_JUMP_SPACING 0x1p-20

/* Fills `rows`, [point][output], for `points`, [point][axis]. A row depends on its point alone. */
typedef fdde_status (*fdi_batch_fn)(void *context, const double *points, size_t count, double *rows,
                                    fdi_progress *progress);

/* The same, where only the first `lengths[point]` outputs of each row are needed. */
typedef fdde_status (*fdi_partial_fn)(void *context, const double *points, const uint32_t *lengths,
                                      size_t count, double *rows, fdi_progress *progress);

typedef struct fdi_search_problem {
    fdi_batch_fn evaluate;
    fdi_partial_fn evaluate_part; /* may be NULL */

    /*
     * Follows each row with its derivatives, a row for each axis. Differences serve if this is
     * NULL, or once it has given FDDE_ERROR_UNSUPPORTED.
     */
    fdi_partial_fn differentiate;
    void *context;

    /*
     * May be NULL. Is shown some of the latest points, whenever samples have crowded far closer
     * than before: there a function is most sensitive to its own errors. It may spend two
     * evaluations on each, and any failure ends the search.
     */
    fdde_status (*review)(void *context, const double *points, size_t count);
    void *review_context;

    /* [level][axis]. Each box lies inside the one before it; a side may have no width. */
    size_t dimension, level_count;
    const double *lows, *highs;

    /*
     * The outputs of a group share a scale, their largest magnitude, and each is taken to resemble
     * the next, as a state does at successive times. NULL `groups` puts all in group 0.
     */
    size_t output_count, group_count;
    const uint32_t *groups;

    fdde_search method;
    size_t grid_points;
    double tolerance;     /* as a fraction of the group's scale */
    const double *floors; /* NULL, or for each group an error that is always allowed; it may grow */
    size_t budget;        /* 0: fdi_search_default_budget */

    const double *seeds; /* [seed][axis]: likely extremes, inside the first box */
    size_t seed_count;

    bool is_smooth;       /* what looks like a jump is a steep slope, which may hide extremes */
    bool may_interpolate; /* an end need only be within the tolerance of its point's value */
    fdde_cpu cpu;         /* a level that this machine has */

    fdi_progress *progress; /* may be NULL */
} fdi_search_problem;

/* How close together the samples lay around a point, as a share of the support, and along what. */
typedef struct fdi_sharpness {
    float spacing;
    uint32_t axis;
} fdi_sharpness;

/* `ends` and `attained_at` are [level][side][output], and the levels are always nested. */
typedef struct fdi_ranges {
    size_t dimension, level_count, output_count, group_count;
    double *ends;
    uint32_t *attained_at;    /* the number of a point */
    double *points;           /* [point][axis] */
    fdi_sharpness *sharpness; /* by point */
    size_t point_count;
    double *scales, *errors; /* by group; a method that estimates no error gives NaN */
    size_t evaluations;
    bool converged; /* never for a method that estimates no error */
    bool is_budget_spent;
} fdi_ranges;

static inline size_t fdi_ranges_index(const fdi_ranges *ranges, size_t level, fdi_side side,
                                      size_t output)
{
    return (2 * level + side) * ranges->output_count + output;
}

static inline size_t fdi_end_count(const fdi_ranges *ranges)
{
    return 2 * ranges->level_count * ranges->output_count;
}

fdde_status fdi_search_check_dimension(size_t dimension);
size_t fdi_search_default_budget(const fdi_search_problem *problem);

/*
 * An adaptive search that spends its budget succeeds with the best ranges found, and `converged`
 * false. A value that is not finite is an error. After a failure `ranges` holds nothing.
 */
fdde_status fdi_search_ranges(const fdi_search_problem *problem, fdi_ranges *ranges);

/* Among the points kept, which may be a few more than those that attain ends. */
bool fdi_ranges_have_spacing_below(const fdi_ranges *ranges, double spacing);

void fdi_ranges_release(fdi_ranges *ranges);

/* So that 32 bits can number the points that attain them, also before those are compacted. */
enum {
    FDI_MAX_BAND_ENDS = 1 << 30
};

/* Comes before anything is made for each value, so that the refusal costs nothing. */
static inline fdde_status fdi_check_band_size(size_t times, size_t quantities, size_t levels)
{
    size_t values = fdi_size_product(times, quantities);
    if (fdi_size_product(values, fdi_size_product(levels, 2)) <= FDI_MAX_BAND_ENDS)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_LIMIT,
                    "%zu times, %zu quantities and %zu levels give more than %d band ends", times,
                    quantities, levels, FDI_MAX_BAND_ENDS);
}

#endif
