/* The share of the processors that Linux's control groups allow, as in a container. */
#ifndef FDI_BASE_CPU_QUOTA_H
#define FDI_BASE_CPU_QUOTA_H

#include <stddef.h>

/*
 * The tightest quota on this process in cores, rounded up, or SIZE_MAX if none can be read.
 * `root` goes before every path, and is "" except in tests.
 */
size_t fdi_cpu_quota(const char *root);

#endif
