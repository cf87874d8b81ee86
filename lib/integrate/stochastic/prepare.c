/* Makes a model with noise ready for its driver. */
#include "base/decimal.h"
#include "integrate/stochastic/increments.h"
#include "integrate/stochastic/scheme.h"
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
    FDI_TRY(fdi_model_refuse_neutral(model, "a model with noise"));
    FDI_TRY(fdi_model_refuse_integral(model, "a model with noise"));
    fdde_model extended = {.graph = model->graph,
                           .start_time = model->start_time,
                           .state_count = model->state_count,
                           .events = model->events,
                           .event_count = model->event_count,
                           .noise_terms = model->noise_terms,
                           .noise_term_count = model->noise_term_count,
                           .jumps = model->jumps,
                           .jump_count = model->jump_count,
                           .functions = model->functions,
                           .function_count = model->function_count};
    extended.states =
        fdi_arena_allocate(&problem->arena, model->state_count + count, sizeof(fdi_state));
    if (!extended.states)
        return FDDE_ERROR_MEMORY;
    memcpy(extended.states, model->states, model->state_count * sizeof(fdi_state));
    for (size_t i = 0; i < count; i++) {
        fdi_state *added = &extended.states[extended.state_count++];
        *added = model->states[model->noise_terms[i].state];
        added->equation = model->noise_terms[i].factor;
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
    /* A lookup counts back from the time of the stage, and needs no time of its own. */
    if (node->op == FDI_OP_LOOKUP)
        return fdi_graph_add(context, FDI_OP_LOOKUP, node->index,
                             fdi_graph_leaf(context, FDI_OP_TIME, 0), FDI_NONE, FDI_NONE);
    return node->op == FDI_OP_HELD ? node->operands[1] : FDI_NONE;
}

static fdde_status release_conditions(fdi_problem *problem, size_t equations)
{
    fdi_graph *graph = &problem->graph;
    FDI_TRY(fdi_rewrite(graph, graph, problem->rhs, equations, without_holding, graph));
    size_t gaps = 3 * problem->triggers->comparisons.count;
    if (gaps > 0)
        FDI_TRY(fdi_rewrite(graph, graph, problem->triggers->gaps, gaps, without_holding, graph));
    size_t count = problem->remembered.count;
    fdi_ref *histories = fdi_arena_allocate(&problem->arena, count, sizeof *histories);
    if (!histories)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        histories[i] = problem->remembered.items[i].history;
    FDI_TRY(fdi_rewrite(graph, graph, histories, count, without_holding, graph));
    for (size_t i = 0; i < count; i++)
        problem->remembered.items[i].history = histories[i];
    return FDDE_OK;
}

static fdde_status find_delayed_noise(fdi_problem *problem, fdi_noises *noises)
{
    const fdde_model *model = problem->model;
    noises->delays_noise = fdi_arena_allocate(&problem->arena, problem->delays.count, sizeof(bool));
    bool *has_noise = fdi_arena_allocate(&problem->arena, model->state_count, sizeof(bool));
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < noises->term_count; i++)
        has_noise[model->noise_terms[i].state] = true;
    bool *used =
        fdi_reachable(&problem->graph, problem->rhs + model->state_count, noises->term_count);
    if (!used)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < problem->graph.count; i++) {
        const fdi_node *node = &problem->graph.nodes[i];
        if (!used[i] || node->op != FDI_OP_LOOKUP)
            continue;
        fdi_lookup lookup = problem->lookups.items[node->index / FDI_ASPECTS];
        noises->delays_noise[lookup.delay] |=
            has_noise[problem->remembered.items[lookup.slot].state];
    }
    free(used);
    return FDDE_OK;
}

static fdi_ref supply_lookup(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    fdi_problem *problem = context;
    if (node->op != FDI_OP_LOOKUP)
        return FDI_NONE;
    return fdi_graph_leaf(&problem->graph, FDI_OP_VARIABLE,
                          (uint32_t)problem->row_count + node->index / FDI_ASPECTS);
}

static fdde_status plan_packing(fdi_problem *problem, fdi_noises *noises)
{
    size_t states = problem->model->state_count;
    if (!fdi_problem_is_network(problem))
        return FDDE_OK;
    noises->packed_increments =
        fdi_arena_duplicate(&problem->arena, noises->increments, states, sizeof(fdi_ref));
    if (!noises->packed_increments)
        return FDDE_ERROR_MEMORY;
    return fdi_rewrite(&problem->graph, &problem->graph, noises->packed_increments, states,
                       supply_lookup, problem);
}

static fdde_status count_noises(const fdde_model *model, fdi_noises *noises)
{
    noises->count = model->process_count;
    noises->term_count = model->noise_term_count;
    if (noises->count > FDI_MAX_NOISES)
        return FDI_FAIL(
            FDDE_ERROR_LIMIT,
            "up to %d states or named processes may have noise of their own, but %zu do",
            FDI_MAX_NOISES, noises->count);
    if (noises->term_count > FDI_MAX_NOISE_TERMS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a model may have up to %d noise terms, but this has %zu",
                        FDI_MAX_NOISE_TERMS, noises->term_count);
    return FDDE_OK;
}

fdde_status fdi_sde_prepare(fdi_problem *problem, const fdi_ref *observed)
{
    const fdde_model *model = problem->model;
    if (problem->peak_count && fdi_problem_asks_first_time(problem, 0))
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "'%s' has no first time on paths with noise: let an event store t in a "
                        "state instead",
                        fdi_peak_quantity(problem->names[problem->output_count]));
    if (problem->peak_count)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the peak of %s cannot be found on paths with noise, where it lies between "
                        "the steps: take the largest value at close output times instead",
                        problem->names[problem->output_count]);
    fdi_noises *noises = fdi_arena_allocate(&problem->arena, 1, sizeof *noises);
    if (!noises)
        return FDDE_ERROR_MEMORY;
    problem->noises = noises;
    FDI_TRY(count_noises(model, noises));
    fdde_method method = FDDE_METHOD_AUTO;
    FDI_TRY(fdi_scheme_choose(model, &problem->options, &method, &noises->holds_terms));
    noises->scheme = fdi_scheme_of(method);
    FDI_TRY(set_clock(problem, noises));
    FDI_TRY(lower_with_noises(problem, observed, noises->term_count));
    if (problem->has_varying_delay)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "equations with noise take only constant delays, of the form x(t - tau)");
    FDI_TRY(release_conditions(problem, model->state_count + noises->term_count));
    FDI_TRY(fdi_build_increments(problem, noises, method));
    FDI_TRY(plan_packing(problem, noises));
    return find_delayed_noise(problem, noises);
}
