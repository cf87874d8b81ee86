#include "rules/inference.h"

#include <math.h>

void fdi_fuzzify(const fdde_rules *rules, const double *inputs, fdi_situation *situation)
{
    situation->inputs = inputs;
    situation->open[0] = rules->ungated;
    size_t open_count = rules->ungated != NULL;
    for (size_t i = 0; i < rules->test_count; i++) {
        const fdi_test *test = &rules->tests[i];
        double x = inputs[test->input];
        double grade = fdi_is_straight(&test->membership)
                           ? fdi_trapezoid_grade(test->membership.p, x)
                           : fdi_membership_grade(&test->membership, x);
        situation->grades[i] = grade;
        situation->open[open_count] = test->gated;
        open_count += (grade > 0) & (test->gated != NULL);
    }
    situation->open_count = open_count;
}

static inline double grade_of(const fdi_clause *condition, const double *grades)
{
    return condition->is_negated ? 1 - grades[condition->test] : grades[condition->test];
}

static inline double strength_of(const fdde_rules *rules, const fdi_rule *rule,
                                 const double *grades)
{
    double strength = grade_of(rule->clauses, grades);
    for (size_t i = 1; i < rule->counts[FDDE_ROLE_INPUT]; i++) {
        double grade = grade_of(&rule->clauses[i], grades);
        strength = rule->is_or ? fdi_conorm(rules->disjunction, strength, grade)
                               : fdi_tnorm(rules->conjunction, strength, grade);
    }
    return strength * rule->weight;
}

/* Goes through the rules that fire for one output. */
typedef struct firing {
    const fdde_rules *rules;
    const fdi_situation *situation;
    size_t output, next_gate;
    const fdi_rule *next_rule;
    unsigned outcome;
    double strength;
} firing;

static inline __attribute__((always_inline)) bool fire_next(firing *fired)
{
    while (fired->next_rule || fired->next_gate < fired->situation->open_count) {
        const fdi_rule *rule =
            fired->next_rule ? fired->next_rule : fired->situation->open[fired->next_gate++];
        fired->next_rule = rule->next;
        fired->strength = strength_of(fired->rules, rule, fired->situation->grades);
        const fdi_clause *conclusion =
            fired->strength >= FDI_WEAKEST_STRENGTH ? fdi_conclusion_on(rule, fired->output) : NULL;
        if (conclusion) {
            fired->outcome = fdi_outcome_of(conclusion);
            return true;
        }
    }
    return false;
}

static fdi_verdict infer_sugeno(firing fired, const fdi_variable *output, double *value)
{
    double sum = 0, total_strength = 0;
    while (fire_next(&fired)) {
        const fdi_rule_term *term = &output->terms[fired.outcome / 2];
        double level = term->parameters[term->parameter_count - 1];
        for (size_t i = 0; i + 1 < term->parameter_count; i++)
            level += term->parameters[i] * fired.situation->inputs[i];
        sum += fired.strength * level;
        total_strength += fired.strength;
    }
    if (total_strength == 0)
        return FDI_NONE_FIRES;
    *value = fired.rules->is_weighted_sum ? sum : sum / total_strength;
    return isfinite(*value) ? FDI_ANSWERED : FDI_OVERFLOW;
}

static fdi_mass mass_of_sum(firing fired, const fdi_plan *plan)
{
    fdi_mass mass = {0, 0};
    fdi_gaussian_cut cut = {0};
    while (fire_next(&fired)) {
        const fdi_outcome *outcome = &plan->outcomes[fired.outcome];
        if (fired.rules->implication == FDDE_TNORM_PRODUCT || fired.strength == 1)
            mass = fdi_mass_add(mass, fired.strength, outcome->mass);
        else
            for (size_t i = outcome->slopes.first; i < outcome->slopes.end; i++)
                mass = fdi_mass_add(mass, 1,
                                    fdi_slope_band(&plan->slopes[i], 0, fired.strength, &cut));
    }
    return mass;
}

/*
 * The maximum of clipped terms, taken in horizontal layers. Within a cell, a layer belongs to the
 * highest slope whose strength reaches it, so no crossing has to be found.
 */
