/* Making a rule system, and adding its variables and terms. */
#include "rules/system.h"

#include "base/cpu.h"
#include "base/decimal.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

/* Within these, the moments of the faintest sets neither overflow nor underflow. */
static const double MAX_BOUND = 1e50, MIN_RANGE = 1e-50;

fdde_status fdi_rules_keep_name(fdde_rules *rules, const char *name, const char **kept)
{
    size_t length = strnlen(name, FDI_MAX_RULE_NAME + 1);
    if (length > FDI_MAX_RULE_NAME)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a name is longer than %d bytes", FDI_MAX_RULE_NAME);
    for (const char *next = name; *next;) {
        uint32_t character = 0;
        size_t size = fdi_utf8_read(next, &character);
        if (character == FDI_NOT_A_CHARACTER || (character < ' ' && character != '\t'))
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "a name must be one line of UTF-8, but byte 0x%02X follows '%.*s'",
                            (unsigned char)*next, (int)(next - name), name);
        next += size;
    }
    *kept = fdi_arena_text(&rules->arena, name, length);
    return *kept ? FDDE_OK : FDDE_ERROR_MEMORY;
}

fdi_rows_kernel FDI_EACH_LEVEL(fdi_infer_rows);
fdi_panels_kernel FDI_EACH_LEVEL(fdi_sum_panels);

static fdde_status choose_kernels(fdde_rules *rules)
{
    static fdi_rows_kernel *const for_rows[] = {FDI_EACH_LEVEL(fdi_infer_rows)};
    static fdi_panels_kernel *const for_panels[] = {FDI_EACH_LEVEL(fdi_sum_panels)};
    fdde_cpu level = FDDE_CPU_SCALAR;
    FDI_TRY(fdi_cpu_choose(FDDE_CPU_AVX512, &level));
    rules->infer_rows = for_rows[level];
    rules->sum_panels = for_panels[level];
    return FDDE_OK;
}

fdde_status fdde_rules_new(const char *name, fdde_inference inference, fdde_rules **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(name);
    if ((unsigned)inference > FDDE_INFERENCE_SUGENO)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is no kind of inference", (int)inference);
    fdde_rules *rules = fdi_allocate(1, sizeof *rules);
    if (!rules)
        return FDDE_ERROR_MEMORY;
    rules->inference = inference;
    rules->version = "2.0";
    fdde_status status = fdi_rules_keep_name(rules, name, &rules->name);
    if (status == FDDE_OK)
        status = choose_kernels(rules);
    for (fdde_stage stage = 0; stage <= FDDE_STAGE_DEFUZZIFICATION && status == FDDE_OK; stage++)
        status = fdde_rules_set_method(rules, stage, fdde_rules_method(rules, stage));
    return FDI_HAND_OVER(status, rules, fdde_rules_free, out);
}

void fdde_rules_free(fdde_rules *rules)
{
    if (!rules)
        return;
    for (size_t role = 0; role < 2; role++) {
        for (size_t i = 0; i < rules->variable_counts[role]; i++) {
            free(rules->variables[role][i].terms);
            fdi_index_release(&rules->variables[role][i].term_names);
            fdi_plan_release(&rules->variables[role][i].plan);
        }
        free(rules->variables[role]);
        fdi_index_release(&rules->variable_names[role]);
    }
    free(rules->antecedents);
    free(rules->rules);
    fdi_arena_release(&rules->arena);
    free(rules);
}

static fdde_status check_role(fdde_role role)
{
    if ((unsigned)role > FDDE_ROLE_OUTPUT)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is no role of a variable", (int)role);
    return FDDE_OK;
}

fdde_status fdi_rules_find_variable(const fdde_rules *rules, fdde_role role, size_t index,
                                    const fdi_variable **variable)
{
    FDI_TRY(check_role(role));
    if (index >= rules->variable_counts[role])
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "there is no %s with index %zu: the system has %zu",
                        fdi_role_name(role), index, rules->variable_counts[role]);
    *variable = &rules->variables[role][index];
    return FDDE_OK;
}

