/* Inside a general fuzzy set, and an interval type-2 number, which is two of them. */
#ifndef FDI_FUZZY_SET_H
#define FDI_FUZZY_SET_H

#include "fuzzy/fit.h"

#include <fuzzydde/set.h>
#include <fuzzydde/type2.h>

/* The side of the curve that holds the grade; the other stays 0. */
enum {
    FDI_GRADE = 0
};

struct fdde_set {
    fdi_curve grades; /* against x, with at least one knot; every piece is monotone */
    bool is_discrete; /* only the knots count */
};

fdi_side_values fdi_set_sample(const fdde_set *set, double x);

/* The first knot of the highest grade. */
const fdi_knot *fdi_set_top(const fdde_set *set);

/* Makes a set of `grades` if `status`, that of building it, is FDDE_OK, or else releases it. */
fdde_status fdi_set_adopt(fdde_status status, fdi_curve *grades, bool is_discrete, fdde_set **out);

struct fdde_type2 {
    fdde_number *upper, *lower;
    double height;
    fdde_set *upper_grades, *lower_grades; /* the lower ones times the height */
};

/* fdde_set_type2_centroid without its checks, for a `lower` that errors may take outside `upper`.
 */
fdde_status fdi_karnik_mendel(const fdde_set *upper, const fdde_set *lower, double *left,
                              double *right);

#endif
