#include "fuzzy/set.h"
#include "fuzzy/tnorm.h"

#include <math.h>

/* The intersection or union of `a`, or of its complement, with `b`. */
typedef struct combination {
    const fdde_set *a, *b;
    bool negates_a, is_union;
    fdde_tnorm family; /* for a union, the dual of its conorm */
} combination;

typedef struct grade_pair {
    double a, b, a_scale, b_scale;
} grade_pair;

static grade_pair grades_at(const combination *sets, double x)
{
    fdi_side_values a = fdi_set_sample(sets->a, x), b = fdi_set_sample(sets->b, x);
    double grade = a.value[FDI_GRADE];
    return (grade_pair){sets->negates_a ? 1 - grade : grade, b.value[FDI_GRADE],
                        sets->negates_a + a.scale[FDI_GRADE], b.scale[FDI_GRADE]};
}

static fdde_status sample_result(void *context, double x, fdi_side_values *sample)
{
    const combination *sets = context;
    grade_pair at = grades_at(sets, x);
    double grade = sets->is_union ? fdi_conorm((fdde_conorm)sets->family, at.a, at.b)
                                  : fdi_tnorm(sets->family, at.a, at.b);
    double scale = at.a_scale + at.b_scale;
    if (sets->family == FDDE_TNORM_PRODUCT && !sets->is_union)
        scale = at.a_scale * at.b + at.b_scale * at.a;
    else if (sets->family == FDDE_TNORM_MINIMUM)
        scale = grade == at.a ? at.a_scale : at.b_scale;
    *sample = (fdi_side_values){.value[FDI_GRADE] = grade, .scale[FDI_GRADE] = scale};
    return FDDE_OK;
}

/* The result has a kink where this changes sign. */
static fdde_status sample_margin(void *context, double x, fdi_side_values *sample)
{
    const combination *sets = context;
    grade_pair at = grades_at(sets, x);
    bool is_bounded = sets->family == FDDE_TNORM_LUKASIEWICZ;
    *sample = (fdi_side_values){.value[FDI_GRADE] = is_bounded ? at.a + at.b - 1 : at.a - at.b,
                                .scale[FDI_GRADE] = at.a_scale + at.b_scale + is_bounded};
    return FDDE_OK;
}

static fdde_status add_breaks_of(const fdde_set *set, fdi_breaks *breaks)
{
    const fdi_knot *first = set->grades.knots, *last = first + set->grades.count - 1;
    /* Beyond its span the grade jumps to 0. */
    if (!set->is_discrete && first->value[FDI_GRADE] > 0)
        FDI_TRY(fdi_breaks_add(breaks, nextafter(first->at, -INFINITY)));
    if (!set->is_discrete && last->value[FDI_GRADE] > 0)
        FDI_TRY(fdi_breaks_add(breaks, nextafter(last->at, INFINITY)));
    return fdi_breaks_add_knots(breaks, &set->grades);
}

static void widen_to_span(const fdde_set *set, double span[2])
{
    span[0] = fmin(span[0], set->grades.knots[0].at);
    span[1] = fmax(span[1], set->grades.knots[set->grades.count - 1].at);
}

/* The points of the discrete operands if there are any, or else the knots of both. */
static fdde_status collect_breaks(const combination *sets, fdi_breaks *breaks)
{
    if (sets->a->is_discrete || !sets->b->is_discrete)
        FDI_TRY(add_breaks_of(sets->a, breaks));
    if (sets->b->is_discrete || !sets->a->is_discrete)
        FDI_TRY(add_breaks_of(sets->b, breaks));
    double span[2] = {INFINITY, -INFINITY};
    widen_to_span(sets->b, span);
    if (!sets->negates_a)
        widen_to_span(sets->a, span);
    for (size_t i = 0; i < breaks->count; i++)
        breaks->items[i] = fdi_clamp(breaks->items[i], span[0], span[1]);
    fdi_breaks_sort(breaks);
    return FDDE_OK;
}

static fdde_status build_discrete(combination *sets, const fdi_breaks *points, fdi_curve *grades)
{
    for (size_t i = 0; i < points->count; i++) {
        fdi_side_values sample;
        FDI_TRY(sample_result(sets, points->items[i], &sample));
        FDI_TRY(fdi_curve_add_knot(grades, points->items[i], sample.value[FDI_GRADE], 0));
    }
    return FDDE_OK;
}

