#include "propagate/search/polish.h"

#include "propagate/search/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An end's flags. The lowest tell, for each direction, that the end there has an optimum to offer.
 */
enum {
    IS_SEARCHED = 1 << FDI_DIRECTIONS,
    IS_DEFERRED =
        2 << FDI_DIRECTIONS, /* it has a search to come, unless its neighbours confirm it */
    IS_WAITING = 4 << FDI_DIRECTIONS, /* for the search of the next outer end */
    IS_CHECKED = 8 << FDI_DIRECTIONS  /* a search has settled it, and not its neighbours' word */
};

enum {
    LONGEST_CHAIN = 24 /* of levels that wait for each other: longer ones make small batches */
};

/* Of the error allowed: an end that is this near an outer one needs no search of its own. */
static const double OUTER_LEAD = 1.0 / 4;

/* Of a side. */
static const double FIRST_RADIUS = 0.1;

static fdi_envelope *envelope_of(const fdi_polish *p)
{
    return p->searches.sampler->envelope;
}

/* A vertex that its edges do not beat needs no search. That of an inner box, or a seed, may. */
static void settle_vertices(fdi_polish *p)
{
    const fdi_envelope *envelope = envelope_of(p);
    const double *ends = envelope->ranges->ends;
    double unit[FDI_SEARCH_MAX_DIMENSION];
    size_t outputs = envelope->ranges->output_count, rows = 2 * envelope->ranges->level_count;
    for (size_t row = 0, i = 0; row < rows; row++)
        for (size_t output = 0; output < outputs; output++, i++) {
            p->settled[i] = fdi_side_sign(row % 2) * ends[i];
            bool is_inner = row + 2 < rows && ends[i] == ends[i + 2 * outputs];
            bool is_seed = envelope->problem->seed_count > 0 &&
                           fdi_place_of(envelope, fdi_end_at(envelope->ranges, i), unit).free;
            if ((is_inner || is_seed) &&
                ends[outputs + output] - ends[output] > FDI_NEGLIGIBLE * envelope->allowed[output])
                p->flags[i] = IS_DEFERRED;
        }
}

fdde_status fdi_polish_open(fdi_polish *polish, fdi_sampler *sampler, bool are_edges_known)
{
    fdi_arena *arena = &sampler->envelope->arena;
    const fdi_ranges *ranges = sampler->envelope->ranges;
    *polish =
        (fdi_polish){.searches = {.sampler = sampler, .are_edges_known = are_edges_known},
                     .gains = fdi_arena_allocate(arena, ranges->group_count, sizeof(double)),
                     .settled = fdi_arena_allocate(arena, fdi_end_count(ranges), sizeof(double)),
                     .flags = fdi_arena_allocate(arena, fdi_end_count(ranges), 1)};
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; !are_edges_known && i < fdi_end_count(ranges); i++)
        polish->settled[i] = -INFINITY;
    if (are_edges_known)
        settle_vertices(polish);
    FDI_TRY(fdi_optima_open(&polish->optima, sampler->envelope));
    return fdi_lattice_open(&polish->lattice, sampler->envelope);
}

void fdi_polish_release(fdi_polish *polish)
{
    free(polish->queue);
}

static uint8_t *flags_of(const fdi_polish *p, fdi_end end)
{
    return &p->flags[fdi_end_index(envelope_of(p), end)];
}

/* On a vertex, or on an edge if those are known, an end is exact if it belongs there at all. */
static bool is_on_frame(const fdi_polish *p, fdi_box_face where)
{
    return fdi_axis_count(where.free) <= p->searches.are_edges_known;
}

static double gain_of(const fdi_polish *p, fdi_end end)
{
    return fdi_end_score(envelope_of(p), end) - p->settled[fdi_end_index(envelope_of(p), end)];
}

static bool is_unsettled(const fdi_polish *p, fdi_end end)
{
    return gain_of(p, end) > FDI_UNSETTLING * envelope_of(p)->allowed[end.output];
}

static void settle(fdi_polish *p, fdi_end end)
{
    const fdi_envelope *envelope = envelope_of(p);
    fdi_raise(&p->gains[envelope->groups[end.output]], gain_of(p, end));
    if (is_unsettled(p, end)) {
        *flags_of(p, end) &= (uint8_t)~IS_CHECKED;
        fdi_raise(&p->largest_gain, gain_of(p, end) / envelope->allowed[end.output]);
    }
    p->settled[fdi_end_index(envelope, end)] = fdi_end_score(envelope, end);
}

