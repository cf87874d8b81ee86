/*
 * An extreme leaves an edge where the slope off it changes sign. That slope changes gradually from
 * level to level and from time to time, so along a run of ends on one edge a few are checked.
 */
#include "propagate/search/places.h"

#include <math.h>
#include <string.h>

/* One in this many is checked: at a coarse tolerance, and at a fine one. */
static const uint32_t CHECKED_LEVELS[] = {5, 2}, CHECKED_OUTPUTS[] = {6, 4};

/* Of the support: faces that are further apart say nothing about each other. */
static const double NEAR_FACE = 1.0 / 8;

/* A parabola through three ends still rises at the outer one if the rises have a ratio over 1/3. */
static const double STEADY_RISE = 0.5;

/* In errors allowed. Where that parabola misleads, an optimum hides about this share of the rise.
 */
static const double SMALL_RISE = 64;

typedef struct subject {
    const fdi_lattice *lattice;
    const fdi_search_problem *problem;
    fdi_end end;
    fdi_box_face place;
    double unit[FDI_SEARCH_MAX_DIMENSION];
} subject;

fdde_status fdi_lattice_open(fdi_lattice *lattice, fdi_envelope *envelope)
{
    size_t outputs = envelope->ranges->output_count;
    uint32_t *links = fdi_arena_allocate(&envelope->arena, outputs, 3 * sizeof *links);
    uint32_t *latest =
        fdi_arena_allocate(&envelope->arena, envelope->ranges->group_count, sizeof *latest);
    if (!links || !latest)
        return FDDE_ERROR_MEMORY;
    *lattice = (fdi_lattice){envelope, links, links + outputs, links + 2 * outputs};
    for (uint32_t output = 0; output < outputs; output++) {
        uint32_t *previous = &latest[envelope->groups[output]]; /* counted from 1 */
        uint32_t before = lattice->before[output] = *previous ? *previous - 1 : output;
        lattice->after[before] = lattice->after[output] = output;
        lattice->rank[output] = *previous ? lattice->rank[before] + 1 : 0;
        *previous = output + 1;
    }
    return FDDE_OK;
}

bool fdi_lattice_neighbour(const fdi_lattice *lattice, fdi_end end, fdi_direction direction,
                           fdi_end *found)
{
    *found = end;
    if (direction == FDI_OUTER)
        found->level -= end.level > 0;
    else if (direction == FDI_INNER)
        found->level += end.level + 1 < lattice->envelope->ranges->level_count;
    else
        found->output = (direction == FDI_EARLIER ? lattice->before : lattice->after)[end.output];
    return found->level != end.level || found->output != end.output;
}

fdi_box_face fdi_place_of(const fdi_envelope *envelope, fdi_end end, double *unit)
{
    size_t d = envelope->ranges->dimension;
    fdi_box_to_unit(envelope->problem, end.level, fdi_end_point(envelope, end), unit);
    fdi_box_face place = {fdi_free_axes(unit, d), 0};
    for (size_t axis = 0; axis < d; axis++)
        place.high |= unit[axis] >= 1 ? fdi_axis(axis) : 0;
    return place;
}

/* How far the faces that hold the subject lie from those of another box, at most. */
static double face_distance(const subject *s, size_t level)
{
    size_t d = s->problem->dimension;
    double distance = 0;
    for (size_t axis = 0; axis < d; axis++) {
        const double *faces = s->place.high & fdi_axis(axis) ? s->problem->highs : s->problem->lows;
        double gap = fabs(faces[level * d + axis] - faces[s->end.level * d + axis]);
        if (gap > 0 && !(s->place.free & fdi_axis(axis)))
            fdi_raise(&distance, gap / fdi_box_width(s->problem, 0, axis));
    }
    return distance;
}

/* True if the end `steps` levels inward is near, and on the subject's edge or maybe its vertices.
 */
