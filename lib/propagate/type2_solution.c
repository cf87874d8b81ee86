/*
 * Zadeh's extension of interval type-2 inputs: the upper grades give the upper bands, and the lower
 * grades the lower ones, up to the least of their heights.
 */
#include "base/decimal.h"
#include "base/options.h"
#include "fuzzy/set.h"
#include "model/model.h"
#include "propagate/cut_boxes.h"
#include "propagate/solution.h"

#include <math.h>
#include <stdlib.h>

/* Levels that are closer than this share of their size count as one. */
static const double LEVEL_GAP = 1e-14;

struct fdde_type2_solution {
    fdde_solution *upper, *lower;
    double height;
};

typedef struct type2_job {
    const fdde_model *model;
    const char *const *names;
    const fdde_type2 *const *inputs;
    size_t input_count;
    const double *times;
    size_t time_count;
    fdde_options options;
    fdi_progress progress;
    fdi_arena arena;
    double height;
    double *lows, *highs; /* room for a cut at each of the options' levels */
} type2_job;

/* A normal number with an input's lower cuts at the options' levels, up to the common height. */
static fdde_status make_lower_number(type2_job *j, const fdde_type2 *input, fdde_number **out)
{
    const double *levels = j->options.levels;
    for (size_t k = 0; k < j->options.level_count; k++)
        FDI_TRY(fdde_number_cut(input->lower, fmin(levels[k], j->height) / input->height,
                                &j->lows[k], &j->highs[k]));
    return fdde_number_from_cuts(levels, j->lows, j->highs, j->options.level_count, out);
}

static fdde_status replace_input(type2_job *j, size_t index, bool is_lower, fdde_model **model)
{
    fdde_number *lower = NULL;
    if (is_lower)
        FDI_TRY(make_lower_number(j, j->inputs[index], &lower));
    fdde_model *before = *model;
    fdde_status status = fdde_model_with_number(before, j->names[index],
                                                lower ? lower : j->inputs[index]->upper, model);
    fdde_model_free(before);
    fdde_number_free(lower);
    return status;
}

static fdde_status solve_family(type2_job *j, bool is_lower, fdde_solution **out)
{
    fdde_model *model = fdi_model_retain(j->model);
    fdde_status status = FDDE_OK;
    for (size_t i = 0; i < j->input_count && status == FDDE_OK; i++)
        status = replace_input(j, i, is_lower, &model);
    j->options.submit = NULL; /* no worker has this model */
    j->progress.from = is_lower ? 0.5 : 0;
    j->progress.to = j->progress.from + 0.5;
    if (status == FDDE_OK)
        status = fdde_solve(model, j->times, j->time_count, &j->options, out);
    fdde_model_free(model);
    return status;
}

/* The shares of the height: the upper levels, unless they are defaults that miss a lower tail. */
static const double *choose_shares(type2_job *j, const fdi_solution_layout *upper, size_t *count)
{
    double lowest = 1;
    for (size_t i = 0; i < j->input_count; i++)
        lowest = fmin(lowest, fdi_lowest_level(j->inputs[i]->lower));
    *count = upper->level_count;
    if (j->options.levels || lowest >= upper->levels[1])
        return upper->levels;
    size_t steps = (size_t)round(1 / (1 - upper->levels[upper->level_count - 2]));
    return fdi_default_levels(&j->arena, steps, lowest, count);
}

/*
 * The upper levels that are below the height, so that both bands can be cut at one grade, merged
 * with the shares scaled to the height, so that a low family is resolved too. A solve needs 1 too.
 */
static fdde_status choose_lower_levels(type2_job *j, const fdi_solution_layout *upper)
{
    size_t share_count = 0;
    const double *shares = choose_shares(j, upper, &share_count);
    size_t room = upper->level_count + share_count, count = 0;
    double *levels = fdi_arena_allocate(&j->arena, room, sizeof(double));
    j->lows = fdi_arena_allocate(&j->arena, room, sizeof(double));
    j->highs = fdi_arena_allocate(&j->arena, room, sizeof(double));
    if (j->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t plain = 1, scaled = 0; scaled < share_count;) {
        double level = shares[scaled] * j->height;
        if (upper->levels[plain] < level)
            level = upper->levels[plain++];
        else
            scaled++;
        if (count == 0 || level - levels[count - 1] > LEVEL_GAP * level)
            levels[count++] = level;
    }
    levels[count - 1] = j->height;
    if (j->height < 1)
        levels[count++] = 1;
    j->options.levels = levels;
    j->options.level_count = count;
    return FDDE_OK;
}

/* Drops the level above the height, and makes the others shares of it. */
static fdde_status normalise(const type2_job *j, fdde_solution *lower)
{
    size_t count = j->options.level_count - (j->height < 1);
    double *shares = fdi_arena_allocate(&lower->arena, count, sizeof *shares);
    if (!shares)
        return FDDE_ERROR_MEMORY;
    for (size_t k = 0; k < count; k++)
        shares[k] = j->options.levels[k] / j->height;
    lower->layout.levels = shares;
    lower->layout.level_count = lower->ranges.level_count = count;
    return FDDE_OK;
}

