/*
 * The matrix goes to Hessenberg form by elimination with pivoting, and the polynomials of its
 * leading blocks then follow one from another (Wilkinson, The Algebraic Eigenvalue Problem, 6).
 * LAPACK's reduction rounds to doubles, which would leave nothing to refine its eigenvalues on.
 * The error is measured, by doing the same to slightly perturbed matrices.
 */
#include "analyse/linear/polynomial.h"

#include <string.h>

/* Below this, the low half of a double-double number loses digits. */
static const double smallest = 1e-275;

typedef struct hessenberg {
    const fdde_recurrence *recurrence;
    size_t size;
    fdi_dd *matrix;
    fdi_dd *blocks; /* [size + 1][size + 1]: the polynomial of each leading block */
    bool is_in_range;
} hessenberg;

static void swap(fdi_dd *a, fdi_dd *b)
{
    fdi_dd kept = *a;
    *a = *b;
    *b = kept;
}

static void bring_pivot(fdi_dd *matrix, size_t size, size_t column)
{
    size_t row = column + 1, best = row;
    for (size_t i = row + 1; i < size; i++)
        if (fabs(matrix[i * size + column].high) > fabs(matrix[best * size + column].high))
            best = i;
    for (size_t k = 0; k < size; k++)
        swap(&matrix[row * size + k], &matrix[best * size + k]);
    for (size_t k = 0; k < size; k++)
        swap(&matrix[k * size + row], &matrix[k * size + best]);
}

static void reduce(fdi_dd *matrix, size_t size)
{
    for (size_t column = 0, row = 1; row + 1 < size; column++, row++) {
        bring_pivot(matrix, size, column);
        const fdi_dd *pivot_row = matrix + row * size;
        for (size_t i = row + 1; i < size; i++) {
            fdi_dd *target = matrix + i * size;
            if (target[column].high == 0)
                continue;
            fdi_dd factor = dd_divide(target[column], pivot_row[column]);
            target[column] = dd_of(0);
            for (size_t k = row; k < size; k++)
                target[k] = dd_add_product(target[k], pivot_row[k], dd_negate(factor));
            for (fdi_dd *other = matrix; other < matrix + size * size; other += size)
                other[row] = dd_add_product(other[row], other[i], factor);
        }
    }
}

/* target -= weight * source */
static void subtract_block(hessenberg *work, fdi_dd *target, fdi_dd weight, const fdi_dd *source,
                           size_t degree)
{
    for (size_t k = 0; k <= degree; k++) {
        if (source[k].high == 0)
            continue;
        fdi_dd product = dd_multiply(weight, source[k]);
        target[k] = dd_subtract(target[k], product);
        if (!isfinite(target[k].high) || fmax(fabs(product.high), fabs(target[k].high)) < smallest)
            work->is_in_range = false;
    }
}

static const fdi_dd *expand_blocks(hessenberg *work)
{
    size_t size = work->size, stride = size + 1;
    work->blocks[0] = dd_of(1);
    for (size_t last = 0; last < size; last++) {
        fdi_dd *block = work->blocks + (last + 1) * stride, chain = dd_of(1);
        block[0] = dd_of(0);
        memcpy(block + 1, block - stride, (last + 1) * sizeof *block);
        for (size_t i = last;; i--) {
            fdi_dd entry = work->matrix[i * size + last];
            if (entry.high != 0)
                subtract_block(work, block, dd_multiply(entry, chain), work->blocks + i * stride,
                               i);
            if (i == 0 || work->matrix[i * size + i - 1].high == 0)
                break;
            chain = dd_multiply(chain, work->matrix[i * size + i - 1]);
        }
    }
    return work->blocks + size * stride;
}

/* A companion matrix is of Hessenberg form already, once it is transposed. */
static bool is_better_transposed(const fdi_dd *matrix, size_t size)
{
    size_t below = 0, above = 0;
    for (size_t i = 2; i < size; i++)
        for (size_t k = 0; k + 1 < i; k++) {
            below += matrix[i * size + k].high != 0;
            above += matrix[k * size + i].high != 0;
        }
    return above < below;
}

