/* Integrates a panelling: the Sugeno integral by its level sets, and the mean by moments. */
#include "fuzzy/measure/integral.h"
#include "base/decimal.h"
#include "base/memory.h"
#include "fuzzy/measure/fixed_point.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* By how much rounding may make a measure fall as its set grows. */
static const double MEASURE_ROUNDING = 1e-9;

/* Far out in a tail, the grades of a set are right to this much and no more. */
static const double GRADE_ERROR = 1e-30;

/* One output over one panel, as start + t (slope + t bend) for t from 0 to 1. */
typedef struct arc {
    double values[3];
    double slope, bend, least, most;
} arc;

/* A union of intervals that is built from left to right. */
typedef struct level_set {
    double *ends;
    size_t count;
} level_set;

typedef struct integration {
    const fdi_integrand *integrand;
    const fdde_measure *measure;
    fdi_panelling panelling;
    arc *arcs; /* by panel, for the output in hand */
    level_set set;
} integration;

static arc arc_of(const integration *j, const fdi_panel *panel, size_t output)
{
    arc made = {.least = INFINITY, .most = -INFINITY};
    for (size_t k = 0; k < 3; k++) {
        double value = j->panelling.rows[panel->nodes[k] * j->integrand->output_count + output];
        made.values[k] = value;
        made.least = value < made.least ? value : made.least;
        made.most = value > made.most ? value : made.most;
    }
    double half = made.values[1] - made.values[0], whole = made.values[2] - made.values[0];
    made.slope = 4 * half - whole;
    made.bend = 2 * whole - 4 * half;
    double turn = made.bend != 0 ? -made.slope / (2 * made.bend) : 0;
    if (panel->form == FDI_PANEL_PARABOLA && turn > 0 && turn < 1) {
        double extreme = made.values[0] + turn * made.slope / 2;
        made.least = fmin(made.least, extreme);
        made.most = fmax(made.most, extreme);
    }
    return made;
}

static void add_interval(level_set *set, double from, double to)
{
    if (set->count == 0 || from > set->ends[2 * set->count - 1])
        set->ends[2 * set->count++] = from;
    set->ends[2 * set->count - 1] = to;
}

/* Adds at most two intervals. */
static void add_points_above(integration *j, const fdi_panel *panel, const arc *part, double level)
{
    for (size_t k = 0; k < 3; k++) {
        bool joins = k > 0 && part->values[k - 1] >= level;
        if (part->values[k] >= level)
            add_interval(&j->set, j->panelling.points[panel->nodes[k - joins]],
                         j->panelling.points[panel->nodes[k]]);
    }
}

/* Adds at most two intervals. Grades are scaled up first, since the squares of tiny ones vanish. */
static void add_parabola_above(integration *j, const fdi_panel *panel, const arc *part,
                               double level)
{
    double size = part->most - part->least;
    double a = part->bend / size, b = part->slope / size, c = (part->values[0] - level) / size;
    double q = -(b + copysign(sqrt(fmax(b * b - 4 * a * c, 0)), b)) / 2;
    double one = a != 0 ? fmin(fmax(q / a, 0), 1) : 0;
    double other = q != 0 ? fmin(fmax(c / q, 0), 1) : 0;
    double cuts[] = {0, fmin(one, other), fmax(one, other), 1}, places[4];
    for (size_t k = 0; k < 4; k++)
        places[k] = cuts[k] == 1
                        ? panel->to
                        : fmin(panel->from + cuts[k] * (panel->to - panel->from), panel->to);
    for (size_t k = 0; k < 3; k++) {
        double t = (cuts[k] + cuts[k + 1]) / 2;
        if (cuts[k] < cuts[k + 1] && c + t * (b + t * a) >= 0)
            add_interval(&j->set, places[k], places[k + 1]);
    }
}

static fdde_status measure_above(integration *j, double level, double *value)
{
    j->set.count = 0;
    for (size_t i = 0; i < j->panelling.panel_count; i++) {
        const fdi_panel *panel = &j->panelling.panels[i];
        const arc *part = &j->arcs[i];
        if (part->most < level)
            continue;
        if (part->least >= level)
            add_interval(&j->set, panel->from, panel->to);
        else if (panel->form == FDI_PANEL_POINTS)
            add_points_above(j, panel, part, level);
        else
            add_parabola_above(j, panel, part, level);
    }
    return fdi_measure_of(j->measure, j->set.ends, j->set.count, value);
}

