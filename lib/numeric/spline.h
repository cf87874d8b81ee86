/* The cubic spline through samples. */
#ifndef FDI_NUMERIC_SPLINE_H
#define FDI_NUMERIC_SPLINE_H

#include "base/status.h"

/*
 * The slopes at the samples of the not-a-knot spline, which unlike the natural one keeps order 4 at
 * the ends. Two samples give a line and three a parabola. The times must strictly rise.
 */
fdde_status fdi_spline_slopes(const double *times, const double *values, size_t count,
                              double *slopes);

#endif
