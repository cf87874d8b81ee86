/* What the matrix of a recurrence tells: powers, polynomial, roots and bounds. */
#include "analyse/linear/roots.h"

#include <string.h>

enum {
    MAX_EXPONENT = 1000000000
};

fdde_status fdde_recurrence_matrix(const fdde_recurrence *recurrence, double *matrix, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(recurrence);
    FDI_REQUIRE(matrix);
    size_t count = recurrence->size * recurrence->size;
    FDI_TRY(fdi_check_buffer("matrix", length, count));
    for (size_t i = 0; i < count; i++)
        matrix[i] = recurrence->matrix[i].high;
    return FDDE_OK;
}

/* Replaces `power` by left * power; `left` may be the same matrix. */
static void multiply(size_t size, const fdi_dd *left, fdi_dd *power, fdi_dd *product)
{
    memset(product, 0, size * size * sizeof *product);
    for (size_t i = 0; i < size; i++)
        for (size_t k = 0; k < size; k++) {
            fdi_dd factor = left[i * size + k], *row = product + i * size;
            for (size_t j = 0; j < size && factor.high != 0; j++)
                row[j] = dd_add_product(row[j], power[k * size + j], factor);
        }
    memcpy(power, product, size * size * sizeof *power);
}

fdde_status fdde_recurrence_matrix_power(const fdde_recurrence *recurrence, size_t exponent,
                                         double *matrix, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(recurrence);
    FDI_REQUIRE(matrix);
    FDI_TRY(fdi_check_buffer("matrix", length, recurrence->size * recurrence->size));
    if (exponent > MAX_EXPONENT)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the exponent may be %d at most, but is %zu",
                        MAX_EXPONENT, exponent);
    FDI_AUTO(fdi_arena) arena = {0};
    /* In doubles, a defective matrix loses two digits for each digit of the exponent. */
    size_t size = recurrence->size;
    fdi_dd *power = fdi_arena_allocate(&arena, size * size, sizeof *power);
    fdi_dd *product = fdi_arena_allocate(&arena, size * size, sizeof *product);
    if (arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < size; i++)
        power[i * size + i] = dd_of(1);
    for (size_t bit = (size_t)1 << 30; bit > 0; bit >>= 1) {
        if (bit <= exponent / 2)
            multiply(size, power, power, product);
        if (exponent & bit)
            multiply(size, recurrence->matrix, power, product);
    }
    for (size_t i = 0; i < size * size; i++) {
        matrix[i] = power[i].high;
        if (!isfinite(matrix[i]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "the matrix to the power %zu overflows",
                            exponent);
    }
    return FDDE_OK;
}

fdde_status fdde_recurrence_polynomial(const fdde_recurrence *recurrence, double *coefficients,
                                       size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(recurrence);
    FDI_REQUIRE(coefficients);
    size_t degree = recurrence->size;
    FDI_TRY(fdi_check_buffer("coefficients", length, degree + 1));
    FDI_AUTO(fdi_arena) arena = {0};
    fdi_characteristic polynomial;
    FDI_TRY(fdi_characteristic_find(recurrence, false, &arena, &polynomial));
    FDI_TRY(fdi_characteristic_check_range(&polynomial));
    for (size_t k = 0; k <= degree; k++) {
        double value = polynomial.coefficients[k].high;
        coefficients[degree - k] = fabs(value) > polynomial.noise[k].high ? value : 0;
    }
    return FDDE_OK;
}

fdde_status fdde_recurrence_kojima_bound(const fdde_recurrence *recurrence, double *bound)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(recurrence);
    FDI_REQUIRE(bound);
    double coefficients[FDI_MAX_RECURRENCE_SIZE + 1] = {0}, largest = 0, second = 0;
    FDI_TRY(fdde_recurrence_polynomial(recurrence, coefficients, FDI_COUNT(coefficients)));
    for (size_t k = 1; k <= recurrence->size; k++) {
        double radius = pow(fabs(coefficients[k]), 1 / (double)k);
        second = fmax(second, fmin(largest, radius));
        largest = fmax(largest, radius);
    }
    *bound = largest + second;
    return FDDE_OK;
}

fdde_status fdde_recurrence_roots(const fdde_recurrence *recurrence, double *real,
                                  double *imaginary, size_t *multiplicities, size_t length,
                                  size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(count);
    *count = 0;
    FDI_REQUIRE(recurrence);
    FDI_REQUIRE(real);
    FDI_REQUIRE(imaginary);
    FDI_REQUIRE(multiplicities);
    FDI_TRY(fdi_check_buffer("the roots", length, recurrence->size));
    FDI_AUTO(fdi_arena) arena = {0};
    fdi_spectrum spectrum;
    FDI_TRY(fdi_spectrum_find(recurrence, recurrence->store.is_rounded, &arena, &spectrum));
    for (size_t i = 0; i < spectrum.count; *count = ++i) {
        real[i] = spectrum.roots[i].value.real.high;
        imaginary[i] = spectrum.roots[i].value.imaginary.high;
        multiplicities[i] = spectrum.roots[i].multiplicity;
    }
    return FDDE_OK;
}

fdde_status fdde_recurrence_growth_rate(const fdde_recurrence *recurrence, double *rate)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(recurrence);
    FDI_REQUIRE(rate);
    FDI_AUTO(fdi_arena) arena = {0};
    fdi_spectrum spectrum;
    FDI_TRY(fdi_spectrum_find(recurrence, recurrence->store.is_rounded, &arena, &spectrum));
    *rate = fdi_dd_modulus(spectrum.roots[0].value).high;
    return FDDE_OK;
}
