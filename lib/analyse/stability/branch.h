/* An equilibrium as a function of some inputs: followed, never sought afresh. */
#ifndef FDI_ANALYSE_STABILITY_BRANCH_H
#define FDI_ANALYSE_STABILITY_BRANCH_H

#include "analyse/stability/equilibrium.h"
#include "analyse/stability/predictor.h"

enum {
    FDI_WATCHED_ROOTS = 6
};

/* Its roots are those within the level: the neutral ones are left out. */
typedef struct fdi_branch {
    fdi_steady steady;
    fdi_level level;
    fdi_tracking tracking;
    const fdde_equilibrium *equilibrium;
    fdi_progress *progress;
    bool is_nonnegative; /* it ends where a state would turn negative */
    double *origin;      /* the model's own inputs */
    double *way;         /* from there to the latest inputs */
    double *x;           /* where the latest visit ended */
    double *next, *tangent, *next_tangent, *change;
    fdi_predictor predictor;
} fdi_branch;

typedef enum fdi_end {
    FDI_END_NONE,
    FDI_END_SWITCH,
    FDI_END_FOLD, /* or a pitchfork */
    FDI_END_ZERO, /* of a state that must not be negative */
    FDI_END_POLE  /* the latest message tells where */
} fdi_end;

/* If the branch ends on the way, all but `shortfall` is of its last point. */
typedef struct fdi_visit {
    fdi_end end;
    double shortfall; /* the share of the way that lies beyond the branch's end; else 0 */
    double complex roots[FDI_WATCHED_ROOTS];
    size_t root_count;
    double growth,
        error_bound; /* the growth is exactly 0 if it is within the error bound of that */
    int side; /* just before a fold, where rounding hides it: the sign of the growth; else 0 */
    bool is_blurred; /* rounding stopped the steps short of a cusp, or of a very flat fold */
} fdi_visit;

/* Close it after a failure too. */
fdde_status fdi_branch_open(fdi_branch *branch, const fdde_equilibrium *equilibrium,
                            const fdi_ref *varying, size_t varying_count,
                            const fdde_options *options, fdi_progress *progress);
void fdi_branch_close(fdi_branch *branch);

/* Goes straight from the origin to `inputs`, so that no result depends on an earlier one. */
fdde_status fdi_branch_visit(fdi_branch *branch, const double *inputs, size_t wanted_roots,
                             fdi_visit *visit);

/* The part of that which moves x and the field's inputs, and sets the end and the shortfall. */
fdde_status fdi_branch_follow(fdi_branch *branch, const double *inputs, fdi_visit *visit);

/* In sizes of a state: less than this below 0 is rounding. */
#define FDI_NEGLIGIBLE_SHARE 1e-9

typedef struct fdi_change {
    double value, frequency;
    fdde_crossing crossing;
} fdi_change;

typedef struct fdi_scan_request {
    fdde_status (*visit)(void *context, double value, size_t wanted_roots, fdi_visit *visit);
    void *context;
    const fdi_linear_system *linear; /* only to tell a map from a flow */
    double low, high;
    bool seeks_oscillation; /* rather than instability */
    const fdde_options *options;
    bool *converged; /* if not NULL, a spent budget clears this and is no failure */
} fdi_scan_request;

/* `changes` is rising, and for free(), also after a failure. */
fdde_status fdi_scan_changes(const fdi_scan_request *request, fdi_change **changes, size_t *count);

#endif
