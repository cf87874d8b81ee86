#include "model/rule_binding.h"

#include "base/decimal.h"
#include "model/builder.h"
#include "model/size_limits.h"
#include "rules/system.h"

#include <fuzzydde/catalogue.h>
#include <fuzzydde/rules_dynamics.h>
#include <math.h>
#include <string.h>

typedef struct bound_output {
    const fdde_rules *rules;
    size_t output;
} bound_output;

static int evaluate(const void *context, size_t count, const double *inputs, double *outputs,
                    double *scratch)
{
    (void)scratch;
    const bound_output *bound = context;
    fdi_rules_evaluate_batch(bound->rules,
                             &(fdi_rule_batch){bound->output, count, inputs, 1, count, outputs, 1});
    return FDDE_CALLBACK_OK;
}

static void release_rules(void *rules)
{
    fdde_rules_free(rules);
}

fdde_status fdi_recipe_copy_rules(const fdi_recipe *recipe, const fdde_rules *rules,
                                  const fdde_rules **kept)
{
    fdde_rules *copy = NULL;
    FDI_TRY(fdde_rules_copy(rules, &copy));
    *kept = copy;
    return fdi_recipe_own(recipe, copy, release_rules);
}

static const fdi_argument *describe_arguments(fdi_arena *arena, const fdde_rules *rules)
{
    size_t count = rules->variable_counts[FDDE_ROLE_INPUT];
    fdi_argument *arguments = fdi_arena_allocate(arena, count, sizeof *arguments);
    bool is_strict = rules->fallbacks[FDDE_GAP_OUT_OF_RANGE].action == FDDE_FALLBACK_ERROR;
    for (size_t i = 0; arguments && i < count; i++) {
        const fdi_variable *input = &rules->variables[FDDE_ROLE_INPUT][i];
        arguments[i] = (fdi_argument){input->name, is_strict ? input->low : -INFINITY,
                                      is_strict ? input->high : INFINITY};
    }
    return arguments;
}

fdde_status fdi_recipe_bind_rules(fdi_recipe *recipe, const char *name, const fdde_rules *rules,
                                  size_t output)
{
    const fdi_variable *variable = NULL;
    FDI_TRY(fdi_rules_find_variable(rules, FDDE_ROLE_INPUT, 0, &variable));
    FDI_TRY(fdi_rules_find_variable(rules, FDDE_ROLE_OUTPUT, output, &variable));
    fdi_arena *arena = fdi_recipe_arena(recipe);
    fdi_function function = {
        .name = fdi_function_label(recipe, "the rule system", name),
        .input_count = rules->variable_counts[FDDE_ROLE_INPUT],
        .output_count = 1,
        .evaluate = evaluate,
        .context =
            fdi_arena_duplicate(arena, &(bound_output){rules, output}, 1, sizeof(bound_output)),
        .batched = true,
        .thread_safe = true,
        .hides_kinks = true,
        .domain = "no rule fires, or the rules give no number",
        .arguments = describe_arguments(arena, rules),
    };
    if (!function.name || !function.context || !function.arguments)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_recipe_bind(recipe, name, recipe->function_count, 0));
    return fdi_recipe_add_function(recipe, function);
}

fdde_status fdde_builder_bind_rules(fdde_builder *builder, const char *name,
                                    const fdde_rules *rules, size_t output)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(builder);
    FDI_REQUIRE(name);
    FDI_REQUIRE(rules);
    fdi_recipe grown = builder->recipe;
    const fdde_rules *kept = NULL;
    FDI_TRY(fdi_recipe_copy_rules(&grown, rules, &kept));
    FDI_TRY(fdi_recipe_bind_rules(&grown, name, kept, output));
    builder->recipe = grown;
    return FDDE_OK;
}

fdde_status fdde_builder_set_folder(fdde_builder *builder, const char *folder)
{
    FDI_REQUIRE(builder);
    return fdi_recipe_set_folder(&builder->recipe, folder, folder ? strlen(folder) : 0);
}

static bool stays_in_folder(const char *name)
{
    if (*name == '/')
        return false;
    for (const char *part = name; *part; part += strspn(part, "/")) {
        size_t length = strcspn(part, "/");
        if (length == 2 && strncmp(part, "..", 2) == 0)
            return false;
        part += length;
    }
    return true;
}

static fdde_status load_from_folder(const char *folder, const char *name, fdde_rules **rules)
{
    if (!folder)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "this text may not read the file \"%s\": load the model from a file beside "
                        "it, name the folder to read from, or bind the rule system to a name",
                        name);
    if (!stays_in_folder(name))
        return FDI_FAIL(FDDE_ERROR_PARSE,
                        "the file \"%s\" must lie in the model's folder or below it", name);
    size_t size = strlen(folder) + strlen(name) + 2;
    FDI_AUTO_FREE char *path = fdi_allocate(size, 1);
    if (!path)
        return FDDE_ERROR_MEMORY;
    bool needs_slash = *folder && folder[strlen(folder) - 1] != '/';
    fdi_format(path, size, "%s%s%s", folder, needs_slash ? "/" : "", name);
    return fdde_rules_load(path, rules);
}

