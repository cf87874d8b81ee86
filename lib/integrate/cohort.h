/*
 * Lanes that start together and keep the same time, as difference equations and paths with noise
 * do. Lane k writes row `first_row` + k of the batch.
 */
#ifndef FDI_INTEGRATE_COHORT_H
#define FDI_INTEGRATE_COHORT_H

#include "integrate/driver.h"
#include "model/compile/program.h"

typedef struct fdi_cohort {
    fdi_frame frame; /* first, so that a lookup finds its cohort; its active lanes are unfinished */
    const fdi_problem *problem;
    size_t states;
    fdi_arena arena;
    fdi_program constants, outputs; /* the constants begin with the initial values */

    fdi_batch *batch;
    fdi_team *team;
    size_t worker;
    size_t poll_interval, until_poll; /* in steps */
    bool is_stopped;                  /* the whole run is to end */

    size_t first_row;
    double time;
    size_t steps, written;
} fdi_cohort;

/* Release the arena after a failure too. */
fdde_status fdi_cohort_open(fdi_cohort *cohort, const fdi_problem *problem, size_t stride);

double *fdi_cohort_rows(fdi_cohort *cohort, size_t count);
fdde_status fdi_cohort_compile(fdi_cohort *cohort, const fdi_ref *roots, size_t count,
                               fdi_program *program);

/* Comes first in each run. */
void fdi_cohort_join(fdi_cohort *cohort, fdi_batch *batch, size_t worker, fdi_team *team);

/* Reports progress, and sets `is_stopped` if the run is to end. */
void fdi_cohort_poll(fdi_cohort *cohort);

/* What ends a driver's loop: a cancellation, or else FDDE_OK. */
fdde_status fdi_cohort_status(const fdi_cohort *cohort);

/* Ends these lanes, with NaN for what they have not written. A failed call overrides `cause`. */
void fdi_cohort_fail(fdi_cohort *cohort, fdi_lanes lanes, fdi_cause cause, const char *subject,
                     const double *values);

/* Ends these lanes, which have written their rows. */
void fdi_cohort_finish(fdi_cohort *cohort, fdi_lanes lanes);

static inline double *fdi_cohort_row(const fdi_cohort *cohort, size_t lane)
{
    return cohort->batch->rows + (cohort->first_row + lane) * cohort->problem->row_length;
}

static inline size_t fdi_cohort_time_count(const fdi_cohort *cohort, size_t lane)
{
    return fdi_batch_time_count(cohort->batch, cohort->first_row + lane,
                                cohort->problem->time_count);
}

/* Called once in each step. */
static inline bool fdi_cohort_continues(fdi_cohort *cohort)
{
    if (cohort->until_poll-- == 0 || cohort->frame.cancelled)
        fdi_cohort_poll(cohort);
    return cohort->frame.active && !cohort->is_stopped;
}

#endif
