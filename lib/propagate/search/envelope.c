#include "propagate/search/envelope.h"

#include "base/cpu.h"
#include "base/decimal.h"
#include "propagate/search/boxes.h"
#include "propagate/search/search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

extern const fdi_row_kernels FDI_EACH_LEVEL(fdi_row_kernels);
static const fdi_row_kernels *const KERNELS[] = {FDI_EACH_LEVEL(&fdi_row_kernels)};

static fdde_status open_ranges(const fdi_search_problem *problem, fdi_ranges *ranges)
{
    size_t count =
        fdi_size_product(fdi_size_product(problem->level_count, 2), problem->output_count);
    if (count > FDI_MAX_BAND_ENDS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "%zu levels of %zu values are more than %d band ends",
                        problem->level_count, problem->output_count, FDI_MAX_BAND_ENDS);
    *ranges = (fdi_ranges){.dimension = problem->dimension,
                           .level_count = problem->level_count,
                           .output_count = problem->output_count,
                           .group_count = problem->group_count,
                           .ends = fdi_allocate(count, sizeof(double)),
                           .attained_at = fdi_allocate(count, sizeof(uint32_t)),
                           .scales = fdi_allocate(problem->group_count, sizeof(double)),
                           .errors = fdi_allocate(problem->group_count, sizeof(double))};
    if (!ranges->ends || !ranges->attained_at || !ranges->scales || !ranges->errors)
        return FDDE_ERROR_MEMORY;
    for (size_t row = 0; row < 2 * problem->level_count; row++)
        for (size_t output = 0; output < problem->output_count; output++)
            ranges->ends[row * problem->output_count + output] = row % 2 ? -INFINITY : INFINITY;
    return FDDE_OK;
}

fdde_status fdi_envelope_open(fdi_envelope *envelope, const fdi_search_problem *problem,
                              fdi_ranges *ranges)
{
    *envelope = (fdi_envelope){.problem = problem, .ranges = ranges, .groups = problem->groups};
    envelope->kernels = KERNELS[problem->cpu];
    FDI_TRY(open_ranges(problem, ranges));
    fdi_arena *arena = &envelope->arena;
    envelope->budget = problem->budget ? problem->budget : fdi_search_default_budget(problem);
    if (!envelope->groups)
        envelope->groups = fdi_arena_allocate(arena, problem->output_count, sizeof(uint32_t));
    envelope->allowed = fdi_arena_allocate(arena, problem->output_count, sizeof(double));
    envelope->by_allowed = fdi_arena_allocate(arena, problem->output_count, sizeof(double));
    envelope->missed = fdi_arena_allocate(arena, problem->group_count, sizeof(double));
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

static fdde_status refuse_row(const fdi_envelope *envelope, const double *point, const double *row)
{
    char place[FDI_MESSAGE_SIZE / 2] = "";
    size_t length = 0;
    for (size_t axis = 0; axis < envelope->problem->dimension; axis++)
        length += fdi_format(place + length, sizeof place - length, "%s%s", axis ? ", " : "",
                             fdi_decimal_of(point[axis]).text);
    while (isfinite(*row))
        row++;
    return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "a result is %s for the inputs (%s)",
                    fdi_decimal_of(*row).text, place);
}

static fdde_status keep_point(fdi_envelope *envelope, size_t level, const double *point,
                              fdi_sharpness sharpness)
{
    fdi_ranges *ranges = envelope->ranges;
    size_t count = ranges->point_count + 1, bytes = ranges->dimension * sizeof *point;
    FDI_TRY(fdi_reserve(&ranges->points, &envelope->point_capacity, count, bytes));
    FDI_TRY(
        fdi_reserve(&ranges->sharpness, &envelope->sharpness_capacity, count, sizeof sharpness));
    memcpy(ranges->points + ranges->point_count * ranges->dimension, point, bytes);
    ranges->sharpness[ranges->point_count++] = sharpness;
    envelope->nested_from = fdi_size_max(envelope->nested_from, level);
    /* At most half of them can attain an end, so dropping the rest is worth a pass. */
    bool is_crowded = count > 4 * ranges->level_count * ranges->output_count + 2048;
    return is_crowded ? fdi_envelope_compact(envelope) : FDDE_OK;
}

