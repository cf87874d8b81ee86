/*
 * LAPACK's own error handler prints and stops the process. Here it is replaced by one that fails
 * the test, and everything that leads to LAPACK or MINPACK is given the worst of numbers.
 */
#include "analyse/equilibria.h"
#include "numeric/lapack.h"
#include "numeric/linear_algebra.h"

#include <float.h>
#include <stdbool.h>

static bool expects_complaint;
static int complaints;

void xerbla_(const char *routine, const int *argument, size_t length);
void xerbla_(const char *routine, const int *argument, size_t length)
{
    complaints++;
    if (!expects_complaint)
        ck_abort_msg("LAPACK's %.*s refused its argument %d", (int)length, routine, *argument);
}

static const double EXTREMES[] = {0,      1,      2,     DBL_TRUE_MIN, 1e-310, DBL_MIN, 1e-200,
                                  1e-154, 1e-100, 1e100, 1e154,        1e200,  1e308,   DBL_MAX};

static size_t random_index(uint64_t *seed, size_t count)
{
    return (size_t)random_between(seed, 0, (double)count);
}

/* A few extremes among plain numbers get further than extremes alone, so their share varies. */
static void fill_extremely(uint64_t *seed, double *values, size_t count)
{
    double share = random_between(seed, 0, 1.3);
    for (size_t i = 0; i < count; i++) {
        values[i] = random_between(seed, -2, 2);
        if (random_between(seed, 0, 1) < share)
            values[i] = copysign(EXTREMES[random_index(seed, COUNT(EXTREMES))], values[i]);
    }
    if (random_index(seed, 16) == 0)
        values[random_index(seed, count)] = (double[]){NAN, INFINITY, -INFINITY}[*seed % 3];
}

static size_t successes, refusals;

/* Either outcome is fine, but a success has finite results. */
static bool succeeds(fdde_status status, const void *results, size_t count)
{
    for (size_t i = 0; status == FDDE_OK && i < count; i++)
        if (!isfinite(((const double *)results)[i]))
            ck_abort_msg("result %zu of success %zu is not finite", i, successes);
    ++*(status == FDDE_OK ? &successes : &refusals);
    return status == FDDE_OK;
}

static void assert_both_outcomes(size_t trials)
{
    ck_assert_uint_gt(successes, trials / 4);
    ck_assert_uint_gt(refusals, trials / 50);
    successes = refusals = 0;
}

START_TEST(the_handler_here_is_the_one_that_lapack_calls)
{
    int order = -1, one = 1, info = 0;
    double x = 1;
    expects_complaint = true;
    dgeev_("N", "N", &order, &x, &one, &x, &x, &x, &one, &x, &one, &x, &one, &info, 1, 1);
    expects_complaint = false;
    ck_assert_int_eq(complaints, 1);
}
END_TEST

/* LAPACK changes its methods at the orders 75 and 128, and for shapes far from square. */
static const struct {
    size_t rows, columns, trials;
} SHAPES[] = {{1, 1, 300},  {2, 2, 2000}, {3, 3, 2000}, {6, 5, 500},
              {40, 2, 300}, {2, 40, 300}, {80, 80, 3},  {135, 135, 1}};

START_TEST(decompositions)
{
    static double matrix[135 * 135], left[COUNT(matrix)], right[COUNT(matrix)];
    size_t rows = SHAPES[_i].rows, columns = SHAPES[_i].columns;
    size_t order = rows < columns ? rows : columns;
    double side[135], values[135];
    double complex roots[135];
    uint64_t seed = 1;
    for (size_t trial = 0; trial < SHAPES[_i].trials; trial++) {
        fill_extremely(&seed, matrix, rows * columns);
        fill_extremely(&seed, side, rows);
        succeeds(fdi_eigenvalues(order, matrix, roots), roots, 2 * order);
        succeeds(fdi_singular_values(rows, columns, matrix, values, left, right), left,
                 rows * order);
        succeeds(fdi_least_squares(rows, columns, matrix, side, 0, values, NULL), values, columns);
        succeeds(fdi_solve_real(order, matrix, side, 1, values), values, 1);
    }
    assert_both_outcomes(SHAPES[_i].trials);
}
END_TEST

