/* A word is a keyword only where a name could not stand, so all of them are free as names. */
#include "model/text/statement.h"

static bool skip(fdi_parser *parser, uint32_t kind)
{
    bool is_there = parser->token->kind == kind;
    parser->token += is_there;
    return is_there;
}

static bool skip_word(fdi_parser *parser, const char *word)
{
    return fdi_token_is(parser->token, word) && skip(parser, FDI_TOKEN_NAME);
}

/* The first ':', closing bracket or end that no later bracket encloses, and the commas before it.
 */
static const fdi_token *end_of_list(const fdi_token *token, size_t *commas)
{
    for (size_t depth = 0; token->kind != FDI_TOKEN_END; token++) {
        bool closes = token->kind == ')' || token->kind == ']' || token->kind == '}';
        if (depth == 0 && (closes || token->kind == ':'))
            break;
        *commas += depth == 0 && token->kind == ',';
        depth += token->kind == '(' || token->kind == '[' || token->kind == '{';
        depth -= closes;
    }
    return token;
}

static bool has_colon(const fdi_token *token)
{
    size_t commas = 0;
    return end_of_list(token, &commas)->kind == ':';
}

/* Room for what the commas from here on separate, and for `extra` more. */
static void *allocate_list(const fdi_parser *parser, size_t extra, size_t size)
{
    size_t count = 1 + extra;
    end_of_list(parser->token, &count);
    return fdi_arena_allocate(parser->arena, count, size);
}

static fdde_status read_closed(fdi_parser *parser, uint32_t closer, fdi_expression *out)
{
    FDI_TRY(fdi_parse_expression(parser, out));
    return fdi_parser_close(parser, closer);
}

/* `for i in 1..n: for j in 1..n:` is `for i in 1..n, j in 1..n:`. */
static fdde_status read_loops(fdi_parser *parser, fdi_statement *statement)
{
    while (fdi_token_is(parser->token, "for") && parser->token[1].kind == FDI_TOKEN_NAME) {
        parser->token++;
        fdi_range *loops = allocate_list(parser, statement->loop_count, sizeof *loops);
        if (!loops)
            return FDDE_ERROR_MEMORY;
        for (size_t i = 0; i < statement->loop_count; i++)
            loops[i] = statement->loops[i];
        statement->loops = loops;
        do
            FDI_TRY(fdi_parse_range(parser, &loops[statement->loop_count++]));
        while (skip(parser, ','));
        if (parser->token->kind != ':' || parser->token[1].kind == FDI_TOKEN_END)
            return FDI_MISTAKE(parser->token->place,
                               "expected ':' and a statement on the same line, as in "
                               "for i in 1..n: x{i}(0) = 1");
        parser->token++;
    }
    return FDDE_OK;
}

static fdde_status read_subscripts(fdi_parser *parser, fdi_statement *statement)
{
    fdi_range *ranges = allocate_list(parser, 0, sizeof *ranges);
    if (!ranges)
        return FDDE_ERROR_MEMORY;
    statement->subscripts = ranges;
    do {
        if (statement->subscript_count == FDI_MAX_SUBSCRIPTS)
            return fdi_refuse_long_name(statement->place);
        fdi_range *range = &ranges[statement->subscript_count++];
        FDI_TRY(fdi_parse_expression(parser, &range->first));
        if (skip(parser, FDI_TOKEN_RANGE))
            FDI_TRY(fdi_parse_expression(parser, &range->last));
    } while (skip(parser, ','));
    return fdi_parser_close(parser, '}');
}

static fdde_status read_name(fdi_parser *parser, fdi_statement *statement)
{
    const fdi_token *name = parser->token++;
    if (name->kind == FDI_TOKEN_END)
        return FDI_MISTAKE(name->place,
                           statement->kind == FDI_JUMP
                               ? "expected the state that jumps, as in at 12: x = x + 1"
                               : "expected a state, as in noise W: x = 0.1 * x");
    if (name->kind != FDI_TOKEN_NAME)
        return FDI_MISTAKE(name->place, "expected a name, but found '%.*s'", FDI_SPAN(name->text));
    statement->name = name->text;
    statement->place = name->place;
    return skip(parser, '{') ? read_subscripts(parser, statement) : FDDE_OK;
}

static bool names_several(const fdi_statement *statement)
{
    for (size_t i = 0; i < statement->subscript_count; i++)
        if (statement->subscripts[i].last.count > 0)
            return true;
    return false;
}

static fdde_status read_single_name(fdi_parser *parser, fdi_statement *statement)
{
    FDI_TRY(read_name(parser, statement));
    if (names_several(statement))
        return FDI_MISTAKE(statement->place, "a range of names cannot stand here; begin the "
                                             "statement with 'for', as in for i in 1..n:");
    return FDDE_OK;
}

static bool mentions_n(const fdi_expression *expression)
{
    for (const fdi_item *item = expression->items; item < expression->items + expression->count;
         item++)
        if (item->kind == FDI_ITEM_NAME && item->subscript_count == 0 &&
            fdi_span_is(item->name, "n"))
            return true;
    return false;
}

