/*
 * Lanes that start together and keep the same time, as difference equations and paths with noise
 * do. Lane k writes row `first_row` + k of the batch.
 */
#ifndef FDI_INTEGRATE_LOCKSTEP_H
#define FDI_INTEGRATE_LOCKSTEP_H

#include "integrate/driver.h"
#include "model/compile/program.h"

typedef struct fdi_lockstep {
    fdi_frame frame; /* first, so that a lookup finds its block; its active lanes are unfinished */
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
} fdi_lockstep;

/* Release the arena after a failure too. */
fdde_status fdi_lockstep_open(fdi_lockstep *block, const fdi_problem *problem, size_t stride);

double *fdi_lockstep_rows(fdi_lockstep *block, size_t count);
fdde_status fdi_lockstep_compile(fdi_lockstep *block, const fdi_ref *roots, size_t count,
                                 fdi_program *program);

/* Comes first in each run. */
void fdi_lockstep_join(fdi_lockstep *block, fdi_batch *batch, size_t worker, fdi_team *team);

/* Reports progress, and sets `is_stopped` if the run is to end. */
void fdi_lockstep_poll(fdi_lockstep *block);

/* What ends a driver's loop: a cancellation, or else FDDE_OK. */
fdde_status fdi_lockstep_status(const fdi_lockstep *block);

/* Ends these lanes, with NaN for what they have not written. A failed call overrides `cause`. */
void fdi_lockstep_fail(fdi_lockstep *block, fdi_lanes lanes, fdi_cause cause, const char *subject,
                       const double *values);

/* Ends these lanes, which have written their rows. */
void fdi_lockstep_finish(fdi_lockstep *block, fdi_lanes lanes);

static inline double *fdi_lockstep_row(const fdi_lockstep *block, size_t lane)
{
    return block->batch->rows + (block->first_row + lane) * block->problem->row_length;
}

static inline size_t fdi_lockstep_time_count(const fdi_lockstep *block, size_t lane)
{
    return fdi_batch_time_count(block->batch, block->first_row + lane, block->problem->time_count);
}

/* Called once in each step. */
static inline bool fdi_lockstep_continues(fdi_lockstep *block)
{
    if (block->until_poll-- == 0 || block->frame.cancelled)
        fdi_lockstep_poll(block);
    return block->frame.active && !block->is_stopped;
}

#endif
