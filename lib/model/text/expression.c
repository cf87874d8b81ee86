#include "model/text/expression.h"

#include "model/text/characters.h"

#include <string.h>

typedef enum precedence {
    COMPARISON,
    SUM,
    PRODUCT,
    FACTOR
} precedence;

typedef struct infix {
    uint32_t token;
    precedence precedence;
    fdi_op op;
    bool is_reversed;
} infix;

static const infix infixes[] = {{'+', SUM, FDI_OP_ADD, false},
                                {'-', SUM, FDI_OP_SUBTRACT, false},
                                {'*', PRODUCT, FDI_OP_MULTIPLY, false},
                                {'/', PRODUCT, FDI_OP_DIVIDE, false},
                                {'<', COMPARISON, FDI_OP_LESS, false},
                                {'>', COMPARISON, FDI_OP_LESS, true},
                                {FDI_CHARACTER_AT_MOST, COMPARISON, FDI_OP_LESS_EQUAL, false},
                                {FDI_CHARACTER_AT_LEAST, COMPARISON, FDI_OP_LESS_EQUAL, true},
                                {FDI_TOKEN_EQUALS, COMPARISON, FDI_OP_EQUAL, false},
                                {FDI_CHARACTER_NOT_EQUAL, COMPARISON, FDI_OP_NOT_EQUAL, false}};

static fdde_status parse_disjunction(fdi_parser *parser);

static const infix *next_infix(const fdi_parser *parser, precedence level)
{
    for (size_t i = 0; i < FDI_COUNT(infixes); i++)
        if (infixes[i].token == parser->token->kind && infixes[i].precedence == level)
            return &infixes[i];
    return NULL;
}

/* Items are filled in place, since copies on the stack would add up over the nesting. */
static fdde_status emit(fdi_parser *parser, fdi_item_kind kind, uint32_t count)
{
    FDI_TRY(fdi_reserve(&parser->items, &parser->capacity, parser->count + 1, sizeof(fdi_item)));
    fdi_item *item = memset(&parser->items[parser->count++], 0, sizeof *item);
    item->kind = kind;
    item->count = count;
    return FDDE_OK;
}

static fdi_item *latest(const fdi_parser *parser)
{
    return &parser->items[parser->count - 1];
}

static fdde_status emit_operator(fdi_parser *parser, fdi_op op, uint32_t count)
{
    FDI_TRY(emit(parser, FDI_ITEM_OPERATOR, count));
    latest(parser)->op = op;
    return FDDE_OK;
}

static bool is_variable(const fdi_parser *parser, fdi_span name)
{
    for (size_t i = 0; i < parser->variable_count; i++)
        if (fdi_span_equals(parser->variables[i], name))
            return true;
    return false;
}

fdde_status fdi_parser_bind(fdi_parser *parser, const fdi_token *name)
{
    if (is_variable(parser, name->text))
        return FDI_MISTAKE(name->place, "'%.*s' is a variable here already; choose another name",
                           FDI_SPAN(name->text));
    if (parser->variable_count == FDI_MAX_VARIABLES)
        return FDI_FAIL_AT(name->place, FDDE_ERROR_LIMIT,
                           "more than %d arguments and variables of ranges are in use at once",
                           FDI_MAX_VARIABLES);
    parser->variables[parser->variable_count++] = name->text;
    return FDDE_OK;
}

static bool uses_no_variable(const fdi_item *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (items[i].is_variable)
            return false;
    return true;
}

static fdde_status parse_arguments(fdi_parser *parser, fdi_item *call)
{
    do {
        call->has_tight_comma |= fdi_is_tight_comma(parser->token);
        call->has_loose_comma |= fdi_is_loose_comma(parser->token);
        parser->token++;
        FDI_TRY(parse_disjunction(parser));
        call->count++;
    } while (parser->token->kind == ',');
    return fdi_parser_close(parser, ')');
}

