/* Makes a rule system from the sections of a .fis file. */
#include "base/text_file.h"
#include "rules/files/fis_file.h"
#include "rules/files/scanner.h"
#include "rules/system.h"

#include <math.h>
#include <string.h>

/* A key that other tools write, and the value with which it changes nothing. */
typedef struct idle_key {
    const char *key;
    double value;
} idle_key;

static fdde_status pass_idle_keys(fdi_fis_file *file, fdi_fis_lines *section)
{
    static const idle_key keys[] = {{"Enabled", 1},
                                    {"Default", NAN},
                                    {"LockPrevious", 0},
                                    {"LockRange", 0},
                                    {"LockValid", 0},
                                    {"DisableStructuralChecks", 0},
                                    {"DisableStructuralChecks", 1}};
    for (size_t i = 0; i < section->count; i++) {
        for (size_t k = 0; k < FDI_COUNT(keys); k++) {
            const char *at = section->lines[i].text;
            double value = 0;
            if (fdi_take_word(&at, keys[k].key) && fdi_take_mark(&at, '=') &&
                fdi_take_number(&at, &value) && fdi_at_statement_end(at))
                section->lines[i].is_read |=
                    isnan(value) ? isnan(keys[k].value) : value == keys[k].value;
        }
    }
    return fdi_fis_check_all_read(file, section);
}

/* A count may be left out, but one that is wrong shows that lines were lost. */
static fdde_status check_count(fdi_fis_file *file, fdi_fis_lines *section, const char *key,
                               size_t found)
{
    const char *at = NULL;
    FDI_TRY(fdi_fis_find(file, section, key, &at));
    size_t stated = found;
    if (at) {
        FDI_TRY(fdi_expect_count(&at, &stated));
        FDI_TRY(fdi_expect_line_end(at));
    }
    if (stated != found)
        return FDI_FAIL(FDDE_ERROR_PARSE, "%s is %zu, but the file has %zu", key, stated, found);
    return FDDE_OK;
}

/* Names of functions are read in any case. Without quotes, a final semicolon is no part of one. */
static fdde_status read_keyword(const char **at, char follower, fdi_rule_name *word)
{
    FDI_TRY(fdi_expect_name(at, follower, word));
    for (char *letter = word->text; *letter; letter++)
        *letter =
            (char)(*letter == ';' && fdi_at_statement_end(letter) ? '\0' : fdi_lower_case(*letter));
    return FDDE_OK;
}

static fdde_status read_methods(fdi_fis_file *file, fdde_rules *rules)
{
    for (size_t stage = 0; stage < FDI_STAGE_COUNT; stage++) {
        const char *at = NULL;
        fdi_rule_name method;
        FDI_TRY(fdi_fis_find(file, &file->system, FDI_METHOD_KEYS[stage], &at));
        if (!at)
            continue;
        FDI_TRY(read_keyword(&at, '\0', &method));
        FDI_TRY(fdde_rules_set_method(rules, (fdde_stage)stage, method.text));
    }
    return FDDE_OK;
}

static fdde_status read_version(fdi_fis_file *file, fdde_rules *rules)
{
    const char *at = NULL;
    FDI_TRY(fdi_fis_find(file, &file->system, "Version", &at));
    if (!at)
        return FDDE_OK;
    fdi_rule_name version;
    FDI_TRY(read_keyword(&at, '\0', &version));
    if (version.text[strspn(version.text, "0123456789.")] != '\0')
        return fdi_refuse_text(version.text, "a version such as 2.0");
    return fdi_rules_keep_name(rules, version.text, &rules->version);
}

