/* Euler's and Runge and Kutta's schemes in interactive arithmetic. */
#include "../fuzzy/joints.h"

#include <fuzzydde/fuzzydde.h>
#include <stdio.h>

#define SI_EQUATIONS "S' = -beta * (S * I); I' = beta * (S * I); S(0) = 9; I(0) = 1;"
static const char *const SI = SI_EQUATIONS "beta = triangular(0, 0.25, 0.5)";

typedef struct request {
    const char *text;
    double step;
    size_t steps;
    fdde_method method;
    fdde_joint *joint; /* NULL: J0. It is freed. */
    const char *output;
} request;

static fdde_status try_scheme(request ask, fdde_solution **out)
{
    fdde_model *model = NULL;
    fdde_options *options = NULL;
    fdde_joint *joint = ask.joint ? ask.joint : gamma_joint(0);
    assert_ok(fdde_model_parse(ask.text, &model));
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_method(options, ask.method));
    if (ask.output)
        assert_ok(fdde_options_add_output(options, ask.output));
    fdde_status status = fdde_solve_interactive(model, ask.step, ask.steps, joint, options, out);
    fdde_joint_free(joint);
    fdde_options_free(options);
    fdde_model_free(model);
    return status;
}

static fdde_solution *scheme(request ask)
{
    fdde_solution *solution = NULL;
    assert_ok(try_scheme(ask, &solution));
    ck_assert(fdde_solution_converged(solution));
    return solution;
}

static ends cut_at(const fdde_solution *solution, size_t quantity, size_t step, double alpha)
{
    fdde_number *number = NULL;
    assert_ok(fdde_solution_at(solution, quantity, step, &number));
    ends cut = cut_of(number, alpha);
    fdde_number_free(number);
    return cut;
}

/* The last quantity after the last step. */
static ends last_cut(request ask, double alpha)
{
    fdde_solution *solution = scheme(ask);
    ends cut = cut_at(solution, fdde_solution_quantity_count(solution) - 1, ask.steps, alpha);
    fdde_solution_free(solution);
    return cut;
}

#define assert_ends(cut, low, high, tolerance) \
    assert_encloses(cut, ((ends){low, high}), tolerance, 0)

/* Scheme (3.8) of the published SI model, recomputed independently. */
START_TEST(the_si_model_under_j0)
{
    static const struct {
        size_t step;
        double low, high;
    } SUPPORTS[] = {{1, 1, 1.45},
                    {2, 1.45, 1.524969},
                    {3, 1.524969, 2.072805},
                    {9, 4.348608, 5.174231},
                    {10, 5.174231, 5.584330},
                    {20, 9.410494, 9.470063}};
    fdde_solution *solution = scheme((request){SI, 0.1, .steps = 60});
    for (size_t i = 0; i < COUNT(SUPPORTS); i++)
        assert_ends(cut_at(solution, 1, SUPPORTS[i].step, 0), SUPPORTS[i].low, SUPPORTS[i].high,
                    1e-5);
    double times[61], diameters[2][61];
    assert_ok(fdde_solution_times(solution, times, 61));
    for (size_t i = 0; i < 2; i++)
        assert_ok(fdde_solution_diameter(solution, i, diameters[i], 61));
    for (size_t k = 0; k <= 60; k++) {
        assert_near(times[k], 0.1 * (double)k, 0);
        assert_near(diameters[0][k], diameters[1][k], 1e-5);
        ck_assert_double_le(diameters[1][k], diameters[1][9]);
    }
    assert_near(diameters[1][9], 0.826, 5e-4);
    assert_near(diameters[1][60], 0, 1e-5);
    fdde_solution_free(solution);
}
END_TEST

START_TEST(the_width_shrinks_with_the_step)
{
    fdde_solution *solution = scheme((request){SI, 0.01, .steps = 200});
    double diameters[201], largest = 0;
    assert_ok(fdde_solution_diameter(solution, 1, diameters, COUNT(diameters)));
    for (size_t k = 0; k < COUNT(diameters); k++)
        largest = fmax(largest, diameters[k]);
    assert_near(largest, 0.093, 5e-4);
    fdde_solution_free(solution);
}
END_TEST

/* Widths fall through the range of rounding errors, and S far below that of I. */
START_TEST(a_long_run_settles)
{
    assert_ends(last_cut((request){SI, 0.25, .steps = 1000}, 0), 10, 10, 1e-9);
}
END_TEST

static void replace(fdde_number **number, fdde_number *next)
{
    fdde_number_free(*number);
    *number = next;
}

