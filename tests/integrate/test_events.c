/* Events that conditions set off, against closed forms and published times. */
#include "trajectory.h"

#include <stdio.h>

#define BALL "x' = v; v' = -9.81; x(0) = base + 1; v(0) = 0; c = 0.8; "
#define COUNTER "n' = 0; n(0) = 0; "

static const char *const BOUNCES[] = {
    BALL "base = 0; when x < base: v = -c*v",
    BALL "base = 0; when x <= base: v = -c*v, x = base",
    BALL "base = 0; when x < base and v < 0: v = -c*v",
    BALL "base = 1000; when x == base: v = -c*v",
    BALL "base = 1000; when x < base: v = -c*v, x = base",
    BALL "base = 1000; when not x > base: v = -c*v",
};

typedef struct event_list {
    double times[64];
    size_t events[64], count;
} event_list;

static event_list events_of(const char *text, settings chosen, double until)
{
    fdde_model *model = model_from(text);
    fdde_options *options = options_from(chosen);
    event_list list = {0};
    assert_ok(fdde_simulate_events(model, until, options, list.times, list.events,
                                   COUNT(list.times), &list.count));
    fdde_options_free(options);
    fdde_model_free(model);
    return list;
}

static void assert_times(const char *text, double until, const double *times, size_t count)
{
    event_list list = events_of(text, (settings){0}, until);
    ck_assert_msg(list.count == count, "%s: %zu events", text, list.count);
    for (size_t i = 0; i < count; i++)
        ck_assert_double_eq_tol(list.times[i], times[i], 1e-12);
}

#define ASSERT_TIMES(text, until, ...) \
    assert_times(text, until, (const double[]){__VA_ARGS__}, COUNT(((double[]){__VA_ARGS__})))

START_TEST(a_ball_bounces_once_each_time)
{
    const settings methods[] = {{0},
                                {.method = FDDE_METHOD_DOP853},
                                {.method = FDDE_METHOD_RADAU},
                                {.method = FDDE_METHOD_RK4, .step = 0.25}};
    for (size_t m = 0; m < COUNT(methods); m++) {
        event_list list = events_of(BOUNCES[_i], methods[m], 4);
        ck_assert_uint_eq(list.count, 19);
        for (size_t k = 0; k < list.count; k++)
            ck_assert_double_eq_tol(list.times[k], sqrt(2 / 9.81) * (9 - 8 * pow(0.8, (double)k)),
                                    1e-9);
    }
}
END_TEST

START_TEST(a_ball_that_comes_to_rest_is_an_error)
{
    assert_fails(simulate_to(BOUNCES[_i], (settings){0}, 10), FDDE_ERROR_STEP_SIZE, "pile up");
    ck_assert_ptr_nonnull(strstr(fdde_last_error(), "t = 4.06"));
}
END_TEST

/* The last bounces are lower than the error of a step, or than the rounding of the floor. */
START_TEST(a_ball_never_sinks_through_the_floor)
{
    static const char *const floors[] = {"f = 0; u = 0", "f = 100; u = 0",
                                         "f = 0.05*sin(3*t); u = 0.15*cos(3*t)"};
    for (size_t i = 0; i < COUNT(floors); i++) {
        for (int tenths = 1; tenths < 9; tenths += 2) {
            char text[256];
            (void)snprintf(text, sizeof text,
                           "x' = v; v' = -9.81; x(0) = 1 + %d; v(0) = 0; %s\n"
                           "when x < f: v = u - 0.%d*(v - u)",
                           i == 1 ? 100 : 0, floors[i], tenths);
            assert_fails(simulate_to(text, (settings){.method = ADAPTIVE_METHODS[_i]}, 10),
                         FDDE_ERROR_STEP_SIZE, "pile up");
        }
    }
}
END_TEST

START_TEST(an_event_may_say_what_happens_at_rest)
{
    const char *text =
        "x' = v; v' = -g; g' = 0; x(0) = 1; v(0) = 0; g(0) = 9.81; slow = v > -1e-6\n"
        "when x < 0: x = 0, v = if(slow, 0, -0.8*v), g = if(slow, 0, g)";
    ck_assert_double_eq(value_at(text, (settings){0}, 10, 0), 0);
}
END_TEST

