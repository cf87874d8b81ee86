/* Lyapunov exponents of differential and delay equations. */
#include "analyse/equilibria.h"

#define MACKEY_GLASS "x' = 0.2*x(t-tau)/(1 + x(t-tau)^10) - 0.1*x; x(0) = 1.2; tau = 17"
#define LORENZ "x' = 10*(y-x); y' = x*(r-z) - y; z' = x*y - 8/3*z; x(0)=1; y(0)=1; z(0)=1; r = 28"

/* The roots of x' = -x(t - 1) are the branches of Lambert's W at -1. */
#define W0 (-0.3181315052)
#define W1 (-2.0622777296)

static const struct {
    const char *text;
    size_t count;
    double exponents[3];
} KNOWN[] = {
    {"x' = x*(1 - x); x(0) = 0.5", 1, {-1}},
    {"x' = 0; x(0) = 1", 1, {0}},
    {"x' = -x^3; x(0) = 1", 1, {0}},
    {"x' = -x(t-1); x(0) = 1", 3, {W0, W0, W1}},
    {"x' = 1 - x(t - x); x(0) = 0.9; history x = 0.9 + t/100", 1, {W0}},
    /* The radius of this cycle obeys r' = r (1 - r^2). */
    {"x' = x - y - x*(x^2 + y^2); y' = x + y - y*(x^2 + y^2); x(0) = 2; y(0) = 0", 2, {0, -2}},
    {"x' = x*(1 - x(t-4)); x(0) = 0.5", 1, {0}},
    {"x' = -x*(1 + 2*cos(t)) + sin(t); x(0) = 0", 1, {-1}},
    {"x' = -1e6*(x - y); y' = 1 - y; x(0) = 2; y(0) = 0", 1, {-1}},
    {"x' = y; y' = 1000*(1 - x^2)*y - x; x(0) = 2; y(0) = 0", 1, {0}},
    /* Only the jumps at the switches keep this cycle's phase from fading. */
    {"x' = if(x(t-1) > 0, -1, 1) - x; x(0) = 0.3", 1, {0}},
    {"u' = -3*u; v' = u(t-2) - 5*v; u(0) = 1; v(0) = 0", 2, {-3, -5}},
    /* The roots are -0.1 and those of exp(-s) = 2. */
    {"x' = -0.1*x + 0.5*x'(t-1) + 0.05*x(t-1); x(0) = 1", 1, {-0.1}},
    /* The root -1 solves s = -e + (1 - exp(-s))/s. */
    {"x' = -exp(1)*x + integral(s in 0..1: x(t-s)); x(0) = 1", 1, {-1}},
    {"x' = if(x > 0, -1, 1); y' = -2*y; x(0) = 1; y(0) = 1", 2, {-2, -INFINITY}},
    /* Halving in each unit of time takes log 2 more. */
    {"x' = 1 - x; x(0) = 0; at 1 every 1: x = x/2", 1, {-1 - M_LN2}},
    /* Neurons that fire and reset keep their phase. */
    {"x' = 2 - x; x(0) = 0; when x > 1: x = 0", 1, {0}},
    {"x' = 1 - 0.4*x(t-1.7); x(0) = 0; when x > 1: x = 0", 1, {0}},
    /* The invader is absent, and would grow. */
    {"x' = x*(1 - x - y); y' = y*(1.5 - x - y); x(0) = 0.5; y(0) = 0", 2, {0.5, -1}},
};

START_TEST(exponents_match_closed_forms)
{
    fdde_model *model = parsed(KNOWN[_i].text);
    double found[3];
    assert_ok(fdde_map_lyapunov(model, 0, 0, NULL, found, KNOWN[_i].count));
    for (size_t k = 0; k < KNOWN[_i].count; k++) {
        if (isinf(KNOWN[_i].exponents[k]))
            ck_assert(found[k] == -INFINITY);
        else
            assert_near(found[k], KNOWN[_i].exponents[k], 1e-4);
    }
    fdde_model_free(model);
}
END_TEST

START_TEST(the_unit_of_time_does_not_matter)
{
    fdde_model *model = parsed("x' = -r*x(t - 1/r); x(0) = 1e9; r = 1");
    double found[2];
    assert_ok(fdde_map_lyapunov_sweep(model, "r", VALUES(1e-6, 1e6), 0, 0, NULL, found, 2));
    assert_near(found[0] * 1e6, W0, 1e-4);
    assert_near(found[1] / 1e6, W0, 1e-4);
    fdde_model_free(model);
}
END_TEST

START_TEST(mackey_glass_has_its_published_exponents)
{
    fdde_model *model = parsed(MACKEY_GLASS);
    double found[3];
    assert_ok(fdde_map_lyapunov_sweep(model, "tau", VALUES(10, 17, 30), 0, 0, NULL, found, 3));
    assert_near(found[0], 0, 1e-5);
    assert_near(found[1], 0.00515, 1e-4);
    assert_near(found[2], 0.0070, 2e-4);
    fdde_model_free(model);
}
END_TEST

