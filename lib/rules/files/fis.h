/* What the reader and the writer of .fis files share. */
#ifndef FDI_RULES_FILES_FIS_H
#define FDI_RULES_FILES_FIS_H

#include "base/write.h"
#include "rules/system.h"

#include <math.h>

/* Settings that the format lacks are comments such as "% fuzzydde: Samples=101". */
#define FDI_SETTING_MARK "fuzzydde"

static const char *const FDI_METHOD_KEYS[] = {"AndMethod", "OrMethod", "ImpMethod", "AggMethod",
                                              "DefuzzMethod"};
static const char *const FDI_GAP_KEYS[] = {"OutOfRange", "NoRule", "Missing"};
static const char *const FDI_FALLBACK_NAMES[] = {"error", "value", "clamp", "extend", "middle"};
static const char *const FDI_INFERENCE_NAMES[] = {"mamdani", "sugeno"};
static const char *const FDI_ROLE_SECTIONS[] = {"Input", "Output"};

/* Whether the fraction of an index can say this hedge. To fuzzylite, .01 and .99 are others. */
static inline bool fdi_fis_holds_power(double power)
{
    return power >= 0.2 && power <= 9.8 && round(10 * power) / 10 == power;
}

/* A line of the [Rules] section. */
fdde_status fdi_fis_read_rule(fdde_rules *rules, const char *line);

/* What follows the mark in a comment. */
fdde_status fdi_fis_read_setting(fdde_rules *rules, const char *at);

/* "[1 2 3]" or "[-pi/4, pi/4]" */
fdde_status fdi_fis_read_vector(const char **at, double *values, size_t room, size_t *count);

/* In single quotes, with those inside it doubled. */
void fdi_write_quoted(FILE *stream, const char *name);

#endif
