#include "analyse/fit/descent.h"

#include <cminpack.h>
#include <math.h>
#include <string.h>

/* Scales and bounds are looked at afresh after so many iterations. */
enum {
    ROUND_ITERATIONS = 12,
    ROUND_TRIALS = 200,
    MAX_TURNS = 200
};
/* In lmder's protocol: what the callback is asked for, and how it ends the run. */
enum {
    WANTS_RESIDUALS = 1,
    GO_ON = 0,
    STOP = -1,
    SCALES_ARE_GIVEN = 2
};
/* Far above any real residual, so that MINPACK shrinks its trust region tenfold. */
static const double FAILED_RESIDUAL = 1e120;
static const double NEGLIGIBLE_GAIN = 1e-13, NEGLIGIBLE_DEVIANCE = 1e-9;

fdde_status fdi_descent_init(fdi_descent *descent, fdi_objective *objective)
{
    size_t m = objective->observation_count, n = objective->unknown_count;
    fdi_arena *arena = &objective->arena;
    *descent = (fdi_descent){.objective = objective,
                             .is_pinned = fdi_arena_allocate(arena, n, sizeof(bool)),
                             .trial = fdi_point_make(objective),
                             .moving = fdi_arena_allocate(arena, n, sizeof(size_t)),
                             .origin = fdi_objective_doubles(objective, 1, n),
                             .scales = fdi_objective_doubles(objective, 1, n),
                             .was_clamped = fdi_arena_allocate(arena, n, sizeof(bool)),
                             .is_held = fdi_arena_allocate(arena, n, sizeof(bool)),
                             .moves = fdi_objective_doubles(objective, 1, n),
                             .ones = fdi_objective_doubles(objective, 1, n),
                             .residuals = fdi_objective_doubles(objective, 1, m),
                             .scaled_jacobian = fdi_objective_doubles(objective, n, m),
                             .long_work = fdi_objective_doubles(objective, 1, m),
                             .pivots = fdi_arena_allocate(arena, n, sizeof(int))};
    for (size_t i = 0; i < FDI_COUNT(descent->work); i++)
        descent->work[i] = fdi_objective_doubles(objective, 1, n);
    return fdi_jacobian_init(&descent->jacobian, objective);
}

/* Returns whether the move from the last accepted point is large enough to rise above noise. */
static bool place_trial(fdi_descent *descent, const double *moves)
{
    double effect = 0;
    for (size_t k = 0; k < descent->moving_count; k++) {
        size_t j = descent->moving[k];
        double wanted = descent->origin[j] + moves[k] * descent->scales[j];
        descent->trial.x[j] = fdi_objective_clamp(descent->objective, j, wanted);
        descent->was_clamped[j] = descent->trial.x[j] != wanted;
        effect += fabs(wanted - descent->jacobian.x[j]) * descent->jacobian.columns[j].norm;
    }
    return isfinite(effect) &&
           effect > 0.01 * fdi_objective_noise(descent->objective, descent->best->norm);
}

static int give_residuals(fdi_descent *descent, const double *moves, double *residuals)
{
    fdi_point *trial = &descent->trial;
    /* The first request is for the starting point, which has been evaluated. */
    if (descent->has_tried) {
        if (!place_trial(descent, moves))
            return STOP;
        descent->status = fdi_point_evaluate(descent->objective, trial);
        if (descent->status != FDDE_OK)
            return STOP;
        if (trial->norm < descent->best->norm)
            fdi_point_copy(descent->objective, descent->best, trial);
    }
    descent->has_tried = true;
    for (size_t i = 0; i < descent->objective->observation_count; i++)
        residuals[i] = isinf(trial->norm) ? FAILED_RESIDUAL : trial->residuals[i];
    return GO_ON;
}

/* MINPACK asks for derivatives only at the latest trial, once it has accepted that. */
static int give_jacobian(fdi_descent *descent, double *jacobian)
{
    size_t m = descent->objective->observation_count, n = descent->objective->unknown_count;
    if (memchr(descent->was_clamped, true, n)) {
        memcpy(descent->is_held, descent->was_clamped, n * sizeof *descent->is_held);
        return STOP;
    }
    if (descent->iterations++ == ROUND_ITERATIONS)
        return STOP;
    descent->status = fdi_jacobian_update(&descent->jacobian, descent->objective, &descent->trial);
    if (descent->status != FDDE_OK)
        return STOP;
    for (size_t k = 0; k < descent->moving_count; k++) {
        size_t j = descent->moving[k];
        for (size_t i = 0; i < m; i++)
            jacobian[k * m + i] = descent->jacobian.columns[j].derivatives[i] * descent->scales[j];
    }
    return GO_ON;
}

