/* The automatic absolute tolerance: a floor under each state's size, which follows the solution. */
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/stepping/workspace.h"
#include "integrate/kernel/stiff/stiff.h"

/* The size of states that all start at 0, until one of them moves. */
static const double SMALLEST_SIZE = 1e-30;
/* Following a decay further down than this would cost steps to no purpose. */
static const double USUAL_TROUGH = 1e-100;
/* A member that grows back from there is solved again, to the end of the doubles. */
static const double DEEPEST_TROUGH = 1e-280;
/* Growth passes through the sizes from USUAL_TROUGH to this, whereas a dose jumps over them. */
static const double REGROWN = 1e-60;
/* In e-folds to a step. */
static const double DAMPED_GROWTH = 10;
/* A right-hand side that depends on the time is known only as well as the time is. */
static const double TIME_BLUR = 4 * DBL_EPSILON;
/* The floor of a state that proves tiny, as a share of its first move: room for a shorter retry. */
static const double FIRST_MOVE_SHARE = 0.01, LOWEST_FIRST_FLOOR = 1e-36;

void fdi_set_floors(fdi_block *block, size_t lane)
{
    fdi_stepping *self = block->stepping;
    const fdi_problem *problem = block->problem;
    /* A state at 0 has no size of its own yet, and borrows the smallest other. */
    double smallest = INFINITY;
    for (size_t i = 0; i < problem->own_states; i++) {
        double size = fabs(row_of(block, block->state, i)[lane]);
        smallest = size > 0 && size < smallest ? size : smallest;
    }
    self->unsized &= ~fdi_lane(lane);
    if (isinf(smallest) && problem->options.atol < 0 && !problem->may_cancel) {
        self->unsized |= fdi_lane(lane);
        smallest = SMALLEST_SIZE;
    }
    for (size_t i = 0; i < problem->own_states; i++) {
        double size = fabs(row_of(block, block->state, i)[lane]);
        row_of(block, self->floor_share, i)[lane] = FDI_FLOOR_FRACTION;
        row_of(block, self->highest_floor, i)[lane] = row_of(block, block->floor, i)[lane] =
            problem->options.atol < 0
                ? FDI_FLOOR_FRACTION * (size > 0 ? size : fdi_smaller(smallest, 1))
                : 0;
    }
}

/* A state whose first move from 0 is below the floor that it borrowed takes that step again. */
void fdi_size_first_moves(fdi_block *block, fdi_lanes lanes)
{
    const fdi_problem *problem = block->problem;
    for (size_t i = 0; i < problem->own_states; i++) {
        FDI_EACH_VECTOR (at, problem->is_self_sized[i] ? block->frame.width : 0) {
            size_t place = i * block->frame.stride + at;
            vec_mask is_zero = VEC(block->state, place) == 0;
            if (!(vec_lanes(is_zero, at) & lanes))
                continue;
            vec move = vec_abs(VEC(block->new_state, place)), floor = VEC(block->floor, place);
            vec_mask is_tiny = is_zero & vec_mask_of(lanes & ~block->stepping->relaxed, at) &
                               (move > 0) & (move < floor) & (floor > LOWEST_FIRST_FLOOR);
            VEC(block->floor, place) = vec_select(
                is_tiny, vec_max(FIRST_MOVE_SHARE * move, vec_all(LOWEST_FIRST_FLOOR)), floor);
            vec error = VEC(block->error, at);
            VEC(block->error, at) = vec_select(is_tiny & (error <= 1), vec_all(2), error);
        }
    }
}

/*
 * Below the floor, the slope that an implicit step ends with may be only noise. Radau's method has
 * the Jacobian at the step's middle, but Rosenbrock's only at its start, so it asks the equations.
 */
static vec growth_rate(fdi_block *block, size_t state, fdi_lanes lanes, size_t at)
{
    if (block->problem->stiff_method->id == FDDE_METHOD_RADAU)
        return VEC(fdi_stiff_diagonal(block, state), at);
    size_t place = state * block->frame.stride + at;
    fdi_probe_present(block);
    run_program(block, &block->equations, lanes);
    return VEC(block->equations.outputs, place) / VEC(block->state, place);
}

