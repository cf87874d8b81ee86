#include "fuzzy/curve.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "numeric/sort.h"

#include <math.h>
#include <stdlib.h>

fdde_status fdi_check_magnitude(const char *what, double value)
{
    FDI_TRY(fdi_check_finite(what, value));
    if (fabs(value) <= FDI_MAX_MAGNITUDE)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_LIMIT, "%s is %s, but magnitudes are limited to %g", what,
                    fdi_decimal_of(value).text, FDI_MAX_MAGNITUDE);
}

fdde_status fdi_check_table_rows(size_t count)
{
    if (count <= FDI_MAX_TABLE_ROWS)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_LIMIT, "the table has %zu rows, but the limit is %d", count,
                    FDI_MAX_TABLE_ROWS);
}

fdde_status fdi_curve_add_knot(fdi_curve *curve, double at, double low, double high)
{
    if (curve->count >= FDI_MAX_KNOTS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the shape needs more than %d pieces", FDI_MAX_KNOTS);
    FDI_TRY(fdi_reserve(&curve->knots, &curve->capacity, curve->count + 1, sizeof(fdi_knot)));
    /* Adding 0 turns -0 into 0. */
    curve->knots[curve->count++] = (fdi_knot){.at = at + 0.0,
                                              .value = {low + 0.0, high + 0.0},
                                              .first_bend = (uint32_t)curve->bend_count};
    return FDDE_OK;
}

fdde_status fdi_curve_add_piece(fdi_curve *curve, const fdi_piece *piece)
{
    size_t needed = curve->bend_count + piece->bend_count[FDI_LOW] + piece->bend_count[FDI_HIGH];
    FDI_TRY(fdi_reserve(&curve->bends, &curve->bend_capacity, needed, sizeof(double)));
    FDI_TRY(fdi_curve_add_knot(curve, piece->to, piece->end[FDI_LOW], piece->end[FDI_HIGH]));
    fdi_knot *knot = &curve->knots[curve->count - 1];
    knot->by_depth = piece->by_depth;
    for (int side = 0; side < FDI_SIDES; side++) {
        knot->bend_count[side] = (uint8_t)piece->bend_count[side];
        for (size_t k = 0; k < piece->bend_count[side]; k++)
            curve->bends[curve->bend_count++] = piece->bends[side][k];
    }
    return FDDE_OK;
}

void fdi_curve_drop_piece(fdi_curve *curve)
{
    curve->bend_count = curve->knots[--curve->count].first_bend;
}

fdde_status fdi_curve_copy(const fdi_curve *curve, fdi_curve *copy)
{
    *copy = (fdi_curve){.knots = fdi_duplicate(curve->knots, curve->count, sizeof(fdi_knot)),
                        .count = curve->count,
                        .capacity = curve->count,
                        .bends = fdi_duplicate(curve->bends, curve->bend_count, sizeof(double)),
                        .bend_count = curve->bend_count,
                        .bend_capacity = curve->bend_count};
    return copy->knots && copy->bends ? FDDE_OK : FDDE_ERROR_MEMORY;
}

void fdi_curve_release(fdi_curve *curve)
{
    free(curve->knots);
    free(curve->bends);
    *curve = (fdi_curve){0};
}

fdi_piece fdi_curve_piece(const fdi_curve *curve, size_t index)
{
    const fdi_knot *start = &curve->knots[index - 1], *end = start + 1;
    fdi_piece piece = {.from = start->at, .to = end->at, .by_depth = end->by_depth};
    size_t first = end->first_bend;
    for (int side = 0; side < FDI_SIDES; side++) {
        piece.start[side] = start->value[side];
        piece.end[side] = end->value[side];
        piece.bend_count[side] = end->bend_count[side];
        piece.bends[side] = curve->bends ? curve->bends + first : NULL;
        first += end->bend_count[side];
    }
    return piece;
}

size_t fdi_curve_find(const fdi_curve *curve, double at)
{
    return fdi_lower_bound(&curve->knots->at, curve->count - 1, sizeof *curve->knots, at);
}

size_t fdi_curve_find_inside(const fdi_curve *cuts, int side, double x)
{
    size_t outer = 0, inner = cuts->count - 1;
    while (inner - outer > 1) {
        size_t middle = (outer + inner) / 2;
        double end = cuts->knots[middle].value[side];
        *((side == FDI_LOW ? end <= x : end >= x) ? &outer : &inner) = middle;
    }
    return inner;
}

fdi_side_values fdi_curve_sample(const fdi_curve *curve, double at)
{
    size_t index = fdi_curve_find(curve, at);
    if (index == 0) {
        const double *value = curve->knots[0].value;
        return (fdi_side_values){{value[0], value[1]}, {fabs(value[0]), fabs(value[1])}};
    }
    fdi_piece piece = fdi_curve_piece(curve, index);
    return fdi_piece_sample(&piece, at);
}
