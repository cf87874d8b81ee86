/* Whatever floating-point mode the caller is in, calls give the same bits and leave it so. */
#include "integrate/trajectory.h"
#include "tour/tour.h"

#include <fenv.h>
#include <float.h>
#include <stdatomic.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum {
    UPWARD,
    DOWNWARD,
    FLUSHING,
    TRAPPING,
    MODE_COUNT
};

static int tried_mode;

static void set_mode(int mode)
{
    fesetenv(FE_DFL_ENV);
    if (mode == UPWARD || mode == DOWNWARD)
        fesetround(mode == UPWARD ? FE_UPWARD : FE_DOWNWARD);
#if defined(__x86_64__)
    if (mode == FLUSHING)
        _mm_setcsr(_mm_getcsr() | 0x8040);
#elif defined(__aarch64__)
    if (mode == FLUSHING)
        __asm__ volatile("msr fpcr, %0" : : "r"(UINT64_C(1) << 24));
#endif
#ifdef __GLIBC__
    if (mode == TRAPPING)
        feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
#endif
}

/* What the arithmetic does, as a number that is 0 for the usual mode. */
static int observed_mode(void)
{
    volatile double one = 1, least = DBL_MIN, half = least / 2;
    int seen = (one + least > one) + 2 * (one - least < one) + 4 * (half == 0);
#ifdef __GLIBC__
    seen += 8 * (fegetexcept() != 0);
#endif
    return seen;
}

static int mode_before;

static void upset_mode(const tour_call *call)
{
    (void)call;
    set_mode(tried_mode);
    mode_before = observed_mode();
}

static bool check_mode(tour *t, const tour_call *call, fdde_status status)
{
    (void)call, (void)status;
    int after = observed_mode();
    fesetenv(FE_DFL_ENV);
    if (after != mode_before)
        tour_fail(t, "changed the caller's", "mode");
    return false;
}

START_TEST(calls_give_the_same_bits_in_any_mode_and_restore_it)
{
    static tour sharing, usual, upset;
    tour_shared in = {0};
    tour_open(&sharing);
    tour_share(&sharing, 2, &in);
    tour_open(&usual);
    TOUR_LEGS[_i](&usual, &in);
    tour_close(&usual);
    for (tried_mode = 0; tried_mode < MODE_COUNT; tried_mode++) {
        tour_open(&upset);
        upset.before = upset_mode;
        upset.after = check_mode;
        TOUR_LEGS[_i](&upset, &in);
        tour_close(&upset);
        tour_assert_same(&upset, &usual);
    }
    tour_close(&sharing);
}
END_TEST

START_TEST(subnormal_numbers_survive_a_caller_that_flushes_them)
{
    set_mode(FLUSHING);
    double value = value_at("x[n+1] = x[n]/2; x[0] = 1", (settings){0}, 1050, 0);
    fesetenv(FE_DFL_ENV);
    ck_assert(value == 0x1p-1050);
}
END_TEST

static atomic_int modes_seen;

static int note_mode(const double *arguments, size_t count, double *value, void *data)
{
    (void)count;
    modes_seen |= observed_mode();
    *value = arguments[0];
    if (data)
        set_mode(UPWARD);
    return FDDE_CALLBACK_OK;
}

static int upset_progress(double fraction, void *data)
{
    (void)fraction, (void)data;
    set_mode(UPWARD);
    return FDDE_CALLBACK_OK;
}

/* libmvec's cosines are far off in any mode but the usual one. */
static void assert_sines(size_t members, bool callbacks_upset)
{
    fdde_builder *builder = NULL;
    fdde_model *model = NULL;
    fdde_ensemble *ensemble = NULL;
    fdde_options *options = options_from((settings){.rtol = 1e-10});
    double end = 14.137, values[256];
    assert_ok(fdde_options_set_threads(options, 4));
    assert_ok(fdde_options_set_progress(options, callbacks_upset ? upset_progress : NULL, NULL));
    assert_ok(fdde_builder_new(&builder));
    assert_ok(fdde_builder_set_thread_safe(builder, 1));
    assert_ok(
        fdde_builder_bind_function(builder, "f", 1, note_mode, callbacks_upset ? &end : NULL));
    assert_ok(fdde_builder_add_text(builder, "x' = cos(f(t)); x(0) = 0"));
    assert_ok(fdde_builder_build(builder, &model));
    assert_ok(fdde_ensemble_new(model, members, &ensemble));
    assert_ok(fdde_ensemble_simulate(ensemble, &end, 1, options, values, members));
    for (size_t i = 0; i < members; i++)
        assert_near(values[i], 0.9999999860655, 1e-8);
    fdde_ensemble_free(ensemble);
    fdde_model_free(model);
    fdde_builder_free(builder);
    fdde_options_free(options);
}

START_TEST(callbacks_see_the_usual_mode_on_every_thread)
{
    set_mode(_i);
    assert_sines(256, false);
    fesetenv(FE_DFL_ENV);
    ck_assert_int_eq(modes_seen, 0);
}
END_TEST

START_TEST(a_mode_that_a_callback_leaves_is_undone)
{
    assert_sines(1, true);
    ck_assert_int_eq(modes_seen | observed_mode(), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, calls_give_the_same_bits_in_any_mode_and_restore_it, 0,
                        TOUR_LEG_COUNT);
    tcase_add_test(tests, subnormal_numbers_survive_a_caller_that_flushes_them);
    tcase_add_loop_test(tests, callbacks_see_the_usual_mode_on_every_thread, 0, MODE_COUNT);
    tcase_add_test(tests, a_mode_that_a_callback_leaves_is_undone);
}
