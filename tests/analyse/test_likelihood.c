/* Numbers and forecasts from fits, where they have closed forms. Python's tests have the rest. */
#include "analyse/fitting.h"

#include <string.h>

/* The mean of three values has two degrees of freedom, where Student's quantile is a formula. */
static double quantile(double confidence)
{
    return confidence * sqrt(2 / (1 - confidence * confidence));
}

static fdde_fit *fit_of_three(const char *text)
{
    fdde_fitter *fitter = fitter_from(text, "a");
    assert_ok(fdde_fitter_add_data(fitter, "x", (double[]){1, 1, 1}, (double[]){4, 5, 6}, NULL, 3));
    return fit_of(fitter);
}

START_TEST(a_number_is_the_image_of_students_interval)
{
    fdde_fit *fit = fit_of_three("x' = exp(a); x(0) = 0; a = 1");
    fdde_number *number = NULL;
    assert_ok(fdde_fit_number(fit, 0, 0.95, NULL, &number));
    for (int k = 0; k <= 7; k++) {
        double low = 0, high = 0, half = quantile(0.95 * (1 - k / 7.0)) / sqrt(3);
        assert_ok(fdde_number_cut(number, k / 7.0, &low, &high));
        assert_relative(low, log(5 - half), 1e-5);
        assert_relative(high, log(5 + half), 1e-5);
    }
    fdde_number_free(number);
    fdde_fit_free(fit);
}
END_TEST

START_TEST(a_forecast_keeps_a_fuzzy_input)
{
    fdde_fit *fit =
        fit_of_three("x' = a; x(0) = 0; y' = a*c; y(0) = 0; a = 1; c = triangular(1, 2, 4)");
    fdde_solution *solution = NULL;
    assert_ok(fdde_fit_solve(fit, NULL, NULL, 0.9, (double[]){3}, 1, NULL, &solution));
    double low = 0, high = 0, half = quantile(0.45) / sqrt(3);
    assert_ok(fdde_solution_cut(solution, 1, 0.5, &low, &high, 1));
    assert_relative(low, 3 * 1.5 * (5 - half), 1e-6);
    assert_relative(high, 3 * 3 * (5 + half), 1e-6);
    fdde_solution_free(solution);
    fdde_fit_free(fit);
}
END_TEST

/* x(1) = 6 - exp(-a) stays below the upper end of the mean's interval. */
START_TEST(an_open_side_has_no_end)
{
    fdde_fit *fit = fit_of_three("x' = 6 - exp(-a); x(0) = 0; a = 1");
    double low = 0, high = 0;
    assert_ok(fdde_fit_interval(fit, 0, 0.95, NULL, &low, &high));
    assert_relative(low, -log(1 + quantile(0.95) / sqrt(3)), 1e-7);
    ck_assert(high == INFINITY);
    fdde_number *number = NULL;
    ck_assert_int_eq(fdde_fit_number(fit, 0, 0.95, NULL, &number), FDDE_ERROR_DOMAIN);
    ck_assert_ptr_nonnull(strstr(fdde_last_error(), "do not bound a from above"));
    ck_assert_int_eq(fdde_fit_number(fit, 1, 0.95, NULL, &number), FDDE_ERROR_ARGUMENT);
    ck_assert_int_eq(fdde_fit_number(fit, 0, 95, NULL, &number), FDDE_ERROR_ARGUMENT);
    fdde_fit_free(fit);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_number_is_the_image_of_students_interval);
    tcase_add_test(tests, a_forecast_keeps_a_fuzzy_input);
    tcase_add_test(tests, an_open_side_has_no_end);
}
