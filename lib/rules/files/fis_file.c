#include "rules/files/fis_file.h"

#include "base/decimal.h"
#include "rules/files/scanner.h"

#include <stdlib.h>
#include <string.h>

static fdde_status find_section(fdi_fis_file *file, const char **at, fdi_fis_lines **section)
{
    for (size_t role = 0; role < 2; role++) {
        if (!fdi_take_word(at, FDI_ROLE_SECTIONS[role]))
            continue;
        size_t number = 0;
        FDI_TRY(fdi_expect_count(at, &number));
        if (number < 1 || number > FDI_MAX_RULE_VARIABLES)
            return FDI_FAIL(number < 1 ? FDDE_ERROR_PARSE : FDDE_ERROR_LIMIT,
                            "variables are numbered from 1 to %d, not %zu", FDI_MAX_RULE_VARIABLES,
                            number);
        *section = &file->variables[role][number - 1];
        return FDDE_OK;
    }
    *section = fdi_take_word(at, "System")  ? &file->system
               : fdi_take_word(at, "Rules") ? &file->rules
                                            : NULL;
    return *section ? FDDE_OK : fdi_refuse_text(*at, "the section System, Input, Output or Rules");
}

static fdde_status open_section(fdi_fis_file *file, const char *at, fdi_fis_lines **section)
{
    FDI_TRY(find_section(file, &at, section));
    FDI_TRY(fdi_expect_mark(&at, ']'));
    FDI_TRY(fdi_expect_line_end(at));
    if ((*section)->heading)
        return FDI_FAIL(FDDE_ERROR_PARSE, "this section already began on line %zu",
                        (*section)->heading);
    (*section)->heading = file->line;
    return FDDE_OK;
}

static fdde_status add_line(fdi_fis_lines *section, const char *text, size_t number)
{
    FDI_TRY(fdi_reserve(&section->lines, &section->capacity, section->count + 1,
                        sizeof *section->lines));
    section->lines[section->count++] = (fdi_fis_line){text, number, false};
    return FDDE_OK;
}

static fdde_status sort_line(fdi_fis_file *file, const char *at, fdi_fis_lines **section)
{
    if (fdi_at_statement_end(at)) {
        bool is_setting = (fdi_take_mark(&at, '%') || fdi_take_mark(&at, '#')) &&
                          fdi_take_word(&at, FDI_SETTING_MARK) && fdi_take_mark(&at, ':');
        return is_setting ? add_line(&file->settings, at, file->line) : FDDE_OK;
    }
    if (fdi_take_mark(&at, '['))
        return open_section(file, at, section);
    return *section ? add_line(*section, at, file->line) : fdi_refuse_text(at, "[System]");
}

fdde_status fdi_fis_split(const char *text, fdi_fis_file *file)
{
    file->text = fdi_duplicate(text, strlen(text) + 1, 1);
    if (!file->text)
        return FDDE_ERROR_MEMORY;
    fdi_fis_lines *section = NULL;
    char *line = file->text + (strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
    /* Old Windows tools end a file with Ctrl-Z. */
    while (*line && strcmp(line, "\x1A") != 0) {
        char *end = line + strcspn(line, "\r\n");
        char *next = end + (end[0] == '\r' && end[1] == '\n') + (*end != '\0');
        *end = '\0';
        file->line++;
        FDI_TRY(sort_line(file, line, &section));
        line = next;
    }
    return FDDE_OK;
}

void fdi_fis_release(fdi_fis_file *file)
{
    for (size_t role = 0; role < 2; role++)
        for (size_t i = 0; i < FDI_MAX_RULE_VARIABLES; i++)
            free(file->variables[role][i].lines);
    free(file->system.lines);
    free(file->rules.lines);
    free(file->settings.lines);
    free(file->text);
}

fdde_status fdi_fis_find(fdi_fis_file *file, fdi_fis_lines *section, const char *key,
                         const char **value)
{
    *value = NULL;
    for (size_t i = 0; i < section->count; i++) {
        const char *at = section->lines[i].text;
        if (!fdi_take_word(&at, key) || !fdi_take_mark(&at, '='))
            continue;
        file->line = section->lines[i].number;
        if (*value)
            return FDI_FAIL(FDDE_ERROR_PARSE, "%s is given twice", key);
        section->lines[i].is_read = true;
        *value = at;
    }
    return FDDE_OK;
}

fdde_status fdi_fis_require(fdi_fis_file *file, fdi_fis_lines *section, const char *key,
                            const char **value)
{
    file->line = section->heading;
    FDI_TRY(fdi_fis_find(file, section, key, value));
    return *value ? FDDE_OK : FDI_FAIL(FDDE_ERROR_PARSE, "this section has no line %s=...", key);
}

fdde_status fdi_fis_check_all_read(fdi_fis_file *file, const fdi_fis_lines *section)
{
    for (size_t i = 0; i < section->count; i++) {
        const char *text = section->lines[i].text;
        if (section->lines[i].is_read)
            continue;
        file->line = section->lines[i].number;
        if (!strchr(text, '='))
            return fdi_refuse_text(text, "a line such as Key=value");
        char shown[80];
        fdi_format(shown, sizeof shown, "%s", text);
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "\"%s\" is not supported", shown);
    }
    return FDDE_OK;
}
