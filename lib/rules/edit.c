/* Copies of a system. An edit is a copy with one difference, which then takes the system's place.
 */
#include "rules/files/sentence.h"

#include <string.h>

typedef struct edit {
    const fdi_rule *rule;           /* the one that goes, or NULL */
    const fdi_rule_draft *new_rule; /* NULL if none takes its place */

    const fdi_rule_term *term; /* likewise; the next three say where it is */
    fdde_role role;
    size_t variable, term_index;
    const char *name, *shape; /* NULL if none takes its place */
    const double *parameters;
    size_t count;
} edit;

static fdde_status copy_settings(const fdde_rules *from, fdde_rules *to)
{
    FDI_TRY(fdi_rules_keep_name(to, from->version, &to->version));
    for (fdde_stage stage = 0; stage <= FDDE_STAGE_DEFUZZIFICATION; stage++)
        FDI_TRY(fdde_rules_set_method(to, stage, from->methods[stage] ? from->methods[stage] : ""));
    to->sample_count = from->sample_count;
    memcpy(to->fallbacks, from->fallbacks, sizeof to->fallbacks);
    return FDDE_OK;
}

static fdde_status copy_variable(const fdi_variable *from, const edit *change, fdde_role role,
                                 fdde_rules *to)
{
    size_t index = to->variable_counts[role];
    FDI_TRY(fdi_rules_add_variable(to, role, from->name, from->low, from->high));
    for (size_t i = 0; i < from->term_count; i++) {
        const fdi_rule_term *term = &from->terms[i];
        if (term != change->term)
            FDI_TRY(fdi_rules_add_term(to, role, index, term->name,
                                       fdi_shape_name(term->membership.shape), term->parameters,
                                       term->parameter_count));
        else if (change->shape)
            FDI_TRY(fdi_rules_add_term(to, role, index, change->name, change->shape,
                                       change->parameters, change->count));
    }
    return FDDE_OK;
}

static void draft_rule(const fdi_rule *rule, fdi_rule_draft *draft)
{
    draft->weight = rule->weight;
    draft->is_or = rule->is_or;
    for (size_t role = 0; role < 2; role++) {
        draft->counts[role] = rule->counts[role];
        memcpy(draft->clauses[role], rule->clauses + role * rule->counts[0],
               rule->counts[role] * sizeof(fdi_clause));
    }
    draft->node_count = rule->formula ? rule->formula->count : 0;
    for (size_t i = 0; i < draft->node_count; i++)
        draft->nodes[i] = rule->formula->nodes[i];
}

static fdde_status renumber_terms(const fdde_rules *from, const edit *change, size_t rule,
                                  fdi_rule_draft *draft)
{
    for (size_t i = 0; i < draft->counts[change->role]; i++) {
        fdi_clause *clause = &draft->clauses[change->role][i];
        if (clause->variable != change->variable)
            continue;
        if (clause->term == change->term_index)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "the term '%s' of '%s' is used by the rule with index %zu; remove or "
                            "replace that rule first",
                            change->term->name,
                            from->variables[change->role][change->variable].name, rule);
        clause->term -= clause->term > change->term_index;
    }
    return FDDE_OK;
}

static fdde_status copy_rules(const fdde_rules *from, const edit *change, fdde_rules *to)
{
    fdi_rule_draft draft;
    for (size_t i = 0; i < from->rule_count; i++) {
        if (from->rules[i] != change->rule)
            draft_rule(from->rules[i], &draft);
        else if (change->new_rule)
            draft = *change->new_rule;
        else
            continue;
        draft.is_planned_later = true;
        if (change->term && !change->shape)
            FDI_TRY(renumber_terms(from, change, i, &draft));
        FDI_TRY(fdi_rules_add_rule(to, &draft));
    }
    return fdi_rules_plan_all(to);
}

/* In the order of a file, so that a copy rounds as a saved system does. */
static fdde_status copy_contents(const fdde_rules *from, const edit *change, fdde_rules *to)
{
    FDI_TRY(copy_settings(from, to));
    for (fdde_role role = 0; role <= FDDE_ROLE_OUTPUT; role++)
        for (size_t i = 0; i < from->variable_counts[role]; i++)
            FDI_TRY(copy_variable(&from->variables[role][i], change, role, to));
    return copy_rules(from, change, to);
}

static fdde_status copy_with(const fdde_rules *rules, const edit *change, fdde_rules **out)
{
    fdde_rules *copy = NULL;
    FDI_TRY(fdde_rules_new(rules->name, rules->inference, &copy));
    fdde_status status = copy_contents(rules, change, copy);
    return FDI_HAND_OVER(status, copy, fdde_rules_free, out);
}

fdde_status fdde_rules_copy(const fdde_rules *rules, fdde_rules **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(rules);
    return copy_with(rules, &(edit){0}, out);
}

static fdde_status apply(fdde_rules *rules, const edit *change)
{
    fdde_rules *other = NULL;
    FDI_TRY(copy_with(rules, change, &other));
    fdde_rules old = *rules;
    *rules = *other;
    *other = old;
    fdde_rules_free(other);
    return FDDE_OK;
}

fdde_status fdde_rules_replace_rule(fdde_rules *rules, size_t rule, const char *sentence)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(sentence);
    FDI_TRY(fdi_check_item("rule with index", rule, "the system", rules->rule_count));
    fdi_rule_draft draft = {0};
    fdde_status status = fdi_read_sentence(rules, sentence, &draft);
    if (status == FDDE_OK)
        status = apply(rules, &(edit){.rule = rules->rules[rule], .new_rule = &draft});
    return fdi_blame_sentence(status, sentence);
}

fdde_status fdde_rules_remove_rule(fdde_rules *rules, size_t rule)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_TRY(fdi_check_item("rule with index", rule, "the system", rules->rule_count));
    return apply(rules, &(edit){.rule = rules->rules[rule]});
}

fdde_status fdde_rules_replace_term(fdde_rules *rules, fdde_role role, size_t variable, size_t term,
                                    const char *name, const char *shape, const double *parameters,
                                    size_t count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(name);
    FDI_REQUIRE(shape);
    FDI_REQUIRE(parameters);
    edit change = {.name = name, .shape = shape, .parameters = parameters, .count = count};
    FDI_TRY(fdi_rules_find_term(rules, role, variable, term, &change.term));
    FDI_TRY(fdi_rules_check_term_name(&rules->variables[role][variable], name, term));
    return apply(rules, &change);
}

fdde_status fdde_rules_remove_term(fdde_rules *rules, fdde_role role, size_t variable, size_t term)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    edit change = {.role = role, .variable = variable, .term_index = term};
    FDI_TRY(fdi_rules_find_term(rules, role, variable, term, &change.term));
    return apply(rules, &change);
}
