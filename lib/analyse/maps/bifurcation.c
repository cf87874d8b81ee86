/* A bifurcation diagram is an ensemble in which members may escape. */
#include "analyse/field.h"
#include "analyse/maps/lyapunov.h"
#include "integrate/runner.h"

#include <fuzzydde/map.h>

fdde_status fdi_check_orbit(const fdde_model *model, size_t transient, size_t steps,
                            const fdde_options *options)
{
    size_t limit = fdi_options_or_defaults(options)->step_limit;
    FDI_TRY(fdi_model_require_equation(model));
    if (!model->is_discrete)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "this needs a difference equation, but '%s' has a differential one",
                        model->states[0].name);
    if (steps == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the steps must be at least 1, but are 0");
    if (transient > limit || steps > limit - transient)
        return FDI_FAIL(FDDE_ERROR_STEP_LIMIT,
                        "%zu steps after a transient of %zu are more than the step limit of %zu",
                        steps, transient, limit);
    return FDDE_OK;
}

bool fdi_has_escaped(const fdi_report *report)
{
    return report->cause != FDI_CAUSE_INITIAL_VALUE &&
           (report->status == FDDE_ERROR_BLOW_UP || report->status == FDDE_ERROR_NOT_FINITE ||
            report->status == FDDE_ERROR_DOMAIN);
}

static fdde_status run(fdi_runner *runner, const fdde_model *model, fdi_ref node,
                       const double *values, size_t count, const fdde_options *options,
                       double *points)
{
    FDI_AUTO_FREE fdi_report *reports = fdi_allocate(count, sizeof *reports);
    if (!reports)
        return FDDE_ERROR_MEMORY;
    fdi_progress progress = fdi_progress_begin(options);
    fdde_status status = fdi_runner_run(runner, values, count, points, reports, &progress);
    if (fdi_runner_completed(runner))
        status = FDDE_OK;
    for (size_t i = 0; i < count && status == FDDE_OK; i++)
        if (reports[i].status != FDDE_OK && !fdi_has_escaped(&reports[i]))
            status = fdi_report_fail(&reports[i], model, &node, &values[i], 1);
    return status;
}

fdde_status fdde_map_bifurcation(const fdde_model *model, const char *parameter,
                                 const double *values, size_t value_count, size_t transient,
                                 size_t kept, const fdde_options *options, double *points,
                                 size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(parameter);
    FDI_REQUIRE(values);
    FDI_REQUIRE(points);
    FDI_TRY(fdi_check_orbit(model, transient, kept, options));
    FDI_TRY(fdi_check_all_finite("values", values, value_count));
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_parameter(model, parameter, &node));
    fdde_options without_peaks = *fdi_options_or_defaults(options);
    without_peaks.peaks = (fdi_names){0};
    size_t columns = model->visible_state_count + without_peaks.outputs.count;
    FDI_TRY(fdi_check_buffer("points", length,
                             fdi_size_product(fdi_size_product(value_count, kept), columns)));
    FDI_AUTO_FREE double *times = fdi_allocate(kept, sizeof *times);
    if (!times)
        return FDDE_ERROR_MEMORY;
    for (size_t k = 0; k < kept; k++)
        times[k] = model->start_time + (double)(transient + 1 + k);
    fdi_runner *runner = NULL;
    FDI_TRY(fdi_runner_new(model, &node, 1, times, kept, &without_peaks, &runner));
    fdde_status status = run(runner, model, node, values, value_count, options, points);
    fdi_runner_free(runner);
    return status;
}
