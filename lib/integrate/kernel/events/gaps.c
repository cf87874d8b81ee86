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
/* A bounce that is shorter than this share of the time so far is lost in the rounding of the gap.
 */
static const double LOST_BOUNCE_SHARE = 1e-7;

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

void fdi_find_grazing_gaps(fdi_block *block, size_t lane)
{
    fdi_agenda *agenda = &block->events->agenda;
    double now = block->time[lane], pause = now - block->events->lanes[lane].last_event;
    bool is_soon = pause <= LOST_BOUNCE_SHARE * (now - block->problem->model->start_time);
    bool has_rates = false;
    for (size_t i = 0; i < block->problem->triggers->comparisons.count; i++) {
        fdi_standing *gap = &agenda->gaps[i];
        gap->grazed &= ~fdi_lane(lane);
        if (!fdi_has_lane(gap->crossed, lane))
            continue;
        if (!has_rates)
            fdi_agenda_run(agenda, &agenda->rates, fdi_lane(lane));
        has_rates = true;
        double rate = row_of(block, agenda->rates.outputs, i)[lane];
        bool is_heading_back = fdi_has_lane(gap->falling, lane) ? rate > 0 : rate < 0;
        if (is_heading_back || (is_soon && fdi_has_lane(gap->sunk, lane)))
            gap->grazed |= fdi_lane(lane);
    }
}

/* What leaves 0 as a high power of the time seems to set out the other way at first. */
static void ignore_strays(fdi_block *block, size_t watch, size_t lane)
{
    double last = fdi_watch_samples(block, watch, FDI_SAMPLES - 1)[lane];
    if (last == 0)
        return;
    size_t strays = 0;
    for (size_t k = 0; k < FDI_SAMPLES; k++) {
        double share = fdi_watch_samples(block, watch, k)[lane] / last;
        if (share < -STRAY_SHARE)
            return;
        strays = share < 0 ? k + 1 : strays;
    }
    for (size_t k = 0; k < strays; k++)
        fdi_watch_samples(block, watch, k)[lane] = 0;
}

/* A switch or a kink that starts at 0 beside a resting gap must not cut the step on a stray. */
static void leave_rest(fdi_block *block, fdi_lanes lanes)
{
    const fdi_problem *problem = block->problem;
    fdi_lanes resting = 0;
    for (size_t i = 0; i < problem->triggers->comparisons.count; i++) {
        fdi_standing *gap = &block->events->agenda.gaps[i];
        resting |= gap->resting & lanes;
        FDI_EACH_LANE (lane, gap->resting & lanes) {
            ignore_strays(block, problem->triggers->comparisons.items[i].watch, lane);
            if (*sample_of(block, i, FDI_SAMPLES - 1, lane) != 0)
                gap->resting &= ~fdi_lane(lane);
        }
    }
    for (size_t watch = 0; resting && watch < problem->watches.count; watch++) {
        const fdi_watch *entry = &problem->watches.items[watch];
        if (entry->condition == FDI_NONE || entry->bounds_row || entry->rounding)
            continue;
        FDI_EACH_LANE (lane, resting)
            if (fdi_watch_samples(block, watch, 0)[lane] == 0)
                ignore_strays(block, watch, lane);
    }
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
    leave_rest(block, lanes);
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
