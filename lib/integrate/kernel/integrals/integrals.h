/* Integrals, and with them distributed delays. */
#ifndef FDI_INTEGRATE_KERNEL_INTEGRALS_INTEGRALS_H
#define FDI_INTEGRATE_KERNEL_INTEGRALS_INTEGRALS_H

#include "integrate/kernel/kernel.h"

/* quadrature.c: fdi_look_up for a block that has integrals */
void fdi_look_up_or_integrate(fdi_frame *frame, uint32_t code, const double *times, double *values)
    FDI_PER_CPU(fdi_look_up_or_integrate);

#endif
