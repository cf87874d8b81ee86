/* Writes the model text of a p-fuzzy system. */
#include "base/decimal.h"
#include "base/utf8.h"
#include "base/write.h"
#include "model/model.h"
#include "model/rule_binding.h"
#include "model/text/characters.h"
#include "model/text/parser.h"
#include "rules/system.h"

#include <fuzzydde/rules_dynamics.h>
#include <string.h>

enum {
    MAX_STEM = 64, /* characters */
    NAME_SIZE = 4 * MAX_STEM + 32
};

typedef char identifier[NAME_SIZE];

typedef struct p_fuzzy {
    bool is_discrete;
    const double *initial;
    size_t count;
    identifier *names; /* of the states, and then of their changes */
} p_fuzzy;

static bool is_taken(const p_fuzzy *system, size_t index)
{
    const char *wanted = system->names[index];
    for (size_t i = 0; i < index; i++)
        if (fdi_span_equals(fdi_span_of(system->names[i]), fdi_span_of(wanted)))
            return true;
    return strcmp(wanted, system->is_discrete ? "n" : "t") == 0;
}

/* A user's name must not become model text of another meaning. */
static void choose_name(const p_fuzzy *system, size_t index, const char *given)
{
    char *chosen = system->names[index];
    size_t length = 0;
    for (size_t count = 0; *given && count < MAX_STEM; count++) {
        uint32_t character = 0;
        given += fdi_utf8_read(given, &character);
        uint32_t plain = fdi_character_plain(character);
        if (count == 0 && !fdi_character_starts_name(plain))
            chosen[length++] = 'x';
        length +=
            fdi_utf8_write(chosen + length, fdi_character_continues_name(plain) ? character : '_');
    }
    if (length == 0)
        chosen[length++] = 'x';
    for (size_t suffix = 2; is_taken(system, index); suffix++)
        fdi_format(chosen + length, NAME_SIZE - length, "_%zu", suffix);
}

static void write_equations(FILE *stream, const void *context)
{
    const p_fuzzy *system = context;
    for (size_t i = 0; i < system->count; i++) {
        const char *state = system->names[i], *change = system->names[system->count + i];
        if (system->is_discrete)
            fprintf(stream, "%s[n+1] = %s[n] + %s(", state, state, change);
        else
            fprintf(stream, "%s' = %s(", state, change);
        for (size_t k = 0; k < system->count; k++)
            fprintf(stream, "%s%s%s", k > 0 ? ", " : "", system->names[k],
                    system->is_discrete ? "[n]" : "");
        fprintf(stream, ")\n%s%s = %s\n", state, system->is_discrete ? "[0]" : "(0)",
                fdi_decimal_of(system->initial[i]).text);
    }
}

static fdde_status assemble(const p_fuzzy *system, const fdde_rules *rules, fdde_model **out)
{
    FDI_AUTO(fdi_recipe) recipe = {0};
    FDI_TRY(fdi_recipe_begin(&recipe));
    FDI_TRY(fdi_recipe_copy_rules(&recipe, rules, &rules));
    for (size_t i = 0; i < 2 * system->count; i++)
        choose_name(system, i, rules->variables[i / system->count][i % system->count].name);
    for (size_t i = 0; i < system->count; i++)
        FDI_TRY(fdi_recipe_bind_rules(&recipe, system->names[system->count + i], rules, i));
    FDI_AUTO_FREE char *text = NULL;
    FDI_TRY(fdi_write_to_memory(write_equations, system, &text));
    FDI_TRY(fdi_parse_statements(&recipe, text));
    return fdi_model_make(&recipe, NULL, 0, out);
}

fdde_status fdde_rules_model(const fdde_rules *rules, fdde_equation_kind kind,
                             const double *initial, size_t count, fdde_model **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(rules);
    FDI_REQUIRE(initial);
    const size_t *counts = rules->variable_counts;
    if (kind != FDDE_EQUATION_ORDINARY && kind != FDDE_EQUATION_DIFFERENCE)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "a p-fuzzy system is ordinary or a difference equation; for a delay or "
                        "noise, bind the rule system to a name and write model text");
    if (counts[0] != counts[1] || count != counts[0] || count == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "a p-fuzzy system needs as many inputs, outputs and initial values, not "
                        "%zu, %zu and %zu",
                        counts[0], counts[1], count);
    FDI_TRY(fdi_check_all_finite("initial", initial, count));
    FDI_AUTO_FREE identifier *names = fdi_allocate(2 * count, sizeof *names);
    p_fuzzy system = {kind == FDDE_EQUATION_DIFFERENCE, initial, count, names};
    return names ? assemble(&system, rules, out) : FDDE_ERROR_MEMORY;
}
