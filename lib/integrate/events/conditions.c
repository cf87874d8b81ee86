/*
 * Finds the conditions that turn from false to true. A step ends just past a gap's 0, so the logic
 * is read twice: as at the 0 itself, where an equality holds, and as it stands.
 */
#include "integrate/events/kernel.h"

#include <float.h>

static size_t gap_count(const fdi_agenda *agenda)
{
    return agenda->problem->triggers->comparisons.count;
}

/* The gap as the logic last read it. */
static double *known_gap(const fdi_agenda *agenda, size_t index, size_t lane)
{
    size_t row = agenda->problem->triggers->comparisons.items[index].row + FDI_ROW_GAP;
    return &agenda->frame->variables[row * agenda->frame->stride + lane];
}

static double *new_gap(const fdi_agenda *agenda, size_t index, size_t lane)
{
    return &agenda->measures.outputs[index * agenda->frame->stride + lane];
}

static void put(fdi_lanes *lanes, size_t lane, bool is_in)
{
    *lanes = (*lanes & ~fdi_lane(lane)) | (is_in ? fdi_lane(lane) : 0);
}

/* Positive on the side that the gap has last crossed to. */
static double inward(const fdi_standing *gap, size_t lane, double value)
{
    return fdi_has_lane(gap->falling, lane) ? -value : value;
}

/* A gap in the time alone, at its 0, has the sign of its slope or (with `ahead` = 0) none. */
static double read_gap(const fdi_agenda *agenda, size_t index, size_t lane, double slack,
                       double ahead)
{
    double value = *new_gap(agenda, index, lane),
           slope = *new_gap(agenda, gap_count(agenda) + index, lane);
    return slope != 0 && fabs(value) <= fabs(slope) * slack ? ahead * slope : value;
}

/* A rebound is over once the gap is really back, or is deeper than it was. */
static double after_rebound(fdi_standing *gap, size_t lane, double value)
{
    double depth = inward(gap, lane, value);
    if (fdi_has_lane(gap->rebounding, lane) && depth >= 0 &&
        depth <= inward(gap, lane, gap->depth[lane]))
        return inward(gap, lane, -DBL_MIN);
    put(&gap->rebounding, lane, false);
    return value;
}

static void read_logic(fdi_agenda *agenda, fdi_lanes lanes)
{
    fdi_agenda_run(agenda, &agenda->logic, lanes);
    for (size_t i = 0; i < agenda->problem->triggers->condition_count; i++) {
        FDI_EACH_LANE (lane, lanes) {
            bool holds = agenda->logic.outputs[i * agenda->frame->stride + lane] > 0;
            agenda->rose[i] |= holds ? fdi_lane(lane) & ~agenda->holds[i] : 0;
            put(&agenda->holds[i], lane, holds);
        }
    }
}

static void forget_rises(fdi_agenda *agenda)
{
    memset(agenda->rose, 0, agenda->problem->triggers->condition_count * sizeof *agenda->rose);
}

void fdi_agenda_start(fdi_agenda *agenda, fdi_lanes lanes, double slack)
{
    const fdi_triggers *triggers = agenda->problem->triggers;
    fdi_agenda_run(agenda, &agenda->measures, lanes);
    for (size_t i = 0; i < gap_count(agenda); i++) {
        agenda->gaps[i].rebounding &= ~lanes;
        FDI_EACH_LANE (lane, lanes)
            *known_gap(agenda, i, lane) = read_gap(agenda, i, lane, slack, 0);
    }
    for (size_t i = 0; i < triggers->condition_count; i++)
        agenda->holds[i] &= ~lanes;
    forget_rises(agenda);
    read_logic(agenda, lanes);
}

