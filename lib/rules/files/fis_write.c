/* Writes a rule system as a .fis file. A stream remembers its errors, so no write is checked. */
#include "base/decimal.h"
#include "rules/files/fis.h"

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

static void write_rule(FILE *stream, const fdde_rules *rules, const fdi_rule *rule)
{
    const fdi_clause *clause = rule->clauses;
    for (size_t role = 0; role < 2; role++) {
        const fdi_clause *end = clause + rule->counts[role];
        fputs(role == FDDE_ROLE_OUTPUT ? "," : "", stream);
        for (size_t i = 0; i < rules->variable_counts[role]; i++) {
            bool is_named = clause < end && clause->variable == i;
            fprintf(stream, "%s%s%u", role + i > 0 ? " " : "",
                    is_named && clause->is_negated ? "-" : "", is_named ? clause->term + 1 : 0);
            clause += is_named;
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

fdde_status fdde_rules_to_text(const fdde_rules *rules, char *text, size_t length, size_t *needed)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    if (length > 0 || !needed)
        FDI_REQUIRE(text);
    return fdi_write_to_buffer(write_file, rules, text, length, needed);
}

fdde_status fdde_rules_save(const fdde_rules *rules, const char *path)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(path);
    return fdi_replace_file(path, write_file, rules);
}

fdde_status fdde_rules_copy(const fdde_rules *rules, fdde_rules **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(rules);
    FDI_AUTO_FREE char *text = NULL;
    FDI_TRY(fdi_write_to_memory(write_file, rules, &text));
    return fdi_fis_read(text, out);
}
