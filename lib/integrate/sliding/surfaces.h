/*
 * Filippov's solution, for a state that a switch pushes back from both sides. Few members need it,
 * so it has a problem of its own, to which the plain one hands them over.
 *
 * Every operation that jumps or kinks with the states has a surface, on which its gap is 0. While a
 * member slides, all surfaces that coincide with the one that holds it are armed. The equations are
 * evaluated twice, with those operations as they are just below and just above, and are mixed so
 * that the gap stays 0.
 */
#ifndef FDI_INTEGRATE_SLIDING_SURFACES_H
#define FDI_INTEGRATE_SLIDING_SURFACES_H

#include "integrate/problem.h"

/* The rows of each surface. */
enum {
    FDI_ROW_ARMED, /* 1, or -1 if its gap falls as the first surface's rises; 0 if not armed */
    FDI_ROW_KEPT,  /* the same; between steps NaN, since a jump may throw the state off */
    FDI_ROW_REACH, /* a number so large that a gap on the surface is lost in its rounding */
    FDI_ROW_LEVEL, /* of the edge, for a number that is rounded; otherwise 0 */
    FDI_SURFACE_ROWS
};

typedef enum fdi_surface_kind {
    FDI_SURFACE_OPERATION,
    FDI_SURFACE_ECHO,   /* of a condition on the past, with the present in its place */
    FDI_SURFACE_TRIGGER /* of an event, whose gap stands still while it is armed */
} fdi_surface_kind;

/* The gap is `above` - `below` - the level. */
typedef struct fdi_surface {
    fdi_op op;
    fdi_surface_kind kind;
    uint32_t trigger_row; /* the gap as its event has last read it */
    uint32_t row;
    fdi_ref above, below, armed;
    size_t first_slope, slope_count;
} fdi_surface;

/* A derivative of a gap. */
typedef struct fdi_slope {
    uint32_t by; /* a state; their number stands for the time */
    fdi_ref node;
} fdi_slope;

/* The survey starts with sums over the armed surfaces. */
enum {
    FDI_SURVEY_GAP,
    FDI_SURVEY_RATE_BELOW,
    FDI_SURVEY_RATE_ABOVE,
    FDI_SURVEY_SUMS
};

struct fdi_sliding {
    FDI_LIST(fdi_surface) surfaces;
    FDI_LIST(fdi_slope) slopes;
    /* The sums, the equations below, those above, both sides of each surface, and the slopes. */
    fdi_ref *survey;
    size_t first_below, first_above, first_side, first_slope, survey_count;
    fdi_ref *gap_tangents; /* by direction, with sensitivities */
};

/*
 * Comes before lowering, and mixes the equations, the triggers and the `observed` expressions. It
 * leaves the survey right after the equations, to be lowered with them.
 */
fdde_status fdi_problem_add_sliding(fdi_problem *problem, fdi_ref *observed, size_t count);

#endif
