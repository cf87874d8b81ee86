#include "base/vector.h"
#include "rules/inference/kernels.h"

fdi_panels_kernel fdi_sum_panels FDI_PER_CPU(fdi_sum_panels);

enum {
    VECTORS = FDI_NODES / FDI_WIDTH,
    HALF_VECTORS = FDI_HALF_NODES / FDI_WIDTH,
    MAX_ENTRIES = 128,
    MAX_CLIPS = 512
};

/* Of the area. The error is a hundred times less than the last Chebyshev terms that bound it. */
static const double TOLERANCE = 2e-9;

/* A fired rule gives min(scale * grade, cap). */
typedef struct branch {
    double scale, cap;
    size_t row;
} branch;

/* Where a term meets its rule's strength. */
typedef struct clip {
    double x;
    unsigned entry;
    bool rises;
} clip;

typedef struct summation {
    const fdi_aggregate *set;
    const fdi_panels *panels;
    size_t clip_count;
    branch branches[MAX_ENTRIES];
    clip clips[MAX_CLIPS]; /* in rising order */
} summation;

typedef struct totals {
    vec area, moment;
    double error;
} totals;

FDI_INLINE double total_of(vec values)
{
#if FDI_WIDTH == 4
    __m128d pair = _mm256_castpd256_pd128(values) + _mm256_extractf128_pd(values, 1);
    return pair[0] + pair[1];
#else
    double total = VEC_LANE(values, 0);
    for (size_t lane = 1; lane < FDI_WIDTH; lane++)
        total += VEC_LANE(values, lane);
    return total;
#endif
}

FDI_INLINE vec part_of(const double *row, size_t index)
{
    return vec_load_unaligned(row + index * FDI_WIDTH);
}

FDI_INLINE bool find_clips(summation *work, unsigned entry)
{
    const fdi_output_plan *plan = work->set->plan;
    fdi_index_range sides = plan->consequents[work->set->consequents[entry]].sides;
    double strength = work->set->strengths[entry], distance = 0;
    for (const fdi_term_side *side = plan->sides + sides.first; side < plan->sides + sides.end;
         side++) {
        if (strength <= side->low || strength >= side->high)
            continue;
        if (work->clip_count == MAX_CLIPS)
            return false;
        if (side->kind == FDI_TERM_SIDE_GAUSSIAN && distance == 0)
            distance = sqrt(-2 * log(strength));
        double x = side->kind == FDI_TERM_SIDE_GAUSSIAN
                       ? side->centre + side->direction * side->sigma * distance
                       : fdi_term_side_position(side, strength);
        /* At a knot, it could not be told which panel's formula the clip belongs to. */
        if (x <= side->a || x >= side->b)
            return false;
        size_t place = work->clip_count++;
        for (; place > 0 && work->clips[place - 1].x > x; place--)
            work->clips[place] = work->clips[place - 1];
        work->clips[place] = (clip){x, entry, side->direction < 0};
    }
    return true;
}

/* Continues a rule's plateau, or its term, smoothly over the whole panel. */
FDI_INLINE void hold(summation *work, size_t entry, bool is_clipped)
{
    /* Infinity times a grade of 0 is NaN, which vec_min passes over. */
    const double scales[] = {1, INFINITY}, caps[] = {1, work->set->strengths[entry]};
    work->branches[entry].scale = scales[is_clipped];
    work->branches[entry].cap = caps[is_clipped];
}

FDI_INLINE void release(summation *work, size_t entry)
{
    work->branches[entry].scale = 1;
    work->branches[entry].cap = work->set->strengths[entry];
}

/* Weights for the sums of the grades at mirrored nodes, and for their differences. */
typedef struct weights {
    vec of_sums[HALF_VECTORS], of_differences[HALF_VECTORS];
} weights;

FDI_INLINE weights weights_up_to(const fdi_panels *panels, double s)
{
    vec square = vec_all(s * s);
    weights result;
    FDI_UNROLL
    for (size_t i = 0; i < HALF_VECTORS; i++) {
        vec even = part_of(panels->weight_powers[FDI_NODES - 1], i);
        vec odd = part_of(panels->weight_powers[FDI_NODES - 2], i);
        FDI_UNROLL
        for (size_t power = FDI_NODES - 2; power > 0; power -= 2) {
            even = vec_fma(even, square, part_of(panels->weight_powers[power - 1], i));
            odd = vec_fma(odd, square, part_of(panels->weight_powers[power - 2], i));
        }
        result.of_sums[i] = vec_fma(odd, vec_all(s), part_of(panels->half_weights, i));
        result.of_differences[i] = vec_fma(even, square, -part_of(panels->end_weights, i));
    }
    return result;
}

