#include "fuzzy/number.h"

#include "base/decimal.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

const double *fdi_number_support(const fdde_number *number)
{
    return number->cuts.knots[0].value;
}

const double *fdi_number_core(const fdde_number *number)
{
    return number->cuts.knots[number->cuts.count - 1].value;
}

double fdi_number_centre(const fdde_number *number)
{
    return (fdi_number_core(number)[FDI_LOW] + fdi_number_core(number)[FDI_HIGH]) / 2;
}

fdde_status fdde_number_copy(const fdde_number *number, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(number);
    fdde_number *copy = fdi_duplicate(number, 1, sizeof *number);
    fdde_status status = copy ? fdi_curve_copy(&number->cuts, &copy->cuts) : FDDE_ERROR_MEMORY;
    return FDI_HAND_OVER(status, copy, fdde_number_free, out);
}

void fdde_number_free(fdde_number *number)
{
    if (number)
        fdi_curve_release(&number->cuts);
    free(number);
}

/* The copy has no spare room. */
fdde_status fdi_number_adopt(fdde_status status, fdi_curve *cuts, fdde_number **out)
{
    if (status == FDDE_OK)
        status = fdde_number_copy(&(fdde_number){.cuts = *cuts}, out);
    fdi_curve_release(cuts);
    return status;
}

fdde_status fdi_check_support(const double support[FDI_SIDES])
{
    for (int side = 0; side < FDI_SIDES; side++)
        if (!(fabs(support[side]) <= FDI_MAX_MAGNITUDE))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE,
                            "the result overflows: its support reaches %s, and the limit is %g",
                            fdi_decimal_of(support[side]).text, FDI_MAX_MAGNITUDE);
    return FDDE_OK;
}

fdde_status fdi_check_no_overflow(const fdi_source *source)
{
    fdi_side_values support;
    FDI_TRY(source->sample(source->context, 0, &support));
    return fdi_check_support(support.value);
}

static fdde_status choose_scales(fdi_source *source)
{
    fdi_side_values support, middle, core;
    FDI_TRY(source->sample(source->context, 0, &support));
    FDI_TRY(source->sample(source->context, 0.5, &middle));
    FDI_TRY(source->sample(source->context, 1, &core));
    double typical = fmax(fabs(middle.value[FDI_LOW]), fabs(middle.value[FDI_HIGH]));
    for (int side = 0; side < FDI_SIDES; side++) {
        double outer = support.value[side], inner = core.value[side];
        /* A side that keeps its sign may become a divisor. One that meets 0 has no digits there. */
        source->relative[side] = (outer > 0 && inner > 0) || (outer < 0 && inner < 0);
        source->most_scale[side] = fabs(outer - inner);
        source->least_scale[side] = source->relative[side] ? 0 : fmin(typical, fabs(outer - inner));
    }
    return FDDE_OK;
}

/* Undoes what rounding did to the order of the knots. The support and the core stay. */
static void nest(fdi_curve *cuts)
{
    const double *core = cuts->knots[cuts->count - 1].value;
    for (size_t i = 1; i < cuts->count; i++) {
        double *cut = cuts->knots[i].value;
        for (int side = 0; side < FDI_SIDES; side++)
            cut[side] = fdi_clamp(cut[side], cuts->knots[i - 1].value[side], core[side]);
    }
}

fdde_status fdi_number_fit(fdi_source source, const fdi_breaks *breaks, fdde_number **out)
{
    source.over_levels = source.merge = true;
    FDI_TRY(fdi_check_no_overflow(&source));
    FDI_TRY(choose_scales(&source));
    fdi_curve cuts = {0};
    fdde_status status = fdi_curve_fit(&source, breaks, &cuts);
    if (status == FDDE_OK)
        nest(&cuts);
    return fdi_number_adopt(status, &cuts, out);
}

fdde_status fdde_number_cut(const fdde_number *number, double alpha, double *low, double *high)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    FDI_REQUIRE(low);
    FDI_REQUIRE(high);
    FDI_TRY(fdi_check_within("the level alpha", alpha, 0, 1));
    fdi_piece piece = fdi_curve_piece_at(&number->cuts, alpha);
    fdi_piece_point place = fdi_piece_place(&piece, alpha);
    *low = fdi_piece_monotone_value(&piece, FDI_LOW, place);
    *high = fdi_piece_monotone_value(&piece, FDI_HIGH, place);
    return FDDE_OK;
}

fdde_status fdde_number_support(const fdde_number *number, double *low, double *high)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    return fdde_number_cut(number, 0, low, high);
}

fdde_status fdde_number_core(const fdde_number *number, double *low, double *high)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    return fdde_number_cut(number, 1, low, high);
}

static bool holds(const double cut[FDI_SIDES], double x)
{
    return cut[FDI_LOW] <= x && x <= cut[FDI_HIGH];
}

double fdi_number_grade(const fdde_number *number, double x)
{
    const double *core = fdi_number_core(number);
    if (!holds(fdi_number_support(number), x))
        return 0;
    if (holds(core, x))
        return 1;
    int side = x < core[FDI_LOW] ? FDI_LOW : FDI_HIGH;
    fdi_piece piece = fdi_curve_piece(&number->cuts, fdi_curve_find_inside(&number->cuts, side, x));
    double level = fdi_piece_argument_at(&piece, fdi_piece_solve(&piece, side, x));
    return level < piece.to ? level : nextafter(piece.to, 0);
}

fdde_status fdde_number_membership(const fdde_number *number, double x, double *grade)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    FDI_REQUIRE(grade);
    FDI_TRY(fdi_check_finite("x", x));
    *grade = fdi_number_grade(number, x);
    return FDDE_OK;
}

fdde_status fdde_number_diameter(const fdde_number *number, double *diameter)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    FDI_REQUIRE(diameter);
    const double *support = fdi_number_support(number);
    *diameter = support[FDI_HIGH] - support[FDI_LOW];
    return FDDE_OK;
}

fdde_status fdde_number_norm(const fdde_number *number, double *norm)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    FDI_REQUIRE(norm);
    const double *support = fdi_number_support(number);
    *norm = fmax(fabs(support[FDI_LOW]), fabs(support[FDI_HIGH]));
    return FDDE_OK;
}