bool fdi_polish_matches_outer(const fdi_polish *p, fdi_end end)
{
    const fdi_envelope *envelope = envelope_of(p);
    double reach = fdi_end_score(envelope, end) + OUTER_LEAD * envelope->allowed[end.output];
    while (end.level-- > 0 && fdi_end_score(envelope, end) <= reach)
        if (!(p->flags[fdi_end_index(envelope, end)] & IS_DEFERRED))
            return true;
    return false;
}

static fdde_status enqueue(fdi_polish *p, fdi_end end)
{
    FDI_TRY(fdi_reserve(&p->queue, &p->queue_capacity, p->queued + 1, sizeof end));
    p->queue[p->queued++] = end;
    return FDDE_OK;
}

/* An end has moved, so those beside it that took its word must look again. */
static fdde_status tell_neighbours(fdi_polish *p, fdi_end end, bool has_optimum)
{
    for (fdi_direction to = 0; to < FDI_DIRECTIONS; to++) {
        fdi_end neighbour;
        if (!fdi_lattice_neighbour(&p->lattice, end, to, &neighbour))
            continue;
        uint8_t *flags = flags_of(p, neighbour), old = *flags;
        *flags |= has_optimum ? (uint8_t)(1U << (to ^ 1)) : 0;
        *flags |= old & IS_CHECKED || is_unsettled(p, neighbour) ? 0 : IS_DEFERRED;
        if (*flags != old)
            FDI_TRY(enqueue(p, neighbour));
    }
    return FDDE_OK;
}

static fdde_status start(fdi_polish *p, fdi_end end, fdi_start_kind kind, const double *unit,
                         double radius)
{
    if (kind == FDI_START_OTHER && !is_unsettled(p, end) && !(*flags_of(p, end) & IS_DEFERRED))
        kind = FDI_START_RECHECK;
    *flags_of(p, end) |= IS_SEARCHED;
    return fdi_local_searches_start(&p->searches, end, kind, unit, radius);
}

