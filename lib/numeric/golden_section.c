#include "numeric/golden_section.h"

#include "base/memory.h"
#include "numeric/sort.h"

#include <math.h>

enum {
    SIMPLE_CELLS = 2,
    CELLS = 10,
    LEAST_STEPS = 36, /* they leave 3e-8 of the bracket, and so its square in a smooth value */
    TURN_STEPS = 80
};

static const double SECTION = 0.3819660112501051, PROBE = 1e-6, LEAST_TURN = 1e-13;

inline double fdi_golden_trial(const fdi_peak_bracket *bracket)
{
    double left = bracket->low - bracket->best, right = bracket->high - bracket->best;
    return bracket->best + SECTION * (right > -left ? right : left);
}

inline void fdi_golden_narrow(fdi_peak_bracket *bracket, double x, double value)
{
    bool is_right = x > bracket->best;
    if (value > bracket->value) {
        *(is_right ? &bracket->low : &bracket->high) = bracket->best;
        bracket->best = x;
        bracket->value = value;
    } else {
        *(is_right ? &bracket->high : &bracket->low) = x;
    }
}

fdi_peak_bracket fdi_golden_section(fdi_real_function f, double sign, fdi_peak_bracket bracket,
                                    int steps)
{
    for (int i = 0; i < steps; i++) {
        double x = fdi_golden_trial(&bracket);
        fdi_golden_narrow(&bracket, x, sign * f.at(f.context, x));
    }
    return bracket;
}

double fdi_least(fdi_real_function f, bool is_simple)
{
    int cells = is_simple ? SIMPLE_CELLS : CELLS;
    double values[CELLS + 1], least = INFINITY;
    for (int i = 0; i <= cells; i++)
        values[i] = f.at(f.context, (double)i / cells);
    for (int i = 0; i <= cells; i++) {
        int before = i - (i > 0), after = i + (i < cells);
        if ((i > 0 && values[before] <= values[i]) || values[after] < values[i])
            continue;
        least = fmin(least, values[i]);
        if (is_simple && after - before == 1 &&
            f.at(f.context, i == 0 ? PROBE : 1 - PROBE) >= values[i])
            continue;
        double low = (double)before / cells;
        fdi_peak_bracket dip = {low, low, (double)after / cells, 0};
        dip.best = fdi_golden_trial(&dip);
        dip.value = -f.at(f.context, dip.best);
        least = fmin(least, -fdi_golden_section(f, -1, dip, LEAST_STEPS).value);
    }
    return least;
}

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
            fdi_golden_section(scan->f, scan->direction, turn, TURN_STEPS).best;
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
