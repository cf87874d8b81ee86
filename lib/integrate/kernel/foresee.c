/*
 * With a constant delay, all the times at which a step will read the past are known before it
 * starts. They lie in two or three records, so each of those is fetched once for all stages.
 */
#include "integrate/kernel/records.h"

/* The distinct delayed times of a vector's stages. */
typedef struct stage_times {
    vec items[FDI_MAX_STAGES];
    size_t count;
} stage_times;

FDI_INLINE void foresee_vector(size_t degree, const fdi_block *block, size_t index,
                               const stage_times *times, size_t at)
{
    const fdi_lookup *lookup = &block->problem->lookups.items[index];
    fdi_delay_rows *rows = &block->delays[lookup->delay];
    const double **cursors = rows->cursor + at;
    size_t length = record_length(degree, block), stride = block->frame.stride;
    double *first_value = foreseen_row(block, index, 0) + at;
    vec to = finite_time(VEC(rows->side_to, at));
    vec_record record;
    record.start = seek_records(cursors, length, finite_time(VEC(rows->side_from, at)));
    gather_record(degree, cursors, lookup->slot, &record);
    for (size_t j = 0; j < times->count; j++)
        VEC(first_value, j * stride) = recorded(degree, &record, times->items[j], 0);
    for (vec_mask moves = to >= record.end; vec_lanes(moves, 0); moves = to >= record.end) {
        move_cursors(cursors, length, moves, (vec_mask){0});
        record.start = vec_select(moves, record.end, record.start);
        vec from = vec_select(moves, record.start, vec_all(INFINITY));
        gather_record(degree, cursors, lookup->slot, &record);
        for (size_t j = 0; j < times->count; j++) {
            vec_mask is_reached = times->items[j] >= from;
            if (FDI_WIDTH > 1 || vec_lanes(is_reached, 0))
                VEC(first_value, j * stride) =
                    vec_select(is_reached, recorded(degree, &record, times->items[j], 0),
                               VEC(first_value, j * stride));
        }
    }
}

FDI_INLINE void foresee_lookup(size_t degree, fdi_block *block, size_t index,
                               const double *fractions, size_t stages)
{
    const fdi_delay_rows *rows = &block->delays[block->problem->lookups.items[index].delay];
    FDI_EACH_VECTOR (at, block->frame.width) {
        if (!vec_any_of(block->frame.active, at))
            continue;
        stage_times times;
        times.count = 0;
        for (size_t j = 1; j < stages; j++)
            if (fractions[j] != fractions[j - 1])
                times.items[times.count++] =
                    time_in_step(block, fractions[j], at) - VEC(rows->lag, at);
        foresee_vector(degree, block, index, &times, at);
    }
}

void fdi_foresee(fdi_block *block, const double *fractions, size_t stages)
{
    for (size_t i = 0; i < block->problem->lookups.count; i++)
        if (block->problem->lookups.items[i].is_foreseen)
            FDI_WITH_DEGREE(block, foresee_lookup, block, i, fractions, stages);
}
