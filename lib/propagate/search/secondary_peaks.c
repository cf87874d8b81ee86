#include "propagate/search/secondary_peaks.h"

#include <math.h>
#include <stdlib.h>

enum {
    CELLS_PER_SIDE = 6 /* peaks in one cell are taken to be on one ridge */
};

/* Of the largest gain seen off the edges: most are far smaller. */
static const double GAIN_SHARE = 1.0 / 4;

typedef struct fdi_secondary_peak {
    fdi_end end;
    double score, spacing;
    bool was_best; /* so its own ridge was never climbed, if another optimum took its end */
} peak;

static fdi_envelope *envelope_of(const fdi_secondary_peaks *peaks)
{
    return peaks->polish->searches.sampler->envelope;
}

/* A peak at the same place on a parallel edge is on the best point's own ridge. */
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
    fdi_secondary_peaks *peaks = context;
    const fdi_envelope *envelope = envelope_of(peaks);
    size_t d = envelope->ranges->dimension, count = peaks->count + 1;
    FDI_TRY(fdi_reserve(&peaks->items, &peaks->capacity, count, sizeof(peak)));
    FDI_TRY(fdi_reserve(&peaks->units, &peaks->unit_capacity, count, d * sizeof *point));
    double *unit = peaks->units + peaks->count * d;
    fdi_box_to_unit(envelope->problem, end.level, point, unit);
    uint64_t hash = fdi_hash_mix(1, fdi_end_index(envelope, end));
    for (size_t axis = 0; axis < d; axis++)
        hash = fdi_hash_mix(hash, (uint64_t)(unit[axis] * CELLS_PER_SIDE));
    if (fdi_index_first(&peaks->known, (size_t)hash) != FDI_NO_ITEM)
        return FDDE_OK;
    bool was_best = score + envelope->allowed[end.output] > fdi_end_score(envelope, end);
    peaks->items[peaks->count++] = (peak){end, score, spacing, was_best};
    return fdi_index_add(&peaks->known, (size_t)hash);
}

fdde_status fdi_secondary_peaks_open(fdi_secondary_peaks *peaks, fdi_polish *polish)
{
    fdi_envelope *envelope = polish->searches.sampler->envelope;
    double *margins =
        fdi_arena_allocate(&envelope->arena, envelope->ranges->output_count, sizeof *margins);
    *peaks = (fdi_secondary_peaks){
        .wanted = {margins, note, peaks}, .polish = polish, .margins = margins, .widening = 1};
    return margins ? FDDE_OK : FDDE_ERROR_MEMORY;
}

void fdi_secondary_peaks_release(fdi_secondary_peaks *peaks)
{
    fdi_index_release(&peaks->known);
    free(peaks->items);
    free(peaks->units);
}

void fdi_secondary_peaks_set_margins(fdi_secondary_peaks *peaks, bool are_ends_polished)
{
    const fdi_envelope *envelope = envelope_of(peaks);
    size_t outputs = envelope->ranges->output_count;
    for (size_t output = 0; output < outputs; output++) {
        double margin = fdi_optima_margin(&peaks->polish->optima, output);
        const double *gains =
            peaks->polish->optima.interior_gains + (size_t)2 * envelope->groups[output];
        if (are_ends_polished)
            margin = fdi_smaller(margin, GAIN_SHARE * fdi_larger(gains[FDI_LOW], gains[FDI_HIGH]));
        margin *= peaks->widening;
        peaks->margins[output] = margin > envelope->allowed[output] ? margin : 0;
    }
}

fdde_status fdi_secondary_peaks_refine(fdi_secondary_peaks *peaks)
{
    const fdi_envelope *envelope = envelope_of(peaks);
    const fdi_optima *optima = &peaks->polish->optima;
    for (size_t i = 0; i < peaks->count; i++) {
        const peak *c = &peaks->items[i];
        const double *unit = peaks->units + i * envelope->ranges->dimension;
        double margin = peaks->widening * fdi_optima_margin(optima, c->end.output);
        double gain = optima->interior_gains[2 * envelope->groups[c->end.output] + c->end.side];
        margin = fdi_smaller(margin, (c->was_best ? 1 : peaks->widening * GAIN_SHARE) * gain);
        if (c->score + margin >
                fdi_end_score(envelope, c->end) + envelope->allowed[c->end.output] &&
            !is_beside_best(envelope, c->end, unit))
            FDI_TRY(fdi_polish_try(peaks->polish, c->end, unit, c->spacing));
    }
    peaks->count = 0;
    return FDDE_OK;
}
