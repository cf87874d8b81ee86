/* Integrals and distributed delays. */
#include "trajectory.h"

#include <stdio.h>

#define DEFAULTS ((settings){0})
#define OUTPUT ((settings){.output = "y"})

START_TEST(a_window_may_be_written_in_many_ways)
{
    static const char *const texts[] = {
        "x' = -integral(s in 0..1: x(t - s)); x(0) = 1",
        "x' = integral(s in 1..0: x(t - s)); x(0) = 1",
        "x' = -integral(s in t - 1..t: x(s)); x(0) = 1",
        "x' = -integral(s in 0..3: if(s < 1, x(t - s), 0)); x(0) = 1",
        "x' = -integral(s in 0..1: 2*s*x(t - s^2)); x(0) = 1",
        "x' = -integral(s in 0..1: x(t - s) / integral(r in 0..2: r/2)); x(0) = 1"};
    static const fdde_method methods[] = {FDDE_METHOD_AUTO, FDDE_METHOD_TSIT5, FDDE_METHOD_RADAU};
    for (size_t i = 0; i < COUNT(texts); i++)
        for (size_t k = 0; k < COUNT(methods); k++)
            ck_assert_double_eq_tol(value_at(texts[i], (settings){.method = methods[k]}, 1, 0),
                                    1 - sin(1), 5e-8);
}
END_TEST

START_TEST(a_gamma_kernel_gives_the_linear_chain)
{
    const char *chain = "x' = 1.5*x*(1 - c); a' = 2*(x - a); b' = 2*(a - b); c' = 2*(b - c)\n"
                        "x(0) = 0.1; a(0) = 0.1; b(0) = 0.1; c(0) = 0.1";
    const char *text =
        "x' = 1.5*x*(1 - integral(s in 0..1e6: 4*s^2*exp(-2*s)*x(t - s))); x(0) = 0.1";
    assert_relative(value_at(text, DEFAULTS, 30, 0),
                    value_at(chain, (settings){.rtol = 1e-12}, 30, 0), 1e-7);
}
END_TEST

START_TEST(a_window_may_grow_or_depend_on_the_state)
{
    const char *volterra = "x' = -integral(s in 0..t: x(t - s)); x(0) = 1";
    assert_relative(value_at(volterra, DEFAULTS, 19, 0), cos(19), 5e-8);
    assert_relative(value_at(volterra, (settings){.method = FDDE_METHOD_RK4, .step = 0.02}, 3, 0),
                    cos(3), 1e-8);
    assert_relative(
        value_at("x' = 2*integral(s in 0..x: x(t - s))/x^2; x(0) = 1; history x = 1 + t", DEFAULTS,
                 5, 0),
        6, 1e-8);
}
END_TEST

START_TEST(a_dose_lies_inside_the_window)
{
    const char *text = "A' = -A; A(0) = 0; at 1: A = A + 1; y = integral(s in 0..2: A(t - s)^2)\n"
                       "B' = y; B(0) = 0";
    ck_assert_double_eq(value_at(text, OUTPUT, 1, 2), 0);
    assert_relative(value_at(text, OUTPUT, 2.5, 2), (1 - exp(-3)) / 2, 1e-8);
    assert_relative(value_at(text, OUTPUT, 4, 2), (exp(-2) - exp(-6)) / 2, 1e-8);
    /* Each moment stays in the window for 2. */
    assert_relative(value_at(text, OUTPUT, 30, 1), 1, 1e-8);
}
END_TEST

START_TEST(a_brief_spike_in_a_long_window_is_not_missed)
{
    const char *text = "x' = 1000*(exp(-(1000*(t - 5))^2) - x); x(0) = 0\n"
                       "y = integral(s in 0..100: x(t - s))";
    assert_relative(value_at(text, OUTPUT, 50, 1), sqrt(M_PI) / 1000, 1e-7);
}
END_TEST

START_TEST(a_narrow_kernel_is_a_point_delay)
{
    const char *normal =
        "x' = -integral(s in 0..100: exp(-((s - 1)/1e-6)^2)/1e-6/sqrt(pi)*x(t - s)); x(0) = 1";
    assert_relative(value_at(normal, DEFAULTS, 3, 0), -1.0 / 6, 1e-7);
    const char *lognormal = "x' = 1; x(0) = 0; history x = t; w = 1e-4\n"
                            "y = integral(s in 0..50: x(t - s)*(1 + exp(-((log(s) - 1)/w)^2)/s/w))";
    assert_relative(value_at(lognormal, OUTPUT, 25, 1), sqrt(M_PI) * (25 - M_E), 1e-7);
}
END_TEST

