#include "analyse/stability/study.h"

#include "base/decimal.h"
#include "base/options.h"
#include "propagate/cut_boxes.h"

#include <string.h>

/* Errors that are always allowed, as shares of the tolerance times each output's own size. */
static const double FLOOR_SHARE = 1e-3;
static const double FLAT_DEPTH = 0.01; /* of the rate at the core */
static const double FAR_OUT = 30;      /* in sizes of the states */
/* Of an output's size: what rounding may blur a branch by, where folds meet. */
static const double CUSP_BLUR = 2e-4;

/* The start moves an equilibrium only through what is conserved, and outputs never do. */
static fdde_status find_inputs(fdi_study *study, const fdde_equilibrium *equilibrium,
                               fdi_ref *nodes)
{
    const fdde_model *model = equilibrium->model;
    const fdi_selection *selection = &equilibrium->selection;
    FDI_AUTO_FREE bool *is_used = fdi_allocate(model->graph.count, sizeof *is_used);
    if (!is_used)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < model->state_count; i++)
        is_used[model->states[i].equation] = true;
    if (selection->neutral_count > 0 &&
        (!selection->starts_at_guess || selection->tracking == FDI_TRACKING_UNKNOWN))
        fdi_model_mark_start(model, is_used);
    fdi_graph_mark_operands(&model->graph, is_used);
    for (size_t k = 0; k < model->fuzzy_input_count; k++) {
        const fdi_fuzzy_input *input = &model->fuzzy_inputs[k];
        if (is_used[input->node] && study->dimension++ < FDI_SEARCH_MAX_DIMENSION) {
            nodes[study->dimension - 1] = input->node;
            study->numbers[study->dimension - 1] = input->number;
        }
    }
    return fdi_search_check_dimension(study->dimension);
}

fdde_status fdi_study_open(fdi_study *study, const fdde_equilibrium *equilibrium,
                           const fdde_options *options)
{
    *study = (fdi_study){.options = fdi_options_or_defaults(options),
                         .progress = fdi_progress_begin(options),
                         .converged = true};
    study->progress.to = 0;
    for (size_t k = 0; k < FDI_WITNESS_COUNT; k++)
        study->merits[k] = -INFINITY;
    for (size_t event = 0; event < FDI_EVENT_COUNT; event++)
        study->ceilings[event] = 1;
    fdi_ref nodes[FDI_SEARCH_MAX_DIMENSION];
    FDI_TRY(find_inputs(study, equilibrium, nodes));
    FDI_TRY(fdi_branch_open(&study->branch, equilibrium, nodes, study->dimension, study->options,
                            &study->progress));
    fdi_visit core;
    FDI_TRY(fdi_study_visit(study, study->branch.origin, 1, &core));
    study->rate = cabs(core.roots[0]);
    return FDDE_OK;
}

fdde_status fdi_study_visit(fdi_study *study, const double *point, size_t wanted_roots,
                            fdi_visit *visit)
{
    FDI_TRY(fdi_branch_visit(&study->branch, point, wanted_roots, visit));
    if (visit->end == FDI_END_POLE && !study->pole[0])
        memcpy(study->pole, fdde_last_error(), strlen(fdde_last_error()) + 1);
    study->is_blurred |= visit->is_blurred;
    double grade = 1, growth = visit->growth;
    for (size_t axis = 0; axis < study->dimension; axis++) {
        double own = 0;
        FDI_TRY(fdde_number_membership(study->numbers[axis], point[axis], &own));
        grade = fmin(grade, own);
    }
    const bool happens[] = {[FDI_EVENT_STABLE] = growth < 0,
                            [FDI_EVENT_NOT_STABLE] = growth >= 0,
                            [FDI_EVENT_UNSTABLE] = 0 < growth,
                            [FDI_EVENT_NOT_UNSTABLE] = growth <= 0,
                            [FDI_EVENT_ABSENT] = 0 < visit->shortfall};
    for (size_t k = 0; k < FDI_WITNESS_COUNT; k++) {
        double merit = k < FDI_EVENT_COUNT    ? (happens[k] ? grade : -INFINITY)
                       : k == FDI_EVENT_COUNT ? -growth
                                              : growth;
        if (merit > study->merits[k]) {
            study->merits[k] = merit;
            memmove(study->witnesses[k], point, study->dimension * sizeof *point);
        }
    }
    return FDDE_OK;
}

typedef struct batch {
    fdi_study *study;
    size_t output_count;
    double *floors;
} batch;

/* They rise as soon as a cusp is met, or the search would chase the noise beside it. */
static void set_floors(const batch *self)
{
    const fdi_study *study = self->study;
    double share =
        fmax(FLOOR_SHARE * study->options->band_tolerance, study->is_blurred ? CUSP_BLUR : 0);
    self->floors[FDI_OUTPUT_GROWTH] = share * study->rate;
    /* Of the shortfall, only whether it is 0 matters. */
    self->floors[FDI_OUTPUT_SHORTFALL] = 1e-3;
    for (size_t k = FDI_OUTPUT_STATES; k < self->output_count; k++)
        self->floors[k] = share * study->branch.steady.typical[k - FDI_OUTPUT_STATES];
}

