/* Linear solves that survive a line of equilibria, as an epidemic's conserved total makes. */
#include "analyse/linear_algebra.h"
#include "analyse/stability/rest.h"
#include "analyse/stability/small_solve.h"

#include <float.h>
#include <string.h>

/* Worse than this, the rank is decided from the singular values and the entries' errors. */
static const double WELL_CONDITIONED = 1e-8;

typedef struct decomposition {
    size_t order, rank;
    double *row_scales, *values, *left, *right;
    double *scaled, *overlap, *excess, *shift;
} decomposition;

static fdde_status allocate(decomposition *d, size_t n, fdi_arena *arena)
{
    *d = (decomposition){.order = n};
    double **vectors[] = {&d->row_scales, &d->values, &d->excess, &d->shift};
    double **matrices[] = {&d->left, &d->right, &d->scaled, &d->overlap};
    for (size_t i = 0; i < FDI_COUNT(vectors); i++) {
        *vectors[i] = fdi_arena_allocate(arena, n, sizeof(double));
        *matrices[i] = fdi_arena_allocate(arena, n * n, sizeof(double));
    }
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

static fdde_status decompose(const fdi_rest *rest, decomposition *d, fdi_arena *arena)
{
    size_t n = rest->order;
    FDI_TRY(allocate(d, n, arena));
    double error = (double)n * DBL_EPSILON;
    for (size_t i = 0; i < n; i++) {
        double largest = 0;
        for (size_t j = 0; j < n; j++)
            largest = fmax(largest, fabs(rest->cleaned[i * n + j]) * rest->typical[j]);
        d->row_scales[i] = largest > 0 ? largest : 1;
        for (size_t j = 0; j < n; j++) {
            double scale = rest->typical[j] / d->row_scales[i];
            d->scaled[i * n + j] = rest->cleaned[i * n + j] * scale;
            if (rest->cleaned[i * n + j] != 0)
                error = hypot(error, rest->matrix_errors[i * n + j] * scale);
        }
    }
    FDI_TRY(fdi_singular_values(n, n, d->scaled, d->values, d->left, d->right));
    while (d->rank < n && d->values[d->rank] > fmin(8 * error, 1e-6))
        d->rank++;
    return FDDE_OK;
}

/* Moves the scaled solution `z` along the null space until no left null vector sees it. */
static fdde_status conserve(const fdi_rest *rest, const decomposition *d, double *z)
{
    size_t n = d->order, nullity = n - d->rank;
    const double *null_space = d->right + d->rank * n;
    double *weights = d->scaled, largest = 0;
    for (size_t a = 0; a < nullity; a++) {
        double length = 0;
        for (size_t i = 0; i < n; i++) {
            weights[i] = d->left[i * n + d->rank + a] * rest->typical[i] / d->row_scales[i];
            length = hypot(length, weights[i]);
        }
        memset(d->overlap + a * nullity, 0, nullity * sizeof(double));
        d->excess[a] = 0;
        for (size_t i = 0; i < n; i++) {
            d->excess[a] -= weights[i] / length * z[i];
            for (size_t b = 0; b < nullity; b++)
                d->overlap[a * nullity + b] += weights[i] / length * null_space[b * n + i];
        }
    }
    for (size_t at = 0; at < nullity * nullity; at++)
        largest = fmax(largest, fabs(d->overlap[at]));
    if (largest <= WELL_CONDITIONED)
        return FDDE_OK;
    FDI_TRY(fdi_least_squares(nullity, nullity, d->overlap, d->excess, WELL_CONDITIONED / largest,
                              d->shift, NULL));
    for (size_t b = 0; b < nullity; b++)
        for (size_t i = 0; i < n; i++)
            z[i] += d->shift[b] * null_space[b * n + i];
    return FDDE_OK;
}

static fdde_status solve_side(const fdi_rest *rest, const decomposition *d, double *side)
{
    size_t n = d->order;
    for (size_t k = 0; k < d->rank; k++) {
        d->shift[k] = 0;
        for (size_t i = 0; i < n; i++)
            d->shift[k] += d->left[i * n + k] * side[i] / d->row_scales[i] / d->values[k];
    }
    memset(side, 0, n * sizeof *side);
    for (size_t k = 0; k < d->rank; k++)
        for (size_t i = 0; i < n; i++)
            side[i] += d->shift[k] * d->right[k * n + i];
    if (!rest->is_held)
        FDI_TRY(conserve(rest, d, side));
    for (size_t i = 0; i < n; i++)
        side[i] *= rest->is_held && rest->is_held[i] ? 0 : rest->typical[i];
    return FDDE_OK;
}

static fdde_status solve_singular(fdi_rest *rest, double *sides, size_t count)
{
    size_t n = rest->order;
    fdi_arena arena = {0};
    decomposition d;
    fdde_status status = decompose(rest, &d, &arena);
    for (size_t k = 0; status == FDDE_OK && k < count; k++)
        status = solve_side(rest, &d, sides + k * n);
    rest->is_singular = d.rank < n;
    fdi_arena_release(&arena);
    return status;
}

/* Scaling would blow an entry that is only rounding up into a real one. */
static void clean(fdi_rest *rest)
{
    size_t n = rest->order;
    for (size_t at = 0; at < n * n; at++) {
        double entry = rest->matrix[at], error = rest->matrix_errors[at];
        bool is_held = rest->is_held && rest->is_held[at % n];
        rest->cleaned[at] = is_held || (fabs(entry) <= error && isfinite(error)) ? 0 : entry;
    }
}

fdde_status fdi_rest_null_space(fdi_rest *rest, double *basis, size_t *nullity)
{
    size_t n = rest->order;
    fdi_arena arena = {0};
    decomposition d;
    clean(rest);
    fdde_status status = decompose(rest, &d, &arena);
    *nullity = status == FDDE_OK ? n - d.rank : 0;
    for (size_t at = 0; at < *nullity * n; at++)
        basis[at] = d.right[d.rank * n + at] * rest->typical[at % n];
    fdi_arena_release(&arena);
    return status;
}

fdde_status fdi_rest_solve(fdi_rest *rest, double *sides, size_t count)
{
    size_t n = rest->order;
    clean(rest);
    rest->is_singular = false;
    if (fdi_solve_small(n, rest->cleaned, sides, count))
        return FDDE_OK;
    double condition = 0, *solutions = rest->product;
    memcpy(solutions, sides, count * n * sizeof *sides);
    fdde_status status = fdi_solve_real(n, rest->cleaned, solutions, count, &condition);
    if (status == FDDE_ERROR_DOMAIN || (status == FDDE_OK && condition < WELL_CONDITIONED))
        return solve_singular(rest, sides, count);
    memcpy(sides, solutions, count * n * sizeof *sides);
    return status;
}
