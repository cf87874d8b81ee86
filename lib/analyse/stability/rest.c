#include "analyse/stability/rest.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_LISTED_STATES = 8
};

static fdde_status check_model(const fdde_model *model, size_t period)
{
    if (period == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the period must be at least 1, but is 0");
    if (period > FDI_MAX_PERIOD)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the period %zu is more than the limit of %d", period,
                        FDI_MAX_PERIOD);
    if (period > 1 && !model->is_discrete)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "a period of %zu needs a difference equation, not a differential one",
                        period);
    for (size_t i = 0; i < model->state_count; i++)
        if (model->states[i].noise != FDI_NONE)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "'%s' has noise: analyse the equilibria of the model without it",
                            model->states[i].name);
    return FDDE_OK;
}

static double *numbers(fdi_rest *rest, size_t count)
{
    return fdi_arena_allocate(&rest->arena, count, sizeof(double));
}

static fdde_status allocate(fdi_rest *rest)
{
    const fdi_field *field = rest->field;
    size_t n = rest->order, terms = 1 + field->delay_count;
    double **vectors[] = {&rest->typical,      &rest->residual, &rest->noise, &rest->doubts,
                          &rest->orbit,        &rest->wander,   &rest->step,  &rest->trial,
                          &rest->orbit_doubts, &rest->weights};
    for (size_t i = 0; i < FDI_COUNT(vectors); i++)
        *vectors[i] = numbers(rest, n);
    rest->sides = numbers(rest, 2 * n);
    rest->matrix = numbers(rest, n * n);
    rest->matrix_errors = numbers(rest, n * n);
    rest->cleaned = numbers(rest, n * n);
    rest->product = numbers(rest, n * fdi_size_max(n + 1, field->input_count));
    bool is_cycle = rest->period > 1;
    rest->terms = is_cycle ? numbers(rest, n * n) : field->jacobians;
    rest->term_errors = is_cycle ? numbers(rest, n * n) : field->jacobian_errors;
    rest->drift = is_cycle ? numbers(rest, n * field->input_count) : field->sensitivities;
    rest->linear = (fdi_linear_system){.is_discrete = field->model->is_discrete,
                                       .order = n,
                                       .term_count = terms,
                                       .delays = numbers(rest, terms),
                                       .matrices = numbers(rest, terms * n * n),
                                       .errors = numbers(rest, terms * n * n)};
    return rest->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

fdde_status fdi_rest_open(fdi_rest *rest, const fdde_model *model, size_t period,
                          const fdi_ref *varying, size_t varying_count)
{
    *rest = (fdi_rest){.order = model->state_count, .period = period};
    FDI_TRY(check_model(model, period));
    FDI_TRY(fdi_field_new(model, varying, varying_count, &rest->field));
    FDI_TRY(fdi_field_check_autonomous(rest->field));
    return allocate(rest);
}

void fdi_rest_close(fdi_rest *rest)
{
    fdi_field_free(rest->field);
    fdi_arena_release(&rest->arena);
}

double fdi_rest_length(const fdi_rest *rest, const double *x, const double *change)
{
    double length = 0;
    for (size_t i = 0; i < rest->order; i++) {
        double share = fabs(change[i]) / fdi_rest_size(rest, x, i);
        length = isnan(change[i]) ? INFINITY : share > length ? share : length;
    }
    return length;
}

fdde_status fdi_rest_check_time(fdi_rest *rest, const double *x)
{
    /* A little to the side, since a forcing may vanish at the equilibrium itself. */
    for (size_t i = 0; i < rest->order; i++)
        rest->trial[i] = x[i] + fdi_rest_size(rest, x, i) / (double)(71 + i);
    return fdi_field_probe_time(rest->field, rest->trial, rest->step);
}

/* Replaces `right`, [order][columns], by the Jacobian times it. */
static void carry(fdi_rest *rest, double *right, size_t columns)
{
    size_t n = rest->order;
    memset(rest->product, 0, n * columns * sizeof(double));
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++) {
            double entry = rest->field->jacobians[i * n + k];
            for (size_t j = 0; entry != 0 && j < columns; j++)
                rest->product[i * columns + j] += entry * right[k * columns + j];
        }
    memcpy(right, rest->product, n * columns * sizeof(double));
}

/*
 * Errors are carried round a cycle with their signs, and each step's own are added so as to enlarge
 * them. Magnitudes alone would grow exponentially under a mere rotation.
 */
static void enlarge(double *carried, double error)
{
    *carried += copysign(error, *carried);
}

static void carry_derivatives(fdi_rest *rest, fdi_stage stage)
{
    const fdi_field *field = rest->field;
    size_t n = rest->order;
    carry(rest, rest->term_errors, n);
    for (size_t at = 0; at < n * n; at++)
        for (size_t k = 0; k < n; k++)
            enlarge(&rest->term_errors[at],
                    field->jacobian_errors[at / n * n + k] * fabs(rest->terms[k * n + at % n]));
    carry(rest, rest->terms, n);
    if (stage != FDI_STAGE_SENSITIVITIES)
        return;
    carry(rest, rest->drift, field->input_count);
    for (size_t at = 0; at < n * field->input_count; at++)
        rest->drift[at] += field->sensitivities[at];
}

