/* The built-in functions of one fuzzy argument: the exact range over each cut. */
#ifndef FDI_PROPAGATE_INTERACTIVE_IMAGE_H
#define FDI_PROPAGATE_INTERACTIVE_IMAGE_H

#include "fuzzy/joint/trace.h"
#include "model/operation.h"

/* `op` takes one operand, or is a power with this crisp `exponent`. */
fdde_status fdi_number_image(fdi_op op, const fdde_number *number, double exponent,
                             const fdi_resolution *resolution, fdde_number **out);

#endif
