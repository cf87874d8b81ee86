/* The range search, against functions whose ranges have closed forms. */
#include "base/cpu.h"
#include "propagate/search/search.h"
#include "propagate/search/stencil.h"
#include "support/support.h"

enum {
    LEVELS = 6,
    MOST_AXES = 20
};

static const double TOLERANCE = 1e-6;

typedef struct trial trial;
struct trial {
    double (*function)(const trial *t, const double *x, size_t output);
    size_t dimension, outputs, calls;
    bool is_smooth;
    double rates[MOST_AXES], phases[MOST_AXES];
    double lows[LEVELS * MOST_AXES], highs[LEVELS * MOST_AXES];
    fdi_search_problem problem;
    fdi_ranges ranges;
};

static fdde_status evaluate(void *context, const double *points, size_t count, double *rows,
                            fdi_progress *progress)
{
    (void)progress;
    trial *t = context;
    t->calls += count;
    for (size_t i = 0; i < count; i++) {
        const double *x = points + i * t->dimension;
        for (size_t axis = 0; axis < t->dimension; axis++)
            if (x[axis] < t->lows[axis] || x[axis] > t->highs[axis])
                ck_abort_msg("a point lies outside the support");
        for (size_t output = 0; output < t->outputs; output++)
            rows[i * t->outputs + output] = t->function(t, x, output);
    }
    return FDDE_OK;
}

/* The boxes close in from the unit cube on a random core. */
static void prepare(trial *t, uint64_t seed)
{
    for (size_t axis = 0; axis < t->dimension; axis++) {
        double core = random_between(&seed, 0.2, 0.8);
        t->rates[axis] = random_between(&seed, 3, t->dimension == 1 ? 400 : 20);
        t->phases[axis] = random_between(&seed, 0, 2 * M_PI);
        for (size_t level = 0; level < LEVELS; level++) {
            double slack = 1 - (double)level / (LEVELS - 1);
            t->lows[level * t->dimension + axis] = core - slack * core;
            t->highs[level * t->dimension + axis] = core + slack * (1 - core);
        }
    }
    t->problem = (fdi_search_problem){.evaluate = evaluate,
                                      .context = t,
                                      .dimension = t->dimension,
                                      .level_count = LEVELS,
                                      .lows = t->lows,
                                      .highs = t->highs,
                                      .output_count = t->outputs,
                                      .group_count = 1,
                                      .tolerance = TOLERANCE,
                                      .is_smooth = t->is_smooth};
}

static double end_of(const trial *t, size_t level, fdi_side side, size_t output)
{
    return t->ranges.ends[fdi_ranges_index(&t->ranges, level, side, output)];
}

/* Whatever the outcome, the cuts are nested and each end is a value taken inside its box. */
static void search(trial *t)
{
    t->calls = 0;
    assert_ok(fdi_search_ranges(&t->problem, &t->ranges));
    ck_assert_uint_eq(t->ranges.evaluations, t->calls);
    for (size_t i = 0; i < t->outputs * 2 * LEVELS; i++) {
        size_t output = i % t->outputs, level = i / t->outputs / 2;
        const double *x = t->ranges.points + t->ranges.attained_at[i] * t->dimension;
        assert_near(t->function(t, x, output), t->ranges.ends[i], 0);
        for (size_t axis = 0, at = level * t->dimension; axis < t->dimension; axis++, at++)
            assert_near(x[axis], fmin(fmax(x[axis], t->lows[at]), t->highs[at]), 0);
        size_t outer = level > 0 ? level - 1 : 0;
        if (t->ranges.ends[i] < end_of(t, outer, FDI_LOW, output) ||
            t->ranges.ends[i] > end_of(t, outer, FDI_HIGH, output))
            ck_abort_msg("level %zu is not nested", level);
    }
}

static void assert_end(const trial *t, size_t level, fdi_side side, size_t output, double expected)
{
    assert_near(t->ranges.converged, 1, 0);
    assert_near(end_of(t, level, side, output), expected, TOLERANCE * t->ranges.scales[0]);
}

static void assert_maximum(trial t, double expected)
{
    t.outputs = 1;
    prepare(&t, 1);
    search(&t);
    assert_end(&t, 0, FDI_HIGH, 0, expected);
    fdi_ranges_release(&t.ranges);
}

