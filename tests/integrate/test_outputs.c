/* Output times, named outputs, peaks, and accuracy in any units. */
#include "trajectory.h"

#define WITH_METHOD(...) ((settings){.method = ADAPTIVE_METHODS[_i], __VA_ARGS__})

START_TEST(results_do_not_depend_on_the_output_times)
{
    static const char *const texts[] = {
        "y' = 0.2*y(t - 17)/(1 + y(t - 17)^10) - 0.1*y; y(0) = 1.2; at 33: y = y/2",
        "y' = if(y(t - 0.01) > 1, 0.1, 1) - y*sin(t)^2; y(0) = 0",
        "y' = -1e5*(y - cos(t)); y(0) = 0",
    };
    double times[501], values[501];
    fill_evenly(times, COUNT(times), 0, 50);
    for (size_t i = 0; i < COUNT(texts); i++) {
        settings chosen = WITH_METHOD(.rtol = 1e-6);
        if (i == 2 && chosen.method != FDDE_METHOD_RODAS4 && chosen.method != FDDE_METHOD_RADAU)
            chosen.method = FDDE_METHOD_AUTO;
        assert_ok(simulate(texts[i], chosen, times, COUNT(times), values, COUNT(values)));
        for (size_t k = 0; k < COUNT(times); k += 33)
            assert_near(value_at(texts[i], chosen, times[k], 0), values[k], 0);
    }
}
END_TEST

START_TEST(repeated_times_and_the_start_are_allowed)
{
    double values[5];
    assert_ok(simulate("y' = 1; y(2) = 5", WITH_METHOD(), (double[]){2, 2, 3, 3, 4}, 5, values, 5));
    for (size_t i = 0; i < 5; i++)
        assert_near(values[i], ((double[]){5, 5, 6, 6, 7})[i], 1e-13);
}
END_TEST

START_TEST(a_model_that_ends_at_the_last_time_is_solved_to_it)
{
    assert_near(value_at("y' = sqrt(1 - t); y(0) = 0", WITH_METHOD(), 1, 0), 2.0 / 3, 1e-7);
    assert_near(value_at("y' = sqrt(1 - t); y(0) = 0",
                         (settings){.method = FDDE_METHOD_RK4, .step = 0.003}, 1, 0),
                2.0 / 3, 1e-5);
}
END_TEST

START_TEST(accuracy_does_not_depend_on_units)
{
    assert_relative(value_at("y' = -y; y(0) = 1e-20", WITH_METHOD(), 5, 0), 1e-20 * exp(-5), 1e-7);
    assert_relative(value_at("y' = -1e9*y; y(0) = 1e30", WITH_METHOD(), 5e-9, 0), 1e30 * exp(-5),
                    1e-7);
    assert_relative(value_at("y' = u - y; u' = -u; y(0) = 0; u(0) = 1e-15", WITH_METHOD(), 5, 0),
                    5e-15 * exp(-5), 1e-7);
    assert_relative(value_at("y' = -y(t - 1); y(1e6) = 1", WITH_METHOD(), 1e6 + 2.5, 0),
                    delayed_exponential(-1, 1, 2.5), 1e-7);
}
END_TEST

START_TEST(states_that_all_start_at_zero_may_be_tiny)
{
    settings chosen = {.method = ADAPTIVE_METHODS[_i]};
    assert_near(1e20 * value_at("y' = 1e-20 - y; y(0) = 0", chosen, 3, 0), 1 - exp(-3), 1e-7);
    assert_near(1e15 * value_at("y' = 1e-15*cos(20*t); y(0) = 0", chosen, 4, 0), sin(80) / 20,
                1e-7);
    const char *dose = "y' = u - y; u' = -u; y(1991) = 0; u(1991) = 0; at 1992: u = u + 1e-12";
    assert_near(1e12 * value_at(dose, chosen, 1995, 0), 3 * exp(-3), 1e-7);
    const char *forced = "y' = -(1 + cos(t))*y; y(0) = 0; at 1: y = 1e-15";
    assert_near(1e15 * value_at(forced, chosen, 3, 0), exp(sin(1) - sin(3) - 2), 1e-7);
    /* This state is nothing but rounding errors. */
    const char *noise = "z' = 0.1*y + 0.2*y - 0.3*y; y' = cos(t); y(0) = 0; z(0) = 0";
    ck_assert_uint_lt(steps_to(noise, chosen, 3), 1000);
    const char *onset = "y' = (1 + tanh(t - 50))/2; y(0) = 0";
    assert_near(value_at(onset, chosen, 100, 0), 50, 1e-6);
    ck_assert_uint_lt(steps_to(onset, chosen, 100), 5000);
    const char *vanishing = "y' = cos(t) + sin(s) - y(s); s = t - 1 + cos(t); y(0) = 0";
    assert_near(value_at(vanishing, chosen, 5, 0), sin(5), 1e-7);
}
END_TEST