static void skip_argument_t(fdi_parser *parser)
{
    const fdi_token *token = parser->token;
    if (token->kind == '(' && fdi_span_is(token[1].text, "t") && token[2].kind == ')')
        parser->token += 3;
}

/* The number of names up to a ')', or 0 if anything else is there. */
static uint32_t count_arguments(const fdi_token *token)
{
    for (uint32_t count = 1; token->kind == FDI_TOKEN_NAME; count++, token += 2)
        if (token[1].kind != ',')
            return token[1].kind == ')' ? count : 0;
    return 0;
}

static fdde_status read_arguments(fdi_parser *parser, fdi_statement *statement)
{
    const fdi_token *names = parser->token;
    FDI_TRY(fdi_parse_expression(parser, &statement->when));
    uint32_t count = count_arguments(names);
    if (count == 0 || (count == 1 && statement->when.items[0].is_variable)) {
        statement->kind = FDI_INITIAL;
        if (parser->token->kind == ',' && !fdi_is_tight_comma(parser->token))
            return FDI_MISTAKE(names->place, "a function's arguments must be plain names, as in "
                                             "hill(z, k, n) = ...");
        return fdi_parser_close(parser, ')');
    }
    for (size_t i = 0; i < count; i++)
        FDI_TRY(fdi_parser_bind(parser, &names[2 * i]));
    parser->token = names + 2 * (size_t)count;
    statement->kind = FDI_FUNCTION;
    statement->argument_count = count;
    statement->arguments = fdi_arena_duplicate(
        parser->arena, parser->variables + statement->loop_count, count, sizeof(fdi_span));
    return statement->arguments ? FDDE_OK : FDDE_ERROR_MEMORY;
}

static fdde_status read_suffix(fdi_parser *parser, fdi_statement *statement)
{
    if (skip(parser, '\'')) {
        statement->kind = FDI_DERIVATIVE;
        skip_argument_t(parser);
    } else if (skip(parser, '(')) {
        return read_arguments(parser, statement);
    } else if (skip(parser, '[')) {
        FDI_TRY(read_closed(parser, ']', &statement->when));
        statement->kind = mentions_n(&statement->when) ? FDI_RECURRENCE : FDI_INDEXED_INITIAL;
    }
    return FDDE_OK;
}

static fdde_status take_equals_sign(fdi_parser *parser, const fdi_statement *statement)
{
    const fdi_token *token = parser->token;
    if (skip(parser, '='))
        return FDDE_OK;
    if (token[-1].kind == ']' && (token->kind == '\'' || token->kind == '(' || token->kind == '['))
        return FDI_MISTAKE(token->place,
                           "the index of an array goes in braces, as in for i in 1..n: %.*s{i}' = "
                           "...; square brackets hold the step of a difference equation",
                           FDI_SPAN(statement->name));
    if (token[-1].kind == '\'' && (token->kind == '\'' || token->kind == '('))
        return FDI_MISTAKE(token->place, "only first derivatives are allowed; write an equation of "
                                         "second order as x' = v and v' = ...");
    if (token->kind == '\'' && statement->kind == FDI_JUMP)
        return FDI_MISTAKE(token->place, "only a state can jump, and not its derivative");
    if (token->kind == '/' || token->kind == '\'')
        return FDI_MISTAKE(token->place, "expected '='; a derivative is written x' = ...");
    if (token->kind == FDI_TOKEN_END)
        return FDI_MISTAKE(token->place, "expected '=' and a value after '%.*s'",
                           FDI_SPAN(token[-1].text));
    return FDI_MISTAKE(token->place, "expected '=' after '%.*s', but found '%.*s'",
                       FDI_SPAN(token[-1].text), FDI_SPAN(token->text));
}

static fdde_status read_values(fdi_parser *parser, fdi_statement *statement)
{
    if (!skip(parser, '['))
        return FDI_MISTAKE(parser->token->place,
                           "a range of names takes a list, as in [4, 1, 3]; for one value, write "
                           "for i in 1..n: %.*s{i} = ...",
                           FDI_SPAN(statement->name));
    fdi_expression *values = allocate_list(parser, 0, sizeof *values);
    if (!values)
        return FDDE_ERROR_MEMORY;
    statement->list = values;
    do {
        if (parser->token->kind == '[')
            return FDI_MISTAKE(parser->token->place, "a list holds no lists; write row after row");
        FDI_TRY(fdi_parse_expression(parser, &values[statement->list_count++]));
    } while (skip(parser, ',') && parser->token->kind != ']');
    if (!skip(parser, ']'))
        return FDI_MISTAKE(parser->token->place, "expected ',' or ']' in the list for '%.*s'",
                           FDI_SPAN(statement->name));
    return FDDE_OK;
}

