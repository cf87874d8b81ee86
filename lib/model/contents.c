/* What a model holds, by index and by name. */
#include "base/decimal.h"
#include "model/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

fdde_equation_kind fdde_model_kind(const fdde_model *model)
{
    return model ? model->kind : FDDE_EQUATION_ORDINARY;
}

double fdde_model_start_time(const fdde_model *model)
{
    return model ? model->start_time : NAN;
}

size_t fdde_model_state_count(const fdde_model *model)
{
    return model ? model->visible_state_count : 0;
}

const char *fdde_model_state_name(const fdde_model *model, size_t index)
{
    return index < fdde_model_state_count(model) ? model->states[index].name : NULL;
}

const char *fdde_model_event_text(const fdde_model *model, size_t index)
{
    return model && index < model->event_count ? model->events[index].excerpt.text : NULL;
}

static fdde_status refuse(fdi_excerpt found, const char *what, const char *solver)
{
    if (!found.text)
        return FDDE_OK;
    return FDI_FAIL_AT(found.place, FDDE_ERROR_UNSUPPORTED, "'%s' is %s, which %s cannot take",
                       found.text, what, solver);
}

fdde_status fdi_model_refuse_neutral(const fdde_model *model, const char *solver)
{
    return refuse(model->first_past_derivative, "a delayed derivative", solver);
}

fdde_status fdi_model_refuse_integral(const fdde_model *model, const char *solver)
{
    return refuse(model->first_integral, "an integral", solver);
}

fdde_status fdi_model_require_equation(const fdde_model *model)
{
    if (model->state_count > 0)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                    "the model has no equation, and so no dynamics to analyse");
}

static size_t count_of(const fdde_model *model, fdi_role role)
{
    return model ? model->roles[role].count : 0;
}

static const char *name_of(const fdde_model *model, fdi_role role, size_t index)
{
    return index < count_of(model, role) ? model->roles[role].names[index] : NULL;
}

size_t fdde_model_parameter_count(const fdde_model *model)
{
    return count_of(model, FDI_ROLE_PARAMETER);
}

const char *fdde_model_parameter_name(const fdde_model *model, size_t index)
{
    return name_of(model, FDI_ROLE_PARAMETER, index);
}

size_t fdde_model_initial_count(const fdde_model *model)
{
    return count_of(model, FDI_ROLE_INITIAL);
}

const char *fdde_model_initial_name(const fdde_model *model, size_t index)
{
    return name_of(model, FDI_ROLE_INITIAL, index);
}

size_t fdde_model_expression_count(const fdde_model *model)
{
    return count_of(model, FDI_ROLE_EXPRESSION);
}

const char *fdde_model_expression_name(const fdde_model *model, size_t index)
{
    return name_of(model, FDI_ROLE_EXPRESSION, index);
}

size_t fdde_model_input_count(const fdde_model *model)
{
    return model ? model->fuzzy_input_count : 0;
}

const char *fdde_model_input_name(const fdde_model *model, size_t index)
{
    return index < fdde_model_input_count(model) ? model->fuzzy_inputs[index].name : NULL;
}

fdde_status fdde_model_input_number(const fdde_model *model, size_t index, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    FDI_TRY(fdi_check_item("fuzzy input", index, "the model", model->fuzzy_input_count));
    return fdde_number_copy(model->fuzzy_inputs[index].number, out);
}

/* An initial value answers to "P", to "P(1991)" however the number is written, and to "P(t0)". */
static bool names_initial(const fdde_model *model, const fdi_symbol *symbol, const char *name)
{
    size_t length = strcspn(name, "([");
    if (!fdi_span_equals((fdi_span){name, length}, symbol->key.name))
        return false;
    if (name[length] == '\0')
        return symbol->time == model->start_time;
    const char *inside = name + length + 1, *closer = name[length] == '(' ? ")" : "]";
    fdi_span when = {inside, strcspn(inside, closer)};
    if (when.length == 0 || strcmp(inside + when.length, closer) != 0)
        return false;
    const char *end = NULL;
    double time = fdi_decimal_parse(inside, &end);
    if (end == inside + when.length)
        return time == symbol->time;
    return fdi_span_equals(when, symbol->statement->when.text);
}

fdde_status fdi_model_index_names(fdde_model *model)
{
    for (size_t i = 0; i < model->visible_state_count; i++)
        FDI_TRY(fdi_index_add(&model->names, fdi_span_hash(fdi_span_of(model->states[i].name))));
    for (size_t i = 0; i < model->symbol_count; i++)
        FDI_TRY(fdi_index_add(&model->names, fdi_span_hash(model->symbols[i].key.name)));
    return FDDE_OK;
}

static size_t first_candidate(const fdde_model *model, const char *name)
{
    return fdi_index_first(&model->names, fdi_span_hash((fdi_span){name, strcspn(name, "([")}));
}

