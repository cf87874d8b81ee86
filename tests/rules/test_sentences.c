/* The grammar of rules: what each sentence means, and how it is written back. */
#include "systems.h"

/* At this row, a is low to 0.7 and high to 0.3, and b is low to 0.4 and high to 0.6. */
static const double ROW[] = {0.3, 0.6};

static fdde_rules *new_system(void)
{
    fdde_rules *rules = NULL;
    assert_ok(fdde_rules_new("grammar", FDDE_INFERENCE_MAMDANI, &rules));
    for (size_t i = 0; i < 4; i++) {
        fdde_role role = i < 2 ? IN : OUT;
        assert_ok(
            fdde_rules_add_variable(rules, role, (const char *[]){"a", "b", "y", "z"}[i], 0, 1));
        add_term(rules, role, "low", "rampmf", 1, 0);
        add_term(rules, role, "high", "rampmf", 0, 1);
    }
    return rules;
}

static double last_strength(const fdde_rules *rules)
{
    double strengths[64];
    assert_ok(fdde_rules_strengths(rules, ROW, 1, strengths, COUNT(strengths)));
    return strengths[fdde_rules_rule_count(rules) - 1];
}

static fdde_rules *through_extended_text(const fdde_rules *rules)
{
    char text[4096];
    assert_ok(fdde_rules_to_extended_text(rules, text, sizeof text, NULL));
    return read_rules(text);
}

static void assert_last_rule(const fdde_rules *rules, const char *written, double strength)
{
    char text[200];
    assert_ok(
        fdde_rules_rule_text(rules, fdde_rules_rule_count(rules) - 1, text, sizeof text, NULL));
    ck_assert_str_eq(text, written);
    assert_near(last_strength(rules), strength, 1e-15);
}

/* `written` is NULL if the sentence is written back as it is. */
static void assert_means(fdde_rules *rules, const char *sentence, const char *written,
                         double strength)
{
    written = written ? written : sentence;
    assert_ok(fdde_rules_add_rule(rules, sentence));
    assert_last_rule(rules, written, strength);
    assert_ok(fdde_rules_add_rule(rules, written));
    fdde_rules *copy = NULL, *read = through_extended_text(rules);
    assert_ok(fdde_rules_copy(rules, &copy));
    assert_last_rule(copy, written, strength);
    assert_last_rule(read, written, strength);
    fdde_rules_free(copy);
    fdde_rules_free(read);
}

START_TEST(conditions_have_their_usual_meaning)
{
    const struct {
        const char *sentence, *written;
        double strength;
    } cases[] = {
        {"if a is low or a is high and b is low then y is low",
         "if a is low or (a is high and b is low) then y is low", 0.7},
        {"if (a is low or a is high) and b is low then y is low", NULL, 0.4},
        {"if ((b is low) and (a is low)) then y is low", "if a is low and b is low then y is low",
         0.4},
        {"if a is not low and a is not high then y is low", NULL, 0.3},
        {"if not (a is high or b is low) then y is low", NULL, 0.6},
        {"if not a is high and b is high then y is low",
         "if not (a is high) and b is high then y is low", 0.6},
        {"if a is very low then y is somewhat low", NULL, 0.49},
        {"if a is not very very low then y is not very low", NULL, 1 - 0.49 * 0.49},
        {"if a is Somewhat high then y is low", "if a is somewhat high then y is low", sqrt(0.3)},
        {"if a is extremely low then y is low", NULL, 0.343},
        {"if a is low^1.25 then y is low", "if a is 'low'^1.25 then y is low", pow(0.7, 1.25)},
        {"if a is any then y is low (0.25)", NULL, 0.25},
        {"if a is any or b is any then y is low", "if a is any then y is low", 1},
        {"if b is high and (a is any or b is low) then y is low",
         "if b is low and b is high then y is low", 0.4},
    };
    fdde_rules *rules = new_system();
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_means(rules, cases[i].sentence, cases[i].written, cases[i].strength);
    fdde_rules_free(rules);
}
END_TEST

START_TEST(numbers_weights_and_stops_are_taken)
{
    static const char *const sentences[] = {
        "1. If (a is low) then (y is low)(z is high) (0.5)",
        "12) if a is low then y is low and z is high with 0.5.",
        "RULE 3 : IF a IS low THEN y IS low, z IS high WITH 0.5;",
        "R4: If a is low, then (y is low and z is high), with weight .5",
        "(5) if a is low then z is high, and y is low (0.5)."};
    fdde_rules *rules = new_system();
    for (size_t i = 0; i < COUNT(sentences); i++)
        assert_means(rules, sentences[i], "if a is low then y is low and z is high (0.5)", 0.35);
    assert_means(rules, "If a is low then y is low.", "if a is low then y is low", 0.7);
    fdde_rules_free(rules);
}
END_TEST

