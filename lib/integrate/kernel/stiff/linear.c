/*
 * Sparse Gaussian elimination in every lane at once, where LAPACK would take them one by one.
 *
 * No rows are exchanged. The size of an entry depends on the states' units, and a pivot chosen by
 * it would spread the rounding of a large state into a tiny one. A poor pivot shows in the step's
 * defect, and the shorter step that follows has a stronger diagonal.
 */
#include "integrate/kernel/stiff/steppers.h"

enum {
    MOST_PARTS = FDI_MAX_DEGREE
};

FDI_INLINE void copy(vec *to, const vec *from, size_t parts)
{
    FDI_UNROLL
    for (size_t k = 0; k < parts; k++)
        to[k] = from[k];
}

FDI_INLINE void subtract_product(vec *sum, const vec *a, const vec *b, size_t parts)
{
    sum[0] = vec_fma(-a[0], b[0], sum[0]);
    FDI_UNROLL
    for (size_t re = 1, im = 2; im < parts; re += 2, im += 2) {
        vec real = vec_fma(a[im], b[im], vec_fma(-a[re], b[re], sum[re]));
        sum[im] = vec_fma(-a[im], b[re], vec_fma(-a[re], b[im], sum[im]));
        sum[re] = real;
    }
}

FDI_INLINE void multiply(vec *product, const vec *a, const vec *b, size_t parts)
{
    product[0] = a[0] * b[0];
    FDI_UNROLL
    for (size_t re = 1, im = 2; im < parts; re += 2, im += 2) {
        vec real = vec_fma(-a[im], b[im], a[re] * b[re]);
        product[im] = vec_fma(a[im], b[re], a[re] * b[im]);
        product[re] = real;
    }
}

FDI_INLINE void invert(vec *a, size_t parts)
{
    a[0] = 1 / a[0];
    FDI_UNROLL
    for (size_t re = 1, im = 2; im < parts; re += 2, im += 2) {
        vec scale = 1 / vec_fma(a[re], a[re], a[im] * a[im]);
        a[re] *= scale;
        a[im] *= -scale;
    }
}

/* The vector at `at` of a matrix or a column, whose items are `distance` vectors apart. */
typedef struct strided {
    vec *first;
    size_t distance;
} strided;

FDI_INLINE strided strided_at(const fdi_block *block, double *bundles, size_t at, size_t parts)
{
    return (strided){bundle_at(bundles, at, parts), block->frame.stride / FDI_WIDTH * parts};
}

FDI_INLINE vec *item(strided items, size_t index)
{
    return items.first + index * items.distance;
}

FDI_INLINE void fill_row(const fdi_block *block, fdi_sparse_row row, const double *shifts,
                         size_t at, size_t parts)
{
    const fdi_stiff *workspace = block->stiff;
    strided matrix = strided_at(block, workspace->factors, at, parts);
    vec step = VEC(block->step, at);
    for (size_t entry = row.first; entry < row.end; entry++) {
        vec value = finite_or_zero(-step * VEC(row_of(block, workspace->jacobian, entry), at));
        FDI_UNROLL
        for (size_t k = 0; k < parts; k++)
            item(matrix, entry)[k] = k == 0 || k % 2 ? value : vec_all(0);
    }
    FDI_UNROLL
    for (size_t k = 0; k < parts; k++)
        item(matrix, row.diagonal)[k] += shifts[k];
}

/* Leaves the multipliers to the left of the diagonal, and the pivot's inverse on it. */
FDI_INLINE void reduce_row(const fdi_block *block, fdi_sparse_row row, size_t at, size_t parts)
{
    const fdi_stiff *workspace = block->stiff;
    const fdi_sparsity *sparsity = &workspace->sparsity;
    strided matrix = strided_at(block, workspace->factors, at, parts);
    for (size_t entry = row.first; entry < row.diagonal; entry++) {
        fdi_sparse_row above = sparsity->rows[sparsity->ranks[sparsity->columns[entry]]];
        vec factor[MOST_PARTS];
        multiply(factor, item(matrix, entry), item(matrix, above.diagonal), parts);
        copy(item(matrix, entry), factor, parts);
        for (size_t source = above.diagonal + 1; source < above.end; source++)
            subtract_product(item(matrix, workspace->entry_of[sparsity->columns[source]]), factor,
                             item(matrix, source), parts);
    }
    invert(item(matrix, row.diagonal), parts);
}

