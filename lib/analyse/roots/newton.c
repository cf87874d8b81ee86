/* Newton's method on the determinant, with the known roots divided out so that none comes twice. */
#include "analyse/roots/delay_group.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MOST_ITERATIONS = 80,
    PATIENCE = 4,
    FEWEST_EVALUATIONS = 20000,
    /* A small matrix takes little longer than a look at the clock. */
    SMALL_ORDER = 16,
    EVALUATIONS_PER_REPORT = 64
};

/* At most about ten seconds' worth of multiplications for each try. */
static const double MOST_WORK = 4e9, WORK_PER_EVALUATION = 1000;
/* In units: rounding blurs a root of multiplicity 3 or 4 by this much. */
static const double BLUR = 2e-4;

double fdi_group_unit(const fdi_delay_group *group, double complex z)
{
    return fmin(group->norm + cabs(z), 1 / group->longest_delay);
}

static double work_of(const fdi_delay_group *group, size_t updates)
{
    size_t n = group->system->order, terms = group->system->term_count;
    return WORK_PER_EVALUATION +
           (double)(2 * n * n + 4 * group->entry_count + 12 * updates + 50 * terms);
}

double fdi_group_evaluations_left(const fdi_delay_group *group)
{
    return fmax(FEWEST_EVALUATIONS - (double)group->evaluations,
                (MOST_WORK - group->work) / fmax(group->latest_work, work_of(group, 0)));
}

static void fill_matrix(fdi_delay_group *group, double complex z)
{
    size_t n = group->system->order, term = 0;
    memset(group->matrix, 0, n * n * sizeof *group->matrix);
    for (size_t at = 0; at < n * n; at += n + 1)
        group->matrix[at] = (fdi_dual){z, 1};
    double complex gain = 1;
    for (size_t i = 0; i < group->entry_count; i++) {
        const fdi_delay_entry *entry = &group->entries[i];
        double delay = group->system->delays[entry->term];
        if (entry->term != term)
            gain = cexp(-z * delay);
        term = entry->term;
        group->matrix[entry->place].value -= gain * entry->value;
        group->matrix[entry->place].derivative += delay * (gain * entry->value);
    }
}

fdde_status fdi_deflated_at(fdi_delay_group *group, double complex z, fdi_deflated *deflated)
{
    size_t order = group->system->order, updates = 0;
    if (fdi_group_evaluations_left(group) < 1)
        return FDDE_ERROR_LIMIT;
    if (++group->evaluations % EVALUATIONS_PER_REPORT == 0 || order > SMALL_ORDER)
        FDI_TRY(fdi_progress_report(group->progress, 0));
    fill_matrix(group, z);
    fdi_dual determinant = fdi_log_determinant(order, group->matrix, group->columns, &updates);
    group->latest_work = work_of(group, updates);
    group->work += group->latest_work;
    *deflated = (fdi_deflated){determinant.value, determinant.derivative};
    for (size_t i = 0; i < group->count && isfinite(creal(deflated->logarithm)); i++) {
        double complex offset = z - group->roots[i];
        deflated->logarithm -= log(cabs(offset)) + I * carg(offset);
        deflated->derivative -= 1 / offset;
    }
    return FDDE_OK;
}

/* Leaves the best iterate in `z`, and the step from it in `error`. */
static fdde_status iterate(fdi_delay_group *group, double complex *z, double *error)
{
    double complex now = *z;
    *error = INFINITY;
    for (int i = 0, idle = 0; i < MOST_ITERATIONS && idle < PATIENCE; i++) {
        fdi_deflated here;
        FDI_TRY(fdi_deflated_at(group, now, &here));
        double complex step = creal(here.logarithm) == -INFINITY ? 0 : 1 / here.derivative;
        step = cimag(now) == 0 ? creal(step) : step;
        double length = cabs(step), unit = fdi_group_unit(group, now);
        if (!isfinite(length) || creal(here.logarithm) == INFINITY)
            break;
        idle = length < *error ? 0 : idle + (*error < BLUR * unit);
        if (length < *error) {
            *error = length;
            *z = now;
        }
        if (length <= 2 * DBL_EPSILON * cabs(now) + 1e-3 * DBL_EPSILON * unit)
            break;
        now -= step;
    }
    return FDDE_OK;
}

/* Beside a known root, only a look from outside the blur shows whether one more is there. */
static fdde_status check_is_new(fdi_delay_group *group, double complex z, bool *is_new)
{
    double unit = fdi_group_unit(group, z);
    *is_new = true;
    for (size_t i = 0; i < group->count; i++)
        *is_new &= cabs(z - group->roots[i]) > BLUR * unit;
    for (int look = 1; look <= 2 && !*is_new; look++) {
        double complex offset = 5 * BLUR * unit * look * look * cexp(I * look);
        fdi_deflated ahead, behind;
        FDI_TRY(fdi_deflated_at(group, z + offset, &ahead));
        FDI_TRY(fdi_deflated_at(group, z - offset, &behind));
        *is_new = creal((ahead.derivative - behind.derivative) * offset / 2) > 0.5;
    }
    return FDDE_OK;
}

fdde_status fdi_group_polish(fdi_delay_group *group, double complex seed, double left)
{
    double complex z = seed;
    double error = 0;
    bool is_new = false;
    FDI_TRY(iterate(group, &z, &error));
    double unit = fdi_group_unit(group, z);
    if (!(error <= BLUR * unit) || creal(z) <= left)
        return FDDE_OK;
    if (fabs(cimag(z)) <= 10 * error + 100 * DBL_EPSILON * (unit + cabs(z)))
        z = creal(z);
    FDI_TRY(check_is_new(group, z, &is_new));
    if (!is_new)
        return FDDE_OK;
    FDI_TRY(fdi_reserve(&group->roots, &group->capacity, group->count + 2, sizeof z));
    group->roots[group->count++] = group->latest = z;
    if (cimag(z) != 0) {
        FDI_TRY(check_is_new(group, conj(z), &is_new));
        if (is_new)
            group->roots[group->count++] = conj(z);
        else
            group->roots[group->count - 1] = creal(z);
    }
    fdi_sort_roots(false, group->roots, group->count);
    return FDDE_OK;
}
