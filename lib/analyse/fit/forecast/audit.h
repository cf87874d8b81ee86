/*
 * The look for higher maxima than the tracks have found. All outputs are evaluated at points that
 * are spread over the region, and an end is climbed anew from any that does surprisingly well.
 */
#ifndef FDI_ANALYSE_FIT_FORECAST_AUDIT_H
#define FDI_ANALYSE_FIT_FORECAST_AUDIT_H

#include "analyse/fit/forecast/search.h"

typedef struct fdi_region_audit {
    fdi_region_search *search;
    double *points, *whitened, *rows;
    size_t count, first_fresh; /* the points before that are from earlier stages */

    fdi_climb *climbs;
    double *starts;   /* [end][axis], for the climbs in hand */
    double *tried;    /* [end][try][start or landing][axis] */
    double *ceilings; /* by end: the highest value that it has been climbed from */
    size_t *examined; /* by end: the points before this hold no surprise */
    unsigned char *try_counts;
    double *work;
} fdi_region_audit;

/* Its memory is the space's. */
fdde_status fdi_region_audit_open(fdi_region_audit *audit, fdi_region_search *search);

/* Comes after the tracks have been followed into a stage. */
fdde_status fdi_region_audit_run(fdi_region_audit *audit);

/*
 * The steepest slope of any output between neighbouring points, in half-widths of its band for each
 * radius of the region. It is 1 for a plane, and about 3 times the number of waves.
 */
double fdi_region_audit_roughness(const fdi_region_audit *audit);

#endif
