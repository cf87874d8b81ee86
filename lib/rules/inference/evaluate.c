/* Evaluation of rows of inputs, with the fallbacks and the messages of failures. */
#include "base/decimal.h"
#include "rules/inference/inference.h"

#include <math.h>

enum {
    MAX_LISTED_INPUTS = 12,
    ROWS_AT_ONCE = 256
};

typedef struct evaluation {
    const fdde_rules *rules;
    size_t first_output, end_output;
    bool explains;
} evaluation;

static fdde_status refuse_input(const evaluation *job, const fdi_variable *input, double x)
{
    if (job->explains && isnan(x))
        fdi_set_message("the input '%s' is NaN", input->name);
    else if (job->explains)
        fdi_set_message("the input '%s' is %s, outside its range [%s, %s]", input->name,
                        fdi_decimal_of(x).text, fdi_decimal_of(input->low).text,
                        fdi_decimal_of(input->high).text);
    return isnan(x) ? FDDE_ERROR_ARGUMENT : FDDE_ERROR_DOMAIN;
}

static void describe(const fdde_rules *rules, fdi_inference_result result, const char *output)
{
    if (result == FDI_NONE_FIRES)
        fdi_set_message("no rule fires for the output '%s'", output);
    else if (result == FDI_EMPTY_SET)
        fdi_set_message("the rules that fire give the output '%s' a grade of 0 %s", output,
                        rules->sample_count > 0 ? "at every sample" : "all over its range");
    else if (result == FDI_TOO_MANY_FIRE)
        fdi_set_message("more than %d rules fire for the output '%s', the limit for these methods,",
                        FDI_MAX_FIRED, output);
    else
        fdi_set_message("the output '%s' overflows", output);
}

static fdde_status refuse_output(const evaluation *job, fdi_inference_result result, size_t output,
                                 const double *inputs)
{
    const fdde_rules *rules = job->rules;
    if (job->explains) {
        size_t count = rules->variable_counts[FDDE_ROLE_INPUT];
        describe(rules, result, rules->variables[FDDE_ROLE_OUTPUT][output].name);
        for (size_t i = 0; i < count && i < MAX_LISTED_INPUTS; i++)
            fdi_set_message("%s%s'%s' is %s%s", fdde_last_error(), i > 0 ? ", " : " when ",
                            rules->variables[FDDE_ROLE_INPUT][i].name,
                            fdi_decimal_of(inputs[i]).text,
                            i + 1 == MAX_LISTED_INPUTS && i + 1 < count ? ", ..." : "");
    }
    return result == FDI_TOO_MANY_FIRE ? FDDE_ERROR_LIMIT
           : result == FDI_OVERFLOW    ? FDDE_ERROR_NOT_FINITE
                                       : FDDE_ERROR_DOMAIN;
}

static bool fall_back(const fdde_rules *rules, fdde_gap gap, size_t output, double *value)
{
    const fdi_fallback *fallback = &rules->fallbacks[gap];
    const fdi_variable *variable = &rules->variables[FDDE_ROLE_OUTPUT][output];
    if (fallback->action == FDDE_FALLBACK_VALUE)
        *value = fallback->values[output];
    else if (fallback->action == FDDE_FALLBACK_MIDDLE)
        *value = (variable->low + variable->high) / 2;
    else
        return false;
    return true;
}

static fdde_status infer_outputs(const evaluation *job, const double *inputs, double *values)
{
    fdi_fuzzified fuzzified;
    fdi_fuzzify(job->rules, inputs, &fuzzified);
    for (size_t i = job->first_output; i < job->end_output; i++, values++) {
        fdi_inference_result result = fdi_infer(job->rules, &fuzzified, i, values);
        if (result != FDI_ANSWERED &&
            (result > FDI_EMPTY_SET || !fall_back(job->rules, FDDE_GAP_NO_RULE, i, values)))
            return refuse_output(job, result, i, inputs);
    }
    return FDDE_OK;
}

static bool is_in_range(const fdi_variable *input, double x)
{
    return x >= input->low && x <= input->high;
}

static bool has_nan(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (isnan(values[i]))
            return true;
    return false;
}

