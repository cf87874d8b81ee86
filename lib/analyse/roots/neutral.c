/* Leaves out the roots that conserved quantities put at 0, or for a map at 1. */
#include "analyse/roots/roots.h"
#include "base/memory.h"

#include <math.h>
#include <string.h>

/* Of the fastest rate: more than errors move a neutral root by, even beside another. */
static const double BLUR = 1e-4;

double fdi_fastest_rate(const fdi_linear_system *system)
{
    size_t n = system->order;
    double rate = 0;
    for (size_t at = 0; at < system->term_count * n * n; at++) {
        size_t opposite = at - at % (n * n) + at % n * n + at / n % n;
        rate =
            fmax(rate, sqrt(fabs(system->matrices[at])) * sqrt(fabs(system->matrices[opposite])));
    }
    return rate;
}

static size_t nearest(const double complex *roots, size_t count, double to)
{
    size_t best = 0;
    for (size_t k = 1; k < count; k++)
        best = cabs(roots[k] - to) < cabs(roots[best] - to) ? k : best;
    return best;
}

/* With delays the list is cut short, perhaps before the neutral roots if others are unstable. */
static void leave_out(const fdi_linear_system *system, double complex *roots, size_t *count)
{
    double neutral = system->is_discrete, blur = BLUR * fdi_fastest_rate(system);
    double complex excess = 0;
    for (size_t k = 0; *count > 0 && k < system->neutral_count; k++) {
        size_t at = nearest(roots, *count, neutral);
        if (system->term_count > 1 && creal(roots[at]) > 0 && cabs(roots[at]) > blur)
            break;
        excess += roots[at] - neutral;
        memmove(roots + at, roots + at + 1, (--*count - at) * sizeof *roots);
    }
    /* Rounding splits roots that meet, but keeps their sum. */
    size_t next = nearest(roots, *count, neutral);
    if (*count > 0 && cabs(roots[next] - neutral) <= blur)
        roots[next] += excess;
    fdi_sort_roots(system->is_discrete, roots, *count);
}

fdde_status fdi_roots_within(const fdi_linear_system *system, size_t wanted, double complex *roots,
                             size_t *count, fdi_progress *progress)
{
    fdi_linear_system whole = *system;
    whole.neutral_count = 0;
    size_t room = system->term_count > 1 ? wanted + system->neutral_count : system->order;
    FDI_AUTO_FREE double complex *all = fdi_allocate(room, sizeof *all);
    if (!all)
        return FDDE_ERROR_MEMORY;
    fdde_status status = fdi_dominant_roots(&whole, room, all, count, progress);
    size_t found = *count;
    leave_out(system, all, count);
    if (status == FDDE_OK && *count == 0) {
        /* Where everything is conserved nothing can be disturbed, and any stable root will do. */
        all[(*count)++] = system->is_discrete ? 0 : -1;
        if (found < fdi_size_min(room, system->order))
            status = FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                              "no root but those of conserved quantities could be told apart");
    }
    *count = fdi_size_min(*count, wanted);
    memcpy(roots, all, *count * sizeof *roots);
    return status;
}
