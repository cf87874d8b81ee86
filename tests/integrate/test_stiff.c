/* Stiff problems: with the stiff method, and with the default, which must find it. */
#include "trajectory.h"

#include <stdio.h>

static const fdde_method METHODS[] = {FDDE_METHOD_AUTO, FDDE_METHOD_RODAS4, FDDE_METHOD_RADAU};
#define STIFF(tolerance) ((settings){.method = METHODS[_i], .rtol = (tolerance)})

static const char ROBERTSON[] =
    "a' = -0.04*a + 1e4*b*c; b' = 0.04*a - 1e4*b*c - 3e7*b^2; c' = 3e7*b^2\n"
    "a(0) = 1; b(0) = 0; c(0) = 0";

START_TEST(robertson_is_solved)
{
    static const double at_40[] = {0.7158270687, 9.185534765e-6, 0.2841637457};
    for (size_t i = 0; i < 3; i++) {
        assert_relative(value_at(ROBERTSON, STIFF(1e-10), 40, i), at_40[i], 1e-9);
        assert_relative(value_at(ROBERTSON, STIFF(0), 40, i), at_40[i], 1e-7);
    }
    /* The value of the Bari test set for initial value problems. */
    assert_relative(value_at(ROBERTSON, STIFF(0), 1e11, 0), 0.2083340149701255e-7, 1e-5);
    ck_assert_uint_lt(steps_to(ROBERTSON, STIFF(0), 1e11), 4000);
}
END_TEST

/* Also from the Bari test set. */
START_TEST(van_der_pol_is_solved_through_its_fast_phases)
{
    const char *text = "y' = v; v' = ((1 - y^2)*v - y)/1e-6; y(0) = 2; v(0) = 0";
    assert_relative(value_at(text, STIFF(0), 2, 0), 1.706167732170483, 1e-6);
    ck_assert_uint_lt(steps_to(text, STIFF(0), 2), 10000);
}
END_TEST

static void assert_follows_cosine(const char *text, settings chosen, size_t most_steps)
{
    double times[400], values[400];
    fill_evenly(times, COUNT(times), 0, 20);
    assert_ok(simulate(text, chosen, times, COUNT(times), values, COUNT(values)));
    for (size_t i = 0; i < COUNT(times); i++)
        assert_near(values[i], cos(times[i]), 5 * chosen.rtol);
    ck_assert_uint_lt(steps_to(text, chosen, 20), most_steps);
}

/* Prothero and Robinson's problem, where long steps end well and may be wrong inside. */
START_TEST(values_between_stiff_steps_are_accurate)
{
    assert_follows_cosine("y' = -1e9*(y - cos(t)) - sin(t); y(0) = 1", STIFF(1e-6), 1000);
}
END_TEST

START_TEST(stiff_delay_equations_are_solved)
{
    assert_follows_cosine("y' = -1e6*(y - cos(t)) + 5e5*(y(t - 1) - cos(t - 1)) - sin(t); y(0) = "
                          "1; history y = cos(t)",
                          STIFF(1e-6), 2000);
    /* The stiffness is in the delayed term itself. */
    assert_follows_cosine(
        "y' = -1e6*(y(t - 1e-8) - cos(t - 1e-8)) - sin(t); y(0) = 1; history y = cos(t)",
        STIFF(1e-6), 4000);
    assert_follows_cosine("s = t - 1 - y^2; y' = -1e6*(y - cos(t)) + 1e3*(y(s) - cos(s)) - sin(t); "
                          "y(0) = 1; history y = cos(t)",
                          STIFF(1e-6), 2000);
}
END_TEST

