/* Sums of coefficient * k^power * ratio^k, where k counts the steps from the start. */
#ifndef FDI_ANALYSE_LINEAR_FORCING_H
#define FDI_ANALYSE_LINEAR_FORCING_H

#include "analyse/linear/double_double.h"
#include "base/memory.h"
#include "model/operation.h"

enum {
    FDI_MAX_FORCING_DEGREE = 30,
    FDI_MAX_FORCING_TERMS = 128
};

typedef struct fdi_mode {
    fdi_dd_complex coefficient, ratio;
    unsigned power;
} fdi_mode;

/* Complex modes come in conjugate pairs, so the sum is real. {0} is zero. It never changes. */
typedef struct fdi_forcing {
    const fdi_mode *modes;
    size_t count;
} fdi_forcing;

/* After a failure every result is zero and `status` tells why, so a run needs one check. */
typedef struct fdi_forcing_store {
    fdi_arena arena;
    size_t mode_count;
    bool is_rounded; /* some number is known only as a double */
    fdde_status status;
} fdi_forcing_store;

fdi_forcing fdi_forcing_of(fdi_forcing_store *store, const fdi_mode *modes, size_t count);
fdi_forcing fdi_forcing_geometric(fdi_forcing_store *store, fdi_dd coefficient, fdi_dd ratio);
fdi_forcing fdi_forcing_line(fdi_forcing_store *store, fdi_dd slope, fdi_dd offset);
fdi_forcing fdi_forcing_constant(fdi_forcing_store *store, fdi_dd value);

/* a + weight * b */
fdi_forcing fdi_forcing_add(fdi_forcing_store *store, fdi_forcing a, fdi_dd weight, fdi_forcing b);
fdi_forcing fdi_forcing_multiply(fdi_forcing_store *store, fdi_forcing a, fdi_forcing b);

bool fdi_forcing_is_line(fdi_forcing forcing, fdi_dd *slope, fdi_dd *offset);
bool fdi_forcing_is_constant(fdi_forcing forcing, fdi_dd *value);
bool fdi_forcing_is_finite(fdi_forcing forcing);

/* Whether two ratios differ by no more than their rounding. */
bool fdi_ratios_agree(const fdi_forcing_store *store, fdi_dd_complex a, fdi_dd_complex b);

/* False if the result is of another kind, as 1 / n and log(n) are. An unused `b` is zero. */
bool fdi_forcing_apply(fdi_forcing_store *store, fdi_op op, fdi_forcing a, fdi_forcing b,
                       fdi_forcing *result);

#endif