START_TEST(a_population_comes_back_from_a_deep_trough)
{
    /* y = exp(60 (cos t - 1)) falls to 1e-52. */
    assert_near(value_at("y' = -60*sin(t)*y; y(0) = 1", WITH_METHOD(), 2 * M_PI, 0), 1, 2e-6);
    /* The same for the sum of two states that feed each other, and which end up equal. */
    const char *pair = "a' = b - a - 60*sin(t)*a; b' = a - b - 60*sin(t)*b; a(0) = 2; b(0) = 0";
    assert_near(value_at(pair, WITH_METHOD(), 2 * M_PI, 0), 1 + exp(-4 * M_PI), 2e-6);
}
END_TEST

START_TEST(an_unstable_equilibrium_stays_put)
{
    assert_near(value_at("y' = 0.7*y*(y/0.3 - 1); y(0) = 0.3", WITH_METHOD(), 1000, 0), 0.3, 0);
}
END_TEST

START_TEST(named_outputs_see_states_time_and_the_past)
{
    const char *text = "y' = cos(t); y(0) = 0; history y = sin(t); g = y^2 + y(t - pi/2)^2 + y(t - "
                       "1e-3) + (t >= 3)";
    double times[61], values[122];
    fill_evenly(times, COUNT(times), 0, 6);
    assert_ok(simulate(text, WITH_METHOD(.rtol = 1e-10, .output = "g"), times, COUNT(times), values,
                       COUNT(values)));
    for (size_t i = 0; i < COUNT(times); i++) {
        assert_near(values[2 * i], sin(times[i]), 2e-9);
        assert_near(values[2 * i + 1], 1 + sin(times[i] - 1e-3) + (times[i] >= 3), 5e-9);
    }
}
END_TEST

static void assert_peak(const char *text, settings chosen, double from, double to, double value,
                        double time)
{
    double values[16];
    fdde_model *model = model_from(text);
    size_t first = 2 * fdde_model_state_count(model);
    fdde_model_free(model);
    assert_ok(simulate(text, chosen, (double[]){from, to}, 2, values, COUNT(values)));
    assert_near(values[first], value, 5e-9);
    assert_near(values[first + 1], time, 1e-6);
}

START_TEST(peaks_are_found_between_output_times)
{
    settings chosen = WITH_METHOD(.rtol = 1e-10, .peak = "y");
    const char *bump = "y' = u - y; u' = -u; y(0) = 0; u(0) = 1";
    assert_peak(bump, chosen, 0, 10, exp(-1), 1);
    assert_peak(bump, chosen, 2, 10, 2 * exp(-2), 2);
    assert_peak(bump, chosen, 0, 0.5, 0.5 * exp(-0.5), 0.5);
    assert_peak("y' = -y; y(0) = 1; at 3: y = 2", chosen, 0, 10, 2, 3);
    assert_peak("y' = -y; y(0) = 1; at 3: y = 2", chosen, 0, 3, 2, 3);
    assert_peak("x' = 1; x(0) = 0; y = min(x, 5 - x)", chosen, 0, 10, 2.5, 2.5);
    /* The last of ten nearly equal humps is the highest. */
    assert_peak("y' = cos(t) + 1e-7; y(0) = 0", chosen, 0, 62, 1 + 18.5e-7 * M_PI,
                18.5 * M_PI + 1e-7);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *all[] = {results_do_not_depend_on_the_output_times,
                          repeated_times_and_the_start_are_allowed,
                          a_model_that_ends_at_the_last_time_is_solved_to_it,
                          accuracy_does_not_depend_on_units,
                          states_that_all_start_at_zero_may_be_tiny,
                          an_unstable_equilibrium_stays_put,
                          a_population_comes_back_from_a_deep_trough,
                          named_outputs_see_states_time_and_the_past,
                          peaks_are_found_between_output_times};
    for (size_t i = 0; i < COUNT(all); i++)
        tcase_add_loop_test(tests, all[i], 0, ADAPTIVE_COUNT);
}
