/* The values of an interactive scheme, crisp or fuzzy, and a model's operations on them. */
#ifndef FDI_PROPAGATE_INTERACTIVE_VALUE_H
#define FDI_PROPAGATE_INTERACTIVE_VALUE_H

#include "fuzzy/joint/joint.h"
#include "fuzzy/joint/resolution.h"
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

/* Pins the given levels, and the levels k / `even_steps`. Close it after a failure too. */
fdde_status fdi_calculator_pin(fdi_calculator *calculator, const double *levels, size_t count,
                               size_t even_steps);
void fdi_calculator_close(fdi_calculator *calculator);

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

#endif
