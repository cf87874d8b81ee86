/* Interactive arithmetic for callers that choose their own accuracy. */
#ifndef FDI_FUZZY_JOINT_ARITHMETIC_H
#define FDI_FUZZY_JOINT_ARITHMETIC_H

#include "fuzzy/joint/trace.h"

typedef enum fdi_arithmetic {
    FDI_SUM,
    FDI_DIFFERENCE,
    FDI_PRODUCT,
    FDI_QUOTIENT
} fdi_arithmetic;

/* A NULL `resolution` gives the accuracy of the public functions. */
fdde_status fdi_joint_apply(const fdde_joint *joint, fdi_binary_fn operation, const fdde_number *a,
                            const fdde_number *b, const fdi_resolution *resolution,
                            fdde_number **out);

fdde_status fdi_joint_calculate(const fdde_joint *joint, fdi_arithmetic arithmetic,
                                const fdde_number *a, const fdde_number *b,
                                const fdi_resolution *resolution, fdde_number **out);

#endif
