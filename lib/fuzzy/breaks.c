#include "base/memory.h"
#include "fuzzy/fit.h"
#include "numeric/sort.h"

#include <stdlib.h>

void fdi_breaks_release(fdi_breaks *breaks)
{
    free(breaks->items);
}

fdde_status fdi_breaks_add(fdi_breaks *breaks, double at)
{
    FDI_TRY(fdi_reserve(&breaks->items, &breaks->capacity, breaks->count + 1, sizeof at));
    breaks->items[breaks->count++] = at;
    return FDDE_OK;
}

fdde_status fdi_breaks_add_knots(fdi_breaks *breaks, const fdi_curve *curve)
{
    for (size_t i = 0; i < curve->count; i++)
        FDI_TRY(fdi_breaks_add(breaks, curve->knots[i].at));
    return FDDE_OK;
}

void fdi_breaks_sort(fdi_breaks *breaks)
{
    if (breaks->count == 0)
        return;
    qsort(breaks->items, breaks->count, sizeof(double), fdi_compare_doubles);
    size_t kept = 1;
    for (size_t i = 1; i < breaks->count; i++)
        if (breaks->items[i] > breaks->items[kept - 1])
            breaks->items[kept++] = breaks->items[i];
    breaks->count = kept;
}

fdde_status fdi_breaks_add_both(fdi_breaks *breaks, const fdi_curve *a, const fdi_curve *b)
{
    FDI_TRY(fdi_breaks_add_knots(breaks, a));
    FDI_TRY(fdi_breaks_add_knots(breaks, b));
    fdi_breaks_sort(breaks);
    return FDDE_OK;
}

fdde_status fdi_breaks_add_turns(fdi_breaks *breaks, const fdi_source *source)
{
    FDI_AUTO(fdi_curve) curve = {0};
    FDI_TRY(fdi_curve_fit(source, breaks, &curve));
    for (size_t i = 1; i < curve.count; i++) {
        fdi_piece piece = fdi_curve_piece(&curve, i);
        for (int side = 0; side < FDI_SIDES; side++) {
            double turns[FDI_MAX_PIECE_DEGREE];
            size_t count = fdi_piece_turns(&piece, side, turns);
            for (size_t k = 0; k < count; k++)
                FDI_TRY(fdi_breaks_add(breaks, fdi_piece_argument(&piece, turns[k])));
        }
    }
    FDI_TRY(fdi_breaks_add_knots(breaks, &curve));
    fdi_breaks_sort(breaks);
    return FDDE_OK;
}

static fdde_status add_crossing(fdi_breaks *breaks, const fdi_source *source, int side,
                                double negative, double positive)
{
    for (double at = 0; fdi_bisect(negative, positive, 0, &at);) {
        fdi_side_values sample;
        FDI_TRY(source->sample(source->context, at, &sample));
        if (sample.value[side] == 0)
            return fdi_breaks_add(breaks, at);
        *(sample.value[side] < 0 ? &negative : &positive) = at;
    }
    FDI_TRY(fdi_breaks_add(breaks, negative));
    return fdi_breaks_add(breaks, positive);
}

fdde_status fdi_breaks_add_crossings(fdi_breaks *breaks, const fdi_source *source)
{
    size_t count = breaks->count;
    fdi_side_values before = {0}, after;
    for (size_t i = 0; i < count; i++, before = after) {
        FDI_TRY(source->sample(source->context, breaks->items[i], &after));
        for (int side = 0; side < FDI_SIDES; side++) {
            if (before.value[side] < 0 && after.value[side] > 0)
                FDI_TRY(add_crossing(breaks, source, side, breaks->items[i - 1], breaks->items[i]));
            if (before.value[side] > 0 && after.value[side] < 0)
                FDI_TRY(add_crossing(breaks, source, side, breaks->items[i], breaks->items[i - 1]));
        }
    }
    if (breaks->count > count)
        fdi_breaks_sort(breaks);
    return FDDE_OK;
}
