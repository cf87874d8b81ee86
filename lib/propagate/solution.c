/* Makes solutions, and tells what they hold. */
#include "propagate/solution.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const *copy_names(fdi_arena *arena, const char *const *names, size_t count)
{
    const char **copies = fdi_arena_allocate(arena, count, sizeof *copies);
    for (size_t i = 0; copies && i < count; i++)
        copies[i] = fdi_arena_text(arena, names[i], strlen(names[i]));
    return copies;
}

static fdde_status fill(fdde_solution *solution, const fdi_solution_layout *layout,
                        fdi_ranges *ranges)
{
    fdi_arena *arena = &solution->arena;
    fdi_solution_layout *copy = &solution->layout;
    *copy = *layout;
    copy->quantities = copy_names(arena, layout->quantities, layout->quantity_count);
    copy->peaks = copy_names(arena, layout->peaks, layout->peak_count);
    copy->inputs = copy_names(arena, layout->inputs, layout->input_count);
    copy->times = fdi_arena_duplicate(arena, layout->times, layout->time_count, sizeof(double));
    copy->levels = fdi_arena_duplicate(arena, layout->levels, layout->level_count, sizeof(double));
    solution->is_peak_time_unknown = fdi_arena_allocate(arena, layout->peak_count, sizeof(bool));
    solution->error = NAN;
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    if (ranges) {
        solution->ranges = *ranges;
        *ranges = (fdi_ranges){0};
        return FDDE_OK;
    }
    size_t outputs = fdi_layout_output_count(layout);
    solution->ranges = (fdi_ranges){
        .level_count = layout->level_count,
        .output_count = outputs,
        .ends = fdi_allocate(fdi_size_product(outputs, layout->level_count), 2 * sizeof(double))};
    return solution->ranges.ends ? FDDE_OK : FDDE_ERROR_MEMORY;
}

fdde_status fdi_solution_new(const fdi_solution_layout *layout, fdi_ranges *ranges,
                             fdde_solution **out)
{
    *out = NULL;
    fdde_solution *solution = fdi_allocate(1, sizeof *solution);
    fdde_status status = solution ? fill(solution, layout, ranges) : FDDE_ERROR_MEMORY;
    return FDI_HAND_OVER(status, solution, fdde_solution_free, out);
}

void fdde_solution_free(fdde_solution *solution)
{
    if (!solution)
        return;
    fdi_ranges_release(&solution->ranges);
    fdi_arena_release(&solution->arena);
    free(solution);
}

size_t fdde_solution_quantity_count(const fdde_solution *solution)
{
    return solution ? solution->layout.quantity_count : 0;
}

const char *fdde_solution_quantity_name(const fdde_solution *solution, size_t quantity)
{
    return quantity < fdde_solution_quantity_count(solution) ? solution->layout.quantities[quantity]
                                                             : NULL;
}

fdde_status fdde_solution_find_quantity(const fdde_solution *solution, const char *name,
                                        size_t *quantity)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(solution);
    FDI_REQUIRE(name);
    FDI_REQUIRE(quantity);
    for (size_t i = 0; i < solution->layout.quantity_count; i++)
        if (strcmp(solution->layout.quantities[i], name) == 0) {
            *quantity = i;
            return FDDE_OK;
        }
    return FDI_FAIL(FDDE_ERROR_NAME,
                    "the solution has no quantity '%s': it holds the states, and the outputs that "
                    "were added to the options",
                    name);
}

size_t fdde_solution_time_count(const fdde_solution *solution)
{
    return solution ? solution->layout.time_count : 0;
}

fdde_status fdde_solution_times(const fdde_solution *solution, double *times, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(solution);
    FDI_REQUIRE(times);
    return fdi_copy_out("times", solution->layout.times, solution->layout.time_count, times,
                        length);
}

size_t fdde_solution_level_count(const fdde_solution *solution)
{
    return solution ? solution->layout.level_count : 0;
}

fdde_status fdde_solution_levels(const fdde_solution *solution, double *levels, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(solution);
    FDI_REQUIRE(levels);
    return fdi_copy_out("levels", solution->layout.levels, solution->layout.level_count, levels,
                        length);
}

size_t fdde_solution_peak_count(const fdde_solution *solution)
{
    return solution ? solution->layout.peak_count : 0;
}

const char *fdde_solution_peak_name(const fdde_solution *solution, size_t peak)
{
    return peak < fdde_solution_peak_count(solution) ? solution->layout.peaks[peak] : NULL;
}

size_t fdde_solution_input_count(const fdde_solution *solution)
{
    return solution ? solution->layout.input_count : 0;
}

const char *fdde_solution_input_name(const fdde_solution *solution, size_t input)
{
    return input < fdde_solution_input_count(solution) ? solution->layout.inputs[input] : NULL;
}

double fdde_solution_error(const fdde_solution *solution)
{
    return solution ? solution->error : NAN;
}

int fdde_solution_converged(const fdde_solution *solution)
{
    return solution && solution->converged;
}

size_t fdde_solution_solve_count(const fdde_solution *solution)
{
    return solution ? solution->solve_count : 0;
}
