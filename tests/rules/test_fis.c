/* Reading and writing .fis files, and rules as sentences. */
#include "systems.h"

#include <unistd.h>

static const char CLEAN[] = "[System]\n"
                            "Name='crescimento'\n"
                            "Type='mamdani'\n"
                            "Version=2.0\n"
                            "NumInputs=2\n"
                            "NumOutputs=1\n"
                            "NumRules=3\n"
                            "AndMethod='prod'\n"
                            "OrMethod=''\n"
                            "ImpMethod='min'\n"
                            "AggMethod='max'\n"
                            "DefuzzMethod='centroid'\n"
                            "\n[Input1]\n"
                            "Name='população'\n"
                            "Range=[0 10]\n"
                            "NumMFs=2\n"
                            "MF1='baixa':'trapmf',[-inf -inf 0.30000000000000004 6]\n"
                            "MF2='média alta':'trimf',[2 10 10]\n"
                            "\n[Input2]\n"
                            "Name='nível d''água (%)'\n"
                            "Range=[-1e-05 1]\n"
                            "NumMFs=1\n"
                            "MF1='a'':''b # c':'gaussmf',[0.5 -0]\n"
                            "\n[Output1]\n"
                            "Name='população'\n"
                            "Range=[0 4]\n"
                            "NumMFs=2\n"
                            "MF1='not':'trimf',[0 1 2]\n"
                            "MF2='alta':'trimf',[2 3 4]\n"
                            "\n[Rules]\n"
                            "1 0, 1 (1) : 1\n"
                            "2 -1, -2 (0.1) : 2\n"
                            "0 1, 0 (0) : 1\n";

/* The clean text with one part changed. It lasts until the next call. */
static const char *changed(const char *old, const char *new)
{
    static char text[2 * sizeof CLEAN];
    const char *at = strstr(CLEAN, old);
    ck_assert_msg(at, "no '%s'", old);
    snprintf(text, sizeof text, "%.*s%s%s", (int)(at - CLEAN), CLEAN, new, at + strlen(old));
    return text;
}

static void assert_writes(fdde_rules *rules, const char *expected)
{
    char *text = text_of(rules);
    ck_assert_str_eq(text, expected);
    free(text);
    fdde_rules_free(rules);
}

START_TEST(what_is_read_is_written_back)
{
    assert_writes(read_rules(CLEAN), CLEAN);
    const char *twins = changed("'média alta'", "'baixa'");
    fdde_rules *rules = read_rules(twins);
    assert_fails(fdde_rules_add_rule(rules, "if população is baixa then população is alta"),
                 FDDE_ERROR_NAME, "more than one term");
    assert_writes(rules, twins);
}
END_TEST

START_TEST(contents_are_listed)
{
    fdde_rules *rules = read_rules(CLEAN);
    double values[4];
    size_t count = 0;
    char small[8];
    ck_assert_str_eq(fdde_rules_name(rules), "crescimento");
    ck_assert_str_eq(fdde_rules_method(rules, FDDE_STAGE_OR), "max");
    ck_assert_str_eq(fdde_rules_variable_name(rules, IN, 1), "nível d'água (%)");
    ck_assert_str_eq(fdde_rules_term_name(rules, IN, 1, 0), "a':'b # c");
    ck_assert_str_eq(fdde_rules_term_shape(rules, IN, 0, 1), "trimf");
    ck_assert(!fdde_rules_term_name(rules, IN, 1, 1) && !fdde_rules_variable_name(rules, OUT, 1));
    ck_assert(fdde_rules_rule_count(rules) == 3 && fdde_rules_term_count(NULL, IN, 0) == 0);
    assert_ok(fdde_rules_variable_range(rules, IN, 1, values, values + 1));
    ck_assert(values[0] == -1e-5 && values[1] == 1);
    assert_ok(fdde_rules_term_parameters(rules, IN, 0, 0, values, 4, &count));
    ck_assert(count == 4 && values[2] == 0.1 + 0.2);
    assert_fails(fdde_rules_term_parameters(rules, IN, 0, 2, values, 4, &count),
                 FDDE_ERROR_ARGUMENT, "has 2");
    assert_fails(fdde_rules_to_text(rules, small, sizeof small, &count), FDDE_ERROR_ARGUMENT,
                 "buffer");
    ck_assert_uint_eq(count, sizeof CLEAN);
    fdde_rules_free(rules);
}
END_TEST

