#include "model/text/parser.h"

#include "base/decimal.h"
#include "model/rule_binding.h"
#include "model/size_limits.h"
#include "model/text/statement.h"

#include <stdlib.h>
#include <string.h>

typedef fdde_status (*statement_reader)(fdi_parser *parser, fdi_statement *statement);

static fdde_status read_term(fdi_parser *parser, fdi_statement *statement)
{
    statement->kind = FDI_TERM;
    FDI_TRY(fdi_parse_expression(parser, &statement->value));
    return fdi_parser_close(parser, FDI_TOKEN_END);
}

static fdde_status read_all(fdi_recipe *recipe, fdi_lexer *lexer, fdi_parser *parser,
                            statement_reader read)
{
    while (*lexer->next) {
        FDI_TRY(fdi_lexer_read_statement(lexer));
        parser->token = lexer->tokens;
        if (parser->token->kind == FDI_TOKEN_END)
            continue;
        if (read == fdi_parse_statement && fdi_starts_rules_statement(parser->token)) {
            FDI_TRY(fdi_read_rules_statement(recipe, parser->token + 1));
            continue;
        }
        fdi_statement statement = {.kind = FDI_DEFINITION,
                                   .place = parser->token->place,
                                   .start = parser->token->text.text};
        FDI_TRY(read(parser, &statement));
        FDI_TRY(fdi_recipe_add_statement(recipe, statement));
    }
    return FDDE_OK;
}

static fdde_status list_text(fdi_recipe *recipe, const char *text, size_t first_statement)
{
    fdi_listed_text item = {recipe->texts, text, first_statement, recipe->statement_count};
    recipe->texts = fdi_arena_duplicate(fdi_recipe_arena(recipe), &item, 1, sizeof item);
    return recipe->texts ? FDDE_OK : FDDE_ERROR_MEMORY;
}

/* Statements point into the text and the origin, so the recipe keeps a copy of both. */
static fdde_status parse(fdi_recipe *recipe, const char *text, const char *origin,
                         statement_reader read)
{
    size_t length = strnlen(text, FDI_MAX_TEXT_SIZE + 1);
    if (length > FDI_MAX_TEXT_SIZE - recipe->text_size)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the model text is longer than %d bytes",
                        FDI_MAX_TEXT_SIZE);
    recipe->text_size += length;
    fdi_parser parser = {.arena = fdi_recipe_arena(recipe)};
    fdi_lexer lexer = {.next = fdi_arena_text(parser.arena, text, length), .place = {NULL, 1, 1}};
    if (origin)
        lexer.place.origin = fdi_arena_text(parser.arena, origin, strlen(origin));
    if (!lexer.next || (origin && !lexer.place.origin))
        return FDDE_ERROR_MEMORY;
    const char *kept = lexer.next;
    size_t first_statement = recipe->statement_count;
    fdde_status status = read_all(recipe, &lexer, &parser, read);
    if (status == FDDE_OK && read == fdi_parse_statement)
        status = list_text(recipe, kept, first_statement);
    free(lexer.tokens);
    free(parser.items);
    return status;
}

fdde_status fdi_parse_statements(fdi_recipe *recipe, const char *text)
{
    fdi_recipe grown = *recipe;
    char origin[32];
    fdi_format(origin, sizeof origin, "text %zu", ++grown.text_count);
    FDI_TRY(parse(&grown, text, grown.text_count > 1 ? origin : NULL, fdi_parse_statement));
    *recipe = grown;
    return FDDE_OK;
}

fdde_status fdi_parse_term(fdi_recipe *recipe, const char *text)
{
    fdi_recipe grown = *recipe;
    char origin[32];
    fdi_format(origin, sizeof origin, "terms[%zu]", grown.term_count++);
    FDI_TRY(parse(&grown, text, origin, read_term));
    size_t count = grown.statement_count - recipe->statement_count;
    if (count != 1)
        return FDI_FAIL(FDDE_ERROR_PARSE, "%s must be one expression, but holds %zu", origin,
                        count);
    *recipe = grown;
    return FDDE_OK;
}