/* Grades need only the sign of the growth, whose size may be anything towards a pole. */
static double faded(const fdi_study *study, double growth)
{
    const fdi_branch *branch = &study->branch;
    double size = fdi_steady_length(&branch->steady, branch->equilibrium->points, branch->x);
    return size <= FAR_OUT ? growth : growth * pow(FAR_OUT / size, 4);
}

/*
 * Behind a neutral root a negative growth is not reported, so the search need not resolve the sharp
 * dips that it has where roots meet. Near 0, where the grades are decided, it is left as it is.
 */
static double flattened(const fdi_study *study, double growth)
{
    double depth = FLAT_DEPTH * study->rate;
    bool is_hidden = growth < 0 && depth > 0 && study->branch.steady.linear.neutral_count > 0;
    return is_hidden ? growth / (1 - growth / depth) : growth;
}

static fdde_status visit_all(void *context, const double *points, size_t count, double *rows,
                             fdi_progress *progress)
{
    const batch *self = context;
    for (size_t i = 0; i < count; i++, rows += self->output_count) {
        fdi_visit visit;
        FDI_TRY(fdi_study_visit(self->study, points + i * self->study->dimension, 1, &visit));
        if (self->output_count > FDI_OUTPUT_STATES && visit.end == FDI_END_POLE)
            return FDDE_ERROR_BLOW_UP;
        double growth = flattened(self->study, visit.growth);
        rows[FDI_OUTPUT_GROWTH] =
            self->output_count > FDI_OUTPUT_STATES ? growth : faded(self->study, growth);
        rows[FDI_OUTPUT_SHORTFALL] = visit.shortfall;
        memcpy(rows + FDI_OUTPUT_STATES, self->study->branch.x,
               (self->output_count - FDI_OUTPUT_STATES) * sizeof *rows);
        FDI_TRY(fdi_progress_report(progress, (double)i / (double)count));
    }
    set_floors(self);
    return FDDE_OK;
}

static fdde_status describe(batch *self, fdi_search_problem *problem, fdi_arena *arena)
{
    const fdi_study *study = self->study;
    size_t outputs = problem->output_count, dimension = study->dimension;
    uint32_t *groups = fdi_arena_allocate(arena, outputs, sizeof *groups);
    self->floors = fdi_arena_allocate(arena, outputs, sizeof *self->floors);
    double *seed = fdi_arena_allocate(arena, FDI_WITNESS_COUNT * dimension, sizeof *seed);
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    for (uint32_t k = 0; k < outputs; k++)
        groups[k] = k;
    set_floors(self);
    problem->groups = groups;
    problem->floors = self->floors;
    problem->seeds = seed;
    for (size_t k = 0; k < FDI_WITNESS_COUNT; k++) {
        if (study->merits[k] == -INFINITY)
            continue;
        for (size_t axis = 0; axis < dimension; axis++)
            *seed++ =
                fmin(fmax(study->witnesses[k][axis], problem->lows[axis]), problem->highs[axis]);
        problem->seed_count++;
    }
    return FDDE_OK;
}

fdde_status fdi_study_search(fdi_study *study, const double *levels, size_t level_count,
                             size_t output_count, fdi_ranges *ranges)
{
    const fdde_options *options = study->options;
    study->progress.from = study->progress.to;
    study->progress.to += (1 - study->progress.to) * (level_count > 1 ? 0.9 : 0.05);
    batch context = {study, output_count, NULL};
    fdi_search_problem problem = {.evaluate = visit_all,
                                  .context = &context,
                                  .output_count = output_count,
                                  .group_count = output_count,
                                  .method = options->search,
                                  .grid_points = options->grid_points,
                                  .tolerance = options->band_tolerance,
                                  .budget = options->budget,
                                  .progress = &study->progress};
    FDI_AUTO(fdi_arena) arena = {0};
    FDI_TRY(fdi_cut_boxes(&problem, &arena, study->numbers, study->dimension, levels, level_count));
    FDI_TRY(describe(&context, &problem, &arena));
    FDI_TRY(fdi_search_ranges(&problem, ranges));
    /* The branch jumps from one side of a cusp to the other, which no further visit would mend. */
    if (study->is_blurred && !ranges->is_budget_spent && options->search == FDDE_SEARCH_ADAPTIVE)
        ranges->converged = true;
    study->converged &= ranges->converged;
    /* An event that is not found in a cut is less possible than its level. */
    for (size_t event = 0; event < FDI_EVENT_COUNT; event++)
        for (size_t k = 0; k < level_count; k++)
            if (study->merits[event] < levels[k] - FDI_GRADE_TOLERANCE / 2)
                study->ceilings[event] = fmin(study->ceilings[event], levels[k]);
    if (ranges->converged || options->best_effort || options->search != FDDE_SEARCH_ADAPTIVE)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "the band tolerance %s was not met after %zu equilibria: raise it or the "
                    "budget, or accept the best effort",
                    fdi_decimal_of(options->band_tolerance).text, ranges->evaluations);
}
