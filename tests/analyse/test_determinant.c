#include "analyse/roots/delay_group.h"
#include "numeric/linear_algebra.h"
#include "support/support.h"

enum {
    MOST = 30
};

/* With the eigenvalues e of A, det(s(z - A)) is the product of s(z - e). */
START_TEST(the_determinant_and_its_derivative_follow_from_the_eigenvalues)
{
    const double scale = (double[]){1, 1e-250, 1e250, 1e-60}[_i];
    uint64_t seed = 3;
    for (size_t trial = 0; trial < 300; trial++) {
        size_t order = 1 + trial % MOST, columns[MOST];
        double a[MOST * MOST], density = random_between(&seed, 0, 1);
        double complex z = random_between(&seed, -1, 1) + I * random_between(&seed, 0.5, 1);
        fdi_dual matrix[MOST * MOST];
        for (size_t at = 0; at < order * order; at++) {
            double is_diagonal = at % (order + 1) == 0;
            a[at] = random_between(&seed, 0, 1) < density ? random_between(&seed, -2, 2) : 0;
            matrix[at] = (fdi_dual){scale * (is_diagonal * z - a[at]), scale * is_diagonal};
        }
        double complex values[MOST];
        assert_ok(fdi_eigenvalues(order, a, values));
        fdi_dual deflated = fdi_log_determinant(order, matrix, columns, &(size_t){0});
        for (size_t k = 0; k < order; k++) {
            deflated.value -= log(scale) + clog(z - values[k]);
            deflated.derivative -= 1 / (z - values[k]);
        }
        assert_near(cabs(cexp(deflated.value) - 1), 0, 1e-9);
        assert_near(cabs(deflated.derivative), 0, 1e-9);
    }
}
END_TEST

/* det [[4, s], [3, 2]] = 8 - 3s, and likewise for the transpose. */
START_TEST(an_entry_that_passes_through_zero_keeps_its_derivative)
{
    fdi_dual matrices[2][4] = {{{4, 0}, {0, 1}, {3, 0}, {2, 0}}, {{4, 0}, {3, 0}, {0, 1}, {2, 0}}};
    size_t columns[2];
    assert_near(
        cabs(fdi_log_determinant(2, matrices[_i], columns, &(size_t){0}).derivative + 3.0 / 8), 0,
        1e-15);
}
END_TEST

START_TEST(a_singular_matrix_differs_from_an_overflow)
{
    size_t columns[2];
    fdi_dual singular[] = {{1, 0}, {2, 0}, {2, 0}, {4, 0}};
    ck_assert(creal(fdi_log_determinant(2, singular, columns, &(size_t){0}).value) == -INFINITY);
    for (size_t at = 0; at < 8; at++) {
        fdi_dual matrix[] = {{1, 0}, {2, 0}, {3, 0}, {4, 0}};
        matrix[at / 2].value = at % 2 ? INFINITY : NAN;
        ck_assert(isnan(creal(fdi_log_determinant(2, matrix, columns, &(size_t){0}).value)));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_determinant_and_its_derivative_follow_from_the_eigenvalues, 0,
                        4);
    tcase_add_loop_test(tests, an_entry_that_passes_through_zero_keeps_its_derivative, 0, 2);
    tcase_add_test(tests, a_singular_matrix_differs_from_an_overflow);
}
