/* The place of an equilibrium among others that differ from it only in conserved quantities. */
#ifndef FDI_ANALYSE_STABILITY_PLACE_H
#define FDI_ANALYSE_STABILITY_PLACE_H

#include "analyse/stability/rest.h"

/* How it goes as the inputs change. */
typedef enum fdi_course {
    FDI_COURSE_ISOLATED, /* on its level, if it has one */
    FDI_COURSE_HELD,     /* the guess chose it by states that are 0, and they stay so */
    FDI_COURSE_FIXED,    /* the guess chose it, and nothing tells how it would move */
    FDI_COURSE_RUN,      /* it is where the solution comes to rest */
    FDI_COURSE_UNKNOWN
} fdi_course;

typedef struct fdi_place {
    double *guess;
    bool is_guessed;      /* else the guess is the initial values */
    bool starts_at_guess; /* which sets the level, in place of initial values and history */
    fdi_course course;
    size_t neutral_count; /* the conserved quantities, linear or not */
    bool *is_held;
} fdi_place;

/* Before the search: gives `rest` a level, if the model has one. `level` starts as {0}. */
fdde_status fdi_place_find_level(fdi_place *place, fdi_rest *rest, fdi_level *level);

/* After the search has traced x: moves it to the equilibrium that is meant, and sets the course. */
fdde_status fdi_place_choose(fdi_place *place, fdi_rest *rest, fdi_level *level, double *x);

#endif
