/* What the two halves of lowering share: lower.c has the switches, and lower_past.c the past. */
#ifndef FDI_INTEGRATE_LOWERING_H
#define FDI_INTEGRATE_LOWERING_H

#include "integrate/problem.h"

typedef enum fdi_lowering_role {
    FDI_LOWER_DRIVING,
    FDI_LOWER_OBSERVING,
    FDI_LOWER_HISTORY
} fdi_lowering_role;

typedef struct fdi_lowering {
    fdi_problem *problem;
    fdi_graph *graph;
    fdi_lowering_role role;
} fdi_lowering;

/* NULL after a failure. The next call may move it. */
fdi_listing *fdi_listing_of(fdi_lowering *self, fdi_ref node);
uint32_t fdi_add_member_constant(fdi_lowering *self, fdi_ref node);
void fdi_add_watch(fdi_lowering *self, fdi_watch watch);
fdde_status fdi_lower(fdi_problem *problem, fdi_lowering_role as, fdi_ref *roots, size_t count);

fdi_ref fdi_lower_lookup(fdi_lowering *self, uint32_t state, fdi_ref time);
/* A lookup of a derivative, or one whose time runs over an integral. */
fdi_ref fdi_lower_special_lookup(fdi_lowering *self, const fdi_node *past);
fdi_ref fdi_lower_integral(fdi_lowering *self, fdi_node written, const fdi_node *node);
/*
 * A history such as mod(t, 24) < 1 switches at times that are not known in advance. This has the
 * steps watch it wherever the equations read it. `histories` are by slot, and not yet lowered.
 */
fdde_status fdi_watch_histories(fdi_problem *problem, const fdi_ref *histories);

#endif
