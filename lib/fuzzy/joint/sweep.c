/*
 * The result of an operation under a joint as polynomial pieces, accurate to near rounding. The
 * levels are broken until the operation is monotone on each pair between two breaks. The cut at a
 * level is then the cut at the break above, widened by that level's own pairs.
 */
#include "fuzzy/joint/pairs.h"

#include "base/memory.h"
#include "numeric/sort.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static const double TOLERANCE = 1e-14, TNORM_TOLERANCE = 1e-11;

typedef struct sweep {
    const fdi_pairing *pairing;
    fdi_breaks breaks, kinks;
    fdi_side_values *cuts; /* at the breaks */
    size_t first_pair;     /* of the two whose turns are being sought */
} sweep;

/* The values at a level. One more place is spare. */
typedef struct terms {
    fdi_box box;
    double box_scales[2];
    double pairs[FDI_MAX_PAIRS][2], values[FDI_MAX_PAIRS + 1];
    size_t count;
} terms;

/* The nudges lead away from 0, where a quotient has its pole. */
static double scale_of(fdi_binary_fn operation, const double pair[2], const double scales[2])
{
    const double nudge = 0x1p-50;
    double x = pair[0], y = pair[1], value = operation(x, y);
    return fabs(value) + (fabs(operation(x + copysign(nudge * scales[0], x), y) - value) +
                          fabs(operation(x, y + copysign(nudge * scales[1], y)) - value)) /
                             nudge;
}

static bool is_end(const double cut[FDI_SIDES], double value)
{
    return value == cut[FDI_LOW] || value == cut[FDI_HIGH];
}

static void find_terms(const fdi_pairing *pairing, double level, terms *found)
{
    found->box = fdi_pairing_box(pairing, level, found->box_scales);
    found->count = fdi_pairing_pairs(pairing, &found->box, found->pairs);
    for (size_t k = 0; k < found->count; k++)
        found->values[k] = pairing->operation(found->pairs[k][0], found->pairs[k][1]);
}

/* The scale of a term's rounding error. A value that follows from the other has its error too. */
static double term_scale(const fdi_pairing *pairing, const terms *found, size_t k)
{
    const double *pair = found->pairs[k], *scales = found->box_scales;
    double slope = pairing->joint.kind == FDDE_JOINT_LINEAR ? fabs(pairing->joint.q) : 1;
    double own[] = {scales[0] + (is_end(found->box.cuts[0], pair[0]) ? 0 : scales[1] / slope),
                    scales[1] + (is_end(found->box.cuts[1], pair[1]) ? 0 : scales[0] * slope)};
    return scale_of(pairing->operation, pair, own);
}

/* These change sign where the mirror of an end leaves the other number's cut. */
static fdde_status sample_overhangs(void *context, double level, fdi_side_values *sample)
{
    const fdi_pairing *pairing = ((const sweep *)context)->pairing;
    double scales[2];
    fdi_box box = fdi_pairing_box(pairing, level, scales);
    for (int side = 0; side < FDI_SIDES; side++) {
        sample->value[side] = box.offsets[0][side] + box.offsets[1][1 - side];
        sample->scale[side] = 2 * (scales[0] + scales[1]);
    }
    return FDDE_OK;
}

static fdde_status sample_two_pairs(void *context, double level, fdi_side_values *sample)
{
    const sweep *s = context;
    terms found;
    find_terms(s->pairing, level, &found);
    for (size_t i = 0; i < FDI_SIDES; i++) {
        sample->value[i] = found.values[s->first_pair + i];
        sample->scale[i] = term_scale(s->pairing, &found, s->first_pair + i);
    }
    return FDDE_OK;
}

static fdde_status add_turns(sweep *s)
{
    fdi_source source = {
        .sample = sample_overhangs, .context = s, .over_levels = true, .tolerance = TOLERANCE};
    if (s->pairing->joint.kind == FDDE_JOINT_GAMMA) {
        FDI_TRY(fdi_breaks_add_turns(&s->breaks, &source));
        FDI_TRY(fdi_breaks_add_crossings(&s->breaks, &source));
    }
    source.sample = sample_two_pairs;
    terms core;
    find_terms(s->pairing, 1, &core);
    for (s->first_pair = 0; s->first_pair < core.count; s->first_pair += 2)
        FDI_TRY(fdi_breaks_add_turns(&s->breaks, &source));
    return FDDE_OK;
}

/* How far one value lies beyond another on a side. */
static double lead(int side, double value, double other)
{
    return side == FDI_LOW ? other - value : value - other;
}

static size_t leader_of(const terms *found, int side)
{
    size_t leader = 0;
    for (size_t k = 1; k < found->count; k++)
        if (lead(side, found->values[k], found->values[leader]) > 0)
            leader = k;
    return leader;
}

static fdi_side_values widened(const fdi_pairing *pairing, fdi_side_values cut, double level)
{
    terms found;
    find_terms(pairing, level, &found);
    for (int side = 0; side < FDI_SIDES; side++) {
        size_t leader = leader_of(&found, side);
        if (lead(side, found.values[leader], cut.value[side]) > 0) {
            cut.value[side] = found.values[leader];
            cut.scale[side] = term_scale(pairing, &found, leader);
        }
    }
    return cut;
}

