#include "numeric/linear_algebra.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "numeric/lapack.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* Workspace for each row: above every routine's minimum, and enough for its blocked form. */
enum {
    WORK_PER_ROW = 66
};

static const int ONE = 1;

#define TAKE(arena, count, type) ((type *)fdi_arena_allocate(arena, count, sizeof(type)))

/* These are NULL unless LAPACK or the program brought OpenMP along. */
__attribute__((weak)) int omp_get_max_threads(void);
__attribute__((weak)) void omp_set_num_threads(int count);

/*
 * After fork(), GNU OpenMP waits for ever for the threads that it had in the parent. So LAPACK
 * runs on the calling thread, whose own setting this is. Returns the setting before.
 */
static int swap_openmp_threads(int count)
{
    if (!omp_get_max_threads || !omp_set_num_threads)
        return count;
    int before = omp_get_max_threads();
    omp_set_num_threads(count);
    return before;
}

static fdde_status check_entries(const char *what, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "%s holds %s", what,
                            fdi_decimal_of(values[i]).text);
    return FDDE_OK;
}

static fdde_status check_matrix(size_t rows, size_t columns, const double *entries)
{
    if (rows == 0 || columns == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a matrix of %zu by %zu is empty", rows, columns);
    if (fdi_size_min(rows, columns) > FDI_MAX_MATRIX_ORDER ||
        fdi_size_product(rows, columns) > FDI_MAX_MATRIX_ENTRIES)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "a matrix of %zu by %zu is beyond the limits of order %d and %d entries",
                        rows, columns, FDI_MAX_MATRIX_ORDER, FDI_MAX_MATRIX_ENTRIES);
    return check_entries("a matrix", entries, rows * columns);
}

static fdde_status check_converged(int info, const char *what, size_t order)
{
    return info == 0 ? FDDE_OK
                     : FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                                "the %s of a matrix of order %zu did not converge", what, order);
}

/* A copy in Fortran's order, with room for `spare` more columns. */
static double *by_columns(fdi_arena *arena, size_t order, const double *matrix, size_t spare)
{
    double *copy = TAKE(arena, order * (order + spare), double);
    for (size_t row = 0; copy && row < order; row++)
        for (size_t column = 0; column < order; column++)
            copy[column * order + row] = matrix[row * order + column];
    return copy;
}

fdde_status fdi_eigenvalues(size_t order, const double *matrix, double complex *values)
{
    FDI_TRY(check_matrix(order, order, matrix));
    int n = (int)order, work_length = WORK_PER_ROW * n, info = 0;
    FDI_AUTO(fdi_arena) arena = {0};
    double *a = by_columns(&arena, order, matrix, 0), unused = 0;
    double *parts = TAKE(&arena, 2 * order, double);
    double *work = TAKE(&arena, (size_t)work_length, double);
    if (arena.failed)
        return FDDE_ERROR_MEMORY;
    int threads = swap_openmp_threads(1);
    dgeev_("N", "N", &n, a, &n, parts, parts + order, &unused, &ONE, &unused, &ONE, work,
           &work_length, &info, 1, 1);
    swap_openmp_threads(threads);
    for (size_t k = 0; k < order; k++)
        values[k] = parts[k] + I * parts[order + k];
    FDI_TRY(check_converged(info, "eigenvalues", order));
    return check_entries("an eigenvalue", parts, 2 * order);
}

/*
 * Divides each entry of a column by 2 to the power of its row, and by the power of 2 that then
 * brings the largest into [1, 2), which it returns. The factors themselves could overflow.
 */
static int scale_column(size_t order, double *column, const int *row_powers)
{
    int power = INT_MIN;
    for (size_t i = 0; i < order; i++)
        if (column[i] != 0 && ilogb(column[i]) - row_powers[i] > power)
            power = ilogb(column[i]) - row_powers[i];
    if (power == INT_MIN)
        return 0;
    for (size_t i = 0; i < order; i++)
        column[i] = ldexp(column[i], -row_powers[i] - power);
    return power;
}

/*
 * `system` is the matrix's columns, then the right sides. LAPACK's own scaling multiplies a row's
 * factor by a column's, which can overflow and make a NaN, on which some releases of dgecon stop.
 */
