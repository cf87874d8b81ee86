/* Finds an equilibrium or a cycle near a guess. */
#include "analyse/stability/equilibrium.h"

#include <stdlib.h>
#include <string.h>

enum {
    TRANSIENT_STEPS = 20000
};

/* Shares of a state's size by which to leave a guess where the equations are flat or undefined. */
static const double NUDGES[] = {0, 0.01, -0.01, 0.3, -0.3};
/* From a small population, Newton's method may head for a 0 at which the model has no value. */
static const double LEAPS[] = {10, 1e3, 1e6, 1e9, 1e12};
/* The largest error, as a share of a state's size, in an equilibrium found so. */
static const double SHARP = 1e-8;

typedef struct equilibrium_finder {
    fdi_steady steady;
    fdi_level level;
    fdde_equilibrium *result;
    double *guess, *x;
    size_t shorter_period; /* of a cycle that was found instead, or 0 */
} equilibrium_finder;

static fdde_status read_guess(equilibrium_finder *self, const double *near, size_t count)
{
    const fdde_model *model = self->result->model;
    size_t visible = model->visible_state_count;
    long steps = (long)(count / visible);
    if (near && (count % visible != 0 || steps < 1 || (size_t)steps > self->steady.period))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the guess has %zu values, but the model has %zu %s",
                        count, visible, visible == 1 ? "state" : "states");
    FDI_TRY(fdi_check_all_finite("guess", near, count));
    for (size_t i = 0; i < model->state_count; i++) {
        long offset = 0;
        size_t owner = fdi_state_owner(model, i, &offset);
        self->guess[i] = near ? near[(size_t)((offset % steps + steps) % steps) * visible + owner]
                              : fdi_field_initial(self->steady.field, i);
        self->steady.typical[i] = isnormal(self->guess[i]) ? fabs(self->guess[i]) : 1;
    }
    return FDDE_OK;
}

static fdde_status check_guess(equilibrium_finder *self)
{
    fdi_field *field = self->steady.field;
    FDI_TRY(fdi_steady_check_time(&self->steady, self->guess));
    fdde_status status = fdi_field_evaluate(field, FDI_STAGE_VALUES, self->guess);
    for (size_t i = 0; status == FDDE_OK && i < field->order; i++)
        if (!isfinite(field->values[i]))
            status = FDI_FAIL(FDDE_ERROR_NOT_FINITE, "the equation of '%s' is not finite",
                              field->model->states[i].name);
    if (status != FDDE_OK)
        fdi_steady_blame_point(&self->steady, self->guess);
    return status;
}

static fdde_status try_from(equilibrium_finder *self, double nudge, size_t transient)
{
    fdi_steady *steady = &self->steady;
    for (size_t i = 0; i < steady->order; i++)
        self->x[i] = self->guess[i] + nudge * steady->typical[i] * (1 + (double)(i % 7) / 9);
    for (size_t step = 0; step < transient; step++)
        FDI_TRY(fdi_field_advance(steady->field, self->x));
    size_t period = 0;
    FDI_TRY(fdi_steady_newton(steady, self->x, FDI_EFFORT_FULL, NULL));
    FDI_TRY(fdi_steady_trace(steady, self->x, self->result->points, &period));
    if (period == steady->period)
        return FDDE_OK;
    self->shorter_period = period;
    return FDDE_ERROR_NOT_CONVERGED;
}

/* Far along an asymptote, rounding or underflow makes the equations seem to hold. */
static bool is_sharp(const equilibrium_finder *self)
{
    const fdi_steady *steady = &self->steady;
    return !steady->is_singular &&
           fdi_steady_length(steady, self->x, steady->state_errors) <= SHARP;
}

static fdde_status search(equilibrium_finder *self)
{
    size_t period = self->steady.period;
    for (size_t k = 0; k < FDI_COUNT(NUDGES); k++) {
        fdde_status status = try_from(self, NUDGES[k], 0);
        if (fdi_is_miss(status) && k == 0 && period > 1)
            status = try_from(self, 0, TRANSIENT_STEPS / period * period);
        if (!fdi_is_miss(status))
            return status;
    }
    for (size_t k = 0; period == 1 && k < FDI_COUNT(LEAPS); k++) {
        fdde_status status = try_from(self, LEAPS[k], 0);
        if (status == FDDE_OK ? is_sharp(self) : !fdi_is_miss(status))
            return status;
    }
    if (period == 1)
        fdi_set_message("no equilibrium was found from the guess");
    else if (self->shorter_period == 0)
        fdi_set_message("no cycle of period %zu was found from the guess", period);
    else
        fdi_set_message("no cycle of period %zu, but only one of period %zu, was found from the "
                        "guess",
                        period, self->shorter_period);
    fdi_steady_blame_point(&self->steady, self->guess);
    return FDDE_ERROR_NOT_CONVERGED;
}

