#include "rules/inference/panels.h"

#include "base/memory.h"
#include "rules/inference/plan.h"

#include <math.h>

/* Of a term's area. It only sets the widths: each sum checks its own error. */
static const double PANEL_TOLERANCE = 1e-10;

enum {
    MAX_SHRINKS = 100
};

static double angle_of(size_t node)
{
    double angle = M_PI * ((double)(node % FDI_HALF_NODES) + 0.5) / FDI_NODES;
    return node < FDI_HALF_NODES ? angle : M_PI - angle;
}

/* The integral from 0 of the polynomial that is 1 at this node and 0 at the others. */
static void tabulate_weights(fdi_panels *panels, size_t node)
{
    double powers[FDI_NODES] = {1};
    for (size_t other = 0; other < FDI_NODES; other++) {
        double root = panels->nodes[other], gap = panels->nodes[node] - root;
        for (size_t k = FDI_NODES; other != node && k-- > 0;)
            powers[k] = ((k > 0 ? powers[k - 1] : 0) - root * powers[k]) / gap;
    }
    for (size_t k = 0; k < FDI_NODES; k++) {
        panels->weight_powers[k][node] = powers[k] / (double)(k + 1);
        (k % 2 ? panels->end_weights : panels->half_weights)[node] +=
            panels->weight_powers[k][node];
    }
}

static void tabulate_rule(fdi_panels *panels)
{
    for (size_t i = 0; i < FDI_NODES; i++) {
        panels->nodes[i] =
            i < FDI_HALF_NODES ? cos(angle_of(i)) : -panels->nodes[i - FDI_HALF_NODES];
        for (size_t k = 0; k < 2; k++)
            panels->last_coefficients[k][i] =
                cos((double)(FDI_NODES - 1 - k) * angle_of(i)) / FDI_HALF_NODES;
    }
    for (size_t i = 0; i < FDI_HALF_NODES; i++)
        tabulate_weights(panels, i);
}

static void sample(const fdi_panels *panels, const fdi_consequent *consequent, double a, double b,
                   double *grades)
{
    for (size_t i = 0; i < FDI_NODES; i++)
        grades[i] =
            fdi_membership_grade(&consequent->membership, a + (b - a) * (1 + panels->nodes[i]) / 2);
}

static double true_area(const fdi_output_plan *plan, const fdi_consequent *consequent, double a,
                        double b)
{
    double area = 0;
    for (size_t i = consequent->sides.first; i < consequent->sides.end; i++) {
        const fdi_term_side *side = &plan->sides[i];
        if (side->a < b && a < side->b)
            area += fdi_term_side_part(side, fmax(a, side->a), fmin(b, side->b)).area;
    }
    return area;
}

/* The square stands for products of terms. The true area shows a peak between the nodes. */
static bool resolves(const fdi_panels *panels, const fdi_output_plan *plan,
                     const fdi_consequent *consequent, double a, double b)
{
    double grades[FDI_NODES], sums[2][2] = {{0}}, area = 0, error = 0;
    sample(panels, consequent, a, b, grades);
    for (size_t i = 0; i < FDI_NODES; i++) {
        area += panels->half_weights[i % FDI_HALF_NODES] * grades[i] * (b - a);
        for (size_t k = 0; k < 2; k++) {
            sums[k][0] += panels->last_coefficients[k][i] * grades[i];
            sums[k][1] += panels->last_coefficients[k][i] * grades[i] * grades[i];
        }
    }
    for (size_t k = 0; k < 2; k++)
        error += (fabs(sums[k][0]) + fabs(sums[k][1])) * (b - a) / 2;
    double allowed = PANEL_TOLERANCE * consequent->mass.area;
    return error <= allowed && fabs(area - true_area(plan, consequent, a, b)) <= allowed / 10;
}

/* A Gaussian is smooth across its centre; no other term is trusted to be across its knots. */
static double next_knot(const fdi_output_plan *plan, double x)
{
    double next = plan->high;
    for (size_t k = 0; k < plan->consequent_count; k++) {
        const fdi_consequent *consequent = &plan->consequents[k];
        for (size_t i = consequent->sides.first; i < consequent->sides.end; i++) {
            const fdi_term_side *side = &plan->sides[i];
            if (consequent->membership.shape != FDI_GAUSSMF && side->b > x)
                next = fmin(next, side->a > x ? side->a : side->b);
        }
    }
    return next;
}

/* The end of the widest panel from `a`, or NaN. */
static double panel_end(const fdi_panels *panels, const fdi_output_plan *plan, double a)
{
    double b = next_knot(plan, a);
    for (size_t k = 0, shrinks = 0; k < plan->consequent_count;) {
        const fdi_consequent *consequent = &plan->consequents[k++];
        if (consequent->mass.area == 0 || resolves(panels, plan, consequent, a, b))
            continue;
        b = a + 0.8 * (b - a);
        if (++shrinks == MAX_SHRINKS || b <= a)
            return NAN;
        k--;
    }
    return b;
}

fdde_status fdi_panels_new(const fdi_output_plan *plan, fdi_panels **out)
{
    *out = NULL;
    fdi_panels head = {.borders = {plan->low}};
    tabulate_rule(&head);
    while (head.borders[head.count] < plan->high) {
        double end = panel_end(&head, plan, head.borders[head.count]);
        if (isnan(end) || head.count == FDI_MAX_PANELS)
            return FDDE_OK;
        head.borders[++head.count] = end;
    }
    size_t row_count = head.count * plan->consequent_count;
    fdi_panels *panels = fdi_allocate(1, sizeof head + row_count * FDI_NODES * sizeof(double));
    if (!panels)
        return FDDE_ERROR_MEMORY;
    *panels = head;
    for (size_t row = 0; row < row_count; row++) {
        const double *ends = head.borders + row / plan->consequent_count;
        const fdi_consequent *consequent = &plan->consequents[row % plan->consequent_count];
        if (consequent->mass.area > 0)
            sample(panels, consequent, ends[0], ends[1], panels->grades + row * FDI_NODES);
    }
    *out = panels;
    return FDDE_OK;
}
