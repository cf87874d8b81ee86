#include "propagate/search/ridges.h"

#include <math.h>

/*
 * Between lines this many times the root of the tolerance apart, a ridge that bulges by a sixteenth
 * of the scale hides the tolerance. Lines close in further for as long as that gains.
 */
static const double FINE_STEP = 4;

/* Of the error allowed. The next gain is a quarter of the last. */
static const double LAST_GAIN = 2;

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

/* An end on an edge only has to learn whether its ridge rises from there: one fine step tells. */
static fdde_status cross_ridges(fdi_polish *polish, fdi_line_set *lines, int halvings,
                                bool takes_edges)
{
    const fdi_envelope *envelope = lines->sampler->envelope;
    const fdi_ranges *ranges = envelope->ranges;
    polish->largest_gain = 0;
    for (size_t i = 0; i < fdi_end_count(ranges); i++) {
        fdi_sharpness sharpness = ranges->sharpness[ranges->attained_at[i]];
        if (sharpness.spacing >= FDI_SHARP_SPACING)
            continue;
        fdi_end end = fdi_end_at(ranges, i);
        fdi_segment segment = {.level = end.level, .axis = sharpness.axis};
        bool is_on_edge = fdi_axis_count(fdi_place_of(envelope, end, segment.unit).free) <= 1;
        if (is_on_edge == takes_edges && !fdi_polish_matches_outer(polish, end) &&
            !(is_on_edge && fdi_is_vouched_for(&polish->lattice, end)))
            FDI_TRY(add_lines_beside(lines, &segment, ldexp(1, -halvings)));
    }
    if (lines->count == 0)
        return FDDE_OK;
    FDI_TRY(fdi_line_set_search(lines, SIZE_MAX, NULL));
    FDI_TRY(fdi_polish_all(polish));
    return FDDE_OK;
}

fdde_status fdi_follow_ridges(fdi_polish *polish, fdi_line_set *lines)
{
    const fdi_envelope *envelope = lines->sampler->envelope;
    if (!envelope->problem->is_smooth ||
        !fdi_ranges_have_spacing_below(envelope->ranges, FDI_SHARP_SPACING))
        return FDDE_OK;
    int fine = (int)fmax(round(-log2(FINE_STEP * sqrt(envelope->problem->tolerance))), 2);
    for (double gain = INFINITY; gain > LAST_GAIN;) {
        FDI_TRY(cross_ridges(polish, lines, fine, true));
        gain = 0;
        for (int halvings = 1; halvings <= fine || polish->largest_gain > LAST_GAIN; halvings++) {
            FDI_TRY(cross_ridges(polish, lines, halvings, false));
            fdi_raise(&gain, polish->largest_gain);
        }
    }
    return FDDE_OK;
}
