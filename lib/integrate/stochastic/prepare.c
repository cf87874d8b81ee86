/* Turns equations with noise into each state's increment over a step. */
#include "base/decimal.h"
#include "integrate/stochastic/scheme.h"
#include "model/compile/algebra.h"
#include "model/compile/derivative.h"
#include "model/compile/rewrite.h"

#include <stdlib.h>
#include <string.h>

static const double SHORTEST_STEP = 1e-30, LONGEST_SPAN = 1e30;

static fdde_status set_clock(fdi_problem *problem, fdi_noises *noises)
{
    double step = problem->options.step, end = fdi_problem_end_time(problem);
    FDI_TRY(fdi_check_within("the time from the start", end - problem->model->start_time, 0,
                             LONGEST_SPAN));
    problem->options.rtol = fdi_noise_rtol(&problem->options);
    noises->unit = 1;
    double longest = step > 0 ? step : problem->options.max_step;
    FDI_TRY(fdi_problem_check_steps(problem, longest));
    if (longest < fmax(SHORTEST_STEP, 64 * fdi_sde_slack(problem, end)))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "a step of %s is too short to tell times apart near t = %s",
                        fdi_decimal_of(longest).text, fdi_decimal_of(end).text);
    if (step > 0) {
        FDI_TRY(fdi_check_within("the step", step, 0, LONGEST_SPAN));
        noises->size = ldexp(1, ilogb(step));
        noises->unit = step / noises->size;
    }
    return FDDE_OK;
}

/* The noise terms are lowered as further equations, whose delays and switches count alike. */
static fdde_status lower_with_noises(fdi_problem *problem, const fdi_ref *observed, size_t count)
{
    const fdde_model *model = problem->model;
    fdde_model extended = {.graph = model->graph,
                           .start_time = model->start_time,
                           .state_count = model->state_count,
                           .jumps = model->jumps,
                           .jump_count = model->jump_count,
                           .functions = model->functions,
                           .function_count = model->function_count};
    extended.states =
        fdi_arena_allocate(&problem->arena, model->state_count + count, sizeof(fdi_state));
    if (!extended.states)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < model->state_count; i++) {
        fdi_state state = extended.states[i] = model->states[i];
        state.equation = state.noise;
        if (state.noise != FDI_NONE)
            extended.states[extended.state_count++] = state;
    }
    problem->model = &extended;
    fdde_status status = fdi_problem_lower(problem, observed);
    problem->model = model;
    return status;
}

/* A rough path crosses a threshold too often to stop there, so no condition is held. */
static fdi_ref without_holding(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    if (node->op == FDI_OP_VARIABLE &&
        (node->index == FDI_ROW_STEP_FROM || node->index == FDI_ROW_STEP_TO))
        return fdi_graph_leaf(context, FDI_OP_TIME, 0);
    return node->op == FDI_OP_HELD ? node->operands[1] : FDI_NONE;
}

static fdde_status release_conditions(fdi_problem *problem, size_t equations)
{
    fdi_graph *graph = &problem->graph;
    FDI_TRY(fdi_rewrite(graph, graph, problem->rhs, equations, without_holding, graph));
    for (size_t i = 0; i < problem->remembered.count; i++)
        FDI_TRY(fdi_rewrite(graph, graph, &problem->remembered.items[i].history, 1, without_holding,
                            graph));
    return FDDE_OK;
}

static fdde_status find_delayed_noise(fdi_problem *problem, fdi_noises *noises)
{
    const fdde_model *model = problem->model;
    bool *used = fdi_reachable(&problem->graph, problem->rhs + model->state_count, noises->count);
    if (!used)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < problem->graph.count; i++) {
        const fdi_node *node = &problem->graph.nodes[i];
        if (!used[i] || node->op != FDI_OP_LOOKUP)
            continue;
        fdi_lookup lookup = problem->lookups.items[node->index / FDI_ASPECTS];
        noises->delays_noise[lookup.delay] |=
            model->states[problem->remembered.items[lookup.slot].state].noise != FDI_NONE;
    }
    free(used);
    return FDDE_OK;
}

static fdde_status differentiate_noise(fdi_problem *problem, uint32_t state, size_t noise)
{
    fdi_differentiation by_state = {&problem->graph, problem->model->functions,
                                    .variable =
                                        fdi_graph_leaf(&problem->graph, FDI_OP_STATE, state)};
    return fdi_differentiate(&by_state, &problem->rhs[problem->model->state_count + noise], 1,
                             &problem->noises->derivatives[noise]);
}

/* g g' / 2 for the noise term g, or FDI_NONE if that is 0. */
static fdi_ref correction_of(fdi_graph *graph, fdi_ref noise, fdi_ref derivative)
{
    if (fdi_is_constant(graph, derivative, 0))
        return FDI_NONE;
    fdi_ref half = fdi_sparse_product(graph, fdi_graph_constant(graph, 0.5), derivative);
    fdi_ref correction = fdi_sparse_product(graph, half, noise);
    if (!(fdi_uses(graph, derivative) & FDI_CHANGES_IN_TIME))
        return correction;
    /* Where a square root vanishes its derivative is infinite. */
    return fdi_build(graph, FDI_OP_IF, noise, correction, fdi_graph_constant(graph, 0));
}

