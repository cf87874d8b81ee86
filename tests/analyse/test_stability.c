#include "analyse/equilibria.h"

#include <stdbool.h>

#define AT_ZERO "x(0) = 0; y(0) = 0;"
#define HUTCHINSON "u' = r * u * (1 - u(t - tau)); u(0) = 0.9;"

/* The grades of stability. */
static const struct {
    const char *text;
    double possibility, necessity;
} GRADES[] = {
    {HUTCHINSON "r = 1; tau = triangular(1, 1.4, 2)", 1, 1 - (2 - M_PI_2) / 0.6},
    {HUTCHINSON "r = 1; tau = triangular(0, 1.8, 2)", M_PI_2 / 1.8, 0},
    {HUTCHINSON "r = 1; tau = interval(1, 2)", 1, 0},
    {HUTCHINSON "r = 1; tau = 1", 1, 1},
    {"u' = u * (1 - u(t - 2)); u(0) = triangular(0.8, 0.9, 1)", 0, 0},
    /* r tau = pi/2 where (1 + s/2)^2 is, s being 1 less the level. */
    {HUTCHINSON "r = triangular(0.5, 1, 1.5); tau = triangular(0.5, 1, 1.5)", 1,
     0.50662827463100050},
    {"x[n+1] = r*x[n]*(1 - x[n]); x[0] = 0.6; r = triangular(2, 2.8, 3.6)", 1, 0.25},
    /* Narrow windows, of instability behind a slow root and of stability. */
    {AT_ZERO "x' = -1e-9*x; y' = (1e-10 - (a - 3.7)^2)*y; a = triangular(0, 1, 11)", 1, 0.269999},
    {"x' = ((a - 3.7)^2 - 1e-10)*x; x(0) = 0; a = triangular(0, 1, 11)", 0.730001, 0},
    /* A disc of instability, off both axes, which a cut touches at 0.6 - 0.05. */
    {"x' = (0.0025 - (a - 0.6)^2 - (b - 0.3)^2)*x; x(0) = 0; a = triangular(-1, 0, 1);"
     "b = triangular(-1, 0, 1)",
     1, 0.55},
    /* Kinks of the branch, and a crossing at the very end of the support. */
    {"x' = max(a, 1) - x; x(0) = 1; a = triangular(0, 0.5, 3)", 1, 1},
    {"x' = x * (a - x); x(0) = 1; a = triangular(0, 1, 2)", 1, 1},
};

START_TEST(grades_are_those_of_the_boundary)
{
    fdde_stability *stability = studied(parsed(GRADES[_i].text));
    assert_near(possibility(stability, FDDE_VERDICT_STABLE), GRADES[_i].possibility, 2e-7);
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), GRADES[_i].necessity, 2e-7);
    assert_near(necessity(stability, FDDE_VERDICT_UNSTABLE), 1 - GRADES[_i].possibility, 2e-7);
    fdde_stability_free(stability);
}
END_TEST

/* The real part is least, -e, at the double root; the fuzzy number must agree with the grade. */
START_TEST(the_dominant_root_is_a_fuzzy_number)
{
    fdde_stability *stability = studied(parsed(HUTCHINSON "r = 1; tau = triangular(0, 0.1, 1)"));
    assert_cut(stability, DOMINANT, 0, -M_E, -0.3181315052, 1e-5);
    assert_cut(stability, 0, 0, 1, 1, 1e-14);
    fdde_stability_free(stability);

    stability = studied(parsed(HUTCHINSON "r = 1; tau = triangular(1, 1.4, 2)"));
    fdde_number *dominant = NULL;
    double grade = 0;
    assert_ok(fdde_stability_dominant(stability, &dominant));
    assert_ok(fdde_number_necessity(dominant, FDDE_COMPARISON_BELOW, 0, &grade));
    assert_near(grade, 0.284661, 5e-7);
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), 0.284661, 5e-7);
    assert_near(possibility(stability, FDDE_VERDICT_MARGINAL), 1 - 0.284661, 5e-7);
    fdde_number_free(dominant);
    fdde_stability_free(stability);
}
END_TEST

START_TEST(brazil_is_stable_for_its_whole_fuzzy_delay)
{
    fdde_stability *stability = studied(_i ? brazil_by_callback("tau = triangular(0.032, 1, 6.4)")
                                           : parsed(BRAZIL "tau = triangular(0.032, 1, 6.4)"));
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), 1, 0);
    assert_cut(stability, DOMINANT, 0, -0.05912957803, -0.04055259027, 1e-9);
    assert_cut(stability, DOMINANT, 1, -0.04224768940, -0.04224768940, 1e-9);
    fdde_stability_free(stability);
}
END_TEST

