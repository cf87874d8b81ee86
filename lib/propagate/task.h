/* A share of a solver's batch as bytes for an executor, and its result as bytes. */
#ifndef FDI_PROPAGATE_TASK_H
#define FDI_PROPAGATE_TASK_H

#include "propagate/solver.h"

typedef struct fdi_members {
    const double *inputs;
    const uint32_t *time_counts; /* NULL: all times, as it must be with peaks */
    size_t count;
    double *rows;
    bool have_sensitivities;
} fdi_members;

/* Of the tasks collected so far. The status and the message are those of the first to fail. */
typedef struct fdi_task_outcome {
    uint64_t evaluations;
    fdde_status status;
    char message[FDI_MESSAGE_SIZE];
} fdi_task_outcome;

/* The ticket tells this task's result from that of any other. */
fdde_status fdi_task_submit(const fdi_solver *solver, fdi_members members, uint64_t *ticket);

/* Fills the members' rows, and adds to the outcome. */
fdde_status fdi_task_collect(const fdi_solver *solver, fdi_members members, uint64_t ticket,
                             fdi_task_outcome *outcome);

#endif
