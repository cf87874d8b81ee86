/*
 * The estimates of a root of multiplicity m scatter about it, but it is a simple root of the
 * (m-1)th derivative. So a cluster of m estimates is one root if, where that derivative vanishes,
 * all the lower ones vanish too, as far as the polynomial's error lets one tell.
 */
#include "analyse/linear/roots.h"

#include <float.h>
#include <stdlib.h>

enum {
    NEWTON_STEPS = 12
};

/* The relative error assumed of an eigenvalue that the polynomial cannot improve. */
static const double unrefined_error = 1e-13;

typedef struct neighbour {
    fdi_dd_complex value;
    double scatter, distance;
    bool is_taken;
} neighbour;

typedef struct cluster_finder {
    const fdi_characteristic *polynomial;
    neighbour *neighbours; /* all the estimates, by their distance from the one in hand */
    fdi_dd_complex *taylor, *noise, *shift;
    double *error_bounds; /* the error of each Taylor coefficient, shifts included */
} cluster_finder;

static void expand_with_errors(cluster_finder *work, fdi_dd_complex z, size_t count)
{
    const fdi_characteristic *polynomial = work->polynomial;
    size_t degree = polynomial->degree;
    fdi_polynomial_expand(polynomial->coefficients, degree, z, work->taylor, count);
    fdi_polynomial_expand(polynomial->noise, degree, dd_complex_of(dd_complex_size(z)), work->noise,
                          count);
    for (size_t k = 0; k < count; k++)
        work->error_bounds[k] = work->noise[k].real.high;
    for (size_t trial = 0; trial < FDI_ROUNDING_TRIALS && polynomial->shifts[trial]; trial++) {
        fdi_polynomial_expand(polynomial->shifts[trial], degree, z, work->shift, count);
        for (size_t k = 0; k < count; k++)
            work->error_bounds[k] += dd_complex_size(work->shift[k]);
    }
}

static fdi_dd_complex root_of_derivative(cluster_finder *work, fdi_dd_complex z,
                                         size_t multiplicity)
{
    for (int i = 0; i < NEWTON_STEPS; i++) {
        fdi_polynomial_expand(work->polynomial->coefficients, work->polynomial->degree, z,
                              work->taylor, multiplicity + 1);
        double complex step = dd_complex_round(work->taylor[multiplicity - 1]) /
                              dd_complex_round(work->taylor[multiplicity]) / (double)multiplicity;
        z = dd_complex_subtract(z, dd_complex_of(step));
        if (!(cabs(step) > 1e-24 * dd_complex_size(z)))
            break;
    }
    return z;
}

/* A Taylor coefficient left out at k puts an error of about n^(m-k) / (m-k)! times it in step n. */
static double count_valid_steps(const cluster_finder *work, const fdi_root *root)
{
    size_t m = root->multiplicity;
    double steps = INFINITY, log_factorial = 0, leading = dd_complex_size(work->taylor[m]);
    for (size_t order = 1; order <= m; order++) {
        double left_out = dd_complex_size(work->taylor[m - order]);
        log_factorial += log((double)order);
        if (left_out > 0)
            steps = fmin(steps,
                         exp((log(FDI_CLOSED_FORM_ACCURACY * leading / left_out) + log_factorial) /
                             (double)order));
    }
    double drift = work->noise[m - 1].real.high / leading;
    return fmin(steps, FDI_CLOSED_FORM_ACCURACY / drift) * dd_complex_size(root->value);
}

/* `clearance` is the distance to the nearest estimate outside the cluster. */
static bool confirm(cluster_finder *work, double spread, double clearance, fdi_root *root)
{
    size_t m = root->multiplicity;
    fdi_dd_complex centre = root_of_derivative(work, root->value, m);
    expand_with_errors(work, centre, m + 1);
    for (size_t k = 0; k < m; k++)
        if (!(dd_complex_size(work->taylor[k]) <= work->error_bounds[k]))
            return false;

    /* Where the polynomial is all noise, everything vanishes and nothing is proved. */
    double leading = dd_complex_size(work->taylor[m]);
    double blur = pow(work->error_bounds[0] / leading, 1 / (double)m);
    if (!((m == 1 || blur < clearance / 2) && dd_distance(centre, root->value) < clearance / 2))
        return false;

    /* The estimates may be better than what the polynomial offers. */
    if (work->noise[m - 1].real.high / leading > fmax(spread, 1e-15 * dd_complex_size(centre)))
        return false;
    root->value = centre;
    root->valid_steps = count_valid_steps(work, root);
    return true;
}

/* Whether the nearest `count` estimates are one root. One alone always is. */
static bool is_one_root(cluster_finder *work, size_t count, fdi_root *root)
{
    const neighbour *neighbours = work->neighbours;
    double spread = neighbours[count - 1].distance;
    double clearance = count < work->polynomial->degree ? neighbours[count].distance : INFINITY;
    if (count > 1 && clearance <= 2 * spread)
        return false;
    *root = (fdi_root){.multiplicity = count,
                       .valid_steps = FDI_CLOSED_FORM_ACCURACY / unrefined_error};
    double scatter = 0;
    for (size_t i = 0; i < count; i++) {
        root->value = dd_complex_add(root->value, neighbours[i].value);
        scatter = fmax(scatter, neighbours[i].scatter);
    }

    /* The polynomial of a ring, (z - a)^m - b^m, can lose its b^m while the matrix keeps it. */
    if (spread > 1e3 * scatter + unrefined_error * dd_complex_size(neighbours[0].value))
        return false;
    root->value = dd_complex_scale(root->value, dd_divide(dd_of(1), dd_of((double)count)));
    if (dd_complex_size(neighbours[0].value) == 0)
        return spread == 0;
    if (work->polynomial->is_in_range) {
        expand_with_errors(work, root->value, 1);
        if (dd_complex_size(work->taylor[0]) > 1e3 * work->error_bounds[0])
            return count == 1;
        if (confirm(work, spread, clearance, root))
            return true;
    }
    return spread <= unrefined_error * dd_complex_size(root->value);
}

