#include "propagate/search/edges.h"

#include <math.h>

/* The outer edges come first: they set the scales, and meet the sharpest features soonest. */
static void describe(void *context, size_t index, fdi_segment *segment)
{
    const fdi_edges *edges = context;
    size_t level = 0, past = edges->problem->level_count;
    while (past - level > 1) {
        size_t middle = level + (past - level) / 2;
        *(edges->firsts[middle] <= index ? &level : &past) = middle;
    }
    index -= edges->firsts[level];
    fdi_axes axes = fdi_box_axes(edges->problem, level);
    segment->level = level;
    segment->axis = fdi_nth_axis(axes, index % fdi_axis_count(axes));
    index /= fdi_axis_count(axes);
    for (size_t axis = 0; axis < edges->problem->dimension; axis++) {
        bool is_fixed = axis != segment->axis && axes & fdi_axis(axis);
        segment->unit[axis] = is_fixed && index % 2;
        index >>= is_fixed;
    }
}

fdde_status fdi_edges_open(fdi_edges *edges, fdi_envelope *envelope)
{
    const fdi_search_problem *problem = envelope->problem;
    *edges =
        (fdi_edges){{.describe = describe, .context = edges},
                    problem,
                    fdi_arena_allocate(&envelope->arena, problem->level_count, sizeof(size_t))};
    for (size_t level = 0; edges->firsts && level < problem->level_count; level++) {
        size_t axes = fdi_axis_count(fdi_box_axes(problem, level));
        edges->firsts[level] = edges->segments.count;
        edges->segments.count += fdi_box_repeats(problem, level) ? 0 : (axes << axes) / 2;
    }
    edges->segments.is_resolved =
        fdi_arena_allocate(&envelope->arena, edges->segments.count, sizeof(bool));
    return envelope->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

size_t fdi_edges_unresolved(const fdi_edges *edges)
{
    size_t count = 0;
    for (size_t i = 0; i < edges->segments.count; i++)
        count += !edges->segments.is_resolved[i];
    return count;
}

static double length_of(fdi_edges *edges, size_t index, fdi_segment *segment)
{
    describe(edges, index, segment);
    double length = fdi_box_width(edges->problem, segment->level, segment->axis) /
                    fdi_box_width(edges->problem, 0, segment->axis);
    return edges->segments.is_resolved[index] ? 0 : length;
}

fdde_status fdi_edges_sample(fdi_edges *edges, fdi_sampler *sampler, size_t count, double shift)
{
    fdi_segment segment;
    double total = 0, point[FDI_SEARCH_MAX_DIMENSION];
    for (size_t i = 0; i < edges->segments.count; i++)
        total += length_of(edges, i, &segment);
    for (size_t i = 0; i < edges->segments.count; i++) {
        double share = length_of(edges, i, &segment) / total * (double)count;
        /* Golden steps make an edge take its turn, and its places, apart from those beside it. */
        size_t number = i - edges->firsts[segment.level];
        double offset = fmod(0.618034 * (double)segment.level + 0.414214 * (double)number, 1);
        size_t samples = (size_t)(share + offset);
        for (size_t k = 0; k < samples; k++) {
            segment.unit[segment.axis] =
                ((double)k + 0.8 + 0.4 * offset + shift) / (double)(samples + 1);
            fdi_box_from_unit(edges->problem, segment.level, segment.unit, point);
            FDI_TRY(fdi_sampler_visit(sampler, point));
        }
    }
    return FDDE_OK;
}
