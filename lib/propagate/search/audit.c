#include "propagate/search/audit.h"

#include "propagate/search/edges.h"
#include "propagate/search/scatter.h"

#include <math.h>

enum {
    LARGEST_CLOUD = 512, /* finding neighbours takes the square of this */
    LEAST_CLOUDS = 10,
    STEPS_PER_START = 8, /* twice the usual length of a search that finds nothing */
    LINE_GROWTH = 8,     /* a guess at how far a line outgrows its first samples */
    STARTS_PER_OPTIMUM = 16,
    SAMPLES_PER_START = 4,
    FIRST_LINES = 8,
    MOST_DOUBLINGS = 8,
    TIE_EFFORT = 24576, /* enough to give each end of a small job a start */
    FEW_OUTPUTS = 16,
    FEW_LEVELS = 4,
    FACE_WIDENING = 8,
    SCAN_EFFORT = 32768
};

/* Of the work so far: what the first audit takes for lines, and again for samples. */
static const double AUDIT_SHARE = 1.0 / 16;

/* The finer the tolerance, the more near ties matter. It is 1 from the default on. */
static double fineness_of(const fdi_search_problem *problem)
{
    return pow(fdi_within(-log10(problem->tolerance) / 6, 0, 1), 3);
}

size_t fdi_audit_effort(const fdi_polish *polish)
{
    const fdi_envelope *envelope = polish->searches.sampler->envelope;
    /* One output has only its own samples to reveal its optima. Many reveal each other's. */
    double axes = (double)fdi_axis_count(fdi_box_axes(envelope->problem, 0));
    double least = 256 * exp2(fmin(axes, 6)) / pow((double)envelope->ranges->output_count, 2.0 / 3);
    double share = AUDIT_SHARE * cbrt(fineness_of(envelope->problem));
    return (size_t)fmax(least, share * (double)envelope->ranges->evaluations);
}

/* Where optima nearly tie, every end should get a start. Without edges, nothing else explores. */
static size_t starts_for_ties(const fdi_polish *polish)
{
    const fdi_search_problem *problem = polish->searches.sampler->envelope->problem;
    size_t most = TIE_EFFORT / (STEPS_PER_START * (problem->dimension + 1));
    double starts = (double)fdi_size_min(STARTS_PER_OPTIMUM * polish->optima.count, most);
    if (!polish->searches.are_edges_known)
        return (size_t)starts;
    return polish->optima.tie_count > 0 ? (size_t)(fineness_of(problem) * starts) : 0;
}

/* The outer box comes first, and the others follow in turn. */
static fdde_status start_from_samples(fdi_polish *polish, size_t samples, size_t starts)
{
    fdi_envelope *envelope = polish->searches.sampler->envelope;
    size_t clouds =
        fdi_size_max(samples / LARGEST_CLOUD, fdi_size_min(starts / 16, LEAST_CLOUDS)) + 1;
    double offset = fdi_envelope_random(envelope);
    for (size_t i = 0; i < clouds; i++) {
        double share = i > 0 ? ((double)i - offset) / (double)(clouds - 1) : 0;
        FDI_TRY(fdi_scatter_and_start(polish, fdi_level_at(envelope->problem, share),
                                      samples / clouds, starts / clouds));
    }
    return FDDE_OK;
}

static size_t random_axis(fdi_envelope *envelope, fdi_axes axes)
{
    return fdi_nth_axis(axes, fdi_envelope_random_below(envelope, fdi_axis_count(axes)));
}