START_TEST(a_name_wins_over_a_keyword)
{
    fdde_rules *rules = new_system();
    static const char *const names[] = {"very", "very low", "not low", "with", "low."};
    for (size_t i = 0; i < COUNT(names); i++)
        assert_ok(fdde_rules_add_term(rules, IN, 0, names[i], "rampmf", (double[]){0, 2}, 2));
    assert_means(rules, "if a is very then y is low", NULL, 0.15);
    assert_means(rules, "if a is with and b is low then y is low", NULL, 0.15);
    assert_means(rules, "if a is low. then y is low", NULL, 0.15);
    assert_means(rules, "if a is very low then y is low", "if a is 'very low' then y is low", 0.15);
    assert_means(rules, "if a is very 'low' then y is low", NULL, 0.49);
    assert_means(rules, "if a is very very then y is low", "if a is very 'very' then y is low",
                 0.0225);
    assert_means(rules, "if a is very high then y is low", "if a is very 'high' then y is low",
                 0.09);
    assert_means(rules, "if a is not low then y is low", "if a is 'not low' then y is low", 0.15);
    assert_means(rules, "if a is not 'low' then y is low", NULL, 0.3);
    fdde_rules_free(rules);
}
END_TEST

START_TEST(einsteins_operators_join_conditions)
{
    fdde_rules *rules = new_system();
    assert_ok(fdde_rules_set_method(rules, FDDE_STAGE_AND, "einstein_product"));
    assert_ok(fdde_rules_set_method(rules, FDDE_STAGE_OR, "einstein_sum"));
    const double both = 0.28 / 1.18;
    assert_means(rules, "if a is low and b is low then y is low and z is low", NULL, both);
    double alone[2], batch[4];
    assert_ok(fdde_rules_evaluate(rules, ROW, 1, alone, 2));
    assert_ok(fdde_rules_evaluate(rules, (double[]){0.3, 0.6, 0.3, 0.6}, 2, batch, 4));
    assert_near(alone[0], (3 - 3 * both + both * both) / (6 - 3 * both), 1e-15);
    assert_near(batch[2], alone[0], 0);
    assert_means(rules, "if a is low or b is low then y is low", NULL, 1.1 / 1.28);
    assert_means(rules, "if (a is low and b is low) or b is high then y is low", NULL,
                 (both + 0.6) / (1 + both * 0.6));
    fdde_rules_free(rules);
}
END_TEST

START_TEST(mistakes_are_named)
{
    static const char *const cases[][2] = {
        {"if (a is low then y is low", "')'"},
        {"if a is low) then y is low", "'then'"},
        {"if a is very lo then y is low", "a known term (low, high), but found \"lo then"},
        {"if a is very not low then y is low", "a known term"},
        {"if not a is any then y is low", "'not' cannot"},
        {"if a is low^0 then y is low", "the power of a hedge"},
        {"if a is low then y is low and y is high", "the output 'y' only once"},
        {"if a is low then y is low or z is high", "the end of the line"},
        {"if a is low then y is low with 1%", "a number such as 0.5"},
        {"if a is low then y is low with 0,5", "the end of the line"},
        {"if a is low then y is low with 2", "the weight"},
        {"if a is low then y is low. And more", "a known term"},
    };
    fdde_rules *rules = new_system();
    for (size_t i = 0; i < COUNT(cases); i++) {
        ck_assert(fdde_rules_add_rule(rules, cases[i][0]) != FDDE_OK);
        ck_assert_msg(strstr(fdde_last_error(), cases[i][1]), "%s", fdde_last_error());
    }
    static char deep[100000] = "if ";
    memset(deep + 3, '(', sizeof deep - 4);
    assert_fails(fdde_rules_add_rule(rules, deep), FDDE_ERROR_LIMIT, "brackets within brackets");
    ck_assert_uint_eq(fdde_rules_rule_count(rules), 0);
    fdde_rules_free(rules);
}
END_TEST

START_TEST(a_file_refuses_what_it_cannot_hold)
{
    static const char *const cases[][2] = {
        {"if a is low and b is low or a is high then y is low", "index 1, which mixes"},
        {"if a is not low and a is not high then y is low", "tests an input twice"},
        {"if a is somewhat somewhat low then y is low", "a hedge"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        fdde_rules *rules = new_system();
        size_t size = 0;
        assert_ok(fdde_rules_add_rule(rules, "if a is very low then y is low"));
        assert_ok(fdde_rules_to_text(rules, NULL, 0, &size));
        assert_ok(fdde_rules_add_rule(rules, cases[i][0]));
        assert_fails(fdde_rules_to_text(rules, NULL, 0, &size), FDDE_ERROR_UNSUPPORTED,
                     cases[i][1]);
        assert_fails(fdde_rules_save(rules, "no such folder/x.fis"), FDDE_ERROR_UNSUPPORTED,
                     cases[i][1]);
        fdde_rules_free(rules);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, conditions_have_their_usual_meaning);
    tcase_add_test(tests, numbers_weights_and_stops_are_taken);
    tcase_add_test(tests, a_name_wins_over_a_keyword);
    tcase_add_test(tests, einsteins_operators_join_conditions);
    tcase_add_test(tests, mistakes_are_named);
    tcase_add_test(tests, a_file_refuses_what_it_cannot_hold);
}
