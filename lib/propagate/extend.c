/* Extends a user's function: each pass searches the levels that the one before found lacking. */
#include "base/decimal.h"
#include "base/options.h"
#include "propagate/cut_boxes.h"
#include "propagate/mapping.h"

#include <fuzzydde/extend.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_STEPS = 10,
    FIXED_STEPS = 100,
    MOST_PIECES = 12,
    MOST_LEVELS = 200000,
    BUDGET_PER_NUMBER = 10000000
};

/* The search's share of the tolerance; the rest is for interpolation between levels. */
static const double SEARCH_SHARE = 0.25;

typedef struct cut {
    double level, ends[2];
    size_t points[2]; /* that attain the ends; for a new cut, those of a neighbour */
    bool is_wanted;   /* the next pass searches it */
} cut;

typedef struct extension {
    fdde_multivariate_fn function;
    void *data;
    const fdde_number *const *numbers;
    size_t dimension;
    const fdde_options *options;
    fdi_progress progress;

    cut *cuts;
    size_t count;
    double *points;
    size_t point_count, point_capacity;
    size_t budget, evaluations;
    double scale;
    bool converged;
} extension;

static fdde_status call_function(void *context, const double *points, size_t count, double *rows,
                                 fdi_progress *progress)
{
    const extension *e = context;
    for (size_t i = 0; i < count; i++) {
        rows[i] = NAN;
        int result = e->function(points + i * e->dimension, e->dimension, &rows[i], e->data);
        FDI_TRY(fdi_check_callback("the function", result));
        if (progress)
            FDI_TRY(fdi_progress_report(progress, (double)i / (double)count));
    }
    return FDDE_OK;
}

/* The extremes found at nearby levels, pressed into each new box. */
static fdde_status add_seeds(const extension *e, fdi_arena *arena, fdi_search_problem *problem)
{
    size_t d = e->dimension;
    double *seed = fdi_arena_allocate(arena, problem->level_count, 2 * d * sizeof *seed);
    if (!seed)
        return FDDE_ERROR_MEMORY;
    problem->seeds = seed;
    for (size_t i = 0, box = 0; e->point_count > 0 && i < e->count; i++) {
        if (!e->cuts[i].is_wanted)
            continue;
        for (fdi_side side = FDI_LOW; side <= FDI_HIGH; side++, problem->seed_count++)
            for (size_t axis = 0; axis < d; axis++)
                *seed++ = fmin(
                    fmax(e->points[e->cuts[i].points[side] * d + axis], problem->lows[box + axis]),
                    problem->highs[box + axis]);
        box += d;
    }
    return FDDE_OK;
}

static fdde_status keep_ranges(extension *e, const fdi_ranges *ranges)
{
    size_t d = e->dimension;
    FDI_TRY(fdi_reserve(&e->points, &e->point_capacity, e->point_count + ranges->point_count,
                        d * sizeof(double)));
    memcpy(e->points + e->point_count * d, ranges->points,
           ranges->point_count * d * sizeof(double));
    for (size_t i = 0, level = 0; i < e->count; i++) {
        cut *c = &e->cuts[i];
        for (fdi_side side = FDI_LOW; c->is_wanted && side <= FDI_HIGH; side++) {
            c->ends[side] = ranges->ends[fdi_ranges_index(ranges, level, side, 0)];
            c->points[side] =
                e->point_count + ranges->attained_at[fdi_ranges_index(ranges, level, side, 0)];
        }
        level += c->is_wanted;
        c->is_wanted = false;
    }
    e->point_count += ranges->point_count;
    e->evaluations += ranges->evaluations;
    e->scale = fmax(e->scale, ranges->scales[0]);
    e->converged = ranges->converged;
    return FDDE_OK;
}

