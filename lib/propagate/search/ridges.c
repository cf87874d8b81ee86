/*
 * Follows ridges that are too sharp for a local search, such as those beside a separatrix. Lines
 * cross them at places that halve their distance, and each line serves all the outputs.
 */
#include "propagate/search/audit.h"

#include <math.h>
#include <stdlib.h>

/*
 * Between an edge and a line this many times the root of the tolerance away, a ridge that bulges by
 * a sixteenth of the scale hides the tolerance.
 */
static const double FINE_STEP = 4;

/* Of the error allowed. Halving the step quarters what a ridge hides, so this leaves half. */
static const double LAST_GAIN = 2;

/* A few ends can afford to make sure of ridges that bulge by their whole scale. */
enum {
    FEW_FOLLOWERS = 16,
    SPARE_HALVINGS = 3
};

/* An end that is being followed, with its latest gain or what earlier ones imply for that. */
typedef struct follower {
    fdi_end end;
    double score, gain;
} follower;

typedef struct ridges {
    fdi_polish *polish;
    fdi_line_set *lines;
    follower *followers;
    size_t count, capacity;
} ridges;

/* The lines on either side of an end, at multiples of the step so that ends can share them. */
static fdde_status add_lines_beside(fdi_line_set *lines, fdi_segment *segment, double step)
{
    const fdi_search_problem *problem = lines->sampler->envelope->problem;
    fdi_axes others = fdi_box_axes(problem, segment->level) & ~fdi_axis(segment->axis);
    for (size_t axis = 0; axis < problem->dimension; axis++)
        segment->unit[axis] = round(segment->unit[axis] / step) * step;
    FDI_TRY(fdi_line_set_add(lines, segment));
    for (size_t axis = 0; axis < problem->dimension; axis++) {
        double kept = segment->unit[axis];
        for (int side = -1; side <= 1 && others & fdi_axis(axis); side += 2) {
            segment->unit[axis] = fdi_within(kept + side * step, 0, 1);
            FDI_TRY(fdi_line_set_add(lines, segment));
        }
        segment->unit[axis] = kept;
    }
    return FDDE_OK;
}

/* True for a kink or a jump that stays put while the other inputs move, so that gradients do tell.
 */
static bool is_upright(const fdi_polish *polish, fdi_end end)
{
    const fdi_envelope *envelope = polish->lattice.envelope;
    fdi_sharpness sharpness = fdi_end_sharpness(envelope, end);
    double reach = 4 * sharpness.spacing * fdi_box_width(envelope->problem, 0, sharpness.axis);
    for (fdi_direction to = FDI_OUTER; to <= FDI_INNER && !envelope->problem->is_smooth; to++) {
        fdi_end other;
        if (fdi_lattice_neighbour(&polish->lattice, end, to, &other) &&
            fdi_end_point(envelope, other) != fdi_end_point(envelope, end) &&
            fabs(fdi_end_point(envelope, other)[sharpness.axis] -
                 fdi_end_point(envelope, end)[sharpness.axis]) < reach)
            return true;
    }
    return false;
}

/* Lists the ends on sharp ridges: those on edges that no neighbours confirm, or all the others. */
static fdde_status find_followers(ridges *r, bool takes_edges)
{
    const fdi_envelope *envelope = r->lines->sampler->envelope;
    r->count = 0;
    for (size_t i = 0; i < fdi_end_count(envelope->ranges); i++) {
        fdi_end end = fdi_end_at(envelope->ranges, i);
        double unit[FDI_SEARCH_MAX_DIMENSION];
        if (fdi_end_sharpness(envelope, end).spacing >= FDI_SHARP_SPACING ||
            (fdi_axis_count(fdi_place_of(envelope, end, unit).free) <= 1) != takes_edges ||
            fdi_polish_matches_outer(r->polish, end) ||
            (takes_edges &&
             (fdi_neighbours_confirm(&r->polish->lattice, end) || is_upright(r->polish, end))))
            continue;
        FDI_TRY(fdi_reserve(&r->followers, &r->capacity, r->count + 1, sizeof(follower)));
        r->followers[r->count++] = (follower){end, fdi_end_score(envelope, end), 0};
    }
    return FDDE_OK;
}

static fdde_status cross_ridges(ridges *r, int halvings)
{
    const fdi_envelope *envelope = r->lines->sampler->envelope;
    for (const follower *f = r->followers; f < r->followers + r->count; f++) {
        fdi_segment segment = {.level = f->end.level,
                               .axis = fdi_end_sharpness(envelope, f->end).axis,
                               .length = f->end.output + 1};
        fdi_place_of(envelope, f->end, segment.unit);
        FDI_TRY(add_lines_beside(r->lines, &segment, ldexp(1, -halvings)));
    }
    return fdi_line_set_search(r->lines, SIZE_MAX, NULL);
}

/* Keeps those whose ridges may still hide too much, or all if it is too soon to tell. */
static void drop_finished(ridges *r, bool is_too_soon)
{
    const fdi_envelope *envelope = r->lines->sampler->envelope;
    for (size_t i = r->count; i-- > 0;) {
        follower *f = &r->followers[i];
        double score = fdi_end_score(envelope, f->end);
        f->gain = fdi_larger(score - f->score, f->gain / 4);
        f->score = score;
        if (!is_too_soon && f->gain <= LAST_GAIN * envelope->allowed[f->end.output])
            *f = r->followers[--r->count];
    }
}

/* An end on an edge only has to learn whether its ridge rises from there: one fine step tells. */
static fdde_status follow(ridges *r)
{
    const fdi_search_problem *problem = r->lines->sampler->envelope->problem;
    int fine = (int)fmax(round(-log2(FINE_STEP * sqrt(problem->tolerance))), 2);
    FDI_TRY(find_followers(r, true));
    FDI_TRY(cross_ridges(r, fine));
    /* Off the edges, kinks and jumps are left to the simplex method. */
    r->count = 0;
    if (problem->is_smooth)
        FDI_TRY(find_followers(r, false));
    for (int halvings = 1; r->count > 0; halvings++) {
        FDI_TRY(cross_ridges(r, halvings));
        drop_finished(r, halvings < fine + (r->count <= FEW_FOLLOWERS ? SPARE_HALVINGS : 0));
    }
    return fdi_polish_all(r->polish);
}

fdde_status fdi_follow_ridges(fdi_polish *polish, fdi_line_set *lines)
{
    const fdi_envelope *envelope = lines->sampler->envelope;
    if (!fdi_ranges_have_spacing_below(envelope->ranges, FDI_SHARP_SPACING))
        return FDDE_OK;
    ridges r = {.polish = polish, .lines = lines};
    fdde_status status = follow(&r);
    free(r.followers);
    return status;
}
