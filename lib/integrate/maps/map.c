/* The driver of difference equations. */
#include "integrate/maps/map.h"

#include "base/decimal.h"
#include "model/compile/rewrite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Up to here, adding 1 to a double is exact. */
static const double LARGEST_INDEX = 0x1p52;

static fdde_status check_request(const fdi_problem *problem)
{
    if (problem->options.method != FDDE_METHOD_AUTO || problem->options.step != 0)
        return FDI_FAIL(
            FDDE_ERROR_ARGUMENT,
            "difference equations are iterated as written, so they take no method and no step");
    for (size_t i = 0; i < problem->time_count; i++)
        if (problem->times[i] != floor(problem->times[i]))
            return FDI_FAIL(
                FDDE_ERROR_ARGUMENT,
                "times[%zu] = %s, but difference equations have values only at whole numbers", i,
                fdi_decimal_of(problem->times[i]).text);
    FDI_TRY(fdi_problem_check_steps(problem, 1));
    return fdi_check_within("the index n", problem->model->start_time, -LARGEST_INDEX,
                            LARGEST_INDEX);
}

static fdde_status prepare(fdi_problem *problem, const fdi_ref *observed)
{
    FDI_TRY(check_request(problem));
    const fdde_model *model = problem->model;
    size_t states = model->state_count,
           count = 2 * states + problem->output_count + problem->peak_count;
    fdi_ref *roots = problem->constants.items = fdi_allocate(count, sizeof *roots);
    if (!roots)
        return FDDE_ERROR_MEMORY;
    problem->constants.count = states;
    problem->rhs = roots + states;
    problem->outputs = problem->rhs + states;
    problem->peaks = problem->outputs + problem->output_count;
    for (size_t i = 0; i < states; i++) {
        roots[i] = model->states[i].initial;
        problem->rhs[i] = model->states[i].equation;
    }
    memcpy(problem->outputs, observed, (count - 2 * states) * sizeof *observed);
    return fdi_specialise(&model->graph, &problem->graph, roots, count, problem->varying,
                          problem->varying_count);
}

static fdde_status open_map(const fdi_problem *problem, size_t stride, void **workspace)
{
    fdi_map *map = *workspace = fdi_allocate(1, sizeof *map);
    if (!map)
        return FDDE_ERROR_MEMORY;
    fdi_lockstep *block = &map->block;
    FDI_TRY(fdi_lockstep_open(block, problem, stride));
    FDI_TRY(fdi_lockstep_compile(block, problem->rhs, block->states, &map->next));
    FDI_TRY(fdi_lockstep_compile(block, problem->peaks, problem->peak_count, &map->peaks));
    for (size_t i = 0; i < problem->peak_count; i++)
        map->has_first_time |= fdi_problem_asks_first_time(problem, i);
    map->peak_values = fdi_lockstep_rows(block, problem->peak_count);
    map->peak_times = fdi_lockstep_rows(block, problem->peak_count);
    return block->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

static void close_map(void *workspace)
{
    fdi_map *map = workspace;
    fdi_arena_release(&map->block.arena);
    free(map);
}

static fdde_status drive(void *workspace, fdde_cpu level, fdi_batch *batch, size_t worker,
                         fdi_team *team)
{
    static fdi_iterate_fn *const KERNELS[] = {FDI_EACH_LEVEL(fdi_iterate)};
    fdi_map *map = workspace;
    fdi_lockstep_join(&map->block, batch, worker, team);
    KERNELS[level](map);
    return fdi_lockstep_status(&map->block);
}

const fdi_driver fdi_map_driver = {prepare, open_map, close_map, drive,
                                   .most_lanes = FDI_MAX_LANES};
