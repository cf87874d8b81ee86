#include "analyse/stability/branch.h"

#include "analyse/stability/continuum.h"
#include "analyse/stability/scatter.h"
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
    fdi_rest *rest = &branch->rest;
    memcpy(rest->field->inputs, branch->origin, rest->field->input_count * sizeof(double));
    memcpy(branch->x, branch->equilibrium->points, rest->order * sizeof(double));
}

static fdde_status find_level(fdi_branch *branch)
{
    fdi_rest *rest = &branch->rest;
    const fdi_place *place = &branch->equilibrium->place;
    FDI_TRY(fdi_level_open(&branch->level, rest->field, branch->x));
    rest->level = branch->level.invariants.count > 0 ? &branch->level : NULL;
    if (place->course == FDI_COURSE_RUN || place->starts_at_guess)
        fdi_level_start_from(&branch->level,
                             place->starts_at_guess ? place->guess : branch->equilibrium->points);
    return FDDE_OK;
}

static fdde_status count_beside_origin(fdi_branch *branch, size_t *dimension)
{
    fdi_rest *rest = &branch->rest;
    for (size_t k = 0; k < rest->field->input_count; k++)
        rest->field->inputs[k] += JITTER * (0.5 + fdi_scatter(0, k) / 2) *
                                  (branch->origin[k] == 0 ? 1 : -branch->origin[k]);
    FDI_TRY(find_level(branch));
    FDI_TRY(fdi_rest_settle(rest, branch->x, FDI_EFFORT_FULL, NULL));
    bool *is_held = fdi_arena_allocate(&rest->arena, rest->order, sizeof *is_held);
    return is_held ? fdi_continuum_measure(rest, branch->x, branch->x, dimension, is_held)
                   : FDDE_ERROR_MEMORY;
}

/* Only what is conserved beside the model's own inputs too belongs to the branch. */
static fdde_status find_course(fdi_branch *branch)
{
    fdi_rest *rest = &branch->rest;
    const fdi_place *place = &branch->equilibrium->place;
    size_t dimension = 0;
    fdde_status status = count_beside_origin(branch, &dimension);
    return_to_origin(branch);
    FDI_TRY(fdi_is_miss(status) ? FDDE_OK : status);
    size_t count = branch->level.invariants.count;
    if (status != FDDE_OK && place->course != FDI_COURSE_ISOLATED)
        dimension = place->neutral_count - fdi_size_min(count, place->neutral_count);
    rest->linear.neutral_count = count + dimension;
    if (dimension == 0 && (count == 0 || fdi_level_is_known(&branch->level))) {
        branch->course = FDI_COURSE_ISOLATED;
        fdi_level_start_from(&branch->level, place->starts_at_guess ? place->guess : NULL);
    } else if (place->course == FDI_COURSE_ISOLATED) {
        branch->course = FDI_COURSE_FIXED;
    }
    if (branch->course == FDI_COURSE_UNKNOWN)
        return refuse("no conserved quantity could be established that tells it from the others");
    rest->level = branch->course == FDI_COURSE_RUN ? NULL : rest->level;
    rest->is_held = branch->course == FDI_COURSE_HELD ? place->is_held : NULL;
    return FDDE_OK;
}

static fdde_status check_signs(const fdi_branch *branch)
{
    const fdi_rest *rest = &branch->rest;
    for (size_t i = 0; branch->is_nonnegative && i < rest->order; i++)
        if (branch->x[i] < -FDI_NEGLIGIBLE_SHARE * rest->typical[i]) {
            fdi_set_message("no state may be negative, but '%s' is",
                            rest->field->model->states[i].name);
            fdi_rest_blame_point(rest, branch->x);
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
    fdi_rest *rest = &branch->rest;
    FDI_TRY(fdi_rest_open(rest, equilibrium->model, equilibrium->period, varying, varying_count));
    if (branch->is_nonnegative && rest->period > 1)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "only an equilibrium can be kept non-negative, and not a cycle");
    double **vectors[] = {&branch->x, &branch->next, &branch->tangent, &branch->next_tangent,
                          &branch->change};
    for (size_t i = 0; i < FDI_COUNT(vectors); i++)
        *vectors[i] = fdi_arena_allocate(&rest->arena, rest->order, sizeof(double));
    branch->trail.points =
        fdi_arena_allocate(&rest->arena, FDI_TRAIL_LENGTH * rest->order, sizeof(double));
    branch->trail.tangents =
        fdi_arena_allocate(&rest->arena, FDI_TRAIL_LENGTH * rest->order, sizeof(double));
    branch->way = fdi_arena_allocate(&rest->arena, varying_count, sizeof(double));
    branch->origin =
        fdi_arena_duplicate(&rest->arena, rest->field->inputs, varying_count, sizeof(double));
    if (rest->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < rest->order; i++)
        rest->typical[i] = fmax(fabs(equilibrium->points[i]), 0.01 * equilibrium->typical[i]);
    return_to_origin(branch);
    FDI_TRY(check_signs(branch));
    rest->linear.neutral_count = equilibrium->place.neutral_count;
    if (rest->linear.neutral_count == 0 || varying_count == 0)
        return FDDE_OK;
    branch->course = equilibrium->place.course;
    return find_course(branch);
}

