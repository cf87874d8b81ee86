/*
 * What the stiff steppers share. They solve with the matrices shift - step * Jacobian: one real,
 * and for Radau's method a few complex ones. A bundle holds a vector for each real part and each
 * imaginary part, side by side. Only the frame's active lanes are written to the block, because
 * the others may hold an explicit step.
 */
#ifndef FDI_INTEGRATE_KERNEL_STIFF_STEPPERS_H
#define FDI_INTEGRATE_KERNEL_STIFF_STEPPERS_H

#include "integrate/kernel/stiff/stiff.h"
#include "integrate/kernel/stiff/workspace.h"

void fdi_radau_step(fdi_block *block) FDI_PER_CPU(fdi_radau_step);
void fdi_rosenbrock_step(fdi_block *block) FDI_PER_CPU(fdi_rosenbrock_step);

/* linear.c. `parts` is the size of a bundle. */
void fdi_factorise(fdi_block *block, const double *shifts, size_t parts) FDI_PER_CPU(fdi_factorise);
void fdi_solve_bundles(fdi_block *block, double *bundles, size_t parts)
    FDI_PER_CPU(fdi_solve_bundles);
/* With the real matrix, and `rows` + step * `right-hand sides` as the right side. */
void fdi_solve_rows(fdi_block *block, double *rows, const double *rhs) FDI_PER_CPU(fdi_solve_rows);

/* step.c */
/* Keeps a step's first `rhs` that is not finite, for solving spreads a NaN to all
 * states. */
void fdi_keep_bad_rhs(fdi_block *block, const double *rhs) FDI_PER_CPU(fdi_keep_bad_rhs);
/* Raises the step's error to what the rows show, times the weight. */
void fdi_raise_error(fdi_block *block, const double *rows, double weight)
    FDI_PER_CPU(fdi_raise_error);
/* Raises it to the damped defect, given the frame within the step, and there -step * derivative. */
void fdi_check_defect(fdi_block *block, double *rows) FDI_PER_CPU(fdi_check_defect);

/* The first lane of each vector that holds an active one. */
FDI_INLINE fdi_lanes active_vectors(const fdi_block *block)
{
    return vec_vectors_of(block->frame.active);
}

/* Visits each state of the vector at `at`. */
#define FDI_EACH_STATE(place, block, at)                               \
    for (size_t(place) = (at), place##_stride = (block)->frame.stride, \
        place##_end = (block)->states * place##_stride;                \
         (place) < place##_end; (place) += place##_stride)

FDI_INLINE vec *bundle_at(double *bundles, size_t place, size_t parts)
{
    return (vec *)(bundles + place * parts);
}

/* An infinite derivative, as of a root at 0, is left for the error control to make up for. */
FDI_INLINE vec finite_or_zero(vec value)
{
    return vec_select(vec_is_finite(value), value, vec_all(0));
}

FDI_INLINE vec error_weight(const fdi_block *block, vec change, size_t place)
{
    if (place >= block->judged_states * block->frame.stride)
        return vec_all(0);
    return 1 / allowed_error(block, VEC(block->state, place) + change, place);
}

/* A step's polynomial has the powers from the first on. Gives its value and its slope by theta. */
FDI_INLINE vec polynomial_at(const vec *powers, size_t degree, double theta, vec *slope)
{
    vec value = *slope = powers[degree - 1];
    FDI_UNROLL
    for (size_t k = degree - 1; k-- > 0;) {
        value = vec_fma(value, vec_all(theta), powers[k]);
        *slope = vec_fma(*slope, vec_all(theta), value);
    }
    return value * theta;
}

FDI_INLINE void store_end(fdi_block *block, vec_mask mask, size_t place, size_t at, vec change,
                          const vec *powers, size_t degree)
{
    vec slope;
    polynomial_at(powers, degree, 1, &slope);
    store_where(mask, block->new_state + place, VEC(block->state, place) + change);
    store_where(mask, block->new_rhs + place, slope * VEC(block->rate, at));
}

FDI_INLINE double *dense_at(const fdi_block *block, size_t place, size_t at, size_t index)
{
    return row_of(block, block->dense + (place - at) * block->degree + at, index);
}

FDI_INLINE void store_dense(fdi_block *block, vec_mask mask, size_t place, size_t at,
                            const vec *powers, size_t degree)
{
    FDI_UNROLL
    for (size_t k = 0; k < degree; k++)
        store_where(mask, dense_at(block, place, at, k), powers[k]);
    for (size_t k = degree; k < block->degree; k++)
        store_where(mask, dense_at(block, place, at, k), vec_all(0));
}

#endif
