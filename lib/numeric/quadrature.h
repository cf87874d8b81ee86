/* Integrals in one variable: fixed rules, whose terms the caller sums, and an adaptive one. */
#ifndef FDI_NUMERIC_QUADRATURE_H
#define FDI_NUMERIC_QUADRATURE_H

#include "numeric/function.h"

#include <stddef.h>

typedef struct fdi_quadrature_node {
    double x, weight;
} fdi_quadrature_node;

/* On [-1, 1]. */
typedef struct fdi_quadrature_rule {
    size_t count;
    fdi_quadrature_node nodes[12];
} fdi_quadrature_rule;

/* Exact up to the degrees 9, 23 and 9. Lobatto's rule has the ends among its nodes. */
extern const fdi_quadrature_rule FDI_GAUSS_5, FDI_GAUSS_12, FDI_LOBATTO_6;

/* Node i of the rule on a panel. The panels have one width, and panel 0 starts at 0. */
static inline fdi_quadrature_node fdi_panel_node(const fdi_quadrature_rule *rule, double width,
                                                 int panel, size_t i)
{
    return (fdi_quadrature_node){width / 2 * (2 * panel + 1 + rule->nodes[i].x),
                                 width / 2 * rule->nodes[i].weight};
}

/* The area under a graph, and its first moment about an agreed origin. */
typedef struct fdi_mass {
    double area, moment;
} fdi_mass;

static inline fdi_mass fdi_mass_add(fdi_mass sum, double factor, fdi_mass part)
{
    return (fdi_mass){sum.area + factor * part.area, sum.moment + factor * part.moment};
}

static inline fdi_mass fdi_trapezium_mass(double a, double fa, double b, double fb, double origin)
{
    double width = b - a, area = width * (fa + fb) / 2;
    return (fdi_mass){area, (a - origin) * area + width * width * (fa + 2 * fb) / 6};
}

/*
 * Integrates a smooth f >= 0 that hides no peak between its samples, to about 1e-14 of the result.
 * `noise` is any error of its values beyond their last digit.
 */
fdi_mass fdi_integrate_mass(fdi_real_function f, double a, double b, double origin, double noise);

#endif
