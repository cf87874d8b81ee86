/* Mistakes in model text. */
#include "models.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct mistake {
    const char *text;
    int line, column;
    const char *words;
} mistake;

static void assert_mistakes(const mistake *mistakes, size_t count)
{
    for (const mistake *it = mistakes; it < mistakes + count; it++) {
        char place[64];
        (void)snprintf(place, sizeof place, "line %d, column %d: ", it->line, it->column);
        fdde_model *model = NULL;
        fdde_status status = fdde_model_parse(it->text, &model);
        const char *message = fdde_last_error();
        ck_assert_msg(status == FDDE_ERROR_PARSE && strstr(message, place) == message &&
                          strstr(message, it->words),
                      "\"%s\" gave: %s", it->text, status == FDDE_OK ? "a model" : message);
    }
}

START_TEST(mistakes_of_spelling)
{
    static const mistake mistakes[] = {{"x' = 2x", 1, 7, "missing between '2' and 'x'"},
                                       {"x' = (1 - x)(2 + x)", 1, 13, "needs '*'"},
                                       {"# β\r\nβ = 4,05", 2, 6, "decimal comma: write 4.05"},
                                       {"K = 1,000", 1, 6, "marks thousands"},
                                       {"p = 0·5", 1, 6, "decimal point or a product"},
                                       {"K = 146.917.459", 1, 12, "thousands"},
                                       {"K = 146\u00A0917", 1, 9, "missing"},
                                       {"K = 1e999", 1, 5, "too large"},
                                       {"K = 1e-999", 1, 5, "too small"},
                                       {"x' = r * (1 - x\nx(0) = 1", 1, 16, "closing ')'"},
                                       {"x' = x)", 1, 7, "unexpected ')'"},
                                       {"x' = x +\nx(0) = 1", 1, 9, "value should follow"},
                                       {"x' = * x", 1, 6, "found '*'"},
                                       {"a = triangular(1; 2; 3)", 1, 17, "separated by ','"},
                                       {"x' = x²", 1, 7, "x^2"},
                                       {"x' = xⁿ", 1, 7, "x^2"},
                                       {"x' = x½", 1, 7, "U+00BD"},
                                       {"x' = \xE9", 1, 6, "0xE9 is not UTF-8"},
                                       {"x' = \x01", 1, 6, "U+0001"},
                                       {"x'' = -x", 1, 3, "second order"},
                                       {"dx/dt = -x", 1, 3, "x' = ..."},
                                       {"x' = y'", 1, 7, "left of '='"},
                                       {"x' = if(t = 1, 2, 3)", 1, 11, "'=='"},
                                       {"x' = 1 < t > 3", 1, 12, "one direction"},
                                       {"x' = 1 == t == 3", 1, 13, "one direction"},
                                       {"x' = 1 % rate", 1, 8, "'#'"},
                                       {"x'", 1, 3, "expected '='"},
                                       {"2 = x", 1, 1, "expected a name"},
                                       {"at 12 x = 1", 1, 7, "expected ':'"},
                                       {"at 12:", 1, 7, "state that jumps"}};
    assert_mistakes(mistakes, COUNT(mistakes));
}
END_TEST

#define X "x' = 1; x(0) = 1\n"

