/* Where the triangular factors of a sparse matrix have entries, worked out once for all steps. */
#ifndef FDI_INTEGRATE_SPARSITY_H
#define FDI_INTEGRATE_SPARSITY_H

#include "base/memory.h"

#include <stdint.h>

/* The entries of one state's row are numbered from `first` to before `end`. */
typedef struct fdi_sparse_row {
    uint32_t state, first, diagonal, end;
} fdi_sparse_row;

/* Rows, and the entries within each, are in the order of elimination. */
typedef struct fdi_sparsity {
    fdi_sparse_row *rows;
    uint32_t *columns; /* by entry: a state */
    uint32_t *ranks;   /* by state: the place of its row */
    size_t entry_count;
    size_t product_count; /* of one factorisation */
} fdi_sparsity;

/* `is_entry` is the matrix by rows, and gains the entries that elimination fills in. */
fdde_status fdi_sparsity_analyse(bool *is_entry, size_t size, fdi_arena *arena,
                                 fdi_sparsity *sparsity);

#endif