START_TEST(recurrences)
{
    uint64_t seed = 3;
    for (size_t trial = 0; trial < 600; trial++) {
        double v[9], real[3] = {0}, imaginary[3];
        size_t size = trial % 4, multiplicities[3], count = 0;
        fdde_recurrence *made = NULL;
        fdde_closed_form *form = NULL;
        fill_extremely(&seed, v, size == 3 ? 9 : 4);
        if (!succeeds(trial % 8 < 4 ? fdde_recurrence_from_matrix(v, size, v, 0, &made)
                                    : fdde_recurrence_from_coefficients(v, size, v, 0, &made),
                      NULL, 0))
            continue;
        succeeds(fdde_recurrence_roots(made, real, imaginary, multiplicities, 3, &count), real, 3);
        succeeds(fdde_recurrence_growth_rate(made, real), real, 1);
        succeeds(fdde_recurrence_stable_distribution(made, real, 3), real, size);
        succeeds(fdde_recurrence_closed_form(made, 0, &form), NULL, 0);
        fdde_closed_form_free(form);
        fdde_recurrence_free(made);
    }
    assert_both_outcomes(600);
}
END_TEST

/* The model with extreme values of a to e, or NULL if it refuses them. */
static fdde_model *extreme_model(uint64_t *seed, const char *equations)
{
    char text[256];
    double values[5];
    (void)snprintf(text, sizeof text, "%s; a = 1; b = 1; c = 1; d = 1; e = 1", equations);
    fill_extremely(seed, values, COUNT(values));
    fdde_model *model = parsed(text);
    for (size_t i = 0; model && i < COUNT(values); i++) {
        fdde_model *next = NULL;
        succeeds(fdde_model_with_value(model, (char[]){"abcde"[i], 0}, values[i], &next), NULL, 0);
        fdde_model_free(model);
        model = next;
    }
    return model;
}

static fdde_options *with_budget(size_t budget)
{
    fdde_options *options = NULL;
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_budget(options, budget));
    assert_ok(fdde_options_set_step_limit(options, 200));
    assert_ok(fdde_options_set_threads(options, 1));
    return options;
}

static const char *const SYSTEMS[] = {
    "x' = a*x + b*y + e; y' = c*x + d*y; x(0) = 1; y(0) = 1",
    "x' = a*x - b*x*y; y' = c*x*y - d*y + e; x(0) = 1; y(0) = 1",
    "x' = b*y - a*x; y' = a*x - b*y; x(0) = c; y(0) = d",
    "x[n+1] = a*x[n] + b*y[n]^2; y[n+1] = c*x[n] + d*y[n] + e; x[0] = 1; y[0] = 1",
    "x' = a*x + b*y; y' = c*x + d*y - e*x(t - 1); x(0) = 0; y(0) = 0",
};

static void study(const fdde_equilibrium *equilibrium, const fdde_options *options, bool scans)
{
    double values[4] = {0};
    size_t count = 0;
    fdde_stability *stability = NULL;
    succeeds(fdde_equilibrium_states(equilibrium, values, 4), values, 2);
    succeeds(fdde_equilibrium_roots(equilibrium, values, values + 2, 2, &count), values, 4);
    succeeds(fdde_equilibrium_classify(equilibrium, NULL, NULL), NULL, 0);
    succeeds(fdde_equilibrium_trace_test(equilibrium, values, values + 1, NULL), values, 2);
    succeeds(fdde_stability_new(equilibrium, options, &stability), NULL, 0);
    fdde_stability_free(stability);
    if (scans)
        succeeds(fdde_equilibrium_critical_values(equilibrium, "a", 1, 1 + 1e-15, options, values,
                                                  NULL, NULL, 4, &count),
                 values, 4);
}

START_TEST(equilibria)
{
    fdde_options *options = with_budget(4);
    uint64_t seed = 4;
    /* Roots beside a delay are slow to give up on. */
    size_t trials = strstr(SYSTEMS[_i], "(t -") ? 12 : 100;
    for (size_t trial = 0; trial < trials; trial++) {
        fdde_model *model = extreme_model(&seed, SYSTEMS[_i]);
        fdde_equilibrium *equilibrium = NULL;
        double guess[4];
        size_t count = 0;
        fill_extremely(&seed, guess, 2);
        if (trial % 2 ? succeeds(fdde_equilibrium_find(model, guess, 2, &equilibrium), NULL, 0)
                      : succeeds(fdde_equilibrium_find(model, NULL, 0, &equilibrium), NULL, 0))
            study(equilibrium, options, trial % 8 == 0);
        succeeds(fdde_equilibrium_find_all(model, 1, guess, (double[]){DBL_MAX, 1e100}, 2, options,
                                           NULL, 0, &count),
                 NULL, 0);
        fdde_equilibrium_free(equilibrium);
        fdde_model_free(model);
    }
    fdde_options_free(options);
    assert_both_outcomes(trials);
}
END_TEST

