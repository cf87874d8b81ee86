/*
 * Integrates over several independent inputs: the first two on a Fibonacci lattice, and any others
 * along Richtmyer's sequence. Randomly shifted copies of the points give independent estimates,
 * whose spread measures the error. The shifts are always the same.
 */
#include "base/decimal.h"
#include "fuzzy/measure/fixed_point.h"
#include "numeric/sort.h"
#include "propagate/expect/quantity.h"

#include <math.h>

enum {
    COPIES = 16,
    FIRST_POINTS = 233, /* a Fibonacci number, and the one before it */
    FIRST_GENERATOR = 144,
    STEPS = 1024,
    EDGES = 2 * STEPS + 2
};

/* Sampling would seldom reach the usual default. */
static const double DEFAULT_TOLERANCE = 1e-3;

/* A staircase above an input's grades. Points are drawn under it, and weighted by grade / step. */
typedef struct staircase {
    double edges[EDGES];
    double areas[EDGES]; /* up to each edge, with the support as the unit of length */
    double stride;       /* of the sequence along this input */
} staircase;

typedef struct sampling {
    const fdi_integrand *integrand;
    const fdi_response *response;
    staircase *stairs;
    uint64_t random;
    size_t count; /* of points in a copy */
    double *points, *weights, *rows, *column;
    double *estimates; /* [time][copy] */
    double magnitude;
} sampling;

/* The levels crowd near 0, where a long tail would otherwise waste most of the points. */
static double level_of_edge(size_t edge)
{
    return pow((double)(edge <= STEPS ? edge : EDGES - 1 - edge) / STEPS, 3);
}

static double height_before(size_t edge)
{
    return level_of_edge(edge <= STEPS ? edge : edge - 1);
}

static fdde_status build_staircase(staircase *stairs, const fdde_number *number)
{
    double *edges = stairs->edges;
    for (size_t k = 0; k <= STEPS; k++)
        FDI_TRY(fdde_number_cut(number, level_of_edge(k), &edges[k], &edges[EDGES - 1 - k]));
    for (size_t k = 1; k < EDGES; k++)
        stairs->areas[k] = stairs->areas[k - 1] + (edges[k] - edges[k - 1]) /
                                                      (edges[EDGES - 1] - edges[0]) *
                                                      height_before(k);
    return FDDE_OK;
}

static unsigned next_prime(unsigned after)
{
    unsigned candidate = after + 1;
    for (unsigned divisor = 2; divisor * divisor <= candidate; divisor++)
        if (candidate % divisor == 0) {
            candidate++;
            divisor = 1;
        }
    return candidate;
}

/* Knuth's linear congruential generator, which is ample for a few shifts. */
static double next_shift(sampling *j)
{
    j->random = j->random * 6364136223846793005U + 1442695040888963407U;
    return (double)(j->random >> 11) * 0x1p-53;
}

static fdde_status draw_input(sampling *j, size_t axis)
{
    const staircase *stairs = &j->stairs[axis];
    double shift = next_shift(j);
    for (size_t i = 0; i < j->count; i++) {
        /* Folding makes the integrand periodic, which speeds the convergence. */
        double unit = fabs(2 * fmod(shift + (double)i * stairs->stride, 1) - 1);
        double area = unit * stairs->areas[EDGES - 1];
        size_t from = fdi_lower_bound(stairs->areas + 1, EDGES - 2, sizeof area, area),
               to = from + 1;
        double share =
            area > 0 ? (area - stairs->areas[from]) / (stairs->areas[to] - stairs->areas[from]) : 0;
        double x = stairs->edges[from] + share * (stairs->edges[to] - stairs->edges[from]);
        double grade = 0;
        FDI_TRY(fdde_number_membership(j->response->numbers[axis], x, &grade));
        j->points[i * j->response->dimension + axis] = fmin(x, stairs->edges[to]);
        j->weights[i] *= fmin(grade / height_before(to), 1);
    }
    return FDDE_OK;
}

static fdde_status draw_copy(sampling *j)
{
    for (size_t i = 0; i < j->count; i++)
        j->weights[i] = 1;
    for (size_t axis = 0; axis < j->response->dimension; axis++)
        FDI_TRY(draw_input(j, axis));
    double total = 0;
    for (size_t i = 0; i < j->count; i++)
        total += j->weights[i];
    if (total == 0)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "an input's support is too wide for its grades to be sampled: narrow it");
    for (size_t i = 0; i < j->count; i++)
        j->weights[i] /= total;
    return FDDE_OK;
}

static double sugeno_of_column(const sampling *j, double least, double most)
{
    fdi_fixed_point search = fdi_fixed_point_begin(least, most);
    while (!fdi_fixed_point_is_settled(&search, j->integrand->tolerance / 32 * most)) {
        double level = fdi_fixed_point_choose(&search), share = 0;
        for (size_t i = 0; i < j->count; i++)
            share += j->column[i] >= level ? j->weights[i] : 0;
        fdi_fixed_point_record(&search, level, share);
    }
    return fdi_integrand_value(j->integrand, (search.low + search.high) / 2);
}

