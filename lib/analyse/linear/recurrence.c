/* Recurrences from arrays, and what they hold. */
#include "analyse/linear/recurrence.h"

#include "base/decimal.h"

#include <stdlib.h>

fdde_status fdi_check_index(const char *what, double index)
{
    FDI_TRY(fdi_check_within(what, index, -1e15, 1e15));
    if (index != floor(index))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s must be a whole number, but is %s", what,
                        fdi_decimal_of(index).text);
    return FDDE_OK;
}

void fdde_recurrence_free(fdde_recurrence *recurrence)
{
    if (!recurrence)
        return;
    fdi_arena_release(&recurrence->store.arena);
    free(recurrence);
}

fdde_status fdi_recurrence_new(size_t size, double start, fdde_recurrence **out)
{
    if (size == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the size or order of a recurrence cannot be 0");
    if (size > FDI_MAX_RECURRENCE_SIZE)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a linear recurrence may have %d states, but has %zu",
                        FDI_MAX_RECURRENCE_SIZE, size);
    FDI_TRY(fdi_check_index("the start", start));
    fdde_recurrence *recurrence = fdi_allocate(1, sizeof *recurrence);
    if (!recurrence)
        return FDDE_ERROR_MEMORY;
    fdi_arena *arena = &recurrence->store.arena;
    recurrence->size = size;
    recurrence->start = start;
    recurrence->matrix = fdi_arena_allocate(arena, size * size, sizeof(fdi_dd));
    recurrence->initial = fdi_arena_allocate(arena, size, sizeof(fdi_dd));
    recurrence->forcings = fdi_arena_allocate(arena, size, sizeof(fdi_forcing));
    recurrence->names = fdi_arena_allocate(arena, size, sizeof(const char *));
    fdde_status status = arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
    return FDI_HAND_OVER(status, recurrence, fdde_recurrence_free, out);
}

static fdde_status check_finite(const fdde_recurrence *recurrence)
{
    if (recurrence->store.arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0, size = recurrence->size; i < size; i++) {
        bool is_finite =
            isfinite(recurrence->initial[i].high) && fdi_forcing_is_finite(recurrence->forcings[i]);
        for (size_t k = 0; k < size; k++)
            is_finite &= isfinite(recurrence->matrix[i * size + k].high) != 0;
        if (!is_finite)
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE,
                            "the equation or the initial value of '%s' has a number out of range",
                            recurrence->names[i]);
    }
    return FDDE_OK;
}

fdde_status fdi_recurrence_finish(fdde_recurrence *recurrence, fdde_status status,
                                  fdde_recurrence **out)
{
    if (status == FDDE_OK)
        status = check_finite(recurrence);
    return FDI_HAND_OVER(status, recurrence, fdde_recurrence_free, out);
}

static fdi_dd as_written(fdde_recurrence *recurrence, double value)
{
    return fdi_dd_as_written(value, &recurrence->store.is_rounded);
}

static fdde_status fill_states(fdde_recurrence *recurrence, const double *initial)
{
    if (initial)
        FDI_TRY(fdi_check_all_finite("initial", initial, recurrence->size));
    for (size_t i = 0; i < recurrence->size; i++) {
        char name[32];
        size_t length = recurrence->leading.high == 0 ? fdi_format(name, sizeof name, "x%zu", i)
                        : i > 0                       ? fdi_format(name, sizeof name, "y[n+%zu]", i)
                                                      : fdi_format(name, sizeof name, "y");
        recurrence->names[i] = fdi_arena_text(&recurrence->store.arena, name, length);

        /* A rounded initial value moves no root, so it does not make the recurrence inexact. */
        bool is_rounded = false;
        recurrence->initial[i] = fdi_dd_as_written(initial ? initial[i] : 0, &is_rounded);
    }
    return FDDE_OK;
}

