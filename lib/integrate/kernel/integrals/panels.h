/* Private to this folder. All work on the workspace's lane, whose `outer` program has just run. */
#ifndef FDI_INTEGRATE_KERNEL_INTEGRALS_PANELS_H
#define FDI_INTEGRATE_KERNEL_INTEGRALS_PANELS_H

#include "integrate/kernel/integrals/workspace.h"
#include "integrate/kernel/kernel.h"

/* panels.c. Both are false if memory ran out. */
bool fdi_lay_panels(fdi_quadrature *self, const fdi_window_integrand *integrand, double low,
                    double high) FDI_PER_CPU(fdi_lay_panels);
bool fdi_split_panel(fdi_quadrature *self, const fdi_window_integrand *integrand, size_t index)
    FDI_PER_CPU(fdi_split_panel);

/* window.c: answers the lookups of the nodes' frame */
void fdi_look_up_nodes(fdi_frame *frame, uint32_t code, const double *times, double *values)
    FDI_PER_CPU(fdi_look_up_nodes);

FDI_INLINE double outer_value(const fdi_quadrature *self, const fdi_window_integrand *integrand,
                              size_t i)
{
    return row_of(self->block, integrand->outer.outputs, i)[self->lane];
}

FDI_INLINE void fill_nodes(double *row, double value)
{
    FDI_EACH_VECTOR (at, FDI_MAX_LANES)
        VEC(row, at) = vec_all(value);
}

#endif
