/* Least squares from start to end, and the fit that it gives. */
#include "analyse/fit/diagnosis.h"
#include "analyse/fit/minimise.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct fdde_fit {
    fdde_fitter *fitter;
    fdde_model *model;
    double values[FDI_FIT_MAX_FREE];
    double *residuals; /* each observation less its fitted value */
    fdi_diagnosis diagnosis;
};

/* All at once, because a model with only some of the estimates might not be valid. */
static fdde_status make_fitted_model(fdde_fit *fit)
{
    const fdde_model *model = fit->fitter->model;
    size_t n = fit->fitter->unknown_count, count = n;
    fdi_replacement *all = fdi_allocate(n + model->replacement_count, sizeof *all);
    if (!all)
        return FDDE_ERROR_MEMORY;
    for (size_t j = 0; j < n; j++)
        all[j] =
            (fdi_replacement){.key = fit->fitter->unknowns[j].symbol->key, .value = fit->values[j]};
    for (size_t i = 0; i < model->replacement_count; i++) {
        size_t j = 0;
        while (j < n && !fdi_symbol_key_equals(&all[j].key, &model->replacements[i].key))
            j++;
        if (j == n)
            all[count++] = model->replacements[i];
    }
    fdde_status status = fdi_model_make(&model->recipe, all, count, &fit->model);
    free(all);
    if (status != FDDE_ERROR_PARSE)
        return status;
    return FDI_FAIL(FDDE_ERROR_DOMAIN, "the estimates %s do not make a valid model: %s",
                    fdi_fitter_list(fit->fitter, fit->values, NULL).text, fdde_last_error());
}

/* A descent that stops where the sensitivities still point downhill may have met a kink. */
static fdde_status find_minimum(fdi_descent *descent, fdi_point *best, fdi_diagnosis *diagnosis)
{
    fdi_objective *objective = descent->objective;
    FDI_TRY(fdi_minimise(descent, best));
    fdde_status status = fdi_diagnose(objective, &descent->jacobian, best, diagnosis);
    if (status != FDDE_ERROR_NOT_CONVERGED || !objective->is_differentiable)
        return status;
    FDI_TRY(fdi_minimise_by_differences(descent, best));
    return fdi_diagnose(objective, &descent->jacobian, best, diagnosis);
}

static fdde_status estimate(fdde_fit *fit, fdi_objective *objective)
{
    size_t m = objective->observation_count, n = objective->unknown_count;
    if (m < n)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "too few data: %zu free quantities (%s) need as many observations, but "
                        "there %s only %zu",
                        n, fdi_fitter_list(fit->fitter, NULL, NULL).text, m == 1 ? "is" : "are", m);
    fit->residuals = fdi_allocate(m, sizeof *fit->residuals);
    fit->diagnosis.correlation = fdi_allocate(n * n, sizeof *fit->diagnosis.correlation);
    if (!fit->residuals || !fit->diagnosis.correlation)
        return FDDE_ERROR_MEMORY;
    fdi_descent descent;
    fdi_point best = fdi_point_make(objective);
    FDI_TRY(fdi_descent_init(&descent, objective));
    FDI_TRY(find_minimum(&descent, &best, &fit->diagnosis));
    memcpy(fit->values, best.x, n * sizeof *best.x);
    for (size_t i = 0; i < m; i++)
        fit->residuals[i] = (0 - best.residuals[i]) / objective->factors[i];
    FDI_TRY(make_fitted_model(fit));
    return fdi_objective_finish(objective);
}

static fdde_status solve(fdde_fit *fit, const fdde_fitter *fitter, const fdde_options *options)
{
    FDI_TRY(fdi_fitter_copy(fitter, &fit->fitter));
    fdi_objective objective;
    fdde_status status = fdi_objective_init(&objective, fit->fitter, options);
    if (status == FDDE_OK)
        status = estimate(fit, &objective);
    fdi_objective_release(&objective);
    return status;
}

fdde_status fdde_fitter_solve(const fdde_fitter *fitter, const fdde_options *options,
                              fdde_fit **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(fitter);
    fdde_fit *fit = fdi_allocate(1, sizeof *fit);
    if (!fit)
        return FDDE_ERROR_MEMORY;
    fdde_status status = solve(fit, fitter, options);
    if (status == FDDE_OK)
        *out = fit;
    else
        fdde_fit_free(fit);
    return status;
}

void fdde_fit_free(fdde_fit *fit)
{
    if (!fit)
        return;
    fdde_fitter_free(fit->fitter);
    fdde_model_free(fit->model);
    free(fit->residuals);
    free(fit->diagnosis.correlation);
    free(fit);
}

size_t fdde_fit_estimate_count(const fdde_fit *fit)
{
    return fit ? fit->fitter->unknown_count : 0;
}

