/* Measures each method's order of convergence, at output times that lie between the steps. */
#include "trajectory.h"

static double logistic(double t)
{
    return 1 / (1 + 9 * exp(-2 * sin(t) - t));
}

static double long_delay(double t)
{
    return delayed_exponential(-1.5, 0.4321, t);
}

static double short_delay(double t)
{
    return delayed_exponential(-1.5, 0.0007, t);
}

static double after_a_jump(double t)
{
    return t < 0.2137 ? 1 : delayed_exponential(-1.5, 0.2137, t - 0.2137);
}

static double through_a_switch(double t)
{
    return t < M_LN2 ? exp(t) : 5 - 3 * exp(M_LN2 - t);
}

static const struct {
    const char *text;
    double (*exact)(double);
} PROBLEMS[] = {
    {"y' = (1 + 2*cos(t))*y*(1 - y); y(0) = 0.1", logistic},
    {"y' = -1.5*y(t - 0.4321); y(0) = 1", long_delay},
    {"y' = -1.5*y(t - 0.0007); y(0) = 1", short_delay},
    {"y' = -1.5*y(t - 0.2137); y(0) = 1; history y = 0", after_a_jump},
    {"y' = if(y < 2, y, 5 - y); y(0) = 1", through_a_switch},
    {"y' = cos(t) + sin(t/2) - y(t/2); y(0) = 0", sin},
};

static double largest_error(size_t problem, settings chosen)
{
    double times[97], values[97], error = 0;
    fill_evenly(times, COUNT(times), 0, 4.01);
    assert_ok(simulate(PROBLEMS[problem].text, chosen, times, COUNT(times), values, COUNT(values)));
    for (size_t i = 0; i < COUNT(times); i++)
        error = fmax(error, fabs(values[i] - PROBLEMS[problem].exact(times[i])));
    return error;
}

static double order_of(size_t problem, fdde_method method)
{
    double coarse = largest_error(problem, (settings){.method = method, .step = 0.08});
    return log2(coarse / largest_error(problem, (settings){.method = method, .step = 0.005})) / 4;
}

START_TEST(fixed_step_methods_keep_their_order)
{
    static const fdde_method methods[] = {FDDE_METHOD_EULER, FDDE_METHOD_HEUN, FDDE_METHOD_RK3,
                                          FDDE_METHOD_RK4};
    size_t problem = (size_t)_i / 4, order = (size_t)_i % 4 + 1;
    assert_near(order_of(problem, methods[order - 1]), (double)order, 0.3);
    if (order == 3)
        assert_near(order_of(problem, FDDE_METHOD_RALSTON3), 3, 0.3);
}
END_TEST

/* One step by hand. Palma's appendix A.3 has Ralston's. */
START_TEST(the_two_methods_of_order_three_differ)
{
    const char *text = "y' = y^2; y(0) = 1";
    assert_near(value_at(text, (settings){.method = FDDE_METHOD_RALSTON3, .step = 0.5}, 0.5, 0),
                1.9304606, 1e-7);
    assert_near(value_at(text, (settings){.method = FDDE_METHOD_RK3, .step = 0.5}, 0.5, 0),
                1.9586589, 1e-7);
}
END_TEST

/* A loose tolerance leaves the cap in charge of the step. */
START_TEST(adaptive_methods_have_their_order)
{
    static const struct {
        fdde_method method;
        double order, step;
    } methods[] = {
        {FDDE_METHOD_TSIT5, 5, 0.05}, {FDDE_METHOD_DOP853, 8, 0.4}, {FDDE_METHOD_RODAS4, 4, 0.05}};
    settings chosen = {.method = methods[_i].method, .rtol = 0.1, .max_step = methods[_i].step};
    double coarse = largest_error(0, chosen);
    chosen.max_step /= 4;
    assert_near(log2(coarse / largest_error(0, chosen)) / 2, methods[_i].order, 0.5);
}
END_TEST

/* A linear model leaves nothing to the iteration, and a jump of 0 makes a step end at the last
 * time. */
static double radau_error(double rtol, double step, double from)
{
    const char *text = "x' = v; v' = -x; x(0) = 1; v(0) = 0; at 999: x = x + 0";
    double times[50], values[50][2], error = 0;
    fill_evenly(times, COUNT(times), from, from < 999 ? from + 10 : from);
    settings chosen = {.method = FDDE_METHOD_RADAU, .rtol = rtol, .max_step = step};
    assert_ok(simulate(text, chosen, times, COUNT(times), values[0], 2 * COUNT(times)));
    for (size_t i = 0; i < COUNT(times); i++)
        error = fmax(error, hypot(values[i][0] - cos(times[i]), values[i][1] + sin(times[i])));
    return error;
}

/* With seven stages the error at a step's end is lost in rounding. */
START_TEST(radau_has_its_orders_at_the_ends_of_steps_and_between)
{
    assert_near(log2(radau_error(0.01, 1, 999) / radau_error(0.01, 0.5, 999)), 9, 0.2);
    assert_near(log2(radau_error(0.01, 0.5, 0) / radau_error(0.01, 0.25, 0)), 6, 0.3);
    assert_near(log2(radau_error(4e-7, 1, 0) / radau_error(4e-7, 0.5, 0)), 8, 0.3);
}
END_TEST

START_TEST(the_error_follows_the_tolerance)
{
    for (int digits = 4; digits <= 12; digits++) {
        settings chosen = {.method = ADAPTIVE_METHODS[_i % ADAPTIVE_COUNT],
                           .rtol = pow(10, -digits)};
        assert_near(largest_error((size_t)_i / ADAPTIVE_COUNT, chosen) / chosen.rtol, 0, 20);
    }
}
END_TEST

/* Its sharp turns hide from the eighth-order method's published error estimate. */
START_TEST(mackey_and_glass_is_accurate_at_every_time)
{
    const char *text = "y' = 0.2*y(t - 19.3)/(1 + y(t - 19.3)^10) - 0.1*y; y(0) = 1.2";
    double times[301], values[301], fine[301];
    fill_evenly(times, COUNT(times), 0, 300);
    assert_ok(simulate(text, (settings){.method = FDDE_METHOD_RK4, .step = 0.005}, times, 301, fine,
                       301));
    assert_ok(simulate(text, (settings){.method = ADAPTIVE_METHODS[_i], .rtol = 1e-10}, times, 301,
                       values, 301));
    for (size_t i = 0; i < COUNT(times); i++)
        assert_near(values[i], fine[i], 2e-8);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_two_methods_of_order_three_differ);
    tcase_add_loop_test(tests, fixed_step_methods_keep_their_order, 0, 4 * COUNT(PROBLEMS));
    tcase_add_loop_test(tests, adaptive_methods_have_their_order, 0, 3);
    tcase_add_test(tests, radau_has_its_orders_at_the_ends_of_steps_and_between);
    tcase_add_loop_test(tests, mackey_and_glass_is_accurate_at_every_time, 0, ADAPTIVE_COUNT);
    tcase_add_loop_test(tests, the_error_follows_the_tolerance, 0,
                        ADAPTIVE_COUNT * COUNT(PROBLEMS));
}
