#include "fuzzy/fit.h"

#include "base/decimal.h"

#include <math.h>
#include <stdlib.h>

/* A kink takes about 30 splits and a jump 50. Noise would take them without end. */
enum {
    SPLITS = 20000,
    SPLITS_PER_BREAK = 64
};

typedef struct fitter {
    const fdi_source *source;
    fdi_curve *curve;
    fdi_breaks pending; /* a stack of the ends of the pieces still to fit */
    size_t splits_left;
    double last_tolerance[FDI_SIDES];
} fitter;

/* A cheap and lenient test, which spares most kinks a try at merging. */
static bool joins_smoothly(const fitter *fit, const fdi_piece *last, const fdi_interpolant *next)
{
    double run = fmin(last->to - last->from, next->piece.to - next->piece.from);
    for (int side = 0; side < FDI_SIDES; side++) {
        double kink = fdi_piece_tangent(last, side, true, run) -
                      fdi_piece_tangent(&next->piece, side, false, run);
        if (fabs(kink) > 1e4 * (fit->last_tolerance[side] + next->tolerance[side]))
            return false;
    }
    return true;
}

static fdde_status append(fitter *fit, const fdi_interpolant *next)
{
    for (int side = 0; side < FDI_SIDES; side++)
        fit->last_tolerance[side] = next->tolerance[side];
    return fdi_curve_add_piece(fit->curve, &next->piece);
}

static fdde_status merge_or_append(fitter *fit, const fdi_interpolant *next)
{
    if (!fit->source->merge || fit->curve->count < 2)
        return append(fit, next);
    fdi_piece last = fdi_curve_piece(fit->curve, fit->curve->count - 1);
    if (!joins_smoothly(fit, &last, next))
        return append(fit, next);
    fdi_interpolant both;
    FDI_TRY(fdi_interpolate(fit->source, last.from, next->piece.to, &both));
    if (!both.fits || !fdi_interpolant_follows(&both, &last) ||
        !fdi_interpolant_follows(&both, &next->piece))
        return append(fit, next);
    fdi_curve_drop_piece(fit->curve);
    return append(fit, &both);
}

/* Levels matter down to the least double, so they are halved by depth where they span decades. */
static double split_point(const fdi_source *source, double from, double to)
{
    double at = from + (to - from) / 2;
    if (source->over_levels && from == 0 && to < 0.1)
        at = to * to;
    else if (source->over_levels && from > 0 && to > 4 * from)
        at = fdi_piece_argument(&(fdi_piece){.from = from, .to = to, .by_depth = true}, 0.5);
    return at > from && at < to ? at : fdi_between(from, to);
}

static fdde_status split(fitter *fit, double from, double to)
{
    if (fit->splits_left-- == 0)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "the shape has too many kinks or is too noisy to follow, near %s %s",
                        fit->source->over_levels ? "level" : "x =", fdi_decimal_of(from).text);
    return fdi_breaks_add(&fit->pending, split_point(fit->source, from, to));
}

static fdde_status fit_up_to(fitter *fit, double end)
{
    FDI_TRY(fdi_breaks_add(&fit->pending, end));
    while (fit->pending.count > 0) {
        double from = fit->curve->knots[fit->curve->count - 1].at;
        double to = fit->pending.items[fit->pending.count - 1];
        fdi_interpolant next;
        FDI_TRY(fdi_interpolate(fit->source, from, to, &next));
        fit->pending.count -= next.fits;
        FDI_TRY(next.fits ? merge_or_append(fit, &next) : split(fit, from, to));
    }
    return FDDE_OK;
}

fdde_status fdi_curve_fit(const fdi_source *source, const fdi_breaks *breaks, fdi_curve *curve)
{
    fdi_side_values first;
    FDI_TRY(source->sample(source->context, breaks->items[0], &first));
    fdde_status status =
        fdi_curve_add_knot(curve, breaks->items[0], first.value[FDI_LOW], first.value[FDI_HIGH]);
    fitter fit = {source, curve, .splits_left = SPLITS + SPLITS_PER_BREAK * breaks->count};
    for (size_t i = 1; i < breaks->count && status == FDDE_OK; i++)
        status = fit_up_to(&fit, breaks->items[i]);
    free(fit.pending.items);
    return status;
}
