/* The parts of the driver, which drive.c puts together. All are compiled for each CPU level. */
#ifndef FDI_INTEGRATE_KERNEL_KERNEL_H
#define FDI_INTEGRATE_KERNEL_KERNEL_H

#include "base/compare.h"
#include "integrate/kernel/block.h"
#include "model/compile/evaluate.h"

#include <float.h>

/* Unless atol is set, a state is solved to rtol down to this fraction of its largest size. */
#define FDI_FLOOR_FRACTION 1e-6

/* The full tolerance is for a state that changes by the inverse of this in a step. */
#define FDI_CHANGE_WEIGHT 100

/* Times this close, relative to their size, differ by rounding alone. */
#define FDI_TIME_SLACK (64 * DBL_EPSILON)

/* A block writes to too many rows at once for the hardware to see them coming. */
enum {
    FDI_PREFETCH_VALUES = 48,
    FDI_CACHE_LINE_VALUES = 8
};

/* member.c: members entering and leaving lanes */
void fdi_load_members(fdi_block *block) FDI_PER_CPU(fdi_load_members);
void fdi_start_members(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_start_members);
void fdi_set_floors(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_set_floors);
void fdi_run_preludes(fdi_block *block) FDI_PER_CPU(fdi_run_preludes);
/* With FDI_CAUSE_NONE the member has succeeded. */
void fdi_retire(fdi_block *block, size_t lane, fdi_cause cause, const char *subject, double value)
    FDI_PER_CPU(fdi_retire);
/* For a value that is not finite: a failed call or lookup is named in preference to `cause`. */
void fdi_retire_not_finite(fdi_block *block, size_t lane, fdi_cause cause, const char *subject,
                           double value) FDI_PER_CPU(fdi_retire_not_finite);

/* breakpoints.c: breakpoints and jumps */
void fdi_schedule_start(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_schedule_start);
void fdi_pass_breakpoints(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_pass_breakpoints);
/* Applies the first `count` of `due_jumps`. */
void fdi_apply_jumps(fdi_block *block, size_t lane, size_t count) FDI_PER_CPU(fdi_apply_jumps);

/* tangents.c and saltation.c: sensitivities, at the start, before each pass and after a step */
void fdi_start_tangents(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_start_tangents);
void fdi_prepare_tangents(fdi_block *block) FDI_PER_CPU(fdi_prepare_tangents);
void fdi_check_tangents(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_check_tangents);
/* Takes a stale lane through all that happens at its time, the due jumps included. */
void fdi_cross(fdi_block *block, size_t lane, size_t due_jumps) FDI_PER_CPU(fdi_cross);
/* Ends a member that has passed a switch without stopping there. */
void fdi_check_unheld_step(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_check_unheld_step);

/* control.c: the length of steps */
void fdi_refresh(fdi_block *block) FDI_PER_CPU(fdi_refresh);
void fdi_choose_steps(fdi_block *block) FDI_PER_CPU(fdi_choose_steps);
/* Sets the next step from the error, and returns those of `lanes` whose error is too large. */
fdi_lanes fdi_judge_steps(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_judge_steps);
void fdi_commit_steps(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_commit_steps);

/* recover.c: after a rejected step */
void fdi_recover(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_recover);

/* The steppers. Each fills new_state, new_rhs, dense and error for the frame's active lanes. */
void fdi_explicit_step(fdi_block *block) FDI_PER_CPU(fdi_explicit_step);
void fdi_radau_step(fdi_block *block) FDI_PER_CPU(fdi_radau_step);
void fdi_rosenbrock_step(fdi_block *block) FDI_PER_CPU(fdi_rosenbrock_step);
/* The step times the fastest rate in the latest explicit step, as a share of what is stable. */
double fdi_explicit_stiffness(const fdi_block *block, size_t lane)
    FDI_PER_CPU(fdi_explicit_stiffness);

/* rounding.c: raises the floors of noisy lanes to the noise in their right-hand sides */
void fdi_allow_for_rounding(fdi_block *block) FDI_PER_CPU(fdi_allow_for_rounding);

/* stall.c: retires a member that is getting nowhere, and says at which step to look again */
double fdi_check_stall(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_check_stall);

/* stiffness.c: the step limit and the choice of stepper, looked at every few steps */
void fdi_review(fdi_block *block, size_t lane, bool was_accepted) FDI_PER_CPU(fdi_review);

/* lookup.c, prefetch.c and delays.c: reading and keeping the past */
void fdi_look_up(fdi_frame *frame, uint32_t code, const double *times, double *values)
    FDI_PER_CPU(fdi_look_up);
