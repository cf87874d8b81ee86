/* What a path does and does not depend on, and how paths fail. */
#include "paths.h"

#include <string.h>

static const char RICH[] = "x' = x*(1 - y(t - 0.7)); y' = x - y; noise x = 0.2*x; noise y = 0.1\n"
                           "x(0) = 0.5; y(0) = 1; at 1.3: x = x/2; lagged = x(t - 0.4)";
static const noise_settings DEFAULTS = {0};

static void assert_same(const double *a, const double *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        assert_near(a[i], b[i], 0);
}

START_TEST(a_path_depends_on_the_seed_and_its_number_alone)
{
    enum {
        PATHS = 200,
        COLUMNS = 3,
        DENSE = 41,
        FIRST = 77,
        FEW = 60
    };
    noise_settings chosen = {{.step = _i ? 0.03 : 0, .output = "lagged"}, .seed = 11, .threads = 1};
    double times[DENSE];
    fill_evenly(times, DENSE, 0, 4.1);
    double *all = paths_of(RICH, chosen, times, DENSE, PATHS);
    chosen.threads = 3;
    double *threaded = paths_of(RICH, chosen, times, DENSE, PATHS);
    assert_same(all, threaded, (size_t)PATHS * DENSE * COLUMNS);
    chosen.first_path = FIRST;
    double *part = paths_of(RICH, chosen, &times[23], 1, FEW);
    for (size_t path = 0; path < FEW; path++)
        assert_same(part + path * COLUMNS, all + ((FIRST + path) * DENSE + 23) * COLUMNS, COLUMNS);
    chosen.seed += (uint64_t)1 << 40;
    double *reseeded = paths_of(RICH, chosen, &times[23], 1, FEW);
    ck_assert(rms_difference(part, reseeded, FEW, COLUMNS) > 0.01);
    free(all);
    free(threaded);
    free(part);
    free(reseeded);
}
END_TEST

