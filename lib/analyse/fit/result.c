/* A fit from start to end, and what it tells. */
#include "analyse/fit/fit.h"
#include "analyse/fit/minimise.h"
#include "analyse/fit/thresholds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SEARCHES = 4
};
static const double CLEAR_GAIN = 1e-9; /* of deviance */

/* All at once, because a model with only some of the estimates might not be valid. */
fdde_status fdi_fit_apply(const fdde_fit *fit, size_t experiment, const fdde_model *model,
                          fdde_model **out)
{
    fdi_varying varying;
    FDI_TRY(fdi_fitter_find_varying(fit->fitter, experiment, model, &varying));
    size_t n = varying.count, count = n;
    fdi_replacement *all = fdi_allocate(n + model->replacement_count, sizeof *all);
    if (!all)
        return FDDE_ERROR_MEMORY;
    for (size_t j = 0; j < n; j++) {
        const fdi_symbol *symbol = &model->symbols[model->graph.nodes[varying.nodes[j]].index];
        all[j] = (fdi_replacement){.key = symbol->key, .value = fit->values[varying.unknowns[j]]};
    }
    for (size_t i = 0; i < model->replacement_count; i++) {
        size_t j = 0;
        while (j < n && !fdi_symbol_key_equals(&all[j].key, &model->replacements[i].key))
            j++;
        if (j == n)
            all[count++] = model->replacements[i];
    }
    fdde_status status = fdi_model_make(&model->recipe, all, count, out);
    free(all);
    if (status != FDDE_ERROR_PARSE)
        return status;
    return FDI_FAIL(FDDE_ERROR_DOMAIN, "the estimates %s do not make a valid model: %s",
                    fdi_fitter_list(fit->fitter, fit->values, NULL).text, fdde_last_error());
}

/* Keeps the better of a new search at the present dispersion, and the best before it. */
static fdde_status search_again(fdi_descent *descent, fdi_point *best, fdi_point *other,
                                double *least)
{
    fdi_errors *errors = &descent->objective->errors;
    double dispersion = errors->dispersion, deviance = INFINITY;
    FDI_TRY(fdi_minimise(descent, other));
    FDI_TRY(fdi_descend_with_dispersion(descent, other, &deviance));
    if (deviance < *least - CLEAR_GAIN) {
        *least = deviance;
        fdi_point_copy(descent->objective, best, other);
    } else {
        errors->dispersion = dispersion;
    }
    return FDDE_OK;
}

/* Which minimum is the lowest depends on the dispersion, so a new one calls for a new search. */
static fdde_status minimise_with_dispersion(fdi_descent *descent, fdi_point *best)
{
    fdi_objective *objective = descent->objective;
    fdi_point other = fdi_point_make(objective);
    if (objective->arena.failed)
        return FDDE_ERROR_MEMORY;
    double least = INFINITY, change = INFINITY;
    for (int i = 0; i < MAX_SEARCHES && (change > 2 || change < 0.5); i++) {
        double before = objective->errors.dispersion;
        FDI_TRY(search_again(descent, best, &other, &least));
        change = before / objective->errors.dispersion;
    }
    return fdi_objective_anchor(objective, best, false);
}

/* A descent that stops where the sensitivities still point downhill may have met a kink. */
static fdde_status judge_minimum(fdi_descent *descent, fdi_point *best, fdi_diagnosis *diagnosis)
{
    fdi_objective *objective = descent->objective;
    FDI_TRY(fdi_point_evaluate(objective, best));
    FDI_TRY(fdi_errors_check_means(&objective->errors, objective->means));
    fdde_status status = fdi_diagnose(objective, &descent->jacobian, best, diagnosis);
    if (status != FDDE_ERROR_NOT_CONVERGED || !objective->is_differentiable)
        return status;
    FDI_TRY(fdi_minimise_by_differences(descent, best));
    return fdi_diagnose(objective, &descent->jacobian, best, diagnosis);
}

/* It needs the standard errors, and so comes after a first verdict. */
static fdde_status cross_thresholds(fdde_fit *fit, fdi_descent *descent, fdi_point *best)
{
    fdi_objective *objective = descent->objective;
    double before = 0, after = 0;
    FDI_TRY(fdi_find_thresholds(fit->fitter, fit->is_threshold));
    if (fit->fitter->restarts == 0 || !memchr(fit->is_threshold, true, objective->unknown_count))
        return FDDE_OK;
    FDI_TRY(fdi_objective_settle(objective, best, &before));
    after = before;
    FDI_TRY(fdi_cross_thresholds(descent, fit->is_threshold, fit->diagnosis.errors, best, &after));
    if (after > before - CLEAR_GAIN)
        return FDDE_OK;
    return judge_minimum(descent, best, &fit->diagnosis);
}