/* Shampine and Thompson, "Solving DDEs in MATLAB" (2001). */
START_TEST(the_suitcase_hits_the_ground_at_the_published_times)
{
    event_list list = events_of(
        "h' = w; w' = sin(h) - 0.248*m*cos(h) - h(t - 0.1) + 0.75*sin(1.37*t + asin(0.248/0.75))\n"
        "m' = 0; h(0) = 0; w(0) = 0; m(0) = 1\n"
        "when m*h < 0: m = -m, w = 0.913*w; when abs(h) >= pi/2: w = 0",
        (settings){.method = ADAPTIVE_METHODS[_i], .rtol = 1e-10}, 11.68);
    static const double PUBLISHED[] = {4.516757065, 9.751053145, 11.670393498};
    ck_assert(list.count == 3 && list.events[1] == 0 && list.events[2] == 1);
    for (size_t i = 0; i < 3; i++)
        ck_assert_double_eq_tol(list.times[i], PUBLISHED[i], 2e-8);
}
END_TEST

START_TEST(a_condition_that_holds_at_the_start_does_not_fire)
{
    ASSERT_TIMES(COUNTER "x' = -1; x(0) = 1; when x^2 > 0.25: n = 1", 3, 1.5);
    ASSERT_TIMES(COUNTER "when t >= 0: n = 1; when t == 0: n = 2; when t > 0: n = 3", 3, 0);
    ASSERT_TIMES(COUNTER "when n > 0: n = 0; at 0: n = 1", 3, 0, 0);
    ASSERT_TIMES(COUNTER "x' = v; v' = 2; x(0) = 0; v(0) = -1; when x == 0: n = 1", 3, 1);
}
END_TEST

START_TEST(conditions_on_the_time_alone_are_met_however_brief)
{
    ASSERT_TIMES(COUNTER "when t == 2 or t > 5 and t < 5.000001: n = 1", 9, 2, 5);
    ASSERT_TIMES(COUNTER "when sin(t) > 0.99999: n = 1", 9, asin(0.99999),
                 asin(0.99999) + 2 * M_PI);
    ASSERT_TIMES(COUNTER "when mod(t, 24) < 0.001: n = 1", 80, 24, 48, 72);
    ASSERT_TIMES(COUNTER "when mod(t, 0.7) == 0: n = 1", 3, 0.7, 1.4, 2.1, 2.8);
    ASSERT_TIMES(COUNTER "when t >= n + 1: n = n + 1", 3.5, 1, 2, 3);
    ck_assert_double_eq(value_at(COUNTER "when t > 0.3: n = 1", (settings){0}, 0.3, 0), 1);
}
END_TEST

START_TEST(a_crossing_and_return_within_one_step_is_found)
{
    ASSERT_TIMES(COUNTER "x' = v; v' = -2; x(0) = 0; v(0) = 2; when x > 0.9999: n = 1", 9, 0.99);
    ASSERT_TIMES(COUNTER "x' = 1; x(0) = 0; when x > 7 and x < 7.000001: n = 1", 99, 7);
}
END_TEST

START_TEST(a_delayed_state_may_cross_or_jump_over_a_threshold)
{
    ASSERT_TIMES("x' = 1; x(0) = 0; when x(t - 0.5) > 1: x = 0", 5, 1.5, 3, 4.5);
    ASSERT_TIMES(COUNTER "x' = 0; x(0) = 0; at 1: x = 2; when x(t - 0.25) > 1: n = 1\n"
                         "when x(t - 0.5) == 1: n = 2",
                 5, 1, 1.25);
    ASSERT_TIMES(COUNTER "x' = 0; x(0) = 0; at 1: x = 2; when x(t/3) > 1: n = 1", 5, 1, 3);
    ASSERT_TIMES("x' = 0; x(0) = 1; history x = 0; when integral(s in 0..2: x(t - s)) > 1: x = 0",
                 1.5, 1);
}
END_TEST

