/* Model text. With FUZZ_SOLVERS, a model that parses also takes a few steps. */
#include "fuzz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    TIMES = 3,
    MEMBERS = 2,
    STEP_LIMIT = 12,
    MOST_STATES = 20
};

/* The model's own text gives its names in the same order, and the same values. */
static void check_writing(const fdde_model *model)
{
    size_t size = 0;
    EXPECT_OK(fdde_model_to_text(model, NULL, 0, &size));
    char *text = malloc(size);
    EXPECT_OK(fdde_model_to_text(model, text, size, NULL));
    fdde_model *back = NULL;
    fdde_status status = fdde_model_parse(text, &back);
    free(text);
    if (status == FDDE_ERROR_LIMIT) /* a `for` that is cut in three costs more to read */
        return;
    EXPECT_OK(status);
    EXPECT(fdde_model_input_count(back) == fdde_model_input_count(model));
    EXPECT(fdde_model_parameter_count(back) == fdde_model_parameter_count(model));
    for (size_t i = 0; i < fdde_model_parameter_count(model); i++) {
        double before = 0, after = 0;
        EXPECT_OK(fdde_model_value(model, fdde_model_parameter_name(model, i), &before));
        EXPECT_OK(fdde_model_value(back, fdde_model_parameter_name(back, i), &after));
        EXPECT(before == after || (isnan(before) && isnan(after)));
    }
    fdde_model_free(back);
}

/* Replacing a value by itself must change no other. */
static void check_replacing(const fdde_model *model, const char *name)
{
    double value = 0;
    fdde_model *twin = NULL;
    EXPECT_OK(fdde_model_value(model, name, &value));
    if (!succeeded(fdde_model_with_value(model, name, value, &twin))) {
        EXPECT(!isfinite(value));
        return;
    }
    EXPECT(fdde_model_start_time(twin) == fdde_model_start_time(model));
    for (size_t i = 0; i < fdde_model_initial_count(model); i++) {
        double before = 0, after = 0;
        EXPECT_OK(fdde_model_value(model, fdde_model_initial_name(model, i), &before));
        EXPECT_OK(fdde_model_value(twin, fdde_model_initial_name(twin, i), &after));
        EXPECT(isfinite(before) && before == after);
    }
    check_writing(twin);
    fdde_model_free(twin);
}

static void check_contents(const fdde_model *model)
{
    EXPECT(isfinite(fdde_model_start_time(model)));
    for (size_t i = 0; i < fdde_model_state_count(model); i++)
        EXPECT(fdi_is_utf8(fdde_model_state_name(model, i)));
    for (size_t i = 0; i < fdde_model_expression_count(model); i++)
        EXPECT(fdi_is_utf8(fdde_model_expression_name(model, i)));
    for (size_t i = 0; i < fdde_model_input_count(model); i++) {
        fdde_number *number = NULL;
        EXPECT(fdi_is_utf8(fdde_model_input_name(model, i)));
        EXPECT_OK(fdde_model_input_number(model, i, &number));
        check_number(number);
        fdde_number_free(number);
    }
    size_t parameters = fdde_model_parameter_count(model);
    if (parameters > 0)
        check_replacing(model, fdde_model_parameter_name(model, parameters - 1));
    else if (fdde_model_state_count(model) > 0)
        check_replacing(model, fdde_model_initial_name(model, 0));
}

#ifdef FUZZ_SOLVERS
/* The length of the text picks among the methods, so that an input alone repeats its run. */
static fdde_options *brief_options(const fdde_model *model)
{
    static const fdde_method methods[] = {FDDE_METHOD_AUTO, FDDE_METHOD_RK4, FDDE_METHOD_RODAS4,
                                          FDDE_METHOD_RADAU};
    fdde_equation_kind kind = fdde_model_kind(model);
    fdde_method method =
        methods[kind <= FDDE_EQUATION_DELAY ? strlen(fdde_model_text(model)) % 4 : 0];
    fdde_options *options = NULL;
    EXPECT_OK(fdde_options_new(&options));
    EXPECT_OK(fdde_options_set_threads(options, 1));
    EXPECT_OK(fdde_options_set_rtol(options, 1e-2));
    EXPECT_OK(fdde_options_set_step_limit(options, STEP_LIMIT));
    EXPECT_OK(fdde_options_set_method(options, method));
    if (fdde_model_state_count(model) == 0 && fdde_model_expression_count(model) > 0)
        EXPECT_OK(fdde_options_add_output(options, fdde_model_expression_name(model, 0)));
    if (method == FDDE_METHOD_RK4 || kind == FDDE_EQUATION_STOCHASTIC)
        EXPECT_OK(fdde_options_set_step(options, 0.5));
    return options;
}

/* A model without states reports its first subexpression. */
static size_t column_count(const fdde_model *model)
{
    size_t states = fdde_model_state_count(model);
    return states > 0 ? states : 1;
}

static fdde_status simulate(const fdde_model *model, size_t members, double *values)
{
    double start = fdde_model_start_time(model), times[TIMES] = {start, start + 1, start + 2};
    size_t length = members * TIMES * column_count(model);
    fdde_options *options = brief_options(model);
    fdde_ensemble *ensemble = NULL;
    EXPECT_OK(fdde_ensemble_new(model, members, &ensemble));
    fdde_status status =
        fdde_model_kind(model) == FDDE_EQUATION_STOCHASTIC
            ? fdde_simulate_paths(model, times, TIMES, 0, members, options, values, length)
            : fdde_ensemble_simulate(ensemble, times, TIMES, options, values, length);
    fdde_ensemble_free(ensemble);
    fdde_options_free(options);
    return status;
}

/* Success means finite values, which do not depend on the other members. */
static void check_steps(const fdde_model *model)
{
    size_t length = TIMES * column_count(model);
    double alone[TIMES * MOST_STATES], together[MEMBERS * TIMES * MOST_STATES];
    if (length > (size_t)TIMES * MOST_STATES || !succeeded(simulate(model, 1, alone)))
        return;
    for (size_t i = 0; i < length; i++)
        EXPECT(isfinite(alone[i]));
    if (succeeded(simulate(model, MEMBERS, together)))
        EXPECT(same_bits(alone, together, length));
    else
        EXPECT(fdde_model_kind(model) == FDDE_EQUATION_STOCHASTIC);
}
#endif

static void read_model(const char *text)
{
    fdde_model *model = NULL;
    fdde_status status = fdde_model_parse(text, &model);
    if (!was_read(status, model))
        return;
    EXPECT(fdi_is_utf8(fdde_model_text(model)));
    EXPECT(strcmp(fdde_model_text(model), text) == 0 || !fdi_is_utf8(text));
    check_contents(model);
#ifdef FUZZ_SOLVERS
    check_steps(model);
#endif
    fdde_model_free(model);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_as_text(data, size, read_model);
    return 0;
}
