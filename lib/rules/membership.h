/* MATLAB's membership functions, and fuzzylite's ramp. */
#ifndef FDI_RULES_MEMBERSHIP_H
#define FDI_RULES_MEMBERSHIP_H

#include "base/status.h"

#include <stdbool.h>

/* The straight shapes come first, and the two that are no fuzzy sets last. */
typedef enum fdi_shape {
    FDI_TRIMF,
    FDI_TRAPMF,
    FDI_LINSMF,
    FDI_LINZMF,
    FDI_RAMPMF,
    FDI_SMF,
    FDI_ZMF,
    FDI_PIMF,
    FDI_GAUSSMF,
    FDI_GAUSS2MF,
    FDI_GBELLMF,
    FDI_SIGMF,
    FDI_DSIGMF,
    FDI_PSIGMF,
    FDI_CONSTANT,
    FDI_LINEAR
} fdi_shape;

typedef struct fdi_membership {
    fdi_shape shape;
    bool is_negated, is_hedged;
    bool is_straight; /* a straight shape without a hedge */
    double p[4];      /* a straight shape as a trapezoid, and gaussmf as gauss2mf */
    double power;     /* of a hedge, which comes before the negation */
} fdi_membership;

enum {
    FDI_MAX_TERM_KNOTS = 6,
    FDI_MAX_MARKS = 48
};

/* The difference of two parameters or inputs of this size cannot overflow. */
#define FDI_MAX_PARAMETER 1e300

const char *fdi_shape_name(fdi_shape shape);
size_t fdi_shape_parameter_count(fdi_shape shape); /* without the factors of a linear term */
fdde_status fdi_shape_find(const char *name, fdi_shape *shape);

/* Checks the parameters. Only a linear term needs `input_count`. */
fdde_status fdi_membership_make(fdi_shape shape, const double *parameters, size_t count,
                                size_t input_count, fdi_membership *membership);

/* A term's grades to a power. */
fdi_membership fdi_membership_hedged(const fdi_membership *term, double power);

static inline bool fdi_is_straight(const fdi_membership *membership)
{
    return membership->is_straight;
}

/* An upright or infinitely distant side gives infinity or NaN, which the comparisons pass over. */
static inline double fdi_trapezoid_grade(const double *corners, double x)
{
    double rise = (x - corners[0]) / (corners[1] - corners[0]);
    double fall = (corners[3] - x) / (corners[3] - corners[2]);
    double grade = rise < 1 ? rise : 1;
    grade = fall < grade ? fall : grade;
    return grade > 0 ? grade : 0;
}

double fdi_membership_grade(const fdi_membership *membership, double x);

/* The limit of the grade at x from the side of `inside`, with no knot between the two. */
double fdi_membership_limit(const fdi_membership *membership, double x, double inside);

/* Where the formula changes or has its centre, in any order. */
size_t fdi_membership_knots(const fdi_membership *membership, double knots[FDI_MAX_TERM_KNOTS]);

/* Points that spread out from each centre, so that a scan sees every scale of a curve. */
size_t fdi_membership_marks(const fdi_membership *membership, double marks[FDI_MAX_MARKS]);

#endif
