/* The vector kernels of inference, which are compiled for each CPU level. */
#ifndef FDI_RULES_INFERENCE_KERNELS_H
#define FDI_RULES_INFERENCE_KERNELS_H

#include "rules/inference/aggregate.h"

#include <fuzzydde/rules.h>

/* A weaker rule does not fire: the area that it gives could underflow. */
#define FDI_WEAKEST_STRENGTH 1e-200

/* The row kernel keeps a vector on the stack for each of these. */
enum {
    FDI_MAX_VECTOR_ANTECEDENTS = 256,
    FDI_MAX_VECTOR_CONSEQUENTS = 128
};

/* One output for many rows. Input i of row r is at `inputs[r * row_step + i * input_step]`. */
typedef struct fdi_rule_batch {
    size_t output, count;
    const double *inputs;
    size_t row_step, input_step;
    double *values;
    size_t value_step;
} fdi_rule_batch;

/*
 * Sugeno outputs, and centroids of the maximum of clipped straight terms, with a row in each lane.
 * It rounds exactly as fdi_infer does, and gives NaN where an input or a gap needs a closer look.
 */
typedef void fdi_rows_kernel(const fdde_rules *rules, const fdi_rule_batch *batch);

/* The mass of an algebraic sum from the plan's panels, or no area if they are too coarse for it. */
typedef fdi_mass fdi_panels_kernel(const fdi_aggregate *set);

#endif
