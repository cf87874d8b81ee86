/* Which equilibrium is meant, among those that differ only in conserved quantities. */
#ifndef FDI_ANALYSE_STABILITY_SELECTION_H
#define FDI_ANALYSE_STABILITY_SELECTION_H

#include "analyse/stability/steady_state.h"

/* How it goes as the inputs change. */
typedef enum fdi_tracking {
    FDI_TRACKING_ISOLATED, /* on its level, if it has one */
    FDI_TRACKING_HELD,     /* the guess chose it by states that are 0, and they stay so */
    FDI_TRACKING_FIXED,    /* the guess chose it, and nothing tells how it would move */
    FDI_TRACKING_RUN,      /* it is where the solution converges */
    FDI_TRACKING_UNKNOWN
} fdi_tracking;

typedef struct fdi_selection {
    double *guess;
    bool is_guessed;      /* else the guess is the initial values */
    bool starts_at_guess; /* which sets the level, in place of initial values and history */
    fdi_tracking tracking;
    size_t neutral_count; /* the conserved quantities, linear or not */
    bool *is_held;
} fdi_selection;

/* Before the search: gives `steady` a level, if the model has one. `level` starts as {0}. */
fdde_status fdi_selection_find_level(fdi_selection *selection, fdi_steady *steady,
                                     fdi_level *level);

/* After the search has traced x: moves it to the one that is meant, and sets the tracking. */
fdde_status fdi_selection_choose(fdi_selection *selection, fdi_steady *steady, fdi_level *level,
                                 double *x);

/*
 * The dimension of the equilibria around a converged x: 0 if it is isolated, however degenerate.
 * `is_held` gets a flag for each of as many states that tell them apart, by preference such as are
 * 0 in `guess`.
 */
fdde_status fdi_continuum_measure(fdi_steady *steady, const double *x, const double *guess,
                                  size_t *dimension, bool *is_held);

/*
 * Sets x to where the solution converges, or gives FDDE_ERROR_UNSUPPORTED. `like` is any
 * equilibrium of the continuum, which has `neutral_count` dimensions in all.
 */
fdde_status fdi_continuum_run(fdi_steady *steady, fdi_start *start, const double *like,
                              size_t neutral_count, double *x);

#endif
