/*
 * Nelder and Mead's method, for kinks and jumps. A simplex can collapse on a ridge, so it starts
 * afresh in new directions until that has gained nothing several times.
 */
#include "propagate/search/local_search.h"

#include <math.h>
#include <string.h>

enum {
    MAX_RESTARTS = 60,
    IDLE_RESTARTS = 3,
    STEPS_PER_AXIS = 250
};

/* A score that still rises while the simplex shrinks from one size to the other is near a pole. */
static const double COARSE_SIZE = 1e-11, FINAL_SIZE = 1e-14;

static void ask_reflection(fdi_local_searches *all, fdi_local_search *s);
static void restart(fdi_local_searches *all, fdi_local_search *s);

static size_t corner_count(const fdi_local_search *s)
{
    return fdi_axis_count(s->loose) + 1;
}

static size_t dimension_of(const fdi_local_searches *all)
{
    return all->sampler->envelope->ranges->dimension;
}

static double *trial_score(const fdi_local_searches *all, const fdi_local_search *s)
{
    return s->scores + dimension_of(all) + 1;
}

double *fdi_simplex_corner(const fdi_local_search *search, size_t dimension, size_t index)
{
    return index > dimension ? search->trial : search->scores + dimension + 2 + index * dimension;
}

static double *corner(const fdi_local_searches *all, const fdi_local_search *s, size_t index)
{
    return fdi_simplex_corner(s, dimension_of(all), index);
}

/* The trial is the middle of the other corners, plus `factor` times the way to the worst one. */
static void ask_along(fdi_local_searches *all, fdi_local_search *s, double factor,
                      fdi_simplex_stage_fn next)
{
    size_t corners = corner_count(s);
    const double *best = corner(all, s, s->best), *worst = corner(all, s, s->worst);
    for (size_t axis = 0; axis < dimension_of(all); axis++) {
        double sum = 0;
        for (size_t i = 0; i < corners; i++)
            if (i != s->worst)
                sum += corner(all, s, i)[axis] - best[axis];
        double middle = best[axis] + sum / (double)(corners - 1);
        s->trial[axis] = fdi_within(middle + factor * (worst[axis] - middle), 0, 1);
    }
    s->wants_corners = false;
    s->next = next;
}

static void replace_worst(fdi_local_searches *all, fdi_local_search *s)
{
    memcpy(corner(all, s, s->worst), s->trial, dimension_of(all) * sizeof *s->trial);
    s->scores[s->worst] = *trial_score(all, s);
}

static void read_expansion(fdi_local_searches *all, fdi_local_search *s)
{
    if (*trial_score(all, s) > s->scores[s->worst])
        replace_worst(all, s);
    ask_reflection(all, s);
}

static void read_contraction(fdi_local_searches *all, fdi_local_search *s)
{
    if (*trial_score(all, s) > s->scores[s->worst]) {
        replace_worst(all, s);
        ask_reflection(all, s);
        return;
    }
    const double *best = corner(all, s, s->best);
    for (size_t i = 0; i < corner_count(s); i++)
        if (i != s->best) {
            double *shrunk = corner(all, s, i);
            for (size_t axis = 0; axis < dimension_of(all); axis++)
                shrunk[axis] += (best[axis] - shrunk[axis]) / 2;
        }
    s->wants_corners = true;
    s->next = ask_reflection;
}

static void read_reflection(fdi_local_searches *all, fdi_local_search *s)
{
    double score = *trial_score(all, s);
    size_t beaten = 0;
    for (size_t i = 0; i < corner_count(s); i++)
        beaten += score > s->scores[i];
    if (beaten < 2) {
        ask_along(all, s, 0.5, read_contraction);
        return;
    }
    replace_worst(all, s);
    if (beaten == corner_count(s))
        ask_along(all, s, 2, read_expansion);
    else
        ask_reflection(all, s);
}