START_TEST(a_large_equilibrium_moves_with_a_callbacks_parameter)
{
    fdde_model *crisp = brazil_by_callback("tau = 1"), *model = NULL;
    fdde_number *capacity = NULL;
    assert_ok(fdde_number_triangular(1e8, 2e8, 9e8, &capacity));
    assert_ok(fdde_model_with_number(crisp, "K", capacity, &model));
    fdde_stability *stability = studied(model);
    assert_cut(stability, 0, 0.5, 1.5e8, 5.5e8, 1e-3);
    fdde_stability_free(stability);
    fdde_number_free(capacity);
    fdde_model_free(crisp);
}
END_TEST

START_TEST(a_map_gives_its_spectral_radius)
{
    fdde_stability *stability =
        studied(parsed("x[n+1] = r*x[n]*(1 - x[n]); x[0] = 0.6; r = triangular(1.5, 2.8, 3.6)"));
    assert_cut(stability, DOMINANT, 0, 0, 1.6, 2e-6);
    assert_cut(stability, 0, 0, 1 - 1 / 1.5, 1 - 1 / 3.6, 1e-13);
    fdde_stability_free(stability);
}
END_TEST

START_TEST(a_fold_lowers_the_necessity_and_the_branch_is_kept)
{
    fdde_stability *stability =
        studied(parsed("x' = a + x - x^3; a = triangular(-6, 0, 1); x(0) = -1"));
    double existence = 0;
    assert_ok(fdde_stability_existence(stability, &existence));
    assert_near(existence, 2 / sqrt(27), 1e-9);
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), 2 / sqrt(27), 1e-9);
    assert_near(possibility(stability, FDDE_VERDICT_UNSTABLE), 0, 0);
    assert_cut(stability, 0, 0, -2, -1 / sqrt(3), 1e-6);
    assert_cut(stability, DOMINANT, 0, -11, 0, 1e-6);
    fdde_stability_free(stability);
}
END_TEST

/* Harvesting folds at h = r/4. */
START_TEST(a_fold_is_found_among_two_inputs)
{
    fdde_stability *stability =
        studied(parsed("x' = r*x*(1 - x) - h; x(0) = 0.9; r = triangular(0.6, 1, 1.2);"
                       "h = triangular(0.1, 0.2, 0.3)"));
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), 0.25, 2e-7);
    assert_cut(stability, 0, 0, 0.5, 0.5 + sqrt(0.25 - 0.1 / 1.2), 1e-6);
    fdde_stability_free(stability);
}
END_TEST

START_TEST(an_endemic_state_is_followed_through_the_healthy_one)
{
    fdde_stability *stability =
        studied(parsed("y' = b*y*(1 - y) - 0.2*y; y(0) = 0.6; b = triangular(0.1, 0.5, 0.8)"));
    assert_cut(stability, 0, 0, -1, 0.75, 1e-12);
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), 0.75, 2e-7);
    fdde_stability_free(stability);
}
END_TEST

START_TEST(conserved_totals_leave_marginal_or_unstable)
{
    fdde_stability *stability =
        studied(parsed(SIR "beta = triangular(0.05, 0.1, 0.3); gamma = triangular(0.1, 0.2, 0.3)"));
    assert_near(possibility(stability, FDDE_VERDICT_STABLE), 0, 0);
    assert_near(possibility(stability, FDDE_VERDICT_UNSTABLE), 2.0 / 3, 2e-7);
    assert_near(necessity(stability, FDDE_VERDICT_MARGINAL), 1.0 / 3, 2e-7);
    fdde_stability_free(stability);
}
END_TEST

#define TOGGLE "u' = a/(1 + v^n) - d*u; v' = a/(1 + u^n) - d*v; u(0) = 3; v(0) = 0.3;"

static int count_report(double fraction, void *data)
{
    (void)fraction;
    return --*(long *)data < 0;
}

