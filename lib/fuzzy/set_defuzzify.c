#include "base/memory.h"
#include "fuzzy/cuts.h"
#include "fuzzy/defuzzify.h"
#include "fuzzy/measure/moments.h"
#include "fuzzy/set.h"

#include <float.h>
#include <math.h>

/* Grades this close, against the height, differ by rounding alone; and so do areas. */
static const double TIE = 1e-13;

typedef struct view {
    const fdi_curve *curve;
    const fdi_knot *top;
    double height;
    bool has_area; /* otherwise the knots are weighed as points */
} view;

static double grade_of(const view *set, size_t knot)
{
    return set->curve->knots[knot].value[FDI_GRADE] / set->height;
}

static double point_of(const view *set, size_t knot)
{
    return set->curve->knots[knot].at;
}

static double area_up_to(const fdi_piece *piece, int side, double t, double height)
{
    return piece->start[side] / height * (piece->to - piece->from) * t +
           fdi_piece_integrate(piece, side, t, height).plain;
}

typedef struct mass {
    double weight, centre; /* the centre is measured from the top */
} mass;

/* Of a knot, or of the piece that ends at it. A jump has none. */
static mass mass_of(const view *set, size_t knot)
{
    if (!set->has_area)
        return (mass){grade_of(set, knot), point_of(set, knot) - set->top->at};
    if (knot == 0 || fdi_adjacent(point_of(set, knot - 1), point_of(set, knot)))
        return (mass){0};
    fdi_piece piece = fdi_curve_piece(set->curve, knot);
    double width = piece.to - piece.from, box = grade_of(set, knot - 1) * width;
    fdi_rise_sums rise = fdi_piece_integrate(&piece, FDI_GRADE, 1, set->height);
    double area = box + rise.plain;
    if (!(area > 0))
        return (mass){0};
    return (mass){area, piece.from - set->top->at + width * ((box / 2 + rise.times_t) / area)};
}

/* A running mean, since a moment could overflow. */
static void add_mass(mass *total, mass part)
{
    total->weight += part.weight;
    if (part.weight > 0)
        total->centre += (part.centre - total->centre) * (part.weight / total->weight);
}

static mass total_mass(const view *set)
{
    mass total = {0};
    for (size_t i = 0; i < set->curve->count; i++)
        add_mass(&total, mass_of(set, i));
    return total;
}

/* The middle of the gap that follows a knot, for a tie. */
static double middle_of_gap(const view *set, size_t knot)
{
    size_t next = knot + 1;
    while (next < set->curve->count && mass_of(set, next).weight == 0)
        next++;
    double resumes = point_of(set, fdi_size_min(next - set->has_area, set->curve->count - 1));
    return point_of(set, knot) + (resumes - point_of(set, knot)) / 2;
}

static double bisector(const view *set)
{
    double whole = total_mass(set).weight, left = whole / 2;
    size_t knot = 0;
    for (; knot + 1 < set->curve->count; knot++) {
        double weight = mass_of(set, knot).weight;
        if (fabs(weight - left) <= TIE * whole)
            return middle_of_gap(set, knot);
        if (weight > left)
            break;
        left -= weight;
    }
    if (!set->has_area)
        return point_of(set, knot);
    fdi_piece piece = fdi_curve_piece(set->curve, knot);
    return fdi_piece_argument(&piece,
                              fdi_piece_sweep(&piece, FDI_GRADE, left, set->height, area_up_to));
}

static bool is_top(const view *set, size_t knot)
{
    return grade_of(set, knot) >= 1 - TIE;
}

/* Plateaus count by their length; single peaks count only if there is no plateau. */
static double of_maximum(const view *set, fdde_defuzzifier method)
{
    mass plateaus = {0}, peaks = {0};
    double largest = 0, area = total_mass(set).weight;
    for (size_t first = 0, last = 0; first < set->curve->count; first = ++last) {
        if (!is_top(set, first))
            continue;
        double low = point_of(set, first);
        if (method == FDDE_DEFUZZIFIER_SMALLEST_OF_MAXIMUM)
            return low;
        while (set->has_area && last + 1 < set->curve->count && is_top(set, last + 1))
            last++;
        largest = point_of(set, last);
        double length = largest - low, centre = low - set->top->at + length / 2;
        add_mass(&peaks, (mass){1, centre});
        if (length > 8 * DBL_EPSILON * fabs(low) + TIE * area)
            add_mass(&plateaus, (mass){length, centre});
    }
    if (method == FDDE_DEFUZZIFIER_LARGEST_OF_MAXIMUM)
        return largest;
    return set->top->at + (plateaus.weight > 0 ? plateaus : peaks).centre;
}

/* The area over a piece under the highest grade met so far, `record`, on the way to the top. */
static double area_under_record(const view *set, size_t knot, bool rightwards, double *record)
{
    fdi_piece piece = fdi_curve_piece(set->curve, knot);
    double width = piece.to - piece.from, before = *record;
    double reached = rightwards ? piece.end[FDI_GRADE] : piece.start[FDI_GRADE];
    *record = fmax(before, reached);
    if (!set->has_area || reached <= before)
        return width * (before / set->height);
    double t = fdi_piece_share(fdi_piece_solve(&piece, FDI_GRADE, before));
    double head = area_up_to(&piece, FDI_GRADE, t, set->height),
           flat = before / set->height * width;
    if (rightwards)
        return flat * t + area_up_to(&piece, FDI_GRADE, 1, set->height) - head;
    return head + flat * (1 - t);
}

/* How far the mean end of the cuts, over the levels up to the height, lies from the top. */
static double expected_reach(const view *set, int side)
{
    size_t top = (size_t)(set->top - set->curve->knots), last = set->curve->count - 1;
    double record = set->curve->knots[side == FDI_LOW ? 0 : last].value[FDI_GRADE], reach = 0;
    for (size_t i = 1; side == FDI_LOW && i <= top; i++)
        reach -= area_under_record(set, i, true, &record);
    for (size_t i = last; side == FDI_HIGH && i > top; i--)
        reach += area_under_record(set, i, false, &record);
    return reach;
}

static double defuzzify(const view *set, fdde_defuzzifier method)
{
    double origin = set->top->at;
    switch (method) {
    case FDDE_DEFUZZIFIER_CENTROID: return origin + total_mass(set).centre;
    case FDDE_DEFUZZIFIER_BISECTOR: return bisector(set);
    case FDDE_DEFUZZIFIER_EXPECTED_LOW: return origin + expected_reach(set, FDI_LOW);
    case FDDE_DEFUZZIFIER_EXPECTED_HIGH: return origin + expected_reach(set, FDI_HIGH);
    case FDDE_DEFUZZIFIER_EXPECTED_VALUE:
        return origin + (expected_reach(set, FDI_LOW) + expected_reach(set, FDI_HIGH)) / 2;
    default: return of_maximum(set, method);
    }
}

fdde_status fdde_set_defuzzify(const fdde_set *set, fdde_defuzzifier method, double *value)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(set);
    FDI_REQUIRE(value);
    FDI_TRY(fdi_check_defuzzifier(method));
    const fdi_knot *top = fdi_set_top(set);
    if (top->value[FDI_GRADE] == 0)
        return FDI_FAIL(FDDE_ERROR_DOMAIN, "the set is empty, so it cannot be defuzzified");
    *value =
        defuzzify(&(view){&set->grades, top, top->value[FDI_GRADE], fdi_set_has_area(set)}, method);
    return FDDE_OK;
}