START_TEST(mistakes_of_meaning)
{
    static const mistake mistakes[] = {
        {X "a = gama; gamma = 1", 2, 5, "unknown name 'gama'; did you mean 'gamma'?"},
        {X "a = k; K = 1", 2, 5, "did you mean 'K'?"},
        {X "a = sqtr(2)", 2, 5, "unknown function 'sqtr'; did you mean 'sqrt'?"},
        {X "a = n", 2, 5, "unknown name 'n'"},
        {X "a = b; b = c + 1; c = a", 2, 1, "a -> b -> c -> a"},
        {X "a = 1\na = 2", 3, 1, "already has a definition, on line 2"},
        {X "\u00B5 = 1; \u03BC = 2", 2, 8, "already has"},
        {X "x = 2", 2, 1, "already has an equation"},
        {X "x(0) = 2", 2, 1, "already has an initial value"},
        {X "noise x = 1; noise x = 2", 2, 20, "already has noise"},
        {X "y' = 1", 2, 1, "no initial value"},
        {X "X(0) = 1", 2, 1, "did you mean 'x'?"},
        {X "at 1: y = 2", 2, 7, "has a jump but no equation"},
        {X "y' = 1; y(1) = 0", 2, 9, "start time is 0 and 'y' starts at 1"},
        {X "y' = 1; y(0) = x", 2, 9, "depends on a state"},
        {X "y' = 1; y(t) = 0", 2, 9, "start time must be constant"},
        {X "y' = 1; y(0) = y(0)", 2, 9, "itself"},
        {X "y' = 1; y(0) = log(0)", 2, 9, "-infinity"},
        {X "y' = k; y(0) = 0; k = sqrt(-1)", 2, 19, "'k' must be finite, but is NaN"},
        {X "y[n+1] = 1; y[0] = 1", 2, 1, "cannot mix"},
        {X "y' = 1; y[0] = 1", 2, 9, "written y(0)"},
        {X "a = x[1]", 2, 5, "x(t - 1)"},
        {X "t = 1", 2, 1, "'t' is the time"},
        {X "history x = a; a = 2 * x", 2, 9, "not on a state"},
        {X "at x: x = 0", 2, 4, "time of a jump must be constant"},
        {X "a = r(1 - x); r = 1", 2, 5, "needs '*'"},
        {X "a = 2 * x(1 - x / 3)", 2, 9, "a product needs '*'"},
        {X "a = sin", 2, 5, "is a function"},
        {X "a = sin(1, 2)", 2, 5, "takes 1 argument, but has 2"},
        {X "a = x(t - 0,5)", 2, 5, "decimal comma"},
        {X "a = max(0,5, x)", 2, 5, "decimal comma"},
        {X "a = max(1)", 2, 5, "2 or more"},
        {X "a = triangular(3, 2, 1)", 2, 5, "3"},
        {X "a = interval(0, t)", 2, 5, "depends on t"},
        {X "a = interval(0, b); b = interval(1, 2)", 2, 5, "cannot be fuzzy"},
        {"x' = 1; x(interval(0, 1)) = 1", 1, 9, "start time cannot be fuzzy"}};
    assert_mistakes(mistakes, COUNT(mistakes));
}
END_TEST

START_TEST(mistakes_in_arrays)
{
    static const mistake mistakes[] = {
        {"x[i]' = -x[i]", 1, 5, "goes in braces"},
        {X "a = c[1]", 2, 5, "goes in braces"},
        {X "k = (1; 2; 3)", 2, 7, "triangular(1, 2, 3)"},
        {X "k = (1, 2, 3)", 2, 7, "triangular(1, 2, 3)"},
        {X "k = [1, 2]", 2, 5, "interval("},
        {X "k = {1 + 2}", 2, 5, "group with"},
        {"for i in 1..3: u{i}(0) = 0\nfor i in 1..3: u{i}' = u{i+1}", 2, 24,
         "unknown name 'u4' (i = 3)"},
        {X "c1_1 = 1\nfor i in 1..2: a{i} = sum(j in 1..2: c{i,j})", 3, 38,
         "'c1_2' (i = 1, j = 2)"},
        {X "for i in 0..2: a{i} = a{i-1}", 2, 23, "is -1, but cannot be negative (i = 0)"},
        {X "for i in 1..2: a{i/2} = 1", 2, 18, "but is 0.5 (i = 1)"},
        {X "for i in 1..2: a = i", 2, 16, "'a' already has a definition, on line 2 (i = 2)"},
        {X "a{1} = 1; a1 = 2", 2, 11, "already has"},
        {X "for i in 1..2: y{i}' = 1\ny1(0) = 1", 2, 16, "'y2' has no initial value"},
        {X "for i in 1..m: a{i} = 1", 2, 13, "unknown name 'm'"},
        {X "for i in 1..a{1}: a{i} = 1", 2, 13, "unknown name 'a1'"},
        {X "for i in 1..x: a{i} = 1", 2, 13, "cannot depend on a state"},
        {X "for i in 1..2.5: a{i} = 1", 2, 13, "end of a range must be a whole number"},
        {X "for i in 1..interval(1, 3): a{i} = 1", 2, 13, "cannot be fuzzy"},
        {X "for t in 1..2: a{t} = 1", 2, 10, "'t' is the time"},
        {X "for i in 1..2, i in 1..2: a{i} = 1", 2, 16, "variable here already"},
        {X "for i in 1:2: a{i} = 1", 2, 11, "expected '..'"},
        {X "for i = 1..2: a{i} = 1", 2, 5, "as in i in 1..n"},
        {X "for i in 1..2:\n  a{i} = 1", 2, 14, "on the same line"},
        {X "c{1..2, 1..2} = [1, 2, 3]", 2, 1, "4 names, but the list has 3 values"},
        {X "c{1..2, 1..2} = [[1, 2], [3, 4]]", 2, 18, "row after row"},
        {X "c{1..2} = [1, 2\nd = 3", 3, 1, "expected ',' or ']'"},
        {X "c{1..2} = 1", 2, 11, "takes a list"},
        {X "a = c{1..2}", 2, 8, "sum(j in"},
        {X "a = sum(x, x)", 2, 5, "sum(j in"},
        {X "a = sum(j in 1..t: j)", 2, 5, "depends on t"},
        {"for i in 1..n: y{i}[n+1] = 1", 1, 13, "the index of the difference equation"}};
    assert_mistakes(mistakes, COUNT(mistakes));
}
END_TEST

