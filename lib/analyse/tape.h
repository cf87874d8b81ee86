/* Evaluates a graph at one point, node by node, with a running bound on each node's error. */
#ifndef FDI_ANALYSE_TAPE_H
#define FDI_ANALYSE_TAPE_H

#include "model/model.h"

typedef struct fdi_tape {
    fdi_graph graph;
    const fdi_function *functions;
    size_t order;             /* VARIABLE number k is an earlier value of state k % order */
    fdi_ref first_derivative; /* the nodes from here on were added by differentiation */

    double *values, *errors; /* by node */
    double **results;        /* of a CALL or PARTIAL node: its outputs, then their errors */
    double *arguments, *outputs, *scratch;
    struct fdi_call_derivative *derivatives;
    bool took_limit; /* a derivative had 0 times infinity, which was taken as 0 */
    bool is_on_jump; /* a condition or a rounding may change within the states' errors */
} fdi_tape;

typedef struct fdi_tape_point {
    double time;
    const double *states, *inputs;
    bool is_bounded;            /* errors are wanted */
    const double *state_errors; /* NULL, or each state's error beyond rounding */
    const double *past;         /* by VARIABLE; NULL: as the states */
} fdi_tape_point;

/* Nodes in rising order, with all that they depend on. */
typedef struct fdi_node_list {
    fdi_ref *nodes;
    size_t count;
} fdi_node_list;

fdde_status fdi_tape_list(const fdi_tape *tape, const fdi_ref *roots, size_t count,
                          fdi_arena *arena, fdi_node_list *list);

/* Allocates its arrays, once the graph is complete. */
fdde_status fdi_tape_prepare(fdi_tape *tape, fdi_arena *arena);

fdde_status fdi_tape_run(fdi_tape *tape, fdi_node_list list, const fdi_tape_point *point);

/* The part for outside functions. */
void fdi_tape_prepare_calls(fdi_tape *tape, fdi_arena *arena);
fdde_status fdi_tape_call(fdi_tape *tape, fdi_ref call, bool is_bounded);
fdde_status fdi_tape_partial(fdi_tape *tape, fdi_ref partial);

#endif
