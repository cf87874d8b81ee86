/* Bands of seeded random maps and oscillators, against a search that shares no code with ours. */
#include "propagate/solving.h"

#include <stdio.h>
#include <string.h>

enum {
    MOST_INPUTS = 4,
    TIMES = 16,
    ENDS = 2 * TIMES,
    LEVELS = 11,
    SCATTERED = 1500,
    SWEEPS = 16
};

static const double TOLERANCE = 1e-6;

typedef struct random_model {
    const char *equations;
    double end;
    size_t inputs;
    double least[MOST_INPUTS], most[MOST_INPUTS]; /* of the supports */
} random_model;

/* Each has one state that is compared, x. The maps stay short of chaos. */
static const random_model FAMILIES[] = {
    {"x[n+1] = x * exp(a * (1 - x / b)); x[0] = 10", 15, 2, {1.8, 70}, {2.68, 130}},
    {"x[n+1] = a * x * (1 - x); x[0] = b", 15, 2, {2.7, 0.1}, {3.55, 0.6}},
    {"x[n+1] = a * x / (1 + b * x)^c; x[0] = 1", 15, 3, {8, 0.05, 2}, {25, 0.2, 3.6}},
    {"x[n+1] = d * y * (1 - exp(-c * x)); y[n+1] = y * exp(a * (1 - y / b) - c * x); x[0] = 2; "
     "y[0] = 10",
     15,
     4,
     {0.5, 16, 0.12, 0.9},
     {1.1, 24, 0.18, 1.1}},
    {"x' = v; v' = -a * v - b * x; x(0) = 1; v(0) = c", 12, 3, {0.05, 1, -1}, {0.6, 5, 1}},
    {"x' = v; v' = a * (1 - x^2) * v - b * x; x(0) = 1; v(0) = 0", 15, 2, {0.3, 0.6}, {2.5, 1.6}},
    {"x' = a * x * (1 - x(t - b)); x(0) = c", 20, 3, {0.8, 1, 0.1}, {1.3, 1.9, 0.6}},
};

static const char *const NAMES[] = {"a", "b", "c", "d"};

typedef struct trial {
    const random_model *family;
    fdde_model *model;
    fdde_options *options;
    fdde_solution *solution;
    double corners[MOST_INPUTS][3], times[TIMES];
    double lows[MOST_INPUTS], highs[MOST_INPUTS]; /* of the level in hand */
    double scores[ENDS], places[ENDS][MOST_INPUTS];
} trial;

static void make_model(trial *t, uint64_t *seed)
{
    char text[512];
    size_t length = (size_t)snprintf(text, sizeof text, "%s", t->family->equations);
    for (size_t i = 0; i < t->family->inputs; i++) {
        double least = t->family->least[i], width = t->family->most[i] - least, *c = t->corners[i];
        c[0] = least + width * random_between(seed, 0, 0.35);
        c[2] = least + width * random_between(seed, 0.65, 1);
        c[1] = c[0] + (c[2] - c[0]) * random_between(seed, 0.2, 0.8);
        length +=
            (size_t)snprintf(text + length, sizeof text - length,
                             "; %s = triangular(%.17g, %.17g, %.17g)", NAMES[i], c[0], c[1], c[2]);
    }
    assert_ok(fdde_model_parse(text, &t->model));
    for (size_t k = 0; k < TIMES; k++)
        t->times[k] = t->family->end * (double)k / (TIMES - 1);
}

/* `points` is [input][member]. Gives x, [member][time], for free(). */
static double *simulate(const trial *t, const double *points, size_t count)
{
    size_t states = fdde_model_state_count(t->model);
    double *values = calloc(count * TIMES * states, sizeof *values);
    fdde_ensemble *ensemble = NULL;
    assert_ok(fdde_ensemble_new(t->model, count, &ensemble));
    for (size_t i = 0; i < t->family->inputs; i++)
        assert_ok(fdde_ensemble_set_values(ensemble, NAMES[i], points + i * count, count));
    assert_ok(fdde_ensemble_simulate(ensemble, t->times, TIMES, t->options, values,
                                     count * TIMES * states));
    fdde_ensemble_free(ensemble);
    for (size_t i = 0; i < count * TIMES; i++)
        values[i] = values[i * states];
    return values;
}

/* Ends are numbered as twice their time plus their side, and a higher score is further out. */
static void visit(trial *t, const double *points, size_t count)
{
    double *values = simulate(t, points, count);
    for (size_t member = 0; member < count; member++)
        for (size_t end = 0; end < ENDS; end++) {
            double score = (end % 2 ? 1 : -1) * values[member * TIMES + end / 2];
            for (size_t i = 0; i < t->family->inputs && score > t->scores[end]; i++)
                t->places[end][i] = points[i * count + member];
            t->scores[end] = fmax(t->scores[end], score);
        }
    free(values);
}

static double within_cut(const trial *t, size_t input, double value)
{
    return fmin(fmax(value, t->lows[input]), t->highs[input]);
}

