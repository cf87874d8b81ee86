#include "rules/inference/plan.h"

#include "base/memory.h"
#include "fuzzy/fit.h"
#include "numeric/golden_section.h"
#include "numeric/roots.h"
#include "numeric/sort.h"
#include "rules/inference/norms.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A tail ends here, far below the weakest rule that fires and well before it underflows. */
static const double FAINTEST_GRADE = 1e-250;

typedef struct output_planner {
    fdi_output_plan *plan;
    fdi_breaks borders; /* of the cells */
    fdi_breaks knots;   /* of one consequent */
} output_planner;

static fdi_term_side side_of(const fdi_output_plan *plan, size_t consequent, double a, double b)
{
    fdi_term_side side = fdi_term_side_make(&plan->consequents[consequent].membership, a, b,
                                            plan->origin, plan->high - plan->low);
    side.consequent = (unsigned)consequent;
    return side;
}

static fdde_status add_side(fdi_output_plan *plan, fdi_term_side side)
{
    if (side.high <= 2 * FAINTEST_GRADE)
        return FDDE_OK;
    if (plan->side_count == FDI_MAX_TERM_SIDES)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "the terms of an output cross so often that they make more than %d pieces",
                        FDI_MAX_TERM_SIDES);
    FDI_TRY(fdi_reserve(&plan->sides, &plan->side_capacity, plan->side_count + 1, sizeof side));
    plan->sides[plan->side_count++] = side;
    plan->has_curves |= side.kind != FDI_TERM_SIDE_STRAIGHT;
    return FDDE_OK;
}

static fdde_status add_points(const fdi_output_plan *plan, fdi_breaks *breaks, const double *points,
                              size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (points[i] >= plan->low && points[i] <= plan->high)
            FDI_TRY(fdi_breaks_add(breaks, points[i]));
    return FDDE_OK;
}

static double log_grade(const void *membership, double x)
{
    return log(fmax(fdi_membership_grade(membership, x), DBL_MIN));
}

static fdde_status add_turns(const fdi_output_plan *plan, const fdi_membership *term,
                             fdi_breaks *knots)
{
    double marks[FDI_MAX_MARKS], turns[FDI_MAX_TURNS];
    size_t mark_count = fdi_membership_marks(term, marks);
    fdi_sort_few(marks, mark_count);
    fdi_membership plain = *term;
    plain.is_negated = false;
    for (size_t i = 1, count = knots->count; i < count; i++)
        FDI_TRY(add_points(plan, knots, turns,
                           fdi_find_turns((fdi_real_function){log_grade, &plain}, 1,
                                          knots->items[i - 1], knots->items[i], marks, mark_count,
                                          turns)));
    fdi_breaks_sort(knots);
    return FDDE_OK;
}

static fdde_status add_tail_ends(const fdi_membership *term, fdi_breaks *knots)
{
    double level = log(FAINTEST_GRADE);
    for (size_t i = 1, count = knots->count; i < count; i++) {
        double a = knots->items[i - 1], b = knots->items[i];
        double first = log_grade(term, a), last = log_grade(term, b);
        if ((first < level) != (last < level))
            FDI_TRY(fdi_breaks_add(knots, fdi_find_root((fdi_real_function){log_grade, term}, level,
                                                        a, first, b, last)));
    }
    fdi_breaks_sort(knots);
    return FDDE_OK;
}

static fdde_status plan_consequent(output_planner *work, size_t index)
{
    fdi_output_plan *plan = work->plan;
    fdi_consequent *consequent = &plan->consequents[index];
    const fdi_membership *term = &consequent->membership;
    fdi_breaks *knots = &work->knots;
    double points[2 + FDI_MAX_TERM_KNOTS] = {plan->low, plan->high};
    knots->count = 0;
    FDI_TRY(add_points(plan, knots, points, 2 + fdi_membership_knots(term, points + 2)));
    fdi_breaks_sort(knots);
    if (!fdi_is_straight(term))
        FDI_TRY(add_turns(plan, term, knots));
    if (term->shape >= FDI_GAUSSMF && !term->is_negated)
        FDI_TRY(add_tail_ends(term, knots));

    consequent->sides.first = (unsigned)plan->side_count;
    for (size_t i = 1; i < knots->count; i++)
        FDI_TRY(add_side(plan, side_of(plan, index, knots->items[i - 1], knots->items[i])));
    consequent->sides.end = (unsigned)plan->side_count;
    for (size_t i = consequent->sides.first; i < consequent->sides.end; i++)
        consequent->mass = fdi_mass_add(consequent->mass, 1, plan->sides[i].mass);
    return add_points(plan, &work->borders, knots->items, knots->count);
}

static double log_ratio(const void *context, double x)
{
    const fdi_term_side *const *pair = context;
    double one = fdi_term_side_grade(pair[0], x), other = fdi_term_side_grade(pair[1], x);
    /* A ratio of rounding errors turns at random. */
    if (one <= 1e6 * fdi_term_side_noise(pair[0]) || other <= 1e6 * fdi_term_side_noise(pair[1]))
        return NAN;
    return log(one / other);
}

static double log_einstein_ratio(const void *context, double x)
{
    const fdi_term_side *const *pair = context;
    return log_ratio(pair, x) +
           log((2 - fdi_term_side_grade(pair[1], x)) / (2 - fdi_term_side_grade(pair[0], x)));
}

static double relative_difference(const void *context, double x)
{
    const fdi_term_side *const *pair = context;
    double one = fdi_term_side_grade(pair[0], x), other = fdi_term_side_grade(pair[1], x);
    return one == other ? 0 : (one - other) / (one + other);
}

