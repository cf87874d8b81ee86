/* Reads a rule from a sentence. A user's name always wins over a word of the grammar. */
#include "base/decimal.h"
#include "rules/files/scanner.h"
#include "rules/files/sentence.h"
#include "rules/files/words.h"

#include <string.h>

/* Beyond these, a hedge turns every term into a step. */
static const double LEAST_POWER = 0.1, MOST_POWER = 16;

enum {
    NO_NODE = -1 /* what "x is any" gives */
};

typedef struct sentence_reader {
    const fdde_rules *rules;
    const char *at;
    fdi_rule_draft *draft;
    size_t depth;
} sentence_reader;

static fdi_name_list variables_of(const fdde_rules *rules, fdde_role role)
{
    return (fdi_name_list){rules->variables[role], NULL, &rules->variable_names[role]};
}

static bool at_variable(const sentence_reader *in, fdde_role role)
{
    return fdi_longest_match(in->at, variables_of(in->rules, role)).end != NULL;
}

static bool ends_clause(fdi_name_match term)
{
    const char *at = term.end;
    if (!at)
        return false;
    fdi_skip_spaces(&at);
    return fdi_at_sentence_end(at) || strchr("(),^", *at) || fdi_take_keyword(&at, "and") ||
           fdi_take_keyword(&at, "or") || fdi_take_keyword(&at, "then") ||
           fdi_take_keyword(&at, "with");
}

/* Moves to the term's name, past any "not" and hedges that are no part of it. */
static fdi_name_match find_term(const char **at, fdi_name_list terms, fdi_clause *clause)
{
    const char *tail = *at;
    bool has_not = fdi_take_keyword(&tail, "not");
    fdi_name_match term = fdi_longest_match(*at, terms), later = fdi_longest_match(tail, terms);
    if (has_not && (!term.end || (later.end && later.end > term.end))) {
        *at = tail;
        term = later;
        clause->is_negated = true;
    }
    for (double power = 1; !ends_clause(term) && fdi_take_hedge(&tail, &power);) {
        later = fdi_longest_match(tail, terms);
        if (term.end && !later.end)
            continue;
        *at = tail;
        term = later;
        clause->is_negated = has_not;
        clause->power = power;
    }
    return term;
}

/* Unlike fdi_expect_number, this lets a final stop follow. */
static fdde_status read_number(const char **at, double *value)
{
    fdi_skip_spaces(at);
    const char *end = NULL;
    *value = fdi_decimal_parse(*at, &end);
    if (end == *at || *end == '%')
        return fdi_refuse_text(*at, "a number such as 0.5");
    *at = end;
    return FDDE_OK;
}

static fdde_status read_term(const char **at, fdi_name_list terms, fdi_clause *clause)
{
    fdi_name_match term = find_term(at, terms, clause);
    FDI_TRY(fdi_take_match(at, terms, term, "term"));
    clause->term = term.index;
    double power = 1;
    if (fdi_take_mark(at, '^'))
        FDI_TRY(read_number(at, &power));
    clause->power *= power;
    return fdi_check_within("the power of a hedge", clause->power, LEAST_POWER, MOST_POWER);
}

static fdde_status add_clause(fdi_rule_draft *draft, fdde_role role, fdi_clause clause,
                              const char *name)
{
    for (size_t i = 0; role == FDDE_ROLE_OUTPUT && i < draft->counts[role]; i++)
        if (draft->clauses[role][i].variable == clause.variable)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "a rule can name the output '%s' only once; write two rules", name);
    if (draft->counts[role] == FDI_MAX_RULE_VARIABLES)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a rule may have %d conditions", FDI_MAX_RULE_VARIABLES);
    draft->clauses[role][draft->counts[role]++] = clause;
    return FDDE_OK;
}

