/* How a fuzzy solve spends its effort, and how it fails. */
#include "solving.h"

static const char OSCILLATOR[] =
    "x' = v; v' = -w^2 * x; x(0) = 1; v(0) = 0; w = triangular(1, 1.001, 1.002)";
static const char PREDATOR[] = "x' = a * x - x * y; y' = x * y - b * y; x(0) = 2; y(0) = 1\n"
                               "a = triangular(0.8, 1, 1.2); b = triangular(0.8, 1, 1.2)";

START_TEST(inputs_that_nothing_uses_cost_nothing)
{
    fdde_solution *solution = solved("x' = -x; x(0) = 1; spare = triangular(1, 2, 4)", 1, 2, NULL);
    span cut = cut_at(solution, "x", 1, 0);
    assert_near(cut.low, exp(-1), 1e-8);
    assert_near(cut.high, cut.low, 0);
    ck_assert_uint_le(fdde_solution_solve_count(solution), 3);
    fdde_solution_free(solution);

    solution = solved("spare = triangular(1, 2, 4); x' = -k * x; x(0) = 1; k = interval(1, 3)", 1,
                      2, NULL);
    double for_low[2], for_high[2];
    assert_ok(fdde_solution_inputs_at(solution, 0, 1, 0, for_low, for_high, 2));
    ck_assert_str_eq(fdde_solution_input_name(solution, 1), "k");
    ck_assert(for_low[0] == 2 && for_low[1] == 3 && for_high[0] == 2 && for_high[1] == 1);
    ck_assert_uint_lt(fdde_solution_solve_count(solution), 300);
    fdde_solution_free(solution);
}
END_TEST

/* At this time the band of cos(w t) runs between the ends of the support. */
static double oscillator_error(const fdde_solution *solution)
{
    span cut = cut_at(solution, "x", 1, 0);
    return fmax(fabs(cut.low - cos(1.002 * 629)), fabs(cut.high - cos(629)));
}

START_TEST(the_integrator_follows_the_band_tolerance)
{
    fdde_options *options = new_options();
    double tolerance = pow(10, -3 * _i);
    assert_ok(fdde_options_set_levels(options, (double[]){0}, 1));
    assert_ok(fdde_options_set_band_tolerance(options, tolerance));
    fdde_solution *solution = solved(OSCILLATOR, 629, 2, options);
    assert_near(oscillator_error(solution), 0, fdde_solution_error(solution));
    assert_near(fdde_solution_error(solution), 0, tolerance);
    fdde_solution_free(solution);
    fdde_options_free(options);
}
END_TEST

START_TEST(a_users_own_accuracy_is_kept_and_its_error_reported)
{
    fdde_options *options = new_options();
    assert_ok(fdde_options_set_method(options, _i ? FDDE_METHOD_RK4 : FDDE_METHOD_TSIT5));
    assert_ok(_i ? fdde_options_set_step(options, 0.2) : fdde_options_set_rtol(options, 1e-4));
    fdde_solution *solution = solved(OSCILLATOR, 629, 2, options);
    double error = oscillator_error(solution);
    ck_assert(error > 1e-6 && error < fdde_solution_error(solution));
    ck_assert(fdde_solution_error(solution) < 100 * error);
    fdde_solution_free(solution);
    fdde_options_free(options);
}
END_TEST

START_TEST(the_end_of_the_budget_is_an_error_or_a_best_effort)
{
    static const size_t BUDGETS[] = {1, 20, 40, 700};
    fdde_options *options = new_options();
    fdde_solution *solution = NULL;
    assert_ok(fdde_options_set_budget(options, BUDGETS[_i]));
    assert_fails(try_solving(PREDATOR, 20, 21, options, &solution), FDDE_ERROR_NOT_CONVERGED,
                 "budget");
    ck_assert_ptr_null(solution);
    assert_ok(fdde_options_set_best_effort(options, 1));
    solution = solved(PREDATOR, 20, 21, options);
    ck_assert(!fdde_solution_converged(solution) && fdde_solution_error(solution) > 1e-6);
    ck_assert_uint_le(fdde_solution_solve_count(solution), BUDGETS[_i]);
    assert_span(cut_at(solution, "x", 0, 0), 2, 2, 0);
    fdde_solution_free(solution);
    fdde_options_free(options);
}
END_TEST

