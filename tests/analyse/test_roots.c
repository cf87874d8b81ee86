#include "analyse/equilibria.h"

static fdde_equilibrium *with_delay(const char *text, double delay)
{
    fdde_model *model = parsed(text);
    set(&model, "tau", delay);
    return found_in(model, NULL, 0);
}

START_TEST(brazil_has_two_real_roots_for_each_delay)
{
    const double table[][3] = {{0.032, -0.04055259027, -275.8186532},
                               {1, -0.04224768940, -4.768481140},
                               {3.2, -0.04708608079, -1.002931371},
                               {6.4, -0.05912957803, -0.3257584805}};
    fdde_equilibrium *equilibrium = with_delay(BRAZIL "tau = 1", table[_i][0]);
    double roots[2];
    size_t count = 0;
    assert_ok(fdde_equilibrium_real_roots(equilibrium, roots, 2, &count));
    ck_assert_uint_eq(count, 2);
    for (size_t k = 0; k < 2; k++) {
        assert_relative(roots[k], table[_i][1 + k], 5e-10);
        assert_near(cabs(root_of(equilibrium, k) / roots[k] - 1), 0, 1e-12);
    }
    fdde_equilibrium_free(equilibrium);
}
END_TEST

START_TEST(real_roots_merge_and_end)
{
    const double delays[] = {0, 1e-12, 1 / M_E, 1 / M_E + 1e-9};
    const size_t counts[] = {1, 2, 2, 0};
    fdde_equilibrium *equilibrium = with_delay("y' = -y(t - tau); y(0) = 1; tau = 1", delays[_i]);
    double roots[2];
    size_t count = 0;
    assert_ok(fdde_equilibrium_real_roots(equilibrium, roots, 2, &count));
    ck_assert_uint_eq(count, counts[_i]);
    for (size_t k = 0; k < count; k++) {
        assert_relative(roots[k], -exp(-roots[k] * delays[_i]), 1e-12);
        assert_near(cabs(root_of(equilibrium, k) / roots[k] - 1), 0, 1e-7);
    }
    fdde_equilibrium_free(equilibrium);
}
END_TEST

