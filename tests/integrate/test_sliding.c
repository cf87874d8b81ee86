/* Filippov's solutions, against closed forms worked out piece by piece. */
#include "trajectory.h"

#define TIGHT(i, name) \
    ((settings){.method = ADAPTIVE_METHODS[(i) % ADAPTIVE_COUNT], .rtol = 1e-10, .output = (name)})
#define HARVEST "x' = 0.5*x*(1 - x/100) - catch; catch = if(x > h, 0.3*x, 0); x(0) = 20; h = 45"
/* It reaches 0 at t = 1, and then spends a quarter of the time above. */
#define RELAY "x' = if(x > 0, -3, 1); x(0) = -1; y(0) = 0; "

/* Of the last state. */
static const struct {
    const char *text;
    double time, value;
} CASES[] = {
    {HARVEST, 1000, 45},
    /* The same surface in other words. The whole fields are mixed, and not the condition. */
    {RELAY "y' = x <= 0", 5, 1 + 3},
    {RELAY "y' = sign(2*x)", 5, -1 - 2},
    {RELAY "y' = exp(x) > 1", 5, 1},
    {RELAY "y' = (1 + 2*(x > 0))^2", 5, 1 + 3 + 9},
    {RELAY "y' = (abs(x) > 0) + (max(0, x) > 0) + (x == 0)", 5, 5 + 1},
    {RELAY "y' = if(3*(x > 0) > 1 + y, 1, 0)", 5, 1},
    /* Events end on 0 exactly here, where sign is 0 too. */
    {"x' = -sign(x); y' = x > 0; x(0) = 1.5; y(0) = 0", 3, 1.5 + 0.75},
    /* Sides of very different strength, and far from t = 0. */
    {"x' = if(x > 1, -1e9, 1); y' = 1e9*(x > 1); x(0) = 0; y(0) = 0", 3, 2e9 / (1e9 + 1)},
    {"x' = if(x > 1, -1, 1); x(1e9) = 0", 1e9 + 3, 1},
    /* Whole numbers: x passes 1 and 2, and stays at 3 from t = 46/15 on. */
    {"x' = 2.5 - floor(x); y' = floor(x)^2; x(0) = 0; y(0) = 0", 10, 26.0 / 3 + 6.5 * 104 / 15},
    {"x' = 2.5 - ceil(x); x(0) = 9", 10, 2},
    {"x' = 2.25 - round(x); x(0) = -3", 10, 2.5},
    {"x' = mod(x, 2) - 1; x(0) = 3.5", 10, 4},
    /* Dry friction: it sticks until t = 2; and each swing loses 2, until the spring is too weak. */
    {"v' = t/2 - sign(v); x' = v; v(0) = 0; x(0) = 0", 4, 8.0 / 12},
    {"v' = -t/2 - sign(v); x' = v; v(0) = 0; x(0) = 0", 4, -8.0 / 12},
    {"v' = -x - sign(v); x' = v; v(0) = 0; x(0) = 6.5", 20, -0.5},
    /* A circle, a surface that moves, and a line on which x' = -x: cos 100, 2 sin 50, e^-2. */
    {"y' = x - s*y; x' = -y - s*x; s = sign(x^2 + y^2 - 1); y(0) = 0; x(0) = 2", 100,
     0.86231887228768389},
    {"x' = if(x > 2*sin(t), -3, 3); x(0) = 1", 50, -0.52474970740785753},
    {"v' = -2*sign(x + v); x' = v; v(0) = -1; x(0) = 1", 2, 0.1353352832366127},
    /* A surface outruns the state at t = 1, where x = 1. */
    {"x' = if(x > t^2, -2, 2); x(0) = 0", 3, 5},
    /* A season ends, a threshold moves, and a dose throws the state off. */
    {"x' = 1 - if(x > 1 and mod(t, 2) < 1, 3, 0); x(0) = 1", 101.5, 1.5},
    {"x' = if(x > if(t < 2, 1, 5), -1, 1); x(0) = 0", 3, 2},
    {RELAY "y' = x; at 2: x = x + 3", 5, -0.5 + 1.5},
    /* An event on the surface happens once on arrival, however it is worded. */
    {RELAY "y' = 0; when x > 0: y = y + t", 5, 1},
    {RELAY "y' = 0; when exp(x) >= 1: y = y + t", 5, 1},
    {"x' = if(x >= sin(t), -2, 2); n' = 0; x(0) = -1; n(0) = 0; when x > sin(t): n = n + 1", 9, 1},
    {"x' = 2*cos(t) - sign(x); n' = 0; x(0) = 1; n(0) = 0; when x > 0: n = n + 1", 20, 3},
    {RELAY "y' = 0; on = x > 0; when on > 0.5: y = y + 1; when on > 0.2: y = y + 10", 5, 10},
    /* One surface after another. */
    {"x' = if(x > 1, t - 3, 1); y' = if(y > 4, -1, 1); x(0) = 0; y(0) = 0", 6, 4},
    /* Delays: y sums x, which is 1/2 - t, then 0 until t = 2, then (t - 2)^2 / 4. */
    {"x' = if(t < 1, 0, t/2) - sign(x); y' = x(t - 1); x(0) = 0.5; y(0) = 0", 5, 0.625 + 8.0 / 12},
    {"u' = 0.5; x' = u(t - 1) - sign(x); u(0) = 0; x(0) = 0", 5, 1},
};

START_TEST(slides_are_followed)
{
    size_t row = (size_t)_i / ADAPTIVE_COUNT;
    fdde_model *model = model_from(CASES[row].text);
    size_t last = fdde_model_state_count(model) - 1;
    fdde_model_free(model);
    assert_near(value_at(CASES[row].text, TIGHT(_i, NULL), CASES[row].time, last), CASES[row].value,
                5e-9 * fmax(1, CASES[row].value));
}
END_TEST

