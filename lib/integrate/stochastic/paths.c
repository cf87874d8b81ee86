/* The public calls for one model with noise. */
#include "base/options.h"
#include "integrate/stochastic/statistics.h"

#include <fuzzydde/noise.h>
#include <math.h>

fdde_status fdde_simulate_paths(const fdde_model *model, const double *times, size_t time_count,
                                uint64_t first_path, size_t path_count, const fdde_options *options,
                                double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    fdi_runner *runner = NULL;
    fdi_progress progress = fdi_progress_begin(options);
    FDI_TRY(fdi_runner_new_for_paths(model, NULL, 0, times, time_count, options, &runner));
    fdde_status status = fdi_check_buffer(
        "values", length, fdi_size_product(path_count, fdi_runner_row_length(runner)));
    if (status == FDDE_OK)
        status = fdi_runner_run_paths(runner, NULL, 1, (fdi_paths){first_path, path_count}, values,
                                      NULL, &progress);
    fdi_runner_free(runner);
    return status;
}

fdde_status fdde_simulate_statistics(const fdde_model *model, const double *times,
                                     size_t time_count, size_t path_count,
                                     const double *probabilities, size_t probability_count,
                                     const fdde_options *options, double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    fdi_runner *runner = NULL;
    fdi_progress progress = fdi_progress_begin(options);
    FDI_TRY(fdi_runner_new_for_paths(model, NULL, 0, times, time_count, options, &runner));
    fdi_statistics statistics;
    fdde_status status =
        fdi_statistics_open(&statistics, runner, fdi_options_or_defaults(options)->threads,
                            path_count, probabilities, probability_count);
    if (status == FDDE_OK)
        status = fdi_check_buffer("values", length, statistics.length);
    if (status == FDDE_OK)
        status = fdi_statistics_compute(&statistics, NULL, values, &progress);
    fdi_arena_release(&statistics.arena);
    fdi_runner_free(runner);
    return status;
}

static fdde_status brownian_paths(const double *times, size_t time_count,
                                  const fdde_options *options, fdi_paths paths, double *values,
                                  size_t length)
{
    fdde_options plain = *options;
    plain.method = FDDE_METHOD_EULER;
    plain.outputs = plain.peaks = (fdi_names){0};
    fdde_model *model = NULL;
    FDI_TRY(fdde_model_parse("W' = 0; noise W = 1; W(0) = 0", &model));
    fdde_status status = fdde_simulate_paths(model, times, time_count, paths.first, paths.count,
                                             &plain, values, length);
    fdde_model_free(model);
    return status;
}

fdde_status fdde_logistic_paths(double initial, double rate, double capacity, double sigma,
                                const double *times, size_t time_count, uint64_t first_path,
                                size_t path_count, const fdde_options *options, double *values,
                                size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    options = fdi_options_or_defaults(options);
    FDI_TRY(fdi_check_finite("the rate", rate));
    FDI_TRY(fdi_check_finite("sigma", sigma));
    FDI_TRY(fdi_check_positive("the capacity", capacity));
    FDI_TRY(fdi_check_within("the initial value", initial, 0, capacity));
    if (options->calculus_is_set && options->calculus == FDDE_CALCULUS_ITO)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the logistic's closed form solves Stratonovich's equation, not Ito's");
    FDI_TRY(brownian_paths(times, time_count, options, (fdi_paths){first_path, path_count}, values,
                           length));
    double odds = log(initial) - log(capacity - initial);
    for (size_t i = 0; i < path_count * time_count; i++) {
        double change = rate * times[i % time_count] + sigma * values[i];
        values[i] = change == 0 || isinf(odds) ? initial : capacity / (1 + exp(-(odds + change)));
        FDI_TRY(fdi_check_finite("rate * t + sigma * W", change));
    }
    return FDDE_OK;
}