fdi_lanes fdi_agenda_measure(fdi_agenda *agenda, fdi_lanes lanes, double slack)
{
    fdi_lanes sunk = 0;
    fdi_agenda_run(agenda, &agenda->measures, lanes);
    for (size_t i = 0; i < gap_count(agenda); i++) {
        const fdi_comparison *entry = &agenda->problem->triggers->comparisons.items[i];
        fdi_standing *gap = &agenda->gaps[i];
        FDI_EACH_LANE (lane, lanes) {
            fdi_lanes was_rebounding = gap->rebounding & fdi_lane(lane);
            double old = *known_gap(agenda, i, lane);
            double value = after_rebound(gap, lane, read_gap(agenda, i, lane, slack, 1));
            bool crosses = !isnan(old) && !isnan(value) &&
                           fdi_comparison_holds(entry, old) != fdi_comparison_holds(entry, value);
            *new_gap(agenda, i, lane) = value;
            put(&gap->crossed, lane, crosses);
            put(&gap->touched, lane, false);
            put(&gap->sunk, lane, crosses && was_rebounding);
            if (!crosses)
                continue;
            put(&gap->falling, lane, value < old);
            gap->depth[lane] = value;
            sunk |= was_rebounding;
        }
    }
    return sunk;
}

static void adopt_gaps(fdi_agenda *agenda, fdi_lanes lanes)
{
    const fdi_triggers *triggers = agenda->problem->triggers;
    for (size_t i = 0; i < gap_count(agenda); i++)
        FDI_EACH_LANE (lane, lanes)
            *known_gap(agenda, i, lane) = *new_gap(agenda, i, lane);
    read_logic(agenda, lanes);
    for (size_t i = 0; i < triggers->condition_count; i++)
        if (agenda->rose[i] && triggers->conditions[i].event != FDI_NONE)
            fdi_agenda_add(agenda, agenda->latest = triggers->conditions[i].event, agenda->rose[i]);
}

static fdi_lanes at_zero(const fdi_standing *gap)
{
    return gap->crossed | gap->touched;
}

void fdi_agenda_judge(fdi_agenda *agenda, fdi_lanes lanes)
{
    fdi_lanes crossed = 0;
    forget_rises(agenda);
    for (size_t i = 0; i < gap_count(agenda); i++)
        crossed |= at_zero(&agenda->gaps[i]) & lanes;
    for (size_t i = 0; i < gap_count(agenda); i++)
        FDI_EACH_LANE (lane, crossed)
            *known_gap(agenda, i, lane) =
                fdi_has_lane(at_zero(&agenda->gaps[i]), lane) ? 0 : *new_gap(agenda, i, lane);
    if (crossed)
        read_logic(agenda, crossed);
    adopt_gaps(agenda, lanes);
}

/*
 * A ball that has bounced is below the floor by a rounding error, and a small bounce might never
 * lift it above. So a gap that the jumps left at its 0, but heading back, counts as being back.
 * So does one that only grazed, since the same jumps would turn a rising ball downwards.
 */
static void find_rebounds(fdi_agenda *agenda, fdi_lanes lanes)
{
    fdi_lanes measured = 0;
    for (size_t i = 0; i < gap_count(agenda); i++) {
        fdi_standing *gap = &agenda->gaps[i];
        FDI_EACH_LANE (lane, gap->crossed & lanes & ~gap->rebounding) {
            double value = *new_gap(agenda, i, lane), depth = inward(gap, lane, value);
            if (!(depth >= 0 && depth <= fabs(gap->depth[lane])))
                continue;
            if (!measured)
                fdi_agenda_run(agenda, &agenda->rates, measured = lanes);
            double rate = agenda->rates.outputs[i * agenda->frame->stride + lane];
            if (inward(gap, lane, rate) < 0 || fdi_has_lane(gap->grazed, lane)) {
                gap->rebounding |= fdi_lane(lane);
                gap->depth[lane] = value;
            }
        }
    }
}

void fdi_agenda_review(fdi_agenda *agenda, fdi_lanes lanes, double slack)
{
    fdi_agenda_run(agenda, &agenda->measures, lanes);
    find_rebounds(agenda, lanes);
    for (size_t i = 0; i < gap_count(agenda); i++)
        FDI_EACH_LANE (lane, lanes)
            *new_gap(agenda, i, lane) =
                after_rebound(&agenda->gaps[i], lane, read_gap(agenda, i, lane, slack, 1));
    forget_rises(agenda);
    adopt_gaps(agenda, lanes);
}
