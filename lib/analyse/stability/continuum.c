/*
 * Equilibria that form a line or a surface even on the level of the linear invariants, as SIR's do.
 * What tells them apart is a nonlinear invariant, which only a run of the model shows.
 */
#include "analyse/stability/selection.h"

#include "numeric/linear_algebra.h"

#include <string.h>

enum {
    MOST_RUNS = 13
};

/* In sizes of the states: a push along the null space, and how much of it must remain. */
static const double PUSH = 0.01, REMAINS = 0.003;
static const double NEGLIGIBLE = 1e-10;
/* In sizes of the states: the most that may be left to Newton's method at the end of a run. */
static const double AT_EQUILIBRIUM = 1e-9;
static const double FIRST_RUN = 10, RUN_GROWTH = 4;

/* Replaces `direction` by the move that Newton's method leaves of a push; by 0 if none. */
static fdde_status push(fdi_steady *steady, const double *x, double *direction, double *moved)
{
    double length = fdi_steady_length(steady, x, direction);
    fdde_status status = FDDE_ERROR_NOT_CONVERGED;
    for (int sign = 1; sign >= -1 && fdi_is_miss(status); sign -= 2) {
        for (size_t i = 0; i < steady->order; i++)
            moved[i] = x[i] + sign * PUSH * direction[i] / length;
        status = fdi_steady_newton(steady, moved, FDI_EFFORT_FULL, NULL);
    }
    for (size_t i = 0; i < steady->order; i++)
        direction[i] = status == FDDE_OK ? (moved[i] - x[i]) / fdi_steady_size(steady, x, i) : 0;
    return fdi_is_miss(status) ? FDDE_OK : status;
}

/* Appends the move to an orthonormal basis, if it leads somewhere new. */
static void extend_basis(double *basis, size_t *count, double *move, size_t n)
{
    for (const double *vector = basis; vector < basis + *count * n; vector += n)
        fdi_add_multiple(move, -fdi_dot(vector, move, n), vector, n);
    double length = fdi_norm(move, n);
    if (length < REMAINS)
        return;
    for (size_t i = 0; i < n; i++)
        basis[*count * n + i] = move[i] / length;
    ++*count;
}

static void choose_held(double *basis, size_t count, size_t n, const double *guess, bool *is_held)
{
    for (double *vector = basis; vector < basis + count * n; vector += n) {
        size_t best = 0;
        double highest = -1;
        for (size_t i = 0; i < n; i++) {
            double size = fabs(vector[i]);
            double merit = size / (1 + size) + (guess[i] == 0 && size > NEGLIGIBLE);
            if (!is_held[i] && merit > highest) {
                best = i;
                highest = merit;
            }
        }
        is_held[best] = true;
        for (double *later = vector + n; later < basis + count * n; later += n)
            fdi_add_multiple(later, -later[best] / vector[best], vector, n);
    }
}

fdde_status fdi_continuum_measure(fdi_steady *steady, const double *x, const double *guess,
                                  size_t *dimension, bool *is_held)
{
    size_t n = steady->order, nullity = 0;
    *dimension = 0;
    memset(is_held, 0, n * sizeof *is_held);
    double *basis = fdi_arena_allocate(&steady->arena, n * (n + 1), sizeof *basis);
    if (!basis)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_JACOBIANS, x, NULL));
    fdde_status status = fdi_steady_null_space(steady, basis, &nullity);
    FDI_TRY(status == FDDE_ERROR_NOT_FINITE ? FDDE_OK : status);
    for (size_t k = 0; k < nullity; k++) {
        FDI_TRY(push(steady, x, basis + k * n, basis + n * n));
        extend_basis(basis, dimension, basis + k * n, n);
    }
    choose_held(basis, *dimension, n, guess, is_held);
    return FDDE_OK;
}

/* A time in which the fastest change shows, and the longest delay. */
static fdde_status find_time_scale(fdi_steady *steady, const double *like, double *time)
{
    const fdi_field *field = steady->field;
    size_t n = steady->order;
    double rate = 0;
    *time = 4;
    if (steady->linear.is_discrete)
        return FDDE_OK;
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_JACOBIANS, like, NULL));
    for (size_t at = 0; at < steady->linear.term_count * n * n; at++)
        if (at % (n * n) % (n + 1) == 0 && isfinite(field->jacobians[at]))
            rate = fmax(rate, fabs(field->jacobians[at]));
    *time = isnormal(rate) ? 1 / rate : 1;
    for (size_t k = 0; k < field->delay_count; k++)
        *time = fmax(*time, field->values[n + k] / 2);
    return FDDE_OK;
}

