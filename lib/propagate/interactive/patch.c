#include "propagate/interactive/patch.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>

/* At this depth, half of it in each number leaves both at level 0. */
static const double DEEPEST = 40;

static double part_way(const double span[2], double share)
{
    return fdi_clamp((1 - share) * span[0] + share * span[1], span[0], span[1]);
}

static fdde_status add_shares(fdi_patch *patch, size_t count)
{
    for (size_t i = 0; i < count; i++)
        FDI_TRY(fdde_number_interval(0, 1, &patch->axes[patch->axis_count++]));
    return FDDE_OK;
}

static double width_of(const double cut[FDI_SIDES])
{
    return cut[FDI_HIGH] - cut[FDI_LOW];
}

/*
 * The first axis under J_gamma is a distance from the middle of the core down one side. It grows
 * with the level and with both cuts, and so resolves flat, vertical and Gaussian stretches alike.
 */
static double distance_to(const fdi_patch *patch, const fdi_box *supports, double level)
{
    int own = patch->own;
    fdi_box box = fdi_pairing_box(&patch->pairing, level, NULL);
    double growth =
        width_of(box.cuts[1 - own]) - width_of(fdi_number_core(patch->pairing.numbers[1 - own]));
    return 1 - level +
           fabs(box.offsets[own][patch->side]) / fmax(width_of(supports->cuts[own]), DBL_MIN) +
           growth / fmax(width_of(supports->cuts[1 - own]), DBL_MIN);
}

static fdde_status lay_path(const fdi_patch *patch, fdi_curve *path)
{
    FDI_AUTO(fdi_breaks) levels = {0};
    const fdde_number *const *numbers = patch->pairing.numbers;
    FDI_TRY(fdi_breaks_add_both(&levels, &numbers[0]->cuts, &numbers[1]->cuts));
    fdi_box supports = fdi_pairing_box(&patch->pairing, 0, NULL);
    double distance = INFINITY;
    for (size_t i = 0; i < levels.count; i++) {
        double level = levels.items[i];
        distance = fmin(distance, distance_to(patch, &supports, level));
        FDI_TRY(fdi_curve_add_knot(path, level, 0, distance));
        path->knots[i].by_depth = fdi_curve_piece_at(&numbers[0]->cuts, level).by_depth ||
                                  fdi_curve_piece_at(&numbers[1]->cuts, level).by_depth;
    }
    return FDDE_OK;
}

static fdde_status open_path(fdi_patch *patch)
{
    fdi_curve path = {0};
    return fdi_number_adopt(lay_path(patch, &path), &path, &patch->axes[patch->axis_count++]);
}

/* A level is too coarse to place a point on a flat stretch or at the top of a Gaussian. */
static fdi_piece_point place_within(const fdi_piece *piece, const fdi_piece *stretch,
                                    fdi_piece_point place)
{
    if (piece->by_depth != stretch->by_depth && !fdi_adjacent(piece->from, piece->to))
        return fdi_piece_place(piece, fdi_piece_argument_at(stretch, place));
    double span[] = {fdi_piece_share(fdi_piece_place(piece, stretch->from)),
                     fdi_piece_share(fdi_piece_place(piece, stretch->to))};
    double share = part_way(span, fdi_piece_share(place));
    return (fdi_piece_point){fmin(share, 1 - share), share > 0.5};
}

/* The end of a cut at a distance along the path, and its level. */
static double follow_path(const fdi_patch *patch, double distance, double *level)
{
    const fdde_number *number = patch->pairing.numbers[patch->own];
    const fdi_curve *cuts = &patch->axes[0]->cuts;
    double in_core = fdi_number_core(patch->axes[0])[FDI_HIGH];
    if (distance <= in_core) {
        double half[] = {patch->pairing.centres[patch->own], fdi_number_core(number)[patch->side]};
        *level = 1;
        return part_way(half, in_core > 0 ? distance / in_core : 0);
    }
    size_t inner = fdi_curve_find_inside(cuts, FDI_HIGH, distance);
    fdi_piece stretch = fdi_curve_piece(cuts, inner),
              piece = fdi_curve_piece_at(&number->cuts, stretch.to);
    fdi_piece_point place =
        fdi_piece_solve(&stretch, FDI_HIGH, fmin(distance, stretch.start[FDI_HIGH]));
    *level = fdi_adjacent(stretch.from, stretch.to) ? stretch.from
                                                    : fdi_piece_argument_at(&stretch, place);
    place = place_within(&piece, &stretch, place);
    return fdi_clamp(fdi_piece_value(&piece, patch->side, place), piece.start[patch->side],
                     piece.end[patch->side]);
}

