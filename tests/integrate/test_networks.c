/* Models with so many constant delays that vectors lie across them, and echoes are not stepped on.
 */
#include "paths.h"

#include <stdbool.h>
#include <stdio.h>

enum {
    NODES = 17, /* their delays are more than the 256 whose echoes steps end on */
    FEW_NODES = 9,
    TEXT_SIZE = 1000
};

static const double END = 2;

static double lag_of(int i, int j, double shortest)
{
    return shortest + 0.4 * (1 + sin(i * NODES + j));
}

static double phase_of(int i)
{
    return 0.3 * cos(i);
}

/* Each frequency is such that x{i} = 1.5 t + p{i} is a solution. */
static void write_locked(char *text, int nodes, const char *lag, const char *rest)
{
    snprintf(
        text, TEXT_SIZE,
        "n = %d; K = 2; v = 1; lag(i, j) = %s; for i in 1..n: p{i} = 0.3*cos(i)\n"
        "for i in 1..n: w{i} = 1.5 - 2/n * sum(j in 1..n: sin(p{j} - 1.5*lag(i, j) - p{i}))\n"
        "for i in 1..n: x{i}' = w{i} + K/n * sum(j in 1..n: sin(x{j}(t - lag(i, j)/v) - x{i}))\n"
        "for i in 1..n: x{i}(0) = p{i}\n%s",
        nodes, lag, rest);
}

static const char LONG_LAGS[] = "0.1 + 0.4*(1 + sin(i*17 + j))";
static const char SHORT_LAGS[] = "if(i == j, 0, 0.4*(1 + sin(i*17 + j)))";
static const char LOCKED_HISTORY[] = "for i in 1..n: history x{i} = 1.5*t + p{i}";

static const settings METHODS[] = {{.method = FDDE_METHOD_AUTO},
                                   {.method = FDDE_METHOD_TSIT5},
                                   {.method = FDDE_METHOD_RADAU},
                                   {.method = FDDE_METHOD_RODAS4},
                                   {.method = FDDE_METHOD_EULER, .step = 0.02},
                                   {.method = FDDE_METHOD_HEUN, .step = 0.02},
                                   {.method = FDDE_METHOD_RK3, .step = 0.02},
                                   {.method = FDDE_METHOD_RALSTON3, .step = 0.02},
                                   {.method = FDDE_METHOD_RK4, .step = 0.02}};

START_TEST(a_locked_state_goes_on_from_its_history)
{
    char text[TEXT_SIZE];
    double values[NODES];
    write_locked(text, NODES, _i % 2 ? SHORT_LAGS : LONG_LAGS, LOCKED_HISTORY);
    assert_ok(simulate(text, METHODS[_i / 2], &END, 1, values, NODES));
    for (int i = 1; i <= NODES; i++)
        assert_near(values[i - 1], 1.5 * END + phase_of(i), METHODS[_i / 2].step ? 1e-12 : 1e-7);
}
END_TEST

/* x{i} - 1 by the method of steps: a term for each chain of links that is short enough. */
static double linear_solution(int nodes, int i, double time, double jump, int order)
{
    double sum = 0;
    for (int j = 1; j <= nodes; j++) {
        double left = time - lag_of(i, j, 0.3);
        if (left > 0)
            sum += linear_solution(nodes, j, left, jump, order + 1) / nodes;
    }
    return sum + pow(time, order + 1) / tgamma(order + 2) +
           jump * pow(time, order) / tgamma(order + 1);
}

static double linear_error(int nodes, double jump, settings chosen)
{
    char text[TEXT_SIZE];
    double values[NODES], end = 1.2, error = 0;
    snprintf(text, sizeof text,
             "n = %d; for i in 1..n: x{i}(0) = 1 + %g; for i in 1..n: history x{i} = 1\n"
             "for i in 1..n: x{i}' = sum(j in 1..n: x{j}(t - 0.3 - 0.4*(1 + sin(i*17 + j)))) / n",
             nodes, jump);
    assert_ok(simulate(text, chosen, &end, 1, values, NODES));
    for (int i = 1; i <= nodes; i++)
        error = fmax(error, fabs(values[i - 1] - 1 - linear_solution(nodes, i, end, jump, 0)));
    return error;
}

START_TEST(a_linear_network_has_its_series)
{
    int nodes = _i % 2 ? NODES : FEW_NODES, jump = _i / 2;
    ck_assert_double_lt(linear_error(nodes, jump, (settings){0}), 20 * 2e-8);
    ck_assert_double_lt(linear_error(nodes, jump, (settings){.rtol = 1e-5}), 20 * 2e-5);
    /* Heun's method is the trapezoidal rule here, and the second derivative of x' is about 1. */
    for (int halvings = 0; halvings < 5; halvings++) {
        double step = ldexp(0.02, -halvings);
        ck_assert_double_lt(
            linear_error(nodes, jump, (settings){.method = FDDE_METHOD_HEUN, .step = step}),
            step * step / 4);
    }
}
END_TEST