static fdde_status begin_system(fdi_fis_file *file, fdde_rules **rules)
{
    file->line = 0;
    if (!file->system.heading)
        return FDI_FAIL(FDDE_ERROR_PARSE, "there is no [System] section, so this is no .fis file");
    const char *at = NULL;
    fdi_rule_name type = {"mamdani"}, name = {""};
    FDI_TRY(fdi_fis_refuse_type2(file));
    FDI_TRY(fdi_fis_find(file, &file->system, "Type", &at));
    if (at)
        FDI_TRY(read_keyword(&at, '\0', &type));
    bool is_sugeno = strcmp(type.text, FDI_INFERENCE_NAMES[FDDE_INFERENCE_SUGENO]) == 0;
    if (!is_sugeno && strcmp(type.text, FDI_INFERENCE_NAMES[FDDE_INFERENCE_MAMDANI]) != 0)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the type '%s' is not supported; use mamdani or sugeno", type.text);
    FDI_TRY(fdi_fis_find(file, &file->system, "Name", &at));
    if (at)
        FDI_TRY(fdi_expect_name(&at, '\0', &name));
    return fdde_rules_new(name.text, is_sugeno ? FDDE_INFERENCE_SUGENO : FDDE_INFERENCE_MAMDANI,
                          rules);
}

/* MATLAB numbers terms by their order. Only where NumMFs is left out may a gap be a lost line. */
static fdde_status read_term(fdde_rules *rules, fdde_role role, size_t variable, bool is_counted,
                             const char *at)
{
    size_t number = 0, count = 0, expected = rules->variables[role][variable].term_count + 1;
    FDI_TRY(fdi_expect_count(&at, &number));
    if (number > expected && !is_counted)
        return FDI_FAIL(FDDE_ERROR_PARSE, "expected MF%zu, but found MF%zu", expected, number);
    fdi_rule_name name, shape;
    fdi_shape known = FDI_TRIMF;
    double parameters[FDI_MAX_RULE_VARIABLES + 1];
    FDI_TRY(fdi_expect_mark(&at, '='));
    FDI_TRY(fdi_expect_name(&at, ':', &name));
    FDI_TRY(read_keyword(&at, ',', &shape));
    FDI_TRY(fdi_shape_find(shape.text, &known));
    const char *vector = at;
    FDI_TRY(fdi_fis_read_vector(&at, parameters, FDI_COUNT(parameters), &count));
    FDI_TRY(fdi_expect_line_end(at));
    /* MATLAB's first file format pads every shape to four parameters with zeros. After a comma, a
     * zero may be a decimal instead. */
    if (count == 4 && known < FDI_CONSTANT && !memchr(vector, ',', (size_t)(at - vector)))
        while (count > fdi_shape_parameter_count(known) && parameters[count - 1] == 0)
            count--;
    return fdi_rules_add_term(rules, role, variable, name.text, shape.text, parameters, count);
}

static fdde_status read_variable(fdi_fis_file *file, fdde_rules *rules, fdde_role role,
                                 size_t index)
{
    fdi_fis_lines *section = &file->variables[role][index];
    const char *at = NULL;
    fdi_rule_name name;
    double range[FDI_MAX_RULE_VARIABLES];
    size_t count = 0;
    FDI_TRY(fdi_fis_require(file, section, "Name", &at));
    FDI_TRY(fdi_expect_name(&at, '\0', &name));
    FDI_TRY(fdi_fis_require(file, section, "Range", &at));
    FDI_TRY(fdi_fis_read_vector(&at, range, FDI_COUNT(range), &count));
    FDI_TRY(fdi_expect_line_end(at));
    if (count != 2)
        return FDI_FAIL(FDDE_ERROR_PARSE, "a range has 2 numbers, not %zu", count);
    FDI_TRY(fdi_rules_add_variable(rules, role, name.text, range[0], range[1]));
    FDI_TRY(fdi_fis_find(file, section, "NumMFs", &at));
    bool is_counted = at != NULL;
    for (size_t i = 0; i < section->count; i++) {
        at = section->lines[i].text;
        file->line = section->lines[i].number;
        if (fdi_take_word(&at, "MF")) {
            FDI_TRY(read_term(rules, role, index, is_counted, at));
            section->lines[i].is_read = true;
        }
    }
    FDI_TRY(check_count(file, section, "NumMFs", rules->variables[role][index].term_count));
    return pass_idle_keys(file, section);
}

