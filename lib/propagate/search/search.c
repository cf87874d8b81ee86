#include "propagate/search/search.h"

#include "propagate/search/grid.h"
#include "propagate/search/lines.h"
#include "propagate/search/multistart.h"

#include <math.h>
#include <stdlib.h>

fdde_status fdi_search_check_dimension(size_t dimension)
{
    if (dimension > FDI_SEARCH_MAX_DIMENSION)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "%zu fuzzy inputs are more than the limit of %d",
                        dimension, FDI_SEARCH_MAX_DIMENSION);
    return FDDE_OK;
}

size_t fdi_search_default_budget(const fdi_search_problem *problem)
{
    size_t axes = fdi_axis_count(fdi_box_axes(problem, 0));
    size_t ends = fdi_size_product(2 * problem->level_count, problem->output_count);
    if (axes <= 1)
        return fdi_size_sum(200000,
                            fdi_size_product(problem->output_count + problem->level_count, 200));
    return fdi_size_product(axes, fdi_size_sum(500000, fdi_size_product(ends, 100)));
}

static void set_errors(fdi_ranges *ranges, double error)
{
    for (size_t group = 0; group < ranges->group_count; group++)
        ranges->errors[group] = error;
}

static fdde_status search_fixed(fdi_sampler *sampler)
{
    const fdi_envelope *envelope = sampler->envelope;
    const fdi_search_problem *problem = envelope->problem;
    bool is_grid = problem->method == FDDE_SEARCH_GRID;
    size_t points = is_grid ? problem->grid_points : 2, size = fdi_grid_size(problem, points);
    if (size > envelope->budget)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "the %s method needs %s%zu evaluations, but the budget is %zu",
                        is_grid ? "grid" : "vertex", size == SIZE_MAX ? "more than " : "", size,
                        envelope->budget);
    set_errors(envelope->ranges, NAN);
    return fdi_search_grid(sampler, points);
}

static fdde_status search_adaptively(fdi_sampler *sampler)
{
    const fdi_search_problem *problem = sampler->envelope->problem;
    fdi_axes axes = fdi_box_axes(problem, 0);
    /* Every box holds this point, so no range is empty however small the budget. */
    double centre[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_centre(problem, centre);
    FDI_TRY(fdi_sampler_visit(sampler, centre));
    if (!axes)
        return fdi_sampler_run(sampler, NULL, NULL);
    set_errors(sampler->envelope->ranges, INFINITY);
    for (size_t seed = 0; seed < problem->seed_count; seed++)
        FDI_TRY(fdi_sampler_visit(sampler, problem->seeds + seed * problem->dimension));
    if (fdi_axis_count(axes) == 1)
        return fdi_search_one_axis(sampler, fdi_nth_axis(axes, 0));
    return fdi_search_several_axes(sampler);
}

static fdde_status search(fdi_sampler *sampler)
{
    fdi_envelope *envelope = sampler->envelope;
    fdi_ranges *ranges = envelope->ranges;
    bool is_adaptive = envelope->problem->method == FDDE_SEARCH_ADAPTIVE;
    fdde_status status = is_adaptive ? search_adaptively(sampler) : search_fixed(sampler);
    if (status != FDDE_OK && !ranges->is_budget_spent)
        return status;
    fdi_envelope_nest(envelope);
    bool is_crisp = !fdi_box_axes(envelope->problem, 0);
    double least = ranges->is_budget_spent ? 1 : is_crisp ? 0 : FDI_SCREENED_OUT;
    for (size_t output = 0; is_adaptive && output < ranges->output_count; output++) {
        size_t group = envelope->groups[output];
        fdi_raise(&ranges->errors[group], envelope->missed[group]);
        fdi_raise(&ranges->errors[group], least * envelope->allowed[output]);
    }
    ranges->converged = !ranges->is_budget_spent && fdi_envelope_allows(envelope, ranges->errors);
    /* A few spare points cost less than two passes over all the ends. */
    if (16 * ranges->point_count * ranges->dimension < ranges->level_count * ranges->output_count)
        return FDDE_OK;
    return fdi_envelope_compact(envelope);
}

fdde_status fdi_search_ranges(const fdi_search_problem *problem, fdi_ranges *ranges)
{
    *ranges = (fdi_ranges){0};
    FDI_TRY(fdi_search_check_dimension(problem->dimension));
    fdi_envelope envelope;
    fdi_sampler sampler = {.envelope = &envelope};
    fdde_status status = fdi_envelope_open(&envelope, problem, ranges);
    if (status == FDDE_OK)
        status = search(&sampler);
    fdi_sampler_release(&sampler);
    fdi_arena_release(&envelope.arena);
    if (status != FDDE_OK)
        fdi_ranges_release(ranges);
    return status;
}

bool fdi_ranges_have_spacing_below(const fdi_ranges *ranges, double spacing)
{
    for (size_t point = 0; point < ranges->point_count; point++)
        if (ranges->sharpness[point].spacing < spacing)
            return true;
    return false;
}

void fdi_ranges_release(fdi_ranges *ranges)
{
    free(ranges->ends);
    free(ranges->attained_at);
    free(ranges->points);
    free(ranges->sharpness);
    free(ranges->scales);
    free(ranges->errors);
    *ranges = (fdi_ranges){0};
}
