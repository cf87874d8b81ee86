/* A number from a membership function: scan it, find its peak, and invert each side. */
#include "base/decimal.h"
#include "base/memory.h"
#include "fuzzy/number.h"
#include "numeric/sort.h"

#include <float.h>
#include <math.h>

enum {
    SCAN_POINTS = 4001,
    ZOOM_POINTS = 17,
    FIRST_PIECES = 16,
    SECANT_STEPS = 8
};

/* By how much rounding in the user's function may break the rules for grades. */
static const double SLACK = 1e-9, SINGLE_SLACK = 1e-6;

typedef struct graded_point {
    double x, grade;
} graded_point;

typedef struct inversion {
    fdde_univariate_fn membership;
    void *data;
    double slack;
    graded_point peak;
    graded_point scan[SCAN_POINTS];
    /* From each bound inwards to the peak, the scanned points, with grades that never fall. */
    graded_point sides[FDI_SIDES][SCAN_POINTS + 1];
    size_t side_counts[FDI_SIDES];
} inversion;

static fdde_status evaluate(const inversion *work, double x, graded_point *result)
{
    double grade = NAN;
    FDI_TRY(fdi_check_callback("the membership function", work->membership(x, &grade, work->data)));
    if (!(grade >= -SINGLE_SLACK && grade <= 1 + SINGLE_SLACK))
        return FDI_FAIL(isfinite(grade) ? FDDE_ERROR_ARGUMENT : FDDE_ERROR_NOT_FINITE,
                        "the membership function must lie in [0, 1], but is %s at %s",
                        fdi_decimal_of(grade).text, fdi_decimal_of(x).text);
    *result = (graded_point){x, fdi_clamp(grade, 0, 1)};
    return FDDE_OK;
}

static fdde_status scan(const inversion *work, double low, double high, graded_point *points,
                        size_t count)
{
    fdi_piece span = {.from = low, .to = high};
    for (size_t i = 0; i < count; i++)
        FDI_TRY(
            evaluate(work, fdi_piece_argument(&span, (double)i / (double)(count - 1)), &points[i]));
    return FDDE_OK;
}

/* Grades that use all the digits of a float and no more. Its steps are noise, and not jumps. */
static bool is_single_precision(const graded_point *points)
{
    size_t rounded = 0;
    for (size_t i = 1; i < SCAN_POINTS; i++) {
        double grade = points[i].grade;
        if (grade != (float)grade)
            return false;
        rounded += grade != points[i - 1].grade && fmod(grade, 0x1p-20) != 0;
    }
    return rounded >= 16;
}

/* Narrows the search to the neighbours of the best points, until that gains nothing. */
static fdde_status find_peak(inversion *work)
{
    graded_point zoom[ZOOM_POINTS];
    const graded_point *points = work->scan;
    for (size_t count = SCAN_POINTS;; points = zoom, count = ZOOM_POINTS) {
        size_t first = 0, last = 0;
        for (size_t i = 1; i < count; i++) {
            first = points[i].grade > points[first].grade ? i : first;
            last = points[i].grade >= points[last].grade ? i : last;
        }
        if (count == SCAN_POINTS || points[first].grade > work->peak.grade)
            work->peak = points[first];
        double low = points[first - (first > 0)].x, high = points[last + (last + 1 < count)].x;
        if (work->peak.grade == 1 || (low == points[0].x && high == points[count - 1].x))
            return FDDE_OK;
        FDI_TRY(scan(work, low, high, zoom, ZOOM_POINTS));
    }
}

/* `inner` lies between `outer` and the peak. */
static fdde_status check_rises(const inversion *work, graded_point outer, graded_point inner)
{
    if (inner.grade >= outer.grade - work->slack)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                    "the membership function is not quasi-concave: it dips to %g at %s, between "
                    "%g at %s and %g at %s",
                    inner.grade, fdi_decimal_of(inner.x).text, outer.grade,
                    fdi_decimal_of(outer.x).text, work->peak.grade,
                    fdi_decimal_of(work->peak.x).text);
}

static fdde_status build_side(inversion *work, int side)
{
    graded_point *points = work->sides[side], highest = {0};
    size_t count = 0;
    for (; count < SCAN_POINTS; count++) {
        graded_point next = work->scan[side == FDI_LOW ? count : SCAN_POINTS - 1 - count];
        if (side == FDI_LOW ? next.x >= work->peak.x : next.x <= work->peak.x)
            break;
        FDI_TRY(check_rises(work, highest, next));
        highest = next.grade > highest.grade ? next : highest;
        points[count] = (graded_point){next.x, highest.grade};
    }
    points[count] = work->peak;
    work->side_counts[side] = count + 1;
    return FDDE_OK;
}

