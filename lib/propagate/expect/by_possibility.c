/*
 * Under the possibility measure of non-interactive inputs, the Sugeno integral is the highest level
 * whose band reaches the value that stands for it. Each round solves at the levels that the
 * unsettled times ask for.
 */
#include "fuzzy/measure/fixed_point.h"
#include "numeric/sort.h"
#include "propagate/expect/quantity.h"

#include <fuzzydde/solution.h>
#include <math.h>

enum {
    MOST_PROBES = 256,
    FIRST_STEPS = 10
};

typedef struct level_search {
    fdi_quantity *quantity;
    fdde_options options;
    fdi_fixed_point *searches; /* by time */
    double *lows, *highs;
    double levels[MOST_PROBES + 2];
    double magnitude;
    size_t solves;
} level_search;

static fdde_status read_bands(level_search *j, const fdde_solution *solution)
{
    const fdi_integrand *integrand = &j->quantity->integrand;
    for (size_t k = 0; k < j->options.level_count; k++) {
        FDI_TRY(fdde_solution_cut(solution, j->quantity->column, j->levels[k], j->lows, j->highs,
                                  integrand->output_count));
        for (size_t i = 0; i < integrand->output_count; i++) {
            j->magnitude = fmax(j->magnitude, fmax(-j->lows[i], j->highs[i]));
            fdi_fixed_point_record(&j->searches[i], j->levels[k],
                                   fdi_integrand_grade(integrand, j->highs[i]));
        }
    }
    return FDDE_OK;
}

static fdde_status probe(level_search *j)
{
    const fdi_response *response = &j->quantity->response;
    const fdi_integrand *integrand = &j->quantity->integrand;
    if (integrand->budget) {
        FDI_TRY(fdi_integrand_afford(integrand, j->solves + 1, 0));
        j->options.budget = integrand->budget - j->solves;
    }
    fdi_integrand_begin_stage(integrand);
    fdde_solution *solution = NULL;
    FDI_TRY(
        fdde_solve(response->model, response->times, response->time_count, &j->options, &solution));
    j->solves += fdde_solution_solve_count(solution);
    fdde_status status = read_bands(j, solution);
    fdde_solution_free(solution);
    return status;
}

/* False once every time is settled. */
static bool choose_levels(level_search *j)
{
    const fdi_integrand *integrand = &j->quantity->integrand;
    double precision =
        fdi_integrand_allowance(integrand, j->magnitude) / (integrand->high - integrand->low);
    j->levels[0] = 0;
    j->levels[1] = 1;
    j->options.level_count = 2;
    for (size_t i = 0; i < integrand->output_count && j->options.level_count < MOST_PROBES; i++)
        if (!fdi_fixed_point_is_settled(&j->searches[i], precision))
            fdi_sorted_insert(j->levels, &j->options.level_count,
                              fdi_fixed_point_choose(&j->searches[i]), 0);
    return j->options.level_count > 2;
}

static fdde_status settle(level_search *j, double *values)
{
    const fdi_integrand *integrand = &j->quantity->integrand;
    for (size_t i = 0; i < integrand->output_count; i++)
        j->searches[i] = fdi_fixed_point_begin(0, 1);
    for (size_t k = 0; k <= FIRST_STEPS; k++)
        j->levels[k] = (double)k / FIRST_STEPS;
    j->options.level_count = FIRST_STEPS + 1;
    do
        FDI_TRY(probe(j));
    while (choose_levels(j));
    for (size_t i = 0; i < integrand->output_count; i++)
        values[i] = fdi_integrand_value(integrand, (j->searches[i].low + j->searches[i].high) / 2);
    return FDDE_OK;
}

fdde_status fdi_integrate_joint_possibility(fdi_quantity *quantity, double *values)
{
    fdi_arena *arena = &quantity->response.arena;
    size_t count = quantity->integrand.output_count;
    level_search j = {.quantity = quantity,
                      .options = quantity->response.options,
                      .searches = fdi_arena_allocate(arena, count, sizeof(fdi_fixed_point)),
                      .lows = fdi_arena_allocate(arena, count, sizeof(double)),
                      .highs = fdi_arena_allocate(arena, count, sizeof(double))};
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    j.options.levels = j.levels;
    j.options.search = FDDE_SEARCH_ADAPTIVE;
    j.options.best_effort = false;
    j.options.band_tolerance /= 2; /* the brackets take the other half */
    j.options.progress = fdi_progress_relay;
    j.options.progress_data = &quantity->progress;
    return settle(&j, values);
}
