/* Inside an equilibrium. */
#ifndef FDI_ANALYSE_STABILITY_EQUILIBRIUM_H
#define FDI_ANALYSE_STABILITY_EQUILIBRIUM_H

#include "analyse/stability/selection.h"

#include <fuzzydde/equilibrium.h>

struct fdde_equilibrium {
    fdde_model *model;
    size_t period;
    double *points;  /* [step][order] */
    double *typical; /* the sizes that the guess gave */
    fdi_selection selection;
    fdi_linear_system linear;
    fdi_arena arena;
};

/* The growth of the dominant root, or exactly 0 if it is within its error bound of that. */
static inline double fdi_significant_growth(double growth, double error_bound)
{
    return fabs(growth) <= error_bound ? 0 : growth;
}

/* Copies the visible states of a cycle's points, as [step][state]. */
void fdi_copy_visible(const fdde_model *model, const double *points, size_t period, double *states);

#endif
