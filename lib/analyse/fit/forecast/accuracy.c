#include "analyse/fit/forecast/accuracy.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Of the band tolerance: the integrator's aim, the most that it may take, and the search's share.
 */
static const double AIM = 0.05, INTEGRATOR_SHARE = 0.3, SEARCH_SHARE = 0.6;
static const double CHECK_FACTOR = 30, FINEST_RTOL = 1e-13, FINEST_CHECK = 1e-14;

fdde_status fdi_forecast_accuracy_open(fdi_forecast_accuracy *a, fdi_outputs *outputs)
{
    fdi_arena *arena = &outputs->space->arena;
    size_t groups = outputs->group_count, points = outputs->space->landmark_count;
    *a = (fdi_forecast_accuracy){
        .outputs = outputs,
        .scales = fdi_arena_allocate(arena, groups, sizeof(double)),
        .errors = fdi_arena_allocate(arena, groups, sizeof(double)),
        .tolerances = fdi_arena_allocate(arena, groups, sizeof(double)),
        .is_indefinite = fdi_arena_allocate(arena, groups, sizeof(bool)),
        .rows = fdi_arena_allocate(arena, outputs->count, 2 * points * sizeof(double))};
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

double fdi_forecast_scale(const fdi_forecast_accuracy *a, size_t group)
{
    const fdde_model *model = a->outputs->space->model;
    double states = 0, own = a->scales[group];
    for (size_t i = 0; i < model->visible_state_count; i++)
        states = fmax(states, a->scales[i]);
    double precision = model->is_discrete ? DBL_EPSILON : a->outputs->options.rtol;
    bool is_noise = group >= model->visible_state_count && own < 1000 * precision * states &&
                    (a->errors[group] > 0.01 * own || own < 100 * DBL_EPSILON * states);
    return is_noise ? states : own;
}

static fdde_status measure(fdi_forecast_accuracy *a, const double *points, size_t count)
{
    fdi_outputs *o = a->outputs;
    double rtol = o->options.rtol, *finer = a->rows + count * o->count;
    FDI_TRY(fdi_outputs_evaluate(o, points, count, a->rows));
    FDI_TRY(fdi_outputs_set_rtol(o, fmax(rtol / CHECK_FACTOR, FINEST_CHECK)));
    FDI_TRY(fdi_outputs_evaluate(o, points, count, finer));
    memset(a->errors, 0, o->group_count * sizeof *a->errors);
    for (size_t i = 0; i < count * o->count; i++) {
        size_t group = fdi_outputs_group(o, i % o->count);
        a->scales[group] = fmax(a->scales[group], fabs(finer[i]));
        a->errors[group] = fmax(a->errors[group], 1.5 * fabs(finer[i] - a->rows[i]));
    }
    return fdi_outputs_set_rtol(o, rtol);
}

static double worst_error(const fdi_forecast_accuracy *a)
{
    double worst = 0;
    for (size_t group = 0; group < a->outputs->group_count; group++)
        if (a->errors[group] > 0 && !a->is_indefinite[group])
            worst = fmax(worst, a->errors[group] / fdi_forecast_scale(a, group));
    return worst;
}

fdde_status fdi_forecast_calibrate(fdi_forecast_accuracy *a, const double *points, size_t count,
                                   bool *is_tightened)
{
    fdi_outputs *o = a->outputs;
    double tolerance = o->options.band_tolerance;
    *is_tightened = false;
    FDI_TRY(measure(a, points, count));
    while (worst_error(a) > INTEGRATOR_SHARE * tolerance && !o->options.rtol_is_set &&
           o->options.rtol > FINEST_RTOL) {
        *is_tightened = true;
        FDI_TRY(fdi_outputs_set_rtol(
            o, fmax(o->options.rtol * AIM * tolerance / worst_error(a), FINEST_RTOL)));
        FDI_TRY(measure(a, points, count));
    }
    for (size_t group = 0; group < o->group_count; group++) {
        double scale = fmax(fdi_forecast_scale(a, group), 1e-280);
        a->tolerances[group] = a->is_indefinite[group]
                                   ? 1000 * scale
                                   : fmax(SEARCH_SHARE * tolerance * scale, 2 * a->errors[group]);
    }
    return FDDE_OK;
}
