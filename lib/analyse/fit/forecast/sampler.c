#include "analyse/fit/forecast/sampler.h"

#include "numeric/linear_algebra.h"

#include <math.h>
#include <string.h>

enum {
    MOST_REQUESTS = 256,
    BATCH_VALUES = 1 << 22
};
/* For differences: a share of an axis, but no less than a share of the value. */
static const double STEP = 3e-4, LEAST_STEP = 1e-7;

/* The data's means depend on the unknowns alone, and a forecast's output on every axis. */
typedef struct target {
    bool is_data;
    size_t size, width; /* of a point, and of its result */
} target;

static fdde_status run(fdi_region_sampler *s, target t, const double *values, const size_t *wanted,
                       size_t count, bool with_derivatives, double *results)
{
    fdi_objective *objective = &s->outputs->space->region.objective;
    if (!t.is_data)
        return fdi_outputs_pick(s->outputs, values, wanted, count, with_derivatives, results);
    FDI_TRY(fdi_objective_spend(objective, count * (with_derivatives ? t.size + 1 : 1)));
    return fdi_fit_predictor_run(&objective->predictor, values, count, with_derivatives, results,
                                 NULL, &objective->progress);
}

static void place_probes(const fdi_region_sampler *s, target t, const double *values,
                         double *probes)
{
    for (size_t k = 0; k <= 2 * t.size; k++)
        memcpy(probes + k * t.size, values, t.size * sizeof *values);
    for (size_t j = 0; j < t.size; j++) {
        const fdi_space_axis *axis = &s->outputs->space->axes[j];
        double step = fmax(STEP * fdi_space_slope(axis, values[j]), LEAST_STEP * fabs(values[j]));
        probes[(2 * j + 1) * t.size + j] = fmax(values[j] - step, axis->low);
        probes[(2 * j + 2) * t.size + j] = fmin(values[j] + step, axis->high);
    }
}

/* Central, or one-sided beside a failure. */
static void take_differences(target t, const double *probes, const double *found, double *result)
{
    memcpy(result, found, t.width * sizeof *result);
    for (size_t j = 0; j < t.size; j++) {
        size_t low = isnan(found[(2 * j + 1) * t.width]) ? 0 : 2 * j + 1;
        size_t high = isnan(found[(2 * j + 2) * t.width]) ? 0 : 2 * j + 2;
        double step = probes[high * t.size + j] - probes[low * t.size + j];
        for (size_t i = 0; i < t.width; i++)
            result[(j + 1) * t.width + i] =
                step > 0 ? (found[high * t.width + i] - found[low * t.width + i]) / step : 0;
    }
}

