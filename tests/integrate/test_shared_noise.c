/* Named Wiener processes that drive several states, and states that several drive. */
#include "paths.h"

#include <stdbool.h>
#include <stdio.h>

enum {
    PATHS = 1000
};

static const double END = 1;
static const fdde_method METHODS[] = {FDDE_METHOD_EULER, FDDE_METHOD_MILSTEIN, FDDE_METHOD_HEUN,
                                      FDDE_METHOD_RK4, FDDE_METHOD_AUTO};

static noise_settings by_method(size_t index, double step)
{
    fdde_method method = METHODS[index / 2];
    return (noise_settings){
        .plain = {.method = method, .step = method == FDDE_METHOD_AUTO ? 0 : step},
        .calculus = index % 2 ? FDDE_CALCULUS_STRATONOVICH : FDDE_CALCULUS_ITO};
}

/* In these, the states u and v show the Wiener processes. */
static const char CORRELATED[] = "x' = 0.5*x; y' = -0.2*y; u' = 0; v' = 0\n"
                                 "x(0) = 1; y(0) = 2; u(0) = 0; v(0) = 0\n"
                                 "noise A: x = 0.6*x, y = 0.3*y, u = 1\n"
                                 "noise B: y = -y/2, x = x*0.4, v = 1";
static const char ROTATION[] = "x' = 0; y' = 0; u' = 0; v' = 0\n"
                               "x(0) = 1; y(0) = 0; u(0) = 0; v(0) = 0\n"
                               "noise A: x = -y, y = x, u = 1";

static double correlated_error(const double *path, bool is_ito)
{
    double x = exp(0.5 - is_ito * (0.36 + 0.16) / 2 + 0.6 * path[2] + 0.4 * path[3]);
    double y = 2 * exp(-0.2 - is_ito * (0.09 + 0.25) / 2 + 0.3 * path[2] - 0.5 * path[3]);
    return hypot(path[0] - x, path[1] - y);
}

static double rotation_error(const double *path, bool is_ito)
{
    double radius = exp(is_ito * END / 2);
    return hypot(path[0] - radius * cos(path[2]), path[1] - radius * sin(path[2]));
}

static double mean_error(const char *text, double (*error_of)(const double *, bool),
                         noise_settings chosen)
{
    double *values = paths_of(text, chosen, &END, 1, PATHS), sum = 0;
    for (size_t i = 0; i < PATHS; i++)
        sum += error_of(values + 4 * i, chosen.calculus == FDDE_CALCULUS_ITO);
    free(values);
    return sum / PATHS;
}

static void check_order(const char *text, double (*error_of)(const double *, bool), size_t index)
{
    static const double ORDERS[] = {0.5, 1, 1, 2};
    double coarse = mean_error(text, error_of, by_method(index, 1.0 / 16));
    if (METHODS[index / 2] == FDDE_METHOD_AUTO) {
        ck_assert_double_lt(coarse, 3e-3);
        return;
    }
    double fine = mean_error(text, error_of, by_method(index, 1.0 / 256));
    assert_near(log2(coarse / fine) / 4, ORDERS[index / 2], 0.15);
}

START_TEST(correlated_geometric_motions_keep_each_order)
{
    check_order(CORRELATED, correlated_error, (size_t)_i);
}
END_TEST

START_TEST(a_process_whose_terms_read_each_other_keeps_each_order)
{
    check_order(ROTATION, rotation_error, (size_t)_i);
}
END_TEST

START_TEST(noisy_contacts_keep_the_population)
{
    static const char SIR[] = "S' = -b*S*I; I' = b*S*I - g*I(t - 0.5); R' = g*I(t - 0.5)\n"
                              "b = 0.5; g = 0.1; s = 0.2; S(0) = 0.99; I(0) = 0.01; R(0) = 0\n"
                              "noise W: S = -s*S*I, I = s*S*I";
    double *values = paths_of(SIR, by_method((size_t)_i, 0.05), &(double){12}, 1, 100);
    double least = 1, most = 0;
    for (const double *path = values; path < values + 300; path += 3) {
        assert_near(path[0] + path[1] + path[2], 1, 2e-14);
        least = fmin(least, path[1]);
        most = fmax(most, path[1]);
    }
    ck_assert_double_gt(most - least, 0.1);
    free(values);
}
END_TEST

