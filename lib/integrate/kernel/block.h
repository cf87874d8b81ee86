/*
 * One thread's workspace: a block of lanes, each with its own member, time and step. Arrays of
 * doubles are rows, [item][lane], so that a vector holds one quantity of several members.
 */
#ifndef FDI_INTEGRATE_KERNEL_BLOCK_H
#define FDI_INTEGRATE_KERNEL_BLOCK_H

#include "base/threads.h"
#include "integrate/batch.h"
#include "integrate/past.h"
#include "integrate/problem.h"
#include "integrate/schedule.h"
#include "integrate/sparsity.h"
#include "model/compile/program.h"

/* The points of a step at which watches and peaks are sampled. */
enum {
    FDI_SAMPLES = 9
};

/* Steps are counted off in windows, to see whether a member is getting anywhere. */
typedef struct fdi_stall {
    double window_time, window_steps,
        window_rejections; /* where this window began, and its rejected steps */
    double slow_step;      /* the mean step when the slow windows began */
    int slow_windows;
    double recent_steps, recent_rejections; /* likewise for its latest part */
    bool is_noisy; /* in this window, rounding has exceeded any tolerance allowed */
} fdi_stall;

/* The case for a phase with the stiff method, and then its account. */
typedef struct fdi_switching {
    int signs, backoff;          /* the latter counts the stiff phases in a row that did not pay */
    double last_paid;            /* the count of steps when the last one that paid ended */
    double explicit_step;        /* when this one began */
    double savings, time, steps; /* as of the last review; the savings are in stiff steps */
} fdi_switching;

/* What a lane keeps that vectors have no use for. */
typedef struct fdi_member {
    size_t index;
    double *row;
    size_t observed; /* the output times done for named outputs */
    fdi_breakpoints ahead, behind;
    fdi_past past;
    double memory;     /* how far back the past is kept, at least */
    double grid_steps; /* of a fixed-step method */
    double last_change;
    int iterations, chatter, event_order;
    fdi_stall stall;
    fdi_switching switching;
    const char *future_state;
} fdi_member;

/* Where each lane stands in its member's row. */
typedef struct fdi_outlets {
    const double *time[FDI_MAX_LANES]; /* the next to write */
    double *values[FDI_MAX_LANES];     /* its place in the row */
    double *end[FDI_MAX_LANES];        /* of the values that are wanted */
} fdi_outlets;

/* The rows of one delay. */
typedef struct fdi_delay_rows {
    double *side_from, *side_to; /* lookups keep between these, clear of discontinuities */
    double *lag;                 /* at the start of the step */
    const double *cursor[FDI_MAX_LANES];
    fdi_lanes adds_present; /* what is prefetched for these is relative to the stage's own state */
} fdi_delay_rows;

/* An entry of the Jacobian by which a state drives a tangent. */
typedef struct fdi_coupling {
    uint32_t tangent, state;
} fdi_coupling;

/* Made when a lane first needs the stiff method. */
typedef struct fdi_stiff_workspace {
    fdi_program
        linearised; /* gives the right-hand sides, then `time_derivatives`, then `jacobian` */
    double *time_derivatives, *jacobian; /* the derivatives by time, if needed, and by the states */
    bool is_linear;                      /* the Jacobian stays the same through a step */
    fdi_program *history_derivatives;
    fdi_coupling *couplings; /* their values follow the Jacobian */
    size_t coupling_count;

    fdi_sparsity sparsity;
    uint32_t *entry_of; /* by column, in the row that is being reduced */
    size_t parts;       /* of a bundle: see kernel/stiff/steppers.h */
    double *factors, *solution, *stages;
    double *weights; /* the inverse of the error allowed in each state */

    double cost; /* of a step, in explicit steps */

    fdi_lanes not_finite; /* have met right-hand sides that are not finite in this step */
    double *bad_rhs;

    /* For Radau's method: the stages in the basis that parts them, and the last polynomial. */
    double *modes, *last_powers, *last_start, *last_rate;
} fdi_stiff_workspace;

/* See sensitivity/tangents.h. */
typedef struct fdi_tangent_workspace {
    fdi_program crossing;
    double *peaks, *weights; /* of the states and tangents so far; of the states in this step */
    double *passed;          /* how far the time, and then each delayed time, has been crossed */
    double *scratch;
    uint32_t *waiting; /* jumps */
    fdi_lanes kinked;  /* the right-hand sides of their tangents must be taken anew */
} fdi_tangent_workspace;

