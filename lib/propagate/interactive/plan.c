#include "propagate/interactive/plan.h"

#include "base/decimal.h"
#include "model/compile/affine.h"
#include "model/compile/algebra.h"
#include "model/compile/rewrite.h"
#include "propagate/interactive/evaluator.h"
#include "propagate/response.h"

#include <math.h>

#define REFUSE(...) FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "an interactive scheme " __VA_ARGS__)

static fdde_status choose_method(fdi_scheme_plan *plan, const fdde_options *options)
{
    fdde_method method = options->method == FDDE_METHOD_AUTO ? FDDE_METHOD_EULER : options->method;
    plan->tableau = fdi_fixed_step_tableau(method);
    if (!plan->tableau)
        return REFUSE("has a fixed step: pick euler, heun, rk3, ralston3 or rk4");
    if (plan->model->is_discrete && (plan->step != 1 || method != FDDE_METHOD_EULER))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "a difference equation takes a step of 1 and no method, but the step is %s",
                        fdi_decimal_of(plan->step).text);
    plan->stages = (size_t)plan->tableau->result_stage;
    return FDDE_OK;
}

static fdde_status check_run(const fdi_scheme_plan *plan, const fdde_options *options)
{
    FDI_TRY(fdi_model_refuse_neutral(plan->model, "an interactive scheme"));
    FDI_TRY(fdi_model_refuse_integral(plan->model, "an interactive scheme"));
    FDI_TRY(fdi_check_positive("the step", plan->step));
    if (plan->steps > options->step_limit)
        return FDI_FAIL(FDDE_ERROR_STEP_LIMIT, "%zu steps are more than the step limit of %zu",
                        plan->steps, options->step_limit);
    double end = fdi_scheme_plan_time(plan, (double)plan->steps);
    FDI_TRY(fdi_check_finite("the last time", end));
    if (plan->model->kind == FDDE_EQUATION_STOCHASTIC)
        return REFUSE("has no meaning for a model with noise");
    if (options->peaks.count > 0)
        return REFUSE("has no trajectories, and so no %s of '%s'",
                      fdi_first_time_condition(options->peaks.items[0]) ? "first time" : "peak",
                      fdi_peak_quantity(options->peaks.items[0]));
    return FDDE_OK;
}

static fdde_status find_quantities(fdi_scheme_plan *plan, const fdde_options *options)
{
    const fdde_model *model = plan->model;
    for (size_t i = 0, states = model->visible_state_count; i < plan->quantity_count; i++) {
        plan->names[i] = i < states ? model->states[i].name : options->outputs.items[i - states];
        if (i < states)
            plan->quantities[i] = model->states[i].node;
        else
            FDI_TRY(fdi_model_find_quantity(model, plan->names[i], &plan->quantities[i]));
    }
    return FDDE_OK;
}

static fdde_status check_constant_delay(const fdi_graph *written, fdi_ref time, const char *name)
{
    FDI_AUTO(fdi_graph) graph = {0};
    bool is_constant = !(written->nodes[time].uses & (FDI_USES_STATE | FDI_USES_PAST)) &&
                       fdi_specialise(written, &graph, &time, 1, NULL, 0) == FDDE_OK &&
                       fdi_is_shifted_time(&graph, time);
    if (graph.status != FDDE_OK || is_constant)
        return graph.status;
    return REFUSE("needs constant delays, but '%s' is read at another time than t - constant",
                  name);
}

/* Stages lie at whole and half steps, and rounding must not move a time to one side of them. */
static double in_steps(const fdi_scheme_plan *plan, double duration)
{
    double steps = duration / plan->step, nearest = round(2 * steps) / 2;
    return fabs(steps - nearest) <= 1e-9 * fmax(fabs(steps), 1) ? nearest : steps;
}

