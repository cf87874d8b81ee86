/* Runners with sensitivities, against plain runners and their extrapolated differences. */
#include "integrate/runner.h"
#include "trajectory.h"

#include <stdio.h>

enum {
    INPUTS = 2,
    TIMES = 9,
    MEMBERS = 11,
    MOST_COLUMNS = 4,
    LONGEST_ROW = (INPUTS + 1) * TIMES * MOST_COLUMNS
};

/* Each is varied in p and q, around 1, and has the output w. */
static const char *const MODELS[] = {
    "x' = p*x*(1 - x/(3*q)); x(0) = q/5; w = p*x^2",
    "x' = y; y' = -p*sin(x) + cos(q*t); x(0) = 1; y(0) = 0; w = x*y",
    "x' = p; y' = sqrt(x) + x^(q + 1); x(0) = 0; y(0) = 0; w = y",
    /* Delays. */
    "x' = p*x*(1 - x(t - q)); x(0) = 0.1; w = x(t - 2*p)",
    "x' = -p*x(t - q/50); x(0) = 1; w = x(t - q/70)",
    "x' = -x(t - q) + sin(x(t - 0.7*p)); x(0) = 2; history x = p*cos(t); w = x",
    "x' = -x(t - 2*q); x(0) = 1; history x = if(t < -0.6*p, 0, 1 + abs(t + 0.3*q)); w = x",
    "x' = -p*x(t - q - x^2/4); x(0) = 1; history x = 0.5 + p*t/9; w = x",
    "x' = -p*x(0.5*q*t); x(0) = 1; w = x",
    /* Jumps. */
    ("a' = -2*a; c' = 2*a - q*c; a(0) = 0; c(0) = 0; at 0.3*p: a = a + 5*q;"
     "at 2 + 0.3*p: a = a + 5*q; at 2 + 0.3*p: c = c*t/4; w = c/q"),
    "x' = -x(t - q)/2; x(0) = 1; at 0.55*p: x = x + x(t - 0.2*q); w = x",
    "x' = -x(t - 1 - q*x^2/9)/2; x(0) = 1; at 0.55*p: x = x + 1; w = x",
    "x' = -x; y' = x - y; x(0) = 1; y(0) = 0; at p: x = x + 1; at q: y = y + 1; w = y",
    /* Switches. */
    "x' = if(t > 2*p, -x, 1); y' = if(t < 2*q, 0, 2) - y; x(0) = 1; y(0) = 1; w = x*y",
    "x' = v; v' = if(x > 0.1*p, -2*q, 1) - v/9; x(0) = 1; v(0) = 0; w = v",
    "x' = if(x(t - q) > 0.2*p, -1, 2); x(0) = 1; w = x",
    "x' = if(x > p, 0.2, 1); y' = if(x(t - q) > p, -y, 1); x(0) = 0; y(0) = 0; w = y",
    "x' = if(x > 2*q, -2, -0.1)*x; x(0) = 1; at p: x = x + 3; w = x",
    "x' = if(sin(2*p*t) > 0.3*q, 1, -x); x(0) = 1; w = x",
    "x' = max(p - x, 0.3) - abs(t - 2*q)/5; x(0) = 0; w = x",
    /* Stiff. */
    "x' = -2e3*p*(x - p*cos(q*t)*y); y' = -x*y/3; x(0) = 0; y(0) = 1; w = x",
    "x' = -1e3*(x - p*y(t - q)); y' = -x/2; x(0) = 1; y(0) = 1; history y = 1 + sin(t); w = x",
};

typedef fdde_status constructor(const fdde_model *model, const fdi_ref *varying, size_t count,
                                const double *times, size_t time_count, const fdde_options *options,
                                fdi_runner **out);

typedef struct outcome {
    fdde_status status;
    size_t length; /* of a row */
    double rows[MEMBERS * LONGEST_ROW];
    fdi_report reports[MEMBERS];
} outcome;