START_TEST(a_kernel_may_be_singular)
{
    static const double shapes[] = {0.3, 0.5, 1.7};
    for (size_t i = 0; i < COUNT(shapes); i++) {
        char text[200];
        snprintf(text, sizeof text,
                 "x' = -x/2; x(0) = 1; history x = exp(-t/2)\n"
                 "y = integral(s in 0..60: s^(%g - 1)*exp(-s)*x(t - s))",
                 shapes[i]);
        assert_relative(value_at(text, OUTPUT, 2, 1), tgamma(shapes[i]) * pow(2, shapes[i]) / M_E,
                        2e-8);
    }
}
END_TEST

START_TEST(a_threshold_in_the_integrand_is_found)
{
    const char *text = "x' = cos(t); x(0) = 0; history x = sin(t)\n"
                       "y = integral(s in 0..2*pi: x(t - s) > 0.5)";
    assert_relative(value_at(text, OUTPUT, 9, 1), 2 * M_PI / 3, 1e-7);
}
END_TEST

START_TEST(brief_pulses_in_an_integrand_are_all_found)
{
    const struct {
        const char *integrand;
        double value;
    } cases[] = {{"mod(t - s, 24) < 0.1", 0.4},
                 {"8 < mod(s, 24) < 8.01", 0.04},
                 {"floor(10*s) == 333", 0.1},
                 {"sin(s) > 0.999", 32 * acos(0.999)},
                 {"max(0, sin(s) - 0.999)", 32 * (sin(acos(0.999)) - 0.999 * acos(0.999))},
                 {"50 < x(t - s) < 50.01", 0.01}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[128];
        (void)snprintf(text, sizeof text, "x' = 1; x(0) = 0; y = integral(s in 0..100: %s)",
                       cases[i].integrand);
        assert_relative(value_at(text, OUTPUT, 110, 1), cases[i].value, 1e-7);
    }
}
END_TEST

START_TEST(brief_pulses_in_a_history_are_all_found)
{
    const struct {
        const char *history;
        double area;
    } cases[] = {{"mod(t, 2) < 0.05", 0.25},
                 {"0.5 < mod(t, 2) < 0.51", 0.05},
                 {"sin(pi*t) > 0.99", 10 * acos(0.99) / M_PI}};
    static const char *const readers[] = {"y' = x(t - 10)", "y' = 2*x(2*t - 10)*(t < 5)",
                                          "y' = 0; at 0: y = integral(s in 0..10: x(t - s))"};
    for (size_t i = 0; i < COUNT(cases); i++) {
        for (size_t k = 0; k < COUNT(readers); k++) {
            char text[160];
            (void)snprintf(text, sizeof text, "%s; x' = 0; y(0) = 0; x(0) = 0; history x = %s",
                           readers[k], cases[i].history);
            assert_relative(value_at(text, DEFAULTS, 9.5, 0), cases[i].area, 1e-6);
        }
    }
}
END_TEST

START_TEST(a_state_may_settle_on_a_kink)
{
    static const char *const texts[] = {
        "x' = 1 - x + 0.1*abs(x(t - 2) - 1); x(0) = 2",
        "x' = 1 - x + 0.1*integral(s in 0..2: abs(x(t - s) - 1)); x(0) = 2",
        "x' = 0.3 - 0.7*x + 0.1*integral(s in 0..2: max(0, x(t - s) - 3/7)); x(0) = 2"};
    for (size_t i = 0; i < COUNT(texts); i++)
        assert_relative(value_at(texts[i], (settings){.step_limit = 1000}, 200, 0),
                        i < 2 ? 1 : 3.0 / 7, 1e-7);
}
END_TEST

START_TEST(an_integrand_may_sink_into_rounding)
{
    const char *text = "x' = x*integral(s in 0..2: 1 - x(t - s))/4; x(0) = 0.1";
    assert_relative(value_at(text, DEFAULTS, 200, 0), 1, 1e-9);
}
END_TEST

