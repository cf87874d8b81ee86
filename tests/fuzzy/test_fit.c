#include "fuzzy/number.h"
#include "numbers.h"

static fdde_status fit(fdde_status (*sample)(void *, double, fdi_side_values *), void *context,
                       fdde_number **out)
{
    fdi_breaks breaks = {.items = (double[]){0, 1}, .count = 2};
    return fdi_number_fit((fdi_source){.sample = sample, .context = context}, &breaks, out);
}

static fdde_status kink_and_jump(void *context, double level, fdi_side_values *sample)
{
    double at = *(const double *)context;
    *sample = (fdi_side_values){
        {fmax(level, 3 * level - 2 * at), exp(-level) + (level <= 0.7 ? 5 : 4)}, {3, 6}};
    return FDDE_OK;
}

START_TEST(unannounced_kinks_and_jumps_are_located)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 50; trial++) {
        double at = random_between(&seed, 0, 1);
        fdde_number *number = NULL;
        assert_ok(fit(kink_and_jump, &at, &number));
        ck_assert_uint_le(number->cuts.count, 6);
        for (int i = 0; i < 200; i++) {
            double level = i % 2 ? random_level(&seed) : (i % 4 ? 0.7 : at) * (1 - pow(0.8, i));
            fdi_side_values expected;
            kink_and_jump(&at, level, &expected);
            assert_cut(number, level, expected.value[FDI_LOW], expected.value[FDI_HIGH], 5e-13);
        }
        fdde_number_free(number);
    }
}
END_TEST

static fdde_status noise(void *context, double level, fdi_side_values *sample)
{
    *sample = (fdi_side_values){{level + random_between(context, 0, 1e-6), 2}, {1, 2}};
    return FDDE_OK;
}

START_TEST(noise_is_an_error)
{
    fdde_number *out = NULL;
    assert_fails(fit(noise, &(uint64_t){1}, &out), FDDE_ERROR_NOT_CONVERGED, "too noisy");
}
END_TEST

START_TEST(a_long_chain_stays_small_and_right)
{
    /* Euler's steps for x' = r x / (1 + x / 50), each operand taken on its own. */
    fdde_number *x = number_of("triangular(1, 2, 3)"),
                *rate = number_of("gaussian(1e-3, 1e-4, 3e-4)");
    const double level = 0.4321;
    ends expected = cut_of(x, level), r = cut_of(rate, level);
    for (int step = 0; step < 1000; step++) {
        fdde_number *parts[5] = {x};
        assert_ok(fdde_number_scale(x, 0.02, &parts[1]));
        assert_ok(fdde_number_translate(parts[1], 1, &parts[2]));
        assert_ok(fdde_number_multiply(rate, x, &parts[3]));
        assert_ok(fdde_number_divide(parts[3], parts[2], &parts[4]));
        assert_ok(fdde_number_add(parts[0], parts[4], &x));
        for (size_t i = 0; i < COUNT(parts); i++)
            fdde_number_free(parts[i]);
        expected = (ends){expected.low * (1 + r.low / (1 + 0.02 * expected.high)),
                          expected.high * (1 + r.high / (1 + 0.02 * expected.low))};
    }
    ck_assert_uint_le(x->cuts.count, 8);
    assert_cut(x, level, expected.low, expected.high, 1e-10);
    fdde_number_free(x);
    fdde_number_free(rate);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, unannounced_kinks_and_jumps_are_located);
    tcase_add_test(tests, noise_is_an_error);
    tcase_add_test(tests, a_long_chain_stays_small_and_right);
}
