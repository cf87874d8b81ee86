#include "analyse/fit/fitter.h"

#include "base/decimal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_RESTARTS = 4,
    MAX_RESTARTS = 1000
};

static fdde_status refuse_noise(const fdde_model *model)
{
    if (model->kind != FDDE_EQUATION_STOCHASTIC)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                    "a model with noise has no one trajectory to fit: leave out its noise");
}

static fdde_status append_experiment(fdde_fitter *fitter, fdi_experiment experiment)
{
    FDI_TRY(fdi_reserve(&fitter->experiments, &fitter->experiment_capacity,
                        fitter->experiment_count + 1, sizeof experiment));
    fdi_model_retain(experiment.model);
    fitter->experiments[fitter->experiment_count++] = experiment;
    return FDDE_OK;
}

fdde_status fdde_fitter_new(const fdde_model *model, fdde_fitter **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    FDI_TRY(refuse_noise(model));
    fdde_fitter *fitter = fdi_allocate(1, sizeof *fitter);
    if (!fitter)
        return FDDE_ERROR_MEMORY;
    fitter->model = fdi_model_retain(model);
    fitter->restarts = DEFAULT_RESTARTS;
    fitter->dispersion = NAN;
    fdde_status status = append_experiment(fitter, (fdi_experiment){.model = fitter->model});
    if (status == FDDE_OK)
        *out = fitter;
    else
        fdde_fitter_free(fitter);
    return status;
}

void fdde_fitter_free(fdde_fitter *fitter)
{
    if (!fitter)
        return;
    fdde_model_free(fitter->model);
    for (size_t i = 0; i < fitter->experiment_count; i++)
        fdde_model_free(fitter->experiments[i].model);
    free(fitter->experiments);
    fdi_arena_release(&fitter->names);
    free(fitter->series);
    free(fitter->observations);
    free(fitter);
}

char *fdi_fitter_keep_name(fdde_fitter *fitter, const char *name)
{
    fitter->names.failed = false;
    return fdi_arena_text(&fitter->names, name, strlen(name));
}

static bool copy_names(fdde_fitter *copy)
{
    for (size_t i = 0; i < copy->series_count; i++) {
        copy->series[i].name = fdi_fitter_keep_name(copy, copy->series[i].name);
        if (!copy->series[i].name)
            return false;
    }
    for (size_t i = 0; i < copy->unknown_count; i++) {
        copy->unknowns[i].name = fdi_fitter_keep_name(copy, copy->unknowns[i].name);
        if (!copy->unknowns[i].name)
            return false;
    }
    return true;
}

static bool copy_experiments(fdde_fitter *copy, const fdde_fitter *fitter)
{
    for (size_t i = 0; i < fitter->experiment_count; i++) {
        fdi_experiment experiment = fitter->experiments[i];
        experiment.name = i > 0 ? fdi_fitter_keep_name(copy, experiment.name) : NULL;
        if ((i > 0 && !experiment.name) || append_experiment(copy, experiment) != FDDE_OK)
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
    copy->experiments = NULL;
    copy->experiment_count = copy->experiment_capacity = 0;
    copy->series_capacity = fitter->series_count;
    copy->series = fdi_duplicate(fitter->series, fitter->series_count, sizeof *copy->series);
    copy->observation_capacity = fitter->observation_count;
    copy->observations =
        fdi_duplicate(fitter->observations, fitter->observation_count, sizeof *copy->observations);
    if (!copy->series || !copy->observations || !copy_names(copy) ||
        !copy_experiments(copy, fitter)) {
        fdde_fitter_free(copy);
        return FDDE_ERROR_MEMORY;
    }
    *out = copy;
    return FDDE_OK;
}

static size_t experiment_of(const fdde_fitter *fitter, const char *name)
{
    size_t index = 1;
    while (index < fitter->experiment_count && strcmp(fitter->experiments[index].name, name) != 0)
        index++;
    return index;
}

fdde_status fdi_fitter_find_experiment(const fdde_fitter *fitter, const char *name, size_t *index)
{
    *index = name ? experiment_of(fitter, name) : 0;
    if (*index == fitter->experiment_count)
        return FDI_FAIL(FDDE_ERROR_NAME, "the fit has no experiment '%s'", name);
    return FDDE_OK;
}

fdde_status fdde_fitter_add_experiment(fdde_fitter *fitter, const char *name,
                                       const fdde_model *model)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fitter);
    FDI_REQUIRE(name);
    FDI_REQUIRE(model);
    FDI_TRY(refuse_noise(model));
    if (fitter->experiment_count > FDI_FIT_MAX_EXPERIMENTS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a fit takes up to %d experiments, and %s is one more",
                        FDI_FIT_MAX_EXPERIMENTS, name);
    if (experiment_of(fitter, name) < fitter->experiment_count)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "there is an experiment '%s' already", name);
    fdi_experiment experiment = {fdi_fitter_keep_name(fitter, name), (fdde_model *)model,
                                 fitter->observation_count};
    return experiment.name ? append_experiment(fitter, experiment) : FDDE_ERROR_MEMORY;
}