static fdde_status parse_subscripts(fdi_parser *parser, fdi_item *item)
{
    do {
        if (item->subscript_count++ == FDI_MAX_SUBSCRIPTS)
            return fdi_refuse_long_name(item->place);
        parser->token++;
        FDI_TRY(parse_disjunction(parser));
    } while (parser->token->kind == ',');
    if (parser->token->kind == FDI_TOKEN_RANGE)
        return FDI_MISTAKE(parser->token->place,
                           "a range of names can stand only on the left of '='; to add them up, "
                           "write sum(j in 1..n: %.*s{j})",
                           FDI_SPAN(item->name));
    return fdi_parser_close(parser, '}');
}

static fdde_status parse_name(fdi_parser *parser)
{
    const fdi_token *name = parser->token++;
    fdi_item item = {.kind = FDI_ITEM_NAME, .place = name->place, .name = name->text};
    if (parser->token->kind == '{')
        FDI_TRY(parse_subscripts(parser, &item));
    else
        item.is_variable = is_variable(parser, item.name);
    bool is_derivative = parser->token->kind == '\'' && parser->token[1].kind == '(';
    parser->token += is_derivative;
    if (parser->token->kind == '(') {
        item.kind = is_derivative ? FDI_ITEM_DERIVATIVE : FDI_ITEM_CALL;
        FDI_TRY(parse_arguments(parser, &item));
    } else if (parser->token->kind == '[') {
        item.kind = FDI_ITEM_INDEX;
        item.count = 1;
        parser->token++;
        FDI_TRY(parse_disjunction(parser));
        FDI_TRY(fdi_parser_close(parser, ']'));
    }
    item.text = fdi_parser_text_from(parser, name);
    FDI_TRY(emit(parser, item.kind, item.count));
    *latest(parser) = item;
    return FDDE_OK;
}

static bool starts_range(const fdi_token *token)
{
    return token->kind == FDI_TOKEN_NAME && fdi_token_is(token + 1, "in");
}

static bool starts_sum_or_integral(const fdi_token *token)
{
    return token[1].kind == '(' && starts_range(token + 2) &&
           (fdi_token_is(token, "sum") || fdi_token_is(token, "integral"));
}

/* From the variable to the end of the body. A sum's further ranges nest, as those of `for` do. */
static fdde_status parse_range_and_body(fdi_parser *parser, const fdi_token *word)
{
    const fdi_token *variable = parser->token;
    size_t bounds = parser->count;
    parser->token += 2;
    FDI_TRY(parse_disjunction(parser));
    FDI_TRY(fdi_parser_close(parser, FDI_TOKEN_RANGE));
    FDI_TRY(parse_disjunction(parser));
    size_t head = parser->count;
    bool is_sum = fdi_token_is(word, "sum");
    FDI_TRY(emit(parser, is_sum ? FDI_ITEM_SUM : FDI_ITEM_INTEGRAL, 2));
    latest(parser)->is_uniform = uses_no_variable(parser->items + bounds, head - bounds);
    latest(parser)->place = word->place;
    latest(parser)->name = variable->text;
    FDI_TRY(fdi_parser_bind(parser, variable));
    bool has_more = is_sum && parser->token->kind == ',' && starts_range(parser->token + 1);
    FDI_TRY(fdi_parser_close(parser, has_more ? ',' : ':'));
    FDI_TRY(has_more ? parse_range_and_body(parser, word) : parse_disjunction(parser));
    parser->variable_count--;
    if (!has_more)
        FDI_TRY(fdi_parser_close(parser, ')'));
    parser->items[head].index = (uint32_t)(parser->count - head);
    parser->items[head].text = fdi_parser_text_from(parser, word);
    return emit(parser, FDI_ITEM_END, 0);
}

static fdde_status parse_bracket(fdi_parser *parser)
{
    parser->token++;
    FDI_TRY(parse_disjunction(parser));
    const fdi_token *token = parser->token;
    if (fdi_span_is(token->text, ";") || (token->kind == ',' && !fdi_is_tight_comma(token)))
        return FDI_MISTAKE(token->place, "expected ')'; the fuzzy number (1; 2; 3) is written "
                                         "triangular(1, 2, 3), and one with four corners "
                                         "trapezoidal(1, 2, 3, 4)");
    return fdi_parser_close(parser, ')');
}

