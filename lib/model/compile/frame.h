/* The rows that one thread's programs read, and what went wrong while they ran. */
#ifndef FDI_MODEL_COMPILE_FRAME_H
#define FDI_MODEL_COMPILE_FRAME_H

#include "base/lanes.h"
#include "model/function.h"

typedef struct fdi_frame fdi_frame;

/* The call that last failed in a lane, or gave NaN for finite arguments. */
typedef struct fdi_blame {
    const fdi_function *function;
    int result;
    uint32_t first;      /* the first argument that is out of its range, or 0 */
    double arguments[4]; /* a few from there on */
} fdi_blame;

struct fdi_frame {
    size_t stride;    /* the lanes in a row: a multiple of the vector width */
    size_t width;     /* how many of them to compute: a multiple of the vector width */
    fdi_lanes active; /* outside functions are called for these lanes alone */

    double *time, *states, *inputs, *variables;
    const fdi_function *functions;

    /* Answers a LOOKUP node; `values` is another row than `times`. */
    void (*look_up)(fdi_frame *frame, uint32_t request, const double *times, double *values);
    /* Gives a packed program the variables that it has no rows for. */
    void (*supply)(fdi_frame *frame, size_t lane, double *values);

    /* A failed call also gives NaN. Whoever runs the programs clears these. */
    fdi_lanes failed, out_of_domain;
    bool cancelled;
    fdi_blame blame[FDI_MAX_LANES];
};

#endif
