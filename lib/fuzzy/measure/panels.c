/* An integrand over a measure's universe, as parabolas that are close enough for its integral. */
#include "fuzzy/measure/integral.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "fuzzy/set.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_PANELS = 128,
    MOST_CORNERS = 256 /* of the measure's grades that start a panel of their own */
};

/* Of the allowance: the misfit at which a panel's two halves are taken to be good. */
static const double MISFIT_SHARE = 0.25;
static const double GOLDEN_RATIO = 1.618033988749895;

typedef struct builder {
    fdi_panelling *panelling;
    const fdi_integrand *integrand;
    const fdde_measure *measure;
    double length; /* of the universe */
    size_t sampled;
    double least, most; /* of the grades so far, in a Sugeno integral */
    double *magnitudes; /* room for a value of each output */
} builder;

static fdde_status add_node(fdi_panelling *panelling, double x, size_t *node)
{
    size_t count = panelling->node_count;
    if (count == 0 || panelling->points[count - 1] != x) {
        FDI_TRY(fdi_reserve(&panelling->points, &panelling->point_capacity, count + 1, sizeof x));
        panelling->points[panelling->node_count++] = x;
    }
    *node = panelling->node_count - 1;
    return FDDE_OK;
}

static fdi_panel weighed(const builder *b, fdi_panel panel)
{
    if (fdi_measure_is_additive(b->measure))
        panel.mass = fdi_measure_moments(b->measure, panel.from, panel.to).of[0];
    return panel;
}

static fdde_status add_panel(builder *b, fdi_panel panel)
{
    fdi_panelling *panelling = b->panelling;
    FDI_TRY(fdi_reserve(&panelling->panels, &panelling->panel_capacity, panelling->panel_count + 1,
                        sizeof panel));
    panelling->panels[panelling->panel_count++] = weighed(b, panel);
    return FDDE_OK;
}

static double middle_of(double from, double to)
{
    return from + (to - from) / 2;
}

static bool can_split(const builder *b, double from, double to)
{
    return to - from > fmax(DBL_EPSILON * fmax(b->length, 8 * fmax(fabs(from), fabs(to))), DBL_MIN);
}

/* The widths are uneven, so that no periodic function looks flat at the nodes. */
static fdde_status cover_stretch(builder *b, double from, double to)
{
    size_t count =
        can_split(b, from, to) ? 2 + (size_t)((to - from) / b->length * FIRST_PANELS) : 1;
    double start = from;
    for (size_t k = 1; k <= count; k++) {
        double place = (double)k + fmod((double)k * GOLDEN_RATIO, 1) / 2 - 0.25;
        double end = k == count ? to : from + (to - from) * (place / (double)count);
        fdi_panel panel = {.from = start, .to = end, .misfit = INFINITY};
        FDI_TRY(add_node(b->panelling, start, &panel.nodes[0]));
        FDI_TRY(add_node(b->panelling, middle_of(start, end), &panel.nodes[1]));
        FDI_TRY(add_node(b->panelling, end, &panel.nodes[2]));
        FDI_TRY(add_panel(b, panel));
        start = end;
    }
    return FDDE_OK;
}

/* Panels start at the grades' corners, which crowd where the measure is concentrated. */
static fdde_status cover_universe(builder *b)
{
    const fdi_curve *grades = &b->measure->grades->grades;
    const double *ends = b->measure->universe;
    size_t stride = 1 + grades->count / MOST_CORNERS, knot = 0;
    for (size_t i = 0; i < b->measure->interval_count; i++)
        b->length += ends[2 * i + 1] - ends[2 * i];
    for (size_t i = 0; i < b->measure->interval_count; i++) {
        double from = ends[2 * i], to = ends[2 * i + 1];
        for (; knot < grades->count && grades->knots[knot].at < to; knot += stride)
            if (grades->knots[knot].at > from) {
                FDI_TRY(cover_stretch(b, from, grades->knots[knot].at));
                from = grades->knots[knot].at;
            }
        FDI_TRY(cover_stretch(b, from, to));
    }
    return FDDE_OK;
}

