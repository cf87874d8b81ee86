#include "model/builder.h"

#include "model/model.h"
#include "model/text/parser.h"

#include <stdlib.h>
#include <string.h>

fdde_status fdde_builder_new(fdde_builder **out)
{
    FDI_REQUIRE_OUT(out);
    fdde_builder *builder = fdi_allocate(1, sizeof *builder);
    fdde_status status = builder ? fdi_recipe_begin(&builder->recipe) : FDDE_ERROR_MEMORY;
    return FDI_HAND_OVER(status, builder, fdde_builder_free, out);
}

void fdde_builder_free(fdde_builder *builder)
{
    if (builder)
        fdi_recipe_release(&builder->recipe);
    free(builder);
}

fdde_status fdde_builder_add_text(fdde_builder *builder, const char *text)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_REQUIRE(text);
    return fdi_parse_statements(&builder->recipe, text);
}

fdde_status fdde_builder_add_term(fdde_builder *builder, const char *expression)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_REQUIRE(expression);
    return fdi_parse_term(&builder->recipe, expression);
}

static fdde_status add_statement(fdi_recipe *recipe, fdi_statement_kind kind, const char *name,
                                 const fdi_item *items, size_t count)
{
    fdi_arena *arena = fdi_recipe_arena(recipe);
    fdi_statement statement = {
        .kind = kind,
        .name = {fdi_arena_text(arena, name, strlen(name)), strlen(name)},
        .value = {.items = fdi_arena_duplicate(arena, items, count, sizeof *items),
                  .count = count}};
    if (!statement.name.text || !statement.value.items)
        return FDDE_ERROR_MEMORY;
    return fdi_recipe_add_statement(recipe, statement);
}

static fdde_status crisp_item(const char *name, double value, fdi_item *item)
{
    FDI_TRY(fdi_check_name(name));
    *item = (fdi_item){.kind = FDI_ITEM_NUMBER, .value = value};
    return fdi_check_finite(name, value);
}

static void free_number(void *number)
{
    fdde_number_free(number);
}

static fdde_status fuzzy_item(const fdi_recipe *recipe, const char *name, const fdde_number *number,
                              fdi_item *item)
{
    double low = 0, high = 0;
    FDI_TRY(fdde_number_cut(number, 0, &low, &high));
    FDI_TRY(crisp_item(name, low, item));
    if (low == high)
        return FDDE_OK;
    fdde_number *copy = NULL;
    FDI_TRY(fdde_number_copy(number, &copy));
    *item = (fdi_item){.kind = FDI_ITEM_FUZZY, .number = copy};
    return fdi_recipe_own(recipe, copy, free_number);
}

static fdde_status add_state(fdde_builder *builder, const char *name, const fdi_item *initial)
{
    const fdi_item equation[] = {
        {.kind = FDI_ITEM_LAST_STATEMENT},
        {.kind = FDI_ITEM_RESULT, .count = 1, .index = (uint32_t)builder->callbacks.state_count}};
    fdi_recipe grown = builder->recipe;
    FDI_TRY(add_statement(&grown, FDI_CALLBACK_STATE, name, equation, FDI_COUNT(equation)));
    FDI_TRY(add_statement(&grown, FDI_CALLBACK_INITIAL, name, initial, 1));
    builder->recipe = grown;
    builder->callbacks.state_count++;
    return FDDE_OK;
}

static fdde_status add_parameter(fdde_builder *builder, const char *name, const fdi_item *value)
{
    FDI_TRY(add_statement(&builder->recipe, FDI_PARAMETER, name, value, 1));
    builder->callbacks.parameter_count++;
    return FDDE_OK;
}

fdde_status fdde_builder_add_state(fdde_builder *builder, const char *name, double initial)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_REQUIRE(name);
    fdi_item item;
    FDI_TRY(crisp_item(name, initial, &item));
    return add_state(builder, name, &item);
}

fdde_status fdde_builder_add_fuzzy_state(fdde_builder *builder, const char *name,
                                         const fdde_number *initial)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_REQUIRE(name);
    FDI_REQUIRE(initial);
    fdi_item item;
    FDI_TRY(fuzzy_item(&builder->recipe, name, initial, &item));
    return add_state(builder, name, &item);
}

fdde_status fdde_builder_add_parameter(fdde_builder *builder, const char *name, double value)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_REQUIRE(name);
    fdi_item item;
    FDI_TRY(crisp_item(name, value, &item));
    return add_parameter(builder, name, &item);
}

fdde_status fdde_builder_add_fuzzy_parameter(fdde_builder *builder, const char *name,
                                             const fdde_number *value)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_REQUIRE(name);
    FDI_REQUIRE(value);
    fdi_item item;
    FDI_TRY(fuzzy_item(&builder->recipe, name, value, &item));
    return add_parameter(builder, name, &item);
}

fdde_status fdde_builder_set_start_time(fdde_builder *builder, double time)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_TRY(fdi_check_finite("the start time", time));
    builder->recipe.has_start_time = true;
    builder->recipe.start_time = time + 0.0; /* never -0 */
    return FDDE_OK;
}

fdde_status fdde_builder_set_rhs(fdde_builder *builder, fdde_rhs_fn rhs, void *data)
{
    FDI_REQUIRE(builder);
    FDI_REQUIRE(rhs);
    builder->callbacks.rhs = rhs;
    builder->callbacks.batch_rhs = NULL;
    builder->callbacks.rhs_data = data;
    return FDDE_OK;
}

fdde_status fdde_builder_set_batch_rhs(fdde_builder *builder, fdde_batch_rhs_fn rhs, void *data)
{
    FDI_REQUIRE(builder);
    FDI_REQUIRE(rhs);
    builder->callbacks.rhs = NULL;
    builder->callbacks.batch_rhs = rhs;
    builder->callbacks.rhs_data = data;
    return FDDE_OK;
}

fdde_status fdde_builder_set_jacobian(fdde_builder *builder, fdde_jacobian_fn jacobian, void *data)
{
    FDI_REQUIRE(builder);
    builder->callbacks.jacobian = jacobian;
    builder->callbacks.jacobian_data = data;
    return FDDE_OK;
}

fdde_status fdde_builder_set_discrete(fdde_builder *builder, int discrete)
{
    FDI_REQUIRE(builder);
    builder->recipe.is_discrete = discrete != 0;
    return FDDE_OK;
}

fdde_status fdde_builder_set_thread_safe(fdde_builder *builder, int thread_safe)
{
    FDI_REQUIRE(builder);
    builder->recipe.is_thread_safe = thread_safe != 0;
    return FDDE_OK;
}

/* A setting that would go unused is more likely a mistake than a wish. */
static fdde_status check_text_alone(const fdde_builder *builder)
{
    const fdi_callbacks *callbacks = &builder->callbacks;
    const char *unused = callbacks->rhs || callbacks->batch_rhs ? "a right-hand side"
                         : callbacks->jacobian                  ? "a Jacobian"
                         : builder->recipe.term_count > 0       ? "a term"
                         : builder->recipe.has_start_time       ? "a start time"
                         : builder->recipe.is_discrete          ? "a discrete callback"
                                                                : NULL;
    if (unused)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the builder has %s, but no state from fdde_builder_add_state", unused);
    return FDDE_OK;
}

fdde_status fdde_builder_build(fdde_builder *builder, fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(builder);
    fdi_recipe finished = builder->recipe;
    FDI_TRY(builder->callbacks.state_count > 0
                ? fdi_callbacks_finish_recipe(&builder->callbacks, &finished)
                : check_text_alone(builder));
    return fdi_model_make(&finished, NULL, 0, out);
}
