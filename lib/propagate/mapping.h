/* Search axes that stand in for a model's fuzzy inputs, when the inputs' cuts form no boxes. */
#ifndef FDI_PROPAGATE_MAPPING_H
#define FDI_PROPAGATE_MAPPING_H

#include <fuzzydde/extend.h>
#include <fuzzydde/solution.h>

typedef struct fdi_mapping {
    size_t dimension;
    const fdde_number **axes;

    /* Gives a value to every input, whether it is in use or not. */
    void (*place)(const void *context, const double *point, double *inputs);
    const void *context;

    /* Inputs from the other mappings. They set the scale of a result that vanishes on this one. */
    const double *scale_points;
    size_t scale_point_count;
} fdi_mapping;

/* fdde_solve over a mapping, or over the inputs themselves if that is NULL. */
fdde_status fdi_solve(const fdde_model *model, const double *times, size_t count,
                      const fdde_options *options, const fdi_mapping *mapping, fdde_solution **out);

/* fdde_extend, whose tolerance applies to at least `least_scale`, as for one mapping of several. */
fdde_status fdi_extend(fdde_multivariate_fn function, void *data, const fdde_number *const *numbers,
                       size_t count, const fdde_options *options, double least_scale,
                       fdde_number **out);

#endif
