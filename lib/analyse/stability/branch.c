#include "analyse/stability/branch.h"

#include "analyse/stability/selection.h"
#include "base/hash.h"
#include "base/options.h"

#include <string.h>

/* A share of each input. A rate of 0, or two that are equal, may conserve more than others do. */
static const double JITTER = 1e-3;

static fdde_status refuse(const char *reason)
{
    return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                    "the equilibrium cannot be followed: it is not isolated, and %s; give a guess "
                    "in which the states that can stay empty are 0, or eliminate a state",
                    reason);
}

static void return_to_origin(fdi_branch *branch)
{
    fdi_steady *steady = &branch->steady;
    memcpy(steady->field->inputs, branch->origin, steady->field->input_count * sizeof(double));
    memcpy(branch->x, branch->equilibrium->points, steady->order * sizeof(double));
}

static fdde_status find_level(fdi_branch *branch)
{
    fdi_steady *steady = &branch->steady;
    const fdi_selection *selection = &branch->equilibrium->selection;
    FDI_TRY(fdi_level_open(&branch->level, steady->field, branch->x));
    steady->level = branch->level.invariants.count > 0 ? &branch->level : NULL;
    if (selection->tracking == FDI_TRACKING_RUN || selection->starts_at_guess)
        fdi_level_start_from(&branch->level, selection->starts_at_guess
                                                 ? selection->guess
                                                 : branch->equilibrium->points);
    return FDDE_OK;
}

static fdde_status count_beside_origin(fdi_branch *branch, size_t *dimension)
{
    fdi_steady *steady = &branch->steady;
    for (size_t k = 0; k < steady->field->input_count; k++)
        steady->field->inputs[k] += JITTER * (0.5 + fdi_hash_uniform(0, k) / 2) *
                                    (branch->origin[k] == 0 ? 1 : -branch->origin[k]);
    FDI_TRY(find_level(branch));
    FDI_TRY(fdi_steady_newton(steady, branch->x, FDI_EFFORT_FULL, NULL));
    bool *is_held = fdi_arena_allocate(&steady->arena, steady->order, sizeof *is_held);
    return is_held ? fdi_continuum_measure(steady, branch->x, branch->x, dimension, is_held)
                   : FDDE_ERROR_MEMORY;
}

/* Only what is conserved beside the model's own inputs too belongs to the branch. */
static fdde_status find_tracking(fdi_branch *branch)
{
    fdi_steady *steady = &branch->steady;
    const fdi_selection *selection = &branch->equilibrium->selection;
    size_t dimension = 0;
    fdde_status status = count_beside_origin(branch, &dimension);
    return_to_origin(branch);
    FDI_TRY(fdi_is_miss(status) ? FDDE_OK : status);
    size_t count = branch->level.invariants.count;
    if (status != FDDE_OK && selection->tracking != FDI_TRACKING_ISOLATED)
        dimension = selection->neutral_count - fdi_size_min(count, selection->neutral_count);
    steady->linear.neutral_count = count + dimension;
    if (dimension == 0 && (count == 0 || fdi_level_is_known(&branch->level))) {
        branch->tracking = FDI_TRACKING_ISOLATED;
        fdi_level_start_from(&branch->level, selection->starts_at_guess ? selection->guess : NULL);
    } else if (selection->tracking == FDI_TRACKING_ISOLATED) {
        branch->tracking = FDI_TRACKING_FIXED;
    }
    if (branch->tracking == FDI_TRACKING_UNKNOWN)
        return refuse("no conserved quantity could be established that tells it from the others");
    steady->level = branch->tracking == FDI_TRACKING_RUN ? NULL : steady->level;
    steady->is_held = branch->tracking == FDI_TRACKING_HELD ? selection->is_held : NULL;
    return FDDE_OK;
}

static fdde_status check_signs(const fdi_branch *branch)
{
    const fdi_steady *steady = &branch->steady;
    for (size_t i = 0; branch->is_nonnegative && i < steady->order; i++)
        if (branch->x[i] < -FDI_NEGLIGIBLE_SHARE * steady->typical[i]) {
            fdi_set_message("no state may be negative, but '%s' is",
                            steady->field->model->states[i].name);
            fdi_steady_blame_point(steady, branch->x);
            return FDDE_ERROR_DOMAIN;
        }
    return FDDE_OK;
}

fdde_status fdi_branch_open(fdi_branch *branch, const fdde_equilibrium *equilibrium,
                            const fdi_ref *varying, size_t varying_count,
                            const fdde_options *options, fdi_progress *progress)
{
    *branch = (fdi_branch){.equilibrium = equilibrium,
                           .progress = progress,
                           .is_nonnegative = options->nonnegative_equilibria};
    fdi_steady *steady = &branch->steady;
    FDI_TRY(
        fdi_steady_open(steady, equilibrium->model, equilibrium->period, varying, varying_count));
    if (branch->is_nonnegative && steady->period > 1)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "only an equilibrium can be kept non-negative, and not a cycle");
    double **vectors[] = {&branch->x, &branch->next, &branch->tangent, &branch->next_tangent,
                          &branch->change};
    for (size_t i = 0; i < FDI_COUNT(vectors); i++)
        *vectors[i] = fdi_arena_allocate(&steady->arena, steady->order, sizeof(double));
    branch->predictor.points =
        fdi_arena_allocate(&steady->arena, FDI_PREDICTOR_LENGTH * steady->order, sizeof(double));
    branch->predictor.tangents =
        fdi_arena_allocate(&steady->arena, FDI_PREDICTOR_LENGTH * steady->order, sizeof(double));
    branch->way = fdi_arena_allocate(&steady->arena, varying_count, sizeof(double));
    branch->origin =
        fdi_arena_duplicate(&steady->arena, steady->field->inputs, varying_count, sizeof(double));
    if (steady->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < steady->order; i++)
        steady->typical[i] = fmax(fabs(equilibrium->points[i]), 0.01 * equilibrium->typical[i]);
    return_to_origin(branch);
    FDI_TRY(check_signs(branch));
    steady->linear.neutral_count = equilibrium->selection.neutral_count;
    if (steady->linear.neutral_count == 0 || varying_count == 0)
        return FDDE_OK;
    branch->tracking = equilibrium->selection.tracking;
    return find_tracking(branch);
}

