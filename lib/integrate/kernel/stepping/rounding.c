/*
 * A right-hand side that is a small difference of large terms, like sin(x) near pi, carries the
 * rounding of the states. A tolerance below that noise shortens the steps without end, and gains no
 * accuracy.
 */
#include "base/hash.h"
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/stepping/workspace.h"

enum {
    PATTERNS = 4
};

/* Error estimates magnify the noise that a step gathers, so the tolerance must be well above it. */
static const double MARGIN = 30;
/* Less noise than this, in a step and as a share of the state, is the state's own rounding. */
static const double OWN_ROUNDING = 2 * DBL_EPSILON;

/* Takes the right-hand sides with every state a rounding away, up or down by the bits of a hash. */
static void run_nudged(fdi_block *block, size_t lane, size_t pattern, double nudge)
{
    for (size_t i = 0; i < block->problem->own_states; i++)
        row_of(block, block->frame.states, i)[lane] =
            row_of(block, block->state, i)[lane] * (1 + fdi_hashed_sign(pattern, i) * nudge);
    run_program(block, &block->equations, fdi_lane(lane));
}

/* How fast a state undoes a push of its own. */
static double damping_of(fdi_block *block, size_t lane, size_t state, double push)
{
    size_t stride = block->frame.stride, place = state * stride + lane;
    run_nudged(block, lane, 0, 0);
    double before = block->equations.outputs[place];
    block->frame.states[place] += push;
    run_program(block, &block->equations, fdi_lane(lane));
    return fabs(block->equations.outputs[place] - before) / push;
}

/* The floor that the noise of one step asks for, or 0 if the tolerance is wide enough. */
static double wanted_floor(const fdi_block *block, size_t place, double noise)
{
    const fdde_options *options = &block->problem->options;
    double size = fabs(block->state[place]);
    double wanted = (MARGIN * noise - fmax(options->atol, 0)) / options->rtol;
    return noise > OWN_ROUNDING * size && wanted > fmax(block->floor[place], size) ? wanted : 0;
}

/* The floor rises as far as the state's largest size, and not at all if the user chose atol. */
static void allow_for(fdi_block *block, size_t lane, size_t state, double noise)
{
    fdi_stepping *self = block->stepping;
    size_t place = state * block->frame.stride + lane;
    if (wanted_floor(block, place, noise) > 0 && fdi_has_lane(block->implicit, lane))
        noise /= 1 + block->step[lane] * damping_of(block, lane, state, MARGIN * noise);
    double wanted = wanted_floor(block, place, noise);
    if (wanted == 0)
        return;
    double most = block->problem->options.atol < 0 ? 1 / self->floor_share[place] : 1;
    double factor = fmin(wanted / block->floor[place], most);
    self->lanes[lane].stall.is_noisy |= factor == most;
    self->floor_share[place] *= factor;
    block->floor[place] *= factor;
}

static void measure_noise(fdi_block *block, size_t lane, size_t pattern)
{
    size_t stride = block->frame.stride, count = block->problem->own_states;
    const double *rhs = block->equations.outputs + lane;
    double *gaps = block->new_rhs + lane;
    run_nudged(block, lane, pattern, DBL_EPSILON);
    for (size_t i = 0; i < count; i++)
        gaps[i * stride] = rhs[i * stride];
    run_nudged(block, lane, pattern, -DBL_EPSILON);
    for (size_t i = 0; i < count; i++)
        gaps[i * stride] -= rhs[i * stride];
    for (size_t i = 0; i < count; i++)
        if (isfinite(gaps[i * stride]))
            allow_for(block, lane, i, block->step[lane] * fabs(gaps[i * stride]) / 2);
}

void fdi_allow_for_rounding(fdi_block *block)
{
    fdi_lanes lanes = block->stepping->maybe_noisy & block->active & ~block->repeating;
    block->stepping->maybe_noisy &= block->repeating;
    fdi_lanes failed = block->frame.failed, out_of_domain = block->frame.out_of_domain;
    fdi_probe_present(block);
    FDI_EACH_LANE (lane, lanes)
        for (size_t pattern = 0; pattern < PATTERNS; pattern++)
            measure_noise(block, lane, pattern);
    /* The model need have no value beside the solution. */
    block->frame.failed = failed;
    block->frame.out_of_domain = out_of_domain;
}
