/* The lines of a .fis file that stand alone: rules, and the comments that hold settings. */
#include "base/decimal.h"
#include "rules/files/fis.h"
#include "rules/files/scanner.h"
#include "rules/files/sentence.h"

#include <math.h>

/* In Octave's toolkit, 3.20 is term 3 to the power 2.0, and 3.05 is its square root. */
static fdde_status add_clause(const fdde_rules *rules, fdde_role role, size_t variable,
                              double index, fdi_rule_draft *draft)
{
    const fdi_variable *owner = &rules->variables[role][variable];
    double term = floor(fabs(index)), hundredths = 100 * (fabs(index) - term);
    if (!(term <= (double)owner->term_count))
        return FDI_FAIL(FDDE_ERROR_PARSE, "the rule names term %s of the %s '%s', which has %zu",
                        fdi_decimal_of(term).text, fdi_role_name(role), owner->name,
                        owner->term_count);
    double power = hundredths == 0 ? 1 : round(hundredths) / 10;
    if (hundredths != 0 &&
        (term == 0 || fabs(hundredths - round(hundredths)) > 1e-6 || !fdi_fis_holds_power(power)))
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the index %s for '%s' has a fraction that is no hedge of Octave's, as .05 "
                        "is for 'somewhat' and .2 for 'very'",
                        fdi_decimal_of(index).text, owner->name);
    if (index != 0)
        draft->clauses[role][draft->counts[role]++] = (fdi_clause){.variable = (unsigned)variable,
                                                                   .term = (unsigned)term - 1,
                                                                   .is_negated = index < 0,
                                                                   .power = power};
    return FDDE_OK;
}

static fdde_status read_clauses(const fdde_rules *rules, const char **at, fdi_rule_draft *draft)
{
    size_t found[2] = {0, 0}, commas = 0, count = 0;
    const size_t *wanted = rules->variable_counts;
    double indices[2 * FDI_MAX_RULE_VARIABLES] = {0};
    while (count < FDI_COUNT(indices) && fdi_take_number(at, &indices[count])) {
        found[commas > 0]++;
        count++;
        commas += fdi_take_mark(at, ',');
    }
    if (count == 0)
        return fdi_refuse_text(
            *at, "a rule as indices, such as \"1 2, 3 (1) : 1\", or a sentence with 'if'");
    /* A single comma parts the inputs from the outputs. */
    if (count != wanted[0] + wanted[1] || (commas == 1 && found[0] != wanted[0]))
        return FDI_FAIL(FDDE_ERROR_PARSE,
                        "a rule needs %zu indices before its comma and %zu after, not %zu and %zu",
                        wanted[0], wanted[1], found[0], found[1]);
    for (size_t i = 0; i < count; i++) {
        fdde_role role = i < wanted[0] ? FDDE_ROLE_INPUT : FDDE_ROLE_OUTPUT;
        FDI_TRY(add_clause(rules, role, i < wanted[0] ? i : i - wanted[0], indices[i], draft));
    }
    return FDDE_OK;
}

fdde_status fdi_fis_read_rule(fdde_rules *rules, const char *line)
{
    fdi_rule_draft draft = {.is_planned_later = true};
    if (fdi_is_sentence(line)) {
        FDI_TRY(fdi_read_sentence(rules, line, &draft));
        return fdi_rules_add_rule(rules, &draft);
    }
    double connective = 0;
    FDI_TRY(read_clauses(rules, &line, &draft));
    FDI_TRY(fdi_expect_mark(&line, '('));
    FDI_TRY(fdi_expect_number(&line, &draft.weight));
    FDI_TRY(fdi_expect_mark(&line, ')'));
    FDI_TRY(fdi_expect_mark(&line, ':'));
    FDI_TRY(fdi_expect_number(&line, &connective));
    FDI_TRY(fdi_expect_line_end(line));
    if (connective != 1 && connective != 2)
        return FDI_FAIL(FDDE_ERROR_PARSE, "a rule ends with 1 for 'and' or 2 for 'or', not %s",
                        fdi_decimal_of(connective).text);
    draft.is_or = connective == 2;
    return fdi_rules_add_rule(rules, &draft);
}

static fdde_status read_fallback(fdde_rules *rules, fdde_gap gap, const char *at)
{
    for (size_t action = 0; action < FDI_COUNT(FDI_FALLBACK_NAMES); action++) {
        if (!fdi_take_word(&at, FDI_FALLBACK_NAMES[action]))
            continue;
        double values[FDI_MAX_RULE_VARIABLES];
        size_t count = 0;
        if (action == FDDE_FALLBACK_VALUE)
            FDI_TRY(fdi_fis_read_vector(&at, values, FDI_COUNT(values), &count));
        FDI_TRY(fdi_expect_line_end(at));
        return fdde_rules_set_fallback(rules, gap, (fdde_fallback)action, values, count);
    }
    return fdi_refuse_text(at, "error, value [...], clamp, extend or middle");
}

fdde_status fdi_fis_read_setting(fdde_rules *rules, const char *at)
{
    for (size_t gap = 0; gap < FDI_GAP_COUNT; gap++) {
        if (fdi_take_word(&at, FDI_GAP_KEYS[gap])) {
            FDI_TRY(fdi_expect_mark(&at, '='));
            return read_fallback(rules, (fdde_gap)gap, at);
        }
    }
    if (!fdi_take_word(&at, "Samples"))
        return fdi_refuse_text(at, "the setting Samples, OutOfRange, NoRule or Missing");
    size_t count = 0;
    FDI_TRY(fdi_expect_mark(&at, '='));
    FDI_TRY(fdi_expect_count(&at, &count));
    FDI_TRY(fdi_expect_line_end(at));
    return fdde_rules_set_sample_count(rules, count);
}
