#include "base/compare.h"
#include "base/memory.h"
#include "base/vector.h"
#include "propagate/search/rows.h"

#if FDI_WIDTH == 1
typedef uint32_t vec_points;
#define NARROWED(mask) (0U - (uint32_t)(mask))
#else
typedef uint32_t vec_points __attribute__((vector_size(4 * FDI_WIDTH)));
#define NARROWED(mask) __builtin_convertvector(mask, vec_points)
#endif

/* Rows are not padded: the last `count` values of one fill a vector by repeating the first. */
FDI_INLINE vec load(const double *values, size_t count)
{
    if (count == FDI_WIDTH)
        return vec_load_unaligned(values);
    vec loaded = vec_all(values[0]);
    for (size_t lane = 1; lane < count; lane++)
        VEC_LANE(loaded, lane) = values[lane];
    return loaded;
}

FDI_INLINE void store(double *values, vec stored)
{
    *(vec_unaligned *)values = stored;
}

/* Takes the values and their points where they lie beyond the ends, and tells where. */
FDI_INLINE vec_mask widen(fdi_side side, double *ends, uint32_t *points, vec values,
                          vec_points offered)
{
    vec old = vec_load_unaligned(ends);
    vec_mask is_beyond = side == FDI_LOW ? values < old : values > old;
    vec_points kept, taken = NARROWED(is_beyond);
    memcpy(&kept, points, sizeof kept);
    kept = (offered & taken) | (kept & ~taken);
    memcpy(points, &kept, sizeof kept);
    store(ends, side == FDI_LOW ? vec_min(values, old) : vec_max(values, old));
    return is_beyond;
}

FDI_INLINE bool widen_one(fdi_side side, double *end, uint32_t *point, double value,
                          uint32_t offered)
{
    if (!(side == FDI_LOW ? value < *end : value > *end))
        return false;
    *end = value;
    *point = offered;
    return true;
}

static bool widen_level(double *ends, uint32_t *points, size_t length, const double *row,
                        size_t row_length, uint32_t point, bool *is_finite)
{
    vec_points offered = point + (vec_points){0};
    vec_mask widened = {0}, finite = vec_is_finite(vec_all(0));
    size_t at = 0;
    for (; at + FDI_WIDTH <= row_length; at += FDI_WIDTH) {
        vec values = vec_load_unaligned(row + at);
        finite &= vec_is_finite(values);
        /* Most samples of a search attain nothing. */
        vec lows = vec_load_unaligned(ends + at), highs = vec_load_unaligned(ends + length + at);
        if (!vec_lanes((values < lows) | (values > highs), 0))
            continue;
        widened |= widen(FDI_LOW, ends + at, points + at, values, offered);
        widened |= widen(FDI_HIGH, ends + length + at, points + length + at, values, offered);
    }
    bool attains = vec_lanes(widened, 0) != 0;
    *is_finite = vec_lanes(finite, 0) == fdi_first_lanes(FDI_WIDTH);
    for (; at < row_length; at++) {
        *is_finite &= isfinite(row[at]) != 0;
        attains |= widen_one(FDI_LOW, ends + at, points + at, row[at], point);
        attains |= widen_one(FDI_HIGH, ends + length + at, points + length + at, row[at], point);
    }
    return attains;
}

FDI_INLINE void nest_side(fdi_side side, double *ends, uint32_t *points, size_t length)
{
    size_t at = 0, inner = 2 * length;
    for (; at + FDI_WIDTH <= length; at += FDI_WIDTH) {
        vec_points offered;
        memcpy(&offered, points + inner + at, sizeof offered);
        widen(side, ends + at, points + at, vec_load_unaligned(ends + inner + at), offered);
    }
    for (; at < length; at++)
        widen_one(side, ends + at, points + at, ends[inner + at], points[inner + at]);
}

static void nest(double *ends, uint32_t *points, size_t length)
{
    nest_side(FDI_LOW, ends, points, length);
    nest_side(FDI_HIGH, ends + length, points + length, length);
}

