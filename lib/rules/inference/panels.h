/*
 * An output's terms, tabulated at Chebyshev points on panels that are narrow enough for products
 * of terms. An algebraic sum is then integrated with no call of a membership function, also over
 * part of a panel. The rule is Fejer's first. It is not in numeric/, since its nodes fill whole
 * vectors and its weights are laid out for the lanes of panels_kernel.c.
 */
#ifndef FDI_RULES_INFERENCE_PANELS_H
#define FDI_RULES_INFERENCE_PANELS_H

#include "base/status.h"

enum {
    FDI_NODES = 16,
    FDI_HALF_NODES = FDI_NODES / 2,
    FDI_MAX_PANELS = 256
};

typedef struct fdi_panels {
    size_t count;
    double borders[FDI_MAX_PANELS + 1];

    /* On [-1, 1]. The second half of the nodes mirrors the first. */
    double nodes[FDI_NODES];
    double last_coefficients[2][FDI_NODES]; /* these give the top two Chebyshev terms */

    /* The weight of a node in the integral from 0 to s: the factors of s, s^2 and so on. */
    double weight_powers[FDI_NODES][FDI_HALF_NODES];
    double half_weights[FDI_HALF_NODES],
        end_weights[FDI_HALF_NODES]; /* its odd and even part at 1 */

    double grades[]; /* [panel][consequent][node] */
} fdi_panels;

struct fdi_output_plan;

/* For free(). It is NULL, and no failure, if the terms need too many panels. */
fdde_status fdi_panels_new(const struct fdi_output_plan *plan, fdi_panels **out);

#endif
