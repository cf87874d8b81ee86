/* Finds the items of a list by a hash of their names. The list's owner compares the names. */
#ifndef FDI_BASE_INDEX_H
#define FDI_BASE_INDEX_H

#include "base/status.h"

#include <stddef.h>
#include <stdint.h>

#define FDI_NO_ITEM SIZE_MAX

/* {0} is an empty index. */
typedef struct fdi_index {
    struct fdi_index_link *links;
    size_t count, capacity;
} fdi_index;

size_t fdi_hash_bytes(const char *bytes, size_t length);

/* Items are numbered from 0 in the order added. A failure leaves the index as it was. */
fdde_status fdi_index_add(fdi_index *index, size_t hash);

/* The items that have this hash, newest first, and then FDI_NO_ITEM. */
size_t fdi_index_first(const fdi_index *index, size_t hash);
size_t fdi_index_next(const fdi_index *index, size_t item);

void fdi_index_release(fdi_index *index);

#endif
