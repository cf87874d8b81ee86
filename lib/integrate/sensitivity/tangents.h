/*
 * Forward sensitivities. The derivative of each state by each varying input, its tangent, is one
 * more state, so every method solves the variational equations along with the model's own.
 *
 * Tangents that ride along take the steps of their states, all directions in one lane. Controlled
 * ones have a say in the steps, so each direction has a lane of its own. Its seeds follow the
 * member's inputs, and scale the tangents to the units of their states.
 */
#ifndef FDI_INTEGRATE_SENSITIVITY_TANGENTS_H
#define FDI_INTEGRATE_SENSITIVITY_TANGENTS_H

#include "integrate/events/triggers.h"

/* A time that is known at the start, and its derivative in each direction, among the constants. */
typedef struct fdi_moving_time {
    uint32_t time, shifts;
    bool moves;
} fdi_moving_time;

/* A condition on the time alone, whose moment depends on an input. */
typedef struct fdi_time_switch {
    fdi_moving_time moment;
    uint32_t value_before; /* a place among the constants */
    uint32_t row;          /* that overrides the condition in `crossing`, unless it is NaN */
} fdi_time_switch;

struct fdi_tangents {
    const fdde_model *plain;
    fdde_model augmented; /* has the states and the jumps once more for each direction */
    bool are_controlled;
    size_t input_count, directions; /* the latter in one lane */
    size_t plain_outputs, plain_columns;
    const uint32_t *slots; /* see deriving.h */
    size_t plain_slots;

    /* What kernel/tangents/saltation.c needs. */
    bool may_jump;                                 /* at a time that moves with an input */
    fdi_moving_time *lags, *event_times, *periods; /* the last two by event, with 0 for none */
    FDI_LIST(fdi_moving_time) origins; /* where the history of a remembered state may jump */
    FDI_LIST(fdi_time_switch) switches;
    bool *watch_moves;
    uint32_t shift_row; /* from here on, by direction: how the time of the present jumps moves */
    bool has_origins;   /* those above, or events that set a remembered state */
    bool has_moving_watch;
    /* The plain right-hand sides; then of each watch and comparison, its rate and its tangents. */
    fdi_ref *crossing;
    size_t crossing_count;
};

/* Augments a problem that its driver has prepared. It must have a varying input. */
fdde_status fdi_problem_add_tangents(fdi_problem *problem, bool are_controlled);

static inline size_t fdi_tangent_state(const fdi_problem *problem, size_t direction, size_t state)
{
    return (direction + 1) * problem->own_states + state;
}

#endif