/* Fills `prefetched` for a step whose stages are at these fractions of it. */
void fdi_prefetch_lookups(fdi_block *block, const double *fractions, size_t stages)
    FDI_PER_CPU(fdi_prefetch_lookups);
/* Gives a prefetched lookup at one of those distinct times. The frame must hold the stage's states.
 */
void fdi_read_prefetched(const fdi_block *block, size_t lookup, size_t time, double *values)
    FDI_PER_CPU(fdi_read_prefetched);
/* The same for each, into the row where `stage_rhs` reads it. */
void fdi_read_all_prefetched(const fdi_block *block, size_t time)
    FDI_PER_CPU(fdi_read_all_prefetched);
/* Replaces the values of a lookup at those times that lie before the start. */
void fdi_read_history(fdi_block *block, size_t lookup, const double *times, double *values)
    FDI_PER_CPU(fdi_read_history);
void fdi_start_past(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_start_past);
/* How far on from the delayed time `from` one step may read. */
double fdi_look_back_limit(const fdi_block *block, size_t delay, size_t lane, double from)
    FDI_PER_CPU(fdi_look_back_limit);
void fdi_renew_horizons(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_renew_horizons);
void fdi_aim_delays(fdi_block *block, bool at_present) FDI_PER_CPU(fdi_aim_delays);
/* Returns the lanes that must repeat a step longer than a delay; spoils the error of hopeless ones.
 */
fdi_lanes fdi_iterate_overlap(fdi_block *block, fdi_lanes overlapped)
    FDI_PER_CPU(fdi_iterate_overlap);
void fdi_remember_steps(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_remember_steps);
double fdi_keep_from(const fdi_block *block, size_t lane) FDI_PER_CPU(fdi_keep_from);

/* probe.c: the frame at points within a step */
typedef struct fdi_bracket {
    double low, best, high, value;
} fdi_bracket;
typedef double fdi_objective_fn(const fdi_block *block, size_t item, size_t lane);
extern const double FDI_SAMPLE_POINTS[FDI_SAMPLES] FDI_PER_CPU(fdi_sample_points);
void fdi_probe_present(fdi_block *block) FDI_PER_CPU(fdi_probe_present);
/* Puts the frame at the fractions of the step in `theta`. */
void fdi_probe_states(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_probe_states);
void fdi_maximise_in_step(fdi_block *block, const fdi_program *program, fdi_objective_fn *objective,
                          size_t item, fdi_lanes lanes, fdi_bracket *brackets)
    FDI_PER_CPU(fdi_maximise_in_step);

/* watches.c: conditions and varying delays */
void fdi_hold_watches(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_hold_watches);
void fdi_release_watch(fdi_block *block, size_t watch, size_t lane) FDI_PER_CPU(fdi_release_watch);
void fdi_sample_watches(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_sample_watches);
/* Cuts steps short where a watch leaves its bounds, and returns those lanes. */
fdi_lanes fdi_locate_events(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_locate_events);

/* output.c, states.c and peaks.c: results */
/* For the output times before each lane's limit. */
void fdi_write_states(fdi_block *block, fdi_lanes lanes, const double *limits)
    FDI_PER_CPU(fdi_write_states);
void fdi_write_step(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_write_step);
void fdi_write_present(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_write_present);
void fdi_track_step_peaks(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_track_step_peaks);
void fdi_track_present_peaks(fdi_block *block, fdi_lanes lanes)
    FDI_PER_CPU(fdi_track_present_peaks);

FDI_INLINE double *row_of(const fdi_block *block, double *rows, size_t index)
{
    return rows + index * block->frame.stride;
}

FDI_INLINE double *variable_row(const fdi_block *block, size_t index)
{
    return row_of(block, block->frame.variables, index);
}

/* The stages of one vector of one state lie side by side, so that one pointer reaches them all. */
FDI_INLINE vec *stages_at(const fdi_block *block, size_t place)
{
    return (vec *)(block->stages + place * block->problem->method->stages);
}

FDI_INLINE double stage_value(const fdi_block *block, size_t stage, size_t state, size_t lane)
{
    size_t within = lane % FDI_WIDTH;
    return VEC_LANE(stages_at(block, state * block->frame.stride + lane - within)[stage], within);
}

FDI_INLINE vec *prefetched_at(const fdi_block *block, size_t lookup, size_t at)
{
    return VECS(block->prefetched, (lookup * block->frame.stride + at) * FDI_MAX_STAGES);
}