static fdde_status read_source(const fdi_recipe *recipe, const fdi_token *token, fdde_rules **rules,
                               const char **file)
{
    bool is_builtin = token->kind == FDI_TOKEN_NAME && fdi_span_is(token->text, "builtin");
    token += is_builtin;
    if (token->kind != FDI_TOKEN_QUOTED || token[1].kind != FDI_TOKEN_END)
        return FDI_MISTAKE(token->place, "expected a file in double quotes, as in rules change = "
                                         "\"growth.fis\", or a name such as builtin \"si\"");
    char *name =
        fdi_arena_text(fdi_recipe_arena(recipe), token->text.text + 1, token->text.length - 2);
    if (!name)
        return FDDE_ERROR_MEMORY;
    *file = is_builtin ? NULL : name;
    fdde_status status = is_builtin ? fdde_catalogue_rules(name, rules)
                                    : load_from_folder(recipe->folder, name, rules);
    if (status == FDDE_OK)
        return fdi_recipe_own(recipe, *rules, release_rules);
    fdi_blame_place(token->place);
    return status;
}

fdde_status fdi_read_rules_statement(fdi_recipe *recipe, const fdi_token *names)
{
    size_t count = 1;
    while (names[2 * count - 1].kind == ',' && names[2 * count].kind == FDI_TOKEN_NAME)
        count++;
    const fdi_token *sign = &names[2 * count - 1];
    if (sign->kind != '=')
        return FDI_MISTAKE(sign->place, "expected '=', as in rules change = \"growth.fis\"");
    /* A short statement can cost a whole file, so the text's size bounds nothing. */
    if (recipe->rules_statement_count++ == FDI_MAX_RULES_STATEMENTS)
        return FDI_FAIL_AT(names->place, FDDE_ERROR_LIMIT,
                           "the model reads more than %d rule systems", FDI_MAX_RULES_STATEMENTS);
    fdde_rules *rules = NULL;
    const char *file = NULL;
    FDI_TRY(read_source(recipe, sign + 1, &rules, &file));
    size_t output_count = fdde_rules_variable_count(rules, FDDE_ROLE_OUTPUT);
    if (count != output_count)
        return FDI_MISTAKE(names->place,
                           "give a name for each of the rule system's %zu outputs, not %zu",
                           output_count, count);
    for (size_t i = 0; i < count; i++) {
        const fdi_token *token = &names[2 * i];
        const char *name =
            fdi_arena_text(fdi_recipe_arena(recipe), token->text.text, token->text.length);
        if (!name)
            return FDDE_ERROR_MEMORY;
        FDI_TRY(fdi_recipe_bind_rules(recipe, name, rules, i));
        /* No snapshot holds the newest statement yet. */
        fdi_statement *binding = (fdi_statement *)recipe->statements;
        binding->place = token->place;
        binding->file = file;
    }
    return FDDE_OK;
}

/* For free(), also after a failure. */
static fdde_status text_of(const fdde_rules *rules, char **text)
{
    size_t size = 0;
    FDI_TRY(fdde_rules_to_text(rules, NULL, 0, &size));
    *text = fdi_allocate(size, 1);
    return *text ? fdde_rules_to_text(rules, *text, size, NULL) : FDDE_ERROR_MEMORY;
}

static fdde_status check_file(const char *folder, const char *file, const fdde_rules *rules)
{
    FDI_AUTO_FREE char *own = NULL;
    FDI_AUTO_FREE char *other = NULL;
    FDI_TRY(text_of(rules, &own));
    fdde_rules *found = NULL;
    fdde_status status = load_from_folder(folder, file, &found);
    if (status == FDDE_OK)
        status = text_of(found, &other);
    fdde_rules_free(found);
    if (status == FDDE_ERROR_MEMORY || (status == FDDE_OK && strcmp(own, other) == 0))
        return status;
    return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                    "the model reads \"%s\", which is missing or different in the folder that it "
                    "would be saved in; copy that file there first",
                    file);
}

fdde_status fdi_check_rule_files(const fdi_recipe *recipe, const fdi_function *functions,
                                 const char *path)
{
    const char *slash = strrchr(path, '/');
    FDI_AUTO(fdi_arena) arena = {0};
    const char *folder = fdi_arena_text(&arena, path, slash ? (size_t)(slash - path) + 1 : 0);
    if (!folder)
        return FDDE_ERROR_MEMORY;
    for (const fdi_statement *it = recipe->statements; it; it = it->previous)
        if (it->file) {
            const bound_output *bound = functions[it->function].context;
            FDI_TRY(check_file(folder, it->file, bound->rules));
        }
    return FDDE_OK;
}
