#include "analyse/equilibria.h"

#define TANKS "A' = B - A; B' = (A - B)/V; A(0) = 10; B(0) = 0; V = triangular(1, 2, 4);"
#define SIS "S' = -f; I' = f; f = b*S*I/N - 0.1*I; S(0) = N - I(0); I(0) = 800;"
#define WANING "I' = b*S*I - g*I; R' = g*I - g*I(t - tau); I(0) = 0.01; R(0) = 0; g = 0.1;"
#define SIRS WANING "S' = -b*S*I + g*I(t - tau); S(0) = 0.99;"
#define DELAYS "b = 0.3; tau = triangular(10, 20, 50);"
#define EPIDEMIC \
    "S' = -b*S*I; I' = b*S*I - 0.1*I; R' = 0.1*I; S(0) = N - 0.01; I(0) = 0.01; R(0) = 0;"
#define PIPE "x' = x(t - tau) - x; x(0) = 1; tau = triangular(1, 2, 3);"

/* The support of the first state. */
static const struct {
    const char *text;
    size_t guess_count;
    double guess[3];
    size_t conserved;
    double low, high;
} LEVELS[] = {
    /* A + V B is conserved, whatever the guess, unless that is of another total altogether. */
    {TANKS, 0, {0}, 1, 2, 5},
    {TANKS, 2, {3, 3}, 1, 2, 5},
    {TANKS, 2, {100, 100}, 1, 100, 100},
    /* Weights over six orders of magnitude, and rates over eleven. */
    {"A' = (B - A)/V; B' = A - B; A(0) = 0; B(0) = 1; V = triangular(1e-3, 1, 1e3)",
     0,
     {0},
     1,
     1 / 1001.0,
     1 / 1.001},
    {"A' = 1e8*(B - A); B' = 1e8*(A - B) + 1e-3*(C - B); C' = 1e-3*(B - C)/V; A(0) = 12; B(0) = 0;"
     "C(0) = 0; V = triangular(1, 2, 4)",
     0,
     {0},
     1,
     2,
     4},
    {TANKS "at 5: B = B + 1", 0, {0}, 1, 14.0 / 5, 11.0 / 2},
    {"A[n+1] = A[n] + (B[n] - A[n])/4; B[n+1] = B[n] + (A[n] - B[n])/(4*V); A[0] = 10; B[0] = 0;"
     "V = triangular(1, 2, 4)",
     0,
     {0},
     1,
     2,
     5},
    {SIS "b = 0.3; N = triangular(900, 1000, 3000)", 0, {0}, 1, 300, 1000},
    /* I = (1 - g/b) / (1 + g tau), and the history adds g times its integral to the 1. */
    {SIRS DELAYS "history I = 0", 3, {0.22, 0.44, 0.33}, 2, 1.0 / 9, 1.0 / 3},
    {SIRS "history I = 0; tau = 20; b = triangular(0.15, 0.3, 0.4)",
     3,
     {0.2, 0.4, 0.3},
     2,
     1.0 / 9,
     0.25},
    {SIRS "history I = 0; tau = triangular(10, 20, 70); b = triangular(0.15, 0.3, 0.4)",
     3,
     {0.2, 0.4, 0.3},
     2,
     1.0 / 24,
     3.0 / 8},
    {WANING DELAYS "S = 1 - I - R; history I = 0", 2, {0.2, 0.4}, 1, 1.0 / 9, 1.0 / 3},
    {SIRS DELAYS, 3, {0.2, 0.4, 0.3}, 2, (2.0 / 3 + 0.05) / 6, (2.0 / 3 + 0.01) / 2},
    /* x and its integral over the delay add up to a constant. */
    {PIPE "history x = exp(t)", 0, {0}, 1, (2 - 1 / (M_E * M_E * M_E)) / 4, (2 - 1 / M_E) / 2},
    {PIPE "history x = if(t < -0.3, 0, 2)", 0, {0}, 1, 0.4, 0.8},
    {PIPE "history x = triangular(0, 1, 2)", 0, {0}, 1, 0.25, 1.75},
    {"x' = x(t - 2)^2 - x^2; history x = 0; x(0) = triangular(1, 3, 10)", 0, {0}, 1, 0.5, 2},
    {"x[n+1] = (x[n] + x[n-1])/2; x[0] = 0; x[1] = triangular(3, 6, 9)", 0, {0}, 1, 2, 6},
    /* An enzyme and its ligand: (E0 - C)(3 - C) = C. */
    {"C' = E*L - C; E' = C - E*L; L' = C - E*L; C(0) = 0; L(0) = 3; E(0) = triangular(1.5, 2, 4)",
     0,
     {0},
     2,
     1,
     2},
    /* Nonlinear invariants: x y, and log x with the integral of x. */
    {"x' = x*(y - x); y' = y*(x - y); x(0) = 1; y(0) = triangular(4, 5, 9)", 0, {0}, 1, 2, 3},
    {"x' = x*(x(t - 1) - x); history x = h; x(0) = 1; h = triangular(1, 2, 2 + log(2))",
     0,
     {0},
     1,
     1,
     2},
    /* The guess picks the state without disease, whose size is the total. */
    {EPIDEMIC "b = 0.3; N = triangular(0.9, 1, 2)", 3, {1, 0, 0}, 2, 0.9, 2},
    /* A slow leak is not conservation. */
    {"A' = B - A + 1e-9*(a - A); B' = A - B; A(0) = 10; B(0) = 0; a = triangular(1, 2, 4)",
     0,
     {0},
     0,
     1,
     4},
};