START_TEST(mistakes_in_functions_events_and_delays)
{
    static const mistake mistakes[] = {
        {X "f(z) = f(z - 1)", 2, 8, "cannot call itself"},
        {X "f(z) = g(z); g(z) = 2 * f(z)", 2, 25, "cannot call itself"},
        {X "f{1}(z) = f{1}(z); a = f1(2)", 2, 11, "cannot call itself"},
        {X "f(z) = z * k; k = f(1)", 2, 15, "k -> f -> k"},
        {X "f(z) = z * kk", 2, 12, "unknown name 'kk'"},
        {X "f(z) = g(1); g(w) = z", 2, 21, "unknown name 'z'"},
        {X "f(z, z) = 1", 2, 6, "variable here already"},
        {X "f(z, 2) = 1", 2, 3, "plain names"},
        {X "f(z) = z; a = f(1, 2)", 2, 15, "takes 1 argument, but has 2"},
        {X "f(z) = z; a = f", 2, 15, "is a function"},
        {X "x(a, b) = 1", 2, 1, "already has an equation"},
        {X "f(k) = c{k}\na = f(2)", 2, 8, "unknown name 'c2', in the call of 'f' on line 3"},
        {X "f(m) = interval(m, 9); a = f(1) + f(2)", 2, 8, "differ from call to call"},
        {X "f(t) = 2 * x; a = f(t - 1)", 2, 12, "write x(t)"},
        {X "f(t) = k * c; a = f(t - 1); c = x; k = 2", 2, 12, "write c(t)"},
        {X "c = x + c(t - 1)", 2, 1, "itself"},
        {X "a = k(t - 1); k = 2", 2, 5, "takes no brackets"},
        {X "c = 2 * x; p = 0.5; a = c(1 - p)", 2, 25, "needs '*'"},
        {X "a = x'(t)", 2, 5, "earlier time"},
        {X "a = k'(t - 1); k = 2", 2, 5, "no differential equation"},
        {X "history x = x'(t - 1)", 2, 9, "not on a state"},
        {X "y' = 0; y(0) = integral(s in 0..1: s)", 2, 9, "depends on an integral"},
        {X "a = integral(s in 0..1/0: s)", 2, 5, "must be finite"},
        {X "when x: x = 0", 2, 6, "needs a comparison"},
        {X "when x = 1: x = 0", 2, 8, "found '='"},
        {X "when x > 1 x = 0", 2, 12, "expected ':'"},
        {X "when x > 1: x = 0, x = 1", 2, 20, "jumps twice"},
        {X "when x > 1: k = 0; k = 1", 2, 13, "has a jump but no equation"},
        {X "at 1: x = 0,5", 2, 12, "decimal comma"},
        {X "at 0, 1,5: x = 0", 2, 8, "decimal comma"},
        {X "at 1, t: x = 0", 2, 7, "must be constant"},
        {X "at 0 every 0: x = 0", 2, 12, "must be positive"},
        {X "at 0 every x: x = 0", 2, 12, "depends on a state"},
        {X "at 0, 8 every 24: x = 0", 2, 9, "one first time"},
        {X "every 24: x = 0", 2, 1, "at 0 every"},
        {X "noise W: x = 1\nnoise W: x = 2", 3, 10, "already has a term of this noise, on line 2"},
        {X "noise W: y = 1", 2, 10, "has noise but no equation"}};
    assert_mistakes(mistakes, COUNT(mistakes));
}
END_TEST

#define Y "y[n+1] = y[n]; y[0] = 1\n"

