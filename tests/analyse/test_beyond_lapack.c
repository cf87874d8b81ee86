/*
 * Why analyse/linear has linear algebra of its own. Each test gives LAPACK a problem whose answer
 * is known, shows that it misses the promised accuracy, and that the library does not.
 */
#include "numeric/lapack.h"
#include "numeric/linear_algebra.h"
#include "recurrences.h"

enum {
    MOST = 60
};

static const double PROMISED = 1e-9;

static void lapack_eigenvalues(const fdde_recurrence *recurrence, double complex *values)
{
    double matrix[MOST * MOST];
    assert_ok(fdde_recurrence_matrix(recurrence, matrix, COUNT(matrix)));
    assert_ok(fdi_eigenvalues(fdde_recurrence_state_count(recurrence), matrix, values));
}

/* The relative distance from an exact root to the nearest of LAPACK's. */
static double lapack_root_error(const fdde_recurrence *recurrence, double root)
{
    double complex values[MOST];
    double error = INFINITY;
    lapack_eigenvalues(recurrence, values);
    for (size_t i = 0; i < fdde_recurrence_state_count(recurrence); i++)
        error = fmin(error, cabs(values[i] / root - 1));
    return error;
}

/* Wilkinson's polynomial has the roots 1 to `order`, and the solution here sums their powers. */
static fdde_recurrence *wilkinson(size_t order, double *initial)
{
    double coefficients[MOST] = {1};
    for (size_t n = 0; n < order; n++) {
        add_root(coefficients, n, (double)n + 1);
        initial[n] = 0;
        for (size_t k = 1; k <= order; k++)
            initial[n] += pow((double)k, (double)n);
    }
    return single(coefficients, order, initial);
}

START_TEST(clusters_give_a_repeated_root)
{
    fdde_recurrence *sums = single((double[]){1, -6, 15, -20, 15, -6, 1}, 6, NULL);
    ck_assert_double_gt(lapack_root_error(sums, 1), PROMISED);
    roots found = roots_of(sums);
    ck_assert(found.count == 1 && found.multiplicities[0] == 6 && found.real[0] == 1);
}
END_TEST

START_TEST(aberths_iteration_refines_ill_conditioned_roots)
{
    double initial[MOST], worst = 0;
    fdde_recurrence *recurrence = wilkinson(17, initial);
    for (int root = 1; root <= 17; root++)
        worst = fmax(worst, lapack_root_error(recurrence, root));
    ck_assert_double_gt(worst, PROMISED);
    roots found = roots_of(recurrence);
    ck_assert_uint_eq(found.count, 17);
    for (size_t i = 0; i < found.count; i++)
        assert_relative(found.real[i], 17 - (double)i, 1e-15);
}
END_TEST

/* Pascal's matrix is similar to its inverse: the polynomial is a palindrome that ends in 1. */
START_TEST(the_hessenberg_form_keeps_the_polynomial_of_a_dense_matrix)
{
    const size_t n = 16;
    double pascal[MOST * MOST], polynomial[MOST];
    for (size_t at = 0; at < n * n; at++)
        pascal[at] = at < n || at % n == 0 ? 1 : pascal[at - 1] + pascal[at - n];
    fdde_recurrence *recurrence = system_of(pascal, n, NULL);
    double complex values[MOST], determinant = 1;
    lapack_eigenvalues(recurrence, values);
    for (size_t i = 0; i < n; i++)
        determinant *= values[i];
    ck_assert_double_gt(cabs(determinant - 1), PROMISED);
    assert_ok(fdde_recurrence_polynomial(recurrence, polynomial, n + 1));
    for (size_t k = 0; k <= n; k++)
        assert_relative(polynomial[n - k], polynomial[k], 1e-14);
    fdde_recurrence_free(recurrence);
}
END_TEST

START_TEST(residues_give_what_the_vandermonde_system_loses)
{
    const size_t n = 13;
    double initial[MOST], vandermonde[MOST * MOST], worst = 0;
    fdde_closed_form *form = solved(wilkinson(n, initial), 0);
    for (size_t step = 0; step < n; step++)
        for (size_t k = 0; k < n; k++)
            vandermonde[step * n + k] = pow((double)k + 1, (double)step);
    assert_ok(fdi_solve_real(n, vandermonde, initial, 1, NULL));
    for (size_t i = 0; i < n; i++) {
        double coefficient = 0;
        assert_ok(fdde_closed_form_term(form, i, NULL, &coefficient, NULL, NULL, NULL));
        assert_relative(coefficient, 1, 1e-15);
        worst = fmax(worst, fabs(initial[i] - 1));
    }
    ck_assert_double_gt(worst, PROMISED);
    fdde_closed_form_free(form);
}
END_TEST

