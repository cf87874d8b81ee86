/* Shorthands for the tests of models. */
#ifndef TESTS_MODEL_MODELS_H
#define TESTS_MODEL_MODELS_H

#include "support/support.h"

#include <fuzzydde/fuzzydde.h>

static inline fdde_model *parsed(const char *text)
{
    fdde_model *model = NULL;
    assert_ok(fdde_model_parse(text, &model));
    return model;
}

/* Frees the builder. */
static inline fdde_model *built(fdde_builder *builder)
{
    fdde_model *model = NULL;
    assert_ok(fdde_builder_build(builder, &model));
    fdde_builder_free(builder);
    return model;
}

static inline fdde_builder *builder_with(const char *text)
{
    fdde_builder *builder = NULL;
    assert_ok(fdde_builder_new(&builder));
    assert_ok(fdde_builder_add_text(builder, text));
    return builder;
}

static inline double value_of(const fdde_model *model, const char *name)
{
    double value = NAN;
    assert_ok(fdde_model_value(model, name, &value));
    return value;
}

/* Replaces the model with one in which `name` is `value`. */
static inline void set(fdde_model **model, const char *name, double value)
{
    fdde_model *changed = NULL;
    assert_ok(fdde_model_with_value(*model, name, value, &changed));
    fdde_model_free(*model);
    *model = changed;
}

/* The crisp value of a state or a definition. */
static inline double simulated(const fdde_model *model, const char *name, double time)
{
    double values[64];
    size_t states = fdde_model_state_count(model);
    ck_assert_uint_lt(states, COUNT(values));
    fdde_options *options = NULL;
    assert_ok(fdde_options_new(&options));
    assert_ok(fdde_options_set_rtol(options, 1e-10));
    assert_ok(fdde_options_add_output(options, name));
    assert_ok(fdde_simulate(model, &time, 1, options, values, states + 1));
    fdde_options_free(options);
    return values[states];
}

#endif