static fdde_status build_continuous(combination *sets, fdi_breaks *breaks, fdi_curve *grades)
{
    fdi_source margin = {.sample = sample_margin, .context = sets};
    fdi_source result = {.sample = sample_result, .context = sets};
    bool is_curved = sets->a->grades.bend_count > 0 || sets->b->grades.bend_count > 0;
    if (sets->family != FDDE_TNORM_PRODUCT) {
        if (is_curved)
            FDI_TRY(fdi_breaks_add_turns(breaks, &margin));
        FDI_TRY(fdi_breaks_add_crossings(breaks, &margin));
    } else {
        FDI_TRY(fdi_breaks_add_turns(breaks, &result));
    }
    return fdi_curve_fit(&result, breaks, grades);
}

static fdde_status combine(combination sets, fdde_set **out)
{
    bool is_discrete = sets.a->is_discrete || sets.b->is_discrete;
    FDI_AUTO(fdi_breaks) breaks = {0};
    FDI_TRY(collect_breaks(&sets, &breaks));
    fdi_curve grades = {0};
    fdde_status status = is_discrete ? build_discrete(&sets, &breaks, &grades)
                                     : build_continuous(&sets, &breaks, &grades);
    return fdi_set_adopt(status, &grades, is_discrete, out);
}

fdde_status fdde_set_union(const fdde_set *a, const fdde_set *b, fdde_conorm conorm, fdde_set **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    FDI_TRY(fdi_check_choice("fdde_conorm", (int)conorm, FDDE_CONORM_BOUNDED_SUM));
    if (a->is_discrete != b->is_discrete)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the union of a discrete and a continuous set is neither");
    return combine((combination){a, b, .is_union = true, .family = (fdde_tnorm)conorm}, out);
}

fdde_status fdde_set_intersection(const fdde_set *a, const fdde_set *b, fdde_tnorm tnorm,
                                  fdde_set **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    FDI_TRY(fdi_check_choice("fdde_tnorm", (int)tnorm, FDDE_TNORM_LUKASIEWICZ));
    return combine((combination){a, b, .family = tnorm}, out);
}

/* The least of a constant and the set or its complement, over the set's own points or span. */
static fdde_status cap(const fdde_set *set, bool negates, double grade, fdde_set **out)
{
    const fdi_knot *first = set->grades.knots, *last = first + set->grades.count - 1;
    fdi_knot knots[] = {{.at = first->at, .value[FDI_GRADE] = grade},
                        {.at = last->at, .value[FDI_GRADE] = grade}};
    fdde_set ceiling = {.grades = {.knots = knots, .count = first == last ? 1 : 2}};
    return combine((combination){set, &ceiling, .negates_a = negates}, out);
}

fdde_status fdde_set_complement(const fdde_set *set, const fdde_set *universe, fdde_set **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(set);
    if (!universe)
        return cap(set, true, 1, out);
    if (set->is_discrete && !universe->is_discrete)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the complement of a discrete set needs a discrete universe");
    return combine((combination){set, universe, .negates_a = true}, out);
}

fdde_status fdde_set_clip(const fdde_set *set, double grade, fdde_set **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(set);
    FDI_TRY(fdi_check_within("the grade to clip at", grade, 0, 1));
    return cap(set, false, grade, out);
}

/* The arguments among which `a` exceeds `b` the most. */
static fdde_status collect_witnesses(combination *sets, fdi_breaks *breaks)
{
    const fdde_set *a = sets->a;
    if (!a->is_discrete && !sets->b->is_discrete) {
        FDI_TRY(collect_breaks(sets, breaks));
        return fdi_breaks_add_turns(breaks,
                                    &(fdi_source){.sample = sample_margin, .context = sets});
    }
    FDI_TRY(fdi_breaks_add_knots(breaks, &a->grades));
    /* A discrete set lacks the doubles next to its points, where a continuous one goes on. */
    for (size_t i = 0; !a->is_discrete && i < a->grades.count; i++) {
        FDI_TRY(fdi_breaks_add(breaks, nextafter(a->grades.knots[i].at, -INFINITY)));
        FDI_TRY(fdi_breaks_add(breaks, nextafter(a->grades.knots[i].at, INFINITY)));
    }
    return FDDE_OK;
}

fdde_status fdde_set_is_subset(const fdde_set *a, const fdde_set *b, int *is_subset)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    FDI_REQUIRE(is_subset);
    combination sets = {.a = a, .b = b};
    FDI_AUTO(fdi_breaks) witnesses = {0};
    fdde_status status = collect_witnesses(&sets, &witnesses);
    double excess = 0;
    for (size_t i = 0; i < witnesses.count; i++) {
        grade_pair at = grades_at(&sets, witnesses.items[i]);
        excess = fmax(excess, at.a - at.b);
    }
    *is_subset = status == FDDE_OK && excess <= 1e-12 * fdi_set_top(a)->value[FDI_GRADE];
    return status;
}
