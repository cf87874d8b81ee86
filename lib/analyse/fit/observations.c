/* The observations that a fitter holds. */
#include "analyse/fit/fitter.h"
#include "base/decimal.h"

#include <math.h>

static size_t series_of(const fdde_fitter *fitter, fdi_ref node)
{
    size_t index = 0;
    while (index < fitter->series_count && fitter->series[index].node != node)
        index++;
    return index;
}

fdde_status fdi_fitter_find_series(const fdde_fitter *fitter, const char *name, size_t *index)
{
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_quantity(fitter->model, name, &node));
    *index = series_of(fitter, node);
    return FDDE_OK;
}

static fdde_status check_time(const fdde_model *model, double time)
{
    FDI_TRY(fdi_check_finite("the time", time));
    if (time < model->start_time)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the time %s is before the model's start time, %s",
                        fdi_decimal_of(time).text, fdi_decimal_of(model->start_time).text);
    if (model->is_discrete && time != floor(time))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the time %s is not a whole number, as a difference equation needs",
                        fdi_decimal_of(time).text);
    return FDDE_OK;
}

static fdde_status check_observation(const fdde_model *model, fdi_observation observation)
{
    FDI_TRY(fdi_check_finite("the value", observation.value));
    FDI_TRY(fdi_check_positive("the weight", observation.weight));
    FDI_TRY(check_time(model, observation.time));
    if (isnan(observation.since))
        return FDDE_OK;
    if (observation.time == model->start_time)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "its interval ends at %s, when the model starts: start the model one "
                        "interval earlier, or mark this value as missing",
                        fdi_decimal_of(observation.time).text);
    return check_time(model, observation.since);
}

/* Makes room, and fills in a new series without counting it yet. */
static fdde_status prepare_series(fdde_fitter *fitter, const char *name, size_t count,
                                  size_t *index)
{
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_quantity(fitter->model, name, &node));
    size_t total = count;
    for (size_t i = 0; i < fitter->series_count; i++)
        total = fdi_size_sum(total, fitter->series[i].length);
    if (total > FDI_FIT_MAX_OBSERVATIONS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a fit takes up to %d observations, but would have %zu",
                        FDI_FIT_MAX_OBSERVATIONS, total);
    FDI_TRY(fdi_reserve(&fitter->observations, &fitter->observation_capacity,
                        fitter->observation_count + count, sizeof *fitter->observations));
    *index = series_of(fitter, node);
    if (*index < fitter->series_count)
        return FDDE_OK;
    FDI_TRY(
        fdi_reserve(&fitter->series, &fitter->series_capacity, *index + 1, sizeof *fitter->series));
    fitter->series[*index] =
        (fdi_fit_series){.name = fdi_fitter_keep_name(fitter, name), .node = node};
    return fitter->series[*index].name ? FDDE_OK : FDDE_ERROR_MEMORY;
}

double fdi_interval_start(const fdde_model *model, const double *times, size_t count, size_t index)
{
    double start = index > 0 ? times[index - 1] : count > 1 ? 2 * times[0] - times[1] : -INFINITY;
    return fmax(start, model->start_time);
}

static fdde_status check_rising(const char *name, const double *times, size_t count)
{
    FDI_TRY(fdi_check_all_finite("times", times, count));
    for (size_t i = 1; i < count; i++)
        if (times[i] <= times[i - 1])
            return FDI_FAIL(
                FDDE_ERROR_ARGUMENT,
                "each increment of %s is since the time before, so the times must rise, "
                "but %s follows %s",
                name, fdi_decimal_of(times[i]).text, fdi_decimal_of(times[i - 1]).text);
    return FDDE_OK;
}

static fdde_status add(fdde_fitter *fitter, const char *name, const double *times,
                       const double *values, const double *weights, size_t count,
                       bool are_increments)
{
    FDI_REQUIRE(fitter);
    FDI_REQUIRE(name);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    const fdde_model *model = fitter->experiments[fitter->experiment_count - 1].model;
    size_t series = 0, total = fitter->observation_count;
    FDI_TRY(prepare_series(fitter, name, count, &series));
    if (are_increments)
        FDI_TRY(check_rising(name, times, count));
    for (size_t i = 0; i < count; i++) {
        fdi_observation observation = {
            .time = times[i],
            .value = values[i],
            .weight = weights ? weights[i] : 1,
            .since = are_increments ? fdi_interval_start(model, times, count, i) : NAN,
            .series = (uint32_t)series,
            .place = (uint32_t)(fitter->series[series].length + i)};
        if (isnan(observation.value) || observation.weight == 0)
            continue;
        if (check_observation(model, observation) != FDDE_OK)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "observation %zu of %s: %s", i, name,
                            fdde_last_error());
        fitter->observations[total++] = observation;
    }
    fitter->observation_count = total;
    fitter->series[series].length += count;
    fitter->series[series].has_increments |= are_increments;
    fitter->series_count += series == fitter->series_count;
    return FDDE_OK;
}

fdde_status fdde_fitter_add_data(fdde_fitter *fitter, const char *name, const double *times,
                                 const double *values, const double *weights, size_t count)
{
    FDI_USUAL_FLOAT_MODE();
    return add(fitter, name, times, values, weights, count, false);
}

fdde_status fdde_fitter_add_increments(fdde_fitter *fitter, const char *name, const double *times,
                                       const double *values, const double *weights, size_t count)
{
    FDI_USUAL_FLOAT_MODE();
    return add(fitter, name, times, values, weights, count, true);
}

fdi_fit_listing fdi_fitter_describe(const fdde_fitter *fitter, size_t observation)
{
    const fdi_observation *seen = &fitter->observations[observation];
    size_t e = fitter->experiment_count - 1;
    while (fitter->experiments[e].first > observation)
        e--;
    fdi_fit_listing list;
    fdi_format(list.text, sizeof list.text, "%s%s is %s at time %s%s%s",
               isnan(seen->since) ? "" : "the increment of ", fitter->series[seen->series].name,
               fdi_decimal_of(seen->value).text, fdi_decimal_of(seen->time).text,
               e > 0 ? " in the experiment " : "", e > 0 ? fitter->experiments[e].name : "");
    return list;
}
