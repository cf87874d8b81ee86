/* How many threads a call uses. */
#include "base/threads.h"

#include "base/memory.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static size_t allowed_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

/* Reading the quota takes as long as a small batch, so a thread does it once a second. */
static size_t recent_quota(void)
{
    static _Thread_local size_t quota;
    static _Thread_local time_t read_at;
    time_t now = time(NULL);
    if (quota == 0 || now != read_at) {
        quota = fdi_cpu_quota("");
        read_at = now;
    }
    return quota;
}

/* The whole number that fills the text, or its part before one of `ends`; otherwise 0. */
static size_t count_in(const char *text, const char *ends)
{
    if (!text || strspn(text, "0123456789") != strcspn(text, ends))
        return 0;
    return strtoul(text, NULL, 10);
}

/* Batch systems, joblib and Dask set OpenMP's variable to share a machine. It may be a list. */
static size_t environment_cap(void)
{
    size_t cap = count_in(getenv("FUZZYDDE_THREADS"), "");
    if (cap == 0)
        cap = count_in(getenv("OMP_NUM_THREADS"), ",");
    return cap ? cap : SIZE_MAX;
}

size_t fdi_thread_count(size_t requested)
{
    if (requested == 0)
        requested = fdi_size_min(fdi_size_min(allowed_cores(), recent_quota()), environment_cap());
    return fdi_size_min(requested, FDI_MAX_THREADS);
}

fdde_status fdi_check_thread_cap(void)
{
    const char *text = getenv("FUZZYDDE_THREADS");
    if (!text || !*text || count_in(text, "") > 0)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "FUZZYDDE_THREADS is '%s'; use a whole number from 1 up",
                    text);
}
