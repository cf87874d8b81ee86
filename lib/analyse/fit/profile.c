#include "analyse/fit/profile.h"

#include "analyse/fit/thresholds.h"
#include "numeric/roots.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MAX_STEPS = 600,
    MAX_NODES = 2000,
    STENCIL = 4,
    GUESSES = 4,
    STRIDES = 4 /* from the estimate to the edge, for a linear model */
};
/* On the root of the rise: at the edge, and for the check of a gap, whose halves do far better. */
static const double EDGE_TOLERANCE = 1e-9, GAP_TOLERANCE = 1e-5;
/* Gaps are not split below this share of their distance from the estimate. */
static const double NARROWEST = 1e-9;
/* In scales: beyond the first, a profile that has levelled off has no end; at the second, none has.
 */
static const double FAR = 1e3, FARTHEST = 1e30;

static double root_of(double rise)
{
    return sqrt(fmax(rise, 0));
}

static double distance_of(const fdi_profile *profile, double x)
{
    return fabs(x - profile->nodes[0].x);
}

static bool is_narrow(const fdi_profile *profile, double a, double b)
{
    return fabs(a - b) <= fmax(NARROWEST * distance_of(profile, a), 16 * DBL_EPSILON * fabs(a));
}

/* Along the line through two nodes, or along a power law, as one factor of a product follows. */
static void guess(const fdi_profile *profile, const fdi_profile_node *a, const fdi_profile_node *b,
                  double x, bool by_powers, double *point)
{
    const fdi_objective *objective = &profile->region->objective;
    double share = (x - a->x) / (b->x - a->x), log_share = log(x / a->x) / log(b->x / a->x);
    for (size_t j = 0; j < objective->unknown_count; j++) {
        double from = a->point[j], to = b->point[j];
        double value = by_powers ? from * pow(to / from, log_share) : NAN;
        value = isfinite(value) ? value : from + share * (to - from);
        point[j] = fdi_objective_clamp(objective, j, isfinite(value) ? value : from);
    }
    point[profile->unknown] = x;
}

/* Holds the unknown at x and fits the others, from the best guess that two nodes give. */
static fdde_status solve_node(fdi_profile *profile, const fdi_profile_node *near,
                              const fdi_profile_node *other, double x, fdi_profile_node *node)
{
    fdi_region *region = profile->region;
    size_t n = region->objective.unknown_count, best = 0;
    double points[GUESSES * FDI_FIT_MAX_FREE], norms[GUESSES] = {0}, deviance = 0;
    guess(profile, near, other, x, false, points);
    guess(profile, near, other, x, true, points + n);
    guess(profile, near, near, x, false, points + 2 * n);
    guess(profile, profile->nodes, profile->nodes, x, false, points + 3 * n);
    if (n > 1)
        FDI_TRY(fdi_objective_evaluate(&region->objective, points, GUESSES, NULL, norms));
    for (size_t i = 1; i < GUESSES; i++)
        best = norms[i] < norms[best] ? i : best;
    memcpy(region->point.x, points + best * n, n * sizeof *points);
    for (size_t j = 0; j < n; j++)
        region->descent.is_pinned[j] = j == profile->unknown;
    FDI_TRY(fdi_descend_with_dispersion(&region->descent, &region->point, &deviance));
    FDI_TRY(fdi_cross_thresholds(&region->descent, region->fit->is_threshold,
                                 region->fit->diagnosis.errors, &region->point, &deviance));
    *node = (fdi_profile_node){
        .x = x,
        .rise = deviance - region->least,
        .point = fdi_arena_duplicate(&region->objective.arena, region->point.x, n, sizeof *points)};
    return node->point ? fdi_region_check_optimum(region, node->point, node->rise)
                       : FDDE_ERROR_MEMORY;
}

static fdde_status insert(fdi_profile *profile, size_t at, fdi_profile_node node)
{
    FDI_TRY(fdi_reserve(&profile->nodes, &profile->capacity, profile->count + 1, sizeof node));
    memmove(profile->nodes + at + 1, profile->nodes + at, (profile->count++ - at) * sizeof node);
    profile->nodes[at] = node;
    return FDDE_OK;
}

