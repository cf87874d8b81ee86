/* Random systems of every shape and method, against sums over a very fine grid. */
#include "systems.h"

enum {
    GRID = 200001,
    OUTCOMES = 4,
    SYSTEMS = 16
};

static const double LOW = -3, HIGH = 7;
static const char *const IMPLICATIONS[] = {"min", "prod", "einstein_product"};
static const char *const AGGREGATIONS[] = {"max", "sum", "probor", "einstein_sum"};

static double points[GRID], grades[OUTCOMES][GRID], aggregated[GRID];

static void add_random_term(fdde_rules *rules, const char *name, size_t kind, uint64_t *seed)
{
    double a = random_between(seed, -4, 4), b = a + random_between(seed, 0.5, 3);
    double c = b + random_between(seed, 0.3, 2), d = c + random_between(seed, 0.5, 3);
    double one = random_between(seed, 0.3, 2), other = random_between(seed, 0.3, 2);
    switch (kind) {
    case 0: add_term(rules, OUT, name, "trimf", a, b, d); break;
    case 1: add_term(rules, OUT, name, "trapmf", a, b, c, d); break;
    case 2: add_term(rules, OUT, name, "linsmf", a, d); break;
    case 3:
        add_term(rules, OUT, name, one < 1 ? "linzmf" : "rampmf", one < 1 ? a : d, one < 1 ? d : a);
        break;
    case 4: add_term(rules, OUT, name, "smf", a, c); break;
    case 5: add_term(rules, OUT, name, "zmf", a, c); break;
    case 6: add_term(rules, OUT, name, "pimf", a, one < 1 ? c : b, one < 1 ? b : c, d); break;
    case 7: add_term(rules, OUT, name, "gaussmf", one, b); break;
    case 8:
        add_term(rules, OUT, name, "gauss2mf", one, one < 1 ? b : c, other, one < 1 ? c : b);
        break;
    case 9: add_term(rules, OUT, name, "gbellmf", one, 0.3 + other, b); break;
    case 10: add_term(rules, OUT, name, "sigmf", (one < 1 ? -3 : 3) * other, b); break;
    case 11: add_term(rules, OUT, name, "dsigmf", 3 * one, a, 3 * other, c); break;
    default: add_term(rules, OUT, name, "psigmf", 3 * one, a, -3 * other, c); break;
    }
}

/* The last outcome repeats the first term, or is its complement, perhaps under a hedge. */
static fdde_rules *random_system(size_t number, uint64_t *seed)
{
    static const char *const names[] = {"a", "b", "c"};
    fdde_rules *rules = new_mixer(LOW, HIGH);
    bool negates = random_between(seed, 0, 1) < 0.5;
    for (size_t i = 0; i < COUNT(names); i++) {
        size_t kind =
            i == 0 ? number % 13 : (size_t)random_between(seed, 0, number % 13 < 3 ? 4 : 13);
        add_random_term(rules, names[i], kind, seed);
        add_outcome(rules, names[i]);
        assert_ok(fdde_rules_term_membership(rules, OUT, 0, i, points, GRID, grades[i], GRID));
    }
    static const char *const outcomes[][2] = {{"a", "not a"}, {"very a", "not very a"}};
    size_t is_hedged = number % 3 == 1;
    add_outcome(rules, outcomes[is_hedged][negates]);
    for (size_t k = 0; k < GRID; k++) {
        double grade = grades[0][k] * (is_hedged ? grades[0][k] : 1);
        grades[OUTCOMES - 1][k] = negates ? 1 - grade : grade;
    }
    return rules;
}

static void aggregate(const double *strengths, size_t implication, size_t aggregation)
{
    for (size_t k = 0; k < GRID; k++) {
        double sum = 0;
        for (size_t i = 0; i < OUTCOMES; i++) {
            double w = strengths[i], g = grades[i][k],
                   implied = implication == 2   ? w * g / (2 - (w + g - w * g))
                             : implication == 1 ? w * g
                             : w < g            ? w
                                                : g;
            sum = aggregation == 0   ? (sum > implied ? sum : implied)
                  : aggregation == 1 ? sum + implied
                  : aggregation == 2 ? sum + implied - sum * implied
                                     : (sum + implied) / (1 + sum * implied);
        }
        aggregated[k] = sum;
    }
}

