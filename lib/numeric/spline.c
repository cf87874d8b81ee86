#include "numeric/spline.h"

#include "base/memory.h"

/* below * slopes[i - 1] + diagonal * slopes[i] + above * slopes[i + 1] = right */
typedef struct row {
    double below, diagonal, above, right;
} row;

typedef struct piece {
    double width, secant;
} piece;

static piece piece_at(const double *times, const double *values, size_t i)
{
    double width = times[i + 1] - times[i];
    return (piece){width, (values[i + 1] - values[i]) / width};
}

/* The second derivative is continuous. */
static row inner_row(piece before, piece after)
{
    double share = before.width / (before.width + after.width);
    return (row){1 - share, 2, share, 3 * ((1 - share) * before.secant + share * after.secant)};
}

/* The outer two pieces are one cubic; or, if there are no others, the outer one is a parabola. */
static row first_row(piece outer, piece inner, size_t count)
{
    if (count == 3)
        return (row){0, 1, 1, 2 * outer.secant};
    double share = outer.width / (outer.width + inner.width);
    return (row){0, 1 - share, 1,
                 (2 + share) * (1 - share) * outer.secant + share * share * inner.secant};
}

static row row_at(const double *times, const double *values, size_t count, size_t i)
{
    if (i == 0)
        return first_row(piece_at(times, values, 0), piece_at(times, values, 1), count);
    if (i < count - 1)
        return inner_row(piece_at(times, values, i - 1), piece_at(times, values, i));
    row mirrored = first_row(piece_at(times, values, i - 1), piece_at(times, values, i - 2), count);
    return (row){mirrored.above, mirrored.diagonal, 0, mirrored.right};
}

fdde_status fdi_spline_slopes(const double *times, const double *values, size_t count,
                              double *slopes)
{
    if (count == 2) {
        slopes[0] = slopes[1] = piece_at(times, values, 0).secant;
        return FDDE_OK;
    }
    FDI_AUTO_FREE double *above = fdi_allocate(count, sizeof *above);
    if (!above)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        row next = row_at(times, values, count, i);
        if (i > 0) {
            next.diagonal -= next.below * above[i - 1];
            next.right -= next.below * slopes[i - 1];
        }
        above[i] = next.above / next.diagonal;
        slopes[i] = next.right / next.diagonal;
    }
    for (size_t i = count - 1; i > 0; i--)
        slopes[i - 1] -= above[i - 1] * slopes[i];
    return FDDE_OK;
}