FDI_INLINE vec implied(const branch *rule, const double *table, size_t index)
{
    return vec_min(rule->scale * part_of(table + rule->row, index), vec_all(rule->cap));
}

/* NULL stands for the start of the panel in `from`, and for its end in `to`. */
FDI_INLINE void add_arc(const summation *work, size_t panel, const weights *from, const weights *to,
                        totals *sum)
{
    const fdi_panels *panels = work->panels;
    const double *table = panels->grades + panel * work->set->plan->consequent_count * FDI_NODES;
    vec grades[VECTORS];
    FDI_UNROLL
    for (size_t i = 0; i < VECTORS; i++)
        grades[i] = implied(work->branches, table, i);
    for (const branch *rule = work->branches + 1; rule < work->branches + work->set->count;
         rule++) {
        FDI_UNROLL
        for (size_t i = 0; i < VECTORS; i++)
            grades[i] = vec_fma(implied(rule, table, i), 1 - grades[i], grades[i]);
    }
    vec area = vec_all(0), moment = vec_all(0), last = vec_all(0), last_but_one = vec_all(0);
    FDI_UNROLL
    for (size_t i = 0; i < HALF_VECTORS; i++) {
        vec both = grades[i] + grades[i + HALF_VECTORS], gap = grades[i] - grades[i + HALF_VECTORS];
        vec of_sum = to ? to->of_sums[i] : 2 * part_of(panels->half_weights, i);
        vec of_gap = to ? to->of_differences[i] : vec_all(0), node = part_of(panels->nodes, i);
        if (from) {
            of_sum -= from->of_sums[i];
            of_gap -= from->of_differences[i];
        }
        area = vec_fma(of_sum, both, from || to ? vec_fma(of_gap, gap, area) : area);
        moment =
            vec_fma(node, from || to ? vec_fma(of_gap, both, of_sum * gap) : of_sum * gap, moment);
        last = vec_fma(gap, part_of(panels->last_coefficients[0], i), last);
        last_but_one = vec_fma(both, part_of(panels->last_coefficients[1], i), last_but_one);
    }
    double half = (panels->borders[panel + 1] - panels->borders[panel]) / 2;
    double middle = panels->borders[panel] - work->set->plan->origin + half;
    sum->area += half * area;
    sum->moment += half * (middle * area + half * moment);
    sum->error += half * (fabs(total_of(last)) + fabs(total_of(last_but_one)));
}

/* Gives the first clip past the panel. */
FDI_INLINE const clip *add_clipped_panel(summation *work, size_t panel, const clip *first,
                                         totals *sum)
{
    double a = work->panels->borders[panel], b = work->panels->borders[panel + 1];
    const clip *end = first;
    while (end < work->clips + work->clip_count && end->x < b)
        end++;
    for (const clip *next = end; next-- > first;)
        hold(work, next->entry, !next->rises);
    weights from = {0};
    for (const clip *next = first; next < end; next++) {
        weights to = weights_up_to(work->panels, 2 * (next->x - a) / (b - a) - 1);
        add_arc(work, panel, &from, &to, sum);
        hold(work, next->entry, next->rises);
        from = to;
    }
    add_arc(work, panel, &from, NULL, sum);
    for (const clip *next = first; next < end; next++)
        release(work, next->entry);
    return end;
}

fdi_mass fdi_sum_panels(const fdi_aggregate *set)
{
    const fdi_mass none = {0, 0};
    if (!set->plan->panels || set->count == 0 || set->count > MAX_ENTRIES)
        return none;
    summation work;
    work.set = set;
    work.panels = set->plan->panels;
    work.clip_count = 0;
    bool is_clipped = set->implication == FDI_NORM_MIN_MAX;
    for (unsigned i = 0; i < set->count; i++) {
        double strength = set->strengths[i];
        work.branches[i] =
            (branch){is_clipped ? 1 : strength, strength, (size_t)set->consequents[i] * FDI_NODES};
        if (is_clipped && !find_clips(&work, i))
            return none;
    }
    const clip *next = work.clips;
    totals sum = {0};
    for (size_t panel = 0; panel < work.panels->count; panel++) {
        if (next < work.clips + work.clip_count && next->x < work.panels->borders[panel + 1])
            next = add_clipped_panel(&work, panel, next, &sum);
        else
            add_arc(&work, panel, NULL, NULL, &sum);
    }
    fdi_mass mass = {total_of(sum.area), total_of(sum.moment)};

    /* The panels may miss a sliver of each term, which a much weaker rule would magnify. */
    double unclipped = 0;
    for (size_t i = 0; i < set->count; i++)
        unclipped += set->plan->consequents[set->consequents[i]].mass.area *
                     (is_clipped ? 1 : set->strengths[i]);
    return sum.error <= TOLERANCE * mass.area && unclipped <= 1e3 * mass.area ? mass : none;
}
