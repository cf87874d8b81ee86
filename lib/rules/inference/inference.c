#include "rules/inference/inference.h"

#include <math.h>

void fdi_fuzzify(const fdde_rules *rules, const double *inputs, fdi_fuzzified *fuzzified)
{
    fuzzified->inputs = inputs;
    fuzzified->open[0] = rules->ungated;
    size_t open_count = rules->ungated != NULL;
    for (size_t i = 0; i < rules->antecedent_count; i++) {
        const fdi_antecedent *antecedent = &rules->antecedents[i];
        double x = inputs[antecedent->input];
        double grade = fdi_is_straight(&antecedent->membership)
                           ? fdi_trapezoid_grade(antecedent->membership.p, x)
                           : fdi_membership_grade(&antecedent->membership, x);
        fuzzified->grades[i] = grade;
        fuzzified->open[open_count] = antecedent->gated;
        open_count += (grade > 0) & (antecedent->gated != NULL);
    }
    fuzzified->open_count = open_count;
}

static inline double grade_of(const fdi_clause *condition, const double *grades)
{
    return condition->is_negated ? 1 - grades[condition->index] : grades[condition->index];
}

static __attribute__((noinline)) double formula_grade(const fdde_rules *rules, const fdi_rule *rule,
                                                      const double *grades)
{
    double values[FDI_MAX_FORMULA_NODES], value = !rule->is_or;
    for (size_t i = 0; i < rule->formula->count; values[i++] = value) {
        fdi_formula_node node = rule->formula->nodes[i];
        switch ((fdi_formula_kind)node.kind) {
        case FDI_FORMULA_CLAUSE: value = grade_of(&rule->clauses[node.left], grades); break;
        case FDI_FORMULA_NOT: value = 1 - values[node.left]; break;
        case FDI_FORMULA_AND:
            value = fdi_norm_and(rules->conjunction, values[node.left], values[node.right]);
            break;
        case FDI_FORMULA_OR:
            value = fdi_norm_or(rules->disjunction, values[node.left], values[node.right]);
            break;
        }
    }
    return value;
}

static inline __attribute__((always_inline)) double
strength_of(const fdde_rules *rules, const fdi_rule *rule, const double *grades)
{
    if (__builtin_expect(rule->formula != NULL, 0))
        return formula_grade(rules, rule, grades) * rule->weight;
    double strength = grade_of(rule->clauses, grades);
    for (size_t i = 1; i < rule->counts[FDDE_ROLE_INPUT]; i++) {
        double grade = grade_of(&rule->clauses[i], grades);
        strength = rule->is_or ? fdi_norm_or(rules->disjunction, strength, grade)
                               : fdi_norm_and(rules->conjunction, strength, grade);
    }
    return strength * rule->weight;
}

void fdi_list_strengths(const fdde_rules *rules, const fdi_fuzzified *fuzzified, double *strengths)
{
    for (size_t i = 0; i < rules->rule_count; i++) {
        double strength = strength_of(rules, rules->rules[i], fuzzified->grades);
        strengths[i] = strength >= FDI_WEAKEST_STRENGTH ? strength : 0;
    }
}

/* Goes through the rules that fire for one output. */
typedef struct firing {
    const fdde_rules *rules;
    const fdi_fuzzified *fuzzified;
    size_t output, next_gate;
    const fdi_rule *next_rule;
    const fdi_clause *conclusion;
    unsigned consequent;
    double strength;
} firing;

static inline __attribute__((always_inline)) bool fire_next(firing *fired)
{
    while (fired->next_rule || fired->next_gate < fired->fuzzified->open_count) {
        const fdi_rule *rule =
            fired->next_rule ? fired->next_rule : fired->fuzzified->open[fired->next_gate++];
        fired->next_rule = rule->next;
        fired->strength = strength_of(fired->rules, rule, fired->fuzzified->grades);
        const fdi_clause *conclusion =
            fired->strength >= FDI_WEAKEST_STRENGTH ? fdi_conclusion_on(rule, fired->output) : NULL;
        if (conclusion) {
            fired->conclusion = conclusion;
            fired->consequent = conclusion->index;
            return true;
        }
    }
    return false;
}

