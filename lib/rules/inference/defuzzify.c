/* Exact defuzzification of an aggregated set, for every choice of methods. */
#include "numeric/golden_section.h"
#include "numeric/roots.h"
#include "rules/inference/sweep.h"

#include <math.h>

/* Grades or areas that differ by less than this share are equal but for rounding. */
static const double ROUNDING = 1e-14;

/* A smooth peak is level to rounding over about this share of the range, yet is one point. */
static const double PEAK_WIDTH = 1e-7;

static void add_mass(const fdi_arc *arc, void *context)
{
    fdi_mass *sum = context;
    *sum = fdi_mass_add(*sum, 1, fdi_arc_mass(arc, arc->b));
}

/* The first and the last point with half the area to their left. A gap may lie between them. */
typedef struct halving {
    double missing, slack;
    double first, last;
} halving;

static double area_up_to(const void *arc, double x)
{
    return fdi_arc_mass(arc, x).area;
}

static void seek_half(const fdi_arc *arc, void *context)
{
    halving *search = context;
    double before = search->missing, slack = search->slack;
    if (before < -slack)
        return;
    double area = area_up_to(arc, arc->b);
    search->missing -= area;
    if (before > slack && search->missing < -slack)
        search->first = search->last =
            fdi_find_root((fdi_real_function){area_up_to, arc}, before, arc->a, 0, arc->b, area);
    else if (before > slack)
        search->first = arc->b;
    else
        search->last = arc->a;
}

static double bisector(const fdi_aggregate *set, double area)
{
    halving search = {.missing = area / 2, .slack = ROUNDING * area};
    fdi_sweep(set, seek_half, &search);
    return search.first + (search.last - search.first) / 2;
}

/* Where the set is highest so far: plateaus, and single points. */
typedef struct maxima {
    double height, first, last;
    fdi_mass plateaus, points;
    double latest_point;
    const fdi_aggregate *set;
    size_t next_border;
} maxima;

static void add_top(maxima *top, double a, double b, double grade)
{
    const fdi_output_plan *plan = top->set->plan;
    if (grade <= 0 || grade < top->height * (1 - ROUNDING))
        return;
    if (grade > top->height * (1 + ROUNDING))
        *top = (maxima){grade, a, b, {0, 0}, {0, 0}, -INFINITY, top->set, top->next_border};
    top->last = b;
    double resolution = PEAK_WIDTH * (plan->high - plan->low);
    if (b - a > resolution) {
        top->plateaus =
            fdi_mass_add(top->plateaus, 1, fdi_trapezium_mass(a, 1, b, 1, plan->origin));
    } else if (a - top->latest_point > resolution) {
        top->points = fdi_mass_add(top->points, 1, (fdi_mass){1, a - plan->origin});
        top->latest_point = a;
    }
}

/* Singletons and the tops of jumps lie on the borders of cells, where arcs see only limits. */
static void pass_borders(maxima *top, double end)
{
    const fdi_output_plan *plan = top->set->plan;
    while (top->next_border <= plan->cell_count && plan->borders[top->next_border] <= end) {
        double x = plan->borders[top->next_border++];
        add_top(top, x, x, fdi_aggregate_grade(top->set, x));
    }
}

static bool is_level(const fdi_arc *arc, double middle)
{
    double margin = PEAK_WIDTH * (arc->b - arc->a);
    return fabs(fdi_arc_grade(arc, arc->a + margin) - middle) <= ROUNDING * middle &&
           fabs(fdi_arc_grade(arc, arc->b - margin) - middle) <= ROUNDING * middle;
}

/* An end of an arc is rounded, so on a steep side its grade may overshoot a clip beside it. */
static void add_arc_point(maxima *top, const fdi_arc *arc, double x)
{
    add_top(top, x, x, fmin(fdi_arc_grade(arc, x), fdi_aggregate_grade(arc->set, x)));
}

static void seek_top(const fdi_arc *arc, void *context)
{
    maxima *top = context;
    pass_borders(top, arc->a);
    double middle = fdi_arc_grade(arc, arc->a + (arc->b - arc->a) / 2);
    const fdi_output_plan *plan = arc->set->plan;
    if (arc->b - arc->a > PEAK_WIDTH * (plan->high - plan->low) && is_level(arc, middle)) {
        add_top(top, arc->a, arc->b, middle);
        return;
    }
    add_arc_point(top, arc, arc->a);
    if (!arc->is_straight) {
        double turns[FDI_MAX_TURNS];
        size_t count = fdi_find_turns((fdi_real_function){fdi_arc_grade, arc}, 0, arc->a, arc->b,
                                      NULL, 0, turns);
        for (size_t i = 0; i < count; i++)
            add_arc_point(top, arc, turns[i]);
    }
    add_arc_point(top, arc, arc->b);
}

static double of_maximum(const fdi_aggregate *set, fdde_defuzzifier method)
{
    maxima top = {.set = set};
    fdi_sweep(set, seek_top, &top);
    pass_borders(&top, INFINITY);
    if (top.height == 0)
        return NAN;
    if (method != FDDE_DEFUZZIFIER_MEAN_OF_MAXIMUM)
        return method == FDDE_DEFUZZIFIER_SMALLEST_OF_MAXIMUM ? top.first : top.last;
    fdi_mass mass = top.plateaus.area > 0 ? top.plateaus : top.points;
    return set->plan->origin + mass.moment / mass.area;
}

double fdi_aggregate_defuzzify(const fdi_aggregate *set, fdde_defuzzifier method)
{
    if (method != FDDE_DEFUZZIFIER_CENTROID && method != FDDE_DEFUZZIFIER_BISECTOR)
        return of_maximum(set, method);
    const fdi_output_plan *plan = set->plan;
    fdi_mass mass = {0, 0};
    fdi_sweep(set, add_mass, &mass);
    if (mass.area == 0)
        return fdi_aggregate_defuzzify_points(set, method, plan->borders, plan->cell_count + 1);
    return method == FDDE_DEFUZZIFIER_CENTROID ? fdi_plan_centroid(plan, mass)
                                               : bisector(set, mass.area);
}
