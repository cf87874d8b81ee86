#include "analyse/stability/steady_state.h"

#include "numeric/linear_algebra.h"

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
    if (model->noise_term_count > 0)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "'%s' has noise: analyse the equilibria of the model without it",
                        model->states[model->noise_terms[0].state].name);
    return FDDE_OK;
}

static double *numbers(fdi_steady *steady, size_t count)
{
    return fdi_arena_allocate(&steady->arena, count, sizeof(double));
}

static fdde_status allocate(fdi_steady *steady)
{
    const fdi_field *field = steady->field;
    size_t n = steady->order, terms = 1 + field->delay_count;
    double **vectors[] = {&steady->typical,      &steady->residual, &steady->noise,
                          &steady->state_errors, &steady->orbit,    &steady->orbit_shift,
                          &steady->step,         &steady->trial,    &steady->orbit_errors,
                          &steady->weights};
    for (size_t i = 0; i < FDI_COUNT(vectors); i++)
        *vectors[i] = numbers(steady, n);
    steady->sides = numbers(steady, 2 * n);
    steady->matrix = numbers(steady, n * n);
    steady->matrix_errors = numbers(steady, n * n);
    steady->cleaned = numbers(steady, n * n);
    steady->product = numbers(steady, n * fdi_size_max(n + 1, field->input_count));
    bool is_cycle = steady->period > 1;
    steady->terms = is_cycle ? numbers(steady, n * n) : field->jacobians;
    steady->term_errors = is_cycle ? numbers(steady, n * n) : field->jacobian_errors;
    steady->sensitivities =
        is_cycle ? numbers(steady, n * field->input_count) : field->sensitivities;
    steady->linear = (fdi_linear_system){.is_discrete = field->model->is_discrete,
                                         .order = n,
                                         .term_count = terms,
                                         .delays = numbers(steady, terms),
                                         .matrices = numbers(steady, terms * n * n),
                                         .errors = numbers(steady, terms * n * n)};
    return steady->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

fdde_status fdi_steady_open(fdi_steady *steady, const fdde_model *model, size_t period,
                            const fdi_ref *varying, size_t varying_count)
{
    *steady = (fdi_steady){.order = model->state_count, .period = period};
    FDI_TRY(check_model(model, period));
    FDI_TRY(fdi_field_new(model, varying, varying_count, &steady->field));
    FDI_TRY(fdi_field_check_autonomous(steady->field));
    return allocate(steady);
}

void fdi_steady_close(fdi_steady *steady)
{
    fdi_field_free(steady->field);
    fdi_arena_release(&steady->arena);
}

double fdi_steady_length(const fdi_steady *steady, const double *x, const double *change)
{
    double length = 0;
    for (size_t i = 0; i < steady->order; i++) {
        double share = fabs(change[i]) / fdi_steady_size(steady, x, i);
        length = isnan(change[i]) ? INFINITY : share > length ? share : length;
    }
    return length;
}

fdde_status fdi_steady_check_time(fdi_steady *steady, const double *x)
{
    /* A little to the side, since a forcing may vanish at the equilibrium itself. */
    for (size_t i = 0; i < steady->order; i++)
        steady->trial[i] = x[i] + fdi_steady_size(steady, x, i) / (double)(71 + i);
    return fdi_field_probe_time(steady->field, steady->trial, steady->step);
}

/* Replaces `right`, [order][columns], by the Jacobian times it. */
static void carry(fdi_steady *steady, double *right, size_t columns)
{
    size_t n = steady->order;
    memset(steady->product, 0, n * columns * sizeof(double));
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < n; k++) {
            double entry = steady->field->jacobians[i * n + k];
            if (entry != 0)
                fdi_add_multiple(steady->product + i * columns, entry, right + k * columns,
                                 columns);
        }
    memcpy(right, steady->product, n * columns * sizeof(double));
}

/*
 * Errors are carried round a cycle with their signs, and each step's own are added so as to enlarge
 * them. Magnitudes alone would grow exponentially under a mere rotation.
 */
static void enlarge(double *carried, double error)
{
    *carried += copysign(error, *carried);
}

static void carry_derivatives(fdi_steady *steady, fdi_stage stage)
{
    const fdi_field *field = steady->field;
    size_t n = steady->order;
    carry(steady, steady->term_errors, n);
    for (size_t at = 0; at < n * n; at++)
        for (size_t k = 0; k < n; k++)
            enlarge(&steady->term_errors[at],
                    field->jacobian_errors[at / n * n + k] * fabs(steady->terms[k * n + at % n]));
    carry(steady, steady->terms, n);
    if (stage != FDI_STAGE_SENSITIVITIES)
        return;
    carry(steady, steady->sensitivities, field->input_count);
    fdi_add_multiple(steady->sensitivities, 1, field->sensitivities, n * field->input_count);
}