typedef struct tracer {
    fdi_profile *profile;
    double edge, tolerance; /* on the root of the rise */
    double sign, bound, scale, step;
    bool has_passed, is_done;
    fdi_root_bracket bracket; /* of sign * x, once a node has passed the edge */
} tracer;

static const fdi_profile_node *last_node(const fdi_profile *profile, size_t back)
{
    return &profile->nodes[profile->count - 1 - fdi_size_min(back, profile->count - 1)];
}

static void finish(tracer *t, fdi_limit limit, double end)
{
    t->is_done = true;
    t->profile->limit = limit;
    t->profile->end = end;
}

/* It has, if it would not reach the edge in 100 more steps like the last, each a multiple farther.
 */
static bool has_levelled_off(const tracer *t)
{
    const fdi_profile_node *last = last_node(t->profile, 0), *before = last_node(t->profile, 1);
    double distance = distance_of(t->profile, last->x);
    double pace = (root_of(last->rise) - root_of(before->rise)) /
                  log(distance / distance_of(t->profile, before->x));
    return distance > fmin(FARTHEST * t->scale, 1e290) ||
           (distance > FAR * t->scale && 100 * pace < t->edge - root_of(last->rise));
}

static fdde_status advance(tracer *t, fdi_profile_node node)
{
    double gain = root_of(node.rise) - root_of(last_node(t->profile, 0)->rise);
    FDI_TRY(insert(t->profile, t->profile->count, node));
    if (node.x == t->bound)
        finish(t, FDI_LIMIT_BOUND, node.x);
    else if (root_of(node.rise) >= t->edge - t->tolerance)
        finish(t, FDI_LIMIT_DATA, node.x);
    else if (t->has_passed)
        fdi_root_narrow(&t->bracket, 0, t->sign * node.x, root_of(node.rise) - t->edge);
    else if (has_levelled_off(t))
        finish(t, FDI_LIMIT_NONE, t->bound);
    else
        t->step *= fmax(t->edge / STRIDES / fmax(gain, t->edge / STRIDES / 3), 0.5);
    if (t->profile->limit == FDI_LIMIT_NONE && isfinite(t->bound))
        t->profile->limit = FDI_LIMIT_BOUND;
    return FDDE_OK;
}

static void retreat(tracer *t, fdi_profile_node node)
{
    const fdi_profile_node *last = last_node(t->profile, 0);
    double excess = fmin(root_of(node.rise) - t->edge, 4 * t->edge);
    if (t->has_passed)
        fdi_root_narrow(&t->bracket, 1, t->sign * node.x, excess);
    else
        t->bracket = (fdi_root_bracket){.ends = {t->sign * last->x, t->sign * node.x},
                                        .values = {root_of(last->rise) - t->edge, excess}};
    t->has_passed = true;
}

/* The profile leaps over the edge, even from a start just beside. */
static void stop_at_leap(tracer *t, fdi_profile_node beyond)
{
    const fdi_profile_node *last = last_node(t->profile, 0);
    double near = 1000 * NARROWEST * distance_of(t->profile, last->x);
    if (fabs(last->x - t->bound) <= near)
        finish(t, FDI_LIMIT_BOUND, t->bound);
    else if (fabs(last->x) <= near && root_of(beyond.rise) - root_of(last->rise) > 0.01 * t->edge)
        finish(t, FDI_LIMIT_ZERO, 0);
    else
        finish(t, isinf(beyond.rise) ? FDI_LIMIT_FAILURE : FDI_LIMIT_DATA, last->x);
}

