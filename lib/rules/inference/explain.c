/* The steps on the way to an output: the strength of each rule, and the set that they make. */
#include "fuzzy/set.h"
#include "numeric/sort.h"
#include "rules/inference/inference.h"
#include "rules/inference/sweep.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* As shares of the greatest strength. */
static const double GRADE_TOLERANCE = 1e-14, LEAST_JUMP = 1e-12;

static fdde_status strengths_of_row(const fdde_rules *rules, const double *inputs,
                                    double *strengths)
{
    fdi_admitted row;
    FDI_TRY(fdi_admit_row(rules, inputs, &row));
    if (row.is_gap) {
        for (size_t i = 0; i < rules->rule_count; i++)
            strengths[i] = row.gap == FDDE_GAP_MISSING ? NAN : 0;
        return FDDE_OK;
    }
    fdi_fuzzified fuzzified;
    fdi_fuzzify(rules, row.inputs, &fuzzified);
    fdi_list_strengths(rules, &fuzzified, strengths);
    return FDDE_OK;
}

fdde_status fdde_rules_strengths(const fdde_rules *rules, const double *inputs, size_t row_count,
                                 double *strengths, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_TRY(fdi_check_has_variables(rules));
    if (row_count == 0 || rules->rule_count == 0)
        return FDDE_OK;
    FDI_REQUIRE(inputs);
    FDI_REQUIRE(strengths);
    FDI_TRY(fdi_check_buffer("strengths", length, fdi_size_product(row_count, rules->rule_count)));
    for (size_t row = 0; row < row_count; row++) {
        fdde_status status =
            strengths_of_row(rules, inputs + row * rules->variable_counts[FDDE_ROLE_INPUT],
                             strengths + row * rules->rule_count);
        if (status != FDDE_OK)
            return row_count > 1 ? FDI_FAIL(status, "row %zu: %s", row, fdde_last_error()) : status;
    }
    return FDDE_OK;
}

static fdde_status make_empty_set(const fdi_variable *output, fdde_set **out)
{
    return fdde_set_piecewise_linear((double[]){output->low, output->high}, (double[]){0, 0}, 2,
                                     out);
}

/* Adds up the grades at each point. `singletons` are knots in any order. */
static fdde_status make_discrete_set(const fdi_variable *output, fdi_curve *singletons,
                                     fdde_set **out)
{
    if (singletons->count == 0)
        return make_empty_set(output, out);
    fdi_knot *knots = singletons->knots;
    qsort(knots, singletons->count, sizeof *knots, fdi_compare_doubles);
    size_t last = 0;
    double height = fmax(knots[0].value[FDI_GRADE], 1);
    for (size_t i = 1; i < singletons->count; i++) {
        if (knots[i].at == knots[last].at)
            knots[last].value[FDI_GRADE] += knots[i].value[FDI_GRADE];
        else
            knots[++last] = knots[i];
        height = fmax(height, knots[last].value[FDI_GRADE]);
    }
    fdi_curve grades = {0};
    fdde_status status = FDDE_OK;
    for (size_t i = 0; i <= last && status == FDDE_OK; i++)
        status = fdi_curve_add_knot(&grades, knots[i].at, knots[i].value[FDI_GRADE] / height, 0);
    return fdi_set_adopt(status, &grades, true, out);
}

static fdde_status make_sugeno_set(const fdde_rules *rules, const fdi_fuzzified *fuzzified,
                                   size_t index, fdde_set **out)
{
    const fdi_variable *output = &rules->variables[FDDE_ROLE_OUTPUT][index];
    FDI_AUTO_FREE double *strengths = fdi_allocate(rules->rule_count + 1, sizeof *strengths);
    if (!strengths)
        return FDDE_ERROR_MEMORY;
    fdi_list_strengths(rules, fuzzified, strengths);
    FDI_AUTO(fdi_curve) singletons = {0};
    for (size_t i = 0; i < rules->rule_count; i++) {
        const fdi_clause *conclusion = fdi_conclusion_on(rules->rules[i], index);
        if (!conclusion || strengths[i] == 0)
            continue;
        double level = fdi_sugeno_level(&output->terms[conclusion->term], fuzzified->inputs);
        FDI_TRY(fdi_check_magnitude("the level of a rule", level));
        FDI_TRY(
            fdi_curve_add_knot(&singletons, level, fdi_sugeno_weight(conclusion, strengths[i]), 0));
    }
    return make_discrete_set(output, &singletons, out);
}

typedef struct outline {
    const fdi_aggregate *set;
    double strongest, height; /* grades are divided by the height */
    fdi_breaks breaks;
    fdde_status status;
} outline;

static void outline_release(outline *work)
{
    fdi_breaks_release(&work->breaks);
}

static void add_arc_ends(const fdi_arc *arc, void *context)
{
    outline *work = context;
    if (work->status == FDDE_OK)
        work->status = fdi_breaks_add(&work->breaks, arc->a);
    if (work->status == FDDE_OK)
        work->status = fdi_breaks_add(&work->breaks, arc->b);
}