START_TEST(chaos_is_refused)
{
    fdde_solution *solution = NULL;
    assert_fails(try_solving("x[n+1] = r * x[n] * (1 - x[n]); x[0] = 0.2; r = interval(3.8, 4)", 60,
                             2, NULL, &solution),
                 FDDE_ERROR_NOT_CONVERGED, "budget");
    assert_fails(try_solving("x' = 10 * (y - x); y' = x * (r - z) - y; z' = x * y - 8 * z / 3\n"
                             "x(0) = 1; y(0) = 1; z(0) = 1; r = interval(27, 29)",
                             80, 2, NULL, &solution),
                 FDDE_ERROR_NOT_CONVERGED, "chaotic");
}
END_TEST

/* Nothing here is chaotic or unbounded: the tolerance is merely too fine for the arithmetic. */
START_TEST(a_tolerance_out_of_reach_names_one_that_can_be_met)
{
    const char *text = "x' = v; v' = -0.1 * v - sin(x); x(0) = 0; v(0) = triangular(1.8, 2.2, 2.8)";
    fdde_options *options = new_options();
    fdde_solution *solution = NULL;
    assert_ok(fdde_options_set_band_tolerance(options, 1e-12));
    assert_fails(try_solving(text, 27, 4, options, &solution), FDDE_ERROR_NOT_CONVERGED,
                 "a band tolerance of ");
    const char *message = fdde_last_error();
    ck_assert(!strstr(message, "chaotic") && !strstr(message, "unbounded"));
    double named = strtod(strstr(message, "tolerance of ") + strlen("tolerance of "), NULL);
    ck_assert(named > 1e-12 && named < 1e-6);
    assert_ok(fdde_options_set_band_tolerance(options, named));
    fdde_solution_free(solved(text, 27, 4, options));
    fdde_options_free(options);
}
END_TEST

/* On the separatrix of x'' = x - x^3 the speed peaks at 1/sqrt(2), whenever it gets there. */
START_TEST(a_ridge_beside_a_separatrix_is_resolved)
{
    fdde_solution *solution = solved(
        "x' = v; v' = x - x^3; x(0) = triangular(-0.001, 0.0003, 0.001); v(0) = 0", 18, 4, NULL);
    for (size_t time = 2; time < 4; time++)
        assert_span(cut_at(solution, "v", time, 0), -M_SQRT1_2, M_SQRT1_2, 1.5e-6);
    fdde_solution_free(solution);
}
END_TEST

/* Below the threshold the population dies out, and above it it reaches 1. */
START_TEST(a_threshold_between_two_outcomes_is_no_pole)
{
    fdde_solution *solution =
        solved("x' = x * (x / A - 1) * (1 - x); x(0) = triangular(0.2, 0.3, 0.4)\n"
               "A = triangular(0.25, 0.3, 0.35)",
               60, _i ? 61 : 2, NULL);
    assert_span(cut_at(solution, "x", _i ? 60 : 1, 0.5), 0, 1, 1e-6);
    fdde_solution_free(solution);
}
END_TEST

/* The gut holds most just after a dose, when absorption is slowest. */
START_TEST(doses_at_fuzzy_times_reach_their_limits)
{
    fdde_solution *solution =
        solved("A' = -ka * A; C' = ka * A / 20 - Vm * C / (4 + C) - 0.3 * C + 0.2 * Q\n"
               "Q' = 0.3 * C - 0.2 * Q; A(0) = 200; C(0) = 0; Q(0) = 0\n"
               "at t1: A = A + 200; at t2: A = A + 200; Vm = interval(1.2, 1.8)\n"
               "t1 = triangular(6.8, 8, 10.2); t2 = triangular(14.3, 16, 19.1)\n"
               "ka = triangular(0.6, 1, 1.6)",
               24, 49, NULL);
    for (size_t time = 14; time <= 20; time++)
        assert_near(cut_at(solution, "A", time, 0).high, 200 + 200 * exp(-0.3 * (double)time),
                    2.1e-4);
    fdde_solution_free(solution);
}
END_TEST

