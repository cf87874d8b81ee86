#include "analyse/equilibria.h"

START_TEST(a_cobweb_alternates_between_curve_and_diagonal)
{
    fdde_model *model = parsed(LOGISTIC_MAP "r = triangular(2, 2.5, 3)");
    const double expected[] = {0.2, 0.2, 0.2, 0.4, 0.4, 0.4, 0.4, 0.6, 0.6, 0.6};
    double corners[COUNT(expected)], images[2];
    assert_ok(fdde_map_cobweb(model, 2, corners, COUNT(corners)));
    for (size_t i = 0; i < COUNT(expected); i++)
        assert_near(corners[i], expected[i], 1e-15);
    assert_ok(fdde_map_curve(model, 2, VALUES(0.2, 1e200), images, 2));
    assert_near(images[0], 0.6, 1e-15);
    ck_assert(isnan(images[1]));
    assert_fails(fdde_map_cobweb(model, 3, corners, COUNT(corners)), FDDE_ERROR_ARGUMENT, "14");
    fdde_model_free(model);
}
END_TEST

START_TEST(a_diagram_shows_a_point_a_cycle_and_an_escape)
{
    fdde_model *model = parsed(LOGISTIC_MAP "r = 1");
    double points[3][2];
    assert_ok(
        fdde_map_bifurcation(model, "r", VALUES(2.5, 3.2, 4.5), 500, 2, NULL, (double *)points, 6));
    assert_near(points[0][1], 0.6, 1e-14);
    assert_near(points[1][0] + points[1][1], 4.2 / 3.2, 1e-14);
    assert_near(fabs(points[1][0] - points[1][1]), sqrt(4.2 * 0.2) / 3.2, 1e-14);
    ck_assert(isnan(points[2][0]) && isnan(points[2][1]));
    fdde_model_free(model);
}
END_TEST

static int logistic(double n, const double *x, const double *parameters, const double *terms,
                    double *result, void *data)
{
    (void)n, (void)terms, (void)data;
    result[0] = parameters[0] * x[0] * (1 - x[0]);
    return FDDE_CALLBACK_OK;
}

static fdde_model *logistic_by_callback(void)
{
    fdde_builder *builder = builder_with("");
    assert_ok(fdde_builder_set_discrete(builder, 1));
    assert_ok(fdde_builder_add_state(builder, "x", 0.2));
    assert_ok(fdde_builder_add_parameter(builder, "r", 1));
    assert_ok(fdde_builder_set_rhs(builder, logistic, NULL));
    return built(builder);
}

START_TEST(the_logistic_map_has_its_known_exponents)
{
    fdde_model *model = _i ? logistic_by_callback() : parsed(LOGISTIC_MAP "r = 1");
    double exponents[4];
    assert_ok(fdde_map_lyapunov_sweep(model, "r", VALUES(2.5, 3.2, 4, 4.5), 500, 20000, NULL,
                                      exponents, 4));
    assert_near(exponents[0], log(0.5), 1e-9);
    assert_near(exponents[1], log(0.16) / 2, 1e-9);
    assert_near(exponents[2], M_LN2, 1e-3);
    ck_assert(isnan(exponents[3]));
    fdde_model_free(model);
}
END_TEST

/* Henon's exponents add up to log b; the first is 0.419. */
START_TEST(hidden_states_have_exponents_too)
{
    fdde_model *model = parsed("x[n+1] = 1 - 1.4*x[n]^2 + 0.3*x[n-1]; x[0] = 0; x[1] = 0");
    double exponents[2];
    assert_ok(fdde_map_lyapunov(model, 100, 200000, NULL, exponents, 2));
    assert_near(exponents[0], 0.419, 4e-3);
    assert_near(exponents[0] + exponents[1], log(0.3), 1e-10);
    fdde_model_free(model);
}
END_TEST

START_TEST(flat_and_forced_maps_have_exponents)
{
    fdde_model *flat = parsed("x[n+1] = 2*x[n]*(1 - x[n]); x[0] = 0.5");
    fdde_model *forced = parsed("x[n+1] = if(n < 4, 3, 0.5) * x[n]; x[0] = 1");
    double exponent = 0, corners[6];
    assert_ok(fdde_map_lyapunov(flat, 5, 5, NULL, &exponent, 1));
    ck_assert(exponent == -INFINITY);
    assert_ok(fdde_map_lyapunov(forced, 2, 4, NULL, &exponent, 1));
    assert_near(exponent, log(1.5) / 2, 1e-15);
    assert_fails(fdde_map_cobweb(forced, 1, corners, 6), FDDE_ERROR_UNSUPPORTED, "index n");
    fdde_model_free(flat);
    fdde_model_free(forced);
}
END_TEST

START_TEST(bad_requests_are_named)
{
    fdde_model *flow = parsed("x' = -x; x(0) = 1"), *map = parsed(LOGISTIC_MAP "r = 5.5");
    double values[2];
    assert_fails(fdde_map_curve(flow, 1, VALUES(1), values, 1), FDDE_ERROR_UNSUPPORTED,
                 "difference equation");
    assert_fails(fdde_map_lyapunov(map, 0, 9, NULL, values, 2), FDDE_ERROR_ARGUMENT, "1 exponents");
    assert_fails(fdde_map_lyapunov(map, 0, 0, NULL, values, 1), FDDE_ERROR_ARGUMENT, "steps");
    assert_fails(fdde_map_lyapunov(map, SIZE_MAX, 9, NULL, values, 1), FDDE_ERROR_STEP_LIMIT,
                 "step limit");
    assert_fails(fdde_map_lyapunov(map, 0, 9999, NULL, values, 1), FDDE_ERROR_NOT_FINITE, "at n =");
    assert_fails(fdde_map_bifurcation(map, "r", VALUES(1, 2), 0, 2, NULL, values, 2),
                 FDDE_ERROR_ARGUMENT, "4 are needed");
    fdde_model_free(flow);
    fdde_model_free(map);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_cobweb_alternates_between_curve_and_diagonal);
    tcase_add_test(tests, a_diagram_shows_a_point_a_cycle_and_an_escape);
    tcase_add_loop_test(tests, the_logistic_map_has_its_known_exponents, 0, 2);
    tcase_add_test(tests, hidden_states_have_exponents_too);
    tcase_add_test(tests, flat_and_forced_maps_have_exponents);
    tcase_add_test(tests, bad_requests_are_named);
}
