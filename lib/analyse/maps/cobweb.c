/* The two things that a cobweb plot shows. */
#include "analyse/field.h"
#include "base/decimal.h"

#include <fuzzydde/map.h>
#include <math.h>

static fdde_status open_map(const fdde_model *model, size_t steps, fdi_field **field)
{
    FDI_TRY(fdi_check_orbit(model, 0, steps, NULL));
    if (model->state_count != 1)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "a cobweb needs one equation of order 1, but the model is of order %zu",
                        model->state_count);
    FDI_TRY(fdi_field_new(model, NULL, 0, field));
    FDI_TRY(fdi_field_check_autonomous(*field));
    double beside = 0.987 * fdi_field_initial(*field, 0) + 1e-3, scratch = 0;
    return fdi_field_probe_time(*field, &beside, &scratch);
}

static fdde_status fill_corners(fdi_field *field, size_t steps, double *corners, size_t length)
{
    FDI_TRY(fdi_check_buffer("corners", length, 4 * steps + 2));
    double x = corners[0] = corners[1] = fdi_field_initial(field, 0);
    for (size_t step = 1; step <= steps; step++) {
        corners[4 * step - 2] = x;
        FDI_TRY(fdi_field_advance(field, &x));
        if (!isfinite(x))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "after %zu steps '%s' is %s", step,
                            field->model->states[0].name, fdi_decimal_of(x).text);
        corners[4 * step - 1] = corners[4 * step] = corners[4 * step + 1] = x;
    }
    return FDDE_OK;
}

fdde_status fdde_map_cobweb(const fdde_model *model, size_t steps, double *corners, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(corners);
    fdi_field *field = NULL;
    fdde_status status = open_map(model, steps, &field);
    if (status == FDDE_OK)
        status = fill_corners(field, steps, corners, length);
    fdi_field_free(field);
    return status;
}

fdde_status fdde_map_curve(const fdde_model *model, size_t steps, const double *points,
                           size_t count, double *images, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(points);
    FDI_REQUIRE(images);
    FDI_TRY(fdi_check_buffer("images", length, count));
    FDI_TRY(fdi_check_all_finite("points", points, count));
    fdi_field *field = NULL;
    fdde_status status = open_map(model, steps, &field);
    for (size_t i = 0; i < count && status == FDDE_OK; i++) {
        double x = points[i];
        for (size_t step = 0; step < steps && isfinite(x) && status == FDDE_OK; step++)
            status = fdi_field_advance(field, &x);
        images[i] = isfinite(x) ? x : NAN;
    }
    fdi_field_free(field);
    return status;
}
