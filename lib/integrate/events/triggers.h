/*
 * What sets a model's events off, lowered for the drivers. A condition is logic on the signs of
 * gaps, the differences between the two sides of its comparisons. The driver keeps those in rows.
 */
#ifndef FDI_INTEGRATE_EVENTS_TRIGGERS_H
#define FDI_INTEGRATE_EVENTS_TRIGGERS_H

#include "integrate/problem.h"

/* The rows of each comparison. */
enum {
    FDI_ROW_GAP, /* as the logic reads it */
    FDI_ROW_LOW, /* the bounds of its watch */
    FDI_ROW_HIGH,
    FDI_ROW_SIDE, /* which its watch writes */
    FDI_COMPARISON_ROWS
};

/* Whether `above` exceeds `below`. */
typedef struct fdi_comparison {
    fdi_ref above, below;
    fdi_ref slope;  /* if the gap is a straight line in the time; otherwise FDI_NONE */
    uint32_t watch; /* if it is not */
    uint32_t row;
    bool holds_at_zero;
    bool may_jump; /* while no state does */
} fdi_comparison;

static inline bool fdi_comparison_holds(const fdi_comparison *comparison, double gap)
{
    return gap > 0 || (gap == 0 && comparison->holds_at_zero);
}

typedef struct fdi_condition {
    uint32_t event; /* FDI_NONE if only its first time is asked for */
    uint32_t peak;  /* which then takes this peak's place */
    uint32_t first_comparison, comparison_count;
} fdi_condition;

typedef struct fdi_timing {
    uint32_t time, period, last; /* places among the member's constants, or FDI_NONE */
    uint32_t condition;          /* or FDI_NONE */
} fdi_timing;

struct fdi_triggers {
    fdi_timing *timings; /* by event */
    size_t copies;       /* of each jump: itself, and its tangents after it */
    fdi_condition *conditions;
    fdi_ref *logic; /* by condition */
    size_t condition_count;
    FDI_LIST(fdi_comparison) comparisons;
    fdi_ref *gaps; /* of all comparisons; then their slopes; then their rates of change, or NaN */
};

/*
 * Comes after the initial values are among the constants. It leaves the comparisons for the caller
 * to lower, and makes 0 of each peak that stands for a first time.
 */
fdde_status fdi_triggers_make(fdi_problem *problem);

/* Sets `gaps`, once the equations and the comparisons are lowered. */
fdde_status fdi_triggers_finish(fdi_problem *problem);

#endif
