/* Measures the integrator's error in each group of a response, by solving a few members twice. */
#ifndef FDI_PROPAGATE_ACCURACY_H
#define FDI_PROPAGATE_ACCURACY_H

#include "propagate/response.h"

typedef struct fdi_accuracy {
    fdi_response *response;
    size_t probes; /* a measurement costs twice as many solves */
    double *points, *rows, *differences;

    /* By group, for the present rtol. */
    double *errors, *scales;
    double *floors; /* what the search should not try to resolve */

    double *least_scales; /* by group; 0 without scale points */
} fdi_accuracy;

/* Its memory belongs to the response's arena. The errors are infinite until they are measured. */
fdde_status fdi_accuracy_open(fdi_accuracy *accuracy, fdi_response *response);

/* Solves at the scale points of the response's mapping. It comes before any measurement. */
fdde_status fdi_accuracy_visit_scale_points(fdi_accuracy *accuracy);

/* At points spread over the problem's widest box. It forgets the earlier errors. */
fdde_status fdi_accuracy_survey(fdi_accuracy *accuracy, const fdi_search_problem *problem);

/*
 * The largest error at points on steep flanks, as a fraction of its scale. It shifts the ridge
 * beside them, whose height it changes by about its square. It does not count among the errors.
 */
fdde_status fdi_accuracy_on_flanks(fdi_accuracy *accuracy, const fdi_search_problem *problem,
                                   const double *points, size_t count, double *error);

/* At points that attain some of the ends, those on the sharpest ridges among them. */
fdde_status fdi_accuracy_confirm(fdi_accuracy *accuracy, const fdi_search_problem *problem,
                                 const fdi_ranges *ranges);

/* True for an output that is zero but for errors, as S + I - 1 is. */
bool fdi_accuracy_is_noise(const fdi_accuracy *accuracy, size_t group);

/* True for the time of a peak that the integrator's error moves far. */
bool fdi_accuracy_is_indefinite(const fdi_accuracy *accuracy, size_t group);

/* What errors are a fraction of: the group's own scale, or the states' if it is only noise. */
double fdi_accuracy_scale(const fdi_accuracy *accuracy, size_t group);

/* The largest error as a fraction of its scale. */
double fdi_accuracy_worst(const fdi_accuracy *accuracy);

#endif
