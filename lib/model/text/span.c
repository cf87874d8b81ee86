#include "model/text/span.h"

#include "base/decimal.h"
#include "base/hash.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "model/text/characters.h"

#include <string.h>

enum {
    MAX_EDITS = 2
};

static uint32_t take(fdi_span *span)
{
    uint32_t character = 0;
    size_t length = fdi_size_min(fdi_character_read(span->text, &character), span->length);
    *span = (fdi_span){span->text + length, span->length - length};
    return character;
}

fdi_span fdi_span_of(const char *text)
{
    return (fdi_span){text, strlen(text)};
}

bool fdi_span_equals(fdi_span a, fdi_span b)
{
    while (a.length > 0 && b.length > 0)
        if (take(&a) != take(&b))
            return false;
    return a.length == b.length;
}

bool fdi_span_is(fdi_span span, const char *text)
{
    return fdi_span_equals(span, fdi_span_of(text));
}

size_t fdi_span_hash(fdi_span span)
{
    uint64_t hash = 0;
    while (span.length > 0)
        hash = fdi_hash_mix(hash, take(&span));
    return (size_t)hash;
}

fdde_status fdi_check_name(const char *name)
{
    fdi_span rest = fdi_span_of(name);
    if (rest.length == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a name cannot be empty");
    for (size_t count = 0; rest.length > 0; count++) {
        uint32_t character = take(&rest);
        if (character == FDI_NOT_A_CHARACTER)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a name must be UTF-8");
        if (count == FDI_MAX_NAME_LENGTH)
            return FDI_FAIL(FDDE_ERROR_LIMIT, "a name has more than %d characters",
                            FDI_MAX_NAME_LENGTH);
        if (!(count == 0 ? fdi_character_starts_name : fdi_character_continues_name)(character))
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "'%s' is not a name, which is a letter followed by letters, digits "
                            "and '_'",
                            name);
    }
    return FDDE_OK;
}

static uint32_t take_without_case(fdi_span *span)
{
    uint32_t character = take(span);
    return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

/* Whether so many insertions, deletions, changes and swaps of neighbours turn a into b. */
static bool is_within(fdi_span a, fdi_span b, size_t edits)
{
    fdi_span a_rest = a, b_rest = b;
    uint32_t a_first = 0, b_first = 0;
    do {
        a = a_rest;
        b = b_rest;
        if (a.length == 0 && b.length == 0)
            return true;
        a_first = a.length > 0 ? take_without_case(&a_rest) : 0;
        b_first = b.length > 0 ? take_without_case(&b_rest) : 0;
    } while (a_first == b_first);
    if (edits-- == 0)
        return false;
    if (is_within(a_rest, b_rest, edits) || is_within(a_rest, b, edits) ||
        is_within(a, b_rest, edits))
        return true;
    return a_rest.length > 0 && b_rest.length > 0 && take_without_case(&a_rest) == b_first &&
           take_without_case(&b_rest) == a_first && is_within(a_rest, b_rest, edits);
}

void fdi_suggestion_consider(fdi_suggestion *suggestion, fdi_span candidate)
{
    /* Any short name is a few edits from any other, which suggests nothing. */
    size_t characters = 0;
    for (fdi_span rest = suggestion->wanted; rest.length > 0 && characters < (size_t)3 * MAX_EDITS;
         take(&rest))
        characters++;
    size_t allowed = fdi_size_min((characters + 1) / 3, MAX_EDITS);
    for (size_t edits = 0; edits <= allowed; edits++) {
        if (suggestion->text[0] && edits >= suggestion->distance)
            return;
        if (is_within(suggestion->wanted, candidate, edits)) {
            suggestion->distance = edits;
            fdi_format(suggestion->text, sizeof suggestion->text, "; did you mean '%.*s'?",
                       FDI_SPAN(candidate));
        }
    }
}
