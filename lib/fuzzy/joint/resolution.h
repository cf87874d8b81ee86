/* How closely straight pieces must follow a result. */
#ifndef FDI_FUZZY_JOINT_RESOLUTION_H
#define FDI_FUZZY_JOINT_RESOLUTION_H

#include <stddef.h>

typedef struct fdi_resolution {
    double tolerance; /* as a fraction of the width that interval arithmetic would give */
    double *pins;     /* NULL, or levels that stay knots, rising from 0 to 1 */
    size_t pin_count;
} fdi_resolution;

#endif