static double distance(const double *a, const double *b)
{
    double largest = 0;
    for (size_t i = 0; i < NODES; i++)
        largest = fmax(largest, fabs(a[i] - b[i]));
    return largest;
}

/* x{i} = exp(-t) + i is smooth across the start, so no order is lost to echoes. */
START_TEST(delays_shorter_than_the_step_keep_each_order)
{
    static const double ORDERS[] = {1, 2, 3, 3, 4};
    static const char TEXT[] =
        "n = 17; lag(i, j) = 0.02*(1 + sin(i*n + j))^4\n"
        "for i in 1..n: x{i}' = -sum(j in 1..n: (x{j}(t - lag(i, j)) - j) * exp(-lag(i, j))) / n\n"
        "for i in 1..n: history x{i} = exp(-t) + i; for i in 1..n: x{i}(0) = 1 + i";
    double exact[NODES], coarse[NODES], fine[NODES];
    for (int i = 0; i < NODES; i++)
        exact[i] = exp(-END) + i + 1;
    fdde_method method = METHODS[4 + _i].method;
    assert_ok(simulate(TEXT, (settings){.method = method, .step = 0.05}, &END, 1, coarse, NODES));
    assert_ok(simulate(TEXT, (settings){.method = method, .step = 0.00625}, &END, 1, fine, NODES));
    ck_assert_double_gt(log2(distance(coarse, exact) / distance(fine, exact)) / 3,
                        ORDERS[_i] - 0.3);
}
END_TEST

static void solve_members(const char *text, settings chosen, const double *speeds, size_t count,
                          double *values, size_t *steps)
{
    fdde_model *model = model_from(text);
    fdde_options *options = options_from(chosen);
    fdde_ensemble *ensemble = NULL;
    assert_ok(fdde_ensemble_new(model, count, &ensemble));
    assert_ok(fdde_ensemble_set_values(ensemble, "v", speeds, count));
    assert_ok(fdde_ensemble_simulate(ensemble, &END, 1, options, values, count * NODES));
    assert_ok(fdde_ensemble_member_progress(ensemble, 0, NULL, steps));
    fdde_ensemble_free(ensemble);
    fdde_options_free(options);
    fdde_model_free(model);
}

START_TEST(a_member_has_the_same_bits_alone)
{
    const double speeds[] = {1, 0.5, 10, 2, 0.9};
    double together[COUNT(speeds)][NODES], alone[NODES];
    char text[TEXT_SIZE];
    size_t steps = 0;
    settings chosen = METHODS[_i];
    chosen.rtol = chosen.step ? 0 : _i ? 1e-3 : 4e-7;
    write_locked(text, NODES, SHORT_LAGS, "history x1 = p1 + sin(t); history x2 = p2*exp(t)");
    solve_members(text, chosen, speeds, COUNT(speeds), together[0], &steps);
    for (size_t i = 0; i < COUNT(speeds); i += 2) {
        solve_members(text, chosen, &speeds[i], 1, alone, &steps);
        ck_assert_mem_eq(alone, together[i], sizeof alone);
    }
}
END_TEST

START_TEST(fixed_steps_keep_to_their_grid)
{
    char text[TEXT_SIZE];
    double values[NODES];
    size_t steps = 0;
    write_locked(text, NODES, LONG_LAGS, _i ? LOCKED_HISTORY : "");
    solve_members(text, (settings){.method = FDDE_METHOD_HEUN, .step = 0.1}, &(double){1}, 1,
                  values, &steps);
    ck_assert_uint_le(steps, 20);
}
END_TEST

START_TEST(a_path_has_the_same_bits_alone)
{
    char text[TEXT_SIZE];
    write_locked(text, NODES, SHORT_LAGS,
                 "history x1 = sin(t); for i in 1..n: noise x{i} = 0.1\n"
                 "for i in 1..n: noise W: x{i} = 0.1*sin(x{i})");
    noise_settings chosen = {.plain = {.method = FDDE_METHOD_HEUN, .step = 0.02}};
    double *together = paths_of(text, chosen, &END, 1, 10);
    for (chosen.first_path = 0; chosen.first_path < 10; chosen.first_path += 3) {
        double *alone = paths_of(text, chosen, &END, 1, 1);
        ck_assert_mem_eq(alone, together + chosen.first_path * NODES, NODES * sizeof *alone);
        free(alone);
    }
    free(together);
}
END_TEST

START_TEST(faint_noise_follows_the_locked_state)
{
    char text[TEXT_SIZE], rest[200];
    snprintf(rest, sizeof rest, "%s; for i in 1..n: noise x{i} = 1e-9", LOCKED_HISTORY);
    write_locked(text, NODES, SHORT_LAGS, rest);
    double *values = paths_of(
        text, (noise_settings){.plain = {.method = FDDE_METHOD_RK4, .step = 0.02}}, &END, 1, 1);
    for (int i = 1; i <= NODES; i++)
        assert_near(values[i - 1], 1.5 * END + phase_of(i), 1e-8);
    free(values);
}
END_TEST