/* Each exact share is `ratio` times the one before. Frees the recurrence. */
static void assert_only_our_shares_are_right(fdde_recurrence *recurrence, double ratio)
{
    double matrix[MOST * MOST], vectors[MOST * MOST], real[MOST], imaginary[MOST], work[8 * MOST];
    size_t size = fdde_recurrence_state_count(recurrence), top = 0;
    int n = (int)size, length = COUNT(work), info = 0;
    assert_ok(fdde_recurrence_matrix(recurrence, vectors, COUNT(vectors)));
    for (size_t at = 0; at < size * size; at++)
        matrix[at] = vectors[at % size * size + at / size];
    dgeev_("N", "V", &n, matrix, &n, real, imaginary, NULL, &n, vectors, &n, work, &length, &info,
           1, 1);
    ck_assert_int_eq(info, 0);
    for (size_t i = 0; i < size; i++)
        top = real[i] > real[top] ? i : top;
    double shares[MOST], worst = 0, *vector = vectors + top * size;
    assert_ok(fdde_recurrence_stable_distribution(recurrence, shares, size));
    for (size_t i = 1; i < size; i++) {
        assert_relative(shares[i] / shares[i - 1], ratio, 1e-15);
        worst = fmax(worst, fabs(vector[i] / vector[i - 1] / ratio - 1));
    }
    ck_assert_double_gt(worst, PROMISED);
    fdde_recurrence_free(recurrence);
}

/* With so many classes, the Euler-Lotka equation is r^2 - r / 2 = 2 to 30 digits. */
START_TEST(inverse_iteration_keeps_the_rare_classes_of_a_leslie_matrix)
{
    double fecundities[MOST], survivals[MOST];
    for (size_t age = 0; age < MOST; age++) {
        fecundities[age] = age > 0 ? 4 : 0;
        survivals[age] = age + 1 < MOST ? 0.5 : 0;
    }
    fdde_recurrence *fish = NULL;
    assert_ok(fdde_recurrence_from_leslie(fecundities, survivals, MOST, NULL, &fish));
    assert_only_our_shares_are_right(fish, 2 / (1 + sqrt(33)));
}
END_TEST

/* No method in doubles can do this: rounding the diagonal already moves the shares. */
START_TEST(inverse_iteration_balances_patches_that_hardly_mix)
{
    double patches[] = {0.9999999999, 7e-10, 1e-10, 0.9999999993};
    assert_only_our_shares_are_right(system_of(patches, 2, NULL), 1.0 / 7);
}
END_TEST

/* The matrix is I + N with N^2 = 0, so its power is I + 2^20 N. */
START_TEST(powers_of_a_defective_matrix_need_more_than_doubles)
{
    double a[] = {1.1, 0.1, -0.1, 0.9}, power[4], exact = 1 + 0.1 * 0x1p20;
    fdde_recurrence *shear = system_of(a, 2, NULL);
    for (int i = 0; i < 20; i++) {
        double trace = a[0] + a[3], cross = a[1] * a[2];
        memcpy(a, (double[]){a[0] * a[0] + cross, a[1] * trace, a[2] * trace, a[3] * a[3] + cross},
               sizeof a);
    }
    ck_assert_double_gt(fabs(a[0] / exact - 1), PROMISED);
    assert_ok(fdde_recurrence_matrix_power(shear, 1 << 20, power, 4));
    assert_relative(power[0], exact, 1e-15);
    fdde_recurrence_free(shear);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, clusters_give_a_repeated_root);
    tcase_add_test(tests, aberths_iteration_refines_ill_conditioned_roots);
    tcase_add_test(tests, the_hessenberg_form_keeps_the_polynomial_of_a_dense_matrix);
    tcase_add_test(tests, residues_give_what_the_vandermonde_system_loses);
    tcase_add_test(tests, inverse_iteration_keeps_the_rare_classes_of_a_leslie_matrix);
    tcase_add_test(tests, inverse_iteration_balances_patches_that_hardly_mix);
    tcase_add_test(tests, powers_of_a_defective_matrix_need_more_than_doubles);
}