static fdde_status admit(const evaluation *job, const double *inputs, fdi_admitted *row)
{
    const fdde_rules *rules = job->rules;
    size_t count = rules->variable_counts[FDDE_ROLE_INPUT];
    /* In a model, NaN is no missing observation but a solution that has failed. */
    row->gap = FDDE_GAP_MISSING;
    row->is_gap = job->explains && rules->fallbacks[row->gap].action != FDDE_FALLBACK_ERROR &&
                  has_nan(inputs, count);
    if (row->is_gap)
        return FDDE_OK;
    row->gap = FDDE_GAP_OUT_OF_RANGE;
    fdde_fallback action = rules->fallbacks[row->gap].action;
    bool sets_outputs = action == FDDE_FALLBACK_VALUE || action == FDDE_FALLBACK_MIDDLE;
    for (size_t i = 0; i < count; i++) {
        const fdi_variable *input = &rules->variables[FDDE_ROLE_INPUT][i];
        double x = inputs[i];
        if (isnan(x) || (action == FDDE_FALLBACK_ERROR && !is_in_range(input, x)) ||
            (action == FDDE_FALLBACK_EXTEND && !(fabs(x) <= FDI_MAX_PARAMETER)))
            return refuse_input(job, input, x);
        row->is_gap |= sets_outputs && !is_in_range(input, x);
        row->inputs[i] = action == FDDE_FALLBACK_CLAMP ? fmin(fmax(x, input->low), input->high) : x;
    }
    return FDDE_OK;
}

fdde_status fdi_admit_row(const fdde_rules *rules, const double *inputs, fdi_admitted *row)
{
    return admit(&(evaluation){.rules = rules, .explains = true}, inputs, row);
}

static fdde_status evaluate_out_of_range(const evaluation *job, const double *inputs,
                                         double *values)
{
    fdi_admitted row;
    FDI_TRY(admit(job, inputs, &row));
    if (!row.is_gap)
        return infer_outputs(job, row.inputs, values);
    for (size_t i = job->first_output; i < job->end_output; i++)
        fall_back(job->rules, row.gap, i, values++);
    return FDDE_OK;
}

static inline fdde_status evaluate_row(const evaluation *job, const double *inputs, double *values)
{
    for (size_t i = 0; i < job->rules->variable_counts[FDDE_ROLE_INPUT]; i++)
        if (!is_in_range(&job->rules->variables[FDDE_ROLE_INPUT][i], inputs[i]))
            return evaluate_out_of_range(job, inputs, values);
    return infer_outputs(job, inputs, values);
}

void fdi_rules_evaluate_batch(const fdde_rules *rules, const fdi_rule_batch *batch)
{
    bool in_lanes = batch->count > 1 && fdi_suits_rows_kernel(rules, batch->output);
    if (in_lanes)
        rules->infer_rows(rules, batch);
    const evaluation job = {rules, batch->output, batch->output + 1, false};
    for (size_t row = 0; row < batch->count; row++) {
        double inputs[FDI_MAX_RULE_VARIABLES], *value = &batch->values[row * batch->value_step];
        if (in_lanes && !isnan(*value))
            continue;
        for (size_t i = 0; i < rules->variable_counts[FDDE_ROLE_INPUT]; i++)
            inputs[i] = batch->inputs[row * batch->row_step + i * batch->input_step];
        if (evaluate_row(&job, inputs, value) != FDDE_OK)
            *value = NAN;
    }
}

fdde_status fdi_check_has_variables(const fdde_rules *rules)
{
    for (fdde_role role = 0; role <= FDDE_ROLE_OUTPUT; role++)
        if (rules->variable_counts[role] == 0)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the rule system '%s' has no %s", rules->name,
                            fdi_role_name(role));
    return FDDE_OK;
}

fdde_status fdde_rules_evaluate(const fdde_rules *rules, const double *inputs, size_t row_count,
                                double *outputs, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    size_t input_count = rules->variable_counts[FDDE_ROLE_INPUT];
    size_t output_count = rules->variable_counts[FDDE_ROLE_OUTPUT];
    if (input_count == 0 || output_count == 0)
        return fdi_check_has_variables(rules);
    if (row_count == 0)
        return FDDE_OK;
    FDI_REQUIRE(inputs);
    FDI_REQUIRE(outputs);
    FDI_TRY(fdi_check_buffer("outputs", length, fdi_size_product(row_count, output_count)));
    bool in_lanes = row_count > 1;
    for (size_t i = 0; i < output_count; i++)
        in_lanes &= fdi_suits_rows_kernel(rules, i);
    const evaluation job = {rules, 0, output_count, true};
    for (size_t row = 0; row < row_count; row++, inputs += input_count, outputs += output_count) {
        for (size_t i = 0; in_lanes && row % ROWS_AT_ONCE == 0 && i < output_count; i++)
            rules->infer_rows(rules,
                              &(fdi_rule_batch){i, fdi_size_min(ROWS_AT_ONCE, row_count - row),
                                                inputs, input_count, 1, outputs + i, output_count});
        if (in_lanes && !has_nan(outputs, output_count))
            continue;
        fdde_status status = evaluate_row(&job, inputs, outputs);
        if (status != FDDE_OK)
            return row_count > 1 ? FDI_FAIL(status, "row %zu: %s", row, fdde_last_error()) : status;
    }
    return FDDE_OK;
}
