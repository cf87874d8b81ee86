#include "integrate/batch.h"

#include <inttypes.h>

fdde_status fdi_check_paths(fdi_paths paths)
{
    const uint64_t most = (uint64_t)1 << 48;
    if (paths.count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the number of paths must be at least 1, but is 0");
    if (paths.first > most || paths.count > most - paths.first)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "paths are numbered below 2^48, which %zu from number %" PRIu64 " exceed",
                        paths.count, paths.first);
    return FDDE_OK;
}

fdi_batch fdi_batch_of_handed_over(const fdi_batch *batch)
{
    return (fdi_batch){.inputs = batch->inputs,
                       .time_counts = batch->time_counts,
                       .order = batch->handed_over,
                       .rows = batch->rows,
                       .reports = batch->reports,
                       .count = batch->handed_over_count,
                       .paths = batch->paths,
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .failed_row = batch->failed_row,
                       .failure = batch->failure};
}

static void keep_first_path(fdi_batch *batch, size_t row, const fdi_report *report)
{
    fdi_report *kept = &batch->reports[row / batch->paths.count];
    if (kept->status == FDDE_OK || (report->status != FDDE_OK && report->path < kept->path))
        *kept = *report;
}

void fdi_batch_report(fdi_batch *batch, size_t row, const fdi_report *report)
{
    if (report->cause == FDI_CAUSE_HAND_OVER) {
        batch->handed_over[atomic_fetch_add(&batch->handed_over_count, 1)] = row;
        return;
    }
    bool is_shared = batch->reports && batch->paths.count > 1;
    if (batch->reports && !is_shared)
        batch->reports[row] = *report;
    if (report->status == FDDE_OK && !is_shared)
        return;
    pthread_mutex_lock(&batch->lock);
    if (is_shared)
        keep_first_path(batch, row, report);
    if (report->status != FDDE_OK && row < batch->failed_row) {
        batch->failed_row = row;
        batch->failure = *report;
    }
    pthread_mutex_unlock(&batch->lock);
}