START_TEST(settings_survive_the_text)
{
    fdde_rules *rules = read_rules(CLEAN), *copy = NULL;
    fdde_fallback fallback = FDDE_FALLBACK_ERROR;
    double value = 0;
    assert_ok(fdde_rules_set_sample_count(rules, 101));
    assert_ok(fdde_rules_set_fallback(rules, FDDE_GAP_OUT_OF_RANGE, FDDE_FALLBACK_CLAMP, NULL, 0));
    assert_ok(
        fdde_rules_set_fallback(rules, FDDE_GAP_NO_RULE, FDDE_FALLBACK_VALUE, (double[]){NAN}, 1));
    assert_ok(fdde_rules_copy(rules, &copy));
    assert_near(output_at(copy, 11, 0.7), output_at(rules, 10, 0.7), 0);
    assert_ok(fdde_rules_fallback(copy, FDDE_GAP_NO_RULE, &fallback, &value, 1));
    ck_assert(fallback == FDDE_FALLBACK_VALUE && isnan(value) &&
              fdde_rules_sample_count(copy) == 101);
    assert_writes(copy,
                  changed("[System]", "% fuzzydde: Samples=101\n% fuzzydde: OutOfRange=clamp\n"
                                      "% fuzzydde: NoRule=value [NaN]\n[System]"));
    fdde_rules_free(rules);
}
END_TEST

START_TEST(untidy_files_mean_the_same)
{
    static const char *const edits[][2] = {
        {"[System]\n", "\xEF\xBB\xBF## notes\r% more\r\n// and more\n\n  [ system ]  % here\r\n"},
        {"Type='mamdani'", "\ttype = \"Mamdani\"\xC2\xA0 # kind"},
        {"Name='crescimento'", "Name = crescimento "},
        {"NumRules=3\n", "DisableStructuralChecks=0\n"},
        {"Range=[0 4]", "Range = [ 0.000, 4.0e0 ]\nEnabled=1\nDefault=nan\nLockPrevious=0"},
        {"d''água", "d'água"},
        {"MF2='alta':'trimf',[2 3 4]", "MF2 = 'alta' : 'trimf' , [2,3,+4,] % top"},
        {"[2 3 4]", "[2 3 4 0]"},
        {"[2 3 4]", "[-2^2+6, 1 + 2 * (2 -1) 2^3^2/2^-1/ 32];"},
        {"[0 4]", "[pi-pi +4*pi/pi] ; % sure"},
        {"Type='mamdani'\n", ""},
        {"Type='mamdani'\nVersion=2.0\nNumInputs=2", "Type=mamdani;\nVersion=2.0;\nNumInputs=2;"},
        {"Name='crescimento'", "Name='crescimento';\n;"},
        {"MF2='alta'", "MF1='alta'"},
        {"MF1='not'", "MF2='not'"},
        {"(0.1) : 2", "(0.1) : 2;"},
        {"1 0, 1 (1) : 1", "1. If (população is baixa) then (população is 'not') (1)"},
        {"-inf -inf", "-Inf -Inf"},
        {"2 -1, -2 (0.1) : 2", " 2.000 -1.000 , -2.000 (0.100):2.0 # second"},
        {"1 0, 1 (1)", "1, 0, 1 (1)"},
        {"1 0, 1 (1)", "1 0 1 (1)"},
        {"(0) : 1\n", "(0) : 1\r\n\x1A"},
    };
    for (size_t i = 0; i < COUNT(edits); i++)
        assert_writes(read_rules(changed(edits[i][0], edits[i][1])), CLEAN);
    fdde_rules *rules = read_rules(changed("Name='crescimento'", "Name='dP''"));
    ck_assert_str_eq(fdde_rules_name(rules), "dP'");
    fdde_rules_free(rules);
}
END_TEST