static fdi_mass mass_of_clipped_maximum(firing fired, const fdi_plan *plan)
{
    double strengths[FDI_MAX_OUTCOMES];
    for (size_t i = 0; i < plan->outcome_count; i++)
        strengths[i] = 0;
    size_t first_cell = plan->cell_count, end_cell = 0;
    while (fire_next(&fired)) {
        strengths[fired.outcome] = fdi_larger(strengths[fired.outcome], fired.strength);
        first_cell = fdi_size_min(first_cell, plan->outcomes[fired.outcome].cells.first);
        end_cell = fdi_size_max(end_cell, plan->outcomes[fired.outcome].cells.end);
    }
    fdi_mass mass = {0, 0};
    fdi_gaussian_cut cut = {0};
    for (size_t cell = first_cell; cell < end_cell; cell++) {
        double covered = 0;
        for (size_t i = plan->cells[cell].first; i < plan->cells[cell].end; i++) {
            const fdi_slope *slope = &plan->slopes[i];
            if (plan->has_curves && covered >= slope->high)
                break;
            double reached = fdi_larger(covered, strengths[slope->outcome]);
            mass = fdi_mass_add(mass, 1, fdi_slope_band(slope, covered, reached, &cut));
            covered = reached;
        }
    }
    return mass;
}

/* Rules with the same outcome share an entry where the methods allow it. */
static bool gather(firing fired, fdi_aggregate *set)
{
    bool takes_maximum = set->aggregation == FDI_AGGREGATE_MAXIMUM;
    bool shares = takes_maximum ||
                  (set->aggregation == FDI_AGGREGATE_SUM && set->implication == FDDE_TNORM_PRODUCT);
    while (fire_next(&fired)) {
        size_t i = shares ? 0 : set->count;
        while (i < set->count && set->outcomes[i] != fired.outcome)
            i++;
        if (i == FDI_MAX_FIRED)
            return false;
        double before = i < set->count ? set->strengths[i] : 0;
        set->outcomes[i] = (unsigned short)fired.outcome;
        set->strengths[i] =
            takes_maximum ? fdi_larger(before, fired.strength) : before + fired.strength;
        set->count += i == set->count;
    }
    return true;
}

static bool wants_exact_centroid(const fdde_rules *rules)
{
    return rules->defuzzifier == FDDE_DEFUZZIFIER_CENTROID && rules->sample_count == 0;
}

static bool takes_clipped_maximum(const fdde_rules *rules)
{
    return rules->aggregation == FDI_AGGREGATE_MAXIMUM && rules->implication == FDDE_TNORM_MINIMUM;
}

static fdi_verdict centroid(const fdi_plan *plan, fdi_mass mass, double *value)
{
    *value = fdi_plan_centroid(plan, mass);
    return FDI_ANSWERED;
}

static fdi_verdict infer_in_general(firing fired, const fdi_plan *plan, double *value)
{
    const fdde_rules *rules = fired.rules;
    fdi_aggregate set;
    set.plan = plan;
    set.implication = rules->implication;
    set.aggregation = rules->aggregation;
    set.count = 0;
    if (!gather(fired, &set))
        return FDI_TOO_MANY_FIRE;
    if (set.count == 0)
        return FDI_NONE_FIRES;
    if (set.aggregation == FDI_AGGREGATE_ALGEBRAIC_SUM && wants_exact_centroid(rules)) {
        fdi_mass mass = set.count == 1 ? mass_of_sum(fired, plan) : rules->sum_panels(&set);
        if (mass.area > 0)
            return centroid(plan, mass, value);
    }
    *value = rules->sample_count > 0 ? fdi_aggregate_defuzzify_points(&set, rules->defuzzifier,
                                                                      NULL, rules->sample_count)
                                     : fdi_aggregate_defuzzify(&set, rules->defuzzifier);
    return isnan(*value) ? FDI_EMPTY_SET : FDI_ANSWERED;
}

fdi_verdict fdi_infer(const fdde_rules *rules, const fdi_situation *situation, size_t output,
                      double *value)
{
    const fdi_variable *variable = &rules->variables[FDDE_ROLE_OUTPUT][output];
    firing fired = {.rules = rules, .situation = situation, .output = output};
    if (rules->inference == FDDE_INFERENCE_SUGENO)
        return infer_sugeno(fired, variable, value);

    /* The usual centroids need no picture of the aggregated set. */
    fdi_mass mass = {0, 0};
    if (wants_exact_centroid(rules) && rules->aggregation == FDI_AGGREGATE_SUM)
        mass = mass_of_sum(fired, &variable->plan);
    else if (wants_exact_centroid(rules) && takes_clipped_maximum(rules))
        mass = mass_of_clipped_maximum(fired, &variable->plan);
    return mass.area > 0 ? centroid(&variable->plan, mass, value)
                         : infer_in_general(fired, &variable->plan, value);
}

bool fdi_suits_rows_kernel(const fdde_rules *rules, size_t output)
{
    const fdi_plan *plan = &rules->variables[FDDE_ROLE_OUTPUT][output].plan;
    return rules->test_count <= FDI_MAX_VECTOR_TESTS &&
           (rules->inference == FDDE_INFERENCE_SUGENO ||
            (wants_exact_centroid(rules) && takes_clipped_maximum(rules) && !plan->has_curves &&
             plan->outcome_count <= FDI_MAX_VECTOR_OUTCOMES));
}
