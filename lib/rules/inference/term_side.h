/* A stretch on which an output's term is smooth and monotone, and the mass under it. */
#ifndef FDI_RULES_INFERENCE_TERM_SIDE_H
#define FDI_RULES_INFERENCE_TERM_SIDE_H

#include "base/compare.h"
#include "numeric/quadrature.h"
#include "rules/membership.h"

typedef enum fdi_term_side_kind {
    FDI_TERM_SIDE_STRAIGHT,
    FDI_TERM_SIDE_GAUSSIAN,
    FDI_TERM_SIDE_CURVED
} fdi_term_side_kind;

typedef struct fdi_term_side {
    fdi_term_side_kind kind;
    unsigned consequent; /* see plan.h */
    const fdi_membership *membership;
    double a, b, origin;
    double low, high;     /* the grades at the ends, as limits from inside */
    double top;           /* the end where the grade is high */
    double direction;     /* from there to the other: 1 or -1 */
    double run;           /* of a straight side: its width for a unit of grade */
    double centre, sigma; /* of a Gaussian */
    double far_tail;      /* its erfc at the low end */
    fdi_mass mass;
} fdi_term_side;

/* Where the unit Gaussian has a grade, and its erfc there. Both sides of a term need the same. */
typedef struct fdi_gaussian_cut {
    double grade, distance, tail;
} fdi_gaussian_cut;

/* `extent` is the width of the variable's range, and moments are about `origin`. */
fdi_term_side fdi_term_side_make(const fdi_membership *membership, double a, double b,
                                 double origin, double extent);

double fdi_term_side_grade(const fdi_term_side *side, double x);

/* Where it has a grade strictly between low and high. */
double fdi_term_side_position(const fdi_term_side *side, double grade);

/* The error of its grades beyond their last digit. */
double fdi_term_side_noise(const fdi_term_side *side);

fdi_mass fdi_term_side_part(const fdi_term_side *side, double from, double to);

/* The mass that lies under a grade. The cut starts as {0}. */
fdi_mass fdi_term_side_clipped(const fdi_term_side *side, double grade, fdi_gaussian_cut *cut);

/* The mass that lies between two grades, summed in horizontal layers. */
static inline fdi_mass fdi_term_side_band(const fdi_term_side *side, double from, double to,
                                          fdi_gaussian_cut *cut)
{
    if (side->kind != FDI_TERM_SIDE_STRAIGHT) {
        fdi_mass mass = {0, 0};
        if (from < to && from < side->high)
            mass = fdi_term_side_clipped(side, to, cut);
        if (from > 0 && mass.area > 0)
            mass = fdi_mass_add(mass, -1, fdi_term_side_clipped(side, from, cut));
        return mass;
    }
    double width = side->b - side->a, low = side->low, high = side->high;
    double full = fdi_smaller(to, low) - fdi_smaller(from, low);
    double bottom = fdi_within(from, low, high);
    double top = fdi_within(to, low, high);
    double longer = (high - bottom) * side->run, shorter = (high - top) * side->run;
    double area = full * width + (top - bottom) * (longer + shorter) * 0.5;
    double squares = full * width * width * 0.5 +
                     (top - bottom) * (longer * (longer + shorter) + shorter * shorter) * (1.0 / 6);
    return (fdi_mass){area, (side->top - side->origin) * area + side->direction * squares};
}

#endif
