#include "propagate/search/line_set.h"

#include <math.h>
#include <stdlib.h>

void fdi_line_set_release(fdi_line_set *set)
{
    fdi_index_release(&set->known);
    free(set->lengths);
    free(set->waiting);
}

fdde_status fdi_line_set_add(fdi_line_set *set, const fdi_segment *segment)
{
    size_t d = set->sampler->envelope->ranges->dimension;
    if (set->are_edges_known && !(fdi_free_axes(segment->unit, d) & ~fdi_axis(segment->axis)))
        return FDDE_OK;
    uint64_t hash = fdi_hash_mix(fdi_hash_mix(1, segment->level), segment->axis);
    /* The way to the unit cube and back may have changed the last digits. */
    for (size_t axis = 0; axis < d; axis++)
        if (axis != segment->axis)
            hash = fdi_hash_mix(hash, (uint64_t)round(segment->unit[axis] * 0x1p30));
    size_t item = fdi_index_first(&set->known, (size_t)hash), total = set->known.count;
    if (item != FDI_NO_ITEM && set->lengths[item] >= segment->length)
        return FDDE_OK;
    if (item != FDI_NO_ITEM && item + set->count >= total) {
        set->waiting[item + set->count - total].length = set->lengths[item] = segment->length;
        return FDDE_OK;
    }
    FDI_TRY(fdi_reserve(&set->lengths, &set->length_capacity, total + 1, sizeof *set->lengths));
    FDI_TRY(fdi_reserve(&set->waiting, &set->capacity, set->count + 1, sizeof *segment));
    set->lengths[total] = segment->length;
    set->waiting[set->count++] = *segment;
    return fdi_index_add(&set->known, (size_t)hash);
}

static void describe(void *context, size_t index, fdi_segment *segment)
{
    *segment = ((const fdi_line_set *)context)->waiting[index];
}

fdde_status fdi_line_set_search(fdi_line_set *set, size_t budget, const fdi_runners_up *runners_up)
{
    fdi_segments lines = {.count = set->count,
                          .describe = describe,
                          .context = set,
                          .runners_up = runners_up,
                          .budget = budget};
    set->count = 0;
    return lines.count ? fdi_search_segments(set->sampler, &lines, NULL) : FDDE_OK;
}
