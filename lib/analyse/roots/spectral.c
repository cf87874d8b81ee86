/*
 * First guesses of the roots. The past of each delayed state becomes its values at Chebyshev
 * points, which makes the equation a matrix (Breda, Maset and Vermiglio's collocation).
 */
#include "analyse/roots/delay_group.h"
#include "numeric/linear_algebra.h"
#include "numeric/sort.h"

#include <math.h>
#include <stdlib.h>

/* Beyond this order, finding the remaining roots by counting is quicker. */
enum {
    CHEAP_ORDER = 120,
    FEWEST_POINTS = 3
};

typedef struct grid {
    const fdi_linear_system *system;
    size_t degree, order;
    double *times, *weights; /* of the points, from 0 back to the longest delay */
    double *matrix;
} grid;

static bool is_delayed(const fdi_linear_system *system, size_t state)
{
    size_t n = system->order;
    for (size_t row = n; row < system->term_count * n; row++)
        if (system->matrices[row * n + state] != 0)
            return true;
    return false;
}

/* The Lagrange polynomial of a point, at a time. */
static double basis(const grid *self, size_t point, double time)
{
    double product = 1;
    for (size_t other = 0; other <= self->degree; other++)
        if (other != point)
            product *= (time - self->times[other]) / (self->times[point] - self->times[other]);
    return product;
}

/* The earlier values of `state` are the unknowns from `first` on. */
static void add_past(grid *self, size_t state, size_t first)
{
    const fdi_linear_system *system = self->system;
    size_t n = system->order;
    for (size_t point = 0; point <= self->degree; point++) {
        size_t column = point == 0 ? state : first + point - 1;
        for (size_t term = 1; term < system->term_count; term++) {
            double share = basis(self, point, -system->delays[term]);
            for (size_t i = 0; i < n; i++)
                self->matrix[i * self->order + column] +=
                    share * system->matrices[(term * n + i) * n + state];
        }
        for (size_t at = 1; at <= self->degree; at++) {
            if (at == point)
                continue;
            double derivative =
                self->weights[point] / self->weights[at] / (self->times[at] - self->times[point]);
            double *row = self->matrix + (first + at - 1) * self->order;
            row[column] = derivative;
            row[first + at - 1] -= derivative;
        }
    }
}

static void discretise(grid *self, double longest_delay)
{
    size_t n = self->system->order;
    for (size_t point = 0; point <= self->degree; point++) {
        self->times[point] =
            longest_delay * (cos(M_PI * (double)point / (double)self->degree) - 1) / 2;
        self->weights[point] = (point % 2 ? -1 : 1) * (point % self->degree ? 1 : 0.5);
    }
    for (size_t at = 0; at < n * n; at++)
        self->matrix[at / n * self->order + at % n] = self->system->matrices[at];
    for (size_t state = 0, first = n; state < n; state++)
        if (is_delayed(self->system, state)) {
            add_past(self, state, first);
            first += self->degree;
        }
}

/* The small ones come first, because the grid resolves them best. */
static fdde_status polish_rightmost(fdi_delay_group *group, double complex *seeds, size_t count,
                                    size_t wanted)
{
    fdi_sort_roots(false, seeds, count);
    count = fdi_size_min(count, wanted + 2);
    qsort(seeds, count, sizeof *seeds, fdi_compare_moduli);
    for (size_t i = 0; i < count; i++)
        if (cimag(seeds[i]) >= 0)
            FDI_TRY(fdi_group_polish(group, seeds[i], -INFINITY));
    return FDDE_OK;
}

fdde_status fdi_group_seed(fdi_delay_group *group, size_t wanted)
{
    size_t n = group->system->order, delayed = 0;
    for (size_t state = 0; state < n; state++)
        delayed += is_delayed(group->system, state);
    delayed = fdi_size_max(delayed, 1);
    /* Enough points for every root that could be unstable, and for the wanted ones beyond. */
    double turns = fdi_group_height_bound(group, 0) * group->longest_delay;
    size_t degree = (size_t)fmin(0.6 * turns + 1.7 * (double)wanted + 5, CHEAP_ORDER);
    degree = fdi_size_max(fdi_size_min(degree, CHEAP_ORDER / delayed), FEWEST_POINTS);
    grid self = {.system = group->system, .degree = degree, .order = n + delayed * degree};
    self.times = fdi_arena_allocate(&group->arena, degree + 1, sizeof(double));
    self.weights = fdi_arena_allocate(&group->arena, degree + 1, sizeof(double));
    self.matrix = fdi_arena_allocate(&group->arena, self.order * self.order, sizeof(double));
    double complex *seeds = fdi_arena_allocate(&group->arena, self.order, sizeof *seeds);
    if (group->arena.failed)
        return FDDE_ERROR_MEMORY;
    discretise(&self, group->longest_delay);
    FDI_TRY(fdi_eigenvalues(self.order, self.matrix, seeds));
    return polish_rightmost(group, seeds, self.order, wanted);
}
