/* A stretch on which an output's term is smooth and monotone, and the mass under it. */
#ifndef FDI_RULES_SLOPE_H
#define FDI_RULES_SLOPE_H

#include "base/compare.h"
#include "rules/calculus.h"
#include "rules/membership.h"

typedef enum fdi_slope_kind {
    FDI_SLOPE_STRAIGHT,
    FDI_SLOPE_GAUSSIAN,
    FDI_SLOPE_CURVED
} fdi_slope_kind;

typedef struct fdi_slope {
    fdi_slope_kind kind;
    unsigned outcome; /* see plan.h */
    const fdi_membership *membership;
    double a, b, origin;
    double low, high;     /* the grades at the ends, as limits from inside */
    double top;           /* the end where the grade is high */
    double direction;     /* from there to the other: 1 or -1 */
    double run;           /* of a straight slope: its width for a unit of grade */
    double centre, sigma; /* of a Gaussian */
    double far_tail;      /* its erfc at the low end */
    fdi_mass mass;
} fdi_slope;

/* Where the unit Gaussian has a grade, and its erfc there. Both sides of a term need the same. */
typedef struct fdi_gaussian_cut {
    double grade, distance, tail;
} fdi_gaussian_cut;

/* `extent` is the width of the variable's range, and moments are about `origin`. */
fdi_slope fdi_slope_make(const fdi_membership *membership, double a, double b, double origin,
                         double extent);

double fdi_slope_grade(const fdi_slope *slope, double x);

/* Where it has a grade strictly between low and high. */
double fdi_slope_position(const fdi_slope *slope, double grade);

/* The error of its grades beyond their last digit. */
double fdi_slope_noise(const fdi_slope *slope);

fdi_mass fdi_slope_part(const fdi_slope *slope, double from, double to);

/* The mass that lies under a grade. The cut starts as {0}. */
fdi_mass fdi_slope_clipped(const fdi_slope *slope, double grade, fdi_gaussian_cut *cut);

/* The mass that lies between two grades, summed in horizontal layers. */
static inline fdi_mass fdi_slope_band(const fdi_slope *slope, double from, double to,
                                      fdi_gaussian_cut *cut)
{
    if (slope->kind != FDI_SLOPE_STRAIGHT) {
        fdi_mass mass = {0, 0};
        if (from < to && from < slope->high)
            mass = fdi_slope_clipped(slope, to, cut);
        if (from > 0 && mass.area > 0)
            mass = fdi_mass_add(mass, -1, fdi_slope_clipped(slope, from, cut));
        return mass;
    }
    double width = slope->b - slope->a, low = slope->low, high = slope->high;
    double full = fdi_smaller(to, low) - fdi_smaller(from, low);
    double bottom = fdi_smaller(fdi_larger(from, low), high);
    double top = fdi_smaller(fdi_larger(to, low), high);
    double longer = (high - bottom) * slope->run, shorter = (high - top) * slope->run;
    double area = full * width + (top - bottom) * (longer + shorter) * 0.5;
    double squares = full * width * width * 0.5 +
                     (top - bottom) * (longer * (longer + shorter) + shorter * shorter) * (1.0 / 6);
    return (fdi_mass){area, (slope->top - slope->origin) * area + slope->direction * squares};
}

#endif
