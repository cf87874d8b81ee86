/* Models on which a solver may stall: it must come through, or say soon that it cannot. */
#include "trajectory.h"

#include <stdio.h>

#define EACH_METHOD ((settings){.method = ADAPTIVE_METHODS[_i]})

/* x' = k (x(t - lag) - x) from a unit spike is a sum of Poisson terms, one for each return. */
static double returning_spike(double rate, double lag, double time)
{
    double sum = 0;
    for (int n = 0; n * lag < time; n++) {
        double mean = rate * (time - n * lag);
        sum += exp(n * log(mean) - mean - lgamma(n + 1));
    }
    return sum;
}

START_TEST(a_delay_revives_a_state_from_any_depth)
{
    const char *deep = "x' = 100*(x(t - 10) - x); x(0) = 1; history x = 0";
    assert_relative(value_at(deep, EACH_METHOD, 30.03, 0), 4.5 * exp(-3), 1e-7);
    for (int rate = 10; rate <= 1000; rate += _i ? 330 : 10) {
        char text[80];
        snprintf(text, sizeof text, "x' = %d*(x(t - 1) - x); x(0) = 1; history x = 0", rate);
        double time = 6 + 6.0 / rate;
        assert_relative(value_at(text, EACH_METHOD, time, 0), returning_spike(rate, 1, time), 1e-6);
    }
}
END_TEST

/* It sinks to 1e-65 and comes back, with a delay elsewhere in the model. */
START_TEST(a_trough_is_still_followed)
{
    const char *text = "x' = (y(t - 1) - 9)*x*3; y' = 1; x(0) = 1; y(0) = 0; history y = t";
    assert_relative(value_at(text, EACH_METHOD, 20, 0), 1, 1e-5);
}
END_TEST

static double waltman(settings chosen, const char *parameters, size_t state)
{
    char text[600];
    snprintf(text, sizeof text,
             "x' = -r*x*y - s*x*z; y' = -r*x*y + if(t >= ta, 1.8*r*x(a)*y(a), 0); w' = r*x*y\n"
             "z' = -s*x*z - 0.002*z + if(t >= tb, 20*r*x(b)*y(b), 0)\n"
             "a' = if(t >= ta, (x*y + w)/(x(a)*y(a) + w(a)), 0)\n"
             "b' = if(t >= tb, (1e-12 + y + w)/(1e-12 + y(b) + w(b)), 0)\n"
             "y(0) = 1e-15; w(0) = 0; z(0) = 0; a(0) = 0; b(0) = 0; r = 5e4; s = 1e5; %s",
             parameters);
    return value_at(text, chosen, 300, state);
}

/*
 * Waltman's antibody model (1978). The values are from SciPy's DOP853 at 1e-11, by the method of
 * steps. RADAR5's, at a tolerance of 1e-6, agree to 2e-4 but for the vanishing first state.
 */
START_TEST(waltman_is_solved)
{
    static const fdde_method methods[] = {FDDE_METHOD_AUTO, FDDE_METHOD_RODAS4, FDDE_METHOD_RADAU};
    settings chosen = {.method = methods[_i]};
    static const double at_300[] = {6.13538e-16,  3.3775033e-7, 4.2218820e-7,
                                    2.1428695e-6, 299.9999999,  299.6428242};
    for (size_t i = 0; i < COUNT(at_300); i++)
        assert_relative(waltman(chosen, "x(0) = 0.5e-5; ta = 35; tb = 197", i), at_300[i],
                        i == 0 ? 1e-4 : 1e-6);
    /* With more antigen, the antibody clears it all and the first threshold time catches up. */
    const char *more[] = {"x(0) = 0.75e-4; ta = 32; tb = 119", "x(0) = 0.5e-4; ta = 32; tb = 111"};
    for (size_t i = 0; i < COUNT(more); i++)
        assert_near(waltman(chosen, more[i], 4), 300, 1e-3);
}
END_TEST