START_TEST(the_unit_delay_has_its_known_pair)
{
    fdde_equilibrium *equilibrium = equilibrium_of("y' = -y(t - 1); y(0) = 1");
    assert_near(cabs(root_of(equilibrium, 0) - (-0.3181315052 + 1.3372357014 * I)), 0, 1e-10);
    assert_near(cabs(root_of(equilibrium, 1) - (-0.3181315052 - 1.3372357014 * I)), 0, 1e-10);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

/* Branch k of Lambert's W(exp(logarithm)), from w + log w = logarithm + 2 pi i k. */
static double complex lambert(double complex logarithm, int k)
{
    double complex target = logarithm + 2 * M_PI * I * k, w = target;
    for (int i = 0; i < 100; i++)
        w -= (w + clog(w) - target) / (1 + 1 / w);
    return w;
}

START_TEST(scalar_roots_are_lamberts_in_order)
{
    uint64_t seed = 5;
    for (int round = 0; round < 40; round++) {
        double tau = exp(random_between(&seed, -4, 4)), b = -exp(random_between(&seed, 0, 5)) / tau;
        double a = -exp(random_between(&seed, -3, 7)) / tau, real[12], imaginary[12];
        char text[200];
        (void)snprintf(text, sizeof text, "x' = %.17g*x + %.17g*x(t - %.17g); x(0) = 0", a, b, tau);
        fdde_equilibrium *equilibrium = equilibrium_of(text);
        size_t count = 0;
        assert_ok(fdde_equilibrium_roots(equilibrium, real, imaginary, COUNT(real), &count));
        ck_assert_uint_eq(count, 12);
        for (size_t k = 0; k < 6; k++) {
            double complex root = a + lambert(log(-b * tau) - a * tau + I * M_PI, (int)k) / tau;
            assert_near(cabs((real[2 * k] + I * imaginary[2 * k]) / root - 1), 0, 1e-11);
        }
        fdde_equilibrium_free(equilibrium);
    }
}
END_TEST

/* A rotation at w with the feedback b z(t - tau) has the roots iw + W(b tau exp(-iw tau)) / tau. */
START_TEST(a_fast_rightmost_root_is_not_missed)
{
    const double speeds[] = {40, 700, 20000}, w = speeds[_i];
    fdde_model *model = parsed("x' = -w*y - 0.8*x(t - 3); y' = w*x - 0.8*y(t - 3); w = 1;"
                               "x(0) = 0; y(0) = 0");
    set(&model, "w", w);
    fdde_equilibrium *equilibrium = found_in(model, NULL, 0);
    double complex logarithm = log(2.4) + I * remainder(M_PI - 3 * w, 2 * M_PI);
    assert_near(cabs(root_of(equilibrium, 0) - (I * w + lambert(logarithm, 0) / 3)), 0, 1e-10);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

/* All-to-all coupling of three cells has one mode with gain 2c, and two with gain -c. */
START_TEST(symmetry_and_cascades_repeat_roots)
{
    fdde_equilibrium *cells =
        equilibrium_of("x' = -x - 2*(y(t-1) + 1e-8*z(t-1)); y' = -y - 2*(x(t-1) + 1e-8*z(t-1));"
                       "z' = -z - 2e8*(x(t-1) + y(t-1)); x(0) = 0; y(0) = 0; z(0) = 0");
    double complex together = lambert(log(4) + 1 + I * M_PI, 0) - 1;
    double complex apart = lambert(log(2) + 1, 0) - 1;
    assert_near(cabs(root_of(cells, 0) - together), 0, 1e-12);
    assert_near(cabs(root_of(cells, 2) - apart), 0, 1e-12);
    assert_near(cabs(root_of(cells, 3) - apart), 0, 1e-12);
    ck_assert(creal(root_of(cells, 4)) < 0);
    fdde_equilibrium_free(cells);

    fdde_equilibrium *cascade = equilibrium_of("x' = -x; y' = x(t - 5) - y; x(0) = 0; y(0) = 0");
    double real[10], imaginary[10];
    size_t count = 0;
    assert_ok(fdde_equilibrium_roots(cascade, real, imaginary, COUNT(real), &count));
    ck_assert(count == 2 && real[0] == -1 && real[1] == -1);
    fdde_equilibrium_free(cascade);
}
END_TEST

static fdde_equilibrium *ring_of(int states)
{
    char text[8000], *end = text;
    for (int i = 0; i < states; i++)
        end += sprintf(end, "x%d' = 0.9*x%d(t - 30) - x%d; x%d(0) = 0;", i, (i + 1) % states, i, i);
    return equilibrium_of(text);
}

/* Each mode has z + 1 = 0.9 w exp(-30 z), where w is an nth root of 1. */
START_TEST(a_ring_has_a_root_for_each_mode)
{
    const int n = _i ? 100 : 40;
    fdde_equilibrium *ring = ring_of(n);
    double real[10], imaginary[10];
    size_t count = 0;
    assert_ok(fdde_equilibrium_roots(ring, real, imaginary, COUNT(real), &count));
    ck_assert_uint_eq(count, 10);
    for (int k = 0; k < 10; k++) {
        int mode = k % 2 ? (k + 1) / 2 : -k / 2;
        double complex root = lambert(log(0.9 * 30) + 30 + 2 * M_PI * I * mode / n, 0) / 30 - 1;
        assert_near(cabs(real[k] + I * imaginary[k] - root), 0, 1e-13);
    }
    fdde_equilibrium_free(ring);
}
END_TEST

static int cancel(double fraction, void *data)
{
    (void)fraction, (void)data;
    return FDDE_CALLBACK_CANCEL;
}

START_TEST(a_search_for_roots_can_be_cancelled)
{
    fdde_equilibrium *ring = ring_of(4);
    fdde_options *options = NULL;
    double real[10], imaginary[10];
    size_t count = 1;
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_progress(options, cancel, NULL));
    assert_fails(fdde_equilibrium_roots_with_options(ring, options, real, imaginary, 10, &count),
                 FDDE_ERROR_CANCELLED, "progress callback");
    ck_assert_uint_eq(count, 0);
    assert_fails(fdde_equilibrium_classify_with_options(ring, options, NULL, NULL),
                 FDDE_ERROR_CANCELLED, "progress callback");
    fdde_options_free(options);
    fdde_equilibrium_free(ring);
}
END_TEST

/* z - 3/2 + 2 exp(-z) - exp(-2z)/2 vanishes at 0 with its first two derivatives. */
START_TEST(a_triple_root_is_counted_three_times)
{
    fdde_equilibrium *equilibrium = equilibrium_of("x' = 1.5*x - 2*x(t-1) + x(t-2)/2; x(0) = 0");
    for (size_t k = 0; k < 3; k++)
        assert_near(cabs(root_of(equilibrium, k)), 0, 1e-4);
    ck_assert(creal(root_of(equilibrium, 3)) < -0.1);
    ck_assert_int_eq(verdict_of(equilibrium), FDDE_VERDICT_MARGINAL);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

START_TEST(a_delay_that_depends_on_the_state_is_frozen)
{
    fdde_equilibrium *equilibrium = equilibrium_of("y' = 2 - y(t - y(t - 7) / 2); y(0) = 1");
    assert_near(cabs(root_of(equilibrium, 0) - (-0.3181315052 + 1.3372357014 * I)), 0, 1e-10);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

/* The fast state follows the slow one, which leaves y' = -y(t - 1). */
START_TEST(a_stiff_loop_is_no_obstacle)
{
    fdde_equilibrium *equilibrium =
        equilibrium_of("x' = 1e9 * (y - x); y' = -x(t - 1); x(0) = 0; y(0) = 0");
    assert_near(cabs(root_of(equilibrium, 0) - (-0.3181315052 + 1.3372357014 * I)), 0, 1e-8);
    fdde_equilibrium_free(equilibrium);
}
END_TEST

START_TEST(roots_beyond_proof_are_an_error)
{
    fdde_equilibrium *equilibrium = equilibrium_of("x' = -1e12*x + 9e11*x(t - 1); x(0) = 0");
    assert_fails(fdde_equilibrium_classify(equilibrium, NULL, NULL), FDDE_ERROR_LIMIT, "too many");
    fdde_equilibrium_free(equilibrium);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, brazil_has_two_real_roots_for_each_delay, 0, 4);
    tcase_add_loop_test(tests, real_roots_merge_and_end, 0, 4);
    tcase_add_test(tests, the_unit_delay_has_its_known_pair);
    tcase_add_test(tests, scalar_roots_are_lamberts_in_order);
    tcase_add_loop_test(tests, a_fast_rightmost_root_is_not_missed, 0, 3);
    tcase_add_test(tests, symmetry_and_cascades_repeat_roots);
    tcase_add_loop_test(tests, a_ring_has_a_root_for_each_mode, 0, 2);
    tcase_add_test(tests, a_search_for_roots_can_be_cancelled);
    tcase_add_test(tests, a_triple_root_is_counted_three_times);
    tcase_add_test(tests, a_delay_that_depends_on_the_state_is_frozen);
    tcase_add_test(tests, a_stiff_loop_is_no_obstacle);
    tcase_add_test(tests, roots_beyond_proof_are_an_error);
}
