/* A fuzzy number as a table of cuts with straight sides between them. */
#ifndef FDI_FUZZY_CUTS_H
#define FDI_FUZZY_CUTS_H

#include "base/status.h"

#include <fuzzydde/number.h>

/* Cut i is [lows[i * stride], highs[i * stride]], at levels[i]. */
typedef struct fdi_cuts {
    const double *levels, *lows, *highs;
    size_t count, stride;
} fdi_cuts;

/* Finite and nested, with levels that run from 0 to 1 and never fall. */
fdde_status fdi_cuts_check(const fdi_cuts *cuts);

/* fdde_number_from_cuts, for any stride. */
fdde_status fdi_number_from_table(const fdi_cuts *table, fdde_number **out);

fdde_status fdi_check_defuzzifier(fdde_defuzzifier method);

/* For cuts and a method that would pass the checks above. It allocates nothing. */
double fdi_cuts_defuzzify(const fdi_cuts *cuts, fdde_defuzzifier method);

#endif