static void scale_system(size_t order, size_t side_count, double *system, int *row_powers,
                         int *column_powers)
{
    for (size_t row = 0; row < order; row++) {
        double largest = 0;
        for (size_t column = 0; column < order; column++)
            largest = fmax(largest, fabs(system[column * order + row]));
        row_powers[row] = largest > 0 ? ilogb(largest) : 0;
    }
    for (size_t column = 0; column < order + side_count; column++)
        column_powers[column] = scale_column(order, system + column * order, row_powers);
}

fdde_status fdi_solve_real(size_t order, const double *matrix, double *sides, size_t side_count,
                           double *inverse_condition)
{
    FDI_TRY(check_matrix(order, order, matrix));
    FDI_TRY(check_matrix(side_count, order, sides));
    int n = (int)order, count = (int)side_count, info = 0;
    FDI_AUTO(fdi_arena) arena = {0};
    double *a = by_columns(&arena, order, matrix, side_count), unused = 0, rcond = 0;
    double *factors = TAKE(&arena, order * order, double), *work = TAKE(&arena, 4 * order, double);
    double *errors = TAKE(&arena, 2 * side_count, double);
    int *pivots = TAKE(&arena, order, int), *integer_work = TAKE(&arena, order, int);
    int *row_powers = TAKE(&arena, order, int), *powers = TAKE(&arena, order + side_count, int);
    if (arena.failed)
        return FDDE_ERROR_MEMORY;
    double *b = memcpy(a + order * order, sides, side_count * order * sizeof *sides);
    scale_system(order, side_count, a, row_powers, powers);
    int threads = swap_openmp_threads(1);
    dgesvx_("N", "N", &n, &count, a, &n, factors, &n, pivots, &(char){'N'}, &unused, &unused, b, &n,
            sides, &n, &rcond, errors, errors + side_count, work, integer_work, &info, 1, 1, 1);
    swap_openmp_threads(threads);
    for (size_t at = 0; at < side_count * order; at++)
        sides[at] = ldexp(sides[at], powers[order + at / order] - powers[at % order]);
    if (inverse_condition)
        *inverse_condition = rcond;
    if (info != 0 || isnan(rcond))
        return FDI_FAIL(FDDE_ERROR_DOMAIN, "a matrix of order %zu is singular", order);
    return check_entries("the solution of a linear system", sides, side_count * order);
}

fdde_status fdi_singular_values(size_t rows, size_t columns, const double *matrix, double *values,
                                double *left, double *right)
{
    FDI_TRY(check_matrix(rows, columns, matrix));
    /* Fortran sees the transpose, whose left vectors are our right ones, in our layout. */
    int m = (int)columns, n = (int)rows, k = m < n ? m : n, info = 0;
    int work_length = WORK_PER_ROW * k + (m < n ? n : m);
    FDI_AUTO(fdi_arena) arena = {0};
    double *a = fdi_arena_duplicate(&arena, matrix, rows * columns, sizeof *a), unused = 0;
    double *work = TAKE(&arena, (size_t)work_length, double);
    if (arena.failed)
        return FDDE_ERROR_MEMORY;
    int threads = swap_openmp_threads(1);
    dgesvd_(right ? "S" : "N", left ? "S" : "N", &m, &n, a, &m, values, right ? right : &unused,
            right ? &m : &ONE, left ? left : &unused, left ? &k : &ONE, work, &work_length, &info,
            1, 1);
    swap_openmp_threads(threads);
    FDI_TRY(check_converged(info, "singular values", (size_t)k));
    return check_entries("a singular value", values, (size_t)k);
}

fdde_status fdi_least_squares(size_t rows, size_t columns, const double *matrix, const double *side,
                              double cutoff, double *solution, size_t *rank)
{
    FDI_TRY(check_matrix(rows, columns, matrix));
    FDI_TRY(check_entries("a right side", side, rows));
    size_t count = fdi_size_min(rows, columns), used = 0;
    FDI_AUTO(fdi_arena) arena = {0};
    double *values = TAKE(&arena, count, double), *left = TAKE(&arena, rows * count, double);
    double *right = TAKE(&arena, count * columns, double);
    if (arena.failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_singular_values(rows, columns, matrix, values, left, right));
    memset(solution, 0, columns * sizeof *solution);
    for (; used < count && values[used] > cutoff * values[0]; used++) {
        double weight = 0;
        for (size_t row = 0; row < rows; row++)
            weight += left[row * count + used] * side[row];
        for (size_t column = 0; column < columns; column++)
            solution[column] += weight / values[used] * right[used * columns + column];
    }
    if (rank)
        *rank = used;
    return check_entries("a least-squares solution", solution, columns);
}
