/* What the files that add tangents to a lowered problem share. */
#ifndef FDI_INTEGRATE_SENSITIVITY_DERIVING_H
#define FDI_INTEGRATE_SENSITIVITY_DERIVING_H

#include "integrate/sensitivity/tangents.h"

typedef struct fdi_deriving {
    fdi_problem *problem;
    /* By plain lookup or slot, and then by direction, the last being time. 0: not made yet. */
    uint32_t *lookups, *slots;
    size_t plain_slots;
    const fdi_function *inexact; /* a function that would need differences */
    bool has_moving_delay;
    bool has_moving_window, has_moving_derivative; /* the time of such a lookup moves */
} fdi_deriving;

/* In place of a direction: the rate of change along the solution. */
static inline size_t fdi_along_time(const fdi_problem *problem)
{
    return problem->tangents->directions;
}

/* The tangents of plain expressions, at a time whose own tangent is `shift` (FDI_NONE for 0). */
fdde_status fdi_derive(fdi_deriving *self, size_t direction, fdi_ref shift, const fdi_ref *roots,
                       size_t count, fdi_ref *tangents);

/* Makes room for the tangents of the states and of the jumps. */
fdde_status fdi_augment(fdi_problem *problem, bool are_controlled);

fdde_status fdi_add_output_tangents(fdi_deriving *self);

/* Refuses the delayed derivatives and the integrals whose tangents would have impulses. */
fdde_status fdi_check_impulses(const fdi_deriving *self);

/* Whether an input may move its times. Known once the crossings are added. */
bool fdi_event_moves(const fdi_problem *problem, size_t event);

/* Finds all that may make a tangent jump, and gives the jumps' own tangents. */
fdde_status fdi_add_crossings(fdi_deriving *self);

#endif
