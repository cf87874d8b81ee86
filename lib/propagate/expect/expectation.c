/* The expected values of a model's solution: which inputs the measure is over, and by what method.
 */
#include "propagate/expect/quantity.h"

#include <fuzzydde/expectation.h>
#include <string.h>

typedef struct expectation {
    fdi_integrand goal;
    const char *quantity;
    const double *times;
    size_t time_count;
    const fdde_options *options;
    double *values;
    size_t length;

    /* Either a measure over one input, or a weighting of them all. */
    const fdde_measure *measure;
    const char *input;
    fdde_weighting weighting;
} expectation;

static fdde_status integrate_crisp(fdi_quantity *quantity, double *values)
{
    const fdi_integrand *integrand = &quantity->integrand;
    FDI_TRY(fdi_integrand_sample(integrand, &(double){0}, 1, values));
    for (size_t i = 0; integrand->is_sugeno && i < integrand->output_count; i++)
        values[i] = fdi_integrand_value(integrand, values[i]);
    return FDDE_OK;
}

static fdde_status integrate_one_input(fdi_quantity *quantity, const expectation *asked)
{
    fdde_set *grades = NULL;
    fdde_measure *measure = NULL;
    FDI_TRY(fdde_set_from_number(quantity->response.numbers[0], &grades));
    fdde_status status = asked->weighting == FDDE_WEIGHTING_DENSITY
                             ? fdde_measure_density(grades, &measure)
                             : fdde_measure_possibility(grades, &measure);
    if (status == FDDE_OK)
        status = fdi_integrate_measure(&quantity->integrand, measure, asked->values);
    fdde_measure_free(measure);
    fdde_set_free(grades);
    return status;
}

static fdde_status check_only_input(const fdi_response *response, const char *input)
{
    for (size_t axis = 0; axis < response->dimension; axis++) {
        const char *name = response->model->fuzzy_inputs[response->inputs[axis]].name;
        if (strcmp(name, input) != 0)
            return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                            "the measure is over '%s' alone, but '%s' is fuzzy too: give it a "
                            "crisp value, or take the expected value over all the inputs",
                            input, name);
    }
    return FDDE_OK;
}

static fdde_status integrate(fdi_quantity *quantity, const expectation *asked)
{
    size_t dimension = quantity->response.dimension;
    if (asked->measure)
        FDI_TRY(check_only_input(&quantity->response, asked->input));
    if (dimension == 0)
        return integrate_crisp(quantity, asked->values);
    if (asked->measure)
        return fdi_integrate_measure(&quantity->integrand, asked->measure, asked->values);
    if (dimension == 1)
        return integrate_one_input(quantity, asked);
    return asked->weighting == FDDE_WEIGHTING_DENSITY
               ? fdi_integrate_joint_density(quantity, asked->values)
               : fdi_integrate_joint_possibility(quantity, asked->values);
}

static fdde_status answer(const fdde_model *model, const expectation *asked)
{
    FDI_TRY(fdi_integrand_check(&asked->goal, asked->measure));
    FDI_TRY(fdi_check_buffer("values", asked->length, asked->time_count));
    if (asked->time_count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "an expected value needs at least one time, but has 0");
    if (model->kind == FDDE_EQUATION_STOCHASTIC)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the model has noise, but an expected value is over its inputs alone");
    fdi_quantity quantity;
    fdde_status status =
        fdi_quantity_open(&quantity, asked->goal, model, asked->quantity, asked->times,
                          asked->time_count, fdi_options_or_defaults(asked->options));
    if (status == FDDE_OK)
        status = integrate(&quantity, asked);
    quantity.progress.to = 1;
    if (status == FDDE_OK)
        status = fdi_progress_report(&quantity.progress, 1);
    fdi_quantity_close(&quantity);
    return status;
}

/* Makes the input an interval that spans the measure's universe, so that members vary it. */
static fdde_status answer_over(const fdde_model *model, expectation asked)
{
    const fdi_symbol *symbol = NULL;
    FDI_TRY(fdi_model_find_symbol(model, asked.input, &symbol));
    asked.input = symbol->name;
    const double *ends = asked.measure->universe;
    fdde_number *span = NULL;
    FDI_TRY(fdde_number_interval(ends[0], ends[2 * asked.measure->interval_count - 1], &span));
    fdde_model *varied = NULL;
    fdde_status status = fdde_model_with_number(model, asked.input, span, &varied);
    if (status == FDDE_OK)
        status = answer(varied, &asked);
    fdde_model_free(varied);
    fdde_number_free(span);
    return status;
}

fdde_status fdde_model_fev(const fdde_model *model, const double *times, size_t time_count,
                           const char *quantity, fdde_weighting weighting, double low, double high,
                           const fdde_options *options, double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(quantity);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    FDI_TRY(fdi_check_choice("fdde_weighting", (int)weighting, FDDE_WEIGHTING_DENSITY));
    fdi_integrand goal = {.is_sugeno = true, .low = low, .high = high};
    return answer(model, &(expectation){goal, quantity, times, time_count, options, values, length,
                                        .weighting = weighting});
}

fdde_status fdde_model_expectation(const fdde_model *model, const double *times, size_t time_count,
                                   const char *quantity, const fdde_options *options,
                                   double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(quantity);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    fdi_integrand goal = {.is_sugeno = false};
    return answer(model, &(expectation){goal, quantity, times, time_count, options, values, length,
                                        .weighting = FDDE_WEIGHTING_DENSITY});
}

fdde_status fdde_model_fev_over(const fdde_model *model, const double *times, size_t time_count,
                                const char *quantity, const char *input,
                                const fdde_measure *measure, double low, double high,
                                const fdde_options *options, double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(quantity);
    FDI_REQUIRE(input);
    FDI_REQUIRE(measure);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    fdi_integrand goal = {.is_sugeno = true, .low = low, .high = high};
    return answer_over(model, (expectation){goal, quantity, times, time_count, options, values,
                                            length, .measure = measure, .input = input});
}

fdde_status fdde_model_expectation_over(const fdde_model *model, const double *times,
                                        size_t time_count, const char *quantity, const char *input,
                                        const fdde_measure *measure, const fdde_options *options,
                                        double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(quantity);
    FDI_REQUIRE(input);
    FDI_REQUIRE(measure);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    fdi_integrand goal = {.is_sugeno = false};
    return answer_over(model, (expectation){goal, quantity, times, time_count, options, values,
                                            length, .measure = measure, .input = input});
}
