#include "propagate/search/summits.h"

#include <math.h>
#include <string.h>

enum {
    CURVATURE_BYTES = 4 << 20
};

/* Of a band's width: how far a ridge that spans it bulges within a sixteenth of a side. */
static const double MARGIN_SHARE = 1.0 / 256;

/* A slope of less than this many margins is weak, and a search then starts this far inside. */
static const double WEAK_HOLD = 4, WAY_IN = 0.4;

typedef struct fdi_curvature {
    double *hessian; /* in the unit cube of `level`, or NULL */
    size_t level;
} curvature;

fdde_status fdi_summits_open(fdi_summits *summits, fdi_envelope *envelope)
{
    fdi_arena *arena = &envelope->arena;
    const fdi_ranges *ranges = envelope->ranges;
    *summits = (fdi_summits){
        .envelope = envelope,
        .bulges = fdi_arena_allocate(arena, ranges->group_count, 2 * sizeof(double)),
        .freed_axes = fdi_arena_allocate(arena, ranges->group_count, 2 * sizeof(fdi_axes)),
        .curvatures = fdi_arena_allocate(arena, ranges->output_count, 2 * sizeof(curvature))};
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

static size_t kind_of(const fdi_summits *summits, fdi_end end)
{
    return 2 * summits->envelope->groups[end.output] + end.side;
}

static fdde_status keep_hessian(fdi_summits *summits, const fdi_local_search *search)
{
    size_t d = summits->envelope->ranges->dimension, bytes = d * d * sizeof(double);
    curvature *kept = &summits->curvatures[2 * search->end.output + search->end.side];
    if (search->next || (!kept->hessian && summits->curvature_bytes + bytes > CURVATURE_BYTES))
        return FDDE_OK;
    if (!kept->hessian) {
        summits->curvature_bytes += bytes;
        kept->hessian = fdi_arena_allocate(&summits->envelope->arena, bytes, 1);
        if (!kept->hessian)
            return FDDE_ERROR_MEMORY;
    }
    memcpy(kept->hessian, search->hessian, bytes);
    kept->level = search->end.level;
    return FDDE_OK;
}

void fdi_summits_lend_hessian(const fdi_summits *summits, fdi_end lender, fdi_local_search *search)
{
    const fdi_search_problem *problem = summits->envelope->problem;
    const curvature *kept = &summits->curvatures[2 * lender.output + lender.side];
    if (!kept->hessian || kept->level != lender.level)
        return;
    size_t d = problem->dimension;
    double ratios[FDI_SEARCH_MAX_DIMENSION];
    for (size_t i = 0; i < d; i++) {
        double width = fdi_box_width(problem, kept->level, i);
        ratios[i] = width > 0 ? fdi_box_width(problem, search->end.level, i) / width : 0;
    }
    for (size_t i = 0; i < d; i++)
        for (size_t j = 0; j < d; j++)
            search->hessian[i * d + j] = kept->hessian[i * d + j] * ratios[i] * ratios[j];
}

fdde_status fdi_summits_add(fdi_summits *summits, const fdi_local_search *search)
{
    size_t kind = kind_of(summits, search->end);
    summits->count++;
    fdi_raise(&summits->bulges[kind], search->score - search->end_at_start);
    summits->freed_axes[kind] |= fdi_free_axes(search->at, summits->envelope->ranges->dimension);
    return keep_hessian(summits, search);
}

double fdi_summits_margin(const fdi_summits *summits, size_t output)
{
    const fdi_ranges *ranges = summits->envelope->ranges;
    return MARGIN_SHARE * (ranges->ends[ranges->output_count + output] - ranges->ends[output]);
}

void fdi_summits_note_tie(fdi_summits *summits, const fdi_local_search *search)
{
    const fdi_envelope *envelope = summits->envelope;
    double best[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_to_unit(envelope->problem, search->end.level, fdi_end_point(envelope, search->end),
                    best);
    summits->tie_count += fdi_end_score(envelope, search->end) - search->score <
                              fdi_summits_margin(summits, search->end.output) &&
                          fdi_unit_distance(best, search->at, envelope->ranges->dimension) > WAY_IN;
}

bool fdi_summits_leave_weak_face(const fdi_summits *summits, const fdi_local_search *search,
                                 double *unit)
{
    size_t d = summits->envelope->ranges->dimension, weakest = d;
    fdi_axes free = fdi_free_axes(search->at, d);
    if (!free || search->next ||
        (search->end.level > 0 && !fdi_is_fine(summits->envelope->problem)))
        return false;
    fdi_axes held = summits->freed_axes[kind_of(summits, search->end)] & ~free;
    double least = WEAK_HOLD * fdi_summits_margin(summits, search->end.output);
    for (size_t axis = 0; axis < d; axis++) {
        double hold = fabs(search->gradient[axis]);
        if (held & fdi_axis(axis) && hold < least && hold > search->allowed) {
            least = hold;
            weakest = axis;
        }
    }
    if (weakest == d)
        return false;
    memcpy(unit, search->at, d * sizeof *unit);
    unit[weakest] += unit[weakest] > 0 ? -WAY_IN : WAY_IN;
    return true;
}
