#include "rules/files/scanner.h"

#include "base/decimal.h"

#include <math.h>
#include <string.h>

/* Text that was pasted from a page may hold no-break spaces. */
static const char NO_BREAK_SPACE[] = "\xC2\xA0";

void fdi_skip_spaces(const char **at)
{
    for (*at += strspn(*at, " \t\f\v"); strncmp(*at, NO_BREAK_SPACE, 2) == 0;)
        *at += 2 + strspn(*at + 2, " \t\f\v");
}

bool fdi_at_line_end(const char *at)
{
    fdi_skip_spaces(&at);
    return !*at || *at == '%' || *at == '#' || (at[0] == '/' && at[1] == '/');
}

bool fdi_at_statement_end(const char *at)
{
    fdi_take_mark(&at, ';');
    return fdi_at_line_end(at);
}

void fdi_describe_unexpected(const char *at, const char *what)
{
    fdi_skip_spaces(&at);
    char found[48];
    fdi_format(found, sizeof found, "%s", at);
    if (!*at)
        fdi_set_message("expected %s, but the line ends", what);
    else
        fdi_set_message("expected %s, but found \"%s\"", what, found);
}

fdde_status fdi_expect_line_end(const char *at)
{
    return fdi_at_statement_end(at) ? FDDE_OK : fdi_refuse_text(at, "the end of the line");
}

bool fdi_take_mark(const char **at, char mark)
{
    fdi_skip_spaces(at);
    if (**at != mark)
        return false;
    ++*at;
    return true;
}

fdde_status fdi_expect_mark(const char **at, char mark)
{
    return fdi_take_mark(at, mark) ? FDDE_OK : fdi_refuse_text(*at, (char[]){'\'', mark, '\'', 0});
}

bool fdi_take_word(const char **at, const char *word)
{
    fdi_skip_spaces(at);
    const char *next = *at;
    for (; *word; word++, next++)
        if (fdi_lower_case(*next) != fdi_lower_case(*word))
            return false;
    if (fdi_lower_case(*next) >= 'a' && fdi_lower_case(*next) <= 'z')
        return false;
    *at = next;
    return true;
}

bool fdi_take_number(const char **at, double *value)
{
    fdi_skip_spaces(at);
    const char *end = NULL;
    *value = fdi_decimal_parse(*at, &end);
    /* strtod stops inside "1.2.3" or "1-2", which are not two numbers. */
    if (end == *at || *end == '.' || *end == '-' || *end == '+')
        return false;
    *at = end;
    return true;
}

fdde_status fdi_expect_number(const char **at, double *value)
{
    return fdi_take_number(at, value) ? FDDE_OK : fdi_refuse_text(*at, "a number");
}

fdde_status fdi_expect_count(const char **at, size_t *count)
{
    const char *start = *at;
    double value = 0;
    if (!fdi_take_number(at, &value) || !(value >= 0 && value <= 1e9) || value != floor(value))
        return fdi_refuse_text(start, "a count");
    *count = (size_t)value;
    return FDDE_OK;
}

static bool is_followed(const char *at, char follower)
{
    return follower ? fdi_take_mark(&at, follower) : fdi_at_line_end(at);
}

static fdde_status refuse_long_name(void)
{
    return FDI_FAIL(FDDE_ERROR_LIMIT, "a name is longer than %d bytes", FDI_MAX_RULE_NAME);
}

/* A quote inside a name should be doubled, but MATLAB's editor writes it alone. */
static fdde_status read_quoted(const char **at, char follower, bool undoubles, fdi_rule_name *name)
{
    const char quote = **at, *next = *at + 1;
    for (size_t length = 0; *next; name->text[length++] = *next++) {
        if (undoubles && next[0] == quote && next[1] == quote) {
            next++;
        } else if (*next == quote &&
                   (follower ? is_followed(next + 1, follower) : fdi_at_statement_end(next + 1))) {
            name->text[length] = '\0';
            *at = next + 1;
            return FDDE_OK;
        }
        if (length == FDI_MAX_RULE_NAME)
            return refuse_long_name();
    }
    return fdi_refuse_text(*at, follower == ':'   ? "a name in quotes and then ':'"
                                : follower == ',' ? "a name in quotes and then ','"
                                                  : "a name in quotes and no more");
}

static fdde_status read_bare(const char **at, char follower, fdi_rule_name *name)
{
    size_t length = 0;
    for (; (*at)[length] && !is_followed(*at + length, follower); length++) {
        if (length == FDI_MAX_RULE_NAME)
            return refuse_long_name();
        name->text[length] = (*at)[length];
    }
    name->text[length] = '\0';
    *at += length;
    return FDDE_OK;
}

fdde_status fdi_expect_name(const char **at, char follower, fdi_rule_name *name)
{
    fdi_skip_spaces(at);
    if (**at != '\'' && **at != '"')
        FDI_TRY(read_bare(at, follower, name));
    else if (read_quoted(at, follower, true, name) != FDDE_OK)
        FDI_TRY(read_quoted(at, follower, false, name));
    return follower ? fdi_expect_mark(at, follower) : FDDE_OK;
}
