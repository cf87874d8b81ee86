#include "rules/sweep.h"

#include <math.h>

typedef struct sweeper {
    fdi_arc arc;
    fdi_arc_fn visit;
    void *context;
    const fdi_slope *first, *end; /* those of the cell, highest first */
    const fdi_slope *slopes[FDI_MAX_OUTCOMES];
    double strengths[FDI_MAX_OUTCOMES]; /* the greatest of each outcome */
} sweeper;

double fdi_arc_grade(const void *context, double x)
{
    const fdi_arc *arc = context;
    const fdi_aggregate *set = arc->set;
    if (set->aggregation == FDI_AGGREGATE_MAXIMUM)
        return arc->scale * (arc->sole ? fdi_slope_grade(arc->sole, x) : 1);
    double grade = 0;
    for (size_t i = 0; i < set->count; i++) {
        const fdi_slope *slope = arc->slopes[set->outcomes[i]];
        if (slope)
            grade = fdi_aggregate_join(set, grade, i, fdi_slope_grade(slope, x));
    }
    return grade;
}

fdi_mass fdi_arc_mass(const fdi_arc *arc, double end)
{
    const fdi_slope *sole = arc->sole;
    double origin = arc->set->plan->origin;
    if (sole) {
        bool is_whole = arc->a == sole->a && end == sole->b;
        return fdi_mass_add((fdi_mass){0, 0}, arc->scale,
                            is_whole ? sole->mass : fdi_slope_part(sole, arc->a, end));
    }
    if (arc->is_straight)
        return fdi_trapezium_mass(arc->a, fdi_arc_grade(arc, arc->a), end, fdi_arc_grade(arc, end),
                                  origin);
    return fdi_integrate_mass((fdi_real_function){fdi_arc_grade, arc}, arc->a, end, origin,
                              arc->noise);
}

static void emit(sweeper *work, double end, const fdi_slope *sole, double scale)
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

static size_t add_clip_point(const fdi_slope *slope, double grade, double *points, size_t count)
{
    if (grade > slope->low && grade < slope->high)
        points[count++] = fdi_slope_position(slope, grade);
    return count;
}

static void emit_highest_clipped(sweeper *work, double end)
{
    double middle = work->arc.a + (end - work->arc.a) / 2, height = 0;
    const fdi_slope *sole = NULL;
    for (const fdi_slope *slope = work->first; slope < work->end && slope->high > height; slope++) {
        double strength = work->strengths[slope->outcome];
        double grade = strength > height ? fdi_slope_grade(slope, middle) : 0;
        if (fdi_smaller(grade, strength) > height) {
            height = fdi_smaller(grade, strength);
            sole = grade < strength ? slope : NULL;
        }
    }
    emit(work, end, sole, sole ? 1 : height);
}

/* A slope shows only between the greatest strength of those above it and its own. */
static void sweep_clipped_maximum(sweeper *work, double end)
{
    double points[2 * FDI_MAX_OUTCOMES], covered = 0;
    size_t count = 0;
    for (const fdi_slope *slope = work->first; slope < work->end; slope++) {
        if (work->strengths[slope->outcome] > covered) {
            count = add_clip_point(slope, covered, points, count);
            covered = work->strengths[slope->outcome];
            count = add_clip_point(slope, covered, points, count);
        }
    }
    fdi_sort_few(points, count);
    for (size_t i = 0; i <= count; i++)
        emit_highest_clipped(work, i < count ? points[i] : end);
}

typedef struct rivals {
    const fdi_slope *leader, *challenger;
    double ratio; /* of the challenger's strength to the leader's */
} rivals;

static double lead(const void *context, double x)
{
    const rivals *pair = context;
    return fdi_slope_grade(pair->leader, x) - pair->ratio * fdi_slope_grade(pair->challenger, x);
}

/* Who first overtakes the leader after `*x`, and where. One who is overtaken never returns. */
static const fdi_slope *next_leader(const sweeper *work, const fdi_slope *leader, double *x,
                                    double end)
{
    const fdi_slope *next = NULL;
    double from = *x, earliest = end;
    for (const fdi_slope *slope = work->first; slope < work->end; slope++) {
        rivals pair = {leader, slope,
                       work->strengths[slope->outcome] / work->strengths[leader->outcome]};
        double last = pair.ratio * slope->high > leader->low ? lead(&pair, earliest) : 0;
        if (last >= 0)
            continue;
        double first = lead(&pair, from);
        earliest = first <= 0 ? from
                              : fdi_find_root((fdi_real_function){lead, &pair}, 0, from, first,
                                              earliest, last);
        next = slope;
    }
    *x = earliest;
    return next;
}