/* The exponents add up to the trace of the Jacobian. */
START_TEST(lorenz_has_its_published_spectrum)
{
    fdde_model *model = parsed(LORENZ);
    double found[3];
    assert_ok(fdde_map_lyapunov(model, 50, 4000, NULL, found, 3));
    assert_near(found[0], 0.9056, 0.01);
    assert_near(found[1], 0, 1e-3);
    assert_near(found[0] + found[1] + found[2], -41.0 / 3, 1e-5);
    fdde_model_free(model);
}
END_TEST

START_TEST(a_given_run_counts_growth_and_jumps_after_its_transient)
{
    fdde_model *growing = parsed("x' = if(t < 20, -1, 0.5)*x; x(0) = 1");
    fdde_model *culled = parsed("x' = -x; x(0) = 1; at 100: x = x/1000");
    fdde_model *reset = parsed("x' = -x; x(0) = 1; at 100: x = 1");
    double found = 0;
    assert_ok(fdde_map_lyapunov(growing, 20, 100, NULL, &found, 1));
    assert_near(found, 0.5, 1e-3);
    /* The first mean and the last are 30/33 of the run apart. */
    assert_ok(fdde_map_lyapunov(culled, 0, 330, NULL, &found, 1));
    assert_near(found, -1 - log(1000) / 300, 1e-6);
    assert_ok(fdde_map_lyapunov(reset, 0, 320, NULL, &found, 1));
    ck_assert(found == -INFINITY);
    fdde_model_free(growing);
    fdde_model_free(culled);
    fdde_model_free(reset);
}
END_TEST

START_TEST(a_sweep_has_the_same_bits_on_any_threads)
{
    fdde_model *model = parsed(MACKEY_GLASS);
    fdde_options *options = NULL;
    double delays[40], found[2][COUNT(delays)];
    for (size_t i = 0; i < COUNT(delays); i++)
        delays[i] = 1 + (double)i;
    assert_ok(fdde_options_new(&options));
    for (size_t run = 0; run < 2; run++) {
        assert_ok(fdde_options_set_threads(options, 1 + 2 * run));
        assert_fails(fdde_map_lyapunov_sweep(model, "tau", delays, COUNT(delays), 500, 2000,
                                             options, found[run], COUNT(delays)),
                     FDDE_ERROR_NOT_CONVERGED, "of 40 values, first for tau = ");
    }
    for (size_t i = 0; i < COUNT(delays); i++)
        ck_assert(found[0][i] == found[1][i]);
    fdde_options_free(options);
    fdde_model_free(model);
}
END_TEST

START_TEST(doubts_and_bad_requests_are_named)
{
    fdde_model *chaos = parsed(MACKEY_GLASS), *noisy = parsed("x' = -x; x(0) = 1; noise x = 0.1");
    fdde_model *changing = parsed("x' = if(t < 500, -1, -0.1)*x; x(0) = 1");
    fdde_model *escaping = parsed("x' = x^2 - a; x(0) = 0; a = -1");
    double found[101];
    assert_fails(fdde_map_lyapunov(chaos, 500, 1000, NULL, found, 1), FDDE_ERROR_NOT_CONVERGED,
                 "has not settled");
    assert_fails(fdde_map_lyapunov(changing, 0, 1000, NULL, found, 1), FDDE_ERROR_NOT_CONVERGED,
                 "longer transient");
    assert_fails(fdde_map_lyapunov(chaos, 0, 0, NULL, found, 101), FDDE_ERROR_ARGUMENT, "1 to 100");
    assert_fails(fdde_map_lyapunov(noisy, 0, 0, NULL, found, 1), FDDE_ERROR_UNSUPPORTED,
                 "'x' has noise");
    assert_fails(fdde_map_lyapunov(escaping, 0, 0, NULL, found, 1), FDDE_ERROR_BLOW_UP, "blows up");
    assert_ok(fdde_map_lyapunov_sweep(escaping, "a", VALUES(-1, 4), 0, 0, NULL, found, 2));
    ck_assert(isnan(found[0]));
    assert_near(found[1], -4, 1e-6);
    fdde_model_free(chaos);
    fdde_model_free(noisy);
    fdde_model_free(changing);
    fdde_model_free(escaping);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, exponents_match_closed_forms, 0, COUNT(KNOWN));
    tcase_add_test(tests, the_unit_of_time_does_not_matter);
    tcase_add_test(tests, mackey_glass_has_its_published_exponents);
    tcase_add_test(tests, lorenz_has_its_published_spectrum);
    tcase_add_test(tests, a_given_run_counts_growth_and_jumps_after_its_transient);
    tcase_add_test(tests, a_sweep_has_the_same_bits_on_any_threads);
    tcase_add_test(tests, doubts_and_bad_requests_are_named);
}
