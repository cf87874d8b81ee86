#include "analyse/fit/forecast/step.h"

#include "numeric/cholesky.h"
#include "numeric/linear_algebra.h"

#include <math.h>
#include <string.h>

enum {
    MAX_DAMPINGS = 40,
    MULTIPLIER_PASSES = 3
};
/* Below this share of the limit, a point is too deep inside for the edge to guide its step. */
static const double DEEP = 0.25;

/* The axes that may move are `loose`. Vectors have all axes, and factors only those. */
typedef struct planner {
    const fdi_ascent *ascent;
    const fdi_region_sample *at;
    const fdi_ascent_domain *domain;
    size_t n, *loose, count;
    double *metric, *metric_factor, *factor;
    double *move, *forced, *normal, *free_move, *side, *packed;
    double multiplier, steepness;
} planner;

double fdi_bilinear(size_t size, const double *a, const double *matrix, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += a[i] * fdi_dot(matrix + i * size, b, size);
    return sum;
}

static double length_of(const planner *p, const double *move)
{
    return sqrt(fmax(fdi_bilinear(p->n, move, p->metric, move), 0));
}

static double rise_after(const planner *p, const double *move)
{
    return p->at->rise + fdi_dot(p->at->rise_gradient, move, p->n) +
           fdi_bilinear(p->n, move, p->at->rise_hessian, move) / 2;
}

static void solve_loose(const planner *p, const double *factor, const double *side,
                        double *solution)
{
    for (size_t k = 0; k < p->count; k++)
        p->packed[k] = side[p->loose[k]];
    fdi_cholesky_solve(p->count, factor, p->packed);
    memset(solution, 0, p->n * sizeof *solution);
    for (size_t k = 0; k < p->count; k++)
        solution[p->loose[k]] = p->packed[k];
}

static void factor_metric(planner *p)
{
    for (size_t k = 0; k < p->count; k++)
        for (size_t l = 0; l <= k; l++)
            p->metric_factor[k * p->count + l] = p->metric[p->loose[k] * p->n + p->loose[l]];
    if (!fdi_cholesky(p->count, p->metric_factor))
        p->count = 0;
}

/* The largest change along the loose axes, over a length of 1, of what has this gradient. */
static double steepness_of(const planner *p, const double *gradient)
{
    solve_loose(p, p->metric_factor, gradient, p->free_move);
    return sqrt(fmax(fdi_dot(gradient, p->free_move, p->n), 0));
}

/* An axis stays on a face of the box if the Lagrangian presses it there. Leaves that in `side`. */
static void choose_loose(planner *p, bool frees_all)
{
    const double *x = p->at->x, *lows = p->domain->lows, *highs = p->domain->highs;
    p->count = 0;
    for (size_t j = 0; j < p->n; j++) {
        double pull = p->side[j] = p->at->gradient[j] - p->multiplier * p->at->rise_gradient[j];
        bool is_pressed = (x[j] <= lows[j] && pull <= 0) || (x[j] >= highs[j] && pull >= 0);
        if (lows[j] < highs[j] && j != p->ascent->held && (frees_all || !is_pressed))
            p->loose[p->count++] = j;
        p->forced[j] = 0;
    }
    factor_metric(p);
}

/* The multiple of `direction`, added to `from`, at which the rise passes `level` on its way up. */
static double reach_level(const planner *p, const double *from, const double *direction,
                          double level)
{
    double a = fdi_bilinear(p->n, direction, p->at->rise_hessian, direction) / 2;
    double b = fdi_dot(p->at->rise_gradient, direction, p->n) +
               fdi_bilinear(p->n, from, p->at->rise_hessian, direction);
    double c = rise_after(p, from) - level, square = b * b - 4 * a * c;
    if (square < 0)
        return -b / (2 * a);
    return b > 0 ? -2 * c / (b + sqrt(square)) : a > 0 ? (sqrt(square) - b) / (2 * a) : INFINITY;
}

