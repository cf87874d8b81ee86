/* The critical values of one parameter. */
#include "analyse/stability/branch.h"
#include "base/decimal.h"
#include "base/options.h"

typedef struct parameter_scan {
    fdi_branch branch;
    fdi_progress progress;
} parameter_scan;

static fdde_status visit_value(void *context, double value, size_t wanted_roots, fdi_visit *visit)
{
    parameter_scan *self = context;
    /* The number of visits is not known in advance; a few hundred are usual. */
    self->progress.from += (0.99 - self->progress.from) / 200;
    FDI_TRY(fdi_branch_visit(&self->branch, &value, wanted_roots, visit));
    if (visit->end != FDI_END_POLE)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_BLOW_UP,
                    "%s; end the range before that, or ask that states stay non-negative",
                    fdde_last_error());
}

/* Writes the first `length` changes to those of the three lists that are not NULL. */
static fdde_status run(const fdde_equilibrium *equilibrium, const char *parameter,
                       fdi_scan_request request, double *values, double *frequencies,
                       fdde_crossing *crossings, size_t length, size_t *count)
{
    if (!(request.low < request.high && isfinite(request.high - request.low)))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the range of '%s' must be finite and rise, but goes from %s to %s",
                        parameter, fdi_decimal_of(request.low).text,
                        fdi_decimal_of(request.high).text);
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_parameter(equilibrium->model, parameter, &node));
    parameter_scan self = {.progress = fdi_progress_begin(request.options)};
    request.visit = visit_value;
    request.context = &self;
    request.linear = &equilibrium->linear;
    request.options = fdi_options_or_defaults(request.options);
    FDI_AUTO_FREE fdi_change *changes = NULL;
    fdde_status status =
        fdi_branch_open(&self.branch, equilibrium, &node, 1, request.options, &self.progress);
    if (status == FDDE_OK)
        status = fdi_scan_changes(&request, &changes, count);
    fdi_branch_close(&self.branch);
    FDI_TRY(status);
    for (size_t k = 0; k < fdi_size_min(*count, length); k++) {
        if (values)
            values[k] = changes[k].value;
        if (frequencies)
            frequencies[k] = changes[k].frequency;
        if (crossings)
            crossings[k] = changes[k].crossing;
    }
    return fdi_progress_report(&self.progress, 1);
}

fdde_status fdde_equilibrium_critical_values(const fdde_equilibrium *equilibrium,
                                             const char *parameter, double low, double high,
                                             const fdde_options *options, double *values,
                                             double *frequencies, fdde_crossing *crossings,
                                             size_t length, size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(count);
    *count = 0;
    FDI_REQUIRE(equilibrium);
    FDI_REQUIRE(parameter);
    fdi_scan_request request = {.low = low, .high = high, .options = options};
    return run(equilibrium, parameter, request, values, frequencies, crossings, length, count);
}

fdde_status fdde_equilibrium_oscillation_values(const fdde_equilibrium *equilibrium,
                                                const char *parameter, double low, double high,
                                                const fdde_options *options, double *values,
                                                size_t length, size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(count);
    *count = 0;
    FDI_REQUIRE(equilibrium);
    FDI_REQUIRE(parameter);
    fdi_scan_request request = {
        .low = low, .high = high, .seeks_oscillation = true, .options = options};
    return run(equilibrium, parameter, request, values, NULL, NULL, length, count);
}
