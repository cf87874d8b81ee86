/* What the runner needs of the solver for one kind of equations. */
#ifndef FDI_INTEGRATE_DRIVER_H
#define FDI_INTEGRATE_DRIVER_H

#include "base/cpu.h"
#include "base/threads.h"
#include "integrate/batch.h"
#include "integrate/problem.h"

typedef struct fdi_driver {
    /* Checks the options and lowers the model. `observed` has the outputs' and peaks' nodes. */
    fdde_status (*prepare)(fdi_problem *problem, const fdi_ref *observed);

    /* A workspace serves one thread for many runs. It is closed after a failure to open too. */
    fdde_status (*open)(const fdi_problem *problem, size_t stride, void **workspace);
    void (*close)(void *workspace);

    /* Solves rows of the batch until none is left. */
    fdde_status (*drive)(void *workspace, fdde_cpu level, fdi_batch *batch, size_t worker,
                         fdi_team *team);

    size_t most_lanes;
} fdi_driver;

extern const fdi_driver fdi_differential_driver, fdi_map_driver, fdi_noise_driver;

#endif
