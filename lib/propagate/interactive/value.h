/* The values of an interactive scheme, crisp or fuzzy, and a model's operations on them. */
#ifndef FDI_PROPAGATE_INTERACTIVE_VALUE_H
#define FDI_PROPAGATE_INTERACTIVE_VALUE_H

#include "fuzzy/joint/joint.h"
#include "fuzzy/joint/trace.h"
#include "fuzzy/side.h"
#include "model/operation.h"

/* {0} is a crisp 0. A value owns its number. */
typedef struct fdi_value {
    double real;
    fdde_number *number; /* NULL: it is `real` */
} fdi_value;

typedef struct fdi_calculator {
    const fdde_joint *joint;
    fdi_resolution resolution;
} fdi_calculator;

void fdi_value_release(fdi_value *value);
void fdi_value_cut(const fdi_value *value, double level, double cut[FDI_SIDES]);

/* Whether a value is other than 0. It fails if only some of the support is. */
fdde_status fdi_value_truth(const fdi_value *value, bool *is_true);

/* These replace what `out` held, which may be an operand. After a failure it is unchanged. */

fdde_status fdi_value_copy(const fdi_value *value, fdi_value *out);
fdde_status fdi_value_of_number(const fdi_calculator *calculator, const fdde_number *number,
                                fdi_value *out);

/* Any arithmetic operation but IF. `b` is NULL if it takes one operand. */
fdde_status fdi_value_apply(const fdi_calculator *calculator, fdi_op op, const fdi_value *a,
                            const fdi_value *b, fdi_value *out);

/* `op` takes one operand, or is a power with this crisp `exponent`. */
fdde_status fdi_number_image(fdi_op op, const fdde_number *number, double exponent,
                             const fdi_resolution *resolution, fdde_number **out);

#endif
