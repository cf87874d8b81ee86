/* What the optima found off the vertices and edges teach the searches that follow. */
#ifndef FDI_PROPAGATE_SEARCH_OPTIMA_H
#define FDI_PROPAGATE_SEARCH_OPTIMA_H

#include "propagate/search/local_search.h"

typedef struct fdi_optima {
    fdi_envelope *envelope;
    size_t count;
    size_t tie_count;       /* of searches that nearly matched an end, far from its point */
    double *interior_gains; /* [group][side]: the most that an optimum has added to an end */
    fdi_axes *freed_axes;   /* [group][side]: those along which an optimum has been on no face */
    struct fdi_curvature *curvatures; /* [output][side]: at the latest optimum */
    size_t curvature_bytes;
} fdi_optima;

/* Their memory belongs to the envelope's arena. */
fdde_status fdi_optima_open(fdi_optima *optima, fdi_envelope *envelope);

fdde_status fdi_optima_add(fdi_optima *optima, const fdi_local_search *search);

/* For any search that has finished. */
void fdi_optima_note_tie(fdi_optima *optima, const fdi_local_search *search);

/* Starts a search off with the Hessian at another end's optimum, if that is still kept. */
void fdi_optima_lend_hessian(const fdi_optima *optima, fdi_end lender, fdi_local_search *search);

/* A point that falls short of an end by less than this may lie near one that beats it. */
double fdi_optima_margin(const fdi_optima *optima, size_t output);

/*
 * A face may hold an optimum so weakly that a higher one lies just inside it. If other optima have
 * left such a face, this gives a point to start from.
 */
bool fdi_optima_leave_weak_face(const fdi_optima *optima, const fdi_local_search *search,
                                double *unit);

#endif