static fdde_stability *followed(fdde_equilibrium *equilibrium)
{
    fdde_stability *stability = NULL;
    assert_ok(fdde_stability_new(equilibrium, NULL, &stability));
    fdde_equilibrium_free(equilibrium);
    return stability;
}

START_TEST(the_start_sets_the_level)
{
    size_t count = LEVELS[_i].guess_count, conserved = LEVELS[_i].conserved;
    fdde_equilibrium *equilibrium =
        found_in(parsed(LEVELS[_i].text), count ? LEVELS[_i].guess : NULL, count);
    ck_assert_uint_eq(fdde_equilibrium_conserved_count(equilibrium), conserved);
    fdde_stability *stability = followed(equilibrium);
    assert_cut(stability, 0, 0, LEVELS[_i].low, LEVELS[_i].high,
               (conserved ? 1e-9 : 1e-6) * LEVELS[_i].high);
    assert_near(possibility(stability, FDDE_VERDICT_STABLE), conserved == 0, 0);
    fdde_stability_free(stability);
}
END_TEST

/* Kermack and McKendrick: log(S / S(0)) = -(b / g) (N - S). */
START_TEST(an_epidemic_ends_at_its_final_size)
{
    fdde_stability *stability = studied(parsed(EPIDEMIC "N = 1; b = triangular(0.05, 0.3, 0.4)"));
    double least = 0, most = 0;
    for (int i = 0; i < 100; i++) {
        least = 0.99 * exp(-4 * (1 - least));
        most = 0.99 * exp(-0.5 * (1 - most));
    }
    assert_cut(stability, 0, 0, least, most, 1e-9);
    fdde_stability_free(stability);
}
END_TEST

static size_t critical_count(fdde_equilibrium *equilibrium, const char *name, double low,
                             double high, double *first)
{
    size_t count = 0;
    assert_ok(fdde_equilibrium_critical_values(equilibrium, name, low, high, NULL, first, NULL,
                                               NULL, 1, &count));
    fdde_equilibrium_free(equilibrium);
    return count;
}

/* The roots solve z^2 + b I (z + g - g exp(-z tau)) = 0; the first pair crosses at 54.608. */
START_TEST(critical_values_stay_on_the_level)
{
    double value = 0;
    fdde_equilibrium *endemic =
        found_in(parsed(SIRS DELAYS "history I = 0"), VALUES(0.2, 0.4, 0.3));
    ck_assert_uint_eq(critical_count(endemic, "tau", 1, 100, &value), 1);
    double rate = 0.2 / (1 + 0.1 * value), w = sqrt(0.2 * rate - rate * rate);
    assert_near(w + 0.1 * sin(w * value), 0, 1e-10);
    assert_near(value, 54.608, 5e-4);
    ck_assert_uint_eq(
        critical_count(equilibrium_of(SIS "b = 0.3; N = 1000"), "N", 100, 5000, &value), 0);
    fdde_equilibrium *healthy = found_in(parsed(EPIDEMIC "b = 0.3; N = 1"), VALUES(1, 0, 0));
    ck_assert_uint_eq(critical_count(healthy, "N", 0.1, 2, &value), 1);
    assert_near(value, 1.0 / 3, 1e-10);
}
END_TEST

