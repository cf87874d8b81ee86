/* Which of the equilibria of a model with conserved quantities is meant, and how it is followed. */
#include "analyse/stability/selection.h"

#include <string.h>

/* A guess whose total is off by more than this share is of another population than the model's. */
static const double OTHER_TOTAL = 0.25;
/* In sizes of the states: a guess that is this near to the end of a run means that. */
static const double NEAR_END = 0.05;

/* Every Jacobian of a model with a linear invariant is singular. */
static fdde_status may_conserve(fdi_steady *steady, const double *guess, bool *may)
{
    fdde_status status = fdi_steady_evaluate(steady, FDI_STAGE_JACOBIANS, guess, NULL);
    memset(steady->step, 0, steady->order * sizeof(double));
    if (status == FDDE_OK)
        status = fdi_steady_solve(steady, steady->step, 1);
    *may = status != FDDE_OK || steady->is_singular;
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
static void size_empty_states(fdi_steady *steady, const double *guess)
{
    const fdi_invariants *invariants = &steady->level->invariants;
    for (size_t i = 0; i < steady->order; i++) {
        double size = INFINITY;
        for (size_t a = 0; guess[i] == 0 && a < invariants->count; a++) {
            double share =
                magnitude(invariants, a, guess) / fabs(invariants->weights[a * steady->order + i]);
            size = share > 0 ? fmin(size, share) : size;
        }
        steady->typical[i] = isnormal(size) ? size : steady->typical[i];
    }
}

fdde_status fdi_selection_find_level(fdi_selection *selection, fdi_steady *steady, fdi_level *level)
{
    bool may = false;
    FDI_TRY(may_conserve(steady, selection->guess, &may));
    if (may)
        FDI_TRY(fdi_level_open(level, steady->field, selection->guess));
    if (level->invariants.count == 0)
        return FDDE_OK;
    steady->level = level;
    size_empty_states(steady, selection->guess);
    if (fdi_level_is_known(level))
        FDI_TRY(fdi_level_measure(level, selection->guess));
    selection->starts_at_guess =
        !fdi_level_is_known(level) ||
        (selection->is_guessed && has_other_total(level, selection->guess));
    if (selection->starts_at_guess)
        fdi_level_start_from(level, selection->guess);
    return FDDE_OK;
}

/* Seeks the equilibrium whose held states are those of the guess. x stays if there is none. */
static fdde_status hold(const fdi_selection *selection, fdi_steady *steady, double *x,
                        double *trial)
{
    memcpy(trial, selection->guess, steady->order * sizeof *x);
    steady->is_held = selection->is_held;
    fdde_status status = fdi_steady_newton(steady, trial, FDI_EFFORT_FULL, NULL);
    steady->is_held = NULL;
    if (status == FDDE_OK)
        memcpy(x, trial, steady->order * sizeof *x);
    return fdi_is_miss(status) ? FDDE_OK : status;
}

static bool holds_only_zeros(const fdi_selection *selection, const double *x, size_t order)
{
    for (size_t i = 0; i < order; i++)
        if (selection->is_held[i] && (selection->guess[i] != 0 || x[i] != 0))
            return false;
    return true;
}

/* A small outbreak ends near its start, and a guess nearer to that means the state before. */
static bool is_near(const fdi_steady *steady, const double *guess, const double *end)
{
    double to_end = 0, to_start = 0;
    for (size_t i = 0; i < steady->order; i++) {
        /* A state that has died out gives no size to go by. */
        if (end[i] == 0)
            continue;
        double start = fdi_field_initial(steady->field, i);
        double size = fmax(fdi_steady_size(steady, end, i), fabs(start));
        to_end = fmax(to_end, fabs(guess[i] - end[i]) / size);
        to_start = fmax(to_start, fabs(guess[i] - start) / size);
    }
    return to_end <= fmin(NEAR_END, to_start);
}

static fdde_status try_run(fdi_selection *selection, fdi_steady *steady, fdi_start *start,
                           double *x, double *end)
{
    fdde_status status = fdi_continuum_run(steady, start, x, selection->neutral_count, end);
    FDI_TRY(status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status);
    if (status == FDDE_OK && (!selection->is_guessed || is_near(steady, selection->guess, end))) {
        selection->tracking = FDI_TRACKING_RUN;
        selection->starts_at_guess = false;
        steady->level = NULL;
        memcpy(x, end, steady->order * sizeof *x);
        return FDDE_OK;
    }
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_VALUES, selection->guess, NULL));
    bool is_chosen = selection->is_guessed &&
                     (status == FDDE_OK || fdi_steady_has_converged(steady, selection->guess));
    selection->tracking = is_chosen && (!steady->level || fdi_level_is_known(steady->level))
                              ? FDI_TRACKING_FIXED
                              : FDI_TRACKING_UNKNOWN;
    return FDDE_OK;
}

static fdde_status measure(fdi_selection *selection, fdi_steady *steady, const double *x,
                           size_t *dimension)
{
    FDI_TRY(fdi_continuum_measure(steady, x, selection->guess, dimension, selection->is_held));
    selection->neutral_count = *dimension + (steady->level ? steady->level->invariants.count : 0);
    return FDDE_OK;
}

/* Newton's method may be drawn to where lines of equilibria meet, and show none of them. */
static fdde_status look_along_run(fdi_selection *selection, fdi_steady *steady, fdi_start *start,
                                  double *x, double *end, size_t *dimension)
{
    fdde_status status = fdi_continuum_run(steady, start, x, selection->neutral_count + 1, end);
    if (status != FDDE_OK)
        return status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status;
    FDI_TRY(measure(selection, steady, end, dimension));
    if (*dimension > 0)
        memcpy(x, end, steady->order * sizeof *x);
    return FDDE_OK;
}

fdde_status fdi_selection_choose(fdi_selection *selection, fdi_steady *steady, fdi_level *level,
                                 double *x)
{
    size_t dimension = 0;
    bool is_known = !steady->level || fdi_level_is_known(level);
    selection->neutral_count = steady->level ? level->invariants.count : 0;
    if (is_known && !steady->is_singular)
        return FDDE_OK;
    double *trial = fdi_arena_allocate(&steady->arena, steady->order, sizeof *trial);
    if (!trial)
        return FDDE_ERROR_MEMORY;
    if (!level->start.field)
        FDI_TRY(fdi_start_open(&level->start, steady->field));
    FDI_TRY(measure(selection, steady, x, &dimension));
    if (dimension == 0 && is_known && !selection->is_guessed && steady->order > 1)
        FDI_TRY(look_along_run(selection, steady, &level->start, x, trial, &dimension));
    if (dimension == 0 && is_known)
        return FDDE_OK;
    if (selection->is_guessed && dimension > 0)
        FDI_TRY(hold(selection, steady, x, trial));
    selection->tracking = FDI_TRACKING_HELD;
    if (selection->is_guessed && is_known && holds_only_zeros(selection, x, steady->order))
        return FDDE_OK;
    return try_run(selection, steady, &level->start, x, trial);
}
