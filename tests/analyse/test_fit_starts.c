/* Published fits, from starts that are wrong by orders of magnitude. */
#include "analyse/fitting.h"

/* Frees the fitter. The budget stops a search that wanders on a plateau. */
static fdde_fit *fit_within(fdde_fitter *fitter, size_t solves)
{
    fdde_options *options = options_from((settings){0});
    fdde_fit *fit = NULL;
    assert_ok(fdde_options_set_budget(options, solves));
    assert_ok(fdde_fitter_solve(fitter, options, &fit));
    fdde_options_free(options);
    fdde_fitter_free(fitter);
    return fit;
}

static double sum_of_squares(const fdde_fit *fit)
{
    double sum = 0;
    assert_ok(fdde_fit_quality(fit, NULL, &sum, NULL, NULL));
    return sum;
}

/*
 * Fuguitt and Hawkins's measurements, as Box, Hunter, MacGregor and Erjavec (1973) fitted them.
 * The optimum is that of the COPS benchmark (Dolan, More and Munson).
 */
START_TEST(alpha_pinene_from_rates_ten_thousand_times_too_fast)
{
    static const double MINUTES[] = {1230, 3060, 4920, 7800, 10680, 15030, 22620, 36420};
    static const double SHARES[5][8] = {{88.35, 76.4, 65.1, 50.4, 37.5, 25.9, 14, 4.5},
                                        {7.3, 15.6, 23.1, 32.9, 42.7, 49.1, 57.4, 63.1},
                                        {2.3, 4.5, 5.3, 6, 6, 5.9, 5.1, 3.8},
                                        {0.4, 0.7, 1.1, 1.5, 1.9, 2.2, 2.6, 2.9},
                                        {1.75, 2.8, 5.8, 9.3, 12, 17, 21, 25.7}};
    static const double RATES[] = {5.926e-5, 2.963e-5, 2.047e-5, 27.45e-5, 4e-5};
    fdde_fitter *fitter =
        fitter_from("a' = -(k1 + k2)*a; b' = k1*a; c' = k2*a - (k3 + k4)*c + k5*e; d' = k3*c;"
                    "e' = k4*c - k5*e; a(0) = 100; b(0) = 0; c(0) = 0; d(0) = 0; e(0) = 0;"
                    "k1 = 0.5; k2 = 0.5; k3 = 0.5; k4 = 0.5; k5 = 0.5",
                    "k1 k2 k3 k4 k5");
    for (size_t i = 0; i < COUNT(SHARES); i++)
        assert_ok(fdde_fitter_add_data(fitter, (char[]){"abcde"[i], 0}, MINUTES, SHARES[i], NULL,
                                       COUNT(MINUTES)));
    fdde_fit *fit = fit_within(fitter, 5000);
    assert_near(sum_of_squares(fit), 19.872, 5e-4);
    for (size_t i = 0; i < COUNT(RATES); i++)
        assert_relative(estimate_of(fit, i).value, RATES[i], 1e-3);
    fdde_fit_free(fit);
}
END_TEST

/* Box, Hunter and Hunter's oxygen demand, with the values that NIST certifies as BoxBOD. */
START_TEST(oxygen_demand_from_far_above_and_below)
{
    static const double DAYS[] = {1, 2, 3, 5, 7, 10}, DEMAND[] = {109, 149, 149, 191, 213, 224};
    static const char *const TEXTS[] = {"y' = k*(m - y); y(0) = 0; k = 1e4; m = 1e4",
                                        "y' = k*(m - y); y(0) = 0; k = 1e-3; m = 1e-3"};
    fdde_fitter *fitter = fitter_from(TEXTS[_i], "m k");
    assert_ok(fdde_fitter_add_data(fitter, "y", DAYS, DEMAND, NULL, COUNT(DAYS)));
    fdde_fit *fit = fit_within(fitter, 5000);
    assert_relative(estimate_of(fit, 0).value, 213.80940889, 1e-5);
    assert_relative(estimate_of(fit, 1).value, 0.54723748542, 1e-5);
    assert_relative(estimate_of(fit, 0).error, 12.354515176, 1e-5);
    fdde_fit_free(fit);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, alpha_pinene_from_rates_ten_thousand_times_too_fast);
    tcase_add_loop_test(tests, oxygen_demand_from_far_above_and_below, 0, 2);
}
