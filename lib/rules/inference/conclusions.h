/* Keeps the plans of a Mamdani system's outputs up to date with what its rules conclude. */
#ifndef FDI_RULES_INFERENCE_CONCLUSIONS_H
#define FDI_RULES_INFERENCE_CONCLUSIONS_H

#include "rules/system.h"

/* For a rule that is about to be added. A failure leaves the output's plan as it was. */
fdde_status fdi_rules_plan_conclusion(fdde_rules *rules, const fdi_clause *conclusion);

/* For all the rules there are, with one plan for each output. */
fdde_status fdi_rules_plan_all(fdde_rules *rules);

#endif