static const fdi_state *state_named(const fdde_model *model, const char *name)
{
    for (size_t i = first_candidate(model, name); i != FDI_NO_ITEM;
         i = fdi_index_next(&model->names, i))
        if (i < model->visible_state_count && fdi_span_is(fdi_span_of(name), model->states[i].name))
            return &model->states[i];
    return NULL;
}

static const fdi_symbol *symbol_named(const fdde_model *model, const char *name)
{
    size_t states = model->visible_state_count;
    for (size_t i = first_candidate(model, name); i != FDI_NO_ITEM && i >= states;
         i = fdi_index_next(&model->names, i)) {
        const fdi_symbol *symbol = &model->symbols[i - states];
        if (symbol->role == FDI_ROLE_INITIAL ? names_initial(model, symbol, name)
                                             : fdi_span_is(symbol->key.name, name))
            return symbol;
    }
    return NULL;
}

static fdde_status refuse_name(const fdde_model *model, const char *what, const char *name)
{
    fdi_suggestion suggestion = {.wanted = fdi_span_of(name)};
    for (size_t i = 0; i < model->visible_state_count; i++)
        fdi_suggestion_consider(&suggestion, fdi_span_of(model->states[i].name));
    for (size_t i = 0; i < model->symbol_count; i++)
        fdi_suggestion_consider(&suggestion, fdi_span_of(model->symbols[i].name));
    return FDI_FAIL(FDDE_ERROR_NAME, "the model has no %s named '%s'%s", what, name,
                    suggestion.text);
}

fdde_status fdi_model_find_symbol(const fdde_model *model, const char *name,
                                  const fdi_symbol **symbol)
{
    *symbol = symbol_named(model, name);
    if (!*symbol)
        return refuse_name(model, "parameter or initial value", name);
    if ((*symbol)->role == FDI_ROLE_EXPRESSION)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "'%s' changes in time, so it is not a parameter",
                        name);
    return FDDE_OK;
}

fdde_status fdi_model_find_parameter(const fdde_model *model, const char *name, fdi_ref *node)
{
    const fdi_symbol *symbol = NULL;
    FDI_TRY(fdi_model_find_symbol(model, name, &symbol));
    if (symbol->sets)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "'%s' sets %s, so it cannot vary within a solve; make a model for each "
                        "value of it",
                        name, symbol->sets);
    *node = symbol->node;
    return FDDE_OK;
}

fdde_status fdi_model_find_quantity(const fdde_model *model, const char *name, fdi_ref *node)
{
    const fdi_state *state = state_named(model, name);
    const fdi_symbol *symbol = state ? NULL : symbol_named(model, name);
    if (!state && !symbol)
        return refuse_name(model, "state, parameter or subexpression", name);
    *node = state ? state->node : symbol->node;
    return FDDE_OK;
}

fdde_status fdde_model_value(const fdde_model *model, const char *name, double *value)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(name);
    FDI_REQUIRE(value);
    const fdi_symbol *symbol = NULL;
    FDI_TRY(fdi_model_find_symbol(model, name, &symbol));
    *value = symbol->value;
    return FDDE_OK;
}

fdde_status fdde_model_is_independent(const fdde_model *model, const char *name,
                                      int *is_independent)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(name);
    FDI_REQUIRE(is_independent);
    const fdi_symbol *symbol = NULL;
    FDI_TRY(fdi_model_find_symbol(model, name, &symbol));
    bool *is_read = fdi_allocate(model->graph.count, sizeof *is_read);
    if (!is_read)
        return FDDE_ERROR_MEMORY;
    is_read[symbol->node] = true;
    fdi_graph_mark_operands(&model->graph, is_read);
    *is_independent = !symbol->sets;
    for (fdi_ref i = 0; i < symbol->node; i++)
        if (is_read[i] && model->graph.nodes[i].op == FDI_OP_NAMED)
            *is_independent = 0;
    free(is_read);
    return FDDE_OK;
}

void fdi_model_mark_start(const fdde_model *model, bool *marks)
{
    for (size_t i = 0; i < model->state_count; i++) {
        marks[model->states[i].initial] = true;
        if (model->states[i].history != FDI_NONE)
            marks[model->states[i].history] = true;
    }
    for (size_t k = 0; k < model->jump_count; k++)
        marks[model->jumps[k].value] = true;
    for (size_t i = 0; i < model->event_count; i++) {
        const fdi_event *event = &model->events[i];
        const fdi_ref nodes[] = {event->time, event->period, event->last, event->condition};
        for (size_t k = 0; k < FDI_COUNT(nodes); k++)
            if (nodes[k] != FDI_NONE)
                marks[nodes[k]] = true;
    }
}