/* Newton's divided differences, for `count` outputs from `at` on. */
FDI_INLINE void screen_vector(const fdi_screening *s, size_t at, size_t count, vec *misfit,
                              vec *steep_misfit, fdi_lanes *sides)
{
    vec start = load(s->rows[0] + at, count), end = load(s->rows[1] + at, count);
    vec rise = end - start, second[4], third[3];
    FDI_UNROLL
    for (size_t i = 0; i < 4; i++)
        second[i] = ((load(s->rows[i + 2] + at, count) - start) * s->by_u[i] - rise) * s->by_end[i];
    FDI_UNROLL
    for (size_t i = 0; i < 3; i++)
        third[i] = (second[i + 1] - second[0]) * s->by_second[i];
    vec error = s->error_weight * vec_max(vec_abs((third[1] - third[0]) * s->by_third[0]),
                                          vec_abs((third[2] - third[0]) * s->by_third[1]));
    vec allowed = load(s->allowed + at, count), by_allowed = load(s->by_allowed + at, count);
    *misfit = vec_max(error * by_allowed, *misfit);
    *steep_misfit = vec_max(vec_min(error, vec_abs(rise)) * by_allowed, *steep_misfit);

    /* The output lies between start + rise u +- bend u (1 - u). */
    vec bend =
        vec_abs(third[0] * s->u2 - second[0]) + vec_abs(third[0]) + 4 * FDI_KINK_FACTOR * error;
    /* Between uneven neighbours that may not cover a kink, but the tent of the chords does. */
    bend = vec_max(bend, vec_abs(second[0]) * s->to_chord[0] + vec_abs(second[1]) * s->to_chord[1]);
    vec overshoot =
        vec_max((bend - vec_abs(rise)) / 4, s->kink_at_end * error) - FDI_SCREENED_OUT * allowed;
    sides[FDI_LOW] = sides[FDI_HIGH] = ~vec_lanes(overshoot <= 0, 0) & fdi_first_lanes(count);
    if (!sides[FDI_LOW])
        return;
    vec reach = s->margins ? overshoot + load(s->margins + at, count) : overshoot;
    sides[FDI_LOW] &= ~vec_lanes(vec_min(start, end) - reach >= load(s->lows + at, count), 0);
    sides[FDI_HIGH] &= ~vec_lanes(vec_max(start, end) + reach <= load(s->highs + at, count), 0);
}

static fdi_screened screen(const fdi_screening *screening, size_t length, uint32_t *suspects)
{
    fdi_screening s = *screening;
    fdi_screened found = {0};
    vec misfit = vec_all(0), steep_misfit = vec_all(0);
    for (size_t at = 0; at < length; at += FDI_WIDTH) {
        size_t count = fdi_size_min(length - at, FDI_WIDTH);
        fdi_lanes sides[2];
        if (count == FDI_WIDTH)
            screen_vector(&s, at, FDI_WIDTH, &misfit, &steep_misfit, sides);
        else
            screen_vector(&s, at, count, &misfit, &steep_misfit, sides);
        FDI_EACH_LANE (lane, sides[FDI_LOW] | sides[FDI_HIGH])
            for (uint32_t side = FDI_LOW; side <= FDI_HIGH; side++)
                if (fdi_has_lane(sides[side], lane))
                    suspects[found.suspect_count++] = 2 * (uint32_t)(at + lane) + side;
    }
    for (size_t lane = 0; lane < FDI_WIDTH; lane++) {
        found.misfit = fdi_larger(VEC_LANE(misfit, lane), found.misfit);
        found.steep_misfit = fdi_larger(VEC_LANE(steep_misfit, lane), found.steep_misfit);
    }
    return found;
}

extern const fdi_row_kernels fdi_row_kernels_of_level FDI_PER_CPU(fdi_row_kernels);
const fdi_row_kernels fdi_row_kernels_of_level = {widen_level, nest, screen};