void fdi_branch_close(fdi_branch *branch)
{
    fdi_level_close(&branch->level);
    fdi_rest_close(&branch->rest);
}

static fdde_status stay(fdi_branch *branch)
{
    fdi_rest *rest = &branch->rest;
    const double *point = branch->equilibrium->points;
    memcpy(branch->x, point, rest->order * sizeof *point);
    fdde_status status = fdi_rest_settle(rest, branch->x, FDI_EFFORT_QUICK, NULL);
    FDI_TRY(fdi_is_miss(status) ? FDDE_OK : status);
    for (size_t i = 0; i < rest->order; i++)
        branch->change[i] = branch->x[i] - point[i];
    if (status == FDDE_OK && fdi_rest_length(rest, point, branch->change) <= FDI_NEGLIGIBLE_SHARE)
        return FDDE_OK;
    return refuse("no conserved quantity could be established that tells where it moves");
}

static fdde_status arrive(fdi_branch *branch, const double *inputs, fdi_visit *visit)
{
    fdi_rest *rest = &branch->rest;
    if (branch->course == FDI_COURSE_ISOLATED || branch->course == FDI_COURSE_HELD)
        return fdi_branch_travel(branch, inputs, visit);
    memcpy(rest->field->inputs, inputs, rest->field->input_count * sizeof *inputs);
    fdde_status status =
        branch->course == FDI_COURSE_FIXED
            ? stay(branch)
            : fdi_continuum_run(rest, &branch->level.start, branch->equilibrium->points,
                                rest->linear.neutral_count, branch->x);
    if (status != FDDE_OK)
        fdi_field_blame_inputs(rest->field);
    return status == FDDE_OK ? check_signs(branch) : status;
}

/* At a fold, which steps only approach, one more root is on the boundary, whatever rounding says.
 */
static fdde_status find_roots(fdi_branch *branch, size_t wanted, fdi_visit *visit)
{
    fdi_linear_system linear = branch->rest.linear;
    linear.neutral_count += visit->end == FDI_END_FOLD;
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
    FDI_TRY(fdi_growth_doubt(&linear, visit->roots[0], &visit->doubt, branch->progress));
    /* Where a state reaches 0, another branch mostly crosses, and the root changes sides. */
    if (visit->end == FDI_END_ZERO)
        visit->doubt = fmax(visit->doubt, 10 * FDI_NEGLIGIBLE_SHARE * fdi_fastest_rate(&linear));
    visit->growth = fdi_settled_growth(growth, visit->doubt);
    return FDDE_OK;
}

fdde_status fdi_branch_visit(fdi_branch *branch, const double *inputs, size_t wanted_roots,
                             fdi_visit *visit)
{
    fdi_rest *rest = &branch->rest;
    *visit = (fdi_visit){.end = FDI_END_NONE};
    FDI_TRY(fdi_progress_report(branch->progress, 0));
    FDI_TRY(arrive(branch, inputs, visit));
    for (size_t i = 0; branch->is_nonnegative && i < rest->order; i++)
        if (branch->x[i] < 0 && visit->end == FDI_END_NONE)
            visit->end = FDI_END_ZERO;
    FDI_TRY(fdi_rest_check_time(rest, branch->x));
    FDI_TRY(fdi_rest_linearise(rest, branch->x));
    fdde_status status = find_roots(branch, wanted_roots, visit);
    if (status != FDDE_OK) {
        fdi_field_blame_inputs(rest->field);
        return status;
    }
    for (size_t i = 0; branch->is_nonnegative && i < rest->order; i++)
        if (branch->x[i] <=
            (visit->end == FDI_END_ZERO ? 10 * FDI_NEGLIGIBLE_SHARE : 0) * rest->typical[i])
            branch->x[i] = 0;
    if (visit->end == FDI_END_POLE) {
        fdi_set_message("the equilibrium grows without bound: it was last seen");
        fdi_rest_blame_point(rest, branch->x);
    }
    return FDDE_OK;
}
