/*
 * Equations with noise. The lanes of a block are paths of one member, so they share their steps,
 * delays and jumps. Steps end on a binary grid of the clock, which counts from the start time in
 * units that make the step a power of two.
 */
#ifndef FDI_INTEGRATE_STOCHASTIC_SDE_H
#define FDI_INTEGRATE_STOCHASTIC_SDE_H

#include "integrate/events/agenda.h"
#include "integrate/lockstep.h"
#include "integrate/schedule.h"
#include "integrate/stochastic/normals.h"
#include "model/compile/packed.h"
#include "numeric/tableaus.h"

#include <float.h>

enum {
    FDI_SDE_LANES = FDI_MAX_LANES,
    FDI_MAX_NOISES = 2000,
    FDI_MAX_NOISE_TERMS = 10000,
    FDI_BROWNIAN_DEPTH = 128
};

/* What the problem holds besides its lowered equations. */
struct fdi_noises {
    size_t count, term_count; /* Wiener processes, and their terms in the equations */
    const fdi_tableau *scheme;
    fdi_ref *increments;        /* by state: its change in a step, at the rates of one stage */
    fdi_ref *packed_increments; /* NULL, or the same with variables past the last row for lookups */
    fdi_ref *derivatives;       /* by term: the derivative of its factor by its own state */
    bool uses_time;
    bool holds_terms;   /* at their values at the start of a step, as in Ito's integral */
    uint32_t step_row;  /* the length of the step; each noise's change in it follows */
    uint32_t held_row;  /* if terms are held: each one's change in the step */
    bool *delays_noise; /* by delay: a noise term reads a state with noise there */
    double unit;        /* of the clock */
    double size;        /* of a step on the clock; 0: a trial run chooses */
};

/* An interval of the clock, with a row for each noise at each end. */
typedef struct fdi_brownian_span {
    double low, high;
    const double *at_low, *at_high;
    bool has_middle;
} fdi_brownian_span;

/* The intervals that lead to the latest time asked for, each half of the one before. */
typedef struct fdi_brownian {
    fdi_stream stream; /* of the first noise */
    size_t noises, width;
    double unit;
    fdi_brownian_span spans[FDI_BROWNIAN_DEPTH];
    size_t depth;
    double *ends, *middles;
} fdi_brownian;

/* The ends of past steps, in a ring. Each has every remembered state, and then its curvature. */
typedef struct fdi_sde_past {
    double *times, *rows;
    size_t first, end, capacity;
    size_t stride; /* the width of the block, so that few paths take little of the cache */
    double *spare;
    size_t *cursors; /* by delay */
} fdi_sde_past;

typedef struct fdi_moment {
    double time, clock;
} fdi_moment;

/* What the trial run has seen of one state. */
typedef struct fdi_state_size {
    double magnitude, spread, largest, borrowed;
    size_t age; /* in steps, since it left 0 or its paths parted */
} fdi_state_size;

/* A lookup in the equations of a network. */
typedef struct fdi_noisy_link {
    double lag;
    uint32_t lookup, slot;
} fdi_noisy_link;

/* What all the paths of one member share. */
typedef struct fdi_step_plan {
    bool is_made;
    fdi_cause fault; /* of all its paths, which then do not set out */
    double fault_time;
    const char *subject;
    double value;
    double *lags, longest_lag, shortest_noise_lag;
    fdi_noisy_link *links; /* by rising lag; NULL unless it is a network */
    size_t link_count;
    fdi_breakpoints breaks;  /* sorted; steps end at each */
    FDI_LIST(int8_t) levels; /* the trial run's: step k has the size 2^levels[k] */
} fdi_step_plan;

typedef struct fdi_sde {
    fdi_lockstep block;
    const fdi_noises *noises;
    fdi_program increments, packed_increments, derivatives, held_terms, *histories;
    fdde_status status; /* a failure that ends the whole run */
    fdi_step_plan plan;
    fdi_brownian brownian;
    fdi_sde_past past;

    fdi_moment now;
    size_t next_break;
    double stage_time; /* lookups count back from here */
    double *state, *sum, *curvature, *spare, *spare_curvature, *halves;
    double *w_now, *w_next, *w_from, *w_to;
    fdi_agenda agenda;
    fdi_breakpoints doses; /* a heap of the events at set times, and of their echoes */
    double *gap_sizes;     /* by comparison: the largest that the trial run has seen */
    bool is_trial;
    fdi_state_size *sizes;
} fdi_sde;

fdde_status fdi_sde_prepare(fdi_problem *problem, const fdi_ref *observed);

/* Reads the lags and the breaks from the member's constants. */
fdde_status fdi_sde_read_plan(fdi_sde *sde);

/* Where a step of this size ends: at the next multiple of it, or at a break before that. */
fdi_moment fdi_sde_next_stop(const fdi_sde *sde, double size);

/* Solves paths of the block's batch until none is left: the kernel of each CPU level. */
typedef void fdi_sde_drive_fn(fdi_sde *sde);
fdi_sde_drive_fn fdi_sde_drive_scalar, fdi_sde_drive_avx2, fdi_sde_drive_avx512;

/* Times this close differ by rounding alone. */
static inline double fdi_sde_slack(const fdi_problem *problem, double time)
{
    return 16 * DBL_EPSILON * (fabs(time) + fabs(problem->model->start_time));
}

static inline fdi_moment fdi_sde_moment(const fdi_sde *sde, double time)
{
    return (fdi_moment){time, (time - sde->block.problem->model->start_time) / sde->noises->unit};
}

#endif
