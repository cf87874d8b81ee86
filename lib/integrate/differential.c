/* The driver of ordinary and delay differential equations, whose steps are in kernel/. */
#include "integrate/driver.h"
#include "integrate/kernel/block.h"

#include <math.h>

/* The stiff method's dense matrix is then 8 MB for each lane. */
enum {
    MAX_STIFF_STATES = 1000
};
/* How many breakpoints one discontinuity may spawn through sums of delays. */
enum {
    MAX_DESCENDANTS = 2000,
    MIN_TRACKED_ORDER = 2
};

/* A step over a kink that was not located can err by hundreds of times its estimate. */
static void allow_for_hidden_kinks(fdi_problem *problem)
{
    const double margin = 100, tightest = 1e-13;
    fdde_options *options = &problem->options;
    for (size_t i = 0; i < problem->model->function_count; i++) {
        if (problem->model->functions[i].hides_kinks && options->rtol > tightest) {
            double share = fmax(1 / margin, tightest / options->rtol);
            options->rtol *= share;
            options->atol *= options->atol > 0 ? share : 1;
            return;
        }
    }
}

/* Steps follow the states. Where there is none, nothing else keeps a step from leaping a peak. */
static void limit_steps_without_states(fdi_problem *problem)
{
    const double steps = 1000, span = fdi_problem_end_time(problem) - problem->model->start_time;
    if (problem->model->state_count == 0 && problem->peak_count > 0 && span > 0)
        problem->options.max_step = fmin(problem->options.max_step, span / steps);
}

/*
 * A collocation polynomial's derivative interpolates the equations, so reading it back amplifies
 * nothing. That of DOP853 does, and diverges where a step is longer than a neutral delay.
 */
static void choose_for_neutral(fdi_problem *problem)
{
    if (problem->model->first_past_derivative.text && problem->options.method == FDDE_METHOD_AUTO)
        problem->options.method =
            problem->model->state_count <= MAX_STIFF_STATES ? FDDE_METHOD_RADAU : FDDE_METHOD_TSIT5;
}

static fdde_status set_method(fdi_problem *problem)
{
    const fdde_options *options = &problem->options;
    size_t states = problem->model->state_count;
    if (options->method == FDDE_METHOD_MILSTEIN)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "the method milstein is for models with noise");
    allow_for_hidden_kinks(problem);
    limit_steps_without_states(problem);
    if (options->step == 0)
        choose_for_neutral(problem);
    FDI_TRY(fdi_method_choose(options, &problem->method));
    problem->steady_share = fmax(0.01, 1e-14 / options->rtol);
    problem->stiff_method = states <= MAX_STIFF_STATES ? fdi_method_for_stiffness(options) : NULL;
    if (fdi_method_is_stiff(problem->method) && !problem->stiff_method)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "%s takes up to %d states, but the model has %zu",
                        problem->method->name, MAX_STIFF_STATES, states);
    return options->step > 0 ? fdi_problem_check_steps(problem, options->step) : FDDE_OK;
}

/*
 * Among kinks the error of a step goes with its square. So at a tight tolerance it takes more steps
 * to pass over a network's echoes than to end on each.
 */
static bool can_afford_echoes(const fdi_problem *problem)
{
    double steps_over =
        fdi_method_is_fixed(problem->method) ? 0 : 0.1 / sqrt(problem->options.rtol);
    return problem->method->order > FDI_ORDER_KINK &&
           (double)problem->driving_delays <= fmax(FDI_MOST_ECHOES, steps_over);
}

/* With many delays, the error control is left to find the smoother discontinuities. */
static int choose_tracked_order(const fdi_problem *problem)
{
    if (fdi_problem_is_network(problem))
        return FDI_ORDER_KINK;
    double delays = 0, descendants = 1;
    for (size_t i = 0; i < problem->delays.count; i++)
        delays += problem->delays.items[i].drives;
    for (int order = 1; order <= problem->method->order; order++) {
        descendants *= (delays + order) / order;
        if (descendants > MAX_DESCENDANTS && order > MIN_TRACKED_ORDER &&
            !fdi_method_is_fixed(problem->method))
            return order - 1;
    }
    return problem->method->order;
}

static fdde_status prepare(fdi_problem *problem, const fdi_ref *observed)
{
    FDI_TRY(set_method(problem));
    FDI_TRY(fdi_problem_lower(problem, observed));
    problem->tracked_order = choose_tracked_order(problem);
    problem->echoes_switches = can_afford_echoes(problem);
    if ((problem->neutral_states.count || problem->integrals.count) &&
        problem->tracked_order <= FDI_ORDER_KINK)
        problem->tracked_order = FDI_ORDER_KINK + 1;
    /* It would need the exact rate at which each integral changes. */
    if (problem->method->id == FDDE_METHOD_RODAS4 && problem->integrals.count)
        return fdi_model_refuse_integral(problem->model, "the method rodas4");
    return fdi_problem_plan_stages(problem);
}

static fdde_status open_block(const fdi_problem *problem, size_t stride, void **workspace)
{
    fdi_block *block = NULL;
    fdde_status status = fdi_block_new(problem, stride, &block);
    *workspace = block;
    return status;
}

static void close_block(void *workspace)
{
    fdi_block_free(workspace);
}

static fdde_status drive(void *workspace, fdde_cpu level, fdi_batch *batch, size_t worker,
                         fdi_team *team)
{
    static fdi_drive_fn *const KERNELS[] = {FDI_EACH_LEVEL(fdi_drive)};
    fdi_block *block = workspace;
    block->batch = batch;
    block->evaluations = 0;
    fdde_status status = KERNELS[level](block, worker, team);
    batch->evaluations += block->evaluations;
    return status;
}

const fdi_driver fdi_differential_driver = {prepare, open_block, close_block, drive,
                                            .most_lanes = FDI_USUAL_LANES};
