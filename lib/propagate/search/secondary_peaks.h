/*
 * Peaks of lines that nearly match an end somewhere else in the box. Where ridges have optima off
 * the edges, such a peak's ridge may pass the end between the lines.
 */
#ifndef FDI_PROPAGATE_SEARCH_SECONDARY_PEAKS_H
#define FDI_PROPAGATE_SEARCH_SECONDARY_PEAKS_H

#include "propagate/search/gap.h"
#include "propagate/search/polish.h"

typedef struct fdi_secondary_peaks {
    fdi_runners_up wanted; /* for lines; its context is this struct, which must stay in place */
    fdi_polish *polish;
    double *margins;
    double widening; /* of the margins, for lines that lie far apart; set it before them */
    fdi_index known; /* hashes alone, of an end and a cell of its box */
    struct fdi_secondary_peak *items;
    double *units;
    size_t count, capacity, unit_capacity;
} fdi_secondary_peaks;

/* Release them whatever this returns. */
fdde_status fdi_secondary_peaks_open(fdi_secondary_peaks *peaks, fdi_polish *polish);
void fdi_secondary_peaks_release(fdi_secondary_peaks *peaks);

/* Follows the bands' widths, and once the ends are polished, what they gained off the edges. */
void fdi_secondary_peaks_set_margins(fdi_secondary_peaks *peaks, bool are_ends_polished);

/* Starts local searches from those that are still near enough. */
fdde_status fdi_secondary_peaks_refine(fdi_secondary_peaks *peaks);

#endif
