/* Runs a function that writes to a stream, into a file or into memory. */
#ifndef FDI_BASE_WRITE_H
#define FDI_BASE_WRITE_H

#include <fuzzydde/status.h>
#include <stdio.h>

/* It need not check for errors, which the stream remembers. */
typedef void (*fdi_write_fn)(FILE *stream, const void *context);

/*
 * A failure leaves the old file as it was. Follows symbolic links and keeps permissions. A device
 * or a pipe is written directly.
 */
fdde_status fdi_replace_file(const char *path, fdi_write_fn write, const void *context);

/* Collects what `write` writes, for free(). */
fdde_status fdi_write_to_memory(fdi_write_fn write, const void *context, char **text);

/* The same into a caller's buffer, as fdde_rules_to_text() describes. */
fdde_status fdi_write_to_buffer(fdi_write_fn write, const void *context, char *text, size_t length,
                                size_t *needed);

#endif