static void step_by_hand(const fdde_joint *joint, const fdde_number *beta, fdde_number *states[2])
{
    fdde_number *contacts = NULL, *rate = NULL, *flow = NULL, *next = NULL;
    assert_ok(fdde_joint_multiply(joint, states[0], states[1], &contacts));
    assert_ok(fdde_joint_multiply(joint, beta, contacts, &rate));
    assert_ok(fdde_number_scale(rate, 0.1, &flow));
    assert_ok(fdde_joint_subtract(joint, states[0], flow, &next));
    replace(&states[0], next);
    assert_ok(fdde_joint_add(joint, states[1], flow, &next));
    replace(&states[1], next);
    fdde_number_free(contacts);
    fdde_number_free(rate);
    fdde_number_free(flow);
}

/* The arithmetic works in polynomial pieces, and the scheme in straight ones. */
START_TEST(a_scheme_by_hand_agrees)
{
    static const char *const SHAPES[] = {"gaussian(0.25, 0.05, 0.2)",
                                         "trapezoidal(0, 0.2, 0.3, 0.6)", "interval(0.2, 0.3)",
                                         "triangular(0.1, 0.2, 0.5)"};
    char text[200];
    (void)snprintf(text, sizeof text, "%s beta = %s", SI_EQUATIONS, SHAPES[_i % 4]);
    size_t steps = _i < 6 ? 15 : 2;
    fdde_joint *joints[2];
    for (int i = 0; i < 2; i++)
        joints[i] =
            _i < 6 ? gamma_joint(_i < 4 ? 0 : 0.3) : tnorm_joint((fdde_tnorm)(_i < 8 ? 2 : 1));
    fdde_solution *solution = scheme((request){text, 0.1, steps, .joint = joints[0]});
    fdde_number *beta = number_of(SHAPES[_i % 4]), *states[] = {number_of("9"), number_of("1")};
    for (size_t k = 1; k <= steps; k++) {
        step_by_hand(joints[1], beta, states);
        for (int level = 0; level <= 10; level++)
            assert_encloses(cut_at(solution, 1, k, level / 10.0), cut_of(states[1], level / 10.0),
                            1e-5, 0);
    }
    fdde_number_free(beta);
    fdde_number_free(states[0]);
    fdde_number_free(states[1]);
    fdde_joint_free(joints[1]);
    fdde_solution_free(solution);
}
END_TEST

/* For x' = x all terms have one shape, so the half-widths add under the minimum, and their
 * differences count under J0. */
START_TEST(each_method_on_growth)
{
    const char *text = "x' = x; x(0) = triangular(1, 2, 3)";
    const double h = 0.5, factors[] = {1 + h, 1.625, 1.625 + h * h * h / 6, 1.6484375};
    double k2 = 1 - h / 2, k3 = 1 - h * k2 / 2, k4 = 1 - h * k3, third = 1 - h * fabs(2 * k2 - 1);
    const double widths[] = {1 - h, 1 - h / 2 * h, 1 - h / 6 * (4 * k2 - 1 - third),
                             1 - h / 6 * fabs(2 * k3 - (2 * k2 - 1) - k4)};
    for (int i = 0; i < 4; i++) {
        request ask = {text, h, 2, .method = (fdde_method)(FDDE_METHOD_EULER + i)};
        double growth = factors[i] * factors[i], half = widths[i] * widths[i] / 2;
        assert_ends(last_cut(ask, 0.5), 2 * growth - half, 2 * growth + half, 1e-9);
        ask.joint = gamma_joint(1);
        if (ask.method != FDDE_METHOD_RK3)
            assert_ends(last_cut(ask, 0), growth, 3 * growth, 1e-9);
        else
            fdde_joint_free(ask.joint);
    }
}
END_TEST

/* The right-hand side rises with y, so each end takes the crisp step, which is worked by hand. */
START_TEST(ralstons_method_takes_its_own_step)
{
    request ask = {"y' = y^2; y(0) = triangular(0, 0.5, 1)", 0.5, 1,
                   .method = FDDE_METHOD_RALSTON3};
    ask.joint = gamma_joint(1);
    assert_ends(last_cut(ask, 0), 0, 1.9304606, 1e-6);
}
END_TEST

/* With tau = 1/3, which no step divides, the solution is exp(t). */
START_TEST(delays_keep_the_order)
{
    const char *text = "x' = exp(tau) * x(t - tau); history x = exp(t); x(0) = 1; tau = 1/3";
    for (int order = 1; order <= 4; order++) {
        double errors[2];
        for (size_t i = 0; i < 2; i++) {
            size_t steps = 32 << (2 * i);
            request ask = {text, 1 / (double)steps, steps, .method = (fdde_method)order};
            errors[i] = fabs(last_cut(ask, 0).low - M_E);
        }
        assert_near(log2(errors[0] / errors[1]) / 2, order, 0.25);
    }
}
END_TEST

