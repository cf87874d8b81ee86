/* Radau's coefficients against the conditions that define them, and the plan of an elimination. */
#include "integrate/sparsity.h"
#include "numeric/radau_tableaus.h"
#include "support/support.h"

#include <complex.h>

static const fdi_collocation *const METHODS[] = {&FDI_RADAU9, &FDI_RADAU13};

/* The method's matrix times the values of theta^power at the stages. */
static double integral_of_power(const fdi_collocation *method, int power, size_t stage)
{
    double modes[FDI_MAX_DEGREE] = {0};
    for (size_t k = 0; k < method->stages; k++)
        for (size_t j = 0; j < method->stages; j++)
            modes[k] += method->to_modes[k][j] * pow(method->times[j + 1], power);
    const double *row = method->to_stages[stage], *shifts = method->shifts;
    double sum = row[0] * modes[0] / shifts[0];
    for (size_t k = 1; k < method->stages; k += 2) {
        double complex mode = (modes[k] + I * modes[k + 1]) / (shifts[k] + I * shifts[k + 1]);
        sum += row[k] * creal(mode) + row[k + 1] * cimag(mode);
    }
    return sum;
}

/* Butcher's conditions C(s) and B(2s - 1), which together give the order 2s - 1. */
START_TEST(the_order_conditions_hold)
{
    const fdi_collocation *method = METHODS[_i];
    int count = (int)method->stages;
    for (size_t i = 0; i < method->stages; i++)
        for (int order = 1; order <= (i + 1 < method->stages ? count : 2 * count - 1); order++)
            assert_near(integral_of_power(method, order - 1, i),
                        pow(method->times[i + 1], order) / order, 1e-13);
}
END_TEST

START_TEST(the_dense_output_is_exact_for_polynomials)
{
    const fdi_collocation *method = METHODS[_i];
    for (size_t degree = 2; degree <= method->stages; degree++) {
        for (size_t power = 2; power <= method->stages; power++) {
            double sum = 0;
            for (size_t i = 1; i < method->stages; i++)
                sum += method->dense[power - 2][i - 1] *
                       (pow(method->times[i], (double)degree) - method->times[i]);
            assert_near(sum, power == degree, 1e-12);
        }
    }
}
END_TEST

/* Taken in the order given, the hub would fill the whole matrix. A ring fills two for each state
 * but three. */
START_TEST(elimination_fills_in_little)
{
    enum {
        SIZE = 60
    };
    bool is_entry[SIZE][SIZE] = {0}, is_ring = _i;
    for (size_t i = !is_ring; i < SIZE; i++) {
        size_t neighbour = is_ring ? (i + 7) % SIZE : 0;
        is_entry[i][neighbour] = is_entry[neighbour][i] = true;
    }
    fdi_arena arena = {0};
    fdi_sparsity sparsity;
    assert_ok(fdi_sparsity_analyse(&is_entry[0][0], SIZE, &arena, &sparsity));
    ck_assert_uint_eq(sparsity.entry_count, is_ring ? 3 * SIZE + 2 * (SIZE - 3) : 3 * SIZE - 2);
    ck_assert_uint_eq(sparsity.rows[SIZE - 1].end, sparsity.entry_count);
    fdi_arena_release(&arena);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_order_conditions_hold, 0, COUNT(METHODS));
    tcase_add_loop_test(tests, the_dense_output_is_exact_for_polynomials, 0, COUNT(METHODS));
    tcase_add_loop_test(tests, elimination_fills_in_little, 0, 2);
}
