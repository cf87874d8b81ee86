#include "rules/inference/turns.h"

#include "base/memory.h"
#include "numeric/golden_section.h"
#include "numeric/sort.h"

#include <math.h>

enum {
    GOLDEN_STEPS = 80
};

static const double LEAST_TURN = 1e-13;

typedef struct scan_point {
    double x, value;
} scan_point;

typedef struct turn_scan {
    fdi_real_function f;
    double unit;
    double direction;   /* 0 until f has moved */
    scan_point extreme; /* the farthest in that direction */
    double before_extreme, previous;
    double *turns;
    size_t count;
} turn_scan;

static void visit(turn_scan *scan, double x)
{
    scan_point next = {x, scan->f.at(scan->f.context, x)};
    if (isnan(next.value))
        return;
    double change = next.value - scan->extreme.value;
    bool is_clear = fabs(change) > LEAST_TURN * fmax(fabs(next.value), scan->unit);
    if (is_clear && change * scan->direction < 0 && scan->count < FDI_MAX_TURNS) {
        fdi_peak_bracket turn = {scan->before_extreme, scan->extreme.x, x,
                                 scan->direction * scan->extreme.value};
        scan->turns[scan->count++] =
            fdi_golden_section(scan->f, scan->direction, turn, GOLDEN_STEPS).best;
    }
    if (is_clear)
        scan->direction = change > 0 ? 1 : -1;
    if (isnan(change) || change * scan->direction > 0) {
        scan->extreme = next;
        scan->before_extreme = scan->previous;
    }
    scan->previous = x;
}

static void visit_stretch(turn_scan *scan, double a, double b)
{
    static const double fractions[] = {1e-9, 1e-6, 1e-4, 0.003, 0.015, 0.04,
                                       0.09, 0.16, 0.25, 0.35,  0.45};
    for (size_t i = 0; i < FDI_COUNT(fractions); i++)
        visit(scan, a + fractions[i] * (b - a));
    for (size_t i = FDI_COUNT(fractions); i-- > 0;)
        visit(scan, b - fractions[i] * (b - a));
}

size_t fdi_find_turns(fdi_real_function f, double unit, double a, double b, const double *marks,
                      size_t mark_count, double turns[FDI_MAX_TURNS])
{
    turn_scan scan = {.f = f, .unit = unit, .extreme = {a, NAN}, .previous = a, .turns = turns};
    for (size_t i = 0; i < mark_count && marks[i] < b; i++) {
        if (marks[i] > a) {
            visit_stretch(&scan, a, marks[i]);
            a = marks[i];
        }
    }
    visit_stretch(&scan, a, b);
    fdi_sort_few(turns, scan.count);
    return scan.count;
}
