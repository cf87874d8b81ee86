#include "base/index.h"

#include "base/hash.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* The capacity, a power of 2, counts buckets as well as items, so each link serves one of each. */
struct fdi_index_link {
    size_t hash, older;
    size_t newest_in_bucket;
};

size_t fdi_hash_bytes(const char *bytes, size_t length)
{
    uint64_t hash = length;
    for (size_t i = 0; i < length; i += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, bytes + i, fdi_size_min(sizeof word, length - i));
        hash = fdi_hash_mix(hash, word);
    }
    return (size_t)hash;
}

static void put_in_bucket(fdi_index *index, size_t item)
{
    struct fdi_index_link *link = &index->links[item];
    size_t *newest = &index->links[link->hash & (index->capacity - 1)].newest_in_bucket;
    link->older = *newest;
    *newest = item;
}

static fdde_status grow(fdi_index *index)
{
    FDI_TRY(fdi_reserve(&index->links, &index->capacity, index->count + 1, sizeof *index->links));
    for (size_t bucket = 0; bucket < index->capacity; bucket++)
        index->links[bucket].newest_in_bucket = FDI_NO_ITEM;
    for (size_t item = 0; item < index->count; item++)
        put_in_bucket(index, item);
    return FDDE_OK;
}

fdde_status fdi_index_add(fdi_index *index, size_t hash)
{
    if (index->count == index->capacity)
        FDI_TRY(grow(index));
    index->links[index->count].hash = hash;
    put_in_bucket(index, index->count++);
    return FDDE_OK;
}

static size_t first_with_hash(const fdi_index *index, size_t item, size_t hash)
{
    while (item != FDI_NO_ITEM && index->links[item].hash != hash)
        item = index->links[item].older;
    return item;
}

size_t fdi_index_first(const fdi_index *index, size_t hash)
{
    if (index->count == 0)
        return FDI_NO_ITEM;
    return first_with_hash(index, index->links[hash & (index->capacity - 1)].newest_in_bucket,
                           hash);
}

size_t fdi_index_next(const fdi_index *index, size_t item)
{
    return first_with_hash(index, index->links[item].older, index->links[item].hash);
}

void fdi_index_release(fdi_index *index)
{
    free(index->links);
    *index = (fdi_index){0};
}
