/* From inputs to the value of one output, before any fallback. */
#ifndef FDI_RULES_INFERENCE_INFERENCE_H
#define FDI_RULES_INFERENCE_INFERENCE_H

#include "rules/system.h"

#include <math.h>

typedef enum fdi_inference_result {
    FDI_ANSWERED,
    FDI_NONE_FIRES,
    FDI_EMPTY_SET,
    FDI_TOO_MANY_FIRE,
    FDI_OVERFLOW
} fdi_inference_result;

/* The grades of one row of inputs. */
typedef struct fdi_fuzzified {
    const double *inputs;
    double grades[FDI_MAX_INPUT_TERMS];
    const fdi_rule *open[FDI_MAX_INPUT_TERMS + 1]; /* the lists of rules whose gates are open */
    size_t open_count;
} fdi_fuzzified;

void fdi_fuzzify(const fdde_rules *rules, const double *inputs, fdi_fuzzified *fuzzified);

/* Of every rule, in their order. */
void fdi_list_strengths(const fdde_rules *rules, const fdi_fuzzified *fuzzified, double *strengths);

/* The set of a Mamdani output. False if too many rules fire. */
bool fdi_gather(const fdde_rules *rules, const fdi_fuzzified *fuzzified, size_t output,
                fdi_aggregate *set);

static inline double fdi_sugeno_level(const fdi_rule_term *term, const double *inputs)
{
    double level = term->parameters[term->parameter_count - 1];
    for (size_t i = 0; i + 1 < term->parameter_count; i++)
        level += term->parameters[i] * inputs[i];
    return level;
}

/* As in Octave, a hedge on a Sugeno output takes a root of the rule's strength. */
static inline double fdi_sugeno_weight(const fdi_clause *conclusion, double strength)
{
    return conclusion->power == 1 ? strength : pow(strength, 1 / conclusion->power);
}

fdi_inference_result fdi_infer(const fdde_rules *rules, const fdi_fuzzified *fuzzified,
                               size_t output, double *value);

/* A row of inputs after the fallbacks. */
typedef struct fdi_admitted {
    bool is_gap; /* the fallback for `gap` gives the outputs, and no rule is asked */
    fdde_gap gap;
    double inputs[FDI_MAX_RULE_VARIABLES];
} fdi_admitted;

/* Fails as fdde_rules_evaluate() does for these inputs. */
fdde_status fdi_admit_row(const fdde_rules *rules, const double *inputs, fdi_admitted *row);

fdde_status fdi_check_has_variables(const fdde_rules *rules);

bool fdi_suits_rows_kernel(const fdde_rules *rules, size_t output);

#endif
