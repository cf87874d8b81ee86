/* Runs every batch of crisp solves for a fuzzy solution: here, or on the options' executor. */
#ifndef FDI_PROPAGATE_SOLVER_H
#define FDI_PROPAGATE_SOLVER_H

#include "base/options.h"
#include "integrate/runner.h"

/* {0} is a closed solver. For several accuracies, open several. */
typedef struct fdi_solver {
    const fdde_model *model;
    const fdi_ref *varying;
    size_t varying_count;
    const double *times;
    size_t time_count;
    fdde_options options; /* a shallow copy */
    bool has_sensitivities;

    fdi_runner *runner;   /* for the shape of a row; only the solver runs it */
    size_t solves;        /* in all batches so far, wherever they ran */
    uint64_t evaluations; /* of the right-hand side, likewise */
    bool completed;       /* the latest batch reached every member: any failure was a member's */
} fdi_solver;

/* Like fdi_runner_new, but the arrays must outlive the solver. Close it whatever this returns. */
fdde_status fdi_solver_open(fdi_solver *solver, const fdde_model *model, const fdi_ref *varying,
                            size_t varying_count, const double *times, size_t time_count,
                            const fdde_options *options);

/* Opens a solver like `plain`, with the rows of fdi_runner_new_with_sensitivities. */
fdde_status fdi_solver_open_with_sensitivities(fdi_solver *solver, const fdi_solver *plain);
void fdi_solver_close(fdi_solver *solver);

/* Like fdi_runner_run_until, with the same bits, status and message wherever the batch runs. */
fdde_status fdi_solver_run(fdi_solver *solver, const double *inputs, const uint32_t *time_counts,
                           size_t count, double *rows, fdi_progress *progress);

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
