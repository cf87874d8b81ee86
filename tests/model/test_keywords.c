/* Release 1.0.0 let any word be a name, and all such texts keep their meaning. */
#include "models.h"

static const char *const WORDS[] = {"when",    "for",   "sum",  "every", "until",     "integral",
                                    "and",     "or",    "not",  "in",    "mod",       "floor",
                                    "ceil",    "round", "sign", "erf",   "factorial", "at",
                                    "history", "noise", "gamma"};

/* Each gives y = 6 at 3, with a word in place of '@'. */
static const char *const TEXTS[] = {
    "y' = @; y(0) = 0; @ = 2",
    "y' = @ - 3; y(0) = 0; @ = 5",
    "y' = 2 * (@ + 1 < 7) * (@ - 4 > 0); y(0) = 0; @ = 5",
    "y' = @; y(@) = @; @ = 1.5 + 0 * k; k = 1; at @: y = y + 2.25",
    "y' = 0; y(0) = 0; @ = 1; at (@): y = 2; at @ + 1: y = 3 * y",
    "@' = 0; @(0) = 2; y' = @(t - 1); y(0) = 0",
    "@' = 0; @(0) = 5; history @ = 1; y' = 2 * (@ (t - 9) * 3 < 4); y(0) = 0",
    "@'(t) = 0; @(t0) = 0; t0 = 0; at 1: @ = 3; y' = @; y(t0) = 0",
    "@[n+1] = @ + 1; @[0] = 1; y[n+1] = y + @[n]; y[0] = 0",
    "@ = 2 * t; y' = @ - 1; y(0) = 0"};

static void fill(const char *pattern, const char *word, char *text)
{
    for (; *pattern; pattern++)
        text = *pattern == '@' ? stpcpy(text, word) : (char *)memcpy(text, pattern, 1) + 1;
    *text = '\0';
}

START_TEST(words_are_free_as_parameters_and_states)
{
    for (size_t i = 0; i < COUNT(WORDS) * COUNT(TEXTS); i++) {
        char text[256];
        fill(TEXTS[i % COUNT(TEXTS)], WORDS[i / COUNT(TEXTS)], text);
        fdde_model *model = parsed(text);
        double found = simulated(model, "y", 3);
        ck_assert_msg(fabs(found - 6) < 1e-9, "\"%s\" gave %g", text, found);
        fdde_model_free(model);
    }
}
END_TEST

static int add_ten(const double *arguments, size_t count, double *value, void *data)
{
    (void)data;
    *value = arguments[count - 1] + 10;
    return FDDE_CALLBACK_OK;
}

START_TEST(words_are_free_as_functions_bound_later)
{
    for (size_t i = 0; i < 2 * COUNT(WORDS); i++) {
        char text[256];
        size_t arity = 1 + i % 2;
        fill(arity == 1 ? "a = @(2) * 3; y' = a; y(0) = 0" : "a = @(1, 2) * 3; y' = a; y(0) = 0",
             WORDS[i / 2], text);
        fdde_builder *builder = builder_with(text);
        assert_ok(fdde_builder_bind_function(builder, WORDS[i / 2], arity, add_ten, NULL));
        fdde_model *model = built(builder);
        assert_near(value_of(model, "a"), 36, 0);
        fdde_model_free(model);
    }
}
END_TEST

START_TEST(words_are_free_beside_their_own_statements)
{
    fdde_model *model = parsed("in = 2; for = 1; sum = 3; and = 1; or = 0; when' = 0\n"
                               "when(0) = sum(in in for..sum: in); at = sum(i in 1..in: sum)\n"
                               "for for in in..in: noise{for} = and and and or or");
    assert_near(value_of(model, "when(0)"), 6, 0);
    assert_near(value_of(model, "at"), 6, 0);
    assert_near(value_of(model, "noise2"), 1, 0);
    fdde_model_free(model);
}
END_TEST

START_TEST(a_number_may_still_end_in_a_point)
{
    fdde_model *model =
        parsed("a = 1. + 2.e1 + .5; b = sum(i in 1.0..3.: i) + sum(i in 1e0..2: i)");
    assert_near(value_of(model, "a"), 21.5, 0);
    assert_near(value_of(model, "b"), 9, 0);
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, words_are_free_as_parameters_and_states);
    tcase_add_test(tests, words_are_free_as_functions_bound_later);
    tcase_add_test(tests, words_are_free_beside_their_own_statements);
    tcase_add_test(tests, a_number_may_still_end_in_a_point);
}
