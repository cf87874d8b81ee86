/* The methods of inference, sampling, and what is done where the rules give no answer. */
#include "rules/system.h"

#include <string.h>

typedef struct known_method {
    const char *name;
    fdde_stage stage;
    int value;
} known_method;

enum {
    WEIGHTED_AVERAGE = -1,
    WEIGHTED_SUM = -2
};

/* The longer names are those of Octave's toolkit. */
static const known_method METHODS[] = {
    {"min", FDDE_STAGE_AND, FDI_NORM_MIN_MAX},
    {"prod", FDDE_STAGE_AND, FDI_NORM_ALGEBRAIC},
    {"algebraic_product", FDDE_STAGE_AND, FDI_NORM_ALGEBRAIC},
    {"bounded_difference", FDDE_STAGE_AND, FDI_NORM_BOUNDED},
    {"einstein_product", FDDE_STAGE_AND, FDI_NORM_EINSTEIN},
    {"max", FDDE_STAGE_OR, FDI_NORM_MIN_MAX},
    {"probor", FDDE_STAGE_OR, FDI_NORM_ALGEBRAIC},
    {"algebraic_sum", FDDE_STAGE_OR, FDI_NORM_ALGEBRAIC},
    {"bounded_sum", FDDE_STAGE_OR, FDI_NORM_BOUNDED},
    {"einstein_sum", FDDE_STAGE_OR, FDI_NORM_EINSTEIN},
    {"min", FDDE_STAGE_IMPLICATION, FDI_NORM_MIN_MAX},
    {"prod", FDDE_STAGE_IMPLICATION, FDI_NORM_ALGEBRAIC},
    {"algebraic_product", FDDE_STAGE_IMPLICATION, FDI_NORM_ALGEBRAIC},
    {"einstein_product", FDDE_STAGE_IMPLICATION, FDI_NORM_EINSTEIN},
    {"max", FDDE_STAGE_AGGREGATION, FDI_AGGREGATE_MAXIMUM},
    {"sum", FDDE_STAGE_AGGREGATION, FDI_AGGREGATE_SUM},
    {"probor", FDDE_STAGE_AGGREGATION, FDI_AGGREGATE_ALGEBRAIC_SUM},
    {"algebraic_sum", FDDE_STAGE_AGGREGATION, FDI_AGGREGATE_ALGEBRAIC_SUM},
    {"einstein_sum", FDDE_STAGE_AGGREGATION, FDI_AGGREGATE_EINSTEIN_SUM},
    {"centroid", FDDE_STAGE_DEFUZZIFICATION, FDDE_DEFUZZIFIER_CENTROID},
    {"bisector", FDDE_STAGE_DEFUZZIFICATION, FDDE_DEFUZZIFIER_BISECTOR},
    {"som", FDDE_STAGE_DEFUZZIFICATION, FDDE_DEFUZZIFIER_SMALLEST_OF_MAXIMUM},
    {"mom", FDDE_STAGE_DEFUZZIFICATION, FDDE_DEFUZZIFIER_MEAN_OF_MAXIMUM},
    {"lom", FDDE_STAGE_DEFUZZIFICATION, FDDE_DEFUZZIFIER_LARGEST_OF_MAXIMUM},
    {"wtaver", FDDE_STAGE_DEFUZZIFICATION, WEIGHTED_AVERAGE},
    {"wtsum", FDDE_STAGE_DEFUZZIFICATION, WEIGHTED_SUM},
};

static const char *const DEFAULTS[][FDI_STAGE_COUNT] = {
    [FDDE_INFERENCE_MAMDANI] = {"min", "max", "min", "max", "centroid"},
    [FDDE_INFERENCE_SUGENO] = {"prod", "probor", "prod", "sum", "wtaver"},
};

static bool applies(const fdde_rules *rules, fdde_stage stage, const known_method *entry)
{
    return entry->stage == stage &&
           (stage != FDDE_STAGE_DEFUZZIFICATION ||
            (entry->value < 0) == (rules->inference == FDDE_INFERENCE_SUGENO));
}

static fdde_status refuse_method(const fdde_rules *rules, fdde_stage stage, const char *name)
{
    static const char *const stages[] = {"'and'", "'or'", "implication", "aggregation",
                                         "defuzzification"};
    fdi_set_message("the method '%s' is not supported for %s in a %s system", name, stages[stage],
                    rules->inference == FDDE_INFERENCE_SUGENO ? "Sugeno" : "Mamdani");
    for (size_t i = 0, listed = 0; i < FDI_COUNT(METHODS); i++)
        if (applies(rules, stage, &METHODS[i]))
            fdi_set_message("%s%s%s", fdde_last_error(), listed++ ? ", " : "; use ",
                            METHODS[i].name);
    return FDDE_ERROR_UNSUPPORTED;
}

static void adopt(fdde_rules *rules, const known_method *entry)
{
    switch (entry->stage) {
    case FDDE_STAGE_AND: rules->conjunction = (fdi_norm)entry->value; break;
    case FDDE_STAGE_OR: rules->disjunction = (fdi_norm)entry->value; break;
    case FDDE_STAGE_IMPLICATION: rules->implication = (fdi_norm)entry->value; break;
    case FDDE_STAGE_AGGREGATION: rules->aggregation = (fdi_aggregation)entry->value; break;
    case FDDE_STAGE_DEFUZZIFICATION:
        rules->is_weighted_sum = entry->value == WEIGHTED_SUM;
        if (entry->value >= 0)
            rules->defuzzifier = (fdde_defuzzifier)entry->value;
        break;
    }
}