static fdde_status take_step(tracer *t)
{
    fdi_profile *profile = t->profile;
    const fdi_profile_node *last = last_node(profile, 0);
    /* A node beyond the edge may only have had a poor start, so it gets a second try from close by.
     */
    bool is_second_try = t->has_passed && is_narrow(profile, last->x, t->sign * t->bracket.ends[1]);
    double x = is_second_try   ? t->sign * t->bracket.ends[1]
               : t->has_passed ? t->sign * fdi_root_trial(&t->bracket, 0)
                               : fdi_objective_clamp(&profile->region->objective, profile->unknown,
                                                     last->x + t->sign * t->step);
    fdi_profile_node node;
    FDI_TRY(solve_node(profile, last, last_node(profile, 1), x, &node));
    if (root_of(node.rise) <= t->edge + t->tolerance) {
        t->has_passed &= !is_second_try;
        t->step /= is_second_try ? 4 : 1;
        return advance(t, node);
    }
    if (is_second_try)
        stop_at_leap(t, node);
    else
        retreat(t, node);
    return FDDE_OK;
}

static tracer begin_trace(fdi_profile *profile)
{
    const fdi_region *region = profile->region;
    const fdi_bounds *bounds = &region->objective.bounds[profile->unknown];
    double size = fabs(profile->nodes[0].x),
           error = region->fit->diagnosis.errors[profile->unknown];
    tracer t = {.profile = profile,
                .edge = sqrt(fdi_region_rise(region, 0)),
                .sign = profile->side == FDI_LOW ? -1 : 1,
                .bound = profile->side == FDI_LOW ? bounds->low : bounds->high};
    t.tolerance = fmin(EDGE_TOLERANCE * t.edge + region->noise / t.edge, 0.1 * t.edge);
    t.scale = fmax(size, isfinite(error) ? error : 0);
    t.scale = t.scale > 0 ? t.scale : 1;
    t.step = isfinite(error) ? fmax(error * t.edge / STRIDES, 1e-12 * t.scale) : 0.01 * t.scale;
    /* A standard error far above the value says little, and the profile may turn long before. */
    t.step = size > 0 ? fmin(t.step, fmax(size / 2, t.step / 100)) : t.step;
    return t;
}

fdde_status fdi_profile_trace(fdi_profile *profile)
{
    const fdde_fit *fit = profile->region->fit;
    double estimate = fit->values[profile->unknown];
    FDI_TRY(insert(profile, 0, (fdi_profile_node){.x = estimate, .point = (double *)fit->values}));
    tracer t = begin_trace(profile);
    if (estimate == t.bound)
        finish(&t, FDI_LIMIT_BOUND, estimate);
    for (int i = 0; i < MAX_STEPS && !t.is_done; i++)
        FDI_TRY(take_step(&t));
    if (t.is_done)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "the profile of %s cannot be followed beyond %.7g: give it bounds",
                    fit->fitter->unknowns[profile->unknown].name, last_node(profile, 0)->x);
}

static bool has_end(const fdi_profile *profile)
{
    return profile->limit == FDI_LIMIT_DATA || profile->limit == FDI_LIMIT_BOUND;
}

static double highest_confidence(const fdi_profile *profile)
{
    double highest = 0;
    for (size_t i = 0; i < profile->count; i++)
        highest = fmax(highest, profile->nodes[i].rise);
    return has_end(profile) ? 1 : fdi_region_confidence(profile->region, highest);
}

fdde_status fdi_profile_check_ends(const fdi_profile sides[FDI_SIDES])
{
    if (has_end(&sides[FDI_LOW]) && has_end(&sides[FDI_HIGH]))
        return FDDE_OK;
    const fdi_profile *open = &sides[has_end(&sides[FDI_HIGH]) ? FDI_LOW : FDI_HIGH];
    const fdi_region *region = open->region;
    const fdde_fitter *fitter = region->fit->fitter;
    const char *where = open->side == FDI_LOW      ? "from below"
                        : has_end(&sides[FDI_LOW]) ? "from above"
                                                   : "on either side";
    double enough = fmin(highest_confidence(&sides[FDI_LOW]), highest_confidence(&sides[FDI_HIGH]));
    fdi_set_message("the data do not bound %s %s at a confidence of %g: %s fit%s well enough too. "
                    "Give it bounds, or free fewer",
                    fitter->unknowns[open->unknown].name, where, region->confidence,
                    fdi_fitter_list(fitter, last_node(open, 0)->point, NULL).text,
                    fitter->unknown_count > 1 ? "" : "s");
    if (enough >= 0.1)
        fdi_set_message("%s; it is bounded at a confidence of %.2f", fdde_last_error(),
                        floor(99.9 * enough) / 100);
    if (open->limit == FDI_LIMIT_FAILURE)
        fdi_set_message("%s. Beyond there the model fails: %s", fdde_last_error(),
                        region->objective.predictor.failure_message);
    return FDDE_ERROR_DOMAIN;
}

