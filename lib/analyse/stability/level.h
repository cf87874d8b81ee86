/*
 * The level of a model's conserved quantities, which its initial values and its history set. Each
 * quantity makes one steady-state equation follow from the others, and its level takes that one's
 * place.
 */
#ifndef FDI_ANALYSE_STABILITY_LEVEL_H
#define FDI_ANALYSE_STABILITY_LEVEL_H

#include "analyse/stability/invariants.h"
#include "analyse/stability/start.h"

typedef struct fdi_level {
    fdi_invariants invariants;
    fdi_start start;
    bool is_jumped;         /* a jump may change it */
    const double *stand_in; /* NULL, or a point that serves as initial values and history */

    double *gaps, *gap_errors; /* from fdi_level_measure: by how much a point is above it */

    bool is_current; /* for these inputs: */
    double *inputs;
    double *values, *errors, *delays;
    double *x, *sums;
} fdi_level;

/*
 * Finds the quantities that are conserved at the field's inputs, for states of the sizes that the
 * initial values and `near` have. Close its `start` after a failure too.
 */
fdde_status fdi_level_open(fdi_level *level, fdi_field *field, const double *near);

/* Whether the model tells it: the past that an integral covers after a jump is not kept. */
static inline bool fdi_level_is_known(const fdi_level *level)
{
    return !(level->is_jumped && level->invariants.has_past);
}

/* `point` must last. */
static inline void fdi_level_start_from(fdi_level *level, const double *point)
{
    level->stand_in = point;
    level->is_current = false;
}

/* For a solution that stays at x. It overwrites the field's results, as does the next. */
fdde_status fdi_level_measure(fdi_level *level, const double *x);

/* Puts minus the derivative of each gap along `way` in its equation's place in `side`. */
fdde_status fdi_level_derivative(fdi_level *level, const double *x, const double *way,
                                 bool looks_back, double *side);

/* Puts the gaps' derivatives in their equations' rows, given the field's Jacobians at the point. */
void fdi_level_fill_rows(const fdi_level *level, double *matrix, double *errors);

#endif
