/* Local searches, each for one end, in the unit cube of its box. Many share each batch. */
#ifndef FDI_PROPAGATE_SEARCH_LOCAL_SEARCH_H
#define FDI_PROPAGATE_SEARCH_LOCAL_SEARCH_H

#include "propagate/search/sampler.h"

/* Of the error allowed: an end that gains less needs no new search. */
#define FDI_UNSETTLING (1.0 / 8)

typedef struct fdi_local_search fdi_local_search;
typedef struct fdi_local_searches fdi_local_searches;
typedef void (*fdi_simplex_stage_fn)(fdi_local_searches *all, fdi_local_search *search);

typedef enum fdi_start_kind {
    FDI_START_BEST,   /* the point that attains the end */
    FDI_START_CORNER, /* the same, at a kink or jump of its edge */
    FDI_START_OTHER,  /* any other point: the search gives up if it cannot beat the end */
    FDI_START_RECHECK /* the same, for an end that is settled */
} fdi_start_kind;

struct fdi_local_search {
    fdi_end end;
    fdi_start_kind kind;
    bool is_finished;
    double score; /* at `at` */
    double end_at_start, allowed, radius;
    unsigned steps;
    double *at, *trial;

    /* The trust-region method's. */
    double *gradient, *hessian;
    double predicted, score_at_reset;
    double steepest, sharpest; /* the largest gradient and curvature that it has met */
    unsigned failures;
    bool takes_differences;

    /* The simplex method's. */
    fdi_simplex_stage_fn next; /* NULL while the trust-region method is in use */
    bool wants_corners;        /* all but the best are evaluated first; else the trial point */
    double *scores;            /* and then the corners, in the memory of the other method */
    fdi_axes loose;
    unsigned restarts, idle_restarts;
    size_t best, worst;
    double coarse_score;
};

/* Set the first two, and leave the rest 0. */
struct fdi_local_searches {
    fdi_sampler *sampler;
    bool are_edges_known; /* no point on an edge of a box beats its ends */
    fdi_local_search *items;
    size_t count;
    double *scratch;
};

/* How many more may start. */
size_t fdi_local_searches_room(const fdi_local_searches *all);

/* `radius` is the length of the first step. */
fdde_status fdi_local_searches_start(fdi_local_searches *all, fdi_end end, fdi_start_kind kind,
                                     const double *unit, double radius);

/* Takes a step of each. Remove those that have finished before the next. */
fdde_status fdi_local_searches_step(fdi_local_searches *all);
void fdi_local_searches_remove(fdi_local_searches *all, size_t index);

/* For the methods. */
static inline double fdi_local_search_deficit(const fdi_local_searches *all,
                                              const fdi_local_search *search)
{
    return fdi_end_score(all->sampler->envelope, search->end) - search->score;
}

/* True if it started elsewhere, and has yet to match the end. */
static inline bool fdi_local_search_is_behind(const fdi_local_searches *all,
                                              const fdi_local_search *search)
{
    return search->kind >= FDI_START_OTHER &&
           fdi_local_search_deficit(all, search) > FDI_UNSETTLING * search->allowed;
}

/* True if it is behind, and has come so near the best point that it will end there. */
bool fdi_local_search_has_merged(const fdi_local_searches *all, const fdi_local_search *search,
                                 const double *unit);

/* Ends it, and notes what it may have left. */
void fdi_local_search_finish(fdi_local_searches *all, fdi_local_search *search, double left);

/* Reads the sample at the trial point, and chooses the next. */
void fdi_trust_region_step(fdi_local_searches *all, fdi_local_search *search,
                           const fdi_search_sample *sample);

void fdi_simplex_begin(fdi_local_searches *all, fdi_local_search *search);

/* Corner `dimension + 1` is the trial point. */
double *fdi_simplex_corner(const fdi_local_search *search, size_t dimension, size_t index);

/* q(s) = gradient . s + s . hessian s / 2, with a symmetric `hessian` stored in full. */
typedef struct fdi_quadratic {
    size_t size;
    const double *gradient, *hessian;
} fdi_quadratic;

double fdi_quadratic_at(const fdi_quadratic *q, const double *step);

/*
 * Climbs from 0, which the box holds, to a local maximum and returns its value. A step that ends
 * on a face has that face's coordinate exactly. `scratch` has room for size * size values.
 */
double fdi_quadratic_maximise(const fdi_quadratic *q, const double *lows, const double *highs,
                              double *step, double *scratch);

#endif