/* Notes which lanes have sunk below a floor that went no lower, and which have grown back. */
static vec floor_near_underflow(fdi_block *block, size_t state, vec size, vec floor, vec lowered,
                                fdi_lanes lanes, size_t at)
{
    fdi_stepping *self = block->stepping;
    vec limit =
        vec_select(vec_mask_of(self->deep, at), vec_all(DEEPEST_TROUGH), vec_all(USUAL_TROUGH));
    fdi_lanes risen = vec_lanes(size > USUAL_TROUGH, at) & lanes & self->sunk[state];
    self->regrown |= risen & vec_lanes(size < REGROWN, at);
    /* A long implicit step damps growth, so there its rate must tell. */
    fdi_lanes damped = lanes & self->sunk[state] & block->implicit & ~risen;
    if (damped && block->problem->next_in_group[state] == state) {
        vec growth = VEC(block->step, at) * growth_rate(block, state, damped, at);
        self->regrown |= vec_lanes(growth > DAMPED_GROWTH, at) & damped;
    }
    self->sunk[state] &= ~risen;
    self->sunk[state] |= vec_lanes((size > 0) & (size < floor) & (floor < limit), at) & lanes;
    return vec_select(size > limit, lowered, floor);
}

static void solve_regrown_again(fdi_block *block, size_t state)
{
    fdi_stepping *self = block->stepping;
    /* A delay may revive it from values that are known well. */
    if (block->problem->delays.count)
        self->regrown &= ~self->deep;
    FDI_EACH_LANE (lane, self->regrown & self->deep & block->active)
        fdi_retire(block, lane, FDI_CAUSE_UNDERFLOW, state_name(block, state), DEEPEST_TROUGH);
    block->restarting |= self->regrown & block->active;
    self->deep |= self->regrown;
    self->regrown = 0;
}

/*
 * A proportional group is followed down into its troughs. A delay or a forcing may revive it so
 * abruptly that the rounding of the time blurs it, and no step could then meet a finer tolerance.
 */
static vec floor_in_trough(fdi_block *block, size_t state, vec floor, fdi_lanes lanes, size_t at)
{
    fdi_stepping *self = block->stepping;
    const fdi_problem *problem = block->problem;
    size_t place = state * block->frame.stride + at;
    vec value = VEC(block->state, place), rhs = VEC(block->rhs, place), size = vec_abs(value);
    for (size_t other = problem->next_in_group[state]; other != state;
         other = problem->next_in_group[other])
        size = vec_max(size, vec_abs(VEC(row_of(block, block->state, other), at)));
    vec share = VEC(self->floor_share, place);
    vec lowered = vec_min(share * size, floor);
    fdi_lanes low = vec_lanes(size < REGROWN, at) & lanes;
    if (low || (self->sunk[state] & lanes))
        lowered = floor_near_underflow(block, state, size, floor, lowered, lanes, at);
    if (!problem->rhs_uses_time)
        return lowered;
    vec highest = VEC(self->highest_floor, place) = vec_max(floor, VEC(self->highest_floor, place));
    vec blur = TIME_BLUR / problem->options.rtol * vec_abs(VEC(block->time, at) * rhs);
    return vec_max(vec_min(blur, highest), lowered);
}

static void follow_troughs(fdi_block *block, fdi_lanes lanes)
{
    for (size_t i = 0; i < block->problem->own_states; i++) {
        double *floors = row_of(block, block->floor, i);
        FDI_EACH_VECTOR (at, block->problem->next_in_group[i] != FDI_NONE ? block->frame.width : 0)
            VEC(floors, at) =
                vec_select(vec_mask_of(lanes, at),
                           floor_in_trough(block, i, VEC(floors, at), lanes, at), VEC(floors, at));
        if (block->stepping->regrown)
            solve_regrown_again(block, i);
    }
}

/* States that all started at 0 borrow the size of the largest, lest one chase rounding errors. */
static void share_sizes(fdi_block *block, fdi_lanes lanes)
{
    size_t stride = block->frame.stride, end = block->problem->own_states * stride;
    FDI_EACH_VECTOR (at, block->frame.width) {
        vec largest = vec_all(0);
        for (size_t place = at; place < end; place += stride)
            largest = vec_max(vec_abs(VEC(block->state, place)), largest);
        vec shared = vec_select(vec_mask_of(lanes, at),
                                FDI_FLOOR_FRACTION * vec_min(largest, vec_all(1)), vec_all(0));
        for (size_t i = 0, place = at; place < end; i++, place += stride) {
            vec floor = VEC(block->floor, place), raised = vec_max(shared, floor);
            VEC(block->floor, place) =
                block->problem->is_self_sized[i]
                    ? vec_select(VEC(block->state, place) == 0, raised, floor)
                    : raised;
        }
        block->stepping->unsized &= ~(vec_lanes(largest >= 1, at) & lanes);
    }
}

void fdi_update_floors(fdi_block *block, fdi_lanes lanes)
{
    if (block->stepping->unsized & lanes)
        share_sizes(block, block->stepping->unsized & lanes);
    if (block->problem->options.atol < 0)
        follow_troughs(block, lanes);
}