static double angle(const trial *t, size_t axis, double x, size_t output)
{
    return t->rates[axis] * (double)(output + 1) / (double)t->outputs * x + t->phases[axis];
}

static double sum_of_sines(const trial *t, const double *x, size_t output)
{
    double sum = 0;
    for (size_t axis = 0; axis < t->dimension; axis++)
        sum += sin(angle(t, axis, x[axis], output));
    return sum;
}

static double product_of_sines(const trial *t, const double *x, size_t output)
{
    double product = 1;
    for (size_t axis = 0; axis < t->dimension; axis++)
        product *= sin(angle(t, axis, x[axis], output));
    return product;
}

static bool passes(double from, double to, double phase)
{
    return floor((to - phase) / (2 * M_PI)) > floor((from - phase) / (2 * M_PI));
}

/* Each input appears once, so interval arithmetic is exact. */
static void assert_sines(const trial *t, size_t level, size_t output)
{
    bool is_sum = t->function == sum_of_sines;
    double low = !is_sum, high = !is_sum;
    for (size_t axis = 0, at = level * t->dimension; axis < t->dimension; axis++, at++) {
        double from = angle(t, axis, t->lows[at], output),
               to = angle(t, axis, t->highs[at], output);
        double a = passes(from, to, -M_PI / 2) ? -1 : fmin(sin(from), sin(to));
        double b = passes(from, to, M_PI / 2) ? 1 : fmax(sin(from), sin(to));
        double least = fmin(fmin(low * a, low * b), fmin(high * a, high * b));
        high = is_sum ? high + b : fmax(fmax(low * a, low * b), fmax(high * a, high * b));
        low = is_sum ? low + a : least;
    }
    assert_end(t, level, FDI_LOW, output, low);
    assert_end(t, level, FDI_HIGH, output, high);
}

START_TEST(sums_and_products_of_sines_in_one_to_six_inputs)
{
    trial t = {.function = _i % 2 ? product_of_sines : sum_of_sines, .dimension = _i / 2 + 1};
    t.outputs = t.dimension <= 2 ? 40 : 3;
    prepare(&t, _i);
    search(&t);
    for (size_t level = 0; level < LEVELS; level++)
        for (size_t output = 0; output < t.outputs; output++)
            assert_sines(&t, level, output);
    ck_assert(t.ranges.errors[0] <= TOLERANCE * t.ranges.scales[0]);
    fdi_ranges_release(&t.ranges);
}
END_TEST

START_TEST(rows_that_outgrow_the_cache_are_evaluated_again)
{
    trial t = {.function = sum_of_sines, .dimension = 1, .outputs = 1600};
    prepare(&t, 3);
    t.rates[0] = 12;
    search(&t);
    for (size_t output = 0; output < t.outputs; output++)
        assert_sines(&t, output % LEVELS, output);
    fdi_ranges_release(&t.ranges);
}
END_TEST

static double distance_squared(const trial *t, const double *x, double centre)
{
    double sum = 0;
    for (size_t axis = 0; axis < t->dimension; axis++)
        sum += (x[axis] - centre) * (x[axis] - centre);
    return sum;
}

static double twin_peaks(const trial *t, const double *x, size_t output)
{
    (void)output;
    return fmax(exp(-5 * distance_squared(t, x, 0.3)),
                1.00001 * exp(-90 * distance_squared(t, x, 0.83)));
}

static double peak_by_a_vertex(const trial *t, const double *x, size_t output)
{
    (void)output;
    return exp(-9 * distance_squared(t, x, 0.999));
}

/* Highest where every input is 0.4, on a crease that no axis follows. */
static double oblique_ridge(const trial *t, const double *x, size_t output)
{
    (void)output;
    double across = 0;
    for (size_t axis = 0; axis < t->dimension; axis++)
        across += (x[axis] - 0.4) * (axis % 2 ? -0.7 : 1);
    return 2 - 3 * fabs(across) - distance_squared(t, x, 0.4);
}