static bool are_finite(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static fdde_status probe(fdi_region_sampler *s, target t, const size_t *points, size_t count)
{
    size_t each = 2 * t.size + 1;
    for (size_t k = 0; k < count; k++) {
        place_probes(s, t, s->values + points[k] * t.size, s->probes + k * each * t.size);
        for (size_t i = 0; i < each; i++)
            s->probe_wanted[k * each + i] = s->wanted[points[k]];
    }
    FDI_TRY(run(s, t, s->probes, s->probe_wanted, count * each, false, s->probe_results));
    for (size_t k = 0; k < count; k++)
        take_differences(t, s->probes + k * each * t.size, s->probe_results + k * each * t.width,
                         s->results + points[k] * (t.size + 1) * t.width);
    return FDDE_OK;
}

/* From `values` into `results`: by sensitivities, or by differences where there are none. */
static fdde_status differentiate(fdi_region_sampler *s, target t, size_t count)
{
    bool is_exact = t.is_data ? s->has_data_derivatives : s->outputs->sensitivity_runner != NULL;
    size_t stride = (t.size + 1) * t.width, left[MOST_REQUESTS], left_count = 0;
    if (is_exact && count > 0)
        FDI_TRY(run(s, t, s->values, s->wanted, count, true, s->results));
    for (size_t i = 0; i < count; i++)
        if (!is_exact || !are_finite(s->results + i * stride, stride))
            left[left_count++] = i;
    return left_count > 0 ? probe(s, t, left, left_count) : FDDE_OK;
}

static void place(const fdi_space *space, const double *x, size_t size, double *values)
{
    for (size_t j = 0; j < size; j++)
        values[j] = fdi_space_value(&space->axes[j], x[j]);
}

/* `errors` gets the dispersion that suits these means. */
static double rise_of(const fdi_space *space, const double *means, fdi_errors *errors)
{
    *errors = space->region.objective.errors;
    double rise = isnan(means[0]) ? NAN : fdi_errors_settle(errors, means) - space->region.least;
    return isnan(rise) ? INFINITY : rise;
}

/* With a dispersion at its best, the deviance's gradient is that at a fixed one. */
static void read_rise(fdi_region_sampler *s, const double *values, const double *means,
                      fdi_region_sample *sample)
{
    const fdi_space *space = s->outputs->space;
    fdi_errors errors;
    size_t m = space->region.objective.observation_count, p = space->unknown_count, n = space->size;
    sample->rise = rise_of(space, means, &errors);
    double scale = fdi_errors_scale(&errors), slope = 0;
    for (size_t i = 0; i < m && isfinite(sample->rise); i++) {
        double residual = fdi_errors_residual(&errors, i, means[i], &slope) / scale;
        for (size_t j = 0; j < p; j++)
            s->column[j] = slope / scale * means[(j + 1) * m + i] *
                           fdi_space_slope(&space->axes[j], values[j]);
        fdi_add_multiple(sample->rise_gradient, 2 * residual, s->column, p);
        for (size_t j = 0; j < p; j++)
            fdi_add_multiple(sample->rise_hessian + j * n, 2 * s->column[j], s->column, p);
    }
    if (!are_finite(sample->rise_hessian, n * n))
        sample->rise = INFINITY;
}

static fdde_status sample_rises(fdi_region_sampler *s, const fdi_region_request *requests,
                                size_t count)
{
    fdi_space *space = s->outputs->space;
    target t = {true, space->unknown_count, space->region.objective.observation_count};
    for (size_t i = 0; i < count; i++)
        place(space, requests[i].sample->x, t.size, s->values + i * t.size);
    FDI_TRY(differentiate(s, t, count));
    for (size_t i = 0; i < count; i++) {
        const double *values = s->values + i * t.size;
        read_rise(s, values, s->results + i * (t.size + 1) * t.width, requests[i].sample);
        FDI_TRY(fdi_region_check_optimum(&space->region, values, requests[i].sample->rise));
    }
    return FDDE_OK;
}

static fdde_status read_value(fdi_region_sampler *s, const fdi_region_request *request,
                              const double *values, const double *result)
{
    const fdi_space *space = s->outputs->space;
    fdi_region_sample *sample = request->sample;
    sample->value = result[0];
    for (size_t j = 0; j < space->size; j++)
        sample->gradient[j] = result[j + 1] * fdi_space_slope(&space->axes[j], values[j]);
    if (isfinite(sample->value) && are_finite(sample->gradient, space->size))
        return FDDE_OK;
    /* Once more, for the message. */
    if (sample->rise <= request->limit)
        FDI_TRY(fdi_outputs_evaluate(s->outputs, sample->x, 1, s->row));
    sample->rise = INFINITY;
    return FDDE_OK;
}

fdde_status fdi_region_sample_all(fdi_region_sampler *s, const fdi_region_request *requests,
                                  size_t count, bool with_data)
{
    const fdi_space *space = s->outputs->space;
    size_t n = space->size, asked = 0;
    for (size_t i = 0; i < count; i++) {
        fdi_region_sample *sample = requests[i].sample;
        sample->rise = 0;
        memset(sample->rise_gradient, 0, n * sizeof(double));
        memset(sample->rise_hessian, 0, n * n * sizeof(double));
    }
    if (with_data)
        FDI_TRY(sample_rises(s, requests, count));
    for (size_t i = 0; i < count; i++) {
        if (requests[i].output == SIZE_MAX || isinf(requests[i].sample->rise))
            continue;
        place(space, requests[i].sample->x, n, s->values + asked * n);
        s->wanted[asked] = requests[i].output;
        s->asked[asked++] = i;
    }
    FDI_TRY(differentiate(s, (target){false, n, 1}, asked));
    for (size_t k = 0; k < asked; k++)
        FDI_TRY(read_value(s, &requests[s->asked[k]], s->values + k * n, s->results + k * (n + 1)));
    return FDDE_OK;
}

fdde_status fdi_region_rises(fdi_region_sampler *s, const double *points, size_t count,
                             double *rises)
{
    fdi_space *space = s->outputs->space;
    target t = {true, space->unknown_count, space->region.objective.observation_count};
    for (size_t i = 0; i < count; i++)
        place(space, points + i * space->size, t.size, s->values + i * t.size);
    FDI_TRY(run(s, t, s->values, NULL, count, false, s->results));
    for (size_t i = 0; i < count; i++) {
        rises[i] = rise_of(space, s->results + i * t.width, &(fdi_errors){0});
        FDI_TRY(fdi_region_check_optimum(&space->region, s->values + i * t.size, rises[i]));
    }
    return FDDE_OK;
}

static fdde_status prepare_derivatives(fdi_region_sampler *s)
{
    fdi_objective *objective = &s->outputs->space->region.objective;
    fdde_status status = fdi_fit_predictor_prepare_derivatives(&objective->predictor,
                                                               objective->options.rtol, false);
    s->has_data_derivatives = status == FDDE_OK;
    return status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status;
}

fdde_status fdi_region_sampler_open(fdi_region_sampler *s, fdi_outputs *outputs)
{
    fdi_space *space = outputs->space;
    fdi_arena *arena = &space->arena;
    size_t n = space->size, m = space->region.objective.observation_count, each = 2 * n + 1;
    size_t longest = fdi_size_max(outputs->count, space->region.objective.predictor.longest_row);
    size_t count = BATCH_VALUES / each / fdi_size_max(longest, m);
    count = fdi_size_max(fdi_size_min(count, MOST_REQUESTS), 1);
    *s = (fdi_region_sampler){
        .outputs = outputs,
        .capacity = count,
        .values = fdi_arena_allocate(arena, count * n, sizeof(double)),
        .results = fdi_arena_allocate(arena, count * (n + 1) * m, sizeof(double)),
        .probes = fdi_arena_allocate(arena, count * each * n, sizeof(double)),
        .probe_results = fdi_arena_allocate(arena, count * each * m, sizeof(double)),
        .column = fdi_arena_allocate(arena, n, sizeof(double)),
        .row = fdi_arena_allocate(arena, outputs->count, sizeof(double)),
        .wanted = fdi_arena_allocate(arena, count, sizeof(size_t)),
        .probe_wanted = fdi_arena_allocate(arena, count * each, sizeof(size_t)),
        .asked = fdi_arena_allocate(arena, count, sizeof(size_t))};
    return arena->failed ? FDDE_ERROR_MEMORY : prepare_derivatives(s);
}