static size_t hash_of(const char *name)
{
    return fdi_hash_bytes(name, strlen(name));
}

static bool has_linear_term(const fdde_rules *rules)
{
    const fdi_variable *outputs = rules->variables[FDDE_ROLE_OUTPUT];
    for (size_t i = 0; i < rules->variable_counts[FDDE_ROLE_OUTPUT]; i++)
        for (size_t k = 0; k < outputs[i].term_count; k++)
            if (outputs[i].terms[k].membership.shape == FDI_LINEAR)
                return true;
    return false;
}

fdde_status fdi_rules_add_variable(fdde_rules *rules, fdde_role role, const char *name, double low,
                                   double high)
{
    size_t *count = &rules->variable_counts[role];
    if (*count == FDI_MAX_RULE_VARIABLES)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "a rule system may have %d %ss", FDI_MAX_RULE_VARIABLES,
                        fdi_role_name(role));
    fdi_variable variable = {.low = low, .high = high};
    FDI_TRY(fdi_rules_keep_name(rules, name, &variable.name));
    /* A Sugeno output's range plays no part in inference, and MATLAB may write it as [0 0]. */
    bool is_sugeno = role == FDDE_ROLE_OUTPUT && rules->inference == FDDE_INFERENCE_SUGENO;
    if (!(low >= -MAX_BOUND && high <= MAX_BOUND && high - low >= (is_sugeno ? 0 : MIN_RANGE)))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the range of '%s' is [%s, %s], but must rise (by %g at least) and end "
                        "within %g of 0",
                        name, fdi_decimal_of(low).text, fdi_decimal_of(high).text, MIN_RANGE,
                        MAX_BOUND);
    if (role == FDDE_ROLE_INPUT && has_linear_term(rules))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the input '%s' comes after a linear term, which has no factor for it",
                        name);
    FDI_TRY(fdi_reserve(&rules->variables[role], &rules->variable_capacities[role], *count + 1,
                        sizeof variable));
    FDI_TRY(fdi_index_add(&rules->variable_names[role], hash_of(name)));
    rules->variables[role][(*count)++] = variable;
    return FDDE_OK;
}

fdde_status fdde_rules_add_variable(fdde_rules *rules, fdde_role role, const char *name, double low,
                                    double high)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(name);
    FDI_TRY(check_role(role));
    for (size_t i = 0; i < rules->variable_counts[role]; i++)
        if (strcmp(name, rules->variables[role][i].name) == 0)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "there is already an %s '%s'", fdi_role_name(role),
                            name);
    return fdi_rules_add_variable(rules, role, name, low, high);
}

static fdde_status check_term_fits(const fdde_rules *rules, fdde_role role,
                                   const fdi_variable *owner, fdi_shape shape)
{
    bool is_sugeno = role == FDDE_ROLE_OUTPUT && rules->inference == FDDE_INFERENCE_SUGENO;
    if (is_sugeno != (shape >= FDI_CONSTANT))
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "'%s' is not supported for the %s '%s': %s",
                        fdi_shape_name(shape), fdi_role_name(role), owner->name,
                        is_sugeno ? "the terms of a Sugeno output are constant or linear"
                                  : "it is for Sugeno outputs, and a singleton is trimf [c c c]");
    return FDDE_OK;
}

/* After this, add_curve cannot fail. */
static fdde_status reserve_curve(fdde_rules *rules, fdde_role role, const fdi_variable *owner)
{
    bool is_sugeno = rules->inference == FDDE_INFERENCE_SUGENO;
    if (role == FDDE_ROLE_INPUT && rules->antecedent_count == FDI_MAX_INPUT_TERMS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the inputs may have %d terms in all",
                        FDI_MAX_INPUT_TERMS);
    size_t most = is_sugeno ? FDI_MAX_SUGENO_TERMS : FDI_MAX_MAMDANI_TERMS;
    if (role == FDDE_ROLE_OUTPUT && owner->curve_count == most)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the output '%s' may have %zu terms", owner->name, most);
    return fdi_reserve(&rules->antecedents, &rules->antecedent_capacity,
                       rules->antecedent_count + 1, sizeof *rules->antecedents);
}

