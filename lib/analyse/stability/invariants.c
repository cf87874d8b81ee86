/*
 * A quantity is conserved if its rate of change is 0 whatever the present and the past. That rate
 * is linear in the weights, so each point tried gives one equation for them. Only rounding, of
 * which the field has a bound, may be left over: a slow leak is not taken for conservation.
 */
#include "analyse/stability/invariants.h"

#include "analyse/stability/elimination.h"
#include "base/hash.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    SPARE_SAMPLES = 8,
    CHECKED_SAMPLES = 2
};

/* The least share of its size that a state is given. Narrower ones serve where a value fails. */
static const double SPREADS[] = {0.01, 0.5, 0.99};

/* The multiple of the bound on rounding that is still rounding. A callback hides some. */
static double margin_of(const fdi_invariants *self)
{
    return self->field->is_opaque ? 1024 : 16;
}

static fdde_status evaluate(fdi_field *field, const double *present, const double *past)
{
    field->past = past;
    fdde_status status = fdi_field_bound(field, FDI_STAGE_VALUES, present, NULL);
    field->past = NULL;
    return status;
}

static fdde_status evaluate_at_delay(fdi_invariants *self, size_t delay, const double *y)
{
    size_t bytes = self->order * sizeof *y;
    double *slot = memcpy(self->lone_past + delay * self->order, y, bytes);
    fdde_status status = evaluate(self->field, self->reference, self->lone_past);
    memcpy(slot, self->reference, bytes);
    return status;
}

fdde_status fdi_invariants_add_integrands(fdi_invariants *self, size_t delay, const double *y,
                                          double factor, double *sums, double *errors)
{
    size_t n = self->order;
    FDI_TRY(evaluate_at_delay(self, delay, y));
    for (size_t a = 0; a < self->count; a++) {
        const double *weights = self->weights + a * n;
        sums[a] += factor * fdi_dot(weights, self->field->values, n);
        errors[a] += fabs(factor) * fdi_weighted_error(weights, self->field->value_errors, n);
    }
    return FDDE_OK;
}

static void add_to_row(fdi_invariants *self, double sign)
{
    for (size_t i = 0; i < self->order; i++) {
        self->row[i] += sign * self->field->values[i];
        self->row_errors[i] += self->field->value_errors[i];
    }
}

static fdde_status start_row(fdi_invariants *self, const double *present, const double *past)
{
    for (size_t i = 0; i < self->order; i++) {
        self->row[i] = self->field->model->is_discrete ? -present[i] : 0;
        self->row_errors[i] = DBL_EPSILON * fabs(self->row[i]);
    }
    FDI_TRY(evaluate(self->field, present, past));
    add_to_row(self, 1);
    return FDDE_OK;
}

static void draw(const fdi_invariants *self, size_t sample, size_t slot, double spread, double *x)
{
    for (size_t i = 0; i < self->order; i++)
        x[i] = self->sizes[i] * pow(spread, fdi_hash_uniform(sample, slot * self->order + i));
}

/* What each weight multiplies in the rate of change. A delay that moves has no integral. */
static fdde_status fill_row(fdi_invariants *self, size_t sample, double spread)
{
    size_t n = self->order, delays = self->field->delay_count;
    draw(self, sample, 0, spread, self->present);
    for (size_t k = 0; k < delays; k++)
        draw(self, sample, 1 + k, spread, self->past + k * n);
    FDI_TRY(start_row(self, self->present, self->past));
    for (size_t k = 0; k < delays; k++) {
        if (fdi_field_delay_moves(self->field, k))
            continue;
        FDI_TRY(evaluate_at_delay(self, k, self->present));
        add_to_row(self, 1);
        FDI_TRY(evaluate_at_delay(self, k, self->past + k * n));
        add_to_row(self, -1);
    }
    return FDDE_OK;
}

static void keep_row(fdi_invariants *self, bool is_good)
{
    for (size_t i = 0; !is_good && i < self->order; i++)
        self->row[i] = self->row_errors[i] = 0;
}