/* A chemical Langevin equation, whose terms the default method holds. Its means are exact. */
START_TEST(reactions_with_roots_keep_their_total_and_their_mean)
{
    static const char TEXT[] = "a' = b - 2*a; b' = 2*a - b; a(0) = 30; b(0) = 0\n"
                               "f = sqrt(max(2*a, 0)); r = sqrt(max(b, 0))\n"
                               "noise F: a = -f, b = f; noise R: a = r, b = -r";
    enum {
        MANY = 4000
    };
    double *values = paths_of(TEXT, (noise_settings){0}, &END, 1, MANY), sum = 0, squares = 0;
    double share = (1 + 2 * exp(-3)) / 3, variance = 30 * share * (1 - share);
    for (size_t i = 0; i < MANY; i++) {
        assert_near(values[2 * i] + values[2 * i + 1], 30, 1e-11);
        sum += values[2 * i];
        squares += pow(values[2 * i] - 30 * share, 2);
    }
    assert_near(sum / MANY, 30 * share, 4 * sqrt(variance / MANY));
    assert_relative(squares / MANY, variance, 4 * sqrt(2.0 / MANY));
    free(values);
}
END_TEST

START_TEST(a_named_process_leaves_the_paths_of_the_others)
{
    const noise_settings chosen = by_method(4, 0.1);
    double *alone = paths_of("x' = -x; noise x = x; x(0) = 1", chosen, &END, 1, 20);
    double *beside = paths_of("noise W: y = 1; y' = 0; y(0) = 0; x' = -x; noise x = x; x(0) = 1",
                              chosen, &END, 1, 20);
    for (size_t i = 0; i < 20; i++)
        ck_assert_double_eq(beside[2 * i + 1], alone[i]);
    free(alone);
    free(beside);
}
END_TEST

START_TEST(milstein_refuses_noise_that_may_not_commute)
{
    static const char *const NOISES[] = {
        "noise A: x = x; noise B: x = 1", "noise A: x = y; noise B: y = 1",
        "noise A: x = x; noise B: x = x^2", "noise A: x = y(t - 1), y = 1",
        "noise A: x = y, y = 1; noise y = 1"};
    char text[200];
    snprintf(text, sizeof text, "x' = 0; y' = 0; x(0) = 0.1; y(0) = 1; %s", NOISES[_i]);
    assert_fails(paths_to(text, by_method(2, 0.01), 0.1, 1), FDDE_ERROR_UNSUPPORTED,
                 "the noise of x");
    assert_ok(paths_to(text, by_method(4, 0.01), 0.1, 1));
}
END_TEST

START_TEST(calls_for_one_solution_refuse_shared_noise)
{
    assert_fails(simulate_to(ROTATION, (settings){0}, 1), FDDE_ERROR_UNSUPPORTED, "'x' has noise");
}
END_TEST

/* The gap between two Ornstein-Uhlenbeck processes is normal, and least for some s inside. */
static const char PAIR[] = "x' = -x; y' = -2*y; x(0) = 1; y(0) = 0; gap = x - y\n"
                           "noise W: x = 1, y = s; noise x = 0.5; s = triangular(0, 1, 2)";
static const double ONE_DEVIATION_UP = 0.8413447460685429;

static double gap_variance(double s)
{
    return 1.25 * (1 - exp(-2)) / 2 - 2 * s * (1 - exp(-3)) / 3 + s * s * (1 - exp(-4)) / 4;
}

/* The mean, the variance and that quantile, each within four standard errors. */
static void assert_gap_statistic(size_t which, double value, double variance, double paths)
{
    double deviation = sqrt(variance);
    const double exact[] = {exp(-1), variance, exp(-1) + deviation},
                 spreads[] = {deviation, sqrt(2) * variance, 1.51 * deviation};
    assert_near(value, exact[which], 4 * spreads[which] / sqrt(paths));
}

