#include "numeric/cholesky.h"
#include "support/support.h"

START_TEST(a_definite_system_is_solved)
{
    double matrix[] = {4, 12, -16, 12, 37, -43, -16, -43, 98}, side[] = {-20, -43, 192};
    ck_assert(fdi_cholesky(3, matrix));
    fdi_cholesky_solve(3, matrix, side);
    for (size_t i = 0; i < COUNT(side); i++)
        assert_relative(side[i], (double)i + 1, 1e-12);
}
END_TEST

START_TEST(other_matrices_are_refused)
{
    ck_assert(!fdi_cholesky(2, (double[]){1, 2, 2, 1}));
    ck_assert(!fdi_cholesky(2, (double[]){1, 3, 3, 9}));
    ck_assert(!fdi_cholesky(1, (double[]){NAN}));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_definite_system_is_solved);
    tcase_add_test(tests, other_matrices_are_refused);
}