/* We chose these points, so a failure there is not the user's. It leaves a row of zeros. */
static fdde_status take_sample(fdi_invariants *self, size_t sample, bool *is_taken)
{
    *is_taken = false;
    for (size_t k = 0; k < FDI_COUNT(SPREADS) && !*is_taken; k++) {
        fdde_status status = fill_row(self, sample, SPREADS[k]);
        FDI_TRY(status == FDDE_ERROR_CALLBACK ? FDDE_OK : status);
        *is_taken = status == FDDE_OK;
        for (size_t i = 0; i < self->order; i++)
            *is_taken &= isfinite(self->row[i] + self->row_errors[i]) != 0;
    }
    keep_row(self, *is_taken);
    return FDDE_OK;
}

/*
 * The weights also cancel each column of the Jacobian, in which a slow rate is not drowned by the
 * fast ones of other states. Columns are taken in turn, from the first. A callback's are too rough.
 */
static fdde_status take_derivatives(fdi_invariants *self, size_t state)
{
    fdi_field *field = self->field;
    size_t n = self->order;
    bool is_taken = !field->is_opaque;
    if (is_taken && state == 0) {
        draw(self, 0, 0, SPREADS[1], self->present);
        FDI_TRY(fdi_field_bound(field, FDI_STAGE_JACOBIANS, self->present, NULL));
    }
    for (size_t i = 0; i < n; i++) {
        self->row[i] = field->model->is_discrete && i == state ? -1 : 0;
        self->row_errors[i] = DBL_EPSILON * fabs(self->row[i]);
        for (size_t at = i * n + state; at < (1 + field->delay_count) * n * n; at += n * n) {
            self->row[i] += field->jacobians[at];
            self->row_errors[i] += field->jacobian_errors[at];
        }
        is_taken &= isfinite(self->row[i] + self->row_errors[i]) != 0;
    }
    keep_row(self, is_taken);
    return FDDE_OK;
}

static bool is_balanced(const fdi_invariants *self, const double *row, const double *errors)
{
    size_t n = self->order;
    for (const double *weights = self->weights; weights < self->weights + self->count * n;
         weights += n)
        if (fabs(fdi_dot(weights, row, n)) >
            margin_of(self) * fdi_weighted_error(weights, errors, n))
            return false;
    return true;
}

/* FDDE_ERROR_UNSUPPORTED, with no message: too few points had values. */
static fdde_status gather(fdi_invariants *self, fdi_elimination *e, fdi_arena *arena)
{
    size_t n = self->order, samples = n + SPARE_SAMPLES, rows = samples + n, taken = 0;
    *e = (fdi_elimination){.order = n, .rows = rows, .margin = margin_of(self)};
    e->columns = fdi_arena_allocate(arena, n * (2 * rows + n + 2), sizeof(double));
    if (!e->columns)
        return FDDE_ERROR_MEMORY;
    e->errors = e->columns + n * rows;
    e->combinations = e->errors + n * rows;
    e->norms = e->combinations + n * n;
    e->noises = e->norms + n;
    for (size_t r = 0; r < rows; r++) {
        bool is_taken = false;
        FDI_TRY(r < samples ? take_sample(self, r, &is_taken)
                            : take_derivatives(self, r - samples));
        taken += is_taken;
        for (size_t i = 0; i < n; i++) {
            e->columns[i * rows + r] = self->row[i];
            e->errors[i * rows + r] = self->row_errors[i];
        }
    }
    fdi_elimination_scale(e, self->first_weights, self->count);
    for (size_t i = 0; i < n; i++)
        if (!isfinite(e->norms[i]) || (e->noises[i] == 0 && e->norms[i] > 0))
            return FDDE_ERROR_UNSUPPORTED;
    return taken > n + 1 ? FDDE_OK : FDDE_ERROR_UNSUPPORTED;
}

