#include "base/threads.h"

#include "base/decimal.h"
#include "base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

enum {
    WAIT_NANOSECONDS = 20000000,
    NANOSECONDS = 1000000000
};

struct fdi_team {
    fdi_worker_fn work;
    void *context;
    fdi_progress *progress;
    atomic_bool stopped;
    atomic_size_t next_worker;
    pthread_mutex_t lock;
    pthread_cond_t helper_done;
    size_t finished_helpers;
    fdde_status status; /* written by whoever sets `stopped` */
    char message[FDI_MESSAGE_SIZE];
#ifdef __GLIBC__
    cpu_set_t cores; /* empty unless helpers were started away from the caller's */
#endif
};

static void stop_on_failure(fdi_team *team, fdde_status status)
{
    if (status == FDDE_OK || atomic_exchange(&team->stopped, true))
        return;
    team->status = status;
    fdi_format(team->message, sizeof team->message, "%s", fdde_last_error());
}

bool fdi_team_continues(fdi_team *team, size_t worker, double fraction)
{
    if (worker == 0 && !atomic_load(&team->stopped))
        stop_on_failure(team, fdi_progress_report(team->progress, fraction));
    return !atomic_load(&team->stopped);
}

/*
 * Linux often queues a new thread behind its busy parent for milliseconds, which is the whole of
 * most calls. So a helper starts on another core, and is then free to move.
 */
static void start_elsewhere(fdi_team *team, pthread_attr_t *attributes)
{
#ifdef __GLIBC__
    int own = sched_getcpu();
    cpu_set_t others;
    if (own < 0 || sched_getaffinity(0, sizeof others, &others) != 0 || CPU_COUNT(&others) < 2)
        return;
    team->cores = others;
    CPU_CLR((size_t)own, &others);
    pthread_attr_setaffinity_np(attributes, sizeof others, &others);
#else
    (void)team, (void)attributes;
#endif
}

static void *run_helper(void *argument)
{
    fdi_team *team = argument;
#ifdef __GLIBC__
    if (CPU_COUNT(&team->cores) > 0)
        sched_setaffinity(0, sizeof team->cores, &team->cores);
#endif
    size_t worker = atomic_fetch_add(&team->next_worker, 1);
    stop_on_failure(team, team->work(team->context, worker, team));
    pthread_mutex_lock(&team->lock);
    team->finished_helpers++;
    pthread_cond_signal(&team->helper_done);
    pthread_mutex_unlock(&team->lock);
    return NULL;
}

/* Helpers block all signals, so that the program's handlers run on its own threads. */
static size_t start_helpers(fdi_team *team, pthread_t *helpers, size_t wanted)
{
    pthread_attr_t attributes;
    if (wanted == 0 || pthread_attr_init(&attributes) != 0)
        return 0;
    start_elsewhere(team, &attributes);
    sigset_t all, previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    size_t started = 0;
    /* A sandbox may forbid choosing cores. */
    while (started < wanted &&
           (pthread_create(&helpers[started], &attributes, run_helper, team) == 0 ||
            pthread_create(&helpers[started], NULL, run_helper, team) == 0))
        started++;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return started;
}

static bool helpers_finish_soon(fdi_team *team, size_t started)
{
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += WAIT_NANOSECONDS;
    deadline.tv_sec += deadline.tv_nsec / NANOSECONDS;
    deadline.tv_nsec %= NANOSECONDS;
    pthread_mutex_lock(&team->lock);
    if (team->finished_helpers < started)
        pthread_cond_timedwait(&team->helper_done, &team->lock, &deadline);
    bool finished = team->finished_helpers == started;
    pthread_mutex_unlock(&team->lock);
    return finished;
}

fdde_status fdi_team_run(size_t workers, fdi_worker_fn work, void *context, fdi_progress *progress)
{
    FDI_TRY(fdi_check_thread_cap());
    fdi_team team = {.work = work,
                     .context = context,
                     .progress = progress,
                     .next_worker = 1,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .helper_done = PTHREAD_COND_INITIALIZER};
    pthread_t helpers[FDI_MAX_THREADS];
    size_t started = start_helpers(&team, helpers, workers ? fdi_thread_count(workers) - 1 : 0);
    stop_on_failure(&team, work(context, 0, &team));
    /* The user can still cancel while a helper works through one long member. */
    while (started > 0 && !helpers_finish_soon(&team, started))
        fdi_team_continues(&team, 0, 0);
    for (size_t i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);
    pthread_cond_destroy(&team.helper_done);
    pthread_mutex_destroy(&team.lock);
    return team.status == FDDE_OK ? FDDE_OK : FDI_FAIL(team.status, "%s", team.message);
}
