/* Which of the equilibria of a model with conserved quantities is meant, and how it is followed. */
#include "analyse/stability/place.h"

#include "analyse/stability/continuum.h"

#include <string.h>

/* A guess whose total is off by more than this share is of another population than the model's. */
static const double OTHER_TOTAL = 0.25;
/* In sizes of the states: a guess that is this near to the end of a run means that. */
static const double NEAR_END = 0.05;

/* Every Jacobian of a model with a linear invariant is singular. */
static fdde_status may_conserve(fdi_rest *rest, const double *guess, bool *may)
{
    fdde_status status = fdi_rest_evaluate(rest, FDI_STAGE_JACOBIANS, guess, NULL);
    memset(rest->step, 0, rest->order * sizeof(double));
    if (status == FDDE_OK)
        status = fdi_rest_solve(rest, rest->step, 1);
    *may = status != FDDE_OK || rest->is_singular;
    return fdi_is_miss(status) ? FDDE_OK : status;
}

static double magnitude(const fdi_invariants *invariants, size_t which, const double *x)
{
    double sum = 0;
    for (size_t i = 0; i < invariants->order; i++)
        sum += fabs(invariants->weights[which * invariants->order + i] * x[i]);
    return sum;
}

static bool has_other_total(const fdi_level *level, const double *guess)
{
    const fdi_invariants *invariants = &level->invariants;
    for (size_t a = 0; a < invariants->count && !invariants->has_past; a++)
        if (fabs(level->gaps[a]) >
            OTHER_TOTAL * fmax(magnitude(invariants, a, guess), magnitude(invariants, a, level->x)))
            return true;
    return false;
}

/* An empty compartment has the size that its share of a total would give it. */
static void size_empty_states(fdi_rest *rest, const double *guess)
{
    const fdi_invariants *invariants = &rest->level->invariants;
    for (size_t i = 0; i < rest->order; i++) {
        double size = INFINITY;
        for (size_t a = 0; guess[i] == 0 && a < invariants->count; a++) {
            double share =
                magnitude(invariants, a, guess) / fabs(invariants->weights[a * rest->order + i]);
            size = share > 0 ? fmin(size, share) : size;
        }
        rest->typical[i] = isnormal(size) ? size : rest->typical[i];
    }
}

fdde_status fdi_place_find_level(fdi_place *place, fdi_rest *rest, fdi_level *level)
{
    bool may = false;
    FDI_TRY(may_conserve(rest, place->guess, &may));
    if (may)
        FDI_TRY(fdi_level_open(level, rest->field, place->guess));
    if (level->invariants.count == 0)
        return FDDE_OK;
    rest->level = level;
    size_empty_states(rest, place->guess);
    if (fdi_level_is_known(level))
        FDI_TRY(fdi_level_measure(level, place->guess));
    place->starts_at_guess =
        !fdi_level_is_known(level) || (place->is_guessed && has_other_total(level, place->guess));
    if (place->starts_at_guess)
        fdi_level_start_from(level, place->guess);
    return FDDE_OK;
}

/* Seeks the equilibrium whose held states are those of the guess. x stays if there is none. */
static fdde_status hold(const fdi_place *place, fdi_rest *rest, double *x, double *trial)
{
    memcpy(trial, place->guess, rest->order * sizeof *x);
    rest->is_held = place->is_held;
    fdde_status status = fdi_rest_settle(rest, trial, FDI_EFFORT_FULL, NULL);
    rest->is_held = NULL;
    if (status == FDDE_OK)
        memcpy(x, trial, rest->order * sizeof *x);
    return fdi_is_miss(status) ? FDDE_OK : status;
}

static bool holds_only_zeros(const fdi_place *place, const double *x, size_t order)
{
    for (size_t i = 0; i < order; i++)
        if (place->is_held[i] && (place->guess[i] != 0 || x[i] != 0))
            return false;
    return true;
}

