#include "propagate/search/local_search.h"

#include <math.h>
#include <string.h>

enum {
    MOST_SEARCHES = 512,
    POOL_BYTES = 4 << 20
};

/* Of a side. Summits that are nearer to each other than this are rarely told apart by samples. */
static const double MERGE_DISTANCE = 0.02;

static size_t doubles_each(size_t dimension)
{
    return (dimension + 4) * (dimension + 1);
}

size_t fdi_local_searches_room(const fdi_local_searches *all)
{
    size_t bytes = doubles_each(all->sampler->envelope->ranges->dimension) * sizeof(double);
    return fdi_size_min(POOL_BYTES / bytes, MOST_SEARCHES) - all->count;
}

static fdde_status open_pool(fdi_local_searches *all)
{
    fdi_arena *arena = &all->sampler->envelope->arena;
    size_t d = all->sampler->envelope->ranges->dimension;
    all->items = fdi_arena_allocate(arena, fdi_local_searches_room(all), sizeof *all->items);
    all->scratch = fdi_arena_allocate(arena, d * d, sizeof(double));
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

fdde_status fdi_local_searches_start(fdi_local_searches *all, fdi_end end, fdi_start_kind kind,
                                     const double *unit, double radius)
{
    fdi_envelope *envelope = all->sampler->envelope;
    size_t d = envelope->ranges->dimension;
    if (!all->items)
        FDI_TRY(open_pool(all));
    fdi_local_search *search = &all->items[all->count];
    double *at =
        search->at ? search->at : fdi_arena_allocate(&envelope->arena, doubles_each(d), sizeof *at);
    if (!at)
        return FDDE_ERROR_MEMORY;
    all->count++;
    *search = (fdi_local_search){.end = end,
                                 .kind = kind,
                                 .end_at_start = fdi_end_score(envelope, end),
                                 .allowed = envelope->allowed[end.output],
                                 .radius = radius,
                                 .score_at_reset = -INFINITY,
                                 .at = at,
                                 .trial = at + d,
                                 .scores = at + 2 * d,
                                 .gradient = at + 2 * d,
                                 .hessian = at + 3 * d};
    memset(search->hessian, 0, d * d * sizeof *at);
    memcpy(search->trial, unit, d * sizeof *unit);
    return FDDE_OK;
}

void fdi_local_searches_remove(fdi_local_searches *all, size_t index)
{
    fdi_local_search removed = all->items[index];
    all->items[index] = all->items[--all->count];
    all->items[all->count] = removed; /* its memory serves the next */
}

static fdde_status request(fdi_local_searches *all, const fdi_local_search *search,
                           const double *unit, size_t tag)
{
    double point[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_from_unit(all->sampler->envelope->problem, search->end.level, unit, point);
    return fdi_sampler_request(all->sampler, point, search->end.output + 1, FDI_BLUNT, tag);
}

static void receive_gradient(void *context, size_t tag, const fdi_search_sample *sample)
{
    fdi_local_searches *all = context;
    fdi_trust_region_step(all, &all->items[tag], sample);
}

static void receive_score(void *context, size_t tag, const fdi_search_sample *sample)
{
    const fdi_local_searches *all = context;
    size_t corners = all->sampler->envelope->ranges->dimension + 2;
    const fdi_local_search *search = &all->items[tag / corners];
    search->scores[tag % corners] =
        fdi_side_sign(search->end.side) * sample->row[search->end.output];
}

static fdde_status step_simplices(fdi_local_searches *all)
{
    size_t d = all->sampler->envelope->ranges->dimension;
    for (size_t i = 0; i < all->count; i++) {
        const fdi_local_search *search = &all->items[i];
        for (size_t k = 0; search->next && k <= d + 1; k++)
            if (search->wants_corners ? k <= fdi_axis_count(search->loose) && k != search->best
                                      : k == d + 1)
                FDI_TRY(request(all, search, fdi_simplex_corner(search, d, k), i * (d + 2) + k));
    }
    FDI_TRY(fdi_sampler_run(all->sampler, receive_score, all));
    for (size_t i = 0; i < all->count; i++)
        if (all->items[i].next)
            all->items[i].next(all, &all->items[i]);
    return FDDE_OK;
}

static fdde_status request_gradients(fdi_local_searches *all, bool by_differences)
{
    for (size_t i = 0; i < all->count; i++)
        if (!all->items[i].next && all->items[i].takes_differences == by_differences)
            FDI_TRY(request(all, &all->items[i], all->items[i].trial, i));
    return FDDE_OK;
}

fdde_status fdi_local_searches_step(fdi_local_searches *all)
{
    FDI_TRY(fdi_sampler_run(all->sampler, NULL, NULL));
    FDI_TRY(step_simplices(all));
    FDI_TRY(request_gradients(all, false));
    FDI_TRY(fdi_sampler_differentiate(all->sampler, receive_gradient, all));
    FDI_TRY(request_gradients(all, true));
    return fdi_sampler_take_differences(all->sampler, receive_gradient, all);
}

bool fdi_local_search_has_merged(const fdi_local_searches *all, const fdi_local_search *search,
                                 const double *unit)
{
    const fdi_envelope *envelope = all->sampler->envelope;
    if (!fdi_local_search_is_behind(all, search))
        return false;
    double best[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_to_unit(envelope->problem, search->end.level, fdi_end_point(envelope, search->end),
                    best);
    return fdi_unit_distance(unit, best, envelope->ranges->dimension) < MERGE_DISTANCE;
}

void fdi_local_search_finish(fdi_local_searches *all, fdi_local_search *search, double left)
{
    fdi_envelope *envelope = all->sampler->envelope;
    fdi_raise(&envelope->missed[envelope->groups[search->end.output]],
              left - fdi_larger(fdi_local_search_deficit(all, search), 0));
    search->is_finished = true;
}