START_TEST(statistics_have_the_covariance_of_shared_noise)
{
    double values[3][3];
    noise_settings chosen = by_method((size_t)_i, 1.0 / 128);
    chosen.plain.output = "gap";
    assert_ok(statistics_of(PAIR, chosen, &END, 1, 10000, &ONE_DEVIATION_UP, 1, values[0], 9));
    for (size_t k = 0; k < 3; k++)
        assert_gap_statistic(k, values[2][k], gap_variance(1), 10000);
}
END_TEST

/* x y = exp(-0.17 t + 0.2 W) by Ito's calculus; without the t term by Stratonovich's. */
START_TEST(statistics_of_a_product_feel_the_calculus)
{
    static const char TEXT[] = "x' = 0; y' = 0; x(0) = 1; y(0) = 1; both = x*y\n"
                               "noise W: x = 0.5*x, y = -0.3*y";
    double values[3][2];
    noise_settings chosen = by_method((size_t)_i, 1.0 / 128);
    chosen.plain.output = "both";
    assert_ok(statistics_of(TEXT, chosen, &END, 1, 10000, NULL, 0, values[0], 6));
    double drift = chosen.calculus == FDDE_CALCULUS_ITO ? -(0.25 + 0.09) / 2 : 0;
    double mean = exp(drift + 0.02), variance = mean * mean * expm1(0.04);
    assert_near(values[2][0], mean, 4 * sqrt(variance / 10000));
    assert_relative(values[2][1], variance, 4 * sqrt(2.7 / 10000));
}
END_TEST

START_TEST(bands_find_the_share_that_cancels_most_noise)
{
    const double best = 4 * (1 - exp(-3)) / (3 * (1 - exp(-4)));
    const double cuts[][3] = {{0, best, 0}, {0.5, best, 0.5}, {0.9, 1.1, 0.9}, {1, 1, 1}};
    fdde_model *model = model_from(PAIR);
    fdde_options *options = options_from((settings){.output = "gap"});
    fdde_solution *solution = NULL;
    size_t mean = 0;
    assert_ok(
        fdde_solve_statistics(model, &END, 1, 4000, &ONE_DEVIATION_UP, 1, options, &solution));
    assert_ok(fdde_solution_find_quantity(solution, "mean(gap)", &mean));
    for (size_t i = 0; i < COUNT(cuts); i++)
        for (size_t k = 0; k < 3; k++) {
            double low = 0, high = 0;
            assert_ok(fdde_solution_cut(solution, mean + k, cuts[i][0], &low, &high, 1));
            assert_gap_statistic(k, low, gap_variance(cuts[i][k ? 1 : 2]), 4000);
            assert_gap_statistic(k, high, gap_variance(cuts[i][2]), 4000);
        }
    fdde_solution_free(solution);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, correlated_geometric_motions_keep_each_order, 0, 2 * COUNT(METHODS));
    tcase_add_loop_test(tests, a_process_whose_terms_read_each_other_keeps_each_order, 0,
                        2 * COUNT(METHODS));
    tcase_add_loop_test(tests, noisy_contacts_keep_the_population, 0, 2 * COUNT(METHODS));
    tcase_add_test(tests, reactions_with_roots_keep_their_total_and_their_mean);
    tcase_add_test(tests, a_named_process_leaves_the_paths_of_the_others);
    tcase_add_loop_test(tests, milstein_refuses_noise_that_may_not_commute, 0, 5);
    tcase_add_test(tests, calls_for_one_solution_refuse_shared_noise);
    tcase_add_loop_test(tests, statistics_have_the_covariance_of_shared_noise, 0,
                        2 * COUNT(METHODS));
    tcase_add_loop_test(tests, statistics_of_a_product_feel_the_calculus, 0, 2 * COUNT(METHODS));
    tcase_add_test(tests, bands_find_the_share_that_cancels_most_noise);
}
