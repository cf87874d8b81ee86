/*
 * One estimate for each root, repeated ones too, as good as the polynomial or LAPACK can give.
 * LAPACK's eigenvalues may keep few digits, and cannot part 1 from 1.000000001. Aberth's iteration
 * refines them on the double-double polynomial. An estimate stays where that is already down to its
 * noise, so that a large matrix whose polynomial is ill-conditioned keeps LAPACK's accuracy.
 */
#include "analyse/linear/roots.h"

#include "numeric/linear_algebra.h"
#include "numeric/sort.h"

#include <stdlib.h>

enum {
    MAX_SWEEPS = 200
};

static size_t count_zero_roots(const fdi_characteristic *polynomial)
{
    for (size_t k = 0; k < polynomial->degree; k++) {
        double error_bound = polynomial->noise[k].high;
        for (size_t trial = 0; trial < FDI_ROUNDING_TRIALS && polynomial->shifts[trial]; trial++)
            error_bound += fabs(polynomial->shifts[trial][k].high);
        if (fabs(polynomial->coefficients[k].high) > error_bound)
            return k;
    }
    return polynomial->degree;
}

/* Newton's step for the polynomial without its zero roots, or 0 if nothing can be gained. */
static double complex newton_step(const fdi_characteristic *polynomial, size_t zeros,
                                  fdi_dd_complex z)
{
    fdi_dd_complex taylor[2], noise;
    size_t degree = polynomial->degree - zeros;
    fdi_polynomial_expand(polynomial->coefficients + zeros, degree, z, taylor, 2);
    fdi_polynomial_expand(polynomial->noise + zeros, degree, dd_complex_of(dd_complex_size(z)),
                          &noise, 1);
    if (!(dd_complex_size(taylor[0]) > noise.real.high))
        return 0;
    return dd_complex_round(taylor[0]) / dd_complex_round(taylor[1]);
}

static double complex repulsion(const fdi_estimate *estimates, size_t count, size_t index)
{
    double complex sum = 0;
    for (size_t k = 0; k < count; k++)
        if (k != index)
            sum += 1 / dd_complex_round(
                           dd_complex_subtract(estimates[index].value, estimates[k].value));
    return sum;
}

/* `estimates` are of the roots other than 0, by rising modulus. Returns whether all converged. */
static bool refine(const fdi_characteristic *polynomial, size_t zeros, fdi_estimate *estimates,
                   bool *has_converged)
{
    size_t count = polynomial->degree - zeros, moving = count;
    for (size_t sweep = 0; moving > 0 && sweep < MAX_SWEEPS; sweep++)
        for (size_t i = 0; i < count; i++) {
            if (has_converged[i])
                continue;
            double complex step = newton_step(polynomial, zeros, estimates[i].value);
            if (step == 0) {
                has_converged[i] = true;
                moving--;
            } else if (sweep == 0) {
                /* The iteration cannot part equal estimates, nor make a conjugate pair real. */
                step = 1e-10 * (fdi_perturbation(2 * i) + fdi_perturbation(2 * i + 1) * I) *
                       (dd_complex_size(estimates[i].value) +
                        1e-10 * dd_complex_size(estimates[count - 1].value) + 1e-100);
            } else {
                step /= 1 - step * repulsion(estimates, count, i);
            }
            if (!isfinite(cabs(step)))
                return false;
            estimates[i].value = dd_complex_subtract(estimates[i].value, dd_complex_of(step));
        }
    return moving == 0;
}

static void take_eigenvalues(const double complex *values, size_t count, size_t zeros,
                             fdi_estimate *estimates)
{
    for (size_t i = 0; i < count; i++)
        estimates[i].value = dd_complex_of(i < zeros ? 0 : values[i]);
}

/* Overwrites the matrix and its eigenvalues. */
static fdde_status measure_scatter(size_t size, double *matrix, double complex *values,
                                   fdi_estimate *estimates)
{
    for (size_t i = 0; i < size * size; i++)
        matrix[i] *= 1 + 1e-14 * fdi_perturbation(i);
    FDI_TRY(fdi_eigenvalues(size, matrix, values));
    for (fdi_estimate *estimate = estimates; estimate < estimates + size; estimate++) {
        estimate->scatter = INFINITY;
        for (size_t k = 0; k < size; k++)
            estimate->scatter =
                fmin(estimate->scatter, cabs(dd_complex_round(estimate->value) - values[k]));
    }
    return FDDE_OK;
}

fdde_status fdi_estimate_roots(const fdde_recurrence *recurrence,
                               const fdi_characteristic *polynomial, fdi_arena *arena,
                               fdi_estimate *estimates)
{
    size_t size = recurrence->size;
    double *matrix = fdi_arena_allocate(arena, size * size, sizeof *matrix);
    double complex *values = fdi_arena_allocate(arena, size, sizeof *values);
    bool *has_converged = fdi_arena_allocate(arena, size, sizeof *has_converged);
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdde_recurrence_matrix(recurrence, matrix, size * size));
    FDI_TRY(fdi_eigenvalues(size, matrix, values));
    qsort(values, size, sizeof *values, fdi_compare_moduli);
    size_t zeros = polynomial->is_in_range ? count_zero_roots(polynomial) : 0;
    take_eigenvalues(values, size, zeros, estimates);
    if (polynomial->is_in_range && !refine(polynomial, zeros, estimates + zeros, has_converged))
        take_eigenvalues(values, size, 0, estimates);
    return measure_scatter(size, matrix, values, estimates);
}
