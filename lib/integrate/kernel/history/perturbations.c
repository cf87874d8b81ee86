/* The past of a perturbation is a part of it, and shares in its sums and products. */
#include "integrate/kernel/history/records.h"
#include "integrate/sensitivity/tangents.h"

/* 0 if no equation reads that slot's tangent. */
static size_t slot_of(const fdi_block *block, size_t plain_slot, size_t direction)
{
    const fdi_tangents *tangents = block->problem->tangents;
    return tangents->slots[plain_slot * (tangents->directions + 1) + direction];
}

static size_t place_of(const fdi_block *block, size_t slot)
{
    return FDI_RECORD_COEFFICIENTS + slot * (block->degree + 1);
}

static const double *end_of(const fdi_past *past)
{
    return past->records + past->count * past->record_length;
}

/* A varying delay may come back to any record that is kept. */
double fdi_earliest_needed(const fdi_block *block, size_t lane)
{
    return block->problem->has_varying_delay
               ? nextafter(block->history->forgotten_before[lane], INFINITY)
               : fdi_keep_from(block, lane);
}

static double *oldest_needed(const fdi_block *block, size_t lane)
{
    const fdi_past *past = &block->history->lanes[lane].past;
    double from = fdi_earliest_needed(block, lane);
    return past->records + (fdi_past_find(past, from) - past->records);
}

/* Products of coefficients tell more perturbations apart than those of values, and cost less. */
double fdi_past_product(const fdi_block *block, size_t lane, size_t first, size_t second,
                        const double *weights)
{
    const fdi_past *past = &block->history->lanes[lane].past;
    double now = block->time[lane], lag = fdi_longest_lag(block, lane), total = 0;
    const double *oldest = fdi_past_find(past, now - lag);
    for (size_t i = 0; i < block->problem->tangents->plain_slots && lag > 0; i++) {
        if (!slot_of(block, i, first))
            continue;
        size_t a = place_of(block, slot_of(block, i, first)),
               b = place_of(block, slot_of(block, i, second));
        double weight = weights[block->problem->remembered.items[i].state * block->frame.stride];
        for (const double *record = oldest; record < end_of(past); record += past->record_length) {
            double sum = 0, span = fdi_smaller(record[FDI_RECORD_END], now) -
                                   fdi_larger(record[FDI_RECORD_START], now - lag);
            for (size_t power = 0; power <= block->degree; power++)
                sum += (weight * record[a + power]) * (weight * record[b + power]);
            total += span / lag * sum;
        }
    }
    return total;
}

void fdi_mix_past(fdi_block *block, size_t lane, fdi_mixing mixing)
{
    const fdi_past *past = &block->history->lanes[lane].past;
    double *oldest = oldest_needed(block, lane), *guess = block->history->guess + lane;
    size_t terms = block->degree + 1;
    for (size_t i = 0; i < block->problem->tangents->plain_slots; i++) {
        size_t to = slot_of(block, i, mixing.to), from = slot_of(block, i, mixing.from);
        if (!to)
            continue;
        fdi_mix(mixing, row_of(block, guess, to * terms), row_of(block, guess, from * terms), terms,
                block->frame.stride);
        for (double *record = oldest; record < end_of(past); record += past->record_length)
            fdi_mix(mixing, record + place_of(block, to), record + place_of(block, from), terms, 1);
    }
}

void fdi_straighten_past(fdi_block *block, size_t lane, size_t state, double tilt)
{
    const fdi_problem *problem = block->problem;
    const fdi_past *past = &block->history->lanes[lane].past;
    double now = block->time[lane], value = row_of(block, block->state, state)[lane];
    double lag = fdi_longest_lag(block, lane), slope = lag > 0 ? tilt * value / lag : 0;
    for (size_t slot = 0; slot < problem->remembered.count; slot++) {
        if (problem->remembered.items[slot].state != state)
            continue;
        for (double *record = oldest_needed(block, lane); record < end_of(past);
             record += past->record_length) {
            double *terms = record + place_of(block, slot);
            bool is_first = record == past->records;
            double time = fdi_smaller(record[is_first ? FDI_RECORD_END : FDI_RECORD_START], now);
            memset(terms, 0, (block->degree + 1) * sizeof *terms);
            terms[0] = value + slope * (time - now);
            terms[1] = is_first ? 0 : slope / record[FDI_RECORD_RATE];
        }
    }
    fdi_discard_guess(block, lane);
}
