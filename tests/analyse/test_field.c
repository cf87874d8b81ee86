#include "analyse/field.h"
#include "support/support.h"

#include <fuzzydde/builder.h>

START_TEST(text_gives_exact_derivatives_and_frozen_delays)
{
    fdde_model *model = NULL;
    fdi_field *field = NULL;
    fdi_ref rate = FDI_NONE;
    assert_ok(fdde_model_parse("x' = a * x * y(t - 1 - x^2); y' = sin(x); x(0) = 7; y(0) = 0;"
                               "a = triangular(1, 5, 6)",
                               &model));
    assert_ok(fdi_model_find_parameter(model, "a", &rate));
    assert_ok(fdi_field_new(model, &rate, 1, &field));
    assert_ok(fdi_field_evaluate(field, FDI_STAGE_SENSITIVITIES, (double[]){2, 3}));
    const double expected[] = {30, sin(2), 5, 15, 0, cos(2), 0, 0, 10, 0, 0, 6, 0};
    for (size_t i = 0; i < COUNT(expected); i++)
        assert_near(field->values[i], expected[i], 1e-15);
    assert_near(fdi_field_initial(field, 0), 7, 0);
    ck_assert(!field->timed_state && !field->passes_time && !field->is_opaque);
    fdi_field_free(field);
    fdde_model_free(model);
}
END_TEST

static int saturate(const double *arguments, size_t count, double *value, void *data)
{
    (void)count;
    double x = arguments[0] / *(const double *)data;
    *value = 1 - exp(x) + x * x / (1 + x * x);
    return FDDE_CALLBACK_OK;
}

START_TEST(differences_suit_any_scale_and_know_their_error)
{
    const double scales[] = {1e-9, 1e-3, 1, 2e8}, places[] = {1e-3, 0.3, 2};
    for (size_t i = 0; i < COUNT(scales) * COUNT(places); i++) {
        double scale = scales[i / COUNT(places)], u = places[i % COUNT(places)], x = u * scale;
        fdde_builder *builder = NULL;
        fdde_model *model = NULL;
        fdi_field *field = NULL;
        assert_ok(fdde_builder_new(&builder));
        assert_ok(fdde_builder_bind_function(builder, "f", 1, saturate, &scale));
        assert_ok(fdde_builder_add_text(builder, "x' = f(x); x(0) = 0"));
        assert_ok(fdde_builder_build(builder, &model));
        assert_ok(fdi_field_new(model, NULL, 0, &field));
        assert_ok(fdi_field_bound(field, FDI_STAGE_JACOBIANS, &x, NULL));
        double derivative = (2 * u / pow(1 + u * u, 2) - exp(u)) / scale;
        ck_assert(field->is_opaque);
        assert_relative(field->jacobians[0], derivative, 1e-9);
        assert_near(field->jacobians[0], derivative, 8 * field->jacobian_errors[0]);
        fdi_field_free(field);
        fdde_model_free(model);
        fdde_builder_free(builder);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, text_gives_exact_derivatives_and_frozen_delays);
    tcase_add_test(tests, differences_suit_any_scale_and_know_their_error);
}
