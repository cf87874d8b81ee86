#include "propagate/search/optima.h"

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

fdde_status fdi_optima_open(fdi_optima *optima, fdi_envelope *envelope)
{
    fdi_arena *arena = &envelope->arena;
    const fdi_ranges *ranges = envelope->ranges;
    *optima = (fdi_optima){
        .envelope = envelope,
        .interior_gains = fdi_arena_allocate(arena, ranges->group_count, 2 * sizeof(double)),
        .freed_axes = fdi_arena_allocate(arena, ranges->group_count, 2 * sizeof(fdi_axes)),
        .curvatures = fdi_arena_allocate(arena, ranges->output_count, 2 * sizeof(curvature))};
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

static size_t kind_of(const fdi_optima *optima, fdi_end end)
{
    return 2 * optima->envelope->groups[end.output] + end.side;
}

static fdde_status keep_hessian(fdi_optima *optima, const fdi_local_search *search)
{
    size_t d = optima->envelope->ranges->dimension, bytes = d * d * sizeof(double);
    curvature *kept = &optima->curvatures[2 * search->end.output + search->end.side];
    if (search->next || (!kept->hessian && optima->curvature_bytes + bytes > CURVATURE_BYTES))
        return FDDE_OK;
    if (!kept->hessian) {
        optima->curvature_bytes += bytes;
        kept->hessian = fdi_arena_allocate(&optima->envelope->arena, bytes, 1);
        if (!kept->hessian)
            return FDDE_ERROR_MEMORY;
    }
    memcpy(kept->hessian, search->hessian, bytes);
    kept->level = search->end.level;
    return FDDE_OK;
}

void fdi_optima_lend_hessian(const fdi_optima *optima, fdi_end lender, fdi_local_search *search)
{
    const fdi_search_problem *problem = optima->envelope->problem;
    const curvature *kept = &optima->curvatures[2 * lender.output + lender.side];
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

fdde_status fdi_optima_add(fdi_optima *optima, const fdi_local_search *search)
{
    size_t kind = kind_of(optima, search->end);
    optima->count++;
    fdi_raise(&optima->interior_gains[kind], search->score - search->end_at_start);
    optima->freed_axes[kind] |= fdi_free_axes(search->at, optima->envelope->ranges->dimension);
    return keep_hessian(optima, search);
}

double fdi_optima_margin(const fdi_optima *optima, size_t output)
{
    const fdi_ranges *ranges = optima->envelope->ranges;
    return MARGIN_SHARE * (ranges->ends[ranges->output_count + output] - ranges->ends[output]);
}

void fdi_optima_note_tie(fdi_optima *optima, const fdi_local_search *search)
{
    const fdi_envelope *envelope = optima->envelope;
    double best[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_to_unit(envelope->problem, search->end.level, fdi_end_point(envelope, search->end),
                    best);
    optima->tie_count += fdi_end_score(envelope, search->end) - search->score <
                             fdi_optima_margin(optima, search->end.output) &&
                         fdi_unit_distance(best, search->at, envelope->ranges->dimension) > WAY_IN;
}

bool fdi_optima_leave_weak_face(const fdi_optima *optima, const fdi_local_search *search,
                                double *unit)
{
    size_t d = optima->envelope->ranges->dimension, weakest = d;
    fdi_axes free = fdi_free_axes(search->at, d);
    if (!free || search->next || (search->end.level > 0 && !fdi_is_fine(optima->envelope->problem)))
        return false;
    fdi_axes held = optima->freed_axes[kind_of(optima, search->end)] & ~free;
    double least = WEAK_HOLD * fdi_optima_margin(optima, search->end.output);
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