START_TEST(every_cpu_level_draws_the_same_paths)
{
    enum {
        PATHS = 100,
        LENGTH = 2 * PATHS
    };
    double values[3][LENGTH];
    fdde_model *model = model_from(RICH);
    fdde_options *options = options_from((settings){.step = 0.01});
    for (int level = 0; level < 3; level++) {
        assert_ok(fdde_options_set_cpu(options, (fdde_cpu)level));
        assert_ok(fdde_simulate_paths(model, (double[]){2.345}, 1, 5000000000, PATHS, options,
                                      values[level], LENGTH));
        for (size_t i = 0; i < LENGTH; i++)
            assert_near(values[level][i], values[0][i], 1e-11);
    }
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

/* All four times lie within one step, or across its end. */
START_TEST(values_between_steps_are_brownian)
{
    enum {
        PATHS = 40000
    };
    static const double TIMES[] = {0.1, 0.35, 0.3501, 7.3};
    double *w = paths_of(BROWNIAN, (noise_settings){.plain.step = _i ? 5 : 0}, TIMES, 4, PATHS);
    for (size_t a = 0; a < 4; a++)
        for (size_t b = 0; b <= a; b++) {
            double sum = 0;
            for (const double *row = w; row < w + (size_t)4 * PATHS; row += 4)
                sum += (row[a] - (a ? row[a - 1] : 0)) * (row[b] - (b ? row[b - 1] : 0));
            double scale =
                sqrt((TIMES[a] - (a ? TIMES[a - 1] : 0)) * (TIMES[b] - (b ? TIMES[b - 1] : 0)));
            assert_near(sum / PATHS / scale, a == b, 4 * sqrt(2.0 / PATHS));
        }
    free(w);
}
END_TEST

START_TEST(faint_noise_gives_the_solution_without_it)
{
    static const struct {
        const char *text;
        double time, value;
    } CASES[] = {
        {"x' = x(t - 1); x(0) = 1", 10, 14640251.0 / 44800},
        {"x' = -x(t - pi/2); x(0) = 0; history x = sin(t)", 2, 0.9092974268},
        {"x' = -x(t - 0.001); x(0) = 1", 5, 0.0067042943},
        {"x' = 1.5*u(t - 10) - x/30; u' = -1.5*u; u(0) = 10; x(0) = 0; history u = 0; at 12: u = u "
         "+ 20",
         24, 24.530409387},
        {"x' = if(50 < t < 50.1, 100, 0); x(0) = 1", 60, 11},
        {"x' = cos(8*pi*t); x(0) = 1", 20, 1},
        {"x' = 0; y' = 0; x(0) = 1; y(0) = 5; at 0.7: x = y; at 0.7: y = x; at 0.7: x = x + 10*y",
         0.7, 15},
    };
    char text[200] = "noise x = 1e-12;";
    strncat(text, CASES[_i].text, sizeof text - 20);
    double *values = paths_of(text, DEFAULTS, &CASES[_i].time, 1, 1);
    assert_relative(values[0], CASES[_i].value, 1e-4);
    free(values);
}
END_TEST

START_TEST(members_meet_the_same_paths)
{
    enum {
        MEMBERS = 70,
        PATHS = 66
    };
    double sigmas[MEMBERS], values[MEMBERS * PATHS];
    fill_evenly(sigmas, MEMBERS, 0, 1);
    fdde_model *model = model_from("x' = 0; noise x = s*x; x(0) = 1; s = 1");
    fdde_ensemble *ensemble = NULL;
    assert_ok(fdde_ensemble_new(model, MEMBERS, &ensemble));
    assert_ok(fdde_ensemble_set_values(ensemble, "s", sigmas, MEMBERS));
    assert_ok(fdde_ensemble_simulate_paths(ensemble, (double[]){1}, 1, 9, PATHS, NULL, values,
                                           COUNT(values)));
    double *w = paths_of(BROWNIAN, (noise_settings){.first_path = 9}, (double[]){1}, 1, PATHS);
    for (size_t i = 0; i < COUNT(values); i++) {
        double s = sigmas[i / PATHS];
        assert_relative(values[i], exp(s * w[i % PATHS] - s * s / 2), 0.005);
    }
    free(w);
    fdde_ensemble_free(ensemble);
    fdde_model_free(model);
}
END_TEST

START_TEST(a_failed_path_spares_the_others)
{
    enum {
        PATHS = 100
    };
    noise_settings chosen = {.plain.step = 1, .first_path = 1000};
    double *values = NULL, *w = paths_of(BROWNIAN, chosen, (double[]){1}, 1, PATHS);
    const char *text = "W' = 0; noise W = 1; W(0) = 0; root = sqrt(W)";
    chosen.plain.output = "root";
    assert_fails(try_paths(text, chosen, (double[]){0, 1}, 2, PATHS, &values),
                 FDDE_ERROR_NOT_FINITE, "at t = 1 root is NaN");
    size_t first = 0;
    while (w[first] >= 0)
        first++;
    ck_assert_uint_eq(strtoul(fdde_last_error() + strlen("path "), NULL, 10), 1000 + first);
    for (size_t i = 0; i < PATHS; i++)
        ck_assert(values[4 * i] == 0 &&
                  (w[i] < 0 ? isnan(values[4 * i + 2]) : values[4 * i + 3] == sqrt(w[i])));
    free(values);
    free(w);
}
END_TEST

START_TEST(a_state_held_at_a_threshold_needs_a_set_step)
{
    static const char TEXT[] = "y' = -y; noise y = 1; y(0) = 0; x(0) = 20\n"
                               "x' = 0.5*x*(1 - x/100) - if(x > 38, 0.4*x, 0)";
    const double end = 200;
    assert_fails(paths_to(TEXT, DEFAULTS, end, 1), FDDE_ERROR_STEP_LIMIT, "the steps that x needs");
    ck_assert_ptr_nonnull(strstr(fdde_last_error(), "set a step"));
    double *values = paths_of(TEXT, (noise_settings){.plain.step = 0.01}, &end, 1, 1);
    assert_near(values[1], 38, 0.01 * 0.4 * 38);
    free(values);
}
END_TEST

START_TEST(faults_are_named)
{
    assert_fails(paths_to("x' = -1; noise x = sqrt(x); x(0) = 1", DEFAULTS, 5, 3),
                 FDDE_ERROR_NOT_FINITE, "sqrt(max(x, 0))");
    ck_assert_int_ne(paths_to("x' = x^2; noise x = 0.01; x(0) = 1", DEFAULTS, 2, 3), FDDE_OK);
    assert_fails(
        paths_to("x' = -x; noise x = 1; x(0) = 0", (noise_settings){.plain.step_limit = 50}, 9, 3),
        FDDE_ERROR_STEP_LIMIT, "50 steps");
    assert_fails(paths_to(BROWNIAN, (noise_settings){.plain.step = 1e-9}, 1, 3),
                 FDDE_ERROR_STEP_LIMIT, "1e-09");
    assert_fails(paths_to(BROWNIAN, DEFAULTS, 1, 0), FDDE_ERROR_ARGUMENT, "at least 1");
    assert_fails(paths_to(BROWNIAN, (noise_settings){.first_path = UINT64_MAX}, 1, 2),
                 FDDE_ERROR_LIMIT, "2^48");
}
END_TEST

START_TEST(what_would_be_wrong_is_refused)
{
    const noise_settings milstein = {.plain.method = FDDE_METHOD_MILSTEIN};
    const char *delayed = "x' = 0; noise x = x(t - 0.1); x(0) = 1";
    assert_fails(simulate_to(BROWNIAN, (settings){0}, 1), FDDE_ERROR_UNSUPPORTED, "paths");
    assert_fails(simulate_to("x' = 1; x(0) = 0", milstein.plain, 1), FDDE_ERROR_UNSUPPORTED,
                 "noise");
    assert_fails(paths_to("x' = 1; x(0) = 0", DEFAULTS, 1, 2), FDDE_ERROR_UNSUPPORTED, "no noise");
    assert_fails(
        paths_to("x' = 0; y' = 0; noise x = y; noise y = 1; x(0) = 0; y(0) = 0", milstein, 1, 2),
        FDDE_ERROR_UNSUPPORTED, "noise of x");
    assert_fails(paths_to(delayed, milstein, 1, 2), FDDE_ERROR_UNSUPPORTED, "order 1/2");
    assert_fails(paths_to(delayed, (noise_settings){.plain.step = 0.2}, 1, 2),
                 FDDE_ERROR_UNSUPPORTED, "delay of 0.1");
    assert_fails(paths_to("x' = x(t/2); noise x = 1; x(0) = 1", DEFAULTS, 1, 2),
                 FDDE_ERROR_UNSUPPORTED, "constant delays");
    assert_fails(paths_to("x' = 0; noise x = 1 + (x > 0); x(0) = 0",
                          (noise_settings){.plain.method = FDDE_METHOD_RK4}, 1, 2),
                 FDDE_ERROR_UNSUPPORTED, "condition");
    assert_fails(paths_to(BROWNIAN, (noise_settings){.plain.method = FDDE_METHOD_TSIT5}, 1, 2),
                 FDDE_ERROR_UNSUPPORTED, "milstein");
    assert_fails(paths_to(BROWNIAN, (noise_settings){.plain.peak = "W"}, 1, 2),
                 FDDE_ERROR_UNSUPPORTED, "peak of W");
}
END_TEST

static int grow(double t, const double *x, const double *parameters, const double *terms,
                double *result, void *data)
{
    (void)parameters, (void)terms;
    result[0] = 0.5 * x[0];
    return t <= 1.1 ? FDDE_CALLBACK_OK : *(int *)data;
}

START_TEST(a_callback_takes_noise_as_text_does)
{
    int late_result = FDDE_CALLBACK_FAIL;
    double values[20], time = 1.05;
    fdde_builder *builder = NULL;
    fdde_model *model = NULL;
    assert_ok(fdde_builder_new(&builder));
    assert_ok(fdde_builder_add_state(builder, "x", 1));
    assert_ok(fdde_builder_set_rhs(builder, grow, &late_result));
    assert_ok(fdde_builder_add_text(builder, "noise x = 0.4*x"));
    assert_ok(fdde_builder_build(builder, &model));
    assert_ok(fdde_simulate_paths(model, &time, 1, 0, 20, NULL, values, 20));
    double *w = paths_of(BROWNIAN, DEFAULTS, &time, 1, 20);
    for (size_t i = 0; i < 20; i++)
        assert_relative(values[i], exp(0.42 * time + 0.4 * w[i]), 1e-3);
    time = 2;
    assert_fails(fdde_simulate_paths(model, &time, 1, 0, 20, NULL, values, 20), FDDE_ERROR_CALLBACK,
                 "t = 1.1");
    late_result = FDDE_CALLBACK_CANCEL;
    assert_fails(fdde_simulate_paths(model, &time, 1, 0, 20, NULL, values, 20),
                 FDDE_ERROR_CANCELLED, "callback");
    free(w);
    fdde_model_free(model);
    fdde_builder_free(builder);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_path_depends_on_the_seed_and_its_number_alone, 0, 2);
    tcase_add_test(tests, every_cpu_level_draws_the_same_paths);
    tcase_add_loop_test(tests, values_between_steps_are_brownian, 0, 2);
    tcase_add_loop_test(tests, faint_noise_gives_the_solution_without_it, 0, 7);
    tcase_add_test(tests, members_meet_the_same_paths);
    tcase_add_test(tests, a_failed_path_spares_the_others);
    tcase_add_test(tests, a_state_held_at_a_threshold_needs_a_set_step);
    tcase_add_test(tests, faults_are_named);
    tcase_add_test(tests, what_would_be_wrong_is_refused);
    tcase_add_test(tests, a_callback_takes_noise_as_text_does);
}