static fdde_status check_monotone(const fdi_fixed_point *search, double value)
{
    bool is_too_large = value > search->below.value + MEASURE_ROUNDING;
    if (!is_too_large && value >= search->above.value - MEASURE_ROUNDING)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_DOMAIN,
                    "the measure is not monotone: it gave a set %s, and a subset of it %s",
                    fdi_decimal_of(is_too_large ? search->below.value : value).text,
                    fdi_decimal_of(is_too_large ? value : search->above.value).text);
}

static fdde_status probe(integration *j, fdi_fixed_point *search, double level)
{
    double value = 0;
    FDI_TRY(measure_above(j, level, &value));
    if (j->measure->kind == FDI_MEASURE_CALLBACK)
        FDI_TRY(check_monotone(search, value));
    fdi_fixed_point_record(search, level, value);
    return FDDE_OK;
}

static fdde_status find_sugeno(integration *j, size_t output, double *result)
{
    double least = 1, most = 0;
    for (size_t i = 0; i < j->panelling.panel_count; i++) {
        arc part = j->arcs[i] = arc_of(j, &j->panelling.panels[i], output);
        least = part.least < least ? part.least : least;
        most = part.most > most ? part.most : most;
    }
    fdi_fixed_point search = fdi_fixed_point_begin(fmax(least, 0), fmin(most, 1));
    while (!fdi_fixed_point_is_settled(&search, DBL_EPSILON * DBL_EPSILON * most))
        FDI_TRY(probe(j, &search, fdi_fixed_point_choose(&search)));
    /* Of two neighbouring doubles, the answer may be exactly the upper. */
    if (search.low < search.high)
        FDI_TRY(probe(j, &search, search.high));
    *result = fdi_integrand_value(j->integrand, search.low);
    return FDDE_OK;
}

static fdde_status find_sugenos(integration *j, double *values)
{
    j->arcs = fdi_allocate(j->panelling.panel_count, sizeof(arc));
    j->set.ends = fdi_allocate(j->panelling.panel_count, 4 * sizeof(double));
    if (!j->arcs || !j->set.ends)
        return FDDE_ERROR_MEMORY;
    for (size_t output = 0; output < j->integrand->output_count; output++) {
        FDI_TRY(find_sugeno(j, output, &values[output]));
        FDI_TRY(fdi_progress_report(j->integrand->progress, 1));
    }
    return FDDE_OK;
}

/* A jump's place and a tail's grades are known only so far, which huge values would magnify. */
static fdde_status check_magnification(const integration *j, const fdi_panel *panel,
                                       const arc *part)
{
    double swing = part->most - part->least, size = fmax(part->most, -part->least);
    double mass_error =
        (panel->to - panel->from) * j->measure->height / j->measure->total * GRADE_ERROR;
    if (!isfinite(part->slope + part->bend) ||
        (panel->form == FDI_PANEL_POINTS && swing * panel->mass > j->panelling.allowance))
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "the values seem unbounded near %s, so there may be no expectation",
                        fdi_decimal_of(panel->from).text);
    if (mass_error * size > j->panelling.allowance)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "the value %.2g near %s is too large for the tiny grades there: narrow the "
                        "support",
                        size, fdi_decimal_of(panel->from).text);
    return FDDE_OK;
}

static fdde_status find_means(const integration *j, double *values)
{
    size_t outputs = j->integrand->output_count;
    for (size_t output = 0; output < outputs; output++)
        values[output] = 0;
    for (size_t i = 0; i < j->panelling.panel_count; i++) {
        const fdi_panel *panel = &j->panelling.panels[i];
        fdi_moments moments = fdi_measure_moments(j->measure, panel->from, panel->to);
        for (size_t output = 0; output < outputs; output++) {
            arc part = arc_of(j, panel, output);
            values[output] += part.values[0] * moments.of[0] + part.slope * moments.of[1] +
                              part.bend * moments.of[2];
            FDI_TRY(check_magnification(j, panel, &part));
        }
    }
    return FDDE_OK;
}

fdde_status fdi_integrate_measure(const fdi_integrand *integrand, const fdde_measure *measure,
                                  double *values)
{
    integration j = {.integrand = integrand, .measure = measure};
    fdde_status status = fdi_panelling_build(&j.panelling, integrand, measure);
    if (status == FDDE_OK)
        status = integrand->is_sugeno ? find_sugenos(&j, values) : find_means(&j, values);
    fdi_panelling_release(&j.panelling);
    free(j.arcs);
    free(j.set.ends);
    return status;
}
