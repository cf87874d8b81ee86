/* Numbers that look random, and depend on nothing but their arguments. */
#ifndef FDI_ANALYSE_STABILITY_SCATTER_H
#define FDI_ANALYSE_STABILITY_SCATTER_H

#include <stddef.h>
#include <stdint.h>

/* From 0 up to 1. */
static inline double fdi_scatter(size_t point, size_t stream)
{
    uint64_t bits = (point + 1) * UINT64_C(0x9E3779B97F4A7C15) + stream;
    for (int round = 0; round < 3; round++)
        bits = (bits ^ bits >> 31) * UINT64_C(0xD6E8FEB86659FD93);
    return (double)(bits >> 11) * 0x1p-53;
}

#endif
