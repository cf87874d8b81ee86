#include "fuzzy/joint/trace.h"

#include <float.h>
#include <math.h>

/* One test at the middle could pass by chance on a wide cell, or on one with an inflection. */
static const double WIDEST_CELL = 1.0 / 32;
enum {
    CURVED_SPLITS = 2,
    PINS_PER_PART = 25,
    MOST_SPLITS = 20000000 /* noise would ask for them without end */
};

typedef struct probe {
    double level;
    fdi_box box;
    double values[FDI_MAX_PAIRS];
} probe;

typedef struct tracer {
    const fdi_tracing *tracing;
    size_t value_count;
    size_t indices[2]; /* of the pieces in hand */
    fdi_piece pieces[2], centred[2];
    size_t splits;
    bool is_curved[2];
    double range[FDI_SIDES]; /* of all the levels so far */
    fdi_polyline line;
} tracer;

static void load_piece(tracer *t, int i, size_t index)
{
    const fdi_piece *piece = &t->pieces[i];
    t->indices[i] = index;
    t->pieces[i] = fdi_curve_piece(&t->tracing->numbers[i]->cuts, index);
    t->centred[i] = *piece;
    double centre = fdi_number_centre(t->tracing->numbers[i]);
    for (int side = 0; side < FDI_SIDES; side++) {
        t->centred[i].start[side] -= centre;
        t->centred[i].end[side] -= centre;
    }
    t->is_curved[i] = piece->by_depth || piece->bend_count[FDI_LOW] || piece->bend_count[FDI_HIGH];
}

static void sample_piece(const fdi_piece *piece, bool is_curved, fdi_piece_point place,
                         double cut[FDI_SIDES])
{
    for (int side = 0; side < FDI_SIDES; side++) {
        double start = piece->start[side], end = piece->end[side];
        double value = is_curved ? fdi_piece_value(piece, side, place)
                                 : (1 - place.distance) * start + place.distance * end;
        cut[side] = fdi_clamp(value, start, end);
    }
}

/* An offset taken from a rounded end would be a staircase, and pass that on to a smaller number. */
static void take_probe(tracer *t, double level, probe *taken)
{
    taken->level = level;
    for (int i = 0; i < 2; i++) {
        const fdi_piece *piece = &t->pieces[i];
        fdi_piece_point place = {(level - piece->from) / (piece->to - piece->from), false};
        if (t->is_curved[i])
            place = fdi_piece_place(piece, level);
        sample_piece(piece, t->is_curved[i], place, taken->box.cuts[i]);
        sample_piece(&t->centred[i], t->is_curved[i], place, taken->box.offsets[i]);
    }
    t->value_count = t->tracing->values(t->tracing->context, level, &taken->box, taken->values);
}

static void include_probe(const tracer *t, const probe *taken, double range[FDI_SIDES])
{
    for (size_t k = 0; k < t->value_count; k++)
        fdi_range_include(range, taken->values[k]);
}

/* Whether each value is straight over the cell, or too far inside the range to matter. */
static bool are_values_straight(const tracer *t, const probe *upper, const probe *middle,
                                const probe *lower)
{
    for (size_t k = 0; k < t->value_count; k++) {
        double bulge = fabs(middle->values[k] - (upper->values[k] + lower->values[k]) / 2);
        if (bulge <= t->line.tolerance)
            continue;
        double reach[] = {middle->values[k], middle->values[k]};
        fdi_range_include(reach, upper->values[k]);
        fdi_range_include(reach, lower->values[k]);
        if (reach[FDI_LOW] - 2 * bulge < t->range[FDI_LOW] ||
            reach[FDI_HIGH] + 2 * bulge > t->range[FDI_HIGH])
            return false;
    }
    return true;
}

/* Takes the range over the cell if one straight piece follows it there. */
static bool cross_cell(tracer *t, const probe *upper, const probe *middle, const probe *lower)
{
    if (!are_values_straight(t, upper, middle, lower))
        return false;
    double halfway[] = {t->range[FDI_LOW], t->range[FDI_HIGH]};
    include_probe(t, middle, halfway);
    double whole[] = {halfway[FDI_LOW], halfway[FDI_HIGH]};
    include_probe(t, lower, whole);
    for (int side = 0; side < FDI_SIDES; side++)
        if (fabs(halfway[side] - (t->range[side] + whole[side]) / 2) > t->line.tolerance)
            return false;
    for (int side = 0; side < FDI_SIDES; side++)
        t->range[side] = whole[side];
    return true;
}

static void cross_flats(tracer *t, const probe *outer, const probe *inner)
{
    include_probe(t, outer, t->range);
    if (t->tracing->include_flats)
        t->tracing->include_flats(t->tracing->context, &outer->box, inner ? &inner->box : NULL,
                                  t->range);
}

/* Halving ends at adjacent doubles, so it goes at most 1075 deep. */
static fdde_status descend(tracer *t, const probe *upper, const probe *lower, int forced_splits,
                           bool is_pinned)
{
    double width = upper->level - lower->level, level = lower->level + width / 2;
    if (level <= lower->level || level >= upper->level ||
        upper->level <= t->tracing->lowest_level) {
        cross_flats(t, lower, upper);
        return fdi_polyline_add(&t->line, lower->level, t->range, is_pinned);
    }
    probe middle;
    take_probe(t, level, &middle);
    if (forced_splits <= 0 && width <= WIDEST_CELL && cross_cell(t, upper, &middle, lower))
        return fdi_polyline_add(&t->line, lower->level, t->range, is_pinned);
    if (t->splits++ == MOST_SPLITS)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "the result is too noisy to follow, near level %.9g", level);
    FDI_TRY(descend(t, upper, &middle, forced_splits - 1, false));
    return descend(t, &middle, lower, forced_splits - 1, is_pinned);
}

