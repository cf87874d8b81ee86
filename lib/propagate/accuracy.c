#include "propagate/accuracy.h"

#include "base/compare.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    PROBES = FDI_REVIEWED_POINTS,
    FEWEST_PROBES = 3,
    BUDGET_PER_PROBE = 64 /* each takes four solves */
};

/* The checker has an error too: a quarter of the whole, at worst, with Euler's method. */
static const double MARGIN = 1.5;
/* A difference this many times the error and the tolerance is a jump. */
static const double JUMP_RATIO = 100;

fdde_status fdi_accuracy_open(fdi_accuracy *accuracy, fdi_response *response)
{
    fdi_arena *arena = &response->arena;
    size_t budget = response->options.budget, groups = response->group_count;
    size_t affordable = budget ? fdi_size_max(budget / BUDGET_PER_PROBE, FEWEST_PROBES) : PROBES;
    size_t probes = response->dimension > 0 ? fdi_size_min(affordable, PROBES) : 1;
    *accuracy = (fdi_accuracy){
        .response = response,
        .probes = probes,
        .points = fdi_arena_allocate(arena, probes, response->dimension * sizeof(double)),
        .rows = fdi_arena_allocate(arena, response->output_count, 2 * probes * sizeof(double)),
        .differences = fdi_arena_allocate(arena, groups, probes * sizeof(double)),
        .errors = fdi_arena_allocate(arena, groups, sizeof(double)),
        .scales = fdi_arena_allocate(arena, groups, sizeof(double)),
        .least_scales = fdi_arena_allocate(arena, groups, sizeof(double)),
        .floors = fdi_arena_allocate(arena, groups, sizeof(double))};
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    for (size_t group = 0; group < groups; group++)
        accuracy->errors[group] = response->model->is_discrete ? 0 : INFINITY;
    return FDDE_OK;
}

fdde_status fdi_accuracy_visit_scale_points(fdi_accuracy *accuracy)
{
    fdi_response *response = accuracy->response;
    const double *inputs = response->mapping->scale_points;
    for (size_t i = 0; i < response->mapping->scale_point_count; i++, response->solves++) {
        FDI_TRY(fdi_solver_run(&response->solver, inputs + i * response->model->fuzzy_input_count,
                               NULL, 1, accuracy->rows, NULL));
        for (size_t output = 0; output < response->output_count; output++) {
            double *scale = &accuracy->least_scales[response->groups[output]];
            *scale = fmax(*scale, fabs(accuracy->rows[output]));
        }
    }
    return FDDE_OK;
}

static double state_scale(const fdi_accuracy *accuracy)
{
    double scale = 0;
    for (size_t state = 0; state < accuracy->response->model->visible_state_count; state++)
        scale = fmax(scale, accuracy->scales[state]);
    return scale;
}

bool fdi_accuracy_is_noise(const fdi_accuracy *accuracy, size_t group)
{
    const fdi_response *response = accuracy->response;
    double scale = accuracy->scales[group];
    if (fdi_response_is_peak_time(response, group))
        return false;
    /* A state may be in small units, so only the user can say what is negligible. */
    if (group < response->model->visible_state_count)
        return accuracy->errors[group] > 0.01 * scale && scale < response->options.atol;
    double precision = response->model->is_discrete ? DBL_EPSILON : response->options.rtol;
    return accuracy->errors[group] > 0.01 * scale &&
           scale < 1000 * precision * state_scale(accuracy);
}

bool fdi_accuracy_is_indefinite(const fdi_accuracy *accuracy, size_t group)
{
    const fdi_response *response = accuracy->response;
    if (!fdi_response_is_peak_time(response, group))
        return false;
    const char *peak = response->options.peaks.items[(group - response->quantity_count) / 2];
    double from = fdi_first_time_condition(peak) ? response->model->start_time : response->times[0];
    double span = response->times[response->time_count - 1] - from;
    return response->options.step == 0 && isfinite(accuracy->errors[group]) &&
           accuracy->errors[group] > fmax(1e-3, 10 * sqrt(response->options.rtol)) * span;
}

double fdi_accuracy_scale(const fdi_accuracy *accuracy, size_t group)
{
    return fdi_accuracy_is_noise(accuracy, group) ? state_scale(accuracy) : accuracy->scales[group];
}

double fdi_accuracy_worst(const fdi_accuracy *accuracy)
{
    double worst = 0;
    for (size_t group = 0; group < accuracy->response->group_count; group++)
        if (accuracy->errors[group] > 0 && !fdi_accuracy_is_indefinite(accuracy, group))
            worst = fmax(worst, accuracy->errors[group] / fdi_accuracy_scale(accuracy, group));
    return worst;
}

/* A peak's time jumps between peaks that nearly tie, and an extreme sits at the jump: forgive one
 * point. */
static double error_of(const fdi_accuracy *accuracy, size_t group, size_t count)
{
    double largest = 0, second = 0;
    for (size_t probe = 0; probe < count; probe++) {
        double difference = accuracy->differences[group * accuracy->probes + probe];
        second = fmax(second, fmin(largest, difference));
        largest = fmax(largest, difference);
    }
    return MARGIN *
           (fdi_response_is_peak_time(accuracy->response, group) && count > 2 ? second : largest);
}

