/* Whether an expression is linear, and its slope and offset if so. */
#ifndef FDI_MODEL_COMPILE_AFFINE_H
#define FDI_MODEL_COMPILE_AFFINE_H

#include "model/graph.h"

typedef enum fdi_linearity {
    FDI_LINEAR,
    FDI_NONLINEAR_PRODUCT,
    FDI_NONLINEAR_DIVISOR,
    FDI_NONLINEAR_POWER,
    FDI_NONLINEAR_FUNCTION
} fdi_linearity;

/* Whether an operation is linear in those of its first two operands that vary, or why not. */
fdi_linearity fdi_linearity_of(fdi_op op, bool a_varies, bool b_varies);

typedef struct fdi_affine {
    fdi_ref slope, offset;
} fdi_affine;

/*
 * Writes a node of a specialised graph as slope * variable + offset, for a leaf `variable`. A part
 * that is not linear in it counts as a constant, so the slope and offset may still depend on it.
 */
fdi_affine fdi_linear_part(fdi_graph *graph, fdi_ref node, fdi_ref variable);

/* Whether a node is a straight line in the time. False if it does not change in time at all. */
bool fdi_as_affine(fdi_graph *graph, fdi_ref node, fdi_affine *line);

/* Whether a node is the time plus terms that are free of it. They may depend on the states. */
bool fdi_is_shifted_time(fdi_graph *graph, fdi_ref node);

/*
 * A quantity that is 0 wherever an operation jumps or kinks. FDI_NONE if the operation is smooth,
 * or if that quantity is linear in the time, so that its one zero is known in advance.
 */
fdi_ref fdi_curved_gap(fdi_graph *graph, fdi_ref operation);

fdi_ref fdi_affine_at(fdi_graph *graph, fdi_affine line, fdi_ref time);

#endif