/* A jump lies between a border and the double next to it. */
static fdde_status add_borders(outline *work)
{
    const fdi_output_plan *plan = work->set->plan;
    for (size_t i = 0; i <= plan->cell_count; i++) {
        double x = plan->borders[i], grade = fdi_aggregate_grade(work->set, x);
        FDI_TRY(fdi_breaks_add(&work->breaks, x));
        for (size_t side = 0; side < 2; side++) {
            double next = nextafter(x, side ? plan->high : plan->low);
            if (fabs(fdi_aggregate_grade(work->set, next) - grade) > LEAST_JUMP * work->strongest)
                FDI_TRY(fdi_breaks_add(&work->breaks, next));
        }
    }
    fdi_breaks_sort(&work->breaks);
    return FDDE_OK;
}

static fdde_status sample_outline(void *context, double x, fdi_side_values *sample)
{
    const outline *work = context;
    double grade = fdi_aggregate_grade(work->set, x) / work->height;
    *sample = (fdi_side_values){.value[FDI_GRADE] = grade, .scale[FDI_GRADE] = grade};
    return FDDE_OK;
}

/* A complement is a difference from 1, whose rounding stays however low it is clipped. */
static double scale_of_rounding(const outline *work)
{
    const fdi_aggregate *set = work->set;
    for (size_t i = 0; i < set->count && set->implication == FDI_NORM_MIN_MAX; i++)
        if (set->plan->consequents[set->consequents[i]].membership.is_negated)
            return fmax(work->strongest, 1);
    return work->strongest;
}

static fdde_status fit_outline(outline *work, fdde_set **out)
{
    const fdi_output_plan *plan = work->set->plan;
    for (size_t i = 0; i < work->set->count; i++)
        work->strongest = fmax(work->strongest, work->set->strengths[i]);
    FDI_TRY(add_borders(work));
    fdi_source source = {.sample = sample_outline,
                         .context = work,
                         .tolerance = GRADE_TOLERANCE,
                         .at_noise = 4 * DBL_EPSILON * fmax(-plan->low, plan->high),
                         .least_scale[FDI_GRADE] = scale_of_rounding(work)};
    FDI_TRY(fdi_breaks_add_turns(&work->breaks, &source));
    for (size_t i = 0; i < work->breaks.count; i++)
        work->height = fmax(work->height, fdi_aggregate_grade(work->set, work->breaks.items[i]));
    fdi_curve grades = {0};
    FDI_TRY(fdi_set_adopt(fdi_curve_fit(&source, &work->breaks, &grades), &grades, false, out));
    /* The fit may add knots, and rounding may take one of them just above the height. */
    fdi_curve *fitted = &(*out)->grades;
    for (size_t i = 0; i < fitted->count; i++)
        fitted->knots[i].value[FDI_GRADE] = fmin(fitted->knots[i].value[FDI_GRADE], 1);
    return FDDE_OK;
}

static fdde_status make_mamdani_set(const fdde_rules *rules, const fdi_fuzzified *fuzzified,
                                    size_t index, fdde_set **out)
{
    const fdi_variable *output = &rules->variables[FDDE_ROLE_OUTPUT][index];
    fdi_aggregate set;
    if (!fdi_gather(rules, fuzzified, index, &set))
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "more than %d rules fire for the output '%s', the limit for these methods",
                        FDI_MAX_FIRED, output->name);
    if (set.count == 0)
        return make_empty_set(output, out);
    FDI_AUTO(outline) work = {.set = &set, .height = 1};
    fdi_sweep(&set, add_arc_ends, &work);
    FDI_TRY(work.status);
    if (work.breaks.count > 0)
        return fit_outline(&work, out);
    FDI_AUTO(fdi_curve) singletons = {0};
    for (size_t i = 0; i <= output->plan.cell_count; i++) {
        double x = output->plan.borders[i], grade = fdi_aggregate_grade(&set, x);
        if (grade > 0)
            FDI_TRY(fdi_curve_add_knot(&singletons, x, grade, 0));
    }
    return make_discrete_set(output, &singletons, out);
}

fdde_status fdde_rules_output_set(const fdde_rules *rules, size_t output, const double *inputs,
                                  size_t count, fdde_set **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(rules);
    FDI_REQUIRE(inputs);
    const fdi_variable *variable = NULL;
    FDI_TRY(fdi_check_has_variables(rules));
    FDI_TRY(fdi_rules_find_variable(rules, FDDE_ROLE_OUTPUT, output, &variable));
    if (count != rules->variable_counts[FDDE_ROLE_INPUT])
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "give one value for each of the %zu inputs, not %zu",
                        rules->variable_counts[FDDE_ROLE_INPUT], count);
    fdi_admitted row;
    FDI_TRY(fdi_admit_row(rules, inputs, &row));
    if (row.is_gap)
        return make_empty_set(variable, out);
    fdi_fuzzified fuzzified;
    fdi_fuzzify(rules, row.inputs, &fuzzified);
    return rules->inference == FDDE_INFERENCE_SUGENO
               ? make_sugeno_set(rules, &fuzzified, output, out)
               : make_mamdani_set(rules, &fuzzified, output, out);
}
