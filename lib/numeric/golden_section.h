/* Golden-section search for a maximum, which may be at a kink or a jump. */
#ifndef FDI_NUMERIC_GOLDEN_SECTION_H
#define FDI_NUMERIC_GOLDEN_SECTION_H

#include "numeric/function.h"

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

#endif