void fdi_branch_close(fdi_branch *branch)
{
    fdi_start_close(&branch->level.start);
    fdi_steady_close(&branch->steady);
}

static fdde_status stay(fdi_branch *branch)
{
    fdi_steady *steady = &branch->steady;
    const double *point = branch->equilibrium->points;
    memcpy(branch->x, point, steady->order * sizeof *point);
    fdde_status status = fdi_steady_newton(steady, branch->x, FDI_EFFORT_QUICK, NULL);
    FDI_TRY(fdi_is_miss(status) ? FDDE_OK : status);
    for (size_t i = 0; i < steady->order; i++)
        branch->change[i] = branch->x[i] - point[i];
    if (status == FDDE_OK &&
        fdi_steady_length(steady, point, branch->change) <= FDI_NEGLIGIBLE_SHARE)
        return FDDE_OK;
    return refuse("no conserved quantity could be established that tells where it moves");
}

static fdde_status move_to(fdi_branch *branch, const double *inputs, fdi_visit *visit)
{
    fdi_steady *steady = &branch->steady;
    if (branch->tracking == FDI_TRACKING_ISOLATED || branch->tracking == FDI_TRACKING_HELD)
        return fdi_branch_follow(branch, inputs, visit);
    memcpy(steady->field->inputs, inputs, steady->field->input_count * sizeof *inputs);
    fdde_status status =
        branch->tracking == FDI_TRACKING_FIXED
            ? stay(branch)
            : fdi_continuum_run(steady, &branch->level.start, branch->equilibrium->points,
                                steady->linear.neutral_count, branch->x);
    if (status != FDDE_OK)
        fdi_field_blame_inputs(steady->field);
    return status == FDDE_OK ? check_signs(branch) : status;
}

/* The deep roots of a distributed delay are many and costly, and far from crossing. */
static double watched_depth(const fdi_linear_system *linear)
{
    const double decay = 4; /* over the longest delay, as a logarithm */
    double longest = 0;
    for (size_t term = 0; term < linear->term_count; term++)
        longest = fmax(longest, linear->delays[term]);
    return decay / longest;
}

/* At a fold one more root is on the boundary, whatever rounding says. */
static fdde_status find_roots(fdi_branch *branch, size_t wanted, fdi_visit *visit)
{
    fdi_linear_system linear = branch->steady.linear;
    linear.neutral_count += visit->end == FDI_END_FOLD;
    if (linear.rough && linear.neutral_count == 0)
        linear.depth = watched_depth(&linear);
    FDI_TRY(
        fdi_dominant_roots(&linear, wanted, visit->roots, &visit->root_count, branch->progress));
    double growth = fdi_growth(&linear, visit->roots[0]);
    if (visit->end == FDI_END_FOLD ? growth <= 0 : growth * visit->side < 0) {
        visit->roots[0] = linear.is_discrete;
        return FDDE_OK;
    }
    visit->growth = growth;
    if (visit->side != 0)
        return FDDE_OK;
    FDI_TRY(fdi_growth_error(&linear, visit->roots[0], &visit->error_bound, branch->progress));
    /* Where a state reaches 0, another branch mostly crosses, and the root changes sides. */
    if (visit->end == FDI_END_ZERO)
        visit->error_bound =
            fmax(visit->error_bound, 10 * FDI_NEGLIGIBLE_SHARE * fdi_fastest_rate(&linear));
    visit->growth = fdi_significant_growth(growth, visit->error_bound);
    return FDDE_OK;
}

fdde_status fdi_branch_visit(fdi_branch *branch, const double *inputs, size_t wanted_roots,
                             fdi_visit *visit)
{
    fdi_steady *steady = &branch->steady;
    *visit = (fdi_visit){.end = FDI_END_NONE};
    FDI_TRY(fdi_progress_report(branch->progress, 0));
    FDI_TRY(move_to(branch, inputs, visit));
    for (size_t i = 0; branch->is_nonnegative && i < steady->order; i++)
        if (branch->x[i] < 0 && visit->end == FDI_END_NONE)
            visit->end = FDI_END_ZERO;
    FDI_TRY(fdi_steady_check_time(steady, branch->x));
    FDI_TRY(fdi_steady_linearise(steady, branch->x));
    fdde_status status = find_roots(branch, wanted_roots, visit);
    if (status != FDDE_OK) {
        fdi_field_blame_inputs(steady->field);
        return status;
    }
    for (size_t i = 0; branch->is_nonnegative && i < steady->order; i++)
        if (branch->x[i] <=
            (visit->end == FDI_END_ZERO ? 10 * FDI_NEGLIGIBLE_SHARE : 0) * steady->typical[i])
            branch->x[i] = 0;
    if (visit->end == FDI_END_POLE) {
        fdi_set_message("the equilibrium grows without bound: it was last seen");
        fdi_steady_blame_point(steady, branch->x);
    }
    return FDDE_OK;
}