fdde_status fdi_envelope_add_row(fdi_envelope *envelope, const double *point,
                                 fdi_sharpness sharpness, const double *row, size_t length)
{
    fdi_ranges *ranges = envelope->ranges;
    size_t level = fdi_box_of(envelope->problem, point);
    size_t first = fdi_ranges_index(ranges, level, FDI_LOW, 0);
    bool is_finite = false;
    bool attains = envelope->kernels->widen(ranges->ends + first, ranges->attained_at + first,
                                            ranges->output_count, row, length,
                                            (uint32_t)ranges->point_count, &is_finite);
    if (!is_finite)
        return refuse_row(envelope, point, row);
    return attains ? keep_point(envelope, level, point, sharpness) : FDDE_OK;
}

fdde_status fdi_envelope_set_end(fdi_envelope *envelope, fdi_end end, const double *point,
                                 fdi_sharpness sharpness, double value)
{
    fdi_ranges *ranges = envelope->ranges;
    ranges->ends[fdi_end_index(envelope, end)] = value;
    ranges->attained_at[fdi_end_index(envelope, end)] = (uint32_t)ranges->point_count;
    return keep_point(envelope, end.level, point, sharpness);
}

static void measure_scales(fdi_envelope *envelope)
{
    const fdi_search_problem *problem = envelope->problem;
    fdi_ranges *ranges = envelope->ranges;
    size_t outputs = ranges->output_count;
    for (size_t output = 0; output < outputs; output++) {
        double *scale = &ranges->scales[envelope->groups[output]];
        double size = fdi_larger(-ranges->ends[output], ranges->ends[outputs + output]);
        if (size > *scale)
            *scale = size;
    }
    for (size_t output = 0; output < outputs; output++) {
        uint32_t group = envelope->groups[output];
        envelope->allowed[output] = fdi_larger(problem->tolerance * ranges->scales[group],
                                               problem->floors ? problem->floors[group] : 0);
    }
    for (size_t output = 0; output < outputs; output++)
        envelope->by_allowed[output] = 1 / envelope->allowed[output];
}

void fdi_envelope_nest(fdi_envelope *envelope)
{
    fdi_ranges *ranges = envelope->ranges;
    size_t outputs = ranges->output_count;
    for (size_t level = envelope->nested_from; level-- > 0;)
        envelope->kernels->nest(ranges->ends + 2 * level * outputs,
                                ranges->attained_at + 2 * level * outputs, outputs);
    envelope->nested_from = 0;
    measure_scales(envelope);
}

fdde_status fdi_envelope_compact(fdi_envelope *envelope)
{
    fdi_ranges *ranges = envelope->ranges;
    size_t ends = fdi_end_count(ranges), width = ranges->dimension;
    uint32_t *numbers = fdi_allocate(ranges->point_count, sizeof *numbers);
    if (!numbers)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < ends; i++)
        numbers[ranges->attained_at[i]] = 1;
    uint32_t kept = 0;
    for (size_t point = 0; point < ranges->point_count; point++)
        if (numbers[point]) {
            memmove(ranges->points + kept * width, ranges->points + point * width,
                    width * sizeof(double));
            ranges->sharpness[kept] = ranges->sharpness[point];
            numbers[point] = kept++;
        }
    for (size_t i = 0; i < ends; i++)
        ranges->attained_at[i] = numbers[ranges->attained_at[i]];
    ranges->point_count = kept;
    free(numbers);
    return FDDE_OK;
}

bool fdi_envelope_allows(const fdi_envelope *envelope, const double *errors)
{
    for (size_t output = 0; output < envelope->ranges->output_count; output++)
        if (!(errors[envelope->groups[output]] <= envelope->allowed[output]))
            return false;
    return true;
}

double fdi_envelope_random(fdi_envelope *envelope)
{
    envelope->random++;
    return fdi_hash_uniform(envelope->random, 2);
}