static void set_floor(fdi_accuracy *accuracy, size_t group)
{
    const fdi_response *response = accuracy->response;
    double *floor = &accuracy->floors[group], scale = accuracy->scales[group];
    if (fdi_accuracy_is_noise(accuracy, group) || fdi_accuracy_is_indefinite(accuracy, group))
        *floor = 1000 * fmax(scale, accuracy->errors[group]);
    else if (response->model->is_discrete)
        *floor = accuracy->errors[group] = 0;
    else if (response->options.step > 0)
        *floor = 0; /* a fixed step errs smoothly, which does not trouble a search */
    else
        *floor = fmin(2 * accuracy->errors[group],
                      response->options.best_effort ? 1e-3 * scale : INFINITY);
    *floor = fmax(*floor, response->options.band_tolerance * accuracy->least_scales[group] / 2);
}

/* A difference equation has only rounding errors, which a nudge of the inputs shows up. */
static void nudge(fdi_accuracy *accuracy, size_t count, const fdi_search_problem *problem)
{
    for (size_t i = 0; i < count * problem->dimension; i++) {
        double low = problem->lows[i % problem->dimension],
               high = problem->highs[i % problem->dimension];
        accuracy->points[i] += 1e-13 * ((low + high) / 2 - accuracy->points[i]);
    }
}

/* Solves at the first `count` points, and then again more accurately. */
static fdde_status solve_twice(fdi_accuracy *accuracy, size_t count,
                               const fdi_search_problem *problem)
{
    fdi_response *response = accuracy->response;
    /* The reported fraction stays where it is, while the callback can still cancel. */
    fdi_progress pause = *problem->progress;
    pause.from = pause.to = pause.reported;
    FDI_TRY(fdi_response_evaluate(response, accuracy->points, count, accuracy->rows, &pause));
    if (response->model->is_discrete)
        nudge(accuracy, count, problem);
    memset(accuracy->differences, 0, response->group_count * accuracy->probes * sizeof(double));
    return fdi_response_check(response, accuracy->points, count,
                              accuracy->rows + count * response->output_count, &pause);
}

static void compare(fdi_accuracy *accuracy, size_t count, size_t probe, size_t output)
{
    const fdi_response *response = accuracy->response;
    const double *value = accuracy->rows + probe * response->output_count + output;
    size_t group = response->groups[output];
    double *difference = &accuracy->differences[group * accuracy->probes + probe];
    *difference = fdi_larger(fabs(*value - value[count * response->output_count]), *difference);
    accuracy->scales[group] = fdi_larger(fabs(*value), accuracy->scales[group]);
}

static void compare_all(fdi_accuracy *accuracy, size_t count)
{
    for (size_t probe = 0; probe < count; probe++)
        for (size_t output = 0; output < accuracy->response->output_count; output++)
            compare(accuracy, count, probe, output);
}

static void raise_errors(fdi_accuracy *accuracy, size_t count)
{
    size_t groups = accuracy->response->group_count;
    for (size_t group = 0; group < groups; group++)
        accuracy->errors[group] = fmax(accuracy->errors[group], error_of(accuracy, group, count));
    for (size_t group = 0; group < groups; group++)
        set_floor(accuracy, group);
}

fdde_status fdi_accuracy_survey(fdi_accuracy *accuracy, const fdi_search_problem *problem)
{
    fdi_response *response = accuracy->response;
    size_t d = problem->dimension, count = accuracy->probes;
    for (size_t probe = 0; probe < count; probe++)
        for (size_t axis = 0; axis < d; axis++) {
            double low = problem->lows[axis], high = problem->highs[axis];
            double unit = fmod((double)probe * sqrt((double)(axis * axis + axis + 2)), 1);
            accuracy->points[probe * d + axis] =
                probe == 1 ? high : fmin(low + unit * (high - low), high);
        }
    memset(accuracy->errors, 0, response->group_count * sizeof(double));
    memcpy(accuracy->scales, accuracy->least_scales, response->group_count * sizeof(double));
    FDI_TRY(solve_twice(accuracy, count, problem));
    compare_all(accuracy, count);
    raise_errors(accuracy, count);
    return FDDE_OK;
}

fdde_status fdi_accuracy_on_flanks(fdi_accuracy *accuracy, const fdi_search_problem *problem,
                                   const double *points, size_t count, double *error)
{
    count = fdi_size_min(count, accuracy->probes);
    memcpy(accuracy->points, points, count * problem->dimension * sizeof *points);
    FDI_TRY(solve_twice(accuracy, count, problem));
    compare_all(accuracy, count);
    *error = 0;
    for (size_t group = 0; group < accuracy->response->quantity_count; group++)
        if (!fdi_accuracy_is_noise(accuracy, group))
            *error = fdi_larger(error_of(accuracy, group, count) / accuracy->scales[group], *error);
    return FDDE_OK;
}

