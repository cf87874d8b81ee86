/* How many threads a call uses. */
#ifndef FDI_BASE_THREAD_COUNT_H
#define FDI_BASE_THREAD_COUNT_H

#include "base/status.h"

enum {
    FDI_MAX_THREADS = 256
};

/* `requested`, or if that is 0 the cores that the system and the environment allow. */
size_t fdi_thread_count(size_t requested);

/* Fails if FUZZYDDE_THREADS is set to anything but a count. */
fdde_status fdi_check_thread_cap(void);

#endif
