/* From inputs to the value of one output, before any fallback. */
#ifndef FDI_RULES_INFERENCE_INFERENCE_H
#define FDI_RULES_INFERENCE_INFERENCE_H

#include "rules/system.h"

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

fdi_inference_result fdi_infer(const fdde_rules *rules, const fdi_fuzzified *fuzzified,
                               size_t output, double *value);

bool fdi_suits_rows_kernel(const fdde_rules *rules, size_t output);

#endif
