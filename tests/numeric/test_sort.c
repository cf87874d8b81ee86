#include "numeric/sort.h"
#include "support/support.h"

#include <stdlib.h>

START_TEST(both_sorts_give_rising_order)
{
    const double sorted[] = {-INFINITY, -2, 1e-300, 2e-300, 3, 3};
    double few[] = {3, 2e-300, -2, 3, 1e-300, -INFINITY}, pairs[COUNT(few)][2];
    for (size_t i = 0; i < COUNT(few); i++) {
        pairs[i][0] = few[i];
        pairs[i][1] = -few[i];
    }
    fdi_sort_few(few, COUNT(few));
    qsort(pairs, COUNT(pairs), sizeof *pairs, fdi_compare_doubles);
    for (size_t i = 0; i < COUNT(few); i++)
        ck_assert(few[i] == sorted[i] && pairs[i][0] == sorted[i] && pairs[i][1] == -sorted[i]);
}
END_TEST

START_TEST(the_lower_bound_is_the_first_of_equal_keys)
{
    const double pairs[][2] = {{1, 9}, {2, 9}, {2, 0}, {5, 0}};
    const size_t below[] = {0, 0, 1, 3, 3, 3, 4};
    for (size_t value = 0; value < COUNT(below); value++)
        ck_assert_uint_eq(fdi_lower_bound(*pairs, COUNT(pairs), sizeof *pairs, (double)value),
                          below[value]);
    ck_assert_uint_eq(fdi_lower_bound(*pairs, 0, sizeof *pairs, 7), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_lower_bound_is_the_first_of_equal_keys);
    tcase_add_test(tests, both_sorts_give_rising_order);
}