START_TEST(threads_do_not_change_a_bit)
{
    fdde_options *options = new_options();
    size_t sizes[2];
    void *bytes[2];
    for (size_t i = 0; i < 2; i++) {
        assert_ok(fdde_options_set_threads(options, i + 1));
        fdde_solution *solution = solved(PREDATOR, 10, 11, options);
        assert_ok(fdde_solution_to_bytes(solution, NULL, 0, &sizes[i]));
        bytes[i] = malloc(sizes[i]);
        assert_ok(fdde_solution_to_bytes(solution, bytes[i], sizes[i], NULL));
        fdde_solution_free(solution);
    }
    ck_assert(sizes[0] == sizes[1] && memcmp(bytes[0], bytes[1], sizes[0]) == 0);
    free(bytes[0]);
    free(bytes[1]);
    fdde_options_free(options);
}
END_TEST

typedef struct listener {
    double latest;
    int answer;
} listener;

static int listen_to(double fraction, void *data)
{
    listener *l = data;
    ck_assert(fraction >= l->latest && fraction <= 1);
    l->latest = fraction;
    return l->answer;
}

START_TEST(progress_rises_to_one_and_can_cancel)
{
    fdde_options *options = new_options();
    listener l = {0, 0};
    assert_ok(fdde_options_set_progress(options, listen_to, &l));
    fdde_solution *solution = solved(PREDATOR, 10, 11, options);
    assert_near(l.latest, 1, 0);
    fdde_solution_free(solution);
    l = (listener){0, 1};
    assert_fails(try_solving(PREDATOR, 10, 11, options, &solution), FDDE_ERROR_CANCELLED,
                 "progress");
    ck_assert(l.latest < 0.5);
    fdde_options_free(options);
}
END_TEST

START_TEST(failures_name_their_cause)
{
    fdde_solution *solution = NULL;
    assert_fails(
        try_solving("x' = k * x^2; x(0) = 1; k = triangular(0, 0.1, 1)", 2, 3, NULL, &solution),
        FDDE_ERROR_BLOW_UP, "k = ");
    assert_fails(
        try_solving("x' = -x(t - d); x(0) = 1; d = triangular(-1, 1, 2)", 2, 3, NULL, &solution),
        FDDE_ERROR_DELAY, "d = -1");
    assert_fails(try_solving("x' = -x; noise x = 1; x(0) = interval(1, 2)", 2, 3, NULL, &solution),
                 FDDE_ERROR_UNSUPPORTED, "noise");
    fdde_options *options = new_options();
    assert_ok(fdde_options_add_output(options, "typo"));
    assert_fails(try_solving(PREDATOR, 2, 3, options, &solution), FDDE_ERROR_NAME, "typo");
    fdde_options_free(options);

    fdde_model *model = NULL;
    assert_ok(fdde_model_parse(PREDATOR, &model));
    assert_fails(fdde_solve(model, (double[]){2, 1}, 2, NULL, &solution), FDDE_ERROR_ARGUMENT,
                 "times");
    assert_fails(fdde_solve(model, (double[]){NAN}, 1, NULL, &solution), FDDE_ERROR_ARGUMENT,
                 "NaN");
    assert_fails(fdde_solve(model, (double[]){1}, 0, NULL, &solution), FDDE_ERROR_ARGUMENT,
                 "one time");
    assert_fails(fdde_solve(NULL, (double[]){1}, 1, NULL, &solution), FDDE_ERROR_ARGUMENT, "model");
    fdde_model_free(model);
}
END_TEST