typedef struct job {
    const char *text;
    settings chosen;
    const double *inputs;
    size_t members;
    const uint32_t *time_counts;
} job;

static outcome solve(constructor *make, job work)
{
    char text[400];
    double times[TIMES];
    bool is_map = strstr(work.text, "[n");
    fill_evenly(times, TIMES, 0, is_map ? TIMES - 1 : 6.17);
    ck_assert(snprintf(text, sizeof text, "%s; p = 1; q = 1", work.text) > 0);
    fdde_model *model = model_from(text);
    work.chosen.output = "w";
    fdde_options *options = options_from(work.chosen);
    fdi_ref varying[INPUTS];
    assert_ok(fdi_model_find_parameter(model, "p", &varying[0]));
    assert_ok(fdi_model_find_parameter(model, "q", &varying[1]));
    fdi_runner *runner = NULL;
    assert_ok(make(model, varying, INPUTS, times, TIMES, options, &runner));
    outcome result = {.length = fdi_runner_row_length(runner)};
    result.status = fdi_runner_run_until(runner, work.inputs, work.time_counts, work.members,
                                         result.rows, result.reports, NULL);
    ck_assert(fdi_runner_completed(runner));
    fdi_runner_free(runner);
    fdde_options_free(options);
    fdde_model_free(model);
    return result;
}

/* By differences of fourth order. The error is relative to the largest derivative. */
static void check_derivatives(const char *text, const double *inputs, const outcome *found,
                              double tolerance)
{
    const double step = 3e-4, offsets[] = {-2, -1, 1, 2}, weights[] = {1, -8, 8, -1};
    ck_assert_msg(found->status == FDDE_OK, "%s: %s", text, fdde_last_error());
    for (size_t j = 0; j < INPUTS; j++) {
        double moved[COUNT(offsets)][INPUTS], largest = 0, worst = 0;
        for (size_t k = 0; k < COUNT(offsets); k++) {
            memcpy(moved[k], inputs, sizeof moved[k]);
            moved[k][j] += offsets[k] * step;
        }
        outcome plain =
            solve(fdi_runner_new, (job){text, {.rtol = 1e-12}, *moved, COUNT(offsets), NULL});
        assert_ok(plain.status);
        for (size_t i = 0; i < plain.length; i++) {
            double expected = 0;
            for (size_t k = 0; k < COUNT(offsets); k++)
                expected += weights[k] * plain.rows[k * plain.length + i] / (12 * step);
            double error = fabs(found->rows[(j + 1) * plain.length + i] - expected);
            largest = fmax(largest, fabs(expected));
            worst = isnan(error) ? INFINITY : fmax(error, worst);
        }
        ck_assert_msg(worst <= tolerance * largest, "%s: input %zu is off by %g of %g", text, j,
                      worst, largest);
    }
}

static const double ONES[INPUTS] = {1, 1};

static job job_number(int number, double rtol)
{
    settings chosen = {.method = ADAPTIVE_METHODS[number % ADAPTIVE_COUNT], .rtol = rtol};
    return (job){MODELS[number / ADAPTIVE_COUNT], chosen, ONES, 1, NULL};
}

START_TEST(controlled_derivatives_match_differences)
{
    job work = job_number(_i, 1e-9);
    outcome found = solve(fdi_runner_new_with_controlled_sensitivities, work);
    check_derivatives(work.text, ONES, &found, 1e-7);
}
END_TEST

static void check_same_values(job work)
{
    outcome plain = solve(fdi_runner_new, work);
    outcome found = solve(fdi_runner_new_with_sensitivities, work);
    ck_assert(found.length == (INPUTS + 1) * plain.length && found.status == plain.status);
    for (size_t i = 0; i < work.members; i++) {
        ck_assert_uint_eq(found.reports[i].steps, plain.reports[i].steps);
        ck_assert_int_eq(found.reports[i].status, plain.reports[i].status);
        ck_assert_mem_eq(found.rows + i * found.length, plain.rows + i * plain.length,
                         plain.length * sizeof(double));
    }
}