/* The two states of the switch merge where a / d = n (n - 1)^(-1 - 1/n), which is 2 for n = 2. */
START_TEST(a_pitchfork_is_not_chased)
{
    fdde_equilibrium *equilibrium =
        equilibrium_of(_i ? TOGGLE "n = 2; a = triangular(1.5, 3, 4); d = triangular(0.8, 1, 1.2)"
                          : TOGGLE "n = 2; a = triangular(1.5, 3, 4); d = 1");
    fdde_options *options = NULL;
    fdde_stability *stability = NULL;
    long reports_left = _i ? 200000 : 10000;
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_progress(options, count_report, &reports_left));
    assert_ok(fdde_stability_new(equilibrium, options, &stability));
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), _i ? 1 / 1.9 : 2.0 / 3, 2e-7);
    assert_near(possibility(stability, FDDE_VERDICT_UNSTABLE), 0, 0);
    assert_cut(stability, 0, 0, 1, _i ? 2.5 + sqrt(5.25) : 2 + sqrt(3), 1e-6);
    fdde_stability_free(stability);
    fdde_options_free(options);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

static fdde_stability *studied_within(const char *text, long reports, bool is_nonnegative)
{
    fdde_equilibrium *equilibrium = equilibrium_of(text);
    fdde_options *options = NULL;
    fdde_stability *stability = NULL;
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_nonnegative_equilibria(options, is_nonnegative));
    assert_ok(fdde_options_set_progress(options, count_report, &reports));
    assert_ok(fdde_stability_new(equilibrium, options, &stability));
    fdde_options_free(options);
    fdde_equilibrium_free(equilibrium);
    return stability;
}

START_TEST(a_flat_fold_is_not_chased)
{
    fdde_stability *stability =
        studied_within("x' = a - x^4; x(0) = 1; a = triangular(-1, 1, 16)", 10000, false);
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), 0.5, 2e-7);
    assert_cut(stability, 0, 0, 0, 2, 1e-3);
    assert_cut(stability, 0, 0.75, pow(0.5, 0.25), pow(4.75, 0.25), 1e-9);
    fdde_stability_free(stability);
}
END_TEST

/* The lowest state lies on the line from the core through the cusp, at h = -0.101 and r = -1. */
START_TEST(a_cusp_is_not_chased)
{
    fdde_stability *stability = studied_within(
        "x' = h + r*x - x^3; x(0) = 1; h = triangular(-0.5, 0.101, 2); r = triangular(-1, 1, 3)",
        200000, false);
    assert_cut(stability, 0, 0, -0.1, 2, 1e-3);
    assert_near(possibility(stability, FDDE_VERDICT_UNSTABLE), 0, 0);
    fdde_stability_free(stability);
}
END_TEST

/* A step that passed over to the branch with X = 0 would be a lone outlier, and so a refusal. */
START_TEST(a_washout_ends_every_journey)
{
    fdde_stability *stability = studied_within(
        "S' = D*(F - S) - 2*m*S/(1 + S)*X; X' = (m*S/(1 + S) - D)*X; S(0) = 1; X(0) = 4;"
        "D = triangular(0.2, 0.3, 0.7); F = triangular(8, 10, 12); m = triangular(0.5, 0.6, 0.7)",
        200000, true);
    double depth = necessity(stability, FDDE_VERDICT_STABLE), feed = 10 - 2 * depth;
    assert_near(0.3 + 0.4 * depth, (0.6 - 0.1 * depth) * feed / (1 + feed), 2e-7);
    assert_cut(stability, 1, 0, 0, 5.8, 1e-6);
    fdde_stability_free(stability);
}
END_TEST

/* S = D / (0.6 - D) has a pole at 0.6, and X = (10 - S) / 2 is washed out at D = 6/11. */
#define CHEMOSTAT                                                                        \
    "S' = D*(10 - S) - 1.2*S/(1 + S)*X; X' = (0.6*S/(1 + S) - D)*X; S(0) = 1; X(0) = 4;" \
    "D = triangular(0.2, 0.3, 0.7)"

START_TEST(a_pole_leaves_the_grades)
{
    fdde_stability *stability = studied(parsed(CHEMOSTAT));
    fdde_number *number = NULL;
    double existence = 0;
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), (6.0 / 11 - 0.3) / 0.4, 2e-7);
    assert_ok(fdde_stability_existence(stability, &existence));
    assert_near(existence, 0.75, 2e-7);
    assert_fails(fdde_stability_state(stability, 0, &number), FDDE_ERROR_BLOW_UP, "non-negative");
    assert_fails(fdde_stability_dominant(stability, &number), FDDE_ERROR_BLOW_UP, "without bound");
    fdde_stability_free(stability);
}
END_TEST

