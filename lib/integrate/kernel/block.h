/*
 * One thread's workspace: a block of lanes, each with its own member, time and step. Arrays of
 * doubles are rows, [item][lane], so that a vector holds one quantity of several members.
 *
 * The block itself holds the step in hand, which all parts work on. What a part keeps for itself is
 * in its folder's workspace.h. Each of those defines `fdi_own_part`, so no file can include two.
 */
#ifndef FDI_INTEGRATE_KERNEL_BLOCK_H
#define FDI_INTEGRATE_KERNEL_BLOCK_H

#include "base/threads.h"
#include "integrate/batch.h"
#include "integrate/problem.h"
#include "model/compile/packed.h"

typedef struct fdi_stepping fdi_stepping;
typedef struct fdi_stiff fdi_stiff;
typedef struct fdi_history fdi_history;
typedef struct fdi_quadrature fdi_quadrature;
typedef struct fdi_events fdi_events;
typedef struct fdi_slides fdi_slides;
typedef struct fdi_output fdi_output;
typedef struct fdi_tangent_workspace fdi_tangent_workspace;

/* The points of a step at which watches and peaks are sampled. */
enum {
    FDI_SAMPLES = 9
};

typedef struct fdi_block {
    fdi_frame frame; /* first, so that a lookup finds its block */
    const fdi_problem *problem;
    size_t states, degree;
    size_t judged_states; /* whose errors count: all but the tangents that ride along */
    fdi_arena arena;
    fdde_status status; /* a failure that ends the whole run */
    fdi_program constants, equations;
    FDI_LIST(fdi_instructions) preludes; /* of all programs */

    fdi_stepping *stepping;
    fdi_stiff *stiff; /* NULL until a lane needs the stiff method */
    fdi_history *history;
    fdi_quadrature *quadrature; /* NULL without integrals */
    fdi_events *events;
    fdi_slides *slides; /* NULL in a plain problem */
    fdi_output *output;
    fdi_tangent_workspace *tangents; /* NULL without sensitivities */

    fdi_batch *batch;
    size_t members[FDI_MAX_LANES]; /* each lane's place in the batch */
    uint64_t evaluations;          /* of the equations, by all lanes in this run */
    size_t idle_steps;             /* that lanes have missed since members last started */
    size_t retired;                /* members that the batch has not heard of yet */

    fdi_lanes active;
    fdi_lanes stale;        /* their `rhs` and held conditions must be taken anew */
    fdi_lanes implicit;     /* use the stiff method */
    fdi_lanes by_series;    /* take Taylor steps, unless they use the stiff method */
    fdi_lanes unheld;       /* take this step with conditions as they come */
    fdi_lanes rejected;     /* have just had a step rejected */
    fdi_lanes repeating;    /* are iterating on a step that is longer than a delay */
    fdi_lanes restarting;   /* must start again, with a longer past or lower floors */
    fdi_lanes asked_future; /* in a lookup of this pass */
    uint32_t stage_time;    /* which distinct time of the stages is being evaluated, or FDI_NONE */

    double *time, *step, *rate, *end, *error, *steps; /* the rate is 1 / step */
    double *stop;                                     /* the next breakpoint */
    double *time_scale; /* with the time, bounds the rounding in sums of times */
    double *state, *rhs, *new_state, *new_rhs;
    double *floor; /* the size below which a state's tolerance is absolute */
    double *dense; /* [state][power - 1]: the step's polynomial in (t - time) * rate */
    double *theta; /* where to probe a step; otherwise a spare row */
} fdi_block;

/* Free the block after a failure too. */
fdde_status fdi_block_new(const fdi_problem *problem, size_t stride, fdi_block **out);
void fdi_block_free(fdi_block *block);

/* Each part makes its own workspace, in the block's arena. */
typedef fdde_status fdi_part_fn(fdi_block *block);
fdi_part_fn fdi_stepping_new, fdi_stiff_new, fdi_history_new, fdi_events_new, fdi_slides_new,
    fdi_output_new, fdi_tangent_workspace_new;
void fdi_history_release(fdi_block *block);
void fdi_quadrature_release(fdi_block *block);
void fdi_events_release(fdi_block *block);

/* A failure shows in the arena. */
double *fdi_block_rows(fdi_block *block, size_t count);
/* The program's prelude then runs whenever members start. */
fdde_status fdi_block_compile(fdi_block *block, const fdi_graph *graph, const fdi_ref *roots,
                              size_t count, fdi_program *program);
/* The same for the stages' equations of a network. See packed.h. */
fdde_status fdi_block_pack_stages(fdi_block *block, fdi_program *program);

/* The same for roots that have an integral. */
fdde_status fdi_compile_with_integrals(fdi_block *block, const fdi_graph *graph,
                                       const fdi_ref *roots, size_t count, fdi_program *program);

/* Solves members of the block's batch until none is left: the kernel of each CPU level. */
typedef fdde_status fdi_drive_fn(fdi_block *block, size_t worker, fdi_team *team);
fdi_drive_fn fdi_drive_scalar, fdi_drive_avx2, fdi_drive_avx512;

#endif