static fdde_status refit(fdi_invariants *self)
{
    FDI_AUTO(fdi_arena) scratch = {0};
    fdi_elimination e;
    FDI_TRY(gather(self, &e, &scratch));
    if (!fdi_elimination_repeat(&e, self->equations, self->first_weights, self->count))
        return FDDE_ERROR_UNSUPPORTED;
    fdi_elimination_weights(&e, self->equations, self->count, self->weights);
    return FDDE_OK;
}

static fdde_status find_integrals(fdi_invariants *self)
{
    for (size_t k = 0; k < self->field->delay_count; k++)
        for (size_t sample = 0; sample < SPARE_SAMPLES; sample++) {
            draw(self, sample, 0, SPREADS[0], self->present);
            fdde_status status = evaluate_at_delay(self, k, self->present);
            FDI_TRY(status == FDDE_ERROR_CALLBACK ? FDDE_OK : status);
            self->has_past |= status == FDDE_OK &&
                              !is_balanced(self, self->field->values, self->field->value_errors);
        }
    return FDDE_OK;
}

static fdde_status find(fdi_invariants *self, fdi_arena *arena)
{
    FDI_AUTO(fdi_arena) scratch = {0};
    fdi_elimination e;
    fdde_status status = gather(self, &e, &scratch);
    if (status != FDDE_OK)
        return status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status;
    self->count = fdi_elimination_choose(&e, self->equations);
    size_t entries = self->count * self->order;
    self->weights = fdi_arena_allocate(arena, 2 * entries, sizeof(double));
    if (!self->weights)
        return FDDE_ERROR_MEMORY;
    fdi_elimination_weights(&e, self->equations, self->count, self->weights);
    self->first_weights = memcpy(self->weights + entries, self->weights, entries * sizeof(double));
    /* The weights tell which rows are the sharpest. */
    status = self->count > 0 ? refit(self) : FDDE_OK;
    FDI_TRY(status == FDDE_ERROR_UNSUPPORTED ? FDDE_OK : status);
    memcpy(self->first_weights, self->weights, entries * sizeof(double));
    return find_integrals(self);
}

fdde_status fdi_invariants_find(fdi_invariants *self, fdi_field *field, const double *reference,
                                const double *sizes, fdi_arena *arena)
{
    size_t n = field->order, past = n * field->delay_count;
    *self = (fdi_invariants){.field = field, .order = n, .reference = reference, .sizes = sizes};
    self->equations = fdi_arena_allocate(arena, n, sizeof *self->equations);
    self->row = fdi_arena_allocate(arena, 3 * n + 2 * past, sizeof(double));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    self->row_errors = self->row + n;
    self->present = self->row_errors + n;
    self->past = self->present + n;
    self->lone_past = self->past + past;
    for (size_t at = 0; at < past; at++)
        self->lone_past[at] = reference[at % n];
    return find(self, arena);
}

static fdde_status refuse(void)
{
    return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "a quantity that is conserved elsewhere is not so");
}

fdde_status fdi_invariants_update(fdi_invariants *self)
{
    memcpy(self->weights, self->first_weights, self->count * self->order * sizeof(double));
    bool fits = true;
    for (size_t sample = 0; fits && sample < CHECKED_SAMPLES; sample++) {
        FDI_TRY(take_sample(self, sample, &fits));
        fits &= is_balanced(self, self->row, self->row_errors);
    }
    for (size_t state = 0; fits && state < self->order; state++) {
        FDI_TRY(take_derivatives(self, state));
        fits = is_balanced(self, self->row, self->row_errors);
    }
    if (fits)
        return FDDE_OK;
    fdde_status status = refit(self);
    return status == FDDE_ERROR_UNSUPPORTED ? refuse() : status;
}

fdde_status fdi_invariants_check(fdi_invariants *self, const double *x)
{
    FDI_TRY(start_row(self, x, NULL));
    /* The weights are known to the rounding at the points tried, which may be far from this one. */
    for (size_t i = 0; i < self->order; i++)
        self->row_errors[i] *= 1e4;
    return is_balanced(self, self->row, self->row_errors) ? FDDE_OK : refuse();
}
