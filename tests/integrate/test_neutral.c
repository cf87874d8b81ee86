/* Equations with delayed derivatives. */
#include "trajectory.h"

#include <stdio.h>

#define EACH_METHOD ((settings){.method = ADAPTIVE_METHODS[_i]})
#define DEFAULTS ((settings){0})

/* Problem 2.1.4 of Paul's test set. */
static const char PAUL[] = "u' = u + u'(t - 1); u(0) = 1";

static double paul_at_4(void)
{
    return exp(4) + 3 * exp(3) + 4 * exp(2) + 13 * M_E / 6;
}

START_TEST(a_jump_in_the_derivative_returns_for_ever)
{
    assert_relative(value_at(PAUL, EACH_METHOD, 4, 0), paul_at_4(), 5e-8);
}
END_TEST

START_TEST(fixed_steps_converge)
{
    static const struct {
        fdde_method method;
        double least_gain;
    } cases[] = {{FDDE_METHOD_EULER, 1.8}, {FDDE_METHOD_HEUN, 3.6}, {FDDE_METHOD_RK4, 7}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        double errors[2];
        for (int k = 0; k < 2; k++) {
            settings chosen = {.method = cases[i].method, .step = k ? 0.01 : 0.02};
            errors[k] = fabs(value_at(PAUL, chosen, 4, 0) - paul_at_4());
        }
        ck_assert_double_gt(errors[0], cases[i].least_gain * errors[1]);
    }
}
END_TEST

/* Problem E2 of Enright and Hayashi: Kuang's neutral logistic prey, with a predator. */
START_TEST(kuangs_predator_and_prey)
{
    const char *text = "a' = a*(1 - a(t - 0.42) - 2.9*a'(t - 0.42)) - b*F; b' = b*(F - 0.1)\n"
                       "F = a^2/(1 + a^2); a(0) = 0.33; b(0) = 2.22\n"
                       "history a = 0.33 - t/10; history b = 2.22 + t/10";
    assert_relative(value_at(text, DEFAULTS, 2, 0), 0.3500618327, 5e-8);
    assert_relative(value_at(text, DEFAULTS, 30, 0), 0.331861618, 5e-8);
    assert_relative(value_at(text, DEFAULTS, 30, 1), 2.222276663, 5e-8);
}
END_TEST

/* Their H2 to H4, whose delay vanishes at 0 and at pi/2. */
START_TEST(a_delay_may_depend_on_the_state_and_vanish)
{
    for (int tenths = 1; tenths <= 5; tenths += 2) {
        char text[300];
        snprintf(text, sizeof text,
                 "u' = cos(t)*(1 + u(t*u^2)) + L*u*u'(t*u^2) + (1 - L)*sin(t)*cos(t*sin(t)^2)"
                 " - sin(t + t*sin(t)^2); u(0) = 0; history u = sin(t); L = %d/10",
                 tenths);
        assert_relative(value_at(text, DEFAULTS, 2.5, 0), sin(2.5), 1e-7);
    }
}
END_TEST

/* Their G2, which has no solution after t = 1. */
START_TEST(a_solution_that_ceases_to_exist_says_so)
{
    const char *text = "u' = -u'(u - 2); u(0) = 1; history u = 1 - t";
    assert_relative(value_at(text, EACH_METHOD, 1, 0), 2, 1e-12);
    ck_assert_int_eq(simulate_to(text, EACH_METHOD, 2), FDDE_ERROR_DELAY);
    ck_assert_ptr_nonnull(strstr(fdde_last_error(), "ceases to exist at t = 1"));
    ck_assert_int_eq(simulate_to(text, (settings){.method = FDDE_METHOD_RK4, .step = 0.03}, 2),
                     FDDE_ERROR_DELAY);
}
END_TEST

START_TEST(a_delay_of_nothing_gives_the_implicit_equation)
{
    double expected =
        value_at("x' = x*(1 - x)/(1 + 0.9*x); x(0) = 0.5", (settings){.rtol = 1e-12}, 3, 0);
    static const double lags[] = {0, 1e-13, 1e-10};
    for (size_t i = 0; i < COUNT(lags); i++) {
        char text[100];
        snprintf(text, sizeof text, "x' = x*(1 - x - 0.9*x'(t - %g)); x(0) = 0.5", lags[i]);
        assert_relative(value_at(text, DEFAULTS, 3, 0), expected, 2e-8);
    }
}
END_TEST

