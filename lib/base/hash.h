/* The one mixer of bits, for hash tables and for numbers that only have to look random. */
#ifndef FDI_BASE_HASH_H
#define FDI_BASE_HASH_H

#include <stdint.h>

static inline uint64_t fdi_hash_mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    hash = (hash ^ (hash >> 32)) * 0xd6e8feb86659fd93U;
    return hash ^ (hash >> 32);
}

/* From 0 up to 1. It depends on nothing but its arguments. */
static inline double fdi_hash_uniform(uint64_t index, uint64_t stream)
{
    return 0x1p-53 * (double)(fdi_hash_mix(fdi_hash_mix(1, index), stream) >> 11);
}

/* 1 or -1, as if at random. Pattern 0 gives 1 for every item. */
static inline double fdi_hashed_sign(uint64_t pattern, uint64_t item)
{
    return (pattern * (item + 1) * 0x9e3779b97f4a7c15U) >> 63 ? -1 : 1;
}

#endif