static double distance(fdi_steady *steady, const double *x, const double *y)
{
    for (size_t i = 0; i < steady->order; i++)
        steady->step[i] = x[i] - y[i];
    return fdi_steady_length(steady, x, steady->step);
}

/* An epidemic that starts from very few cases lingers by an unstable equilibrium at first. */
static fdde_status has_converged(fdi_steady *steady, const double *end, size_t neutral_count,
                                 double *x, bool *is_there)
{
    memcpy(x, end, steady->order * sizeof *x);
    fdde_status status = fdi_steady_newton(steady, x, FDI_EFFORT_FULL, NULL);
    if (status != FDDE_OK || distance(steady, x, end) > AT_EQUILIBRIUM)
        return fdi_is_miss(status) ? FDDE_OK : status;
    *is_there = distance(steady, x, end) == 0;
    if (*is_there)
        return FDDE_OK;
    FDI_TRY(fdi_steady_linearise(steady, x));
    fdi_linear_system within = steady->linear;
    within.neutral_count = neutral_count;
    double complex root = 0;
    size_t count = 0;
    FDI_TRY(fdi_dominant_roots(&within, 1, &root, &count, NULL));
    *is_there = fdi_growth(&within, root) <= 0;
    return FDDE_OK;
}

static bool starts_plainly(const fdde_model *model)
{
    for (size_t i = 0; i < model->state_count; i++)
        if (model->states[i].history != FDI_NONE)
            return false;
    return model->jump_count == 0;
}

static fdde_status run(fdi_steady *steady, fdi_start *start, const double *like,
                       size_t neutral_count, double *x, double *ends)
{
    const fdde_model *model = steady->field->model;
    size_t n = steady->order, visible = model->visible_state_count;
    double *earlier = ends + n, *rows = earlier + n, span = 0;
    FDI_TRY(fdi_start_values(start, x));
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_VALUES, x, NULL));
    bool is_there = starts_plainly(model) && fdi_steady_has_converged(steady, x);
    FDI_TRY(find_time_scale(steady, like, &span));
    span *= FIRST_RUN;
    for (int k = 0; !is_there && k < MOST_RUNS && steady->period == 1; k++) {
        span *= RUN_GROWTH;
        const double times[] = {start->last_jump + span * 0.75 + model->is_discrete,
                                start->last_jump + span};
        FDI_TRY(fdi_start_run(start, times, 2, rows));
        for (size_t i = 0; i < n; i++) {
            long offset = 0;
            earlier[i] = rows[fdi_state_owner(model, i, &offset)];
            ends[i] = rows[visible + fdi_state_owner(model, i, &offset)];
        }
        if (distance(steady, ends, earlier) <= 1e3 * AT_EQUILIBRIUM)
            FDI_TRY(has_converged(steady, ends, neutral_count, x, &is_there));
        /* A map has no limit on its steps. */
        if (model->is_discrete && span > (steady->field->is_opaque ? 2e4 : 1e6))
            break;
    }
    return is_there ? FDDE_OK : FDI_FAIL(FDDE_ERROR_NOT_CONVERGED, "it does not come to rest");
}

fdde_status fdi_continuum_run(fdi_steady *steady, fdi_start *start, const double *like,
                              size_t neutral_count, double *x)
{
    FDI_AUTO_FREE double *ends = fdi_allocate(4 * steady->order, sizeof *ends);
    if (!ends)
        return FDDE_ERROR_MEMORY;
    fdi_level *level = steady->level;
    steady->level = NULL;
    fdde_status status = run(steady, start, like, neutral_count, x, ends);
    steady->level = level;
    if (status == FDDE_OK || status == FDDE_ERROR_MEMORY || status == FDDE_ERROR_CANCELLED)
        return status;
    return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                    "the equilibria are not isolated, and the conserved quantity that tells them "
                    "apart could not be established, not even by a run (%s)",
                    fdde_last_error());
}
