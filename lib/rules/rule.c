/* Adding a rule. */
#include "rules/system.h"

#include <stdlib.h>
#include <string.h>

static int in_file_order(const void *one, const void *other)
{
    const fdi_clause *a = one, *b = other;
    if (a->variable != b->variable)
        return (int)a->variable - (int)b->variable;
    if (a->term != b->term)
        return (int)a->term - (int)b->term;
    return a->power != b->power ? (a->power > b->power) - (a->power < b->power)
                                : a->is_negated - b->is_negated;
}

static fdde_status link_conclusion(fdde_rules *rules, bool is_planned_later, fdi_clause *conclusion)
{
    if (rules->inference == FDDE_INFERENCE_SUGENO) {
        conclusion->index = 2 * conclusion->term;
        if (!conclusion->is_negated)
            return FDDE_OK;
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "'not' is not supported for the Sugeno output '%s'",
                        rules->variables[FDDE_ROLE_OUTPUT][conclusion->variable].name);
    }
    unsigned curve = 0;
    FDI_TRY(fdi_rules_find_curve(rules, FDDE_ROLE_OUTPUT, conclusion, &curve));
    conclusion->index = 2 * curve + conclusion->is_negated;
    return is_planned_later ? FDDE_OK : fdi_rules_plan_conclusion(rules, conclusion);
}

static fdde_status keep_clauses(fdde_rules *rules, const fdi_rule_draft *draft, fdi_rule *rule)
{
    for (size_t role = 0; role < 2; role++) {
        fdi_clause *clauses = rule->clauses + role * draft->counts[0];
        rule->counts[role] = draft->counts[role];
        memcpy(clauses, draft->clauses[role], draft->counts[role] * sizeof *clauses);
        /* So that a saved system rounds as this one does. */
        if (role == FDDE_ROLE_OUTPUT || draft->node_count == 0)
            qsort(clauses, draft->counts[role], sizeof *clauses, in_file_order);
        for (size_t i = 0; i < draft->counts[role]; i++)
            FDI_TRY(
                role == FDDE_ROLE_INPUT
                    ? fdi_rules_find_curve(rules, FDDE_ROLE_INPUT, &clauses[i], &clauses[i].index)
                    : link_conclusion(rules, draft->is_planned_later, &clauses[i]));
    }
    return FDDE_OK;
}

static fdde_status keep_formula(fdde_rules *rules, const fdi_rule_draft *draft, fdi_rule *rule)
{
    static const fdi_formula empty = {0};
    if (draft->node_count == 0) {
        rule->formula = draft->counts[FDDE_ROLE_INPUT] == 0 ? &empty : NULL;
        return FDDE_OK;
    }
    fdi_formula formula = {
        draft->node_count,
        fdi_arena_duplicate(&rules->arena, draft->nodes, draft->node_count, sizeof *draft->nodes)};
    if (formula.nodes)
        rule->formula = fdi_arena_duplicate(&rules->arena, &formula, 1, sizeof formula);
    return rule->formula ? FDDE_OK : FDDE_ERROR_MEMORY;
}

/* The gate is the plain term, whose place among the antecedents no order of calls can change. */
static void put_behind_gate(fdde_rules *rules, fdi_rule *rule)
{
    const fdi_rule **gate = &rules->ungated;
    size_t count = rule->counts[FDDE_ROLE_INPUT];
    for (size_t i = rule->formula || (rule->is_or && count > 1) ? 0 : count; i-- > 0;) {
        const fdi_clause *condition = &rule->clauses[i];
        const fdi_rule_term *term =
            &rules->variables[FDDE_ROLE_INPUT][condition->variable].terms[condition->term];
        /* A root may be far from 0 where the term has underflowed. */
        if (!condition->is_negated && condition->power >= 1)
            gate = &rules->antecedents[term->curve].gated;
    }
    rule->next = *gate;
    *gate = rule;
}

fdde_status fdi_rules_add_rule(fdde_rules *rules, const fdi_rule_draft *draft)
{
    if (rules->rule_count == FDI_MAX_RULES)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a rule system may have %d rules", FDI_MAX_RULES);
    if (rules->variable_counts[FDDE_ROLE_INPUT] == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a rule needs a system that has an input");
    FDI_TRY(fdi_check_within("the weight of a rule", draft->weight, 0, 1));
    FDI_TRY(fdi_reserve(&rules->rules, &rules->rule_capacity, rules->rule_count + 1,
                        sizeof(const fdi_rule *)));
    size_t clause_count = draft->counts[0] + draft->counts[1];
    fdi_rule *rule =
        fdi_arena_allocate(&rules->arena, 1, sizeof *rule + clause_count * sizeof(fdi_clause));
    if (!rule)
        return FDDE_ERROR_MEMORY;
    rule->weight = draft->weight;
    rule->is_or = draft->is_or;
    FDI_TRY(keep_formula(rules, draft, rule));
    FDI_TRY(keep_clauses(rules, draft, rule));
    put_behind_gate(rules, rule);
    rules->has_formulas |= rule->formula != NULL;
    for (size_t i = rule->counts[FDDE_ROLE_INPUT]; i < clause_count; i++)
        rules->has_hedged_levels |=
            rules->inference == FDDE_INFERENCE_SUGENO && rule->clauses[i].power != 1;
    rules->rules[rules->rule_count++] = rule;
    return FDDE_OK;
}
