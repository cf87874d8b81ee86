/* The runner as the band search uses it: members that stop early, and the count of their work. */
#include "integrate/runner.h"
#include "trajectory.h"

enum {
    MEMBERS = 75,
    TIMES = 23,
    MOST_VALUES = MEMBERS * TIMES * 6
};

static const double UNTOUCHED = -12345;

/* Some members of the last two fail on the way. */
static const struct {
    const char *text;
    settings chosen;
} MODELS[] = {
    {"y' = -p*y(t - p); y(0) = 1; p = 1", {.rtol = 1e-5}},
    {"x' = y; y' = -p*x; z' = x; u' = z; v' = -v; x(0) = 1; y(0) = 0; z(0) = 0; u(0) = 0; v(0) = 1;"
     "p = 1; w = x*y; at 5: x = 2",
     {.rtol = 1e-9, .output = "w"}},
    {"y' = (p - 1)*y^2; y(0) = 1; p = 1", {.rtol = 1e-6}},
    {"x[n+1] = sqrt(x) - p/4; x[0] = 1; p = 1", {0}},
};

/* Returns the count of evaluations. */
static uint64_t run(int which, size_t threads, const uint32_t *counts, double *rows,
                    size_t *columns)
{
    double times[TIMES], inputs[MEMBERS];
    fill_evenly(times, TIMES, 0, TIMES - 1);
    fill_evenly(inputs, MEMBERS, 0.5, 1.5);
    fill_evenly(rows, MOST_VALUES, UNTOUCHED, UNTOUCHED);
    fdde_model *model = model_from(MODELS[which].text);
    fdde_options *options = options_from(MODELS[which].chosen);
    assert_ok(fdde_options_set_threads(options, threads));
    fdi_ref varying = FDI_NONE;
    assert_ok(fdi_model_find_parameter(model, "p", &varying));
    fdi_runner *runner = NULL;
    assert_ok(fdi_runner_new(model, &varying, 1, times, TIMES, options, &runner));
    fdde_status status = fdi_runner_run_until(runner, inputs, counts, MEMBERS, rows, NULL, NULL);
    ck_assert(fdi_runner_completed(runner) && (status == FDDE_OK) == (which < 2));
    uint64_t evaluations = fdi_runner_evaluations(runner);
    *columns = fdi_runner_column_count(runner);
    fdi_runner_free(runner);
    fdde_options_free(options);
    fdde_model_free(model);
    return evaluations;
}

START_TEST(members_stop_early_with_the_same_bits)
{
    static double full[MOST_VALUES], cut[MOST_VALUES];
    uint32_t counts[MEMBERS];
    for (uint32_t i = 0; i < MEMBERS; i++)
        counts[i] = i * 7 % (TIMES + 1);
    size_t columns = 0;
    uint64_t all = run(_i, 1, NULL, full, &columns), fewer = run(_i, 1, counts, cut, &columns);
    for (size_t i = 0; i < columns * MEMBERS * TIMES; i++) {
        double expected = i / columns % TIMES < counts[i / columns / TIMES] ? full[i] : UNTOUCHED;
        if (cut[i] != expected && !(isnan(cut[i]) && isnan(expected)))
            ck_abort_msg("value %zu is %.17g, not %.17g", i, cut[i], expected);
    }
    ck_assert_uint_lt(fewer, all);
    ck_assert_uint_eq(run(_i, 3, counts, cut, &columns), fewer);
}
END_TEST

START_TEST(evaluations_are_steps_times_stages)
{
    double time = 1, value = 0;
    fdde_model *model = model_from("y' = -y; y(0) = 1");
    fdde_options *options = options_from((settings){.method = FDDE_METHOD_RK4, .step = 0.125});
    fdi_runner *runner = NULL;
    assert_ok(fdi_runner_new(model, NULL, 0, &time, 1, options, &runner));
    for (uint64_t runs = 1; runs <= 2; runs++) {
        assert_ok(fdi_runner_run(runner, NULL, 1, &value, NULL, NULL));
        ck_assert_uint_eq(fdi_runner_evaluations(runner), runs * 8 * 4);
    }
    fdi_runner_free(runner);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, members_stop_early_with_the_same_bits, 0, COUNT(MODELS));
    tcase_add_test(tests, evaluations_are_steps_times_stages);
}
