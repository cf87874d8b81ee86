/* The text of .fis files. A system that is read is written, read again, and evaluated. */
#include "fuzz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROWS = 4,
    MOST_VARIABLES = 8,
    MOST_SAMPLES = 200,
    SENTENCE_SIZE = 1 << 16
};

static char *text_of(const fdde_rules *rules)
{
    size_t size = 0;
    EXPECT_OK(fdde_rules_to_extended_text(rules, NULL, 0, &size));
    char *text = allocate(size, 1);
    EXPECT_OK(fdde_rules_to_extended_text(rules, text, size, NULL));
    return text;
}

static fdde_rules *read_back(const fdde_rules *rules)
{
    char *text = text_of(rules);
    fdde_rules *twin = NULL;
    EXPECT(fdi_is_utf8(text));
    EXPECT_OK(fdde_rules_parse(text, &twin));
    char *twin_text = text_of(twin);
    EXPECT(strcmp(text, twin_text) == 0);
    free(twin_text);
    free(text);
    return twin;
}

/* A file may hold a name twice, or a rule that concludes nothing; no sentence says those. */
static void check_sentence(fdde_rules *rules)
{
    static char first[SENTENCE_SIZE], added[SENTENCE_SIZE];
    size_t count = fdde_rules_rule_count(rules);
    if (count == 0)
        return;
    EXPECT_OK(fdde_rules_rule_text(rules, 0, first, sizeof first, NULL));
    if (!succeeded(fdde_rules_add_rule(rules, first)))
        return;
    EXPECT_OK(fdde_rules_rule_text(rules, count, added, sizeof added, NULL));
    EXPECT(strcmp(first, added) == 0);
    EXPECT_OK(fdde_rules_remove_rule(rules, 0));
    EXPECT_OK(fdde_rules_rule_text(rules, count - 1, added, sizeof added, NULL));
    EXPECT(strcmp(first, added) == 0);
}

static void fill_inputs(const fdde_rules *rules, size_t count, double *inputs)
{
    static const double places[] = {0.3, 0.5, 0.85, 0, 1.25};
    for (size_t i = 0; i < ROWS * count; i++) {
        double low = 0, high = 0;
        EXPECT_OK(fdde_rules_variable_range(rules, FDDE_ROLE_INPUT, i % count, &low, &high));
        inputs[i] = low + (high - low) * places[(i / count + i % count) % 5];
    }
}

static bool may_give_set_value(const fdde_rules *rules, fdde_gap gap)
{
    fdde_fallback fallback = FDDE_FALLBACK_ERROR;
    EXPECT_OK(fdde_rules_fallback(rules, gap, &fallback, NULL, 0));
    return fallback == FDDE_FALLBACK_VALUE;
}

static void check_output(const fdde_rules *rules, size_t output, double value)
{
    if (may_give_set_value(rules, FDDE_GAP_OUT_OF_RANGE) ||
        may_give_set_value(rules, FDDE_GAP_NO_RULE))
        return;
    double low = 0, high = 0;
    EXPECT_OK(fdde_rules_variable_range(rules, FDDE_ROLE_OUTPUT, output, &low, &high));
    EXPECT(isfinite(value));
    EXPECT(fdde_rules_inference(rules) == FDDE_INFERENCE_SUGENO || (low <= value && value <= high));
}

static void check_steps(const fdde_rules *rules, const double *inputs, size_t input_count)
{
    size_t count = fdde_rules_rule_count(rules);
    double *strengths = allocate(count + 1, sizeof *strengths), height = 0;
    EXPECT_OK(fdde_rules_strengths(rules, inputs, 1, strengths, count));
    for (size_t i = 0; i < count; i++)
        EXPECT(strengths[i] >= 0 && strengths[i] <= 1);
    free(strengths);
    fdde_set *set = NULL;
    if (succeeded(fdde_rules_output_set(rules, 0, inputs, input_count, &set)))
        EXPECT_OK(fdde_set_height(set, &height));
    EXPECT(height >= 0 && height <= 1);
    fdde_set_free(set);
}

/* A row gives the same bits alone as in a batch, and in the system that was read back. */
static void check_rows(const fdde_rules *rules, const fdde_rules *twin)
{
    size_t n = fdde_rules_variable_count(rules, FDDE_ROLE_INPUT);
    size_t m = fdde_rules_variable_count(rules, FDDE_ROLE_OUTPUT), rows = 0;
    if (n > MOST_VARIABLES || m > MOST_VARIABLES || fdde_rules_sample_count(rules) > MOST_SAMPLES)
        return;
    double inputs[ROWS * MOST_VARIABLES], alone[ROWS * MOST_VARIABLES];
    double together[ROWS * MOST_VARIABLES];
    fill_inputs(rules, n, inputs);
    for (size_t row = 0; row < ROWS; row++) {
        memmove(inputs + rows * n, inputs + row * n, n * sizeof *inputs);
        rows += succeeded(fdde_rules_evaluate(rules, inputs + rows * n, 1, alone + rows * m, m));
    }
    for (size_t i = 0; i < rows * m; i++)
        check_output(rules, i % m, alone[i]);
    if (rows == 0)
        return;
    EXPECT_OK(fdde_rules_evaluate(twin, inputs, rows, together, rows * m));
    EXPECT(same_bits(alone, together, rows * m));
    check_steps(rules, inputs, n);
}

static void read_rules(const char *text)
{
    fdde_rules *rules = NULL;
    fdde_status status = fdde_rules_parse(text, &rules);
    if (!was_read(status, rules))
        return;
    fdde_rules *twin = read_back(rules);
    check_rows(rules, twin);
    check_sentence(twin);
    fdde_rules_free(twin);
    fdde_rules_free(rules);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_as_text(data, size, read_rules);
    return 0;
}