static unsigned add_curve(fdde_rules *rules, fdde_role role, size_t variable, fdi_membership curve)
{
    if (role == FDDE_ROLE_OUTPUT)
        return (unsigned)rules->variables[role][variable].curve_count++;
    rules->antecedents[rules->antecedent_count] = (fdi_antecedent){curve, variable, NULL};
    return (unsigned)rules->antecedent_count++;
}

fdde_status fdi_rules_find_curve(fdde_rules *rules, fdde_role role, const fdi_clause *clause,
                                 unsigned *curve)
{
    fdi_variable *owner = &rules->variables[role][clause->variable];
    fdi_rule_term *term = &owner->terms[clause->term];
    const fdi_hedge *hedge = term->hedges;
    while (hedge && hedge->power != clause->power)
        hedge = hedge->next;
    if (hedge || clause->power == 1) {
        *curve = hedge ? hedge->curve : term->curve;
        return FDDE_OK;
    }
    FDI_TRY(reserve_curve(rules, role, owner));
    fdi_hedge *added = fdi_arena_allocate(&rules->arena, 1, sizeof *added);
    if (!added)
        return FDDE_ERROR_MEMORY;
    *curve = add_curve(rules, role, clause->variable,
                       fdi_membership_hedged(&term->membership, clause->power));
    *added = (fdi_hedge){term->hedges, clause->power, *curve};
    term->hedges = added;
    return FDDE_OK;
}

fdde_status fdi_rules_add_term(fdde_rules *rules, fdde_role role, size_t variable, const char *name,
                               const char *shape, const double *parameters, size_t count)
{
    fdi_variable *owner = &rules->variables[role][variable];
    fdi_rule_term term = {.parameter_count = count};
    fdi_shape found = FDI_TRIMF;
    FDI_TRY(fdi_shape_find(shape, &found));
    FDI_TRY(check_term_fits(rules, role, owner, found));
    FDI_TRY(reserve_curve(rules, role, owner));
    FDI_TRY(fdi_membership_make(found, parameters, count, rules->variable_counts[FDDE_ROLE_INPUT],
                                &term.membership));
    FDI_TRY(fdi_rules_keep_name(rules, name, &term.name));
    term.parameters = fdi_arena_duplicate(&rules->arena, parameters, count, sizeof *parameters);
    if (!term.parameters)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_reserve(&owner->terms, &owner->term_capacity, owner->term_count + 1, sizeof term));
    FDI_TRY(fdi_index_add(&owner->term_names, hash_of(name)));
    term.curve = add_curve(rules, role, variable, term.membership);
    owner->terms[owner->term_count++] = term;
    return FDDE_OK;
}

fdde_status fdi_rules_check_term_name(const fdi_variable *owner, const char *name, size_t except)
{
    if (except != FDI_NO_ITEM && strcmp(name, owner->terms[except].name) == 0)
        return FDDE_OK;
    for (size_t i = fdi_index_first(&owner->term_names, hash_of(name)); i != FDI_NO_ITEM;
         i = fdi_index_next(&owner->term_names, i))
        if (strcmp(name, owner->terms[i].name) == 0)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "'%s' already has a term '%s'", owner->name, name);
    return FDDE_OK;
}

fdde_status fdde_rules_add_term(fdde_rules *rules, fdde_role role, size_t variable,
                                const char *name, const char *shape, const double *parameters,
                                size_t count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(name);
    FDI_REQUIRE(shape);
    FDI_REQUIRE(parameters);
    const fdi_variable *owner = NULL;
    FDI_TRY(fdi_rules_find_variable(rules, role, variable, &owner));
    FDI_TRY(fdi_rules_check_term_name(owner, name, FDI_NO_ITEM));
    return fdi_rules_add_term(rules, role, variable, name, shape, parameters, count);
}
