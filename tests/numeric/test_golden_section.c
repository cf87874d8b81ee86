#include "numeric/golden_section.h"
#include "support/support.h"

static double hump(const void *rate, double x)
{
    return x * exp(-*(const double *)rate * x);
}

static double distance(const void *from, double x)
{
    return fabs(x - *(const double *)from);
}

START_TEST(a_smooth_maximum_has_its_value_to_rounding)
{
    double rate = 4;
    fdi_peak_bracket top =
        fdi_golden_section((fdi_real_function){hump, &rate}, 1, (fdi_peak_bracket){0, 0, 3, 0}, 50);
    assert_near(top.best, 0.25, 1e-8);
    assert_relative(top.value, 0.25 / M_E, 1e-15);
}
END_TEST

START_TEST(each_step_leaves_the_golden_share_around_a_kink)
{
    double kink = 0.9, share = (sqrt(5) - 1) / 2;
    fdi_peak_bracket start = {0, share, 1, share - kink};
    fdi_peak_bracket end = fdi_golden_section((fdi_real_function){distance, &kink}, -1, start, 30);
    ck_assert(end.low < kink && kink < end.high);
    assert_relative(end.high - end.low, pow(share, 30), 1e-8);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_smooth_maximum_has_its_value_to_rounding);
    tcase_add_test(tests, each_step_leaves_the_golden_share_around_a_kink);
}
