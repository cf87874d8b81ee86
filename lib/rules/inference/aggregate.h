/* The fuzzy set that the fired rules give a Mamdani output, and the ways to sum it up. */
#ifndef FDI_RULES_INFERENCE_AGGREGATE_H
#define FDI_RULES_INFERENCE_AGGREGATE_H

#include "rules/inference/norms.h"
#include "rules/inference/plan.h"

#include <fuzzydde/defuzzifier.h>

enum {
    FDI_MAX_FIRED = 2048
};

typedef enum fdi_aggregation {
    FDI_AGGREGATE_MAXIMUM,
    FDI_AGGREGATE_SUM,
    FDI_AGGREGATE_ALGEBRAIC_SUM,
    FDI_AGGREGATE_EINSTEIN_SUM
} fdi_aggregation;

/* Under the maximum, no consequent is listed twice. */
typedef struct fdi_aggregate {
    const fdi_output_plan *plan;
    fdi_norm implication;
    fdi_aggregation aggregation;
    size_t count;
    unsigned short consequents[FDI_MAX_FIRED];
    double strengths[FDI_MAX_FIRED];
} fdi_aggregate;

/* Joins the grade of the consequent of entry `index` to the grade so far. */
static inline double fdi_aggregate_join(const fdi_aggregate *set, double so_far, size_t index,
                                        double grade)
{
    double implied = fdi_norm_and(set->implication, set->strengths[index], grade);
    if (__builtin_expect(set->aggregation == FDI_AGGREGATE_MAXIMUM, 1))
        return fdi_larger(so_far, implied);
    if (set->aggregation == FDI_AGGREGATE_SUM)
        return so_far + implied;
    if (__builtin_expect(set->aggregation == FDI_AGGREGATE_ALGEBRAIC_SUM, 1))
        return fdi_norm_or(FDI_NORM_ALGEBRAIC, so_far, implied);
    return fdi_einstein_sum(so_far, implied);
}

double fdi_aggregate_grade(const fdi_aggregate *set, double x);

/* Each of these gives NaN for an empty set. */
double fdi_aggregate_defuzzify(const fdi_aggregate *set, fdde_defuzzifier method);

/* By sums over `count` points: those given, or if they are NULL, an even grid over the range. */
double fdi_aggregate_defuzzify_points(const fdi_aggregate *set, fdde_defuzzifier method,
                                      const double *points, size_t count);

#endif