/*
 * With c = g g' / 2, Stratonovich's drift is Ito's minus c. Euler's method solves Ito's form. The
 * others solve Stratonovich's: Milstein's by adding c dW^2, and the rest through their stages.
 * A noise term that is held needs no correction, and the step multiplies the change of W by it.
 */
static fdi_ref increment_of(fdi_problem *problem, fdde_method method, uint32_t state, size_t noise)
{
    fdi_graph *graph = &problem->graph;
    uint32_t step_row = problem->noises->step_row;
    fdi_ref step = fdi_graph_leaf(graph, FDI_OP_VARIABLE, step_row), drift = problem->rhs[state];
    if (problem->model->states[state].noise == FDI_NONE)
        return fdi_sparse_product(graph, drift, step);
    fdi_ref change = fdi_graph_leaf(graph, FDI_OP_VARIABLE, step_row + 1 + (uint32_t)noise);
    if (problem->noises->holds_terms)
        return fdi_sparse_sum(graph, fdi_sparse_product(graph, drift, step), change);
    fdi_ref factor = problem->rhs[problem->model->state_count + noise];
    bool is_ito = problem->options.calculus == FDDE_CALCULUS_ITO,
         converts = is_ito != (method == FDDE_METHOD_EULER);
    fdi_ref correction = correction_of(graph, factor, problem->noises->derivatives[noise]);
    if (converts && correction != FDI_NONE)
        drift = fdi_build_binary(graph, is_ito ? FDI_OP_SUBTRACT : FDI_OP_ADD, drift, correction);
    if (method == FDDE_METHOD_MILSTEIN)
        factor = fdi_sparse_sum(graph, factor, fdi_sparse_product(graph, correction, change));
    fdi_ref drifted = fdi_sparse_product(graph, drift, step);
    return fdi_sparse_sum(graph, drifted, fdi_sparse_product(graph, factor, change));
}

static fdde_status build_increments(fdi_problem *problem, fdi_noises *noises, fdde_method method)
{
    const fdde_model *model = problem->model;
    noises->step_row = (uint32_t)problem->row_count;
    problem->row_count += 1 + noises->count;
    noises->increments = fdi_arena_allocate(&problem->arena, model->state_count, sizeof(fdi_ref));
    noises->derivatives = fdi_arena_allocate(&problem->arena, noises->count, sizeof(fdi_ref));
    noises->delays_noise = fdi_arena_allocate(&problem->arena, problem->delays.count, sizeof(bool));
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (uint32_t i = 0, noise = 0; i < model->state_count; i++) {
        if (model->states[i].noise != FDI_NONE)
            FDI_TRY(differentiate_noise(problem, i, noise));
        noises->increments[i] = increment_of(problem, method, i, noise);
        FDI_TRY(problem->graph.status);
        noises->uses_time |=
            (fdi_uses(&problem->graph, noises->increments[i]) & FDI_USES_TIME) != 0;
        noise += model->states[i].noise != FDI_NONE;
    }
    for (size_t i = 0; noises->holds_terms && i < noises->count; i++)
        noises->uses_time |=
            (fdi_uses(&problem->graph, problem->rhs[model->state_count + i]) & FDI_USES_TIME) != 0;
    return find_delayed_noise(problem, noises);
}

fdde_status fdi_sde_prepare(fdi_problem *problem, const fdi_ref *observed)
{
    const fdde_model *model = problem->model;
    if (problem->peak_count)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the peak of %s cannot be found on paths with noise, where it lies between "
                        "the steps: take the largest value at close output times instead",
                        problem->names[problem->output_count]);
    fdi_noises *noises = fdi_arena_allocate(&problem->arena, 1, sizeof *noises);
    if (!noises)
        return FDDE_ERROR_MEMORY;
    problem->noises = noises;
    for (size_t i = 0; i < model->state_count; i++)
        noises->count += model->states[i].noise != FDI_NONE;
    if (noises->count > FDI_MAX_NOISES)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "up to %d states may have noise, but %zu do",
                        FDI_MAX_NOISES, noises->count);
    fdde_method method = FDDE_METHOD_AUTO;
    FDI_TRY(fdi_scheme_choose(model, &problem->options, &method, &noises->holds_terms));
    noises->scheme = fdi_scheme_of(method);
    noises->first_jump_time = model->state_count + noises->count;
    FDI_TRY(set_clock(problem, noises));
    FDI_TRY(lower_with_noises(problem, observed, noises->count));
    if (problem->has_varying_delay)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "equations with noise take only constant delays, of the form x(t - tau)");
    FDI_TRY(release_conditions(problem, model->state_count + noises->count));
    return build_increments(problem, noises, method);
}
