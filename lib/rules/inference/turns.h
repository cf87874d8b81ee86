/* The turning points of a function of one variable. */
#ifndef FDI_RULES_INFERENCE_TURNS_H
#define FDI_RULES_INFERENCE_TURNS_H

#include "numeric/quadrature.h"
#include "numeric/roots.h"
#include "numeric/sort.h"

#include <stddef.h>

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