static int by_distance(const void *left, const void *right)
{
    const neighbour *a = left, *b = right;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    return a->is_taken - b->is_taken;
}

/* The largest cluster about `seed` that is one root. Its estimates are marked as taken. */
static fdi_root take_root(cluster_finder *work, fdi_dd_complex seed)
{
    size_t size = work->polynomial->degree, count = 0;
    neighbour *neighbours = work->neighbours;
    for (size_t i = 0; i < size; i++)
        neighbours[i].distance = dd_distance(neighbours[i].value, seed);
    qsort(neighbours, size, sizeof *neighbours, by_distance);
    while (count < size && !neighbours[count].is_taken)
        count++;
    fdi_root root = {0};
    while (!is_one_root(work, count, &root))
        count--;
    for (size_t i = 0; i < count; i++)
        neighbours[i].is_taken = true;
    return root;
}

/* A root is real if no other is nearer to its mirror image. */
static fdde_status restore_symmetry(fdi_root *roots, size_t count)
{
    size_t above = 0, below = 0;
    for (fdi_root *root = roots; root < roots + count; root++) {
        fdi_dd_complex image = dd_conjugate(root->value);
        fdi_root *partner = root;
        for (fdi_root *other = roots; other < roots + count; other++)
            if (dd_distance(other->value, image) < dd_distance(partner->value, image))
                partner = other;
        if (partner == root)
            root->value.imaginary = dd_of(0);
        else if (root->value.imaginary.high > 0)
            partner->value = image;
        above += root->value.imaginary.high > 0 ? root->multiplicity : 0;
        below += root->value.imaginary.high < 0 ? root->multiplicity : 0;
    }
    if (above != below)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "the characteristic roots are too ill-conditioned to be told apart");
    return FDDE_OK;
}

static int by_dominance(const void *left, const void *right)
{
    fdi_dd_complex a = ((const fdi_root *)left)->value, b = ((const fdi_root *)right)->value;
    double keys[][2] = {{fdi_dd_modulus(a).high, fdi_dd_modulus(b).high},
                        {a.real.high, b.real.high},
                        {a.imaginary.high, b.imaginary.high}};
    for (size_t i = 0; i < FDI_COUNT(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] > keys[i][1] ? -1 : 1;
    return 0;
}

void fdi_roots_sort(fdi_root *roots, size_t count)
{
    qsort(roots, count, sizeof *roots, by_dominance);
}

/* Clusters are found from differences and sums, and a NaN among those would leave none. */
static fdde_status check_range(const fdi_estimate *estimates, size_t count)
{
    double limit = DBL_MAX / (4 * (double)count);
    for (size_t i = 0; i < count; i++)
        if (!(dd_complex_size(estimates[i].value) <= limit))
            return FDI_FAIL(FDDE_ERROR_LIMIT, "a characteristic root is larger than %.3g", limit);
    return FDDE_OK;
}

fdde_status fdi_spectrum_find(const fdde_recurrence *recurrence, bool is_tolerant, fdi_arena *arena,
                              fdi_spectrum *spectrum)
{
    size_t size = recurrence->size;
    *spectrum = (fdi_spectrum){.roots = fdi_arena_allocate(arena, size, sizeof(fdi_root))};
    fdi_estimate *estimates = fdi_arena_allocate(arena, size, sizeof *estimates);
    cluster_finder work = {&spectrum->polynomial,
                           fdi_arena_allocate(arena, size, sizeof(neighbour)),
                           fdi_arena_allocate(arena, size + 1, sizeof(fdi_dd_complex)),
                           fdi_arena_allocate(arena, size + 1, sizeof(fdi_dd_complex)),
                           fdi_arena_allocate(arena, size + 1, sizeof(fdi_dd_complex)),
                           fdi_arena_allocate(arena, size + 1, sizeof(double))};
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_characteristic_find(recurrence, is_tolerant, arena, &spectrum->polynomial));
    FDI_TRY(fdi_estimate_roots(recurrence, &spectrum->polynomial, arena, estimates));
    FDI_TRY(check_range(estimates, size));
    for (size_t i = 0; i < size; i++)
        work.neighbours[i] =
            (neighbour){.value = estimates[i].value, .scatter = estimates[i].scatter};
    for (size_t taken = 0; taken < size;) {
        const neighbour *seed = work.neighbours;
        while (seed->is_taken)
            seed++;
        fdi_root root = take_root(&work, seed->value);
        if (fabs(root.value.real.high) < 1e-26 * fabs(root.value.imaginary.high))
            root.value.real = dd_of(0);
        taken += root.multiplicity;
        spectrum->roots[spectrum->count++] = root;
    }
    FDI_TRY(restore_symmetry(spectrum->roots, spectrum->count));
    fdi_roots_sort(spectrum->roots, spectrum->count);
    return FDDE_OK;
}
