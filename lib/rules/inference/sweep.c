#include "rules/inference/sweep.h"

#include "numeric/roots.h"
#include "numeric/sort.h"

#include <math.h>

typedef struct sweeper {
    fdi_arc arc;
    fdi_arc_fn visit;
    void *context;
    bool keeps_straight;              /* the methods make straight arcs of straight sides */
    const fdi_term_side *first, *end; /* those of the cell, highest first */
    const fdi_term_side *sides[FDI_MAX_CONSEQUENTS];
    double strengths[FDI_MAX_CONSEQUENTS]; /* the greatest of each consequent */
} sweeper;

double fdi_arc_grade(const void *context, double x)
{
    const fdi_arc *arc = context;
    const fdi_aggregate *set = arc->set;
    if (!arc->is_joined)
        return arc->scale * (arc->sole ? fdi_term_side_grade(arc->sole, x) : 1);
    double grade = 0;
    for (size_t i = 0; i < set->count; i++) {
        const fdi_term_side *side = arc->sides[set->consequents[i]];
        if (side)
            grade = fdi_aggregate_join(set, grade, i, fdi_term_side_grade(side, x));
    }
    return grade;
}

fdi_mass fdi_arc_mass(const fdi_arc *arc, double end)
{
    const fdi_term_side *sole = arc->sole;
    double origin = arc->set->plan->origin;
    if (sole) {
        bool is_whole = arc->a == sole->a && end == sole->b;
        return fdi_mass_add((fdi_mass){0, 0}, arc->scale,
                            is_whole ? sole->mass : fdi_term_side_part(sole, arc->a, end));
    }
    if (arc->is_straight)
        return fdi_trapezium_mass(arc->a, fdi_arc_grade(arc, arc->a), end, fdi_arc_grade(arc, end),
                                  origin);
    return fdi_integrate_mass((fdi_real_function){fdi_arc_grade, arc}, arc->a, end, origin,
                              arc->noise);
}

static void emit(sweeper *work, double end, const fdi_term_side *sole, double scale)
{
    fdi_arc *arc = &work->arc;
    if (end <= arc->a)
        return;
    arc->b = end;
    arc->sole = sole;
    arc->scale = scale;
    work->visit(arc, work->context);
    arc->a = end;
}

static size_t add_clip_point(const fdi_term_side *side, double grade, double *points, size_t count)
{
    if (grade > side->low && grade < side->high)
        points[count++] = fdi_term_side_position(side, grade);
    return count;
}

static void emit_highest_clipped(sweeper *work, double end)
{
    double middle = work->arc.a + (end - work->arc.a) / 2, height = 0;
    const fdi_term_side *sole = NULL;
    for (const fdi_term_side *side = work->first; side < work->end && side->high > height; side++) {
        double strength = work->strengths[side->consequent];
        double grade = strength > height ? fdi_term_side_grade(side, middle) : 0;
        if (fdi_smaller(grade, strength) > height) {
            height = fdi_smaller(grade, strength);
            sole = grade < strength ? side : NULL;
        }
    }
    emit(work, end, sole, sole ? 1 : height);
}

/* A side shows only between the greatest strength of those above it and its own. */
static void sweep_clipped_maximum(sweeper *work, double end)
{
    double points[2 * FDI_MAX_CONSEQUENTS], covered = 0;
    size_t count = 0;
    for (const fdi_term_side *side = work->first; side < work->end; side++) {
        if (work->strengths[side->consequent] > covered) {
            count = add_clip_point(side, covered, points, count);
            covered = work->strengths[side->consequent];
            count = add_clip_point(side, covered, points, count);
        }
    }
    fdi_sort_few(points, count);
    for (size_t i = 0; i <= count; i++)
        emit_highest_clipped(work, i < count ? points[i] : end);
}

typedef struct scaled_pair {
    const fdi_term_side *leader, *other;
    double ratio; /* of the other's strength to the leader's */
} scaled_pair;

static double lead(const void *context, double x)
{
    const scaled_pair *pair = context;
    return fdi_term_side_grade(pair->leader, x) - pair->ratio * fdi_term_side_grade(pair->other, x);
}

static double einstein_lead(const void *context, double x)
{
    const scaled_pair *pair = context;
    return fdi_einstein_scale(fdi_term_side_grade(pair->leader, x)) -
           pair->ratio * fdi_einstein_scale(fdi_term_side_grade(pair->other, x));
}

/* The functions that take `is_einstein` are compiled once for each product. */
#define SPECIALISED static inline __attribute__((always_inline))

SPECIALISED double on_scale(bool is_einstein, double grade)
{
    return is_einstein ? fdi_einstein_scale(grade) : grade;
}

/* Who first overtakes the leader after `*x`, and where. One who is overtaken never returns. */
SPECIALISED const fdi_term_side *next_leader(const sweeper *work, bool is_einstein,
                                             const fdi_term_side *leader, double *x, double end)
{
    const fdi_term_side *next = NULL;
    double from = *x, earliest = end;
    for (const fdi_term_side *side = work->first; side < work->end; side++) {
        scaled_pair pair = {leader, side,
                            on_scale(is_einstein, work->strengths[side->consequent]) /
                                on_scale(is_einstein, work->strengths[leader->consequent])};
        const fdi_real_function margin = {is_einstein ? einstein_lead : lead, &pair};
        double last =
            pair.ratio * on_scale(is_einstein, side->high) > on_scale(is_einstein, leader->low)
                ? margin.at(&pair, earliest)
                : 0;
        if (last >= 0)
            continue;
        double first = margin.at(&pair, from);
        earliest = first <= 0 ? from : fdi_find_root(margin, 0, from, first, earliest, last);
        next = side;
    }
    *x = earliest;
    return next;
}