/* Here and below a row is taken in all vectors, so that none waits for its own last row. */
FDI_INLINE void factorise(size_t parts, fdi_block *block, const double *shifts)
{
    const fdi_stiff *workspace = block->stiff;
    fdi_lanes vectors = active_vectors(block);
    for (size_t rank = 0; rank < block->problem->own_states; rank++) {
        fdi_sparse_row row = workspace->sparsity.rows[rank];
        for (uint32_t entry = row.first; entry < row.end; entry++)
            workspace->entry_of[workspace->sparsity.columns[entry]] = entry;
        FDI_EACH_LANE (at, vectors) {
            fill_row(block, row, shifts, at, parts);
            reduce_row(block, row, at, parts);
        }
    }
}

FDI_INLINE void substitute_forward(size_t parts, fdi_block *block, double *bundles,
                                   const double *rhs)
{
    const fdi_stiff *workspace = block->stiff;
    const fdi_sparse_row *rows = workspace->sparsity.rows, *end = rows + block->problem->own_states;
    const uint32_t *columns = workspace->sparsity.columns;
    fdi_lanes vectors = active_vectors(block);
    for (const fdi_sparse_row *row = rows; row < end; row++) {
        FDI_EACH_LANE (at, parts == 1 || row->first < row->diagonal ? vectors : 0) {
            strided matrix =
                strided_at(block, workspace->factors, at, parts == 1 ? workspace->parts : parts);
            strided x = strided_at(block, bundles, at, parts);
            vec sum[MOST_PARTS];
            copy(sum, item(x, row->state), parts);
            if (parts == 1)
                sum[0] = vec_fma(VEC(block->step, at),
                                 VEC(rhs, row->state * block->frame.stride + at), sum[0]);
            for (size_t entry = row->first; entry < row->diagonal; entry++)
                subtract_product(sum, item(matrix, entry), item(x, columns[entry]), parts);
            copy(item(x, row->state), sum, parts);
        }
    }
}

FDI_INLINE void substitute_back(size_t parts, fdi_block *block, double *bundles)
{
    const fdi_stiff *workspace = block->stiff;
    const fdi_sparse_row *rows = workspace->sparsity.rows;
    const uint32_t *columns = workspace->sparsity.columns;
    fdi_lanes vectors = active_vectors(block);
    for (size_t rank = block->problem->own_states; rank-- > 0;) {
        const fdi_sparse_row *row = &rows[rank];
        FDI_EACH_LANE (at, vectors) {
            strided matrix =
                strided_at(block, workspace->factors, at, parts == 1 ? workspace->parts : parts);
            strided x = strided_at(block, bundles, at, parts);
            vec sum[MOST_PARTS];
            copy(sum, item(x, row->state), parts);
            for (size_t entry = row->end - 1; entry > row->diagonal; entry--)
                subtract_product(sum, item(matrix, entry), item(x, columns[entry]), parts);
            multiply(item(x, row->state), sum, item(matrix, row->diagonal), parts);
        }
    }
}

FDI_INLINE void drive_tangents(size_t parts, fdi_block *block, double *bundles)
{
    const fdi_stiff *workspace = block->stiff;
    double *entries = row_of(block, workspace->jacobian, workspace->sparsity.entry_count);
    FDI_EACH_LANE (at, active_vectors(block)) {
        strided x = strided_at(block, bundles, at, parts);
        for (size_t i = 0; i < workspace->coupling_count; i++) {
            vec entry = finite_or_zero(VEC(block->step, at) * VEC(row_of(block, entries, i), at));
            vec *tangent = item(x, workspace->couplings[i].tangent);
            FDI_UNROLL
            for (size_t k = 0; k < parts; k++)
                tangent[k] = vec_fma(entry, item(x, workspace->couplings[i].state)[k], tangent[k]);
        }
    }
}

/* With tangents the matrix is block triangular, and each block on its diagonal is the same. */
FDI_INLINE void solve(size_t parts, fdi_block *block, double *bundles, const double *rhs)
{
    size_t length = block->problem->own_states * block->frame.stride;
    for (size_t first = 0; first < block->states * block->frame.stride; first += length) {
        if (first == length)
            drive_tangents(parts, block, bundles);
        substitute_forward(parts, block, bundles + first * parts, parts == 1 ? rhs + first : NULL);
        substitute_back(parts, block, bundles + first * parts);
    }
}

void fdi_factorise(fdi_block *block, const double *shifts, size_t parts)
{
    switch (parts) {
    case 1: factorise(1, block, shifts); break;
    case 5: factorise(5, block, shifts); break;
    default: factorise(7, block, shifts); break;
    }
}

void fdi_solve_bundles(fdi_block *block, double *bundles, size_t parts)
{
    if (parts == 5)
        solve(5, block, bundles, NULL);
    else
        solve(7, block, bundles, NULL);
}

void fdi_solve_rows(fdi_block *block, double *rows, const double *rhs)
{
    solve(1, block, rows, rhs);
}
