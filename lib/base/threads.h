/* A team of threads that lives for one call, so that nothing is left to break in fork(). */
#ifndef FDI_BASE_THREADS_H
#define FDI_BASE_THREADS_H

#include "base/progress.h"
#include "base/status.h"

#include <stdbool.h>

typedef struct fdi_team fdi_team;

/*
 * Worker 0 is the calling thread. Workers must take their work from a shared queue, because a
 * thread that cannot be started is left out.
 */
typedef fdde_status (*fdi_worker_fn)(void *context, size_t worker, fdi_team *team);

/* Returns the first failure of a worker, with its message. `progress` may be NULL. */
fdde_status fdi_team_run(size_t workers, fdi_worker_fn work, void *context, fdi_progress *progress);

/* Workers call this often, with the fraction of all work done, and return when it is false. */
bool fdi_team_continues(fdi_team *team, size_t worker, double fraction);

enum {
    FDI_MAX_THREADS = 256
};

/* `requested`, or if that is 0 the cores that the system and the environment allow. */
size_t fdi_thread_count(size_t requested);

/* Fails if FUZZYDDE_THREADS is set to anything but a count. */
fdde_status fdi_check_thread_cap(void);

/*
 * The tightest quota on this process in cores, rounded up, or SIZE_MAX if none can be read.
 * `root` goes before every path, and is "" except in tests.
 */
size_t fdi_cpu_quota(const char *root);

#endif
