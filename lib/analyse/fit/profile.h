/* One side of a profile: the least deviance as one unknown is moved away from its estimate. */
#ifndef FDI_ANALYSE_FIT_PROFILE_H
#define FDI_ANALYSE_FIT_PROFILE_H

#include "analyse/fit/region.h"
#include "fuzzy/side.h"

/* What ends a profile. */
typedef enum fdi_limit {
    FDI_LIMIT_DATA,
    FDI_LIMIT_BOUND,
    FDI_LIMIT_NONE,
    FDI_LIMIT_ZERO,   /* it stays low all the way to 0, and breaks down there */
    FDI_LIMIT_FAILURE /* it stays low until the model fails */
} fdi_limit;

typedef struct fdi_profile_node {
    double x, rise;
    double *point;  /* all the unknowns */
    bool is_smooth; /* the gap before it needs no more nodes */
} fdi_profile_node;

/* {.region, .unknown, .side} is an empty profile. Free `nodes`. */
typedef struct fdi_profile {
    fdi_region *region;
    size_t unknown;
    fdi_side side;
    fdi_profile_node *nodes; /* outward from the estimate, and inside the widest region */
    size_t count, capacity;
    fdi_limit limit;
    double end;
} fdi_profile;

/* Goes out to the edge of the widest region. */
fdde_status fdi_profile_trace(fdi_profile *profile);

/* Refuses a traced profile that has no end, and says why. */
fdde_status fdi_profile_check_ends(const fdi_profile sides[FDI_SIDES]);

/* Adds nodes until fdi_profile_reach is good to about six digits. */
fdde_status fdi_profile_refine(fdi_profile *profile);

/* The farthest value at which the profile is no higher than `rise`. */
double fdi_profile_reach(const fdi_profile *profile, double rise);

#endif
