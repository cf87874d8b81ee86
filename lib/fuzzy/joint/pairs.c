#include "fuzzy/joint/pairs.h"

#include "numeric/golden_section.h"

#include <math.h>

fdi_pairing fdi_pairing_of(const fdde_joint *joint, const fdde_number *a, const fdde_number *b,
                           fdi_binary_fn operation)
{
    return (fdi_pairing){*joint, {a, b}, {fdi_number_centre(a), fdi_number_centre(b)}, operation};
}

fdi_box fdi_pairing_box(const fdi_pairing *pairing, double level, double scales[2])
{
    fdi_box box;
    for (int i = 0; i < 2; i++) {
        fdi_side_values cut = fdi_curve_sample(&pairing->numbers[i]->cuts, level);
        for (int side = 0; side < FDI_SIDES; side++) {
            box.cuts[i][side] = cut.value[side];
            box.offsets[i][side] = cut.value[side] - pairing->centres[i];
        }
        if (scales)
            scales[i] = cut.scale[cut.scale[FDI_HIGH] > cut.scale[FDI_LOW]];
    }
    return box;
}

void fdi_box_range(const fdi_box *box, fdi_binary_fn operation, double range[FDI_SIDES])
{
    range[FDI_LOW] = INFINITY;
    range[FDI_HIGH] = -INFINITY;
    for (int i = 0; i < FDI_SIDES; i++)
        for (int j = 0; j < FDI_SIDES; j++)
            fdi_range_include(range, operation(box->cuts[0][i], box->cuts[1][j]));
}

void fdi_pairing_partners(const fdi_pairing *pairing, int own, double offset,
                          const double cut[FDI_SIDES], double partners[FDI_SIDES])
{
    double nearest = fdi_clamp(pairing->centres[1 - own] - offset, cut[FDI_LOW], cut[FDI_HIGH]);
    double gamma = pairing->joint.gamma;
    for (int side = 0; side < FDI_SIDES; side++)
        partners[side] =
            fdi_clamp(nearest + gamma * (cut[side] - nearest), cut[FDI_LOW], cut[FDI_HIGH]);
}

/* The clamp keeps a marginal that fits only up to rounding from leaving its support. */
static double linear_partner(const fdi_pairing *pairing, double x)
{
    const double *support = fdi_number_support(pairing->numbers[1]);
    return fdi_clamp(pairing->joint.q * x + pairing->joint.r, support[FDI_LOW], support[FDI_HIGH]);
}

static size_t add_pair(double pairs[FDI_MAX_PAIRS][2], size_t count, int own, double end,
                       double partner)
{
    pairs[count][own] = end;
    pairs[count][1 - own] = partner;
    return count + 1;
}

size_t fdi_pairing_pairs(const fdi_pairing *pairing, const fdi_box *box,
                         double pairs[FDI_MAX_PAIRS][2])
{
    size_t count = 0;
    for (int side = 0; side < FDI_SIDES; side++) {
        double x = box->cuts[0][side];
        if (pairing->joint.kind == FDDE_JOINT_LINEAR) {
            count = add_pair(pairs, count, 0, x, linear_partner(pairing, x));
            continue;
        }
        for (int i = 0; i < 2; i++) {
            if (fdi_joint_is_minimum(&pairing->joint)) {
                count = add_pair(pairs, count, 0, x, box->cuts[1][i]);
                continue;
            }
            double end = box->cuts[i][side], partners[FDI_SIDES];
            fdi_pairing_partners(pairing, i, box->offsets[i][side], box->cuts[1 - i], partners);
            count = add_pair(pairs, count, i, end, partners[FDI_LOW]);
            if (pairing->joint.gamma > 0)
                count = add_pair(pairs, count, i, end, partners[FDI_HIGH]);
        }
    }
    return count;
}

typedef struct segment {
    fdi_binary_fn operation;
    double from[2], to[2];
    double sign;
} segment;

static double along_segment(const void *context, double t)
{
    const segment *line = context;
    double point[2];
    for (int i = 0; i < 2; i++)
        point[i] = fdi_clamp((1 - t) * line->from[i] + t * line->to[i], line->from[i], line->to[i]);
    return line->sign * line->operation(point[0], point[1]);
}

static void include_segment(segment line, double range[FDI_SIDES])
{
    bool is_monotone = line.from[0] == line.to[0] || line.from[1] == line.to[1];
    for (int side = 0; side < FDI_SIDES; side++) {
        line.sign = side == FDI_LOW ? 1 : -1;
        double least = is_monotone ? along_segment(&line, side)
                                   : fdi_least((fdi_real_function){along_segment, &line}, false);
        fdi_range_include(range, line.sign * least);
    }
}

/* The ends of the partners are straight in the value, but for a kink where the clamp sets in. */
static void include_gamma_flat(const fdi_pairing *pairing, int own, double from, double to,
                               const double cut[FDI_SIDES], double range[FDI_SIDES])
{
    double centre = pairing->centres[own], other = pairing->centres[1 - own];
    double stops[] = {from, fdi_clamp(centre - (cut[FDI_HIGH] - other), from, to),
                      fdi_clamp(centre - (cut[FDI_LOW] - other), from, to), to};
    double partners[4][FDI_SIDES];
    for (int i = 0; i < 4; i++)
        fdi_pairing_partners(pairing, own, stops[i] - centre, cut, partners[i]);
    for (int i = 0; i < 3; i++)
        for (int side = 0; side < (pairing->joint.gamma > 0 ? FDI_SIDES : 1); side++) {
            segment line = {.operation = pairing->operation};
            line.from[own] = stops[i];
            line.to[own] = stops[i + 1];
            line.from[1 - own] = partners[i][side];
            line.to[1 - own] = partners[i + 1][side];
            include_segment(line, range);
        }
}

static void include_flat(const fdi_pairing *pairing, int own, double from, double to,
                         const fdi_box *outer, double range[FDI_SIDES])
{
    if (pairing->joint.kind != FDDE_JOINT_LINEAR)
        include_gamma_flat(pairing, own, from, to, outer->cuts[1 - own], range);
    else if (own == 0)
        include_segment((segment){.operation = pairing->operation,
                                  .from = {from, linear_partner(pairing, from)},
                                  .to = {to, linear_partner(pairing, to)}},
                        range);
}

void fdi_pairing_include_flats(const fdi_pairing *pairing, const fdi_box *outer,
                               const fdi_box *inner, double range[FDI_SIDES])
{
    /* Under the minimum the corners hold the extremes. */
    for (int own = 0; own < 2 && !fdi_joint_is_minimum(&pairing->joint); own++) {
        const double *cut = outer->cuts[own];
        double stop = inner ? inner->cuts[own][FDI_LOW] : cut[FDI_HIGH];
        if (cut[FDI_LOW] < stop)
            include_flat(pairing, own, cut[FDI_LOW], stop, outer, range);
        if (inner && inner->cuts[own][FDI_HIGH] < cut[FDI_HIGH])
            include_flat(pairing, own, inner->cuts[own][FDI_HIGH], cut[FDI_HIGH], outer, range);
    }
}
