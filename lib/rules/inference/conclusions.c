/* Keeps the plans of a Mamdani system's outputs up to date with what its rules conclude. */
#include "rules/system.h"

typedef struct consequent_set {
    bool holds[FDI_MAX_CONSEQUENTS];
    bool holds_any;
} consequent_set;

static fdde_status check_size(const fdde_rules *rules, size_t output, const fdi_output_plan *plan)
{
    size_t sides = plan->side_count;
    for (size_t i = 0; i < rules->variable_counts[FDDE_ROLE_OUTPUT]; i++)
        sides += i == output ? 0 : rules->variables[FDDE_ROLE_OUTPUT][i].plan.side_count;
    if (sides <= FDI_MAX_TERM_SIDES)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_LIMIT,
                    "the terms of the outputs cross so often that they make more than %d pieces",
                    FDI_MAX_TERM_SIDES);
}

static void list_curves(const fdi_variable *output, fdi_consequent *consequents)
{
    for (size_t i = 0; i < output->term_count; i++) {
        const fdi_rule_term *term = &output->terms[i];
        consequents[(size_t)2 * term->curve].membership = term->membership;
        for (const fdi_hedge *hedge = term->hedges; hedge; hedge = hedge->next)
            consequents[(size_t)2 * hedge->curve].membership =
                fdi_membership_hedged(&term->membership, hedge->power);
    }
}

/* A plan covers all the terms there are, so that it is seldom made more than once. */
static fdde_status plan_output(fdde_rules *rules, size_t index, const consequent_set *wanted)
{
    fdi_variable *output = &rules->variables[FDDE_ROLE_OUTPUT][index];
    const fdi_output_plan *old = &output->plan;
    fdi_output_plan plan = {.low = output->low,
                            .high = output->high,
                            .consequent_count = 2 * output->curve_count,
                            .suits_einstein = rules->implication == FDI_NORM_EINSTEIN};
    plan.consequents = fdi_allocate(plan.consequent_count, sizeof *plan.consequents);
    if (!plan.consequents)
        return FDDE_ERROR_MEMORY;
    list_curves(output, plan.consequents);
    for (size_t i = 0; i < plan.consequent_count; i++) {
        plan.consequents[i].membership = plan.consequents[i - i % 2].membership;
        plan.consequents[i].membership.is_negated = i % 2;
        plan.consequents[i].is_planned =
            i % 2 == 0 || wanted->holds[i] ||
            (i < old->consequent_count && old->consequents[i].is_planned);
    }
    fdde_status status = fdi_plan_complete(&plan);
    if (status == FDDE_OK)
        status = check_size(rules, index, &plan);
    fdi_plan_release(status == FDDE_OK ? &output->plan : &plan);
    if (status == FDDE_OK)
        output->plan = plan;
    return status;
}

static void include(consequent_set *set, const fdi_clause *conclusion)
{
    set->holds[conclusion->index] = set->holds_any = true;
}

fdde_status fdi_rules_plan_conclusion(fdde_rules *rules, const fdi_clause *conclusion)
{
    const fdi_output_plan *plan = &rules->variables[FDDE_ROLE_OUTPUT][conclusion->variable].plan;
    size_t consequent = conclusion->index;
    if (consequent < plan->consequent_count && plan->consequents[consequent].is_planned &&
        (plan->suits_einstein || rules->implication != FDI_NORM_EINSTEIN))
        return FDDE_OK;
    consequent_set wanted = {0};
    include(&wanted, conclusion);
    return plan_output(rules, conclusion->variable, &wanted);
}

fdde_status fdi_rules_plan_all(fdde_rules *rules)
{
    if (rules->inference != FDDE_INFERENCE_MAMDANI)
        return FDDE_OK;
    size_t output_count = rules->variable_counts[FDDE_ROLE_OUTPUT];
    FDI_AUTO_FREE consequent_set *wanted = fdi_allocate(output_count, sizeof *wanted);
    if (!wanted)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < rules->rule_count; i++) {
        const fdi_rule *rule = rules->rules[i];
        const fdi_clause *conclusions = rule->clauses + rule->counts[FDDE_ROLE_INPUT];
        for (size_t k = 0; k < rule->counts[FDDE_ROLE_OUTPUT]; k++)
            include(&wanted[conclusions[k].variable], &conclusions[k]);
    }
    for (size_t i = 0; i < output_count; i++)
        if (wanted[i].holds_any)
            FDI_TRY(plan_output(rules, i, &wanted[i]));
    return FDDE_OK;
}