/* A line through the point of a random end. Where edges are known, it moves aside onto a face. */
static void describe_line(void *context, size_t index, fdi_segment *segment)
{
    (void)index;
    const fdi_local_searches *searches = context;
    fdi_envelope *envelope = searches->sampler->envelope;
    size_t pick = fdi_envelope_random_below(envelope, 2 * envelope->ranges->output_count);
    segment->level = fdi_random_level(envelope);
    fdi_end end = {(uint32_t)segment->level, (uint32_t)(pick / 2), pick % 2};
    fdi_axes axes = fdi_box_axes(envelope->problem, segment->level);
    fdi_box_face place = fdi_place_of(envelope, end, segment->unit);
    segment->axis = random_axis(envelope, axes);
    axes &= ~fdi_axis(segment->axis);
    bool is_edge = !(place.free & axes);
    if (searches->are_edges_known && axes && (is_edge || fdi_envelope_random(envelope) < 0.5))
        segment->unit[random_axis(envelope, is_edge ? axes : place.free & axes)] =
            fdi_envelope_random(envelope);
}

/* The cost of a line is unknown at first, so a few show it. */
static fdde_status search_random_lines(fdi_secondary_peaks *peaks, size_t effort)
{
    fdi_local_searches *searches = &peaks->polish->searches;
    const fdi_envelope *envelope = searches->sampler->envelope;
    size_t each = LINE_GROWTH * fdi_segment_first_samples(envelope->problem);
    size_t most = fdi_size_max(each, effort / 2), start = envelope->ranges->evaluations;
    for (size_t spent = 0, count = 0; count == 0 || 4 * spent < 3 * effort;) {
        fdi_segments lines = {.count = count ? (effort - spent) / each + 1
                                             : fdi_size_min(effort / each + 1, FIRST_LINES),
                              .describe = describe_line,
                              .context = searches,
                              .runners_up = &peaks->wanted};
        lines.budget = lines.count * most;
        FDI_TRY(fdi_search_segments(searches->sampler, &lines, NULL));
        count += lines.count;
        spent = envelope->ranges->evaluations - start;
        each = spent / count + 1;
    }
    return FDDE_OK;
}

/* Adds the middle line along one axis of every face that has it and another. */
static fdde_status add_face_lines(fdi_line_set *lines, size_t level, size_t along, size_t across)
{
    const fdi_search_problem *problem = lines->sampler->envelope->problem;
    fdi_axes fixed = fdi_box_axes(problem, level) & ~fdi_axis(along) & ~fdi_axis(across), high = 0;
    fdi_segment segment = {.level = level, .axis = along, .length = problem->output_count};
    do {
        for (size_t axis = 0; axis < problem->dimension; axis++)
            segment.unit[axis] = axis == across ? 0.5 : (high & fdi_axis(axis)) != 0;
        FDI_TRY(fdi_line_set_add(lines, &segment));
        high = (high - fixed) & fixed; /* the next subset */
    } while (high != 0);
    return FDDE_OK;
}

/* Again, for the peaks that wider margins let in. */
static fdde_status search_outer_edges(fdi_secondary_peaks *peaks)
{
    fdi_sampler *sampler = peaks->polish->searches.sampler;
    const fdi_search_problem *problem = sampler->envelope->problem;
    fdi_edges edges;
    FDI_TRY(fdi_edges_open(&edges, sampler->envelope));
    size_t axes = fdi_axis_count(fdi_box_axes(problem, 0));
    edges.segments.count = (axes << axes) / 2;
    edges.segments.budget = edges.segments.count * LINE_GROWTH * fdi_segment_first_samples(problem);
    edges.segments.runners_up = &peaks->wanted;
    return fdi_search_segments(sampler, &edges.segments, NULL);
}

/* The faces of the outer box have no neighbours to learn from, nor have those of a few boxes. */
static fdde_status cross_faces(fdi_secondary_peaks *peaks, fdi_line_set *lines)
{
    const fdi_search_problem *problem = lines->sampler->envelope->problem;
    for (size_t level = 0; level < (problem->level_count <= FEW_LEVELS ? problem->level_count : 1);
         level++) {
        fdi_axes axes = fdi_box_axes(problem, level);
        for (size_t i = 0, count = fdi_axis_count(axes); i < count * count; i++)
            if (i / count != i % count)
                FDI_TRY(add_face_lines(lines, level, fdi_nth_axis(axes, i / count),
                                       fdi_nth_axis(axes, i % count)));
    }
    peaks->widening = FACE_WIDENING;
    fdi_secondary_peaks_set_margins(peaks, true);
    size_t each = LINE_GROWTH * fdi_segment_first_samples(problem);
    FDI_TRY(fdi_line_set_search(lines, lines->count * each, &peaks->wanted));
    if (fdi_is_fine(problem))
        FDI_TRY(search_outer_edges(peaks));
    FDI_TRY(fdi_secondary_peaks_refine(peaks));
    peaks->widening = 1;
    return FDDE_OK;
}