static bool may_hide_inflection(const tracer *t, double width)
{
    for (int i = 0; i < 2; i++)
        if (t->is_curved[i] && width > WIDEST_CELL * (t->pieces[i].to - t->pieces[i].from))
            return true;
    return false;
}

static fdde_status sweep(tracer *t, const double *pins, size_t pin_count)
{
    for (int i = 0; i < 2; i++)
        load_piece(t, i, t->tracing->numbers[i]->cuts.count - 1);
    probe probes[2], *upper = &probes[0];
    take_probe(t, 1, upper);
    cross_flats(t, upper, NULL);
    FDI_TRY(fdi_polyline_add(&t->line, 1, t->range, true));
    for (size_t pin = pin_count - 1; upper->level > 0;) {
        pin -= pins[pin] >= upper->level;
        double level = pins[pin];
        for (int i = 0; i < 2; i++) {
            if (t->pieces[i].from >= upper->level)
                load_piece(t, i, t->indices[i] - 1);
            level = t->pieces[i].from > level ? t->pieces[i].from : level;
        }
        probe *lower = upper == probes ? probes + 1 : probes;
        take_probe(t, level, lower);
        FDI_TRY(descend(t, upper, lower,
                        may_hide_inflection(t, upper->level - level) ? CURVED_SPLITS : 0,
                        level == pins[pin]));
        upper = lower;
    }
    return FDDE_OK;
}

static double tolerance_of(const fdi_tracing *tracing, const fdi_resolution *resolution)
{
    double low = tracing->extent[FDI_LOW], high = tracing->extent[FDI_HIGH];
    double rounding = FDI_TRACE_ROUNDING * fmax(fabs(low), fabs(high)) + tracing->noise;
    return resolution->tolerance * (high - low) + 2 * rounding + DBL_MIN;
}

fdde_status fdi_trace(const fdi_tracing *tracing, const fdi_resolution *resolution,
                      fdde_number **out)
{
    static const double ENDS[] = {0, 1};
    FDI_TRY(fdi_check_support(tracing->extent));
    tracer t = {.tracing = tracing,
                .range = {INFINITY, -INFINITY},
                .line = {.tolerance = tolerance_of(tracing, resolution)}};
    fdde_status status =
        resolution->pins ? sweep(&t, resolution->pins, resolution->pin_count) : sweep(&t, ENDS, 2);
    return fdi_polyline_adopt(status, &t.line, out);
}

typedef struct traced_pairing {
    const fdi_pairing *pairing;
    double slack;
    size_t parts;
} traced_pairing;

static size_t values_of_pairs(const void *context, double level, const fdi_box *box,
                              double values[FDI_MAX_PAIRS])
{
    (void)level;
    const fdi_pairing *pairing = ((const traced_pairing *)context)->pairing;
    double pairs[FDI_MAX_PAIRS][2];
    size_t count = fdi_pairing_pairs(pairing, box, pairs);
    for (size_t i = 0; i < count; i++)
        values[i] = pairing->operation(pairs[i][0], pairs[i][1]);
    return count;
}

static size_t values_under_tnorm(const void *context, double level, const fdi_box *box,
                                 double values[FDI_MAX_PAIRS])
{
    (void)box;
    const traced_pairing *traced = context;
    fdi_pairing_tnorm_cut(traced->pairing, level, traced->slack, traced->parts, values);
    return FDI_SIDES;
}

static void flats_of_pairs(const void *context, const fdi_box *outer, const fdi_box *inner,
                           double range[FDI_SIDES])
{
    fdi_pairing_include_flats(((const traced_pairing *)context)->pairing, outer, inner, range);
}

static double noise_over(const fdi_box *supports, fdi_binary_fn operation)
{
    double noise = 0, shrunk = 1 - FDI_TRACE_ROUNDING;
    for (int corner = 0; corner < 4; corner++) {
        double x = supports->cuts[0][corner / 2], y = supports->cuts[1][corner % 2];
        double value = operation(x, y);
        noise = fmax(noise, fabs(operation(shrunk * x, y) - value) +
                                fabs(operation(x, shrunk * y) - value));
    }
    return noise;
}

fdde_status fdi_trace_pairing(const fdi_pairing *pairing, const fdi_resolution *resolution,
                              fdde_number **out)
{
    bool is_tnorm = fdi_joint_is_tnorm(&pairing->joint);
    /* Pins come from a scheme, whose many knots stand for smooth curves, and which checks itself.
     */
    traced_pairing traced = {.pairing = pairing,
                             .parts = resolution->pins ? resolution->pin_count / PINS_PER_PART
                                                       : SIZE_MAX};
    fdi_tracing tracing = {.numbers = {pairing->numbers[0], pairing->numbers[1]},
                           .context = &traced,
                           .values = is_tnorm ? values_under_tnorm : values_of_pairs,
                           .include_flats = is_tnorm ? NULL : flats_of_pairs};
    fdi_box supports = fdi_pairing_box(pairing, 0, NULL);
    fdi_box_range(&supports, pairing->operation, tracing.extent);
    tracing.noise = noise_over(&supports, pairing->operation);
    /* Under the product, results grow ever steeper towards level 0, but no pin depends on that. */
    if (resolution->pins && pairing->joint.kind == FDDE_JOINT_PRODUCT)
        tracing.lowest_level = resolution->pins[1];
    traced.slack = tolerance_of(&tracing, resolution) / 4;
    return fdi_trace(&tracing, resolution, out);
}
