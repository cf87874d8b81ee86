#include "fuzzy/joint/least.h"

#include "numeric/golden_section.h"

#include <math.h>

enum {
    SIMPLE_CELLS = 2,
    CELLS = 10,
    SECTIONS = 36 /* they leave 3e-8 of the bracket, and so its square in a smooth value */
};

static const double PROBE = 1e-6;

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
        least = fmin(least, -fdi_golden_section(f, -1, dip, SECTIONS).value);
    }
    return least;
}
