/* Inside an equilibrium. */
#ifndef FDI_ANALYSE_STABILITY_EQUILIBRIUM_H
#define FDI_ANALYSE_STABILITY_EQUILIBRIUM_H

#include "analyse/stability/place.h"

#include <fuzzydde/equilibrium.h>

struct fdde_equilibrium {
    fdde_model *model;
    size_t period;
    double *points;  /* [step][order] */
    double *typical; /* the sizes that the guess gave */
    fdi_place place;
    fdi_linear_system linear;
    fdi_arena arena;
};

/* The growth of the dominant root, or exactly 0 if it is within its doubt of that. */
static inline double fdi_settled_growth(double growth, double doubt)
{
    return fabs(growth) <= doubt ? 0 : growth;
}

/* Copies the visible states of a cycle's points, as [step][state]. */
void fdi_copy_visible(const fdde_model *model, const double *points, size_t period, double *states);

#endif
