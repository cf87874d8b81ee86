/* Users' callbacks, as functions that the graph calls. */
#include "base/decimal.h"
#include "model/builder.h"
#include "model/size_limits.h"

#include <string.h>

typedef struct bound_function {
    fdde_multivariate_fn function;
    size_t arity;
    void *data;
} bound_function;

/* The inputs are the time, the states, the parameters and the terms. */
static int call_rhs(const void *context, size_t count, const double *inputs, double *outputs,
                    double *scratch)
{
    (void)scratch;
    const fdi_callbacks *callbacks = context;
    const double *x = inputs + count, *parameters = x + count * callbacks->state_count;
    const double *terms = parameters + count * callbacks->parameter_count;
    if (callbacks->rhs)
        return callbacks->rhs(inputs[0], x, parameters, terms, outputs, callbacks->rhs_data);
    return callbacks->batch_rhs(count, inputs, x, parameters, terms, outputs, callbacks->rhs_data);
}

static int call_jacobian(const void *context, size_t count, const double *inputs, double *outputs,
                         double *scratch)
{
    (void)count, (void)scratch;
    const fdi_callbacks *callbacks = context;
    size_t states = callbacks->state_count;
    const double *parameters = inputs + 1 + states;
    memset(outputs, 0, states * states * sizeof *outputs);
    return callbacks->jacobian(inputs[0], inputs + 1, parameters,
                               parameters + callbacks->parameter_count, outputs,
                               callbacks->jacobian_data);
}

static int call_bound(const void *context, size_t count, const double *inputs, double *outputs,
                      double *scratch)
{
    (void)count, (void)scratch;
    const bound_function *bound = context;
    return bound->function(inputs, bound->arity, outputs, bound->data);
}

static fdde_status add_jacobian(fdi_recipe *recipe, fdi_function *rhs)
{
    size_t states = rhs->output_count;
    if (states > FDI_MAX_JACOBIAN_STATES)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a Jacobian callback may have %d states, not %zu",
                        FDI_MAX_JACOBIAN_STATES, states);
    rhs->jacobian = (uint32_t)recipe->function_count;
    rhs->jacobian_first = 1;
    rhs->jacobian_count = states;
    return fdi_recipe_add_function(recipe, (fdi_function){.name = "the Jacobian callback",
                                                          .input_count = rhs->input_count,
                                                          .output_count = states * states,
                                                          .evaluate = call_jacobian,
                                                          .context = rhs->context});
}

/* Statements are listed newest first, so each group of arguments is filled from its end. */
static void list_arguments(const fdi_callbacks *callbacks, const fdi_recipe *recipe,
                           fdi_item *items)
{
    items[0] =
        (fdi_item){.kind = FDI_ITEM_NAME, .name = fdi_span_of(recipe->is_discrete ? "n" : "t")};
    fdi_item *state = items + 1 + callbacks->state_count;
    fdi_item *parameter = state + callbacks->parameter_count;
    fdi_item *term = parameter + recipe->term_count;
    for (const fdi_statement *it = recipe->statements; it; it = it->previous) {
        fdi_item value = {.kind = FDI_ITEM_STATEMENT, .index = it->number};
        if (it->kind == FDI_CALLBACK_STATE)
            *--state = (fdi_item){.kind = FDI_ITEM_NAME, .name = it->name, .text = it->name};
        else if (it->kind == FDI_PARAMETER)
            *--parameter = value;
        else if (it->kind == FDI_TERM)
            *--term = value;
    }
}

fdde_status fdi_callbacks_finish_recipe(const fdi_callbacks *callbacks, fdi_recipe *recipe)
{
    if (!callbacks->rhs && !callbacks->batch_rhs)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the builder has states, but no right-hand side from fdde_builder_set_rhs");
    fdi_arena *arena = fdi_recipe_arena(recipe);
    size_t count = 1 + callbacks->state_count + callbacks->parameter_count + recipe->term_count;
    fdi_function rhs = {.name = "the right-hand side callback",
                        .input_count = count,
                        .output_count = callbacks->state_count,
                        .evaluate = call_rhs,
                        .context = fdi_arena_duplicate(arena, callbacks, 1, sizeof *callbacks),
                        .batched = callbacks->batch_rhs != NULL};
    fdi_item *items = fdi_arena_allocate(arena, count + 1, sizeof *items);
    if (!rhs.context || !items)
        return FDDE_ERROR_MEMORY;
    if (callbacks->jacobian)
        FDI_TRY(add_jacobian(recipe, &rhs));
    list_arguments(callbacks, recipe, items);
    items[count] = (fdi_item){.kind = FDI_ITEM_CALLBACK,
                              .count = (uint32_t)count,
                              .index = (uint32_t)recipe->function_count};
    FDI_TRY(fdi_recipe_add_function(recipe, rhs));
    return fdi_recipe_add_statement(
        recipe,
        (fdi_statement){.kind = FDI_CALLBACK, .value = {.items = items, .count = count + 1}});
}

const char *fdi_function_label(const fdi_recipe *recipe, const char *what, const char *name)
{
    char label[4 * FDI_MAX_NAME_LENGTH + 64];
    size_t length = fdi_format(label, sizeof label, "%s '%s'", what, name);
    return fdi_arena_text(fdi_recipe_arena(recipe), label, length);
}

fdde_status fdde_builder_bind_function(fdde_builder *builder, const char *name, size_t arity,
                                       fdde_multivariate_fn function, void *data)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_REQUIRE(name);
    FDI_REQUIRE(function);
    if (arity < 1 || arity > FDI_MAX_ARITY)
        return FDI_FAIL(arity < 1 ? FDDE_ERROR_ARGUMENT : FDDE_ERROR_LIMIT,
                        "the arity must be from 1 to %d, but is %zu", FDI_MAX_ARITY, arity);
    fdi_recipe grown = builder->recipe;
    bound_function bound = {function, arity, data};
    fdi_function added = {
        .name = fdi_function_label(&grown, "the function", name),
        .input_count = arity,
        .output_count = 1,
        .evaluate = call_bound,
        .context = fdi_arena_duplicate(fdi_recipe_arena(&grown), &bound, 1, sizeof bound)};
    if (!added.name || !added.context)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_recipe_bind(&grown, name, grown.function_count, 0));
    FDI_TRY(fdi_recipe_add_function(&grown, added));
    builder->recipe = grown;
    return FDDE_OK;
}
