/* Delays that are tiny, nearly equal, varying or growing, and histories that are not smooth. */
#include "trajectory.h"

#include <stdio.h>
#include <sys/resource.h>

#define TIGHT ((settings){.method = ADAPTIVE_METHODS[_i], .rtol = 1e-10})

START_TEST(a_tiny_delay_does_not_shorten_the_steps)
{
    /* Without a delay, the automatic choice would be another method. */
    settings same = TIGHT;
    same.method = same.method == FDDE_METHOD_AUTO ? FDDE_METHOD_DOP853 : same.method;
    size_t without = steps_to("y' = -y; y(0) = 1", same, 5);
    static const double lags[] = {0, 1e-300, 1e-17, 1e-15, 1e-13, 1e-9, 1e-6, 1e-3, 1e-2};
    for (size_t i = 0; i < COUNT(lags); i++) {
        char text[100];
        snprintf(text, sizeof text, "y' = -y(t - %g); y(0) = 1", lags[i]);
        assert_relative(value_at(text, TIGHT, 5, 0), delayed_exponential(-1, lags[i], 5), 2e-9);
        /* Each step is tried a few times over, and the first breakpoints are stepped on. */
        ck_assert_uint_le(steps_to(text, TIGHT, 5), 6 * without + 20);
    }
}
END_TEST

