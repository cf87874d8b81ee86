#include "analyse/equilibria.h"

START_TEST(brazil_rests_at_its_capacity_in_text_and_callback)
{
    fdde_model *model = _i ? brazil_by_callback("tau = 1") : parsed(BRAZIL "tau = 1");
    fdde_equilibrium *equilibrium = found_in(model, VALUES(2e8));
    double delay = 0, matrix = 0;
    assert_relative(state_of(equilibrium, 0), 227957958, 1e-12);
    ck_assert_uint_eq(fdde_equilibrium_matrix_count(equilibrium), 2);
    assert_ok(fdde_equilibrium_matrix(equilibrium, 1, &delay, &matrix, 1));
    assert_near(delay, 1, 0);
    assert_relative(matrix, -0.0405, 1e-9);
    assert_near(creal(root_of(equilibrium, 0)), -0.04224768940, 1e-10);
    ck_assert_int_eq(verdict_of(equilibrium), FDDE_VERDICT_STABLE);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

#define PLANE "x(0) = 0.1; y(0) = 0.1;"
#define MAP_PLANE "x[0] = 0.1; y[0] = 0.1;"
#define IS(verdict, portrait) FDDE_VERDICT_##verdict, FDDE_PORTRAIT_##portrait

static const struct {
    const char *text;
    fdde_verdict verdict;
    fdde_portrait portrait;
} CLASSES[] = {
    {PLANE "x' = -x; y' = x - 2*y", IS(STABLE, NODE)},
    {PLANE "x' = y; y' = -0.09*x - 0.6*y", IS(STABLE, NODE)},
    {PLANE "x' = y; y' = -x + 1e-12*y", IS(UNSTABLE, FOCUS)},
    {PLANE "x' = y; y' = x", IS(UNSTABLE, SADDLE)},
    {PLANE "x' = -1e10*x + y; y' = -1e-9*y", IS(STABLE, NODE)},
    {"x' = 0.7*x - 0.3*x*y; y' = 1e-8*x*y - 1.3*y; x(0) = 1e8; y(0) = 2", IS(MARGINAL, CENTRE)},
    {"x' = -x^3; x(0) = 1", IS(MARGINAL, DEGENERATE)},
    {"x' = x^2 - 0.6*x + 0.09; x(0) = -1", IS(MARGINAL, DEGENERATE)},
    {"x' = -(x - 0.7)^3; x(0) = 2", IS(MARGINAL, DEGENERATE)},
    {"x' = -abs(x); x(0) = 1", IS(MARGINAL, DEGENERATE)},
    {"x' = -x - 0.1*abs(x); x(0) = 1", IS(STABLE, NODE)},
    {"x' = sign(x) - x; x(0) = 0", IS(MARGINAL, DEGENERATE)},
    {"x' = 2*(x > 1) + 1 - x; x(0) = 1", IS(MARGINAL, DEGENERATE)},
    {"x' = if(x > 1, 1.1, 1) * (1 - x); x(0) = 1", IS(STABLE, NODE)},
    {"x' = 1 - exp(x); x(0) = 3", IS(STABLE, NODE)},
    {"x' = x * (1 - x^0.01); x(0) = 0", IS(UNSTABLE, NODE)},
    {"x' = -x(t - pi/2); x(0) = 1", IS(MARGINAL, CENTRE)},
    {"x' = -x + x(t - 3); x(0) = 1", IS(MARGINAL, DEGENERATE)},
    {"x' = -x(t - 1.6); x(0) = 1", IS(UNSTABLE, FOCUS)},
    {SIR "beta = 0.1; gamma = 0.3", IS(MARGINAL, DEGENERATE)},
    {SIR "beta = 0.3; gamma = 0.1", IS(UNSTABLE, DEGENERATE)},
    {"x[n+1] = 3*x[n]*(1 - x[n]); x[0] = 0.7", IS(MARGINAL, DEGENERATE)},
    {MAP_PLANE "x[n+1] = 0.6*x[n] - 0.8*y[n]; y[n+1] = 0.8*x[n] + 0.6*y[n]", IS(MARGINAL, CENTRE)},
    {MAP_PLANE "x[n+1] = 2*x[n]; y[n+1] = y[n]/2", IS(UNSTABLE, SADDLE)},
};

START_TEST(equilibria_are_classified)
{
    fdde_equilibrium *equilibrium = equilibrium_of(CLASSES[_i].text);
    fdde_verdict verdict = FDDE_VERDICT_STABLE;
    fdde_portrait portrait = FDDE_PORTRAIT_NODE;
    assert_ok(fdde_equilibrium_classify(equilibrium, &verdict, &portrait));
    ck_assert_int_eq(verdict, CLASSES[_i].verdict);
    ck_assert_int_eq(portrait, CLASSES[_i].portrait);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

START_TEST(conserved_totals_are_kept)
{
    fdde_equilibrium *cured =
        found_in(parsed(SIR "beta = 2e-9; gamma = 0.1"), VALUES(2e7, 1000, 1.8e8));
    assert_near(state_of(cured, 1), 0, 0);
    assert_relative(state_of(cured, 0) + state_of(cured, 2), 2e8 + 1000, 1e-13);
    fdde_equilibrium *endemic =
        equilibrium_of("S' = 0.1*I - 0.0004*S*I; I' = 0.0004*S*I - 0.1*I; S(0) = 400; I(0) = 600");
    assert_relative(state_of(endemic, 0), 250, 1e-13);
    assert_relative(state_of(endemic, 1), 750, 1e-13);
    ck_assert_int_eq(verdict_of(endemic), FDDE_VERDICT_MARGINAL);
    assert_near(creal(root_of(endemic, 1)), -0.3, 1e-14);
    fdde_equilibrium_free(cured);
    fdde_equilibrium_free(endemic);
}
END_TEST

START_TEST(poor_guesses_lead_to_a_near_equilibrium)
{
    const struct {
        const char *text;
        double expected;
    } cases[] = {{"x' = sin(x); x(0) = 1.5", 0},
                 {"x' = x^2 - 4; x(0) = 0", 2},
                 {"x' = 2e8 - x; x(0) = 1e-6", 2e8},
                 {"x' = 1e-20 - x; x(0) = 1", 1e-20},
                 {"x' = log(x) + 5; x(0) = 3", exp(-5)},
                 {"x' = atan(x - 1); x(0) = 40", 1},
                 {"x' = x * log(1e9 / x); x(0) = 1000", 1e9}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fdde_equilibrium *equilibrium = equilibrium_of(cases[i].text);
        assert_relative(state_of(equilibrium, 0), cases[i].expected, 1e-13);
        fdde_equilibrium_free(equilibrium);
    }
}
END_TEST

/* Diniz (2024), systems 2.3.8 and 2.3.25. */
START_TEST(hares_and_lynxes_spiral_outward)
{
    fdde_equilibrium *general =
        equilibrium_of("x[n+1] = x[n] + a*x[n] - b*x[n]*y[n]; y[n+1] = y[n] - c*y[n] + d*x[n]*y[n];"
                       "a = 0.3; b = 0.02; c = 0.4; d = 0.01; x[0] = 35; y[0] = 12");
    assert_relative(cabs(root_of(general, 0)), sqrt(1 + 0.3 * 0.4), 1e-14);
    fdde_equilibrium *printed = equilibrium_of(
        "x[n+1] = a*x[n] - b*x[n]*y[n]; y[n+1] = -c*y[n] + d*x[n]*y[n]; x[0] = 30; y[0] = 10;"
        "a = 10*b + 1; b = 1/1600; c = 1 - 32*d; d = 2/(320*b + 64)");
    assert_near(state_of(printed, 0), 32.2, 1e-11);
    assert_near(state_of(printed, 1), 10, 1e-11);
    assert_near(cabs(root_of(printed, 0)), 1.0031298, 5e-8);
    double trace = 0, determinant = 0;
    int is_passed = 1;
    assert_ok(fdde_equilibrium_trace_test(printed, &trace, &determinant, &is_passed));
    assert_near(trace, 2, 1e-13);
    assert_near(sqrt(determinant), 1.0031298, 5e-8);
    ck_assert(!is_passed && verdict_of(printed) == FDDE_VERDICT_UNSTABLE);
    fdde_equilibrium_free(general);
    fdde_equilibrium_free(printed);
}
END_TEST

/* The delayed logistic map has z^2 - z + r - 1 = 0 at 1 - 1/r. */
START_TEST(hidden_states_count_in_the_multipliers)
{
    fdde_equilibrium *equilibrium =
        found_in(parsed("x[n+1] = 1.8*x[n]*(1 - x[n-1]); x[0] = 0.1; x[1] = 0.1"), VALUES(0.5));
    int is_passed = 0;
    assert_near(state_of(equilibrium, 0), 1 - 1 / 1.8, 1e-15);
    ck_assert_uint_eq(fdde_equilibrium_order(equilibrium), 2);
    assert_near(cabs(root_of(equilibrium, 0) - (0.5 + I * sqrt(0.55))), 0, 1e-14);
    assert_ok(fdde_equilibrium_trace_test(equilibrium, NULL, NULL, &is_passed));
    ck_assert(is_passed);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

static size_t in_box(const char *text, size_t period, const double *lows, size_t count,
                     const double *highs, double *points, size_t length)
{
    fdde_model *model = parsed(text);
    size_t found = 0;
    assert_ok(
        fdde_equilibrium_find_all(model, period, lows, highs, count, NULL, points, length, &found));
    fdde_model_free(model);
    return found;
}

START_TEST(boxes_give_every_equilibrium_once)
{
    double x[64];
    ck_assert_uint_eq(in_box(BRAZIL "tau = 1", 1, VALUES(0), (double[]){3e8}, x, 2), 2);
    assert_near(x[0], 0, 0);
    assert_relative(x[1], 227957958, 1e-12);
    ck_assert_uint_eq(
        in_box("x' = x * (x - 20) * (2e8 - x); x(0) = 1", 1, VALUES(0), (double[]){1e9}, x, 3), 3);
    assert_relative(x[1], 20, 1e-13);
    ck_assert_uint_eq(in_box("x' = sin(x); x(0) = 1", 1, VALUES(-1), (double[]){190}, x, 64), 61);
    assert_near(x[60], 60 * M_PI, 1e-12);
    ck_assert_uint_eq(
        in_box("x' = x^2 * (x^2 - 2*x + 1); x(0) = 1", 1, VALUES(-3), (double[]){3}, x, 2), 2);
    ck_assert_uint_eq(in_box("x' = 1 + x^2; x(0) = 1", 1, VALUES(-3), (double[]){3}, NULL, 0), 0);
    ck_assert_uint_eq(in_box(PLANE "x' = x*(3 - x - 2*y); y' = y*(2 - x - y)", 1, VALUES(0, 0),
                             (double[]){3, 3}, x, 8),
                      4);
    const double expected[] = {0, 0, 0, 2, 1, 1, 3, 0};
    for (size_t i = 0; i < COUNT(expected); i++)
        assert_near(x[i], expected[i], 1e-13);
}
END_TEST

/* At r = 4 the cycles of each period are as many as the binary Lyndon words of that length. */
START_TEST(boxes_give_every_cycle_once)
{
    const size_t expected[] = {2, 1, 2, 3, 6, 9, 18, 30};
    for (size_t i = 0; i < COUNT(expected); i++)
        ck_assert_uint_eq(in_box(LOGISTIC_MAP "r = 4", i + 1, VALUES(0), (double[]){1}, NULL, 0),
                          expected[i]);
}
END_TEST

START_TEST(cycles_have_their_multipliers)
{
    const double r = 3.2;
    fdde_model *model = parsed(LOGISTIC_MAP "r = 3.2");
    fdde_equilibrium *cycle = NULL;
    assert_ok(fdde_equilibrium_find_cycle(model, 2, NULL, 0, &cycle));
    ck_assert_uint_eq(fdde_equilibrium_period(cycle), 2);
    assert_near(state_of(cycle, 0) + state_of(cycle, 1), (r + 1) / r, 1e-14);
    assert_near(creal(root_of(cycle, 0)), 4 + 2 * r - r * r, 1e-13);
    fdde_equilibrium_free(cycle);
    assert_fails(fdde_equilibrium_find_cycle(model, 4, VALUES(0.5), &cycle),
                 FDDE_ERROR_NOT_CONVERGED, "only one of period");
    fdde_model_free(model);

    /* Henon's map, as one equation: the two points add up to (1 - b) / a. */
    model = parsed("x[n+1] = 1 - 1.4*x[n]^2 + 0.3*x[n-1]; x[0] = 0; x[1] = 0");
    assert_ok(fdde_equilibrium_find_cycle(model, 2, VALUES(1, -0.5), &cycle));
    assert_near(state_of(cycle, 0) + state_of(cycle, 1), 0.5, 1e-14);
    assert_near(creal(root_of(cycle, 0) * root_of(cycle, 1)), 0.09, 1e-14);
    fdde_equilibrium_free(cycle);
    fdde_model_free(model);
}
END_TEST

static const struct {
    const char *text;
    fdde_status status;
    const char *words;
} REFUSALS[] = {
    {PLANE "x' = -x; y' = sin(t) - y", FDDE_ERROR_UNSUPPORTED, "'y' depends on the time t"},
    {"x' = -x(t/2); x(0) = 1", FDDE_ERROR_UNSUPPORTED, "'x' depends on the time t"},
    {"x' = -x(t - 2 - sin(t)); x(0) = 1", FDDE_ERROR_UNSUPPORTED, "depends on the time t"},
    {"x[n+1] = x[n]/2 + n; x[0] = 1", FDDE_ERROR_UNSUPPORTED, "the index n"},
    {"x' = -x; noise x = 1; x(0) = 1", FDDE_ERROR_UNSUPPORTED, "noise"},
    {"x' = -2 - x(t - x); x(0) = 1", FDDE_ERROR_DELAY, "-2"},
    {"x' = 1 + x^2; x(0) = 1", FDDE_ERROR_NOT_CONVERGED, "at x = 1"},
    {"x' = 1 - tanh(x); x(0) = 1", FDDE_ERROR_NOT_CONVERGED, "no equilibrium"},
    {"x' = 1 - x/(1 + x); x(0) = 1", FDDE_ERROR_NOT_CONVERGED, "no equilibrium"},
    {"x' = exp(-x); x(0) = 1", FDDE_ERROR_NOT_CONVERGED, "no equilibrium"},
    {"x' = if(x < 1, 1, -1); x(0) = 1", FDDE_ERROR_NOT_CONVERGED, "no equilibrium"},
    {"x' = log(x); x(0) = -1", FDDE_ERROR_NOT_FINITE, "at x = -1"},
    {"x' = sqrt(x); x(0) = 0", FDDE_ERROR_NOT_FINITE, "no finite derivative"},
};

START_TEST(models_without_an_answer_are_refused)
{
    fdde_model *model = parsed(REFUSALS[_i].text);
    fdde_equilibrium *equilibrium = NULL;
    assert_fails(fdde_equilibrium_find(model, NULL, 0, &equilibrium), REFUSALS[_i].status,
                 REFUSALS[_i].words);
    ck_assert_ptr_null(equilibrium);
    fdde_model_free(model);
}
END_TEST

static int quadratic(double t, const double *x, const double *parameters, const double *terms,
                     double *result, void *data)
{
    (void)parameters, (void)terms;
    result[0] = x[0] * x[0] - 0.6 * x[0] + 0.09 + *(const double *)data * sin(t) * (x[0] - 0.3);
    return FDDE_CALLBACK_OK;
}

START_TEST(callbacks_show_double_roots_and_forcing)
{
    double forcing = 0;
    fdde_builder *builder = builder_with("");
    assert_ok(fdde_builder_add_state(builder, "x", -1));
    assert_ok(fdde_builder_set_rhs(builder, quadratic, &forcing));
    fdde_model *model = built(builder);
    fdde_equilibrium *equilibrium = NULL;
    assert_ok(fdde_equilibrium_find(model, NULL, 0, &equilibrium));
    ck_assert_int_eq(verdict_of(equilibrium), FDDE_VERDICT_MARGINAL);
    fdde_equilibrium_free(equilibrium);
    forcing = 1;
    assert_fails(fdde_equilibrium_find(model, VALUES(0.3), &equilibrium), FDDE_ERROR_UNSUPPORTED,
                 "depends on the time");
    fdde_model_free(model);
}
END_TEST

START_TEST(bad_arguments_are_named)
{
    fdde_model *model = parsed(SIR "beta = 0.3; gamma = 0.1");
    fdde_equilibrium *equilibrium = NULL;
    const double lows[] = {0, 0, 0}, highs[] = {1, 1, 1};
    size_t count = 0;
    double two[2];
    assert_fails(fdde_equilibrium_find(model, VALUES(1, 0), &equilibrium), FDDE_ERROR_ARGUMENT,
                 "3 states");
    assert_fails(fdde_equilibrium_find(model, VALUES(1, NAN, 0), &equilibrium), FDDE_ERROR_ARGUMENT,
                 "guess[1]");
    assert_fails(fdde_equilibrium_find_cycle(model, 2, NULL, 0, &equilibrium),
                 FDDE_ERROR_UNSUPPORTED, "difference equation");
    assert_fails(fdde_equilibrium_find_all(model, 1, lows, highs, 3, NULL, NULL, 0, &count),
                 FDDE_ERROR_DOMAIN, "not isolated");
    assert_fails(fdde_equilibrium_find_all(model, 1, highs, lows, 3, NULL, NULL, 0, &count),
                 FDDE_ERROR_ARGUMENT, "'S'");
    equilibrium = found_in(model, NULL, 0);
    assert_fails(fdde_equilibrium_states(equilibrium, two, 2), FDDE_ERROR_ARGUMENT, "3 are needed");
    assert_fails(fdde_equilibrium_real_roots(equilibrium, two, 2, &count), FDDE_ERROR_UNSUPPORTED,
                 "one differential equation");
    assert_fails(fdde_equilibrium_trace_test(equilibrium, NULL, NULL, NULL), FDDE_ERROR_UNSUPPORTED,
                 "order is 3");
    fdde_equilibrium_free(equilibrium);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, brazil_rests_at_its_capacity_in_text_and_callback, 0, 2);
    tcase_add_loop_test(tests, equilibria_are_classified, 0, COUNT(CLASSES));
    tcase_add_test(tests, conserved_totals_are_kept);
    tcase_add_test(tests, poor_guesses_lead_to_a_near_equilibrium);
    tcase_add_test(tests, hares_and_lynxes_spiral_outward);
    tcase_add_test(tests, hidden_states_count_in_the_multipliers);
    tcase_add_test(tests, boxes_give_every_equilibrium_once);
    tcase_add_test(tests, boxes_give_every_cycle_once);
    tcase_add_test(tests, cycles_have_their_multipliers);
    tcase_add_loop_test(tests, models_without_an_answer_are_refused, 0, COUNT(REFUSALS));
    tcase_add_test(tests, callbacks_show_double_roots_and_forcing);
    tcase_add_test(tests, bad_arguments_are_named);
}
