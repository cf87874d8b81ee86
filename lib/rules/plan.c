#include "rules/plan.h"

#include "base/memory.h"
#include "fuzzy/fit.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A tail ends here, far below the weakest rule that fires and well before it underflows. */
static const double FAINTEST_GRADE = 1e-250;

typedef struct planner {
    fdi_plan *plan;
    fdi_breaks borders; /* of the cells */
    fdi_breaks joints;  /* of one outcome */
} planner;

static fdi_slope slope_of(const fdi_plan *plan, size_t outcome, double a, double b)
{
    fdi_slope slope = fdi_slope_make(&plan->outcomes[outcome].membership, a, b, plan->origin,
                                     plan->high - plan->low);
    slope.outcome = (unsigned)outcome;
    return slope;
}

static fdde_status add_slope(fdi_plan *plan, fdi_slope slope)
{
    if (slope.high <= 2 * FAINTEST_GRADE)
        return FDDE_OK;
    if (plan->slope_count == FDI_MAX_SLOPES)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "the terms of an output cross so often that they make more than %d pieces",
                        FDI_MAX_SLOPES);
    FDI_TRY(fdi_reserve(&plan->slopes, &plan->slope_capacity, plan->slope_count + 1, sizeof slope));
    plan->slopes[plan->slope_count++] = slope;
    plan->has_curves |= slope.kind != FDI_SLOPE_STRAIGHT;
    return FDDE_OK;
}

