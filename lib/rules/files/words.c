#include "rules/files/words.h"

#include "base/decimal.h"
#include "rules/files/scanner.h"

#include <string.h>

bool fdi_at_sentence_end(const char *at)
{
    fdi_take_mark(&at, '.');
    return fdi_at_statement_end(at);
}

static bool ends_word(const char *at)
{
    const char *after_spaces = at;
    fdi_skip_spaces(&after_spaces);
    return after_spaces > at || !*at || strchr("(),^", *at) ||
           (strchr(".;", *at) && fdi_at_sentence_end(at));
}

bool fdi_take_keyword(const char **at, const char *word)
{
    const char *next = *at;
    if (!fdi_take_word(&next, word) || !ends_word(next))
        return false;
    *at = next;
    return true;
}

bool fdi_take_hedge(const char **at, double *power)
{
    double factor = fdi_take_keyword(at, "very")        ? 2
                    : fdi_take_keyword(at, "somewhat")  ? 0.5
                    : fdi_take_keyword(at, "extremely") ? 3
                                                        : 1;
    *power *= factor;
    return factor != 1;
}

const char *fdi_hedge_words(double power)
{
    return power == 1     ? ""
           : power == 0.5 ? "somewhat "
           : power == 2   ? "very "
           : power == 3   ? "extremely "
           : power == 4   ? "very very "
                          : NULL;
}

static const char *name_in(fdi_name_list list, size_t index)
{
    return list.terms ? list.terms[index].name : list.variables[index].name;
}

static fdi_name_match match_name(fdi_name_list list, const char *name, size_t length,
                                 const char *end)
{
    fdi_name_match found = {0};
    if (!ends_word(end))
        return found;
    for (size_t i = fdi_index_first(list.index, fdi_hash_bytes(name, length));
         i != FDI_NO_ITEM && !found.is_ambiguous; i = fdi_index_next(list.index, i))
        if (strncmp(name_in(list, i), name, length) == 0 && name_in(list, i)[length] == '\0')
            found = (fdi_name_match){end, (unsigned)i, found.end != NULL};
    return found;
}

/* `at` follows the opening quote. A quote inside the name is doubled. */
static fdi_name_match match_quoted(const char *at, fdi_name_list list)
{
    char name[FDI_MAX_RULE_NAME + 1];
    for (size_t length = 0; *at && length < sizeof name; name[length++] = *at++) {
        if (at[0] == '\'' && at[1] != '\'')
            return match_name(list, name, length, at + 1);
        at += *at == '\'';
    }
    return (fdi_name_match){0};
}

fdi_name_match fdi_longest_match(const char *at, fdi_name_list list)
{
    fdi_skip_spaces(&at);
    if (*at == '\'')
        return match_quoted(at + 1, list);
    fdi_name_match found = {0};
    for (size_t length = strnlen(at, FDI_MAX_RULE_NAME); length > 0 && !found.end; length--)
        found = match_name(list, at, length, at + length);
    return found;
}

fdde_status fdi_take_match(const char **at, fdi_name_list list, fdi_name_match found,
                           const char *what)
{
    if (found.is_ambiguous)
        return FDI_FAIL(FDDE_ERROR_NAME, "'%s' is the name of more than one %s",
                        name_in(list, found.index), what);
    if (found.end) {
        *at = found.end;
        return FDDE_OK;
    }
    char expected[FDI_MESSAGE_SIZE / 2];
    size_t length = fdi_format(expected, sizeof expected, "a known %s (", what);
    for (size_t i = 0; i < list.index->count; i++)
        length += fdi_format(expected + length, sizeof expected - 1 - length, "%s%s",
                             i > 0 ? ", " : "", name_in(list, i));
    fdi_format(expected + length, sizeof expected - length, ")");
    fdi_describe_unexpected(*at, expected);
    return FDDE_ERROR_NAME;
}
