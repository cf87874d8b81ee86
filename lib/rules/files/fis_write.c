/* Writes a rule system as a .fis file. A stream remembers its errors, so no write is checked. */
#include "base/decimal.h"
#include "rules/files/fis.h"
#include "rules/files/sentence.h"

#include <math.h>
#include <string.h>

void fdi_write_quoted(FILE *stream, const char *name)
{
    fputc('\'', stream);
    for (const char *quote; (quote = strchr(name, '\'')); name = quote + 1)
        fprintf(stream, "%.*s''", (int)(quote - name), name);
    fputs(name, stream);
    fputc('\'', stream);
}

static void write_name(FILE *stream, const char *name)
{
    fputs("Name=", stream);
    fdi_write_quoted(stream, name);
    fputc('\n', stream);
}

/* Ends the line. MATLAB, Octave and fuzzylite all read "inf". */
static void write_vector(FILE *stream, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        fputc(i == 0 ? '[' : ' ', stream);
        if (isinf(values[i]))
            fputs(values[i] < 0 ? "-inf" : "inf", stream);
        else
            fputs(fdi_decimal_of(values[i]).text, stream);
    }
    fputs("]\n", stream);
}

static void write_settings(FILE *stream, const fdde_rules *rules)
{
    if (rules->sample_count > 0)
        fprintf(stream, "%% " FDI_SETTING_MARK ": Samples=%zu\n", rules->sample_count);
    for (size_t gap = 0; gap < FDI_GAP_COUNT; gap++) {
        const fdi_fallback *fallback = &rules->fallbacks[gap];
        if (fallback->action == FDDE_FALLBACK_ERROR)
            continue;
        bool has_values = fallback->action == FDDE_FALLBACK_VALUE;
        fprintf(stream, "%% " FDI_SETTING_MARK ": %s=%s%c", FDI_GAP_KEYS[gap],
                FDI_FALLBACK_NAMES[fallback->action], has_values ? ' ' : '\n');
        if (has_values)
            write_vector(stream, fallback->values,
                         fdi_size_max(rules->variable_counts[FDDE_ROLE_OUTPUT], 1));
    }
}

static void write_system(FILE *stream, const fdde_rules *rules)
{
    fputs("[System]\n", stream);
    write_name(stream, rules->name);
    fprintf(stream, "Type='%s'\nVersion=%s\nNumInputs=%zu\nNumOutputs=%zu\nNumRules=%zu\n",
            FDI_INFERENCE_NAMES[rules->inference], rules->version,
            rules->variable_counts[FDDE_ROLE_INPUT], rules->variable_counts[FDDE_ROLE_OUTPUT],
            rules->rule_count);
    for (size_t stage = 0; stage < FDI_STAGE_COUNT; stage++)
        fprintf(stream, "%s='%s'\n", FDI_METHOD_KEYS[stage],
                rules->methods[stage] ? rules->methods[stage] : "");
}

static void write_variable(FILE *stream, const fdi_variable *variable)
{
    write_name(stream, variable->name);
    fputs("Range=", stream);
    write_vector(stream, (double[]){variable->low, variable->high}, 2);
    fprintf(stream, "NumMFs=%zu\n", variable->term_count);
    for (size_t i = 0; i < variable->term_count; i++) {
        const fdi_rule_term *term = &variable->terms[i];
        fprintf(stream, "MF%zu=", i + 1);
        fdi_write_quoted(stream, term->name);
        fprintf(stream, ":'%s',", fdi_shape_name(term->membership.shape));
        write_vector(stream, term->parameters, term->parameter_count);
    }
}

/* NULL if a line of indices can say the rule. */
static const char *obstacle_in(const fdi_rule *rule)
{
    if (rule->formula && rule->formula->count > 0)
        return "mixes 'and' with 'or', or has 'not' before a condition";
    for (size_t i = 1; i < rule->counts[FDDE_ROLE_INPUT]; i++)
        if (rule->clauses[i].variable == rule->clauses[i - 1].variable)
            return "tests an input twice";
    for (size_t i = 0; i < rule->counts[0] + rule->counts[1]; i++)
        if (!fdi_fis_holds_power(rule->clauses[i].power))
            return "has a hedge that no index stands for";
    return NULL;
}

static fdde_status check_format_holds(const fdde_rules *rules)
{
    for (size_t i = 0; i < rules->rule_count; i++) {
        const char *obstacle = obstacle_in(rules->rules[i]);
        if (obstacle)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "a .fis file cannot hold the rule with index %zu, which %s; the "
                            "extended form can, but only this library reads it",
                            i, obstacle);
    }
    return FDDE_OK;
}

static void write_index(FILE *stream, const fdi_clause *clause)
{
    fprintf(stream, "%s%u", clause->is_negated ? "-" : "", clause->term + 1);
    if (clause->power != 1)
        fprintf(stream, ".%02ld", lround(10 * clause->power));
}

static void write_rule(FILE *stream, const fdde_rules *rules, const fdi_rule *rule)
{
    if (obstacle_in(rule)) {
        fdi_write_sentence(stream, rules, rule, true);
        fputc('\n', stream);
        return;
    }
    const fdi_clause *clause = rule->clauses;
    for (size_t role = 0; role < 2; role++) {
        const fdi_clause *end = clause + rule->counts[role];
        fputs(role == FDDE_ROLE_OUTPUT ? "," : "", stream);
        for (size_t i = 0; i < rules->variable_counts[role]; i++) {
            fputs(role + i > 0 ? " " : "", stream);
            if (clause < end && clause->variable == i)
                write_index(stream, clause++);
            else
                fputc('0', stream);
        }
    }
    fprintf(stream, " (%s) : %d\n", fdi_decimal_of(rule->weight).text, rule->is_or ? 2 : 1);
}

static void write_file(FILE *stream, const void *context)
{
    const fdde_rules *rules = context;
    write_settings(stream, rules);
    write_system(stream, rules);
    for (size_t role = 0; role < 2; role++) {
        for (size_t i = 0; i < rules->variable_counts[role]; i++) {
            fprintf(stream, "\n[%s%zu]\n", FDI_ROLE_SECTIONS[role], i + 1);
            write_variable(stream, &rules->variables[role][i]);
        }
    }
    fputs("\n[Rules]\n", stream);
    for (size_t i = 0; i < rules->rule_count; i++)
        write_rule(stream, rules, rules->rules[i]);
}

fdde_status fdde_rules_to_extended_text(const fdde_rules *rules, char *text, size_t length,
                                        size_t *needed)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    if (length > 0 || !needed)
        FDI_REQUIRE(text);
    return fdi_write_to_buffer(write_file, rules, text, length, needed);
}

fdde_status fdde_rules_save_extended(const fdde_rules *rules, const char *path)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(path);
    return fdi_replace_file(path, write_file, rules);
}

fdde_status fdde_rules_to_text(const fdde_rules *rules, char *text, size_t length, size_t *needed)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_TRY(check_format_holds(rules));
    return fdde_rules_to_extended_text(rules, text, length, needed);
}

fdde_status fdde_rules_save(const fdde_rules *rules, const char *path)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_TRY(check_format_holds(rules));
    return fdde_rules_save_extended(rules, path);
}