typedef struct fdi_block {
    fdi_frame frame; /* first, so that a lookup finds its block */
    const fdi_problem *problem;
    size_t states, degree;
    size_t judged_states; /* whose errors count: all but the tangents that ride along */
    fdi_arena arena;
    fdde_status status; /* a failure that ends the whole run */

    fdi_batch *batch;
    fdi_member *members;
    fdi_outlets outlets;
    double *unwanted; /* takes what the idle lanes of a vector write: a record, or part of a row */
    uint64_t evaluations; /* of the right-hand sides, by all lanes in this run */

    size_t idle_steps; /* that lanes have missed since members last started */
    size_t retired;    /* members that the batch has not heard of yet */

    fdi_lanes active;
    fdi_lanes fresh;          /* have not chosen their first step */
    fdi_lanes stale;          /* their right-hand side and held conditions must be taken anew */
    fdi_lanes stiff;          /* use the stiff method */
    fdi_lanes predicted;      /* may continue their last stiff step as a first guess at this one */
    fdi_lanes unheld;         /* take this step with conditions as they come */
    fdi_lanes rejected;       /* have just had a step rejected */
    fdi_lanes badly_rejected; /* and by a wide margin */
    fdi_lanes repeating;      /* are iterating on a step that is longer than a delay */
    fdi_lanes guessed;        /* have a usable `guess` */
    fdi_lanes anchored;       /* take some lookup relative to the present state */
    fdi_lanes reads_step;     /* have a constant delay that is shorter than the step */
    fdi_lanes clipped;        /* may not pass the last output time */
    fdi_lanes relaxed;        /* have had their automatic absolute tolerance raised */
    fdi_lanes maybe_noisy;    /* take so many steps that rounding may be to blame */
    fdi_lanes unsized;        /* started with every state at 0, and none has reached 1 yet */
    fdi_lanes overlapped, asked_future, forgot; /* set by lookups */

    fdi_program constants, equations, stage_rhs, step_values, watches, outputs, peaks;
    fdi_program *jumps, *histories;
    fdi_stiff_workspace *stiff_workspace;
    fdi_tangent_workspace tangents;

    double *time, *step, *rate, *end, *wanted_step, *stop, *next_output, *error;
    double *trusted_step; /* what the last accepted step's error allowed */
    double *steps, *next_review;
    double *time_scale; /* with the time, bounds the rounding in sums of times */
    double *state, *rhs, *new_state, *new_rhs, *floor, *stages;
    double *highest_floor; /* of a state that is followed through troughs */
    double *floor_share; /* of a state's size; more than usual where its right-hand side is noisy */
    double *dense;       /* [state][power - 1]: the step's polynomial in (t - time) * rate */

    fdi_delay_rows *delays;
    double *shortest_lag, *longest_lag, *forgotten_before, *side;
    double *horizon, *horizon_expiry; /* no step passes this time, until that count of steps */
    double *guess, *guess_start, *guess_rate; /* [slot][power]: for lookups within the step */

    double *prefetched;  /* [lookup][vector][distinct time of a stage] */
    uint32_t stage_time; /* of the stage that is being evaluated, or FDI_NONE */

    double *watch_low, *watch_high, *samples, *theta, *peak_values, *peak_times;
    uint32_t *due_jumps;
} fdi_block;

fdde_status fdi_block_new(const fdi_problem *problem, size_t stride, fdi_block **out);
void fdi_block_free(fdi_block *block);

double *fdi_block_rows(fdi_block *block, size_t count);
fdde_status fdi_block_compile(fdi_block *block, const fdi_graph *graph, const fdi_ref *roots,
                              size_t count, fdi_program *program);
fdde_status fdi_block_add_stiff_workspace(fdi_block *block);

/* Solves members of the block's batch until none is left: the kernel of each CPU level. */
typedef fdde_status fdi_drive_fn(fdi_block *block, size_t worker, fdi_team *team);
fdi_drive_fn fdi_drive_scalar, fdi_drive_avx2, fdi_drive_avx512;

#endif
