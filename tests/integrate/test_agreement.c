/*
 * Random models give the same numbers whether a value is in the text or is a member's own, and on
 * every CPU level.
 */
#include "trajectory.h"

#include <stdio.h>

enum {
    LEVELS = FDDE_CPU_AVX512 + 1,
    TRIALS = 300,
    TEXT_SIZE = 16384,
    MEMBERS = 5,
    MEMBER = 2
};

/* Each ? is an argument between 0.1 and 0.9. The last ones have no derivative somewhere. */
static const char *const FORMS[] = {"exp(?)",
                                    "log(?)",
                                    "ln(9*?)",
                                    "log10(?)",
                                    "log2(?)",
                                    "sqrt(?)",
                                    "sin(9*?)",
                                    "cos(9*?)",
                                    "tan(?)",
                                    "asin(?)",
                                    "acos(?)",
                                    "atan(?)",
                                    "sinh(?)",
                                    "cosh(?)",
                                    "tanh(?)",
                                    "asinh(?)",
                                    "acosh(1 + ?)",
                                    "atanh(?)",
                                    "sec(?)",
                                    "csc(?)",
                                    "cot(?)",
                                    "sech(?)",
                                    "csch(?)",
                                    "coth(?)",
                                    "atan2(?, ?)",
                                    "?^?",
                                    "(0.5 + ?)^p",
                                    "pow(0.5 + ?, -p)",
                                    "(-0.5 - ?)^3",
                                    "?^1.5",
                                    "? + ?",
                                    "? - ?",
                                    "? * ?",
                                    "? / ?",
                                    "? * ? - ?",
                                    "-? + ?",
                                    "abs(? - 0.5)",
                                    "min(?, ?)",
                                    "max(?, ?)",
                                    "if(? < ?, ?, ?)",
                                    "(? >= ?) + (? == ?)"};
enum {
    CONTINUOUS_FORMS = COUNT(FORMS) - 2
};
static const double EXPONENTS[] = {0, 1, 2, 3, 5, 7, 10, 16, 17, 0.5, 0.75, 1.5, 2.3, 9.65};

/* X stands for the expression's variable. */
typedef struct trial {
    uint64_t seed;
    char expression[TEXT_SIZE / 4];
    double a, b, c, p;
} trial;

static const char *const NAMES[] = {"a", "b", "c", "p"};
enum {
    ALL_VARIED = (1 << COUNT(NAMES)) - 1
};

static size_t choose(trial *self, size_t count)
{
    return (size_t)random_between(&self->seed, 0, 1e6) % count;
}

static char *write_expression(trial *self, char *end, int depth, size_t form_count)
{
    if (depth == 0)
        return stpcpy(end, (const char *[]){"X", "X", "a", "b"}[choose(self, 4)]);
    end = stpcpy(end, "(0.9 - 0.8/(1 + (");
    for (const char *at = FORMS[choose(self, form_count)]; *at; at++)
        if (*at == '?')
            end = write_expression(self, end, (int)choose(self, (size_t)depth), form_count);
        else
            *end++ = *at;
    return stpcpy(end, ")^2))");
}

static void draw(trial *self, size_t form_count)
{
    write_expression(self, self->expression, 1 + (int)choose(self, 3), form_count);
    self->a = random_between(&self->seed, 0.1, 0.9);
    self->b = random_between(&self->seed, 0.1, 0.9);
    self->c = random_between(&self->seed, 0.1, 0.9);
    self->p = EXPONENTS[choose(self, COUNT(EXPONENTS))];
}

/* In the pattern, {v} is the expression with v for its variable. */
static void write_model(const trial *self, const char *pattern, char *end)
{
    for (const char *at = pattern; *at; at++) {
        size_t length = *at == '{' ? strcspn(at + 1, "}") : 0;
        if (length == 0)
            *end++ = *at;
        for (const char *part = self->expression; length > 0 && *part; part++)
            end = *part == 'X' ? mempcpy(end, at + 1, length) : mempcpy(end, part, 1);
        at += length ? length + 1 : 0;
    }
    snprintf(end, 200, "; a = %.17g; b = %.17g; c = %.17g; p = %.17g", self->a, self->b, self->c,
             self->p);
}

