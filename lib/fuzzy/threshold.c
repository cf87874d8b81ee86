/* The possibility and the necessity that a number lies on one side of a threshold. */
#include "fuzzy/number.h"

#include <math.h>

#include <fuzzydde/threshold.h>

/* The level up to which the cut's end on the comparison's side satisfies it. */
static double possibility_of(const fdde_number *number, fdde_comparison comparison,
                             double threshold)
{
    bool is_upward = comparison == FDDE_COMPARISON_ABOVE || comparison == FDDE_COMPARISON_AT_LEAST;
    bool is_strict = comparison == FDDE_COMPARISON_ABOVE || comparison == FDDE_COMPARISON_BELOW;
    int side = is_upward ? FDI_HIGH : FDI_LOW;
    double sign = is_upward ? 1 : -1;
    double nearest = is_strict ? nextafter(threshold, sign * INFINITY) : threshold;
    if (sign * fdi_number_support(number)[side] < sign * nearest)
        return 0;
    if (sign * fdi_number_core(number)[side] >= sign * nearest)
        return 1;
    const fdi_knot *fails =
        &number->cuts.knots[fdi_curve_find_inside(&number->cuts, side, nearest)];
    /* An end may stay at the threshold for many levels, which a strict comparison leaves out. */
    return fails->value[side] == threshold ? fails->at : fdi_number_grade(number, threshold);
}

static fdde_status check_comparison(fdde_comparison comparison, double threshold)
{
    FDI_TRY(fdi_check_choice("fdde_comparison", (int)comparison, FDDE_COMPARISON_AT_MOST));
    return fdi_check_finite("the threshold", threshold);
}

fdde_status fdde_number_possibility(const fdde_number *number, fdde_comparison comparison,
                                    double threshold, double *possibility)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    FDI_REQUIRE(possibility);
    FDI_TRY(check_comparison(comparison, threshold));
    *possibility = possibility_of(number, comparison, threshold);
    return FDDE_OK;
}

fdde_status fdde_number_necessity(const fdde_number *number, fdde_comparison comparison,
                                  double threshold, double *necessity)
{
    FDI_USUAL_FLOAT_MODE();
    static const fdde_comparison opposite[] = {[FDDE_COMPARISON_ABOVE] = FDDE_COMPARISON_AT_MOST,
                                               [FDDE_COMPARISON_AT_LEAST] = FDDE_COMPARISON_BELOW,
                                               [FDDE_COMPARISON_BELOW] = FDDE_COMPARISON_AT_LEAST,
                                               [FDDE_COMPARISON_AT_MOST] = FDDE_COMPARISON_ABOVE};
    FDI_REQUIRE(number);
    FDI_REQUIRE(necessity);
    FDI_TRY(check_comparison(comparison, threshold));
    *necessity = 1 - possibility_of(number, opposite[comparison], threshold);
    return FDDE_OK;
}