START_TEST(a_zero_delay_in_an_ensemble_reads_the_present_and_not_the_history)
{
    static const double lags[] = {0, 1e-12, 0.3};
    fdde_model *model = model_from("y' = -y(t - tau); y(0) = 1; history y = 0; tau = 1");
    fdde_options *options = options_from(TIGHT);
    fdde_ensemble *ensemble = NULL;
    double values[3];
    assert_ok(fdde_ensemble_new(model, 3, &ensemble));
    assert_ok(fdde_ensemble_set_values(ensemble, "tau", lags, 3));
    assert_ok(fdde_ensemble_simulate(ensemble, (double[]){2}, 1, options, values, 3));
    for (size_t i = 0; i < 3; i++)
        assert_relative(values[i], delayed_exponential(-1, lags[i], 2 - lags[i]), 2e-9);
    fdde_ensemble_free(ensemble);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

START_TEST(breakpoints_that_differ_by_rounding_are_merged)
{
    const char *apart = "y' = -(y(t - 0.3) + y(t - (0.1 + 0.2)))/2; y(0) = 1; history y = 0";
    const char *together = "y' = -y(t - 0.3); y(0) = 1; history y = 0";
    assert_relative(value_at(apart, TIGHT, 2, 0), delayed_exponential(-1, 0.3, 1.7), 2e-9);
    ck_assert_uint_le(steps_to(apart, TIGHT, 2), steps_to(together, TIGHT, 2) + 2);
}
END_TEST

/* From the history 0, y = sum over j, k of C(j + k, j) a^j b^k (t - j p - k q)^(j + k) / (j + k)!.
 */
START_TEST(a_jump_at_the_start_returns_at_every_sum_of_delays)
{
    double expected = 0;
    for (int j = 0; j < 9; j++)
        for (int k = 0; j * 0.7 + k * M_SQRT2 < 6; k++)
            expected += pow(-1, j) * pow(0.5, k) * pow(6 - j * 0.7 - k * M_SQRT2, j + k) /
                        tgamma(j + 1) / tgamma(k + 1);
    assert_relative(
        value_at("y' = -y(t - 0.7) + y(t - sqrt(2))/2; y(0) = 1; history y = 0", TIGHT, 6, 0),
        expected, 2e-9);
}
END_TEST

START_TEST(many_delays_do_not_flood_the_schedule)
{
    /* exp(-t/10) solves this: the weights are chosen so. */
    char text[2000] = "y(0) = 1; history y = exp(-t/10); y' = 0";
    for (int k = 2; k < 18; k++)
        snprintf(text + strlen(text), sizeof text - strlen(text),
                 " - y(t - sqrt(%d))*exp(-sqrt(%d)/10)/160", k, k);
    assert_relative(value_at(text, TIGHT, 15, 0), exp(-1.5), 2e-9);
    ck_assert_uint_lt(steps_to(text, TIGHT, 15), 3000);
}
END_TEST

START_TEST(a_brief_pulse_in_the_history_is_not_missed)
{
    assert_near(
        value_at("y' = y(t - 50); y(0) = 0; history y = if(t > -20, if(t < -19.99, 100, 0), 0)",
                 TIGHT, 45, 0),
        1, 1e-9);
    assert_near(
        value_at("y' = y(t - 50); y(0) = 0; history y = exp(-(t + 20)^2*100)", TIGHT, 45, 0),
        sqrt(M_PI) / 10, 1e-9);
}
END_TEST

START_TEST(a_smooth_spike_returns_to_a_state_at_rest)
{
    /* u = 1/cosh(5 (t - 4))^2, whose integral is 2/5, and no discontinuity announces it. */
    static const char *const delayed[] = {"t - 50", "t - 700", "t/100"};
    for (size_t i = 0; i < COUNT(delayed); i++) {
        char text[200];
        snprintf(
            text, sizeof text,
            "y' = u(%s); u' = -10*u*v; v' = 5*u; y(0) = 1; u(0) = 1/cosh(20)^2; v(0) = -tanh(20)",
            delayed[i]);
        double value =
            value_at(text, (settings){.method = ADAPTIVE_METHODS[_i], .rtol = 1e-10}, 900, 0);
        assert_near(value, i < 2 ? 1.4 : 41, 1e-6);
    }
}
END_TEST

START_TEST(a_varying_delay_crosses_a_jump_exactly)
{
    /* t/2 - 1 passes the start at t = 2, and passes 2 at t = 6. */
    const char *text = "y' = y(t/2 - 1); y(0) = 1; history y = 0";
    assert_relative(value_at(text, TIGHT, 5, 0), 4, 1e-12);
    assert_relative(value_at(text, TIGHT, 8, 0), 8, 1e-12);
    /* y rises at 1 while y < 3 looks at the history, and then at 5 - 4 y(y - 3) = 5 - 4 (y - 1). */
    assert_relative(value_at("y' = 5 - 4*y(y - 3); y(0) = 2; history y = 1", TIGHT, 0.999, 0),
                    2.999, 1e-12);
}
END_TEST

START_TEST(a_delay_may_move_backwards_over_a_jump)
{
    /* y is 1 from the start on and 0 before, so z counts the time when sin(3t) - 1/2 >= 0. */
    const char *text = "z' = y(min(t, sin(3*t) - 0.5)); y' = 0; z(0) = 0; y(0) = 1; history y = 0";
    assert_relative(value_at(text, TIGHT, 10 * M_PI, 0), 10 * M_PI / 3, 1e-10);
}
END_TEST

START_TEST(the_pantograph_equation_starts_with_no_delay)
{
    double expected = 0, term = 1;
    for (int k = 0; k < 40; k++, term *= -30 * pow(0.5, k - 1) / k)
        expected += term;
    assert_relative(value_at("y' = -y(t/2); y(0) = 1", TIGHT, 30, 0), expected, 1e-8);
}
END_TEST

START_TEST(a_delay_that_suddenly_lengthens_still_finds_the_past)
{
    const char *text = "z' = y(if(t < 200, t - 1, t - 190)); y' = cos(t); y(0) = 0; z(0) = 0";
    assert_near(value_at(text, TIGHT, 205, 0), 1 - cos(199) + cos(10) - cos(15), 1e-6);
}
END_TEST

START_TEST(the_future_may_stand_in_a_branch_that_is_not_taken)
{
    /* The solution is t up to 5, and then gains the integral of 10 - t. */
    const char *text = "y' = if(t < 5, 1, y(10 - t)); y(0) = 0";
    settings chosen = {.method = ADAPTIVE_METHODS[_i], .rtol = 1e-12};
    assert_relative(value_at(text, chosen, 7, 0), 13, 1e-12);
}
END_TEST

static long peak_kilobytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

/* Keeping all of these steps would take 5.6 MB. */
START_TEST(memory_does_not_grow_with_the_run)
{
    static const char *const texts[] = {
        "y' = -y(t - pi/2); y(0) = 0; history y = sin(t)",
        "y' = cos(t) + sin(t - 2 - cos(t)) - y(t - 2 - cos(t)); y(0) = 0; history y = sin(t)"};
    settings chosen = {.method = FDDE_METHOD_RK4, .step = 0.005};
    assert_near(value_at(texts[_i], chosen, 30, 0), sin(30), 1e-8);
    long before = peak_kilobytes();
    assert_near(value_at(texts[_i], chosen, 500, 0), sin(500), 1e-6);
    ck_assert_int_lt(peak_kilobytes() - before, 2500);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *for_each_method[] = {
        a_tiny_delay_does_not_shorten_the_steps,
        a_zero_delay_in_an_ensemble_reads_the_present_and_not_the_history,
        breakpoints_that_differ_by_rounding_are_merged,
        a_jump_at_the_start_returns_at_every_sum_of_delays,
        many_delays_do_not_flood_the_schedule,
        a_brief_pulse_in_the_history_is_not_missed,
        a_smooth_spike_returns_to_a_state_at_rest,
        a_varying_delay_crosses_a_jump_exactly,
        a_delay_may_move_backwards_over_a_jump,
        the_pantograph_equation_starts_with_no_delay,
        a_delay_that_suddenly_lengthens_still_finds_the_past,
        the_future_may_stand_in_a_branch_that_is_not_taken,
    };
    for (size_t i = 0; i < COUNT(for_each_method); i++)
        tcase_add_loop_test(tests, for_each_method[i], 0, ADAPTIVE_COUNT);
    tcase_add_loop_test(tests, memory_does_not_grow_with_the_run, 0, 2);
}