static void place_under_gamma(const fdi_patch *patch, const double *point, double pair[2])
{
    int own = patch->own;
    double level = 1, partners[FDI_SIDES];
    pair[own] = follow_path(patch, point[0], &level);
    fdi_side_values cut = fdi_curve_sample(&patch->pairing.numbers[1 - own]->cuts, level);
    fdi_pairing_partners(&patch->pairing, own, pair[own] - patch->pairing.centres[own], cut.value,
                         partners);
    pair[1 - own] = part_way(partners, patch->axis_count > 1 ? point[1] : 0);
}

/* The first axis under a t-norm says how far the level is below 1, in terms that add up. */
static fdde_status open_shortfall(fdi_patch *patch)
{
    fdde_number **axis = &patch->axes[patch->axis_count++];
    if (patch->pairing.joint.kind == FDDE_JOINT_LUKASIEWICZ)
        return fdde_number_triangular(0, 0, 1, axis);
    fdi_knot knots[] = {{.at = 0, .value = {0, DEEPEST}},
                        {.at = DBL_MIN, .value = {0, fdi_depth_of(DBL_MIN)}},
                        {.at = 1, .by_depth = true}};
    double no_bends = 0;
    return fdde_number_copy(
        &(fdde_number){.cuts = {.knots = knots, .count = FDI_COUNT(knots), .bends = &no_bends}},
        axis);
}

static bool has_round_top(const fdde_number *number)
{
    return number->cuts.knots[number->cuts.count - 1].by_depth;
}

/* The second axis splits the shortfall between the numbers, and the others run across their cuts.
 */
static void place_under_tnorm(const fdi_patch *patch, const double *point, double pair[2])
{
    const fdde_number *const *numbers = patch->pairing.numbers;
    double shortfall = point[0], split = point[1];
    if (has_round_top(numbers[0]) || has_round_top(numbers[1]))
        split = split * split * (3 - 2 * split);
    for (int i = 0; i < 2; i++) {
        double share = fdi_clamp(i == 0 ? split : 1 - split, 0, 1);
        double level = patch->pairing.joint.kind == FDDE_JOINT_PRODUCT
                           ? exp(-shortfall * shortfall * share)
                           : 1 - shortfall * share;
        fdi_side_values cut = fdi_curve_sample(&numbers[i]->cuts, level);
        pair[i] = part_way(cut.value, point[2 + i]);
    }
}

size_t fdi_patch_count(const fdde_joint *joint)
{
    return fdi_joint_is_tnorm(joint) ? 1 : 2 * FDI_SIDES;
}

fdde_status fdi_patch_open(fdi_patch *patch, const fdde_joint *joint, const fdde_number *a,
                           const fdde_number *b, size_t index)
{
    *patch = (fdi_patch){.pairing = fdi_pairing_of(joint, a, b, NULL),
                         .own = (int)index / FDI_SIDES,
                         .side = (int)index % FDI_SIDES};
    bool is_tnorm = fdi_joint_is_tnorm(joint);
    FDI_TRY(is_tnorm ? open_shortfall(patch) : open_path(patch));
    return add_shares(patch, is_tnorm ? 3 : joint->gamma > 0);
}

void fdi_patch_close(fdi_patch *patch)
{
    while (patch->axis_count > 0)
        fdde_number_free(patch->axes[--patch->axis_count]);
}

void fdi_patch_place(const fdi_patch *patch, const double *point, double pair[2])
{
    if (fdi_joint_is_tnorm(&patch->pairing.joint))
        place_under_tnorm(patch, point, pair);
    else
        place_under_gamma(patch, point, pair);
}
