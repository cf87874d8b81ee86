#include "fuzzy/piece.h"

#include <math.h>

double fdi_depth_of(double level)
{
    return sqrt(-log(level));
}

static fdi_piece_point place_between(double from, double to, double at)
{
    double t = (at - from) / (to - from);
    if (t < 0.5)
        return (fdi_piece_point){t, false};
    return (fdi_piece_point){fdi_clamp((to - at) / (to - from), 0, 0.5), true};
}

fdi_piece_point fdi_piece_place(const fdi_piece *piece, double at)
{
    if (piece->by_depth)
        return place_between(fdi_depth_of(piece->from), fdi_depth_of(piece->to), fdi_depth_of(at));
    return place_between(piece->from, piece->to, at);
}

static double interpolate(double from, double to, fdi_piece_point place)
{
    double run = place.distance * (to - from);
    return place.from_end ? to - run : from + run;
}

double fdi_piece_argument_at(const fdi_piece *piece, fdi_piece_point place)
{
    if (!piece->by_depth || place.distance == 0)
        return interpolate(piece->from, piece->to, place);
    double depth = interpolate(fdi_depth_of(piece->from), fdi_depth_of(piece->to), place);
    return fdi_clamp(exp(-depth * depth), piece->from, piece->to);
}

double fdi_piece_argument(const fdi_piece *piece, double t)
{
    return fdi_piece_argument_at(piece, (fdi_piece_point){t < 0.5 ? t : 1 - t, t >= 0.5});
}

/* Clenshaw's recurrence. */
static double bend_at(const fdi_piece *piece, int side, double x)
{
    double sum = 0, previous = 0;
    for (size_t k = piece->bend_count[side]; k-- > 0;) {
        double next = (piece->bends[side][k] - previous) + 2 * x * sum;
        previous = sum;
        sum = next;
    }
    return sum;
}

double fdi_piece_rise(const fdi_piece *piece, int side, double t)
{
    return t * (piece->end[side] - piece->start[side] + (1 - t) * bend_at(piece, side, 2 * t - 1));
}

/* The side at a place, less its value at the nearer end. */
static double change_at(const fdi_piece *piece, int side, fdi_piece_point place)
{
    double s = place.distance;
    if (!place.from_end)
        return fdi_piece_rise(piece, side, s);
    return s * (piece->start[side] - piece->end[side] + (1 - s) * bend_at(piece, side, 1 - 2 * s));
}

double fdi_piece_value(const fdi_piece *piece, int side, fdi_piece_point place)
{
    return (place.from_end ? piece->end : piece->start)[side] + change_at(piece, side, place);
}

double fdi_piece_tangent(const fdi_piece *piece, int side, bool at_end, double run)
{
    double bend = at_end ? -bend_at(piece, side, 1) : bend_at(piece, side, -1);
    double slope = piece->end[side] - piece->start[side] + bend;
    if (!piece->by_depth)
        return slope * (run / (piece->to - piece->from));
    double level = at_end ? piece->to : piece->from;
    double depths = fdi_depth_of(piece->from) - fdi_depth_of(piece->to);
    return slope * (run / level) / (2 * fdi_depth_of(level) * depths);
}

fdi_side_values fdi_piece_sample(const fdi_piece *piece, double at)
{
    fdi_piece_point place = fdi_piece_place(piece, at);
    double leverage = place.distance;
    if (piece->by_depth) {
        double deepest = fdi_depth_of(piece->from), shallowest = fdi_depth_of(piece->to);
        leverage += (place.from_end ? shallowest : deepest) / (deepest - shallowest);
    }
    fdi_side_values sample;
    for (int side = 0; side < FDI_SIDES; side++) {
        double start = piece->start[side], end = piece->end[side];
        double value = fdi_clamp(fdi_piece_value(piece, side, place), start, end);
        sample.value[side] = value;
        sample.scale[side] = fabs(value) + leverage * fabs(end - start);
    }
    return sample;
}

/*
 * Halves a bracket round the place, and holds each new value between those at the bracket's ends.
 * All places share the brackets, so rounding cannot put their values out of order.
 */
double fdi_piece_monotone_value(const fdi_piece *piece, int side, fdi_piece_point place)
{
    double near = 0, far = 0.5;
    double near_value = place.from_end ? piece->end[side] : piece->start[side];
    double far_value = fdi_clamp(fdi_piece_value(piece, side, (fdi_piece_point){far, false}),
                                 piece->start[side], piece->end[side]);
    if (place.distance == 0)
        return near_value;
    if (piece->bend_count[side] == 0)
        return fdi_clamp(fdi_piece_value(piece, side, place), near_value, far_value);
    while (far - near > 0x1p-27 * near && far > 0x1p-100) {
        fdi_piece_point middle = {(near + far) / 2, place.from_end};
        double value = fdi_clamp(fdi_piece_value(piece, side, middle), near_value, far_value);
        if (place.distance < middle.distance) {
            far = middle.distance;
            far_value = value;
        } else {
            near = middle.distance;
            near_value = value;
        }
    }
    double share = (place.distance - near) / (far - near);
    return fdi_clamp(near_value + share * (far_value - near_value), near_value, far_value);
}

fdi_piece_point fdi_piece_solve(const fdi_piece *piece, int side, double value)
{
    double start = piece->start[side], end = piece->end[side];
    if (piece->bend_count[side] == 0 || value == start || value == end)
        return place_between(start, end, value);
    bool from_end = fabs(value - start) > fabs(fdi_piece_rise(piece, side, 0.5));
    double wanted = value - (from_end ? end : start), near = 0, far = 0.5;
    for (fdi_piece_point place = {0, from_end}; fdi_bisect(near, far, 0, &place.distance);) {
        double change = change_at(piece, side, place);
        *((wanted > 0 ? change < wanted : change > wanted) ? &near : &far) = place.distance;
    }
    return (fdi_piece_point){far, from_end};
}