static inline __attribute__((always_inline)) fdi_inference_result
infer_sugeno(firing fired, bool has_hedges, const fdi_variable *output, double *value)
{
    double sum = 0, total_strength = 0;
    while (fire_next(&fired)) {
        double weight =
            has_hedges ? fdi_sugeno_weight(fired.conclusion, fired.strength) : fired.strength;
        sum += weight *
               fdi_sugeno_level(&output->terms[fired.consequent / 2], fired.fuzzified->inputs);
        total_strength += weight;
    }
    if (total_strength == 0)
        return FDI_NONE_FIRES;
    *value = fired.rules->is_weighted_sum ? sum : sum / total_strength;
    return isfinite(*value) ? FDI_ANSWERED : FDI_OVERFLOW;
}

static fdi_mass mass_of_sum(firing fired, const fdi_output_plan *plan)
{
    fdi_mass mass = {0, 0};
    fdi_gaussian_cut cut = {0};
    while (fire_next(&fired)) {
        const fdi_consequent *consequent = &plan->consequents[fired.consequent];
        if (fired.rules->implication == FDI_NORM_ALGEBRAIC || fired.strength == 1)
            mass = fdi_mass_add(mass, fired.strength, consequent->mass);
        else
            for (size_t i = consequent->sides.first; i < consequent->sides.end; i++)
                mass = fdi_mass_add(mass, 1,
                                    fdi_term_side_band(&plan->sides[i], 0, fired.strength, &cut));
    }
    return mass;
}

/*
 * The maximum of clipped terms, taken in horizontal layers. Within a cell, a layer belongs to the
 * highest side whose strength reaches it, so no crossing has to be found.
 */
static fdi_mass mass_of_clipped_maximum(firing fired, const fdi_output_plan *plan)
{
    double strengths[FDI_MAX_CONSEQUENTS];
    for (size_t i = 0; i < plan->consequent_count; i++)
        strengths[i] = 0;
    size_t first_cell = plan->cell_count, end_cell = 0;
    while (fire_next(&fired)) {
        strengths[fired.consequent] = fdi_larger(strengths[fired.consequent], fired.strength);
        first_cell = fdi_size_min(first_cell, plan->consequents[fired.consequent].cells.first);
        end_cell = fdi_size_max(end_cell, plan->consequents[fired.consequent].cells.end);
    }
    fdi_mass mass = {0, 0};
    fdi_gaussian_cut cut = {0};
    for (size_t cell = first_cell; cell < end_cell; cell++) {
        double covered = 0;
        for (size_t i = plan->cells[cell].first; i < plan->cells[cell].end; i++) {
            const fdi_term_side *side = &plan->sides[i];
            if (plan->has_curves && covered >= side->high)
                break;
            double reached = fdi_larger(covered, strengths[side->consequent]);
            mass = fdi_mass_add(mass, 1, fdi_term_side_band(side, covered, reached, &cut));
            covered = reached;
        }
    }
    return mass;
}

/* Rules with the same consequent share an entry where the methods allow it. */
static inline __attribute__((always_inline)) bool gather(firing fired, const fdi_output_plan *plan,
                                                         fdi_aggregate *set)
{
    set->plan = plan;
    set->implication = fired.rules->implication;
    set->aggregation = fired.rules->aggregation;
    set->count = 0;
    bool takes_maximum = set->aggregation == FDI_AGGREGATE_MAXIMUM;
    bool shares = takes_maximum ||
                  (set->aggregation == FDI_AGGREGATE_SUM && set->implication == FDI_NORM_ALGEBRAIC);
    while (fire_next(&fired)) {
        size_t i = shares ? 0 : set->count;
        while (i < set->count && set->consequents[i] != fired.consequent)
            i++;
        if (i == FDI_MAX_FIRED)
            return false;
        double before = i < set->count ? set->strengths[i] : 0;
        set->consequents[i] = (unsigned short)fired.consequent;
        set->strengths[i] =
            takes_maximum ? fdi_larger(before, fired.strength) : before + fired.strength;
        set->count += i == set->count;
    }
    return true;
}

