/*
 * Gaussian elimination on a matrix in every lane at once, where LAPACK would take them one by one.
 * Each lane pivots on its own, by swapping rows under a mask. Zeros are skipped, so a banded
 * matrix costs far less than a full one.
 */
#include "integrate/kernel/kernel.h"

FDI_INLINE void swap_lanes(double *a, double *b, size_t count, size_t stride, vec_mask mask)
{
    for (size_t place = 0; place < count * stride; place += stride) {
        vec first = VEC(a, place), second = VEC(b, place);
        VEC(a, place) = vec_select(mask, second, first);
        VEC(b, place) = vec_select(mask, first, second);
    }
}

/* The last of `count` entries, `distance` apart, that is not 0 in some lane; 0 if there is none. */
static size_t last_nonzero(const double *entries, size_t count, size_t distance)
{
    size_t last = count - 1;
    while (last > 0 && !vec_lanes(VEC(entries, last * distance) != 0, 0))
        last--;
    return last;
}

static void eliminate_column(fdi_block *block, size_t k, size_t at)
{
    const fdi_stiff_workspace *workspace = block->stiff_workspace;
    size_t size = block->problem->own_states, stride = block->frame.stride, left = size - k;
    double *pivot = row_of(block, workspace->matrix, k * size + k) + at;
    size_t below = last_nonzero(pivot, left, size * stride);
    for (size_t i = 1; i <= below; i++) {
        double *row = pivot + i * size * stride;
        vec_mask is_larger = vec_abs(VEC(row, 0)) > vec_abs(VEC(pivot, 0));
        fdi_lanes swapped = vec_lanes(is_larger, at);
        workspace->swaps[k * size + i] |= swapped;
        if (swapped)
            swap_lanes(pivot, row, left, stride, is_larger);
    }
    size_t beside = last_nonzero(pivot, left, stride);
    workspace->reach[k] = fdi_size_max(workspace->reach[k], fdi_size_max(below, beside));
    vec inverse = VEC(pivot, 0) = 1 / VEC(pivot, 0);
    for (size_t i = 1; i <= below; i++) {
        double *row = pivot + i * size * stride;
        vec factor = VEC(row, 0) *= -inverse;
        if (!vec_lanes(factor != 0, 0))
            continue;
        for (size_t place = stride; place <= beside * stride; place += stride)
            VEC(row, place) = vec_fma(factor, VEC(pivot, place), VEC(row, place));
    }
}

void fdi_factorise(fdi_block *block)
{
    const fdi_stiff_workspace *workspace = block->stiff_workspace;
    size_t size = block->problem->own_states;
    memset(workspace->swaps, 0, size * size * sizeof *workspace->swaps);
    memset(workspace->reach, 0, size * sizeof *workspace->reach);
    FDI_EACH_VECTOR (at, block->frame.width)
        for (size_t k = 0; k < size && vec_any_of(block->frame.active, at); k++)
            eliminate_column(block, k, at);
}

static void solve_vector(const fdi_block *block, size_t first, size_t at)
{
    const fdi_stiff_workspace *workspace = block->stiff_workspace;
    size_t size = block->problem->own_states, stride = block->frame.stride;
    const double *matrix = workspace->matrix + at;
    double *x = row_of(block, workspace->solution, first) + at;
    for (size_t k = 0; k < size; k++) {
        size_t last = k + workspace->reach[k];
        const fdi_lanes *swaps = workspace->swaps + k * size - k;
        for (size_t i = k + 1; i <= last; i++)
            if (vec_any_of(swaps[i], at))
                swap_lanes(x + k * stride, x + i * stride, 1, stride, vec_mask_of(swaps[i], at));
        vec known = VEC(x, k * stride);
        for (size_t i = k + 1; i <= last; i++)
            VEC(x, i * stride) =
                vec_fma(VEC(matrix, (i * size + k) * stride), known, VEC(x, i * stride));
    }
    for (size_t k = size; k-- > 0;) {
        vec sum = VEC(x, k * stride);
        for (size_t j = k + 1; j <= k + workspace->reach[k]; j++)
            sum = vec_fma(-VEC(matrix, (k * size + j) * stride), VEC(x, j * stride), sum);
        VEC(x, k * stride) = sum * VEC(matrix, (k * size + k) * stride);
    }
}

/* With tangents the matrix is block triangular, and each block on its diagonal is the same. */
static void solve_for_tangents(const fdi_block *block, size_t at)
{
    const fdi_stiff_workspace *workspace = block->stiff_workspace;
    size_t own = block->problem->own_states;
    double *entries = row_of(block, workspace->linearised.outputs, 2 * block->states + own * own);
    for (size_t i = 0; i < workspace->coupling_count; i++) {
        fdi_coupling coupling = workspace->couplings[i];
        vec entry = VEC(row_of(block, entries, i), at);
        vec *sum = &VEC(row_of(block, workspace->solution, coupling.tangent), at);
        *sum = vec_fma(vec_select(vec_is_finite(entry), entry, vec_all(0)),
                       VEC(row_of(block, workspace->solution, coupling.state), at), *sum);
    }
    for (size_t first = own; first < block->states; first += own)
        solve_vector(block, first, at);
}

void fdi_back_substitute(fdi_block *block)
{
    FDI_EACH_VECTOR (at, block->frame.width) {
        if (!vec_any_of(block->frame.active, at))
            continue;
        solve_vector(block, 0, at);
        if (block->problem->tangents)
            solve_for_tangents(block, at);
    }
}
