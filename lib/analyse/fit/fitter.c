#include "analyse/fit/fitter.h"

#include "base/decimal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_RESTARTS = 4,
    MAX_RESTARTS = 1000
};

fdde_status fdde_fitter_new(const fdde_model *model, fdde_fitter **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    if (model->kind == FDDE_EQUATION_STOCHASTIC)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "a model with noise has no one trajectory to fit: leave out its noise");
    fdde_fitter *fitter = fdi_allocate(1, sizeof *fitter);
    if (!fitter)
        return FDDE_ERROR_MEMORY;
    fitter->model = fdi_model_retain(model);
    fitter->restarts = DEFAULT_RESTARTS;
    *out = fitter;
    return FDDE_OK;
}

void fdde_fitter_free(fdde_fitter *fitter)
{
    if (!fitter)
        return;
    fdde_model_free(fitter->model);
    fdi_arena_release(&fitter->names);
    free(fitter->series);
    free(fitter->observations);
    free(fitter);
}

/* NULL if memory has run out; a later call may yet succeed. */
static char *keep_name(fdde_fitter *fitter, const char *name)
{
    fitter->names.failed = false;
    return fdi_arena_text(&fitter->names, name, strlen(name));
}

static bool copy_names(fdde_fitter *copy)
{
    for (size_t i = 0; i < copy->series_count; i++) {
        copy->series[i].name = keep_name(copy, copy->series[i].name);
        if (!copy->series[i].name)
            return false;
    }
    for (size_t i = 0; i < copy->unknown_count; i++) {
        copy->unknowns[i].name = keep_name(copy, copy->unknowns[i].name);
        if (!copy->unknowns[i].name)
            return false;
    }
    return true;
}

fdde_status fdi_fitter_copy(const fdde_fitter *fitter, fdde_fitter **out)
{
    fdde_fitter *copy = fdi_duplicate(fitter, 1, sizeof *fitter);
    if (!copy)
        return FDDE_ERROR_MEMORY;
    copy->model = fdi_model_retain(fitter->model);
    copy->names = (fdi_arena){0};
    copy->series_capacity = fitter->series_count;
    copy->series = fdi_duplicate(fitter->series, fitter->series_count, sizeof *copy->series);
    copy->observation_capacity = fitter->observation_count;
    copy->observations =
        fdi_duplicate(fitter->observations, fitter->observation_count, sizeof *copy->observations);
    if (!copy->series || !copy->observations || !copy_names(copy)) {
        fdde_fitter_free(copy);
        return FDDE_ERROR_MEMORY;
    }
    *out = copy;
    return FDDE_OK;
}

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

static fdde_status check_observation(const fdde_model *model, fdi_observation observation)
{
    FDI_TRY(fdi_check_finite("the value", observation.value));
    FDI_TRY(fdi_check_finite("the time", observation.time));
    FDI_TRY(fdi_check_positive("the weight", observation.weight));
    if (observation.time < model->start_time)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the time %s is before the model's start time, %s",
                        fdi_decimal_of(observation.time).text,
                        fdi_decimal_of(model->start_time).text);
    if (model->is_discrete && observation.time != floor(observation.time))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the time %s is not a whole number, as a difference equation needs",
                        fdi_decimal_of(observation.time).text);
    return FDDE_OK;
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
    fitter->series[*index] = (fdi_series){.name = keep_name(fitter, name), .node = node};
    return fitter->series[*index].name ? FDDE_OK : FDDE_ERROR_MEMORY;
}

fdde_status fdde_fitter_add_data(fdde_fitter *fitter, const char *name, const double *times,
                                 const double *values, const double *weights, size_t count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fitter);
    FDI_REQUIRE(name);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    size_t series = 0, total = fitter->observation_count;
    FDI_TRY(prepare_series(fitter, name, count, &series));
    for (size_t i = 0; i < count; i++) {
        fdi_observation observation = {times[i], values[i], weights ? weights[i] : 1,
                                       (uint32_t)series,
                                       (uint32_t)(fitter->series[series].length + i)};
        if (isnan(observation.value) || observation.weight == 0)
            continue;
        if (check_observation(fitter->model, observation) != FDDE_OK)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "observation %zu of %s: %s", i, name,
                            fdde_last_error());
        fitter->observations[total++] = observation;
    }
    fitter->observation_count = total;
    fitter->series[series].length += count;
    fitter->series_count += series == fitter->series_count;
    return FDDE_OK;
}

fdde_status fdde_fitter_add_free(fdde_fitter *fitter, const char *name, double low, double high)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fitter);
    FDI_REQUIRE(name);
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_parameter(fitter->model, name, &node));
    const fdi_symbol *symbol = &fitter->model->symbols[fitter->model->graph.nodes[node].index];
    if (!(low < high))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the lower bound of %s must be below the upper, but they are %s and %s",
                        name, fdi_decimal_of(low).text, fdi_decimal_of(high).text);
    if (!isfinite(symbol->value))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s cannot be fitted from the starting value %s", name,
                        fdi_decimal_of(symbol->value).text);
    for (size_t i = 0; i < fitter->unknown_count; i++)
        if (fitter->unknowns[i].symbol == symbol)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s is free already", name);
    if (fitter->unknown_count == FDI_FIT_MAX_FREE)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "a fit takes up to %d free quantities, and %s is one more",
                        FDI_FIT_MAX_FREE, name);
    char *kept = keep_name(fitter, name);
    if (!kept)
        return FDDE_ERROR_MEMORY;
    fitter->unknowns[fitter->unknown_count++] = (fdi_unknown){kept, symbol, low, high};
    return FDDE_OK;
}

fdde_status fdde_fitter_set_restarts(fdde_fitter *fitter, size_t count)
{
    FDI_REQUIRE(fitter);
    if (count > MAX_RESTARTS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a fit takes up to %d restarts, not %zu", MAX_RESTARTS,
                        count);
    fitter->restarts = count;
    return FDDE_OK;
}

fdde_status fdde_fitter_set_accept_undetermined(fdde_fitter *fitter, int accept)
{
    FDI_REQUIRE(fitter);
    fitter->accepts_undetermined = accept != 0;
    return FDDE_OK;
}

fdi_listing fdi_fitter_list(const fdde_fitter *fitter, const double *values, const bool *chosen)
{
    fdi_listing list = {""};
    for (size_t i = 0, length = 0; i < fitter->unknown_count; i++) {
        if (chosen && !chosen[i])
            continue;
        length += fdi_format(list.text + length, sizeof list.text - length, "%s%s",
                             length ? ", " : "", fitter->unknowns[i].name);
        if (values)
            length +=
                fdi_format(list.text + length, sizeof list.text - length, " = %.7g", values[i]);
    }
    return list;
}