static fdde_status add_points(const fdi_plan *plan, fdi_breaks *breaks, const double *points,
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

static fdde_status add_turns(const fdi_plan *plan, const fdi_membership *term, fdi_breaks *joints)
{
    double marks[FDI_MAX_MARKS], turns[FDI_MAX_TURNS];
    size_t mark_count = fdi_membership_marks(term, marks);
    fdi_sort_few(marks, mark_count);
    fdi_membership plain = *term;
    plain.is_negated = false;
    for (size_t i = 1, count = joints->count; i < count; i++)
        FDI_TRY(add_points(plan, joints, turns,
                           fdi_find_turns((fdi_real_function){log_grade, &plain}, 1,
                                          joints->items[i - 1], joints->items[i], marks, mark_count,
                                          turns)));
    fdi_breaks_sort(joints);
    return FDDE_OK;
}

static fdde_status add_tail_ends(const fdi_membership *term, fdi_breaks *joints)
{
    double level = log(FAINTEST_GRADE);
    for (size_t i = 1, count = joints->count; i < count; i++) {
        double a = joints->items[i - 1], b = joints->items[i];
        double first = log_grade(term, a), last = log_grade(term, b);
        if ((first < level) != (last < level))
            FDI_TRY(fdi_breaks_add(joints, fdi_find_root((fdi_real_function){log_grade, term},
                                                         level, a, first, b, last)));
    }
    fdi_breaks_sort(joints);
    return FDDE_OK;
}

static fdde_status plan_outcome(planner *work, size_t index)
{
    fdi_plan *plan = work->plan;
    fdi_outcome *outcome = &plan->outcomes[index];
    const fdi_membership *term = &outcome->membership;
    fdi_breaks *joints = &work->joints;
    double points[2 + FDI_MAX_JOINTS] = {plan->low, plan->high};
    joints->count = 0;
    FDI_TRY(add_points(plan, joints, points, 2 + fdi_membership_joints(term, points + 2)));
    fdi_breaks_sort(joints);
    if (!fdi_is_straight(term))
        FDI_TRY(add_turns(plan, term, joints));
    if (term->shape >= FDI_GAUSSMF && !term->is_negated)
        FDI_TRY(add_tail_ends(term, joints));

    outcome->slopes.first = (unsigned)plan->slope_count;
    for (size_t i = 1; i < joints->count; i++)
        FDI_TRY(add_slope(plan, slope_of(plan, index, joints->items[i - 1], joints->items[i])));
    outcome->slopes.end = (unsigned)plan->slope_count;
    for (size_t i = outcome->slopes.first; i < outcome->slopes.end; i++)
        outcome->mass = fdi_mass_add(outcome->mass, 1, plan->slopes[i].mass);
    return add_points(plan, &work->borders, joints->items, joints->count);
}

static double log_ratio(const void *context, double x)
{
    const fdi_slope *const *pair = context;
    double one = fdi_slope_grade(pair[0], x), other = fdi_slope_grade(pair[1], x);
    /* A ratio of rounding errors turns at random. */
    if (one <= 1e6 * fdi_slope_noise(pair[0]) || other <= 1e6 * fdi_slope_noise(pair[1]))
        return NAN;
    return log(one / other);
}

static double relative_difference(const void *context, double x)
{
    const fdi_slope *const *pair = context;
    double one = fdi_slope_grade(pair[0], x), other = fdi_slope_grade(pair[1], x);
    return one == other ? 0 : (one - other) / (one + other);
}

/* Two slopes may meet at an end, so their order is read just inside. */
static fdde_status add_crossing(planner *work, const fdi_slope *const *pair, double a, double b)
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

static fdde_status separate(planner *work, const fdi_slope *one, const fdi_slope *other)
{
    const fdi_slope *pair[] = {one, other};
    double a = fmax(one->a, other->a), b = fmin(one->b, other->b);
    if (a >= b)
        return FDDE_OK;
    double turns[FDI_MAX_TURNS], marks[2 * FDI_MAX_MARKS];
    size_t count = 0;
    if (one->kind != FDI_SLOPE_STRAIGHT || other->kind != FDI_SLOPE_STRAIGHT) {
        size_t mark_count = fdi_membership_marks(one->membership, marks);
        mark_count += fdi_membership_marks(other->membership, marks + mark_count);
        fdi_sort_few(marks, mark_count);
        count = fdi_find_turns((fdi_real_function){log_ratio, pair}, 100, a, b, marks, mark_count,
                               turns);
    }
    for (size_t i = 0; i <= count; i++)
        FDI_TRY(add_crossing(work, pair, i > 0 ? turns[i - 1] : a, i < count ? turns[i] : b));
    return add_points(work->plan, &work->borders, turns, count);
}

static double height_in_cell(const fdi_slope *slope)
{
    return slope->low + slope->high + fdi_slope_grade(slope, slope->a + (slope->b - slope->a) / 2);
}

static int highest_first(const void *one, const void *other)
{
    const fdi_slope *a = one, *b = other;
    double difference = height_in_cell(b) - height_in_cell(a);
    if (difference == 0)
        difference = (double)a->outcome - b->outcome;
    return (difference > 0) - (difference < 0);
}

static fdde_status fill_cell(fdi_plan *plan, unsigned cell)
{
    size_t first = plan->slope_count;
    for (size_t i = 0; i < plan->outcome_count; i++)
        if (plan->outcomes[i].is_planned)
            FDI_TRY(
                add_slope(plan, slope_of(plan, i, plan->borders[cell], plan->borders[cell + 1])));
    plan->cells[cell] = (fdi_run){(unsigned)first, (unsigned)plan->slope_count};
    if (plan->slope_count > first)
        qsort(plan->slopes + first, plan->slope_count - first, sizeof *plan->slopes, highest_first);
    for (size_t i = first; i < plan->slope_count; i++) {
        fdi_run *cells = &plan->outcomes[plan->slopes[i].outcome].cells;
        *cells = (fdi_run){cells->end > 0 ? cells->first : cell, cell + 1};
    }
    return FDDE_OK;
}

static fdde_status find_borders(planner *work)
{
    fdi_plan *plan = work->plan;
    for (size_t i = 0; i < plan->outcome_count; i++)
        if (plan->outcomes[i].is_planned)
            FDI_TRY(plan_outcome(work, i));
    for (size_t i = 0; i < plan->slope_count; i++)
        for (size_t k = 0; k < i; k++)
            FDI_TRY(separate(work, &plan->slopes[i], &plan->slopes[k]));
    fdi_breaks_sort(&work->borders);
    return FDDE_OK;
}

fdde_status fdi_plan_complete(fdi_plan *plan)
{
    plan->origin = fmin(fmax(0, plan->low), plan->high);
    plan->blur = 2 * DBL_EPSILON * (plan->high - plan->low);
    /* Even an empty run of slopes is reached by adding to the pointer, which must not be NULL. */
    FDI_TRY(fdi_reserve(&plan->slopes, &plan->slope_capacity, 1, sizeof *plan->slopes));
    planner work = {.plan = plan};
    fdde_status status = find_borders(&work);
    free(work.joints.items);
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

void fdi_plan_release(fdi_plan *plan)
{
    free(plan->outcomes);
    free(plan->borders);
    free(plan->cells);
    free(plan->slopes);
    free(plan->panels);
    *plan = (fdi_plan){0};
}