/* Against the mean magnitude, since the largest may lie far out in a tail or at a pole. */
static double allowance_of_mean(const builder *b)
{
    const fdi_panelling *panelling = b->panelling;
    size_t outputs = b->integrand->output_count;
    memset(b->magnitudes, 0, outputs * sizeof *b->magnitudes);
    for (size_t i = 0; i < panelling->panel_count; i++)
        for (size_t k = 0; k < 3; k++) {
            const double *row = panelling->rows + panelling->panels[i].nodes[k] * outputs;
            double weight = panelling->panels[i].mass / 3;
            for (size_t output = 0; output < outputs; output++)
                b->magnitudes[output] += weight * fabs(row[output]);
        }
    double magnitude = 0;
    for (size_t output = 0; output < outputs; output++)
        magnitude = fmax(magnitude, b->magnitudes[output]);
    return fdi_integrand_allowance(b->integrand, magnitude);
}

static double allowance_of_sugeno(builder *b, size_t first_new_node)
{
    const fdi_integrand *integrand = b->integrand;
    size_t outputs = integrand->output_count;
    for (size_t i = first_new_node * outputs; i < b->sampled * outputs; i++) {
        double grade = b->panelling->rows[i];
        b->least = grade < b->least ? grade : b->least;
        b->most = grade > b->most ? grade : b->most;
    }
    double magnitude =
        fmax(-fdi_integrand_value(integrand, b->least), fdi_integrand_value(integrand, b->most));
    double allowance = fdi_integrand_allowance(integrand, magnitude);
    /* Grades are rounded against the size of the range, not of the values. */
    return fmax(allowance / (integrand->high - integrand->low), 32 * DBL_EPSILON * b->most);
}

static fdde_status sample_new_nodes(builder *b)
{
    fdi_panelling *panelling = b->panelling;
    size_t outputs = b->integrand->output_count, first = b->sampled;
    FDI_TRY(fdi_integrand_afford(b->integrand, panelling->node_count, panelling->node_count));
    FDI_TRY(fdi_reserve(&panelling->rows, &panelling->row_capacity, panelling->node_count * outputs,
                        sizeof(double)));
    b->sampled = panelling->node_count;
    FDI_TRY(fdi_integrand_sample(b->integrand, panelling->points + first, b->sampled - first,
                                 panelling->rows + first * outputs));
    panelling->allowance =
        b->integrand->is_sugeno ? allowance_of_sugeno(b, first) : allowance_of_mean(b);
    return FDDE_OK;
}

/* A panel with less than its length's share of the mass may err by more, or by anything. */
static double misfit_allowed(const builder *b, const fdi_panel *panel)
{
    double allowed = MISFIT_SHARE * b->panelling->allowance;
    double share = (panel->to - panel->from) / b->length;
    if (!fdi_measure_is_additive(b->measure) || panel->mass >= share)
        return allowed;
    if (b->integrand->is_sugeno)
        return panel->mass <= allowed * share ? INFINITY : allowed;
    return panel->mass > 0 ? allowed * share / panel->mass : INFINITY;
}

/* By how much the panel's parabolas miss the values at its quarters, the node and the next. */
static double find_misfit(const builder *b, const fdi_panel *panel, size_t quarter)
{
    size_t outputs = b->integrand->output_count;
    const double *rows = b->panelling->rows, *left = rows + quarter * outputs,
                 *right = left + outputs;
    const double *start = rows + panel->nodes[0] * outputs, *end = rows + panel->nodes[2] * outputs;
    const double *middle = rows + panel->nodes[1] * outputs;
    /* Two errors are forgiven: that from rounding the nodes, and in a mean a small relative one. */
    double rounding = DBL_EPSILON * fabs(panel->to) / (panel->to - panel->from);
    double relative = b->integrand->is_sugeno ? 0 : MISFIT_SHARE * b->integrand->tolerance;
    double worst = 0;
    for (size_t i = 0; i < outputs; i++) {
        double back = start[i] / 8 - middle[i] / 8, forth = end[i] / 8 - middle[i] / 8;
        double misfit = fmax(fabs(middle[i] - left[i] + 3 * back - forth),
                             fabs(middle[i] - right[i] + 3 * forth - back));
        misfit -= 8 * rounding * fabs(forth - back) + relative * fabs(middle[i]);
        worst = misfit > worst ? misfit : worst;
    }
    return worst;
}

