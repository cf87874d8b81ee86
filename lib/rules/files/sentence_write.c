/* Writes a rule as a sentence that reads back as the same rule. */
#include "base/decimal.h"
#include "rules/files/fis.h"
#include "rules/files/sentence.h"
#include "rules/files/words.h"

#include <string.h>

typedef struct sentence_writer {
    FILE *stream;
    const fdde_rules *rules;
    const fdi_rule *rule;
    bool quotes_all;
} sentence_writer;

static void write_name(const sentence_writer *out, const char *name, bool is_in_doubt)
{
    const char *tail = name;
    bool is_keyword = fdi_take_keyword(&tail, "not") || fdi_take_keyword(&tail, "any");
    if (out->quotes_all || is_in_doubt || !*name || is_keyword ||
        name[strcspn(name, " \t(),'\xA0")])
        fdi_write_quoted(out->stream, name);
    else
        fputs(name, out->stream);
}

/* With a term called "very low", the hedged term must be written "very 'low'". */
static bool has_term_like_modifier(const fdi_variable *variable)
{
    for (size_t i = 0; i < variable->term_count; i++) {
        const char *name = variable->terms[i].name;
        double power = 1;
        if ((fdi_take_keyword(&name, "not") || fdi_take_hedge(&name, &power)) && *name)
            return true;
    }
    return false;
}

static void write_clause(const sentence_writer *out, fdde_role role, const fdi_clause *clause)
{
    const fdi_variable *variable = &out->rules->variables[role][clause->variable];
    const char *hedge = fdi_hedge_words(clause->power);
    bool is_modified = clause->is_negated || clause->power != 1;
    write_name(out, variable->name, false);
    fprintf(out->stream, " is %s%s", clause->is_negated ? "not " : "", hedge ? hedge : "");
    write_name(out, variable->terms[clause->term].name,
               !hedge || (is_modified && has_term_like_modifier(variable)));
    if (!hedge)
        fprintf(out->stream, "^%s", fdi_decimal_of(clause->power).text);
}

static void write_list(const sentence_writer *out, fdde_role role, const char *joint)
{
    const fdi_rule *rule = out->rule;
    const fdi_clause *clauses = rule->clauses + (role == FDDE_ROLE_OUTPUT ? rule->counts[0] : 0);
    for (size_t i = 0; i < rule->counts[role]; i++) {
        fputs(i > 0 ? joint : "", out->stream);
        write_clause(out, role, &clauses[i]);
    }
    if (rule->counts[role] == 0 && out->rules->variable_counts[role] > 0) {
        write_name(out, out->rules->variables[role]->name, false);
        fputs(" is any", out->stream);
    }
}

static void write_node(const sentence_writer *out, size_t index, bool has_brackets)
{
    const fdi_formula_node *nodes = out->rule->formula->nodes, node = nodes[index];
    fputs(has_brackets ? "(" : "", out->stream);
    if (node.kind == FDI_FORMULA_CLAUSE) {
        write_clause(out, FDDE_ROLE_INPUT, &out->rule->clauses[node.left]);
    } else if (node.kind == FDI_FORMULA_NOT) {
        fputs("not ", out->stream);
        write_node(out, node.left, true);
    } else {
        write_node(out, node.left,
                   nodes[node.left].kind >= FDI_FORMULA_AND && nodes[node.left].kind != node.kind);
        fputs(node.kind == FDI_FORMULA_OR ? " or " : " and ", out->stream);
        write_node(out, node.right, nodes[node.right].kind >= FDI_FORMULA_AND);
    }
    fputs(has_brackets ? ")" : "", out->stream);
}

void fdi_write_sentence(FILE *stream, const fdde_rules *rules, const fdi_rule *rule,
                        bool quotes_all)
{
    const sentence_writer out = {stream, rules, rule, quotes_all};
    fputs("if ", stream);
    if (rule->formula && rule->formula->count > 0)
        write_node(&out, rule->formula->count - 1, false);
    else
        write_list(&out, FDDE_ROLE_INPUT, rule->is_or ? " or " : " and ");
    fputs(" then ", stream);
    write_list(&out, FDDE_ROLE_OUTPUT, " and ");
    /* A file's "or" of no conditions never holds, which a sentence says by its weight. */
    double weight = rule->is_or && rule->counts[FDDE_ROLE_INPUT] == 0 ? 0 : rule->weight;
    if (weight != 1)
        fprintf(stream, " (%s)", fdi_decimal_of(weight).text);
}

static void write_rule(FILE *stream, const void *context)
{
    const sentence_writer *out = context;
    fdi_write_sentence(stream, out->rules, out->rule, false);
}

fdde_status fdde_rules_rule_text(const fdde_rules *rules, size_t rule, char *text, size_t length,
                                 size_t *needed)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    if (length > 0 || !needed)
        FDI_REQUIRE(text);
    FDI_TRY(fdi_check_item("rule with index", rule, "the system", rules->rule_count));
    return fdi_write_to_buffer(write_rule,
                               &(sentence_writer){.rules = rules, .rule = rules->rules[rule]}, text,
                               length, needed);
}