START_TEST(mistakes_in_difference_equations)
{
    static const mistake mistakes[] = {
        {"y[n+2] = y[n+1] + y[n]; y[0] = 1", 1, 19, "add y[1], or y[-1]"},
        {"y[n+2] = y[n]; y[0] = 1; y[2] = 1", 1, 26, "y[1] is missing"},
        {"y[n+1] = y[n+2]; y[0] = 1", 1, 10, "not known yet"},
        {"y[n] = 2 * y; y[0] = 1", 1, 1, "itself"},
        {"y[t+1] = y[t]; y[0] = 1", 1, 1, "y[n+1] = ..."},
        {"y[2*n] = 1; y[0] = 1", 1, 1, "whole number"},
        {"y[n+1] = 1; y[0.5] = 1", 1, 13, "whole number"},
        {"y[n+1] = 1; y[y[0]] = 1", 1, 15, "depend on a state"},
        {"y[n+1] = y(1 - y); y[0] = 1", 1, 10, "needs '*'"},
        {"y[n+1] = 1; y(0) = 1", 1, 13, "written y[0]"},
        {Y "y[1] = 5", 2, 1, "2 initial values, but the equations are of order 1"},
        {Y "y[0] = 5", 2, 1, "already has"},
        {Y "z[n+1] = 1; z[1] = 1", 1, 1, "start together"},
        {Y "a = y[n - 0.5]", 2, 5, "whole number"},
        {Y "a = y[n - interval(0, 2)]", 2, 5, "cannot be fuzzy"},
        {Y "a = y[n-1]", 2, 5, "initial value is missing"},
        {Y "a = y[3]", 2, 5, "not one of the initial values"},
        {Y "a = t", 2, 5, "counts in n"},
        {Y "n = 2", 2, 1, "'n' is the index"},
        {Y "noise y = 1", 2, 7, "cannot have noise"},
        {Y "history y = 1", 2, 9, "cannot have a history"},
        {Y "when y > 3: y = 1", 2, 13, "cannot have a jump"},
        {Y "a = integral(s in 0..1: s)", 2, 5, "cannot have an integral"},
        {Y "a = y + a[n-1]", 2, 1, "itself"},
        {Y "at 3: y = 1", 2, 7, "cannot have a jump"}};
    assert_mistakes(mistakes, COUNT(mistakes));
}
END_TEST

START_TEST(any_typing_slip_gives_a_model_or_a_message)
{
    static const char *const texts[] = {
        "x' = a*x(t-τ)+min(x,y,2); y' = 1<t<2\nx(0)=interval(0,1);y(0)=x(0);a=y^2;τ=1\n"
        "history x = t; noise y = a; at τ: y = if(y,1,2)",
        "x[n+2] = f+y[n+1]; y[n] = f*x[n-d]; f = n+x[n-1]+gaussian(1,1,d); d=1\n"
        "x[0]=1;x[1]=x[0];x[2]=0;y[0]=1;y[1]=2",
        "for i in 1..n: x{i}'=sum(j in 1..n: c{i,j}*f(x{j}(t-1)))+integral(s in 0..1: d(t-s))\n"
        "n=2; x{1..n}(0)=[0,1]; c{1..2,1..2}=[1,2,0,interval(1,2)]; f(y)=y or not y>1; d=x1'(t-1)\n"
        "when x1>1 and t<2: x1=0,x2=1; at 0 every 1 until 2: x1=1; noise y: x1=1,x2=d"};
    static const char keys[] = "xyntfad012()[]{}'=;:,+-*^<. \n\xCF";
    uint64_t seed = 1;
    size_t accepted = 0, trials = 20000;
    for (size_t trial = 0; trial < trials; trial++) {
        char text[512];
        int length = snprintf(text, sizeof text, "%s", texts[trial % COUNT(texts)]);
        for (size_t slip = 0; slip <= trial / COUNT(texts) % 3; slip++)
            text[(size_t)random_between(&seed, 0, length)] =
                keys[(size_t)random_between(&seed, 0, sizeof keys - 1)];
        fdde_model *model = NULL;
        fdde_status status = fdde_model_parse(text, &model);
        if (status == FDDE_OK ? !model : model || strncmp(fdde_last_error(), "line ", 5) != 0)
            ck_abort_msg("\"%s\" gave: %s", text, fdde_last_error());
        accepted += status == FDDE_OK;
        fdde_model_free(model);
    }
    ck_assert(accepted > 100 && accepted < trials / 2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, mistakes_of_spelling);
    tcase_add_test(tests, mistakes_of_meaning);
    tcase_add_test(tests, mistakes_in_arrays);
    tcase_add_test(tests, mistakes_in_functions_events_and_delays);
    tcase_add_test(tests, mistakes_in_difference_equations);
    tcase_add_test(tests, any_typing_slip_gives_a_model_or_a_message);
}
