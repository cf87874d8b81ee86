/* Golden-section search for an extreme, even at a kink or a jump, and scans that bracket one. */
#ifndef FDI_NUMERIC_GOLDEN_SECTION_H
#define FDI_NUMERIC_GOLDEN_SECTION_H

#include "numeric/function.h"

#include <stdbool.h>
#include <stddef.h>

/* `value` is the highest so far, and was found at `best`, from low to high. */
typedef struct fdi_peak_bracket {
    double low, best, high, value;
} fdi_peak_bracket;

/* One step in two halves, for a caller that evaluates the function itself. */
double fdi_golden_trial(const fdi_peak_bracket *bracket);
void fdi_golden_narrow(fdi_peak_bracket *bracket, double x, double value);

/* Narrows a bracket of the maximum of sign * f. Each step leaves 0.618 of it. */
fdi_peak_bracket fdi_golden_section(fdi_real_function f, double sign, fdi_peak_bracket bracket,
                                    int steps);

/* The least value on [0, 1]. `is_simple` promises at most one turn, and ends that are not flat. */
double fdi_least(fdi_real_function f, bool is_simple);

enum {
    FDI_MAX_TURNS = 32
};

/*
 * The points inside (a, b) where f turns back by more than 1e-13 of max(|f|, unit), in rising
 * order. Samples crowd towards the ends and towards the rising `marks`, and NaN is passed over.
 */
size_t fdi_find_turns(fdi_real_function f, double unit, double a, double b, const double *marks,
                      size_t mark_count, double turns[FDI_MAX_TURNS]);

#endif