START_TEST(slow_growth_without_bound_is_a_pole_too)
{
    fdde_stability *stability =
        studied(parsed("x' = exp(-x) - a; x(0) = 1; a = triangular(-1, 0.25, 4)"));
    fdde_number *number = NULL;
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), 0.2, 2e-7);
    assert_fails(fdde_stability_state(stability, 0, &number), FDDE_ERROR_BLOW_UP, "without bound");
    fdde_stability_free(stability);
}
END_TEST

START_TEST(a_nonnegative_branch_ends_at_the_washout)
{
    fdde_equilibrium *equilibrium = equilibrium_of(CHEMOSTAT);
    fdde_options *options = NULL;
    fdde_stability *stability = NULL;
    fdde_crossing crossing = FDDE_CROSSING_APPEARS;
    double washout = 0;
    size_t count = 0;
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_nonnegative_equilibria(options, 1));
    assert_ok(fdde_stability_new(equilibrium, options, &stability));
    assert_near(necessity(stability, FDDE_VERDICT_STABLE), (6.0 / 11 - 0.3) / 0.4, 2e-7);
    assert_near(possibility(stability, FDDE_VERDICT_UNSTABLE), 0, 0);
    assert_cut(stability, 0, 0, 0.5, 10, 1e-7);
    assert_cut(stability, 1, 0, 0, 4.75, 1e-12);
    assert_ok(fdde_equilibrium_critical_values(equilibrium, "D", 0.1, 1, options, &washout, NULL,
                                               &crossing, 1, &count));
    ck_assert(count == 1 && crossing == FDDE_CROSSING_VANISHES);
    assert_near(washout, 6.0 / 11, 1e-9);
    fdde_stability_free(stability);
    fdde_equilibrium_free(equilibrium);
    equilibrium = equilibrium_of("x' = a - x; x(0) = 1; a = triangular(-2, -1, 1)");
    assert_fails(fdde_stability_new(equilibrium, options, &stability), FDDE_ERROR_DOMAIN, "'x'");
    fdde_options_free(options);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

static int cancel(double fraction, void *data)
{
    (void)fraction, (void)data;
    return 1;
}

START_TEST(budgets_and_cancelling_are_obeyed)
{
    fdde_equilibrium *equilibrium = equilibrium_of(GRADES[0].text);
    fdde_options *options = NULL;
    fdde_stability *stability = NULL;
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_budget(options, 20));
    assert_fails(fdde_stability_new(equilibrium, options, &stability), FDDE_ERROR_NOT_CONVERGED,
                 "budget");
    assert_ok(fdde_options_set_best_effort(options, 1));
    assert_ok(fdde_stability_new(equilibrium, options, &stability));
    ck_assert(!fdde_stability_converged(stability));
    fdde_stability_free(stability);
    assert_ok(fdde_options_set_progress(options, cancel, NULL));
    assert_fails(fdde_stability_new(equilibrium, options, &stability), FDDE_ERROR_CANCELLED,
                 "cancelled");
    fdde_options_free(options);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, grades_are_those_of_the_boundary, 0, COUNT(GRADES));
    tcase_add_test(tests, the_dominant_root_is_a_fuzzy_number);
    tcase_add_loop_test(tests, brazil_is_stable_for_its_whole_fuzzy_delay, 0, 2);
    tcase_add_test(tests, a_large_equilibrium_moves_with_a_callbacks_parameter);
    tcase_add_test(tests, a_map_gives_its_spectral_radius);
    tcase_add_test(tests, a_fold_lowers_the_necessity_and_the_branch_is_kept);
    tcase_add_test(tests, a_fold_is_found_among_two_inputs);
    tcase_add_test(tests, an_endemic_state_is_followed_through_the_healthy_one);
    tcase_add_test(tests, conserved_totals_leave_marginal_or_unstable);
    tcase_add_loop_test(tests, a_pitchfork_is_not_chased, 0, 2);
    tcase_add_test(tests, a_flat_fold_is_not_chased);
    tcase_add_test(tests, a_cusp_is_not_chased);
    tcase_add_test(tests, a_washout_ends_every_journey);
    tcase_add_test(tests, a_pole_leaves_the_grades);
    tcase_add_test(tests, slow_growth_without_bound_is_a_pole_too);
    tcase_add_test(tests, a_nonnegative_branch_ends_at_the_washout);
    tcase_add_test(tests, budgets_and_cancelling_are_obeyed);
}