static fdde_status parse_pieces(fdi_parser *parser)
{
    const fdi_token *token = parser->token++;
    FDI_TRY(emit(parser, FDI_ITEM_FUZZY, 0));
    fdi_item *item = latest(parser);
    item->place = token->place;
    item->name = item->text = token->text;
    item->name.text = fdi_arena_text(parser->arena, token->text.text, token->text.length);
    return item->name.text ? FDDE_OK : FDDE_ERROR_MEMORY;
}

static fdde_status parse_operand(fdi_parser *parser)
{
    const fdi_token *token = parser->token;
    switch (token->kind) {
    case FDI_TOKEN_NAME:
        if (!starts_sum_or_integral(token))
            return parse_name(parser);
        parser->token += 2;
        return parse_range_and_body(parser, token);
    case FDI_TOKEN_NUMBER:
        parser->token++;
        FDI_TRY(emit(parser, FDI_ITEM_NUMBER, 0));
        latest(parser)->value = token->value;
        return FDDE_OK;
    case FDI_TOKEN_PIECES: return parse_pieces(parser);
    case '(': return parse_bracket(parser);
    case FDI_TOKEN_END:
        return FDI_MISTAKE(token->place, "the statement ends where a value should follow");
    default:
        return FDI_MISTAKE(token->place, "expected a number, a name or '(', but found '%.*s'%s",
                           FDI_SPAN(token->text),
                           token->kind == '{' || token->kind == '[' ? "; group with '(' and ')'"
                                                                    : "");
    }
}

/* Signs and powers: -x^2 is -(x^2), and a^b^c is a^(b^c). All recursion passes through here. */
static fdde_status parse_factor(fdi_parser *parser)
{
    if (parser->depth++ > FDI_MAX_NESTING)
        return FDI_FAIL_AT(parser->token->place, FDDE_ERROR_LIMIT,
                           "the expression is nested more than %d deep", FDI_MAX_NESTING);
    uint32_t sign = parser->token->kind;
    if (sign == '-' || sign == '+') {
        parser->token++;
        FDI_TRY(parse_factor(parser));
        if (sign == '-')
            FDI_TRY(emit_operator(parser, FDI_OP_NEGATE, 1));
    } else {
        FDI_TRY(parse_operand(parser));
        if (parser->token->kind == '^') {
            parser->token++;
            FDI_TRY(parse_factor(parser));
            FDI_TRY(emit_operator(parser, FDI_OP_POWER, 2));
        }
    }
    parser->depth--;
    return FDDE_OK;
}

static fdde_status parse_level(fdi_parser *parser, precedence level)
{
    if (level == FACTOR)
        return parse_factor(parser);
    /* As in mathematics, -a*b is -(a*b). Interactive arithmetic tells that from (-a)*b. */
    bool is_negated = level == PRODUCT && parser->token->kind == '-';
    parser->token += is_negated;
    FDI_TRY(parse_level(parser, level + 1));
    for (const infix *found; (found = next_infix(parser, level));) {
        parser->token++;
        FDI_TRY(parse_level(parser, level + 1));
        FDI_TRY(emit_operator(parser, found->op, 2));
    }
    return is_negated ? emit_operator(parser, FDI_OP_NEGATE, 1) : FDDE_OK;
}

static bool is_ordering(const infix *comparison)
{
    return comparison->op == FDI_OP_LESS || comparison->op == FDI_OP_LESS_EQUAL;
}