/* The lowest mode of the discrete heat equation decays at a known rate. */
START_TEST(a_large_stiff_system_is_solved)
{
    enum {
        CELLS = 120
    };
    static char text[CELLS * 100] = "u0 = 0; u121 = 0; k = 121^2\n";
    for (int i = 1; i <= CELLS; i++)
        snprintf(text + strlen(text), 100,
                 "u%d' = k*(u%d - 2*u%d + u%d); u%d(0) = sin(%d*pi/121)\n", i, i - 1, i, i + 1, i,
                 i);
    double values[CELLS];
    settings chosen = STIFF(0);
    chosen.step_limit = 2000;
    assert_ok(simulate(text, chosen, (double[]){1}, 1, values, CELLS));
    assert_relative(values[59], sin(60 * M_PI / 121) * exp(-pow(242 * sin(M_PI / 242), 2)), 1e-7);
}
END_TEST

/* The first pivot is tiny beside the entry below it. The slow mode is (1, 1) exp(-t). */
START_TEST(a_small_pivot_does_no_harm)
{
    const char *text = "x' = -y; y' = 1e8*x - (1e8 + 1)*y; x(0) = 1; y(0) = 1";
    assert_relative(value_at(text, STIFF(0), 3, 1), exp(-3), 1e-7);
}
END_TEST

/* A torus of 8 x 8 cells fills in. Its waves decay at known rates. */
START_TEST(a_system_that_fills_in_is_solved)
{
    enum {
        SIDE = 8,
        CELLS = SIDE * SIDE
    };
    char text[CELLS * 120] = "w' = 1e6*(u0^2 - w); w(0) = 1\n";
    for (int i = 0; i < CELLS; i++) {
        int row = i / SIDE * SIDE;
        snprintf(text + strlen(text), 110, "u%d' = u%d + u%d + 1e4*(u%d + u%d - 2*u%d) - 2*u%d\n",
                 i, row + (i + 1) % SIDE, row + (i + SIDE - 1) % SIDE, (i + SIDE) % CELLS,
                 (i + CELLS - SIDE) % CELLS, i, i);
        snprintf(text + strlen(text), 50, "u%d(0) = cos(%d*pi/4) + %d\n", i, i,
                 row / SIDE % 2 * 2 - 1);
    }
    double values[CELLS + 1], amplitude = exp(5 * (M_SQRT2 - 2));
    settings chosen = STIFF(0);
    chosen.step_limit = 3000;
    assert_ok(simulate(text, chosen, (double[]){5}, 1, values, COUNT(values)));
    assert_near(values[0], amplitude * amplitude, 1e-8);
    for (int i = 0; i < CELLS; i++)
        assert_near(values[i + 1], amplitude * cos(i * M_PI / 4), 1e-8);
}
END_TEST

/* Rodas4 takes 28,000 steps to 1e7 at this tolerance. */
START_TEST(a_tight_tolerance_costs_few_steps)
{
    ck_assert_uint_lt(steps_to(ROBERTSON, (settings){.rtol = 1e-10}, 1e7), 300);
    ck_assert_uint_lt(steps_to(ROBERTSON, (settings){.rtol = 1e-12}, 1e7), 600);
}
END_TEST

/* The sum rounds y to 1e-12, which is a tenth of what its steps may err. */
START_TEST(rounding_noise_does_not_stop_the_iteration)
{
    const char *text = "y' = 1e9*((1 + sin(t)/9)^3 - (y + 8000 - 8000)^3) + cos(t)/9; y(0) = 1";
    settings chosen = {.rtol = 1e-10, .step_limit = 1000};
    assert_relative(value_at(text, chosen, 50, 0), 1 + sin(50) / 9, 1e-9);
}
END_TEST

/* The Bari test set's HIRES, where a fast mode holds tight steps back long before they are
 * unstable. */
START_TEST(mild_stiffness_is_found_at_a_tight_tolerance)
{
    const char *text = "a' = -1.71*a + 0.43*b + 8.32*c + 0.0007; b' = 1.71*a - 8.75*b\n"
                       "c' = -10.03*c + 0.43*d + 0.035*f; d' = 8.32*b + 1.71*c - 1.12*d\n"
                       "f' = -1.745*f + 0.43*g + 0.43*h; r = 280*g*k - 1.81*h; h' = r; k' = -r\n"
                       "g' = -280*g*k + 0.69*d + 1.71*f - 0.43*g + 0.69*h\n"
                       "a(0) = 1; b(0) = 0; c(0) = 0; d(0) = 0; f(0) = 0; g(0) = 0; h(0) = 0\n"
                       "k(0) = 0.0057";
    settings chosen = {.rtol = 1e-12, .step_limit = 1500};
    assert_relative(value_at(text, chosen, 321.8122, 0), 0.7371312573325668e-3, 1e-11);
}
END_TEST