static fdde_status fit_line(const fdde_model *model, const double *values, const double *weights,
                            const fdde_options *options, double *estimate)
{
    fdde_fitter *fitter = NULL;
    fdde_fit *fit = NULL;
    fdde_status status = fdde_fitter_new(model, &fitter);
    if (status == FDDE_OK) {
        assert_ok(fdde_fitter_add_free(fitter, "a", -INFINITY, INFINITY));
        assert_ok(fdde_fitter_add_free(fitter, "b", 0, DBL_MAX));
        assert_ok(fdde_fitter_set_restarts(fitter, 0));
        assert_ok(fdde_fitter_set_accept_undetermined(fitter, 1));
        status = fdde_fitter_add_data(fitter, "z", (double[]){1, 2, 3}, values, weights, 3);
    }
    status = status ? status : fdde_fitter_solve(fitter, options, &fit);
    status = status ? status : fdde_fit_estimate(fit, 0, estimate, NULL, NULL);
    fdde_fit_free(fit);
    fdde_fitter_free(fitter);
    return status;
}

START_TEST(fits)
{
    fdde_options *options = with_budget(1000);
    uint64_t seed = 5;
    size_t fitted = 0;
    for (size_t trial = 0; trial < 400; trial++) {
        fdde_model *model = extreme_model(&seed, "x[n+1] = x[n] + 1; x[0] = 0; z = a*c*x[n] + b*d");
        double values[3], weights[3], estimate = 0;
        fill_extremely(&seed, values, 3);
        fill_extremely(&seed, weights, 3);
        for (size_t i = 0; i < 3; i++)
            weights[i] = trial % 2 ? fabs(weights[i]) : 1;
        fitted += succeeds(fit_line(model, values, weights, options, &estimate), &estimate, 1);
        fdde_model_free(model);
    }
    fdde_options_free(options);
    ck_assert_uint_gt(fitted, 40);
    assert_both_outcomes(400);
}
END_TEST

/* A row and a column that are both tiny overflow LAPACK's own scaling, which then makes a NaN. */
START_TEST(tiny_rates_still_give_the_equilibrium)
{
    fdde_equilibrium *equilibrium = equilibrium_of("x' = -1e-200*x; y' = x + 1e-200*(3 - y); "
                                                   "x(0) = 0; y(0) = 1");
    ck_assert_double_eq(state_of(equilibrium, 0), 0);
    assert_relative(state_of(equilibrium, 1), 3, 1e-14);
    assert_relative(creal(root_of(equilibrium, 0)), -1e-200, 1e-14);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

START_TEST(a_determinant_out_of_range_is_refused)
{
    fdde_equilibrium *equilibrium =
        equilibrium_of((const char *[]){"x' = -1e200*x; y' = -1e200*y; x(0) = 0; y(0) = 0",
                                        "x' = -1e-200*x; y' = -1e-200*y; x(0) = 0; y(0) = 0"}[_i]);
    int is_passed = 0;
    assert_fails(fdde_equilibrium_trace_test(equilibrium, NULL, NULL, &is_passed), FDDE_ERROR_LIMIT,
                 "change units");
    ck_assert_int_eq(verdict_of(equilibrium), FDDE_VERDICT_STABLE);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

START_TEST(roots_whose_distance_overflows_are_refused)
{
    const double matrix[] = {1e308, 1e308, 1e-200, -1e100, -1, DBL_MAX, -DBL_MAX, -DBL_MIN, 1e-100};
    fdde_recurrence *recurrence = NULL;
    double rate = 0;
    assert_ok(fdde_recurrence_from_matrix(matrix, 3, NULL, 0, &recurrence));
    assert_fails(fdde_recurrence_growth_rate(recurrence, &rate), FDDE_ERROR_LIMIT, "larger than");
    fdde_recurrence_free(recurrence);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_handler_here_is_the_one_that_lapack_calls);
    tcase_add_loop_test(tests, decompositions, 0, COUNT(SHAPES));
    tcase_add_test(tests, recurrences);
    tcase_add_loop_test(tests, equilibria, 0, COUNT(SYSTEMS));
    tcase_add_test(tests, fits);
    tcase_add_test(tests, roots_whose_distance_overflows_are_refused);
    tcase_add_loop_test(tests, a_determinant_out_of_range_is_refused, 0, 2);
    tcase_add_test(tests, tiny_rates_still_give_the_equilibrium);
}
