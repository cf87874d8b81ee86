/* The work of one run, which threads take from in turn, and the failures that they hand back. */
#ifndef FDI_INTEGRATE_BATCH_H
#define FDI_INTEGRATE_BATCH_H

#include "integrate/report.h"

#include <pthread.h>

/* A model with noise has a row for each of these paths, for every member. */
typedef struct fdi_paths {
    uint64_t first;
    size_t count;
} fdi_paths;

fdde_status fdi_check_paths(fdi_paths paths);

typedef struct fdi_batch {
    const double *inputs;
    const uint32_t *time_counts; /* by member: the output times to write; NULL for all */
    const size_t *order;         /* in which to take the rows; NULL for their own */
    double *rows;
    fdi_report *reports; /* by member; may be NULL */
    size_t count;        /* of rows */
    fdi_paths paths;     /* one, without noise */
    size_t share;        /* the most lanes that one thread fills */
    atomic_size_t next, finished;
    _Atomic uint64_t evaluations;
    size_t *handed_over; /* the rows that slide; has room for all if there are watches */
    atomic_size_t handed_over_count;

    pthread_mutex_t lock;
    size_t failed_row; /* the lowest, or SIZE_MAX */
    fdi_report failure;
} fdi_batch;

/* How many of the problem's `all` output times a row is to get. */
static inline size_t fdi_batch_time_count(const fdi_batch *batch, size_t row, size_t all)
{
    return batch->time_counts && batch->time_counts[row] < all ? batch->time_counts[row] : all;
}

/* The rows of a finished batch that are to be solved again. Its failure so far carries over. */
fdi_batch fdi_batch_of_handed_over(const fdi_batch *batch);

/* Takes the report of a finished row. A member's report is that of its first path to fail. */
void fdi_batch_report(fdi_batch *batch, size_t row, const fdi_report *report);

#endif
