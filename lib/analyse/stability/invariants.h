/*
 * The quantities that a model conserves and that are linear in its present states:
 *
 *     weights . x(t) + the sum over delays of the integral of weights . F(x(s)) over that delay,
 *
 * where F(y) is the right-hand side with y at that one delay and a fixed point everywhere else.
 * The weights may depend on the field's inputs.
 */
#ifndef FDI_ANALYSE_STABILITY_INVARIANTS_H
#define FDI_ANALYSE_STABILITY_INVARIANTS_H

#include "analyse/field.h"

typedef struct fdi_invariants {
    fdi_field *field;
    size_t order, count;
    bool has_past;     /* some have an integral */
    double *weights;   /* [invariant][state] */
    size_t *equations; /* for each invariant one that follows from the others; then the rest */

    double *first_weights;
    const double *reference, *sizes;
    double *present, *past, *lone_past, *row, *row_errors;
} fdi_invariants;

/*
 * Finds those that hold at the field's inputs, by trying the equations at many points up to
 * `sizes`. The equations must be finite at `reference`. Both arrays must last.
 */
fdde_status fdi_invariants_find(fdi_invariants *self, fdi_field *field, const double *reference,
                                const double *sizes, fdi_arena *arena);

/* Fits the weights to the field's inputs. FDDE_ERROR_UNSUPPORTED: none fit. */
fdde_status fdi_invariants_update(fdi_invariants *self);

/* Refuses a point at which the quantities are not conserved after all. */
fdde_status fdi_invariants_check(fdi_invariants *self, const double *x);

/* Adds `factor` times the integrand of each invariant at y to `sums`, and its error to `errors`. */
fdde_status fdi_invariants_add_integrands(fdi_invariants *self, size_t delay, const double *y,
                                          double factor, double *sums, double *errors);

#endif
