/* One run of an interactive Runge-Kutta scheme. */
#include "propagate/interactive/plan.h"

#include "propagate/interactive/evaluator.h"

#include <math.h>

typedef struct scheme {
    const fdi_scheme_plan *plan;
    const fdde_model *model;
    const fdi_calculator *calculator;
    fdi_evaluator present, history;

    /*
     * Rows of a value for each state. The steps that delays still reach form a ring, each with a
     * row for its start and one for each stage's right-hand sides. The last row is `trial`.
     */
    fdi_value *values, *trial;
    size_t value_count, ring_size;
    fdi_value sum, term, observed;
    bool *is_jump_done, *has_jumped;

    size_t step;
    double node; /* the part of the step at which expressions are being evaluated */
} scheme;

static fdi_value *row_of(const scheme *s, size_t step, size_t row)
{
    size_t rows = 1 + s->plan->stages;
    return s->values + (step % s->ring_size * rows + row) * s->model->state_count;
}

static fdde_status explain(const scheme *s, fdde_status status, const char *what, const char *name)
{
    if (status == FDDE_OK || status == FDDE_ERROR_MEMORY)
        return status;
    return FDI_FAIL(status, "in %s '%s' at %s = %.12g: %s", what, name,
                    s->model->is_discrete ? "n" : "t", s->present.time, fdde_last_error());
}

/* A state at the start of a step, plus `length` times the weighted stages, added from the left. */
static fdde_status advance(scheme *s, size_t step, size_t state, const double *weights,
                           double length, fdi_value *out)
{
    const fdi_calculator *calculator = s->calculator;
    fdi_value_release(&s->sum);
    for (size_t stage = 0; stage < s->plan->stages; stage++) {
        if (weights[stage] == 0)
            continue;
        FDI_TRY(fdi_value_apply(calculator, FDI_OP_MULTIPLY, &(fdi_value){.real = weights[stage]},
                                &row_of(s, step, 1 + stage)[state], &s->term));
        FDI_TRY(fdi_value_apply(calculator, FDI_OP_ADD, &s->sum, &s->term, &s->sum));
    }
    FDI_TRY(fdi_value_apply(calculator, FDI_OP_MULTIPLY, &(fdi_value){.real = length}, &s->sum,
                            &s->sum));
    return fdi_value_apply(calculator, FDI_OP_ADD, &row_of(s, step, 0)[state], &s->sum, out);
}

/* A state at a fraction of a step whose stages are known: the method's continuous extension. */
static fdde_status state_within(scheme *s, size_t step, size_t state, double fraction,
                                fdi_value *out)
{
    const fdi_tableau *tableau = s->plan->tableau;
    /* Whole factors keep the weights exact, so that a constant rate gives a straight line. */
    double whole = tableau->denominator, weights[FDI_MAX_STAGES] = {0}, squares = 0, cubes = 0;
    for (size_t stage = 1; stage < s->plan->stages; stage++) {
        double square = whole * tableau->dense[0][stage], cube = whole * tableau->dense[1][stage];
        weights[stage] = fraction * (fraction * (square + fraction * cube));
        squares += square;
        cubes += cube;
    }
    weights[0] = fraction * (whole - fraction * (squares + fraction * cubes));
    return advance(s, step, state, weights, s->plan->step / whole, out);
}

static fdde_status read_past(void *context, fdi_ref node, fdi_value *out)
{
    scheme *s = context;
    uint32_t index = s->model->graph.nodes[node].index;
    if (s->plan->lags[node] == 0)
        return fdi_value_copy(&s->present.states[index], out);
    /* A stage at the end of a step must not see a jump that belongs to the next. */
    double position = (double)s->step + s->node - s->plan->lags[node];
    double step = s->node == 1 ? ceil(position) - 1 : floor(position);
    if (step >= 0)
        return state_within(s, (size_t)step, index, position - step, out);
    const fdi_state *state = &s->model->states[index];
    fdi_evaluator_move(&s->history, fdi_scheme_plan_time(s->plan, position), NULL);
    return fdi_evaluate(&s->history, state->history != FDI_NONE ? state->history : state->initial,
                        out);
}

static void move_to(scheme *s, double node, const fdi_value *states)
{
    s->node = node;
    fdi_evaluator_move(&s->present, fdi_scheme_plan_time(s->plan, (double)s->step + node), states);
}

static void swap(fdi_value *a, fdi_value *b)
{
    fdi_value first = *a;
    *a = *b;
    *b = first;
}

