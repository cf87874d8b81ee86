#include "numeric/tableaus.h"

#include <stddef.h>

const fdi_tableau *fdi_fixed_step_tableau(fdde_method method)
{
    switch (method) {
    case FDDE_METHOD_EULER: return &FDI_EULER;
    case FDDE_METHOD_HEUN: return &FDI_HEUN;
    case FDDE_METHOD_RK3: return &FDI_RK3;
    case FDDE_METHOD_RALSTON3: return &FDI_RALSTON3;
    case FDDE_METHOD_RK4: return &FDI_RK4;
    default: return NULL;
    }
}
