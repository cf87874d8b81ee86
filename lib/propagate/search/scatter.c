#include "propagate/search/scatter.h"

#include <math.h>
#include <stdlib.h>

enum {
    NEIGHBOURS = 8,
    STARTS_PER_OUTPUT = 2, /* at the least: one for each side */
    MOST_OUTPUTS = 256
};

typedef struct cloud {
    fdi_polish *polish;
    size_t level, count, dimension, output_count;
    double *units;     /* [sample][axis] */
    uint32_t *outputs; /* those that get starts */
    double *values;    /* [output][sample] */
    uint32_t *nearest; /* [sample][NEIGHBOURS], nearest first */
    double *reaches;   /* by sample: the distance to the last of those */
    bool *is_top;      /* by sample, for the end in hand */
} cloud;

size_t fdi_level_at(const fdi_search_problem *problem, double share)
{
    size_t level = (size_t)(share * sqrt(share) * ((double)problem->level_count - 0.5));
    while (!fdi_box_axes(problem, level))
        level--;
    while (fdi_box_repeats(problem, level))
        level++;
    return level;
}

/* A third of the points lie inside. The others have each coordinate on a face by some chance. */
static void random_unit(fdi_envelope *envelope, size_t level, double *unit)
{
    double on_face = 1.5 * fdi_envelope_random(envelope) - 0.5;
    fdi_axes axes = fdi_box_axes(envelope->problem, level);
    size_t free = fdi_nth_axis(axes, fdi_envelope_random_below(envelope, fdi_axis_count(axes)));
    for (size_t axis = 0; axis < envelope->ranges->dimension; axis++) {
        unit[axis] = axes & fdi_axis(axis) ? fdi_envelope_random(envelope) : 0;
        if (axis != free && on_face > 0 && fdi_envelope_random(envelope) < sqrt(on_face))
            unit[axis] = round(unit[axis]);
    }
}

fdde_status fdi_scatter(fdi_sampler *sampler, size_t count)
{
    double unit[FDI_SEARCH_MAX_DIMENSION], point[FDI_SEARCH_MAX_DIMENSION];
    for (size_t i = 0; i < count; i++) {
        size_t level = fdi_random_level(sampler->envelope);
        random_unit(sampler->envelope, level, unit);
        fdi_box_from_unit(sampler->envelope->problem, level, unit, point);
        FDI_TRY(fdi_sampler_visit(sampler, point));
    }
    return fdi_sampler_run(sampler, NULL, NULL);
}

static void receive(void *context, size_t tag, const fdi_search_sample *sample)
{
    const cloud *c = context;
    for (size_t i = 0; i < c->output_count; i++)
        c->values[i * c->count + tag] = sample->row[c->outputs[i]];
}

static fdde_status sample_cloud(cloud *c)
{
    fdi_sampler *sampler = c->polish->searches.sampler;
    fdi_envelope *envelope = sampler->envelope;
    size_t outputs = envelope->ranges->output_count;
    for (size_t i = 0; i < c->output_count; i++) {
        size_t first = i * outputs / c->output_count, end = (i + 1) * outputs / c->output_count;
        c->outputs[i] = (uint32_t)(first + fdi_envelope_random_below(envelope, end - first));
    }
    double point[FDI_SEARCH_MAX_DIMENSION];
    for (size_t i = 0; i < c->count; i++) {
        random_unit(envelope, c->level, c->units + i * c->dimension);
        fdi_box_from_unit(envelope->problem, c->level, c->units + i * c->dimension, point);
        FDI_TRY(fdi_sampler_request(sampler, point, outputs, FDI_BLUNT, i));
    }
    FDI_TRY(fdi_sampler_run(sampler, receive, c));
    fdi_envelope_nest(envelope);
    return FDDE_OK;
}

static double squared_distance(const double *a, const double *b, size_t dimension)
{
    double sum = 0;
    for (size_t axis = 0; axis < dimension; axis++)
        sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    return sum;
}