static void return_to_edge(planner *p)
{
    double longest = p->ascent->radius / length_of(p, p->normal);
    double amount = reach_level(p, p->move, p->normal, p->ascent->limit);
    fdi_add_multiple(p->move, fmin(fmax(amount, -longest), longest), p->normal, p->n);
}

/* Stiffness across the edge changes no step along it, but makes the matrix definite. */
static bool factor_hessian(planner *p, double multiplier, double stiffness, double damping)
{
    const double *g = p->at->rise_gradient;
    for (size_t k = 0; k < p->count; k++)
        for (size_t l = 0; l <= k; l++) {
            size_t i = p->loose[k], j = p->loose[l], at = i * p->n + j;
            p->factor[k * p->count + l] = multiplier * p->at->rise_hessian[at] +
                                          p->ascent->curvature[at] + stiffness * g[i] * g[j] +
                                          damping * p->metric[at];
        }
    return fdi_cholesky(p->count, p->factor);
}

/* Newton's step from `move` into `free_move`, damped until it is within the trust region. */
static void find_free_move(planner *p, bool keeps_to_edge)
{
    const double *g = p->at->rise_gradient;
    double multiplier = keeps_to_edge ? p->multiplier : 0, radius = p->ascent->radius;
    double size = p->steepness + p->ascent->spread + p->ascent->tolerance;
    double stiffness = keeps_to_edge ? 1e4 * size / fdi_dot(g, p->normal, p->n) : 0;
    double *across = p->side + p->n, damping = 1e-6 * size;
    for (size_t j = 0; j < p->n; j++)
        p->side[j] = p->at->gradient[j] - fdi_dot(p->ascent->curvature + j * p->n, p->move, p->n) -
                     multiplier * (g[j] + fdi_dot(p->at->rise_hessian + j * p->n, p->move, p->n));
    for (int i = 0; i < MAX_DAMPINGS; i++) {
        double length = 8 * radius;
        if (factor_hessian(p, multiplier, stiffness, damping)) {
            solve_loose(p, p->factor, p->side, p->free_move);
            if (keeps_to_edge) {
                solve_loose(p, p->factor, g, across);
                fdi_add_multiple(p->free_move,
                                 -fdi_dot(g, p->free_move, p->n) / fdi_dot(g, across, p->n), across,
                                 p->n);
            }
            length = length_of(p, p->free_move);
            if (length <= radius)
                return;
        }
        damping *= fmin(fmax(length / radius, 2), 30);
    }
    memset(p->free_move, 0, p->n * sizeof *p->free_move);
}

/* Returns the multiplier, which is negative if the function rises inward. */
static double move_along_edge(planner *p)
{
    memcpy(p->move, p->forced, p->n * sizeof *p->move);
    return_to_edge(p);
    find_free_move(p, true);
    fdi_add_multiple(p->move, 1, p->free_move, p->n);
    return_to_edge(p);
    double climb = fdi_dot(p->at->gradient, p->normal, p->n) -
                   fdi_bilinear(p->n, p->move, p->ascent->curvature, p->normal);
    double slope = fdi_dot(p->at->rise_gradient, p->normal, p->n);
    return climb /
           fmax(slope + fdi_bilinear(p->n, p->move, p->at->rise_hessian, p->normal), slope / 2);
}

/* Returns the share of the step that the edge leaves. */
static double move_inside(planner *p)
{
    memcpy(p->move, p->forced, p->n * sizeof *p->move);
    find_free_move(p, false);
    double share = fmin(fmax(reach_level(p, p->move, p->free_move, p->ascent->limit), 0), 1);
    fdi_add_multiple(p->move, share, p->free_move, p->n);
    return share;
}