START_TEST(delays_jumps_and_differences)
{
    /* The right-hand side is the history up to t = 1, and then 5 + (t - 1) times the history. */
    request ask = {"x' = x(t - 1); x(0) = 5; history x = triangular(1, 2, 3)", 0.1, 20,
                   FDDE_METHOD_HEUN, .joint = gamma_joint(1)};
    assert_ends(last_cut(ask, 0), 11.5, 14.5, 1e-9);
    /* Under J0 each step undoes the width that the one before added. */
    ask = (request){"x' = x(t - 1); x(0) = 0; history x = interval(1, 3)", 0.25, .steps = 3};
    assert_ends(last_cut(ask, 0), 1.25, 1.75, 1e-12);
    ask = (request){"x' = x(t - 0); x(0) = 1", 0.5, 1, .method = FDDE_METHOD_HEUN};
    assert_ends(last_cut(ask, 0), 1.625, 1.625, 1e-15);
    ask = (request){"y' = 0; x' = 1; x(0) = 0; y(0) = 7; at 0.3: y = 0; at 0.3: x = x + y;"
                    "at 0.3: x = x * interval(1, 2); at 9.99: x = 0",
                    0.1, .steps = 3};
    assert_ends(last_cut(ask, 0), 7.3, 14.6, 1e-12);
    /* The half-widths run 1, 3, 2, 1, 1. */
    ask = (request){"y[n+2] = y[n+1] + y[n]; y[0] = interval(0, 2); y[1] = interval(-2, 4)", 1,
                    .steps = 4};
    assert_ends(last_cut(ask, 0), 4, 6, 1e-12);
}
END_TEST

START_TEST(functions_take_their_exact_range)
{
    const struct {
        const char *formula;
        double low, high;
    } cases[] = {{"x^2", 0, 4},
                 {"x^3", -1, 8},
                 {"abs(x) / 2", 0, 1},
                 {"sin(x)", sin(-1), 1},
                 {"cos(3 * x)", -1, 1},
                 {"cosh(x)", 1, cosh(2)},
                 {"exp(-x)", exp(-2), M_E},
                 {"log(1 + 1e-13 * x)", -1e-13, 2e-13},
                 {"8 / (x + 5)", 8 / 7.0, 2},
                 {"2^x", 0.5, 4},
                 {"3 - x", 1, 4},
                 {"max(x, 1)", 1, 2},
                 {"min(x, x)", -1, 0},
                 {"atan2(x, 2)", atan(-0.5), M_PI_4},
                 {"x - x", 0, 0},
                 {"if(x < 9, x, 1 / x) + (x == 9) + if(x + 9, 1, 0)", 0, 3}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        char text[200];
        (void)snprintf(text, sizeof text, "x' = 0; x(0) = triangular(-2, 0, 4); y = %s",
                       cases[i].formula);
        assert_ends(last_cut((request){text, 1, 0, .output = "y"}, 0.5), cases[i].low,
                    cases[i].high, 1e-9);
    }
}
END_TEST