/* Judges every panel anew, since the allowance changes as more is known. */
static fdde_status add_quarters(builder *b)
{
    fdi_panelling *panelling = b->panelling;
    for (size_t i = 0, node = 0; i < panelling->panel_count; i++) {
        fdi_panel *panel = &panelling->panels[i];
        panel->form = FDI_PANEL_PARABOLA;
        if (isfinite(panel->misfit) && panel->misfit <= misfit_allowed(b, panel))
            continue;
        panel->form = can_split(b, panel->from, panel->to) ? FDI_PANEL_TO_SPLIT : FDI_PANEL_POINTS;
        if (panel->form == FDI_PANEL_POINTS)
            continue;
        double middle = panelling->points[panel->nodes[1]];
        FDI_TRY(add_node(panelling, middle_of(panel->from, middle), &node));
        FDI_TRY(add_node(panelling, middle_of(middle, panel->to), &node));
    }
    return FDDE_OK;
}

/* The quarters of the panels to split are the nodes from `quarter` on. */
static fdde_status split_panels(builder *b, size_t quarter)
{
    fdi_panelling *panelling = b->panelling;
    for (size_t i = 0, count = panelling->panel_count; i < count; i++) {
        fdi_panel left = panelling->panels[i];
        if (left.form != FDI_PANEL_TO_SPLIT)
            continue;
        left.misfit = find_misfit(b, &left, quarter);
        fdi_panel right = left;
        left.nodes[2] = right.nodes[0] = left.nodes[1];
        left.to = right.from = panelling->points[left.nodes[1]];
        left.nodes[1] = quarter++;
        right.nodes[1] = quarter++;
        panelling->panels[i] = weighed(b, left);
        FDI_TRY(add_panel(b, right));
    }
    return FDDE_OK;
}

static int compare_panels(const void *first, const void *second)
{
    const fdi_panel *a = first, *b = second;
    return a->from != b->from ? (a->from > b->from) - (a->from < b->from)
                              : (a->to > b->to) - (a->to < b->to);
}

/* Jumps are placed as well as doubles allow, which may be too coarse for a narrow universe. */
static fdde_status check_resolution(const builder *b)
{
    double unresolved = 0;
    for (size_t i = 0; i < b->panelling->panel_count; i++) {
        const fdi_panel *panel = &b->panelling->panels[i];
        unresolved += panel->form == FDI_PANEL_POINTS ? panel->to - panel->from : 0;
        if (unresolved > b->integrand->tolerance * b->length)
            return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                            "the band tolerance %s was not met: doubles near %s are too far apart "
                            "for a universe of length %.2g, so measure the input from an origin "
                            "near it",
                            fdi_decimal_of(b->integrand->tolerance).text,
                            fdi_decimal_of(panel->from).text, b->length);
    }
    return FDDE_OK;
}

fdde_status fdi_panelling_build(fdi_panelling *panelling, const fdi_integrand *integrand,
                                const fdde_measure *measure)
{
    FDI_AUTO_FREE double *magnitudes = fdi_allocate(integrand->output_count, sizeof(double));
    if (!magnitudes)
        return FDDE_ERROR_MEMORY;
    builder b = {panelling, integrand, measure, .least = 1, .magnitudes = magnitudes};
    FDI_TRY(cover_universe(&b));
    FDI_TRY(sample_new_nodes(&b));
    for (;;) {
        size_t first_quarter = panelling->node_count;
        FDI_TRY(add_quarters(&b));
        if (panelling->node_count == first_quarter)
            break;
        FDI_TRY(sample_new_nodes(&b));
        FDI_TRY(split_panels(&b, first_quarter));
    }
    qsort(panelling->panels, panelling->panel_count, sizeof(fdi_panel), compare_panels);
    return check_resolution(&b);
}

void fdi_panelling_release(fdi_panelling *panelling)
{
    free(panelling->points);
    free(panelling->rows);
    free(panelling->panels);
}