/* Starts a search from an unsettled end's own point, or settles it without one. */
static fdde_status search_from_best(fdi_polish *p, fdi_end end)
{
    const fdi_envelope *envelope = envelope_of(p);
    const fdi_search_problem *problem = envelope->problem;
    double unit[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_face where = fdi_place_of(envelope, end, unit);
    double spacing = fdi_end_sharpness(envelope, end).spacing;
    bool is_sharp = spacing < FDI_SHARP_SPACING, is_framed = is_on_frame(p, where);
    bool is_line = fdi_axis_count(fdi_box_axes(problem, end.level)) <= p->searches.are_edges_known;
    /* The sharp ridges of a smooth function are left to fdi_follow_ridges. */
    if (is_line || (is_sharp && problem->is_smooth) ||
        (is_framed && fdi_neighbours_confirm(&p->lattice, end))) {
        bool has_moved = is_unsettled(p, end) && !p->searches.are_edges_known;
        settle(p, end);
        return has_moved ? tell_neighbours(p, end, false) : FDDE_OK;
    }
    if (end.level % LONGEST_CHAIN != 0 &&
        *flags_of(p, (fdi_end){end.level - 1, end.output, end.side}) & (IS_SEARCHED | IS_WAITING)) {
        *flags_of(p, end) |= IS_WAITING | IS_DEFERRED;
        return FDDE_OK;
    }
    return start(p, end, is_sharp && is_framed ? FDI_START_CORNER : FDI_START_BEST, unit,
                 where.free ? fdi_smaller(spacing, FIRST_RADIUS) : 1);
}

/* Tries an end's optimum on the faces of a neighbour's vertex, if those are others. */
static fdde_status search_on_faces_of(fdi_polish *p, fdi_end end, fdi_box_face vertex)
{
    double unit[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_face own = fdi_place_of(envelope_of(p), end, unit);
    fdi_axes flipped = (own.high ^ vertex.high) & ~own.free;
    if (!own.free || !flipped)
        return FDDE_OK;
    for (size_t axis = 0; axis < envelope_of(p)->ranges->dimension; axis++)
        unit[axis] = flipped & fdi_axis(axis) ? 1 - unit[axis] : unit[axis];
    return start(p, end, FDI_START_OTHER, unit, FIRST_RADIUS);
}

/* Starts a search from a neighbour's optimum, unless the end has been to that optimum itself. */
static fdde_status search_from(fdi_polish *p, fdi_end end, fdi_end neighbour, fdi_direction from)
{
    const fdi_envelope *envelope = envelope_of(p);
    double unit[FDI_SEARCH_MAX_DIMENSION], own[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_face where = fdi_place_of(envelope, neighbour, unit);
    if (is_on_frame(p, where))
        return p->searches.are_edges_known ? FDDE_OK : search_on_faces_of(p, end, where);
    fdi_predict_optimum(&p->lattice, neighbour, from, end.level, unit);
    double reach = fdi_is_same_place(fdi_place_of(envelope, end, own), where)
                       ? FDI_SAME_OPTIMUM
                       : FDI_SAME_OPTIMUM / 3;
    if (*flags_of(p, end) & IS_CHECKED && !is_unsettled(p, end) &&
        fdi_unit_distance(unit, own, envelope->ranges->dimension) < reach)
        return FDDE_OK;
    FDI_TRY(start(p, end, FDI_START_OTHER, unit, FIRST_RADIUS));
    fdi_optima_lend_hessian(&p->optima, neighbour, &p->searches.items[p->searches.count - 1]);
    return FDDE_OK;
}

static fdde_status take_offers(fdi_polish *p, fdi_end end, fdi_direction last)
{
    uint8_t *flags = flags_of(p, end);
    for (fdi_direction from = 0; from <= last && !(*flags & (IS_SEARCHED | IS_WAITING)); from++) {
        fdi_end neighbour;
        if (*flags & 1U << from && fdi_lattice_neighbour(&p->lattice, end, from, &neighbour)) {
            *flags &= (uint8_t) ~(1U << from);
            FDI_TRY(search_from(p, end, neighbour, from));
        }
    }
    return FDDE_OK;
}

/* The outer optimum is the best start there is, so it comes before the end's own point. */
static fdde_status choose_start(fdi_polish *p, fdi_end end)
{
    uint8_t *flags = flags_of(p, end);
    FDI_TRY(take_offers(p, end, FDI_OUTER));
    if (!(*flags & IS_SEARCHED) && (*flags & IS_DEFERRED || is_unsettled(p, end))) {
        *flags &= (uint8_t)~IS_DEFERRED;
        FDI_TRY(search_from_best(p, end));
    }
    return take_offers(p, end, FDI_LATER);
}

/* Starts at most one search. */
static fdde_status attend_to(fdi_polish *p, fdi_end end)
{
    uint8_t *flags = flags_of(p, end);
    if (*flags & IS_SEARCHED)
        return FDDE_OK;
    *flags &= (uint8_t)~IS_WAITING;
    if (fdi_polish_matches_outer(p, end)) {
        *flags |= is_unsettled(p, end) ? IS_DEFERRED : 0;
        settle(p, end);
    } else {
        FDI_TRY(choose_start(p, end));
    }
    fdi_end inner;
    bool frees_inner = !(*flags & (IS_SEARCHED | IS_WAITING)) &&
                       fdi_lattice_neighbour(&p->lattice, end, FDI_INNER, &inner) &&
                       *flags_of(p, inner) & IS_WAITING;
    return frees_inner ? enqueue(p, inner) : FDDE_OK;
}

/* A vertex needs no search to be tried in the other boxes. */
static fdde_status announce(fdi_polish *p, const fdi_local_search *search)
{
    double unit[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_face where = fdi_place_of(envelope_of(p), search->end, unit);
    if (is_on_frame(p, where)) {
        if (p->searches.are_edges_known)
            return FDDE_OK;
        FDI_TRY(tell_neighbours(p, search->end, false));
        return fdi_visit_vertices(p->searches.sampler, &where.high, 1);
    }
    if (!p->searches.are_edges_known)
        *flags_of(p, search->end) |= 1U << FDI_EARLIER | 1U << FDI_LATER;
    FDI_TRY(tell_neighbours(p, search->end, true));
    return fdi_optima_add(&p->optima, search);
}

/* A search settles its end if it holds it. An edge's value may be a little above its sample's. */
static fdde_status conclude(fdi_polish *p, size_t index)
{
    fdi_local_search finished = p->searches.items[index], *search = &finished;
    fdi_local_searches_remove(&p->searches, index);
    fdi_end end = search->end;
    uint8_t *flags = flags_of(p, end);
    *flags &= (uint8_t)~IS_SEARCHED;
    fdi_optima_note_tie(&p->optima, search);
    bool is_unbeaten = search->kind < FDI_START_OTHER &&
                       fdi_end_score(envelope_of(p), end) <= search->end_at_start;
    if (is_unbeaten ||
        fdi_local_search_deficit(&p->searches, search) <= FDI_UNSETTLING * search->allowed) {
        bool is_news = is_unsettled(p, end);
        settle(p, end);
        *flags = (uint8_t)((*flags & ~IS_DEFERRED) | IS_CHECKED);
        if (is_news)
            FDI_TRY(announce(p, search));
        double unit[FDI_SEARCH_MAX_DIMENSION];
        if (is_news && fdi_optima_leave_weak_face(&p->optima, search, unit))
            return start(p, end, FDI_START_OTHER, unit, FIRST_RADIUS);
    }
    return enqueue(p, end);
}

static fdde_status step(fdi_polish *p)
{
    fdi_local_searches *searches = &p->searches;
    FDI_TRY(fdi_local_searches_step(searches));
    fdi_envelope_nest(envelope_of(p));
    for (size_t i = searches->count; i-- > 0;)
        if (searches->items[i].is_finished)
            FDI_TRY(conclude(p, i));
    while (p->queued > 0 && fdi_local_searches_room(searches) > 0)
        FDI_TRY(attend_to(p, p->queue[--p->queued]));
    return FDDE_OK;
}

static fdde_status make_room(fdi_polish *p)
{
    while (fdi_local_searches_room(&p->searches) == 0)
        FDI_TRY(step(p));
    return FDDE_OK;
}

fdde_status fdi_polish_try(fdi_polish *polish, fdi_end end, const double *unit, double radius)
{
    FDI_TRY(make_room(polish));
    return start(polish, end, FDI_START_OTHER, unit, radius);
}

/* The first output from this end's on that may need attention, or the count of outputs. */
static uint32_t next_due(const fdi_polish *p, fdi_end end)
{
    const fdi_envelope *envelope = envelope_of(p);
    size_t first = fdi_end_index(envelope, end) - end.output,
           count = envelope->ranges->output_count;
    const double *ends = envelope->ranges->ends + first, *settled = p->settled + first;
    const uint8_t *flags = p->flags + first;
    double sign = fdi_side_sign(end.side);
    uint32_t i = end.output;
    while (i < count && !(flags[i] & ~IS_CHECKED) &&
           sign * ends[i] - settled[i] <= FDI_UNSETTLING * envelope->allowed[i])
        i++;
    return i;
}

/* From the outer levels inward. */
static fdde_status sweep(fdi_polish *p)
{
    const fdi_ranges *ranges = envelope_of(p)->ranges;
    for (uint32_t row = 0; row < 2 * ranges->level_count; row++)
        for (fdi_end end = {row / 2, 0, row % 2};
             (end.output = next_due(p, end)) < ranges->output_count; end.output++) {
            FDI_TRY(make_room(p));
            FDI_TRY(attend_to(p, end));
        }
    return FDDE_OK;
}

fdde_status fdi_polish_all(fdi_polish *polish)
{
    const fdi_ranges *ranges = envelope_of(polish)->ranges;
    for (size_t before = SIZE_MAX; ranges->evaluations != before;) {
        before = ranges->evaluations;
        fdi_envelope_nest(envelope_of(polish));
        FDI_TRY(sweep(polish));
        while (polish->searches.count > 0 || polish->queued > 0)
            FDI_TRY(step(polish));
        FDI_TRY(fdi_sampler_run(polish->searches.sampler, NULL, NULL));
    }
    return FDDE_OK;
}

void fdi_polish_count_gains(fdi_polish *polish)
{
    const fdi_envelope *envelope = envelope_of(polish);
    for (size_t i = 0; i < fdi_end_count(envelope->ranges); i++) {
        fdi_end end = fdi_end_at(envelope->ranges, i);
        fdi_raise(&polish->gains[envelope->groups[end.output]], gain_of(polish, end));
    }
}