START_TEST(an_output_is_the_mean_that_holds_the_state)
{
    assert_relative(value_at(HARVEST, TIGHT(_i, "catch"), 20, 1), 0.5 * 45 * 0.55, 1e-14);
    assert_near(value_at(RELAY "y' = 0; share = x >= 0", TIGHT(_i, "share"), 5, 2), 0.25, 1e-14);
    assert_near(value_at(RELAY "y' = 0; on = x > 0; at 2: x = 1", TIGHT(_i, "on"), 2, 2), 1, 0);
}
END_TEST

START_TEST(a_peak_is_not_that_of_the_far_side)
{
    double values[4];
    settings chosen = {.method = ADAPTIVE_METHODS[_i], .peak = "catch"};
    assert_ok(simulate(HARVEST, chosen, (double[]){0, 20}, 2, values, COUNT(values)));
    assert_relative(values[2], 0.5 * 45 * 0.55, 1e-12);
}
END_TEST

START_TEST(a_curved_surface_is_kept_without_drift)
{
    const char *circle = "x' = -y - s*x; y' = x - s*y; s = sign(r - 1); r = x^2 + y^2;"
                         "x(0) = 2; y(0) = 0";
    settings loose = {.method = ADAPTIVE_METHODS[_i], .rtol = 1e-4, .output = "r"};
    assert_near(value_at(circle, loose, 5000, 2), 1, 1e-3);
}
END_TEST

/* The fast state follows x, and would take an explicit method 10^8 steps. */
START_TEST(a_stiff_model_slides)
{
    const char *text = "x' = if(x > sin(t), -2, 2); y' = 1e8*(x - y); x(0) = 1; y(0) = 0";
    assert_near(value_at(text, (settings){0}, 10, 1), sin(10) - 1e-8 * cos(10), 1e-6);
    ck_assert_uint_lt(steps_to(text, (settings){0}, 10), 1000);
}
END_TEST

static const struct {
    const char *text, *message;
} REFUSED[] = {
    {RELAY "y' = if(y > 2, -1, 1)", "at t = 2 the state would slide along two switching surfaces"},
    {"x' = (t - 2)*sign(x); x(0) = 1", "at t = 2 both sides of a switch let go"},
    {RELAY "y' = x(t - 1) > 0", "at t = 1 the state starts to slide along a switch that is also"},
    {"x' = if(2*x + x(t - 1) > 0, -1, 1); x(0) = 0.5", "at t = 0.75 a condition switches back"},
    {"x' = v; v' = -sign(x) - sign(v)/2; x(0) = 0.1; v(0) = 0", "spirals"},
};

START_TEST(what_has_no_unique_solution_is_refused_by_name)
{
    size_t row = (size_t)_i / ADAPTIVE_COUNT;
    assert_fails(simulate_to(REFUSED[row].text, TIGHT(_i, NULL), 3), FDDE_ERROR_STEP_SIZE,
                 REFUSED[row].message);
}
END_TEST

START_TEST(a_fixed_step_zigzags_along_the_surface)
{
    settings fixed = {.method = FDDE_METHOD_RK4, .step = 0.01};
    assert_near(value_at("y' = if(y > 0, -1, 1); y(0) = 1.5", fixed, 3, 0), 0, 0.01);
}
END_TEST

enum {
    MEMBERS = 150
};

static void solve_thresholds(const double *thresholds, size_t count, size_t threads, double *x)
{
    fdde_model *model = model_from(HARVEST);
    fdde_options *options = options_from((settings){0});
    fdde_ensemble *ensemble = NULL;
    assert_ok(fdde_options_set_threads(options, threads));
    assert_ok(fdde_ensemble_new(model, count, &ensemble));
    assert_ok(fdde_ensemble_set_values(ensemble, "h", thresholds, count));
    assert_ok(fdde_ensemble_simulate(ensemble, &(double){200}, 1, options, x, count));
    fdde_ensemble_free(ensemble);
    fdde_options_free(options);
    fdde_model_free(model);
}

/* Below 40 the harvest cannot hold the stock, and above 100 it never starts. */
START_TEST(members_that_slide_and_others_share_an_ensemble)
{
    double thresholds[MEMBERS], x[MEMBERS], again[MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++)
        thresholds[i] = 10.5 + (double)(i * 37 % MEMBERS);
    solve_thresholds(thresholds, MEMBERS, 1, x);
    solve_thresholds(thresholds, MEMBERS, 3, again);
    for (size_t i = 0; i < MEMBERS; i++) {
        double alone = NAN;
        solve_thresholds(&thresholds[i], 1, 1, &alone);
        assert_relative(x[i], fmin(fmax(thresholds[i], 40), 100), 1e-6);
        ck_assert(x[i] == again[i] && x[i] == alone);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, slides_are_followed, 0, COUNT(CASES) * ADAPTIVE_COUNT);
    tcase_add_loop_test(tests, an_output_is_the_mean_that_holds_the_state, 0, ADAPTIVE_COUNT);
    tcase_add_loop_test(tests, a_curved_surface_is_kept_without_drift, 0, ADAPTIVE_COUNT);
    tcase_add_loop_test(tests, a_peak_is_not_that_of_the_far_side, 0, ADAPTIVE_COUNT);
    tcase_add_test(tests, a_stiff_model_slides);
    tcase_add_loop_test(tests, what_has_no_unique_solution_is_refused_by_name, 0,
                        COUNT(REFUSED) * ADAPTIVE_COUNT);
    tcase_add_test(tests, a_fixed_step_zigzags_along_the_surface);
    tcase_add_test(tests, members_that_slide_and_others_share_an_ensemble);
}
