/* What the grammars of expressions and statements share: commas, and what closes an expression. */
#include "model/text/expression.h"

fdi_span fdi_parser_text_from(const fdi_parser *parser, const fdi_token *first)
{
    const fdi_token *last = parser->token - 1;
    return (fdi_span){first->text.text,
                      (size_t)(last->text.text - first->text.text) + last->text.length};
}

static bool touches_next(const fdi_token *token)
{
    return token->text.text + token->text.length == token[1].text.text;
}

bool fdi_is_tight_comma(const fdi_token *token)
{
    return token->kind == ',' && token[-1].kind == FDI_TOKEN_NUMBER &&
           token[1].kind == FDI_TOKEN_NUMBER && touches_next(token - 1) && touches_next(token);
}

bool fdi_is_loose_comma(const fdi_token *token)
{
    return token->kind == ',' && !touches_next(token);
}

/* Says why the token after a whole expression is not the one that should close it. */
static fdde_status refuse_closer(const fdi_token *token, uint32_t closer)
{
    if (fdi_is_tight_comma(token))
        return FDI_MISTAKE(token->place, "a decimal comma: write %.*s.%.*s%s",
                           FDI_SPAN(token[-1].text), FDI_SPAN(token[1].text),
                           token[1].text.length == 3 ? ", or leave it out if it marks thousands"
                                                     : "");
    if (closer == ':' && token->kind == FDI_TOKEN_NAME && token[1].kind == '=')
        return FDI_MISTAKE(token->place, "expected ':' before '%.*s'", FDI_SPAN(token->text));
    if (closer == FDI_TOKEN_RANGE)
        return FDI_MISTAKE(token->place, "expected '..' and the end of the range, as in 1..n");
    if (token->kind == FDI_TOKEN_NAME || token->kind == FDI_TOKEN_NUMBER || token->kind == '(')
        return FDI_MISTAKE(token->place,
                           "an operator is missing between '%.*s' and '%.*s'; a product needs '*'",
                           FDI_SPAN(token[-1].text), FDI_SPAN(token->text));
    if (token->kind == '\'')
        return FDI_MISTAKE(token->place, "a derivative can stand only on the left of '=', or at "
                                         "an earlier time, as in x'(t - 1)");
    if (token->kind == '=' && closer != ':')
        return FDI_MISTAKE(token->place, "unexpected '='; compare with '==', and put each "
                                         "statement on a line of its own");
    if (closer == FDI_TOKEN_END)
        return FDI_MISTAKE(token->place, "unexpected '%.*s'", FDI_SPAN(token->text));
    if (token->kind != FDI_TOKEN_END)
        return FDI_MISTAKE(token->place, "expected '%c', but found '%.*s'", (char)closer,
                           FDI_SPAN(token->text));
    return FDI_MISTAKE(token->place, "a closing '%c' is missing%s", (char)closer,
                       fdi_span_is(token->text, ";") ? "; arguments are separated by ','" : "");
}

fdde_status fdi_parser_close(fdi_parser *parser, uint32_t closer)
{
    if (parser->token->kind != closer)
        return refuse_closer(parser->token, closer);
    parser->token++;
    return FDDE_OK;
}
