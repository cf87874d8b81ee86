/* The fuzzy result: grades of the verdicts, and fuzzy numbers for the states and the growth. */
#include "analyse/stability/study.h"
#include "base/options.h"
#include "numeric/sort.h"

#include <fuzzydde/stability.h>
#include <stdlib.h>
#include <string.h>

/* Levels closer than this are one. */
static const double SAME_LEVEL = 1e-9;

struct fdde_stability {
    double possibilities[FDI_EVENT_COUNT], within[FDI_EVENT_COUNT];
    char pole[FDI_MESSAGE_SIZE]; /* why there are no numbers, or empty */
    fdde_number *dominant;
    fdde_number **states;
    size_t state_count;
    bool converged;
};

static fdde_number **slot_of(fdde_stability *result, size_t output)
{
    return output == FDI_OUTPUT_GROWTH ? &result->dominant
                                       : &result->states[output - FDI_OUTPUT_STATES];
}

/* The study leaves out the neutral roots, and a map's growth is its spectral radius less 1. */
static double reported(const fdi_study *study, size_t output, double value)
{
    const fdi_linear_system *linear = &study->branch.steady.linear;
    if (output != FDI_OUTPUT_GROWTH)
        return value;
    return (linear->neutral_count > 0 ? fmax(value, 0) : value) + linear->is_discrete;
}

static fdde_status make_crisp(const fdi_study *study, fdde_stability *result)
{
    double growth = study->merits[FDI_WITNESS_COUNT - 1];
    FDI_TRY(fdde_number_crisp(reported(study, FDI_OUTPUT_GROWTH, growth), &result->dominant));
    for (size_t i = 0; i < result->state_count; i++)
        FDI_TRY(fdde_number_crisp(study->branch.equilibrium->points[i], &result->states[i]));
    return FDDE_OK;
}

/*
 * The levels of the events are added, so that the fuzzy growth crosses 0 just where they say; and
 * levels just above, at which the events must then be missing.
 */
static double *choose_levels(fdi_study *study, size_t *count)
{
    const fdde_options *options = study->options;
    size_t steps = study->dimension == 1 ? 200 : study->dimension == 2 ? 20 : 10;
    *count = options->levels ? options->level_count : steps + 1;
    double *levels = fdi_arena_allocate(&study->branch.steady.arena,
                                        *count + (size_t)2 * FDI_EVENT_COUNT, 3 * sizeof *levels);
    for (size_t k = 0; levels && k < *count; k++)
        levels[k] = options->levels ? options->levels[k] : (double)k / (double)steps;
    for (size_t event = 0; levels && event < FDI_EVENT_COUNT; event++) {
        fdi_sorted_insert(levels, count, study->merits[event], SAME_LEVEL);
        if (study->merits[event] >= 0)
            fdi_sorted_insert(levels, count, study->merits[event] + FDI_GRADE_TOLERANCE,
                              SAME_LEVEL);
    }
    return levels;
}

static fdde_status make_numbers(fdi_study *study, fdde_stability *result)
{
    size_t count = 0, outputs = FDI_OUTPUT_STATES + result->state_count;
    double *levels = choose_levels(study, &count);
    if (!levels)
        return FDDE_ERROR_MEMORY;
    double *lows = levels + count, *highs = lows + count;
    FDI_AUTO(fdi_ranges) ranges = {0};
    FDI_TRY(fdi_study_search(study, levels, count, outputs, &ranges));
    for (size_t output = 0; output < outputs; output++) {
        for (size_t level = 0; level < count; level++) {
            lows[level] = reported(study, output,
                                   ranges.ends[fdi_ranges_index(&ranges, level, FDI_LOW, output)]);
            highs[level] = reported(
                study, output, ranges.ends[fdi_ranges_index(&ranges, level, FDI_HIGH, output)]);
        }
        if (output == FDI_OUTPUT_SHORTFALL)
            continue;
        fdde_number_free(*slot_of(result, output));
        FDI_TRY(fdde_number_from_cuts(levels, lows, highs, count, slot_of(result, output)));
    }
    return FDDE_OK;
}

static fdde_status make_numbers_if_bounded(fdi_study *study, fdde_stability *result)
{
    fdde_status status = study->pole[0] ? FDDE_OK : make_numbers(study, result);
    return status == FDDE_ERROR_BLOW_UP && study->pole[0] ? FDDE_OK : status;
}

/* The search for the numbers also confirms the grades, unless it finds higher ones. */
static fdde_status make_fuzzy(fdi_study *study, fdde_stability *result)
{
    double first[FDI_EVENT_COUNT];
    FDI_TRY(fdi_study_explore(study));
    memcpy(first, study->merits, sizeof first);
    FDI_TRY(make_numbers_if_bounded(study, result));
    FDI_TRY(fdi_study_raise(study));
    for (fdi_stability_event event = 0; event < FDI_EVENT_COUNT; event++)
        if (study->merits[event] > fmax(first[event], 0) + FDI_GRADE_TOLERANCE)
            return make_numbers_if_bounded(study, result);
    return FDDE_OK;
}