static fdde_status run_pass(extension *e)
{
    e->progress.from = e->progress.to;
    e->progress.to += (1 - e->progress.to) / 3;
    FDI_AUTO(fdi_arena) arena = {0};
    double *levels = fdi_arena_allocate(&arena, e->count, sizeof *levels);
    if (!levels)
        return FDDE_ERROR_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < e->count; i++)
        if (e->cuts[i].is_wanted)
            levels[count++] = e->cuts[i].level;
    double tolerance = SEARCH_SHARE * e->options->band_tolerance, floor = tolerance * e->scale;
    fdi_search_problem problem = {.evaluate = call_function,
                                  .context = e,
                                  .output_count = 1,
                                  .group_count = 1,
                                  .method = e->options->search,
                                  .grid_points = e->options->grid_points,
                                  .tolerance = tolerance,
                                  .floors = &floor,
                                  .budget = e->budget - e->evaluations,
                                  .progress = &e->progress};
    FDI_TRY(fdi_cut_boxes(&problem, &arena, e->numbers, e->dimension, levels, count));
    FDI_TRY(add_seeds(e, &arena, &problem));
    FDI_AUTO(fdi_ranges) ranges = {0};
    FDI_TRY(fdi_search_ranges(&problem, &ranges));
    return keep_ranges(e, &ranges);
}

/* A cut that an inner one outdoes had missed something, and is searched again from there. */
static void nest(extension *e)
{
    double allowed = SEARCH_SHARE * e->options->band_tolerance * e->scale;
    for (size_t i = e->count - 1; i-- > 0;)
        for (fdi_side side = FDI_LOW; side <= FDI_HIGH; side++) {
            cut *outer = &e->cuts[i], *inner = outer + 1;
            double excess = (inner->ends[side] - outer->ends[side]) * (side == FDI_HIGH ? 1 : -1);
            if (excess > 0) {
                outer->ends[side] = inner->ends[side];
                outer->points[side] = inner->points[side];
                outer->is_wanted |= excess > allowed;
            }
        }
}

static double slope_after(const cut *c, fdi_side side)
{
    return (c[1].ends[side] - c->ends[side]) / (c[1].level - c->level);
}

/* What a straight side may miss between cut i and the next: at worst the change of slope is one
 * kink. */
static double interpolation_error(const extension *e, size_t i)
{
    const cut *c = &e->cuts[i];
    double width = c[1].level - c->level, worst = 0;
    for (fdi_side side = FDI_LOW; side <= FDI_HIGH; side++) {
        double slope = slope_after(c, side), rise = fabs(slope) * width;
        double before = i > 0 ? fabs(slope - slope_after(c - 1, side)) : 0;
        double after = i + 2 < e->count ? fabs(slope - slope_after(c + 1, side)) : 0;
        double bend = (before + after) * (i > 0 && i + 2 < e->count ? 1 : 4);
        worst = fmax(worst, fmin(rise, bend * width / 4));
    }
    return worst;
}

static size_t pieces_for(const extension *e, size_t i, bool is_first)
{
    double allowed = (1 - SEARCH_SHARE) * e->options->band_tolerance * e->scale;
    double error = interpolation_error(e, i), low = e->cuts[i].level, high = e->cuts[i + 1].level;
    const double *ends = e->cuts[i].ends, *next = e->cuts[i + 1].ends;
    /* The first levels are evenly spaced, and a staircase can look straight on them. */
    size_t fewest = is_first && (ends[0] != next[0] || ends[1] != next[1]) ? 3 : 1;
    if (error <= allowed || high - low < 1e-14 * high || high < 1e-300)
        return fewest;
    return fdi_size_max(fewest, (size_t)fmin(ceil(1.15 * sqrt(error / allowed)), MOST_PIECES));
}

/* New levels are spaced a little unevenly, for the same reason. */
static fdde_status add_levels(extension *e, bool is_first)
{
    size_t count = 1, kept = 0;
    for (size_t i = 0; i + 1 < e->count; i++)
        count += pieces_for(e, i, is_first);
    if (count > MOST_LEVELS) {
        e->converged = false;
        return FDDE_OK;
    }
    cut *cuts = fdi_allocate(count, sizeof *cuts);
    if (!cuts)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < e->count; i++) {
        const cut *below = &e->cuts[i];
        cuts[kept++] = *below;
        for (size_t k = 1, pieces = i + 1 < e->count ? pieces_for(e, i, is_first) : 1; k < pieces;
             k++) {
            double share = ((double)k + 0.1 * sin((double)kept)) / (double)pieces;
            cuts[kept] = *below;
            cuts[kept].level += share * (below[1].level - below->level);
            cuts[kept++].is_wanted = true;
        }
    }
    free(e->cuts);
    e->cuts = cuts;
    e->count = count;
    return FDDE_OK;
}

