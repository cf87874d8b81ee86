/* Linear solves that survive a line of equilibria, as an epidemic's conserved total makes. */
#include "analyse/stability/steady_state.h"
#include "numeric/linear_algebra.h"

#include <float.h>
#include <string.h>

/* Worse than this, the rank is decided from the singular values and the entries' errors. */
static const double WELL_CONDITIONED = 1e-8;

typedef struct decomposition {
    size_t order, rank;
    double *row_scales, *values, *left, *right;
    double *scaled, *overlap, *excess, *shift;
} decomposition;

static fdde_status decompose(const fdi_steady *steady, decomposition *d, fdi_arena *arena)
{
    size_t n = steady->order;
    *d = (decomposition){.order = n};
    double **vectors[] = {&d->row_scales, &d->values, &d->excess, &d->shift};
    double **matrices[] = {&d->left, &d->right, &d->scaled, &d->overlap};
    for (size_t i = 0; i < FDI_COUNT(vectors); i++) {
        *vectors[i] = fdi_arena_allocate(arena, n, sizeof(double));
        *matrices[i] = fdi_arena_allocate(arena, n * n, sizeof(double));
    }
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    double error = (double)n * DBL_EPSILON;
    for (size_t i = 0; i < n; i++) {
        double largest = 0;
        for (size_t j = 0; j < n; j++)
            largest = fmax(largest, fabs(steady->cleaned[i * n + j]) * steady->typical[j]);
        d->row_scales[i] = largest > 0 ? largest : 1;
        for (size_t j = 0; j < n; j++) {
            double scale = steady->typical[j] / d->row_scales[i];
            d->scaled[i * n + j] = steady->cleaned[i * n + j] * scale;
            if (steady->cleaned[i * n + j] != 0)
                error = hypot(error, steady->matrix_errors[i * n + j] * scale);
        }
    }
    FDI_TRY(fdi_singular_values(n, n, d->scaled, d->values, d->left, d->right));
    while (d->rank < n && d->values[d->rank] > fmin(8 * error, 1e-6))
        d->rank++;
    return FDDE_OK;
}

/* Moves the scaled solution `z` along the null space until no left null vector sees it. */
static fdde_status conserve(const fdi_steady *steady, const decomposition *d, double *z)
{
    size_t n = d->order, nullity = n - d->rank;
    const double *null_space = d->right + d->rank * n;
    double *weights = d->scaled, largest = 0;
    for (size_t a = 0; a < nullity; a++) {
        for (size_t i = 0; i < n; i++)
            weights[i] = d->left[i * n + d->rank + a] * steady->typical[i] / d->row_scales[i];
        double length = fdi_norm(weights, n);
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
        fdi_add_multiple(z, d->shift[b], null_space + b * n, n);
    return FDDE_OK;
}

static fdde_status solve_side(const fdi_steady *steady, const decomposition *d, double *side)
{
    size_t n = d->order;
    for (size_t k = 0; k < d->rank; k++) {
        d->shift[k] = 0;
        for (size_t i = 0; i < n; i++)
            d->shift[k] += d->left[i * n + k] * side[i] / d->row_scales[i] / d->values[k];
    }
    memset(side, 0, n * sizeof *side);
    for (size_t k = 0; k < d->rank; k++)
        fdi_add_multiple(side, d->shift[k], d->right + k * n, n);
    if (!steady->is_held)
        FDI_TRY(conserve(steady, d, side));
    for (size_t i = 0; i < n; i++)
        side[i] *= steady->is_held && steady->is_held[i] ? 0 : steady->typical[i];
    return FDDE_OK;
}

static fdde_status solve_singular(fdi_steady *steady, double *sides, size_t count)
{
    size_t n = steady->order;
    FDI_AUTO(fdi_arena) arena = {0};
    decomposition d;
    FDI_TRY(decompose(steady, &d, &arena));
    steady->is_singular = d.rank < n;
    for (size_t k = 0; k < count; k++)
        FDI_TRY(solve_side(steady, &d, sides + k * n));
    return FDDE_OK;
}

/* Scaling would blow an entry that is only rounding up into a real one. */
static void clean(fdi_steady *steady)
{
    size_t n = steady->order;
    for (size_t at = 0; at < n * n; at++) {
        double entry = steady->matrix[at], error = steady->matrix_errors[at];
        bool is_held = steady->is_held && steady->is_held[at % n];
        steady->cleaned[at] = is_held || (fabs(entry) <= error && isfinite(error)) ? 0 : entry;
    }
}

fdde_status fdi_steady_null_space(fdi_steady *steady, double *basis, size_t *nullity)
{
    size_t n = steady->order;
    FDI_AUTO(fdi_arena) arena = {0};
    decomposition d;
    clean(steady);
    fdde_status status = decompose(steady, &d, &arena);
    *nullity = status == FDDE_OK ? n - d.rank : 0;
    for (size_t at = 0; at < *nullity * n; at++)
        basis[at] = d.right[d.rank * n + at] * steady->typical[at % n];
    return status;
}

fdde_status fdi_steady_solve(fdi_steady *steady, double *sides, size_t count)
{
    size_t n = steady->order;
    clean(steady);
    steady->is_singular = false;
    if (fdi_solve_small(n, steady->cleaned, sides, count))
        return FDDE_OK;
    double condition = 0, *solutions = steady->product;
    memcpy(solutions, sides, count * n * sizeof *sides);
    fdde_status status = fdi_solve_real(n, steady->cleaned, solutions, count, &condition);
    if (status == FDDE_ERROR_DOMAIN || (status == FDDE_OK && condition < WELL_CONDITIONED))
        return solve_singular(steady, sides, count);
    memcpy(sides, solutions, count * n * sizeof *sides);
    return status;
}