/* SIS's endemic state is stable for b > 0.1, and SIR's healthy one for b < 0.1. */
START_TEST(the_verdict_within_the_level_can_be_stable)
{
    fdde_equilibrium *equilibrium =
        _i ? equilibrium_of(SIS "N = 1000; b = triangular(0.05, 0.25, 0.4)")
           : found_in(parsed(EPIDEMIC "N = 1; b = triangular(0, 0.04, 0.12)"), VALUES(1, 0, 0));
    fdde_verdict verdict = FDDE_VERDICT_UNSTABLE;
    double grade = 0;
    ck_assert_int_eq(verdict_of(equilibrium), FDDE_VERDICT_MARGINAL);
    assert_ok(fdde_equilibrium_classify_within(equilibrium, NULL, &verdict, NULL));
    ck_assert_int_eq(verdict, FDDE_VERDICT_STABLE);
    fdde_stability *stability = followed(equilibrium);
    assert_ok(fdde_stability_necessity_within(stability, FDDE_VERDICT_STABLE, &grade));
    assert_near(grade, 0.75, 2e-7);
    assert_ok(fdde_stability_possibility_within(stability, FDDE_VERDICT_STABLE, &grade));
    assert_near(grade, 1, 0);
    assert_near(necessity(stability, FDDE_VERDICT_MARGINAL), 0.75, 2e-7);
    fdde_stability_free(stability);
}
END_TEST

/* Without disease the roots are 0 and b - g, whatever the delay of immunity. */
START_TEST(a_delayed_epidemic_has_its_threshold)
{
    fdde_stability *stability = followed(found_in(
        parsed(SIRS "history I = 0; tau = 20; b = triangular(0.02, 0.04, 0.12)"), VALUES(0, 0, 1)));
    double grade = 0;
    assert_ok(fdde_stability_necessity_within(stability, FDDE_VERDICT_STABLE, &grade));
    assert_near(grade, 0.75, 2e-7);
    fdde_stability_free(stability);
}
END_TEST

/* The outbreak would end at S = 0.955, which is near the guess, but the start is nearer. */
START_TEST(the_state_before_a_small_outbreak_is_kept)
{
    fdde_stability *stability =
        followed(found_in(parsed("S' = -b*S*I; I' = b*S*I - 0.1*I; S(0) = 0.99; I(0) = 0.01;"
                                 "b = triangular(0.05, 0.08, 0.2)"),
                          VALUES(1, 0)));
    assert_cut(stability, 0, 0, 1, 1, 1e-12);
    assert_near(possibility(stability, FDDE_VERDICT_UNSTABLE), 5.0 / 6, 2e-7);
    fdde_stability_free(stability);
}
END_TEST

static int tanks(double t, const double *x, const double *parameters, const double *terms,
                 double *result, void *data)
{
    (void)t, (void)parameters, (void)data;
    result[0] = x[1] - x[0];
    result[1] = (x[0] - x[1]) / terms[0];
    return FDDE_CALLBACK_OK;
}

START_TEST(a_callback_has_its_level_too)
{
    fdde_builder *builder = builder_with("V = triangular(1, 2, 4)");
    assert_ok(fdde_builder_add_state(builder, "A", 10));
    assert_ok(fdde_builder_add_state(builder, "B", 0));
    assert_ok(fdde_builder_add_term(builder, "V"));
    assert_ok(fdde_builder_set_rhs(builder, tanks, NULL));
    fdde_stability *stability = studied(built(builder));
    assert_cut(stability, 0, 0, 2, 5, 1e-9);
    fdde_stability_free(stability);
}
END_TEST

/* The first runs away from its line of equilibria; the second leaks for some of its inputs. */
START_TEST(what_cannot_be_established_is_refused)
{
    fdde_equilibrium *equilibrium = equilibrium_of(
        _i ? "A' = B - A - max(a - 3, 0)*A; B' = A - B; A(0) = 1; B(0) = 0; a = triangular(1, 2, 4)"
           : "x' = x - y; y' = a*(1 + x^2)*(y - x); x(0) = 1; y(0) = 2; a = triangular(1, 2, 4)");
    fdde_stability *stability = NULL;
    assert_fails(fdde_stability_new(equilibrium, NULL, &stability), FDDE_ERROR_UNSUPPORTED,
                 "conserved");
    fdde_equilibrium_free(equilibrium);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_start_sets_the_level, 0, COUNT(LEVELS));
    tcase_add_test(tests, an_epidemic_ends_at_its_final_size);
    tcase_add_test(tests, critical_values_stay_on_the_level);
    tcase_add_loop_test(tests, the_verdict_within_the_level_can_be_stable, 0, 2);
    tcase_add_test(tests, a_delayed_epidemic_has_its_threshold);
    tcase_add_test(tests, the_state_before_a_small_outbreak_is_kept);
    tcase_add_test(tests, a_callback_has_its_level_too);
    tcase_add_loop_test(tests, what_cannot_be_established_is_refused, 0, 2);
}
