/* What the summits found off the vertices and edges teach the searches that follow. */
#ifndef FDI_PROPAGATE_SEARCH_SUMMITS_H
#define FDI_PROPAGATE_SEARCH_SUMMITS_H

#include "propagate/search/local_search.h"

typedef struct fdi_summits {
    fdi_envelope *envelope;
    size_t count;
    size_t tie_count;     /* of searches that nearly matched an end, far from its point */
    double *bulges;       /* [group][side]: the most that a summit has added to an end */
    fdi_axes *freed_axes; /* [group][side]: those along which a summit has been on no face */
    struct fdi_curvature *curvatures; /* [output][side]: at the latest summit */
    size_t curvature_bytes;
} fdi_summits;

/* Their memory belongs to the envelope's arena. */
fdde_status fdi_summits_open(fdi_summits *summits, fdi_envelope *envelope);

fdde_status fdi_summits_add(fdi_summits *summits, const fdi_local_search *search);

/* For any search that has finished. */
void fdi_summits_note_tie(fdi_summits *summits, const fdi_local_search *search);

/* Starts a search off with the Hessian at another end's summit, if that is still kept. */
void fdi_summits_lend_hessian(const fdi_summits *summits, fdi_end lender, fdi_local_search *search);

/* A point that falls short of an end by less than this may lie near one that beats it. */
double fdi_summits_margin(const fdi_summits *summits, size_t output);

/*
 * A face may hold a summit so weakly that a higher one lies just inside it. If other summits have
 * left such a face, this gives a point to start from.
 */
bool fdi_summits_leave_weak_face(const fdi_summits *summits, const fdi_local_search *search,
                                 double *unit);

#endif