SPECIALISED const fdi_term_side *highest_scaled(const sweeper *work, bool is_einstein, double x)
{
    const fdi_term_side *highest = work->first;
    double height = -1;
    for (const fdi_term_side *side = work->first; side < work->end; side++) {
        double strength = on_scale(is_einstein, work->strengths[side->consequent]);
        double grade = strength > 0 && strength * side->high > height
                           ? strength * on_scale(is_einstein, fdi_term_side_grade(side, x))
                           : -1;
        if (grade > height) {
            height = grade;
            highest = side;
        }
    }
    return highest;
}

SPECIALISED void emit_leader(sweeper *work, bool is_einstein, double end,
                             const fdi_term_side *leader)
{
    double strength = work->strengths[leader->consequent];
    if (is_einstein)
        work->arc.noise = strength * fdi_term_side_noise(leader);
    emit(work, end, is_einstein ? NULL : leader, strength);
}

SPECIALISED void sweep_scaled_maximum(sweeper *work, bool is_einstein, double end)
{
    double margin = FDI_CELL_MARGIN * (end - work->arc.a);
    double x = nextafter(work->arc.a + margin, end), last = fmax(x, nextafter(end - margin, x));
    const fdi_term_side *leader = highest_scaled(work, is_einstein, x);
    for (size_t changes = 0; changes < FDI_MAX_CONSEQUENTS; changes++) {
        double from = x;
        const fdi_term_side *next = next_leader(work, is_einstein, leader, &x, last);
        if (!next)
            break;
        if (x > from)
            emit_leader(work, is_einstein, x, leader);
        leader = next;
    }
    emit_leader(work, is_einstein, end, leader);
}

static void sweep_sum(sweeper *work, double end)
{
    const fdi_aggregate *set = work->arc.set;
    double points[FDI_MAX_FIRED];
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        const fdi_term_side *side = work->sides[set->consequents[i]];
        if (!side)
            continue;
        bool is_clipped = set->implication == FDI_NORM_MIN_MAX;
        work->arc.is_straight &= side->kind == FDI_TERM_SIDE_STRAIGHT;
        work->arc.noise += fdi_term_side_noise(side) * (is_clipped ? 1 : set->strengths[i]);
        if (is_clipped)
            count = add_clip_point(side, set->strengths[i], points, count);
    }
    fdi_sort_few(points, count);
    for (size_t i = 0; i <= count; i++)
        emit(work, i < count ? points[i] : end, NULL, 1);
}

static void sweep_cell(sweeper *work, size_t cell)
{
    const fdi_aggregate *set = work->arc.set;
    const fdi_output_plan *plan = set->plan;
    if (plan->cells[cell].first == plan->cells[cell].end)
        return;
    work->first = plan->sides + plan->cells[cell].first;
    work->end = plan->sides + plan->cells[cell].end;
    bool is_empty = true;
    for (const fdi_term_side *side = work->first; side < work->end; side++) {
        work->sides[side->consequent] = side;
        is_empty &= work->strengths[side->consequent] * side->high == 0;
    }
    work->arc.a = plan->borders[cell];
    work->arc.is_straight = work->keeps_straight;
    work->arc.noise = 0;
    if (!is_empty && set->aggregation != FDI_AGGREGATE_MAXIMUM)
        sweep_sum(work, plan->borders[cell + 1]);
    else if (!is_empty && set->implication == FDI_NORM_MIN_MAX)
        sweep_clipped_maximum(work, plan->borders[cell + 1]);
    else if (!is_empty && set->implication == FDI_NORM_ALGEBRAIC)
        sweep_scaled_maximum(work, false, plan->borders[cell + 1]);
    else if (!is_empty)
        sweep_scaled_maximum(work, true, plan->borders[cell + 1]);
    for (const fdi_term_side *side = work->first; side < work->end; side++)
        work->sides[side->consequent] = NULL;
}

void fdi_sweep(const fdi_aggregate *set, fdi_arc_fn visit, void *context)
{
    /* Only the parts of the tables that are in use are cleared. */
    sweeper work;
    bool is_einstein = set->implication == FDI_NORM_EINSTEIN;
    work.arc = (fdi_arc){.set = set,
                         .sides = work.sides,
                         .is_joined = is_einstein || set->aggregation != FDI_AGGREGATE_MAXIMUM};
    work.keeps_straight = !is_einstein && set->aggregation <= FDI_AGGREGATE_SUM;
    work.visit = visit;
    work.context = context;
    for (size_t i = 0; i < set->plan->consequent_count; i++) {
        work.sides[i] = NULL;
        work.strengths[i] = 0;
    }
    for (size_t i = 0; i < set->count; i++)
        work.strengths[set->consequents[i]] =
            fdi_larger(work.strengths[set->consequents[i]], set->strengths[i]);
    for (size_t cell = 0; cell < set->plan->cell_count; cell++)
        sweep_cell(&work, cell);
}
