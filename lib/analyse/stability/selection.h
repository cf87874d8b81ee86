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

#endif
