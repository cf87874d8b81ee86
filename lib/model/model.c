/* Making and freeing models. */
#include "model/model.h"

#include "base/decimal.h"
#include "base/text_file.h"
#include "base/utf8.h"
#include "model/size_limits.h"
#include "model/text/assembly.h"
#include "model/text/parser.h"

#include <stdlib.h>
#include <string.h>

static fdde_status keep_replacements(fdde_model *model, const fdi_replacement *given, size_t count)
{
    model->replacements = fdi_arena_allocate(&model->arena, count, sizeof *given);
    if (!model->replacements)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        fdi_replacement *kept = &model->replacements[model->replacement_count++];
        fdi_span name = given[i].key.name;
        *kept = (fdi_replacement){.key = given[i].key, .value = given[i].value};
        kept->key.name.text = fdi_arena_text(&model->arena, name.text, name.length);
        if (!kept->key.name.text)
            return FDDE_ERROR_MEMORY;
        if (given[i].number)
            FDI_TRY(fdde_number_copy(given[i].number, &kept->number));
    }
    return FDDE_OK;
}

fdde_status fdi_model_make(const fdi_recipe *recipe, const fdi_replacement *replacements,
                           size_t replacement_count, fdde_model **out)
{
    fdde_model *model = fdi_allocate(1, sizeof *model);
    if (!model)
        return FDDE_ERROR_MEMORY;
    atomic_init(&model->references, 1);
    model->recipe = fdi_recipe_retain(recipe);
    fdde_status status = keep_replacements(model, replacements, replacement_count);
    if (status == FDDE_OK)
        status = fdi_assemble(model);
    if (status == FDDE_OK)
        status = fdi_model_index_names(model);
    return FDI_HAND_OVER(status, model, fdde_model_free, out);
}

fdde_model *fdi_model_retain(const fdde_model *model)
{
    fdde_model *shared = (fdde_model *)model;
    atomic_fetch_add(&shared->references, 1);
    return shared;
}

void fdde_model_free(fdde_model *model)
{
    if (!model || atomic_fetch_sub(&model->references, 1) > 1)
        return;
    for (size_t i = 0; i < model->fuzzy_input_count; i++)
        fdde_number_free(model->fuzzy_inputs[i].number);
    for (size_t i = 0; i < model->replacement_count; i++)
        fdde_number_free(model->replacements[i].number);
    free(model->fuzzy_inputs);
    free(model->symbols);
    fdi_recipe_release(&model->recipe);
    fdi_index_release(&model->names);
    fdi_graph_release(&model->graph);
    fdi_arena_release(&model->arena);
    free(model);
}

static fdde_status keep_text(fdi_recipe *recipe, const char *text)
{
    char *kept = fdi_arena_text(fdi_recipe_arena(recipe), text, recipe->text_size);
    if (!kept)
        return FDDE_ERROR_MEMORY;
    /* A comment may hold any bytes. */
    fdi_utf8_mend(kept);
    recipe->whole_text = kept;
    return FDDE_OK;
}

const char *fdde_model_text(const fdde_model *model)
{
    return model ? model->recipe.whole_text : NULL;
}

/* Only text from a file, whose `path` is not NULL, may read the files beside it. */
static fdde_status parse(const char *text, const char *path, fdde_model **out)
{
    const char *slash = path ? strrchr(path, '/') : NULL;
    FDI_AUTO(fdi_recipe) recipe = {0};
    FDI_TRY(fdi_recipe_begin(&recipe));
    FDI_TRY(fdi_recipe_set_folder(&recipe, path, slash ? (size_t)(slash - path) + 1 : 0));
    FDI_TRY(fdi_parse_statements(&recipe, text));
    FDI_TRY(keep_text(&recipe, text));
    return fdi_model_make(&recipe, NULL, 0, out);
}

fdde_status fdde_model_parse(const char *text, fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(text);
    return parse(text, NULL, out);
}

fdde_status fdde_model_load(const char *path, fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(path);
    FDI_AUTO_FREE char *text = NULL;
    FDI_TRY(fdi_text_file_read(path, FDI_MAX_TEXT_SIZE, &text));
    fdde_status status = parse(text, path, out);
    if (status != FDDE_OK)
        fdi_blame_file(path);
    return status;
}

static fdde_status replace(const fdde_model *model, const char *name, fdi_replacement replacement,
                           fdde_model **out)
{
    const fdi_symbol *symbol = NULL;
    FDI_TRY(fdi_model_find_symbol(model, name, &symbol));
    replacement.key = symbol->key;
    FDI_AUTO_FREE fdi_replacement *all = fdi_allocate(model->replacement_count + 1, sizeof *all);
    if (!all)
        return FDDE_ERROR_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < model->replacement_count; i++)
        if (!fdi_symbol_key_equals(&model->replacements[i].key, &replacement.key))
            all[count++] = model->replacements[i];
    all[count++] = replacement;
    fdde_status status = fdi_model_make(&model->recipe, all, count, out);
    if (status != FDDE_ERROR_PARSE)
        return status;

    /* The text made a model before, so the fault is the new value's. */
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s cannot be %s: %s", name,
                    replacement.number ? "this fuzzy number"
                                       : fdi_decimal_of(replacement.value).text,
                    fdde_last_error());
}

fdde_status fdde_model_with_value(const fdde_model *model, const char *name, double value,
                                  fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    FDI_REQUIRE(name);
    FDI_TRY(fdi_check_finite(name, value));
    return replace(model, name, (fdi_replacement){.value = value}, out);
}

fdde_status fdde_model_with_number(const fdde_model *model, const char *name,
                                   const fdde_number *number, fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    FDI_REQUIRE(name);
    FDI_REQUIRE(number);
    double low = 0, high = 0;
    FDI_TRY(fdde_number_cut(number, 0, &low, &high));
    return replace(
        model, name,
        (fdi_replacement){.value = low, .number = low < high ? (fdde_number *)number : NULL}, out);
}