/* Of the matrix with each entry moved by up to `share` of itself. Valid until the next call. */
static const fdi_dd *perturbed_polynomial(hessenberg *work, double share, size_t trial)
{
    size_t size = work->size;
    const fdi_dd *matrix = work->recurrence->matrix;
    bool transpose = is_better_transposed(matrix, size);
    for (size_t row = 0, i = 0; row < size; row++) {
        for (size_t column = 0; column < size; column++, i++) {
            fdi_dd entry = matrix[transpose ? column * size + row : i];
            work->matrix[i] = dd_add_product(
                entry, entry, dd_of(share * fdi_perturbation(trial * size * size + i)));
        }
    }
    reduce(work->matrix, size);
    return expand_blocks(work);
}

static void measure_noise(hessenberg *work, fdi_characteristic *polynomial)
{
    for (size_t trial = 0; trial < 2; trial++) {
        const fdi_dd *moved = perturbed_polynomial(work, 1e-29, trial);
        for (size_t k = 0; k <= work->size; k++) {
            fdi_dd exact = polynomial->coefficients[k];
            polynomial->noise[k].high +=
                4 * fabs(dd_subtract(moved[k], exact).high) + 1e-29 * fabs(exact.high);
        }
    }
}

static void measure_shifts(hessenberg *work, fdi_characteristic *polynomial)
{
    for (size_t trial = 0; trial < FDI_ROUNDING_TRIALS; trial++) {
        const fdi_dd *moved = perturbed_polynomial(work, 0x1p-49, trial);
        for (size_t k = 0; k <= work->size; k++)
            polynomial->shifts[trial][k] = dd_subtract(moved[k], polynomial->coefficients[k]);
    }
}

fdde_status fdi_characteristic_find(const fdde_recurrence *recurrence, bool with_shifts,
                                    fdi_arena *arena, fdi_characteristic *polynomial)
{
    size_t size = recurrence->size, count = size + 1;
    hessenberg work = {recurrence, size, fdi_arena_allocate(arena, size * size, sizeof(fdi_dd)),
                       fdi_arena_allocate(arena, count * count, sizeof(fdi_dd)), true};
    *polynomial = (fdi_characteristic){.degree = size};
    polynomial->coefficients = fdi_arena_allocate(arena, count, sizeof(fdi_dd));
    polynomial->noise = fdi_arena_allocate(arena, count, sizeof(fdi_dd));
    for (size_t trial = 0; with_shifts && trial < FDI_ROUNDING_TRIALS; trial++)
        polynomial->shifts[trial] = fdi_arena_allocate(arena, count, sizeof(fdi_dd));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    memcpy(polynomial->coefficients, perturbed_polynomial(&work, 0, 0), count * sizeof(fdi_dd));
    polynomial->is_in_range = work.is_in_range;
    if (!work.is_in_range)
        return FDDE_OK;
    measure_noise(&work, polynomial);
    if (with_shifts)
        measure_shifts(&work, polynomial);
    return FDDE_OK;
}

fdde_status fdi_characteristic_check_range(const fdi_characteristic *polynomial)
{
    if (polynomial->is_in_range)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_NOT_FINITE,
                    "the characteristic polynomial, of degree %zu, has coefficients beyond the "
                    "range of doubles",
                    polynomial->degree);
}

void fdi_polynomial_times_factor(fdi_dd_complex *coefficients, size_t count,
                                 fdi_dd_complex constant)
{
    for (size_t k = count - 1; k > 0; k--)
        coefficients[k] =
            dd_complex_add(dd_complex_multiply(constant, coefficients[k]), coefficients[k - 1]);
    coefficients[0] = dd_complex_multiply(constant, coefficients[0]);
}

void fdi_polynomial_expand(const fdi_dd *coefficients, size_t degree, fdi_dd_complex z,
                           fdi_dd_complex *taylor, size_t count)
{
    memset(taylor, 0, count * sizeof *taylor);
    for (size_t i = degree + 1; i-- > 0;) {
        fdi_polynomial_times_factor(taylor, count, z);
        taylor[0].real = dd_add(taylor[0].real, coefficients[i]);
    }
}
