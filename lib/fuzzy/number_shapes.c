#include "base/decimal.h"
#include "fuzzy/cuts.h"
#include "fuzzy/number.h"

#include <float.h>
#include <math.h>

static fdde_status add_cuts(const fdi_cuts *table, fdi_curve *cuts)
{
    for (size_t i = 0; i < table->count; i++) {
        double level = table->levels[i];
        double low = table->lows[i * table->stride], high = table->highs[i * table->stride];
        bool is_first = i == 0 || table->levels[i - 1] < level;
        bool is_last = i + 1 == table->count || table->levels[i + 1] > level;
        /* The support is the limit of the cuts above it, so at level 0 the last cut counts. */
        if (level == 0 ? is_last : is_first)
            FDI_TRY(fdi_curve_add_knot(cuts, level, low, high));
        else if (is_last && level < 1 && !fdi_adjacent(level, table->levels[i + 1]))
            FDI_TRY(fdi_curve_add_knot(cuts, nextafter(level, 1), low, high));
    }
    return FDDE_OK;
}

fdde_status fdi_number_from_table(const fdi_cuts *table, fdde_number **out)
{
    FDI_TRY(fdi_check_table_rows(table->count));
    FDI_TRY(fdi_cuts_check(table));
    FDI_TRY(fdi_check_magnitude("the lower end of the support", table->lows[0]));
    FDI_TRY(fdi_check_magnitude("the upper end of the support", table->highs[0]));
    fdi_curve cuts = {0};
    return fdi_number_adopt(add_cuts(table, &cuts), &cuts, out);
}

fdde_status fdde_number_from_cuts(const double *levels, const double *lows, const double *highs,
                                  size_t count, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(levels);
    FDI_REQUIRE(lows);
    FDI_REQUIRE(highs);
    return fdi_number_from_table(&(fdi_cuts){levels, lows, highs, count, 1}, out);
}

static fdde_status check_vertices(const char *what, const double *vertices, size_t count)
{
    for (size_t i = 0; i < count; i++)
        FDI_TRY(fdi_check_magnitude(what, vertices[i]));
    for (size_t i = 1; i < count; i++)
        if (vertices[i] < vertices[i - 1])
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "%s is out of order: %s follows %s, but they must never fall", what,
                            fdi_decimal_of(vertices[i]).text, fdi_decimal_of(vertices[i - 1]).text);
    return FDDE_OK;
}

static fdde_status trapezoid(const char *what, double a, double b, double c, double d,
                             fdde_number **out)
{
    FDI_TRY(check_vertices(what, (double[]){a, b, c, d}, 4));
    return fdde_number_from_cuts((double[]){0, 1}, (double[]){a, b}, (double[]){d, c}, 2, out);
}

fdde_status fdde_number_crisp(double value, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    return trapezoid("a crisp number", value, value, value, value, out);
}

fdde_status fdde_number_interval(double low, double high, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    return trapezoid("an end of an interval", low, low, high, high, out);
}

fdde_status fdde_number_triangular(double a, double b, double c, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    return trapezoid("a vertex of a triangular number", a, b, b, c, out);
}

fdde_status fdde_number_trapezoidal(double a, double b, double c, double d, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    return trapezoid("a vertex of a trapezoidal number", a, b, c, d, out);
}

static fdde_status add_gaussian(double centre, double sigma, double halfwidth, fdi_curve *cuts)
{
    double sigmas = halfwidth / sigma, edge = exp(-sigmas * sigmas / 2), reach = halfwidth;
    if (edge < DBL_MIN) {
        edge = DBL_MIN;
        reach = fmin(halfwidth, sigma * M_SQRT2 * fdi_depth_of(edge));
    }
    FDI_TRY(fdi_curve_add_knot(cuts, 0, centre - halfwidth, centre + halfwidth));
    FDI_TRY(fdi_curve_add_knot(cuts, fmin(edge, nextafter(1, 0)), centre - reach, centre + reach));
    return fdi_curve_add_piece(cuts,
                               &(fdi_piece){.to = 1, .by_depth = true, .end = {centre, centre}});
}

fdde_status fdde_number_gaussian(double centre, double sigma, double halfwidth, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_TRY(fdi_check_finite("the centre of a Gaussian number", centre));
    FDI_TRY(fdi_check_positive("the sigma of a Gaussian number", sigma));
    FDI_TRY(fdi_check_positive("the half-width of a Gaussian number", halfwidth));
    FDI_TRY(fdi_check_magnitude("the reach of a Gaussian number", fabs(centre) + halfwidth));
    fdi_curve cuts = {0};
    FDI_TRY(fdi_number_adopt(add_gaussian(centre, sigma, halfwidth, &cuts), &cuts, out));
    (*out)->sigma = sigma;
    (*out)->halfwidth = halfwidth;
    return FDDE_OK;
}
