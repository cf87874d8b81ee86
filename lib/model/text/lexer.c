#include "model/text/lexer.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "model/text/characters.h"

#include <math.h>
#include <string.h>

enum {
    MAX_NUMBER_LENGTH = 400,
    BYTE_ORDER_MARK = 0xFEFF
};

void fdi_blame_place(fdi_text_place place)
{
    if (place.line > 0)
        fdi_set_message("%s%sline %u, column %u: %s", place.origin ? place.origin : "",
                        place.origin ? ", " : "", place.line, place.column, fdde_last_error());
}

fdde_status fdi_refuse_long_name(fdi_text_place place)
{
    return FDI_FAIL_AT(place, FDDE_ERROR_LIMIT, "a name has more than %d characters",
                       FDI_MAX_NAME_LENGTH);
}

/* The plain character so many places ahead, or 0 past the end. */
static uint32_t peek(const fdi_lexer *lexer, size_t ahead)
{
    uint32_t character = 0;
    const char *next = lexer->next;
    do
        next += fdi_character_read(next, &character);
    while (character != 0 && ahead-- > 0);
    return character;
}

static uint32_t take(fdi_lexer *lexer)
{
    uint32_t character = 0;
    lexer->next += fdi_utf8_read(lexer->next, &character);
    if (character == '\r' && *lexer->next == '\n')
        lexer->next++;
    uint32_t plain = fdi_character_plain(character);
    if (plain == '\n')
        lexer->place = (fdi_text_place){lexer->place.origin, lexer->place.line + 1, 1};
    else if (character != BYTE_ORDER_MARK)
        lexer->place.column++;
    return plain;
}

static void skip_blanks(fdi_lexer *lexer)
{
    for (uint32_t next; (next = peek(lexer, 0)) != 0;) {
        if (next == '#')
            while (*lexer->next && peek(lexer, 0) != '\n')
                take(lexer);
        else if (next == ' ' || (next == '\n' && lexer->list_depth > 0))
            take(lexer);
        else
            return;
    }
}

typedef struct numeral {
    char digits[MAX_NUMBER_LENGTH + 1];
    size_t length; /* it goes on counting when `digits` is full */
} numeral;

/* Takes so many characters, and then the digits that follow. */
static void take_digits(fdi_lexer *lexer, size_t before, numeral *number)
{
    for (size_t i = 0; i < before || fdi_character_is_digit(peek(lexer, 0)); i++) {
        char character = (char)take(lexer);
        if (number->length++ < MAX_NUMBER_LENGTH)
            number->digits[number->length - 1] = character;
    }
}

/* Two points make a range, as in 1..n. */
static bool is_at_single_point(const fdi_lexer *lexer)
{
    return peek(lexer, 0) == '.' && peek(lexer, 1) != '.';
}

static void take_numeral(fdi_lexer *lexer, numeral *number)
{
    take_digits(lexer, 0, number);
    if (is_at_single_point(lexer))
        take_digits(lexer, 1, number);
    if (peek(lexer, 0) != 'e' && peek(lexer, 0) != 'E')
        return;
    size_t before = peek(lexer, 1) == '+' || peek(lexer, 1) == '-' ? 2 : 1;
    if (fdi_character_is_digit(peek(lexer, before)))
        take_digits(lexer, before, number);
}

/* Some journals print 0.5 as 0·5. Only before a power of ten is that surely a product. */
static bool is_raised_point(const fdi_lexer *lexer)
{
    bool is_power_of_ten = peek(lexer, 1) == '1' && peek(lexer, 2) == '0' && peek(lexer, 3) == '^';
    return strncmp(lexer->next, "·", strlen("·")) == 0 && fdi_character_is_digit(peek(lexer, 1)) &&
           !is_power_of_ten;
}

static fdde_status read_number(fdi_lexer *lexer, fdi_token *token)
{
    numeral number = {0};
    const char *digits = number.digits;
    take_numeral(lexer, &number);
    if (number.length > MAX_NUMBER_LENGTH)
        return FDI_FAIL_AT(token->place, FDDE_ERROR_LIMIT, "a number has more than %d characters",
                           MAX_NUMBER_LENGTH);
    if (is_at_single_point(lexer))
        return FDI_MISTAKE(lexer->place,
                           "a stray '.' follows %s; numbers have no separators of thousands",
                           digits);
    if (is_raised_point(lexer))
        return FDI_MISTAKE(
            lexer->place,
            "'·' between digits may be a decimal point or a product; write '.' or '*'");
    token->kind = FDI_TOKEN_NUMBER;
    token->value = fdi_decimal_parse(digits, NULL);
    if (isinf(token->value))
        return FDI_MISTAKE(token->place, "the number %s is too large", digits);
    if (token->value == 0 && strcspn(digits, "123456789") < strcspn(digits, "eE"))
        return FDI_MISTAKE(token->place, "the number %s is too small to differ from 0", digits);
    return FDDE_OK;
}

static fdde_status read_name(fdi_lexer *lexer, fdi_token *token)
{
    token->kind = FDI_TOKEN_NAME;
    for (size_t length = 0; fdi_character_continues_name(peek(lexer, 0)); length++) {
        if (length == FDI_MAX_NAME_LENGTH)
            return fdi_refuse_long_name(token->place);
        take(lexer);
    }
    return FDDE_OK;
}