/* "variable is [not] [very] term", or "variable is any", which adds no clause. */
static fdde_status read_clause(sentence_reader *in, fdde_role role)
{
    fdi_name_list variables = variables_of(in->rules, role);
    fdi_name_match variable = fdi_longest_match(in->at, variables);
    FDI_TRY(fdi_take_match(&in->at, variables, variable, fdi_role_name(role)));
    if (!fdi_take_keyword(&in->at, "is"))
        return fdi_refuse_text(in->at, "'is'");
    const fdi_variable *owner = &in->rules->variables[role][variable.index];
    fdi_name_list terms = {owner, owner->terms, &owner->term_names};
    if (!fdi_longest_match(in->at, terms).end && fdi_take_keyword(&in->at, "any"))
        return FDDE_OK;
    fdi_clause clause = {.variable = variable.index, .power = 1};
    FDI_TRY(read_term(&in->at, terms, &clause));
    return add_clause(in->draft, role, clause, owner->name);
}

static fdde_status refuse_long_formula(void)
{
    return FDI_FAIL(FDDE_ERROR_LIMIT,
                    "the conditions of a rule may have %d parts, or brackets within brackets",
                    FDI_MAX_FORMULA_NODES);
}

static fdde_status add_node(fdi_rule_draft *draft, fdi_formula_kind kind, int left, int right,
                            int *node)
{
    if (draft->node_count == FDI_MAX_FORMULA_NODES)
        return refuse_long_formula();
    *node = (int)draft->node_count++;
    draft->nodes[*node] = (fdi_formula_node){kind, (unsigned char)left, (unsigned char)right};
    return FDDE_OK;
}

static fdde_status read_joined(sentence_reader *in, fdi_formula_kind kind, int *node);
static fdde_status read_operand(sentence_reader *in, int *node);

static fdde_status read_negation(sentence_reader *in, int *node)
{
    FDI_TRY(read_operand(in, node));
    if (*node == NO_NODE)
        return FDI_FAIL(FDDE_ERROR_PARSE, "'not' cannot stand before 'is any'");
    return add_node(in->draft, FDI_FORMULA_NOT, *node, 0, node);
}

static fdde_status read_operand(sentence_reader *in, int *node)
{
    if (in->depth++ > 2 * (size_t)FDI_MAX_FORMULA_NODES)
        return refuse_long_formula();
    bool is_clause = at_variable(in, FDDE_ROLE_INPUT);
    unsigned count = in->draft->counts[FDDE_ROLE_INPUT];
    *node = NO_NODE;
    if (!is_clause && fdi_take_keyword(&in->at, "not")) {
        FDI_TRY(read_negation(in, node));
    } else if (!is_clause && fdi_take_mark(&in->at, '(')) {
        FDI_TRY(read_joined(in, FDI_FORMULA_OR, node));
        FDI_TRY(fdi_expect_mark(&in->at, ')'));
    } else {
        FDI_TRY(read_clause(in, FDDE_ROLE_INPUT));
        if (in->draft->counts[FDDE_ROLE_INPUT] > count)
            FDI_TRY(add_node(in->draft, FDI_FORMULA_CLAUSE, (int)count, 0, node));
    }
    in->depth--;
    return FDDE_OK;
}

static bool take_after_comma(const char **at, const char *word)
{
    const char *next = *at;
    fdi_take_mark(&next, ',');
    if (!fdi_take_keyword(&next, word))
        return false;
    *at = next;
    return true;
}

/* "and" binds more tightly than "or". */
static fdde_status read_joined(sentence_reader *in, fdi_formula_kind kind, int *node)
{
    bool is_or = kind == FDI_FORMULA_OR;
    for (*node = NO_NODE;;) {
        int next = NO_NODE;
        FDI_TRY(is_or ? read_joined(in, FDI_FORMULA_AND, &next) : read_operand(in, &next));
        if (*node == NO_NODE)
            *node = next;
        else if (next != NO_NODE)
            FDI_TRY(add_node(in->draft, kind, *node, next, node));
        if (!take_after_comma(&in->at, is_or ? "or" : "and"))
            return FDDE_OK;
        in->draft->is_or |= is_or;
    }
}

/* Conditions that one word joins need no formula, and fit a .fis file. */
static void drop_needless_formula(fdi_rule_draft *draft)
{
    bool has[FDI_FORMULA_OR + 1] = {false};
    for (size_t i = 0; i < draft->node_count; i++)
        has[draft->nodes[i].kind] = true;
    draft->is_or &= has[FDI_FORMULA_CLAUSE] && !has[FDI_FORMULA_AND];
    if (!has[FDI_FORMULA_NOT] && !(has[FDI_FORMULA_AND] && has[FDI_FORMULA_OR]))
        draft->node_count = 0;
}