/* The core is its best sample for long. */
static double peak_beside_the_core(const trial *t, const double *x, size_t output)
{
    const double *core = t->lows + (LEVELS - 1) * t->dimension;
    double sum = 0;
    for (size_t axis = 0; axis < t->dimension; axis++)
        sum += pow(x[axis] - core[axis] - 0.002, 2);
    return 1 - sum * (double)(output + 1);
}

START_TEST(a_optimum_beside_the_core_is_found)
{
    trial t = {.function = peak_beside_the_core, .dimension = _i, .outputs = 300};
    prepare(&t, 1);
    search(&t);
    for (size_t output = 0; output < t.outputs; output++)
        assert_end(&t, output % (LEVELS - 1), FDI_HIGH, output, 1);
    fdi_ranges_release(&t.ranges);
}
END_TEST

static double cliff(const trial *t, const double *x, size_t output)
{
    (void)output;
    return x[0] < 0.6 ? 1 + x[0] - distance_squared(t, x, 0.6) : 0;
}

START_TEST(awkward_maxima_are_found)
{
    assert_maximum((trial){.function = twin_peaks, .dimension = _i}, 1.00001);
    assert_maximum((trial){.function = peak_by_a_vertex, .dimension = _i}, 1);
    assert_maximum((trial){.function = oblique_ridge, .dimension = _i}, 2);
    assert_maximum((trial){.function = cliff, .dimension = _i}, 1.6);
}
END_TEST

START_TEST(a_tame_response_may_have_many_inputs)
{
    assert_maximum((trial){.function = peak_by_a_vertex, .dimension = 14}, 1);
}
END_TEST

static double spike_on_a_slope(const trial *t, const double *x, size_t output)
{
    (void)output;
    return fmax(x[0], 0.5) + exp(-pow((x[0] - t->phases[0] / 15) / 5e-4, 2));
}

START_TEST(a_narrow_spike_is_found_wherever_it_is)
{
    trial t = {.function = spike_on_a_slope, .dimension = 1, .outputs = 1};
    for (uint64_t seed = 0; seed < 50; seed++) {
        prepare(&t, seed);
        search(&t);
        assert_end(&t, 0, FDI_HIGH, 0, 1.5);
        fdi_ranges_release(&t.ranges);
    }
}
END_TEST

/* Highest, at 1, where the first input is at a kink or a cusp and any other is at its top. */
static double kink_on_an_edge(const trial *t, const double *x, size_t output)
{
    double from_top = x[0] - t->phases[0] / 7 - 0.05, left = fmax(-from_top, 0);
    double fall = t->rates[0] / 400 * (output % 2 ? sqrt(left) : left) +
                  fmax(from_top, 0) / (double)(1 + output);
    return 1 - fall - 0.3 * sin(from_top) * from_top - (t->dimension > 1 ? 1 - x[1] : 0);
}

START_TEST(a_kink_or_a_cusp_is_found_wherever_it_is)
{
    trial t = {.function = kink_on_an_edge, .dimension = _i, .outputs = 2};
    for (uint64_t seed = 0; seed < 150; seed++) {
        prepare(&t, seed);
        search(&t);
        for (size_t output = 0; output < t.outputs; output++)
            assert_end(&t, 0, FDI_HIGH, output, 1);
        fdi_ranges_release(&t.ranges);
    }
}
END_TEST

static double staircase(const trial *t, const double *x, size_t output)
{
    (void)output;
    return x[0] + (x[0] >= t->highs[2]);
}

START_TEST(a_jump_at_the_end_of_a_cut_is_no_pole)
{
    trial t = {.function = staircase, .dimension = 1, .outputs = 1};
    prepare(&t, 1);
    search(&t);
    assert_end(&t, 2, FDI_HIGH, 0, t.highs[2] + 1);
    fdi_ranges_release(&t.ranges);
}
END_TEST

static double pole(const trial *t, const double *x, size_t output)
{
    (void)output;
    return 1 / (sqrt(distance_squared(t, x, 0.3)) + 1e-200);
}

static double sharp_pole(const trial *t, const double *x, size_t output)
{
    (void)output;
    return tan(2 * x[0]) + x[t->dimension - 1];
}