static fdde_status check_inputs(type2_job *j)
{
    const fdi_symbol *symbols[FDI_SEARCH_MAX_DIMENSION];
    FDI_TRY(fdi_search_check_dimension(j->input_count));
    for (size_t i = 0; i < j->input_count; i++) {
        if (!j->names[i] || !j->inputs[i])
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "type-2 input %zu, or its name, is NULL", i);
        FDI_TRY(fdi_model_find_symbol(j->model, j->names[i], &symbols[i]));
        for (size_t k = 0; k < i; k++)
            if (symbols[k] == symbols[i])
                return FDI_FAIL(FDDE_ERROR_ARGUMENT, "'%s' is given twice", symbols[i]->name);
        j->height = fmin(j->height, j->inputs[i]->height);
    }
    return FDDE_OK;
}

static fdde_status solve(type2_job *j, fdde_type2_solution *solution)
{
    FDI_TRY(check_inputs(j));
    solution->height = j->height;
    j->options.progress = fdi_progress_relay;
    j->options.progress_data = &j->progress;
    FDI_TRY(solve_family(j, false, &solution->upper));
    FDI_TRY(choose_lower_levels(j, &solution->upper->layout));
    FDI_TRY(solve_family(j, true, &solution->lower));
    return normalise(j, solution->lower);
}

fdde_status fdde_solve_type2(const fdde_model *model, const double *times, size_t time_count,
                             const char *const *names, const fdde_type2 *const *inputs,
                             size_t input_count, const fdde_options *options,
                             fdde_type2_solution **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    FDI_REQUIRE(names);
    FDI_REQUIRE(inputs);
    FDI_REQUIRE(times);
    type2_job j = {.model = model,
                   .names = names,
                   .inputs = inputs,
                   .input_count = input_count,
                   .times = times,
                   .time_count = time_count,
                   .options = *fdi_options_or_defaults(options),
                   .progress = fdi_progress_begin(options),
                   .height = 1};
    fdde_type2_solution *solution = fdi_allocate(1, sizeof *solution);
    fdde_status status = solution ? solve(&j, solution) : FDDE_ERROR_MEMORY;
    fdi_arena_release(&j.arena);
    return FDI_HAND_OVER(status, solution, fdde_type2_solution_free, out);
}

void fdde_type2_solution_free(fdde_type2_solution *solution)
{
    if (!solution)
        return;
    fdde_solution_free(solution->upper);
    fdde_solution_free(solution->lower);
    free(solution);
}

const fdde_solution *fdde_type2_solution_upper(const fdde_type2_solution *solution)
{
    return solution ? solution->upper : NULL;
}

const fdde_solution *fdde_type2_solution_lower(const fdde_type2_solution *solution)
{
    return solution ? solution->lower : NULL;
}

double fdde_type2_solution_height(const fdde_type2_solution *solution)
{
    return solution ? solution->height : NAN;
}

fdde_status fdde_type2_solution_lower_cut(const fdde_type2_solution *solution, size_t quantity,
                                          double alpha, double *lows, double *highs, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(solution);
    FDI_TRY(fdi_check_within("alpha", alpha, 0, 1));
    fdi_decimal height = fdi_decimal_of(solution->height);
    if (alpha > solution->height * (1 + LEVEL_GAP))
        return FDI_FAIL(FDDE_ERROR_DOMAIN, "the lower band is empty at %s, above its height %s",
                        fdi_decimal_of(alpha).text, height.text);
    fdde_status status =
        fdde_solution_cut(solution->lower, quantity, alpha / solution->height, lows, highs, length);
    if (status == FDDE_OK)
        return FDDE_OK;
    return FDI_FAIL(status, "in the lower bands, whose levels are shares of %s: %s", height.text,
                    fdde_last_error());
}

/* The grades of one output of a solution, times `height`. */
static fdde_status make_grades(const fdde_solution *solution, size_t output, double height,
                               fdde_set **out)
{
    fdi_cuts cuts = fdi_ranges_cuts(&solution->ranges, solution->layout.levels, output);
    size_t count = 2 * cuts.count;
    FDI_AUTO_FREE double *points = fdi_allocate(count, 2 * sizeof *points);
    if (!points)
        return FDDE_ERROR_MEMORY;
    double *grades = points + count;
    for (size_t k = 0; k < cuts.count; k++) {
        points[k] = cuts.lows[k * cuts.stride];
        points[count - 1 - k] = cuts.highs[k * cuts.stride];
        grades[k] = grades[count - 1 - k] = height * cuts.levels[k];
    }
    return fdde_set_piecewise_linear(points, grades, count, out);
}

fdde_status fdde_type2_solution_centroid(const fdde_type2_solution *solution, size_t quantity,
                                         double *lefts, double *rights, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(solution);
    FDI_REQUIRE(lefts);
    FDI_REQUIRE(rights);
    /* The centroid lies in the support, and asking for that checks the other arguments. */
    fdde_status status = fdde_solution_cut(solution->upper, quantity, 0, lefts, rights, length);
    const fdi_solution_layout *layout = &solution->upper->layout;
    for (size_t time = 0; time < layout->time_count && status == FDDE_OK; time++) {
        size_t output = time * layout->quantity_count + quantity;
        fdde_set *upper = NULL, *lower = NULL;
        status = make_grades(solution->upper, output, 1, &upper);
        if (status == FDDE_OK)
            status = make_grades(solution->lower, output, solution->height, &lower);
        if (status == FDDE_OK)
            status = fdi_karnik_mendel(upper, lower, &lefts[time], &rights[time]);
        fdde_set_free(upper);
        fdde_set_free(lower);
    }
    return status;
}