START_TEST(what_has_no_value_is_refused)
{
    static const struct {
        const char *text, *message;
        fdde_status status;
    } cases[] = {
        {"x' = integral(s in 0..1: x(t - s)/s); x(0) = 1", "diverges", FDDE_ERROR_DOMAIN},
        {"x' = integral(s in 0..2: 1/abs(s - 0.7)); x(0) = 1", "diverges", FDDE_ERROR_DOMAIN},
        {"x' = integral(s in 0..2: x(t + s)); x(0) = 1", "future", FDDE_ERROR_DELAY},
        {"x' = integral(s in 0..2: x(t + s*(2 - s))); x(0) = 1", "future", FDDE_ERROR_DELAY},
        {"x' = x(t - 1); x(0) = 1; history x = integral(s in 0..1: s*t)", "history of x",
         FDDE_ERROR_UNSUPPORTED}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        ck_assert_int_eq(simulate_to(cases[i].text, DEFAULTS, 1), cases[i].status);
        ck_assert_msg(strstr(fdde_last_error(), cases[i].message), "%s", fdde_last_error());
    }
}
END_TEST

/* Until t = w, x = 1 - w sqrt(k) sin(sqrt(k) t). */
static const char UNIFORM[] = "x' = -k*integral(s in 0..w: x(t - s)); x(0) = 1; w = 2; k = 1";

START_TEST(sensitivities_by_a_bound_and_a_rate)
{
    fdde_model *model = model_from(UNIFORM);
    double values[2];
    assert_ok(fdde_simulate_sensitivities(model, (double[]){1.5}, 1, (const char *[]){"w", "k"}, 2,
                                          NULL, values, 2));
    assert_relative(values[0], -sin(1.5), 5e-8);
    assert_relative(values[1], -sin(1.5) - 1.5 * cos(1.5), 5e-8);
    fdde_model_free(model);
}
END_TEST

START_TEST(members_do_not_depend_on_their_neighbours)
{
    enum {
        MEMBERS = 70
    };
    double widths[MEMBERS], values[2][MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++)
        widths[i] = 1 + (double)(i * 37 % MEMBERS) / 10;
    fdde_model *model = model_from(UNIFORM);
    fdde_options *options = options_from(DEFAULTS);
    fdde_ensemble *ensemble = NULL;
    assert_ok(fdde_ensemble_new(model, MEMBERS, &ensemble));
    assert_ok(fdde_ensemble_set_values(ensemble, "w", widths, MEMBERS));
    for (size_t k = 0; k < 2; k++) {
        assert_ok(fdde_options_set_threads(options, 1 + 2 * k));
        assert_ok(fdde_ensemble_simulate(ensemble, (double[]){1}, 1, options, values[k], MEMBERS));
    }
    for (size_t i = 0; i < MEMBERS; i++) {
        ck_assert_double_eq_tol(values[0][i], 1 - widths[i] * sin(1), 1e-7);
        ck_assert_double_eq(values[0][i], values[1][i]);
    }
    fdde_ensemble_free(ensemble);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_window_may_be_written_in_many_ways);
    tcase_add_test(tests, a_gamma_kernel_gives_the_linear_chain);
    tcase_add_test(tests, a_window_may_grow_or_depend_on_the_state);
    tcase_add_test(tests, a_dose_lies_inside_the_window);
    tcase_add_test(tests, a_brief_spike_in_a_long_window_is_not_missed);
    tcase_add_test(tests, a_narrow_kernel_is_a_point_delay);
    tcase_add_test(tests, a_kernel_may_be_singular);
    tcase_add_test(tests, a_threshold_in_the_integrand_is_found);
    tcase_add_test(tests, brief_pulses_in_an_integrand_are_all_found);
    tcase_add_test(tests, brief_pulses_in_a_history_are_all_found);
    tcase_add_test(tests, a_state_may_settle_on_a_kink);
    tcase_add_test(tests, an_integrand_may_sink_into_rounding);
    tcase_add_test(tests, what_has_no_value_is_refused);
    tcase_add_test(tests, sensitivities_by_a_bound_and_a_rate);
    tcase_add_test(tests, members_do_not_depend_on_their_neighbours);
}
