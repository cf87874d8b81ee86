/* Looks after the tangents from step to step: their sizes, right-hand sides and accuracy. */
#include "integrate/kernel/tangents/tangents.h"
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/tangents/workspace.h"

/* Shares of the largest tangent, and of the largest that this one has been. */
static const double SHARE_OF_OTHERS = 0.1, SHARE_OF_PEAK = 1e-3;
/* The tangent of a species that is absent tells of an invasion, which may follow a deep trough. */
static const double ABSENT_SHARE_OF_PEAK = 1e-100;
/* A tangent this far below its state may be nothing but the rounding error of its equation. */
static const double ROUNDING = 100 * DBL_EPSILON;

/* A relative sensitivity below this is of no account to whoever lets the tangents ride along. */
static const double NEGLIGIBLE = 1e-3;
/* The highest term of a step outweighs the first two so at six to ten time constants. */
static const double RUNAWAY = 30;
/* That of a Taylor step does when it is counted this many times. */
static const double SERIES_WEIGHT = 10;
/* A tangent that bends no more than this many times as much as the states follows them. */
static const double USUAL_BEND = 100;
/* A tangent is lost once rtol times its peak is this share of it. */
static const double SWAMPED = 0.3;

/*
 * Each tangent has the size of its state as its unit, and in those units all are held to the
 * largest. So a small one costs no steps, and none goes unwatched while its state is steady.
 */
static void set_floors(fdi_block *block, vec_mask mask, size_t at)
{
    const fdi_problem *problem = block->problem;
    size_t own = problem->own_states, stride = block->frame.stride;
    vec share = vec_all(fdi_larger(FDI_FLOOR_FRACTION, ROUNDING / problem->options.rtol));
    for (size_t i = 0; i < own; i++) {
        vec tangent = vec_abs(VEC(row_of(block, block->state, own + i), at));
        share = vec_max(SHARE_OF_OTHERS * tangent / fdi_size_of_state(block, i, at), share);
    }
    share = vec_min(share, vec_all(1));
    for (size_t i = 0, place = own * stride + at; i < own; i++, place += stride) {
        vec *peak = &VEC(block->tangents->peaks, place);
        vec of_peak = vec_all(SHARE_OF_PEAK);
        *peak = vec_select(mask, vec_max(vec_abs(VEC(block->state, place)), *peak), *peak);
        if (problem->next_in_group[i] != FDI_NONE)
            of_peak = vec_select(VEC(row_of(block, block->state, i), at) == 0,
                                 vec_all(ABSENT_SHARE_OF_PEAK), of_peak);
        vec floor = vec_max(share * fdi_size_of_state(block, i, at), of_peak * *peak);
        VEC(block->floor, place) = vec_select(mask, floor, VEC(block->floor, place));
    }
}

/* A tangent is one order less smooth than its state, so its `rhs` may jump at a mere kink. */
static void refresh_rhs(fdi_block *block, fdi_lanes lanes)
{
    size_t own = block->problem->own_states;
    fdi_probe_present(block);
    vec_copy_lanes(row_of(block, block->rhs, own),
                   fdi_present_rhs(block, lanes) + own * block->frame.stride, block->states - own,
                   block->frame.stride, block->frame.width, lanes);
}

void fdi_note_kink(fdi_block *block, size_t lane)
{
    block->tangents->kinked |= fdi_lane(lane);
}

void fdi_prepare_tangents(fdi_block *block)
{
    fdi_lanes moved = block->active & ~block->rejected & ~block->repeating;
    if (block->problem->perturbation_count) {
        fdi_follow_growth(block, moved);
        moved = 0;
    }
    fdi_lanes kinked = block->tangents->kinked & block->active & ~block->stale;
    if (kinked)
        refresh_rhs(block, kinked);
    block->tangents->kinked = 0;
    FDI_EACH_VECTOR (at, block->problem->tangents->are_controlled ? block->frame.width : 0)
        if (vec_any_of(moved, at))
            set_floors(block, vec_mask_of(moved, at), at);
}

FDI_INLINE vec size_of_input(const fdi_block *block, size_t input, size_t at)
{
    vec size = vec_abs(VEC(row_of(block, block->frame.inputs, input), at));
    return vec_select(size > 0, size, vec_all(1));
}

FDI_INLINE vec term_size(const fdi_block *block, size_t state, size_t power, size_t at)
{
    return vec_abs(VEC(row_of(block, block->dense, state * block->degree + power - 1), at));
}