/* Down to adjacent doubles, which places jumps and the ends of flat stretches exactly. */
static fdde_status close_in(const inversion *work, double level, graded_point *outer,
                            graded_point *inner)
{
    int inner_end = inner->x > outer->x;
    const graded_point *low = inner_end ? outer : inner, *high = inner_end ? inner : outer;
    fdi_root_bracket bracket = {.ends = {low->x, high->x},
                                .values = {low->grade - level, high->grade - level}};
    for (double x = 0; fdi_bisect(outer->x, inner->x, 0, &x);) {
        /* The margin is what rounding, of x and of the grade, does to the root. */
        double run = fabs((inner->x - outer->x) / (inner->grade - outer->grade));
        if (bracket.steps < SECANT_STEPS)
            x = fdi_root_trial(&bracket, DBL_EPSILON * (fabs(x) + level * run));
        graded_point next;
        FDI_TRY(evaluate(work, x, &next));
        FDI_TRY(check_rises(work, *outer, next));
        FDI_TRY(check_rises(work, next, *inner));
        *(next.grade < level ? outer : inner) = next;
        fdi_root_narrow(&bracket, next.grade < level ? 1 - inner_end : inner_end, x,
                        next.grade - level);
    }
    return FDDE_OK;
}

static fdde_status invert(const inversion *work, int side, double level, double *end)
{
    const graded_point *points = work->sides[side];
    double wanted = fdi_clamp(level, DBL_TRUE_MIN, work->peak.grade);
    size_t first =
        fdi_lower_bound(&points->grade, work->side_counts[side] - 1, sizeof *points, wanted);
    graded_point outer = points[first - (first > 0)], inner = points[first];
    FDI_TRY(close_in(work, wanted, &outer, &inner));
    /* The support is closed: it holds the foot of a side, though not the double before a jump. */
    *end = level == 0 && inner.grade < 1e-6 ? outer.x : inner.x;
    return FDDE_OK;
}

static fdde_status sample_cut(void *context, double level, fdi_side_values *sample)
{
    for (int side = 0; side < FDI_SIDES; side++) {
        FDI_TRY(invert(context, side, level, &sample->value[side]));
        sample->scale[side] = fabs(sample->value[side]);
    }
    return FDDE_OK;
}

static fdde_status build(inversion *work, double low, double high, fdde_number **out)
{
    FDI_TRY(scan(work, low, high, work->scan, SCAN_POINTS));
    bool is_single = is_single_precision(work->scan);
    work->slack = is_single ? SINGLE_SLACK : SLACK;
    FDI_TRY(find_peak(work));
    FDI_TRY(build_side(work, FDI_LOW));
    FDI_TRY(build_side(work, FDI_HIGH));
    if (work->peak.grade < 1 - work->slack)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the membership function is not normal: the highest grade found in "
                        "[%s, %s] is %s, not 1",
                        fdi_decimal_of(low).text, fdi_decimal_of(high).text,
                        fdi_decimal_of(work->peak.grade).text);
    double levels[FIRST_PIECES + 1];
    for (int i = 0; i <= FIRST_PIECES; i++)
        levels[i] = (double)i / FIRST_PIECES;
    fdi_source source = {.sample = sample_cut,
                         .context = work,
                         .at_noise = 4 * (is_single ? FLT_EPSILON : DBL_EPSILON)};
    return fdi_number_fit(source, &(fdi_breaks){.items = levels, .count = FDI_COUNT(levels)}, out);
}

fdde_status fdde_number_from_membership(fdde_univariate_fn membership, void *data, double low,
                                        double high, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(membership);
    FDI_TRY(fdi_check_magnitude("the lower bound", low));
    FDI_TRY(fdi_check_magnitude("the upper bound", high));
    if (low > high)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the bounds [%s, %s] are in the wrong order",
                        fdi_decimal_of(low).text, fdi_decimal_of(high).text);
    FDI_AUTO_FREE inversion *work = fdi_allocate(1, sizeof *work);
    if (!work)
        return FDDE_ERROR_MEMORY;
    work->membership = membership;
    work->data = data;
    return build(work, low, high, out);
}