START_TEST(sensitivities_agree_with_differences)
{
    static const char *const HISTORIES[] = {"", "history x1 = 1", "history x1 = p1 + sin(3*t)"};
    const char *const names[] = {"v"};
    const double speeds[] = {1 - 1e-3, 1 + 1e-3};
    double sides[2][NODES], slopes[NODES];
    char text[TEXT_SIZE];
    size_t steps = 0;
    write_locked(text, NODES, _i % 2 ? SHORT_LAGS : LONG_LAGS, HISTORIES[_i / 2]);
    solve_members(text, (settings){.method = FDDE_METHOD_TSIT5, .rtol = 1e-9}, speeds, 2, sides[0],
                  &steps);
    fdde_model *model = model_from(text);
    fdde_options *options = options_from((settings){.rtol = 1e-6});
    assert_ok(fdde_simulate_sensitivities(model, &END, 1, names, 1, options, slopes, NODES));
    for (size_t i = 0; i < NODES; i++)
        assert_near(slopes[i], (sides[1][i] - sides[0][i]) / 2e-3, 1e-4);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

static const char LINEAR[] =
    "n = 17; v = 1; c = triangular(0.5, 1, 2); for i in 1..n: x{i}(0) = c\n"
    "for i in 1..n: x{i}' = sum(j in 1..n: x{j}(t - (0.3 + 0.4*(1 + sin(i*17 + j)))/v)) / n";

/* The derivative of linear_solution() by a speed that divides all lags; `spent` is their sum. */
static double linear_slope(int i, double time, double spent, int order)
{
    double sum = spent * pow(time, order) / tgamma(order + 1);
    for (int j = 1; j <= NODES; j++) {
        double lag = lag_of(i, j, 0.3);
        if (time > lag)
            sum += linear_slope(j, time - lag, spent + lag, order + 1) / NODES;
    }
    return sum;
}

START_TEST(the_sensitivity_to_a_speed_has_its_series)
{
    const double end = 1.2;
    double slopes[NODES];
    fdde_model *model = model_from(LINEAR);
    fdde_options *options = options_from(METHODS[_i]);
    assert_ok(fdde_simulate_sensitivities(model, &end, 1, (const char *[]){"v"}, 1, options, slopes,
                                          NODES));
    for (int i = 1; i <= NODES; i++)
        assert_near(slopes[i - 1], linear_slope(i, end, 0, 0), 100 * 1e-8);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

START_TEST(bands_own_up_to_the_error_among_echoes)
{
    static const settings CHOICES[] = {
        {0}, {.rtol = 1e-4}, {.method = FDDE_METHOD_RK4, .step = 0.05}};
    const double end = 1.2;
    fdde_model *model = model_from(LINEAR);
    fdde_options *options = options_from(CHOICES[_i]);
    fdde_solution *solution = NULL;
    assert_ok(fdde_options_set_levels(options, (const double[]){0, 1}, 2));
    assert_ok(fdde_solve(model, &end, 1, options, &solution));
    double worst = 0;
    for (int i = 1; i <= NODES; i++) {
        double low = 0, high = 0, exact = 1 + linear_solution(NODES, i, end, 0, 0);
        assert_ok(fdde_solution_cut(solution, (size_t)i - 1, 0, &low, &high, 1));
        worst = fmax(worst, fmax(fabs(low - exact / 2), fabs(high - 2 * exact)) / (2 * exact));
    }
    ck_assert_double_le(worst, fdde_solution_error(solution));
    ck_assert_double_le(fdde_solution_error(solution), _i ? 10 * worst : 1e-6);
    fdde_solution_free(solution);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_locked_state_goes_on_from_its_history, 0, 2 * COUNT(METHODS));
    tcase_add_loop_test(tests, a_linear_network_has_its_series, 0, 4);
    tcase_add_loop_test(tests, delays_shorter_than_the_step_keep_each_order, 0, 5);
    tcase_add_loop_test(tests, a_member_has_the_same_bits_alone, 0, COUNT(METHODS));
    tcase_add_loop_test(tests, fixed_steps_keep_to_their_grid, 0, 2);
    tcase_add_test(tests, a_path_has_the_same_bits_alone);
    tcase_add_test(tests, faint_noise_follows_the_locked_state);
    tcase_add_loop_test(tests, sensitivities_agree_with_differences, 0, 6);
    tcase_add_loop_test(tests, the_sensitivity_to_a_speed_has_its_series, 0, 4);
    tcase_add_loop_test(tests, bands_own_up_to_the_error_among_echoes, 0, 3);
}
