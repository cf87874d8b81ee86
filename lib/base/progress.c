#include "base/progress.h"

#include "base/options.h"
#include "base/status.h"

#include <math.h>
#include <time.h>

static const double REPORT_INTERVAL = 0.05;

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

fdi_progress fdi_progress_begin(const fdde_options *options)
{
    options = fdi_options_or_defaults(options);
    return (fdi_progress){.callback = options->progress, .data = options->progress_data, .to = 1};
}

fdde_status fdi_progress_report(fdi_progress *progress, double fraction)
{
    if (!progress || !progress->callback)
        return FDDE_OK;
    double overall =
        fraction >= 1 ? progress->to : progress->from + fraction * (progress->to - progress->from);
    double now = seconds_now();
    bool just_finished = overall >= 1 && progress->reported < 1;
    if (now < progress->next_report && !just_finished)
        return FDDE_OK;
    progress->next_report = now + REPORT_INTERVAL;
    progress->reported = fmin(fmax(progress->reported, overall), 1);
    int result = progress->callback(progress->reported, progress->data);
    fdi_float_mode_reset();
    if (result != 0)
        return FDI_FAIL(FDDE_ERROR_CANCELLED, "cancelled by the progress callback at %.0f%%",
                        100 * progress->reported);
    return FDDE_OK;
}

int fdi_progress_relay(double fraction, void *progress)
{
    return fdi_progress_report(progress, fraction) != FDDE_OK;
}