static int answer(void *context, int m, int n, const double *moves, double *residuals,
                  double *jacobian, int stride, int request)
{
    (void)m, (void)n, (void)stride;
    return request == WANTS_RESIDUALS ? give_residuals(context, moves, residuals)
                                      : give_jacobian(context, jacobian);
}

static void choose_moving(fdi_descent *descent)
{
    const fdi_jacobian *jacobian = &descent->jacobian;
    descent->moving_count = 0;
    for (size_t j = 0; j < descent->objective->unknown_count; j++) {
        if (!descent->is_pinned[j] && !descent->is_held[j] && jacobian->columns[j].norm > 0 &&
            !jacobian->columns[j].is_kinked &&
            fdi_jacobian_outward_pull(jacobian, descent->objective, descent->best, j) <= 0)
            descent->moving[descent->moving_count++] = j;
        descent->origin[j] = descent->best->x[j];
        descent->scales[j] = fdi_jacobian_scale(jacobian, j);
        descent->moves[j] = 0;
        descent->ones[j] = 1;
        descent->is_held[j] = descent->was_clamped[j] = false;
    }
}

static fdde_status run_round(fdi_descent *descent)
{
    FDI_TRY(fdi_jacobian_update(&descent->jacobian, descent->objective, descent->best));
    choose_moving(descent);
    if (descent->moving_count == 0)
        return FDDE_OK;
    fdi_point_copy(descent->objective, &descent->trial, descent->best);
    descent->iterations = 0;
    descent->has_tried = false;
    descent->status = FDDE_OK;

    /* The moves start at 0, which makes the first trust radius equal to this. */
    const double radius = 0.9;
    int m = (int)descent->objective->observation_count, trials = 0, jacobians = 0;
    /* Why it stopped does not matter: the point is judged afterwards, on its own merits. */
    (void)lmder(answer, descent, m, (int)descent->moving_count, descent->moves, descent->residuals,
                descent->scaled_jacobian, m, NEGLIGIBLE_GAIN, 0, 0, ROUND_TRIALS, descent->ones,
                SCALES_ARE_GIVEN, radius, 0, &trials, &jacobians, descent->pivots, descent->work[0],
                descent->work[1], descent->work[2], descent->work[3], descent->long_work);
    return descent->status;
}

fdde_status fdi_descend(fdi_descent *descent, fdi_point *point, int rounds)
{
    size_t n = descent->objective->unknown_count;
    descent->best = point;
    memset(descent->is_held, 0, n * sizeof *descent->is_held);
    for (int round = 0; round < rounds; round++) {
        bool holds = memchr(descent->is_held, true, n) != NULL;
        double before = point->norm;
        FDI_TRY(run_round(descent));
        holds = holds || memchr(descent->is_held, true, n) != NULL;
        if (!holds &&
            before - point->norm <= 0.01 * fdi_objective_noise(descent->objective, before))
            break;
    }
    return FDDE_OK;
}

fdde_status fdi_descend_with_dispersion(fdi_descent *descent, fdi_point *point, double *deviance)
{
    fdi_objective *objective = descent->objective;
    bool can_move = memchr(descent->is_pinned, false, objective->unknown_count);
    int turns = !can_move ? 0 : fdi_errors_need_dispersion(&objective->errors) ? MAX_TURNS : 1;
    FDI_TRY(fdi_objective_settle(objective, point, deviance));
    for (double before = INFINITY; turns > 0 && *deviance < before - NEGLIGIBLE_DEVIANCE; turns--) {
        before = *deviance;
        descent->jacobian.is_current = false;
        FDI_TRY(fdi_descend(descent, point, FDI_FULL_DESCENT));
        FDI_TRY(fdi_objective_settle(objective, point, deviance));
    }
    descent->jacobian.is_current = false;
    return FDDE_OK;
}