static const fdi_slope *highest_scaled(const sweeper *work, double x)
{
    const fdi_slope *highest = work->first;
    double height = -1;
    for (const fdi_slope *slope = work->first; slope < work->end; slope++) {
        double strength = work->strengths[slope->outcome];
        double grade = strength > 0 && strength * slope->high > height
                           ? strength * fdi_slope_grade(slope, x)
                           : -1;
        if (grade > height) {
            height = grade;
            highest = slope;
        }
    }
    return highest;
}

static void sweep_scaled_maximum(sweeper *work, double end)
{
    double margin = FDI_CELL_MARGIN * (end - work->arc.a);
    double x = nextafter(work->arc.a + margin, end), last = fmax(x, nextafter(end - margin, x));
    const fdi_slope *leader = highest_scaled(work, x);
    for (size_t changes = 0; changes < FDI_MAX_OUTCOMES; changes++) {
        double from = x;
        const fdi_slope *next = next_leader(work, leader, &x, last);
        if (!next)
            break;
        if (x > from)
            emit(work, x, leader, work->strengths[leader->outcome]);
        leader = next;
    }
    emit(work, end, leader, work->strengths[leader->outcome]);
}

static void sweep_sum(sweeper *work, double end)
{
    const fdi_aggregate *set = work->arc.set;
    double points[FDI_MAX_FIRED];
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        const fdi_slope *slope = work->slopes[set->outcomes[i]];
        if (!slope)
            continue;
        bool is_clipped = set->implication == FDDE_TNORM_MINIMUM;
        work->arc.is_straight &= slope->kind == FDI_SLOPE_STRAIGHT;
        work->arc.noise += fdi_slope_noise(slope) * (is_clipped ? 1 : set->strengths[i]);
        if (is_clipped)
            count = add_clip_point(slope, set->strengths[i], points, count);
    }
    fdi_sort_few(points, count);
    for (size_t i = 0; i <= count; i++)
        emit(work, i < count ? points[i] : end, NULL, 1);
}

static void sweep_cell(sweeper *work, size_t cell)
{
    const fdi_aggregate *set = work->arc.set;
    const fdi_plan *plan = set->plan;
    if (plan->cells[cell].first == plan->cells[cell].end)
        return;
    work->first = plan->slopes + plan->cells[cell].first;
    work->end = plan->slopes + plan->cells[cell].end;
    bool is_empty = true;
    for (const fdi_slope *slope = work->first; slope < work->end; slope++) {
        work->slopes[slope->outcome] = slope;
        is_empty &= work->strengths[slope->outcome] * slope->high == 0;
    }
    work->arc.a = plan->borders[cell];
    work->arc.is_straight = set->aggregation != FDI_AGGREGATE_ALGEBRAIC_SUM;
    work->arc.noise = 0;
    if (!is_empty && set->aggregation != FDI_AGGREGATE_MAXIMUM)
        sweep_sum(work, plan->borders[cell + 1]);
    else if (!is_empty && set->implication == FDDE_TNORM_MINIMUM)
        sweep_clipped_maximum(work, plan->borders[cell + 1]);
    else if (!is_empty)
        sweep_scaled_maximum(work, plan->borders[cell + 1]);
    for (const fdi_slope *slope = work->first; slope < work->end; slope++)
        work->slopes[slope->outcome] = NULL;
}

void fdi_sweep(const fdi_aggregate *set, fdi_arc_fn visit, void *context)
{
    /* Only the parts of the tables that are in use are cleared. */
    sweeper work;
    work.arc = (fdi_arc){.set = set, .slopes = work.slopes};
    work.visit = visit;
    work.context = context;
    for (size_t i = 0; i < set->plan->outcome_count; i++) {
        work.slopes[i] = NULL;
        work.strengths[i] = 0;
    }
    for (size_t i = 0; i < set->count; i++)
        work.strengths[set->outcomes[i]] =
            fdi_larger(work.strengths[set->outcomes[i]], set->strengths[i]);
    for (size_t cell = 0; cell < set->plan->cell_count; cell++)
        sweep_cell(&work, cell);
}
