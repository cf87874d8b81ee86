/* The expected values of a user's function. */
#include "base/decimal.h"
#include "base/options.h"
#include "fuzzy/measure/integral.h"

#include <math.h>

typedef struct user_function {
    fdde_univariate_fn callback;
    void *data;
} user_function;

static fdde_status evaluate(void *context, const double *points, size_t count, double *rows,
                            fdi_progress *progress)
{
    const user_function *function = context;
    for (size_t i = 0; i < count; i++) {
        rows[i] = NAN;
        FDI_TRY(fdi_check_callback("the function",
                                   function->callback(points[i], &rows[i], function->data)));
        if (!isfinite(rows[i]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "the function gave %s at %s",
                            fdi_decimal_of(rows[i]).text, fdi_decimal_of(points[i]).text);
        FDI_TRY(fdi_progress_report(progress, (double)i / (double)count));
    }
    return FDDE_OK;
}

static fdde_status integrate(fdi_integrand integrand, user_function function,
                             const fdde_measure *measure, const fdde_options *options,
                             double *value)
{
    options = fdi_options_or_defaults(options);
    fdi_progress progress = fdi_progress_begin(options);
    progress.to = 0;
    integrand.evaluate = evaluate;
    integrand.context = &function;
    integrand.output_count = 1;
    integrand.tolerance = options->band_tolerance;
    integrand.budget = options->budget;
    integrand.progress = &progress;
    FDI_TRY(fdi_integrand_check(&integrand, measure));
    FDI_TRY(fdi_integrate_measure(&integrand, measure, value));
    progress.to = 1;
    return fdi_progress_report(&progress, 1);
}

fdde_status fdde_measure_fev(const fdde_measure *measure, fdde_univariate_fn function, void *data,
                             double low, double high, const fdde_options *options, double *value)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(measure);
    FDI_REQUIRE(function);
    FDI_REQUIRE(value);
    return integrate((fdi_integrand){.is_sugeno = true, .low = low, .high = high},
                     (user_function){function, data}, measure, options, value);
}

fdde_status fdde_measure_expectation(const fdde_measure *measure, fdde_univariate_fn function,
                                     void *data, const fdde_options *options, double *value)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(measure);
    FDI_REQUIRE(function);
    FDI_REQUIRE(value);
    return integrate((fdi_integrand){.is_sugeno = false}, (user_function){function, data}, measure,
                     options, value);
}