/* As in mathematics, a < b < c is (a < b) * (b < c). */
static fdde_status parse_comparison(fdi_parser *parser)
{
    FDI_TRY(parse_level(parser, SUM));
    size_t count = 0;
    for (const infix *found; (found = next_infix(parser, COMPARISON)); count++) {
        parser->token++;
        FDI_TRY(parse_level(parser, SUM));
        const infix *next = next_infix(parser, COMPARISON);
        if (next &&
            !(is_ordering(found) && is_ordering(next) && found->is_reversed == next->is_reversed))
            return FDI_MISTAKE(parser->token->place, "comparisons can be chained only in one "
                                                     "direction, as in a < b <= c");
        FDI_TRY(emit_operator(parser, found->op, 2));
        latest(parser)->is_reversed = found->is_reversed;
        latest(parser)->keeps_operand = next != NULL;
    }
    for (; count > 1; count--)
        FDI_TRY(emit_operator(parser, FDI_OP_MULTIPLY, 2));
    return FDDE_OK;
}

static bool is_surely_not(const fdi_token *token)
{
    return fdi_token_is(token, "not") &&
           (token[1].kind == FDI_TOKEN_NAME || token[1].kind == FDI_TOKEN_NUMBER);
}

/*
 * In `not (a) < b` and `not -a < b`, the word may be a name that is defined later. So it is read as
 * one, and a NOT follows the comparison. If there is no such name, the call gives its argument, the
 * bare word gives 0, and the NOT counts.
 */
static fdde_status parse_negation(fdi_parser *parser)
{
    size_t negations = 0, first = parser->count;
    for (; is_surely_not(parser->token); parser->token++)
        negations++;
    const fdi_token *word = parser->token;
    bool may_be_not = fdi_token_is(word, "not") && !is_variable(parser, word->text) &&
                      (word[1].kind == '(' || word[1].kind == '-' || word[1].kind == '+');
    FDI_TRY(parse_comparison(parser));
    if (may_be_not) {
        while (parser->items[first].name.text != word->text.text)
            first++;
        parser->items[first].may_be_not = true;
        FDI_TRY(emit(parser, FDI_ITEM_NOT, 1));
        latest(parser)->may_be_not = true;
    }
    for (; negations > 0; negations--)
        FDI_TRY(emit(parser, FDI_ITEM_NOT, 1));
    return FDDE_OK;
}

static fdde_status parse_conjunction(fdi_parser *parser)
{
    FDI_TRY(parse_negation(parser));
    while (fdi_token_is(parser->token, "and")) {
        parser->token++;
        FDI_TRY(parse_negation(parser));
        FDI_TRY(emit(parser, FDI_ITEM_AND, 2));
    }
    return FDDE_OK;
}

static fdde_status parse_disjunction(fdi_parser *parser)
{
    FDI_TRY(parse_conjunction(parser));
    while (fdi_token_is(parser->token, "or")) {
        parser->token++;
        FDI_TRY(parse_conjunction(parser));
        FDI_TRY(emit(parser, FDI_ITEM_OR, 2));
    }
    return FDDE_OK;
}

fdde_status fdi_parse_expression(fdi_parser *parser, fdi_expression *out)
{
    const fdi_token *first = parser->token;
    parser->count = 0;
    FDI_TRY(parse_disjunction(parser));
    *out = (fdi_expression){
        .items = fdi_arena_duplicate(parser->arena, parser->items, parser->count, sizeof(fdi_item)),
        .count = parser->count,
        .text = fdi_parser_text_from(parser, first),
        .place = first->place};
    return out->items ? FDDE_OK : FDDE_ERROR_MEMORY;
}

fdde_status fdi_parse_range(fdi_parser *parser, fdi_range *out)
{
    const fdi_token *variable = parser->token;
    if (!starts_range(variable))
        return FDI_MISTAKE(variable->place, "expected a name and its range, as in i in 1..n");
    parser->token += 2;
    FDI_TRY(fdi_parse_expression(parser, &out->first));
    FDI_TRY(fdi_parser_close(parser, FDI_TOKEN_RANGE));
    FDI_TRY(fdi_parse_expression(parser, &out->last));
    out->variable = variable->text;
    out->is_uniform = uses_no_variable(out->first.items, out->first.count) &&
                      uses_no_variable(out->last.items, out->last.count);
    return fdi_parser_bind(parser, variable);
}