/* The clean text holds only Latin-1. A unit of 2 bytes makes it UTF-16. */
static void save_encoded(const char *path, const char *mark, size_t unit, size_t low_byte)
{
    FILE *file = fopen(path, "wb");
    ck_assert(file && fputs(mark, file) >= 0);
    for (const unsigned char *at = (const unsigned char *)CLEAN; *at; at++) {
        unsigned char bytes[2] = {0, 0};
        bytes[low_byte] = *at < 0x80 ? *at : (unsigned char)(at[0] << 6 | (at[1] & 0x3F));
        at += *at >= 0x80;
        fwrite(bytes, 1, unit, file);
    }
    ck_assert(fclose(file) == 0);
}

START_TEST(files_in_any_encoding_load_and_save)
{
    char path[] = "rules-XXXXXX";
    ck_assert(close(mkstemp(path)) == 0);
    fdde_rules *rules = NULL;
    for (size_t i = 0; i < 3; i++) {
        save_encoded(path, (const char *[]){"", "\xFF\xFE", "\xFE\xFF"}[i], i > 0 ? 2 : 1, i == 2);
        assert_ok(fdde_rules_load(path, &rules));
        assert_ok(fdde_rules_save(rules, path));
        assert_writes(rules, CLEAN);
        assert_ok(fdde_rules_load(path, &rules));
        assert_writes(rules, CLEAN);
    }
    FILE *file = fopen(path, "wb");
    ck_assert(file && fwrite("MATLAB 5.0 MAT-file, Platform: PCWIN64\0\1IM", 1, 42, file) == 42 &&
              fclose(file) == 0);
    assert_fails(fdde_rules_load(path, &rules), FDDE_ERROR_PARSE, "this is a MAT-file");
    ck_assert(unlink(path) == 0);
    assert_fails(fdde_rules_load(path, &rules), FDDE_ERROR_IO, path);
}
END_TEST