static void end_run(fdi_local_searches *all, fdi_local_search *s)
{
    double gain = s->scores[s->best] - s->score, *best = corner(all, s, s->best);
    double travelled = fdi_unit_distance(s->at, best, dimension_of(all));
    memcpy(s->at, best, dimension_of(all) * sizeof *best);
    s->score = s->scores[s->best];
    s->idle_restarts = gain > s->allowed / 128 ? 0 : s->idle_restarts + 1;
    s->radius = fdi_within(travelled, s->idle_restarts == 1 ? 0.002 : 0.03, 0.1);
    bool is_hopeless = fdi_local_search_deficit(all, s) > 10 * gain + s->allowed;
    if (s->score - s->coarse_score > s->allowed)
        fdi_local_search_finish(all, s, s->score - s->coarse_score);
    else if (s->idle_restarts == IDLE_RESTARTS || is_hopeless ||
             fdi_local_search_has_merged(all, s, s->at))
        fdi_local_search_finish(all, s, 0);
    else if (++s->restarts == MAX_RESTARTS)
        fdi_local_search_finish(all, s, 10 * gain);
    else
        restart(all, s);
}

static void ask_reflection(fdi_local_searches *all, fdi_local_search *s)
{
    size_t corners = corner_count(s);
    s->best = 0;
    s->worst = corners - 1;
    for (size_t i = 0; i < corners; i++) {
        s->best = s->scores[i] > s->scores[s->best] ? i : s->best;
        s->worst = s->scores[i] < s->scores[s->worst] ? i : s->worst;
    }
    double size = 0, best = s->scores[s->best], spread = best - s->scores[s->worst];
    for (size_t i = 0; i < corners; i++)
        size = fdi_larger(
            size, fdi_unit_distance(corner(all, s, i), corner(all, s, s->best), dimension_of(all)));
    if (size < COARSE_SIZE && isinf(s->coarse_score))
        s->coarse_score = best;
    /* Two corners can straddle a peak at equal heights, so a small spread alone proves nothing. */
    bool is_level = spread <= s->allowed / 512 && (corners > 2 || size < 1e-6);
    double deficit = fdi_end_score(all->sampler->envelope, s->end) - best;
    bool is_outrun = size < 1e-4 && deficit > 1000 * spread + s->allowed;
    if (is_level || is_outrun || size < FINAL_SIZE || ++s->steps > STEPS_PER_AXIS * corners)
        end_run(all, s);
    else
        ask_along(all, s, -1, read_reflection);
}

/* Every third run may leave the faces that the point lies on; the others are cheaper. */
static void choose_axes(const fdi_local_searches *all, fdi_local_search *s)
{
    s->loose = fdi_free_axes(s->at, dimension_of(all));
    if (!s->loose || s->idle_restarts > 0 || s->restarts % 3 == 2)
        s->loose = fdi_box_axes(all->sampler->envelope->problem, s->end.level);
}

static void restart(fdi_local_searches *all, fdi_local_search *s)
{
    choose_axes(all, s);
    s->steps = 0;
    s->coarse_score = INFINITY;
    s->scores[0] = s->score;
    memcpy(corner(all, s, 0), s->at, dimension_of(all) * sizeof *s->at);
    for (size_t lead = 0, index = 1; lead < dimension_of(all); lead++) {
        if (!(s->loose & fdi_axis(lead)))
            continue;
        double *placed = corner(all, s, index++);
        for (size_t axis = 0; axis < dimension_of(all); axis++) {
            double random = 2 * fdi_envelope_random(all->sampler->envelope) - 1;
            double move = s->radius * (axis == lead ? copysign(1, random) : random / 2);
            double moved = s->at[axis] + (s->loose & fdi_axis(axis) ? move : 0);
            placed[axis] = moved < 0 || moved > 1 ? s->at[axis] - move : moved;
        }
    }
    s->best = 0;
    s->wants_corners = true;
    s->next = ask_reflection;
}

void fdi_simplex_begin(fdi_local_searches *all, fdi_local_search *search)
{
    search->radius = 0.02;
    restart(all, search);
}
