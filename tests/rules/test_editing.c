/* Replacing and removing rules and terms, and looking inside an evaluation. */
#include "systems.h"

/* y = 10 x, from three rules of which two agree. */
static fdde_rules *new_line(void)
{
    return read_rules("[System]\nType=sugeno\n"
                      "[Input1]\nName=x\nRange=[0 1]\n"
                      "MF1=spare:trimf,[0 0 0]\nMF2=low:rampmf,[1 0]\nMF3=high:rampmf,[0 1]\n"
                      "[Output1]\nName=y\nRange=[0 10]\n"
                      "MF1=spare:constant,[7]\nMF2=none:constant,[0]\nMF3=all:constant,[10]\n"
                      "[Rules]\n2, 2 (1) : 1\n3, 3 (0.5) : 1\n3, 3 (0.5) : 1\n");
}

START_TEST(edits_change_the_output)
{
    fdde_rules *rules = new_line();
    assert_ok(fdde_rules_set_fallback(rules, FDDE_GAP_OUT_OF_RANGE, FDDE_FALLBACK_CLAMP, NULL, 0));
    assert_ok(fdde_rules_remove_term(rules, IN, 0, 0));
    assert_ok(fdde_rules_remove_term(rules, OUT, 0, 0));
    assert_near(output_at(rules, 0.25), 2.5, 0);
    assert_ok(fdde_rules_remove_rule(rules, 1));
    assert_near(output_at(rules, 0.5), 10.0 / 3, 1e-15);
    assert_ok(fdde_rules_replace_rule(rules, 0, "if x is very low then y is none"));
    assert_near(output_at(rules, 0.5), 5, 0);
    assert_ok(fdde_rules_replace_term(rules, IN, 0, 0, "small", "rampmf", (double[]){2, 0}, 2));
    assert_ok(fdde_rules_replace_term(rules, OUT, 0, 1, "all", "linear", (double[]){4, 2}, 2));
    assert_near(output_at(rules, 3), 0.5 * 6 / 0.75, 0);
    assert_ok(fdde_rules_replace_rule(rules, 1, "if x is high then y is very all (0.25)"));
    assert_near(output_at(rules, 1), 0.5 * 6 / 0.75, 0);
    char text[80];
    assert_ok(fdde_rules_rule_text(rules, 0, text, sizeof text, NULL));
    ck_assert_str_eq(text, "if x is very small then y is none");
    fdde_rules_free(rules);
}
END_TEST

START_TEST(a_failed_edit_leaves_no_trace)
{
    const fdde_status argument = FDDE_ERROR_ARGUMENT;
    fdde_rules *rules = new_line();
    char *before = text_of(rules);
    assert_fails(fdde_rules_remove_term(rules, IN, 0, 2), argument,
                 "'high' of 'x' is used by the rule with index 1");
    assert_fails(fdde_rules_remove_term(rules, OUT, 0, 3), argument, "has 3");
    assert_fails(fdde_rules_remove_rule(rules, 3), argument, "rule with index 3");
    assert_fails(fdde_rules_replace_rule(rules, 0, "if x is low then y is not all"),
                 FDDE_ERROR_UNSUPPORTED, "Sugeno");
    assert_fails(fdde_rules_replace_term(rules, IN, 0, 1, "high", "rampmf", (double[]){0, 1}, 2),
                 argument, "already");
    assert_fails(fdde_rules_replace_term(rules, IN, 0, 1, "low", "trimf", (double[]){0, 1}, 2),
                 argument, "3 parameters");
    char *after = text_of(rules);
    ck_assert_str_eq(before, after);
    free(before);
    free(after);
    fdde_rules_free(rules);
}
END_TEST

