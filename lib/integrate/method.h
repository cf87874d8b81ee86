/* What the driver needs to know of each method. */
#ifndef FDI_INTEGRATE_METHOD_H
#define FDI_INTEGRATE_METHOD_H

#include "numeric/tableaus.h"

#include <fuzzydde/options.h>
#include <stdbool.h>

typedef struct fdi_method {
    fdde_method id;
    const char *name;
    int order;
    int error_power; /* the error estimate shrinks as this power of the step; 0: a fixed step */
    size_t stages;   /* the rows of right-hand sides that it needs for each state */
    size_t degree;   /* of its dense output */
} fdi_method;

/* The method that members start with. Fails if the options contradict each other. */
fdde_status fdi_method_choose(const fdde_options *options, const fdi_method **method);

/* The method for members that are stiff. NULL if an explicit one was asked for by name. */
const fdi_method *fdi_method_for_stiffness(const fdde_options *options);

static inline bool fdi_method_is_stiff(const fdi_method *method)
{
    return method->id == FDDE_METHOD_RODAS4 || method->id == FDDE_METHOD_RADAU;
}

static inline bool fdi_method_is_fixed(const fdi_method *method)
{
    return method->error_power == 0;
}

#endif