static void find_nearest(const cloud *c, size_t sample)
{
    uint32_t *nearest = c->nearest + sample * NEIGHBOURS;
    double squares[NEIGHBOURS];
    for (size_t k = 0; k < NEIGHBOURS; k++)
        squares[k] = INFINITY;
    for (uint32_t other = 0; other < c->count; other++) {
        double square = squared_distance(c->units + sample * c->dimension,
                                         c->units + other * c->dimension, c->dimension);
        if (other == sample || square >= squares[NEIGHBOURS - 1])
            continue;
        size_t k = NEIGHBOURS - 1;
        for (; k > 0 && squares[k - 1] > square; k--) {
            squares[k] = squares[k - 1];
            nearest[k] = nearest[k - 1];
        }
        squares[k] = square;
        nearest[k] = other;
    }
    c->reaches[sample] = sqrt(squares[NEIGHBOURS - 1]);
}

/* The best point counts as a neighbour too. On a plateau no sample is a top. */
static void mark_tops(const cloud *c, fdi_end end, const double *values)
{
    const fdi_envelope *envelope = c->polish->searches.sampler->envelope;
    double sign = fdi_side_sign(end.side), best[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_to_unit(envelope->problem, end.level, fdi_end_point(envelope, end), best);
    for (size_t i = 0; i < c->count; i++) {
        double least = INFINITY, most = 0;
        for (size_t k = 0; k < NEIGHBOURS && least >= 0; k++) {
            double lead = sign * (values[i] - values[c->nearest[i * NEIGHBOURS + k]]);
            least = fdi_smaller(lead, least);
            fdi_raise(&most, lead);
        }
        c->is_top[i] = least >= 0 && most > FDI_NEGLIGIBLE * envelope->allowed[end.output] &&
                       squared_distance(c->units + i * c->dimension, best, c->dimension) >
                           c->reaches[i] * c->reaches[i] / 4;
    }
}

static fdde_status start_from_tops(const cloud *c, fdi_end end, const double *values, size_t starts)
{
    mark_tops(c, end, values);
    for (; starts > 0; starts--) {
        size_t best = c->count;
        for (size_t i = 0; i < c->count; i++)
            if (c->is_top[i] &&
                (best == c->count || fdi_side_sign(end.side) * (values[i] - values[best]) > 0))
                best = i;
        if (best == c->count)
            break;
        c->is_top[best] = false;
        FDI_TRY(fdi_polish_try(c->polish, end, c->units + best * c->dimension,
                               fdi_smaller(c->reaches[best] / 4, 0.25)));
    }
    return FDDE_OK;
}

static fdde_status search_cloud(cloud *c, size_t starts)
{
    FDI_TRY(sample_cloud(c));
    for (size_t i = 0; i < c->count; i++)
        find_nearest(c, i);
    for (size_t i = 0; i < 2 * c->output_count; i++)
        FDI_TRY(start_from_tops(c, (fdi_end){(uint32_t)c->level, c->outputs[i / 2], i % 2},
                                c->values + i / 2 * c->count,
                                fdi_size_max(starts / (2 * c->output_count), 1)));
    return FDDE_OK;
}

fdde_status fdi_scatter_and_start(fdi_polish *polish, size_t level, size_t count, size_t starts)
{
    const fdi_ranges *ranges = polish->searches.sampler->envelope->ranges;
    size_t outputs = fdi_size_min(fdi_size_min(starts / STARTS_PER_OUTPUT + 1, MOST_OUTPUTS),
                                  ranges->output_count);
    count = fdi_size_max(count, NEIGHBOURS + 1);
    fdi_arena arena = {0};
    cloud c = {.polish = polish,
               .level = level,
               .count = count,
               .dimension = ranges->dimension,
               .output_count = outputs,
               .units = fdi_arena_allocate(&arena, count, ranges->dimension * sizeof(double)),
               .outputs = fdi_arena_allocate(&arena, outputs, sizeof(uint32_t)),
               .values = fdi_arena_allocate(&arena, count, outputs * sizeof(double)),
               .nearest = fdi_arena_allocate(&arena, count, NEIGHBOURS * sizeof(uint32_t)),
               .reaches = fdi_arena_allocate(&arena, count, sizeof(double)),
               .is_top = fdi_arena_allocate(&arena, count, sizeof(bool))};
    fdde_status status = arena.failed ? FDDE_ERROR_MEMORY : search_cloud(&c, starts);
    fdi_arena_release(&arena);
    return status;
}
