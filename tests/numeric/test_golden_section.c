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

static double wave(const void *frequency, double x)
{
    return cos(*(const double *)frequency * x);
}

/* Two dips, of which the later is the deeper. */
static double two_dips(const void *depth, double x)
{
    return fmin((x - 0.23) * (x - 0.23), (x - 0.77) * (x - 0.77) - *(const double *)depth);
}

START_TEST(the_least_value_is_found_inside_or_at_an_end)
{
    double frequency = 4, depth = 1e-6;
    assert_near(fdi_least((fdi_real_function){wave, &frequency}, true), -1, 1e-14);
    assert_near(fdi_least((fdi_real_function){two_dips, &depth}, false), -depth, 1e-15);
    frequency = 2;
    ck_assert(fdi_least((fdi_real_function){wave, &frequency}, true) == cos(2));
}
END_TEST

START_TEST(the_turns_of_a_wave_come_in_order)
{
    double frequency = M_PI, turns[FDI_MAX_TURNS];
    ck_assert_uint_eq(
        fdi_find_turns((fdi_real_function){wave, &frequency}, 1, 0.5, 4.5, NULL, 0, turns), 4);
    for (int k = 0; k < 4; k++)
        assert_near(turns[k], k + 1, 1e-8);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_least_value_is_found_inside_or_at_an_end);
    tcase_add_test(tests, the_turns_of_a_wave_come_in_order);
    tcase_add_test(tests, a_smooth_maximum_has_its_value_to_rounding);
    tcase_add_test(tests, each_step_leaves_the_golden_share_around_a_kink);
}