START_TEST(fixed_steps_start_right_where_the_delay_vanishes)
{
    const char *pantograph = "x' = -x + x'(t/2)/2 + exp(-t/2)/2; x(0) = 1";
    settings chosen = {.method = FDDE_METHOD_RK4, .step = 0.01};
    assert_relative(value_at(pantograph, chosen, 1, 0), 1 / M_E, 1e-6);
    assert_relative(value_at("x' = (x'(t - 0) - x)/2; x(0) = 1", chosen, 1, 0), 1 / M_E, 1e-6);
}
END_TEST

/* Each way of adding up j delays of 1 and k of sqrt(2) adds its product to the slope. */
START_TEST(incommensurate_echoes_are_followed_until_they_fade)
{
    const char *text = "x' = 1 + 0.4*x'(t - 1) - 0.3*x'(t - sqrt(2)); x(0) = 0";
    double expected = 0;
    for (int j = 0; j < 100; j++)
        for (int k = 0; j + k * M_SQRT2 < 100; k++)
            expected += pow(0.4, j) * pow(-0.3, k) * (100 - j - k * M_SQRT2) * tgamma(j + k + 1) /
                        tgamma(j + 1) / tgamma(k + 1);
    assert_relative(value_at(text, DEFAULTS, 100, 0), expected, 2e-8);
    /* There are 100^2 / (2 sqrt(2)) echoes in all. */
    ck_assert_uint_lt(steps_to(text, DEFAULTS, 100), 3500 / 2);
}
END_TEST

START_TEST(a_corner_in_the_history_is_a_jump_in_the_derivative)
{
    const char *text = "x' = x'(t - 2)/2; x(0) = 1; history x = abs(t + 0.5) + 0.5";
    assert_relative(value_at(text, EACH_METHOD, 4, 0), 1 - 0.5 - 0.25, 1e-10);
}
END_TEST

START_TEST(a_delayed_derivative_may_be_an_output)
{
    const char *text = "x' = cos(t); x(0) = 0; history x = sin(t); y = x'(t - 1)";
    assert_relative(value_at(text, (settings){.output = "y"}, 0.5, 1), cos(0.5), 1e-15);
    assert_relative(value_at(text, (settings){.output = "y"}, 20, 1), cos(19), 2e-7);
}
END_TEST

/* On [1, 2], x = 1 + (1 + c) (t - 1). */
START_TEST(sensitivities_are_exact_or_refused)
{
    fdde_model *model = model_from("x' = 1 + c*x'(t - tau); x(0) = 0; c = 0.5; tau = 1");
    double value = 0;
    assert_ok(fdde_simulate_sensitivities(model, (double[]){1.75}, 1, (const char *[]){"c"}, 1,
                                          NULL, &value, 1));
    assert_relative(value, 0.75, 1e-10);
    ck_assert_int_eq(fdde_simulate_sensitivities(model, (double[]){1.75}, 1,
                                                 (const char *[]){"tau"}, 1, NULL, &value, 1),
                     FDDE_ERROR_UNSUPPORTED);
    ck_assert_ptr_nonnull(strstr(fdde_last_error(), "x'(t - tau)"));
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_jump_in_the_derivative_returns_for_ever, 0, ADAPTIVE_COUNT);
    tcase_add_test(tests, fixed_steps_converge);
    tcase_add_test(tests, fixed_steps_start_right_where_the_delay_vanishes);
    tcase_add_test(tests, kuangs_predator_and_prey);
    tcase_add_test(tests, a_delay_may_depend_on_the_state_and_vanish);
    tcase_add_loop_test(tests, a_solution_that_ceases_to_exist_says_so, 0, ADAPTIVE_COUNT);
    tcase_add_test(tests, a_delay_of_nothing_gives_the_implicit_equation);
    tcase_add_test(tests, incommensurate_echoes_are_followed_until_they_fade);
    tcase_add_loop_test(tests, a_corner_in_the_history_is_a_jump_in_the_derivative, 0,
                        ADAPTIVE_COUNT);
    tcase_add_test(tests, a_delayed_derivative_may_be_an_output);
    tcase_add_test(tests, sensitivities_are_exact_or_refused);
}
