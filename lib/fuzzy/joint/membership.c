/* The grade of a pair: the highest level whose pairs hold it. */
#include "fuzzy/joint/pairs.h"
#include "fuzzy/tnorm.h"

#include <math.h>

static const double ROUNDING = 1e-12;

/* A point whose value of number `own` is taken as an end of a cut. */
typedef struct query {
    const fdi_pairing *pairing;
    double point[2], slack;
    int own;
} query;

/* Both sides are at least 0 at the levels where the other value is among the end's partners. */
static fdde_status sample_margins(void *context, double level, fdi_side_values *sample)
{
    const query *ask = context;
    int other = 1 - ask->own;
    fdi_side_values cut = fdi_curve_sample(&ask->pairing->numbers[other]->cuts, level);
    double partners[FDI_SIDES], value = ask->point[other], slack = ask->slack;
    fdi_pairing_partners(ask->pairing, ask->own,
                         ask->point[ask->own] - ask->pairing->centres[ask->own], cut.value,
                         partners);
    double scale = fabs(value) + cut.scale[FDI_LOW] + cut.scale[FDI_HIGH];
    *sample = (fdi_side_values){
        {value - partners[FDI_LOW] + slack, partners[FDI_HIGH] - value + slack}, {scale, scale}};
    return FDDE_OK;
}

/* A value is an end at several levels where the side is vertical. This gives the lowest. */
static double lowest_level_of(const fdde_number *number, double value, double grade)
{
    for (const fdi_knot *knot = number->cuts.knots; knot->at < grade; knot++)
        if (knot->value[FDI_LOW] == value || knot->value[FDI_HIGH] == value)
            return knot->at;
    return grade;
}

static fdde_status raise_grade(query *ask, double *grade)
{
    FDI_AUTO(fdi_breaks) levels = {0};
    const fdde_number *number = ask->pairing->numbers[ask->own];
    const fdi_curve *other = &ask->pairing->numbers[1 - ask->own]->cuts;
    double top = fdi_number_grade(number, ask->point[ask->own]);
    double bottom = lowest_level_of(number, ask->point[ask->own], top);
    FDI_TRY(fdi_breaks_add(&levels, bottom));
    for (size_t i = 0; i < other->count; i++)
        FDI_TRY(fdi_breaks_add(&levels, fdi_clamp(other->knots[i].at, bottom, top)));
    fdi_breaks_sort(&levels);
    fdi_source margins = {.sample = sample_margins, .context = ask, .over_levels = true};
    FDI_TRY(fdi_breaks_add_turns(&levels, &margins));
    FDI_TRY(fdi_breaks_add_crossings(&levels, &margins));
    for (size_t i = 0; i < levels.count; i++) {
        fdi_side_values margin;
        FDI_TRY(sample_margins(ask, levels.items[i], &margin));
        if (margin.value[FDI_LOW] >= 0 && margin.value[FDI_HIGH] >= 0)
            *grade = fmax(*grade, levels.items[i]);
    }
    return FDDE_OK;
}

static fdde_tnorm tnorm_of(const fdde_joint *joint)
{
    return joint->kind == FDDE_JOINT_PRODUCT       ? FDDE_TNORM_PRODUCT
           : joint->kind == FDDE_JOINT_LUKASIEWICZ ? FDDE_TNORM_LUKASIEWICZ
                                                   : FDDE_TNORM_MINIMUM;
}

fdde_status fdde_joint_membership(const fdde_joint *joint, const fdde_number *a,
                                  const fdde_number *b, double x, double y, double *grade)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(joint);
    FDI_REQUIRE(a);
    FDI_REQUIRE(b);
    FDI_REQUIRE(grade);
    FDI_TRY(fdi_check_finite("x", x));
    FDI_TRY(fdi_check_finite("y", y));
    FDI_TRY(fdi_joint_check_marginals(joint, a, b));
    double sizes[2], grades[] = {fdi_number_grade(a, x), fdi_number_grade(b, y)};
    FDI_TRY(fdde_number_norm(a, &sizes[0]));
    FDI_TRY(fdde_number_norm(b, &sizes[1]));
    if (joint->kind == FDDE_JOINT_LINEAR) {
        double slack = ROUNDING * (sizes[1] + fabs(joint->r));
        *grade = fabs(joint->q * x + joint->r - y) <= slack ? grades[0] : 0;
        return FDDE_OK;
    }
    double most = fdi_tnorm(tnorm_of(joint), grades[0], grades[1]), found = 0;
    if (joint->kind != FDDE_JOINT_GAMMA || fdi_joint_is_minimum(joint) || most == 0) {
        *grade = most;
        return FDDE_OK;
    }
    fdi_pairing pairing = fdi_pairing_of(joint, a, b, NULL);
    query ask = {.pairing = &pairing, .point = {x, y}, .slack = ROUNDING * (sizes[0] + sizes[1])};
    for (ask.own = 0; ask.own < 2; ask.own++)
        FDI_TRY(raise_grade(&ask, &found));
    *grade = fmin(found, most);
    return FDDE_OK;
}
