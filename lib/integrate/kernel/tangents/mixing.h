/* The one operation that Gram-Schmidt asks of every part that holds a piece of a perturbation. */
#ifndef FDI_INTEGRATE_KERNEL_TANGENTS_MIXING_H
#define FDI_INTEGRATE_KERNEL_TANGENTS_MIXING_H

#include <stddef.h>

/* The direction `to` becomes `kept` times itself plus `added` times the direction `from`. */
typedef struct fdi_mixing {
    size_t to, from;
    double kept, added;
} fdi_mixing;

static inline void fdi_mix(fdi_mixing mixing, double *to, const double *from, size_t count,
                           size_t stride)
{
    for (size_t at = 0; at < count * stride; at += stride)
        to[at] = mixing.kept * to[at] + mixing.added * from[at];
}

#endif
