#include "integrate/runner.h"

#include <fuzzydde/noise.h>
#include <stdlib.h>
#include <string.h>

struct fdde_ensemble {
    fdde_model *model;
    size_t member_count;
    fdi_ref *varying;
    size_t varying_count, varying_capacity;
    double *inputs; /* [member][varying] */

    fdi_runner *runner; /* of the latest complete run, whose reports point into it */
    fdi_report *reports;
    size_t failure_count;
};

static fdde_status run_into(fdi_runner *runner, const double *inputs, size_t member_count,
                            fdi_paths paths, const fdde_options *options, double *values,
                            size_t length, fdi_report *reports)
{
    FDI_TRY(fdi_check_buffer("values", length,
                             fdi_size_product(fdi_size_product(member_count, paths.count),
                                              fdi_runner_row_length(runner))));
    fdi_progress progress = fdi_progress_begin(options);
    return fdi_runner_run_paths(runner, inputs, member_count, paths, values, reports, &progress);
}

fdde_status fdde_simulate(const fdde_model *model, const double *times, size_t time_count,
                          const fdde_options *options, double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    fdi_runner *runner = NULL;
    FDI_TRY(fdi_runner_new(model, NULL, 0, times, time_count, options, &runner));
    fdde_status status =
        run_into(runner, NULL, 1, (fdi_paths){0, 1}, options, values, length, NULL);
    fdi_runner_free(runner);
    return status;
}

fdde_status fdde_ensemble_new(const fdde_model *model, size_t member_count, fdde_ensemble **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    if (member_count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "an ensemble needs at least one member");
    fdde_ensemble *ensemble = fdi_allocate(1, sizeof *ensemble);
    fdi_report *reports = fdi_allocate(member_count, sizeof *reports);
    if (!ensemble || !reports) {
        free(ensemble);
        free(reports);
        return FDDE_ERROR_MEMORY;
    }
    *ensemble = (fdde_ensemble){
        .model = fdi_model_retain(model), .member_count = member_count, .reports = reports};
    *out = ensemble;
    return FDDE_OK;
}

static void forget_run(fdde_ensemble *ensemble)
{
    fdi_runner_free(ensemble->runner);
    ensemble->runner = NULL;
    ensemble->failure_count = 0;
}

void fdde_ensemble_free(fdde_ensemble *ensemble)
{
    if (!ensemble)
        return;
    forget_run(ensemble);
    fdde_model_free(ensemble->model);
    free(ensemble->varying);
    free(ensemble->inputs);
    free(ensemble->reports);
    free(ensemble);
}

static fdde_status add_column(fdde_ensemble *ensemble, fdi_ref node)
{
    size_t old = ensemble->varying_count;
    FDI_TRY(fdi_reserve(&ensemble->varying, &ensemble->varying_capacity, old + 1, sizeof node));
    double *inputs = fdi_allocate(ensemble->member_count, (old + 1) * sizeof *inputs);
    if (!inputs)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; old > 0 && i < ensemble->member_count; i++)
        memcpy(inputs + i * (old + 1), ensemble->inputs + i * old, old * sizeof *inputs);
    free(ensemble->inputs);
    ensemble->inputs = inputs;
    ensemble->varying[ensemble->varying_count++] = node;
    return FDDE_OK;
}

fdde_status fdde_ensemble_set_values(fdde_ensemble *ensemble, const char *name,
                                     const double *values, size_t count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(ensemble);
    FDI_REQUIRE(name);
    FDI_REQUIRE(values);
    if (count != ensemble->member_count)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s has %zu values, but the ensemble has %zu members",
                        name, count, ensemble->member_count);
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_parameter(ensemble->model, name, &node));
    FDI_TRY(fdi_check_all_finite(name, values, count));
    size_t column = 0;
    while (column < ensemble->varying_count && ensemble->varying[column] != node)
        column++;
    if (column == ensemble->varying_count)
        FDI_TRY(add_column(ensemble, node));
    forget_run(ensemble);
    for (size_t i = 0; i < count; i++)
        ensemble->inputs[i * ensemble->varying_count + column] = values[i];
    return FDDE_OK;
}

static fdde_status summarise_failures(fdde_ensemble *ensemble)
{
    size_t first = 0;
    for (size_t i = ensemble->member_count; i-- > 0;) {
        if (ensemble->reports[i].status != FDDE_OK) {
            ensemble->failure_count++;
            first = i;
        }
    }
    fdde_status status = fdde_ensemble_member_status(ensemble, first);
    return FDI_FAIL(status, "%zu of %zu members failed; %s", ensemble->failure_count,
                    ensemble->member_count, fdde_last_error());
}

static fdde_status run_members(fdde_ensemble *ensemble, fdi_paths paths,
                               const fdde_options *options, double *values, size_t length)
{
    fdde_status status = run_into(ensemble->runner, ensemble->inputs, ensemble->member_count, paths,
                                  options, values, length, ensemble->reports);
    if (!fdi_runner_completed(ensemble->runner)) {
        forget_run(ensemble);
        return status;
    }
    return status == FDDE_OK ? FDDE_OK : summarise_failures(ensemble);
}

fdde_status fdde_ensemble_simulate(fdde_ensemble *ensemble, const double *times, size_t time_count,
                                   const fdde_options *options, double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(ensemble);
    forget_run(ensemble);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    FDI_TRY(fdi_runner_new(ensemble->model, ensemble->varying, ensemble->varying_count, times,
                           time_count, options, &ensemble->runner));
    return run_members(ensemble, (fdi_paths){0, 1}, options, values, length);
}

fdde_status fdde_ensemble_simulate_paths(fdde_ensemble *ensemble, const double *times,
                                         size_t time_count, uint64_t first_path, size_t path_count,
                                         const fdde_options *options, double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(ensemble);
    forget_run(ensemble);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    FDI_TRY(fdi_runner_new_for_paths(ensemble->model, ensemble->varying, ensemble->varying_count,
                                     times, time_count, options, &ensemble->runner));
    return run_members(ensemble, (fdi_paths){first_path, path_count}, options, values, length);
}

size_t fdde_ensemble_failure_count(const fdde_ensemble *ensemble)
{
    return ensemble ? ensemble->failure_count : 0;
}

static fdde_status check_member(const fdde_ensemble *ensemble, size_t member)
{
    if (member >= ensemble->member_count)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "there is no member %zu: the ensemble has %zu", member,
                        ensemble->member_count);
    if (!ensemble->runner)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the ensemble has not completed a run with its present values");
    return FDDE_OK;
}

fdde_status fdde_ensemble_member_status(const fdde_ensemble *ensemble, size_t member)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(ensemble);
    FDI_TRY(check_member(ensemble, member));
    const fdi_report *report = &ensemble->reports[member];
    if (report->status == FDDE_OK)
        return FDDE_OK;
    size_t count = ensemble->varying_count;
    fdde_status status = fdi_report_fail(report, ensemble->model, ensemble->varying,
                                         count ? ensemble->inputs + member * count : NULL, count);
    return FDI_FAIL(status, "member %zu: %s", member, fdde_last_error());
}

fdde_status fdde_ensemble_member_progress(const fdde_ensemble *ensemble, size_t member,
                                          double *time, size_t *steps)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(ensemble);
    FDI_TRY(check_member(ensemble, member));
    if (time)
        *time = ensemble->reports[member].time;
    if (steps)
        *steps = ensemble->reports[member].steps;
    return FDDE_OK;
}