bool fdi_gather(const fdde_rules *rules, const fdi_fuzzified *fuzzified, size_t output,
                fdi_aggregate *set)
{
    return gather((firing){.rules = rules, .fuzzified = fuzzified, .output = output},
                  &rules->variables[FDDE_ROLE_OUTPUT][output].plan, set);
}

static bool wants_exact_centroid(const fdde_rules *rules)
{
    return rules->defuzzifier == FDDE_DEFUZZIFIER_CENTROID && rules->sample_count == 0;
}

static bool takes_clipped_maximum(const fdde_rules *rules)
{
    return rules->aggregation == FDI_AGGREGATE_MAXIMUM && rules->implication == FDI_NORM_MIN_MAX;
}

static fdi_inference_result centroid(const fdi_output_plan *plan, fdi_mass mass, double *value)
{
    *value = fdi_plan_centroid(plan, mass);
    return FDI_ANSWERED;
}

static fdi_inference_result infer_in_general(firing fired, const fdi_output_plan *plan,
                                             double *value)
{
    const fdde_rules *rules = fired.rules;
    fdi_aggregate set;
    if (!gather(fired, plan, &set))
        return FDI_TOO_MANY_FIRE;
    if (set.count == 0)
        return FDI_NONE_FIRES;
    if (set.aggregation == FDI_AGGREGATE_ALGEBRAIC_SUM && wants_exact_centroid(rules) &&
        set.implication != FDI_NORM_EINSTEIN) {
        fdi_mass mass = set.count == 1 ? mass_of_sum(fired, plan) : rules->sum_panels(&set);
        if (mass.area > 0)
            return centroid(plan, mass, value);
    }
    *value = rules->sample_count > 0 ? fdi_aggregate_defuzzify_points(&set, rules->defuzzifier,
                                                                      NULL, rules->sample_count)
                                     : fdi_aggregate_defuzzify(&set, rules->defuzzifier);
    return isnan(*value) ? FDI_EMPTY_SET : FDI_ANSWERED;
}

fdi_inference_result fdi_infer(const fdde_rules *rules, const fdi_fuzzified *fuzzified,
                               size_t output, double *value)
{
    const fdi_variable *variable = &rules->variables[FDDE_ROLE_OUTPUT][output];
    firing fired = {.rules = rules, .fuzzified = fuzzified, .output = output};
    if (rules->inference == FDDE_INFERENCE_SUGENO)
        return rules->has_hedged_levels ? infer_sugeno(fired, true, variable, value)
                                        : infer_sugeno(fired, false, variable, value);

    /* The usual centroids need no picture of the aggregated set. */
    fdi_mass mass = {0, 0};
    if (wants_exact_centroid(rules) && rules->aggregation == FDI_AGGREGATE_SUM &&
        rules->implication != FDI_NORM_EINSTEIN)
        mass = mass_of_sum(fired, &variable->plan);
    else if (wants_exact_centroid(rules) && takes_clipped_maximum(rules))
        mass = mass_of_clipped_maximum(fired, &variable->plan);
    return mass.area > 0 ? centroid(&variable->plan, mass, value)
                         : infer_in_general(fired, &variable->plan, value);
}

bool fdi_suits_rows_kernel(const fdde_rules *rules, size_t output)
{
    const fdi_output_plan *plan = &rules->variables[FDDE_ROLE_OUTPUT][output].plan;
    return rules->antecedent_count <= FDI_MAX_VECTOR_ANTECEDENTS && !rules->has_formulas &&
           !rules->has_hedged_levels && rules->conjunction != FDI_NORM_EINSTEIN &&
           rules->disjunction != FDI_NORM_EINSTEIN &&
           (rules->inference == FDDE_INFERENCE_SUGENO ||
            (wants_exact_centroid(rules) && takes_clipped_maximum(rules) && !plan->has_curves &&
             plan->consequent_count <= FDI_MAX_VECTOR_CONSEQUENTS));
}