START_TEST(a_state_that_cancels_is_named_and_atol_settles_it)
{
    const char *text = "z' = 0.3*x*k - 0.1*k*x - 0.2*x*k; x' = -k*x; z(0) = 0; x(0) = "
                       "triangular(1, 2, 3); k = triangular(1, 2, 3)";
    fdde_options *options = new_options();
    fdde_solution *solution = NULL;
    assert_fails(try_solving(text, 1, 3, options, &solution), FDDE_ERROR_NOT_CONVERGED,
                 "z cannot be told from 0");
    assert_ok(fdde_options_set_atol(options, 1e-12));
    solution = solved(text, 1, 3, options);
    assert_span(cut_at(solution, "z", 2, 0), 0, 0, 1e-12);
    assert_span(cut_at(solution, "x", 2, 0), exp(-3), 3 * exp(-1), 3e-6);
    fdde_solution_free(solution);
    fdde_options_free(options);
}
END_TEST

START_TEST(a_switch_that_never_trips_changes_no_band)
{
#define WAVE "a = triangular(1, 2, 3); b = triangular(1, 2, 3); x(0) = 0; x' = b * a * cos(a * t)"
    static const char *const TEXTS[] = {WAVE, WAVE " + if(t < 5, 0, a)", WAVE " + if(a < 5, 0, 1)",
                                        WAVE " + max(x - 5, 0)"};
    fdde_solution *solution = solved(TEXTS[_i], 2, 21, NULL);
    assert_span(cut_at(solution, "x", 20, 0.5), -2.5, 2.5 * sin(3), 3e-6);
    ck_assert_uint_lt(fdde_solution_solve_count(solution), 2000);
    fdde_solution_free(solution);
}
END_TEST

/* The weight of exp(w) is exp(w - 2 w^2), so its centroid is exp(1/2 - 1/8), however far w goes. */
START_TEST(long_tails_do_not_sway_a_centroid)
{
    static const struct {
        const char *text;
        double tolerance;
    } CASES[] = {{"x' = exp(w); x(0) = 0; w = gaussian(0, 0.5, 5)", 1e-3},
                 {"x' = exp(w); x(0) = 0; w = gaussian(0, 0.5, 15)", 1e-2},
                 {"x' = exp(w); x(0) = interval(0, 1e-6); w = gaussian(0, 0.5, 5)", 3e-2}};
    fdde_solution *solution = solved(CASES[_i].text, 1, 2, NULL);
    double centroids[2];
    assert_ok(fdde_solution_defuzzify(solution, 0, FDDE_DEFUZZIFIER_CENTROID, centroids, 2));
    assert_relative(centroids[1], exp(0.375), CASES[_i].tolerance);
    fdde_solution_free(solution);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, long_tails_do_not_sway_a_centroid, 0, 3);
    tcase_add_loop_test(tests, a_switch_that_never_trips_changes_no_band, 0, 4);
    tcase_add_test(tests, a_state_that_cancels_is_named_and_atol_settles_it);
    tcase_add_test(tests, inputs_that_nothing_uses_cost_nothing);
    tcase_add_loop_test(tests, the_integrator_follows_the_band_tolerance, 1, 4);
    tcase_add_loop_test(tests, a_users_own_accuracy_is_kept_and_its_error_reported, 0, 2);
    tcase_add_loop_test(tests, the_end_of_the_budget_is_an_error_or_a_best_effort, 0, 4);
    tcase_add_test(tests, chaos_is_refused);
    tcase_add_test(tests, doses_at_fuzzy_times_reach_their_limits);
    tcase_add_loop_test(tests, a_threshold_between_two_outcomes_is_no_pole, 0, 2);
    tcase_add_test(tests, a_tolerance_out_of_reach_names_one_that_can_be_met);
    tcase_add_test(tests, a_ridge_beside_a_separatrix_is_resolved);
    tcase_add_test(tests, threads_do_not_change_a_bit);
    tcase_add_test(tests, progress_rises_to_one_and_can_cancel);
    tcase_add_test(tests, failures_name_their_cause);
}