const char *fdde_fit_estimate_name(const fdde_fit *fit, size_t index)
{
    return index < fdde_fit_estimate_count(fit) ? fit->fitter->unknowns[index].name : NULL;
}

fdde_status fdde_fit_estimate(const fdde_fit *fit, size_t index, double *value,
                              double *standard_error, fdde_standing *standing)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fit);
    if (index >= fdde_fit_estimate_count(fit))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "there is no estimate %zu: the fit has %zu", index,
                        fdde_fit_estimate_count(fit));
    if (value)
        *value = fit->values[index];
    if (standard_error)
        *standard_error = fit->diagnosis.errors[index];
    if (standing)
        *standing = fit->diagnosis.standings[index];
    return FDDE_OK;
}

fdde_status fdde_fit_correlation(const fdde_fit *fit, double *matrix, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fit);
    FDI_REQUIRE(matrix);
    size_t n = fdde_fit_estimate_count(fit);
    FDI_TRY(fdi_check_buffer("matrix", length, n * n));
    memcpy(matrix, fit->diagnosis.correlation, n * n * sizeof *matrix);
    return FDDE_OK;
}

fdde_status fdde_fit_covariance(const fdde_fit *fit, double *matrix, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fit);
    FDI_REQUIRE(matrix);
    FDI_TRY(fdde_fit_correlation(fit, matrix, length));
    size_t n = fdde_fit_estimate_count(fit);
    for (size_t j = 0; j < n; j++)
        for (size_t k = 0; k < n; k++)
            matrix[j * n + k] *= fit->diagnosis.errors[j] * fit->diagnosis.errors[k];
    return FDDE_OK;
}

size_t fdde_fit_degrees_of_freedom(const fdde_fit *fit)
{
    return fit ? fit->diagnosis.degrees_of_freedom : 0;
}

static fdde_status find_observed(const fdde_fit *fit, const char *name, size_t *series)
{
    FDI_TRY(fdi_fitter_find_series(fit->fitter, name, series));
    if (*series == fit->fitter->series_count)
        return FDI_FAIL(FDDE_ERROR_NAME, "the fit has no observations of '%s'", name);
    return FDDE_OK;
}

typedef struct error_sums {
    double misfit, variation, relative_error;
    size_t nonzero_count;
} error_sums;

static void add_series(const fdde_fit *fit, size_t series, error_sums *total)
{
    double weight = 0, mean = 0;
    for (size_t i = 0; i < fit->fitter->observation_count; i++) {
        const fdi_observation *seen = &fit->fitter->observations[i];
        if (seen->series != series)
            continue;
        /* West's running update, which gives exactly 0 for data that do not vary. */
        double offset = seen->value - mean, share = seen->weight / (weight + seen->weight);
        total->variation += weight * share * offset * offset;
        mean += share * offset;
        weight += seen->weight;

        total->misfit += seen->weight * fit->residuals[i] * fit->residuals[i];
        if (seen->value != 0) {
            total->relative_error += fabs(fit->residuals[i] / seen->value);
            total->nonzero_count++;
        }
    }
}

fdde_status fdde_fit_quality(const fdde_fit *fit, const char *name, double *sum_of_squares,
                             double *r_squared, double *mean_relative_error)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fit);
    size_t first = 0;
    if (name)
        FDI_TRY(find_observed(fit, name, &first));
    error_sums total = {0};
    for (size_t i = first; i < (name ? first + 1 : fit->fitter->series_count); i++)
        add_series(fit, i, &total);
    if (sum_of_squares)
        *sum_of_squares = total.misfit;
    if (r_squared)
        *r_squared = total.variation > 0 ? 1 - total.misfit / total.variation : NAN;
    if (mean_relative_error)
        *mean_relative_error =
            total.nonzero_count > 0 ? total.relative_error / (double)total.nonzero_count : NAN;
    return FDDE_OK;
}

fdde_status fdde_fit_residuals(const fdde_fit *fit, const char *name, double *residuals,
                               size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fit);
    FDI_REQUIRE(name);
    FDI_REQUIRE(residuals);
    size_t series = 0;
    FDI_TRY(find_observed(fit, name, &series));
    FDI_TRY(fdi_check_buffer("residuals", length, fit->fitter->series[series].length));
    for (size_t i = 0; i < fit->fitter->series[series].length; i++)
        residuals[i] = NAN;
    for (size_t i = 0; i < fit->fitter->observation_count; i++)
        if (fit->fitter->observations[i].series == series)
            residuals[fit->fitter->observations[i].place] = fit->residuals[i];
    return FDDE_OK;
}

fdde_status fdde_fit_model(const fdde_fit *fit, fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(fit);
    *out = fdi_model_retain(fit->model);
    return FDDE_OK;
}