FDI_INLINE vec time_in_step(const fdi_block *block, double fraction, size_t at)
{
    return fraction == 1 ? VEC(block->end, at)
                         : vec_fma(vec_all(fraction), VEC(block->step, at), VEC(block->time, at));
}

FDI_INLINE double member_constant(const fdi_block *block, size_t index, size_t lane)
{
    return row_of(block, block->constants.outputs, index)[lane];
}

FDI_INLINE bool has_written_all(const fdi_block *block, size_t lane)
{
    return block->outlets.values[lane] == block->outlets.end[lane];
}

FDI_INLINE const char *state_name(const fdi_block *block, size_t state)
{
    return block->problem->model->states[state].name;
}

FDI_INLINE void run_program(fdi_block *block, const fdi_program *program, fdi_lanes lanes)
{
    block->frame.active = lanes;
    fdi_evaluate(&program->body, &block->frame);
}

FDI_INLINE void fdi_probe(fdi_block *block, const fdi_program *program, fdi_lanes lanes)
{
    fdi_probe_states(block, lanes);
    run_program(block, program, lanes);
}

/* Keeps a failure that ends the whole run. */
FDI_INLINE bool succeeds(fdi_block *block, fdde_status status)
{
    if (status != FDDE_OK)
        block->status = status;
    return status == FDDE_OK;
}

FDI_INLINE vec slack_at(const fdi_block *block, vec time, size_t at)
{
    return FDI_TIME_SLACK * (vec_abs(time) + VEC(block->time_scale, at));
}

FDI_INLINE double lane_slack(const fdi_block *block, double time, size_t lane)
{
    return FDI_TIME_SLACK * (fabs(time) + block->time_scale[lane]);
}

typedef struct vec_tolerance {
    vec relative, absolute, steady_share;
} vec_tolerance;

FDI_INLINE vec_tolerance tolerance_of(const fdi_problem *problem)
{
    double atol = problem->options.atol;
    return (vec_tolerance){vec_all(problem->options.rtol), vec_all(atol > DBL_MIN ? atol : DBL_MIN),
                           vec_all(problem->steady_share)};
}

/*
 * The error allowed in a state, at `place` in its rows. Never 0. A state that hardly moves is held
 * tighter, for near an unstable equilibrium its small distance from there decides what follows.
 */
FDI_INLINE vec allowed_by(const vec_tolerance *tolerance, const fdi_block *block, vec new_state,
                          size_t place)
{
    vec state = VEC(block->state, place), size = vec_max(vec_abs(state), vec_abs(new_state));
    vec moved = vec_min(FDI_CHANGE_WEIGHT * vec_abs(new_state - state), size);
    size = vec_max(vec_max(moved, tolerance->steady_share * size), VEC(block->floor, place));
    return vec_fma(size, tolerance->relative, tolerance->absolute);
}

FDI_INLINE vec allowed_error(const fdi_block *block, vec new_state, size_t place)
{
    vec_tolerance tolerance = tolerance_of(block->problem);
    return allowed_by(&tolerance, block, new_state, place);
}

/* Of the block's degree. The rows hold all terms but the constant. */
FDI_INLINE vec polynomial_in_rows(const fdi_block *block, const double *terms, vec constant,
                                  vec theta)
{
    size_t stride = block->frame.stride;
    const double *term = terms + (block->degree - 1) * stride;
    vec sum = VEC(term, 0);
    while (term != terms)
        sum = vec_fma(sum, theta, VEC(term -= stride, 0));
    return vec_fma(sum, theta, constant);
}

/* A state within the step. */
FDI_INLINE vec dense_value(const fdi_block *block, size_t state, vec theta, size_t at)
{
    return polynomial_in_rows(block, row_of(block, block->dense, state * block->degree) + at,
                              VEC(row_of(block, block->state, state), at), theta);
}

/* A remembered state by the guess, at any time. */
FDI_INLINE vec guessed_value(const fdi_block *block, size_t slot, vec time, size_t at)
{
    const double *terms = row_of(block, block->guess, slot * (block->degree + 1)) + at;
    vec theta = (time - VEC(block->guess_start, at)) * VEC(block->guess_rate, at);
    return polynomial_in_rows(block, terms + block->frame.stride, VEC(terms, 0), theta);
}

/* Calls an inline function with the degree as a constant, so that its loops unroll. */
#define FDI_WITH_DEGREE(block, function, ...)          \
    ((block)->degree == 4   ? function(4, __VA_ARGS__) \
     : (block)->degree == 7 ? function(7, __VA_ARGS__) \
                            : function((block)->degree, __VA_ARGS__))

#endif