static double estimate(sampling *j, size_t time)
{
    const fdi_integrand *integrand = j->integrand;
    double least = INFINITY, most = -INFINITY, mean = 0, mean_magnitude = 0;
    for (size_t i = 0; i < j->count; i++) {
        double value = j->column[i] = j->rows[i * integrand->output_count + time];
        least = value < least ? value : least;
        most = value > most ? value : most;
        mean += j->weights[i] * value;
        mean_magnitude += j->weights[i] * fabs(value);
    }
    if (!integrand->is_sugeno) {
        j->magnitude = fmax(j->magnitude, mean_magnitude);
        return mean;
    }
    j->magnitude = fmax(j->magnitude, fmax(-fdi_integrand_value(integrand, least),
                                           fdi_integrand_value(integrand, most)));
    return sugeno_of_column(j, least, most);
}

static fdde_status run_copies(sampling *j)
{
    size_t times = j->integrand->output_count;
    FDI_AUTO(fdi_arena) arena = {0};
    j->points = fdi_arena_allocate(&arena, j->count, j->response->dimension * sizeof(double));
    j->rows = fdi_arena_allocate(&arena, j->count, times * sizeof(double));
    j->weights = fdi_arena_allocate(&arena, j->count, sizeof(double));
    j->column = fdi_arena_allocate(&arena, j->count, sizeof(double));
    if (arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t copy = 0; copy < COPIES; copy++) {
        FDI_TRY(draw_copy(j));
        FDI_TRY(fdi_integrand_sample(j->integrand, j->points, j->count, j->rows));
        for (size_t time = 0; time < times; time++)
            j->estimates[time * COPIES + copy] = estimate(j, time);
    }
    return FDDE_OK;
}

/* Averages the copies at one time, and gives the error: four standard errors, as a rule. */
static double pool(const sampling *j, size_t time, double *mean)
{
    const double *estimates = j->estimates + time * COPIES;
    double sum = 0, spread = 0;
    for (size_t copy = 0; copy < COPIES; copy++)
        sum += (estimates[copy] - estimates[0]) / COPIES;
    *mean = estimates[0] + sum;
    for (size_t copy = 0; copy < COPIES; copy++)
        spread = hypot(spread, estimates[copy] - *mean);
    spread /= sqrt(COPIES - 1);
    /* With hardly a point beyond the answer, all copies fall short alike and averaging is no help.
     */
    double grade = j->integrand->is_sugeno ? fdi_integrand_grade(j->integrand, *mean) : 0.5;
    return fmin(grade, 1 - grade) * (double)j->count < 8 ? 6 * spread : 4 * spread / sqrt(COPIES);
}

/* Gives up early if an error that falls as 1 / points could not nearly meet the tolerance. */
static fdde_status check_hope(const sampling *j, double error, size_t spent, size_t next_count)
{
    double budget = (double)fdi_integrand_budget(j->integrand);
    double least_cost = (double)spent * error / fdi_integrand_allowance(j->integrand, j->magnitude);
    if (least_cost / 8 <= budget && (double)(spent + COPIES * next_count) <= budget)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "sampling %zu inputs reached an error of about %.2g in %zu solves, and cannot "
                    "meet the band tolerance %s within the budget of %.0f: raise either of them",
                    j->response->dimension, error / j->magnitude, spent,
                    fdi_decimal_of(j->integrand->tolerance).text, budget);
}

static fdde_status converge(sampling *j, double *values)
{
    const fdi_integrand *integrand = j->integrand;
    for (size_t spent = 0, generator = FIRST_GENERATOR;;) {
        spent += COPIES * j->count;
        FDI_TRY(fdi_integrand_afford(integrand, spent, j->count));
        j->stairs[0].stride = 1 / (double)j->count;
        j->stairs[1].stride = (double)generator / (double)j->count;
        FDI_TRY(run_copies(j));
        double error = 0;
        for (size_t time = 0; time < integrand->output_count; time++)
            error = fmax(error, pool(j, time, &values[time]));
        if (error <= fdi_integrand_allowance(integrand, j->magnitude))
            return FDDE_OK;
        generator += j->count;
        j->count += generator;
        FDI_TRY(check_hope(j, error, spent, j->count));
    }
}

fdde_status fdi_integrate_joint_density(fdi_quantity *quantity, double *values)
{
    fdi_response *response = &quantity->response;
    fdi_arena *arena = &response->arena;
    if (!response->options.band_tolerance_is_set)
        quantity->integrand.tolerance = DEFAULT_TOLERANCE;
    sampling j = {.integrand = &quantity->integrand,
                  .response = response,
                  .count = FIRST_POINTS,
                  .stairs = fdi_arena_allocate(arena, response->dimension, sizeof(staircase)),
                  .estimates =
                      fdi_arena_allocate(arena, response->time_count, COPIES * sizeof(double))};
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    unsigned prime = 5; /* the lattice's stride is made of its root */
    for (size_t axis = 0; axis < response->dimension; axis++) {
        FDI_TRY(build_staircase(&j.stairs[axis], response->numbers[axis]));
        prime = next_prime(prime);
        j.stairs[axis].stride = fmod(sqrt(prime), 1);
    }
    return converge(&j, values);
}
