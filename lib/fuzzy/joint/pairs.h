/* The pairs that a joint distribution allows at one level, and an operation's values on them. */
#ifndef FDI_FUZZY_JOINT_PAIRS_H
#define FDI_FUZZY_JOINT_PAIRS_H

#include "fuzzy/joint/joint.h"
#include "fuzzy/number.h"

enum {
    FDI_MAX_PAIRS = 8
};

/* The cuts of two numbers at one level. */
typedef struct fdi_box {
    double cuts[2][FDI_SIDES];
    double offsets[2][FDI_SIDES]; /* from the middles of the cores; may have more digits */
} fdi_box;

/* It must be finite over the supports, and monotone in each argument while the other is held. */
typedef double (*fdi_binary_fn)(double x, double y);

typedef struct fdi_pairing {
    fdde_joint joint;
    const fdde_number *numbers[2];
    double centres[2];
    fdi_binary_fn operation; /* NULL where only the pairs matter */
} fdi_pairing;

fdi_pairing fdi_pairing_of(const fdde_joint *joint, const fdde_number *a, const fdde_number *b,
                           fdi_binary_fn operation);

/* `scales` may be NULL. It receives the scale of the rounding error in each cut. */
fdi_box fdi_pairing_box(const fdi_pairing *pairing, double level, double scales[2]);

/* The operation's range over the whole box, as in interval arithmetic. */
void fdi_box_range(const fdi_box *box, fdi_binary_fn operation, double range[FDI_SIDES]);

/*
 * Under J_gamma, the interval of the other number's `cut` that goes with an end of number `own`,
 * given by its offset.
 */
void fdi_pairing_partners(const fdi_pairing *pairing, int own, double offset,
                          const double cut[FDI_SIDES], double partners[FDI_SIDES]);

/* The next two are not for t-norms other than the minimum. */

/*
 * The pairs among which the operation takes its extremes at one level. Returns their number, which
 * is even and depends only on the joint.
 */
size_t fdi_pairing_pairs(const fdi_pairing *pairing, const fdi_box *box,
                         double pairs[FDI_MAX_PAIRS][2]);

/*
 * Widens `range` by the pairs of a level at which the membership functions are flat, from the ends
 * of `outer` to those of `inner`. Each of these points counts as an end. A NULL `inner` makes
 * `outer` the cores.
 */
void fdi_pairing_include_flats(const fdi_pairing *pairing, const fdi_box *outer,
                               const fdi_box *inner, double range[FDI_SIDES]);

/*
 * Under the product or Lukasiewicz's t-norm, the result's cut. It may fall short by `slack`. The
 * search takes the operation to turn at most once in each of `parts` equal shares of the knots.
 */
void fdi_pairing_tnorm_cut(const fdi_pairing *pairing, double level, double slack, size_t parts,
                           double cut[FDI_SIDES]);

/* For marginals that fit, and an operation that stays within FDI_MAX_MAGNITUDE. */
fdde_status fdi_sweep_pairing(const fdi_pairing *pairing, fdde_number **out);

#endif
