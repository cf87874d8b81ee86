#include "numeric/student.h"
#include "support/support.h"

static const double COVERAGES[] = {1e-6, 0.1, 0.5, 0.95, 0.9999};

START_TEST(quantiles_match_the_closed_forms)
{
    double p = COVERAGES[_i];
    assert_relative(fdi_student_quantile(1, p), tan(p * acos(0)), 1e-10);
    assert_relative(fdi_student_quantile(2, p), p * sqrt(2 / (1 - p * p)), 1e-10);
    assert_relative(erf(fdi_student_quantile(INFINITY, p) / sqrt(2)), p, 1e-12);
    assert_relative(fdi_student_coverage(2, p * sqrt(2 / (1 - p * p))), p, 1e-12);
}
END_TEST

/* Fisher's expansion in 1/n, whose next term is below the tolerance here. */
START_TEST(many_degrees_of_freedom_approach_the_normal)
{
    double z = fdi_student_quantile(INFINITY, COVERAGES[_i]), n = 1e7;
    assert_relative(fdi_student_quantile(n, COVERAGES[_i]), z + (z * z * z + z) / (4 * n), 1e-10);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, quantiles_match_the_closed_forms, 0, COUNT(COVERAGES));
    tcase_add_loop_test(tests, many_degrees_of_freedom_approach_the_normal, 0, COUNT(COVERAGES));
}