static const char *advice_on(uint32_t character)
{
    if (fdi_character_is_superscript(character))
        return "; write a power with '^', as in x^2";
    switch (character) {
    case '%': return "; a comment starts with '#'";
    case '&': return "; join conditions with 'and', as in a > 0 and b > 0";
    case '|': return "; write abs(x) for a magnitude, and join conditions with 'or'";
    case '!': return "; write 'not' before a condition, or factorial(n)";
    case '"':
    case 0x2033: return "; write an equation of second order as two of first order";
    case 0x221A: return "; write sqrt(x)";
    default: return "";
    }
}

static fdde_status refuse_character(const fdi_token *token)
{
    uint32_t character = 0;
    size_t length = fdi_utf8_read(token->text.text, &character);
    if (character == FDI_NOT_A_CHARACTER)
        return FDI_MISTAKE(token->place, "the byte 0x%02X is not UTF-8",
                           (unsigned char)token->text.text[0]);
    if (character < ' ' || (character >= 0x7F && character < 0xA0))
        return FDI_MISTAKE(token->place, "unexpected control character U+%04X", character);
    return FDI_MISTAKE(token->place, "unexpected character '%.*s' (U+%04X)%s", (int)length,
                       token->text.text, character, advice_on(fdi_character_plain(character)));
}

static fdde_status read_sign(fdi_lexer *lexer, fdi_token *token)
{
    static const struct {
        uint32_t first, second, kind;
    } pairs[] = {{'*', '*', '^'},
                 {'<', '=', FDI_CHARACTER_AT_MOST},
                 {'>', '=', FDI_CHARACTER_AT_LEAST},
                 {'=', '=', FDI_TOKEN_EQUALS},
                 {'.', '.', FDI_TOKEN_RANGE},
                 {'!', '=', FDI_CHARACTER_NOT_EQUAL}};
    uint32_t sign = token->kind = take(lexer);
    for (size_t i = 0; i < FDI_COUNT(pairs); i++)
        if (pairs[i].first == sign && pairs[i].second == peek(lexer, 0)) {
            take(lexer);
            token->kind = pairs[i].kind;
            return FDDE_OK;
        }
    bool is_known = (sign < 0x80 && strchr("+-*/^()[]{},:='<>", (int)sign)) ||
                    sign == FDI_CHARACTER_AT_MOST || sign == FDI_CHARACTER_AT_LEAST ||
                    sign == FDI_CHARACTER_NOT_EQUAL;
    return is_known ? FDDE_OK : refuse_character(token);
}

bool fdi_starts_rules_statement(const fdi_token *tokens)
{
    return fdi_token_is(tokens, "rules") && tokens[1].kind == FDI_TOKEN_NAME;
}

static fdde_status read_quoted(fdi_lexer *lexer, fdi_token *token)
{
    token->kind = FDI_TOKEN_QUOTED;
    for (take(lexer); *lexer->next != '"'; take(lexer))
        if (!*lexer->next || peek(lexer, 0) == '\n')
            return FDI_MISTAKE(token->place, "this '\"' is not closed");
    take(lexer);
    return FDDE_OK;
}

/* No call of a user's own `pieces` has a ';' in it. */
static bool is_at_pieces(const fdi_lexer *lexer)
{
    static const char opening[] = "pieces(";
    if (strncmp(lexer->next, opening, strlen(opening)) != 0)
        return false;
    const char *version = lexer->next + strlen(opening);
    return version[strspn(version, " 0123456789")] == ';';
}

static fdde_status read_pieces(fdi_lexer *lexer, fdi_token *token)
{
    token->kind = FDI_TOKEN_PIECES;
    while (*lexer->next)
        if (take(lexer) == ')')
            return FDDE_OK;
    return FDI_MISTAKE(token->place, "this 'pieces(' is not closed");
}

static fdde_status read_token(fdi_lexer *lexer, fdi_token *token)
{
    skip_blanks(lexer);
    *token = (fdi_token){.kind = FDI_TOKEN_END, .text = {lexer->next, 0}, .place = lexer->place};
    uint32_t first = peek(lexer, 0);
    if (first == 0)
        return FDDE_OK;
    if (first == '\n' || first == ';')
        take(lexer);
    else if (fdi_character_is_digit(peek(lexer, first == '.')))
        FDI_TRY(read_number(lexer, token));
    else if (is_at_pieces(lexer))
        FDI_TRY(read_pieces(lexer, token));
    else if (fdi_character_starts_name(first))
        FDI_TRY(read_name(lexer, token));
    else if (*lexer->next == '"' && lexer->count >= 2 && fdi_starts_rules_statement(lexer->tokens))
        FDI_TRY(read_quoted(lexer, token));
    else
        FDI_TRY(read_sign(lexer, token));
    token->text.length = (size_t)(lexer->next - token->text.text);
    return FDDE_OK;
}

static void follow_lists(fdi_lexer *lexer, const fdi_token *token)
{
    if (token->kind == '[' &&
        (lexer->list_depth > 0 || (lexer->count > 0 && token[-1].kind == '=')))
        lexer->list_depth++;
    else if (token->kind == ']' && lexer->list_depth > 0)
        lexer->list_depth--;
}

fdde_status fdi_lexer_read_statement(fdi_lexer *lexer)
{
    lexer->count = lexer->list_depth = 0;
    do {
        FDI_TRY(
            fdi_reserve(&lexer->tokens, &lexer->capacity, lexer->count + 1, sizeof *lexer->tokens));
        FDI_TRY(read_token(lexer, &lexer->tokens[lexer->count]));
        follow_lists(lexer, &lexer->tokens[lexer->count]);
    } while (lexer->tokens[lexer->count++].kind != FDI_TOKEN_END);
    return FDDE_OK;
}