FDI_INLINE vec highest_term(const fdi_block *block, size_t state, size_t at)
{
    return vec_select(vec_mask_of(block->by_series & ~block->implicit, at),
                      SERIES_WEIGHT * term_size(block, state, block->degree, at),
                      term_size(block, state, block->problem->method->degree, at));
}

/* A steady state allows steps that are far too long for a tangent that rides along. */
static fdi_lanes running_away(fdi_block *block, size_t at)
{
    const fdi_problem *problem = block->problem;
    size_t own = problem->own_states, stride = block->frame.stride;
    double *weights = block->tangents->weights + at;
    vec least = vec_all(NEGLIGIBLE);
    for (size_t i = 0; i < own; i++) {
        vec weight = VEC(weights, i * stride) = 1 / fdi_size_of_state(block, i, at);
        least = vec_max(USUAL_BEND * highest_term(block, i, at) * weight, least);
    }
    fdi_lanes lanes = 0;
    for (size_t j = 0, tangent = own; j < problem->tangents->directions; j++) {
        vec low = least / size_of_input(block, j, at), high = vec_all(0);
        for (size_t i = 0; i < own; i++, tangent++) {
            vec start = vec_abs(VEC(row_of(block, block->state, tangent), at));
            vec weight = VEC(weights, i * stride);
            low = vec_max((start + term_size(block, tangent, 1, at)) * weight, low);
            high = vec_max(highest_term(block, tangent, at) * weight, high);
        }
        lanes |= vec_lanes(high > RUNAWAY * low, at);
    }
    return lanes;
}

FDI_INLINE vec raise_peak(fdi_block *block, size_t state, vec size, vec_mask mask, size_t at)
{
    vec *peak = &VEC(row_of(block, block->tangents->peaks, state), at);
    return *peak = vec_select(mask, vec_max(size, *peak), *peak);
}

/* In the leap of a relaxation oscillator a tangent soars and falls back, but its error stays. */
static fdi_lanes swamped(fdi_block *block, vec_mask mask, size_t at)
{
    const fdi_problem *problem = block->problem;
    size_t own = problem->own_states, stride = block->frame.stride;
    double *weights = block->tangents->weights + at;
    for (size_t i = 0; i < own; i++)
        VEC(weights, i * stride) =
            1 / raise_peak(block, i, fdi_size_of_state(block, i, at), mask, at);
    fdi_lanes lanes = 0;
    for (size_t j = 0, tangent = own; j < problem->tangents->directions; j++) {
        vec present = 1 / size_of_input(block, j, at), highest = vec_all(0);
        for (size_t i = 0; i < own; i++, tangent++) {
            vec size = vec_abs(VEC(row_of(block, block->state, tangent), at));
            vec weight = VEC(weights, i * stride);
            present = vec_max(size * weight, present);
            highest = vec_max(raise_peak(block, tangent, size, mask, at) * weight, highest);
        }
        lanes |= vec_lanes(problem->options.rtol * highest > SWAMPED * present, at);
    }
    return lanes;
}

void fdi_check_tangents(fdi_block *block, fdi_lanes lanes)
{
    const fdi_problem *problem = block->problem;
    const fdi_tangents *tangents = problem->tangents;
    FDI_EACH_LANE (lane, tangents->has_moving_watch ? lanes & block->unheld : 0)
        fdi_check_unheld_step(block, lane);
    if (tangents->are_controlled || fdi_method_is_fixed(problem->method))
        return;
    fdi_lanes lost = 0;
    FDI_EACH_VECTOR (at, block->frame.width)
        lost |= running_away(block, at) | swamped(block, vec_mask_of(lanes, at), at);
    FDI_EACH_LANE (lane, lost & lanes & block->active)
        fdi_retire(block, lane, FDI_CAUSE_NO_DERIVATIVE, NULL, 0);
}

void fdi_start_tangents(fdi_block *block, fdi_lanes lanes)
{
    const fdi_problem *problem = block->problem;
    FDI_EACH_LANE (lane, lanes) {
        block->tangents->origins[lane].count = 0;
        /* No error counts against an infinite floor, which tangents that ride along keep. */
        for (size_t i = problem->own_states; i < block->states; i++)
            row_of(block, block->floor, i)[lane] = INFINITY;
        for (size_t i = 0; i < block->states; i++)
            row_of(block, block->tangents->peaks, i)[lane] = 0;
        if (problem->perturbation_count)
            fdi_start_growth(block, lane);
        for (size_t i = 0; i <= problem->delays.count; i++)
            row_of(block, block->tangents->passed, i)[lane] = -INFINITY;
        for (size_t i = 0; i < problem->tangents->switches.count; i++)
            variable_row(block, problem->tangents->switches.items[i].row)[lane] = NAN;
    }
}
