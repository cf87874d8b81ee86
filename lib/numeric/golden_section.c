#include "numeric/golden_section.h"

#include <stdbool.h>

static const double SECTION = 0.3819660112501051;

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
