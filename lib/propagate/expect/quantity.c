#include "propagate/expect/quantity.h"

#include "base/decimal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PROBES = 16,
    LEAST_CHUNK = 64,
    CHUNK_VALUES = 1 << 20
};

/* Of the allowance: what the integrator aims at, and the most that it may take. */
static const double INTEGRATOR_AIM = 0.03, INTEGRATOR_SHARE = 0.3;

typedef struct survey {
    double error, magnitude, state_magnitude;
} survey;

static survey compare(const fdi_quantity *quantity, const double *rows, size_t count)
{
    const fdi_response *response = &quantity->response;
    const double *checked = rows + count * response->output_count;
    survey found = {0};
    for (size_t i = 0; i < count * response->output_count; i++) {
        size_t column = i % response->quantity_count;
        if (column < response->model->visible_state_count)
            found.state_magnitude = fmax(found.state_magnitude, fabs(rows[i]));
        if (column == quantity->column) {
            found.magnitude = fmax(found.magnitude, fabs(rows[i]));
            found.error = fmax(found.error, fabs(rows[i] - checked[i]));
        }
    }
    return found;
}

/* Solves a few of the points twice, the second time more accurately. */
static fdde_status measure_error(fdi_quantity *quantity, const double *points, size_t count,
                                 survey *found)
{
    fdi_response *response = &quantity->response;
    size_t probes = fdi_size_min(count, PROBES), width = response->dimension;
    double picked[PROBES * FDI_SEARCH_MAX_DIMENSION], *rows = quantity->rows;
    for (size_t i = 0; i < probes; i++)
        memcpy(picked + i * width, points + i * (count - 1) / fdi_size_max(probes - 1, 1) * width,
               width * sizeof *points);
    fdi_progress pause = quantity->progress;
    pause.to = pause.from;
    FDI_TRY(fdi_response_evaluate(response, picked, probes, rows, &pause));
    FDI_TRY(fdi_response_check(response, picked, probes, rows + probes * response->output_count,
                               &pause));
    *found = compare(quantity, rows, probes);
    return FDDE_OK;
}

/* Tightens rtol as far as the tolerance needs, unless the user has chosen the accuracy. */
static fdde_status calibrate(fdi_quantity *quantity, const double *points, size_t count)
{
    fdi_response *response = &quantity->response;
    const fdde_options *options = &response->options;
    for (;;) {
        survey found;
        FDI_TRY(measure_error(quantity, points, count, &found));
        /* A quantity such as S + I - 1 is nothing but errors, and has no digits to find. */
        bool is_noise = found.magnitude < 1e-13 * found.state_magnitude &&
                        (found.error > 0.01 * found.magnitude || response->model->is_discrete);
        if (is_noise && quantity->column >= response->model->visible_state_count)
            quantity->integrand.noise = 1000 * fmax(found.magnitude, found.error);
        if (options->step == 0 && (options->rtol_is_set || options->atol > 0))
            quantity->integrand.noise = fmax(quantity->integrand.noise, 10 * found.error);
        double allowed = fdi_integrand_allowance(&quantity->integrand, found.magnitude);
        bool can_tighten = fdi_response_can_tighten(response);
        if (options->step > 0 ||
            found.error <= (can_tighten ? INTEGRATOR_AIM : INTEGRATOR_SHARE) * allowed)
            return FDDE_OK;
        if (!can_tighten)
            return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                            "the band tolerance %s was not met, because the integrator's error in "
                            "'%s' is about %.2g at rtol %.2g (is the model chaotic?): end sooner, "
                            "or raise the band tolerance",
                            fdi_decimal_of(options->band_tolerance).text, quantity->name,
                            found.error, options->rtol);
        FDI_TRY(
            fdi_response_tighten(response, fmin(4 * found.error / allowed / INTEGRATOR_AIM, 1000)));
    }
}

static fdde_status keep_column(const fdi_quantity *quantity, size_t count, double *values)
{
    const fdi_response *response = &quantity->response;
    for (size_t i = 0; i < count * response->time_count; i++) {
        values[i] = quantity->rows[i * response->quantity_count + quantity->column];
        if (!isfinite(values[i]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "'%s' is %s at the time %s for some inputs",
                            quantity->name, fdi_decimal_of(values[i]).text,
                            fdi_decimal_of(response->times[i % response->time_count]).text);
    }
    return FDDE_OK;
}

static fdde_status evaluate(void *context, const double *points, size_t count, double *values,
                            fdi_progress *progress)
{
    fdi_quantity *quantity = context;
    fdi_response *response = &quantity->response;
    if (!quantity->is_calibrated)
        FDI_TRY(calibrate(quantity, points, count));
    quantity->is_calibrated = true;
    double start = progress->from, share = (progress->to - start) / (double)count;
    for (size_t first = 0, chunk = 0; first < count; first += chunk) {
        chunk = fdi_size_min(quantity->chunk, count - first);
        progress->from = start + share * (double)first;
        progress->to = start + share * (double)(first + chunk);
        FDI_TRY(fdi_response_evaluate(response, points + first * response->dimension, chunk,
                                      quantity->rows, progress));
        FDI_TRY(keep_column(quantity, chunk, values + first * response->time_count));
    }
    return FDDE_OK;
}

fdde_status fdi_quantity_open(fdi_quantity *quantity, fdi_integrand goal, const fdde_model *model,
                              const char *name, const double *times, size_t time_count,
                              const fdde_options *options)
{
    *quantity = (fdi_quantity){.integrand = goal, .progress = fdi_progress_begin(options)};
    quantity->progress.to = 0;
    quantity->name = fdi_duplicate(name, strlen(name) + 1, 1);
    if (!quantity->name)
        return FDDE_ERROR_MEMORY;
    while (quantity->column < model->visible_state_count &&
           strcmp(model->states[quantity->column].name, name) != 0)
        quantity->column++;
    fdde_options own = *options;
    own.outputs = (fdi_names){&quantity->name, quantity->column == model->visible_state_count, 1};
    own.peaks = (fdi_names){0};
    FDI_TRY(fdi_response_open(&quantity->response, model, times, time_count, &own, NULL));

    size_t row_length = quantity->response.output_count;
    quantity->chunk = fdi_size_min(fdi_size_max(LEAST_CHUNK, CHUNK_VALUES / row_length), 4096);
    quantity->rows = fdi_allocate(row_length, quantity->chunk * sizeof(double));
    fdi_integrand *integrand = &quantity->integrand;
    integrand->evaluate = evaluate;
    integrand->context = quantity;
    integrand->output_count = time_count;
    integrand->tolerance = options->band_tolerance;
    integrand->budget = options->budget;
    integrand->progress = &quantity->progress;
    return quantity->rows ? FDDE_OK : FDDE_ERROR_MEMORY;
}

void fdi_quantity_close(fdi_quantity *quantity)
{
    fdi_response_close(&quantity->response);
    free(quantity->rows);
    free(quantity->name);
}
