/* Runs an interactive scheme with ever finer numbers, until two runs agree. */
#include "base/decimal.h"
#include "propagate/cut_boxes.h"
#include "propagate/interactive/plan.h"
#include "propagate/search/search.h"
#include "propagate/solution.h"

#include <float.h>
#include <fuzzydde/interactive.h>
#include <math.h>

enum {
    LEVEL_STEPS = 100,
    CHEAP_ENDS = 4000000, /* default levels are coarser where they would need more band ends */
    MOST_RUNS = 7
};

/* The first run's tolerance against the band tolerance, and by how much each run divides it. */
static const double FIRST_RESOLUTION = 10, REFINEMENT = 8;

typedef struct scheme_job {
    fdi_arena arena;
    fdi_scheme_plan plan;
    fdi_progress progress;
    fdde_solution *solution;
    double *scales, *shifts; /* by quantity: the largest end, and change since the run before */
} scheme_job;

static fdde_status open_solution(scheme_job *j, const fdde_joint *joint,
                                 const fdde_options *options)
{
    fdi_solution_layout layout = {.quantities = j->plan.names,
                                  .quantity_count = j->plan.quantity_count,
                                  .time_count = fdi_size_sum(j->plan.steps, 1),
                                  .levels = options->levels,
                                  .level_count = options->level_count};
    size_t ends = fdi_size_product(fdi_layout_output_count(&layout), 2);
    if (!layout.levels) {
        size_t steps = LEVEL_STEPS;
        while (steps > 10 && (fdi_size_product(ends, steps) > CHEAP_ENDS || LEVEL_STEPS % steps))
            steps -= 10;
        /* Under a t-norm, tiny levels are very costly to follow. */
        double lowest = fdi_joint_is_tnorm(joint) ? 1 : fdi_lowest_input_level(j->plan.model);
        layout.levels = fdi_default_levels(&j->arena, steps, lowest, &layout.level_count);
    }
    if (fdi_size_product(ends, layout.level_count) > FDI_MAX_BAND_ENDS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "%zu steps at %zu levels give more than %d band ends",
                        j->plan.steps, layout.level_count, FDI_MAX_BAND_ENDS);
    double *times = fdi_arena_allocate(&j->arena, layout.time_count, sizeof *times);
    j->scales = fdi_arena_allocate(&j->arena, layout.quantity_count, sizeof(double));
    j->shifts = fdi_arena_allocate(&j->arena, layout.quantity_count, sizeof(double));
    if (j->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < layout.time_count; i++)
        times[i] = fdi_scheme_plan_time(&j->plan, (double)i);
    layout.times = times;
    return fdi_solution_new(&layout, NULL, &j->solution);
}

static fdde_status record(void *context, size_t steps, size_t quantity, const fdi_value *value)
{
    scheme_job *j = context;
    const fdi_solution_layout *layout = &j->solution->layout;
    fdi_ranges *ranges = &j->solution->ranges;
    size_t output = steps * layout->quantity_count + quantity;
    double nested[] = {INFINITY, -INFINITY}, shifts[] = {0, 0};
    for (size_t level = layout->level_count; level-- > 0;) {
        double cut[FDI_SIDES];
        fdi_value_cut(value, layout->levels[level], cut);
        fdi_range_include(nested, cut[FDI_LOW]);
        fdi_range_include(nested, cut[FDI_HIGH]);
        for (fdi_side side = FDI_LOW; side <= FDI_HIGH; side++) {
            double *end = &ranges->ends[fdi_ranges_index(ranges, level, side, output)];
            fdi_range_include(shifts, nested[side] - *end);
            *end = nested[side];
        }
    }
    j->scales[quantity] = fmax(j->scales[quantity], fmax(-nested[FDI_LOW], nested[FDI_HIGH]));
    j->shifts[quantity] = fmax(j->shifts[quantity], fmax(-shifts[FDI_LOW], shifts[FDI_HIGH]));
    return fdi_progress_report(&j->progress, (double)steps / (double)layout->time_count);
}

static fdde_status run_once(scheme_job *j, const fdde_joint *joint, int run, double tolerance)
{
    for (size_t i = 0; i < j->plan.quantity_count; i++)
        j->scales[i] = j->shifts[i] = 0;
    j->progress.from = j->progress.to;
    j->progress.to += (1 - j->progress.to) * (run == 0 ? 0.2 : 0.5);
    const fdi_solution_layout *layout = &j->solution->layout;
    FDI_AUTO(fdi_breaks) pins = {0};
    for (size_t i = 0; i < layout->level_count; i++)
        FDI_TRY(fdi_breaks_add(&pins, layout->levels[i]));
    /* More even levels in each run expose errors that are too small for any one step to notice. */
    for (size_t i = 0, steps = (size_t)LEVEL_STEPS << run; i <= steps; i++)
        FDI_TRY(fdi_breaks_add(&pins, (double)i / (double)steps));
    fdi_breaks_sort(&pins);
    fdi_calculator calculator = {joint, {tolerance, pins.items, pins.count}};
    return fdi_scheme_run(&j->plan, &calculator, record, j);
}

/* An output that cancels to nearly nothing, as S + I - 10 does, is measured against the states. */
static double relative_shift(const scheme_job *j, double tolerance)
{
    double state_scale = 0, worst = 0;
    for (size_t i = 0; i < j->plan.quantity_count; i++) {
        bool is_state = i < j->plan.model->visible_state_count;
        state_scale = is_state ? fmax(state_scale, j->scales[i]) : state_scale;
        bool is_noise = !is_state && j->scales[i] < tolerance * state_scale &&
                        j->shifts[i] > 0.01 * j->scales[i];
        worst = fmax(worst, j->shifts[i] / fmax(is_noise ? state_scale : j->scales[i], DBL_MIN));
    }
    return worst;
}

static fdde_status solve(scheme_job *j, const fdde_joint *joint, const fdde_options *options)
{
    FDI_TRY(open_solution(j, joint, options));
    fdde_solution *solution = j->solution;
    double tolerance = options->band_tolerance, resolution = FIRST_RESOLUTION * tolerance;
    for (int run = 0; run < MOST_RUNS && !solution->converged; run++) {
        FDI_TRY(run_once(j, joint, run, resolution));
        resolution /= REFINEMENT;
        solution->error = relative_shift(j, tolerance);
        solution->converged = run > 0 && solution->error <= tolerance;
    }
    if (!solution->converged && !options->best_effort)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "the band tolerance %s was not met, because the scheme magnifies small "
                        "errors in its numbers to about %.2g: take fewer steps, raise the "
                        "tolerance, or accept the best effort",
                        fdi_decimal_of(tolerance).text, solution->error);
    j->progress.to = 1;
    return fdi_progress_report(&j->progress, 1);
}

fdde_status fdde_solve_interactive(const fdde_model *model, double step, size_t steps,
                                   const fdde_joint *joint, const fdde_options *options,
                                   fdde_solution **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    FDI_REQUIRE(joint);
    if (joint->kind == FDDE_JOINT_LINEAR)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "an interactive scheme cannot use a linear joint, as one line does not fit "
                        "the operands of every operation: solve under a joint of the inputs");
    options = fdi_options_or_defaults(options);
    scheme_job j = {.progress = fdi_progress_begin(options)};
    j.progress.to = 0;
    fdde_status status = fdi_scheme_plan_make(&j.plan, model, step, steps, options, &j.arena);
    if (status == FDDE_OK)
        status = solve(&j, joint, options);
    fdi_arena_release(&j.arena);
    return FDI_HAND_OVER(status, j.solution, fdde_solution_free, out);
}