/* The names in the bits of `varied` are given for each member, beside others that differ. */
static fdde_ensemble *ensemble_of(const trial *self, const fdde_model *model, unsigned varied)
{
    fdde_ensemble *ensemble = NULL;
    assert_ok(fdde_ensemble_new(model, MEMBERS, &ensemble));
    const double values[][MEMBERS] = {{0.2, 0.3, self->a, 0.5, 0.6},
                                      {0.7, 0.6, self->b, 0.4, 0.3},
                                      {0.5, 0.8, self->c, 0.2, 0.4},
                                      {2, 1.1, self->p, 0.5, 8.5}};
    for (size_t k = 0; k < COUNT(NAMES); k++)
        if (varied >> k & 1)
            assert_ok(fdde_ensemble_set_values(ensemble, NAMES[k], values[k], MEMBERS));
    return ensemble;
}

static double solve(const trial *self, const char *pattern, unsigned varied, fdde_cpu cpu,
                    settings chosen)
{
    char text[TEXT_SIZE];
    double end = 3, values[MEMBERS];
    write_model(self, pattern, text);
    fdde_model *model = model_from(text);
    fdde_options *options = options_from(chosen);
    assert_ok(fdde_options_set_cpu(options, cpu));
    fdde_ensemble *ensemble = ensemble_of(self, model, varied);
    fdde_status status =
        fdde_model_kind(model) == FDDE_EQUATION_STOCHASTIC
            ? fdde_ensemble_simulate_paths(ensemble, &end, 1, 0, 1, options, values, MEMBERS)
            : fdde_ensemble_simulate(ensemble, &end, 1, options, values, MEMBERS);
    if (status != FDDE_OK)
        ck_abort_msg("%.1500s: %s", text, fdde_last_error());
    fdde_ensemble_free(ensemble);
    fdde_options_free(options);
    fdde_model_free(model);
    return values[MEMBER];
}

static void assert_agree(const trial *self, double actual, double expected, double tolerance)
{
    if (!(fabs(actual - expected) <= tolerance))
        ck_abort_msg("%.17g is not %.17g for %.1500s with a = %.17g, b = %.17g, c = %.17g, p = %g",
                     actual, expected, self->expression, self->a, self->b, self->c, self->p);
}

START_TEST(an_expression_has_the_same_bits_folded_for_each_member_and_in_the_loop)
{
    static const char *const PLACES[] = {"x[n+1] = {c}; x[0] = 0", "x[n+1] = x[n]; x[0] = {c}",
                                         "x[n+1] = if(n < 2, c, {x[n]}); x[0] = c"};
    trial self = {.seed = 1};
    for (int i = 0; i < 3 * TRIALS; i++) {
        draw(&self, COUNT(FORMS));
        double folded = solve(&self, PLACES[0], 0, _i, (settings){0});
        for (size_t k = 0; k < COUNT(PLACES); k++) {
            unsigned varied = (unsigned)choose(&self, ALL_VARIED + 1);
            assert_agree(&self, solve(&self, PLACES[k], varied, _i, (settings){0}), folded, 0);
        }
    }
}
END_TEST

typedef struct kind {
    const char *at_rest; /* at an equilibrium that a rounding would leave */
    const char *moving;
    settings chosen;
    double tolerance;
} kind;

static const kind KINDS[] = {
    {"x' = 99*({x} - {c}); x(0) = c", "x' = {x} - x; x(0) = c", {.rtol = 1e-9}, 1e-7},
    {"x' = 99*({x} - {c}); x(0) = c",
     "x' = 99*({0.5 + 0.3*sin(t)} - x); x(0) = c",
     {.method = FDDE_METHOD_RODAS4, .rtol = 1e-6},
     1e-4},
    {"x' = 99*({x} - {c}); x(0) = c",
     "x' = 99*({0.5 + 0.3*sin(t)} - x); x(0) = c",
     {.method = FDDE_METHOD_RADAU, .rtol = 1e-9},
     1e-7},
    {"x' = 99*({x(t - a)} - {c}); x(0) = c", "x' = {x(t - a)} - x; x(0) = c", {.rtol = 1e-9}, 1e-7},
    {"x[n+1] = x[n] + 99*({x[n]} - {c}); x[0] = c", "x[n+1] = {x[n]}; x[0] = c", {0}, 1e-10},
    {"x' = 99*({x} - {c}); noise x = {x} - {c}; x(0) = c",
     "x' = {0.5 + 0.3*sin(x)} - x; noise x = 0.3*{0.5 + 0.3*cos(x)}; x(0) = c",
     {.step = 1.0 / 16},
     1e-9}};

