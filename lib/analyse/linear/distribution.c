/*
 * The stable age distribution, by inverse iteration just above the growth rate. There, shift - A
 * is an M-matrix: it needs no pivoting, and its inverse has no negative entry. So no share comes
 * out negative, and a tiny one keeps its digits, which LAPACK's eigenvectors do not. Nor would
 * its solver do: where patches hardly mix, rounding the matrix to doubles moves the shares.
 */
#include "analyse/linear/roots.h"
#include "base/decimal.h"

enum {
    MAX_ITERATIONS = 100
};

static fdde_status find_rate(const fdde_recurrence *recurrence, fdi_arena *arena, fdi_root *rate)
{
    size_t size = recurrence->size;
    for (size_t i = 0; i < size * size; i++)
        if (recurrence->matrix[i].high < 0)
            return FDI_FAIL(FDDE_ERROR_DOMAIN,
                            "a stable distribution needs a matrix with no negative entry, but "
                            "that from '%s' to '%s' is %s",
                            recurrence->names[i % size], recurrence->names[i / size],
                            fdi_decimal_of(recurrence->matrix[i].high).text);
    fdi_spectrum spectrum;
    FDI_TRY(fdi_spectrum_find(recurrence, recurrence->store.is_rounded, arena, &spectrum));
    *rate = spectrum.roots[0];
    for (size_t i = 1; i < spectrum.count; i++)
        if (spectrum.roots[i].value.real.high > rate->value.real.high)
            *rate = spectrum.roots[i];
    if (rate->value.real.high <= 0)
        return FDI_FAIL(FDDE_ERROR_DOMAIN, "the growth rate is 0, so no population remains");
    if (rate->multiplicity > 1)
        return FDI_FAIL(FDDE_ERROR_DOMAIN,
                        "the growth rate %s is a repeated root, so no one distribution is stable",
                        fdi_decimal_of(rate->value.real.high).text);
    return FDDE_OK;
}

/* The LU factors of shift - A. False if the shift is not above the growth rate after all. */
static bool factorise(const fdde_recurrence *recurrence, fdi_dd shift, fdi_dd *factors)
{
    size_t size = recurrence->size;
    for (size_t i = 0; i < size * size; i++)
        factors[i] = dd_subtract(i % (size + 1) ? dd_of(0) : shift, recurrence->matrix[i]);
    for (size_t k = 0; k < size; k++) {
        const fdi_dd *pivot_row = factors + k * size;
        if (!(pivot_row[k].high > 0))
            return false;
        for (fdi_dd *row = factors + (k + 1) * size; row < factors + size * size; row += size) {
            row[k] = dd_divide(row[k], pivot_row[k]);
            for (size_t j = k + 1; j < size && row[k].high != 0; j++)
                row[j] = dd_add_product(row[j], pivot_row[j], dd_negate(row[k]));
        }
    }
    return true;
}

static void solve(size_t size, const fdi_dd *factors, fdi_dd *side)
{
    for (size_t i = 0; i < size; i++)
        for (size_t k = 0; k < i; k++)
            side[i] = dd_add_product(side[i], dd_negate(factors[i * size + k]), side[k]);
    for (size_t i = size; i-- > 0;) {
        for (size_t k = i + 1; k < size; k++)
            side[i] = dd_add_product(side[i], dd_negate(factors[i * size + k]), side[k]);
        side[i] = dd_divide(side[i], factors[i * size + i]);
    }
}

/* Returns whether the shares have stopped changing. One that belongs at 0 falls until it is. */
static bool normalise(size_t size, fdi_dd *vector, double *shares)
{
    fdi_dd total = dd_of(0);
    for (size_t i = 0; i < size; i++)
        total = dd_add(total, vector[i]);
    bool has_converged = true;
    for (size_t i = 0; i < size; i++) {
        vector[i] = dd_divide(vector[i], total);
        has_converged &= fabs(vector[i].high - shares[i]) <= 1e-15 * shares[i];
        shares[i] = vector[i].high;
    }
    return has_converged;
}

fdde_status fdde_recurrence_stable_distribution(const fdde_recurrence *recurrence, double *shares,
                                                size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(recurrence);
    FDI_REQUIRE(shares);
    FDI_TRY(fdi_check_buffer("shares", length, recurrence->size));
    FDI_AUTO(fdi_arena) arena = {0};
    size_t size = recurrence->size;
    fdi_root rate;
    FDI_TRY(find_rate(recurrence, &arena, &rate));
    fdi_dd *factors = fdi_arena_allocate(&arena, size * size, sizeof *factors);
    fdi_dd *vector = fdi_arena_allocate(&arena, size, sizeof *vector);
    if (arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < size; i++)
        vector[i] = dd_of(shares[i] = 1);
    double margin = 100 * FDI_CLOSED_FORM_ACCURACY / rate.valid_steps;
    fdi_dd shift = dd_add_product(rate.value.real, rate.value.real, dd_of(margin));
    bool is_above = factorise(recurrence, shift, factors);
    for (int i = 0; is_above && i < MAX_ITERATIONS; i++) {
        solve(size, factors, vector);
        if (normalise(size, vector, shares))
            return FDDE_OK;
    }
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "the growth rate %s is too ill-conditioned to give a stable distribution",
                    fdi_decimal_of(rate.value.real.high).text);
}