fdde_status fdi_fitter_find_varying(const fdde_fitter *fitter, size_t experiment,
                                    const fdde_model *model, fdi_varying *varying)
{
    varying->count = 0;
    for (size_t j = 0; j < fitter->unknown_count; j++) {
        const fdi_unknown *unknown = &fitter->unknowns[j];
        if (unknown->experiment != 0 && unknown->experiment != experiment)
            continue;
        FDI_TRY(fdi_model_find_parameter(model, unknown->symbol->name,
                                         &varying->nodes[varying->count]));
        varying->unknowns[varying->count++] = j;
    }
    return FDDE_OK;
}

static bool is_free(const fdde_fitter *fitter, const fdi_symbol *symbol, size_t experiment)
{
    for (const fdi_unknown *u = fitter->unknowns; u < fitter->unknowns + fitter->unknown_count; u++)
        if ((u->experiment == experiment || u->experiment == 0 || experiment == 0) &&
            strcmp(u->symbol->name, symbol->name) == 0)
            return true;
    return false;
}

static char *name_unknown(fdde_fitter *fitter, const char *name, size_t experiment)
{
    if (experiment == 0)
        return fdi_fitter_keep_name(fitter, name);
    const char *owner = fitter->experiments[experiment].name;
    size_t size = strlen(name) + strlen(owner) + sizeof "[]";
    fitter->names.failed = false;
    char *whole = fdi_arena_allocate(&fitter->names, size, 1);
    if (whole)
        fdi_format(whole, size, "%s[%s]", name, owner);
    return whole;
}

static fdde_status add_unknown(fdde_fitter *fitter, size_t experiment, const char *name, double low,
                               double high)
{
    FDI_REQUIRE(name);
    const fdde_model *model = fitter->experiments[experiment].model;
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_parameter(model, name, &node));
    const fdi_symbol *symbol = &model->symbols[model->graph.nodes[node].index];
    if (!(low < high))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the lower bound of %s must be below the upper, but they are %s and %s",
                        name, fdi_decimal_of(low).text, fdi_decimal_of(high).text);
    if (!isfinite(symbol->value))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s cannot be fitted from the starting value %s", name,
                        fdi_decimal_of(symbol->value).text);
    if (is_free(fitter, symbol, experiment))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s is free already", name);
    if (fitter->unknown_count == FDI_FIT_MAX_FREE)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "a fit takes up to %d free quantities, and %s is one more",
                        FDI_FIT_MAX_FREE, name);
    char *kept = name_unknown(fitter, name, experiment);
    if (!kept)
        return FDDE_ERROR_MEMORY;
    fitter->unknowns[fitter->unknown_count++] = (fdi_unknown){kept, symbol, low, high, experiment};
    return FDDE_OK;
}

fdde_status fdde_fitter_add_free(fdde_fitter *fitter, const char *name, double low, double high)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fitter);
    return add_unknown(fitter, 0, name, low, high);
}

fdde_status fdde_fitter_add_separate(fdde_fitter *fitter, const char *name, double low, double high)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fitter);
    if (fitter->experiment_count == 1)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "a separate estimate belongs to an experiment, but there is none");
    return add_unknown(fitter, fitter->experiment_count - 1, name, low, high);
}

fdde_status fdde_fitter_set_errors(fdde_fitter *fitter, fdde_error_model errors, double dispersion)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fitter);
    if ((unsigned)errors > FDDE_ERRORS_ROBUST)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is not a value of fdde_error_model", (int)errors);
    if (!isnan(dispersion) && errors == FDDE_ERRORS_POISSON)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "Poisson errors have no dispersion: choose negative binomial ones");
    if (!isnan(dispersion))
        FDI_TRY(fdi_check_positive("the dispersion", dispersion));
    fitter->error_model = errors;
    fitter->dispersion = dispersion;
    return FDDE_OK;
}

fdde_status fdde_fitter_set_allowance(fdde_fitter *fitter, double absolute, double relative,
                                      size_t strays)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(fitter);
    FDI_TRY(fdi_check_finite("the allowance for noise", absolute));
    if (absolute < 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the allowance for noise cannot be negative, as %s is",
                        fdi_decimal_of(absolute).text);
    FDI_TRY(fdi_check_within("the relative allowance for noise", relative, 0, 1));
    fitter->allowance.absolute = absolute;
    fitter->allowance.relative = relative;
    fitter->allowance.strays = strays;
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

fdi_fit_listing fdi_fitter_list(const fdde_fitter *fitter, const double *values, const bool *chosen)
{
    fdi_fit_listing list = {""};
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
