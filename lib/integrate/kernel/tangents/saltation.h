/* Private to this folder: one lane on its way through all that happens at its time. */
#ifndef FDI_INTEGRATE_KERNEL_TANGENTS_SALTATION_H
#define FDI_INTEGRATE_KERNEL_TANGENTS_SALTATION_H

#include "integrate/kernel/history/history.h"
#include "integrate/kernel/tangents/workspace.h"

typedef struct saltation {
    fdi_block *block;
    const fdi_tangents *tangents;
    size_t lane;
    uint32_t *due;  /* events */
    double *shifts; /* by direction: of the time of the cause that is being crossed */
    double *before; /* by state: the right-hand sides before it */
    double *saved;  /* room for two sets of states, or a value for each watch */
} saltation;

/* The time up to which conditions on the time have been crossed; from 1 on, each delay's. */
static inline double *passed(const saltation *self, size_t index)
{
    return &row_of(self->block, self->block->tangents->passed, index)[self->lane];
}

static inline double constant(const saltation *self, size_t place)
{
    return member_constant(self->block, place, self->lane);
}

static inline double result(const saltation *self, size_t index)
{
    return row_of(self->block, self->block->tangents->crossing.outputs, index)[self->lane];
}

static inline double *state_of(const saltation *self, size_t state)
{
    return &row_of(self->block, self->block->state, state)[self->lane];
}

static inline bool goes_on(const saltation *self)
{
    return fdi_has_lane(self->block->active, self->lane);
}

/* A switch that seems only grazed may be the start of a slide. */
static inline void give_up(const saltation *self)
{
    const fdi_problem *problem = self->block->problem;
    bool may_slide = self->tangents->has_moving_watch && !problem->sliding &&
                     !fdi_method_is_fixed(problem->method);
    if (goes_on(self))
        fdi_retire(self->block, self->lane,
                   may_slide ? FDI_CAUSE_HAND_OVER : FDI_CAUSE_NO_DERIVATIVE, NULL, 0);
}

/* Puts the frame at the present, on the near side of all that has not been crossed. */
static inline void probe(const saltation *self)
{
    fdi_block *block = self->block;
    fdi_probe_present(block);
    variable_row(block, FDI_ROW_STEP_FROM)[self->lane] = *passed(self, 0);
    variable_row(block, FDI_ROW_STEP_TO)[self->lane] = *passed(self, 0);
    for (size_t i = 0; i < block->problem->delays.count; i++)
        if (block->problem->delays.items[i].is_constant)
            fdi_bound_lookups(block, i, self->lane, *passed(self, 1 + i), *passed(self, 1 + i));
}

static inline void evaluate(const saltation *self)
{
    probe(self);
    run_program(self->block, &self->block->tangents->crossing, fdi_lane(self->lane));
}

static inline void take_rhs_before(const saltation *self)
{
    evaluate(self);
    for (size_t i = 0; i < self->block->problem->own_states; i++)
        self->before[i] = result(self, i);
}

static inline void shift_tangents(const saltation *self, size_t state, double rhs)
{
    for (size_t j = 0; j < self->tangents->directions && rhs != 0; j++) {
        double *tangent = state_of(self, fdi_tangent_state(self->block->problem, j, state));
        *tangent += self->shifts[j] != 0 ? rhs * self->shifts[j] : 0;
        if (!isfinite(*tangent))
            give_up(self);
    }
}

static inline void finish_crossing(const saltation *self)
{
    evaluate(self);
    for (size_t i = 0; i < self->block->problem->own_states; i++)
        shift_tangents(self, i, self->before[i] - result(self, i));
}

static inline void set_shifts(const saltation *self, const fdi_moving_time *moment)
{
    for (size_t j = 0; j < self->tangents->directions; j++)
        self->shifts[j] = moment ? constant(self, moment->shifts + j) : 0;
}

/* jumps.c */
/* Comes before anything is crossed. */
void fdi_time_events(const saltation *self, size_t count) FDI_PER_CPU(fdi_time_events);
/* Notes the shifts as those of a cause that may throw a condition from false to true. */
void fdi_note_cause(const saltation *self) FDI_PER_CPU(fdi_note_cause);
void fdi_cross_events(const saltation *self, size_t count, double until)
    FDI_PER_CPU(fdi_cross_events);
/* Whether a state may have jumped in (from, to]. If so, this sets the shifts of that time. */
bool fdi_find_origin(const saltation *self, double from, double to) FDI_PER_CPU(fdi_find_origin);

#endif