static fdde_status find_cuts(sweep *s)
{
    const double *levels = s->breaks.items;
    size_t count = s->breaks.count;
    s->cuts = fdi_allocate(count, sizeof *s->cuts);
    if (!s->cuts)
        return FDDE_ERROR_MEMORY;
    fdi_side_values cut = {.value = {INFINITY, -INFINITY}};
    for (size_t i = count; i-- > 0;) {
        cut = widened(s->pairing, cut, levels[i]);
        bool is_core = i + 1 == count;
        if (is_core || fdi_adjacent(levels[i], levels[i + 1])) {
            fdi_box outer = fdi_pairing_box(s->pairing, levels[i], NULL);
            fdi_box inner = fdi_pairing_box(s->pairing, levels[i + !is_core], NULL);
            fdi_pairing_include_flats(s->pairing, &outer, is_core ? NULL : &inner, cut.value);
        }
        s->cuts[i] = cut;
    }
    return FDDE_OK;
}

/* What competes for one end of the cut below a break: the pairs, and that break's end. */
static void find_candidates(const sweep *s, size_t above, int side, double level, terms *candidates)
{
    find_terms(s->pairing, level, candidates);
    candidates->values[candidates->count++] = s->cuts[above].value[side];
}

/* Up to rounding, since pairs often tie. */
static bool still_leads(const sweep *s, size_t above, int side, size_t candidate, double level)
{
    terms candidates;
    find_candidates(s, above, side, level, &candidates);
    double behind =
        lead(side, candidates.values[leader_of(&candidates, side)], candidates.values[candidate]);
    return behind == 0 ||
           behind <= DBL_EPSILON * (candidate + 1 < candidates.count
                                        ? term_scale(s->pairing, &candidates, candidate)
                                        : s->cuts[above].scale[side]);
}

/* The levels below a break at which the lead passes from one candidate to another. */
static fdde_status add_kinks(sweep *s, size_t above, int side)
{
    double from = s->breaks.items[above - 1], top = s->breaks.items[above];
    for (int round = 0; round < FDI_MAX_PAIRS; round++) {
        terms candidates;
        find_candidates(s, above, side, from, &candidates);
        size_t leader = leader_of(&candidates, side);
        if (still_leads(s, above, side, leader, top))
            break;
        double to = top;
        for (double middle = 0; fdi_bisect(from, to, 0, &middle);)
            *(still_leads(s, above, side, leader, middle) ? &from : &to) = middle;
        from = to;
        if (to - s->breaks.items[above - 1] > 1e-13 * to)
            FDI_TRY(fdi_breaks_add(&s->kinks, to));
    }
    return FDDE_OK;
}

static fdde_status sample_cut(void *context, double level, fdi_side_values *sample)
{
    const sweep *s = context;
    size_t above = fdi_lower_bound(s->breaks.items, s->breaks.count - 1, sizeof level, level);
    *sample = widened(s->pairing, s->cuts[above], level);
    return FDDE_OK;
}

static bool is_crisp_but_for_rounding(const fdi_side_values *support)
{
    return support->value[FDI_HIGH] - support->value[FDI_LOW] <=
           DBL_EPSILON * fmin(support->scale[FDI_LOW], support->scale[FDI_HIGH]);
}

static fdde_status sweep_pairs(sweep *s, fdde_number **out)
{
    FDI_TRY(add_turns(s));
    FDI_TRY(find_cuts(s));
    const fdi_pairing *pairing = s->pairing;
    if (is_crisp_but_for_rounding(&s->cuts[0]))
        return fdde_number_crisp(pairing->operation(pairing->centres[0], pairing->centres[1]), out);
    for (size_t i = 0; i < s->breaks.count; i++) {
        FDI_TRY(fdi_breaks_add(&s->kinks, s->breaks.items[i]));
        for (int side = 0; i > 0 && side < FDI_SIDES; side++)
            FDI_TRY(add_kinks(s, i, side));
    }
    fdi_breaks_sort(&s->kinks);
    return fdi_number_fit((fdi_source){.sample = sample_cut, .context = s, .tolerance = TOLERANCE},
                          &s->kinks, out);
}

static fdde_status sample_tnorm_cut(void *context, double level, fdi_side_values *sample)
{
    const fdi_pairing *pairing = ((const sweep *)context)->pairing;
    double scales[2];
    fdi_pairing_box(pairing, level, scales);
    fdi_pairing_tnorm_cut(pairing, level, 0, SIZE_MAX, sample->value);
    for (int side = 0; side < FDI_SIDES; side++)
        sample->scale[side] = 4 * (fabs(sample->value[side]) +
                                   scale_of(pairing->operation, pairing->centres, scales));
    return FDDE_OK;
}

fdde_status fdi_sweep_pairing(const fdi_pairing *pairing, fdde_number **out)
{
    sweep s = {.pairing = pairing};
    fdi_source tnorm = {.sample = sample_tnorm_cut,
                        .context = &s,
                        .tolerance = TNORM_TOLERANCE,
                        .at_noise =
                            pairing->joint.kind == FDDE_JOINT_LUKASIEWICZ ? 4 * DBL_EPSILON : 0};
    fdde_status status =
        fdi_breaks_add_both(&s.breaks, &pairing->numbers[0]->cuts, &pairing->numbers[1]->cuts);
    if (status == FDDE_OK)
        status = fdi_joint_is_tnorm(&pairing->joint) ? fdi_number_fit(tnorm, &s.breaks, out)
                                                     : sweep_pairs(&s, out);
    free(s.breaks.items);
    free(s.kinks.items);
    free(s.cuts);
    return status;
}
