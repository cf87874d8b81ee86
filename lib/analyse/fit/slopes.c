#include "analyse/fit/slopes.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MAX_ATTEMPTS = 9
};
/* Slopes this accurate need no further attempt; those this poor say nothing. */
static const double GOOD_ERROR = 1e-6, USELESS_ERROR = 0.2;
/* A step changes by at most this factor between attempts. */
static const double MAX_RESIZE = 1000;
/* A smooth function would have given better slopes than this at some step. */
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

fdde_status fdi_slopes_init(fdi_slopes *slopes, fdi_objective *objective)
{
    size_t m = objective->observation_count, n = objective->unknown_count;
    *slopes =
        (fdi_slopes){.columns = fdi_arena_allocate(&objective->arena, n, sizeof *slopes->columns),
                     .probes = fdi_arena_allocate(&objective->arena, n, sizeof *slopes->probes),
                     .x = fdi_objective_doubles(objective, 1, n),
                     .points = fdi_objective_doubles(objective, 2 * n, n),
                     .residuals = fdi_objective_doubles(objective, 2 * n, m),
                     .norms = fdi_objective_doubles(objective, 2, n)};
    for (size_t j = 0; j < n && !objective->arena.failed; j++)
        slopes->columns[j].slopes = fdi_objective_doubles(objective, 1, m);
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
static fdde_status run_probes(fdi_slopes *slopes, fdi_objective *objective, size_t count)
{
    size_t n = objective->unknown_count;
    for (size_t k = 0; k < count; k++) {
        probe *p = &slopes->probes[k];
        size_t j = p->unknown;
        keep_within_bounds(p, &objective->bounds[j], slopes->x[j]);
        const double steps[2] = {p->side ? p->side : 1, p->side ? 2 * p->side : -1};
        for (size_t i = 0; i < 2; i++) {
            double *point = memcpy(slopes->points + (2 * k + i) * n, slopes->x, n * sizeof *point);
            point[j] = fdi_objective_clamp(objective, j, point[j] + steps[i] * p->step);
        }
    }
    return fdi_objective_evaluate(objective, slopes->points, 2 * count, slopes->residuals,
                                  slopes->norms);
}

static bool has_failed(const fdi_slopes *slopes, size_t k)
{
    return isinf(slopes->norms[2 * k]) || isinf(slopes->norms[2 * k + 1]);
}

/* Overwrites a probe's residuals with the two terms of the parabola through its three points. */
static differences take_differences(fdi_slopes *slopes, const fdi_objective *objective,
                                    const fdi_point *at, size_t k)
{
    size_t m = objective->observation_count, n = objective->unknown_count;
    const probe *p = &slopes->probes[k];
    double *first = slopes->residuals + 2 * k * m, *second = first + m;
    double near = (slopes->points[2 * k * n + p->unknown] - at->x[p->unknown]) / p->step;
    double far = (slopes->points[(2 * k + 1) * n + p->unknown] - at->x[p->unknown]) / p->step;
    for (size_t i = 0; i < m; i++) {
        double to_near = (first[i] - at->residuals[i]) / near;
        double to_far = (second[i] - at->residuals[i]) / far;
        first[i] = (to_near * far - to_far * near) / (far - near);
        second[i] = 2 * (to_far - to_near) / (far - near);
    }
    return (differences){fdi_fit_norm(first, m), fdi_fit_norm(second, m)};
}

static void keep_column(fdi_slopes *slopes, size_t m, size_t k, differences found, double error)
{
    const probe *p = &slopes->probes[k];
    fdi_column *column = &slopes->columns[p->unknown];
    if (!(error < column->error) || !isfinite(found.rise / p->step))
        return;
    for (size_t i = 0; i < m; i++)
        column->slopes[i] = slopes->residuals[2 * k * m + i] / p->step;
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
static bool judge_probe(fdi_slopes *slopes, const fdi_objective *objective, const fdi_point *at,
                        size_t k)
{
    probe *p = &slopes->probes[k];
    const double *norms = slopes->norms + 2 * k;
    if (has_failed(slopes, k)) {
        back_away(p, norms);
        return true;
    }
    differences found = take_differences(slopes, objective, at, k);
    double noise = fdi_objective_noise(objective, at->norm) * (p->side ? 4 : 1);
    double blur = noise / found.rise, curve = found.bend / found.rise;
    double error = blur + curve * curve / 2;
    keep_column(slopes, objective->observation_count, k, found, error);
    /* Over a step as large as the value itself, 1/x bends as a corner does. */
    double size = fabs(slopes->x[p->unknown]);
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

static void begin_probe(fdi_slopes *slopes, const fdi_objective *objective, size_t j, size_t k)
{
    fdi_column *column = &slopes->columns[j];
    double size = slopes->x[j] != 0 ? fabs(slopes->x[j]) : 1;
    memset(column->slopes, 0, objective->observation_count * sizeof *column->slopes);
    *column = (fdi_column){.slopes = column->slopes, .error = USELESS_ERROR, .is_blocked = true};
    slopes->probes[k] = (probe){.unknown = j, .step = cbrt(objective->precision) * size};
}

/* Takes a column from the sensitivities. Returns the effect of a change by `scale`, in noises. */
static double take_exact(fdi_slopes *slopes, const fdi_objective *objective, const fdi_point *at,
                         size_t j, double scale)
{
    fdi_column *column = &slopes->columns[j];
    fdi_objective_slopes(objective, j, column->slopes);
    column->norm = fdi_fit_norm(column->slopes, objective->observation_count);
    double effect = column->norm * scale / fdi_objective_noise(objective, at->norm);
    column->error = fmin(fmax(EXACT_NOISE / effect, LEAST_EXACT_ERROR), USELESS_ERROR);
    column->is_exact = true;
    return effect;
}

/* Returns how many unknowns are left to probes. */
static size_t begin_columns(fdi_slopes *slopes, const fdi_objective *objective, const fdi_point *at,
                            bool has_exact)
{
    /* An effect must keep half of the digits, or the unknown's value says nothing of its scale. */
    double least_effect = 1 / sqrt(fdi_objective_noise(objective, at->norm));
    size_t count = 0;
    for (size_t j = 0; j < objective->unknown_count; j++) {
        slopes->columns[j] = (fdi_column){.slopes = slopes->columns[j].slopes};
        double effect = has_exact ? take_exact(slopes, objective, at, j, fabs(at->x[j])) : 0;
        if (!(effect > least_effect && effect < INFINITY))
            begin_probe(slopes, objective, j, count++);
    }
    return count;
}

/* Where a probe has found the scale, and bears the sensitivities out, they replace its slopes. */
static void sharpen(fdi_slopes *slopes, const fdi_objective *objective, const fdi_point *at,
                    size_t j)
{
    fdi_column *column = &slopes->columns[j];
    if (column->is_exact || column->norm == 0 || column->is_kinked || column->is_blocked)
        return;
    double *change = slopes->residuals;
    fdi_objective_slopes(objective, j, change);
    for (size_t i = 0; i < objective->observation_count; i++)
        change[i] -= column->slopes[i];
    if (fdi_fit_norm(change, objective->observation_count) <= USELESS_ERROR * column->norm)
        take_exact(slopes, objective, at, j, fdi_slopes_scale(slopes, j));
}

static fdde_status probe_columns(fdi_slopes *slopes, fdi_objective *objective, const fdi_point *at,
                                 size_t pending)
{
    for (int attempt = 0; attempt < MAX_ATTEMPTS && pending > 0; attempt++) {
        FDI_TRY(run_probes(slopes, objective, pending));
        size_t count = pending;
        pending = 0;
        for (size_t k = 0; k < count; k++) {
            bool is_pending = judge_probe(slopes, objective, at, k);
            const probe *p = &slopes->probes[k];
            fdi_column *column = &slopes->columns[p->unknown];
            column->is_kinked = p->saw_corner && column->error > KINK_ERROR;
            column->is_blocked = !p->has_succeeded || (p->saw_edge && column->error > KINK_ERROR);
            if (is_pending)
                slopes->probes[pending++] = *p;
        }
    }
    return FDDE_OK;
}

fdde_status fdi_slopes_update(fdi_slopes *slopes, fdi_objective *objective, const fdi_point *at)
{
    size_t n = objective->unknown_count;
    if (n == 0 || (slopes->is_current && memcmp(slopes->x, at->x, n * sizeof *at->x) == 0))
        return FDDE_OK;
    slopes->is_current = false;
    memcpy(slopes->x, at->x, n * sizeof *at->x);
    bool has_exact = false;
    FDI_TRY(fdi_objective_differentiate(objective, at->x, 1, &has_exact));
    size_t pending = begin_columns(slopes, objective, at, has_exact);
    /* Around a wild point, every probe would run into the limit on steps. */
    if (!objective->is_differentiable || !fdi_point_is_wild(objective, at))
        FDI_TRY(probe_columns(slopes, objective, at, pending));
    for (size_t j = 0; j < n && has_exact; j++)
        sharpen(slopes, objective, at, j);
    slopes->is_current = true;
    return FDDE_OK;
}

static void raise_error(fdi_column *column, double *others, double unit, size_t count)
{
    for (size_t i = 0; i < count; i++)
        others[i] = others[i] / unit - column->slopes[i];
    column->error = fmax(column->error, fdi_fit_norm(others, count) / column->norm);
}

static fdde_status measure_exact_errors(fdi_slopes *slopes, fdi_objective *objective)
{
    bool has_looser = false;
    if (objective->unknown_count > 0)
        FDI_TRY(fdi_objective_differentiate(objective, slopes->x, LOOSER, &has_looser));
    for (size_t j = 0; j < objective->unknown_count && has_looser; j++) {
        if (!slopes->columns[j].is_exact)
            continue;
        fdi_objective_slopes(objective, j, slopes->residuals);
        raise_error(&slopes->columns[j], slopes->residuals, 1, objective->observation_count);
    }
    return FDDE_OK;
}

fdde_status fdi_slopes_measure_errors(fdi_slopes *slopes, fdi_objective *objective,
                                      const fdi_point *at)
{
    FDI_TRY(fdi_slopes_update(slopes, objective, at));
    FDI_TRY(measure_exact_errors(slopes, objective));
    size_t m = objective->observation_count, count = 0;
    for (size_t j = 0; j < objective->unknown_count; j++)
        if (slopes->columns[j].norm > 0 && !slopes->columns[j].is_exact)
            slopes->probes[count++] = (probe){
                .unknown = j, .step = slopes->columns[j].step / 2, .side = slopes->columns[j].side};
    FDI_TRY(run_probes(slopes, objective, count));
    for (size_t k = 0; k < count; k++) {
        if (has_failed(slopes, k))
            continue;
        take_differences(slopes, objective, at, k);
        raise_error(&slopes->columns[slopes->probes[k].unknown], slopes->residuals + 2 * k * m,
                    slopes->probes[k].step, m);
    }
    return FDDE_OK;
}

double fdi_slopes_scale(const fdi_slopes *slopes, size_t unknown)
{
    double scale = fmax(fabs(slopes->x[unknown]), 100 * slopes->columns[unknown].step);
    return scale > 0 ? scale : 1;
}

double fdi_slopes_outward_pull(const fdi_slopes *slopes, const fdi_objective *objective,
                               const fdi_point *at, size_t unknown)
{
    const fdi_column *column = &slopes->columns[unknown];
    const fdi_bounds *bounds = &objective->bounds[unknown];
    int inward = (at->x[unknown] == bounds->low) - (at->x[unknown] == bounds->high);
    if (inward == 0 || column->norm == 0)
        return 0;
    return inward * fdi_fit_dot(column->slopes, at->residuals, objective->observation_count) /
           column->norm;
}
