/* Shorthand for solving a model text in a test. */
#ifndef TESTS_INTEGRATE_TRAJECTORY_H
#define TESTS_INTEGRATE_TRAJECTORY_H

#include "support/support.h"

#include <fuzzydde/fuzzydde.h>

/* Fields left at 0 keep the library's defaults. */
typedef struct settings {
    fdde_method method;
    double step, rtol, max_step;
    size_t step_limit;
    const char *output, *peak;
} settings;

static const fdde_method ADAPTIVE_METHODS[] = {
    FDDE_METHOD_AUTO, FDDE_METHOD_TSIT5, FDDE_METHOD_DOP853, FDDE_METHOD_RODAS4, FDDE_METHOD_RADAU};
enum {
    ADAPTIVE_COUNT = COUNT(ADAPTIVE_METHODS)
};

static inline fdde_options *options_from(settings chosen)
{
    fdde_options *options = NULL;
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_method(options, chosen.method));
    if (chosen.step > 0)
        assert_ok(fdde_options_set_step(options, chosen.step));
    if (chosen.rtol > 0)
        assert_ok(fdde_options_set_rtol(options, chosen.rtol));
    if (chosen.max_step > 0)
        assert_ok(fdde_options_set_max_step(options, chosen.max_step));
    if (chosen.step_limit > 0)
        assert_ok(fdde_options_set_step_limit(options, chosen.step_limit));
    if (chosen.output)
        assert_ok(fdde_options_add_output(options, chosen.output));
    if (chosen.peak)
        assert_ok(fdde_options_add_peak(options, chosen.peak));
    return options;
}

static inline fdde_model *model_from(const char *text)
{
    fdde_model *model = NULL;
    assert_ok(fdde_model_parse(text, &model));
    return model;
}

static inline fdde_status simulate(const char *text, settings chosen, const double *times,
                                   size_t count, double *values, size_t length)
{
    fdde_model *model = model_from(text);
    fdde_options *options = options_from(chosen);
    fdde_status status = fdde_simulate(model, times, count, options, values, length);
    fdde_options_free(options);
    fdde_model_free(model);
    return status;
}

static inline fdde_status simulate_to(const char *text, settings chosen, double time)
{
    double values[16];
    return simulate(text, chosen, &time, 1, values, COUNT(values));
}

static inline double value_at(const char *text, settings chosen, double time, size_t column)
{
    double values[16];
    ck_assert_msg(simulate(text, chosen, &time, 1, values, COUNT(values)) == FDDE_OK, "%s: %s",
                  text, fdde_last_error());
    return values[column];
}

static inline size_t steps_to(const char *text, settings chosen, double time)
{
    fdde_model *model = model_from(text);
    fdde_options *options = options_from(chosen);
    fdde_ensemble *ensemble = NULL;
    double values[16];
    size_t steps = 0;
    assert_ok(fdde_ensemble_new(model, 1, &ensemble));
    assert_ok(fdde_ensemble_simulate(ensemble, &time, 1, options, values, COUNT(values)));
    assert_ok(fdde_ensemble_member_progress(ensemble, 0, NULL, &steps));
    fdde_ensemble_free(ensemble);
    fdde_options_free(options);
    fdde_model_free(model);
    return steps;
}

/* y' = rate y(t - lag) from the history 1, by the method of steps in closed form. */
static inline double delayed_exponential(double rate, double lag, double time)
{
    long double sum = 1;
    for (int k = 1; time > (k - 1) * lag && k < 200; k++)
        sum += powl(rate * ((long double)time - (k - 1) * (long double)lag), k) / tgammal(k + 1);
    return (double)sum;
}

#endif