static bool level_agrees(const subject *s, int steps, bool counts_vertices)
{
    fdi_end other = s->end;
    other.level += (uint32_t)steps;
    if (other.level >= s->problem->level_count || !fdi_box_axes(s->problem, other.level) ||
        face_distance(s, other.level) > NEAR_FACE * fabs((double)steps))
        return false;
    double unit[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_face place = fdi_place_of(s->lattice->envelope, other, unit);
    return fdi_is_same_place(place, s->place) ||
           (counts_vertices && !place.free && (place.high & ~s->place.free) == s->place.high);
}

static bool output_agrees(const subject *s, fdi_direction direction)
{
    fdi_end other;
    double unit[FDI_SEARCH_MAX_DIMENSION];
    return fdi_lattice_neighbour(s->lattice, s->end, direction, &other) &&
           fdi_is_same_place(fdi_place_of(s->lattice->envelope, other, unit), s->place) &&
           fdi_unit_distance(unit, s->unit, s->problem->dimension) < FDI_SAME_OPTIMUM;
}

/* With two axes the edges of the next boxes show the slope off the edge. */
static bool rises_outward(const subject *s)
{
    fdi_end end = s->end, inner = end, next = end;
    if (level_agrees(s, -1, true))
        return face_distance(s, end.level - 1) > 0;
    if (!level_agrees(s, 1, true) || !level_agrees(s, 2, true))
        return false;
    const fdi_envelope *envelope = s->lattice->envelope;
    double near = face_distance(s, ++inner.level), far = face_distance(s, next.level += 2) - near;
    double near_rise = fdi_end_score(envelope, end) - fdi_end_score(envelope, inner);
    double far_rise = fdi_end_score(envelope, inner) - fdi_end_score(envelope, next);
    return near > 0 && near_rise < SMALL_RISE * envelope->allowed[end.output] &&
           near_rise * far > STEADY_RISE * far_rise * near;
}

bool fdi_neighbours_confirm(const fdi_lattice *lattice, fdi_end end)
{
    subject s;
    s.lattice = lattice;
    s.problem = lattice->envelope->problem;
    s.end = end;
    s.place = fdi_place_of(lattice->envelope, end, s.unit);
    if (fdi_axis_count(fdi_box_axes(s.problem, 0)) == 2 && s.place.free && rises_outward(&s))
        return true;
    bool is_fine = fdi_is_fine(s.problem);
    return (end.level % CHECKED_LEVELS[is_fine] != 0 && level_agrees(&s, -1, false) &&
            level_agrees(&s, 1, true)) ||
           (lattice->rank[end.output] % CHECKED_OUTPUTS[is_fine] != 0 &&
            output_agrees(&s, FDI_EARLIER) && output_agrees(&s, FDI_LATER));
}

void fdi_predict_optimum(const fdi_lattice *lattice, fdi_end source, fdi_direction behind,
                         size_t level, double *unit)
{
    const fdi_envelope *envelope = lattice->envelope;
    size_t d = envelope->ranges->dimension;
    double point[FDI_SEARCH_MAX_DIMENSION], other[FDI_SEARCH_MAX_DIMENSION];
    fdi_box_face place = fdi_place_of(envelope, source, unit);
    memcpy(point, fdi_end_point(envelope, source), d * sizeof *point);
    fdi_end previous;
    if (fdi_lattice_neighbour(lattice, source, behind, &previous) &&
        fdi_is_same_place(fdi_place_of(envelope, previous, other), place) &&
        fdi_unit_distance(unit, other, d) < FDI_SAME_OPTIMUM)
        for (size_t axis = 0; axis < d; axis++)
            point[axis] += point[axis] - fdi_end_point(envelope, previous)[axis];
    fdi_box_to_unit(envelope->problem, level, point, other);
    for (size_t axis = 0; axis < d; axis++)
        unit[axis] = place.free & fdi_axis(axis) ? other[axis] : unit[axis];
}