static fdde_status analyse(fdi_study *study, const fdde_equilibrium *equilibrium,
                           const fdde_options *options, fdde_stability *result)
{
    FDI_TRY(fdi_study_open(study, equilibrium, options));
    result->states = fdi_allocate(equilibrium->model->visible_state_count, sizeof(fdde_number *));
    if (!result->states)
        return FDDE_ERROR_MEMORY;
    result->state_count = equilibrium->model->visible_state_count;
    FDI_TRY(study->dimension == 0 ? make_crisp(study, result) : make_fuzzy(study, result));
    for (size_t event = 0; event < FDI_EVENT_COUNT; event++)
        result->possibilities[event] = result->within[event] = fmax(study->merits[event], 0);
    if (study->branch.steady.linear.neutral_count > 0) {
        result->possibilities[FDI_EVENT_STABLE] = 0;
        result->possibilities[FDI_EVENT_NOT_STABLE] = 1;
    }
    memcpy(result->pole, study->pole, sizeof result->pole);
    result->converged = study->converged;
    study->progress.to = 1;
    return fdi_progress_report(&study->progress, 1);
}

fdde_status fdde_stability_new(const fdde_equilibrium *equilibrium, const fdde_options *options,
                               fdde_stability **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(equilibrium);
    fdde_stability *result = fdi_allocate(1, sizeof *result);
    if (!result)
        return FDDE_ERROR_MEMORY;
    fdi_study study;
    fdde_status status = analyse(&study, equilibrium, options, result);
    fdi_branch_close(&study.branch);
    return FDI_HAND_OVER(status, result, fdde_stability_free, out);
}

void fdde_stability_free(fdde_stability *stability)
{
    if (!stability)
        return;
    for (size_t i = 0; i < stability->state_count; i++)
        fdde_number_free(stability->states[i]);
    fdde_number_free(stability->dominant);
    free(stability->states);
    free(stability);
}

static fdde_status possibility_of(const double *of, fdde_verdict verdict, double *possibility)
{
    FDI_TRY(fdi_check_choice("fdde_verdict", (int)verdict, FDDE_VERDICT_UNSTABLE));
    /* A cut is connected, so one that reaches both sides of the boundary holds a point on it. */
    *possibility = verdict == FDDE_VERDICT_STABLE ? of[FDI_EVENT_STABLE]
                   : verdict == FDDE_VERDICT_UNSTABLE
                       ? of[FDI_EVENT_UNSTABLE]
                       : fmin(of[FDI_EVENT_NOT_STABLE], of[FDI_EVENT_NOT_UNSTABLE]);
    return FDDE_OK;
}

static fdde_status necessity_of(const double *of, fdde_verdict verdict, double *necessity)
{
    FDI_TRY(fdi_check_choice("fdde_verdict", (int)verdict, FDDE_VERDICT_UNSTABLE));
    double otherwise = verdict == FDDE_VERDICT_STABLE ? of[FDI_EVENT_NOT_STABLE]
                       : verdict == FDDE_VERDICT_UNSTABLE
                           ? of[FDI_EVENT_NOT_UNSTABLE]
                           : fmax(of[FDI_EVENT_STABLE], of[FDI_EVENT_UNSTABLE]);
    *necessity = 1 - fmax(otherwise, of[FDI_EVENT_ABSENT]);
    return FDDE_OK;
}

fdde_status fdde_stability_possibility(const fdde_stability *stability, fdde_verdict verdict,
                                       double *possibility)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(stability);
    FDI_REQUIRE(possibility);
    return possibility_of(stability->possibilities, verdict, possibility);
}

fdde_status fdde_stability_necessity(const fdde_stability *stability, fdde_verdict verdict,
                                     double *necessity)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(stability);
    FDI_REQUIRE(necessity);
    return necessity_of(stability->possibilities, verdict, necessity);
}

fdde_status fdde_stability_possibility_within(const fdde_stability *stability, fdde_verdict verdict,
                                              double *possibility)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(stability);
    FDI_REQUIRE(possibility);
    return possibility_of(stability->within, verdict, possibility);
}

fdde_status fdde_stability_necessity_within(const fdde_stability *stability, fdde_verdict verdict,
                                            double *necessity)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(stability);
    FDI_REQUIRE(necessity);
    return necessity_of(stability->within, verdict, necessity);
}

fdde_status fdde_stability_existence(const fdde_stability *stability, double *necessity)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(stability);
    FDI_REQUIRE(necessity);
    *necessity = 1 - stability->possibilities[FDI_EVENT_ABSENT];
    return FDDE_OK;
}

static fdde_status check_bounded(const fdde_stability *stability)
{
    if (!stability->pole[0])
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_BLOW_UP,
                    "%s; so it has grades but no fuzzy numbers: narrow the inputs, or ask that "
                    "states stay non-negative",
                    stability->pole);
}

fdde_status fdde_stability_state(const fdde_stability *stability, size_t state, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(stability);
    FDI_TRY(fdi_check_item("state", state, "the model", stability->state_count));
    FDI_TRY(check_bounded(stability));
    return fdde_number_copy(stability->states[state], out);
}

fdde_status fdde_stability_dominant(const fdde_stability *stability, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(stability);
    FDI_TRY(check_bounded(stability));
    return fdde_number_copy(stability->dominant, out);
}

int fdde_stability_converged(const fdde_stability *stability)
{
    return stability && stability->converged;
}
