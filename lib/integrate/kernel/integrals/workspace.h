/*
 * Private to this folder. Integrals are taken one member at a time, in a frame of their own whose
 * lanes are the nodes of the rule. There the time is s, and the states are the integrand's terms
 * that do not depend on s.
 */
#ifndef FDI_INTEGRATE_KERNEL_INTEGRALS_WORKSPACE_H
#define FDI_INTEGRATE_KERNEL_INTEGRALS_WORKSPACE_H

#include "integrate/kernel/block.h"
#include "model/compile/integrand.h"

enum {
    FDI_PANEL_NODES = 16
};

/* In the nodes' frame, the request for the rounding error of a lookup takes this aspect's place. */
enum {
    FDI_ASPECT_ROUNDING = FDI_ASPECT_PRESENT_DERIVATIVE
};

typedef struct fdi_window_integrand {
    fdi_program outer;   /* in the block's frame: the bounds, two for each seam, and the terms */
    fdi_program values;  /* in the nodes' frame: the integrand, and then its gaps */
    fdi_program bounded; /* the same, and bounds on their rounding, in units of DBL_EPSILON */
    size_t gap_count;    /* of the switches that no seam locates */
    fdi_seams seams;     /* in the arena; their nodes are void */
    size_t first_term, term_count;
    double *terms;

    /* One that does not read the past is taken again only when `outer` gives something new. */
    double *last_outer, *last_value;
    fdi_lanes known;
} fdi_window_integrand;

typedef struct fdi_window_panel {
    double from, to; /* in either order */
    bool is_graded;  /* its nodes crowd towards a singularity at `from` */
    bool is_new;
    bool may_switch; /* a gap may be 0 in it, so a brief pulse could lie between the nodes */
    int depth;
    double value, mass, error; /* the mass is the integral of the magnitude */
} fdi_window_panel;

typedef struct fdi_quadrature {
    fdi_frame frame; /* first, so that a lookup finds this */
    fdi_block *block;
    size_t lane;
    FDI_LIST(fdi_window_integrand) integrands;
    fdi_program *histories; /* by slot, in the nodes' frame */
    double *sides;
    FDI_LIST(double) edges; /* of the first panels */
    FDI_LIST(fdi_window_panel) panels;
} fdi_own_part;

#endif