/* What is conserved where the solution starts may leak elsewhere, behind a switch. */
static fdde_status search_on_level(equilibrium_finder *self)
{
    fdde_status status = search(self);
    if (status == FDDE_OK)
        status = fdi_invariants_check(&self->level.invariants, self->x);
    if (status == FDDE_ERROR_NOT_CONVERGED)
        fdi_set_message("%s, on the level of the conserved quantities", fdde_last_error());
    if (status != FDDE_ERROR_UNSUPPORTED)
        return status;
    self->steady.level = NULL;
    self->result->selection.starts_at_guess = false;
    return search(self);
}

/* A failure shows in the arena. */
static fdi_linear_system copy_of(fdi_linear_system linear, fdi_arena *arena)
{
    size_t entries = linear.term_count * linear.order * linear.order;
    linear.delays = fdi_arena_duplicate(arena, linear.delays, linear.term_count, sizeof(double));
    linear.matrices = fdi_arena_duplicate(arena, linear.matrices, entries, sizeof(double));
    if (linear.errors)
        linear.errors = fdi_arena_duplicate(arena, linear.errors, entries, sizeof(double));
    if (linear.rough) {
        fdi_linear_system rough = copy_of(*linear.rough, arena);
        linear.rough = fdi_arena_duplicate(arena, &rough, 1, sizeof rough);
    }
    return linear;
}

static fdde_status keep(equilibrium_finder *self)
{
    fdi_arena *arena = &self->result->arena;
    fdi_linear_system *linear = &self->result->linear;
    *linear = copy_of(self->steady.linear, arena);
    self->result->typical =
        fdi_arena_duplicate(arena, self->steady.typical, linear->order, sizeof(double));
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

static fdde_status find(equilibrium_finder *self, const double *near, size_t count)
{
    fdde_equilibrium *result = self->result;
    fdi_steady *steady = &self->steady;
    FDI_TRY(fdi_steady_open(steady, result->model, result->period, NULL, 0));
    self->guess = fdi_arena_allocate(&result->arena, steady->order, sizeof(double));
    result->selection =
        (fdi_selection){.guess = self->guess,
                        .is_guessed = near != NULL,
                        .is_held = fdi_arena_allocate(&result->arena, steady->order, sizeof(bool))};
    self->x = fdi_arena_allocate(&steady->arena, steady->order, sizeof(double));
    result->points =
        fdi_arena_allocate(&result->arena, steady->period * steady->order, sizeof(double));
    if (steady->arena.failed || result->arena.failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(read_guess(self, near, count));
    FDI_TRY(check_guess(self));
    FDI_TRY(fdi_selection_find_level(&result->selection, steady, &self->level));
    FDI_TRY(steady->level ? search_on_level(self) : search(self));
    FDI_TRY(fdi_selection_choose(&result->selection, steady, &self->level, self->x));
    size_t period = 0;
    if (result->selection.tracking != FDI_TRACKING_ISOLATED)
        FDI_TRY(fdi_steady_trace(steady, self->x, result->points, &period));
    FDI_TRY(fdi_steady_check_time(steady, self->x));
    FDI_TRY(fdi_steady_linearise(steady, self->x));
    return keep(self);
}

fdde_status fdde_equilibrium_find_cycle(const fdde_model *model, size_t period, const double *guess,
                                        size_t count, fdde_equilibrium **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    if (count > 0)
        FDI_REQUIRE(guess);
    equilibrium_finder self = {.result = fdi_allocate(1, sizeof *self.result)};
    if (!self.result)
        return FDDE_ERROR_MEMORY;
    *self.result = (fdde_equilibrium){.model = fdi_model_retain(model), .period = period};
    fdde_status status = find(&self, guess, count);
    fdi_start_close(&self.level.start);
    fdi_steady_close(&self.steady);
    return FDI_HAND_OVER(status, self.result, fdde_equilibrium_free, out);
}

fdde_status fdde_equilibrium_find(const fdde_model *model, const double *guess, size_t count,
                                  fdde_equilibrium **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    return fdde_equilibrium_find_cycle(model, 1, guess, count, out);
}

void fdde_equilibrium_free(fdde_equilibrium *equilibrium)
{
    if (!equilibrium)
        return;
    fdde_model_free(equilibrium->model);
    fdi_arena_release(&equilibrium->arena);
    free(equilibrium);
}

size_t fdde_equilibrium_period(const fdde_equilibrium *equilibrium)
{
    return equilibrium ? equilibrium->period : 0;
}

size_t fdde_equilibrium_conserved_count(const fdde_equilibrium *equilibrium)
{
    return equilibrium ? equilibrium->selection.neutral_count : 0;
}

void fdi_copy_visible(const fdde_model *model, const double *points, size_t period, double *states)
{
    size_t visible = model->visible_state_count;
    for (size_t step = 0; step < period; step++)
        memcpy(states + step * visible, points + step * model->state_count,
               visible * sizeof *states);
}

fdde_status fdde_equilibrium_states(const fdde_equilibrium *equilibrium, double *states,
                                    size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(equilibrium);
    FDI_REQUIRE(states);
    const fdde_model *model = equilibrium->model;
    FDI_TRY(fdi_check_buffer("states", length, equilibrium->period * model->visible_state_count));
    fdi_copy_visible(model, equilibrium->points, equilibrium->period, states);
    return FDDE_OK;
}
