/* The public call: the events of one trajectory. */
#include "base/options.h"
#include "integrate/runner.h"

#include <fuzzydde/simulate.h>
#include <stdlib.h>

static fdde_status run(fdi_runner *runner, const fdde_options *options)
{
    double *row = fdi_allocate(fdi_runner_row_length(runner), sizeof *row);
    if (!row)
        return FDDE_ERROR_MEMORY;
    fdi_progress progress = fdi_progress_begin(options);
    fdde_status status = fdi_runner_run(runner, NULL, 1, row, NULL, &progress);
    free(row);
    return status;
}

fdde_status fdde_simulate_events(const fdde_model *model, double until, const fdde_options *options,
                                 double *times, size_t *events, size_t length, size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(count);
    *count = 0;
    FDI_REQUIRE(model);
    if (length > 0) {
        FDI_REQUIRE(times);
        FDI_REQUIRE(events);
    }
    FDI_TRY(fdi_check_finite("until", until));
    fdi_event_log log = {.times = times, .events = events, .room = length};
    fdde_options own = *fdi_options_or_defaults(options);
    own.event_log = &log;
    fdi_runner *runner = NULL;
    FDI_TRY(fdi_runner_new(model, NULL, 0, &until, 1, &own, &runner));
    fdde_status status = run(runner, options);
    fdi_runner_free(runner);
    *count = log.count;
    return status;
}
