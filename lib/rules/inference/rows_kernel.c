#include "base/vector.h"
#include "rules/system.h"

fdi_rows_kernel fdi_infer_rows FDI_PER_CPU(fdi_infer_rows);

typedef struct block {
    const fdde_rules *rules;
    size_t output;
    vec inputs[FDI_MAX_RULE_VARIABLES], grades[FDI_MAX_VECTOR_ANTECEDENTS];
    vec strengths[FDI_MAX_VECTOR_CONSEQUENTS]; /* Mamdani */
    vec sum, total_strength;                   /* Sugeno */
} block;

/* Lanes past the last row repeat it. Gives the lanes whose inputs are all in range. */
FDI_INLINE vec_mask load_inputs(block *work, const fdi_rule_batch *batch, size_t first)
{
    vec_mask in_range = vec_all(0) == 0;
    for (size_t i = 0; i < work->rules->variable_counts[FDDE_ROLE_INPUT]; i++) {
        const fdi_variable *input = &work->rules->variables[FDDE_ROLE_INPUT][i];
        vec x = vec_all(0);
        FDI_UNROLL
        for (size_t lane = 0; lane < FDI_WIDTH; lane++) {
            size_t row = fdi_size_min(first + lane, batch->count - 1);
            VEC_LANE(x, lane) = batch->inputs[row * batch->row_step + i * batch->input_step];
        }
        in_range &= (x >= input->low) & (x <= input->high);
        work->inputs[i] = x;
    }
    return in_range;
}

FDI_INLINE vec grades_of(const fdi_membership *term, vec x)
{
    if (!fdi_is_straight(term)) {
        for (size_t lane = 0; lane < FDI_WIDTH; lane++)
            VEC_LANE(x, lane) = fdi_membership_grade(term, VEC_LANE(x, lane));
        return x;
    }
    const double *p = term->p;
    vec rise = (x - p[0]) / (p[1] - p[0]), fall = (p[3] - x) / (p[3] - p[2]);
    return vec_max(vec_min(fall, vec_min(rise, vec_all(1))), vec_all(0));
}

FDI_INLINE vec connect(const fdde_rules *rules, bool is_or, vec a, vec b)
{
    vec least = vec_min(a, b), most = vec_max(a, b);
    if (is_or)
        return rules->disjunction == FDI_NORM_MIN_MAX     ? most
               : rules->disjunction == FDI_NORM_ALGEBRAIC ? most + least * (1 - most)
                                                          : vec_min(a + b, vec_all(1));
    return rules->conjunction == FDI_NORM_MIN_MAX     ? least
           : rules->conjunction == FDI_NORM_ALGEBRAIC ? a * b
                                                      : vec_max(least - (1 - most), vec_all(0));
}

FDI_INLINE vec strengths_of(const block *work, const fdi_rule *rule)
{
    vec strength = vec_all(0);
    for (size_t i = 0; i < rule->counts[FDDE_ROLE_INPUT]; i++) {
        vec grade = work->grades[rule->clauses[i].index];
        grade = rule->clauses[i].is_negated ? 1 - grade : grade;
        strength = i == 0 ? grade : connect(work->rules, rule->is_or, strength, grade);
    }
    strength *= rule->weight;
    return vec_select(strength >= FDI_WEAKEST_STRENGTH, strength, vec_all(0));
}

FDI_INLINE void fire(block *work, const fdi_rule *rule)
{
    const fdi_variable *output = &work->rules->variables[FDDE_ROLE_OUTPUT][work->output];
    for (; rule; rule = rule->next) {
        const fdi_clause *conclusion = fdi_conclusion_on(rule, work->output);
        if (!conclusion)
            continue;
        vec strength = strengths_of(work, rule);
        if (work->rules->inference == FDDE_INFERENCE_MAMDANI) {
            vec *greatest = &work->strengths[conclusion->index];
            *greatest = vec_max(*greatest, strength);
            continue;
        }
        const fdi_rule_term *term = &output->terms[conclusion->term];
        vec level = vec_all(term->parameters[term->parameter_count - 1]);
        for (size_t i = 0;
             i + 1 < term->parameter_count && i < work->rules->variable_counts[FDDE_ROLE_INPUT];
             i++)
            level += term->parameters[i] * work->inputs[i];
        work->sum += strength * level;
        work->total_strength += strength;
    }
}

/* fdi_term_side_band, for a straight side. */
FDI_INLINE void add_band(const fdi_term_side *side, vec from, vec to, vec *area, vec *moment)
{
    double width = side->b - side->a;
    vec low = vec_all(side->low), high = vec_all(side->high);
    vec full = vec_min(to, low) - vec_min(from, low);
    vec bottom = vec_min(vec_max(from, low), high), top = vec_min(vec_max(to, low), high);
    vec longer = (high - bottom) * side->run, shorter = (high - top) * side->run;
    vec part = full * width + (top - bottom) * (longer + shorter) * 0.5;
    vec squares = full * width * width * 0.5 +
                  (top - bottom) * (longer * (longer + shorter) + shorter * shorter) * (1.0 / 6);
    *area += part;
    *moment += (side->top - side->origin) * part + side->direction * squares;
}

FDI_INLINE vec centroids(const block *work, const fdi_output_plan *plan)
{
    vec area = vec_all(0), moment = vec_all(0);
    for (size_t cell = 0; cell < plan->cell_count; cell++) {
        vec covered = vec_all(0);
        for (size_t i = plan->cells[cell].first; i < plan->cells[cell].end; i++) {
            vec reached = vec_max(covered, work->strengths[plan->sides[i].consequent]);
            add_band(&plan->sides[i], covered, reached, &area, &moment);
            covered = reached;
        }
    }
    vec offset = moment / area;
    offset = vec_select(vec_abs(offset) > plan->rounding, offset, vec_all(0));
    return vec_select(area > 0, plan->origin + offset, vec_all(NAN));
}

FDI_INLINE vec infer(block *work)
{
    const fdde_rules *rules = work->rules;
    const fdi_output_plan *plan = &rules->variables[FDDE_ROLE_OUTPUT][work->output].plan;
    for (size_t i = 0; i < rules->antecedent_count; i++)
        work->grades[i] =
            grades_of(&rules->antecedents[i].membership, work->inputs[rules->antecedents[i].input]);
    for (size_t i = 0; i < plan->consequent_count; i++)
        work->strengths[i] = vec_all(0);
    work->sum = work->total_strength = vec_all(0);
    fire(work, rules->ungated);
    /* For a single rule, a look at the gate costs more than it saves. */
    for (size_t i = 0; i < rules->antecedent_count; i++) {
        const fdi_rule *first = rules->antecedents[i].gated;
        if (first && (!first->next || vec_lanes(work->grades[i] > 0, 0)))
            fire(work, first);
    }
    if (rules->inference == FDDE_INFERENCE_MAMDANI)
        return centroids(work, plan);
    vec value = rules->is_weighted_sum ? work->sum : work->sum / work->total_strength;
    return vec_select((work->total_strength > 0) & vec_is_finite(value), value, vec_all(NAN));
}

void fdi_infer_rows(const fdde_rules *rules, const fdi_rule_batch *batch)
{
    block work;
    work.rules = rules;
    work.output = batch->output;
    for (size_t first = 0; first < batch->count; first += FDI_WIDTH) {
        vec_mask in_range = load_inputs(&work, batch, first);
        vec values = vec_select(in_range, infer(&work), vec_all(NAN));
        for (size_t lane = 0; lane < FDI_WIDTH && first + lane < batch->count; lane++)
            batch->values[(first + lane) * batch->value_step] = VEC_LANE(values, lane);
    }
}
