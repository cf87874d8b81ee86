/* What a rule system holds, for listing and plotting. */
#include "rules/system.h"

#include <string.h>

const char *fdde_rules_name(const fdde_rules *rules)
{
    return rules ? rules->name : NULL;
}

fdde_inference fdde_rules_inference(const fdde_rules *rules)
{
    return rules ? rules->inference : FDDE_INFERENCE_MAMDANI;
}

size_t fdde_rules_rule_count(const fdde_rules *rules)
{
    return rules ? rules->rule_count : 0;
}

size_t fdde_rules_variable_count(const fdde_rules *rules, fdde_role role)
{
    return rules && (unsigned)role <= FDDE_ROLE_OUTPUT ? rules->variable_counts[role] : 0;
}

const char *fdde_rules_variable_name(const fdde_rules *rules, fdde_role role, size_t variable)
{
    return variable < fdde_rules_variable_count(rules, role) ? rules->variables[role][variable].name
                                                             : NULL;
}

fdde_status fdde_rules_variable_range(const fdde_rules *rules, fdde_role role, size_t variable,
                                      double *low, double *high)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(low);
    FDI_REQUIRE(high);
    const fdi_variable *found = NULL;
    FDI_TRY(fdi_rules_find_variable(rules, role, variable, &found));
    *low = found->low;
    *high = found->high;
    return FDDE_OK;
}

size_t fdde_rules_term_count(const fdde_rules *rules, fdde_role role, size_t variable)
{
    return variable < fdde_rules_variable_count(rules, role)
               ? rules->variables[role][variable].term_count
               : 0;
}

const char *fdde_rules_term_name(const fdde_rules *rules, fdde_role role, size_t variable,
                                 size_t term)
{
    if (term >= fdde_rules_term_count(rules, role, variable))
        return NULL;
    return rules->variables[role][variable].terms[term].name;
}

const char *fdde_rules_term_shape(const fdde_rules *rules, fdde_role role, size_t variable,
                                  size_t term)
{
    if (term >= fdde_rules_term_count(rules, role, variable))
        return NULL;
    return fdi_shape_name(rules->variables[role][variable].terms[term].membership.shape);
}

fdde_status fdi_rules_find_term(const fdde_rules *rules, fdde_role role, size_t variable,
                                size_t index, const fdi_rule_term **term)
{
    const fdi_variable *owner = NULL;
    FDI_TRY(fdi_rules_find_variable(rules, role, variable, &owner));
    if (index >= owner->term_count)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "there is no term with index %zu: '%s' has %zu", index,
                        owner->name, owner->term_count);
    *term = &owner->terms[index];
    return FDDE_OK;
}

fdde_status fdde_rules_term_parameters(const fdde_rules *rules, fdde_role role, size_t variable,
                                       size_t term, double *parameters, size_t length,
                                       size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(count);
    const fdi_rule_term *found = NULL;
    FDI_TRY(fdi_rules_find_term(rules, role, variable, term, &found));
    *count = found->parameter_count;
    if (!parameters && length == 0)
        return FDDE_OK;
    FDI_REQUIRE(parameters);
    return fdi_copy_out("parameters", found->parameters, *count, parameters, length);
}

fdde_status fdde_rules_term_membership(const fdde_rules *rules, fdde_role role, size_t variable,
                                       size_t term, const double *points, size_t count,
                                       double *grades, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(rules);
    FDI_REQUIRE(points);
    FDI_REQUIRE(grades);
    const fdi_rule_term *found = NULL;
    FDI_TRY(fdi_rules_find_term(rules, role, variable, term, &found));
    if (found->membership.shape >= FDI_CONSTANT)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "'%s' is a term of a Sugeno output, and has no grades", found->name);
    FDI_TRY(fdi_check_buffer("grades", length, count));
    FDI_TRY(fdi_check_all_finite("points", points, count));
    for (size_t i = 0; i < count; i++)
        grades[i] = fdi_membership_grade(&found->membership, points[i]);
    return FDDE_OK;
}