START_TEST(an_equilibrium_as_written_is_never_left)
{
    const kind *tried = &KINDS[_i];
    trial self = {.seed = 2 + (uint64_t)_i};
    for (int i = 0; i < TRIALS; i++) {
        draw(&self, COUNT(FORMS));
        unsigned varied = i % 2 ? (unsigned)choose(&self, ALL_VARIED + 1) : 0;
        assert_agree(&self, solve(&self, tried->at_rest, varied, i % LEVELS, tried->chosen), self.c,
                     0);
    }
}
END_TEST

START_TEST(text_members_and_cpu_levels_agree_on_a_trajectory)
{
    const kind *tried = &KINDS[_i];
    trial self = {.seed = 20 + (uint64_t)_i};
    for (int i = 0; i < TRIALS / 5; i++) {
        draw(&self, CONTINUOUS_FORMS);
        double scalar = solve(&self, tried->moving, 0, FDDE_CPU_SCALAR, tried->chosen);
        for (int level = 0; level < LEVELS; level++) {
            double in_text = solve(&self, tried->moving, 0, level, tried->chosen);
            assert_agree(&self, in_text, scalar, tried->tolerance);
            assert_agree(&self, solve(&self, tried->moving, ALL_VARIED, level, tried->chosen),
                         in_text, tried->tolerance);
        }
    }
}
END_TEST

START_TEST(exact_values_are_exact_from_the_text_and_from_members)
{
    static const struct {
        const char *expression;
        double c, p, value;
    } CASES[] = {{"if(X^1.5 >= 27, 1, 0)", 9, 0, 1},
                 {"X^p", 9, 1.5, 27},
                 {"X^p", 81, 0.75, 27},
                 {"X^p", 1e4, 1.25, 1e5},
                 {"X^p", 49, 0.5, 7},
                 {"X^p", 2.25, 2.5, 7.59375},
                 {"X^p", 9, 9.5, 1162261467},
                 {"X^p", 10, 22, 1e22},
                 {"X^p", 10, -3, 0.001},
                 {"X^p", 27, 1.0 / 3, 3},
                 {"1/(1 + X^p)", 1e30, 12.5, 0},
                 {"1/(1 + X^p)", 1e-30, -12.3, 0},
                 {"X^p", 1e-30, 12.5, 0},
                 {"X^p", 7, 17, 232630513987207},
                 {"log10(X)", 1e7, 0, 7},
                 {"log10(X)", 0.1, 0, -1},
                 {"log2(X)", 8, 0, 3},
                 {"sin(X)", M_PI / 2, 0, 1},
                 {"cos(X)", M_PI, 0, -1}};
    for (size_t i = 0; i < 2 * COUNT(CASES); i++) {
        trial self = {.c = CASES[i / 2].c, .p = CASES[i / 2].p};
        stpcpy(self.expression, CASES[i / 2].expression);
        double value =
            solve(&self, "x[n+1] = {c}; x[0] = 0", i % 2 * ALL_VARIED, _i, (settings){0});
        assert_agree(&self, value, CASES[i / 2].value, 0);
    }
}
END_TEST

START_TEST(a_population_stays_at_its_allee_threshold)
{
    assert_near(
        value_at("x' = x*(log(x) - log(A))*(1 - x/1000); x(0) = A; A = 100", (settings){0}, 100, 0),
        100, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(
        tests, an_expression_has_the_same_bits_folded_for_each_member_and_in_the_loop, 0, LEVELS);
    tcase_add_loop_test(tests, an_equilibrium_as_written_is_never_left, 0, COUNT(KINDS));
    tcase_add_loop_test(tests, text_members_and_cpu_levels_agree_on_a_trajectory, 0, COUNT(KINDS));
    tcase_add_loop_test(tests, exact_values_are_exact_from_the_text_and_from_members, 0, LEVELS);
    tcase_add_test(tests, a_population_stays_at_its_allee_threshold);
}
