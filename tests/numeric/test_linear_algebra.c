#include "numeric/linear_algebra.h"
#include "support/support.h"

#include <float.h>

START_TEST(eigenvalues_are_right_at_any_scale)
{
    const double scale = (double[]){1, 1e-300, 1e307}[_i];
    const double matrix[] = {scale, -4 * scale, scale, scale};
    double complex values[2];
    assert_ok(fdi_eigenvalues(2, matrix, values));
    assert_near(cabs(values[0] / scale - (1 + 2 * I)), 0, 1e-14);
    ck_assert(values[1] == conj(values[0]));
}
END_TEST

START_TEST(badly_scaled_systems_are_solved)
{
    double matrix[] = {1e-20, 2e-20, 3e20, 4e20}, sides[] = {5e-20, 11e20, 1e-20, 3e20};
    const double expected[] = {1, 2, 1, 0};
    assert_ok(fdi_solve_real(2, matrix, sides, 2, NULL));
    for (size_t i = 0; i < COUNT(sides); i++)
        assert_near(sides[i], expected[i], 1e-14);
    double tiny[] = {1e-200, 0, 1, 1e-200}, side[] = {0, 3e-200};
    assert_ok(fdi_solve_real(2, tiny, side, 1, NULL));
    assert_near(side[0], 0, 1e-214);
    assert_near(side[1], 3, 1e-14);
}
END_TEST

START_TEST(singular_values_rebuild_the_matrix)
{
    const double matrix[] = {1, 2, 3, 4, 5, 7};
    for (size_t rows = 2; rows <= 3; rows++) {
        size_t columns = COUNT(matrix) / rows;
        double values[2], left[6], right[6];
        assert_ok(fdi_singular_values(rows, columns, matrix, values, left, right));
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < columns; j++)
                assert_near(left[2 * i] * values[0] * right[j] +
                                left[2 * i + 1] * values[1] * right[columns + j],
                            matrix[i * columns + j], 1e-13);
    }
}
END_TEST

START_TEST(least_squares_takes_the_shortest_solution)
{
    const double twins[] = {1, 1, 1, 1, 1, 1}, side[] = {1, 2, 6};
    double solution[2];
    size_t rank = 0;
    assert_ok(fdi_least_squares(3, 2, twins, side, 1e-12, solution, &rank));
    ck_assert_uint_eq(rank, 1);
    assert_near(solution[0], 1.5, 1e-14);
    assert_near(solution[1], 1.5, 1e-14);
}
END_TEST

START_TEST(bad_input_never_reaches_lapack)
{
    double holed[] = {1, NAN, 0, 1}, flat[] = {1, 2, 2, 4}, side[] = {1, 1}, values[2];
    double vast[] = {DBL_MAX, DBL_MAX, DBL_MAX, DBL_MAX};
    double complex roots[2];
    assert_fails(fdi_eigenvalues(2, holed, roots), FDDE_ERROR_NOT_FINITE, "NaN");
    assert_fails(fdi_eigenvalues(2, vast, roots), FDDE_ERROR_NOT_FINITE, "eigenvalue");
    assert_fails(fdi_eigenvalues(0, flat, roots), FDDE_ERROR_ARGUMENT, "empty");
    assert_fails(fdi_eigenvalues(SIZE_MAX, flat, roots), FDDE_ERROR_LIMIT, "limits");
    assert_fails(fdi_singular_values(2, 2, holed, values, NULL, NULL), FDDE_ERROR_NOT_FINITE,
                 "NaN");
    assert_fails(fdi_solve_real(2, flat, side, 1, NULL), FDDE_ERROR_DOMAIN, "singular");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, eigenvalues_are_right_at_any_scale, 0, 3);
    tcase_add_test(tests, badly_scaled_systems_are_solved);
    tcase_add_test(tests, singular_values_rebuild_the_matrix);
    tcase_add_test(tests, least_squares_takes_the_shortest_solution);
    tcase_add_test(tests, bad_input_never_reaches_lapack);
}