typedef struct gap {
    const fdi_profile *profile;
    size_t end;
} gap;

/* Lagrange's polynomial through the nodes round a gap. */
static double interpolate(const void *context, double x)
{
    const gap *g = context;
    size_t count = fdi_size_min(STENCIL, g->profile->count);
    size_t first =
        fdi_size_min(g->end - fdi_size_min(g->end, STENCIL / 2), g->profile->count - count);
    const fdi_profile_node *nodes = g->profile->nodes + first;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        double term = nodes[i].rise;
        for (size_t k = 0; k < count; k++)
            term *= k == i ? 1 : (x - nodes[k].x) / (nodes[i].x - nodes[k].x);
        sum += term;
    }
    return sum;
}

/* Nodes that crowd together, as they do at the edge, would magnify noise in a polynomial. */
static void thin_out(fdi_profile *profile)
{
    fdi_profile_node *nodes = profile->nodes;
    for (size_t i = profile->count - 1; i-- > 1;)
        if (fabs(nodes[i + 1].x - nodes[i].x) < 0.05 * distance_of(profile, nodes[i].x))
            memmove(nodes + i, nodes + i + 1, (--profile->count - i) * sizeof *nodes);
}

static fdde_status split_gap(fdi_profile *profile, size_t end)
{
    const fdi_profile_node *inner = &profile->nodes[end - 1], *outer = inner + 1;
    double x = inner->x / 2 + outer->x / 2, expected = interpolate(&(gap){profile, end}, x);
    fdi_profile_node node;
    FDI_TRY(solve_node(profile, inner, outer, x, &node));
    if (isinf(node.rise))
        return FDI_FAIL(profile->region->objective.predictor.failure,
                        "the model fails between values that fit the data: %s",
                        profile->region->objective.predictor.failure_message);
    double allowed =
        2 * GAP_TOLERANCE * root_of(fmax(node.rise, 1e-4)) + 10 * profile->region->noise;
    node.is_smooth = fabs(node.rise - expected) <= allowed ||
                     fabs(x - inner->x) <= 1e-7 * distance_of(profile, outer->x);
    profile->nodes[end].is_smooth = node.is_smooth;
    return insert(profile, end, node);
}

fdde_status fdi_profile_refine(fdi_profile *profile)
{
    thin_out(profile);
    for (size_t before = 0; before < profile->count;) {
        before = profile->count;
        if (before > MAX_NODES)
            return FDI_FAIL(
                FDDE_ERROR_NOT_CONVERGED,
                "the profile of %s is too rough to follow: the fit may have many minima",
                profile->region->fit->fitter->unknowns[profile->unknown].name);
        for (size_t end = 1; end < profile->count; end++)
            if (!profile->nodes[end].is_smooth &&
                !is_narrow(profile, profile->nodes[end - 1].x, profile->nodes[end].x))
                FDI_TRY(split_gap(profile, end++));
    }
    return FDDE_OK;
}

double fdi_profile_reach(const fdi_profile *profile, double rise)
{
    size_t end = profile->count;
    while (end > 1 && profile->nodes[end - 1].rise > rise)
        end--;
    if (end == profile->count)
        return profile->end;
    const fdi_profile_node *a = &profile->nodes[end - (profile->side == FDI_HIGH)];
    const fdi_profile_node *b = &profile->nodes[end - (profile->side == FDI_LOW)];
    return fdi_find_root((fdi_real_function){interpolate, &(gap){profile, end}}, rise, a->x,
                         a->rise, b->x, b->rise);
}
