#include "analyse/fit/jacobian.h"

#include "numeric/linear_algebra.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MAX_ATTEMPTS = 9
};
/* Derivatives this accurate need no further attempt; those this poor say nothing. */
static const double GOOD_ERROR = 1e-6, USELESS_ERROR = 0.2;
/* A step changes by at most this factor between attempts. */
static const double MAX_RESIZE = 1000;
/* A smooth function would have given better derivatives than this at some step. */
static const double KINK_ERROR = 1e-3;
/* Sensitivities are good to about so many times the noise, and are never trusted further. */
static const double EXACT_NOISE = 10, LEAST_EXACT_ERROR = 1e-7;
/* Their error is measured against those at a tolerance that is so much looser. */
static const double LOOSER = 10;

/* Two more points along one axis: on both sides, or one and two steps to one side. */
typedef struct fdi_probe {
    size_t unknown;
    double step;
    int side;
    bool has_succeeded, has_turned; /* the latter from a side where the model fails */
    bool saw_corner, saw_edge;
} probe;

/* The first and second differences over a probe's step, as norms. */
typedef struct differences {
    double rise, bend;
} differences;

fdde_status fdi_jacobian_init(fdi_jacobian *jacobian, fdi_objective *objective)
{
    size_t m = objective->observation_count, n = objective->unknown_count;
    *jacobian = (fdi_jacobian){
        .columns = fdi_arena_allocate(&objective->arena, n, sizeof *jacobian->columns),
        .probes = fdi_arena_allocate(&objective->arena, n, sizeof *jacobian->probes),
        .x = fdi_objective_doubles(objective, 1, n),
        .points = fdi_objective_doubles(objective, 2 * n, n),
        .residuals = fdi_objective_doubles(objective, 2 * n, m),
        .norms = fdi_objective_doubles(objective, 2, n)};
    for (size_t j = 0; j < n && !objective->arena.failed; j++)
        jacobian->columns[j].derivatives = fdi_objective_doubles(objective, 1, m);
    return objective->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

static void keep_within_bounds(probe *p, const fdi_bounds *bounds, double x)
{
    double below = x - bounds->low, above = bounds->high - x;
    p->step = fmax(p->step, fmax(8 * DBL_EPSILON * fabs(x), DBL_MIN));
    if (p->side == 0 && p->step <= fmin(below, above))
        return;
    if (p->side == 0 || (p->side > 0 ? above : below) == 0)
        p->side = above >= below ? 1 : -1;
    p->step = fmin(p->step, (p->side > 0 ? above : below) / 2);
}

/* One batch holds the points of all the probes. */
static fdde_status run_probes(fdi_jacobian *jacobian, fdi_objective *objective, size_t count)
{
    size_t n = objective->unknown_count;
    for (size_t k = 0; k < count; k++) {
        probe *p = &jacobian->probes[k];
        size_t j = p->unknown;
        keep_within_bounds(p, &objective->bounds[j], jacobian->x[j]);
        const double steps[2] = {p->side ? p->side : 1, p->side ? 2 * p->side : -1};
        for (size_t i = 0; i < 2; i++) {
            double *point =
                memcpy(jacobian->points + (2 * k + i) * n, jacobian->x, n * sizeof *point);
            point[j] = fdi_objective_clamp(objective, j, point[j] + steps[i] * p->step);
        }
    }
    return fdi_objective_evaluate(objective, jacobian->points, 2 * count, jacobian->residuals,
                                  jacobian->norms);
}

static bool has_failed(const fdi_jacobian *jacobian, size_t k)
{
    return isinf(jacobian->norms[2 * k]) || isinf(jacobian->norms[2 * k + 1]);
}

/* Overwrites a probe's residuals with the two terms of the parabola through its three points. */
static differences take_differences(fdi_jacobian *jacobian, const fdi_objective *objective,
                                    const fdi_point *at, size_t k)
{
    size_t m = objective->observation_count, n = objective->unknown_count;
    const probe *p = &jacobian->probes[k];
    double *first = jacobian->residuals + 2 * k * m, *second = first + m;
    double near = (jacobian->points[2 * k * n + p->unknown] - at->x[p->unknown]) / p->step;
    double far = (jacobian->points[(2 * k + 1) * n + p->unknown] - at->x[p->unknown]) / p->step;
    for (size_t i = 0; i < m; i++) {
        double to_near = (first[i] - at->residuals[i]) / near;
        double to_far = (second[i] - at->residuals[i]) / far;
        first[i] = (to_near * far - to_far * near) / (far - near);
        second[i] = 2 * (to_far - to_near) / (far - near);
    }
    return (differences){fdi_fit_norm(first, m), fdi_fit_norm(second, m)};
}

static void keep_column(fdi_jacobian *jacobian, size_t m, size_t k, differences found, double error)
{
    const probe *p = &jacobian->probes[k];
    fdi_jacobian_column *column = &jacobian->columns[p->unknown];
    if (!(error < column->error) || !isfinite(found.rise / p->step))
        return;
    for (size_t i = 0; i < m; i++)
        column->derivatives[i] = jacobian->residuals[2 * k * m + i] / p->step;
    column->norm = found.rise / p->step;
    column->error = error;
    column->step = p->step;
    column->side = p->side;
}

static void back_away(probe *p, const double *norms)
{
    if (p->side == 0 && isinf(norms[0]) != isinf(norms[1])) {
        p->side = isinf(norms[0]) ? -1 : 1;
        p->has_turned = true;
        return;
    }
    p->side = 0;
    p->step /= MAX_RESIZE;
}

/* Returns whether another attempt, with the probe as it now is, may do better. */
static bool judge_probe(fdi_jacobian *jacobian, const fdi_objective *objective, const fdi_point *at,
                        size_t k)
{
    probe *p = &jacobian->probes[k];
    const double *norms = jacobian->norms + 2 * k;
    if (has_failed(jacobian, k)) {
        back_away(p, norms);
        return true;
    }
    differences found = take_differences(jacobian, objective, at, k);
    double noise = fdi_objective_noise(objective, at->norm) * (p->side ? 4 : 1);
    double blur = noise / found.rise, curve = found.bend / found.rise;
    double error = blur + curve * curve / 2;
    keep_column(jacobian, objective->observation_count, k, found, error);
    /* Over a step as large as the value itself, 1/x bends as a corner does. */
    double size = fabs(jacobian->x[p->unknown]);
    bool is_local = p->side == 0 && (p->step < 0.01 * size || size == 0);
    if (is_local && curve > 0.05 && found.bend > 100 * noise && found.bend < 1e6 * noise &&
        fmin(norms[0], norms[1]) > at->norm)
        p->saw_corner = true;
    if (p->has_turned && found.rise > 3 * noise && found.rise < 1e6 * noise)
        p->saw_edge = true;
    p->has_succeeded = true;
    p->has_turned = false;

    /* The error is least where the blur, which goes as 1/step, equals the square of the curve. */
    double resize = fmax(found.rise, found.bend) > 3 * noise
                        ? cbrt(noise * fmax(found.rise, found.bend) / (found.bend * found.bend))
                        : MAX_RESIZE;
    p->step *= fmin(fmax(resize, 1 / MAX_RESIZE), MAX_RESIZE);
    p->side = 0;
    return !(error <= GOOD_ERROR) && !(resize > 0.5 && resize < 2) && p->step < 1e300;
}

static void begin_probe(fdi_jacobian *jacobian, const fdi_objective *objective, size_t j, size_t k)
{
    fdi_jacobian_column *column = &jacobian->columns[j];
    double size = jacobian->x[j] != 0 ? fabs(jacobian->x[j]) : 1;
    memset(column->derivatives, 0, objective->observation_count * sizeof *column->derivatives);
    *column = (fdi_jacobian_column){
        .derivatives = column->derivatives, .error = USELESS_ERROR, .is_blocked = true};
    jacobian->probes[k] = (probe){.unknown = j, .step = cbrt(objective->precision) * size};
}

/* Takes a column from the sensitivities. Returns the effect of a change by `scale`, in noises. */
static double take_exact(fdi_jacobian *jacobian, const fdi_objective *objective,
                         const fdi_point *at, size_t j, double scale)
{
    fdi_jacobian_column *column = &jacobian->columns[j];
    fdi_objective_derivatives(objective, j, column->derivatives);
    column->norm = fdi_fit_norm(column->derivatives, objective->observation_count);
    double effect = column->norm * scale / fdi_objective_noise(objective, at->norm);
    column->error = fmin(fmax(EXACT_NOISE / effect, LEAST_EXACT_ERROR), USELESS_ERROR);
    column->is_exact = true;
    return effect;
}

/* Returns how many unknowns are left to probes. */
static size_t begin_columns(fdi_jacobian *jacobian, const fdi_objective *objective,
                            const fdi_point *at, bool has_exact)
{
    /* An effect must keep half of the digits, or the unknown's value says nothing of its scale. */
    double least_effect = 1 / sqrt(fdi_objective_noise(objective, at->norm));
    size_t count = 0;
    for (size_t j = 0; j < objective->unknown_count; j++) {
        jacobian->columns[j] =
            (fdi_jacobian_column){.derivatives = jacobian->columns[j].derivatives};
        double effect = has_exact ? take_exact(jacobian, objective, at, j, fabs(at->x[j])) : 0;
        if (!(effect > least_effect && effect < INFINITY))
            begin_probe(jacobian, objective, j, count++);
    }
    return count;
}

/* Where a probe has found the scale, and bears the sensitivities out, they take its place. */
static void sharpen(fdi_jacobian *jacobian, const fdi_objective *objective, const fdi_point *at,
                    size_t j)
{
    fdi_jacobian_column *column = &jacobian->columns[j];
    if (column->is_exact || column->norm == 0 || column->is_kinked || column->is_blocked)
        return;
    double *change = jacobian->residuals;
    fdi_objective_derivatives(objective, j, change);
    for (size_t i = 0; i < objective->observation_count; i++)
        change[i] -= column->derivatives[i];
    if (fdi_fit_norm(change, objective->observation_count) <= USELESS_ERROR * column->norm)
        take_exact(jacobian, objective, at, j, fdi_jacobian_scale(jacobian, j));
}

static fdde_status probe_columns(fdi_jacobian *jacobian, fdi_objective *objective,
                                 const fdi_point *at, size_t pending)
{
    for (int attempt = 0; attempt < MAX_ATTEMPTS && pending > 0; attempt++) {
        FDI_TRY(run_probes(jacobian, objective, pending));
        size_t count = pending;
        pending = 0;
        for (size_t k = 0; k < count; k++) {
            bool is_pending = judge_probe(jacobian, objective, at, k);
            const probe *p = &jacobian->probes[k];
            fdi_jacobian_column *column = &jacobian->columns[p->unknown];
            column->is_kinked = p->saw_corner && column->error > KINK_ERROR;
            column->is_blocked = !p->has_succeeded || (p->saw_edge && column->error > KINK_ERROR);
            if (is_pending)
                jacobian->probes[pending++] = *p;
        }
    }
    return FDDE_OK;
}

fdde_status fdi_jacobian_update(fdi_jacobian *jacobian, fdi_objective *objective,
                                const fdi_point *at)
{
    size_t n = objective->unknown_count;
    if (n == 0 || (jacobian->is_current && memcmp(jacobian->x, at->x, n * sizeof *at->x) == 0))
        return FDDE_OK;
    jacobian->is_current = false;
    memcpy(jacobian->x, at->x, n * sizeof *at->x);
    bool has_exact = false;
    FDI_TRY(fdi_objective_differentiate(objective, at->x, 1, &has_exact));
    size_t pending = begin_columns(jacobian, objective, at, has_exact);
    /* Around a wild point, every probe would run into the limit on steps. */
    if (!objective->is_differentiable || !fdi_point_is_costly(objective, at))
        FDI_TRY(probe_columns(jacobian, objective, at, pending));
    for (size_t j = 0; j < n && has_exact; j++)
        sharpen(jacobian, objective, at, j);
    jacobian->is_current = true;
    return FDDE_OK;
}

static void raise_error(fdi_jacobian_column *column, double *others, double unit, size_t count)
{
    for (size_t i = 0; i < count; i++)
        others[i] = others[i] / unit - column->derivatives[i];
    column->error = fmax(column->error, fdi_fit_norm(others, count) / column->norm);
}

static fdde_status measure_exact_errors(fdi_jacobian *jacobian, fdi_objective *objective)
{
    bool has_looser = false;
    if (objective->unknown_count > 0)
        FDI_TRY(fdi_objective_differentiate(objective, jacobian->x, LOOSER, &has_looser));
    for (size_t j = 0; j < objective->unknown_count && has_looser; j++) {
        if (!jacobian->columns[j].is_exact)
            continue;
        fdi_objective_derivatives(objective, j, jacobian->residuals);
        raise_error(&jacobian->columns[j], jacobian->residuals, 1, objective->observation_count);
    }
    return FDDE_OK;
}

fdde_status fdi_jacobian_measure_errors(fdi_jacobian *jacobian, fdi_objective *objective,
                                        const fdi_point *at)
{
    FDI_TRY(fdi_jacobian_update(jacobian, objective, at));
    FDI_TRY(measure_exact_errors(jacobian, objective));
    size_t m = objective->observation_count, count = 0;
    for (size_t j = 0; j < objective->unknown_count; j++)
        if (jacobian->columns[j].norm > 0 && !jacobian->columns[j].is_exact)
            jacobian->probes[count++] = (probe){.unknown = j,
                                                .step = jacobian->columns[j].step / 2,
                                                .side = jacobian->columns[j].side};
    FDI_TRY(run_probes(jacobian, objective, count));
    for (size_t k = 0; k < count; k++) {
        if (has_failed(jacobian, k))
            continue;
        take_differences(jacobian, objective, at, k);
        raise_error(&jacobian->columns[jacobian->probes[k].unknown],
                    jacobian->residuals + 2 * k * m, jacobian->probes[k].step, m);
    }
    return FDDE_OK;
}

double fdi_jacobian_scale(const fdi_jacobian *jacobian, size_t unknown)
{
    double scale = fmax(fabs(jacobian->x[unknown]), 100 * jacobian->columns[unknown].step);
    return scale > 0 ? scale : 1;
}

double fdi_jacobian_outward_pull(const fdi_jacobian *jacobian, const fdi_objective *objective,
                                 const fdi_point *at, size_t unknown)
{
    const fdi_jacobian_column *column = &jacobian->columns[unknown];
    const fdi_bounds *bounds = &objective->bounds[unknown];
    int inward = (at->x[unknown] == bounds->low) - (at->x[unknown] == bounds->high);
    if (inward == 0 || column->norm == 0)
        return 0;
    return inward * fdi_dot(column->derivatives, at->residuals, objective->observation_count) /
           column->norm;
}
