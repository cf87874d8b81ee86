#include "propagate/search/crests.h"

#include <math.h>
#include <stdlib.h>

enum {
    CELLS_PER_SIDE = 6 /* crests in one cell are taken to be on one ridge */
};

/* Of the largest bulge seen: most are far smaller. */
static const double BULGE_SHARE = 1.0 / 4;

typedef struct fdi_crest {
    fdi_end end;
    double score, spacing;
    bool was_best; /* so its own ridge was never climbed, if another summit took its end */
} crest;

static fdi_envelope *envelope_of(const fdi_crests *crests)
{
    return crests->polish->searches.sampler->envelope;
}

/* A crest at the same place on a parallel edge is on the best point's own ridge. */
static bool is_beside_best(const fdi_envelope *envelope, fdi_end end, const double *unit)
{
    double best[FDI_SEARCH_MAX_DIMENSION];
    size_t d = envelope->ranges->dimension;
    fdi_axes free = fdi_free_axes(unit, d), best_free = fdi_place_of(envelope, end, best).free;
    if (fdi_axis_count(free) == 1 && free == best_free)
        return fabs(unit[fdi_nth_axis(free, 0)] - best[fdi_nth_axis(free, 0)]) <
               1.0 / CELLS_PER_SIDE;
    return fdi_unit_distance(unit, best, d) < 1.0 / CELLS_PER_SIDE;
}

static fdde_status note(void *context, fdi_end end, const double *point, double spacing,
                        double score)
{
    fdi_crests *crests = context;
    const fdi_envelope *envelope = envelope_of(crests);
    size_t d = envelope->ranges->dimension, count = crests->count + 1;
    FDI_TRY(fdi_reserve(&crests->items, &crests->capacity, count, sizeof(crest)));
    FDI_TRY(fdi_reserve(&crests->units, &crests->unit_capacity, count, d * sizeof *point));
    double *unit = crests->units + crests->count * d;
    fdi_box_to_unit(envelope->problem, end.level, point, unit);
    uint64_t hash = fdi_hash_mix(1, fdi_end_index(envelope, end));
    for (size_t axis = 0; axis < d; axis++)
        hash = fdi_hash_mix(hash, (uint64_t)(unit[axis] * CELLS_PER_SIDE));
    if (fdi_index_first(&crests->known, (size_t)hash) != FDI_NO_ITEM)
        return FDDE_OK;
    bool was_best = score + envelope->allowed[end.output] > fdi_end_score(envelope, end);
    crests->items[crests->count++] = (crest){end, score, spacing, was_best};
    return fdi_index_add(&crests->known, (size_t)hash);
}

fdde_status fdi_crests_open(fdi_crests *crests, fdi_polish *polish)
{
    fdi_envelope *envelope = polish->searches.sampler->envelope;
    double *margins =
        fdi_arena_allocate(&envelope->arena, envelope->ranges->output_count, sizeof *margins);
    *crests = (fdi_crests){
        .wanted = {margins, note, crests}, .polish = polish, .margins = margins, .widening = 1};
    return margins ? FDDE_OK : FDDE_ERROR_MEMORY;
}

void fdi_crests_release(fdi_crests *crests)
{
    fdi_index_release(&crests->known);
    free(crests->items);
    free(crests->units);
}

void fdi_crests_set_margins(fdi_crests *crests, bool are_ends_polished)
{
    const fdi_envelope *envelope = envelope_of(crests);
    size_t outputs = envelope->ranges->output_count;
    for (size_t output = 0; output < outputs; output++) {
        double margin = fdi_summits_margin(&crests->polish->summits, output);
        const double *bulges =
            crests->polish->summits.bulges + (size_t)2 * envelope->groups[output];
        if (are_ends_polished)
            margin =
                fdi_smaller(margin, BULGE_SHARE * fdi_larger(bulges[FDI_LOW], bulges[FDI_HIGH]));
        margin *= crests->widening;
        crests->margins[output] = margin > envelope->allowed[output] ? margin : 0;
    }
}

fdde_status fdi_crests_climb(fdi_crests *crests)
{
    const fdi_envelope *envelope = envelope_of(crests);
    const fdi_summits *summits = &crests->polish->summits;
    for (size_t i = 0; i < crests->count; i++) {
        const crest *c = &crests->items[i];
        const double *unit = crests->units + i * envelope->ranges->dimension;
        double margin = crests->widening * fdi_summits_margin(summits, c->end.output);
        double bulge = summits->bulges[2 * envelope->groups[c->end.output] + c->end.side];
        margin = fdi_smaller(margin, (c->was_best ? 1 : crests->widening * BULGE_SHARE) * bulge);
        if (c->score + margin >
                fdi_end_score(envelope, c->end) + envelope->allowed[c->end.output] &&
            !is_beside_best(envelope, c->end, unit))
            FDI_TRY(fdi_polish_try(crests->polish, c->end, unit, c->spacing));
    }
    crests->count = 0;
    return FDDE_OK;
}