START_TEST(strengths_follow_the_fallbacks)
{
    fdde_rules *rules = new_line();
    const double rows[] = {0.25, 2, NAN};
    double values[9];
    assert_fails(fdde_rules_strengths(rules, rows, 2, values, 9), FDDE_ERROR_DOMAIN,
                 "row 1: the input 'x' is 2");
    assert_ok(fdde_rules_set_fallback(rules, FDDE_GAP_OUT_OF_RANGE, FDDE_FALLBACK_CLAMP, NULL, 0));
    assert_fails(fdde_rules_strengths(rules, rows, 3, values, 9), FDDE_ERROR_ARGUMENT,
                 "row 2: the input 'x' is NaN");
    assert_ok(
        fdde_rules_set_fallback(rules, FDDE_GAP_MISSING, FDDE_FALLBACK_VALUE, (double[]){NAN}, 1));
    assert_ok(fdde_rules_strengths(rules, rows, 3, values, 9));
    for (size_t i = 0; i < 6; i++)
        assert_near(values[i], ((double[]){0.75, 0.125, 0.125, 0, 0.5, 0.5})[i], 0);
    ck_assert(isnan(values[6]) && isnan(values[8]));
    assert_ok(fdde_rules_evaluate(rules, rows, 3, values, 3));
    ck_assert(values[0] == 2.5 && values[1] == 10 && isnan(values[2]));
    assert_ok(fdde_rules_set_fallback(rules, FDDE_GAP_OUT_OF_RANGE, FDDE_FALLBACK_MIDDLE, NULL, 0));
    assert_ok(fdde_rules_strengths(rules, rows, 2, values, 6));
    ck_assert(values[0] == 0.75 && values[4] == 0);
    fdde_rules_free(rules);
}
END_TEST

static void assert_set(const fdde_rules *rules, const double *row, double x, double grade,
                       double centroid)
{
    fdde_set *set = NULL;
    double value = NAN;
    assert_ok(fdde_rules_output_set(rules, 0, row, fdde_rules_variable_count(rules, IN), &set));
    assert_ok(fdde_set_membership(set, x, &value));
    assert_near(value, grade, 1e-15);
    if (isnan(centroid))
        assert_ok(fdde_set_height(set, &value));
    else
        assert_ok(fdde_set_defuzzify(set, FDDE_DEFUZZIFIER_CENTROID, &value));
    assert_near(value, isnan(centroid) ? 0 : centroid, 1e-14);
    fdde_set_free(set);
}

START_TEST(singletons_make_a_discrete_set)
{
    fdde_rules *rules = new_line();
    assert_set(rules, (double[]){0.25}, 10, 0.25, 2.5);
    assert_ok(fdde_rules_add_rule(rules, "if x is any then y is all"));
    assert_set(rules, (double[]){0.5}, 0, 1.0 / 3, 7.5);
    fdde_rules_free(rules);

    rules = new_mixer(0, 10);
    add_mixed(rules, "one", "trimf", 1, 1, 1);
    add_mixed(rules, "nine", "trimf", 9, 9, 9);
    assert_set(rules, (double[]){0.25, 0.75}, 9, 0.75, 7);
    assert_set(rules, (double[]){0, 0}, 9, 0, NAN);
    fdde_rules_free(rules);
}
END_TEST

START_TEST(a_faint_complement_makes_a_set)
{
    fdde_rules *rules = new_mixer(0, 10);
    add_term(rules, OUT, "middle", "gbellmf", 1, 1, 5);
    add_outcome(rules, "not middle");
    fdde_set *set = NULL;
    double centroid = NAN;
    assert_ok(fdde_rules_output_set(rules, 0, (double[]){4e-9}, 1, &set));
    assert_ok(fdde_set_defuzzify(set, FDDE_DEFUZZIFIER_CENTROID, &centroid));
    assert_near(centroid, 5, 1e-9);
    fdde_set_free(set);
    fdde_rules_free(rules);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, edits_change_the_output);
    tcase_add_test(tests, a_failed_edit_leaves_no_trace);
    tcase_add_test(tests, strengths_follow_the_fallbacks);
    tcase_add_test(tests, singletons_make_a_discrete_set);
    tcase_add_test(tests, a_faint_complement_makes_a_set);
}