/* A small outbreak ends near its start, and a guess that is nearer to that means the state before.
 */
static bool is_near(const fdi_rest *rest, const double *guess, const double *end)
{
    double to_end = 0, to_start = 0;
    for (size_t i = 0; i < rest->order; i++) {
        /* A state that has died out gives no size to go by. */
        if (end[i] == 0)
            continue;
        double start = fdi_field_initial(rest->field, i);
        double size = fmax(fdi_rest_size(rest, end, i), fabs(start));
        to_end = fmax(to_end, fabs(guess[i] - end[i]) / size);
        to_start = fmax(to_start, fabs(guess[i] - start) / size);
    }
    return to_end <= fmin(NEAR_END, to_start);
}

static fdde_status try_run(fdi_place *place, fdi_rest *rest, fdi_start *start, double *x,
                           double *end)
{
    fdde_status status = fdi_continuum_run(rest, start, x, place->neutral_count, end);
    FDI_TRY(status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status);
    if (status == FDDE_OK && (!place->is_guessed || is_near(rest, place->guess, end))) {
        place->course = FDI_COURSE_RUN;
        place->starts_at_guess = false;
        rest->level = NULL;
        memcpy(x, end, rest->order * sizeof *x);
        return FDDE_OK;
    }
    FDI_TRY(fdi_rest_evaluate(rest, FDI_STAGE_VALUES, place->guess, NULL));
    bool is_chosen =
        place->is_guessed && (status == FDDE_OK || fdi_rest_is_settled(rest, place->guess));
    place->course = is_chosen && (!rest->level || fdi_level_is_known(rest->level))
                        ? FDI_COURSE_FIXED
                        : FDI_COURSE_UNKNOWN;
    return FDDE_OK;
}

static fdde_status measure(fdi_place *place, fdi_rest *rest, const double *x, size_t *dimension)
{
    FDI_TRY(fdi_continuum_measure(rest, x, place->guess, dimension, place->is_held));
    place->neutral_count = *dimension + (rest->level ? rest->level->invariants.count : 0);
    return FDDE_OK;
}

/* Newton's method may be drawn to where lines of equilibria meet, as at 0, and show none of them.
 */
static fdde_status look_along_run(fdi_place *place, fdi_rest *rest, fdi_start *start, double *x,
                                  double *end, size_t *dimension)
{
    fdde_status status = fdi_continuum_run(rest, start, x, place->neutral_count + 1, end);
    if (status != FDDE_OK)
        return status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status;
    FDI_TRY(measure(place, rest, end, dimension));
    if (*dimension > 0)
        memcpy(x, end, rest->order * sizeof *x);
    return FDDE_OK;
}

fdde_status fdi_place_choose(fdi_place *place, fdi_rest *rest, fdi_level *level, double *x)
{
    size_t dimension = 0;
    bool is_known = !rest->level || fdi_level_is_known(level);
    place->neutral_count = rest->level ? level->invariants.count : 0;
    if (is_known && !rest->is_singular)
        return FDDE_OK;
    double *trial = fdi_arena_allocate(&rest->arena, rest->order, sizeof *trial);
    if (!trial)
        return FDDE_ERROR_MEMORY;
    if (!level->start.field)
        FDI_TRY(fdi_start_open(&level->start, rest->field));
    FDI_TRY(measure(place, rest, x, &dimension));
    if (dimension == 0 && is_known && !place->is_guessed && rest->order > 1)
        FDI_TRY(look_along_run(place, rest, &level->start, x, trial, &dimension));
    if (dimension == 0 && is_known)
        return FDDE_OK;
    if (place->is_guessed && dimension > 0)
        FDI_TRY(hold(place, rest, x, trial));
    place->course = FDI_COURSE_HELD;
    if (place->is_guessed && is_known && holds_only_zeros(place, x, rest->order))
        return FDDE_OK;
    return try_run(place, rest, &level->start, x, trial);
}