/* The trapezoidal rule, whose error here is about 1e-10 of the range. */
static void check_centroid_and_bisector(fdde_rules *rules, const double *strengths)
{
    double area = 0, moment = 0, passed = 0, strip = 0;
    for (size_t k = 1; k < GRID; k++) {
        area += aggregated[k - 1] + aggregated[k];
        moment += aggregated[k - 1] * points[k - 1] + aggregated[k] * points[k];
    }
    assert_near(output_for(defuzzified_by(rules, "centroid"), strengths), moment / area,
                1e-9 * (HIGH - LOW));
    size_t k = 0;
    while (passed < area / 2) {
        strip = aggregated[k] + aggregated[k + 1];
        passed += strip;
        k++;
    }
    double bisector = points[k] - (passed - area / 2) / strip * (points[1] - points[0]);
    assert_near(output_for(defuzzified_by(rules, "bisector"), strengths), bisector,
                1e-7 * (HIGH - LOW));
}

/* A term and its complement can make two sharp peaks of one height, between grid points. */
static bool may_hide_top(size_t k, double height)
{
    const double *y = aggregated + k;
    if (k < 2 || k + 2 >= GRID || y[0] <= y[-1] || y[0] <= y[1])
        return false;
    double before = fmin(2 * y[-1] - y[-2], 2 * y[0] - y[1]);
    double after = fmin(2 * y[0] - y[-1], 2 * y[1] - y[2]);
    return fmax(before, after) >= height;
}

/* A grid can miss a sharp peak, so the test is that nothing on it is higher or beyond. */
static void check_maximum(fdde_rules *rules, const double *strengths)
{
    const double step = points[1] - points[0];
    double first = output_for(defuzzified_by(rules, "som"), strengths);
    double last = output_for(defuzzified_by(rules, "lom"), strengths);
    double mean = output_for(defuzzified_by(rules, "mom"), strengths);
    double height = 0, sum = 0, count = 0;
    for (size_t k = 0; k < GRID; k++)
        height = aggregated[k] > height ? aggregated[k] : height;
    for (size_t k = 0; k < GRID; k++) {
        if (aggregated[k] < height * (1 - 1e-15) && !may_hide_top(k, height))
            continue;
        sum += points[k];
        count++;
        assert_near(points[k], (first + last) / 2, (last - first) / 2 + 20 * step);
    }
    assert_near(aggregated[lround((first - LOW) / step)], height, 10 * step);
    assert_near(aggregated[lround((last - LOW) / step)], height, 10 * step);
    assert_near(mean, sum / count, 20 * step);
}

static void check_set(fdde_rules *rules, const double *strengths)
{
    fdde_set *set = NULL;
    double height = 1, value = NAN;
    assert_ok(fdde_rules_output_set(rules, 0, strengths, OUTCOMES, &set));
    for (size_t k = 0; k < GRID; k++)
        height = fmax(height, aggregated[k]);
    for (size_t k = 0; k < GRID; k += 997) {
        assert_ok(fdde_set_membership(set, points[k], &value));
        /* The grid may miss the very top of a sum, by which the set is divided. */
        assert_near(value, aggregated[k] / height, height > 1 ? 1e-4 : 1e-12);
    }
    assert_ok(fdde_set_defuzzify(set, FDDE_DEFUZZIFIER_CENTROID, &value));
    assert_near(value, output_for(defuzzified_by(rules, "centroid"), strengths),
                1e-9 * (HIGH - LOW));
    fdde_set_free(set);
}

START_TEST(every_method_agrees_with_a_fine_grid)
{
    uint64_t seed = 2009 + (uint64_t)_i;
    fill_evenly(points, GRID, LOW, HIGH);
    fdde_rules *rules = random_system((size_t)_i, &seed);
    for (size_t i = 0; i < COUNT(IMPLICATIONS) * COUNT(AGGREGATIONS); i++) {
        double strengths[OUTCOMES];
        for (size_t k = 0; k < OUTCOMES; k++)
            strengths[k] = fmax(random_between(&seed, k == 0 ? 0.1 : -0.3, 1), 0);
        assert_ok(fdde_rules_set_method(rules, FDDE_STAGE_IMPLICATION, IMPLICATIONS[i % 3]));
        assert_ok(fdde_rules_set_method(rules, FDDE_STAGE_AGGREGATION, AGGREGATIONS[i / 3]));
        aggregate(strengths, i % 3, i / 3);
        check_centroid_and_bisector(rules, strengths);
        check_maximum(rules, strengths);
        check_set(rules, strengths);
    }
    fdde_rules_free(rules);
}
END_TEST

