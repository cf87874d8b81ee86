#include "fuzzy/cuts.h"
#include "fuzzy/defuzzify.h"
#include "fuzzy/number.h"

#include <math.h>

static fdi_cut_sums integrate(const void *shape, fdi_support_frame frame)
{
    const fdi_curve *cuts = shape;
    fdi_cut_sums total = {0};
    for (size_t i = 1; i < cuts->count; i++) {
        fdi_piece piece = fdi_curve_piece(cuts, i);
        double levels = piece.to - piece.from, squares[FDI_SIDES];
        for (int side = 0; side < FDI_SIDES; side++) {
            fdi_rise_sums rise = fdi_piece_integrate(&piece, side, 1, frame.unit);
            double start = (piece.start[side] - frame.origin) / frame.unit;
            total.end[side] += start * levels + rise.plain;
            squares[side] = start * (start * levels + 2 * rise.plain) + rise.squared;
        }
        total.moment += (squares[FDI_HIGH] - squares[FDI_LOW]) / 2;
    }
    return total;
}

/* The area under the membership function that a side passes up to t, by parts. */
static double swept(const fdi_piece *piece, int side, double t, double unit)
{
    double box = fdi_piece_argument(piece, t) * (fdi_piece_rise(piece, side, t) / unit);
    return fabs(box - fdi_piece_integrate(piece, side, t, unit).plain);
}

static double walk(const void *shape, int side, double area, double unit)
{
    const fdi_curve *cuts = shape;
    for (size_t i = 1; i < cuts->count; i++) {
        fdi_piece piece = fdi_curve_piece(cuts, i);
        double strip = swept(&piece, side, 1, unit);
        if (strip >= area) {
            double t = fdi_piece_sweep(&piece, side, area, unit, swept);
            return piece.start[side] + fdi_piece_rise(&piece, side, t);
        }
        area -= strip;
    }
    return cuts->knots[cuts->count - 1].value[side];
}

fdde_status fdde_number_defuzzify(const fdde_number *number, fdde_defuzzifier method, double *value)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(number);
    FDI_REQUIRE(value);
    FDI_TRY(fdi_check_defuzzifier(method));
    const double *support = fdi_number_support(number), *core = fdi_number_core(number);
    fdi_outline outline = {&number->cuts,
                           {support[FDI_LOW], support[FDI_HIGH]},
                           {core[FDI_LOW], core[FDI_HIGH]},
                           integrate,
                           walk};
    *value = fdi_outline_defuzzify(&outline, method);
    return FDDE_OK;
}
