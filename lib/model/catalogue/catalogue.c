#include "model/catalogue/catalogue.h"

#include "base/decimal.h"
#include "model/model.h"

#include <fuzzydde/catalogue.h>
#include <math.h>
#include <string.h>

static const fdi_catalogue_section *const sections[] = {
    &fdi_growth_models,     &fdi_epidemic_models, &fdi_discrete_models,
    &fdi_viral_load_models, &fdi_p_fuzzy_models,
};

static const fdi_catalogue_entry *entry_at(size_t index)
{
    for (size_t i = 0; i < FDI_COUNT(sections); index -= sections[i++]->count)
        if (index < sections[i]->count)
            return &sections[i]->entries[index];
    return NULL;
}

static const fdi_catalogue_entry *entry_named(const char *name)
{
    const fdi_catalogue_entry *entry = NULL;
    for (size_t i = 0; name && (entry = entry_at(i)); i++)
        if (strcmp(entry->name, name) == 0)
            break;
    return entry;
}

size_t fdde_catalogue_count(void)
{
    size_t count = 0;
    for (size_t i = 0; i < FDI_COUNT(sections); i++)
        count += sections[i]->count;
    return count;
}

const char *fdde_catalogue_name(size_t index)
{
    const fdi_catalogue_entry *entry = entry_at(index);
    return entry ? entry->name : NULL;
}

const char *fdde_catalogue_description(const char *name)
{
    const fdi_catalogue_entry *entry = entry_named(name);
    return entry ? entry->description : NULL;
}

const char *fdde_catalogue_text(const char *name)
{
    const fdi_catalogue_entry *entry = entry_named(name);
    return entry ? entry->text : NULL;
}

fdde_status fdde_catalogue_model(const char *name, fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(name);
    fdi_suggestion suggestion = {.wanted = fdi_span_of(name)};
    const fdi_catalogue_entry *entry = entry_named(name);
    for (size_t i = 0; !entry && entry_at(i); i++)
        fdi_suggestion_consider(&suggestion, fdi_span_of(entry_at(i)->name));
    if (!entry)
        return FDI_FAIL(FDDE_ERROR_NAME, "the catalogue has no model named '%s'%s", name,
                        suggestion.text);
    FDI_TRY(fdde_model_parse(entry->text, out));
    (*out)->recipe.catalogue_entry = entry;
    return FDDE_OK;
}

static fdde_status evaluate(const fdde_model *model, const double *inputs, double time,
                            double *states)
{
    const fdi_catalogue_entry *entry = model->recipe.catalogue_entry;
    if (time < model->start_time)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the time %s is before the start time %s",
                        fdi_decimal_of(time).text, fdi_decimal_of(model->start_time).text);
    if (model->is_discrete && time != floor(time))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a difference equation has no value at %s",
                        fdi_decimal_of(time).text);
    FDI_TRY(entry->closed_form(inputs, time - model->start_time, states));
    for (size_t i = 0; i < model->visible_state_count; i++)
        if (!isfinite(states[i]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE,
                            "with these values, '%s' has no finite solution up to the time %s",
                            entry->name, fdi_decimal_of(time).text);
    return FDDE_OK;
}

fdde_status fdde_catalogue_exact_solution(const fdde_model *model, const double *times,
                                          size_t time_count, double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(times);
    FDI_REQUIRE(values);
    const fdi_catalogue_entry *entry = model->recipe.catalogue_entry;
    if (!entry)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "the model is not from fdde_catalogue_model");
    if (!entry->closed_form)
        return FDI_FAIL(
            FDDE_ERROR_UNSUPPORTED, "'%s' has no closed form%s", entry->name,
            model->is_discrete
                ? " here; fdde_recurrence_closed_form solves any linear difference equation"
                : "");
    size_t states = model->visible_state_count;
    FDI_TRY(fdi_check_buffer("values", length, fdi_size_product(time_count, states)));
    FDI_TRY(fdi_check_all_finite("times", times, time_count));
    double inputs[FDI_MAX_CLOSED_FORM_INPUTS] = {0};
    for (size_t i = 0; i < FDI_COUNT(inputs) && entry->inputs[i]; i++)
        FDI_TRY(fdde_model_value(model, entry->inputs[i], &inputs[i]));
    for (size_t i = 0; i < time_count; i++)
        FDI_TRY(evaluate(model, inputs, times[i], values + i * states));
    return FDDE_OK;
}
