#include "fuzzy/measure/moments.h"

#include "base/memory.h"
#include "fuzzy/set.h"
#include "numeric/quadrature.h"

#include <math.h>

/* One use of the 5-point rule is exact for a straight piece; this many reach rounding on a bent
 * one. */
static const double PARTS_OF_BENT_PIECE = 16;

bool fdi_set_has_area(const fdde_set *set)
{
    const fdi_knot *knot = set->grades.knots, *last = knot + set->grades.count - 1;
    for (; knot < last && !set->is_discrete; knot++)
        if (!fdi_adjacent(knot->at, knot[1].at) &&
            fmax(knot->value[FDI_GRADE], knot[1].value[FDI_GRADE]) > 0)
            return true;
    return false;
}

static void add_weight(fdi_moments *sums, double weight, double t)
{
    sums->of[0] += weight;
    sums->of[1] += weight * t;
    sums->of[2] += weight * t * t;
}

static void add_piece(fdi_moments *sums, const fdi_piece *piece, double from, double to)
{
    double start = fmax(from, piece->from), width = fmin(to, piece->to) - start;
    double whole = piece->to - piece->from;
    if (!(width > 0) || fdi_adjacent(piece->from, piece->to))
        return;
    int parts = 1 + (piece->bend_count[FDI_GRADE] ? (int)(width / whole * PARTS_OF_BENT_PIECE) : 0);
    for (int part = 0; part < parts; part++)
        for (size_t i = 0; i < FDI_GAUSS_5.count; i++) {
            /* Offsets keep their digits where the piece is far from 0. */
            fdi_quadrature_node node = fdi_panel_node(&FDI_GAUSS_5, width / parts, part, i);
            fdi_piece_point place = {.distance = (start - piece->from + node.x) / whole};
            double grade = fmax(fdi_piece_value(piece, FDI_GRADE, place), 0);
            add_weight(sums, node.weight * grade, (start - from + node.x) / (to - from));
        }
}

fdi_moments fdi_set_integrate(const fdde_set *set, double from, double to)
{
    const fdi_curve *grades = &set->grades;
    fdi_moments sums = {{0}};
    for (size_t i = fdi_size_max(fdi_curve_find(grades, from), 1);
         i < grades->count && grades->knots[i - 1].at < to; i++) {
        fdi_piece piece = fdi_curve_piece(grades, i);
        add_piece(&sums, &piece, from, to);
    }
    return sums;
}

fdi_moments fdi_set_sum(const fdde_set *set, double from, double to)
{
    const fdi_knot *knots = set->grades.knots;
    fdi_moments sums = {{0}};
    for (size_t i = fdi_curve_find(&set->grades, from); i < set->grades.count && knots[i].at <= to;
         i++)
        if (knots[i].at >= from)
            add_weight(&sums, knots[i].value[FDI_GRADE],
                       to > from ? (knots[i].at - from) / (to - from) : 0);
    return sums;
}
