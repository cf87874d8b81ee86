/* Powers, exp and log on vector lanes take one of several ways, and each must give what libm does.
 */
#include "trajectory.h"

#include <float.h>

enum {
    MEMBERS = 4000
};

static double bases[MEMBERS], exponents[MEMBERS], powers[MEMBERS];

static fdde_status apply_to_all(const char *text, size_t count, fdde_cpu cpu)
{
    fdde_model *model = model_from(text);
    fdde_options *options = options_from((settings){0});
    fdde_ensemble *ensemble = NULL;
    assert_ok(fdde_options_set_cpu(options, cpu));
    assert_ok(fdde_ensemble_new(model, count, &ensemble));
    assert_ok(fdde_ensemble_set_values(ensemble, "x", bases, count));
    assert_ok(fdde_ensemble_set_values(ensemble, "p", exponents, count));
    fdde_status status = fdde_ensemble_simulate(ensemble, &(double){1}, 1, options, powers, count);
    fdde_ensemble_free(ensemble);
    fdde_options_free(options);
    fdde_model_free(model);
    return status;
}

static fdde_status raise_all(size_t count, fdde_cpu cpu)
{
    return apply_to_all("y[n+1] = x^p; y[0] = 0; x = 1; p = 1", count, cpu);
}

static const char EXP[] = "y[n+1] = exp(x); y[0] = 0; x = 1; p = 1";
static const char LOG[] = "y[n+1] = log(x); y[0] = 0; x = 1; p = 1";

START_TEST(exp_is_right_from_underflow_to_overflow)
{
    static const double EDGES[] = {0, -1e300, -750, -745.2, -745.1, -708.4, 709.78, 1e-300};
    uint64_t seed = 9;
    for (size_t i = 0; i < MEMBERS; i++)
        bases[i] =
            i < COUNT(EDGES) ? EDGES[i] : random_between(&seed, -760, 709.7) / (i % 2 ? 1 : 500);
    assert_ok(apply_to_all(EXP, MEMBERS, _i));
    assert_near(powers[0], 1, 0);
    for (size_t i = 0; i < MEMBERS; i++) {
        double exact = (double)expl(bases[i]);
        assert_near(powers[i], exact, DBL_EPSILON * exact + DBL_TRUE_MIN);
    }
    for (int huge = 0; huge < 2; huge++) {
        bases[0] = huge ? 1e300 : 709.79;
        ck_assert_int_ne(apply_to_all(EXP, 1, _i), FDDE_OK);
    }
}
END_TEST

START_TEST(log_is_right_near_one_and_at_the_ends)
{
    static const double EDGES[] = {1,       DBL_TRUE_MIN, DBL_MIN / 3, DBL_MIN,
                                   DBL_MAX, M_SQRT2,      M_SQRT1_2};
    uint64_t seed = 10;
    for (size_t i = 0; i < MEMBERS; i++) {
        double decades = i % 3 == 0 ? 1e-9 : i % 3 == 1 ? 1 : 300;
        bases[i] = i < COUNT(EDGES) ? EDGES[i] : pow(10, random_between(&seed, -decades, decades));
    }
    assert_ok(apply_to_all(LOG, MEMBERS, _i));
    for (size_t i = 0; i < MEMBERS; i++) {
        double exact = (double)logl(bases[i]);
        assert_near(powers[i], exact, 2 * DBL_EPSILON * fabs(exact));
    }
    for (int negative = 0; negative < 2; negative++) {
        bases[0] = -negative;
        ck_assert_int_ne(apply_to_all(LOG, 1, _i), FDDE_OK);
    }
}
END_TEST

START_TEST(a_power_errs_no_more_than_a_rounding_of_its_base_would_make_it)
{
    uint64_t seed = 8;
    for (size_t i = 0; i < MEMBERS; i++) {
        double decades = i % 3 == 0 ? 1e-9 : i % 3 == 1 ? 1 : 40;
        bases[i] = pow(10, random_between(&seed, -decades, decades));
        exponents[i] = random_between(&seed, -1, 1) * (i % 3 == 2 ? 7 : i % 2 ? 18 : 0.1);
    }
    assert_ok(raise_all(MEMBERS, _i));
    for (size_t i = 0; i < MEMBERS; i++)
        assert_relative(powers[i], (double)powl(bases[i], exponents[i]),
                        (2 + fabs(exponents[i]) / 2) * DBL_EPSILON);
}
END_TEST

START_TEST(exact_powers_stay_exact_beside_any_neighbour)
{
    static const double CASES[][3] = {{3, 2, 9},
                                      {-2, 3, -8},
                                      {0, 0, 1},
                                      {0, 0.3, 0},
                                      {1, 0.7, 1},
                                      {4, 1.5, 8},
                                      {7, 0, 1},
                                      {0, 3, 0},
                                      {5, 3, 125},
                                      {16, -.25, .5},
                                      {0x1p-1000, 0.5, 0x1p-500}};
    uint64_t seed = 8;
    size_t chosen[MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++) {
        chosen[i] = (size_t)random_between(&seed, 0, 1e6) % COUNT(CASES);
        bases[i] = CASES[chosen[i]][0];
        exponents[i] = CASES[chosen[i]][1];
    }
    assert_ok(raise_all(MEMBERS, _i));
    for (size_t i = 0; i < MEMBERS; i++)
        assert_near(powers[i], CASES[chosen[i]][2], 0);
}
END_TEST

START_TEST(a_power_that_has_no_value_is_refused)
{
    static const double CASES[][2] = {{-2, 0.5}, {0, -0.5}, {0, -1}, {1e200, 2.5}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        bases[0] = CASES[i][0];
        exponents[0] = CASES[i][1];
        ck_assert_int_ne(raise_all(1, _i), FDDE_OK);
        ck_assert(isnan(powers[0]));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    int levels = FDDE_CPU_AVX512 + 1;
    tcase_add_loop_test(tests, a_power_errs_no_more_than_a_rounding_of_its_base_would_make_it, 0,
                        levels);
    tcase_add_loop_test(tests, exp_is_right_from_underflow_to_overflow, 0, levels);
    tcase_add_loop_test(tests, log_is_right_near_one_and_at_the_ends, 0, levels);
    tcase_add_loop_test(tests, exact_powers_stay_exact_beside_any_neighbour, 0, levels);
    tcase_add_loop_test(tests, a_power_that_has_no_value_is_refused, 0, levels);
}
