/* Private to this folder. */
#ifndef FDI_INTEGRATE_KERNEL_OUTPUT_WORKSPACE_H
#define FDI_INTEGRATE_KERNEL_OUTPUT_WORKSPACE_H

#include "integrate/kernel/block.h"

/* A block writes to too many rows at once for the hardware to see them coming. */
enum {
    FDI_PREFETCH_VALUES = 48,
    FDI_CACHE_LINE_VALUES = 8
};

typedef struct fdi_output {
    const double *time[FDI_MAX_LANES]; /* the next to write */
    double *values[FDI_MAX_LANES];     /* its place in the member's row */
    double *end[FDI_MAX_LANES];        /* of the values that are wanted */
    size_t observed[FDI_MAX_LANES];    /* the output times done for named outputs */
    double *next_output;               /* the values of `time`, as a row */
    double *discarded;                 /* part of a row, for the idle lanes of a vector to write */
    fdi_program named, peaks;
    double *samples, *peak_values, *peak_times;
} fdi_own_part;

#endif