/* The series of u' = u(t^p) has the powers e, p e + 1, p (p e + 1) + 1 and so on. */
START_TEST(a_delayed_time_may_start_as_a_fractional_power)
{
    static const double powers[] = {1.1, 1.5, 2.5};
    for (size_t i = 0; i < COUNT(powers); i++) {
        double sum = 1, term = 1, exponent = 0;
        for (int n = 0; n < 40; n++)
            sum += term /= exponent = powers[i] * exponent + 1;
        char text[80];
        snprintf(text, sizeof text, "u' = u(t^%g); u(0) = 1", powers[i]);
        fdde_model *model = model_from(text);
        fdde_options *options =
            options_from((settings){.method = ADAPTIVE_METHODS[_i], .step_limit = 2000});
        double value = 0;
        assert_ok(fdde_simulate(model, (double[]){1}, 1, options, &value, 1));
        assert_relative(value, sum, 1e-7);
        fdde_options_free(options);
        fdde_model_free(model);
    }
}
END_TEST

static int whole_part(const double *arguments, size_t count, double *value, void *data)
{
    (void)count, (void)data;
    *value = floor(arguments[0]);
    return FDDE_CALLBACK_OK;
}

/* The text may call `whole`, whose jumps the solver cannot see. */
static fdde_status solve_with_whole(const char *text, settings chosen, double time, double *value)
{
    fdde_builder *builder = NULL;
    fdde_model *model = NULL;
    fdde_options *options = options_from(chosen);
    assert_ok(fdde_builder_new(&builder));
    assert_ok(fdde_builder_bind_function(builder, "whole", 1, whole_part, NULL));
    assert_ok(fdde_builder_add_text(builder, text));
    assert_ok(fdde_builder_build(builder, &model));
    fdde_status status = fdde_simulate(model, &time, 1, options, value, 1);
    fdde_options_free(options);
    fdde_model_free(model);
    fdde_builder_free(builder);
    return status;
}

START_TEST(a_delayed_time_may_stand_still_and_jump)
{
    settings chosen = {.method = ADAPTIVE_METHODS[_i], .step_limit = 5000};
    double value = 0;
    assert_ok(solve_with_whole("u' = -0.5*u(whole(t)); u(0) = 1", chosen, 10.5, &value));
    assert_relative(value, 0.75 * pow(0.5, 10), 1e-6);
    assert_ok(solve_with_whole("u' = -u - u(whole(4*t)/4); u(0) = 1", chosen, 3, &value));
    assert_relative(value, pow(2 * exp(-0.25) - 1, 12), 1e-6);
    /* It rests where the steps were very short. */
    const char *held = "u' = 1e6*(1 - u); v' = u(min(t, 1e-6)); u(0) = 0; v(0) = 0";
    if (_i == 0)
        assert_relative(value_at(held, chosen, 100, 1), 100 * (1 - exp(-1)), 1e-7);
}
END_TEST

START_TEST(a_varying_delay_does_not_step_over_a_spike)
{
    const char *text = "x' = -2e4*(t - 1)*exp(-1e4*(t - 1)^2); y' = x(t/20); x(0) = 0; y(0) = 1";
    assert_relative(value_at(text, EACH_METHOD, 60, 1), 1 + 0.2 * sqrt(M_PI), 1e-5);
}
END_TEST

START_TEST(a_solver_that_gets_nowhere_says_so_early)
{
    double value = 0;
    settings chosen = {.method = ADAPTIVE_METHODS[_i], .step_limit = 30000};
    fdde_status sliding = solve_with_whole("x' = -1 - 2*whole(x); x(0) = 0.5", chosen, 2, &value);
    /* An implicit step has no solution at the switch, so it may also shrink to nothing. */
    if (chosen.method != FDDE_METHOD_RADAU || sliding != FDDE_ERROR_STEP_SIZE)
        assert_fails(sliding, FDDE_ERROR_STEP_LIMIT, "no headway");
    assert_fails(simulate_to("x' = cos(1e15*t); x(0) = 0", chosen, 1), FDDE_ERROR_STEP_LIMIT,
                 "no headway");
}
END_TEST

/* Its first steps would need a hundred times the step limit, if they went on. */
/* An enzyme uses up its substrate, all of which ends as product. */
START_TEST(a_stiff_decay_is_not_taken_for_growth)
{
    const char *text = "p' = v; s' = -v; z' = 1 + p - 1e3*z; v = 1e6*z*s/(s + 4)\n"
                       "s(0) = 700; p(0) = 0; z(0) = 0";
    assert_relative(value_at(text, (settings){0}, 100, 0), 700, 1e-7);
}
END_TEST