/* Two sides may meet at an end, so their order is read just inside. */
static fdde_status add_crossing(output_planner *work, const fdi_term_side *const *pair, double a,
                                double b)
{
    double margin = FDI_CELL_MARGIN * (b - a);
    a = nextafter(a + margin, b);
    b = nextafter(b - margin, a);
    double first = relative_difference(pair, a), last = relative_difference(pair, b);
    if (a >= b || first * last >= 0 || fmax(fabs(first), fabs(last)) < 8 * DBL_EPSILON)
        return FDDE_OK;
    return fdi_breaks_add(
        &work->borders,
        fdi_find_root((fdi_real_function){relative_difference, pair}, 0, a, first, b, last));
}

static size_t find_turns_of(fdi_real_function ratio, double a, double b, double *turns)
{
    const fdi_term_side *const *pair = ratio.context;
    double marks[2 * FDI_MAX_MARKS];
    size_t mark_count = fdi_membership_marks(pair[0]->membership, marks);
    mark_count += fdi_membership_marks(pair[1]->membership, marks + mark_count);
    fdi_sort_few(marks, mark_count);
    return fdi_find_turns(ratio, 100, a, b, marks, mark_count, turns);
}

static fdde_status separate(output_planner *work, const fdi_term_side *one,
                            const fdi_term_side *other)
{
    const fdi_term_side *pair[] = {one, other};
    double a = fmax(one->a, other->a), b = fmin(one->b, other->b);
    if (a >= b)
        return FDDE_OK;
    double turns[FDI_MAX_TURNS];
    if (work->plan->suits_einstein)
        FDI_TRY(
            add_points(work->plan, &work->borders, turns,
                       find_turns_of((fdi_real_function){log_einstein_ratio, pair}, a, b, turns)));
    size_t count = 0;
    if (one->kind != FDI_TERM_SIDE_STRAIGHT || other->kind != FDI_TERM_SIDE_STRAIGHT)
        count = find_turns_of((fdi_real_function){log_ratio, pair}, a, b, turns);
    for (size_t i = 0; i <= count; i++)
        FDI_TRY(add_crossing(work, pair, i > 0 ? turns[i - 1] : a, i < count ? turns[i] : b));
    return add_points(work->plan, &work->borders, turns, count);
}

static double height_in_cell(const fdi_term_side *side)
{
    return side->low + side->high + fdi_term_side_grade(side, side->a + (side->b - side->a) / 2);
}

static int highest_first(const void *one, const void *other)
{
    const fdi_term_side *a = one, *b = other;
    double difference = height_in_cell(b) - height_in_cell(a);
    if (difference == 0)
        difference = (double)a->consequent - b->consequent;
    return (difference > 0) - (difference < 0);
}

static fdde_status fill_cell(fdi_output_plan *plan, unsigned cell)
{
    size_t first = plan->side_count;
    for (size_t i = 0; i < plan->consequent_count; i++)
        if (plan->consequents[i].is_planned)
            FDI_TRY(add_side(plan, side_of(plan, i, plan->borders[cell], plan->borders[cell + 1])));
    plan->cells[cell] = (fdi_index_range){(unsigned)first, (unsigned)plan->side_count};
    if (plan->side_count > first)
        qsort(plan->sides + first, plan->side_count - first, sizeof *plan->sides, highest_first);
    for (size_t i = first; i < plan->side_count; i++) {
        fdi_index_range *cells = &plan->consequents[plan->sides[i].consequent].cells;
        *cells = (fdi_index_range){cells->end > 0 ? cells->first : cell, cell + 1};
    }
    return FDDE_OK;
}

static fdde_status find_borders(output_planner *work)
{
    fdi_output_plan *plan = work->plan;
    for (size_t i = 0; i < plan->consequent_count; i++)
        if (plan->consequents[i].is_planned)
            FDI_TRY(plan_consequent(work, i));
    for (size_t i = 0; i < plan->side_count; i++)
        for (size_t k = 0; k < i; k++)
            FDI_TRY(separate(work, &plan->sides[i], &plan->sides[k]));
    fdi_breaks_sort(&work->borders);
    return FDDE_OK;
}

fdde_status fdi_plan_complete(fdi_output_plan *plan)
{
    plan->origin = fmin(fmax(0, plan->low), plan->high);
    plan->rounding = 2 * DBL_EPSILON * (plan->high - plan->low);
    /* Even an empty run of sides is reached by adding to the pointer, which must not be NULL. */
    FDI_TRY(fdi_reserve(&plan->sides, &plan->side_capacity, 1, sizeof *plan->sides));
    output_planner work = {.plan = plan};
    fdde_status status = find_borders(&work);
    free(work.knots.items);
    plan->borders = work.borders.items;
    FDI_TRY(status);
    plan->cell_count = work.borders.count - 1;
    plan->cells = fdi_allocate(plan->cell_count, sizeof *plan->cells);
    if (!plan->cells)
        return FDDE_ERROR_MEMORY;
    for (unsigned cell = 0; cell < plan->cell_count; cell++)
        FDI_TRY(fill_cell(plan, cell));
    return fdi_panels_new(plan, &plan->panels);
}

void fdi_plan_release(fdi_output_plan *plan)
{
    free(plan->consequents);
    free(plan->borders);
    free(plan->cells);
    free(plan->sides);
    free(plan->panels);
    *plan = (fdi_output_plan){0};
}