/* Few outputs get little help from each other, so lines go through their points along each axis. */
static fdde_status scan_through_ends(fdi_secondary_peaks *peaks, fdi_line_set *lines)
{
    fdi_envelope *envelope = lines->sampler->envelope;
    const fdi_ranges *ranges = envelope->ranges;
    size_t each = fdi_segment_first_samples(envelope->problem), ends = fdi_end_count(ranges);
    double share = (double)SCAN_EFFORT / (double)(each * ends * ranges->dimension);
    for (size_t i = 0; i < ends; i++) {
        fdi_end end = fdi_end_at(ranges, i);
        if (fdi_polish_matches_outer(peaks->polish, end) || fdi_envelope_random(envelope) > share)
            continue;
        fdi_segment segment = {.level = end.level, .length = ranges->output_count};
        fdi_place_of(envelope, end, segment.unit);
        for (; segment.axis < ranges->dimension; segment.axis++)
            if (fdi_box_width(envelope->problem, end.level, segment.axis) > 0)
                FDI_TRY(fdi_line_set_add(lines, &segment));
    }
    return fdi_line_set_search(lines, lines->count * LINE_GROWTH * each, &peaks->wanted);
}

/* A gradient cannot show that an output falls along an axis, and then rises higher than before. */
static fdde_status try_far_faces(fdi_sampler *sampler, size_t level)
{
    const fdi_search_problem *problem = sampler->envelope->problem;
    double unit[FDI_SEARCH_MAX_DIMENSION], point[FDI_SEARCH_MAX_DIMENSION];
    for (uint32_t i = 0; i < 2 * problem->output_count; i++) {
        fdi_place_of(sampler->envelope, (fdi_end){(uint32_t)level, i / 2, i % 2}, unit);
        for (size_t axis = 0; axis < problem->dimension; axis++) {
            double kept = unit[axis];
            unit[axis] = kept < 0.5;
            fdi_box_from_unit(problem, level, unit, point);
            FDI_TRY(fdi_sampler_visit_once(sampler, point));
            unit[axis] = kept;
        }
    }
    return fdi_sampler_run(sampler, NULL, NULL);
}

fdde_status fdi_audit(fdi_secondary_peaks *peaks, fdi_line_set *lines, size_t effort, size_t round)
{
    fdi_polish *polish = peaks->polish;
    fdi_envelope *envelope = polish->searches.sampler->envelope;
    if (!polish->searches.are_edges_known)
        FDI_TRY(try_far_faces(polish->searches.sampler, round ? fdi_random_level(envelope) : 0));
    else if (round == 0 && polish->optima.count > 0)
        FDI_TRY(cross_faces(peaks, lines));
    fdi_secondary_peaks_set_margins(peaks, true);
    if (envelope->ranges->output_count <= FEW_OUTPUTS)
        FDI_TRY(scan_through_ends(peaks, lines));
    FDI_TRY(search_random_lines(peaks, effort << fdi_size_min(round, MOST_DOUBLINGS)));
    FDI_TRY(fdi_secondary_peaks_refine(peaks));
    size_t starts = effort / (STEPS_PER_START * (envelope->ranges->dimension + 1));
    FDI_TRY(start_from_samples(polish, effort, starts));
    FDI_TRY(fdi_polish_all(polish));
    size_t more = starts_for_ties(polish);
    if (more <= 2 * starts)
        return FDDE_OK;
    FDI_TRY(start_from_samples(polish, SAMPLES_PER_START * more, more));
    return fdi_polish_all(polish);
}