/* The library's general fuzzy sets reach the same exact values by another road. */
START_TEST(straight_terms_are_exact)
{
    static const char *const methods[] = {"centroid", "bisector", "som", "mom", "lom"};
    uint64_t seed = 7;
    for (size_t trial = 0; trial < 300; trial++) {
        fdde_rules *rules = new_mixer(0, 20);
        fdde_set *all = NULL;
        double strengths[OUTCOMES];
        for (size_t i = 0; i < OUTCOMES; i++) {
            /* Whole numbers give many shared corners and upright sides. */
            double p[4] = {floor(random_between(&seed, 0, 10))};
            for (size_t k = 1; k < 4; k++)
                p[k] = p[k - 1] + floor(random_between(&seed, k == 1 + i % 3, 4));
            const char name[] = {(char)('a' + i), 0};
            add_mixed(rules, name, "trapmf", p[0], p[1], p[2], p[3]);
            strengths[i] = random_between(&seed, 0.01, 1);
            fdde_set *term = NULL, *clipped = NULL, *before = all;
            assert_ok(fdde_set_piecewise_linear(p, (double[]){0, 1, 1, 0}, 4, &term));
            assert_ok(fdde_set_clip(term, strengths[i], &clipped));
            assert_ok(
                fdde_set_union(clipped, before ? before : clipped, FDDE_CONORM_MAXIMUM, &all));
            fdde_set_free(term);
            fdde_set_free(clipped);
            fdde_set_free(before);
        }
        fdde_set *aggregate = NULL;
        assert_ok(fdde_rules_output_set(rules, 0, strengths, OUTCOMES, &aggregate));
        for (size_t i = 0; i < COUNT(methods); i++) {
            double expected = NAN;
            assert_ok(fdde_set_defuzzify(all, (fdde_defuzzifier)i, &expected));
            assert_near(output_for(defuzzified_by(rules, methods[i]), strengths), expected,
                        i == 1 ? 1e-12 : 3e-14);
            double from_set = NAN;
            assert_ok(fdde_set_defuzzify(aggregate, (fdde_defuzzifier)i, &from_set));
            assert_near(from_set, expected, 1e-12);
        }
        fdde_set_free(aggregate);
        fdde_set_free(all);
        fdde_rules_free(rules);
    }
}
END_TEST

/* The root of y on [0, 1] has its centroid at 3/5, and half its area below 2^(-2/3). */
START_TEST(a_root_is_integrated_at_its_upright_foot)
{
    for (size_t i = 0; i < COUNT(IMPLICATIONS) * COUNT(AGGREGATIONS); i++) {
        fdde_rules *rules = new_mixer(-1, 1);
        add_term(rules, OUT, "up", "rampmf", 0, 1);
        add_outcome(rules, "somewhat up");
        assert_ok(fdde_rules_set_method(rules, FDDE_STAGE_IMPLICATION, IMPLICATIONS[i % 3]));
        assert_ok(fdde_rules_set_method(rules, FDDE_STAGE_AGGREGATION, AGGREGATIONS[i / 3]));
        assert_near(output_at(rules, 1), 0.6, 1e-12);
        assert_near(output_at(defuzzified_by(rules, "bisector"), 1), pow(2, -2.0 / 3), 1e-12);
        fdde_set *set = NULL;
        double centroid = NAN;
        assert_ok(fdde_rules_output_set(rules, 0, (double[]){1}, 1, &set));
        assert_ok(fdde_set_defuzzify(set, FDDE_DEFUZZIFIER_CENTROID, &centroid));
        assert_near(centroid, 0.6, 1e-12);
        fdde_set_free(set);
        fdde_rules_free(rules);
    }
}
END_TEST

/* Two ramps, of which the higher and weaker wins near both ends but not between. */
START_TEST(einstein_products_may_cross_twice)
{
    const double strengths[OUTCOMES] = {0.526, 1};
    fdde_rules *rules = new_mixer(LOW, HIGH);
    add_mixed(rules, "a", "rampmf", LOW - 1, HIGH);
    add_mixed(rules, "b", "rampmf", LOW, HIGH + 10);
    assert_ok(fdde_rules_set_method(rules, FDDE_STAGE_IMPLICATION, "einstein_product"));
    fill_evenly(points, GRID, LOW, HIGH);
    for (size_t k = 0; k < GRID; k++) {
        grades[0][k] = (points[k] - LOW + 1) / 11;
        grades[1][k] = (points[k] - LOW) / 20;
    }
    aggregate(strengths, 2, 0);
    ck_assert(aggregated[0] > 0 && aggregated[GRID - 1] > grades[1][GRID - 1]);
    assert_near(aggregated[GRID / 2], grades[1][GRID / 2], 1e-15);
    check_centroid_and_bisector(rules, strengths);
    fdde_rules_free(rules);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_method_agrees_with_a_fine_grid, 0, SYSTEMS);
    tcase_add_test(tests, straight_terms_are_exact);
    tcase_add_test(tests, a_root_is_integrated_at_its_upright_foot);
    tcase_add_test(tests, einstein_products_may_cross_twice);
}
