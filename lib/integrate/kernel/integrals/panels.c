/*
 * Where the panels of an integral end: at the seams of its integrand, and at the discontinuities of
 * the past. A brief spike took short steps when it happened, so a panel spans only a few steps.
 */
#include "integrate/kernel/integrals/panels.h"

#include "integrate/kernel/events/events.h"
#include "integrate/kernel/history/history.h"
#include "numeric/sort.h"

#include <stdlib.h>

enum {
    STEPS_IN_PANEL = 4,
    FIXED_STEPS_IN_PANEL = 64, /* these are short everywhere, and tell of no spike */
    UNEVEN_PANELS = 16,
    FEW_EDGES = 32
};
/* What is left of a graded panel when it is split. */
static const double GRADED_SHARE = 0.125;

typedef struct interval {
    double low, high;
} interval;

typedef struct line {
    double offset, slope;
} line;

static line line_of(const fdi_quadrature *self, const fdi_window_integrand *integrand, size_t seam)
{
    return (line){outer_value(self, integrand, 2 + 2 * seam),
                  outer_value(self, integrand, 3 + 2 * seam)};
}

static interval image_of(line map, double from, double to)
{
    double first = map.offset + map.slope * from, second = map.offset + map.slope * to;
    return (interval){fdi_smaller(first, second), fdi_larger(first, second)};
}

static double preimage_of(line map, double value)
{
    return (value - map.offset) / map.slope;
}

static void add_edge(fdi_quadrature *self, interval window, double s)
{
    if (s > window.low && s < window.high &&
        succeeds(self->block, fdi_reserve(&self->edges.items, &self->edges.capacity,
                                          self->edges.count + 1, sizeof s)))
        self->edges.items[self->edges.count++] = s;
}

static void add_knots(fdi_quadrature *self, interval window, line map, const fdi_function *table)
{
    interval seen = image_of(map, window.low, window.high);
    for (size_t i = fdi_lower_bound(table->knots, table->knot_count, sizeof(double), seen.low);
         i < table->knot_count && table->knots[i] < seen.high; i++)
        add_edge(self, window, preimage_of(map, table->knots[i]));
}

static void add_past(fdi_quadrature *self, interval window, line map)
{
    const fdi_block *block = self->block;
    interval seen = image_of(map, window.low, window.high);
    const fdi_breakpoints *behind = fdi_breakpoints_behind(block, self->lane);
    const fdi_past *past = fdi_past_of(block, self->lane);
    size_t next = fdi_behind_rank(behind, seen.low), steps = 0;
    size_t most =
        fdi_method_is_fixed(block->problem->method) ? FIXED_STEPS_IN_PANEL : STEPS_IN_PANEL;
    for (const double *record = fdi_past_find(past, seen.low);; record += past->record_length) {
        double end = fdi_smaller(record[FDI_RECORD_END], seen.high);
        for (; next < behind->count && behind->items[next].time <= end; next++, steps = 0)
            add_edge(self, window, preimage_of(map, behind->items[next].time));
        if (!(end < seen.high))
            break;
        if (steps++ == most) {
            add_edge(self, window, preimage_of(map, end));
            steps = 1;
        }
    }
    add_edge(self, window, preimage_of(map, block->time[self->lane]));
}

static void list_edges(fdi_quadrature *self, const fdi_window_integrand *integrand, interval window)
{
    self->edges.count = 0;
    for (size_t i = 0; i < integrand->seams.count; i++) {
        const fdi_seam *seam = &integrand->seams.items[i];
        line map = line_of(self, integrand, i);
        if (seam->kind == FDI_SEAM_KNOTS)
            add_knots(self, window, map, seam->table);
        else if (seam->kind == FDI_SEAM_PAST)
            add_past(self, window, map);
        else
            add_edge(self, window, map.offset);
    }
    for (int k = 1; integrand->seams.reads_unevenly && k < UNEVEN_PANELS; k++)
        add_edge(self, window, window.low + (window.high - window.low) * k / UNEVEN_PANELS);
    if (self->edges.count <= FEW_EDGES)
        fdi_sort_few(self->edges.items, self->edges.count);
    else
        qsort(self->edges.items, self->edges.count, sizeof(double), fdi_compare_doubles);
}

static bool is_singular_at(const fdi_quadrature *self, const fdi_window_integrand *integrand,
                           double s)
{
    for (size_t i = 0; i < integrand->seams.count; i++)
        if (integrand->seams.items[i].kind == FDI_SEAM_ROOT &&
            fabs(line_of(self, integrand, i).offset - s) <= 4 * DBL_EPSILON * fabs(s))
            return true;
    return false;
}

static bool make_room(fdi_quadrature *self, size_t count)
{
    return succeeds(self->block, fdi_reserve(&self->panels.items, &self->panels.capacity, count,
                                             sizeof(fdi_window_panel)));
}

static void add_panel(fdi_quadrature *self, double from, double to, bool is_graded, int depth)
{
    self->panels.items[self->panels.count++] = (fdi_window_panel){
        .from = from, .to = to, .is_graded = is_graded, .is_new = true, .depth = depth};
}

bool fdi_lay_panels(fdi_quadrature *self, const fdi_window_integrand *integrand, double low,
                    double high)
{
    list_edges(self, integrand, (interval){low, high});
    self->panels.count = 0;
    if (self->block->status != FDDE_OK || !make_room(self, 2 * (self->edges.count + 1)))
        return false;
    for (size_t i = 0; i <= self->edges.count; i++) {
        double from = i > 0 ? self->edges.items[i - 1] : low;
        double to = i < self->edges.count ? self->edges.items[i] : high;
        if (from == to)
            continue;
        bool grades_from = is_singular_at(self, integrand, from),
             grades_to = is_singular_at(self, integrand, to);
        double split = !grades_to ? to : grades_from ? from / 2 + to / 2 : from;
        if (split != from)
            add_panel(self, from, split, grades_from, 0);
        if (split != to)
            add_panel(self, to, split, true, 0);
    }
    return true;
}

/* Between two steps if there is such a place, for the past is smooth only within each. */
static double middle_of(const fdi_quadrature *self, const fdi_window_integrand *integrand,
                        const fdi_window_panel *panel)
{
    double middle = panel->from / 2 + panel->to / 2;
    for (size_t i = 0; i < integrand->seams.count; i++) {
        if (integrand->seams.items[i].kind != FDI_SEAM_PAST)
            continue;
        line map = line_of(self, integrand, i);
        interval seen = image_of(map, panel->from, panel->to);
        double time = map.offset + map.slope * middle;
        const double *record = fdi_past_find(fdi_past_of(self->block, self->lane), time);
        double start = record[FDI_RECORD_START], end = record[FDI_RECORD_END];
        double joint = time - start < end - time ? start : end;
        double slack = lane_slack(self->block, fabs(time) + fabs(map.offset), self->lane);
        if (joint > seen.low + slack && joint < seen.high - slack)
            return preimage_of(map, joint);
    }
    return middle;
}

bool fdi_split_panel(fdi_quadrature *self, const fdi_window_integrand *integrand, size_t index)
{
    if (!make_room(self, self->panels.count + 1))
        return false;
    fdi_window_panel *panel = &self->panels.items[index];
    double split = panel->is_graded ? panel->from + GRADED_SHARE * (panel->to - panel->from)
                                    : middle_of(self, integrand, panel);
    add_panel(self, split, panel->to, false, ++panel->depth);
    panel->to = split;
    panel->is_new = true;
    return true;
}