static fdde_status go_round(fdi_rest *rest, fdi_stage stage, const double *x, const double *doubts)
{
    fdi_field *field = rest->field;
    size_t n = rest->order;
    memset(rest->drift, 0, n * field->input_count * sizeof(double));
    for (size_t at = 0; at < n * n; at++) {
        rest->terms[at] = at % (n + 1) == 0;
        rest->term_errors[at] = 0;
    }
    for (size_t i = 0; i < n; i++) {
        rest->orbit[i] = x[i];
        rest->noise[i] = 0;
        rest->wander[i] = doubts ? doubts[i] : 0;
    }
    for (size_t step = 0; step < rest->period; step++) {
        for (size_t i = 0; i < n; i++)
            rest->orbit_doubts[i] = fabs(rest->wander[i]);
        FDI_TRY(fdi_field_bound(field, stage == FDI_STAGE_VALUES ? FDI_STAGE_JACOBIANS : stage,
                                rest->orbit, doubts ? rest->orbit_doubts : NULL));
        rest->took_limit |= field->tape.took_limit;
        if (stage != FDI_STAGE_VALUES)
            carry_derivatives(rest, stage);
        carry(rest, rest->noise, 1);
        carry(rest, rest->wander, 1);
        for (size_t i = 0; i < n; i++) {
            rest->orbit[i] = field->values[i];
            enlarge(&rest->noise[i], field->value_errors[i]);
            enlarge(&rest->wander[i], 4 * DBL_EPSILON * fabs(rest->orbit[i]) + DBL_MIN);
        }
    }
    for (size_t at = 0; at < n * n; at++)
        rest->term_errors[at] = fabs(rest->term_errors[at]);
    return FDDE_OK;
}

static void sum_terms(fdi_rest *rest)
{
    size_t n = rest->order;
    for (size_t at = 0; at < n * n; at++) {
        rest->matrix[at] = rest->linear.is_discrete && at % (n + 1) == 0 ? -1 : 0;
        rest->matrix_errors[at] = 0;
        for (size_t term = 0; term < rest->linear.term_count; term++) {
            rest->matrix[at] += rest->terms[term * n * n + at];
            rest->matrix_errors[at] += rest->term_errors[term * n * n + at];
        }
    }
}

static void impose_level(fdi_rest *rest, fdi_stage stage)
{
    const fdi_level *level = rest->level;
    for (size_t a = 0; a < level->invariants.count; a++) {
        rest->residual[level->invariants.equations[a]] = level->gaps[a];
        rest->noise[level->invariants.equations[a]] = level->gap_errors[a];
    }
    if (stage != FDI_STAGE_VALUES)
        fdi_level_fill_rows(level, rest->matrix, rest->matrix_errors);
}

fdde_status fdi_rest_evaluate(fdi_rest *rest, fdi_stage stage, const double *x,
                              const double *doubts)
{
    fdi_field *field = rest->field;
    rest->took_limit = false;
    if (rest->level)
        FDI_TRY(fdi_level_measure(rest->level, x));
    FDI_TRY(rest->period > 1 ? go_round(rest, stage, x, doubts)
                             : fdi_field_bound(field, stage, x, doubts));
    rest->took_limit |= field->tape.took_limit;
    for (size_t i = 0; i < rest->order; i++) {
        double noise = rest->period > 1 ? fabs(rest->noise[i]) : field->value_errors[i];
        double before = rest->linear.is_discrete ? x[i] : 0;
        rest->residual[i] = field->values[i] - before;
        rest->noise[i] = (isfinite(noise) ? noise : 0) + DBL_EPSILON * fabs(before);
    }
    if (stage != FDI_STAGE_VALUES)
        sum_terms(rest);
    if (rest->level)
        impose_level(rest, stage);
    return FDDE_OK;
}

fdde_status fdi_rest_advance(fdi_rest *rest, double *x)
{
    FDI_TRY(fdi_field_evaluate(rest->field, FDI_STAGE_VALUES, x));
    memcpy(x, rest->field->values, rest->order * sizeof *x);
    return FDDE_OK;
}

/* A hidden state is named like "y[n+1]". */
size_t fdi_state_owner(const fdde_model *model, size_t state, long *offset)
{
    *offset = 0;
    const char *name = model->states[state].name;
    size_t length = strcspn(name, "[");
    if (state < model->visible_state_count || !name[length])
        return state;
    *offset = strtol(name + length + strlen("[n"), NULL, 10);
    size_t owner = 0;
    while (owner + 1 < model->visible_state_count &&
           (strncmp(model->states[owner].name, name, length) != 0 ||
            model->states[owner].name[length] != '\0'))
        owner++;
    return owner;
}

void fdi_rest_blame_point(const fdi_rest *rest, const double *x)
{
    const fdde_model *model = rest->field->model;
    for (size_t i = 0; i < fdi_size_min(model->visible_state_count, MOST_LISTED_STATES); i++)
        fdi_set_message("%s%s%s = %.10g", fdde_last_error(), i == 0 ? " at " : ", ",
                        model->states[i].name, x[i]);
    if (model->visible_state_count > MOST_LISTED_STATES)
        fdi_set_message("%s, ...", fdde_last_error());
    fdi_field_blame_inputs(rest->field);
}
