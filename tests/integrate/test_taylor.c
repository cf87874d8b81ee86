/* The Taylor steps that the automatic method takes on smooth ordinary equations. */
#include "trajectory.h"

#include <math.h>

static const double RTOLS[] = {1e-6, 1e-11};

static size_t steps_of(const char *text, fdde_method method, double rtol, double time)
{
    return steps_to(text, (settings){.method = method, .rtol = rtol}, time);
}

/* One equation for each recurrence. Few steps show that the series, not the fallback, solved it. */
START_TEST(each_recurrence_meets_its_closed_form)
{
    const double t = 6, rtol = RTOLS[_i];
    const struct {
        const char *text;
        double expected;
    } cases[] = {{"x' = 3 - 2*x; x(0) = 1", 1.5 - 0.5 * exp(-2 * t)},
                 {"x' = x*(1 - x/4); x(0) = 0.1", 4 / (1 + 39 * exp(-t))},
                 {"x' = -3*x^2; x(0) = 1", 1 / (1 + 3 * t)},
                 {"x' = 2/(3*x); x(0) = 1", sqrt(1 + 4 * t / 3)},
                 {"x' = 5*x/(2 + 2*t); x(0) = 1", pow(1 + t, 2.5)},
                 {"x' = -sin(2*x); x(0) = 1", atan(tan(1) * exp(-2 * t))},
                 {"x' = x*cos(3*t + 1); x(0) = 1", exp((sin(3 * t + 1) - sin(1)) / 3)},
                 {"x' = -x*log(x/5); x(0) = 0.1", 5 * pow(0.02, exp(-t))},
                 {"x' = -(2*x)^1.5; x(0) = 1", pow(1 + sqrt(2) * t, -2)},
                 {"x' = x*sqrt(1 + t)/2; x(0) = 1", exp((pow(1 + t, 1.5) - 1) / 3)},
                 {"x' = if(t < 2, x, -x^2); x(0) = 1", 1 / (exp(-2) + t - 2)},
                 {"x' = f + f*f - f^2; f = y - x; y' = -f; x(0) = 0; y(0) = 2", 1 - exp(-2 * t)}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char *text = cases[i].text;
        assert_relative(value_at(text, (settings){.rtol = rtol}, t, 0), cases[i].expected,
                        10 * rtol);
        size_t steps = steps_of(text, FDDE_METHOD_AUTO, rtol, t);
        size_t by_stages = steps_of(text, _i ? FDDE_METHOD_DOP853 : FDDE_METHOD_TSIT5, rtol, t);
        ck_assert_msg(4 * steps <= 3 * by_stages, "%s: %zu steps against %zu", text, steps,
                      by_stages);
    }
}
END_TEST

/* All the terms that a series has vanish at the start of these. */
START_TEST(what_a_series_cannot_see_is_not_missed)
{
    settings chosen = {.rtol = RTOLS[_i]};
    assert_relative(value_at("x' = (t^10)^3; x(0) = 1", chosen, 2, 0), 1 + pow(2, 31) / 31,
                    10 * chosen.rtol);
    assert_relative(value_at("y' = (x^6)^4; x' = 1; x(0) = 0; y(0) = 1", chosen, 3, 0),
                    1 + pow(3, 25) / 25, 10 * chosen.rtol);
    /* The integral of 1 / (1 + u^n) over all u > 0 is (pi / n) / sin(pi / n). */
    const char *gate = "y' = 1/(1 + (x/12)^100) - 1/(1 + (x/10)^100); x' = 1; x(0) = 1; y(0) = 1";
    assert_relative(value_at(gate, chosen, 50, 0), 1 + 2 * (M_PI / 100) / sin(M_PI / 100),
                    10 * chosen.rtol);
}
END_TEST

START_TEST(a_power_of_zero_is_left_to_the_stages_for_a_while)
{
    const char *text = "y' = x^1.5 + cos(5*t); x' = 1; x(0) = 0; y(0) = 1";
    assert_relative(value_at(text, (settings){.rtol = 1e-11}, 100, 0), 40001 + sin(500) / 5, 1e-10);
    ck_assert_uint_lt(2 * steps_of(text, FDDE_METHOD_AUTO, 1e-11, 100),
                      steps_of(text, FDDE_METHOD_DOP853, 1e-11, 100));
}
END_TEST

/* Those that start at 0 take Runge-Kutta steps beside the Taylor steps of the others. */
START_TEST(members_do_not_feel_the_method_of_their_neighbours)
{
    enum {
        MEMBERS = 21,
        LENGTH = 2 * 9
    };
    fdde_model *model = model_from("x' = 1 - x; y' = x^2.5 - y; x(0) = 0; y(0) = 1");
    double times[LENGTH / 2], starts[MEMBERS], together[MEMBERS * LENGTH], alone[LENGTH];
    fill_evenly(times, COUNT(times), 0, 4);
    for (size_t i = 0; i < MEMBERS; i++)
        starts[i] = (double)(i % 3 * i) / 10;
    for (size_t i = 0; i <= MEMBERS; i++) {
        size_t count = i ? 1 : MEMBERS;
        fdde_ensemble *ensemble = NULL;
        fdde_options *options = options_from((settings){0});
        assert_ok(fdde_ensemble_new(model, count, &ensemble));
        assert_ok(fdde_ensemble_set_values(ensemble, "x(0)", starts + (i ? i - 1 : 0), count));
        assert_ok(fdde_ensemble_simulate(ensemble, times, COUNT(times), options,
                                         i ? alone : together, count * LENGTH));
        if (i)
            ck_assert_mem_eq(alone, together + (i - 1) * LENGTH, sizeof alone);
        fdde_options_free(options);
        fdde_ensemble_free(ensemble);
    }
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_recurrence_meets_its_closed_form, 0, COUNT(RTOLS));
    tcase_add_loop_test(tests, what_a_series_cannot_see_is_not_missed, 0, COUNT(RTOLS));
    tcase_add_test(tests, a_power_of_zero_is_left_to_the_stages_for_a_while);
    tcase_add_test(tests, members_do_not_feel_the_method_of_their_neighbours);
}