/* MATLAB prints "(y is a)(z is b)", with no word between. */
static bool at_bracketed_conclusion(const sentence_reader *in)
{
    const char *at = in->at;
    if (!fdi_take_mark(&at, '('))
        return false;
    at = fdi_longest_match(at, variables_of(in->rules, FDDE_ROLE_OUTPUT)).end;
    return at && fdi_take_keyword(&at, "is");
}

static bool takes_another_conclusion(sentence_reader *in)
{
    sentence_reader next = *in;
    bool has_comma = fdi_take_mark(&next.at, ',');
    bool goes_on = (has_comma && at_variable(&next, FDDE_ROLE_OUTPUT)) ||
                   fdi_take_keyword(&next.at, "and") || at_bracketed_conclusion(&next) ||
                   (has_comma && !fdi_take_keyword(&next.at, "with"));
    if (goes_on)
        *in = next;
    return goes_on;
}

static fdde_status read_conclusions(sentence_reader *in)
{
    size_t open = 0;
    do {
        while (!at_variable(in, FDDE_ROLE_OUTPUT) && fdi_take_mark(&in->at, '('))
            open++;
        FDI_TRY(read_clause(in, FDDE_ROLE_OUTPUT));
        while (open > 0 && fdi_take_mark(&in->at, ')'))
            open--;
    } while (takes_another_conclusion(in));
    return open > 0 ? fdi_refuse_text(in->at, "')'") : FDDE_OK;
}

/* "(0.5)", "with 0.5" or "with weight 0.5". */
static fdde_status read_weight(const char **at, double *weight)
{
    *weight = 1;
    if (fdi_take_mark(at, '(')) {
        FDI_TRY(fdi_expect_number(at, weight));
        return fdi_expect_mark(at, ')');
    }
    if (!take_after_comma(at, "with"))
        return FDDE_OK;
    fdi_take_keyword(at, "weight");
    return read_number(at, weight);
}

/* "If", or "1. If", "(1) If", "R1: If", "Rule 1 - If" and the like. */
static bool take_opening(const char **at)
{
    const char *next = *at;
    (void)(fdi_take_word(&next, "rule") || fdi_take_word(&next, "r") || fdi_take_mark(&next, '('));
    fdi_skip_spaces(&next);
    size_t digits = strspn(next, "0123456789");
    if (digits > 0)
        *at = next + digits + strspn(next + digits, ".):- \t");
    return fdi_take_keyword(at, "if");
}

bool fdi_is_sentence(const char *at)
{
    return take_opening(&at);
}

fdde_status fdi_read_sentence(const fdde_rules *rules, const char *at, fdi_rule_draft *draft)
{
    sentence_reader in = {rules, at, draft, 0};
    int whole = NO_NODE;
    if (!take_opening(&in.at))
        return fdi_refuse_text(in.at, "'if'");
    FDI_TRY(read_joined(&in, FDI_FORMULA_OR, &whole));
    drop_needless_formula(draft);
    if (!take_after_comma(&in.at, "then"))
        return fdi_refuse_text(in.at, "'and', 'or' or 'then'");
    FDI_TRY(read_conclusions(&in));
    FDI_TRY(read_weight(&in.at, &draft->weight));
    return fdi_at_sentence_end(in.at) ? FDDE_OK : fdi_refuse_text(in.at, "the end of the line");
}

fdde_status fdi_blame_sentence(fdde_status status, const char *sentence)
{
    if (status == FDDE_OK || status == FDDE_ERROR_MEMORY)
        return status;
    char shown[FDI_MESSAGE_SIZE / 4];
    fdi_format(shown, sizeof shown, "%s", sentence);
    return FDI_FAIL(status, "in the rule \"%s\": %s", shown, fdde_last_error());
}

fdde_status fdde_rules_add_rule(fdde_rules *rules, const char *sentence)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(sentence);
    fdi_rule_draft draft = {0};
    fdde_status status = fdi_read_sentence(rules, sentence, &draft);
    if (status == FDDE_OK)
        status = fdi_rules_add_rule(rules, &draft);
    return fdi_blame_sentence(status, sentence);
}