static fdde_status find_minimum(fdde_fit *fit, fdi_descent *descent, fdi_point *best)
{
    FDI_TRY(fdi_errors_need_dispersion(&descent->objective->errors)
                ? minimise_with_dispersion(descent, best)
                : fdi_minimise(descent, best));
    FDI_TRY(judge_minimum(descent, best, &fit->diagnosis));
    return cross_thresholds(fit, descent, best);
}

/* The likelihood is at its greatest, and the scale of normal errors is the unbiased one. */
static void keep_errors(fdde_fit *fit, const fdi_objective *objective, const fdi_point *best)
{
    double freedom = (double)fit->diagnosis.degrees_of_freedom, size = best->norm * objective->unit;
    fit->errors = objective->errors;
    bool is_unknown = isnan(fit->fitter->dispersion);
    bool is_scaled = is_unknown && fdi_errors_are_least_squares(&fit->errors);
    if (is_scaled)
        fit->errors.dispersion = size / sqrt((double)objective->observation_count);
    fit->log_likelihood = fdi_errors_log_likelihood(&fit->errors, fit->means);
    if (is_scaled)
        fit->errors.dispersion = size / sqrt(freedom);
    if (freedom == 0 && (is_scaled || fdi_errors_need_dispersion(&fit->errors)))
        fit->errors.dispersion = NAN;
}

static fdde_status estimate(fdde_fit *fit, fdi_objective *objective)
{
    size_t m = objective->observation_count, n = objective->unknown_count;
    if (m < n)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "too few data: %zu free quantities (%s) need as many observations, but "
                        "there %s only %zu",
                        n, fdi_fitter_list(fit->fitter, NULL, NULL).text, m == 1 ? "is" : "are", m);
    fit->means = fdi_allocate(m, sizeof *fit->means);
    fit->diagnosis.correlation = fdi_allocate(n * n, sizeof *fit->diagnosis.correlation);
    if (!fit->means || !fit->diagnosis.correlation)
        return FDDE_ERROR_MEMORY;
    fdi_descent descent;
    fdi_point best = fdi_point_make(objective);
    FDI_TRY(fdi_descent_init(&descent, objective));
    FDI_TRY(find_minimum(fit, &descent, &best));
    memcpy(fit->values, best.x, n * sizeof *best.x);
    FDI_TRY(fdi_point_evaluate(objective, &best));
    memcpy(fit->means, objective->means, m * sizeof *fit->means);
    keep_errors(fit, objective, &best);
    FDI_TRY(fdi_fit_apply(fit, 0, fit->fitter->model, &fit->model));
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
    free(fit->means);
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

fdde_status fdi_fit_check_index(const fdde_fit *fit, size_t index)
{
    if (index < fdde_fit_estimate_count(fit))
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "there is no estimate %zu: the fit has %zu", index,
                    fdde_fit_estimate_count(fit));
}

fdde_status fdde_fit_estimate(const fdde_fit *fit, size_t index, double *value,
                              double *standard_error, fdde_standing *standing)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fit);
    FDI_TRY(fdi_fit_check_index(fit, index));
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

        double residual = seen->value - fit->means[i];
        total->misfit += seen->weight * residual * residual;
        if (seen->value != 0) {
            total->relative_error += fabs(residual / seen->value);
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
            residuals[fit->fitter->observations[i].place] =
                fit->fitter->observations[i].value - fit->means[i];
    return FDDE_OK;
}

fdde_status fdde_fit_model(const fdde_fit *fit, fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(fit);
    *out = fdi_model_retain(fit->model);
    return FDDE_OK;
}

fdde_status fdde_fit_experiment_model(const fdde_fit *fit, const char *experiment, fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(fit);
    FDI_REQUIRE(experiment);
    size_t index = 0;
    FDI_TRY(fdi_fitter_find_experiment(fit->fitter, experiment, &index));
    return fdi_fit_apply(fit, index, fit->fitter->experiments[index].model, out);
}

fdde_status fdde_fit_likelihood(const fdde_fit *fit, double *log_likelihood, double *dispersion)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fit);
    if (log_likelihood)
        *log_likelihood = fit->log_likelihood;
    if (dispersion)
        *dispersion = fit->errors.dispersion;
    return FDDE_OK;
}
