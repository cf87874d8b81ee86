/* Walks over an aggregated set from left to right, in arcs on which it is smooth. */
#ifndef FDI_RULES_INFERENCE_SWEEP_H
#define FDI_RULES_INFERENCE_SWEEP_H

#include "rules/inference/aggregate.h"

typedef struct fdi_arc {
    double a, b;
    const fdi_aggregate *set;
    const fdi_term_side *const *sides; /* of each consequent in this cell, or NULL where it is 0 */
    bool is_straight;
    bool is_joined; /* its grade is found from all the sides, and not as below */
    double noise;

    /* Otherwise the set is `scale` times this side, or `scale` itself if it is NULL. */
    const fdi_term_side *sole;
    double scale;
} fdi_arc;

typedef void (*fdi_arc_fn)(const fdi_arc *arc, void *context);

/* Leaves out where the set is 0. */
void fdi_sweep(const fdi_aggregate *set, fdi_arc_fn visit, void *context);

/* `context` is an fdi_arc, so that this can be an fdi_real_function. */
double fdi_arc_grade(const void *context, double x);

/* From its start to `end`. */
fdi_mass fdi_arc_mass(const fdi_arc *arc, double end);

#endif