/* x = exp(t^2 / 2 - c t) is back at 1 when t = 2 c, from exp(-c^2 / 2). */
START_TEST(a_state_grows_back_from_the_deepest_trough_or_says_so)
{
    settings chosen = {.method = ADAPTIVE_METHODS[_i], .rtol = 1e-9};
    assert_relative(value_at("x' = (t - 25)*x; x(0) = 1", chosen, 50, 0), 1, 1e-5);
    assert_fails(simulate_to("x' = (t - 40)*x; x(0) = 1", chosen, 80), FDDE_ERROR_NOT_CONVERGED,
                 "x grows back from below 1e-280");
    assert_relative(value_at("x' = -x; x(0) = 1; at 800: x = x + 2", chosen, 801, 0), 2 / M_E,
                    1e-7);
}
END_TEST

START_TEST(a_ringing_that_dies_away_is_no_stall)
{
    const char *text = "x' = v; v' = 1e6*(1 - x) - 2*v; x(0) = 0; v(0) = 0";
    assert_near(value_at(text, (settings){0}, 1e6, 0), 1, 1e-8);
}
END_TEST

/* The rounding of x, times the stiffness, is more than a millionth of v's peak times rtol. */
START_TEST(a_stiff_spring_is_not_held_below_its_rounding)
{
    const char *text = "x' = v; v' = 1e12*(1 - x) - 1e3*v; x(0) = 0; v(0) = 0";
    settings chosen = {.rtol = _i ? 1e-14 : 1e-12, .step_limit = 600000};
    double time = 0.03, frequency = sqrt(1e12 - 25e4);
    assert_near(value_at(text, chosen, time, 1),
                1e12 / frequency * exp(-500 * time) * sin(frequency * time), 1e-6);
    assert_near(value_at(text, chosen, 100, 0), 1, 1e-12);
}
END_TEST

/* On the separatrix x = 4 atan(exp(t)) - pi, and errors grow as exp(t). */
START_TEST(a_pendulum_is_cheap_near_its_top)
{
    settings chosen = {.rtol = _i ? 1e-14 : 1e-13, .step_limit = 2000};
    assert_near(value_at("x' = v; v' = -sin(x); x(0) = 0; v(0) = 2", chosen, 16, 0),
                4 * atan(exp(16)) - M_PI, chosen.rtol * exp(16));
}
END_TEST

/* Here the rounding of x alone is 1e-8 of the swing. */
START_TEST(a_tolerance_that_rounding_forbids_is_refused_early)
{
    const char *text = "x' = v; v' = 1e12*(1 - x) - 1e3*v; x(0) = 1 - 1e-8; v(0) = 0";
    assert_fails(simulate_to(text, (settings){.rtol = 1e-12, .step_limit = 300000}, 0.01),
                 FDDE_ERROR_STEP_LIMIT, "no headway");
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *all[] = {
        a_delay_revives_a_state_from_any_depth,         a_trough_is_still_followed,
        a_delayed_time_may_start_as_a_fractional_power, a_delayed_time_may_stand_still_and_jump,
        a_varying_delay_does_not_step_over_a_spike,     a_solver_that_gets_nowhere_says_so_early};
    for (size_t i = 0; i < COUNT(all); i++)
        tcase_add_loop_test(tests, all[i], 0, ADAPTIVE_COUNT);
    tcase_add_test(tests, a_stiff_decay_is_not_taken_for_growth);
    tcase_add_loop_test(tests, a_state_grows_back_from_the_deepest_trough_or_says_so, 0,
                        ADAPTIVE_COUNT);
    tcase_add_test(tests, a_ringing_that_dies_away_is_no_stall);
    tcase_add_loop_test(tests, a_stiff_spring_is_not_held_below_its_rounding, 0, 2);
    tcase_add_loop_test(tests, a_pendulum_is_cheap_near_its_top, 0, 2);
    tcase_add_test(tests, a_tolerance_that_rounding_forbids_is_refused_early);
    tcase_add_loop_test(tests, waltman_is_solved, 0, 3);
}
