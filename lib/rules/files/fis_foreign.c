/* Files that are easily taken for .fis files that we read, and what to do about each. */
#include "base/decimal.h"
#include "rules/files/fis_file.h"
#include "rules/files/scanner.h"

#include <string.h>

static bool starts_with(const char *at, const char *word, char mark)
{
    return fdi_take_word(&at, word) && (!mark || fdi_take_mark(&at, mark));
}

static fdde_status refuse_format(const char *name, const char *ending)
{
    return FDI_FAIL(
        FDDE_ERROR_PARSE,
        "this is %s, and no .fis file; fuzzylite converts it: fuzzylite -i NAME.%s -o NAME.fis",
        name, ending);
}

fdde_status fdi_fis_refuse_other_formats(const char *text)
{
    for (const char *line = text; *line; line += strspn(line, "\r\n")) {
        if (starts_with(line, "Engine", ':') || starts_with(line, "InputVariable", ':'))
            return refuse_format("FLL, the FuzzyLite Language", "fll");
        if (starts_with(line, "FUNCTION_BLOCK", 0) || starts_with(line, "VAR_INPUT", 0))
            return refuse_format("FCL, the Fuzzy Control Language", "fcl");
        line += strcspn(line, "\r\n");
    }
    return FDDE_OK;
}

/* Each toolbox has its own keys for type reduction, or for an upper and a lower function. */
static bool shows_type2(const char *at)
{
    static const char *const keys[] = {"TypeReductionMethod", "TypeRedMethod", "TypeReduction"};
    for (size_t i = 0; i < FDI_COUNT(keys); i++)
        if (starts_with(at, keys[i], '='))
            return true;
    if (starts_with(at, "Type", '='))
        return memchr(at, '2', strcspn(at, "%#/")) != NULL;
    if (!fdi_take_word(&at, "MF"))
        return false;
    at += strspn(at, "0123456789");
    return starts_with(at, "U", '=') || starts_with(at, "L", '=');
}

fdde_status fdi_fis_refuse_type2(fdi_fis_file *file)
{
    const fdi_fis_lines *sections[] = {&file->system, file->variables[FDDE_ROLE_INPUT]};
    for (size_t i = 0; i < FDI_COUNT(sections); i++) {
        for (size_t k = 0; k < sections[i]->count; k++) {
            const fdi_fis_line *line = &sections[i]->lines[k];
            if (!shows_type2(line->text))
                continue;
            char shown[80];
            fdi_format(shown, sizeof shown, "%s", line->text);
            file->line = line->number;
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "\"%s\" shows a type-2 system, which is not supported; MATLAB's "
                            "convertToType1 makes one of type 1",
                            shown);
        }
    }
    return FDDE_OK;
}
