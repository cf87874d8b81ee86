/* Rules as sentences. Names may hold spaces, so the longest known name that fits is taken. */
#include "base/decimal.h"
#include "rules/files/fis.h"
#include "rules/files/scanner.h"

#include <string.h>

static bool ends_word(const char *at)
{
    const char *after_spaces = at;
    fdi_skip_spaces(&after_spaces);
    return after_spaces > at || !*at || strchr("(),", *at);
}

static bool take_keyword(const char **at, const char *word)
{
    const char *next = *at;
    if (!fdi_take_word(&next, word) || !ends_word(next))
        return false;
    *at = next;
    return true;
}

/* The names of a role's variables, or of one variable's terms. */
typedef struct name_list {
    const fdi_variable *variables;
    const fdi_rule_term *terms;
    const fdi_index *index;
} name_list;

typedef struct match {
    const char *end; /* NULL if no name fits */
    unsigned index;
    bool is_ambiguous;
} match;

static const char *name_in(name_list list, size_t index)
{
    return list.terms ? list.terms[index].name : list.variables[index].name;
}

static match match_name(name_list list, const char *name, size_t length, const char *end)
{
    match found = {0};
    if (!ends_word(end))
        return found;
    for (size_t i = fdi_index_first(list.index, fdi_hash_bytes(name, length));
         i != FDI_NO_ITEM && !found.is_ambiguous; i = fdi_index_next(list.index, i))
        if (strncmp(name_in(list, i), name, length) == 0 && name_in(list, i)[length] == '\0')
            found = (match){end, (unsigned)i, found.end != NULL};
    return found;
}

/* `at` follows the opening quote. A quote inside the name is doubled. */
static match match_quoted(const char *at, name_list list)
{
    char name[FDI_MAX_RULE_NAME + 1];
    for (size_t length = 0; *at && length < sizeof name; name[length++] = *at++) {
        if (at[0] == '\'' && at[1] != '\'')
            return match_name(list, name, length, at + 1);
        at += *at == '\'';
    }
    return (match){0};
}

static match longest_match(const char *at, name_list list)
{
    fdi_skip_spaces(&at);
    if (*at == '\'')
        return match_quoted(at + 1, list);
    match found = {0};
    for (size_t length = strnlen(at, FDI_MAX_RULE_NAME); length > 0 && !found.end; length--)
        found = match_name(list, at, length, at + length);
    return found;
}

static fdde_status take_match(const char **at, name_list list, match found, const char *what)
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

static fdde_status add_clause(fdi_rule_draft *draft, fdde_role role, fdi_clause clause,
                              const char *name)
{
    for (size_t i = 0; i < draft->counts[role]; i++)
        if (draft->clauses[role][i].variable == clause.variable)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "a rule can name the %s '%s' only once; write two rules",
                            fdi_role_name(role), name);
    draft->clauses[role][draft->counts[role]++] = clause;
    return FDDE_OK;
}

/* "variable is [not] term" or "variable is any", in brackets or without. */
static fdde_status read_clause(const fdde_rules *rules, fdde_role role, const char **at,
                               fdi_rule_draft *draft)
{
    name_list variables = {rules->variables[role], NULL, &rules->variable_names[role]};
    bool has_brackets = !longest_match(*at, variables).end && fdi_take_mark(at, '(');
    match variable = longest_match(*at, variables);
    FDI_TRY(take_match(at, variables, variable, fdi_role_name(role)));
    if (!take_keyword(at, "is"))
        return fdi_refuse_text(*at, "'is'");
    const fdi_variable *owner = &rules->variables[role][variable.index];
    name_list terms = {owner, owner->terms, &owner->term_names};
    match term = longest_match(*at, terms);
    if (term.end || !take_keyword(at, "any")) {
        const char *tail = *at;
        bool is_negated = take_keyword(&tail, "not");
        match negated = longest_match(tail, terms);
        /* A term's own name may start with "not". */
        is_negated &= !term.end || (negated.end && negated.end > term.end);
        if (is_negated) {
            *at = tail;
            term = negated;
        }
        FDI_TRY(take_match(at, terms, term, "term"));
        FDI_TRY(add_clause(draft, role, (fdi_clause){variable.index, term.index, is_negated, 0},
                           owner->name));
    }
    return has_brackets ? fdi_expect_mark(at, ')') : FDDE_OK;
}

