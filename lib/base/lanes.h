/* A lane holds one member of an ensemble; a row holds one value for every lane of a block. */
#ifndef FDI_BASE_LANES_H
#define FDI_BASE_LANES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    FDI_MAX_LANES = 64,
    FDI_USUAL_LANES = 32
};

/* A set of lanes, one bit each. */
typedef uint64_t fdi_lanes;

static inline fdi_lanes fdi_lane(size_t lane)
{
    return (fdi_lanes)1 << lane;
}

static inline fdi_lanes fdi_first_lanes(size_t count)
{
    return count >= FDI_MAX_LANES ? ~(fdi_lanes)0 : fdi_lane(count) - 1;
}

static inline bool fdi_has_lane(fdi_lanes lanes, size_t lane)
{
    return lanes >> lane & 1;
}

static inline size_t fdi_lane_count(fdi_lanes lanes)
{
    return (size_t)__builtin_popcountll(lanes);
}

/* Visits the lanes that the set held when the loop began. */
#define FDI_EACH_LANE(lane, lanes)                                                \
    for (fdi_lanes lane##_left = (lanes), (lane) = 0;                             \
         lane##_left && ((lane) = (fdi_lanes)__builtin_ctzll(lane##_left), true); \
         lane##_left &= lane##_left - 1)

#endif
