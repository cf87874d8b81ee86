/* The t-norms and conorms of rule systems: those of fuzzy sets, and Einstein's. */
#ifndef FDI_RULES_INFERENCE_NORMS_H
#define FDI_RULES_INFERENCE_NORMS_H

#include "base/compare.h"
#include "fuzzy/tnorm.h"

/* Each stands for a t-norm and its dual conorm. */
typedef enum fdi_norm {
    FDI_NORM_MIN_MAX,
    FDI_NORM_ALGEBRAIC,
    FDI_NORM_BOUNDED,
    FDI_NORM_EINSTEIN
} fdi_norm;

static inline double fdi_einstein_product(double a, double b)
{
    return a * b / (1 + (1 - a) * (1 - b));
}

static inline double fdi_einstein_sum(double a, double b)
{
    return fdi_smaller((a + b) / (1 + a * b), 1);
}

/* On this scale, Einstein's product is the plain one. */
static inline double fdi_einstein_scale(double grade)
{
    return grade / (2 - grade);
}

static inline double fdi_norm_and(fdi_norm norm, double a, double b)
{
    if (__builtin_expect(norm == FDI_NORM_MIN_MAX, 1))
        return fdi_tnorm(FDDE_TNORM_MINIMUM, a, b);
    if (__builtin_expect(norm == FDI_NORM_ALGEBRAIC, 1))
        return a * b;
    return norm == FDI_NORM_BOUNDED ? fdi_tnorm(FDDE_TNORM_LUKASIEWICZ, a, b)
                                    : fdi_einstein_product(a, b);
}

static inline double fdi_norm_or(fdi_norm norm, double a, double b)
{
    if (__builtin_expect(norm == FDI_NORM_MIN_MAX, 1))
        return fdi_conorm(FDDE_CONORM_MAXIMUM, a, b);
    if (__builtin_expect(norm == FDI_NORM_ALGEBRAIC, 1))
        return fdi_conorm(FDDE_CONORM_ALGEBRAIC_SUM, a, b);
    return norm == FDI_NORM_BOUNDED ? fdi_conorm(FDDE_CONORM_BOUNDED_SUM, a, b)
                                    : fdi_einstein_sum(a, b);
}

#endif
