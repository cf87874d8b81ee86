/* The work on a block's rows, which is compiled for each CPU level. */
#ifndef FDI_INTEGRATE_LOCKSTEP_KERNEL_H
#define FDI_INTEGRATE_LOCKSTEP_KERNEL_H

#include "integrate/lockstep.h"
#include "model/compile/evaluate.h"

/* Puts these lanes, whose inputs are set, at their initial values. */
void fdi_lockstep_start(fdi_lockstep *block, fdi_lanes lanes) FDI_PER_CPU(fdi_lockstep_start);

/* Fails the lanes in which one of the first `count` states of the frame is not finite. */
void fdi_lockstep_check(fdi_lockstep *block, size_t count, fdi_cause cause)
    FDI_PER_CPU(fdi_lockstep_check);

/* Writes the frame's states, and the named outputs, for the next output time. */
void fdi_lockstep_write(fdi_lockstep *block) FDI_PER_CPU(fdi_lockstep_write);

FDI_INLINE double *frame_row(const fdi_frame *frame, double *rows, size_t index)
{
    return rows + index * frame->stride;
}

FDI_INLINE void fill_row(const fdi_frame *frame, double *row, double value)
{
    FDI_EACH_VECTOR (at, frame->width)
        VEC(row, at) = vec_all(value);
}

FDI_INLINE void copy_rows(const fdi_frame *frame, double *to, const double *from, size_t count)
{
    for (size_t i = 0, stride = frame->stride; i < count; i++, to += stride, from += stride)
        FDI_EACH_VECTOR (at, frame->width)
            VEC(to, at) = VEC(from, at);
}

/* The active lanes in which one of these rows is not finite. */
FDI_INLINE fdi_lanes lanes_not_finite(const fdi_frame *frame, const double *rows, size_t count)
{
    fdi_lanes finite = frame->active;
    for (size_t i = 0; i < count; i++, rows += frame->stride) {
        fdi_lanes here = 0;
        FDI_EACH_VECTOR (at, frame->width)
            here |= vec_lanes(vec_is_finite(VEC(rows, at)), at);
        finite &= here;
    }
    return frame->active & ~finite;
}

/* Fails the lanes in which a row is not finite. */
FDI_INLINE void require_finite(fdi_lockstep *block, const double *row, fdi_cause cause,
                               const char *subject)
{
    fdi_lanes lanes = lanes_not_finite(&block->frame, row, 1);
    if (lanes)
        fdi_lockstep_fail(block, lanes, cause, subject, row);
}

#endif