static fdde_status evaluate_cycle(fdi_steady *steady, fdi_stage stage, const double *x,
                                  const double *state_errors)
{
    fdi_field *field = steady->field;
    size_t n = steady->order;
    memset(steady->sensitivities, 0, n * field->input_count * sizeof(double));
    for (size_t at = 0; at < n * n; at++) {
        steady->terms[at] = at % (n + 1) == 0;
        steady->term_errors[at] = 0;
    }
    for (size_t i = 0; i < n; i++) {
        steady->orbit[i] = x[i];
        steady->noise[i] = 0;
        steady->orbit_shift[i] = state_errors ? state_errors[i] : 0;
    }
    for (size_t step = 0; step < steady->period; step++) {
        for (size_t i = 0; i < n; i++)
            steady->orbit_errors[i] = fabs(steady->orbit_shift[i]);
        FDI_TRY(fdi_field_bound(field, stage == FDI_STAGE_VALUES ? FDI_STAGE_JACOBIANS : stage,
                                steady->orbit, state_errors ? steady->orbit_errors : NULL));
        steady->took_limit |= field->tape.took_limit;
        if (stage != FDI_STAGE_VALUES)
            carry_derivatives(steady, stage);
        carry(steady, steady->noise, 1);
        carry(steady, steady->orbit_shift, 1);
        for (size_t i = 0; i < n; i++) {
            steady->orbit[i] = field->values[i];
            enlarge(&steady->noise[i], field->value_errors[i]);
            enlarge(&steady->orbit_shift[i], 4 * DBL_EPSILON * fabs(steady->orbit[i]) + DBL_MIN);
        }
    }
    for (size_t at = 0; at < n * n; at++)
        steady->term_errors[at] = fabs(steady->term_errors[at]);
    return FDDE_OK;
}

static void sum_terms(fdi_steady *steady)
{
    size_t n = steady->order;
    for (size_t at = 0; at < n * n; at++) {
        steady->matrix[at] = steady->linear.is_discrete && at % (n + 1) == 0 ? -1 : 0;
        steady->matrix_errors[at] = 0;
        for (size_t term = 0; term < steady->linear.term_count; term++) {
            steady->matrix[at] += steady->terms[term * n * n + at];
            steady->matrix_errors[at] += steady->term_errors[term * n * n + at];
        }
    }
}

static void impose_level(fdi_steady *steady, fdi_stage stage)
{
    const fdi_level *level = steady->level;
    for (size_t a = 0; a < level->invariants.count; a++) {
        steady->residual[level->invariants.equations[a]] = level->gaps[a];
        steady->noise[level->invariants.equations[a]] = level->gap_errors[a];
    }
    if (stage != FDI_STAGE_VALUES)
        fdi_level_fill_rows(level, steady->matrix, steady->matrix_errors);
}

fdde_status fdi_steady_evaluate(fdi_steady *steady, fdi_stage stage, const double *x,
                                const double *state_errors)
{
    fdi_field *field = steady->field;
    steady->took_limit = false;
    if (steady->level)
        FDI_TRY(fdi_level_measure(steady->level, x));
    FDI_TRY(steady->period > 1 ? evaluate_cycle(steady, stage, x, state_errors)
                               : fdi_field_bound(field, stage, x, state_errors));
    steady->took_limit |= field->tape.took_limit;
    for (size_t i = 0; i < steady->order; i++) {
        double noise = steady->period > 1 ? fabs(steady->noise[i]) : field->value_errors[i];
        double before = steady->linear.is_discrete ? x[i] : 0;
        steady->residual[i] = field->values[i] - before;
        steady->noise[i] = (isfinite(noise) ? noise : 0) + DBL_EPSILON * fabs(before);
    }
    if (stage != FDI_STAGE_VALUES)
        sum_terms(steady);
    if (steady->level)
        impose_level(steady, stage);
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

void fdi_steady_blame_point(const fdi_steady *steady, const double *x)
{
    const fdde_model *model = steady->field->model;
    for (size_t i = 0; i < fdi_size_min(model->visible_state_count, MOST_LISTED_STATES); i++)
        fdi_set_message("%s%s%s = %.10g", fdde_last_error(), i == 0 ? " at " : ", ",
                        model->states[i].name, x[i]);
    if (model->visible_state_count > MOST_LISTED_STATES)
        fdi_set_message("%s, ...", fdde_last_error());
    fdi_field_blame_inputs(steady->field);
}