static fdde_status read_conditions(const fdde_rules *rules, const char **at, fdi_rule_draft *draft)
{
    if (!take_keyword(at, "if"))
        return fdi_refuse_text(*at, "'if'");
    for (bool is_first = true;; is_first = false) {
        FDI_TRY(read_clause(rules, FDDE_ROLE_INPUT, at, draft));
        fdi_take_mark(at, ',');
        if (take_keyword(at, "then"))
            return FDDE_OK;
        bool is_or = take_keyword(at, "or");
        if (!is_or && !take_keyword(at, "and"))
            return fdi_refuse_text(*at, "'and', 'or' or 'then'");
        if (!is_first && is_or != draft->is_or)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "a rule cannot mix 'and' with 'or'; write two rules");
        draft->is_or = is_or;
    }
}

static fdde_status read_sentence(fdde_rules *rules, const char *at)
{
    fdi_rule_draft draft = {.weight = 1};
    FDI_TRY(read_conditions(rules, &at, &draft));
    do {
        FDI_TRY(read_clause(rules, FDDE_ROLE_OUTPUT, &at, &draft));
    } while (take_keyword(&at, "and") || fdi_take_mark(&at, ','));
    if (fdi_take_mark(&at, '(')) {
        FDI_TRY(fdi_expect_number(&at, &draft.weight));
        FDI_TRY(fdi_expect_mark(&at, ')'));
    }
    FDI_TRY(fdi_expect_line_end(at));
    return fdi_rules_add_rule(rules, &draft);
}

fdde_status fdde_rules_add_rule(fdde_rules *rules, const char *sentence)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(sentence);
    fdde_status status = read_sentence(rules, sentence);
    if (status == FDDE_OK || status == FDDE_ERROR_MEMORY)
        return status;
    char shown[FDI_MESSAGE_SIZE / 4];
    fdi_format(shown, sizeof shown, "%s", sentence);
    return FDI_FAIL(status, "in the rule \"%s\": %s", shown, fdde_last_error());
}

static void write_word(FILE *stream, const char *name)
{
    const char *tail = name;
    bool is_keyword = take_keyword(&tail, "not") || take_keyword(&tail, "any");
    if (!*name || is_keyword || name[strcspn(name, " \t(),'\xA0")])
        fdi_write_quoted(stream, name);
    else
        fputs(name, stream);
}

typedef struct one_rule {
    const fdde_rules *rules;
    const fdi_rule *rule;
} one_rule;

static void write_sentence(FILE *stream, const void *context)
{
    const fdde_rules *rules = ((const one_rule *)context)->rules;
    const fdi_rule *rule = ((const one_rule *)context)->rule;
    const fdi_clause *clause = rule->clauses;
    for (size_t role = 0; role < 2; role++) {
        fputs(role == FDDE_ROLE_INPUT ? "if " : " then ", stream);
        for (size_t i = 0; i < rule->counts[role]; i++, clause++) {
            const fdi_variable *variable = &rules->variables[role][clause->variable];
            if (i > 0)
                fputs(role == FDDE_ROLE_INPUT && rule->is_or ? " or " : " and ", stream);
            write_word(stream, variable->name);
            fputs(clause->is_negated ? " is not " : " is ", stream);
            write_word(stream, variable->terms[clause->term].name);
        }
    }
    if (rule->counts[FDDE_ROLE_OUTPUT] == 0 && rules->variable_counts[FDDE_ROLE_OUTPUT] > 0) {
        write_word(stream, rules->variables[FDDE_ROLE_OUTPUT]->name);
        fputs(" is any", stream);
    }
    if (rule->weight != 1)
        fprintf(stream, " (%s)", fdi_decimal_of(rule->weight).text);
}

fdde_status fdde_rules_rule_text(const fdde_rules *rules, size_t rule, char *text, size_t length,
                                 size_t *needed)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    if (length > 0 || !needed)
        FDI_REQUIRE(text);
    FDI_TRY(fdi_check_item("rule with index", rule, "the system", rules->rule_count));
    return fdi_write_to_buffer(write_sentence, &(one_rule){rules, rules->rules[rule]}, text, length,
                               needed);
}
