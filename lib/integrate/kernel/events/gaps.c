/* What the samples of a step tell of the gaps in events' conditions, beyond where they cross. */
#include "integrate/events/kernel.h"
#include "integrate/kernel/events/events.h"
#include "integrate/kernel/events/workspace.h"

/* A gap that changes at once by this share of its size in the step has jumped. */
static const double JUMPED_SHARE = 1e-6;
/* And one that has jumped to this share of its value is at 0, but for the rounding of the time. */
static const double LANDED_SHARE = 1e-9;
/* How far a step's polynomial may stray to the wrong side, as a share of where it ends. */
static const double STRAY_SHARE = 0.05;

static double *sample_of(const fdi_block *block, size_t index, size_t sample, size_t lane)
{
    size_t watch = block->problem->triggers->comparisons.items[index].watch;
    return &fdi_watch_samples(block, watch, sample)[lane];
}

void fdi_find_resting_gaps(fdi_block *block, size_t lane)
{
    const fdi_triggers *triggers = block->problem->triggers;
    fdi_agenda *agenda = &block->events->agenda;
    bool has_rates = false;
    for (size_t i = 0; i < triggers->comparisons.count; i++) {
        const fdi_comparison *entry = &triggers->comparisons.items[i];
        agenda->gaps[i].resting &= ~fdi_lane(lane);
        if (entry->slope != FDI_NONE || variable_row(block, entry->row + FDI_ROW_GAP)[lane] != 0)
            continue;
        if (!has_rates)
            fdi_agenda_run(agenda, &agenda->rates, fdi_lane(lane));
        has_rates = true;
        if (row_of(block, agenda->rates.outputs, i)[lane] == 0)
            agenda->gaps[i].resting |= fdi_lane(lane);
    }
}

/* A gap that leaves 0 as a high power of the time seems to set out the other way at first. */
static void ignore_strays(fdi_block *block, size_t index, size_t lane)
{
    double last = *sample_of(block, index, FDI_SAMPLES - 1, lane);
    if (last == 0)
        return;
    block->events->agenda.gaps[index].resting &= ~fdi_lane(lane);
    size_t strays = 0;
    for (size_t k = 0; k < FDI_SAMPLES; k++) {
        double share = *sample_of(block, index, k, lane) / last;
        if (share < -STRAY_SHARE)
            return;
        strays = share < 0 ? k + 1 : strays;
    }
    for (size_t k = 0; k < strays; k++)
        *sample_of(block, index, k, lane) = 0;
}

/* The last sample of a gap that may jump becomes its value where the step was cut. */
static void sample_at_cuts(fdi_block *block, fdi_lanes lanes)
{
    const fdi_triggers *triggers = block->problem->triggers;
    bool is_probed = false;
    for (size_t i = 0; i < triggers->comparisons.count; i++) {
        if (!triggers->comparisons.items[i].may_jump)
            continue;
        if (!is_probed) {
            FDI_EACH_LANE (lane, lanes)
                block->theta[lane] = (block->end[lane] - block->time[lane]) * block->rate[lane];
            fdi_probe(block, &block->events->watches, lanes);
        }
        is_probed = true;
        FDI_EACH_LANE (lane, lanes)
            *sample_of(block, i, FDI_SAMPLES - 1, lane) =
                fdi_watch_value(block, triggers->comparisons.items[i].watch, lane);
    }
}

fdi_lanes fdi_cut_steps(fdi_block *block, fdi_lanes lanes)
{
    size_t count = block->problem->triggers->comparisons.count;
    for (size_t i = 0; i < count; i++)
        FDI_EACH_LANE (lane, block->events->agenda.gaps[i].resting & lanes)
            ignore_strays(block, i, lane);
    fdi_lanes cut = fdi_locate_events(block, lanes);
    if (count > 0 && cut)
        sample_at_cuts(block, cut);
    return cut;
}

/* A delay or a switch may throw a gap over its 0, or onto it, as at a wrap of mod(t, 24). */
void fdi_find_thrown_gaps(fdi_block *block, size_t lane)
{
    const fdi_triggers *triggers = block->problem->triggers;
    fdi_agenda *agenda = &block->events->agenda;
    for (size_t i = 0; i < triggers->comparisons.count; i++) {
        if (!triggers->comparisons.items[i].may_jump)
            continue;
        double before = *sample_of(block, i, FDI_SAMPLES - 1, lane), size = 0;
        double after = row_of(block, agenda->measures.outputs, i)[lane];
        for (size_t k = 0; k < FDI_SAMPLES; k++)
            size = fmax(size, fabs(*sample_of(block, i, k, lane)));
        if (fabs(after - before) <= JUMPED_SHARE * size)
            continue;
        agenda->gaps[i].crossed &= ~fdi_lane(lane);
        if (fabs(after) < LANDED_SHARE * fabs(before))
            agenda->gaps[i].touched |= fdi_lane(lane);
    }
}
