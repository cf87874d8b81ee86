/* What the formula of an integrand shows. Its seams are its corners, jumps and narrow peaks. */
#ifndef FDI_MODEL_COMPILE_INTEGRAND_H
#define FDI_MODEL_COMPILE_INTEGRAND_H

#include "model/compile/affine.h"
#include "model/function.h"

typedef enum fdi_seam_kind {
    FDI_SEAM_POINT, /* at s = `point` */
    FDI_SEAM_ROOT,  /* likewise, and a power or a logarithm may be singular there */
    FDI_SEAM_KNOTS, /* where `line` passes the knots of `table` */
    FDI_SEAM_PAST   /* where `line`, a time at which the past is read, passes its discontinuities */
} fdi_seam_kind;

typedef struct fdi_seam {
    fdi_seam_kind kind;
    fdi_ref point;
    fdi_affine line;
    const fdi_function *table;
} fdi_seam;

/* {0} is empty. `items` is for free(). */
typedef struct fdi_seams {
    fdi_seam *items;
    size_t count, capacity;
    bool reads_past;
    bool reads_unevenly; /* at a time that is not linear in s */
} fdi_seams;

fdde_status fdi_find_seams(fdi_graph *graph, const fdi_function *functions, fdi_ref integrand,
                           fdi_seams *seams);

/*
 * A flag for each node up to the integrand that it computes anew for each s, for free(). NULL if
 * memory ran out.
 */
bool *fdi_integrand_nodes(const fdi_graph *graph, fdi_ref integrand);

/* The integrand at one value of s. A failure is kept in the graph. */
fdi_ref fdi_integrand_at(fdi_graph *graph, fdi_ref integrand, fdi_ref s);

#endif