/* The first step is cut down from far too long, and its estimate passes through 0 on the way. */
START_TEST(no_first_step_passes_by_luck)
{
    enum {
        MEMBERS = 2001
    };
    static double rates[MEMBERS], loose[MEMBERS][3], fine[MEMBERS][3];
    fill_evenly(rates, MEMBERS, 2e7, 4e7);
    fdde_model *model = model_from("a' = -0.04*a + 1e4*b*c; b' = 0.04*a - 1e4*b*c - k*b^2\n"
                                   "c' = k*b^2; a(0) = 1; b(0) = 0; c(0) = 0; k = 3e7");
    fdde_options *adaptive = options_from((settings){.rtol = 1e-5});
    fdde_options *fixed = options_from((settings){.method = FDDE_METHOD_RK4, .step = 1e-5});
    fdde_ensemble *ensemble = NULL;
    double time = 4e-4;
    assert_ok(fdde_ensemble_new(model, MEMBERS, &ensemble));
    assert_ok(fdde_ensemble_set_values(ensemble, "k", rates, MEMBERS));
    assert_ok(fdde_ensemble_simulate(ensemble, &time, 1, adaptive, loose[0], 3 * COUNT(loose)));
    assert_ok(fdde_ensemble_simulate(ensemble, &time, 1, fixed, fine[0], 3 * COUNT(fine)));
    for (size_t i = 0; i < MEMBERS; i++)
        assert_relative(loose[i][1], fine[i][1], 1e-4);
    fdde_ensemble_free(ensemble);
    fdde_options_free(fixed);
    fdde_options_free(adaptive);
    fdde_model_free(model);
}
END_TEST

START_TEST(an_explicit_method_names_the_stiff_one)
{
    settings chosen = {.method = _i ? FDDE_METHOD_TSIT5 : FDDE_METHOD_DOP853};
    assert_fails(simulate_to(ROBERTSON, chosen, 1e6), FDDE_ERROR_STIFF, "radau");
    assert_relative(value_at(ROBERTSON, chosen, 40, 0), 0.7158270687, 1e-7);
}
END_TEST

/*
 * The slope at the start says nothing of the rate, and a long stiff step damps any mode. The
 * displacement is a thousandth of rtol, so its growth is only roughly right.
 */
START_TEST(an_unstable_equilibrium_is_left)
{
    const char *text = "y' = 3*(y - 1); y(0) = 1 + 2^-30";
    assert_relative(value_at(text, STIFF(1e-6), 7, 0) - 1, 0x1p-30 * exp(21), 0.2);
}
END_TEST

void add_tests(TCase *tests)
{
    const TTest *all[] = {robertson_is_solved,
                          van_der_pol_is_solved_through_its_fast_phases,
                          values_between_stiff_steps_are_accurate,
                          stiff_delay_equations_are_solved,
                          a_large_stiff_system_is_solved,
                          a_system_that_fills_in_is_solved,
                          a_small_pivot_does_no_harm,
                          an_unstable_equilibrium_is_left};
    for (size_t i = 0; i < COUNT(all); i++)
        tcase_add_loop_test(tests, all[i], 0, COUNT(METHODS));
    tcase_add_test(tests, a_tight_tolerance_costs_few_steps);
    tcase_add_test(tests, rounding_noise_does_not_stop_the_iteration);
    tcase_add_test(tests, mild_stiffness_is_found_at_a_tight_tolerance);
    tcase_add_test(tests, no_first_step_passes_by_luck);
    tcase_add_loop_test(tests, an_explicit_method_names_the_stiff_one, 0, 2);
}
