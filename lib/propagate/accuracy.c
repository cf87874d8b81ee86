#include "propagate/accuracy.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    PROBES = 8
};

/* The checker has an error too: a quarter of the whole, at worst, with Euler's method. */
static const double MARGIN = 1.5;

fdde_status fdi_accuracy_open(fdi_accuracy *accuracy, fdi_response *response)
{
    fdi_arena *arena = &response->arena;
    size_t probes = response->dimension > 0 ? PROBES : 1, groups = response->group_count;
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

fdde_status fdi_accuracy_visit_landmarks(fdi_accuracy *accuracy)
{
    fdi_response *response = accuracy->response;
    const double *inputs = response->chart->landmarks;
    for (size_t i = 0; i < response->chart->landmark_count; i++, response->solves++) {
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
    double span = response->times[response->time_count - 1] - response->times[0];
    return fdi_response_is_peak_time(response, group) && response->options.step == 0 &&
           isfinite(accuracy->errors[group]) &&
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

/* A peak's time jumps between rival peaks, and an extreme sits at the jump: forgive one point. */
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

static void compare(fdi_accuracy *accuracy, size_t count)
{
    const fdi_response *response = accuracy->response;
    size_t outputs = response->output_count;
    memset(accuracy->differences, 0, response->group_count * accuracy->probes * sizeof(double));
    for (size_t probe = 0; probe < count; probe++) {
        const double *row = accuracy->rows + probe * outputs, *checked = row + count * outputs;
        for (size_t output = 0; output < outputs; output++) {
            size_t group = response->groups[output];
            double *difference = &accuracy->differences[group * accuracy->probes + probe];
            if (fabs(row[output] - checked[output]) > *difference)
                *difference = fabs(row[output] - checked[output]);
            if (fabs(row[output]) > accuracy->scales[group])
                accuracy->scales[group] = fabs(row[output]);
        }
    }
    for (size_t group = 0; group < response->group_count; group++)
        accuracy->errors[group] = fmax(accuracy->errors[group], error_of(accuracy, group, count));
    for (size_t group = 0; group < response->group_count; group++)
        set_floor(accuracy, group);
}

/* Holds the reported fraction where it is, while the callback can still cancel. */
static fdi_progress *pause_of(const fdi_progress *progress, fdi_progress *pause)
{
    *pause = *progress;
    pause->from = pause->to = progress->reported;
    return pause;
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
    fdi_progress pause;
    FDI_TRY(fdi_response_evaluate(response, accuracy->points, count, accuracy->rows,
                                  pause_of(problem->progress, &pause)));
    if (response->model->is_discrete)
        nudge(accuracy, count, problem);
    FDI_TRY(fdi_response_check(response, accuracy->points, count,
                               accuracy->rows + count * response->output_count, &pause));
    compare(accuracy, count);
    return FDDE_OK;
}

/* Distinct points that attain ends at the widest level, from the last time backward. */
static size_t pick_attaining(fdi_accuracy *accuracy, const fdi_ranges *ranges)
{
    uint32_t picked[PROBES];
    size_t count = 0, outputs = ranges->output_count, stride = (outputs / PROBES / 2) | 1;
    for (size_t back = 0; back < outputs; back += stride)
        for (fdi_side side = FDI_LOW; side <= FDI_HIGH && count < accuracy->probes; side++) {
            size_t seen = 0;
            picked[count] =
                ranges->attained_at[fdi_ranges_index(ranges, 0, side, outputs - 1 - back)];
            while (picked[seen] != picked[count])
                seen++;
            memcpy(accuracy->points + count * ranges->dimension,
                   ranges->points + picked[count] * ranges->dimension,
                   ranges->dimension * sizeof(double));
            count += seen == count;
        }
    return count;
}

fdde_status fdi_accuracy_confirm(fdi_accuracy *accuracy, const fdi_ranges *ranges,
                                 fdi_progress *progress)
{
    fdi_response *response = accuracy->response;
    if (response->model->is_discrete || response->dimension == 0)
        return FDDE_OK;
    size_t count = pick_attaining(accuracy, ranges);
    fdi_progress pause;
    FDI_TRY(fdi_response_evaluate(response, accuracy->points, count, accuracy->rows,
                                  pause_of(progress, &pause)));
    FDI_TRY(fdi_response_check(response, accuracy->points, count,
                               accuracy->rows + count * response->output_count, &pause));
    compare(accuracy, count);
    return FDDE_OK;
}