START_TEST(a_pole_is_never_reported_as_converged)
{
    trial t = {.function = sharp_pole, .dimension = _i, .outputs = 1};
    prepare(&t, 1);
    search(&t);
    ck_assert(!t.ranges.converged);
    fdi_ranges_release(&t.ranges);
    t.function = pole;
    search(&t);
    ck_assert(!t.ranges.converged || end_of(&t, 0, FDI_HIGH, 0) == 1e200);
    fdi_ranges_release(&t.ranges);
}
END_TEST

static double chaos(const trial *t, const double *x, size_t output)
{
    double state = 0.2 + 0.1 * x[t->dimension - 1];
    for (size_t n = 0; n < 60 + output; n++)
        state *= (3.9 + 0.1 * x[0]) * (1 - state);
    return state;
}

/* Gradients and stencils are paid for whole, so a few evaluations may be left over. */
static void assert_budget_used(const trial *t)
{
    ck_assert_uint_le(t->calls, t->problem.budget);
    ck_assert_uint_ge(t->calls + (size_t)2 * FDI_STENCIL_NODES, t->problem.budget);
}

START_TEST(the_budget_is_kept_and_its_end_reported)
{
    trial t = {.function = chaos, .dimension = _i ? _i : 8, .outputs = 5};
    for (size_t budget = 1; budget < 30000; budget *= 7) {
        prepare(&t, 1);
        t.problem.budget = budget;
        search(&t);
        assert_budget_used(&t);
        ck_assert(!t.ranges.converged && t.ranges.is_budget_spent);
        ck_assert(t.ranges.errors[0] >= TOLERANCE * t.ranges.scales[0]);
        fdi_ranges_release(&t.ranges);
    }
}
END_TEST

START_TEST(sides_without_width_cost_nothing)
{
    trial t = {.function = sum_of_sines, .dimension = 3, .outputs = 4};
    prepare(&t, 5);
    static const size_t MOST_CALLS[] = {1000000, 2000, 1};
    for (size_t axis = 0; axis < 3; axis++) {
        for (size_t level = 0; level < LEVELS; level++)
            t.lows[3 * level + axis] = t.highs[3 * level + axis] = 0.5;
        search(&t);
        assert_sines(&t, 1, 3);
        ck_assert_uint_le(t.calls, MOST_CALLS[axis]);
        fdi_ranges_release(&t.ranges);
    }
}
END_TEST

START_TEST(fixed_methods_take_their_points_and_claim_nothing)
{
    trial t = {.function = twin_peaks, .dimension = 2, .outputs = 1};
    prepare(&t, 1);
    t.problem.method = FDDE_SEARCH_GRID;
    t.problem.grid_points = 11;
    search(&t);
    ck_assert_uint_eq(t.calls, 121 * (LEVELS - 1) + 1);
    assert_near(end_of(&t, 0, FDI_HIGH, 0), 1, 1e-12);
    ck_assert(!t.ranges.converged && isnan(t.ranges.errors[0]));
    fdi_ranges_release(&t.ranges);
    t.problem.method = FDDE_SEARCH_VERTEX;
    search(&t);
    ck_assert_uint_eq(t.calls, 4 * (LEVELS - 1) + 1);
    fdi_ranges_release(&t.ranges);
    t.problem.budget = 20;
    assert_fails(fdi_search_ranges(&t.problem, &t.ranges), FDDE_ERROR_LIMIT,
                 "needs 21 evaluations");
}
END_TEST

START_TEST(a_search_repeats_exactly)
{
    trial t = {.function = product_of_sines, .dimension = 3, .outputs = 2};
    prepare(&t, 9);
    search(&t);
    fdi_ranges first = t.ranges;
    search(&t);
    ck_assert_uint_eq(first.evaluations, t.ranges.evaluations);
    ck_assert_mem_eq(first.ends, t.ranges.ends, sizeof(double) * 4 * LEVELS);
    fdi_ranges_release(&first);
    fdi_ranges_release(&t.ranges);
}
END_TEST

