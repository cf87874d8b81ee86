/*
 * Under a t-norm, a cut is the union of the boxes whose two levels give that t-norm. Each corner of
 * the box is followed along this contour by branch and bound, down to stretches without a knot.
 */
#include "fuzzy/joint/pairs.h"
#include "numeric/golden_section.h"

#include <math.h>

/* A place on the contour, along which the first level rises and the second falls. */
typedef struct contour_point {
    double levels[2], values[2];
} contour_point;

typedef struct contour {
    const fdi_pairing *pairing;
    double level, slack;
    size_t parts;
    int sides[2];
    double sign, least; /* of the operation times `sign` */
} contour;

typedef struct stretch {
    const contour *path;
    const contour_point *from, *to;
    fdi_piece pieces[2]; /* the first of each number */
    double log_ratio;    /* of the first level, under the product */
    bool is_eased;       /* the parameter slows at the ends, where a Gaussian is steep */
} stretch;

static contour_point point_at(const contour *path, double first, double second)
{
    contour_point at = {.levels = {first, second}};
    for (int i = 0; i < 2; i++)
        at.values[i] =
            fdi_curve_sample(&path->pairing->numbers[i]->cuts, at.levels[i]).value[path->sides[i]];
    return at;
}

static bool is_product(const contour *path)
{
    return path->pairing->joint.kind == FDDE_JOINT_PRODUCT;
}

static double along_stretch(const void *context, double t)
{
    const stretch *part = context;
    const contour *path = part->path;
    double share = part->is_eased ? t * t * (3 - 2 * t) : t, values[2];
    for (int i = 0; i < 2; i++) {
        double from = part->from->levels[i], to = part->to->levels[i];
        double level = is_product(path) ? (i == 0 ? to : from) *
                                              exp((i == 0 ? share - 1 : -share) * part->log_ratio)
                                        : (1 - share) * from + share * to;
        level = fdi_clamp(level, from, to);
        fdi_piece piece = part->pieces[i];
        const fdi_curve *cuts = &path->pairing->numbers[i]->cuts;
        if (level > piece.to)
            piece = fdi_curve_piece(cuts, fdi_curve_find(cuts, level));
        double value = fdi_piece_value(&piece, path->sides[i], fdi_piece_place(&piece, level));
        values[i] = fdi_clamp(value, part->from->values[i], part->to->values[i]);
    }
    return path->sign * path->pairing->operation(values[0], values[1]);
}

static void search_stretch(contour *path, const contour_point *from, const contour_point *to,
                           const size_t pieces[2])
{
    stretch part = {.path = path, .from = from, .to = to};
    bool is_curved = false;
    for (int i = 0; i < 2; i++) {
        part.pieces[i] = fdi_curve_piece(&path->pairing->numbers[i]->cuts, pieces[i]);
        part.is_eased |= part.pieces[i].by_depth;
        is_curved |= part.pieces[i].by_depth || part.pieces[i].bend_count[path->sides[i]] > 0;
    }
    if (is_product(path))
        part.log_ratio = log(to->levels[0]) - log(from->levels[0]);
    path->least =
        fmin(path->least, fdi_least((fdi_real_function){along_stretch, &part}, !is_curved));
}

static void visit(contour *path, const contour_point *at)
{
    path->least =
        fmin(path->least, path->sign * path->pairing->operation(at->values[0], at->values[1]));
}

static double bound_between(const contour *path, const contour_point *from, const contour_point *to)
{
    fdi_box box = {.cuts = {{from->values[0], to->values[0]}, {from->values[1], to->values[1]}}};
    double range[FDI_SIDES];
    fdi_box_range(&box, path->pairing->operation, range);
    return path->sign > 0 ? range[FDI_LOW] : -range[FDI_HIGH];
}

/* The number of knots strictly between two levels. `first` is the first knot above the lower. */
static size_t count_knots(const fdi_curve *curve, double lower, double upper, size_t *first)
{
    size_t end = fdi_curve_find(curve, upper);
    *first = fdi_curve_find(curve, lower);
    *first += curve->knots[*first].at <= lower && *first + 1 < curve->count;
    return end > *first ? end - *first : 0;
}

/* Each call halves one number's knots, so the depth is at most twice the logarithm of the limit. */
static void search_between(contour *path, const contour_point *from, const contour_point *to,
                           size_t parts)
{
    if (bound_between(path, from, to) >= path->least - path->slack)
        return;
    const fdi_curve *curves[] = {&path->pairing->numbers[0]->cuts,
                                 &path->pairing->numbers[1]->cuts};
    size_t firsts[2];
    size_t counts[] = {count_knots(curves[0], from->levels[0], to->levels[0], &firsts[0]),
                       count_knots(curves[1], to->levels[1], from->levels[1], &firsts[1])};
    int own = counts[1] > counts[0], other = 1 - own;
    if (counts[own] == 0 || parts < 2) {
        search_stretch(path, from, to, firsts);
        return;
    }
    double levels[2];
    levels[own] = curves[own]->knots[firsts[own] + counts[own] / 2].at;
    levels[other] =
        fdi_clamp(is_product(path) ? path->level / levels[own] : path->level + (1 - levels[own]),
                  from->levels[other], to->levels[other]);
    contour_point middle = point_at(path, levels[0], levels[1]);
    visit(path, &middle);
    bool is_first_better = bound_between(path, from, &middle) < bound_between(path, &middle, to);
    search_between(path, is_first_better ? from : &middle, is_first_better ? &middle : to,
                   parts / 2);
    search_between(path, is_first_better ? &middle : from, is_first_better ? to : &middle,
                   parts / 2);
}

static double least_on(contour path)
{
    contour_point ends[4][2];
    for (int pass = 0; pass < 2; pass++)
        for (int corner = 0; corner < 4; corner++) {
            path.sides[0] = corner / 2;
            path.sides[1] = corner % 2;
            if (pass == 1) {
                search_between(&path, &ends[corner][0], &ends[corner][1], path.parts);
                continue;
            }
            ends[corner][0] = point_at(&path, path.level, 1);
            ends[corner][1] = point_at(&path, 1, path.level);
            visit(&path, &ends[corner][0]);
            visit(&path, &ends[corner][1]);
        }
    return path.least;
}

void fdi_pairing_tnorm_cut(const fdi_pairing *pairing, double level, double slack, size_t parts,
                           double cut[FDI_SIDES])
{
    contour path = {pairing, level, slack, parts, .least = INFINITY};
    if (level == 0 && is_product(&path)) {
        fdi_box supports = fdi_pairing_box(pairing, 0, NULL);
        fdi_box_range(&supports, pairing->operation, cut);
        return;
    }
    for (int side = 0; side < FDI_SIDES; side++) {
        path.sign = side == FDI_LOW ? 1 : -1;
        cut[side] = path.sign * least_on(path);
    }
}
