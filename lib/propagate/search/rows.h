/* A search's loops over whole rows, which are compiled for each CPU level. */
#ifndef FDI_PROPAGATE_SEARCH_ROWS_H
#define FDI_PROPAGATE_SEARCH_ROWS_H

#include "propagate/search/search.h"

/* A kink in the middle of a gap makes a cubic this much worse than its neighbours suggest. */
#define FDI_KINK_FACTOR 16.0

/* A gain below this share of the error allowed is not worth an evaluation. */
#define FDI_NEGLIGIBLE (1.0 / 32)

/* Of the error allowed: a gap that cannot hide this much needs no closer look. */
#define FDI_SCREENED_OUT (1.0 / 3)

enum {
    FDI_CUBIC_NODES = 6 /* four for a cubic, and two for its error */
};

/* A gap between two samples on a line, with u from 0 to 1 across it. */
typedef struct fdi_screening {
    const double *rows[FDI_CUBIC_NODES]; /* at its two ends, then around it, the nearer two first */
    const double *allowed, *by_allowed, *lows, *highs;
    const double *margins; /* NULL, or by output: coming this near to an end counts as passing it */
    double u2, by_u[4], by_end[4], by_second[3], by_third[2]; /* reciprocals of distances */
    double error_weight;
    double to_chord[2]; /* turn the first two second differences into changes of slope */
    double kink_at_end; /* how many errors an output may rise above the gap's ends in any case */
} fdi_screening;

/* Misfits are the largest error of a cubic, in units of the error allowed. */
typedef struct fdi_screened {
    size_t suspect_count;
    double misfit;
    double steep_misfit; /* counting no more than the change across the gap */
} fdi_screened;

/* In the first two, `ends` and `points` are a level's lows and then its highs, `length` of each. */
typedef struct fdi_row_kernels {
    /* Widens a level to hold the row of a point. True if it had to. */
    bool (*widen)(double *ends, uint32_t *points, size_t length, const double *row,
                  size_t row_length, uint32_t point, bool *is_finite);

    /* Widens a level to hold the one that follows it. */
    void (*nest)(double *ends, uint32_t *points, size_t length);

    /* Lists the ends that may be passed within the gap, each as twice its output plus its side. */
    fdi_screened (*screen)(const fdi_screening *screening, size_t length, uint32_t *suspects);
} fdi_row_kernels;

#endif
