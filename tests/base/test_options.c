#include "support/support.h"

#include <fuzzydde/fuzzydde.h>
#include <stdlib.h>

START_TEST(setters_name_the_bad_value)
{
    fdde_options *options = NULL;
    assert_ok(fdde_options_new(&options));
    assert_fails(fdde_options_set_rtol(options, NAN), FDDE_ERROR_ARGUMENT, "NaN");
    assert_fails(fdde_options_set_rtol(options, 1e-20), FDDE_ERROR_ARGUMENT, "1e-20");
    assert_fails(fdde_options_set_atol(options, -1), FDDE_ERROR_ARGUMENT, "atol");
    assert_fails(fdde_options_set_step(options, INFINITY), FDDE_ERROR_ARGUMENT, "infinity");
    assert_fails(fdde_options_set_step(options, 0), FDDE_ERROR_ARGUMENT, "positive");
    assert_fails(fdde_options_set_method(options, 99), FDDE_ERROR_ARGUMENT, "99");
    assert_fails(fdde_options_set_grid_points(options, 1), FDDE_ERROR_ARGUMENT, "at least 2");
    assert_fails(fdde_options_set_levels(options, (double[]){0.5, 0.2}, 2), FDDE_ERROR_ARGUMENT,
                 "levels[1] = 0.2");
    assert_fails(fdde_options_set_levels(options, (double[]){0.5, 1.5}, 2), FDDE_ERROR_ARGUMENT,
                 "1.5");
    assert_fails(fdde_options_add_output(options, NULL), FDDE_ERROR_ARGUMENT, "name is NULL");
    assert_fails(fdde_options_set_threads(NULL, 1), FDDE_ERROR_ARGUMENT, "options is NULL");
    fdde_options_free(options);
    fdde_options_free(NULL);
}
END_TEST

START_TEST(the_environment_caps_the_cpu_level)
{
    setenv("FUZZYDDE_CPU", "scalar", 1);
    ck_assert_str_eq(fdde_cpu_name(fdde_cpu_level()), "scalar");
    setenv("FUZZYDDE_CPU", "avx2", 1);
    ck_assert_int_le(fdde_cpu_level(), FDDE_CPU_AVX2);
    unsetenv("FUZZYDDE_CPU");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, setters_name_the_bad_value);
    tcase_add_test(tests, the_environment_caps_the_cpu_level);
}