/* x is a sawtooth, so y is a sum of triangles that only a step on each echo gives exactly. */
START_TEST(echoes_of_a_jump_are_stepped_on)
{
    const char *text = "y' = x(t - 0.3); x' = 1; x(0) = 0; y(0) = 0; when x > 0.7: x = 0";
    assert_near(value_at(text, (settings){.rtol = 1e-3}, 3.3, 0), 4 * 0.49 / 2 + 0.02, 1e-13);
    settings fixed = {.method = FDDE_METHOD_RK4, .step = 0.25};
    assert_near(value_at(text, fixed, 3.3, 0), 4 * 0.49 / 2 + 0.02, 1e-13);
}
END_TEST

#define XYZ "x' = 0; y' = 0; z' = 0; x(0) = 1; y(0) = 2; z(0) = 3; "

START_TEST(simultaneous_events_act_in_rounds_and_waves)
{
    static const struct {
        const char *text;
        double after[3];
    } cases[] = {
        {XYZ "when t > 1: x = y, y = x", {2, 1, 3}},
        {XYZ "when t > 1: x = y; at 1: y = x", {2, 1, 3}},
        {XYZ "at 1: x = 5; when t > 1: x = 2*x, y = x; at 1: z = y", {10, 5, 2}},
        {XYZ "at 1: x = 5; at 1: x = 2*x, y = x; at 1: y = y + 1", {10, 6, 3}},
        {XYZ "when y > 4: z = x + y; when x > 4: y = x + 1; at 1: x = 5", {5, 6, 11}},
        {XYZ "when x > y: y = x; when x == y and x < 9: x = x + 1; at 1: x = 4", {9, 9, 3}},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        for (size_t k = 0; k < 3; k++)
            ck_assert_msg(value_at(cases[i].text, (settings){0}, 2, k) == cases[i].after[k], "%s",
                          cases[i].text);
}
END_TEST

START_TEST(events_without_an_end_or_a_value_are_errors)
{
    const settings usual = {0};
    assert_fails(simulate_to(XYZ "at 1: x = 0; when x < 1: x = 1; when x > 0: x = 0", usual, 2),
                 FDDE_ERROR_STEP_SIZE, "without end");
    assert_fails(simulate_to("x' = 1; x(0) = 0; when x > 1: x = 1", usual, 2), FDDE_ERROR_STEP_SIZE,
                 "'when x > 1' pile up");
    assert_fails(simulate_to("x' = -1; x(0) = 1; when sqrt(x) > 2: x = 1", usual, 2),
                 FDDE_ERROR_NOT_FINITE, "t = 1 the condition of 'when sqrt(x) > 2'");
    assert_fails(simulate_to(XYZ "when t > 1: x = 0, z = 1/(y - 2)", usual, 2),
                 FDDE_ERROR_NOT_FINITE, "sets z to inf");
    ASSERT_TIMES(COUNTER "x' = 1; x(0) = -1; when x > 0 and sqrt(x) > 1: n = 1", 3, 2);
}
END_TEST

/* The root fails in trial steps, which the solver then takes without holding its conditions. */
START_TEST(an_event_is_located_beside_a_guarded_root)
{
    event_list list = events_of("h' = -if(h > 0, sqrt(h), 0); h(0) = 1; when h < 1e-4: h = 1",
                                (settings){.rtol = 1e-10}, 6);
    ck_assert_uint_eq(list.count, 3);
    ck_assert_double_eq_tol(list.times[2], 3 * 1.98, 1e-7);
}
END_TEST

/* Izhikevich, "Simple model of spiking neurons" (2003). */
START_TEST(a_member_has_the_same_bits_in_any_company)
{
    enum {
        MEMBERS = 70
    };
    fdde_model *model =
        model_from("v' = 0.04*v^2 + 5*v + 140 - u + I; u' = 0.02*(0.2*v - u)\n"
                   "v(0) = -65; u(0) = -13; I = 10; when v >= 30: v = -65, u = u + 8\n"
                   "at I every I: v = v + 1");
    double currents[MEMBERS], together[2 * MEMBERS], alone[2], end = 200;
    for (size_t i = 0; i < MEMBERS; i++)
        currents[i] = 2 + 0.3 * (double)i;
    fdde_ensemble *all = NULL, *one = NULL;
    assert_ok(fdde_ensemble_new(model, MEMBERS, &all));
    assert_ok(fdde_ensemble_new(model, 1, &one));
    assert_ok(fdde_ensemble_set_values(all, "I", currents, MEMBERS));
    assert_ok(fdde_ensemble_simulate(all, &end, 1, NULL, together, COUNT(together)));
    for (size_t i = 0; i < MEMBERS; i++) {
        assert_ok(fdde_ensemble_set_values(one, "I", currents + i, 1));
        assert_ok(fdde_ensemble_simulate(one, &end, 1, NULL, alone, 2));
        ck_assert_mem_eq(alone, together + 2 * i, sizeof alone);
    }
    fdde_ensemble_free(all);
    fdde_ensemble_free(one);
    fdde_model_free(model);
}
END_TEST

START_TEST(a_schedule_includes_its_last_time)
{
    ASSERT_TIMES(COUNTER "at 0.1 every 0.1 until 0.3: n = n + 1", 1, 0.1, 0.2, 0.3);
    ASSERT_TIMES(COUNTER "at 0 every 0.1 until 0.2999999: n = n + 1", 1, 0, 0.1, 0.2);
    ASSERT_TIMES(COUNTER "at 2 every 1 until 1: n = 1; at 3, 0.5, 3: n = n + 1", 3, 0.5, 3, 3);
    ck_assert_double_eq(value_at(COUNTER "at 0 every 0.1: n = n + 1", (settings){0}, 1000, 0),
                        10001);
    ck_assert_double_eq(
        value_at(COUNTER "at 0 every 1e-3 until 1e15: n = n + 1", (settings){0}, 0.0105, 0), 11);
    assert_fails(simulate_to(COUNTER "at 1 every 1e-17: n = 1", (settings){0}, 2),
                 FDDE_ERROR_ARGUMENT, "repeats every 1e-17");
}
END_TEST

#define ORAL "C' = 1.2*A - 0.1*C; A' = -1.2*A; A(0) = 0; C(0) = 0; "

/* Bateman's function, once for each dose. */
START_TEST(oral_doses_add_up)
{
    static const char *const texts[] = {ORAL "at 1 every 12 until 49: A = A + 100",
                                        ORAL "at 49, 1, 13, 37, 25: A = A + 100",
                                        ORAL "for k in 0..4: at 1 + 12*k: A = A + 100"};
    double expected = 0;
    for (int k = 0; k < 5; k++)
        expected += 120 / 1.1 * (exp(-0.1 * (69 - 12 * k)) - exp(-1.2 * (69 - 12 * k)));
    for (size_t i = 0; i < COUNT(texts); i++)
        assert_near(value_at(texts[i], (settings){.rtol = 1e-10}, 70, 0), expected, 1e-9);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_ball_bounces_once_each_time, 0, COUNT(BOUNCES));
    tcase_add_loop_test(tests, a_ball_that_comes_to_rest_is_an_error, 0, COUNT(BOUNCES));
    tcase_add_loop_test(tests, a_ball_never_sinks_through_the_floor, 0, ADAPTIVE_COUNT);
    tcase_add_test(tests, an_event_may_say_what_happens_at_rest);
    tcase_add_loop_test(tests, the_suitcase_hits_the_ground_at_the_published_times, 0,
                        ADAPTIVE_COUNT);
    tcase_add_test(tests, a_condition_that_holds_at_the_start_does_not_fire);
    tcase_add_test(tests, conditions_on_the_time_alone_are_met_however_brief);
    tcase_add_test(tests, a_crossing_and_return_within_one_step_is_found);
    tcase_add_test(tests, a_delayed_state_may_cross_or_jump_over_a_threshold);
    tcase_add_test(tests, echoes_of_a_jump_are_stepped_on);
    tcase_add_test(tests, simultaneous_events_act_in_rounds_and_waves);
    tcase_add_test(tests, events_without_an_end_or_a_value_are_errors);
    tcase_add_test(tests, an_event_is_located_beside_a_guarded_root);
    tcase_add_test(tests, a_member_has_the_same_bits_in_any_company);
    tcase_add_test(tests, a_schedule_includes_its_last_time);
    tcase_add_test(tests, oral_doses_add_up);
}
