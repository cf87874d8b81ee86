#include "analyse/fit/forecast/scatter.h"

#include "base/hash.h"

#include <stdlib.h>
#include <string.h>

enum {
    FEWEST = 128,
    MOST_AT_FIRST = 16384,
    FEWEST_AFTER_MISS = 2048,
    MOST_COUNT = 65536,
    GROWTH = 2,
    COUNT_PER_ROUGHNESS = 32 /* squared */
};

typedef struct scatter {
    fdi_region_audit *audit;
    double *points, *rises, *rows; /* for a batch */
    uint64_t drawn;
} scatter;

/* On the line through two of the audit's points. Half are near the first, and so near the edge. */
static void draw(scatter *c, double *x)
{
    const fdi_region_audit *a = c->audit;
    const fdi_ascent_domain *domain = &a->search->domain;
    uint64_t index = c->drawn++;
    const double *from =
        a->points + (size_t)(fdi_hash_uniform(index, 0) * (double)a->count) * domain->size;
    const double *to =
        a->points + (size_t)(fdi_hash_uniform(index, 1) * (double)a->count) * domain->size;
    double share = fdi_hash_uniform(index, 2);
    share = index % 2 ? share : 0.1 * share - 0.01;
    for (size_t j = 0; j < domain->size; j++)
        x[j] = fmin(fmax(from[j] + share * (to[j] - from[j]), domain->lows[j]), domain->highs[j]);
}

/* Leaves in the audit's `ceilings` and `starts` the best value and point for each end. */
static fdde_status try_batch(scatter *c, size_t count)
{
    fdi_region_audit *a = c->audit;
    fdi_region_search *s = a->search;
    size_t n = s->space->size, inside = 0;
    for (size_t i = 0; i < count; i++)
        draw(c, c->points + i * n);
    FDI_TRY(fdi_region_rises(&s->sampler, c->points, count, c->rises));
    for (size_t i = 0; i < count; i++)
        if (c->rises[i] <= s->limit)
            memmove(c->points + inside++ * n, c->points + i * n, n * sizeof(double));
    FDI_TRY(fdi_outputs_evaluate(s->outputs, c->points, inside, c->rows));
    for (size_t i = 0; i < inside; i++)
        for (size_t end = 0; end < s->end_count; end++) {
            double value = fdi_track_sign(end) * c->rows[i * s->outputs->count + end / 2];
            if (value > a->ceilings[end]) {
                a->ceilings[end] = value;
                memcpy(a->starts + end * n, c->points + i * n, n * sizeof(double));
            }
        }
    return FDDE_OK;
}

static double value_to_beat(const fdi_region_search *s, size_t end)
{
    return s->tracks[end].value + fdi_track_tolerance(s, end);
}

static fdde_status run_round(scatter *c, size_t count, size_t *beaten)
{
    fdi_region_audit *a = c->audit;
    fdi_region_search *s = a->search;
    for (size_t end = 0; end < s->end_count; end++)
        a->ceilings[end] = value_to_beat(s, end);
    for (size_t done = 0; done < count; done += s->sampler.capacity)
        FDI_TRY(try_batch(c, fdi_size_min(s->sampler.capacity, count - done)));
    *beaten = 0;
    for (size_t end = 0; end < s->end_count; end++)
        if (a->ceilings[end] > value_to_beat(s, end))
            a->climbs[(*beaten)++] = (fdi_climb){end, a->starts + end * s->space->size, NULL};
    return fdi_region_search_climb(s, a->climbs, *beaten);
}

static fdde_status run_rounds(scatter *c)
{
    fdi_region_audit *a = c->audit;
    double roughness = fdi_region_audit_roughness(a);
    size_t count =
        (size_t)fmin(fmax(COUNT_PER_ROUGHNESS * roughness * roughness, FEWEST), MOST_AT_FIRST);
    size_t beaten = 0;
    /* Once an end has been beaten, it takes two quiet rounds to stop. */
    for (int rounds_left = 1; rounds_left > 0 && count <= MOST_COUNT; count *= GROWTH) {
        FDI_TRY(run_round(c, count, &beaten));
        rounds_left = beaten > 0 ? 2 : rounds_left - 1;
        count = fdi_size_max(count, FEWEST_AFTER_MISS);
    }
    for (size_t i = 0; i < beaten; i++)
        a->search->tracks[a->climbs[i].track].error = INFINITY;
    return FDDE_OK;
}

fdde_status fdi_region_scatter(fdi_region_audit *audit)
{
    const fdi_region_search *s = audit->search;
    if (s->limit == 0 || audit->count == 0)
        return FDDE_OK;
    size_t batch = s->sampler.capacity, n = s->space->size;
    double *work = fdi_allocate(n + 1 + s->outputs->count, batch * sizeof *work);
    if (!work)
        return FDDE_ERROR_MEMORY;
    scatter c = {audit, work, work + batch * n, work + batch * (n + 1), (uint64_t)s->stage << 32};
    fdde_status status = run_rounds(&c);
    free(work);
    return status;
}
