#include "analyse/equilibria.h"

typedef struct criticals {
    double values[16], frequencies[16];
    fdde_crossing crossings[16];
    size_t count;
} criticals;

/* Frees the equilibrium. */
static criticals along(fdde_equilibrium *equilibrium, const char *name, double low, double high)
{
    criticals found = {.count = 0};
    assert_ok(fdde_equilibrium_critical_values(equilibrium, name, low, high, NULL, found.values,
                                               found.frequencies, found.crossings,
                                               COUNT(found.values), &found.count));
    fdde_equilibrium_free(equilibrium);
    return found;
}

START_TEST(brazil_first_oscillates_and_then_loses_stability)
{
    fdde_model *model = _i ? brazil_by_callback("tau = 1") : parsed(BRAZIL "tau = 1");
    fdde_equilibrium *equilibrium = found_in(model, VALUES(2e8));
    double end = 0;
    size_t count = 0;
    assert_ok(
        fdde_equilibrium_oscillation_values(equilibrium, "tau", 0, 100, NULL, &end, 1, &count));
    ck_assert_uint_eq(count, 1);
    assert_near(end, 9.083443, 5e-7);
    criticals found = along(equilibrium, "tau", 0, 100);
    ck_assert(found.count == 1 && found.crossings[0] == FDDE_CROSSING_DESTABILISES);
    assert_near(found.values[0], 38.785094, 5e-7);
    assert_relative(found.values[0], M_PI / (2 * 0.0405), _i ? 1e-9 : 1e-12);
    assert_relative(found.frequencies[0], 0.0405, 1e-9);
}
END_TEST

/* DDE-BIFTOOL's published value. */
START_TEST(two_neurons_have_the_published_hopf_point)
{
    criticals found = along(equilibrium_of("x' = -0.5*x - tanh(x(t-1.5)) + tanh(y(t-0.2));"
                                           "y' = -0.5*y - tanh(y(t-1.5)) + a*tanh(x(t-0.2));"
                                           "a = 2.34; x(0) = 0; y(0) = 0"),
                            "a", 0, 3);
    ck_assert_uint_eq(found.count, 1);
    assert_near(found.values[0], 0.807123225, 5e-10);
    assert_near(found.frequencies[0], 0.781965162, 5e-10);
}
END_TEST

/* x'' + c x' + x = -k x(t - tau) crosses where (1 - w^2)^2 + c^2 w^2 = k^2. */
START_TEST(stability_switches_back_and_forth_with_the_delay)
{
    const double c = 0.1, k = 0.11, middle = 1 - c * c / 2;
    criticals found = along(equilibrium_of("x' = y; y' = -0.1*y - x - 0.11*x(t - tau); tau = 0;"
                                           "x(0) = 0; y(0) = 0"),
                            "tau", 0, 25);
    ck_assert_uint_eq(found.count, 8);
    for (size_t i = 0; i < found.count; i++) {
        double w = sqrt(middle + (i % 2 ? -1 : 1) * sqrt(middle * middle - 1 + k * k));
        assert_near(found.values[i], (atan2(c * w, w * w - 1) + M_PI * (double)(i - i % 2)) / w,
                    1e-10);
        assert_near(found.frequencies[i], w, 1e-12);
        ck_assert_int_eq(found.crossings[i],
                         i % 2 ? FDDE_CROSSING_STABILISES : FDDE_CROSSING_DESTABILISES);
    }
}
END_TEST

START_TEST(a_narrow_window_behind_a_slow_root_is_found)
{
    criticals found = along(
        equilibrium_of("x' = -1e-9*x; y' = (1e-10 - (a - 3.7)^2)*y; a = 1; x(0) = 0; y(0) = 0"),
        "a", 0, 10);
    ck_assert_uint_eq(found.count, 2);
    assert_near(found.values[0], 3.7 - 1e-5, 1e-12);
    assert_near(found.values[1], 3.7 + 1e-5, 1e-12);
}
END_TEST

/* x' = a + x - x^3 has a second stable branch, to which Newton's method alone would leap. */
START_TEST(a_branch_ends_at_its_fold)
{
    criticals found = along(equilibrium_of("x' = a + x - x^3; a = 0; x(0) = -1"), "a", -2, 2);
    ck_assert(found.count == 1 && found.crossings[0] == FDDE_CROSSING_VANISHES);
    assert_near(found.values[0], 2 / sqrt(27), 1e-11);
    found = along(equilibrium_of("x' = a + x - x^3; a = 0; x(0) = 0"), "a", -2, 2);
    ck_assert(found.count == 2 && found.crossings[0] == FDDE_CROSSING_APPEARS);
    assert_near(found.values[0], -2 / sqrt(27), 1e-11);
    found = along(equilibrium_of("x' = a*x - x^3; a = 1; x(0) = 1"), "a", -1, 2);
    ck_assert(found.count == 1 && found.crossings[0] == FDDE_CROSSING_APPEARS);
    assert_near(found.values[0], 0, 1e-11);
}
END_TEST

START_TEST(a_branch_passes_a_vertical_tangent)
{
    criticals found =
        along(equilibrium_of("x' = a - x^3; y' = (-2 - x)*y; a = 1; x(0) = 1; y(0) = 0"), "a",
              -27 - _i, 2);
    ck_assert(found.count == 1 && found.crossings[0] == FDDE_CROSSING_STABILISES);
    assert_near(found.values[0], -8, 1e-12);
}
END_TEST

START_TEST(a_high_peak_is_no_pole)
{
    fdde_equilibrium *equilibrium = equilibrium_of("x' = 1/(1e-6 + a^2) - x; x(0) = 1; a = 0.8");
    ck_assert_uint_eq(along(equilibrium, "a", -2.4 - _i, 2).count, 0);
}
END_TEST