static fdde_status fill_companion(fdde_recurrence *recurrence, const double *coefficients,
                                  const double *initial)
{
    size_t order = recurrence->size;
    FDI_TRY(fdi_check_all_finite("coefficients", coefficients, order + 1));
    if (coefficients[0] == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the first coefficient, of y[n+%zu], is 0", order);
    recurrence->leading = as_written(recurrence, coefficients[0]);
    for (size_t i = 0; i < order; i++) {
        if (i > 0)
            recurrence->matrix[(i - 1) * order + i] = dd_of(1);
        recurrence->matrix[(order - 1) * order + i] =
            dd_divide(as_written(recurrence, -coefficients[order - i]), recurrence->leading);
    }
    return fill_states(recurrence, initial);
}

fdde_status fdde_recurrence_from_coefficients(const double *coefficients, size_t order,
                                              const double *initial, double start,
                                              fdde_recurrence **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(coefficients);
    fdde_recurrence *made = NULL;
    FDI_TRY(fdi_recurrence_new(order, start, &made));
    return fdi_recurrence_finish(made, fill_companion(made, coefficients, initial), out);
}

static fdde_status fill_matrix(fdde_recurrence *recurrence, const double *matrix,
                               const double *initial)
{
    size_t count = recurrence->size * recurrence->size;
    FDI_TRY(fdi_check_all_finite("matrix", matrix, count));
    for (size_t i = 0; i < count; i++)
        recurrence->matrix[i] = as_written(recurrence, matrix[i]);
    return fill_states(recurrence, initial);
}

fdde_status fdde_recurrence_from_matrix(const double *matrix, size_t size, const double *initial,
                                        double start, fdde_recurrence **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(matrix);
    fdde_recurrence *made = NULL;
    FDI_TRY(fdi_recurrence_new(size, start, &made));
    return fdi_recurrence_finish(made, fill_matrix(made, matrix, initial), out);
}

static fdde_status fill_leslie(fdde_recurrence *recurrence, const double *fecundities,
                               const double *survivals, const double *initial)
{
    size_t size = recurrence->size;
    for (size_t i = 0; i < size; i++) {
        if (!isfinite(fecundities[i]) || fecundities[i] < 0)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the fecundity of class %zu cannot be %s", i,
                            fdi_decimal_of(fecundities[i]).text);
        if (!(survivals[i] >= 0 && survivals[i] <= 1))
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "the survival of class %zu must be from 0 to 1, but is %s", i,
                            fdi_decimal_of(survivals[i]).text);
        recurrence->matrix[i] = as_written(recurrence, fecundities[i]);
        fdi_dd *next = &recurrence->matrix[fdi_size_min(i + 1, size - 1) * size + i];
        *next = dd_add(*next, as_written(recurrence, survivals[i]));
    }
    return fill_states(recurrence, initial);
}

fdde_status fdde_recurrence_from_leslie(const double *fecundities, const double *survivals,
                                        size_t class_count, const double *initial,
                                        fdde_recurrence **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(fecundities);
    FDI_REQUIRE(survivals);
    fdde_recurrence *made = NULL;
    FDI_TRY(fdi_recurrence_new(class_count, 0, &made));
    return fdi_recurrence_finish(made, fill_leslie(made, fecundities, survivals, initial), out);
}

/* p(n) * ratio^n, with n = start + k. */
static fdi_forcing forcing_in_steps(fdde_recurrence *recurrence, const double *polynomial,
                                    size_t count, double ratio)
{
    fdi_forcing_store *store = &recurrence->store;
    fdi_dd start = dd_of(recurrence->start), base = as_written(recurrence, ratio);
    fdi_forcing index = fdi_forcing_line(store, dd_of(1), start), sum = {0};
    for (size_t i = 0; i < count; i++)
        sum = fdi_forcing_add(store, fdi_forcing_multiply(store, sum, index), dd_of(1),
                              fdi_forcing_constant(store, as_written(recurrence, polynomial[i])));
    fdi_dd first = fdi_dd_power(base, start, &store->is_rounded);
    return fdi_forcing_multiply(store, sum, fdi_forcing_geometric(store, first, base));
}

fdde_status fdde_recurrence_add_forcing(fdde_recurrence *recurrence, size_t equation,
                                        const double *polynomial, size_t count, double ratio)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(recurrence);
    FDI_REQUIRE(polynomial);
    bool is_single = recurrence->leading.high != 0;
    size_t equations = is_single ? 1 : recurrence->size;
    if (equation >= equations)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "there is no equation %zu: the last is %zu", equation,
                        equations - 1);
    FDI_TRY(fdi_check_all_finite("polynomial", polynomial, count));
    FDI_TRY(fdi_check_finite("ratio", ratio));
    if (ratio == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the ratio is 0; a polynomial has the ratio 1");

    fdi_forcing *row = &recurrence->forcings[is_single ? recurrence->size - 1 : equation];
    fdi_dd weight = is_single ? dd_divide(dd_of(1), recurrence->leading) : dd_of(1);
    recurrence->store.status = FDDE_OK;
    fdi_forcing sum = fdi_forcing_add(&recurrence->store, *row, weight,
                                      forcing_in_steps(recurrence, polynomial, count, ratio));
    FDI_TRY(recurrence->store.status);
    if (!fdi_forcing_is_finite(sum))
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "the forcing is out of range at the start, %s",
                        fdi_decimal_of(recurrence->start).text);
    *row = sum;
    return FDDE_OK;
}

size_t fdde_recurrence_state_count(const fdde_recurrence *recurrence)
{
    return recurrence ? recurrence->size : 0;
}

const char *fdde_recurrence_state_name(const fdde_recurrence *recurrence, size_t index)
{
    return index < fdde_recurrence_state_count(recurrence) ? recurrence->names[index] : NULL;
}
