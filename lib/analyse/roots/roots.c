/*
 * The determinant is a product over the groups of states that feed back on each other, so each
 * group is solved alone. A group with no delay inside it has just its eigenvalues.
 */
#include "analyse/roots/roots.h"

#include "analyse/roots/delay_group.h"
#include "numeric/linear_algebra.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_BALANCING_SWEEPS = 100
};

typedef struct collection {
    const fdi_linear_system *system;
    size_t wanted;
    fdi_progress *progress;
    double complex *roots;
    size_t count, capacity;
    double floor; /* to the left of this, roots may be missing */
} collection;

static int by_real_part(const void *first, const void *second)
{
    double complex a = *(const double complex *)first, b = *(const double complex *)second;
    if (creal(a) != creal(b))
        return creal(a) > creal(b) ? -1 : 1;
    if (fabs(cimag(a)) != fabs(cimag(b)))
        return fabs(cimag(a)) < fabs(cimag(b)) ? -1 : 1;
    return (cimag(a) < cimag(b)) - (cimag(a) > cimag(b));
}

static int by_modulus(const void *first, const void *second)
{
    double a = cabs(*(const double complex *)first), b = cabs(*(const double complex *)second);
    return a == b ? by_real_part(first, second) : a > b ? -1 : 1;
}

void fdi_sort_roots(bool is_discrete, double complex *roots, size_t count)
{
    if (count > 1)
        qsort(roots, count, sizeof *roots, is_discrete ? by_modulus : by_real_part);
}

/* Entry [i][j] says whether state j acts on state i, through any others. */
static void find_influences(const fdi_linear_system *system, bool *acts)
{
    size_t n = system->order;
    for (size_t at = 0; at < system->term_count * n * n; at++)
        acts[at % (n * n)] |= system->matrices[at] != 0;
    for (size_t via = 0; via < n; via++) {
        acts[via * n + via] = true;
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; acts[i * n + via] && j < n; j++)
                acts[i * n + j] |= acts[via * n + j];
    }
}

/* Terms with the same delay become one, and terms that vanish go. */
static void extract(const fdi_linear_system *system, const size_t *members,
                    fdi_linear_system *group)
{
    size_t n = group->order, whole = system->order;
    group->term_count = 1;
    for (size_t term = 0; term < system->term_count; term++) {
        size_t place = 0;
        while (place < group->term_count && group->delays[place] != system->delays[term])
            place++;
        for (size_t at = 0; at < n * n; at++) {
            double entry =
                system->matrices[(term * whole + members[at / n]) * whole + members[at % n]];
            group->matrices[place * n * n + at] += entry;
            if (entry != 0 && place == group->term_count)
                group->delays[group->term_count++] = system->delays[term];
        }
    }
}

static bool balance_state(fdi_linear_system *group, size_t state)
{
    size_t n = group->order;
    double row = 0, column = 0;
    for (size_t term = 0; term < group->term_count; term++)
        for (size_t other = 0; other < n; other++) {
            row += other == state ? 0 : fabs(group->matrices[(term * n + state) * n + other]);
            column += other == state ? 0 : fabs(group->matrices[(term * n + other) * n + state]);
        }
    int shift = isnormal(row) && isnormal(column) ? (ilogb(row) - ilogb(column)) / 2 : 0;
    for (size_t term = 0; shift != 0 && term < group->term_count; term++)
        for (size_t other = 0; other < n; other++) {
            double *across = &group->matrices[(term * n + state) * n + other];
            double *down = &group->matrices[(term * n + other) * n + state];
            *across = ldexp(*across, -shift);
            *down = ldexp(*down, shift);
        }
    return shift != 0;
}

/* Changes the states' units by powers of 2, until a state of 2e8 is like any other. */
static void balance(fdi_linear_system *group)
{
    bool has_changed = true;
    for (int sweep = 0; has_changed && sweep < MOST_BALANCING_SWEEPS; sweep++) {
        has_changed = false;
        for (size_t state = 0; state < group->order; state++)
            has_changed |= balance_state(group, state);
    }
}

static fdde_status add_group(collection *self, const size_t *members, size_t order)
{
    size_t terms = self->system->term_count;
    FDI_AUTO_FREE double *memory = fdi_allocate(terms, (order * order + 1) * sizeof *memory);
    if (!memory)
        return FDDE_ERROR_MEMORY;
    fdi_linear_system *group =
        &(fdi_linear_system){.order = order, .delays = memory, .matrices = memory + terms};
    group->depth = self->system->depth;
    extract(self->system, members, group);
    size_t count = group->term_count == 1 ? group->order : self->wanted;
    FDI_TRY(fdi_reserve(&self->roots, &self->capacity, self->count + count, sizeof *self->roots));
    double complex *roots = self->roots + self->count;
    if (group->term_count == 1) {
        FDI_TRY(fdi_eigenvalues(count, group->matrices, roots));
    } else {
        FDI_TRY(fdi_progress_report(self->progress, 0));
        balance(group);
        FDI_TRY(fdi_delay_group_roots(group, self->wanted, roots, &count, self->progress));
        if (count < self->wanted)
            self->floor = fmax(self->floor, creal(roots[count - 1]));
    }
    self->count += count;
    return FDDE_OK;
}

static fdde_status collect(collection *self)
{
    size_t n = self->system->order;
    FDI_AUTO(fdi_arena) arena = {0};
    bool *acts = fdi_arena_allocate(&arena, n * n, sizeof *acts);
    size_t *members = fdi_arena_allocate(&arena, n, sizeof *members);
    if (arena.failed)
        return FDDE_ERROR_MEMORY;
    find_influences(self->system, acts);
    for (size_t state = 0; state < n; state++) {
        size_t count = 0;
        for (size_t other = 0; other < n; other++)
            if (acts[state * n + other] && acts[other * n + state])
                members[count++] = other;
        if (members[0] == state)
            FDI_TRY(add_group(self, members, count));
    }
    fdi_sort_roots(self->system->is_discrete, self->roots, self->count);
    return FDDE_OK;
}

fdde_status fdi_dominant_roots(const fdi_linear_system *system, size_t wanted,
                               double complex *roots, size_t *count, fdi_progress *progress)
{
    if (system->rough)
        return fdi_resolved_roots(system, wanted, roots, count, progress);
    if (system->neutral_count > 0)
        return fdi_roots_within(system, wanted, roots, count, progress);
    collection self = {
        .system = system, .wanted = wanted, .progress = progress, .floor = -INFINITY};
    fdde_status status = collect(&self);
    for (*count = 0; status == FDDE_OK && *count < fdi_size_min(wanted, self.count) &&
                     creal(self.roots[*count]) >= self.floor;
         ++*count)
        roots[*count] = self.roots[*count];
    free(self.roots);
    return status;
}