static fdde_status first_levels(extension *e)
{
    const fdde_options *options = e->options;
    size_t steps = options->search == FDDE_SEARCH_ADAPTIVE ? FIRST_STEPS : FIXED_STEPS;
    e->count = options->levels ? options->level_count : steps + 1;
    e->cuts = fdi_allocate(e->count, sizeof *e->cuts);
    if (!e->cuts)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < e->count; i++)
        e->cuts[i] =
            (cut){.level = options->levels ? options->levels[i] : (double)i / (double)steps,
                  .is_wanted = true};
    return FDDE_OK;
}

static bool is_any_wanted(const extension *e)
{
    for (size_t i = 0; i < e->count; i++)
        if (e->cuts[i].is_wanted)
            return true;
    return false;
}

static fdde_status refine(extension *e)
{
    for (bool is_first = true; e->converged; is_first = false) {
        if (e->evaluations == e->budget) {
            e->converged = false;
            break;
        }
        FDI_TRY(add_levels(e, is_first));
        if (!e->converged || !is_any_wanted(e))
            break;
        FDI_TRY(run_pass(e));
        nest(e);
    }
    return FDDE_OK;
}

static fdde_status make_number(const extension *e, fdde_number **out)
{
    FDI_AUTO_FREE double *table = fdi_allocate(e->count, 3 * sizeof *table);
    if (!table)
        return FDDE_ERROR_MEMORY;
    double *lows = table + e->count, *highs = lows + e->count;
    for (size_t i = 0; i < e->count; i++) {
        table[i] = e->cuts[i].level;
        lows[i] = e->cuts[i].ends[FDI_LOW];
        highs[i] = e->cuts[i].ends[FDI_HIGH];
    }
    return fdde_number_from_cuts(table, lows, highs, e->count, out);
}

static fdde_status extend(extension *e, fdde_number **out)
{
    const fdde_options *options = e->options;
    FDI_TRY(first_levels(e));
    FDI_TRY(run_pass(e));
    if (!options->levels)
        FDI_TRY(refine(e));
    if (!e->converged && options->search == FDDE_SEARCH_ADAPTIVE)
        return FDI_FAIL(
            FDDE_ERROR_NOT_CONVERGED,
            "the band tolerance %s was not met with %zu evaluations (the budget is %zu) "
            "at %zu levels: the function may be unbounded or noisy; otherwise raise the "
            "tolerance or the budget, set the levels, or choose the grid search",
            fdi_decimal_of(options->band_tolerance).text, e->evaluations, e->budget, e->count);
    e->progress.to = 1;
    FDI_TRY(fdi_progress_report(&e->progress, 1));
    return make_number(e, out);
}

fdde_status fdi_extend(fdde_multivariate_fn function, void *data, const fdde_number *const *numbers,
                       size_t count, const fdde_options *options, double least_scale,
                       fdde_number **out)
{
    options = fdi_options_or_defaults(options);
    extension e = {.function = function,
                   .data = data,
                   .numbers = numbers,
                   .dimension = count,
                   .options = options,
                   .scale = least_scale,
                   .progress = fdi_progress_begin(options),
                   .budget = options->budget ? options->budget : count * BUDGET_PER_NUMBER};
    e.progress.to = 0;
    fdde_status status = extend(&e, out);
    free(e.cuts);
    free(e.points);
    return status;
}

fdde_status fdde_extend(fdde_multivariate_fn function, void *data,
                        const fdde_number *const *numbers, size_t count,
                        const fdde_options *options, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(function);
    FDI_REQUIRE(numbers);
    if (count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a function needs at least one number, but has 0");
    FDI_TRY(fdi_search_check_dimension(count));
    for (size_t i = 0; i < count; i++)
        if (!numbers[i])
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s: numbers[%zu] is NULL", __func__, i);
    return fdi_extend(function, data, numbers, count, options, 0, out);
}