static fdde_status read_assignment(fdi_parser *parser, fdi_statement *statement)
{
    FDI_TRY(read_name(parser, statement));
    if (statement->kind == FDI_DEFINITION)
        FDI_TRY(read_suffix(parser, statement));
    else if (statement->kind == FDI_HISTORY)
        skip_argument_t(parser);
    FDI_TRY(take_equals_sign(parser, statement));
    if (names_several(statement))
        return read_values(parser, statement);
    if (parser->token->kind == '[')
        return FDI_MISTAKE(parser->token->place,
                           "a list needs a range of names, as in %.*s{1..2} = [4, 7]; all values "
                           "between two ends are interval(4, 7)",
                           FDI_SPAN(statement->name));
    return fdi_parse_expression(parser, &statement->value);
}

static fdde_status read_parts(fdi_parser *parser, fdi_statement *statement, fdi_statement_kind kind)
{
    FDI_TRY(fdi_parser_close(parser, ':'));
    fdi_statement *parts = allocate_list(parser, 0, sizeof *parts);
    if (!parts)
        return FDDE_ERROR_MEMORY;
    statement->parts = parts;
    do {
        fdi_statement *part = &parts[statement->part_count++];
        *part = (fdi_statement){
            .kind = kind, .loops = statement->loops, .loop_count = statement->loop_count};
        FDI_TRY(read_single_name(parser, part));
        FDI_TRY(take_equals_sign(parser, part));
        FDI_TRY(fdi_parse_expression(parser, &part->value));
    } while (!fdi_is_tight_comma(parser->token) && skip(parser, ','));
    return FDDE_OK;
}

static fdde_status read_times(fdi_parser *parser, fdi_statement *statement, fdi_expression *times)
{
    const fdi_token *tight = NULL, *loose = NULL;
    do {
        FDI_TRY(fdi_parse_expression(parser, &times[statement->list_count++]));
        tight = fdi_is_tight_comma(parser->token) ? parser->token : tight;
        loose = fdi_is_loose_comma(parser->token) ? parser->token : loose;
    } while (skip(parser, ','));
    if (tight && loose)
        return FDI_MISTAKE(tight->place, "a comma between digits may be a decimal comma; write a "
                                         "point, or a space after the comma");
    if (statement->list_count == 1 && skip_word(parser, "every")) {
        statement->kind = FDI_EVERY;
        FDI_TRY(fdi_parse_expression(parser, &times[statement->list_count++]));
        if (skip_word(parser, "until"))
            return fdi_parse_expression(parser, &times[statement->list_count++]);
    }
    if (fdi_token_is(parser->token, "every") || fdi_token_is(parser->token, "until"))
        return FDI_MISTAKE(parser->token->place, "a schedule has one first time and one period, "
                                                 "as in at 0 every 12 until 72: ...");
    return FDDE_OK;
}

static fdde_status read_event(fdi_parser *parser, fdi_statement *statement)
{
    const fdi_token *word = parser->token++;
    statement->kind = fdi_token_is(word, "at") ? FDI_AT : FDI_WHEN;
    fdi_expression *list = allocate_list(parser, 2, sizeof *list);
    if (!list)
        return FDDE_ERROR_MEMORY;
    statement->list = list;
    FDI_TRY(statement->kind == FDI_AT
                ? read_times(parser, statement, list)
                : fdi_parse_expression(parser, &list[statement->list_count++]));
    statement->text = fdi_parser_text_from(parser, word);
    return read_parts(parser, statement, FDI_JUMP);
}

static fdde_status read_shared_noise(fdi_parser *parser, fdi_statement *statement)
{
    const fdi_token *word = parser->token++;
    statement->kind = FDI_SHARED_NOISE;
    FDI_TRY(read_single_name(parser, statement));
    statement->text = fdi_parser_text_from(parser, word);
    return read_parts(parser, statement, FDI_NOISE_TERM);
}

static fdde_status read_after_loops(fdi_parser *parser, fdi_statement *statement)
{
    const fdi_token *first = parser->token;
    bool operand_follows = first[1].kind == FDI_TOKEN_NAME || first[1].kind == FDI_TOKEN_NUMBER;
    statement->place = first->place;
    if ((fdi_token_is(first, "at") || fdi_token_is(first, "when")) &&
        (operand_follows || has_colon(first)))
        return read_event(parser, statement);
    if (fdi_token_is(first, "noise") && has_colon(first))
        return read_shared_noise(parser, statement);
    if (fdi_token_is(first, "every") && has_colon(first))
        return FDI_MISTAKE(first->place, "a schedule starts with its first time, as in at 0 every "
                                         "12: ...");
    if (fdi_starts_rules_statement(first))
        return FDI_MISTAKE(first->place, "a rule system is read once, so 'rules' takes no 'for'");
    if (operand_follows && skip_word(parser, "history"))
        statement->kind = FDI_HISTORY;
    else if (operand_follows && skip_word(parser, "noise"))
        statement->kind = FDI_NOISE;
    FDI_TRY(read_assignment(parser, statement));
    statement->text = fdi_parser_text_from(parser, first);
    return FDDE_OK;
}

fdde_status fdi_parse_statement(fdi_parser *parser, fdi_statement *statement)
{
    parser->variable_count = 0;
    FDI_TRY(read_loops(parser, statement));
    FDI_TRY(read_after_loops(parser, statement));
    return fdi_parser_close(parser, FDI_TOKEN_END);
}
