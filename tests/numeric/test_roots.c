#include "numeric/roots.h"
#include "support/support.h"

#include <float.h>

START_TEST(the_midpoint_of_doubles_lies_between_them)
{
    ck_assert(fdi_between(-1, 1) == 0 && fdi_between(1, 4) == 2 && fdi_between(-4, -1) == -2);
    ck_assert(fdi_adjacent(-0.0, nextafter(0, 1)) && fdi_adjacent(-1, nextafter(-1, 0)));
    ck_assert(!fdi_adjacent(nextafter(0, -1), nextafter(0, 1)) && !fdi_adjacent(-1e308, 1e308));
}
END_TEST

static const double JUMPS[] = {-1e300, -1, 0, DBL_TRUE_MIN, 1e-200, 0.1, DBL_MAX};

START_TEST(bisection_places_a_jump_exactly_in_64_steps)
{
    double below = -DBL_MAX, above = DBL_MAX;
    int steps = 0;
    for (double x = 0; fdi_bisect(above, below, 0, &x); steps++)
        *(x < JUMPS[_i] ? &below : &above) = x;
    ck_assert(above == JUMPS[_i] && below == nextafter(above, -INFINITY) && steps <= 64);
}
END_TEST

START_TEST(bisection_stops_at_the_width_or_where_doubles_end)
{
    double below = 1, above = 2, x = 0;
    while (fdi_bisect(below, above, 0x1p-4, &x))
        *(x * x < 2 ? &below : &above) = x;
    ck_assert(below == 22.0 / 16 && above == 23.0 / 16 && x == 45.0 / 32);
    while (fdi_bisect(below, above, 1e-300, &x))
        *(x < M_SQRT2 ? &below : &above) = x;
    ck_assert(above == M_SQRT2 && fdi_adjacent(below, above));
    ck_assert(!fdi_bisect(NAN, 1, 0, &x));
}
END_TEST

typedef struct problem {
    double (*f)(double);
    double level, a, b, root;
    int most_calls; /* bisection would need 50, and four steps at least halve the bracket */
} problem;

static int calls;

static double counted(const void *context, double x)
{
    calls++;
    return ((const problem *)context)->f(x);
}

static const problem PROBLEMS[] = {
    {exp, 2, 0, 5, M_LN2, 25},     {cos, 0.5, 0, 3, M_PI / 3, 25},
    {log, 1, 0, 10, M_E, 25},      {sqrt, 2, 4, 9, 4, 0},
    {floor, 2.5, 0, 7, 3, 4 * 55}, {exp, 1e-100, -700, 700, -100 * M_LN10, 4 * 55},
};

START_TEST(a_root_is_found_to_rounding)
{
    const problem *p = &PROBLEMS[_i];
    calls = 0;
    double root = fdi_find_root((fdi_real_function){counted, p}, p->level, p->a, p->f(p->a), p->b,
                                p->f(p->b));
    assert_relative(root, p->root, 4 * DBL_EPSILON);
    ck_assert_int_le(calls, p->most_calls);
}
END_TEST

START_TEST(a_margin_draws_in_the_far_end)
{
    fdi_root_bracket bracket = {.ends = {0, 4}, .values = {-1, 3}};
    for (int step = 0; step < 2; step++) {
        double x = fdi_root_trial(&bracket, 0x1p-40);
        fdi_root_narrow(&bracket, x > 1, x, x - 1);
    }
    ck_assert(bracket.ends[0] == 1 && bracket.ends[1] == 1 + 0x1p-40);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_midpoint_of_doubles_lies_between_them);
    tcase_add_loop_test(tests, bisection_places_a_jump_exactly_in_64_steps, 0, COUNT(JUMPS));
    tcase_add_test(tests, bisection_stops_at_the_width_or_where_doubles_end);
    tcase_add_loop_test(tests, a_root_is_found_to_rounding, 0, COUNT(PROBLEMS));
    tcase_add_test(tests, a_margin_draws_in_the_far_end);
}
