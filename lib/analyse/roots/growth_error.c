/* Whether a growth differs from 0: the entries are moved by their errors, and it is found again. */
#include "analyse/roots/roots.h"
#include "base/hash.h"
#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    PATTERNS = 3
};

/* Errors this small move no root of multiplicity 3 or less as far as this from the boundary. */
static const double SMALL_ERROR = 1e-9, FAR_FROM_BOUNDARY = 1e-2;

static double sum_over_terms(const fdi_linear_system *system, const double *entries, size_t row,
                             size_t column)
{
    double sum = 0;
    for (size_t term = 0; term < system->term_count; term++)
        sum += fabs(entries[(term * system->order + row) * system->order + column]);
    return sum;
}

/* Uses only such measures as the states' units do not change. */
static bool is_plain(const fdi_linear_system *system, double complex dominant)
{
    double rate = cabs(dominant), worst_diagonal = 0;
    for (size_t i = 0; i < system->order; i++)
        for (size_t j = 0; j < system->order; j++) {
            double entry = sum_over_terms(system, system->matrices, i, j);
            double error = sum_over_terms(system, system->errors, i, j);
            rate = fmax(rate, sqrt(entry) * sqrt(sum_over_terms(system, system->matrices, j, i)));
            if (i == j)
                worst_diagonal = fmax(worst_diagonal, error);
            else if (error > SMALL_ERROR * entry)
                return false;
        }
    return worst_diagonal <= SMALL_ERROR * rate &&
           fabs(fdi_growth(system, dominant)) > FAR_FROM_BOUNDARY * rate;
}

fdde_status fdi_growth_error(const fdi_linear_system *system, double complex dominant,
                             double *error_bound, fdi_progress *progress)
{
    *error_bound = 0;
    if (is_plain(system, dominant))
        return FDDE_OK;
    size_t entries = system->term_count * system->order * system->order, count = 0;
    fdi_linear_system moved = *system;
    moved.rough = NULL;
    moved.matrices = fdi_allocate(entries, sizeof(double));
    fdde_status status = moved.matrices ? FDDE_OK : FDDE_ERROR_MEMORY;
    for (size_t pattern = 0; status == FDDE_OK && pattern < PATTERNS; pattern++) {
        for (size_t at = 0; at < entries; at++) {
            double error = system->errors[at] + 4 * DBL_EPSILON * fabs(system->matrices[at]);
            moved.matrices[at] = system->matrices[at] + 2 * fdi_hashed_sign(pattern, at) * error;
        }
        double complex root = dominant;
        status = fdi_dominant_roots(&moved, 1, &root, &count, progress);
        *error_bound =
            fmax(*error_bound, 2 * fabs(fdi_growth(system, root) - fdi_growth(system, dominant)));
    }
    *error_bound += 32 * DBL_EPSILON * cabs(dominant);
    free(moved.matrices);
    return status;
}