static void scatter(trial *t, uint64_t *seed)
{
    static double points[MOST_INPUTS * SCATTERED];
    for (size_t end = 0; end < ENDS; end++)
        t->scores[end] = -INFINITY;
    /* Half of the values fall outside their cuts, and so land on a face. */
    for (size_t i = 0; i < t->family->inputs * SCATTERED; i++) {
        size_t input = i / SCATTERED;
        double width = t->highs[input] - t->lows[input];
        points[i] = within_cut(t, input, t->lows[input] + width * random_between(seed, -0.5, 1.5));
    }
    visit(t, points, SCATTERED);
}

/* Compass search from every end's best place, with steps that shrink. */
static void climb(trial *t)
{
    enum {
        COUNT = 4 * TIMES
    };
    double points[MOST_INPUTS * COUNT] = {0};
    for (size_t sweep = 0; sweep < SWEEPS * t->family->inputs; sweep++) {
        size_t moved = sweep % t->family->inputs, turn = sweep / t->family->inputs;
        double step = (t->highs[moved] - t->lows[moved]) * 0.05 * pow(0.6, (double)turn);
        for (size_t i = 0; i < t->family->inputs * COUNT; i++) {
            size_t input = i / COUNT, member = i % COUNT;
            double move = input != moved ? 0 : member % 2 ? step : -step;
            points[i] = within_cut(t, input, t->places[member / 2][input] + move);
        }
        visit(t, points, COUNT);
    }
}

static void assert_inputs_attain(const trial *t, double level, double ends[2][TIMES],
                                 double allowed)
{
    enum {
        COUNT = 2 * TIMES
    };
    double points[MOST_INPUTS * COUNT], found[2][MOST_INPUTS];
    for (size_t end = 0; end < COUNT; end++) {
        assert_ok(fdde_solution_inputs_at(t->solution, 0, end / 2, level, found[0], found[1],
                                          t->family->inputs));
        for (size_t i = 0; i < t->family->inputs; i++) {
            double value = points[i * COUNT + end] = found[end % 2][i];
            assert_near(value, within_cut(t, i, value), 1e-12);
        }
    }
    double *values = simulate(t, points, COUNT);
    for (size_t end = 0; end < COUNT; end++)
        assert_near(values[end * TIMES + end / 2], ends[end % 2][end / 2], allowed);
    free(values);
}

static void check_level(trial *t, double level, double allowed, uint64_t *seed)
{
    for (size_t i = 0; i < t->family->inputs; i++) {
        t->lows[i] = t->corners[i][0] + level * (t->corners[i][1] - t->corners[i][0]);
        t->highs[i] = t->corners[i][2] + level * (t->corners[i][1] - t->corners[i][2]);
    }
    double ends[2][TIMES];
    assert_ok(fdde_solution_cut(t->solution, 0, level, ends[0], ends[1], TIMES));
    scatter(t, seed);
    climb(t);
    for (size_t k = 0; k < TIMES; k++) {
        assert_near(fmin(-t->scores[2 * k], ends[0][k]), ends[0][k], allowed);
        assert_near(fmax(t->scores[2 * k + 1], ends[1][k]), ends[1][k], allowed);
    }
    assert_inputs_attain(t, level, ends, allowed);
}

START_TEST(no_end_is_narrower_than_an_independent_search_finds)
{
    uint64_t seed = (uint64_t)_i;
    trial t = {.family = &FAMILIES[(size_t)_i % (sizeof FAMILIES / sizeof *FAMILIES)]};
    make_model(&t, &seed);
    assert_ok(fdde_solve(t.model, t.times, TIMES, NULL, &t.solution));
    double lows[TIMES], highs[TIMES], scale = 0;
    assert_ok(fdde_solution_cut(t.solution, 0, 0, lows, highs, TIMES));
    for (size_t k = 0; k < TIMES; k++)
        scale = fmax(scale, fmax(-lows[k], highs[k]));
    t.options = new_options();
    assert_ok(fdde_options_set_rtol(t.options, 1e-10));
    for (int step = _i / 7 % 3; step + 1 < LEVELS; step += 3)
        check_level(&t, step / 10.0, TOLERANCE * scale, &seed);
    fdde_options_free(t.options);
    fdde_solution_free(t.solution);
    fdde_model_free(t.model);
}
END_TEST

/* The map itself gives this at r = 2.55 and K = 98.9197, on an edge of the cut. */
START_TEST(a_narrow_peak_of_rickers_map_is_found)
{
    fdde_solution *solution = solved("x[n+1] = x * exp(r * (1 - x / K)); x[0] = 10\n"
                                     "r = triangular(2, 2.4, 2.65); K = triangular(80, 100, 120)",
                                     20, 21, NULL);
    assert_near(cut_at(solution, "x", 19, 0.4).high, 182.7675, 3e-4);
    fdde_solution_free(solution);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, no_end_is_narrower_than_an_independent_search_finds, 0, 21);
    tcase_add_test(tests, a_narrow_peak_of_rickers_map_is_found);
}