/* Einstein's implication needs finer plans, which serve the other methods too. */
static fdde_status plan_for(fdde_rules *rules, const known_method *entry)
{
    if (entry->stage != FDDE_STAGE_IMPLICATION || entry->value != FDI_NORM_EINSTEIN ||
        rules->rule_count == 0)
        return FDDE_OK;
    fdi_norm before = rules->implication;
    rules->implication = FDI_NORM_EINSTEIN;
    fdde_status status = fdi_rules_plan_all(rules);
    rules->implication = before;
    return status;
}

/* A Sugeno system multiplies and sums whatever is asked for, as in MATLAB, and says so. */
static const char *name_in_use(const fdde_rules *rules, const known_method *entry)
{
    bool is_fixed =
        rules->inference == FDDE_INFERENCE_SUGENO &&
        (entry->stage == FDDE_STAGE_IMPLICATION || entry->stage == FDDE_STAGE_AGGREGATION);
    return is_fixed ? DEFAULTS[FDDE_INFERENCE_SUGENO][entry->stage] : entry->name;
}

fdde_status fdde_rules_set_method(fdde_rules *rules, fdde_stage stage, const char *method)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(method);
    if ((unsigned)stage >= FDI_STAGE_COUNT)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is no stage of inference", (int)stage);
    const char *name = *method ? method : DEFAULTS[rules->inference][stage];
    for (size_t i = 0; i < FDI_COUNT(METHODS); i++) {
        if (applies(rules, stage, &METHODS[i]) && strcmp(name, METHODS[i].name) == 0) {
            FDI_TRY(plan_for(rules, &METHODS[i]));
            adopt(rules, &METHODS[i]);
            rules->methods[stage] = *method ? name_in_use(rules, &METHODS[i]) : NULL;
            return FDDE_OK;
        }
    }
    return refuse_method(rules, stage, name);
}

const char *fdde_rules_method(const fdde_rules *rules, fdde_stage stage)
{
    if (!rules || (unsigned)stage >= FDI_STAGE_COUNT)
        return NULL;
    return rules->methods[stage] ? rules->methods[stage] : DEFAULTS[rules->inference][stage];
}

fdde_status fdde_rules_set_sample_count(fdde_rules *rules, size_t count)
{
    FDI_REQUIRE(rules);
    if (count == 1 || count > FDI_MAX_RULE_SAMPLES)
        return FDI_FAIL(count == 1 ? FDDE_ERROR_ARGUMENT : FDDE_ERROR_LIMIT,
                        "the number of samples must be 0 or from 2 to %d, not %zu",
                        FDI_MAX_RULE_SAMPLES, count);
    rules->sample_count = count;
    return FDDE_OK;
}

size_t fdde_rules_sample_count(const fdde_rules *rules)
{
    return rules ? rules->sample_count : 0;
}

static fdde_status check_gap(fdde_gap gap)
{
    if ((unsigned)gap >= FDI_GAP_COUNT)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is no kind of gap", (int)gap);
    return FDDE_OK;
}

fdde_status fdde_rules_set_fallback(fdde_rules *rules, fdde_gap gap, fdde_fallback fallback,
                                    const double *values, size_t count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_TRY(check_gap(gap));
    if ((unsigned)fallback > FDDE_FALLBACK_MIDDLE)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is no fallback", (int)fallback);
    if (gap != FDDE_GAP_OUT_OF_RANGE &&
        (fallback == FDDE_FALLBACK_CLAMP || fallback == FDDE_FALLBACK_EXTEND))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "clamping and extending are for inputs out of range; where %s, "
                        "choose an error, a set value or the middle of the range",
                        gap == FDDE_GAP_NO_RULE ? "no rule fires" : "an input is missing");
    size_t output_count = rules->variable_counts[FDDE_ROLE_OUTPUT];
    if (fallback != FDDE_FALLBACK_VALUE && count > 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "only the fallback to a set value takes values");
    if (fallback == FDDE_FALLBACK_VALUE && count != 1 && (count == 0 || count != output_count))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "give one value for all outputs or one for each of the %zu, not %zu",
                        output_count, count);
    if (count > 0)
        FDI_REQUIRE(values);
    /* An output that is added later takes the last value. */
    rules->fallbacks[gap].action = fallback;
    for (size_t i = 0; i < FDI_MAX_RULE_VARIABLES; i++)
        rules->fallbacks[gap].values[i] = count > 0 ? values[fdi_size_min(i, count - 1)] : 0;
    return FDDE_OK;
}

fdde_status fdde_rules_fallback(const fdde_rules *rules, fdde_gap gap, fdde_fallback *fallback,
                                double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(fallback);
    FDI_TRY(check_gap(gap));
    *fallback = rules->fallbacks[gap].action;
    if (!values)
        return FDDE_OK;
    size_t count = rules->variable_counts[FDDE_ROLE_OUTPUT];
    return fdi_copy_out("values", rules->fallbacks[gap].values, count, values, length);
}