START_TEST(refusals)
{
#define X "; x(0) = triangular(-1, 1, 2)"
    const struct {
        request ask;
        fdde_status status;
        const char *words;
    } cases[] = {
        {{"x' = if(x > 0, 1, 2)" X, 1, .steps = 1},
         FDDE_ERROR_UNSUPPORTED,
         "'x' at t = 0: a condition"},
        {{"x' = if(x, 1, 2)" X, 1, .steps = 1}, FDDE_ERROR_UNSUPPORTED, "neither true nor false"},
        {{"x' = x(t / 2)" X, 1, .steps = 1}, FDDE_ERROR_UNSUPPORTED, "constant delays"},
        {{"x' = x(t - x^2)" X, 1, .steps = 1}, FDDE_ERROR_UNSUPPORTED, "constant delays"},
        {{"x' = x(t - interval(1, 2))" X, 1, .steps = 1}, FDDE_ERROR_UNSUPPORTED, "crisp delays"},
        {{"x' = x(t + 1)" X, 1, .steps = 1}, FDDE_ERROR_DELAY, "-1"},
        {{"x' = x(t - 0.5)" X, 1, 1, .method = FDDE_METHOD_RK4}, FDDE_ERROR_UNSUPPORTED, "0.5"},
        {{"x' = x; noise x = 1" X, 1, .steps = 1}, FDDE_ERROR_UNSUPPORTED, "noise"},
        {{"x' = x; at 0.5: x = 1" X, 1, .steps = 1}, FDDE_ERROR_UNSUPPORTED, "inside one"},
        {{"x' = x; at interval(1, 2): x = 1" X, 1, .steps = 1}, FDDE_ERROR_UNSUPPORTED, "fuzzy"},
        {{"x' = x" X, 1, 1, .method = FDDE_METHOD_TSIT5}, FDDE_ERROR_UNSUPPORTED, "fixed step"},
        {{"x' = x" X, 1, 1, .joint = linear_joint(1, 0)}, FDDE_ERROR_UNSUPPORTED, "linear"},
        {{"x' = x" X, 0, .steps = 1}, FDDE_ERROR_ARGUMENT, "the step"},
        {{"x' = x" X, 1, .steps = SIZE_MAX}, FDDE_ERROR_STEP_LIMIT, "step limit"},
        {{"x' = x" X, 1, 1, .output = "z"}, FDDE_ERROR_NAME, "'z'"},
        {{"x' = 1 / x" X, 1, .steps = 1}, FDDE_ERROR_DOMAIN, "holds 0"},
        {{"x' = x^-2" X, 1, .steps = 1}, FDDE_ERROR_DOMAIN, "a power"},
        {{"x' = x^x" X, 1, .steps = 1}, FDDE_ERROR_DOMAIN, "positive base"},
        {{"x' = log(x)" X, 1, .steps = 1}, FDDE_ERROR_DOMAIN, "log"},
        {{"x' = tan(x)" X, 1, .steps = 1}, FDDE_ERROR_DOMAIN, "tan"},
        {{"x' = atan2(x, -1)" X, 1, .steps = 1}, FDDE_ERROR_DOMAIN, "atan2"},
        {{"x' = x * (1 / t)" X, 1, .steps = 1}, FDDE_ERROR_NOT_FINITE, "not finite"},
        {{"x' = x * x" X, 1, .steps = 20}, FDDE_ERROR_NOT_FINITE, "overflows"},
        {{"x[n+1] = x; x[0] = 1", 0.1, .steps = 1}, FDDE_ERROR_ARGUMENT, "step of 1"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fdde_solution *solution = NULL;
        assert_fails(try_scheme(cases[i].ask, &solution), cases[i].status, cases[i].words);
        ck_assert(!solution);
    }
}
END_TEST

static int difference(const double *arguments, size_t count, double *result, void *data)
{
    (void)count;
    (void)data;
    *result = arguments[0] - arguments[1];
    return FDDE_CALLBACK_OK;
}

static fdde_status solve_with_callback(const char *text, fdde_solution **out)
{
    fdde_builder *builder = NULL;
    fdde_model *model = NULL;
    fdde_joint *joint = gamma_joint(0);
    assert_ok(fdde_builder_new(&builder));
    assert_ok(fdde_builder_bind_function(builder, "f", 2, difference, NULL));
    assert_ok(fdde_builder_add_text(builder, text));
    assert_ok(fdde_builder_build(builder, &model));
    fdde_status status = fdde_solve_interactive(model, 1, 2, joint, NULL, out);
    fdde_joint_free(joint);
    fdde_model_free(model);
    fdde_builder_free(builder);
    return status;
}

START_TEST(only_functions_of_time_may_be_callbacks)
{
    fdde_solution *solution = NULL;
    assert_fails(solve_with_callback("x' = f(t, x); x(0) = interval(0, 1)", &solution),
                 FDDE_ERROR_UNSUPPORTED, "inside the function 'f'");
    assert_ok(solve_with_callback("x' = f(5, t); x(0) = interval(0, 1)", &solution));
    assert_ends(cut_at(solution, 0, 2, 0), 9, 10, 0);
    fdde_solution_free(solution);
}
END_TEST

static int cancel(double fraction, void *data)
{
    (void)fraction;
    (void)data;
    return 1;
}

START_TEST(progress_can_cancel)
{
    fdde_model *model = NULL;
    fdde_options *options = NULL;
    fdde_solution *solution = NULL;
    fdde_joint *joint = gamma_joint(0);
    assert_ok(fdde_model_parse(SI, &model));
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_progress(options, cancel, NULL));
    ck_assert_int_eq(fdde_solve_interactive(model, 0.1, 60, joint, options, &solution),
                     FDDE_ERROR_CANCELLED);
    ck_assert(!solution);
    fdde_joint_free(joint);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_si_model_under_j0);
    tcase_add_test(tests, the_width_shrinks_with_the_step);
    tcase_add_test(tests, a_long_run_settles);
    tcase_add_loop_test(tests, a_scheme_by_hand_agrees, 0, 9);
    tcase_add_test(tests, each_method_on_growth);
    tcase_add_test(tests, ralstons_method_takes_its_own_step);
    tcase_add_test(tests, delays_keep_the_order);
    tcase_add_test(tests, delays_jumps_and_differences);
    tcase_add_test(tests, functions_take_their_exact_range);
    tcase_add_test(tests, refusals);
    tcase_add_test(tests, only_functions_of_time_may_be_callbacks);
    tcase_add_test(tests, progress_can_cancel);
}