START_TEST(mistakes_are_named_with_their_line)
{
    const fdde_status parse = FDDE_ERROR_PARSE, unsupported = FDDE_ERROR_UNSUPPORTED;
    const struct {
        const char *old, *new;
        fdde_status status;
        const char *words;
    } cases[] = {
        {"'mamdani'", "'tsukamoto'", unsupported, "line 3: the type 'tsukamoto'"},
        {"'prod'", "'hamacher_product'", unsupported, "line 8: the method 'hamacher_product'"},
        {"'centroid'", "'wtaver'", unsupported, "line 12: the method 'wtaver'"},
        {"Version=2.0", "TypeReductionMethod='ekm'", unsupported,
         "line 4: \"TypeReductionMethod='ekm'\" shows a type-2 system"},
        {"MF1='baixa'", "MF1U='baixa'", unsupported, "type-2"},
        {CLEAN, "# a tipper\nEngine: tipper\nInputVariable: food\n", parse, "this is FLL"},
        {CLEAN, "(* a tipper *)\nFUNCTION_BLOCK tipper\n", parse, "this is FCL"},
        {"[0 4]", "[0 system('ls')]", parse, "line 29: expected a number or ']'"},
        {"[0 4]", "[0 2pi]", parse, "line 29: expected a number or ']'"},
        {"[0 4]", "[0 (4]", parse, "line 29: expected a number or ']'"},
        {"[0 4]", "[0 - 4]", parse, "line 29: a range has 2 numbers, not 1"},
        {"[0 4]", "[0 0]", parse, "line 29: the range of 'população' is [0, 0]"},
        {"[0 4]", "[0 1/0]", parse, "line 29: the range of 'população' is [0, infinity]"},
        {"'trimf',[0 1 2]", "'rampmf',[1 1]", parse, "line 31: rampmf starts where it ends"},
        {"'gaussmf',[0.5 -0]", "'function',[sin(x)]", unsupported,
         "line 25: the membership function 'function'"},
        {"'trimf',[0 1 2]", "'constant',[1]", unsupported, "line 31: 'constant' is not supported"},
        {"Range=[0 4]", "Range=[0 4]\nLockPrevious=1", unsupported, "line 30: \"LockPrevious=1\""},
        {"2 -1,", "2.333 -1,", unsupported,
         "line 36: the index 2.333 for 'população' has a fraction"},
        {"2 -1,", "0.99 -1,", unsupported, "line 36: the index 0.99"},
        {"1 0, 1", "3 0, 1", parse, "line 35: the rule names term 3"},
        {"1 0, 1", "1, 0 1", parse, "line 35: a rule needs 2 indices before its comma and 1 after"},
        {"1 0, 1 (1) : 1", "when a then b", parse, "line 35: expected a rule as indices"},
        {"(0.1)", "(1.5)", parse, "line 36: the weight of a rule"},
        {"(0.1)", "(0,1)", parse, "decimals need a point"},
        {": 2", ": 3", parse, "line 36: a rule ends with 1"},
        {"0 1, 0 (0) : 1\n", "", parse, "line 7: NumRules is 3, but the file has 2"},
        {"[2 10 10]", "[2 9,5 10]", parse, "line 19: trimf takes 3 parameters, not 4 (a comma"},
        {"[2 10 10]", "[2 10 10,0]", parse, "line 19: trimf takes 3 parameters, not 4"},
        {"[2 10 10]", "[2 10 9]", parse, "line 19: the parameters of trimf must not fall"},
        {"[2 10 10]", "[2 9.5.10]", parse, "line 19: expected a number or ']'"},
        {"[2 10 10]", "[2 nan 10]", parse, "line 19: parameter 2 of trimf is NaN"},
        {"[0.5 -0]", "[0 1]", parse, "line 25: the width of gaussmf is 0"},
        {"NumMFs=2\nMF1='not'", "\nMF2='not'", parse, "line 31: expected MF1"},
        {"Range=[0 4]", "Range=[4 0]", parse, "line 29: the range of 'população' is [4, 0]"},
        {"Range=[0 4]\n", "", parse, "line 27: this section has no line Range"},
        {"Range=[0 4]", "Range=[0 4]\nRange=[0 5]", parse, "line 30: Range is given twice"},
        {"[Input2]", "[Input3]", parse, "line 21: there is no [Input2]"},
        {"[Input2]", "[Input1]", parse, "line 21: this section already began on line 14"},
        {"[Input2]", "[Input999]", FDDE_ERROR_LIMIT,
         "line 21: variables are numbered from 1 to 128"},
        {"[System]", "% fuzzydde: Samples=1\n[System]", parse, "line 1: the number of samples"},
        {"[System]\n", "", parse, "line 1: expected [System]"},
        {CLEAN, "", parse, "no [System] section"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        fdde_rules *rules = NULL;
        assert_fails(fdde_rules_parse(changed(cases[i].old, cases[i].new), &rules), cases[i].status,
                     cases[i].words);
        ck_assert_ptr_null(rules);
    }
}
END_TEST

START_TEST(a_damaged_file_is_refused_or_reads_back)
{
    static const char marks[] = "'[](),:=%\n -019.e";
    uint64_t seed = 5;
    size_t accepted = 0;
    for (size_t trial = 0; trial < 1500; trial++) {
        char text[sizeof CLEAN];
        memcpy(text, CLEAN, sizeof text);
        text[(size_t)random_between(&seed, 0, sizeof text - 1)] =
            marks[(size_t)random_between(&seed, 0, sizeof marks)];
        fdde_rules *rules = NULL;
        if (fdde_rules_parse(text, &rules) != FDDE_OK)
            continue;
        char *written = text_of(rules);
        assert_writes(read_rules(written), written);
        free(written);
        fdde_rules_free(rules);
        accepted++;
    }
    ck_assert(accepted > 100 && accepted < 750);
}
END_TEST

START_TEST(sentences_read_back_as_the_same_rules)
{
    static const char *const sentences[] = {
        "if população is baixa then população is 'not'",
        ("if população is 'média alta' or 'nível d''água (%)' is not 'a'':''b # c' then população "
         "is not alta (0.1)"),
        "if 'nível d''água (%)' is 'a'':''b # c' then população is any (0)"};
    char bare[sizeof CLEAN], sentence[200];
    snprintf(bare, sizeof bare, "%s", changed("NumRules=3", ""));
    *strstr(bare, "[Rules]") = '\0';
    fdde_rules *rules = read_rules(bare), *plain = read_rules(bare);
    for (size_t i = 0; i < COUNT(sentences); i++) {
        assert_ok(fdde_rules_add_rule(rules, sentences[i]));
        assert_ok(fdde_rules_rule_text(rules, i, sentence, sizeof sentence, NULL));
        ck_assert_str_eq(sentence, sentences[i]);
    }
    assert_fails(fdde_rules_add_rule(rules, "if pop is baixa then população is alta"),
                 FDDE_ERROR_NAME,
                 "expected a known input (população, nível d'água (%)), but found \"pop is");
    assert_fails(fdde_rules_add_rule(rules, "if população is baixa"), FDDE_ERROR_PARSE, "'then'");
    assert_fails(fdde_rules_add_variable(rules, IN, "a\n[Rules]", 0, 1), FDDE_ERROR_ARGUMENT,
                 "one line");
    assert_fails(fdde_rules_add_variable(rules, IN, "população", 0, 1), FDDE_ERROR_ARGUMENT,
                 "already");
    assert_writes(rules, CLEAN);

    assert_ok(fdde_rules_add_rule(
        plain, "IF (nível d'água (%) IS NOT a':'b # c) OR população is média alta, "
               "THEN população is not alta (0.1)"));
    assert_ok(fdde_rules_rule_text(plain, 0, sentence, sizeof sentence, NULL));
    ck_assert_str_eq(sentence, sentences[1]);
    fdde_rules_free(plain);
}
END_TEST

START_TEST(a_sugeno_file_is_read_as_matlab_reads_it)
{
    fdde_rules *rules = read_rules(
        "[System]\nType='sugeno'\nImpMethod='min'\nAggMethod='max'\n"
        "[Input1]\nName='x'\nRange=[-pi/4 pi/4]\nMF1='up':'rampmf',[0 0.5]\n"
        "[Output1]\nName='y'\nRange=[0 0]\nMF1='a':'constant',[0]\nMF2='b':'constant',[9]\n"
        "[Rules]\n0, 1 (1) : 1\n0, 1 (1) : 1\n1.2, 2 (1) : 1\n0, 2 (1) : 2\n");
    double low = 0, high = 0;
    assert_ok(fdde_rules_variable_range(rules, IN, 0, &low, &high));
    ck_assert(low == -atan(1) && high == atan(1));
    ck_assert_str_eq(fdde_rules_method(rules, FDDE_STAGE_IMPLICATION), "prod");
    ck_assert_str_eq(fdde_rules_method(rules, FDDE_STAGE_AGGREGATION), "sum");
    /* An "and" of no conditions holds, and an "or" of none does not. */
    double outputs[2];
    assert_ok(fdde_rules_evaluate(rules, (double[]){0.5, 0.25}, 2, outputs, 2));
    assert_near(outputs[0], 3, 0);
    assert_near(outputs[1], 9 * 0.25 / 2.25, 1e-15);
    char *text = text_of(rules);
    ck_assert(strstr(text, "AggMethod='sum'") && strstr(text, "\n1.20, 2 (1) : 1\n0, 2 (1) : 2\n"));
    assert_writes(read_rules(text), text);
    free(text);
    fdde_rules_free(rules);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, what_is_read_is_written_back);
    tcase_add_test(tests, contents_are_listed);
    tcase_add_test(tests, a_sugeno_file_is_read_as_matlab_reads_it);
    tcase_add_test(tests, settings_survive_the_text);
    tcase_add_test(tests, untidy_files_mean_the_same);
    tcase_add_test(tests, files_in_any_encoding_load_and_save);
    tcase_add_test(tests, mistakes_are_named_with_their_line);
    tcase_add_test(tests, a_damaged_file_is_refused_or_reads_back);
    tcase_add_test(tests, sentences_read_back_as_the_same_rules);
}