START_TEST(smooth_extremes_are_placed_with_few_evaluations)
{
    trial t = {.function = _i % 2 ? product_of_sines : sum_of_sines,
               .dimension = 2 + _i / 6,
               .outputs = 19,
               .is_smooth = true};
    prepare(&t, _i);
    assert_ok(fdi_cpu_choose((fdde_cpu)(_i % 3), &t.problem.cpu));
    for (size_t axis = 0; t.dimension > 2 && axis < t.dimension; axis++)
        t.rates[axis] /= 3;
    /* One of four inputs is crisp, and another is an interval. */
    for (size_t level = 0; t.dimension == 4 && level < LEVELS; level++) {
        t.lows[4 * level + 1] = t.highs[4 * level + 1] = 0.5;
        t.lows[4 * level + 2] = 0;
        t.highs[4 * level + 2] = 1;
    }
    search(&t);
    for (size_t level = 0; level < LEVELS; level++)
        for (size_t output = 0; output < t.outputs; output++)
            assert_sines(&t, level, output);
    ck_assert_uint_lt(t.calls, 40 * (t.dimension + 1) * fdi_end_count(&t.ranges));
    fdi_ranges_release(&t.ranges);
}
END_TEST

/* At nine Chebyshev points this is the same as a constant. */
static double alias(const trial *t, const double *x, size_t output)
{
    (void)output;
    return x[t->dimension - 1] - cos(16 * acos(2 * x[0] - 1));
}

static double bump_on_a_slope(const trial *t, const double *x, size_t output)
{
    (void)output;
    return (x[0] - 0.57) / 1e4 + exp(-5000 * distance_squared(t, x, 0.57));
}

static double level_ridge(const trial *t, const double *x, size_t output)
{
    (void)output;
    return sin(2 * x[0] + 1.3 * x[t->dimension - 1]);
}

START_TEST(a_function_that_is_called_smooth_may_still_be_awkward)
{
    static const struct {
        double (*function)(const trial *t, const double *x, size_t output);
        double maximum;
    } ROWS[] = {{alias, 2},         {bump_on_a_slope, 1}, {level_ridge, 1}, {twin_peaks, 1.00001},
                {oblique_ridge, 2}, {cliff, 1.6}};
    assert_maximum((trial){.function = ROWS[_i].function, .dimension = 2, .is_smooth = true},
                   ROWS[_i].maximum);
}
END_TEST

START_TEST(any_budget_short_of_the_need_is_reported)
{
    trial t = {.function = sum_of_sines, .dimension = 2, .outputs = 3, .is_smooth = true};
    prepare(&t, 1);
    search(&t);
    size_t needed = t.calls;
    fdi_ranges_release(&t.ranges);
    for (t.problem.budget = needed - 1; t.problem.budget > 0; t.problem.budget /= 2) {
        search(&t);
        assert_budget_used(&t);
        ck_assert(!t.ranges.converged && t.ranges.is_budget_spent);
        fdi_ranges_release(&t.ranges);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, smooth_extremes_are_placed_with_few_evaluations, 0, 18);
    tcase_add_loop_test(tests, a_function_that_is_called_smooth_may_still_be_awkward, 0, 6);
    tcase_add_test(tests, any_budget_short_of_the_need_is_reported);
    tcase_add_loop_test(tests, sums_and_products_of_sines_in_one_to_six_inputs, 0, 12);
    tcase_add_test(tests, rows_that_outgrow_the_cache_are_evaluated_again);
    tcase_add_loop_test(tests, awkward_maxima_are_found, 1, 5);
    tcase_add_test(tests, a_tame_response_may_have_many_inputs);
    tcase_add_loop_test(tests, a_kink_or_a_cusp_is_found_wherever_it_is, 1, 3);
    tcase_add_loop_test(tests, a_optimum_beside_the_core_is_found, 2, 4);
    tcase_add_test(tests, a_jump_at_the_end_of_a_cut_is_no_pole);
    tcase_add_test(tests, a_narrow_spike_is_found_wherever_it_is);
    tcase_add_loop_test(tests, a_pole_is_never_reported_as_converged, 1, 3);
    tcase_add_loop_test(tests, the_budget_is_kept_and_its_end_reported, 0, 3);
    tcase_add_test(tests, sides_without_width_cost_nothing);
    tcase_add_test(tests, fixed_methods_take_their_points_and_claim_nothing);
    tcase_add_test(tests, a_search_repeats_exactly);
}
