/* The possibility and the necessity that a number lies on one side of a threshold. */
#include "fuzzy/number.h"

#include <fuzzydde/threshold.h>

static bool satisfies(double x, fdde_comparison comparison, double threshold)
{
    switch (comparison) {
    case FDDE_COMPARISON_ABOVE: return x > threshold;
    case FDDE_COMPARISON_AT_LEAST: return x >= threshold;
    case FDDE_COMPARISON_BELOW: return x < threshold;
    default: return x <= threshold;
    }
}

/* The level up to which the cut's end on the comparison's side satisfies it. */
static double possibility_of(const fdde_number *number, fdde_comparison comparison,
                             double threshold)
{
    bool is_upward = comparison == FDDE_COMPARISON_ABOVE || comparison == FDDE_COMPARISON_AT_LEAST;
    int side = is_upward ? FDI_HIGH : FDI_LOW;
    const fdi_knot *knots = number->cuts.knots;
    size_t holds = 0, fails = number->cuts.count - 1;
    if (!satisfies(knots[holds].value[side], comparison, threshold))
        return 0;
    if (satisfies(knots[fails].value[side], comparison, threshold))
        return 1;
    while (fails - holds > 1) {
        size_t middle = (holds + fails) / 2;
        *(satisfies(knots[middle].value[side], comparison, threshold) ? &holds : &fails) = middle;
    }
    /* An end may stay at the threshold for many levels, which a strict comparison leaves out. */
    return knots[fails].value[side] == threshold ? knots[fails].at
                                                 : fdi_number_grade(number, threshold);
}

static fdde_status check_comparison(fdde_comparison comparison, double threshold)
{
    if ((unsigned)comparison > FDDE_COMPARISON_AT_MOST)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is not a value of fdde_comparison",
                        (int)comparison);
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
