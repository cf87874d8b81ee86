/* A model gives the same solution in any units of its states and of time. */
#include "trajectory.h"

#include <stdio.h>

enum {
    TIMES = 25,
    STATES = 2,
    TRIALS = 40
};

/* x and y are counted in units of 1/X and 1/Y, and time in 1/T. p is a random number near 1. */
static const struct {
    const char *text;
    double end;
} MODELS[] = {
    {"x' = x*(p - y/Y)/T; y' = y*(x/X - 1)/T; x(0) = 2*X; y(0) = Y/2", 15},
    {"x' = -p*x/T; y' = (Y*x/X - 40*y)/T; x(0) = X; y(0) = 0", 5},
    {"x' = p*x*(1 - x/X)/T; y' = (Y*x/(X + x) - 9*y)/T; x(0) = X/100; y(0) = 0", 12},
    {"x' = (p*X - x)/T; y' = (Y*(x/X)^2 - 30*y)/T; x(0) = 0; y(0) = 0", 6},
    {"x' = X*y/Y/T; y' = 300*p*((1 - (x/X)^2)*y - Y*x/X)/T; x(0) = 2*X; y(0) = -Y", 0.7},
    {"x' = (2*x(t - p*T)/(1 + (x(t - p*T)/X)^10) - x)/T; y' = (Y*x(t - T)/X - 20*y)/T\n"
     "x(0) = X/2; y(0) = 0; history x = 0",
     12},
    {"x' = -x(t - T*p*(1 + y/Y)/2)/T; y' = (Y*(x/X)^2 - y)/T; x(0) = X; y(0) = Y", 8},
    {"x' = x(t*p/3)/T; y' = -y(t - T/1000)/T; x(0) = X; y(0) = Y; history y = Y*cos(t/T)", 3},
    {"x' = (if(y > Y/2, 0, 2*p*X) - x)/T; y' = (Y*x(t - T)/X - y)/T; x(0) = X/4; y(0) = Y/4", 12},
    {"x' = -x/T; y' = (if(t > p*T, Y*x/X, 0) - 25*y)/T; x(0) = X; y(0) = 0", 4},
    {"x' = (if(sin(t/T) > 0.99, p*X, 0) - x)/T; y' = (max(Y*x/X, Y/9) - y)/T; x(0) = X; y(0) = Y",
     20},
    {"x' = -p*x/T; y' = (Y*x/X - 7*y)/T; x(0) = 0; y(0) = 0\n"
     "at T: x = x + X; at 3.1*T: x = x + X",
     6},
    {"x' = -x/T/9; y' = -5*p*y*(1 + y/Y)/T + 0*x; x(0) = X; y(0) = 0; at 1.1*T: y = y + Y", 2},
};

static void solve_in_units(size_t model, double p, const double *units, double *values)
{
    char text[600];
    double times[TIMES];
    snprintf(text, sizeof text, "%s\np = %.17g; X = %.17g; Y = %.17g; T = %.17g",
             MODELS[model].text, p, units[0], units[1], units[STATES]);
    fill_evenly(times, TIMES, 0, 1.003 * MODELS[model].end * units[STATES]);
    ck_assert_msg(simulate(text, (settings){.step_limit = 20000}, times, TIMES, values,
                           (size_t)TIMES * STATES) == FDDE_OK,
                  "%s: %s", text, fdde_last_error());
}

START_TEST(units_do_not_change_a_solution)
{
    uint64_t seed = 2024 + (uint64_t)_i;
    for (int trial = 0; trial < TRIALS; trial++) {
        double p = random_between(&seed, 0.7, 1.4), units[STATES + 1];
        double plain[TIMES][STATES], scaled[TIMES][STATES], largest[STATES] = {0};
        for (size_t i = 0; i < COUNT(units); i++)
            units[i] = pow(10, random_between(&seed, -12, 12));
        solve_in_units((size_t)_i, p, (double[]){1, 1, 1}, plain[0]);
        solve_in_units((size_t)_i, p, units, scaled[0]);
        for (size_t k = 0; k < TIMES; k++)
            for (size_t i = 0; i < STATES; i++)
                largest[i] = fmax(largest[i], fabs(plain[k][i]));
        for (size_t k = 0; k < TIMES; k++)
            for (size_t i = 0; i < STATES; i++)
                if (!(fabs(scaled[k][i] / units[i] - plain[k][i]) <= 1e-6 * largest[i]))
                    ck_abort_msg("state %zu is %.10g and not %.10g in units %g, %g and %g", i,
                                 scaled[k][i] / units[i], plain[k][i], units[0], units[1],
                                 units[STATES]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, units_do_not_change_a_solution, 0, COUNT(MODELS));
}