START_TEST(riding_derivatives_leave_the_steps_alone)
{
    job work = job_number(_i, 1e-6);
    outcome found = solve(fdi_runner_new_with_sensitivities, work);
    check_derivatives(work.text, ONES, &found, 1e-3);
    double inputs[MEMBERS * INPUTS];
    uint32_t time_counts[MEMBERS];
    uint64_t seed = 7;
    for (uint32_t i = 0; i < MEMBERS * INPUTS; i++) {
        inputs[i] = random_between(&seed, 0.8, 1.2);
        time_counts[i / INPUTS] = i / INPUTS;
    }
    check_same_values((job){work.text, work.chosen, inputs, MEMBERS, time_counts});
}
END_TEST

START_TEST(maps_of_higher_order)
{
    job work = {"x[n+1] = x[n]*exp(p*(1 - x[n-1]/q)/2); x[0] = 0.2; x[1] = q/3; w = p*x",
                {0},
                ONES,
                1,
                NULL};
    outcome found =
        solve(_i ? fdi_runner_new_with_sensitivities : fdi_runner_new_with_controlled_sensitivities,
              work);
    check_derivatives(work.text, ONES, &found, 1e-9);
    check_same_values(work);
}
END_TEST

/* An infinite derivative, jumps whose order matters, and a state at rest on a steep ridge. */
static const char *const LOST[] = {
    "x' = sqrt(p - 1) - q*x; x(0) = 1; w = x",
    "x' = -x; x(0) = 1; at p: x = x + 1; at q: x = 2*x; w = x",
    "x' = 9*q*x; x(0) = p - 1; w = x",
};

START_TEST(lost_derivatives_are_nan_and_keep_the_values)
{
    const double inputs[] = {1.1, 1, 1, 1};
    job work = {LOST[_i], {.rtol = 1e-6}, inputs, 2, NULL};
    check_same_values(work);
    outcome found = solve(fdi_runner_new_with_sensitivities, work);
    size_t last_by_p = 2 * found.length / (INPUTS + 1) - 1;
    ck_assert(isfinite(found.rows[last_by_p]) && isnan(found.rows[found.length + last_by_p]));
}
END_TEST

/* The derivatives soar a millionfold in each leap, so at this tolerance nothing is left of them. */
START_TEST(swamped_derivatives_are_nan)
{
    job work = {"x' = 500*y; y' = 500*(1e3*p*(1 - x^2)*y - x); x(0) = 2*q; y(0) = 0; w = x",
                {.rtol = 1e-4},
                ONES,
                1,
                NULL};
    check_same_values(work);
    outcome found = solve(fdi_runner_new_with_sensitivities, work);
    ck_assert(isnan(found.rows[found.length - 1]));
}
END_TEST

START_TEST(failures_are_those_of_the_plain_members)
{
    const double inputs[] = {0.1, 1, 1, 1};
    check_same_values((job){"x' = p*x^2; x(0) = q; w = x", {.rtol = 1e-6}, inputs, 2, NULL});
    ck_assert_ptr_nonnull(strstr(fdde_last_error(), "where x has reached"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, controlled_derivatives_match_differences, 0,
                        COUNT(MODELS) * ADAPTIVE_COUNT);
    tcase_add_loop_test(tests, riding_derivatives_leave_the_steps_alone, 0,
                        COUNT(MODELS) * ADAPTIVE_COUNT);
    tcase_add_loop_test(tests, maps_of_higher_order, 0, 2);
    tcase_add_loop_test(tests, lost_derivatives_are_nan_and_keep_the_values, 0, COUNT(LOST));
    tcase_add_test(tests, swamped_derivatives_are_nan);
    tcase_add_test(tests, failures_are_those_of_the_plain_members);
}
