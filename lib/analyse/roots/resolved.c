/* A sum of point delays has the roots of a distributed one only as far as it resolves them. */
#include "analyse/roots/roots.h"

#include "base/status.h"

#include <math.h>

/* The rough rule errs by no more than this, and the fine one then by far less. */
static const double AGREEMENT = 1e-6, ROUNDING = 1e-11;

static double complex entry_at(const fdi_linear_system *system, size_t place, double complex z,
                               double *size)
{
    double complex sum = 0;
    for (size_t term = 0; term < system->term_count; term++) {
        double entry = system->matrices[term * system->order * system->order + place];
        double complex value = entry != 0 ? entry * cexp(-z * system->delays[term]) : 0;
        sum += value;
        *size += cabs(value);
    }
    return sum;
}

static bool is_resolved(const fdi_linear_system *system, double complex z)
{
    for (size_t place = 0; place < system->order * system->order; place++) {
        double size = 0;
        double complex fine = entry_at(system, place, z, &size);
        if (!(cabs(fine - entry_at(system->rough, place, z, &size)) <=
              AGREEMENT * cabs(fine) + ROUNDING * size))
            return false;
    }
    return true;
}

fdde_status fdi_refuse_unresolved(void)
{
    return FDI_FAIL(FDDE_ERROR_LIMIT,
                    "an integral cannot be linearised accurately: its kernel is too narrow or too "
                    "rough for its window, or the window spans too many oscillations. End the "
                    "window where the kernel has died away");
}

fdde_status fdi_resolved_roots(const fdi_linear_system *system, size_t wanted,
                               double complex *roots, size_t *count, fdi_progress *progress)
{
    fdi_linear_system fine = *system;
    fine.rough = NULL;
    FDI_TRY(fdi_dominant_roots(&fine, wanted, roots, count, progress));
    size_t resolved = 0;
    while (resolved < *count && is_resolved(system, roots[resolved]))
        resolved++;
    *count = resolved;
    return resolved > 0 ? FDDE_OK : fdi_refuse_unresolved();
}
