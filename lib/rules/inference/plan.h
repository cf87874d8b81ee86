/*
 * What is worked out in advance for a Mamdani output. A consequent is what a rule can conclude:
 * number 2k is curve k (a term, with or without a hedge), and 2k + 1 is its complement. The range
 * is cut into cells, in each of which every consequent is smooth and monotone, no two cross, and
 * the ratio of any two is monotone, so that they cross at most once however they are scaled.
 */
#ifndef FDI_RULES_INFERENCE_PLAN_H
#define FDI_RULES_INFERENCE_PLAN_H

#include "rules/inference/panels.h"
#include "rules/inference/term_side.h"

enum {
    FDI_MAX_MAMDANI_TERMS = 256,
    FDI_MAX_CONSEQUENTS = 2 * FDI_MAX_MAMDANI_TERMS,
    FDI_MAX_TERM_SIDES = 1000000
};

/* The share of a cell at each end that is left out when sides are compared. */
#define FDI_CELL_MARGIN 1e-12

/* The indices from `first` up to, but without, `end`. */
typedef struct fdi_index_range {
    unsigned first, end;
} fdi_index_range;

typedef struct fdi_consequent {
    bool is_planned;
    fdi_membership membership;
    fdi_index_range sides; /* its own, which are as long as can be */
    fdi_index_range cells; /* it is 0 in all others */
    fdi_mass mass;
} fdi_consequent;

typedef struct fdi_output_plan {
    double low, high;
    double origin;   /* of moments: the point of the range nearest to 0 */
    double rounding; /* a centroid this near to the origin is there but for rounding */
    fdi_consequent *consequents;
    size_t consequent_count;
    bool suits_einstein; /* the ratios are monotone on the scale of fdi_einstein_scale too */

    size_t cell_count;
    double *borders;        /* one more than the cells */
    fdi_index_range *cells; /* the sides in each, highest first */

    fdi_term_side *sides;
    size_t side_count, side_capacity;
    bool has_curves;

    fdi_panels *panels; /* or NULL */
} fdi_output_plan;

/* A set that is symmetric about 0 must give exactly 0, or an equilibrium would drift. */
static inline double fdi_plan_centroid(const fdi_output_plan *plan, fdi_mass mass)
{
    double offset = mass.moment / mass.area;
    return plan->origin + (offset > plan->rounding || offset < -plan->rounding ? offset : 0);
}

/* The caller sets the range, `suits_einstein`, and each consequent's `is_planned` and `membership`.
 */
fdde_status fdi_plan_complete(fdi_output_plan *plan);
void fdi_plan_release(fdi_output_plan *plan);

#endif