static double move_loose(planner *p)
{
    solve_loose(p, p->metric_factor, p->at->rise_gradient, p->normal);
    double limit = p->ascent->limit, slope = fdi_dot(p->at->rise_gradient, p->normal, p->n);
    if (rise_after(p, p->forced) < DEEP * limit || !(slope > 1e-16 * limit * limit)) {
        move_inside(p);
        return 0;
    }
    double multiplier = move_along_edge(p);
    if (multiplier > 0)
        return multiplier;
    if (move_inside(p) < 0.1 || rise_after(p, p->move) > limit * (1 + 1e-9))
        move_along_edge(p);
    return 0;
}

/* Puts the axis that first leaves the box on its face. Returns whether there was one. */
static bool stop_at_face(planner *p)
{
    size_t first = p->count;
    double least = 1, room = 0;
    for (size_t k = 0; k < p->count; k++) {
        size_t j = p->loose[k];
        double left = (p->move[j] > 0 ? p->domain->highs : p->domain->lows)[j] - p->at->x[j];
        if (p->move[j] != 0 && left / p->move[j] < least) {
            least = left / p->move[j];
            room = left;
            first = k;
        }
    }
    if (first == p->count)
        return false;
    p->forced[p->loose[first]] = room;
    memmove(p->loose + first, p->loose + first + 1, (--p->count - first) * sizeof *p->loose);
    factor_metric(p);
    return true;
}

static void plan(planner *p)
{
    double limit = p->ascent->limit;
    for (int pass = 0; pass < MULTIPLIER_PASSES; pass++) {
        choose_loose(p, false);
        double before = p->multiplier, after = move_loose(p);
        while (stop_at_face(p))
            after = move_loose(p);
        /* If no loose axis leads back inside, one must leave its face. */
        if (after == 0 && rise_after(p, p->move) > limit * (1 + 1e-9) && p->count < p->n)
            after = 1e3 * (before + p->steepness / limit);
        p->multiplier = after;
        if (fabs(after - before) <= 0.05 * after)
            break;
    }
}

static planner begin_plan(const fdi_ascent *ascent, const fdi_ascent_domain *domain)
{
    size_t n = domain->size;
    double *matrices = domain->work, *vectors = matrices + 3 * n * n;
    planner p = {ascent,
                 &ascent->at,
                 domain,
                 n,
                 domain->loose,
                 .metric = matrices,
                 .metric_factor = matrices + n * n,
                 .factor = matrices + 2 * n * n,
                 .move = vectors,
                 .forced = vectors + n,
                 .normal = vectors + 2 * n,
                 .free_move = vectors + 3 * n,
                 .packed = vectors + 4 * n,
                 .side = vectors + 5 * n};
    for (size_t i = 0; i < n * n; i++)
        p.metric[i] = ascent->at.rise_hessian[i] / (2 * ascent->limit);
    for (size_t j = 0; j < n; j++)
        p.metric[j * n + j] = p.metric[j * n + j] * (1 + 1e-12) + domain->least_metric[j];
    choose_loose(&p, true);
    p.steepness = steepness_of(&p, ascent->at.gradient);
    p.multiplier =
        isnan(ascent->multiplier) ? p.steepness / (2 * ascent->limit) : ascent->multiplier;
    return p;
}

fdi_ascent_step fdi_ascent_choose_step(const fdi_ascent *ascent, const fdi_ascent_domain *domain)
{
    planner p = begin_plan(ascent, domain);
    plan(&p);
    size_t n = p.n;
    double climb = fdi_dot(p.at->gradient, p.move, n);
    double bend = fdi_bilinear(n, p.move, ascent->curvature, p.move);
    fdi_ascent_step step = {
        .move = p.move,
        .length = length_of(&p, p.move),
        .gain = climb - bend / 2,
        .rise = rise_after(&p, p.move),
        .multiplier = p.multiplier,
        .doubt = fabs(climb - p.multiplier * fdi_dot(p.at->rise_gradient, p.move, n)) + fabs(bend) +
                 p.multiplier * fdi_bilinear(n, p.move, p.at->rise_hessian, p.move),
        .steepness = p.steepness};
    choose_loose(&p, false);
    step.imbalance = steepness_of(&p, p.side);
    return step;
}