START_TEST(a_branch_passes_through_another)
{
    criticals found = along(equilibrium_of(LOGISTIC_MAP "r = 1.3"), "r", 0.5, 4);
    ck_assert(found.count == 2 && found.crossings[0] == FDDE_CROSSING_STABILISES);
    assert_near(found.values[0], 1, 1e-6);
    assert_near(found.values[1], 3, 1e-13);
    assert_near(found.frequencies[1], M_PI, 0);
}
END_TEST

START_TEST(a_cycle_doubles_its_period)
{
    fdde_model *model = parsed(LOGISTIC_MAP "r = 3.2");
    fdde_equilibrium *cycle = NULL;
    assert_ok(fdde_equilibrium_find_cycle(model, 2, NULL, 0, &cycle));
    criticals found = along(cycle, "r", 2.5, 4);
    ck_assert(found.count == 2 && found.crossings[0] == FDDE_CROSSING_APPEARS);
    assert_near(found.values[0], 3, 1e-7);
    assert_near(found.values[1], 1 + sqrt(6), 1e-12);
    fdde_model_free(model);
}
END_TEST

START_TEST(an_epidemic_threshold_shows_beside_conserved_totals)
{
    criticals found = along(equilibrium_of(SIR "beta = 0.3; gamma = 0.1"), "beta", 0, 1);
    ck_assert_uint_eq(found.count, 1);
    assert_near(found.values[0], 0.1, 1e-13);
}
END_TEST

static int epidemic(double t, const double *x, const double *parameters, const double *terms,
                    double *result, void *data)
{
    (void)t, (void)terms, (void)data;
    double infections = parameters[0] * x[0] * x[1] / (x[0] + x[1] + x[2]);
    result[0] = -infections;
    result[1] = infections - 0.1 * x[1];
    result[2] = 0.1 * x[1];
    return FDDE_CALLBACK_OK;
}

static int harvest(double t, const double *x, const double *parameters, const double *terms,
                   double *result, void *data)
{
    (void)t, (void)terms, (void)data;
    result[0] = x[0] * (1 - x[0] / 2e8) - parameters[0];
    return FDDE_CALLBACK_OK;
}

static int harvest_jacobian(double t, const double *x, const double *parameters,
                            const double *terms, double *jacobian, void *data)
{
    (void)t, (void)parameters, (void)terms, (void)data;
    jacobian[0] = 1 - x[0] / 1e8;
    return FDDE_CALLBACK_OK;
}

START_TEST(callbacks_have_thresholds_and_folds_too)
{
    fdde_builder *builder = builder_with("");
    assert_ok(fdde_builder_add_state(builder, "S", 1.5e8));
    assert_ok(fdde_builder_add_parameter(builder, "p", 0.3));
    assert_ok(fdde_builder_set_rhs(builder, _i ? harvest : epidemic, NULL));
    assert_ok(fdde_builder_set_jacobian(builder, _i == 2 ? harvest_jacobian : NULL, NULL));
    if (_i == 0) {
        assert_ok(fdde_builder_add_state(builder, "I", 0));
        assert_ok(fdde_builder_add_state(builder, "R", 0.5e8));
    }
    criticals found = along(found_in(built(builder), NULL, 0), "p", 0, _i ? 1e8 : 1);
    ck_assert_uint_eq(found.count, 1);
    assert_relative(found.values[0], _i ? 5e7 : 0.1 / 0.75, 1e-7);
}
END_TEST

START_TEST(what_cannot_be_followed_is_an_error)
{
    fdde_equilibrium *equilibrium =
        equilibrium_of("x' = 1 - a*x(t - tau); a = 1; tau = 0.1; x(0) = 1");
    size_t count = 0;
    assert_fails(
        fdde_equilibrium_oscillation_values(equilibrium, "a", -1, 2, NULL, NULL, 0, &count),
        FDDE_ERROR_BLOW_UP, "without bound");
    assert_fails(
        fdde_equilibrium_oscillation_values(equilibrium, "tau", -1, 2, NULL, NULL, 0, &count),
        FDDE_ERROR_DELAY, "tau = -1");
    assert_fails(fdde_equilibrium_oscillation_values(equilibrium, "b", 1, 2, NULL, NULL, 0, &count),
                 FDDE_ERROR_NAME, "b");
    assert_fails(fdde_equilibrium_oscillation_values(equilibrium, "a", 2, 1, NULL, NULL, 0, &count),
                 FDDE_ERROR_ARGUMENT, "from 2 to 1");
    fdde_equilibrium_free(equilibrium);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, brazil_first_oscillates_and_then_loses_stability, 0, 2);
    tcase_add_test(tests, two_neurons_have_the_published_hopf_point);
    tcase_add_test(tests, stability_switches_back_and_forth_with_the_delay);
    tcase_add_test(tests, a_narrow_window_behind_a_slow_root_is_found);
    tcase_add_test(tests, a_branch_ends_at_its_fold);
    tcase_add_loop_test(tests, a_branch_passes_a_vertical_tangent, 0, 10);
    tcase_add_loop_test(tests, a_high_peak_is_no_pole, 0, 5);
    tcase_add_test(tests, a_branch_passes_through_another);
    tcase_add_test(tests, a_cycle_doubles_its_period);
    tcase_add_test(tests, an_epidemic_threshold_shows_beside_conserved_totals);
    tcase_add_loop_test(tests, callbacks_have_thresholds_and_folds_too, 0, 3);
    tcase_add_test(tests, what_cannot_be_followed_is_an_error);
}
