/* The least value of a function over [0, 1]. */
#ifndef FDI_FUZZY_JOINT_LEAST_H
#define FDI_FUZZY_JOINT_LEAST_H

#include "numeric/function.h"

#include <stdbool.h>

/* `is_simple` promises at most one turn, and a slope that does not vanish towards the ends. */
double fdi_least(fdi_real_function f, bool is_simple);

#endif