/* The evaluator is at time 0. */
static fdde_status add_lag(fdi_scheme_plan *plan, fdi_evaluator *evaluator, fdi_ref past)
{
    const fdi_node *nodes = plan->model->graph.nodes;
    const char *name = plan->model->states[nodes[past].index].name;
    fdi_ref time = nodes[past].operands[0];
    FDI_TRY(check_constant_delay(&plan->model->graph, time, name));
    if (nodes[time].uses & FDI_USES_FUZZY)
        return REFUSE("needs crisp delays, but that of '%s' is fuzzy: use Zadeh's extension", name);
    fdi_value offset = {0};
    FDI_TRY(fdi_evaluate(evaluator, time, &offset));
    double lag = in_steps(plan, -offset.real);
    if (lag < 0)
        return FDI_FAIL(FDDE_ERROR_DELAY, "the delay of '%s' is negative: %s", name,
                        fdi_decimal_of(-offset.real).text);
    if (lag > 0 && lag < 1 && plan->stages > 1)
        return REFUSE("with several stages needs a step no longer than the delay of '%s', %s", name,
                      fdi_decimal_of(-offset.real).text);
    plan->lags[past] = lag;
    plan->longest_lag = fmax(plan->longest_lag, lag);
    return FDDE_OK;
}

static fdde_status add_jump(fdi_scheme_plan *plan, fdi_evaluator *evaluator, size_t index)
{
    const fdde_model *model = plan->model;
    const fdi_event *event = &model->events[index];
    if (event->trigger != FDI_TRIGGER_TIME || event->jump_count != 1 || event->first_jump != index)
        return REFUSE("takes only events that set one state at one time, unlike '%s'",
                      event->excerpt.text);
    const char *name = model->states[model->jumps[index].state].name;
    if (model->graph.nodes[event->time].uses & FDI_USES_FUZZY)
        return REFUSE("needs crisp times, but a jump of '%s' has a fuzzy one", name);
    fdi_value time = {0};
    FDI_TRY(fdi_evaluate(evaluator, event->time, &time));
    double steps = plan->jump_steps[index] = in_steps(plan, time.real - model->start_time);
    if (steps > 0 && steps < (double)plan->steps && steps != floor(steps))
        return REFUSE("needs jumps at the ends of steps, but that of '%s' at %s is inside one",
                      name, fdi_decimal_of(time.real).text);
    return FDDE_OK;
}

static fdde_status survey(fdi_scheme_plan *plan, fdi_evaluator *evaluator, const bool *is_used)
{
    const fdde_model *model = plan->model;
    fdi_evaluator_move(evaluator, 0, NULL);
    for (fdi_ref i = 0; i < model->graph.count; i++) {
        const fdi_node *node = &model->graph.nodes[i];
        if (is_used[i] && node->op == FDI_OP_CALL &&
            (node->uses & (FDI_USES_STATE | FDI_USES_PAST | FDI_USES_FUZZY)))
            return REFUSE("cannot see the operations inside %s: write the model as text, or the "
                          "scheme by hand with fdde_joint_add and its kin",
                          model->functions[node->index].name);
    }
    for (fdi_ref i = 0; i < model->graph.count; i++)
        if (is_used[i] && model->graph.nodes[i].op == FDI_OP_PAST)
            FDI_TRY(add_lag(plan, evaluator, i));
    for (size_t i = 0; i < model->event_count; i++)
        FDI_TRY(add_jump(plan, evaluator, i));
    return FDDE_OK;
}

fdde_status fdi_scheme_plan_make(fdi_scheme_plan *plan, const fdde_model *model, double step,
                                 size_t steps, const fdde_options *options, fdi_arena *arena)
{
    size_t nodes = model->graph.count,
           quantities = model->visible_state_count + options->outputs.count;
    *plan = (fdi_scheme_plan){.model = model,
                              .step = step,
                              .steps = steps,
                              .lags = fdi_arena_allocate(arena, nodes, sizeof(double)),
                              .jump_steps =
                                  fdi_arena_allocate(arena, model->jump_count, sizeof(double)),
                              .quantities = fdi_arena_allocate(arena, quantities, sizeof(fdi_ref)),
                              .names = fdi_arena_allocate(arena, quantities, sizeof(char *)),
                              .quantity_count = quantities};
    bool *is_used = fdi_arena_allocate(arena, nodes, sizeof *is_used);
    /* It sees only crisp values, so it holds nothing that needs closing. */
    fdi_evaluator evaluator;
    const fdi_calculator unused = {0};
    FDI_TRY(fdi_evaluator_open(&evaluator, model, &unused, arena));
    FDI_TRY(check_run(plan, options));
    FDI_TRY(choose_method(plan, options));
    FDI_TRY(find_quantities(plan, options));
    FDI_TRY(fdi_response_mark_used(model, options, is_used));
    return survey(plan, &evaluator, is_used);
}