/* The first jump of each state that is still due. They all see the states as they were. */
static fdde_status jump_once(scheme *s, bool *is_any_due)
{
    const fdde_model *model = s->model;
    fdi_value *states = row_of(s, s->step, 0);
    move_to(s, 0, states);
    *is_any_due = false;
    for (size_t i = 0; i < model->jump_count; i++) {
        uint32_t state = model->jumps[i].state;
        if (s->plan->jump_steps[i] != (double)s->step || s->is_jump_done[i] || s->has_jumped[state])
            continue;
        *is_any_due = s->is_jump_done[i] = s->has_jumped[state] = true;
        FDI_TRY(explain(s, fdi_evaluate(&s->present, model->jumps[i].value, &s->trial[state]),
                        "a jump of", model->states[state].name));
    }
    for (size_t state = 0; *is_any_due && state < model->state_count; state++) {
        if (s->has_jumped[state])
            swap(&states[state], &s->trial[state]);
        s->has_jumped[state] = false;
    }
    return FDDE_OK;
}

/* The evaluator is at the start of the step, which is where the first stage lies. */
static fdde_status take_stages(scheme *s)
{
    const fdi_tableau *tableau = s->plan->tableau;
    const fdi_state *states = s->model->states;
    for (size_t stage = 0; stage < s->plan->stages; stage++) {
        for (size_t i = 0; stage > 0 && i < s->model->state_count; i++)
            FDI_TRY(explain(s,
                            advance(s, s->step, i, tableau->a[stage], s->plan->step, &s->trial[i]),
                            "the step of", states[i].name));
        if (stage > 0)
            move_to(s, tableau->c[stage], s->trial);
        fdi_value *rhs = row_of(s, s->step, 1 + stage);
        for (size_t i = 0; i < s->model->state_count; i++)
            FDI_TRY(explain(s, fdi_evaluate(&s->present, states[i].equation, &rhs[i]),
                            "the equation of", states[i].name));
    }
    return FDDE_OK;
}

static fdde_status take_step(scheme *s)
{
    FDI_TRY(take_stages(s));
    for (size_t i = 0; i < s->model->state_count; i++) {
        fdi_value *next = &row_of(s, s->step + 1, 0)[i];
        if (s->model->is_discrete)
            swap(next, &row_of(s, s->step, 1)[i]);
        else
            FDI_TRY(explain(s, state_within(s, s->step, i, 1, next), "the step of",
                            s->model->states[i].name));
    }
    s->step++;
    return FDDE_OK;
}

static fdde_status run(scheme *s, fdi_record_fn record, void *context)
{
    const fdi_scheme_plan *plan = s->plan;
    for (size_t i = 0; i < s->model->state_count; i++)
        FDI_TRY(explain(s,
                        fdi_evaluate(&s->present, s->model->states[i].initial, &row_of(s, 0, 0)[i]),
                        "the initial value of", s->model->states[i].name));
    for (;;) {
        for (bool is_any_due = true; is_any_due;)
            FDI_TRY(jump_once(s, &is_any_due));
        for (size_t i = 0; i < plan->quantity_count; i++) {
            FDI_TRY(explain(s, fdi_evaluate(&s->present, plan->quantities[i], &s->observed),
                            "the quantity", plan->names[i]));
            FDI_TRY(record(context, s->step, i, &s->observed));
        }
        if (s->step == plan->steps)
            return FDDE_OK;
        FDI_TRY(take_step(s));
    }
}

static fdde_status open_scheme(scheme *s, fdi_arena *arena)
{
    size_t states = s->model->state_count;
    s->ring_size = 2 + (size_t)fmin(ceil(s->plan->longest_lag), (double)s->plan->steps);
    size_t rows = fdi_size_sum(fdi_size_product(s->ring_size, 1 + s->plan->stages), 1);
    s->values = fdi_arena_allocate(arena, rows, states * sizeof *s->values);
    s->is_jump_done = fdi_arena_allocate(arena, s->model->jump_count, sizeof(bool));
    s->has_jumped = fdi_arena_allocate(arena, states, sizeof(bool));
    FDI_TRY(fdi_evaluator_open(&s->history, s->model, s->calculator, arena));
    FDI_TRY(fdi_evaluator_open(&s->present, s->model, s->calculator, arena));
    s->present.read_past = read_past;
    s->present.context = s;
    s->value_count = rows * states;
    s->trial = s->values + s->value_count - states;
    return FDDE_OK;
}

fdde_status fdi_scheme_run(const fdi_scheme_plan *plan, const fdi_calculator *calculator,
                           fdi_record_fn record, void *context)
{
    scheme s = {.plan = plan, .model = plan->model, .calculator = calculator};
    fdi_arena arena = {0};
    fdde_status status = open_scheme(&s, &arena);
    if (status == FDDE_OK)
        status = run(&s, record, context);
    for (size_t i = 0; i < s.value_count; i++)
        fdi_value_release(&s.values[i]);
    fdi_value_release(&s.sum);
    fdi_value_release(&s.term);
    fdi_value_release(&s.observed);
    fdi_evaluator_close(&s.present);
    fdi_evaluator_close(&s.history);
    fdi_arena_release(&arena);
    return status;
}