static fdde_status read_variables(fdi_fis_file *file, fdde_rules *rules, fdde_role role)
{
    for (size_t i = 0; i < FDI_MAX_RULE_VARIABLES; i++) {
        file->line = file->variables[role][i].heading;
        if (file->line && rules->variable_counts[role] < i)
            return FDI_FAIL(FDDE_ERROR_PARSE, "there is no [%s%zu] section",
                            FDI_ROLE_SECTIONS[role], rules->variable_counts[role] + 1);
        if (file->line)
            FDI_TRY(read_variable(file, rules, role, i));
    }
    return check_count(file, &file->system, role == FDDE_ROLE_INPUT ? "NumInputs" : "NumOutputs",
                       rules->variable_counts[role]);
}

static fdde_status read_each(fdi_fis_file *file, const fdi_fis_lines *section, fdde_rules *rules,
                             fdde_status (*read)(fdde_rules *rules, const char *line))
{
    for (size_t i = 0; i < section->count; i++) {
        file->line = section->lines[i].number;
        FDI_TRY(read(rules, section->lines[i].text));
    }
    return FDDE_OK;
}

static fdde_status read_system(const char *text, fdi_fis_file *file, fdde_rules **rules)
{
    FDI_TRY(fdi_fis_split(text, file));
    FDI_TRY(begin_system(file, rules));
    FDI_TRY(read_version(file, *rules));
    FDI_TRY(read_methods(file, *rules));
    FDI_TRY(read_variables(file, *rules, FDDE_ROLE_INPUT));
    FDI_TRY(read_variables(file, *rules, FDDE_ROLE_OUTPUT));
    FDI_TRY(read_each(file, &file->rules, *rules, fdi_fis_read_rule));
    FDI_TRY(check_count(file, &file->system, "NumRules", file->rules.count));
    FDI_TRY(pass_idle_keys(file, &file->system));
    FDI_TRY(read_each(file, &file->settings, *rules, fdi_fis_read_setting));
    file->line = file->rules.heading;
    return fdi_rules_plan_all(*rules);
}

/* Whether the line with this number has a comma between two digits. */
static bool may_have_decimal_comma(const char *text, size_t number)
{
    for (size_t line = 1; *text && line <= number; text++) {
        line += text[0] == '\n' || (text[0] == '\r' && text[1] != '\n');
        if (line == number && text[0] >= '0' && text[0] <= '9' && text[1] == ',' &&
            text[2] >= '0' && text[2] <= '9')
            return true;
    }
    return false;
}

static fdde_status read_text(const char *text, fdde_rules **out)
{
    fdi_fis_file file = {0};
    fdde_rules *rules = NULL;
    fdde_status status = read_system(text, &file, &rules);
    fdi_fis_release(&file);
    if (status == FDDE_OK) {
        *out = rules;
        return FDDE_OK;
    }
    fdde_rules_free(rules);
    if (!file.system.heading)
        FDI_TRY(fdi_fis_refuse_other_formats(text));
    if (status == FDDE_ERROR_ARGUMENT)
        status = FDDE_ERROR_PARSE;
    if (file.line == 0 || status == FDDE_ERROR_MEMORY)
        return status;
    bool hints = status == FDDE_ERROR_PARSE && may_have_decimal_comma(text, file.line);
    return FDI_FAIL(status, "line %zu: %s%s", file.line, fdde_last_error(),
                    hints ? " (a comma parts two numbers; decimals need a point)" : "");
}

fdde_status fdde_rules_parse(const char *text, fdde_rules **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(text);
    if (strnlen(text, FDI_MAX_FIS_SIZE + 1) > FDI_MAX_FIS_SIZE)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the text is longer than %d bytes", FDI_MAX_FIS_SIZE);
    return read_text(text, out);
}

fdde_status fdde_rules_load(const char *path, fdde_rules **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(path);
    FDI_AUTO_FREE char *text = NULL;
    FDI_TRY(fdi_text_file_read(path, FDI_MAX_FIS_SIZE, &text));
    fdde_status status = fdde_rules_parse(text, out);
    if (status != FDDE_OK)
        fdi_blame_file(path);
    return status;
}