/* Numbers of distinct points that attain ends. */
typedef struct picks {
    uint32_t points[PROBES];
    size_t count, room;
} picks;

static size_t find_pick(const picks *picked, uint32_t point)
{
    size_t i = 0;
    while (i < picked->count && picked->points[i] != point)
        i++;
    return i;
}

/* At a jump an end is a limit, and the least error moves its point to the other side. */
static bool is_at_jump(const fdi_search_problem *problem, const fdi_ranges *ranges, size_t point)
{
    return !problem->is_smooth && ranges->sharpness[point].spacing < FDI_JUMP_SPACING;
}

/* Keeps them in the order of their spacings. */
static void pick_sharpest(const fdi_search_problem *problem, const fdi_ranges *ranges,
                          picks *picked)
{
    const fdi_sharpness *sharpness = ranges->sharpness;
    double limit = FDI_SHARP_SPACING;
    for (size_t end = 0; end < fdi_end_count(ranges); end++) {
        uint32_t point = ranges->attained_at[end];
        if (sharpness[point].spacing >= limit || is_at_jump(problem, ranges, point) ||
            find_pick(picked, point) < picked->count)
            continue;
        size_t at = picked->count < picked->room / 2 ? picked->count++ : picked->count - 1;
        for (; at > 0 && sharpness[picked->points[at - 1]].spacing > sharpness[point].spacing; at--)
            picked->points[at] = picked->points[at - 1];
        picked->points[at] = point;
        limit = picked->count < picked->room / 2
                    ? limit
                    : sharpness[picked->points[picked->count - 1]].spacing;
    }
}

/* At the widest level, from the last time backward. */
static void pick_latest(const fdi_search_problem *problem, const fdi_ranges *ranges, picks *picked)
{
    size_t outputs = ranges->output_count, stride = (outputs / PROBES / 2) | 1;
    for (size_t back = 0; back < outputs; back += stride)
        for (fdi_side side = FDI_LOW; side <= FDI_HIGH && picked->count < picked->room; side++) {
            uint32_t point =
                ranges->attained_at[fdi_ranges_index(ranges, 0, side, outputs - 1 - back)];
            if (find_pick(picked, point) == picked->count && !is_at_jump(problem, ranges, point))
                picked->points[picked->count++] = point;
        }
}

static bool has_conditional_event(const fdde_model *model)
{
    for (size_t i = 0; i < model->event_count; i++)
        if (model->events[i].trigger == FDI_TRIGGER_CONDITION)
            return true;
    return false;
}

/*
 * A local search ends so close to the jump of an event that the checker may land on its other side.
 * That is within the band, and far beyond any error that has been seen.
 */
static bool has_crossed_jump(const fdi_accuracy *accuracy, const fdi_ranges *ranges, size_t count,
                             size_t probe, size_t output)
{
    const fdi_response *response = accuracy->response;
    const double *value = accuracy->rows + probe * response->output_count + output;
    size_t group = response->groups[output];
    double checked = value[count * response->output_count];
    double usual =
        accuracy->errors[group] + response->options.band_tolerance * accuracy->scales[group];
    return fabs(checked - *value) > JUMP_RATIO * usual &&
           checked >= ranges->ends[fdi_ranges_index(ranges, 0, FDI_LOW, output)] - usual &&
           checked <= ranges->ends[fdi_ranges_index(ranges, 0, FDI_HIGH, output)] + usual;
}

/* Only a point's errors in the ends that it attains bear on the bands. */
static void compare_attained(fdi_accuracy *accuracy, const fdi_ranges *ranges, size_t ends,
                             const picks *picked)
{
    bool jumps_move = has_conditional_event(accuracy->response->model);
    for (size_t end = 0; end < ends; end++) {
        size_t probe = find_pick(picked, ranges->attained_at[end]),
               output = end % ranges->output_count;
        if (probe < picked->count &&
            !(jumps_move && has_crossed_jump(accuracy, ranges, picked->count, probe, output)))
            compare(accuracy, picked->count, probe, output);
    }
}

fdde_status fdi_accuracy_confirm(fdi_accuracy *accuracy, const fdi_search_problem *problem,
                                 const fdi_ranges *ranges)
{
    size_t d = ranges->dimension;
    if (accuracy->response->model->is_discrete || d == 0)
        return FDDE_OK;
    picks picked = {.room = accuracy->probes};
    if (fdi_response_chooses_rtol(accuracy->response) &&
        fdi_ranges_have_spacing_below(ranges, FDI_SHARP_SPACING))
        pick_sharpest(problem, ranges, &picked);
    size_t ends = picked.count ? fdi_end_count(ranges) : 2 * ranges->output_count;
    pick_latest(problem, ranges, &picked);
    if (picked.count == 0)
        return FDDE_OK;
    for (size_t i = 0; i < picked.count; i++)
        memcpy(accuracy->points + i * d, ranges->points + picked.points[i] * d, d * sizeof(double));
    FDI_TRY(solve_twice(accuracy, picked.count, problem));
    compare_attained(accuracy, ranges, ends, &picked);
    raise_errors(accuracy, picked.count);
    return FDDE_OK;
}
